//! The best model so far as the search's phases (Demirović, Chu and Stuckey, 2018).
//!
//! A better model is usually near it, and saved phases would drift away within a few conflicts.

use sat::{Lit, Trail};

/// By variable: its value, if it had one.
#[derive(Clone, Debug, Default)]
pub(super) struct Incumbent(Vec<Option<bool>>);

impl Incumbent {
    /// The assignment of a trail, but with the literals that the objective wishes for (Nadel, 2019).
    pub fn of(trail: &Trail, wishes: &[Lit]) -> Self {
        let mut values = vec![None; trail.var_count()];
        trail.lits().iter().chain(wishes).for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
        Self(values)
    }

    #[inline]
    pub fn phase(&self, choice: Lit) -> Option<Lit> {
        Some(choice.var().with_value((*self.0.get(choice.var().index())?)?))
    }
}
