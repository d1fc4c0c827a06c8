//! The slack propagator: a literal is false once it weighs more than the room that is left.
//!
//! All bounds on one sum share its running load, so tightening an objective costs the search nothing more.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::{DefaultHashBuilder, HashTable};
use sat::{Conflict, Lists, Lit, Trail};

use crate::row::{Row, Summand};

/// If the guard holds, the sum's load is at most the capacity.
#[derive(Clone, Copy, Debug)]
struct Bound {
    sum: u32,
    guard: Lit,
    capacity: i64,
}

/// How far the inferences from a sum have got. Backtracking restores it.
#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    /// The tightest bound whose guard is true.
    tightest: Option<u32>,
    /// The first so many summands are assigned, and the first so many bounds have a false guard.
    settled: u32,
    refuted: u32,
    /// Nothing more follows until the load is above this.
    alarm: i64,
}

#[derive(Clone, Debug)]
struct Sum {
    /// The weight of the true summands that have been asserted.
    load: i64,
    progress: Progress,
    summands: Range<usize>,
    /// The tightest first.
    bounds: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Occurrence {
    sum: u32,
    weight: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Slack {
    sums: Vec<Sum>,
    summands: Vec<Summand>,
    bounds: Vec<Bound>,
    /// The sums, each with the hash of its summands.
    index: HashTable<(u64, u32)>,
    hasher: DefaultHashBuilder,
    /// By literal: where it is a summand, and the bounds that it guards.
    occurrences: Lists<Occurrence>,
    guarded: Lists<u32>,
    /// Sums that got a bound since the last propagation.
    fresh: Vec<u32>,
    /// What backtracking undoes, and how much of each there was when a level opened.
    loaded: Vec<Lit>,
    saved: Vec<(u32, Progress)>,
    levels: Vec<(usize, usize)>,
    /// Whether every implication must name its bound, for a trace.
    pub names_bounds: bool,
}

impl Slack {
    pub fn len(&self) -> usize {
        self.bounds.len()
    }

    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    /// Adds a bound at level zero. A literal that has a value there is never heard of again.
    pub fn add(&mut self, guard: Lit, summands: &[Summand], capacity: i64, trail: &Trail) {
        self.occurrences.grow_to(2 * trail.var_count());
        self.guarded.grow_to(2 * trail.var_count());
        let (sum, bound) = (self.intern(summands, trail), self.bounds.len() as u32);
        self.bounds.push(Bound { sum, guard, capacity });
        let Sum { bounds, progress, .. } = &mut self.sums[sum as usize];
        bounds
            .insert(bounds.partition_point(|&other| self.bounds[other as usize].capacity < capacity), bound);
        progress.refuted = 0;
        if trail.is_true(guard) {
            self.enforce(bound);
        } else {
            self.guarded.push(guard.index(), bound);
        }
        self.fresh.push(sum);
    }

    fn intern(&mut self, summands: &[Summand], trail: &Trail) -> u32 {
        let hash = self.hasher.hash_one(summands);
        let is_same = |&(_, sum): &(u64, u32)| self.summands_of(sum) == summands;
        if let Some(&(_, sum)) = self.index.find(hash, is_same) {
            return sum;
        }
        let (sum, start, mut load) = (self.sums.len() as u32, self.summands.len(), 0);
        for &Summand { lit, weight } in summands {
            if trail.is_true(lit) {
                load += weight;
            } else {
                self.occurrences.push(lit.index(), Occurrence { sum, weight });
            }
        }
        self.summands.extend_from_slice(summands);
        let summands = start..self.summands.len();
        self.sums.push(Sum { load, progress: Progress::default(), summands, bounds: Vec::new() });
        self.index.insert_unique(hash, (hash, sum), |entry| entry.0);
        sum
    }

    fn summands_of(&self, sum: u32) -> &[Summand] {
        &self.summands[self.sums[sum as usize].summands.clone()]
    }

    pub fn row(&self, bound: u32) -> Row<'_> {
        let Bound { sum, ref guard, capacity } = self.bounds[bound as usize];
        Row { guards: std::slice::from_ref(guard), summands: self.summands_of(sum), capacity }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.bounds.len() as u32).map(|bound| self.row(bound))
    }

    /// The rows that are not looser than another on their sum whose guard is true, with their numbers.
    pub fn binding_rows(&self) -> impl Iterator<Item = (u32, Row<'_>)> + Clone {
        self.sums.iter().flat_map(move |Sum { bounds, progress, .. }| {
            let tighter = bounds.iter().copied().take_while(|&bound| Some(bound) != progress.tightest);
            tighter.chain(progress.tightest).map(move |bound| (bound, self.row(bound)))
        })
    }

    /// Takes note that the guard of a bound is true.
    fn enforce(&mut self, bound: u32) {
        let Bound { sum, capacity, .. } = self.bounds[bound as usize];
        let tightest = &mut self.sums[sum as usize].progress.tightest;
        if tightest.is_none_or(|other| capacity < self.bounds[other as usize].capacity) {
            *tightest = Some(bound);
        }
    }

    #[inline]
    pub fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        if lit.index() >= self.occurrences.count() {
            return Ok(());
        }
        let (occurrences, mut is_alarmed) = (self.occurrences.get(lit.index()), false);
        for occurrence in occurrences {
            let sum = &mut self.sums[occurrence.sum as usize];
            sum.load += occurrence.weight;
            is_alarmed |= sum.load > sum.progress.alarm;
        }
        self.loaded.extend((!occurrences.is_empty()).then_some(lit));
        if is_alarmed || !self.guarded.get(lit.index()).is_empty() { self.react(lit, trail) } else { Ok(()) }
    }

    fn react(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        for place in 0..self.guarded.get(lit.index()).len() {
            let bound = self.guarded.get(lit.index())[place];
            let sum = self.bounds[bound as usize].sum;
            self.saved.push((sum, self.sums[sum as usize].progress));
            self.enforce(bound);
            self.infer(sum, Summand::default(), trail)?;
        }
        for place in 0..self.occurrences.get(lit.index()).len() {
            let Occurrence { sum, weight } = self.occurrences.get(lit.index())[place];
            let Sum { load, progress, .. } = self.sums[sum as usize];
            if load > progress.alarm {
                self.saved.push((sum, progress));
                self.infer(sum, Summand { lit, weight }, trail)?;
            }
        }
        Ok(())
    }

    /// Implies all that follows from a sum, whose load `latest` has just raised.
    fn infer(&mut self, sum: u32, latest: Summand, trail: &mut Trail) -> Result<(), Conflict> {
        let Sum { load, progress, summands, bounds } = &mut self.sums[sum as usize];
        progress.alarm = i64::MAX;
        while let Some(&bound) = bounds.get(progress.refuted as usize) {
            let Bound { guard, capacity, .. } = self.bounds[bound as usize];
            if *load <= capacity {
                progress.alarm = capacity;
                break;
            }
            trail.imply(!guard, bound)?;
            progress.refuted += 1;
        }
        let Some(bound) = progress.tightest else { return Ok(()) };
        let Bound { guard, capacity, .. } = self.bounds[bound as usize];
        // A pair that is too heavy by itself needs no explanation later.
        let pair_limit = if !self.names_bounds && trail.level_of(guard.var()) == 0 {
            capacity - latest.weight
        } else {
            i64::MAX
        };
        for &Summand { lit, weight } in &self.summands[summands.clone()][progress.settled as usize..] {
            if trail.is_assigned(lit.var()) {
            } else if weight <= capacity - *load {
                progress.alarm = progress.alarm.min(capacity - weight);
                break;
            } else if weight > pair_limit {
                trail.imply_by(!lit, latest.lit);
            } else {
                trail.imply_unassigned(!lit, bound);
            }
            progress.settled += 1;
        }
        Ok(())
    }

    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(sum) = self.fresh.pop() {
            self.infer(sum, Summand::default(), trail)?;
        }
        Ok(())
    }

    #[inline]
    pub fn push_level(&mut self) {
        self.levels.push((self.loaded.len(), self.saved.len()));
    }

    pub fn backtrack(&mut self, level: usize) {
        let (loaded, saved) = self.levels[level];
        self.levels.truncate(level);
        for lit in self.loaded.drain(loaded..) {
            for occurrence in self.occurrences.get(lit.index()) {
                self.sums[occurrence.sum as usize].load -= occurrence.weight;
            }
        }
        for (sum, progress) in self.saved.drain(saved..).rev() {
            self.sums[sum as usize].progress = progress;
        }
    }
}
