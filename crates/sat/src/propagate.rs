//! Unit propagation with two watched literals, interleaved with the theory.

use crate::arena::ClauseRef;
use crate::trail::Reason;
use crate::{Budget, Conflict, Lists, Lit, Solver, Theory};

/// Literals that the theory takes between two looks at the stop flags.
const POLL_INTERVAL: usize = 128;

/// How propagation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Propagation {
    Complete,
    /// The solver's `conflict` is set.
    Conflict,
    Stopped,
}

/// One of the two entries of a clause in the watch lists.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Watch {
    /// Another literal of the clause. While it is true the clause need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

impl Watch {
    #[inline]
    pub fn both(watches: &mut Lists<Watch>, lits: &[Lit], clause: ClauseRef) {
        watches.push(lits[0].index(), Watch { blocker: lits[1], clause });
        watches.push(lits[1].index(), Watch { blocker: lits[0], clause });
    }
}

impl Solver {
    /// Runs to a fixpoint, unless it meets a conflict or the budget's stop flag.
    pub(crate) fn propagate(&mut self, theory: &mut impl Theory, budget: Budget) -> Propagation {
        let mut next_poll = self.asserted + POLL_INTERVAL;
        loop {
            if !self.propagate_clauses() {
                return Propagation::Conflict;
            }
            if let Err(conflict) = self.consult(theory) {
                self.note_theory_conflict(theory, conflict);
                return Propagation::Conflict;
            }
            if self.asserted == self.trail.lits().len() {
                return Propagation::Complete;
            }
            if self.asserted >= next_poll {
                if budget.is_stopped() {
                    return Propagation::Stopped;
                }
                next_poll = self.asserted + POLL_INTERVAL;
            }
        }
    }

    /// Feeds the theory until it implies something, since the clauses are cheaper to ask.
    #[inline]
    fn consult(&mut self, theory: &mut impl Theory) -> Result<(), Conflict> {
        let end = self.propagated.min(self.asserted + POLL_INTERVAL);
        while self.asserted < end && self.propagated == self.trail.lits().len() {
            self.asserted += 1;
            theory.assert(self.trail.lits()[self.asserted - 1], &mut self.trail)?;
        }
        if self.asserted == self.trail.lits().len() { theory.propagate(&mut self.trail) } else { Ok(()) }
    }

    fn note_theory_conflict(&mut self, theory: &mut impl Theory, Conflict { lit, hint }: Conflict) {
        self.conflict.clear();
        self.recorder.iter_mut().for_each(|recorder| recorder.conflict = Some((lit, hint)));
        if self.trail.level() > 0 || self.recorder.is_some() {
            theory.explain(lit, hint, &self.trail, &mut self.conflict);
        }
        self.conflict.iter_mut().for_each(|premise| *premise = !*premise);
        self.conflict.extend((lit != Lit::FALSE).then_some(lit));
    }

    #[inline]
    fn propagate_clauses(&mut self) -> bool {
        while let Some(&lit) = self.trail.lits().get(self.propagated) {
            self.propagated += 1;
            self.statistics.propagations += 1;
            if !self.watches.get((!lit).index()).is_empty() && !self.visit_watches(!lit) {
                return false;
            }
        }
        true
    }

    fn visit_watches(&mut self, falsified: Lit) -> bool {
        let Self { watches, trail, arena, moved_watches, conflict, .. } = self;
        let list = watches.get_mut(falsified.index());
        let (mut read, mut write, mut consistent) = (0, 0, true);
        while let Some(&watch) = list.get(read) {
            list[write] = watch;
            (read, write) = (read + 1, write + 1);
            let blocker_value = trail.value(watch.blocker);
            if blocker_value > 0 {
                continue;
            }
            if watch.clause == ClauseRef::BINARY {
                if blocker_value < 0 {
                    [falsified, watch.blocker][..].clone_into(conflict);
                    consistent = false;
                    break;
                }
                trail.assign(watch.blocker, Reason::Binary(falsified));
                continue;
            }
            let (resume, lits) = arena.open(watch.clause);
            let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
            let other_value = trail.value(other);
            if other_value > 0 {
                list[write - 1].blocker = other;
                continue;
            }
            let is_open = |&index: &usize| trail.value(lits[index]) >= 0;
            let from = *resume as usize;
            if let Some(index) = (from..lits.len()).find(is_open).or_else(|| (2..from).find(is_open)) {
                let replacement = lits[index];
                *resume = index as u32;
                if trail.value(replacement) > 0 {
                    list[write - 1].blocker = replacement;
                } else {
                    (lits[0], lits[1], lits[index]) = (other, replacement, falsified);
                    moved_watches.push((replacement, Watch { blocker: other, clause: watch.clause }));
                    write -= 1;
                }
            } else if other_value == 0 {
                (lits[0], lits[1]) = (other, falsified);
                trail.assign(other, Reason::Clause(watch.clause));
            } else {
                lits[..].clone_into(conflict);
                consistent = false;
                break;
            }
        }
        if !consistent {
            list.copy_within(read.., write);
            write += list.len() - read;
        }
        watches.truncate(falsified.index(), write);
        for (lit, watch) in moved_watches.drain(..) {
            watches.push(lit.index(), watch);
        }
        consistent
    }

    pub(crate) fn open_level(&mut self, theory: &mut impl Theory) {
        self.trail.push_level();
        theory.push_level();
    }

    pub(crate) fn backtrack(&mut self, theory: &mut impl Theory, level: usize) {
        if level >= self.trail.level() {
            return;
        }
        self.trail.backtrack(level, |lit| {
            self.phases[lit.var().index()] = lit.is_positive();
            self.order.unassigned(lit.var());
        });
        theory.backtrack(level);
        self.propagated = self.trail.lits().len();
        self.asserted = self.propagated;
    }
}
