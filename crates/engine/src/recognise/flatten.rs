//! Flattening nested conjunctions, shared or not, so that equal sets of conjuncts are one formula.
//!
//! Symmetry is checked by comparing formulas, so it needs this. It would undo the sharing of a circuit, so what is
//! to be encoded is flattened only where it is about finite sorts.

use terms::Sort;

use super::{Fact, Facts};
use crate::formula::{Formula, Formulas, Kind};

/// Conjuncts that flattening may copy, for each argument in the input.
const GROWTH: usize = 16;

fn unsigned(args: &[Formula]) -> Vec<Formula> {
    let mut set: Vec<_> = args.iter().map(|arg| arg.positive()).collect();
    set.sort_unstable();
    set.dedup();
    set
}

/// Leaves alone each formula with a subformula whose kind and sort `accepts` does not take.
pub fn flatten(
    formulas: &mut Formulas,
    Facts { list: facts, notes, .. }: &mut Facts,
    accepts: impl Fn(Kind, Sort) -> bool,
) {
    let cone = formulas.cone(&facts.iter().map(|fact| fact.formula).collect::<Vec<_>>());
    // By formula; nothing for one that is left alone.
    let mut images: Vec<Option<Formula>> = vec![None; formulas.len()];
    let (mut allowance, mut args) = (0, Vec::new());
    for formula in cone {
        let image = |arg: &Formula| Some(images[arg.index()]?.negated_if(arg.is_negated()));
        let (kind, sort, old) = (formulas.kind(formula), formulas.sort(formula), formulas.args(formula));
        if !accepts(kind, sort) || !old.iter().all(|arg| image(arg).is_some()) {
            continue;
        }
        allowance += GROWTH * old.len();
        args.clear();
        for arg in old.iter().filter_map(image) {
            match formulas.conjuncts(arg) {
                Some(inner) if kind == Kind::And && inner.len() <= allowance => {
                    allowance -= inner.len();
                    args.extend_from_slice(inner);
                }
                _ => args.push(arg),
            }
        }
        let is_changed = matches!(kind, Kind::And | Kind::Iff | Kind::Ite) && args != old;
        let operands = notes.as_ref().filter(|_| is_changed).map(|_| unsigned(&args));
        let image = if is_changed { formulas.with_args(formula, &mut args) } else { formula };
        images[formula.index()] = Some(image);
        if let Some((notes, operands)) = notes.as_mut().zip(operands) {
            notes.flattened.push([formula, image]);
            notes.has_folded |= formulas.kind(image) != kind || unsigned(formulas.args(image)) != operands;
        }
    }
    for Fact { formula, .. } in facts {
        *formula = images[formula.index()].map_or(*formula, |image| image.negated_if(formula.is_negated()));
    }
}
