//! The graph against Bellman-Ford, under random assertions and backtracking.

use difference::{Bound, Graph, Premise};
use fastrand::Rng;
use offset::MACHINE_LIMIT;
use sat::{Budget, Lit, Trail};

/// A row of the matrix takes two blocks.
const VERTICES: usize = 10;
/// The matrix takes in all weights below this.
const LIGHT: i64 = 500_000;

fn is_feasible(graph: &Graph<i64>, lits: &[Lit]) -> bool {
    let mut distance = [0i128; VERTICES];
    (0..=VERTICES).any(|_| {
        let before = distance;
        for bound in lits.iter().filter_map(|&lit| graph.bound(lit)) {
            let limit = distance[bound.from.index()] + i128::from(bound.weight);
            distance[bound.to.index()] = distance[bound.to.index()].min(limit);
        }
        before == distance
    })
}

fn check_explanation(graph: &mut Graph<i64>, trail: &Trail, lit: Lit, hint: u32) {
    let mut lits = vec![!lit];
    graph.explain(lit, hint, |premise| {
        let Premise::Literal(premise) = premise else { panic!("no equality was asserted") };
        assert!(trail.is_true(premise) && trail.position(premise.var()) < trail.horizon(lit));
        lits.push(premise);
    });
    assert!(!is_feasible(graph, &lits));
}

/// Returns how many implied literals it checked.
fn run(seed: u64, dense: bool, largest: i64, steps: usize) -> usize {
    let (mut random, mut graph, mut trail) = (Rng::with_seed(seed), Graph::default(), Trail::default());
    graph.prefer_short_paths(seed.is_multiple_of(2));
    let mut vertices = [(); VERTICES].map(|()| graph.vertex());
    let vars = [(); 45].map(|()| trail.new_var());
    for var in vars {
        random.shuffle(&mut vertices);
        graph.add_atom(
            var,
            Bound { from: vertices[0], to: vertices[1], weight: random.i64(-largest..=largest) },
        );
    }
    let first = vars[0].positive();
    trail.assume(first);
    graph.assert(graph.bound(first).unwrap(), Premise::Literal(first), &mut trail).unwrap();
    if dense {
        graph.build_matrix_if_due(&mut trail, Budget::UNLIMITED);
    }
    let mut implied = 0;
    for _ in 0..steps {
        let lit = vars[random.usize(..vars.len())].with_value(random.bool());
        trail.push_level();
        graph.push_level();
        let mut result = Ok(());
        if !trail.is_assigned(lit.var()) {
            trail.assume(lit);
            result = graph.assert(graph.bound(lit).unwrap(), Premise::Literal(lit), &mut trail);
        }
        for lit in trail.lits().to_vec() {
            if let Some(hint) = trail.hint(lit.var()) {
                check_explanation(&mut graph, &trail, lit, hint);
                implied += 1;
            }
        }
        match result {
            Err(conflict) => check_explanation(&mut graph, &trail, conflict.lit, conflict.hint),
            Ok(()) => assert!(
                trail.lits().iter().filter_map(|&lit| graph.bound(lit)).all(|bound| graph.slack(&bound) >= 0)
            ),
        }
        let is_complete = dense && largest < LIGHT;
        assert!(result.is_ok() || !is_complete, "the matrix leaves no conflict to a decision");
        if result.is_err() || random.usize(..10) == 0 {
            let level = random.usize(..trail.level());
            trail.backtrack(level, |_| {});
            graph.backtrack(level);
        }
    }
    implied
}

#[test]
fn search_and_matrix_match_bellman_ford() {
    for dense in [false, true] {
        let implied: usize = (0..200).map(|seed| run(seed, dense, 4, 80)).sum();
        assert_eq!(implied > 0, dense);
    }
}

#[test]
fn the_matrix_does_without_weights_that_are_too_heavy_for_it() {
    for largest in [LIGHT - 1, 2 * LIGHT, 1 << 31, 1 << 40] {
        let implied: usize = (0..100).map(|seed| run(seed, true, largest, 80)).sum();
        assert_eq!(implied > 0, largest <= 2 * LIGHT);
    }
}

#[test]
fn potentials_do_not_wrap_however_long_they_drift() {
    for seed in 0..4 {
        run(seed, false, MACHINE_LIMIT as i64 / 45, 100_000);
    }
}
