//! Running differently configured copies of one search on several threads.
//!
//! The copies are made from a search that has already run for a while, so easy problems start no thread.
//! They exchange good clauses over the variables that existed at that moment; atoms made later differ
//! between them and stay private. Every learned clause follows from the clauses that all copies have,
//! symmetry breaking included. The copy that answers takes the original's place.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use offset::Offset;
use sat::{Budget, Lit, Outcome, SharedClause};

use super::search::Search;
use crate::Answer;

/// Conflicts that a query spends on one thread before it takes more.
const SOLO_CONFLICTS: u64 = 500;
/// Conflicts between two exchanges of clauses.
const EXCHANGE_INTERVAL: u64 = 100;

impl<O: Offset> Search<O> {
    /// Returns `None` if there is no answer after about this many more conflicts.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: u64, stop: &AtomicBool) -> Option<Answer> {
        let is_parallel = self.theories.config.threads > 1 && conflicts > 2 * SOLO_CONFLICTS;
        let so_far = self.sat.statistics().conflicts;
        let limit = so_far.saturating_add(conflicts);
        let conflicts = if is_parallel { so_far + SOLO_CONFLICTS } else { limit };
        let mut outcome = self.run(assumptions, Budget { conflicts, stop: &[stop] });
        if is_parallel && outcome == Outcome::Paused {
            outcome = race(self, assumptions, limit, stop);
        }
        match outcome {
            Outcome::Sat => Some(Answer::Sat),
            Outcome::Unsat => Some(Answer::Unsat),
            Outcome::Stopped => Some(Answer::Stopped),
            Outcome::Paused => None,
        }
    }
}

/// What the workers of one race have in common.
struct Race<'a> {
    assumptions: &'a [Lit],
    /// The race is over when a worker has had this many conflicts in all.
    limit: u64,
    stop: &'a AtomicBool,
    finished: AtomicBool,
    inboxes: Vec<Mutex<Vec<SharedClause>>>,
}

impl Race<'_> {
    fn run(&self, index: usize, worker: &mut Search<impl Offset>) -> Outcome {
        let inbox = |index: usize| self.inboxes[index].lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let conflicts = worker.sat.statistics().conflicts + EXCHANGE_INTERVAL;
            let outcome =
                worker.run(self.assumptions, Budget { conflicts, stop: &[self.stop, &self.finished] });
            if outcome != Outcome::Paused || conflicts >= self.limit {
                self.finished.store(true, Ordering::Relaxed);
                return outcome;
            }
            let learned = worker.sat.take_exports();
            (0..self.inboxes.len())
                .filter(|&other| other != index)
                .for_each(|other| inbox(other).extend_from_slice(&learned));
            let received = std::mem::take(&mut *inbox(index));
            received.iter().for_each(|clause| worker.sat.import(clause));
        }
    }
}

fn race(original: &mut Search<impl Offset>, assumptions: &[Lit], limit: u64, stop: &AtomicBool) -> Outcome {
    let config = original.theories.config;
    let inboxes = (0..config.threads).map(|_| Mutex::default()).collect();
    let race = &Race { assumptions, limit, stop, finished: AtomicBool::new(false), inboxes };
    let shared_vars = original.sat.trail().var_count();
    original.sat.share(shared_vars);
    let outcome = std::thread::scope(|scope| {
        let spawn = |index| {
            let mut copy = original.clone();
            copy.configure(config.for_worker(index));
            // A thread that the system refuses is only a worker less.
            std::thread::Builder::new().spawn_scoped(scope, move || (race.run(index, &mut copy), copy)).ok()
        };
        let threads: Vec<_> = (1..config.threads).map_while(spawn).collect();
        let mut outcome = race.run(0, original);
        for thread in threads {
            let (theirs, copy) = thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            if !is_final(outcome, original) && is_final(theirs, &copy) {
                (outcome, *original) = (theirs, copy);
            }
        }
        outcome
    });
    original.sat.share(0);
    if is_final(outcome, original) || stop.load(Ordering::Relaxed) { outcome } else { Outcome::Paused }
}

fn is_final(outcome: Outcome, worker: &Search<impl Offset>) -> bool {
    matches!(outcome, Outcome::Sat | Outcome::Unsat) || worker.is_too_narrow
}
