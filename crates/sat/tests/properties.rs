//! The solver against truth tables, and its traces against a resolution checker.

use std::collections::BTreeSet;

use fastrand::Rng;
use sat::{Budget, Lit, Options, Origin, Outcome, Solver, StepId, Trace, Var};

fn random_clause(random: &mut Rng, vars: usize, len: usize) -> Vec<Lit> {
    (0..len).map(|_| Var::from_index(random.usize(1..=vars)).with_value(random.bool())).collect()
}

fn solver_with(vars: usize, options: Options) -> Solver {
    let mut solver = Solver::new(options);
    (0..vars).for_each(|_| _ = solver.new_var());
    solver
}

fn has_model(vars: usize, clauses: &[Vec<Lit>], units: &[Lit]) -> bool {
    (0..1u32 << vars).any(|row| {
        let holds = |lit: &Lit| (row >> (lit.var().index() - 1) & 1 == 1) == lit.is_positive();
        units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

fn check_trace(trace: &Trace, clauses: &[Vec<Lit>], failed: &[Lit]) {
    let set = |step| trace.clause(step).collect::<BTreeSet<_>>();
    let (mut open, mut checked) = (Vec::from_iter(trace.conclusion()), BTreeSet::<StepId>::new());
    while let Some(step) = open.pop() {
        if trace.origin(step) != Origin::Derived {
            assert!(clauses.iter().any(|clause| set(step) == clause.iter().copied().collect()));
            continue;
        }
        let mut premises = trace.chains().premises(step).map(set);
        let mut resolvent = premises.next().unwrap();
        for premise in premises {
            let pivot = *premise.iter().find(|&&lit| resolvent.remove(&!lit)).unwrap();
            resolvent.extend(premise.into_iter().filter(|&lit| lit != pivot));
        }
        assert_eq!(resolvent, set(step));
        open.extend(trace.chains().premises(step).filter(|&premise| checked.insert(premise)));
    }
    match trace.conclusion() {
        Some(step) => assert_eq!(set(step), failed.iter().map(|&lit| !lit).collect()),
        None => assert!(failed.iter().any(|&lit| failed.contains(&!lit))),
    }
}

#[test]
fn incremental_answers_and_cores_match_truth_tables() {
    for seed in 0..1500 {
        let mut random = Rng::with_seed(seed);
        let vars = random.usize(1..=9);
        let mut solver = solver_with(vars, Options { seed: seed % 3, trace: true, ..Options::default() });
        let mut clauses = Vec::new();
        for _ in 0..5 {
            solver.rewind(&mut ());
            for _ in 0..random.usize(..=vars) {
                let len = random.usize(1..=4).max(random.usize(1..=3));
                clauses.push(random_clause(&mut random, vars, len));
                solver.add_clause(clauses.last().unwrap());
            }
            let count = random.usize(..4);
            let assumptions = random_clause(&mut random, vars, count);
            if solver.solve(&mut (), &assumptions, Budget::UNLIMITED) == Outcome::Sat {
                let holds = |lit: &Lit| solver.trail().is_true(*lit);
                assert!(
                    assumptions.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
                );
            } else {
                let failed = solver.failed_assumptions();
                assert!(failed.iter().all(|lit| assumptions.contains(lit)), "seed {seed}");
                assert!(!has_model(vars, &clauses, failed), "seed {seed}");
                check_trace(solver.trace().unwrap(), &clauses, failed);
            }
        }
    }
}

#[test]
fn long_searches_end_in_a_model_or_a_checked_refutation() {
    let mut refuted = 0;
    for seed in 0..12 {
        let (mut random, vars) = (Rng::with_seed(seed), 170);
        let mut solver =
            solver_with(vars, Options { trace: true, shrinking: seed % 2 == 0, ..Options::default() });
        let clauses: Vec<_> = (0..730).map(|_| random_clause(&mut random, vars, 3)).collect();
        clauses.iter().for_each(|clause| solver.add_clause(clause));
        if solver.solve(&mut (), &[], Budget::UNLIMITED) == Outcome::Sat {
            assert!(clauses.iter().all(|clause| clause.iter().any(|&lit| solver.trail().is_true(lit))));
        } else {
            check_trace(solver.trace().unwrap(), &clauses, &[]);
            refuted += 1;
        }
    }
    assert!((1..12).contains(&refuted), "{refuted} refuted");
}

#[test]
fn a_hidden_variable_hides_its_clauses_and_still_counts() {
    let mut solver = Solver::default();
    let [p, q, r] = [(); 3].map(|()| solver.new_var().positive());
    [&[p, q][..], &[!p, r], &[!p, !q, !r]].iter().for_each(|clause| solver.add_clause(clause));
    solver.hide(r.var());
    let mut shown = Vec::new();
    solver.for_each_clause(|clause| shown.push(clause.to_vec()));
    assert_eq!(shown, [vec![Lit::TRUE], vec![p, q]]);
    assert_eq!(solver.solve(&mut (), &[p, q], Budget::UNLIMITED), Outcome::Unsat);
}
