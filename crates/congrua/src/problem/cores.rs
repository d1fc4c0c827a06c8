//! Unsatisfiable cores.

use terms::{Term, Terms};

use super::{Outcome, Problem};
use crate::{Error, backend};

/// Which formulas a core is drawn from.
#[derive(Clone, Copy)]
pub(crate) enum CoreOf {
    TrackedAssertions,
    Assumptions,
}

impl Problem {
    /// The positions, ascending, of some formulas of one kind that are unsatisfiable with all the others.
    pub(crate) fn core(&mut self, terms: &Terms, of: CoreOf) -> Result<Vec<usize>, Error> {
        let Outcome::Unsat { assumed, failed, .. } = &self.outcome else { return Err(Error::NoCore) };
        let (tracked, assumptions) = assumed.split_at(self.tracked.len());
        let (offset, candidates, others) = match of {
            CoreOf::TrackedAssertions => (0, tracked.to_vec(), assumptions.to_vec()),
            CoreOf::Assumptions => (tracked.len(), assumptions.to_vec(), tracked.to_vec()),
        };
        let positions = failed.iter().filter_map(|position| position.checked_sub(offset));
        let mut core = positions.filter(|&position| position < candidates.len()).collect();
        if self.options.minimal_cores {
            self.watchdog.begin_query(&self.options);
            self.minimise(terms, &candidates, &others, &mut core);
            self.watchdog.end_query();
        }
        Ok(core)
    }

    /// Tries leaving out each member in turn. If it is stopped, what remains is still a core.
    fn minimise(&mut self, terms: &Terms, candidates: &[Term], others: &[Term], core: &mut Vec<usize>) {
        // The first `needed` members are in every smaller core, so they keep their places.
        let mut needed = 0;
        while needed < core.len() {
            let trial = [&core[..needed], &core[needed + 1..]].concat();
            let assumed: Vec<_> =
                trial.iter().map(|&at| candidates[at]).chain(others.iter().copied()).collect();
            match self.search(terms, &assumed) {
                backend::Answer::Sat => needed += 1,
                backend::Answer::Unsat => {
                    *core = self
                        .backend
                        .failed_assumptions()
                        .iter()
                        .filter_map(|&at| trial.get(at).copied())
                        .collect();
                }
                backend::Answer::Stopped => return,
            }
        }
    }
}
