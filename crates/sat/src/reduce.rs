//! Forgetting learned clauses, by tiers of glue (Audemard and Simon, 2009; Oh, 2015).

use std::cmp::Reverse;

use crate::arena::{ClauseRef, Status};
use crate::propagate::Watch;
use crate::{Solver, Statistics, Theory};

/// Clauses of at most this glue are all but permanent.
const CORE_GLUE: usize = 2;
/// Clauses of at most this glue survive one idle period.
const GOOD_GLUE: usize = 6;
/// The nth period lasts this many conflicts times the square root of n.
const PERIOD: f64 = 500.0;
/// The share of idle clauses that a reduction drops.
const DROPPED: f64 = 0.85;

impl Status {
    /// The status of a clause that was just learned or used.
    #[inline]
    pub fn learned(glue: usize) -> Status {
        let credit = if glue <= CORE_GLUE { 16 } else { 1 + u8::from(glue <= GOOD_GLUE) };
        Status { glue: glue.clamp(1, u8::MAX.into()) as u8, credit, ..Status::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reductions {
    count: u64,
    next_at: u64,
    /// No learned clause lies before this place.
    first_learned: ClauseRef,
    /// The length of the level-zero trail when the given clauses were last cleaned of it.
    cleaned_units: usize,
}

impl Reductions {
    pub fn is_due(&self, conflicts: u64) -> bool {
        conflicts >= self.next_at.max(PERIOD as u64)
    }
}

impl Solver {
    /// Runs at level zero with nothing left to propagate, so no clause is needed as a reason.
    pub(crate) fn reduce(&mut self, theory: &mut impl Theory) {
        self.reductions.count += 1;
        let period = PERIOD * (self.reductions.count as f64 + 1.0).sqrt();
        self.reductions.next_at = self.statistics.conflicts + period as u64;
        self.derive_units(theory);
        let mut idle = Vec::new();
        for clause in self.arena.clauses_from(self.reductions.first_learned).collect::<Vec<_>>() {
            match self.arena.status(clause) {
                Status { glue: 0, .. } => {}
                Status { glue, credit: 0, .. } => idle.push((glue, self.arena.lits(clause).len(), clause)),
                status => self.arena.set_status(clause, Status { credit: status.credit - 1, ..status }),
            }
        }
        idle.sort_unstable_by_key(|&key| Reverse(key));
        for &(.., clause) in &idle[..(idle.len() as f64 * DROPPED) as usize] {
            self.arena.discard(clause);
        }
        self.collect_garbage();
        let Statistics { conflicts, decisions, propagations, .. } = self.statistics;
        let open = self.trail.var_count() - self.trail.lits().len();
        log::info!(
            "{conflicts} conflicts, {decisions} decisions, {propagations} propagations, {open} open variables"
        );
    }

    fn collect_garbage(&mut self) {
        let Self { arena, trail, watches, recorder, reductions, .. } = self;
        let has_new_units = trail.lits().len() > reductions.cleaned_units;
        let first = if has_new_units { ClauseRef::default() } else { reductions.first_learned };
        reductions.cleaned_units = trail.lits().len();
        for list in 0..2 * trail.var_count() {
            watches.retain(list, |watch| match watch.clause {
                ClauseRef::BINARY => !trail.is_true(watch.blocker),
                clause => clause < first,
            });
        }
        arena.compact(first, |lits| {
            if lits.iter().any(|&lit| trail.is_true(lit)) {
                return 0;
            }
            let mut kept = 0;
            for index in 0..lits.len() {
                if !trail.is_false(lits[index]) {
                    lits.swap(kept, index);
                    kept += 1;
                }
            }
            if let Some(recorder) = recorder.as_mut().filter(|_| kept < lits.len()) {
                recorder.trace.strengthened(lits, kept);
            }
            if kept == 2 {
                Watch::both(watches, lits, ClauseRef::BINARY);
                return 0;
            }
            kept
        });
        for clause in arena.clauses_from(first) {
            Watch::both(watches, arena.lits(clause), clause);
        }
        let first_learned = arena.clauses_from(first).find(|&clause| arena.status(clause).glue > 0);
        reductions.first_learned = first_learned.unwrap_or(arena.end());
    }
}
