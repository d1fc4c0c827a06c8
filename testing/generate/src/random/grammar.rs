//! Random terms and formulas over a growing pool of terms.
//!
//! Atoms draw their operands from the pool. A small pool is what makes them interact.

use fastrand::Rng;

use super::arithmetic::{Numbers, RELATIONS};
use crate::Problem;
use crate::text::{Draw, apply, or};

/// Longer terms stay out of the pool, so that the text cannot grow exponentially.
const LONGEST_TERM: usize = 90;

/// The sort of this name is an enumeration.
pub const ENUMERATION: &str = "Enum";

pub struct Grammar<'a> {
    pub rng: &'a mut Rng,
    pub problem: Problem,
    pub numbers: Numbers,
    /// Of the real constants.
    pub denominator: u32,
    /// The sorts in use, other than `Bool`.
    pub sorts: Vec<&'static str>,
    /// The chance that a numeric atom may be an ordering, in per cent.
    pub orderings: u32,
    /// Whether formulas may contain `let`.
    pub binders: bool,
    functions: Vec<(String, Vec<&'static str>, &'static str)>,
}

impl<'a> Grammar<'a> {
    /// Starts with `constants` constants of each sort, and some Boolean ones.
    pub fn new(rng: &'a mut Rng, sorts: &[&'static str], constants: usize) -> Self {
        let mut problem = Problem::new(if sorts.contains(&"Int") { "QF_UFLIA" } else { "QF_UF" });
        for &sort in sorts {
            match sort {
                "Int" | "Real" => {}
                ENUMERATION => problem.enumeration(sort, "member", rng.usize(1..=constants + 1), rng.u8(..3)),
                _ => problem.sort(sort),
            }
            problem.constants(&sort[..1].to_lowercase(), constants, sort);
        }
        problem.constants("p", constants.div_ceil(2), "Bool");
        problem.terms.extend(problem.members.iter().map(|member| (ENUMERATION, member.clone())));
        Self::over(rng, problem, sorts)
    }

    /// Goes on from the terms of a problem, which has some of each of these sorts and of `Bool`.
    pub fn over(rng: &'a mut Rng, problem: Problem, sorts: &[&'static str]) -> Self {
        let numbers = Numbers::small(rng.i32(1..=3));
        let orderings = rng.pick(&[0, 30, 100, 100]);
        Self {
            rng,
            problem,
            numbers,
            denominator: 1,
            sorts: sorts.to_vec(),
            orderings,
            binders: true,
            functions: Vec::new(),
        }
    }

    pub fn sort(&mut self) -> &'static str {
        self.rng.pick(&self.sorts)
    }

    fn numbers(&self, sort: &str) -> Numbers {
        self.numbers.over(if sort == "Real" { self.denominator } else { 0 })
    }

    fn sort_or_bool(&mut self) -> &'static str {
        if self.rng.percent(18) { "Bool" } else { self.sort() }
    }

    pub fn declare_functions(&mut self, count: usize) {
        for index in 0..count {
            let arity = self.rng.pick(&[1, 1, 1, 2, 2, 3]);
            let domain: Vec<_> = (0..arity).map(|_| self.sort_or_bool()).collect();
            let range = self.sort_or_bool();
            self.problem.function(&format!("f{index}"), &domain, range);
            self.functions.push((format!("f{index}"), domain, range));
        }
    }

    /// Defines a predicate whose parameter shadows a constant, which its body is likely to mention.
    pub fn define_macro(&mut self) {
        let sort = self.sort();
        let parameter = self.problem.terms_of(sort).swap_remove(0);
        let body = self.formula(1);
        self.problem.declarations.push(format!("(define-fun m (({parameter} {sort})) Bool {body})"));
        self.functions.push(("m".to_owned(), vec![sort], "Bool"));
    }

    /// Adds up to `count` applications and `ite`s to the pool.
    pub fn grow(&mut self, count: usize, ite_percent: u32) {
        for _ in 0..count {
            let (sort, term) = if self.functions.is_empty() || self.rng.percent(ite_percent) {
                let sort = self.sort();
                (sort, self.ite(sort))
            } else {
                let (name, domain, range) = self.rng.pick(&self.functions);
                (range, apply(&name, domain.iter().map(|sort| self.operand(sort))))
            };
            if term.len() <= LONGEST_TERM {
                self.problem.terms.push((sort, term));
            }
        }
    }

    /// A `match` with some of the constructors, and then a variable for the others.
    fn cases(&mut self, sort: &str) -> String {
        let count = self.rng.pick(&[1, 2, usize::MAX]);
        let members = self.rng.some(&self.problem.members, count);
        let mut cases: String =
            members.iter().map(|member| format!("({member} {})", self.term(sort))).collect();
        if members.len() < self.problem.members.len() {
            cases +=
                &format!("(other {})", if sort == ENUMERATION { "other".into() } else { self.term(sort) });
        }
        format!("(match {} ({cases}))", self.term(ENUMERATION))
    }

    pub fn ite(&mut self, sort: &str) -> String {
        if self.sorts.contains(&ENUMERATION) && self.rng.bool() {
            return self.cases(sort);
        }
        let condition = if self.rng.bool() { self.term("Bool") } else { self.atom() };
        format!("(ite {condition} {} {})", self.operand(sort), self.operand(sort))
    }

    pub fn term(&mut self, sort: &str) -> String {
        let pool: Vec<_> = self.problem.terms.iter().filter(|term| term.0 == sort).collect();
        self.rng.pick(&pool).1.clone()
    }

    /// A term of the pool, at times shifted, or else a numeral or a formula.
    pub fn operand(&mut self, sort: &str) -> String {
        let term = self.term(sort);
        match (sort, self.rng.u8(..10)) {
            ("Int" | "Real", 0) => self.numbers(sort).constant(self.rng),
            ("Int" | "Real", 1..=3) => self.numbers(sort).shift(self.rng, &term),
            ("Bool", 0..=3) => self.formula(1),
            _ => term,
        }
    }

    pub fn atom(&mut self) -> String {
        let sort = self.sort_or_bool();
        if sort == "Bool" {
            let term = self.term("Bool");
            return if self.rng.percent(5) { self.rng.bool().to_string() } else { term };
        }
        let is_numeric = matches!(sort, "Int" | "Real");
        if is_numeric && self.rng.percent(self.orderings) {
            return self.comparison(sort);
        }
        if sort == ENUMERATION && self.rng.percent(20) {
            return format!("((_ is {}) {})", self.rng.pick(&self.problem.members), self.term(sort));
        }
        let pool = self.problem.terms_of(sort);
        let (relation, count) = match self.rng.u8(..20) {
            0 => ("=", 3),
            1 | 2 => ("distinct", self.rng.usize(2..=4)),
            3 => ("distinct", self.rng.usize(2..=12)),
            _ => ("=", 2),
        };
        let mut operands = self.rng.some(&pool, count);
        if operands.len() < 2 || self.rng.percent(if is_numeric { 50 } else { 5 }) {
            operands.truncate(operands.len().max(2) - 1);
            operands.push(self.operand(sort));
        }
        apply(relation, operands)
    }

    fn comparison(&mut self, sort: &str) -> String {
        let numbers = self.numbers(sort);
        let relation = self.rng.pick(&RELATIONS);
        let [x, mut y, z] = [(); 3].map(|()| self.term(sort));
        // An atom over one term is a constant, and too many of those leave nothing to search.
        if x == y {
            y = self.term(sort);
        }
        if numbers.exotic && self.rng.percent(10) {
            let [k, l] = [(); 2].map(|()| numbers.constant(self.rng));
            let other = self.rng.pick(&[format!("(- {z} {x})"), format!("(- {y} {x})"), z, l]);
            return format!("({relation} (ite {} (- {x} {y}) {other}) {k})", self.term("Bool"));
        }
        numbers.comparison(self.rng, relation, [&x, &y, &z])
    }

    pub fn formula(&mut self, depth: usize) -> String {
        if depth == 0 || self.rng.percent(25) {
            let atom = self.atom();
            return self.rng.literal(atom);
        }
        let (connective, count) = match self.rng.u8(..16) {
            0..=3 => ("and", self.rng.usize(2..=3)),
            4..=7 => ("or", self.rng.usize(2..=3)),
            8 => ("=>", self.rng.usize(2..=3)),
            9 => ("xor", self.rng.usize(2..=3)),
            10 => ("=", self.rng.usize(2..=3)),
            11 => ("distinct", self.rng.pick(&[2, 2, 2, 2, 3])),
            12 | 13 => ("ite", 3),
            14 if self.binders => return self.binder(depth),
            _ => ("not", 1),
        };
        apply(connective, (0..count).map(|_| self.formula(depth - 1)))
    }

    /// A `let` that shadows two constants at once, each by a term that may mention the other.
    fn binder(&mut self, depth: usize) -> String {
        let sort = self.sort();
        let pool = self.problem.terms_of(sort);
        let bindings: String =
            pool[..2].iter().map(|name| format!("({name} {})", self.operand(sort))).collect();
        format!("(let ({bindings}) {})", self.formula(depth - 1))
    }

    /// Asserts `count` disjunctions of formulas, each as wide as one of `widths`.
    pub fn constrain(&mut self, count: usize, widths: &[usize], depth: usize) {
        for _ in 0..count {
            let width = self.rng.pick(widths);
            let clause = or((0..width).map(|_| self.formula(depth)));
            self.problem.assert(clause);
        }
    }
}
