//! Giving the linear relaxation its turns between stretches of the search.

use offset::Offset;
use sat::{Budget, Lit};

use super::search::Search;
use super::theories::Theories;
use crate::Technique;

/// The conflicts of a query before its first turn: if the problem states counts, and if not.
const DELAY_WITH_COUNTS: u64 = 30;
const DELAY_WITHOUT: u64 = 1000;

/// The search's conflicts when the present assumptions were first made, and when the next turn is due.
#[derive(Clone, Default)]
pub(super) struct Turns {
    assumptions: Vec<Lit>,
    started_at: Option<u64>,
    due_at: u64,
    has_shuffled: bool,
}

impl<O: Offset> Search<O> {
    /// Returns the number of conflicts at which to call it again.
    pub fn relax_if_due(&mut self, assumptions: &[Lit], budget: Budget) -> u64 {
        let (now, turns) = (self.sat.statistics().conflicts, &mut self.turns);
        let delay = if self.theories.counts.is_empty() { DELAY_WITHOUT } else { DELAY_WITH_COUNTS };
        let Some(started_at) = turns.started_at.filter(|_| turns.assumptions == assumptions) else {
            (turns.assumptions, turns.started_at, turns.due_at) =
                (assumptions.to_vec(), Some(now), now + delay);
            return turns.due_at;
        };
        if now >= turns.due_at {
            turns.due_at = now + (now - started_at);
            // Filling counts in the order of the input starves the last rows, which conflicts are slow to undo.
            if !self.theories.counts.is_empty() && !std::mem::replace(&mut turns.has_shuffled, true) {
                self.sat.shuffle();
            }
            self.relax(assumptions, budget);
        }
        self.turns.due_at
    }

    fn relax(&mut self, assumptions: &[Lit], budget: Budget) {
        if self.theories.config.uses(Technique::Relaxation)
            && self.theories.counts.can_afford_to_relax(&self.sat)
            && self.sat.probe(&mut self.theories, assumptions, budget)
        {
            let Theories { counts, finite, journal, .. } = &mut self.theories;
            // Finite domains count for themselves, as long as nothing weighs their values.
            let variables = finite.variables().take(if counts.is_empty() { 0 } else { usize::MAX });
            let choices = variables
                .map(|variable| finite.lits(variable))
                .filter(|lits| lits.first() != lits.last().map(|&last| !last).as_ref());
            let lemma = counts.relax(&self.sat, choices, budget);
            if lemma.is_some() && journal.is_on() {
                self.sat.cite(journal.certify(counts));
            }
            self.sat.rewind(&mut self.theories);
            lemma.iter().for_each(|lemma| self.sat.add_lemma(lemma));
        }
    }
}
