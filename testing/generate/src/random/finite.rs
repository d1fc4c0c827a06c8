//! Finite-model problems: first-order axioms, ground over a few distinct values.
//!
//! Axioms are templates in which `$x`, `$y` and `$z` stand for values, so a problem is symmetric in its
//! values until [`Builder::spoil`] changes something. Wrong symmetry breaking shows only where there are
//! few models, hence the tight algebraic axioms beside the random ones.

use clap::ValueEnum;
use fastrand::Rng;

use super::Size;
use super::grammar::ENUMERATION;
use crate::Problem;
use crate::families::Law;
use crate::text::{Draw, among, and, apply, or, tuples};

const VARIABLES: [&str; 3] = ["$x", "$y", "$z"];

const AXIOMS: [&str; 16] = [
    "(= (op (op $x $y) $z) (op $x (op $y $z)))",
    "(= (op $x $y) (op $y $x))",
    "(= (op $x $x) $x)",
    "(not (= (op $x $x) $x))",
    "(= (op k0 $x) $x)",
    "(= (op $x (f $x)) k0)",
    "(= (op $x (op $x $y)) $y)",
    "(= (f (op $x $y)) (op (f $x) (f $y)))",
    "(or (not (= (f $x) (f $y))) (= $x $y))",
    "(or (not (= (op $x $y) (op $x $z))) (= $y $z))",
    "(= (f (f $x)) $x)",
    "(not (= (f $x) $x))",
    "(or (not (r $x $y)) (not (r $y $z)) (r $x $z))",
    "(or (= $x $y) (xor (r $x $y) (r $y $x)))",
    "(r $x (f $x))",
    "(xor (p $x) (p (f $x)))",
];

/// Here `$k` and `$c` stand for a Skolem constant and any cell. Some hold for all values and keep the symmetry.
const SIDE_CONSTRAINTS: [&str; 16] = [
    "(= $c $x)",
    "(distinct $c $x)",
    "(or (= $k $x) (= $c $y))",
    "(< (rank $x) (rank $y))",
    "(< (rank $k) (rank $c))",
    "(<= (rank $x) (rank (f $x)))",
    "(or (= $x $k) (< (rank $k) (rank $x)))",
    "(or (= $x $y) (distinct (rank $x) (rank $y)))",
    "(< limit (rank $x) (+ limit 3))",
    "(= (p $x) (< (rank $x) limit))",
    "(distinct (tag $c) (tag $x))",
    "(or (= (tag $x) t0) (= (tag (f $x)) t1))",
    "(= (owner (tag $x)) (f $x))",
    "(distinct (owner t0) $x)",
    "(distinct (f stray) $c $x)",
    "(or (= stray $x) (= (op stray $k) $y))",
];

struct Builder<'a> {
    rng: &'a mut Rng,
    problem: Problem,
    sort: &'static str,
    values: Vec<String>,
    skolems: Vec<String>,
    /// The terms that range over the values.
    cells: Vec<String>,
}

pub fn problem(rng: &mut Rng, size: Size, spoiled: bool) -> Problem {
    let sort = if rng.percent(12) { "Int" } else { "U" };
    build(rng, size, sort, spoiled).problem
}

/// The values are the members of an enumeration.
pub fn enumerated(rng: &mut Rng, size: Size) -> Problem {
    let spoiled = rng.bool();
    build(rng, size, ENUMERATION, spoiled).problem
}

/// With side constraints that tell some of the values apart, often by terms of other sorts.
pub fn side_constrained(rng: &mut Rng, size: Size) -> Problem {
    let (sort, spoiled) = (rng.pick(&["U", "U", "U", "U", "Int", ENUMERATION]), rng.percent(15));
    let mut builder = build(rng, size, sort, spoiled);
    builder.problem.logic = "ALL";
    builder.problem.sort("W");
    builder.problem.function("rank", &[sort], "Int");
    builder.problem.function("tag", &[sort], "W");
    builder.problem.function("owner", &["W"], sort);
    builder.problem.constants("t", 2, "W");
    builder.problem.constant("limit", "Int");
    builder.problem.constant("stray", sort);
    for _ in 0..builder.rng.usize(1..=4) {
        builder.side_constraint();
    }
    builder.problem
}

fn build<'a>(rng: &'a mut Rng, size: Size, sort: &'static str, spoiled: bool) -> Builder<'a> {
    let mut problem = Problem::new(if sort == "U" { "QF_UF" } else { "QF_UFIDL" });
    let count = rng.pick(size.select(&[2, 3, 3, 3, 4], &[4, 5, 5]));
    let values = if sort == "U" {
        problem.sort(sort);
        problem.constants("e", count, sort)
    } else if sort == ENUMERATION {
        problem.enumeration(sort, "e", count, rng.u8(..3));
        problem.terms.extend(problem.members.iter().map(|member| (sort, member.clone())));
        problem.members.clone()
    } else {
        (0..count).map(|value| value.to_string()).collect()
    };
    problem.function("op", &[sort, sort], sort);
    problem.function("f", &[sort], sort);
    problem.function("p", &[sort], "Bool");
    problem.function("r", &[sort, sort], "Bool");
    let skolems = problem.constants("k", rng.usize(1..=count + 1), sort);
    let mut builder = Builder { rng, problem, sort, values, cells: skolems.clone(), skolems };
    if builder.rng.percent(size.select(15, 50)) {
        builder.wide_clauses();
    } else {
        builder.axioms(size);
    }
    for cell in ["(f $x)", "(op $x $y)"] {
        builder.cells.extend(builder.instances(cell, &VARIABLES));
    }
    if builder.rng.percent(20) {
        builder.second_sort();
    }
    let flaw = spoiled.then(|| builder.rng.pick(&Flaw::ALL));
    flaw.into_iter().for_each(|flaw| builder.spoil(flaw));
    builder.domain(flaw);
    // Without Skolem constants, symmetry breaking has to start at the table cells.
    if builder.rng.percent(30) {
        builder.problem.assertions.retain(|assertion| !assertion.contains(" k"));
    }
    builder
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flaw {
    DroppedInstance,
    ChangedInstance,
    PinnedCell,
    ExcludedValue,
    MissingRange,
    NarrowedRange,
    MissingDisequality,
    /// Leaves two sets of interchangeable values.
    Partition,
    /// Leaves every value looking alike, though only some permutations are symmetries.
    Permutation,
}

impl Flaw {
    const ALL: [Flaw; 9] = [
        Flaw::DroppedInstance,
        Flaw::ChangedInstance,
        Flaw::PinnedCell,
        Flaw::ExcludedValue,
        Flaw::MissingRange,
        Flaw::NarrowedRange,
        Flaw::MissingDisequality,
        Flaw::Partition,
        Flaw::Permutation,
    ];
}

impl Builder<'_> {
    fn axioms(&mut self, size: Size) {
        let latin = self.rng.percent(size.select(35, 60));
        if latin {
            self.latin_square();
            if self.rng.percent(60) {
                let law = self.rng.pick(Law::value_variants()).instance("$x", "$y");
                self.for_all(&law);
            }
        }
        for _ in 0..self.rng.usize(if latin { 0..=2 } else { 2..=5 }) {
            let axiom = self.axiom();
            self.for_all(&axiom);
        }
        // A conjecture is denied by Skolem constants, or by listing every way for it to fail.
        for _ in 0..self.rng.usize(..=2) {
            let denial = format!("(not {})", self.axiom());
            let denial = match self.rng.u8(..4) {
                0 => or(self.instances(&denial, &VARIABLES)),
                1 => {
                    let rows = self.instances(&denial, &VARIABLES[..1]);
                    or(rows.iter().map(|row| and(self.instances(row, &VARIABLES))))
                }
                _ => VARIABLES.iter().zip(self.skolems.iter().rev().cycle()).fold(denial, substitute),
            };
            self.problem.assert(denial);
        }
        if self.rng.percent(30) {
            let count = self.rng.usize(2..=self.values.len() + 1);
            self.problem.assert_distinct(&self.rng.some(&self.skolems, count));
        }
    }

    /// Many weak axioms, which leave a real search where a few strong ones are refuted at once.
    fn wide_clauses(&mut self) {
        for _ in 0..self.rng.usize(20..=44) {
            let clause = self.clause(&[4, 4, 5]).replace("$z", self.rng.pick(&["$x", "$y"]));
            self.for_all(&clause);
        }
    }

    fn latin_square(&mut self) {
        let style = self.rng.u8(..3);
        for line in ["(op $x $z)", "(op $z $x)"] {
            let cells = self.instances(line, &["$z"]);
            if style != 0 {
                self.for_all(&apply("distinct", &cells));
            }
            if style != 1 {
                self.for_all(&among("$y", &cells));
            }
        }
    }

    /// A map into a second finite sort, with a symmetry of its own or in step with the first.
    fn second_sort(&mut self) {
        self.problem.sort("V");
        self.problem.function("h", &[self.sort], "V");
        let count = self.rng.usize(2..=self.values.len());
        let images = self.problem.constants("w", count, "V");
        self.problem.assert_distinct(&images);
        self.for_all(&among("(h $x)", &images));
        let axiom = self.rng.pick(&[
            "(or (= $x $y) (distinct (h $x) (h $y)))",
            "(distinct (h $x) (h (f $x)))",
            "(or (not (r $x $y)) (distinct (h $x) (h $y)))",
            "(= (h (op $x $y)) (h (op $y $x)))",
            "(= (p $x) (= (h $x) w1))",
        ]);
        self.for_all(axiom);
        if self.rng.percent(25) {
            for (value, image) in self.values.iter().zip(images.iter().rev()) {
                self.problem.assert(format!("(= (h {value}) {image})"));
            }
        }
    }

    fn axiom(&mut self) -> String {
        if self.rng.percent(55) { self.rng.pick(&AXIOMS).to_owned() } else { self.clause(&[1, 2, 2, 3]) }
    }

    fn term(&mut self, depth: usize) -> String {
        match self.rng.u8(if depth == 0 { 0..5 } else { 0..12 }) {
            0 => self.rng.pick(&self.skolems),
            1..=4 => self.rng.pick(&["$x", "$x", "$y", "$y", "$z"]).to_owned(),
            5..=7 => format!("(f {})", self.term(depth - 1)),
            _ => format!("(op {} {})", self.term(depth - 1), self.term(depth - 1)),
        }
    }

    fn clause(&mut self, widths: &[usize]) -> String {
        let width = self.rng.pick(widths);
        or((0..width).map(|_| {
            let atom = match self.rng.u8(..6) {
                0 => format!("(p {})", self.term(2)),
                1 => format!("(r {} {})", self.term(1), self.term(1)),
                _ => format!("(= {} {})", self.term(2), self.term(1)),
            };
            self.rng.literal(atom)
        }))
    }

    /// The template under every assignment of values to those of `variables` that occur in it.
    fn instances(&self, template: &str, variables: &[&'static str]) -> Vec<String> {
        let used: Vec<_> = variables.iter().filter(|variable| template.contains(*variable)).collect();
        let instance = |tuple: &Vec<_>| used.iter().copied().zip(tuple).fold(template.to_owned(), substitute);
        tuples(&vec![&self.values[..]; used.len()]).iter().map(instance).collect()
    }

    fn for_all(&mut self, template: &str) {
        self.problem.assertions.extend(self.instances(template, &VARIABLES));
    }

    /// Applies the flaws that concern the axioms; [`Self::domain`] applies the others.
    fn spoil(&mut self, flaw: Flaw) {
        let victim = self.rng.usize(..self.problem.assertions.len());
        let (cell, value) = (self.notable_cell(), self.rng.pick(&self.values));
        match flaw {
            Flaw::DroppedInstance => drop(self.problem.assertions.remove(victim)),
            Flaw::ChangedInstance => {
                let instance = &mut self.problem.assertions[victim];
                let other = self.rng.pick(&self.values);
                let changed = instance.replacen(&format!(" {value}"), &format!(" {other}"), 1);
                *instance = if changed == *instance { format!("(not {instance})") } else { changed };
            }
            Flaw::PinnedCell => {
                let condition =
                    self.rng.percent(40).then(|| self.rng.differ(&self.skolems[0], &self.values[0]));
                self.problem
                    .assert(or(condition.into_iter().chain([format!("(= {} {value})", self.cells[cell])])));
            }
            Flaw::ExcludedValue => self.problem.assert(self.rng.differ(&self.cells[cell], &value)),
            Flaw::Partition => {
                let part = self.rng.some(&self.values, self.values.len() / 2);
                let property = self.rng.pick(&["(p $x)", "(= (f $x) $x)", "(distinct k0 $x)", "(r $x k0)"]);
                self.problem.assertions.extend(part.iter().map(|value| property.replace("$x", value)));
            }
            Flaw::Permutation => {
                let step = self.rng.usize(1..self.values.len());
                let link =
                    self.rng.pick(&["(= (f $x) $y)", "(r $x $y)", "(or (distinct k0 $x) (= (f k0) $y))"]);
                for (from, to) in self.values.iter().zip(self.values.iter().cycle().skip(step)) {
                    self.problem.assert(link.replace("$x", from).replace("$y", to));
                }
            }
            Flaw::MissingRange | Flaw::NarrowedRange | Flaw::MissingDisequality => {}
        }
    }

    fn side_constraint(&mut self) {
        let order = self.rng.some(&self.values, usize::MAX);
        match self.rng.u8(..8) {
            // What encoders add to break symmetry, in an order that is not the solver's.
            0 => {
                let cells = if self.rng.bool() {
                    self.skolems.clone()
                } else {
                    self.instances("(op $x $x)", &VARIABLES)
                };
                let steps =
                    cells.iter().zip(1..order.len()).map(|(cell, count)| among(cell, &order[..count]));
                self.problem.assertions.extend(steps);
            }
            1 => self.problem.assert(apply("<", order.iter().map(|value| format!("(rank {value})")))),
            choice => {
                let cell = self.notable_cell();
                let template = self.rng.pick(&SIDE_CONSTRAINTS).replace("$k", &self.rng.pick(&self.skolems));
                match template.replace("$c", &self.cells[cell]) {
                    template if choice < 5 => self.for_all(&template),
                    template => self.problem.assert(VARIABLES.iter().zip(&order).fold(template, substitute)),
                }
            }
        }
    }

    /// Favours the Skolem constants, which symmetry breaking is likely to fix first.
    fn notable_cell(&mut self) -> usize {
        let count = if self.rng.bool() { self.skolems.len() } else { self.cells.len() };
        self.rng.usize(..count)
    }

    /// Makes the values distinct and the cells range over them.
    fn domain(&mut self, flaw: Option<Flaw>) {
        if self.sort == ENUMERATION {
            // The datatype says all that.
        } else if flaw == Some(Flaw::MissingDisequality) || self.rng.bool() {
            let order = self.rng.some(&self.values, usize::MAX);
            let pairs = order.iter().enumerate().flat_map(|(i, x)| order[..i].iter().map(move |y| (x, y)));
            for (x, y) in pairs.skip((flaw == Some(Flaw::MissingDisequality)).into()) {
                self.problem.assert(self.rng.differ(x, y));
            }
        } else {
            self.problem.assert_distinct(&self.values);
        }
        let (victim, nested) = (self.notable_cell(), self.rng.percent(25));
        for (index, cell) in self.cells.iter().enumerate() {
            let range = match flaw.filter(|_| index == victim) {
                Some(Flaw::MissingRange) => continue,
                Some(Flaw::NarrowedRange) => self.rng.some(&self.values, self.values.len() - 1),
                _ if self.sort == ENUMERATION => continue,
                _ => self.values.clone(),
            };
            let choices = range.iter().map(|value| format!("(= {value} {cell})"));
            let chained = choices.reduce(|rest, choice| or([rest, choice])).filter(|_| nested);
            self.problem.assert(chained.unwrap_or_else(|| among(cell, &range)));
        }
        let cells = self.rng.some(&self.cells, 6);
        self.problem.terms.extend(cells.into_iter().map(|cell| (self.sort, cell)));
    }
}

fn substitute(template: String, (variable, value): (&&str, &String)) -> String {
    template.replace(variable, value)
}
