//! Weighted sums of conditions, and the counting arguments that they state.

use dashu_int::IBig;
use fastrand::Rng;

use super::Size;
use super::arithmetic::RELATIONS;
use crate::Problem;
use crate::text::{Draw, apply, numeral, or};

/// Draws sums over a fixed stock of conditions.
struct Summer {
    conditions: Vec<String>,
    /// Weights are small multiples of this, give or take one.
    unit: IBig,
}

impl Summer {
    fn weight(&self, rng: &mut Rng) -> IBig {
        &self.unit * rng.pick(&[-2, -1, 1, 1, 1, 1, 2, 3]) + rng.pick(&[-1, 0, 0, 0, 0, 1])
    }

    /// A summand, and twice its mean value.
    fn summand(&self, rng: &mut Rng) -> (String, IBig) {
        let mut condition = || {
            let condition = rng.pick(&self.conditions);
            rng.literal(condition)
        };
        let (first, second, weight, other) = (condition(), condition(), self.weight(rng), self.weight(rng));
        let (w, v) = (numeral(&weight), numeral(&other));
        match rng.u8(..12) {
            0 => (format!("(* {w} (ite {first} 1 0))"), weight),
            1 => (format!("(- (ite {first} 0 {w}))"), -weight),
            2 => (format!("(ite {first} {w} {v})"), weight + other),
            3 => (format!("(ite {first} {w} (ite {second} {v} 0))"), weight + other / 2),
            4 => (format!("(ite {first} (+ (ite {second} {w} 0) (ite {first} 1 0)) 0)"), weight / 2 + 1),
            5 => (format!("(let ((t (ite {second} {v} 0))) (ite {first} (+ t {w}) t))"), weight + other),
            _ => (format!("(ite {first} {w} 0)"), weight),
        }
    }

    /// One of Z3's operators.
    fn operator(&self, rng: &mut Rng) -> String {
        let conditions: Vec<_> = (0..rng.usize(1..=9)).map(|_| rng.pick(&self.conditions)).collect();
        let weights: Vec<_> = conditions.iter().map(|_| rng.usize(..=5)).collect();
        let head = match rng.pick(&["at-most", "at-least", "pble", "pbge", "pbeq"]) {
            name if name.starts_with("at") => format!("(_ {name} {})", rng.usize(..=conditions.len())),
            name => apply(&format!("_ {name} {}", rng.usize(..=weights.iter().sum::<usize>())), weights),
        };
        apply(&head, conditions.into_iter().map(|condition| rng.literal(condition)))
    }

    /// A flat or nested sum, and a constant near its mean.
    fn sum(&self, rng: &mut Rng) -> (String, String) {
        let length: usize = rng.pick(&[2, 3, 4, 5, 7, 9, 18, 40]);
        let (summands, doubled): (Vec<_>, Vec<_>) = (0..length).map(|_| self.summand(rng)).unzip();
        let sum = match rng.u8(..4) {
            0 => summands.iter().fold("0".to_owned(), |sum, summand| format!("(+ {summand} {sum})")),
            1 => apply(
                "+",
                summands.chunks(length.div_ceil(2)).map(|half| format!("(+ 0 {})", half.join(" "))),
            ),
            _ => apply("+", summands),
        };
        (sum, numeral(doubled.iter().sum::<IBig>() / 2 + &self.unit * rng.i32(-2..=2)))
    }
}

pub fn sums(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = Problem::new("QF_UFLIA");
    problem.function("f", &["Int"], "Int");
    let mut conditions = problem.constants("p", rng.usize(size.select(3..=8, 12..=16)), "Bool");
    let terms = problem.constants("x", 3, "Int");
    for _ in 0..rng.pick(&[0, 2, 5]) {
        let (x, y, relation) = (rng.pick(&terms), rng.pick(&terms), rng.pick(&RELATIONS));
        conditions.push(match rng.u8(..4) {
            0 => or(rng.some(&conditions, 2)),
            1 => format!("(= (f {x}) {y})"),
            2 => format!("({relation} {x} {})", rng.u8(..6)),
            _ => format!("({relation} (- {x} {y}) {})", rng.u8(..3)),
        });
    }
    let mut summer = Summer { conditions, unit: IBig::ONE << rng.pick(&[0, 0, 0, 0, 1, 3, 24, 59, 64, 100]) };
    for index in 0..rng.pick(&[0, 0, 1, 2]) {
        let (cost, (sum, mean)) = (problem.constant(format!("cost{index}"), "Int"), summer.sum(rng));
        problem.assert(format!("(= {cost} {sum})"));
        problem.assert(format!("({} {cost} {mean})", rng.pick(&RELATIONS)));
    }
    let terms = problem.terms_of("Int");
    let comparison = |summer: &Summer, rng: &mut Rng| {
        let ((sum, mean), term, relation) = (summer.sum(rng), rng.pick(&terms), rng.pick(&RELATIONS));
        match rng.u8(..16) {
            0 => format!("({relation} {sum} {})", summer.sum(rng).0),
            1 => format!("({relation} {sum} (+ {term} {mean}))"),
            2 => format!("({relation} (+ {} {sum}) {term})", rng.pick(&terms)),
            3 => format!("({relation} (f {sum}) (f {mean}))"),
            4..=6 => summer.operator(rng),
            _ => format!("({relation} {sum} {mean})"),
        }
    };
    for _ in 0..rng.usize(size.select(2..=8, 6..=14)) {
        let (first, second) = (comparison(&summer, rng), comparison(&summer, rng));
        if rng.percent(5) {
            summer
                .conditions
                .push(format!("(< 1 (+ (ite p0 1 0) (ite p1 1 0) (ite {} 1 0)))", rng.literal("p2".into())));
        }
        problem.assert(match rng.u8(..8) {
            0 => format!("(xor {first} {second})"),
            1 => format!("(=> {first} {second})"),
            _ => rng.literal(first),
        });
    }
    problem
}

/// Says that the chosen ones among `choices` have sizes within `capacity`.
fn limit(problem: &mut Problem, rng: &mut Rng, choices: &[(String, u32)], capacity: u32) {
    if capacity == 1 && choices.iter().all(|choice| choice.1 == 1) && rng.percent(60) {
        for (index, (right, _)) in choices.iter().enumerate() {
            choices[..index]
                .iter()
                .for_each(|(left, _)| problem.assert(format!("(not (and {left} {right}))")));
        }
    } else {
        let summands = choices.iter().map(|(choice, size)| format!("(ite {choice} {size} 0)"));
        problem.assert(format!("(<= {} {capacity})", apply("+ 0", summands)));
    }
}

pub fn packing(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = Problem::new("QF_LIA");
    let (places, largest) = (rng.usize(size.select(2..=4, 4..=7)), rng.pick(&[1, 1, 4, 9]));
    let items = if largest == 1 { places * rng.pick(&[1, 1, size.select(2, 1)]) } else { places + 3 };
    let sizes: Vec<_> = (0..items + rng.pick(&[0, 0, 1])).map(|_| rng.u32(1..=largest)).collect();
    let capacity = sizes.iter().sum::<u32>() / places as u32 + rng.u32(..=largest / 3);
    let (mut contents, by_number) = (vec![Vec::new(); places], rng.percent(25));
    for (item, &size) in sizes.iter().enumerate() {
        let choices = if by_number {
            let place = problem.constant(format!("place{item}"), "Int");
            problem.assert(format!("(<= 1 {place} {places})"));
            (1..=places).map(|number| format!("(= {place} {number})")).collect()
        } else {
            let choices = problem.constants(&format!("in{item}_"), places, "Bool");
            problem.assert(or(choices.clone()));
            if rng.bool() {
                limit(
                    &mut problem,
                    rng,
                    &Vec::from_iter(choices.iter().map(|choice| (choice.clone(), 1))),
                    1,
                );
            }
            choices
        };
        if rng.percent(30) {
            problem.assert(format!("(not {})", rng.pick(&choices)));
        }
        contents.iter_mut().zip(choices).for_each(|(content, choice)| content.push((choice, size)));
    }
    contents.iter().for_each(|content| limit(&mut problem, rng, content, capacity));
    problem
}
