//! Integers with few possible values, where counting decides and the theory is not convex.

use fastrand::Rng;

use super::Size;
use super::arithmetic::ORDERINGS;
use crate::Problem;
use crate::families;
use crate::text::{Draw, among, apply, numeral, or};

/// The terms `base + low` to `base + high`, or plain numerals if there is no base.
fn span(base: Option<&str>, low: i32, high: i32) -> Vec<String> {
    let value = |k| base.map_or(numeral(k), |base| format!("(+ {base} {})", numeral(k)));
    (low..=high).map(value).collect()
}

/// Confines `term` to a span, by a disjunction (`style` 0) or by bounds in one of three spellings.
fn confine(problem: &mut Problem, term: &str, base: Option<&str>, (low, high): (i32, i32), style: u8) {
    let padded = span(base, low - 1, high + 1);
    let [below, values @ .., above] = &padded[..] else { unreachable!("the padding alone is two terms") };
    match style {
        0 => problem.assert(among(term, values)),
        1 => problem.assert(format!("(<= {} {term} {})", values[0], values[values.len() - 1])),
        2 => problem.assert(format!("(and (> {term} {below}) (> {above} {term}))")),
        _ => {
            let distance = base.map_or(term.to_owned(), |base| format!("(- {term} {base})"));
            problem.assert(format!("(not (< {distance} {}))", numeral(low)));
            problem.assert(format!("(<= {distance} {})", numeral(high)));
        }
    }
}

pub fn functions(rng: &mut Rng, size: Size) -> Problem {
    let mut problem = Problem::new("QF_UFIDL");
    problem.function("f", &["Int"], "Int");
    problem.function("p", &["Int"], "Bool");
    let bases = problem.constants("c", 2, "Int");
    let mut terms = problem.constants("x", rng.usize(size.select(3..=7, 12..=18)), "Int");
    for _ in 0..rng.usize(..=terms.len() / 2) {
        let term = format!("(f {})", rng.pick(&terms));
        problem.terms.push(("Int", term.clone()));
        terms.push(term);
    }
    let usual_base = rng.pick(&[None, Some(&bases[0])]);
    let width = rng.i32(size.select(1..=3, 3..=5));
    for term in &terms {
        let other = rng.pick(&terms);
        let base = match rng.u8(..24) {
            0 => continue,
            1 => Some(&bases[1]),
            2 | 3 if other != *term => Some(&other),
            _ => usual_base,
        };
        let low = rng.pick(&[0, 0, 0, -1, 1]);
        confine(&mut problem, term, base.map(String::as_str), (low, low + width), rng.u8(..4));
    }
    let values = span(usual_base.map(String::as_str), -1, width + 1);
    let operand = |rng: &mut Rng| match rng.u8(..10) {
        0 | 1 => rng.pick(&values),
        2..=4 => format!("(+ {} {})", rng.pick(&terms), numeral(rng.pick(&[-2, -1, 1, 2]))),
        _ => rng.pick(&terms),
    };
    for _ in 0..rng.usize(..=2) {
        let count = (width + rng.pick(&[0, 1, 1, 1, 2])) as usize;
        let mut group = rng.some(&terms, count);
        match rng.u8(..4) {
            0 => group.iter_mut().for_each(|term| *term = format!("(f {term})")),
            1 => group.iter_mut().zip(0..).for_each(|(term, k)| *term = format!("(+ {term} {})", k % 3)),
            _ => {}
        }
        problem.assert_distinct(&group);
    }
    let ordering_percent = rng.pick(&[0, 20]);
    for _ in 0..terms.len() * rng.usize(size.select(15..=42, 70..=120)) / 10 {
        let width = rng.pick(size.select(&[1, 2, 2, 2, 2, 3], &[2, 3, 3, 3, 3, 3]));
        let literals = (0..width).map(|_| {
            let (x, y) = (operand(rng), operand(rng));
            match rng.u8(..10) {
                _ if rng.percent(ordering_percent) => apply(rng.pick(&ORDERINGS), [x, y]),
                0 | 1 => rng.literal(format!("(p {x})")),
                2 => rng.literal(format!("(= (f {x}) (f {y}))")),
                3..=5 => format!("(= {x} {y})"),
                _ => rng.differ(&x, &y),
            }
        });
        problem.assert(or(literals));
    }
    problem
}

/// A random graph around the colouring threshold, at times with a clique of about `colours` vertices.
fn graph(rng: &mut Rng, vertices: usize, colours: usize) -> Vec<(usize, usize)> {
    let edges_in_ten = [0, 0, 5, 19, 34, 48, 62][colours] * rng.usize(78..=112) / 100;
    let edges = (vertices * edges_in_ten / 10).min(vertices * vertices * colours / (3 * colours + 4));
    let mut edges = families::graph(vertices, edges, rng.u64(..));
    for _ in 0..rng.usize(..=2) {
        let count = rng.pick(&[colours - 1, colours, colours, colours, colours + 1]);
        let clique = rng.some(&Vec::from_iter(0..vertices), count);
        let gap = rng.percent(30);
        let pairs = clique.iter().enumerate().flat_map(|(i, &u)| clique[..i].iter().map(move |&v| (u, v)));
        edges.extend(pairs.skip(gap.into()));
    }
    edges
}

/// Colours that are distinct constants of an uninterpreted sort, and at times vertices of the graph too.
fn named_colours(rng: &mut Rng, count: usize, colours: usize) -> Problem {
    let mut problem = Problem::new("QF_UF");
    problem.sort("U");
    let palette = problem.constants("e", colours, "U");
    problem.assert_distinct(&palette);
    let mut vertices = problem.constants("x", count, "U");
    problem.assertions.extend(vertices.iter().map(|vertex| among(vertex, &palette)));
    let fixed = rng.pick(&[0, 0, 1, 2]);
    vertices.splice(..fixed, rng.some(&palette, fixed));
    for (u, v) in graph(rng, count, colours) {
        problem.assert(rng.differ(&vertices[u], &vertices[v]));
    }
    problem
}

pub fn colouring(rng: &mut Rng, size: Size) -> Problem {
    let colours = rng.usize(size.select(2..=5, 4..=6));
    let count = rng.usize(size.select(colours + 1..=12, 100 / colours..=140 / colours));
    if rng.percent(15) {
        let (count, colours) = (count.min(20), colours.min(4));
        return families::colouring(count, &graph(rng, count, colours), colours);
    }
    if rng.percent(15) {
        return named_colours(rng, count, colours);
    }
    let mut problem = Problem::new("QF_UFIDL");
    let base = rng.percent(20).then(|| problem.constant("c", "Int"));
    let mut vertices = problem.constants("x", count, "Int");
    if rng.percent(30) {
        problem.function("u", &["Int"], "Int");
        vertices = (0..count).map(|index| format!("(u {index})")).collect();
        problem.terms.extend(vertices.iter().map(|term| ("Int", term.clone())));
    }
    // A staircase gives the first vertices only the first colours, as encoders do to break symmetry.
    let (style, staircase, low) = (rng.pick(&[0, 0, 0, 0, 0, 0, 1, 2, 3]), rng.percent(30), rng.i32(-1..=1));
    let flaw_percent = rng.pick(&[0, 0, 150 / count as u32]);
    for (index, vertex) in vertices.iter().enumerate() {
        let high = low + if staircase { index.min(colours - 1) } else { colours - 1 } as i32;
        let range = match rng.percent(flaw_percent).then(|| rng.u8(..6)) {
            Some(0) => continue,
            Some(1) => (low, high + 1),
            Some(2) => (high, high),
            Some(3) => (low + 1, high + 1),
            Some(4) => (low, low.max(high - 1)),
            Some(_) => (high.min(low + 1), high),
            None => (low, high),
        };
        confine(&mut problem, vertex, base.as_deref(), range, style);
    }
    for (u, v) in graph(rng, count, colours) {
        problem.assert(rng.differ(&vertices[u], &vertices[v]));
    }
    // One constraint that tells the colours apart.
    if rng.percent(30) {
        let pair = rng.some(&vertices, 2);
        let colour = rng.pick(&span(base.as_deref(), low, low + colours as i32 - 1));
        let (x, y) = (&pair[0], &pair[1]);
        problem.assert(match rng.u8(..5) {
            0 => format!("(< {x} {y})"),
            1 => format!("(= {x} (+ {y} {}))", colours - 1),
            2 => format!("(distinct {x} (+ {y} 1))"),
            3 => format!("(= {x} {colour})"),
            _ => format!("(distinct {x} {colour})"),
        });
    }
    problem
}
