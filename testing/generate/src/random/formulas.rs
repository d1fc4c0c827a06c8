//! The kinds of problem that are built on the random grammar.

use fastrand::Rng;

use super::arithmetic::{DENOMINATORS, Numbers};
use super::grammar::{ENUMERATION, Grammar};
use super::{Size, clauses, finite};
use crate::Problem;
use crate::text::{Draw, and, apply, numeral, or};

/// A tiny problem that has a model has one where no integer constant or table entry passes this magnitude.
pub const TINY_BOUND: i32 = 2;

const ANY_SORTS: [&[&str]; 4] = [&["U"], &["U", "V"], &["Int"], &["Int", "U"]];

pub fn tiny(rng: &mut Rng) -> Problem {
    let sorts = rng.pick(&[&["U"][..], &["U"], &["Int"], &["Int"], &["Int", "U"]]);
    let mut grammar = Grammar::new(rng, sorts, 4 - sorts.len());
    // A `let` would put other arguments into the applications, which the bounds below do not cover.
    grammar.binders = false;
    grammar.numbers.exotic = grammar.rng.bool();
    grammar.declare_functions(2);
    grammar.grow(if sorts == ["Int"] { 3 } else { 4 }, 25);
    for term in grammar.problem.terms_of("Int") {
        if !term.starts_with("(ite") {
            grammar.problem.assert(format!("(<= {} {term} {TINY_BOUND})", numeral(-TINY_BOUND)));
        }
    }
    let count = grammar.rng.usize(3..=10);
    grammar.constrain(count, &[1, 1, 2], 2);
    grammar.problem
}

/// A signature and a pool of terms, in the proportions that most kinds share.
fn vocabulary<'a>(rng: &'a mut Rng, size: Size, sorts: &[&'static str], numbers: Numbers) -> Grammar<'a> {
    let constants = rng.usize(size.select(3..=6, 8..=12)) + 1 - sorts.len() / 2;
    let (functions, terms) = (rng.usize(1..=3), rng.usize(size.select(2..=10, 10..=16)));
    let mut grammar = Grammar::new(rng, sorts, constants);
    grammar.numbers = numbers;
    if sorts.contains(&"Real") {
        (grammar.problem.logic, grammar.denominator) = ("ALL", grammar.rng.pick(&DENOMINATORS));
    }
    grammar.declare_functions(functions);
    if grammar.rng.percent(20) {
        grammar.define_macro();
    }
    grammar.grow(terms, 20);
    grammar
}

/// Adds enough constraints to make about `percent` per cent of a problem at the threshold.
fn fill(mut grammar: Grammar, size: Size, percent: usize) -> Problem {
    let terms = grammar.problem.terms.len();
    let count = terms * grammar.rng.usize(size.select(100..=300, 550..=800)) * percent / 10_000;
    let depth = grammar.rng.usize(size.select(0..=3, 0..=1));
    grammar.constrain(count, size.select(&[1, 2, 2, 2, 2, 2, 3, 3, 3, 3], &[3]), depth);
    grammar.problem
}

fn offsets(rng: &mut Rng) -> Numbers {
    let mut numbers = Numbers::small(rng.i32(1..=4));
    numbers.exotic = rng.percent(60);
    numbers
}

pub fn functions(rng: &mut Rng, size: Size) -> Problem {
    let sorts = rng.pick(&ANY_SORTS[..2]);
    fill(vocabulary(rng, size, sorts, Numbers::small(0)), size, size.select(85, 95))
}

pub fn mixed(rng: &mut Rng, size: Size) -> Problem {
    let (sorts, numbers) = (rng.pick(&ANY_SORTS[2..]), offsets(rng));
    fill(vocabulary(rng, size, sorts, numbers), size, 100)
}

pub fn reals(rng: &mut Rng, size: Size) -> Problem {
    if rng.percent(30) {
        return clauses::real_differences(rng, size);
    }
    let sorts = rng.pick(&[&["Real"][..], &["Real"], &["Real", "U"], &["Real", "Int"]]);
    let numbers = if rng.percent(15) { Numbers::huge(rng) } else { offsets(rng) };
    fill(vocabulary(rng, size, sorts, numbers), size, 105)
}

pub fn enumerations(rng: &mut Rng, size: Size) -> Problem {
    if rng.percent(40) {
        return finite::enumerated(rng, size);
    }
    let sorts =
        rng.pick(&[&[ENUMERATION][..], &[ENUMERATION, "U"], &[ENUMERATION, "Int"], &[ENUMERATION, "Real"]]);
    let numbers = offsets(rng);
    fill(vocabulary(rng, size, sorts, numbers), size, 70)
}

pub fn huge(rng: &mut Rng, size: Size) -> Problem {
    let numbers = Numbers::huge(rng);
    let mut grammar = vocabulary(rng, size, &["Int"], numbers);
    // A path of offsets, whose sum may be far larger than any one of them.
    let length = grammar.rng.usize(..6);
    for pair in grammar.rng.some(&grammar.problem.terms_of("Int"), length).windows(2) {
        let relation = grammar.rng.pick(&["=", "=", "<=", ">"]);
        let shifted = grammar.numbers.shift(grammar.rng, &pair[1]);
        grammar.problem.assert(format!("({relation} {} {shifted})", pair[0]));
    }
    fill(grammar, size, size.select(100, 125))
}

pub fn definitions(rng: &mut Rng, size: Size) -> Problem {
    let (sorts, numbers) = (rng.pick(&ANY_SORTS), offsets(rng));
    let mut grammar = vocabulary(rng, size, sorts, numbers);
    let mut defined = Vec::new();
    for index in 0..grammar.rng.usize(2..=8) {
        let sort = if grammar.rng.percent(30) { "Bool" } else { grammar.sort() };
        defined.push((grammar.problem.constant(format!("d{index}"), sort), sort));
        grammar.grow(1, 30);
    }
    // The pool now holds terms over all of them, so definitions refer forwards, backwards and to themselves.
    for (mut name, sort) in defined {
        if grammar.rng.percent(15) {
            name = grammar.term(sort);
        }
        if sort == "Int" && grammar.rng.percent(30) {
            name = grammar.numbers.shift(grammar.rng, &name);
        }
        let body = if grammar.rng.percent(25) { grammar.ite(sort) } else { grammar.operand(sort) };
        let definition = match (sort, grammar.rng.u8(..8)) {
            ("Bool", 0) => grammar.rng.literal(name),
            ("Bool", 1) => format!("(xor {name} {body})"),
            ("Bool", 2) => format!("(= (not {name}) {body})"),
            (_, 3) => format!("(not (or (distinct {name} {body}) {}))", grammar.atom()),
            (_, 4 | 5) => format!("(= {body} {name})"),
            _ => format!("(= {name} {body})"),
        };
        grammar.problem.assert(definition);
    }
    fill(grammar, size, size.select(50, 70))
}

pub fn diamonds(rng: &mut Rng, size: Size) -> Problem {
    let sort = rng.pick(&["U", "U", "Int"]);
    let length = rng.usize(size.select(1..=5, 6..=9));
    let mut grammar = Grammar::new(rng, &[sort], 2 * length + 1);
    grammar.problem.function("f", &[sort], sort);
    let pool = grammar.problem.terms_of(sort);
    let joints = grammar.problem.constants("j", length + 1, sort);
    let step = if sort == "Int" { grammar.rng.usize(..3) } else { 0 };
    let shift = |term: &str, by: usize| if by == 0 { term.to_owned() } else { format!("(+ {term} {by})") };
    let flaw_percent = (22 / length) as u32;
    for pair in joints.windows(2) {
        let branches = (0..grammar.rng.usize(2..=3)).map(|_| {
            let stops = grammar.rng.usize(..=2);
            let mut path = grammar.rng.some(&pool, stops);
            path.insert(0, shift(&pair[0], step + usize::from(sort == "Int" && grammar.rng.percent(4))));
            path.push(pair[1].clone());
            let mut links: Vec<_> = path.windows(2).map(|link| apply("=", link)).collect();
            if grammar.rng.percent(flaw_percent) {
                let broken = grammar.rng.usize(..links.len());
                links[broken] = or([links[broken].clone(), grammar.formula(0)]);
            }
            if grammar.rng.percent(20) {
                links.push(grammar.formula(0));
            }
            grammar.rng.shuffle(&mut links);
            and(links)
        });
        let diamond = or(branches);
        let guard = grammar.rng.percent(flaw_percent / 2).then(|| grammar.term("Bool"));
        grammar.problem.assert(or(guard.into_iter().chain([diamond])));
    }
    let mut ends = [shift(&joints[0], step * length), joints[length].clone()];
    if grammar.rng.percent(30) {
        ends = ends.map(|end| format!("(f {end})"));
    }
    let goal = grammar.rng.differ(&ends[0], &ends[1]);
    grammar.problem.assert(goal);
    grammar.constrain(length / 2, &[2], 0);
    grammar.problem
}

pub fn trees(rng: &mut Rng, size: Size) -> Problem {
    let sort = rng.pick(&["Int", "Int", "Int", "U"]);
    let (constants, functions) = (rng.usize(size.select(2..=3, 4..=6)), rng.usize(..=2));
    let mut grammar = Grammar::new(rng, &[sort], constants);
    grammar.problem.constants("q", size.select(2, 10), "Bool");
    grammar.declare_functions(functions);
    let numerals_only = sort == "Int" && grammar.rng.percent(25);
    // Macros name the nodes, so trees share subtrees and no constant stands between them.
    let mut nodes: Vec<String> = Vec::new();
    for index in 0..grammar.rng.usize(size.select(3..=10, 15..=30)) {
        let [then, otherwise] = [(); 2].map(|()| {
            let recent = &nodes[nodes.len().saturating_sub(4)..];
            match grammar.rng.u8(..10) {
                0..=3 if !recent.is_empty() => grammar.rng.pick(recent),
                4..=6 if !recent.is_empty() && sort == "Int" => {
                    let node = grammar.rng.pick(recent);
                    grammar.numbers.shift(grammar.rng, &node)
                }
                _ if numerals_only => grammar.numbers.constant(grammar.rng),
                _ => grammar.operand(sort),
            }
        });
        let condition = if grammar.rng.percent(60) { grammar.term("Bool") } else { grammar.formula(0) };
        let definition = format!("(define-fun t{index} () {sort} (ite {condition} {then} {otherwise}))");
        grammar.problem.declarations.push(definition);
        grammar.problem.terms.push((sort, format!("t{index}")));
        nodes.push(format!("t{index}"));
        let applications = usize::from(grammar.rng.percent(30));
        grammar.grow(applications, 0);
    }
    fill(grammar, size, size.select(65, 39))
}
