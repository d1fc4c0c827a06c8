//! Finding the goal of a problem: its one wide disjunction of gates, such as "some step goes wrong".

use sat::Lit;

use super::Clausifier;
use crate::formula::{Formula, Formulas, Kind};

/// A goal has at least this many cases that are gates.
const LEAST_CASES: usize = 8;

/// The wide disjunctions among some conjuncts.
#[derive(Clone, Copy, Debug, Default)]
pub enum Goal {
    #[default]
    None,
    One(Formula),
    /// They are constraints like any other.
    Many,
}

impl Goal {
    #[inline]
    pub fn of(formulas: &Formulas, root: Formula) -> Self {
        let is_gate = |case: &&Formula| matches!(formulas.kind(**case), Kind::And | Kind::Iff | Kind::Ite);
        let is_wide = |cases: &[Formula]| {
            cases.len() >= LEAST_CASES && cases.iter().filter(is_gate).count() >= LEAST_CASES
        };
        if formulas.conjuncts(!root).is_some_and(is_wide) { Self::One(root) } else { Self::None }
    }

    #[inline]
    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (goal, Self::None) | (Self::None, goal) => goal,
            _ => Self::Many,
        }
    }

    /// The literals of its cases, once it has been encoded. The newest go first, since refuting a late step
    /// teaches most of what the earlier ones need.
    pub fn cases(self, formulas: &Formulas, clausifier: &Clausifier) -> Vec<Lit> {
        let Self::One(root) = self else { return Vec::new() };
        formulas.args(root).iter().rev().filter_map(|&negated| clausifier.lit(!negated)).collect()
    }
}
