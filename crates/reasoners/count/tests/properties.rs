//! The reasoner against brute force, and against counting arguments that resolution cannot make.

use count::Counts;
use dashu_int::UBig;
use fastrand::Rng;
use sat::{Budget, Lit, Outcome, Solver, Var};

/// If the guard holds, the true literals weigh at most the capacity.
type Row = (Lit, Vec<(Lit, UBig)>, UBig);

#[derive(Default)]
struct Problem {
    solver: Solver,
    counts: Counts,
    vars: Vec<Var>,
    rows: Vec<Row>,
}

impl Problem {
    fn lits(&mut self, count: usize) -> Vec<Lit> {
        self.vars.extend((0..count).map(|_| self.solver.new_var()));
        self.vars[self.vars.len() - count..].iter().map(|var| var.positive()).collect()
    }

    fn at_most(&mut self, guard: Lit, summands: Vec<(Lit, UBig)>, capacity: UBig) {
        self.solver.rewind(&mut self.counts);
        self.counts.add(&mut self.solver, guard, &summands, &capacity);
        self.rows.push((guard, summands, capacity));
    }

    fn clause(&mut self, lits: &[Lit]) {
        self.solver.rewind(&mut self.counts);
        self.solver.add_clause(lits);
        self.rows.push((Lit::TRUE, units(lits.iter().map(|&lit| !lit)), UBig::from(lits.len() - 1)));
    }

    fn holds(&self, is_true: impl Fn(Lit) -> bool) -> bool {
        self.rows.iter().all(|(guard, summands, capacity)| {
            let taken = summands.iter().filter(|summand| is_true(summand.0));
            !is_true(*guard) || taken.map(|summand| &summand.1).sum::<UBig>() <= *capacity
        })
    }

    /// The variables must be the solver's first.
    fn has_model(&self, assumptions: &[Lit]) -> bool {
        (0..1u32 << self.vars.len()).any(|values| {
            let is_true = |lit: Lit| ((values << 1 | 1) >> lit.var().index() & 1 == 1) == lit.is_positive();
            assumptions.iter().all(|&lit| is_true(lit)) && self.holds(is_true)
        })
    }

    /// The clause that the relaxation gives under the assumptions.
    fn relax(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        self.solver.probe(&mut self.counts, assumptions, Budget::UNLIMITED).then_some(())?;
        self.counts.subsidise(1 << 26);
        self.counts.relax(&self.solver, std::iter::empty(), Budget::UNLIMITED)
    }

    /// Compares an answer, and its model or core, with brute force.
    fn check(&mut self, assumptions: &[Lit]) -> Outcome {
        let outcome = self.solver.solve(&mut self.counts, assumptions, Budget::UNLIMITED);
        if outcome == Outcome::Sat {
            let is_true = |lit| self.solver.trail().is_true(lit);
            assert!(self.holds(is_true) && assumptions.iter().all(|&lit| is_true(lit)));
        } else {
            let failed = self.solver.failed_assumptions();
            assert!(failed.iter().all(|lit| assumptions.contains(lit)) && !self.has_model(failed));
        }
        outcome
    }
}

fn units(lits: impl IntoIterator<Item = Lit>) -> Vec<(Lit, UBig)> {
    lits.into_iter().map(|lit| (lit, UBig::ONE)).collect()
}

fn some_lits(rng: &mut Rng, lits: &[Lit], count: usize, negated_in_ten: u8) -> Vec<Lit> {
    (0..count).map(|_| lits[rng.usize(..lits.len())].negated_if(rng.u8(..10) < negated_in_ten)).collect()
}

#[test]
fn rows_added_between_queries_agree_with_brute_force() {
    let (mut rng, mut satisfiable) = (Rng::with_seed(1), 0);
    for _ in 0..600 {
        let mut problem = Problem::default();
        let (lits, shift) = (problem.lits(rng.usize(2..=8)), [0, 0, 0, 23, 58, 61, 130][rng.usize(..7)]);
        let mut summands = Vec::new();
        for _ in 0..8 {
            // At times the last sum gets another bound.
            if summands.is_empty() || rng.u8(..4) > 0 {
                let (length, heaviest) = (rng.usize(1..=9), rng.u8(1..=6));
                let chosen = some_lits(&mut rng, &lits, length, 5).into_iter();
                summands = chosen
                    .map(|lit| (lit, (UBig::from(rng.u8(1..=heaviest)) << shift) - rng.u8(..2)))
                    .collect();
            }
            let some = summands.iter().filter(|_| rng.u8(..10) < 6).map(|summand| &summand.1).sum::<UBig>();
            let guard = if rng.bool() { Lit::TRUE } else { some_lits(&mut rng, &lits, 1, 5)[0] };
            problem.at_most(guard, summands.clone(), some + rng.u8(..2));
            let count = rng.usize(..3);
            let assumptions = some_lits(&mut rng, &lits, count, 5);
            if let Some(clause) = problem.relax(&assumptions) {
                assert!(!problem.has_model(&Vec::from_iter(clause.iter().map(|&lit| !lit))));
            }
            satisfiable += usize::from(problem.check(&assumptions) == Outcome::Sat);
        }
    }
    assert!((800..4000).contains(&satisfiable), "{satisfiable} of 4800");
}

#[test]
fn conflicts_of_the_relaxation_follow_from_covers_and_exclusions() {
    let (mut rng, mut at_the_root, mut in_all) = (Rng::with_seed(2), 0, 0);
    for _ in 0..300 {
        let mut problem = Problem::default();
        let (lits, guards) = (problem.lits(10), problem.lits(2));
        for _ in 0..rng.usize(8..30) {
            let (length, negated) = [(2, 10), (3, 0), (2, 0), (4, 1)][rng.usize(..4)];
            let excuse = [Lit::FALSE, !guards[0], !guards[1]][rng.usize(..3)];
            problem.clause(&[some_lits(&mut rng, &lits, length, negated), vec![excuse]].concat());
        }
        let costs = lits.iter().map(|&lit| (lit, UBig::from(rng.u8(2..=5)))).collect();
        problem.at_most(guards[0], costs, UBig::from(rng.u8(6..16)));
        if let Some(clause) = problem.relax(&guards) {
            assert!(!problem.has_model(&Vec::from_iter(clause.iter().map(|&lit| !lit))));
            at_the_root += 1;
        }
        problem.check(&guards);
        in_all += problem.counts.relaxed_conflicts();
    }
    assert!(at_the_root > 10 && in_all > at_the_root + 10, "{at_the_root} of {in_all}");
}

/// Each pigeon is in a hole if its guard holds, and binary clauses keep two out of one if the last guard does.
fn pigeons(pigeons: usize, holes: usize) -> (Problem, Vec<Lit>) {
    let mut problem = Problem::default();
    let (guards, places) =
        (problem.lits(pigeons + 1), Vec::from_iter((0..pigeons).map(|_| problem.lits(holes))));
    for (pigeon, own) in places.iter().enumerate() {
        problem.clause(&[own, &[!guards[pigeon]][..]].concat());
        for other in &places[..pigeon] {
            (0..holes).for_each(|hole| problem.clause(&[!own[hole], !other[hole], !guards[pigeons]]));
        }
    }
    (problem, guards)
}

#[test]
fn pigeons_are_counted_and_every_guard_is_blamed() {
    let (mut problem, guards) = pigeons(41, 40);
    let mut blamed: Vec<_> = problem.relax(&guards).unwrap().into_iter().map(|lit| !lit).collect();
    blamed.sort_unstable();
    assert_eq!(blamed, guards);
    assert_eq!(problem.relax(&guards[1..]), None);
}

#[test]
fn items_that_outweigh_the_bins_by_one_do_not_fit() {
    for (capacity, fits) in [(100u32, false), (101, true)] {
        let mut problem = Problem::default();
        let sizes = (0..39).map(|item| 19 + item % 13).chain([26u32]);
        let items: Vec<_> = sizes.map(|size| (problem.lits(10), size)).collect();
        assert_eq!(items.iter().map(|item| item.1).sum::<u32>(), 1001);
        items.iter().for_each(|(bins, _)| problem.clause(bins));
        for bin in 0..10 {
            let contents = items.iter().map(|(bins, size)| (bins[bin], UBig::from(*size))).collect();
            problem.at_most(Lit::TRUE, contents, capacity.into());
        }
        assert_eq!(problem.relax(&[]), (!fits).then(Vec::new));
    }
}
