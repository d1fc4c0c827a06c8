//! Flat clause sets near their satisfiability thresholds, which make the search itself work.

use fastrand::Rng;

use super::Size;
use super::arithmetic::{DENOMINATORS, Numbers, ORDERINGS};
use crate::Problem;
use crate::families::{self, follows};
use crate::text::{Draw, apply, numeral, or};

/// Asserts clauses of three literals over `atoms`, `percent` of them for every hundred atoms.
fn three_sat(problem: &mut Problem, rng: &mut Rng, atoms: &[String], percent: usize) {
    for _ in 0..atoms.len() * percent / 100 {
        let literals = [(); 3].map(|()| rng.pick(atoms));
        problem.assert(or(literals.map(|atom| rng.literal(atom))));
    }
}

pub fn boolean(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = Problem::new("QF_UF");
    let mut atoms = problem.constants("p", rng.usize(size.select(5..=40, 110..=160)), "Bool");
    let inputs = atoms.len();
    let gates = if rng.bool() { 0 } else { inputs / 3 };
    for index in 0..gates {
        let gate = rng.pick(&["and", "or", "xor", "=", "ite", "=>"]);
        let count = if gate == "ite" { 3 } else { rng.usize(2..=3) };
        let body = apply(gate, rng.some(&atoms, count).into_iter().map(|atom| rng.literal(atom)));
        problem.declarations.push(format!("(define-fun g{index} () Bool {body})"));
        atoms.push(format!("g{index}"));
    }
    three_sat(&mut problem, rng, &atoms, 420 * inputs / atoms.len());
    problem
}

pub fn equalities(rng: &mut Rng, size: Size) -> Problem {
    let sort = rng.pick(&["U", "U", "Int"]);
    let mut problem = Problem::new(if sort == "U" { "QF_UF" } else { "QF_UFIDL" });
    if sort == "U" {
        problem.sort(sort);
    }
    problem.function("f", &[sort], sort);
    problem.function("g", &[sort, sort], sort);
    let count = rng.usize(size.select(3..=6, 12..=18));
    let mut terms = problem.constants("a", count, sort);
    let operand = |rng: &mut Rng, terms: &[String]| match rng.pick(terms) {
        term if sort == "Int" && rng.percent(15) => format!("(+ {term} 1)"),
        term => term,
    };
    for _ in 0..2 * count {
        let [x, y] = [(); 2].map(|()| operand(rng, &terms[..terms.len().min(count + 3)]));
        terms.push(if rng.bool() { format!("(f {x})") } else { format!("(g {x} {y})") });
    }
    let atoms: Vec<_> = (0..count * size.select(6, 16))
        .map(|_| format!("(= {} {})", rng.pick(&terms), operand(rng, &terms)))
        .collect();
    problem.terms.extend(terms.drain(count..).map(|term| (sort, term)));
    let percent = rng.usize(size.select(150..=290, 95..=145));
    three_sat(&mut problem, rng, &atoms, percent);
    problem
}

pub fn differences(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = Problem::new("QF_IDL");
    let sparse = rng.percent(30);
    let count = rng.usize(if sparse { size.select(10..=30, 100..=300) } else { size.select(3..=8, 22..=32) });
    let variables = problem.constants("x", count, "Int");
    let (spread, with_equalities) = (rng.pick(&[1, 3, 10, 100]), rng.percent(30));
    // A sparse graph joins only near neighbours, so it has long paths and short cycles.
    let reach = if sparse { 4 } else { count };
    let ratio = rng.usize(if sparse { size.select(25..=45, 18..=28) } else { size.select(40..=70, 50..=65) });
    for _ in 0..count * ratio / 10 {
        let atoms = (0..2).map(|_| {
            let first = rng.usize(..count);
            let (x, y) = (&variables[first], &variables[(first + rng.usize(1..reach)) % count]);
            let relation = if with_equalities && rng.percent(25) { "=" } else { rng.pick(&ORDERINGS) };
            let bound = numeral(rng.i32(-spread..=spread));
            let difference = if rng.percent(4) { x.clone() } else { format!("(- {x} {y})") };
            rng.literal(format!("({relation} {difference} {bound})"))
        });
        problem.assert(or(atoms));
    }
    problem
}

/// Clauses over reals. Half of the problems have no strict bound, or just one.
pub fn real_differences(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = Problem::new("QF_LRA");
    let variables = problem.constants("x", rng.usize(size.select(3..=7, 16..=24)), "Real");
    let numbers = Numbers::small(rng.i32(1..=4)).over(rng.pick(&DENOMINATORS));
    let mut strict = rng.pick(&[0, 1, usize::MAX, usize::MAX]);
    for _ in 0..variables.len() * rng.usize(size.select(20..=50, 45..=65)) / 10 {
        let atoms = (0..rng.pick(size.select(&[1, 2, 2, 2], &[2]))).map(|_| {
            let is_strict = strict > 0 && rng.percent(40);
            strict -= usize::from(is_strict);
            let is_negated = rng.bool();
            let relation = rng.pick(if is_strict == is_negated {
                &["<=", ">=", "<=", ">=", "="]
            } else {
                &["<", ">", "<", ">", "distinct"]
            });
            let [x, y, z] = &rng.some(&variables, 3)[..] else { unreachable!("there are at least three") };
            let atom = numbers.comparison(rng, relation, [x, y, z]);
            if is_negated { format!("(not {atom})") } else { atom }
        });
        problem.assert(or(atoms));
    }
    problem
}

pub fn schedules(rng: &mut Rng, size: Size) -> Problem {
    if rng.percent(40) {
        let [jobs, machines] = [(); 2].map(|()| rng.usize(size.select(2..=4, 6..=8)));
        return families::job_shop(jobs, machines, rng.usize(size.select(0..=25, 5..=35)), rng.u64(..));
    }
    let mut problem = Problem::new("QF_IDL");
    problem.constant("zero", "Int");
    let (jobs, steps) = rng.pick(size.select(&[(2_usize, 2), (2, 3), (3, 2)], &[(3, 3), (4, 2), (5, 2)]));
    let machines = rng.usize(1 + jobs / 5..=jobs.div_ceil(2).max(2));
    let durations = rng.pick(&[4..=4, 1..=6]);
    // Each flaw leaves a little more room than a count of the total work suggests.
    let flaw_percent = rng.pick(&[0, 3, 8]);
    let mut tasks: Vec<((String, usize), String)> = Vec::new();
    for job in 0..jobs {
        let mut previous = ("zero".to_owned(), 0);
        for step in 0..steps {
            let task = (problem.constant(format!("s{job}_{step}"), "Int"), rng.usize(durations.clone()));
            let machine = problem.constant(format!("m{job}_{step}"), "Int");
            let last_machine = machines - 1 + usize::from(rng.percent(flaw_percent));
            problem.assert(format!("(>= (- {machine} zero) 0)"));
            problem.assert(format!("(<= (- {machine} zero) {last_machine})"));
            previous.1 /= 1 + usize::from(rng.percent(flaw_percent));
            problem.assert(follows(&task, &previous));
            for (other, other_machine) in &tasks[..job * steps] {
                let apart = format!("(not (= (- {machine} {other_machine}) 0))");
                let mut ways = vec![apart, follows(&task, other), follows(other, &task)];
                match rng.percent(flaw_percent).then(|| rng.u8(..5)) {
                    Some(0) => continue,
                    Some(1) => ways[0] = format!("(distinct {machine} {})", rng.pick(&tasks).1),
                    Some(2) => ways[0] = format!("(distinct (- {machine} {other_machine}) 1)"),
                    Some(3) => ways[1] = follows(&task, &(other.0.clone(), other.1 / 2)),
                    Some(_) => ways.push(format!("(= {} {})", task.0, other.0)),
                    None => {}
                }
                problem.assert(or(ways));
            }
            tasks.push((task.clone(), machine));
            previous = task;
        }
    }
    let work: usize = tasks.iter().map(|(task, _)| task.1).sum();
    let deadline = (work / machines) as i64 + rng.i64(-3..=2);
    for ((last, duration), _) in tasks.iter().skip(steps - 1).step_by(steps) {
        let latest = deadline - *duration as i64 + 2 * i64::from(rng.percent(flaw_percent));
        problem.assert(format!("(<= (- {last} zero) {})", numeral(latest)));
    }
    problem
}
