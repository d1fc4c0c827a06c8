//! Bounds on weighted sums of literals, as a theory of the SAT solver.
//!
//! ```
//! use count::Counts;
//! use sat::{Budget, Lit, Outcome, Solver};
//!
//! let (mut solver, mut counts) = (Solver::default(), Counts::default());
//! let [p, q, r] = [(); 3].map(|()| solver.new_var().positive());
//! let summands = [(p, 2u8), (q, 3), (r, 4)].map(|(lit, weight)| (lit, weight.into()));
//! counts.add(&mut solver, Lit::TRUE, &summands, &6u8.into());
//! assert_eq!(solver.solve(&mut counts, &[p, r], Budget::UNLIMITED), Outcome::Sat);
//! assert_eq!(solver.solve(&mut counts, &[q, r], Budget::UNLIMITED), Outcome::Unsat);
//! ```

mod certificate;
mod cliques;
mod descent;
mod digits;
mod farkas;
mod program;
mod relaxation;
mod row;
mod slack;
mod twin;

pub use certificate::{Basis, Certificate, Relaxed, Source};
use dashu_int::UBig;
use program::Program;
use relaxation::Relaxation;
use row::{Summand, WEIGHT_LIMIT};
use sat::{Budget, Conflict, Lit, Solver, Speaker, Theory, Trail};
use slack::Slack;

/// The hint of a conflict that the relaxation found. Any other hint is the number of a bound.
const RELAXED: u32 = Speaker::LAST_HINT;

/// The reasoner. Its rows are added at level zero, and last for good.
#[derive(Clone, Debug, Default)]
pub struct Counts {
    slack: Slack,
    relaxation: Relaxation,
}

impl Counts {
    /// Whether it has no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.slack.is_empty()
    }

    /// How many rows it has. The hint of an implication is the number of its row, in a traced search.
    pub fn row_count(&self) -> usize {
        self.slack.len()
    }

    /// Whether weights with this sum make one row. If not, they make several with literals of their own.
    pub fn takes_whole(total: &UBig) -> bool {
        i64::try_from(total).is_ok_and(|total| total < WEIGHT_LIMIT)
    }

    /// Makes `guard` imply that the true literals weigh at most `capacity`.
    pub fn add(&mut self, solver: &mut Solver, guard: Lit, summands: &[(Lit, UBig)], capacity: &UBig) {
        let total: UBig = summands.iter().map(|summand| &summand.1).sum();
        if total <= *capacity || solver.trail().is_false(guard) {
            return;
        }
        let narrow = |number: &UBig| i64::try_from(number).unwrap_or(WEIGHT_LIMIT);
        self.slack.names_bounds = solver.trace().is_some();
        let rows = if Self::takes_whole(&total) {
            let summands = summands.iter().map(|(lit, weight)| Summand { lit: *lit, weight: narrow(weight) });
            vec![(summands.collect(), narrow(capacity))]
        } else {
            digits::split(solver, summands, capacity)
        };
        for (mut summands, capacity) in rows {
            let fixed = row::normalise(&mut summands);
            self.slack.add(guard, &summands, capacity - fixed, solver.trail());
        }
    }

    /// Whether the search has worked enough since the last call to pay for [`Self::relax`].
    pub fn can_afford_to_relax(&mut self, solver: &Solver) -> bool {
        self.relaxation.earn(solver.statistics().propagations, !self.is_empty())
    }

    /// Lets the relaxation take this many steps that the search has not worked for.
    pub fn subsidise(&mut self, steps: u32) {
        self.relaxation.subsidise(steps);
    }

    /// Relaxes the rows, the solver's clauses and some choices of at most one literal into a linear program, under a
    /// trail that is fully propagated. Returns a valid clause that the trail falsifies, if the program gives one.
    /// Later searches that share this trail consult the program too, unless they are traced.
    pub fn relax<'a>(
        &'a mut self,
        solver: &Solver,
        choices: impl Iterator<Item = &'a [Lit]> + Clone,
        budget: Budget,
    ) -> Option<Vec<Lit>> {
        let make = || Program::of(solver, !self.slack.is_empty(), self.slack.binding_rows(), choices);
        let is_refuted = self.relaxation.renew(make, solver.trail(), budget);
        is_refuted.then(|| self.relaxation.premises.iter().map(|&premise| !premise).collect())
    }

    /// The rows behind the relaxation's last conflict. Those that are new are added to `rows`, which must always be the
    /// same list. The search must be traced.
    pub fn certificate(&mut self, rows: &mut Vec<Relaxed>) -> Certificate {
        self.relaxation.certificate(rows)
    }

    /// The row that implied a literal with this hint, unless that was the relaxation.
    pub fn row_behind(hint: u32) -> Option<usize> {
        (hint != RELAXED).then_some(hint as usize)
    }

    /// How many conflicts the relaxation has found.
    pub fn relaxed_conflicts(&self) -> u64 {
        self.relaxation.conflicts
    }
}

impl Theory for Counts {
    #[inline]
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        self.relaxation.count_literal();
        self.slack.assert(lit, trail)
    }

    #[inline]
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let assigned = trail.lits().len();
        self.slack.propagate(trail)?;
        if trail.lits().len() == assigned && self.relaxation.prunes(trail) {
            return trail.imply(Lit::FALSE, RELAXED);
        }
        Ok(())
    }

    fn explain(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>) {
        match hint {
            RELAXED => premises.extend_from_slice(&self.relaxation.premises),
            bound => self.slack.row(bound).explain(lit, trail, premises),
        }
    }

    fn final_check(&mut self, trail: &Trail) -> bool {
        debug_assert!(self.slack.rows().all(|row| twin::holds(row, trail)));
        true
    }

    #[inline]
    fn push_level(&mut self) {
        self.slack.push_level();
    }

    #[inline]
    fn backtrack(&mut self, level: usize) {
        self.slack.backtrack(level);
    }
}
