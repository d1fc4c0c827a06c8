//! Families of problems that scale, for benchmarks.

use fastrand::Rng;

use crate::Problem;
use crate::text::{Draw, among, or, tuples};

/// A chain of `n` two-way choices, both of which make neighbours equal, between ends that differ.
/// Unsatisfiable, and exponential for a search that learns only over the given atoms.
pub fn diamonds(n: usize) -> Problem {
    let mut problem = Problem::new("QF_UF");
    problem.sort("U");
    let joints = problem.constants("x", n + 1, "U");
    for (i, pair) in joints.windows(2).enumerate() {
        let routes = ["y", "z"].map(|side| problem.constant(format!("{side}{i}"), "U"));
        problem.assert(or(routes.map(|via| format!("(and (= {} {via}) (= {via} {}))", pair[0], pair[1]))));
    }
    problem.assert(format!("(not (= x0 x{n}))"));
    problem
}

/// Two chains of `n` applications from equal starts, with ends that differ, in random order.
/// Unsatisfiable by `n` congruences in a row.
pub fn chain(n: usize, seed: u64) -> Problem {
    let mut problem = Problem::new("QF_UF");
    problem.sort("U");
    problem.function("f", &["U", "U"], "U");
    for side in ["a", "b"] {
        for pair in problem.constants(side, n + 1, "U").windows(2) {
            problem.assert(format!("(= (f {0} {0}) {1})", pair[0], pair[1]));
        }
    }
    problem.assert("(= a0 b0)");
    problem.assert(format!("(not (= a{n} b{n}))"));
    Rng::with_seed(seed).shuffle(&mut problem.assertions);
    problem
}

/// `n` distinct elements and an operation `op` that is closed over them.
fn magma(n: usize) -> (Problem, Vec<String>) {
    let mut problem = Problem::new("QF_UF");
    problem.sort("U");
    problem.function("op", &["U", "U"], "U");
    let elements = problem.constants("e", n, "U");
    problem.assert_distinct(&elements);
    for pair in tuples(&[&elements, &elements]) {
        problem.assert(among(&format!("(op {} {})", pair[0], pair[1]), &elements));
    }
    (problem, elements)
}

/// The group axioms, ground over `n` elements. Satisfiable; with `non_abelian`, first at n = 6.
pub fn group(n: usize, non_abelian: bool) -> Problem {
    let (mut problem, elements) = magma(n);
    problem.function("inverse", &["U"], "U");
    let unit = problem.constant("unit", "U");
    problem.assert(among(&unit, &elements));
    for x in &elements {
        problem.assert(among(&format!("(inverse {x})"), &elements));
        problem.assert(format!("(= (op unit {x}) {x} (op {x} unit))"));
        problem.assert(format!("(= (op (inverse {x}) {x}) unit (op {x} (inverse {x})))"));
        for pair in tuples(&[&elements, &elements]) {
            problem.assert(format!("(= (op (op {x} {0}) {1}) (op {x} (op {0} {1})))", pair[0], pair[1]));
        }
    }
    if non_abelian {
        for witness in problem.constants("w", 2, "U") {
            problem.assert(among(&witness, &elements));
        }
        problem.assert("(not (= (op w0 w1) (op w1 w0)))");
    }
    problem
}

/// An identity that a quasigroup may obey, under its name in the literature on finite models.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Law {
    /// (xy)(yx) = x
    Qg3,
    /// (yx)(xy) = x
    Qg4,
    /// ((yx)y)y = x
    Qg5,
    /// (xy)y = x(xy)
    Qg6,
    /// (yx)y = x(yx)
    Qg7,
}

impl Law {
    pub(crate) fn instance(self, x: &str, y: &str) -> String {
        match self {
            Law::Qg3 => format!("(= (op (op {x} {y}) (op {y} {x})) {x})"),
            Law::Qg4 => format!("(= (op (op {y} {x}) (op {x} {y})) {x})"),
            Law::Qg5 => format!("(= (op (op (op {y} {x}) {y}) {y}) {x})"),
            Law::Qg6 => format!("(= (op (op {x} {y}) {y}) (op {x} (op {x} {y})))"),
            Law::Qg7 => format!("(= (op (op {y} {x}) {y}) (op {x} (op {y} {x})))"),
        }
    }
}

/// Asks for an idempotent quasigroup of order `n` that obeys `law`.
pub fn quasigroup(n: usize, law: Law) -> Problem {
    let (mut problem, elements) = magma(n);
    for x in &elements {
        problem.assert_distinct(&elements.iter().map(|y| format!("(op {x} {y})")).collect::<Vec<_>>());
        problem.assert_distinct(&elements.iter().map(|y| format!("(op {y} {x})")).collect::<Vec<_>>());
        problem.assert(format!("(= (op {x} {x}) {x})"));
        problem.assertions.extend(elements.iter().map(|y| law.instance(x, y)));
    }
    problem
}

/// `edges` different edges between `vertices` vertices, or all if there are fewer.
pub fn graph(vertices: usize, edges: usize, seed: u64) -> Vec<(usize, usize)> {
    let mut rng = Rng::with_seed(seed);
    let mut chosen = std::collections::BTreeSet::new();
    while chosen.len() < edges.min(vertices * vertices.saturating_sub(1) / 2) {
        let (u, v) = (rng.usize(..vertices), rng.usize(..vertices));
        if u < v {
            chosen.insert((u, v));
        }
    }
    chosen.into_iter().collect()
}

/// Graph colouring as congruence closure with inequalities, without a single disjunction.
/// Satisfiable exactly when the graph can be coloured.
pub fn colouring(vertices: usize, edges: &[(usize, usize)], colours: usize) -> Problem {
    let mut problem = Problem::new("QF_UFIDL");
    problem.sort("Vertex");
    problem.function("f", &["Vertex"], "Int");
    problem.function("G", &["Int", "Int"], "Int");
    problem.constant("c", "Int");
    problem.constant("t", "Int");
    for i in 1..=colours {
        problem.assert(format!("(= (G (+ c {i}) (+ c {i})) t)"));
    }
    for vertex in problem.constants("v", vertices, "Vertex") {
        problem.assert(format!("(< c (f {vertex}) (+ c {}))", colours + 1));
        problem.terms.push(("Int", format!("(f {vertex})")));
    }
    for (u, v) in edges {
        problem.assert(format!("(> t (G (f v{u}) (f v{v})))"));
    }
    problem
}

/// Jobs that each visit every machine once, in a random order and for random times. The deadline is
/// `slack` per cent past the longest job or the busiest machine, whichever takes longer.
pub fn job_shop(jobs: usize, machines: usize, slack: usize, seed: u64) -> Problem {
    let mut rng = Rng::with_seed(seed);
    let mut problem = Problem::new("QF_IDL");
    problem.constant("start", "Int");
    let mut queues = vec![Vec::new(); machines];
    let mut ends = Vec::new();
    let mut lower_bound = 0;
    for job in 0..jobs {
        let mut previous = ("start".to_owned(), 0);
        let mut length = 0;
        for machine in rng.some(&Vec::from_iter(0..machines), machines) {
            let task = (problem.constant(format!("j{job}m{machine}"), "Int"), rng.usize(1..100));
            problem.assert(follows(&task, &previous));
            length += task.1;
            queues[machine].push(task.clone());
            previous = task;
        }
        lower_bound = lower_bound.max(length);
        ends.push(previous);
    }
    for queue in &queues {
        lower_bound = lower_bound.max(queue.iter().map(|task| task.1).sum());
        for (i, task) in queue.iter().enumerate() {
            let exclusions = queue[..i].iter().map(|other| or([follows(task, other), follows(other, task)]));
            problem.assertions.extend(exclusions);
        }
    }
    let deadline = lower_bound + lower_bound * slack / 100;
    for (last, duration) in ends {
        problem.assert(format!("(<= (- {last} start) {})", deadline - duration));
    }
    problem
}

/// Says that a task, given as its start and duration, begins once another has ended.
pub(crate) fn follows(task: &(String, usize), other: &(String, usize)) -> String {
    format!("(>= (- {} {}) {})", task.0, other.0, other.1)
}
