//! The antecedents of implied literals, with a cache for the theory's lazy explanations.

use crate::arena::Arena;
use crate::trail::Reason;
use crate::{Lit, Solver, Theory, Trail, Var};

/// The cache is emptied when it holds this many words more than the trail.
const CACHE_WORDS: usize = 1 << 14;

/// Entries of a hint, a length and that many false literals.
#[derive(Clone, Debug, Default)]
pub(crate) struct Explanations {
    words: Vec<Lit>,
}

impl Explanations {
    /// Asks the theory why `var` has its value, unless the reason is already at hand.
    #[inline]
    pub fn fetch(&mut self, var: Var, trail: &mut Trail, theory: &mut impl Theory) {
        if let Reason::Theory(hint) = *trail.reason(var) {
            let start = self.words.len();
            self.words.extend([Lit(hint), Lit(0)]);
            theory.explain(var.with_value(trail.is_true(var.positive())), hint, trail, &mut self.words);
            for premise in &mut self.words[start + 2..] {
                debug_assert!(trail.is_true(*premise) && trail.position(premise.var()) < trail.position(var));
                *premise = !*premise;
            }
            self.words[start + 1] = Lit::from_index(self.words.len() - start - 2);
            trail.set_reason(var, Reason::Explained(start as u32));
        }
    }

    /// The hint of the entry at this place.
    pub fn hint(&self, start: u32) -> u32 {
        self.words[start as usize].0
    }

    /// The other literals, all false, of the clause that implied `var`. Follows [`Self::fetch`].
    #[inline]
    pub fn antecedents<'a>(&'a self, var: Var, trail: &'a Trail, arena: &'a Arena) -> &'a [Lit] {
        match trail.reason(var) {
            Reason::Binary(other) => std::slice::from_ref(other),
            Reason::Clause(clause) => &arena.lits(*clause)[1..],
            Reason::Explained(start) => {
                let entry = &self.words[*start as usize + 1..];
                &entry[1..][..entry[0].index()]
            }
            Reason::None | Reason::Theory(_) => &[],
        }
    }
}

impl Solver {
    pub(crate) fn trim_explanations(&mut self) {
        let words = &mut self.explanations.words;
        if words.len() > CACHE_WORDS + self.trail.lits().len() {
            for position in 0..self.trail.lits().len() {
                let var = self.trail.lits()[position].var();
                if let Reason::Explained(start) = *self.trail.reason(var) {
                    self.trail.set_reason(var, Reason::Theory(words[start as usize].0));
                }
            }
            words.clear();
        }
    }
}
