//! A problem in parts, each of which a scope or an assumption switches on.
//!
//! The first query has most of them, so the solver finds the problem's structure there. Later queries take away
//! parts that this structure rested on.

use fastrand::Rng;

use super::arithmetic::Numbers;
use super::session::literal;
use crate::Problem;
use crate::text::{Draw, and};

struct Stages<'a> {
    rng: &'a mut Rng,
    problem: Problem,
    lines: Vec<String>,
    name_percent: u32,
    /// Formulas that a query may assume.
    optional: Vec<String>,
}

pub fn script(mut problem: Problem, rng: &mut Rng) -> String {
    let options = ["produce-unsat-cores", "produce-unsat-assumptions"];
    let mut lines: Vec<_> = options.iter().map(|option| format!("(set-option :{option} true)")).collect();
    lines.push(format!("(set-logic {})", problem.logic));
    lines.append(&mut problem.declarations);
    let name_percent = rng.pick(&[0, 0, 20, 100]);
    let mut stages = Stages { rng, problem, lines, name_percent, optional: Vec::new() };
    for _ in 0..stages.rng.usize(1..=3) {
        let part = stages.take_part();
        stages.make_optional(part);
    }
    let scoped: Vec<_> = (0..stages.rng.usize(..=2)).map(|_| stages.take_part()).collect();
    let outside = std::mem::take(&mut stages.problem.assertions);
    stages.assert_all(&outside);
    stages.lines.append(&mut stages.problem.objectives);
    for part in &scoped {
        stages.lines.push("(push 1)".into());
        stages.assert_all(part);
    }
    let first_percent = stages.rng.pick(&[100, 100, 80]);
    stages.check(first_percent);
    stages.ask_again();
    for part in scoped.iter().rev() {
        stages.lines.push("(pop 1)".into());
        if stages.rng.percent(30) {
            stages.assert_all(&part[..part.len() / 2]);
        }
        stages.ask_again();
    }
    stages.lines.join("\n") + "\n"
}

impl Stages<'_> {
    /// A run of assertions, which is often the instances of one axiom, or a scattering of them.
    fn take_part(&mut self) -> Vec<String> {
        let assertions = &mut self.problem.assertions;
        let length = self.rng.pick(&[1, 2, 3, 4, 9, assertions.len() / 3]).min(assertions.len());
        let last = assertions.len() - length;
        match self.rng.u8(..4) {
            0 => (0..length).map(|_| assertions.remove(self.rng.usize(..assertions.len()))).collect(),
            1 => assertions.split_off(last),
            _ => {
                let start = self.rng.usize(..=last);
                assertions.drain(start..start + length).collect()
            }
        }
    }

    fn make_optional(&mut self, part: Vec<String>) {
        let formulas = if part.len() <= 12 && self.rng.bool() { part } else { vec![and(part)] };
        let connective = self.rng.pick(&[None, Some("=>"), Some("=>"), Some("=")]);
        for formula in formulas {
            let Some(connective) = connective else {
                self.optional.push(formula);
                continue;
            };
            let switch = format!("switch{}", self.optional.len());
            self.lines.push(format!("(declare-const {switch} Bool)"));
            self.lines.push(format!("(assert ({connective} {switch} {formula}))"));
            self.optional.push(switch);
        }
    }

    fn assert_all(&mut self, formulas: &[String]) {
        for formula in formulas {
            self.lines.push(match self.rng.percent(self.name_percent) {
                true => format!("(assert (! {formula} :named label{}))", self.lines.len()),
                false => format!("(assert {formula})"),
            });
        }
    }

    fn ask_again(&mut self) {
        for _ in 0..self.rng.usize(1..=3) {
            let percent = self.rng.pick(&[0, 50, 80, 100, 100]);
            self.check(percent);
        }
    }

    /// Assumes this share of the optional formulas, and a few literals.
    fn check(&mut self, percent: u32) {
        let mut assumed = self.optional.clone();
        assumed.retain(|_| self.rng.percent(percent));
        for _ in 0..self.rng.pick(&[0, 0, 1, 1, 2, 3]) {
            assumed.push(literal(self.rng, &self.problem, &Numbers::small(3)));
        }
        self.lines.push(format!("(check-sat-assuming ({}))", assumed.join(" ")));
    }
}
