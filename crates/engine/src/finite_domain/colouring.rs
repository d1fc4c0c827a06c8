//! Recognising graph colouring: unrelated terms of one sort with ranges and disequalities only.

use finite::colouring::Colouring;
use sat::{Budget, Outcome};
use terms::{Integer, Sort};

use super::domains::sides;
use super::shape::Shape;
use super::{Assignment, Verdict};
use crate::Config;
use crate::formula::{Formula, Formulas, Kind};
use crate::stop::{Stop, Stopped};

pub fn solve(
    formulas: &mut Formulas,
    shape: &Shape,
    config: Config,
    stop: Stop,
) -> Result<Option<Verdict>, Stopped> {
    let Some((colouring, vertices)) = recognise(formulas, shape) else { return Ok(None) };
    match colouring.solve(config.finite_sat_options(), Budget { stop: &[stop.0], ..Budget::UNLIMITED }) {
        Ok(colours) => {
            let place = |term| Some(colours[(*vertices.get(shape.leader(term).index())?)?]);
            let mut assignment = shape.assignment(formulas, place);
            give_fresh_values(formulas, shape, &mut assignment);
            Ok(Some(Verdict::Sat(assignment)))
        }
        Err(Outcome::Unsat) => Ok(Some(Verdict::Unsat)),
        Err(_) => Err(Stopped),
    }
}

/// A term with no range can differ from all others, so it is no vertex.
fn is_free(formulas: &Formulas, shape: &Shape, term: Formula) -> bool {
    matches!(formulas.kind(term), Kind::Constant(_) | Kind::Apply(_))
        && !shape.is_literal(formulas, term)
        && shape.range(term).is_none()
}

fn give_fresh_values(formulas: &Formulas, shape: &Shape, assignment: &mut Assignment) {
    let numerals = (0..formulas.len()).map(|index| formulas.split(Formula::from_index(index)).1);
    let beyond = numerals.fold(Integer::from(formulas.len()), Integer::max);
    for &term in shape.cone.iter().filter(|&&term| is_free(formulas, shape, term)) {
        assignment.0[term.index()] = Some(&beyond + shape.leader(term).index());
    }
}

/// The problem, and by formula the vertex of each leader.
fn recognise(formulas: &mut Formulas, shape: &Shape) -> Option<(Colouring, Vec<Option<usize>>)> {
    let [domain] = shape.domains().collect::<Vec<_>>()[..] else { return None };
    let (mut vertices, mut palettes) = (vec![None; formulas.len()], Vec::new());
    for &term in &shape.cone {
        if matches!(formulas.kind(term), Kind::Constant(_) | Kind::Apply(_))
            && !shape.is_literal(formulas, term)
        {
            if formulas.sort(term) == Sort::BOOL
                || !formulas.args(term).iter().all(|&arg| shape.is_literal(formulas, arg))
            {
                return None;
            }
            if shape.leader(term) == term
                && let Some(range) = shape.range(term)
            {
                vertices[term.index()] = Some(palettes.len());
                palettes.push(range);
            }
        }
    }
    // A value that a term must differ from is a vertex of that one colour.
    let fixed: Vec<Vec<bool>> =
        (0..domain.len()).map(|own| (0..domain.len()).map(|place| place == own).collect()).collect();
    let (mut edges, mut terms) = (Vec::new(), Vec::new());
    for &root in &shape.constraints {
        match (sides(formulas, root), formulas.kind(root), root.is_negated()) {
            (Some(sides), _, true) => sides[..].clone_into(&mut terms),
            (_, Kind::Distinct, false) => formulas.args(root).clone_into(&mut terms),
            _ => return None,
        }
        if terms.iter().enumerate().any(|(index, &term)| {
            terms[..index].iter().any(|&other| shape.leader(other) == shape.leader(term))
        }) {
            return None;
        }
        terms.retain(|&term| !is_free(formulas, shape, term));
        if terms.iter().all(|&term| shape.is_literal(formulas, term)) {
            continue;
        }
        let mut vertex = |term: Formula| {
            let vertex = vertices.get_mut(shape.leader(term).index())?;
            if vertex.is_none() {
                palettes.push(&fixed[shape.place(formulas, term)?]);
                *vertex = Some(palettes.len() - 1);
            }
            *vertex
        };
        for (index, &left) in terms.iter().enumerate() {
            for &right in &terms[..index] {
                edges.push((vertex(left)?, vertex(right)?));
            }
        }
    }
    Some((Colouring::new(&palettes, &edges)?, vertices))
}
