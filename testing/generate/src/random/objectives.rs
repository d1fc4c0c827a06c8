//! Objectives and soft assertions over the problems of other kinds.

use fastrand::Rng;

use super::arithmetic::Numbers;
use super::session::literal;
use super::{Size, clauses, counts, formulas, ranges, shops};
use crate::Problem;
use crate::text::{Draw, and, apply, numeral, or};

pub fn problem(rng: &mut Rng, size: Size) -> Problem {
    let kinds = [
        shops::problem,
        clauses::differences,
        clauses::real_differences,
        formulas::mixed,
        formulas::reals,
        formulas::enumerations,
        counts::sums,
        counts::packing,
        ranges::colouring,
    ];
    let mut problem = rng.pick(&kinds)(rng, size);
    problem.logic = "ALL";
    // The assertions that are left out can be wished for.
    let share = rng.pick(&[0, 15, 40]);
    let wishes: Vec<_> = problem.assertions.extract_if(.., |_| rng.percent(share)).collect();
    let mut numeric = problem.terms.clone();
    numeric.retain(|term| matches!(term.0, "Int" | "Real"));
    if rng.percent(60) {
        let relation = rng.pick(&["<=", "<=", "<"]);
        problem.assertions.extend(numeric.iter().map(|(_, term)| format!("({relation} (- 20) {term} 60)")));
    }
    for _ in 0..rng.pick(&[1, 1, 2, 3]) {
        let direction = rng.pick(&["minimize", "maximize"]);
        let commands = match rng.u8(..5) {
            0..=2 if !numeric.is_empty() => {
                let sort = rng.pick(&numeric).0;
                vec![apply(direction, [difference(rng, &problem, sort)])]
            }
            0 | 3 => {
                let summands = conditions(rng, &problem, &wishes).into_iter();
                let summands = summands.map(|(condition, weight)| format!("(ite {condition} {weight} 0)"));
                vec![apply(direction, [apply("+ 0", summands)])]
            }
            _ => {
                let id = rng.pick(&["", " :id first", " :id second"]);
                let wish = |(formula, weight)| format!("(assert-soft {formula} :weight {weight}{id})");
                conditions(rng, &problem, &wishes).into_iter().map(wish).collect()
            }
        };
        problem.objectives.extend(commands);
    }
    problem
}

fn difference(rng: &mut Rng, problem: &Problem, sort: &str) -> String {
    let pool = problem.terms_of(sort);
    // A shop's first two terms are its origin and its end.
    let (x, y) = if pool.len() > 1 && rng.percent(40) {
        (pool[1].clone(), pool[0].clone())
    } else {
        (rng.pick(&pool), rng.pick(&pool))
    };
    match rng.u8(..8) {
        0 | 1 => x,
        2 => format!("(+ 5 (* (- 3) (- {x} {y})))"),
        3 => format!("(ite {} {x} (- {y} {x}))", literal(rng, problem, &Numbers::small(3))),
        4 if sort == "Real" => format!("(/ (- {x} {y} 0.5) 3)"),
        _ => format!("(- {x} {y})"),
    }
}

/// Formulas with weights.
fn conditions(rng: &mut Rng, problem: &Problem, wishes: &[String]) -> Vec<(String, String)> {
    let (count, most) = (rng.pick(&[1, 3, 6, 14, 24]), rng.pick(&[1, 4, 50, 1 << 62]));
    let is_real = rng.percent(15);
    let condition = |_| {
        let [first, second] = [(); 2].map(|()| literal(rng, problem, &Numbers::small(3)));
        let formula = match rng.u8(..6) {
            0..=2 if !wishes.is_empty() => rng.pick(wishes),
            3 => and([first, second]),
            4 => or([first, second]),
            _ => first,
        };
        let weight = rng.i64(1..=most) * if rng.percent(8) { -1 } else { 1 };
        (
            formula,
            if is_real { numeral(format!("{weight}.{}", rng.pick(&[0, 25, 5]))) } else { numeral(weight) },
        )
    };
    (0..count).map(condition).collect()
}
