//! Choosing the equalities that are stated as two bounds: `x = y` as `x ≤ y ∧ y ≤ x`.
//!
//! A negative cycle uses one direction of an equality, so a clause that is learned from the bound holds in many more
//! cases. Terms that functions take or give are left to the closure, which needs their equalities whole.

use crate::formula::{Formula, Formulas, Kind};

#[derive(Clone, Copy, Debug, Default)]
struct Usage {
    is_ordered: bool,
    needs_closure: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Pincher {
    /// By formula.
    usages: Vec<Usage>,
}

impl Pincher {
    /// Takes account of the formulas made since the last call.
    pub fn prepare(&mut self, formulas: &Formulas) {
        let first = self.usages.len();
        self.usages.resize(formulas.len(), Usage::default());
        for formula in (first..formulas.len()).map(Formula::from_index) {
            let bases = formulas.args(formula).iter().map(|&arg| formulas.base(arg));
            let bases = bases.filter(|&base| base != Formula::ZERO);
            match formulas.kind(formula) {
                Kind::Le(_) => bases.for_each(|side| self.usages[side.index()].is_ordered = true),
                Kind::Apply(_) | Kind::Distinct | Kind::Ite => {
                    bases.chain([formula]).for_each(|term| self.usages[term.index()].needs_closure = true)
                }
                _ => {}
            }
        }
    }

    /// Whether an equality is better stated as two bounds.
    pub fn suits(&self, formulas: &Formulas, equality: Formula) -> bool {
        let usage = |side: usize| self.usages.get(formulas.args(equality)[side].index()).copied();
        let usages = [0, 1].map(|side| usage(side).unwrap_or_default());
        usages.iter().any(|usage| usage.is_ordered) && !usages.iter().any(|usage| usage.needs_closure)
    }
}

/// The two bounds of an equality, whatever its sign, the older first.
pub fn pinched(formulas: &mut Formulas, equality: Formula) -> [Formula; 2] {
    let (Kind::Eq(offset), &[left, right]) = (formulas.kind(equality), formulas.args(equality)) else {
        unreachable!("only equalities are pinched")
    };
    let offset = formulas.integer(offset);
    let mut bounds = [formulas.at_most(left, right, offset.clone()), formulas.at_most(right, left, -offset)];
    bounds.sort_unstable();
    bounds
}
