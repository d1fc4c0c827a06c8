//! Local search over integer values for clauses of difference constraints (after Cai, Li and Zhang, 2022).
//!
//! A step takes a false clause and moves one of its variables. With the other variables fixed, each
//! clause forbids that variable an interval at most, so one sweep finds its best value. Clauses that
//! stay false grow heavier until giving up others is worth it.

mod moves;

use fastrand::Rng;
use moves::{Companion, Sweep};
use sat::Lists;

/// Values and constants stay within this distance of zero, so that no sum wraps.
pub const LIMIT: i64 = 1 << 40;
/// A variable in more clauses than this many times the average is an origin that others are measured from.
const HUB: usize = 8;
/// A clause of one constraint starts this heavy: it has no way out, and others are arranged around it.
const UNIT_WEIGHT: i64 = 5;
/// A variable that has moved rests for fewer steps than this.
const LONGEST_FREEZE: u64 = 3;
/// Every so many raises, all weights fall by a quarter.
const SMOOTHING_PERIOD: u64 = 5_000;

/// How `left - right` relates to the constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Relation {
    /// `<=`
    #[default]
    AtMost,
    /// `=`
    Equal,
    /// `≠`
    Differs,
}

/// `left - right ⋈ constant`, for two different variables numbered from zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constraint {
    /// The variable that is added.
    pub left: u32,
    /// The variable that is subtracted.
    pub right: u32,
    /// The relation.
    pub relation: Relation,
    /// No further than [`LIMIT`] from zero.
    pub constant: i64,
}

impl Constraint {
    /// Whether it holds under these values.
    #[inline]
    pub fn holds(&self, values: &[i64]) -> bool {
        let difference = values[self.left as usize] - values[self.right as usize];
        match self.relation {
            Relation::AtMost => difference <= self.constant,
            Relation::Equal => difference == self.constant,
            Relation::Differs => difference != self.constant,
        }
    }
}

/// A resumable search.
#[derive(Clone, Debug)]
pub struct Walk {
    values: Vec<i64>,
    constraints: Vec<Constraint>,
    clause_ends: Vec<u32>,
    occurrences: Lists<u32>,
    weights: Vec<i64>,
    broken: Vec<u32>,
    /// By clause: its place in `broken`, if it is there.
    places: Vec<Option<u32>>,
    frozen_until: Vec<u64>,
    steps: u64,
    raises: u64,
    work: u64,
    random: Rng,
    /// By variable, once the search has started.
    companions: Vec<Option<Companion>>,
    sweep: Sweep,
}

impl Walk {
    /// A search with no clauses that starts from these values, all within [`LIMIT`].
    pub fn new(values: Vec<i64>, seed: u64) -> Self {
        let mut occurrences = Lists::default();
        occurrences.grow_to(values.len());
        Self {
            frozen_until: vec![0; values.len()],
            values,
            constraints: Vec::new(),
            clause_ends: vec![0],
            occurrences,
            weights: Vec::new(),
            broken: Vec::new(),
            places: Vec::new(),
            steps: 0,
            raises: 0,
            work: 0,
            random: Rng::with_seed(seed),
            companions: Vec::new(),
            sweep: Sweep::default(),
        }
    }

    /// Adds a disjunction of at least one constraint.
    pub fn add_clause(&mut self, constraints: &[Constraint]) {
        let clause = self.weights.len() as u32;
        for variable in constraints.iter().flat_map(|constraint| [constraint.left, constraint.right]) {
            if self.occurrences.get(variable as usize).last() != Some(&clause) {
                self.occurrences.push(variable as usize, clause);
            }
        }
        self.constraints.extend(constraints);
        self.clause_ends.push(self.constraints.len() as u32);
        self.weights.push(if constraints.len() == 1 { UNIT_WEIGHT } else { 1 });
        self.places.push(None);
        self.review(clause);
    }

    /// Whether the problem looks like scheduling with a choice of machines, at which this search excels.
    pub fn has_companions(&mut self) -> bool {
        self.find_companions();
        self.companions.iter().any(Option::is_some)
    }

    fn find_companions(&mut self) {
        if self.companions.is_empty() {
            self.companions =
                (0..self.values.len() as u32).map(|variable| self.find_companion(variable)).collect();
        }
    }

    /// The present values.
    pub fn values(&self) -> &[i64] {
        &self.values
    }

    #[inline]
    fn range(&self, clause: u32) -> std::ops::Range<usize> {
        self.clause_ends[clause as usize] as usize..self.clause_ends[clause as usize + 1] as usize
    }

    #[inline]
    fn holds(&self, clause: u32) -> bool {
        self.constraints[self.range(clause)].iter().any(|constraint| constraint.holds(&self.values))
    }

    #[inline]
    fn review(&mut self, clause: u32) {
        match (self.holds(clause), self.places[clause as usize]) {
            (false, None) => {
                self.places[clause as usize] = Some(self.broken.len() as u32);
                self.broken.push(clause);
            }
            (true, Some(place)) => {
                self.broken.swap_remove(place as usize);
                self.broken
                    .get(place as usize)
                    .into_iter()
                    .for_each(|&moved| self.places[moved as usize] = Some(place));
                self.places[clause as usize] = None;
            }
            _ => {}
        }
    }

    /// Looks at about `effort` clauses, and says whether all clauses hold.
    pub fn run(&mut self, effort: u64) -> bool {
        self.find_companions();
        let limit = self.work + effort;
        while !self.broken.is_empty() && self.work < limit {
            self.step();
        }
        self.broken.is_empty()
    }

    fn step(&mut self) {
        (self.steps, self.work) = (self.steps + 1, self.work + 1);
        let clause = self.broken[self.random.usize(..self.broken.len())];
        let mut variables: Vec<_> = self.constraints[self.range(clause)]
            .iter()
            .flat_map(|constraint| [constraint.left, constraint.right])
            .collect();
        variables.sort_unstable();
        variables.dedup();
        let mut best = None;
        for &variable in &variables {
            let is_companion = |&other: &u32| {
                self.companions[other as usize]
                    .as_ref()
                    .is_some_and(|companion| companion.variable == variable)
            };
            let is_hub = self.occurrences.get(variable as usize).len() * self.values.len()
                > HUB * 2 * self.constraints.len();
            if !is_hub
                && self.frozen_until[variable as usize] < self.steps
                && !variables.iter().any(is_companion)
            {
                best = best.max(self.best_move(variable));
            }
        }
        match best {
            Some(best) if best.gain > 0 || (best.gain == 0 && self.random.bool()) => {
                self.assign(best.variable, best.value);
                if let Some(companion) = &self.companions[best.variable as usize] {
                    self.assign(companion.variable, best.companion_value);
                }
                self.frozen_until[best.variable as usize] = self.steps + self.random.u64(..LONGEST_FREEZE);
            }
            _ => self.raise(clause),
        }
    }

    fn assign(&mut self, variable: u32, value: i64) {
        if std::mem::replace(&mut self.values[variable as usize], value) != value {
            for index in 0..self.occurrences.get(variable as usize).len() {
                self.review(self.occurrences.get(variable as usize)[index]);
            }
        }
    }

    fn raise(&mut self, clause: u32) {
        self.weights[clause as usize] += 1;
        self.raises += 1;
        if self.raises.is_multiple_of(SMOOTHING_PERIOD) {
            self.weights.iter_mut().for_each(|weight| *weight = (*weight * 3 / 4).max(1));
        }
    }
}
