//! Problems over finite domains, whose terms also occur under functions, orderings and sorts with no bound.

use fastrand::Rng;

use super::grammar::Grammar;
use super::{Size, finite, ranges};
use crate::Problem;
use crate::text::Draw;

pub fn problem(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = match rng.u8(..6) {
        0 | 1 => finite::problem(rng, size, false),
        2 => finite::problem(rng, size, true),
        3 => ranges::functions(rng, size),
        _ => ranges::colouring(rng, size),
    };
    // It makes room for the further constraints, and leaves some terms without a range.
    let dropped_percent = rng.pick(&[0, 0, 3, 15]);
    problem.assertions.retain(|_| !rng.percent(dropped_percent));
    let finite = problem.terms.iter().map(|term| term.0).rfind(|&sort| sort != "Bool").unwrap_or("Int");
    problem.logic = "QF_UFLIA";
    problem.sort("Free");
    for (prefix, sort) in [("loose", finite), ("number", "Int"), ("free", "Free"), ("flag", "Bool")] {
        problem.constants(prefix, rng.usize(1..=2), sort);
    }
    let sorts = rng.pick(&[
        vec![finite],
        vec![finite, "Int"],
        vec![finite, "Free"],
        vec![finite, finite, "Int", "Free"],
    ]);
    let mut grammar = Grammar::over(rng, problem, &sorts);
    grammar.binders = false;
    let [functions, terms, clauses] = [1..=4, 2..=10, 1..=14].map(|range| grammar.rng.usize(range));
    grammar.declare_functions(functions);
    grammar.grow(terms, 15);
    let depth = grammar.rng.usize(..=1);
    grammar.constrain(clauses, &[1, 2, 2, 3], depth);
    grammar.problem
}
