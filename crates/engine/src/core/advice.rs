//! Scheduling cliques and tabu search between stretches of the complete search.

use finite::Effort;
use offset::Offset;
use sat::{Budget, Lit};

use super::search::Search;
use crate::Technique;
use crate::record::Argument;

/// The first round's moves of tabu search, cliques tried and conflicts; each round doubles them, so many times.
const FIRST_MOVES: u64 = 200_000;
const FIRST_CLIQUES: usize = 4;
const FIRST_CONFLICTS: u64 = 100;
const MOST_DOUBLINGS: u32 = 10;
/// A small problem gets fewer moves, since its conflicts are cheap too.
const MOVES_A_VARIABLE: u64 = 100;
/// Disequalities that are quickly covered.
const SMALL_GRAPH: usize = 4000;

#[derive(Clone, Default)]
pub(super) struct Rounds {
    count: u32,
    pub next_at: u64,
    /// The assumptions of the last round, and whether a round under them has found a colouring.
    assumptions: Option<Vec<Lit>>,
    is_coloured: bool,
    /// Whether the graph has yet to be covered by cliques under them.
    awaits_cover: bool,
}

impl<O: Offset> Search<O> {
    pub fn advise_if_due(&mut self, assumptions: &[Lit], budget: Budget) {
        let Self { sat, theories, rounds, .. } = self;
        if sat.statistics().conflicts < rounds.next_at {
            return;
        }
        let (config, doublings) = (theories.config, rounds.count.min(MOST_DOUBLINGS));
        let is_new = rounds.assumptions.replace(assumptions.to_vec()).as_deref() != Some(assumptions);
        rounds.is_coloured &= !is_new;
        let (counts, colours) = (config.uses(Technique::Counting), config.uses(Technique::Colouring));
        // A large graph waits for the second round, since a query that ends in the first can do without.
        rounds.awaits_cover |= counts && is_new;
        let may_cover = rounds.count > 0 || theories.finite.disequalities().nth(SMALL_GRAPH).is_none();
        let effort = Effort {
            seed: config.seed.wrapping_add(rounds.count.into()),
            cliques: if counts { FIRST_CLIQUES << doublings } else { 0 },
            moves: if colours && !rounds.is_coloured {
                FIRST_MOVES.min(MOVES_A_VARIABLE * sat.trail().var_count() as u64) << doublings
            } else {
                0
            },
            covers: may_cover && std::mem::take(&mut rounds.awaits_cover),
        };
        if sat.probe(theories, assumptions, budget) {
            let advice = theories.finite.advise(sat.trail(), effort, budget);
            rounds.is_coloured |= advice.has_colouring();
            sat.rewind(theories);
            let journal = &mut theories.journal;
            advice.apply(sat, |sat, clique| {
                journal.cite(sat, Argument::Clique(journal.cliques.len() as u32));
                journal.cliques.extend(journal.is_on().then_some(clique));
            });
        }
        rounds.count += 1;
        rounds.next_at = sat.statistics().conflicts + (FIRST_CONFLICTS << doublings);
    }
}
