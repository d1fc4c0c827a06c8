//! Random command sequences around a problem: scopes, labels, assumptions and later assertions.

use fastrand::Rng;

use super::arithmetic::{DENOMINATORS, Numbers, RELATIONS};
use crate::Problem;
use crate::text::{Draw, and, apply, or};

/// What a `pop` takes back.
#[derive(Clone, Default)]
struct Scope {
    /// How many of the problem's assertions, and how many terms, were in force when it opened.
    asserted: usize,
    terms: usize,
    /// Symbols are numbered from here, so that a popped name comes back, often with another sort.
    symbols: usize,
    switches: usize,
}

struct Session<'a> {
    rng: &'a mut Rng,
    problem: Problem,
    numbers: Numbers,
    lines: Vec<String>,
    cores: bool,
    global: bool,
    asserted: usize,
    symbols: usize,
    /// Boolean constants that stand for formulas, to be assumed.
    switches: Vec<String>,
    scopes: Vec<Scope>,
}

pub fn script(mut problem: Problem, rng: &mut Rng) -> String {
    let (cores, global) = (rng.percent(40), rng.percent(12));
    let options = [("produce-unsat-cores", cores), ("produce-unsat-assumptions", rng.percent(60))];
    let options = options.into_iter().chain([("global-declarations", global), ("produce-models", true)]);
    let mut lines: Vec<_> = options.filter(|o| o.1).map(|o| format!("(set-option :{} true)", o.0)).collect();
    lines.push(format!("(set-logic {})", problem.logic));
    lines.append(&mut problem.declarations);
    problem.conjoin(problem.assertions.len().div_ceil(40).max(1));
    let mut session = Session {
        rng,
        problem,
        numbers: Numbers::small(3),
        lines,
        cores,
        global,
        asserted: 0,
        symbols: 0,
        switches: Vec::new(),
        scopes: Vec::new(),
    };
    session.opening();
    for _ in 0..session.rng.usize(8..=30) {
        if !session.problem.objectives.is_empty() && session.rng.percent(35) {
            session.lines.push(session.rng.pick(&session.problem.objectives));
        }
        session.step();
    }
    session.check(false);
    session.lines.join("\n") + "\n"
}

/// An atom over a problem's terms, or its negation.
pub fn literal(rng: &mut Rng, problem: &Problem, numbers: &Numbers) -> String {
    let (sort, x) = rng.pick(&problem.terms);
    let pool = problem.terms_of(sort);
    let [y, z] = [(); 2].map(|()| rng.pick(&pool));
    match (sort, rng.u8(..10)) {
        ("Bool", _) => rng.literal(x),
        ("Int" | "Real", 0..=6) => {
            let numbers = numbers.over(if sort == "Real" { rng.pick(&DENOMINATORS) } else { 0 });
            let relation = rng.pick(&RELATIONS);
            numbers.comparison(rng, relation, [&x, &y, &z])
        }
        (_, 0 | 7) => rng.literal(format!("(distinct {x} {y} {z})")),
        (_, 1 | 2 | 8) => rng.differ(&x, &y),
        _ => format!("(= {x} {y})"),
    }
}

impl Session<'_> {
    /// Half of all sessions ask about the whole problem first, while the solver is fresh.
    fn opening(&mut self) {
        let total = self.problem.assertions.len();
        if self.rng.bool() {
            if self.rng.percent(40) {
                let outside = self.rng.usize(..=total);
                self.advance(outside);
                self.push();
            }
            self.advance(total);
            let assuming = self.rng.percent(20);
            self.check(assuming);
        } else {
            let outside = self.rng.usize(..=total * 2 / 3);
            self.advance(outside);
        }
    }

    fn step(&mut self) {
        match self.rng.u8(..40) {
            0..=4 => self.push(),
            5..=11 => self.pop(),
            12..=21 => {
                // What is asserted outside all scopes stays, and would soon make every query unsatisfiable.
                if self.scopes.is_empty() && self.rng.percent(85) {
                    self.push();
                }
                if self.asserted < self.problem.assertions.len() && self.rng.bool() {
                    let count = self.rng.usize(1..=self.problem.assertions.len());
                    self.advance(count);
                } else {
                    let formula = self.probe();
                    self.assert(formula);
                }
            }
            22..=24 => self.declare(),
            25..=31 => self.check(false),
            32..=37 => self.check(true),
            38 if self.global => {
                self.lines.push("(reset-assertions)".to_owned());
                self.scopes.clear();
                self.asserted = 0;
            }
            _ => self.numbers = Numbers::huge(self.rng),
        }
    }

    fn push(&mut self) {
        let count = self.rng.pick(&[1, 1, 1, 1, 2, 0]);
        let Self { asserted, symbols, .. } = *self;
        let scope =
            Scope { asserted, symbols, terms: self.problem.terms.len(), switches: self.switches.len() };
        self.scopes.extend(vec![scope; count]);
        self.lines.push(format!("(push {count})"));
    }

    fn pop(&mut self) {
        let count = self.rng.pick(&[1, 1, 1, 2, 3]).min(self.scopes.len());
        let Some(scope) = self.scopes.drain(self.scopes.len() - count..).next() else { return };
        self.lines.push(format!("(pop {count})"));
        self.asserted = scope.asserted;
        if !self.global {
            self.symbols = scope.symbols;
            self.problem.terms.truncate(scope.terms);
            self.switches.truncate(scope.switches);
        }
    }

    fn symbol(&mut self) -> String {
        self.symbols += 1;
        format!("n{}", self.symbols)
    }

    fn assert(&mut self, mut formula: String) {
        if self.cores && self.rng.percent(80) {
            formula = format!("(! {formula} :named {})", self.symbol());
        }
        self.lines.push(format!("(assert {formula})"));
    }

    /// Asserts up to `count` more of the problem's own assertions.
    fn advance(&mut self, count: usize) {
        for _ in 0..count.min(self.problem.assertions.len() - self.asserted) {
            self.assert(self.problem.assertions[self.asserted].clone());
            self.asserted += 1;
        }
    }

    /// Declares a constant, or a function with two applications, and often equates it with an older term.
    fn declare(&mut self) {
        let (sort, older) = self.rng.pick(&self.problem.terms);
        let name = self.symbol();
        let term = if self.rng.percent(70) {
            self.lines.push(format!("(declare-const {name} {sort})"));
            name
        } else {
            self.lines.push(format!("(declare-fun {name} ({sort}) {sort})"));
            let terms = self.problem.terms_of(sort);
            self.problem.terms.push((sort, apply(&name, [self.rng.pick(&terms)])));
            apply(&name, [self.rng.pick(&terms)])
        };
        if self.rng.percent(60) {
            self.assert(format!("(= {term} {older})"));
        }
        self.problem.terms.push((sort, term));
    }

    /// A small formula over the terms in scope.
    fn probe(&mut self) -> String {
        let count = self.rng.pick(&[1, 1, 1, 2, 3]);
        let literals: Vec<_> = (0..count).map(|_| literal(self.rng, &self.problem, &self.numbers)).collect();
        if self.rng.percent(70) { or(literals) } else { and(literals) }
    }

    /// Adds a switch for a new formula, or for assertions of the problem that are not yet in force.
    fn switch(&mut self) {
        let pending = &self.problem.assertions[self.asserted..];
        let formula = if !pending.is_empty() && self.rng.bool() {
            and(self.rng.some(pending, pending.len().div_ceil(2)))
        } else {
            self.probe()
        };
        let name = self.symbol();
        self.lines.push(format!("(declare-const {name} Bool)"));
        let connective = self.rng.pick(&["=", "=>"]);
        self.assert(format!("({connective} {name} {formula})"));
        self.switches.push(name);
    }

    fn check(&mut self, assuming: bool) {
        if assuming {
            for _ in 0..self.rng.usize(usize::from(self.switches.is_empty())..=3) {
                self.switch();
            }
            let assumptions: Vec<_> = (0..self.rng.usize(..=5))
                .map(|_| match self.rng.pick(&self.switches) {
                    switch if self.rng.percent(12) => format!("(not {switch})"),
                    switch => switch,
                })
                .collect();
            self.lines.push(format!("(check-sat-assuming ({}))", assumptions.join(" ")));
        } else {
            self.lines.push("(check-sat)".to_owned());
        }
        if self.rng.percent(30) {
            let terms = [self.rng.pick(&self.problem.terms).1, self.probe()];
            self.lines.push(format!("(get-value ({}))", terms.join(" ")));
        }
    }
}
