//! Orderings that only follow from other literals, such as the ranks of an arc that a tour takes.
//!
//! Unit propagation asserts one when its clause needs it. Deciding it would add an edge that nothing asks for, or
//! rule out the arc for no reason, so it stays out of the decision order. But a refutation gains by splitting on
//! bounds, so a long search takes them in after all.

use offset::Offset;
use sat::{Lit, Var};

use super::search::Search;
use crate::Technique;

/// Conflicts after which consequences are decided like other literals.
const PATIENCE: u64 = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Use {
    #[default]
    None,
    /// It is in one clause, as the only ordering there.
    Consequence,
    Decided,
}

impl<O: Offset> Search<O> {
    #[inline]
    pub fn add_clause(&mut self, lits: &[Lit]) {
        if O::EXISTS && !self.bounds.is_empty() {
            self.note_clause(lits);
        }
        self.sat.add_clause(lits);
    }

    fn note_clause(&mut self, lits: &[Lit]) {
        let mut orderings = lits.iter().filter(|&&lit| self.theories.graph.has_atom(lit.var()));
        match (orderings.next(), orderings.next()) {
            (None, _) => {}
            (Some(&lit), None) if self.spares_consequences() && *self.use_of(lit) == Use::None => {
                *self.use_of(lit) = Use::Consequence;
                self.sat.never_decide(lit.var());
            }
            _ => lits.iter().for_each(|&lit| self.must_decide(lit)),
        }
    }

    fn spares_consequences(&self) -> bool {
        self.theories.config.uses(Technique::Consequences) && self.sat.statistics().conflicts < PATIENCE
    }

    pub fn decide_consequences_if_due(&mut self) {
        if !self.spares_consequences() {
            let uses = std::mem::take(&mut self.uses).into_iter().enumerate();
            uses.filter(|&(_, usage)| usage == Use::Consequence)
                .for_each(|(index, _)| self.sat.decide_again(Var::from_index(index)));
        }
    }

    fn use_of(&mut self, lit: Lit) -> &mut Use {
        self.uses.resize(self.sat.trail().var_count(), Use::None);
        &mut self.uses[lit.var().index()]
    }

    /// Says that something beside a clause may need this literal to have a value.
    #[inline]
    pub fn must_decide(&mut self, lit: Lit) {
        if O::EXISTS && self.theories.graph.has_atom(lit.var()) {
            if self.spares_consequences() {
                *self.use_of(lit) = Use::Decided;
            }
            self.sat.decide_again(lit.var());
        }
    }
}
