//! The decision order: exponential VSIDS (Eén and Sörensson, 2003).
//!
//! Only variables that have been in a conflict enter the heap. The rest are taken in creation order by
//! a cursor, so a large problem with few conflicts pays for no heap.

use crate::{Trail, Var};

const ABSENT: u32 = u32::MAX;
const NEVER_BUMPED: u32 = u32::MAX - 1;
const IDLE: u32 = u32::MAX - 2;
const RESCALE_ABOVE: f64 = 1e100;

#[derive(Clone, Debug)]
pub(crate) struct Order {
    scores: Vec<f64>,
    /// By variable: its index in `heap`, `ABSENT`, `NEVER_BUMPED`, or `IDLE` if it is not to be decided.
    places: Vec<u32>,
    heap: Vec<Var>,
    /// Every never-bumped variable before this one is assigned.
    cursor: usize,
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        Self { scores: vec![], places: vec![], heap: vec![], cursor: 0, increment: 1.0 }
    }
}

impl Order {
    pub fn grow_to(&mut self, vars: usize) {
        self.scores.resize(vars, 0.0);
        self.places.resize(vars, NEVER_BUMPED);
    }

    #[inline]
    fn score(&self, var: Var) -> f64 {
        self.scores[var.index()]
    }

    /// Raises the score by `weight` times what one conflict gives.
    #[inline]
    pub fn bump(&mut self, var: Var, weight: f64) {
        self.scores[var.index()] += weight * self.increment;
        match self.places[var.index()] {
            ABSENT | IDLE => {}
            NEVER_BUMPED => self.insert(var),
            place => self.sift_up(place as usize, var),
        }
    }

    /// A variable that has been in a conflict stays in the order.
    pub fn set_idle(&mut self, var: Var, is_idle: bool) {
        if let NEVER_BUMPED | IDLE = self.places[var.index()] {
            self.places[var.index()] = if is_idle { IDLE } else { NEVER_BUMPED };
            self.cursor = self.cursor.min(var.index());
        }
    }

    pub fn decay(&mut self, factor: f64) {
        self.increment /= factor;
        if self.increment > RESCALE_ABOVE {
            self.scores.iter_mut().for_each(|score| *score /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    #[inline]
    pub fn unassigned(&mut self, var: Var) {
        match self.places[var.index()] {
            ABSENT => self.insert(var),
            NEVER_BUMPED => self.cursor = self.cursor.min(var.index()),
            _ => {}
        }
    }

    /// The unassigned variable with the highest score.
    #[inline]
    pub fn best(&mut self, trail: &Trail) -> Option<Var> {
        while let Some(&top) = self.heap.first() {
            if !trail.is_assigned(top) {
                return Some(top);
            }
            self.remove_top();
        }
        while self.cursor < self.places.len() {
            if !trail.is_assigned(Var::from_index(self.cursor)) && self.places[self.cursor] != IDLE {
                return Some(Var::from_index(self.cursor));
            }
            self.cursor += 1;
        }
        None
    }

    fn insert(&mut self, var: Var) {
        self.heap.push(var);
        self.sift_up(self.heap.len() - 1, var);
    }

    #[inline]
    fn put(&mut self, place: usize, var: Var) {
        self.heap[place] = var;
        self.places[var.index()] = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, var: Var) {
        let score = self.score(var);
        while place > 0 && self.score(self.heap[(place - 1) / 2]) < score {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, var);
    }

    fn remove_top(&mut self) {
        self.places[self.heap.swap_remove(0).index()] = ABSENT;
        let Some(&var) = self.heap.first() else { return };
        let (score, mut place) = (self.score(var), 0);
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right = self.heap.get(2 * place + 2).copied().unwrap_or(left);
            let child = 2 * place + 1 + usize::from(self.score(right) > self.score(left));
            if self.score(self.heap[child]) <= score {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, var);
    }
}
