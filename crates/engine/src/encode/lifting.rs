//! Lifting `ite` out of comparisons: `ite(c, a, b) = t` becomes `ite(c, a = t, b = t)`.
//!
//! Hash-consing shares the results, so two trees of n and m nodes give at most n·m comparisons for each
//! offset. These are the intermediate facts that short proofs about counters and memories need, and that
//! no atom of the input states. An `ite` that is also an argument of a function is left alone unless it
//! is a counter: the closure needs it anyway, and two accounts of one term do not help each other.

use hashbrown::HashMap;

use super::{Obligation, Obligations};
use crate::formula::{Formula, Formulas, Kind};
use crate::{Config, Technique};

/// Comparisons that may be lifted: this many, and some more for each formula of the input.
const LEAST_BUDGET: usize = 20_000;
const BUDGET_A_FORMULA: usize = 2;

#[derive(Clone, Debug, Default)]
pub struct Lifter {
    /// By formula: whether a function may get this term's value as an argument.
    is_argument: Vec<bool>,
    /// By formula: the most `ite`s on a way down to a leaf.
    heights: Vec<u32>,
    lifted: HashMap<Formula, Formula>,
    budget: usize,
    /// The number of formulas, less those that lifting made, that the budget has been granted for.
    granted: usize,
    made: usize,
    is_traced: bool,
}

impl Lifter {
    /// Takes account of the formulas made since the last call.
    pub fn prepare(&mut self, formulas: &Formulas, config: Config) {
        if !config.uses(Technique::Lifting) {
            self.budget = 0;
            return;
        }
        self.is_traced = config.is_traced();
        let input = formulas.len() - self.made;
        self.budget +=
            BUDGET_A_FORMULA * (input - self.granted) + if self.granted == 0 { LEAST_BUDGET } else { 0 };
        self.granted = input;
        let first = self.is_argument.len();
        for formula in (first..formulas.len()).map(Formula::from_index) {
            let branches =
                if formulas.kind(formula) == Kind::Ite { &formulas.args(formula)[1..] } else { &[] };
            let heights = branches.iter().map(|&branch| self.heights[formulas.base(branch).index()] + 1);
            self.heights.push(heights.max().unwrap_or(0));
        }
        self.is_argument.resize(formulas.len(), false);
        for formula in (first..formulas.len()).rev().map(Formula::from_index) {
            let operands = match formulas.kind(formula) {
                Kind::Apply(_) => formulas.args(formula),
                Kind::Plus(_) if self.is_argument[formula.index()] => formulas.args(formula),
                Kind::Ite if self.is_argument[formula.index()] => &formulas.args(formula)[1..],
                _ => continue,
            };
            operands.iter().for_each(|operand| self.is_argument[operand.index()] = true);
        }
    }

    /// What one step of lifting has made of a formula.
    #[inline]
    pub fn lifted(&self, formula: Formula) -> Option<Formula> {
        Some(self.lifted.get(&formula.positive())?.negated_if(formula.is_negated()))
    }

    /// An equivalent formula whose root is no comparison that is worth lifting.
    #[inline]
    pub fn lift(
        &mut self,
        formulas: &mut Formulas,
        mut formula: Formula,
        obligations: &mut Obligations,
    ) -> Formula {
        while let Kind::Eq(_) | Kind::Le(_) = formulas.kind(formula)
            && let Some(lifted) = self.lift_once(formulas, formula.positive(), obligations)
        {
            formula = lifted.negated_if(formula.is_negated());
        }
        formula
    }

    fn lift_once(
        &mut self,
        formulas: &mut Formulas,
        atom: Formula,
        obligations: &mut Obligations,
    ) -> Option<Formula> {
        let sides = [0, 1].map(|side| formulas.args(atom)[side]);
        let ites = (0..2).filter(|&side| formulas.kind(sides[side]) == Kind::Ite);
        let height = |&side: &usize| self.heights.get(sides[side].index());
        let are_counters = formulas.gap(sides[0], sides[1]).is_some();
        // Counters that grew in step are taken apart in step. Of two other trees the lower goes first,
        // which leaves facts about which of its leaves each part of the other holds.
        let side = match are_counters {
            true => ites.max_by_key(height)?,
            false => ites
                .filter(|&side| self.is_argument.get(sides[side].index()) != Some(&true))
                .min_by_key(height)?,
        };
        if let Some(&known) = self.lifted.get(&atom) {
            return Some(known);
        } else if self.is_traced && formulas.is_chain_of(sides[side], sides[1 - side]) {
            // This comparison gives the sum its value. Lifted, it would be a valid statement about the conditions.
            return None;
        }
        self.budget = self.budget.checked_sub(1)?;
        let size = formulas.len();
        let lifted = match formulas.kind(atom) {
            // Stating everything about counters in orderings lets their equalities share those.
            Kind::Eq(offset) if are_counters => {
                let [at_most, below] =
                    [0, -1].map(|step| formulas.at_most(sides[0], sides[1], formulas.integer(offset) + step));
                formulas.and(&mut [at_most, !below])
            }
            _ => split_side(formulas, atom, side),
        };
        if let Kind::Le(offset) = formulas.kind(atom) {
            let [tighter, looser] =
                [-1, 1].map(|step| formulas.at_most(sides[0], sides[1], formulas.integer(offset) + step));
            for (neighbour, clause) in [(tighter, [!tighter, atom]), (looser, [!atom, looser])] {
                obligations
                    .extend(self.lifted.contains_key(&neighbour).then_some(Obligation::Either(clause)));
            }
        }
        self.lifted.insert(atom, lifted);
        self.made += formulas.len() - size;
        Some(lifted)
    }
}

/// The `ite` of the atoms that have each branch in place of one side.
fn split_side(formulas: &mut Formulas, atom: Formula, side: usize) -> Formula {
    let mut sides = [0, 1].map(|side| formulas.args(atom)[side]);
    let [condition, then, otherwise] = [0, 1, 2].map(|index| formulas.args(sides[side])[index]);
    let [then, otherwise] = [then, otherwise].map(|branch| {
        sides[side] = branch;
        formulas.with_args(atom, &mut { sides })
    });
    formulas.ite(condition, then, otherwise)
}
