//! The main loop.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::propagate::Propagation;
use crate::{Lit, Solver, Theory};

/// How a call of [`Solver::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The trail is a model.
    Sat,
    /// No model extends the assumptions.
    Unsat,
    /// The theory has lemmas, or the conflicts ran out. The solver is at level zero and can go on.
    Paused,
    /// The stop flag was raised.
    Stopped,
}

/// When a search must return undecided.
#[derive(Clone, Copy, Debug)]
pub struct Budget<'a> {
    /// It pauses at the first restart after the solver has seen this many conflicts in all.
    pub conflicts: u64,
    /// It stops as soon as one of these is raised.
    pub stop: &'a [&'a AtomicBool],
}

impl Budget<'_> {
    /// Search to the end.
    pub const UNLIMITED: Budget<'static> = Budget { conflicts: u64::MAX, stop: &[] };

    /// Whether a stop flag is raised.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stop.iter().any(|flag| flag.load(Ordering::Relaxed))
    }
}

impl Solver {
    /// Searches for a model in which all `assumptions` hold.
    pub fn solve(&mut self, theory: &mut impl Theory, assumptions: &[Lit], budget: Budget) -> Outcome {
        let outcome = self.search(theory, assumptions, budget);
        if outcome != Outcome::Unsat {
            // Once its owner has added to it, the theory need not explain level zero any more.
            self.derive_units(theory);
        }
        outcome
    }

    fn search(&mut self, theory: &mut impl Theory, assumptions: &[Lit], budget: Budget) -> Outcome {
        self.rewind(theory);
        self.prepare();
        self.failed.clear();
        self.assumed = assumptions.len();
        while !self.refuted {
            if budget.is_stopped() {
                return Outcome::Stopped;
            }
            match self.propagate(theory, budget) {
                Propagation::Complete => {}
                Propagation::Stopped => return Outcome::Stopped,
                Propagation::Conflict => {
                    self.learn(theory);
                    continue;
                }
            }
            let wants_pause = self.statistics.conflicts >= budget.conflicts || theory.wants_pause();
            let is_wanted = wants_pause || self.goals.is_turn_over(self.statistics.conflicts);
            if self.restarts.is_due(is_wanted, self.options.least_run) {
                self.restart(theory, assumptions.len());
                if wants_pause {
                    self.rewind(theory);
                    return Outcome::Paused;
                }
            } else if self.reductions.is_due(self.statistics.conflicts) {
                if self.simplify(theory, budget) {
                    self.reduce(theory);
                }
            } else if let Some(&assumption) = assumptions.get(self.trail.level()) {
                if self.trail.is_false(assumption) {
                    self.blame_assumptions(theory, assumption);
                    return Outcome::Unsat;
                }
                self.open_level(theory);
                if !self.trail.is_true(assumption) {
                    self.trail.assume(assumption);
                }
            } else if self.trail.level() == assumptions.len()
                && let Some(case) = self.goals.next(&self.trail, self.statistics.conflicts)
            {
                self.open_level(theory);
                self.trail.assume(case);
            } else if !self.decide(theory) {
                if theory.final_check(&self.trail) {
                    return Outcome::Sat;
                }
                self.rewind(theory);
                return Outcome::Paused;
            }
        }
        self.conclude_refuted(theory);
        Outcome::Unsat
    }

    /// Propagates at level zero, and says whether that came to an end without a conflict.
    pub fn simplify(&mut self, theory: &mut impl Theory, budget: Budget) -> bool {
        self.rewind(theory);
        self.prepare();
        let propagation = if self.refuted { Propagation::Stopped } else { self.propagate(theory, budget) };
        if propagation == Propagation::Conflict {
            self.refute(theory);
        }
        self.derive_units(theory);
        propagation == Propagation::Complete
    }

    /// Propagates the assumptions and leaves them on the trail, to be looked at before the next [`Self::rewind`].
    /// Says whether that came to an end without a conflict.
    pub fn probe(&mut self, theory: &mut impl Theory, assumptions: &[Lit], budget: Budget) -> bool {
        let is_consistent = self.simplify(theory, budget)
            && assumptions.iter().all(|&assumption| {
                if self.trail.is_assigned(assumption.var()) {
                    return self.trail.is_true(assumption);
                }
                self.open_level(theory);
                self.trail.assume(assumption);
                self.propagate(theory, budget) == Propagation::Complete
            });
        if !is_consistent {
            self.rewind(theory);
        }
        is_consistent
    }

    fn decide(&mut self, theory: &mut impl Theory) -> bool {
        let Some(var) = self.order.best(&self.trail) else { return false };
        self.statistics.decisions += 1;
        let choice = theory.phase(var.with_value(self.phases[var.index()]));
        self.open_level(theory);
        self.trail.assume(choice);
        true
    }

    /// `self.conflict` is false at level zero.
    pub(crate) fn refute(&mut self, theory: &mut impl Theory) {
        self.derive(theory, &[]);
        self.refuted = true;
    }

    fn blame_assumptions(&mut self, theory: &mut impl Theory, falsified: Lit) {
        let mut clause = Vec::new();
        [falsified][..].clone_into(&mut self.conflict);
        self.blame_decisions(theory, &mut clause);
        self.failed.extend(clause.iter().map(|&lit| !lit).chain([falsified]));
        self.conclude_against(theory, falsified, clause);
    }
}
