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

mod digits;
mod row;
mod slack;
mod twin;

use dashu_int::UBig;
use row::{Summand, WEIGHT_LIMIT};
use sat::{Conflict, Lit, Solver, Theory, Trail};
use slack::Slack;

/// The argument behind an implied literal.
#[derive(Clone, Copy, Debug)]
enum Cause {
    /// A bound as it was given.
    Bound(u32),
}

impl Cause {
    #[inline]
    fn hint(self) -> u32 {
        let Self::Bound(bound) = self;
        bound
    }

    fn of(hint: u32) -> Self {
        Self::Bound(hint)
    }
}

/// The reasoner. Its rows are added at level zero, and last for good.
#[derive(Clone, Debug, Default)]
pub struct Counts {
    slack: Slack,
}

impl Counts {
    /// Whether it has no rows.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.slack.is_empty()
    }

    /// Makes `guard` imply that the true literals weigh at most `capacity`.
    pub fn add(&mut self, solver: &mut Solver, guard: Lit, summands: &[(Lit, UBig)], capacity: &UBig) {
        let total: UBig = summands.iter().map(|summand| &summand.1).sum();
        if total <= *capacity || solver.trail().is_false(guard) {
            return;
        }
        let narrow = |number: &UBig| i64::try_from(number).unwrap_or(WEIGHT_LIMIT);
        let rows = if narrow(&total) < WEIGHT_LIMIT {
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
}

impl Theory for Counts {
    #[inline]
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        self.slack.assert(lit, trail)
    }

    #[inline]
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        self.slack.propagate(trail)
    }

    fn explain(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>) {
        let Cause::Bound(bound) = Cause::of(hint);
        self.slack.row(bound).explain(lit, trail, premises);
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
