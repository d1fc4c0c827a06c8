//! What the simplifier remembers for proofs.

use hashbrown::HashMap;
use terms::Term;

use super::{Progress, Signed, Simplifier};
use crate::formula::Formula;

/// What a comparison of more than two integers was made from.
#[derive(Clone, Debug)]
pub enum Parts {
    /// The terms of a `distinct` that stays whole.
    Operands(Vec<Formula>),
    /// The formula of each term with the next, or for `distinct` with each before it.
    Pairs(Vec<Formula>),
}

#[derive(Default)]
pub(super) struct Notes {
    /// By formula: the term whose translation made it.
    creators: Vec<Option<Term>>,
    /// The conjunct that defines each constant that was replaced.
    pub definitions: HashMap<Term, Signed>,
    pub parts: HashMap<Term, Parts>,
    /// By term: whether its formula is only a placeholder.
    is_placeholder: Vec<bool>,
}

impl Notes {
    /// Takes a term that has been translated, and the number of formulas before that.
    pub fn translated(&mut self, term: Term, formula: Formula, known: usize, is_placeholder: bool) {
        self.is_placeholder.resize(self.is_placeholder.len().max(term.index() + 1), false);
        self.is_placeholder[term.index()] = is_placeholder;
        if formula.index() >= known {
            self.creators.resize(formula.index() + 1, None);
            self.creators[formula.index()] = Some(term);
        }
    }
}

impl Simplifier {
    pub(crate) fn keep_notes(&mut self) {
        self.notes.get_or_insert_default();
    }

    /// The formula of a term, unless it has none of its own.
    #[inline]
    pub fn formula_of(&self, term: Term) -> Option<Formula> {
        let Progress::Done(formula) = *self.progress.get(term.index())? else { return None };
        let is_placeholder =
            formula == Formula::ZERO && self.notes.as_ref()?.is_placeholder.get(term.index()) == Some(&true);
        (!is_placeholder).then_some(formula)
    }

    /// The first term that was translated into a formula or its negation. All that is below it has older formulas.
    #[inline]
    pub fn creator(&self, formula: Formula) -> Option<Term> {
        let term = (*self.notes.as_ref()?.creators.get(formula.index())?)?;
        (self.formula_of(term)?.positive() == formula.positive()).then_some(term)
    }

    /// Each constant that was replaced, with the conjunct that defines it.
    pub fn definitions(&self) -> impl Iterator<Item = (Term, Signed)> {
        self.notes
            .iter()
            .flat_map(|notes| &notes.definitions)
            .map(|(&constant, &conjunct)| (constant, conjunct))
    }

    /// The parts of a comparison of more than two integers.
    pub fn parts(&self, comparison: Term) -> Option<&Parts> {
        self.notes.as_ref()?.parts.get(&comparison)
    }
}
