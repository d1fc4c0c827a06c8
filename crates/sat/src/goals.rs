//! Taking the cases of one wide clause in turn.
//!
//! A bounded model checker asserts that some step goes wrong. Left alone, the search wanders between the
//! steps and finishes none. So its first decision is one case, until that is refuted or its turn ends. Turns
//! grow with each round, so that the easy cases fall first and no hard one hides a model.

use crate::{Lit, Solver, Trail};

/// Conflicts before the first turn. The free search is better at finding models.
const DELAY: u64 = 5000;
/// Conflicts in a turn of the first round, and their growth from round to round.
const FIRST_TURN: u64 = 300;
const GROWTH: u64 = 50;

#[derive(Clone, Debug, Default)]
pub(crate) struct Goals {
    cases: Vec<Lit>,
    /// How many turns have begun.
    turns: usize,
    turn_ends_at: u64,
}

impl Goals {
    #[inline]
    pub fn is_turn_over(&self, conflicts: u64) -> bool {
        !self.cases.is_empty() && conflicts >= self.turn_ends_at
    }

    /// The case to decide first, if the turns have begun and it is still open.
    pub fn next(&mut self, trail: &Trail, conflicts: u64) -> Option<Lit> {
        let count = self.cases.len();
        for _ in 0..=count {
            if conflicts < self.turn_ends_at {
                let case = self.cases[self.turns.checked_sub(1)? % count];
                if !trail.is_false(case) {
                    return (!trail.is_true(case)).then_some(case);
                }
            }
            let round = self.turns.checked_div(count)? as u32;
            self.turn_ends_at =
                conflicts.saturating_add(FIRST_TURN.saturating_mul(GROWTH.saturating_pow(round)));
            self.turns += 1;
        }
        None
    }
}

impl Solver {
    /// Names the literals of a clause whose cases the search is to take in turn, in place of any earlier ones.
    pub fn set_goals(&mut self, cases: Vec<Lit>) {
        self.goals = Goals { cases, turns: 0, turn_ends_at: self.statistics.conflicts + DELAY };
    }
}
