//! Finding the best move of a variable.
//!
//! Most clauses of a task's start time can also be satisfied by a disequality on one other variable, its
//! machine. Such a companion moves with the variable, since a free slot is seldom reached by changing
//! only one of the two. Each shared clause then counts for just one value of the companion.

use super::{LIMIT, Relation, Walk};

#[derive(Clone, Debug)]
pub(super) struct Companion {
    pub variable: u32,
    /// Its clauses that do not have the variable that it accompanies.
    own_clauses: Vec<u32>,
}

/// The best move is the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Move {
    /// The weight of the clauses that it mends, less that of those it breaks.
    pub gain: i64,
    luck: u32,
    pub variable: u32,
    pub value: i64,
    pub companion_value: i64,
}

/// Scratch space. A change is a value at which the cost changes, and by how much.
#[derive(Clone, Debug, Default)]
pub(super) struct Sweep {
    general: Vec<(i64, i64)>,
    /// Changes that apply only when the companion has the value that comes first.
    guarded: Vec<(i64, (i64, i64))>,
    merged: Vec<(i64, i64)>,
    points: Vec<i64>,
}

impl Walk {
    pub(super) fn find_companion(&self, variable: u32) -> Option<Companion> {
        let clauses = self.occurrences.get(variable as usize);
        let constraints = clauses.iter().flat_map(|&clause| &self.constraints[self.range(clause)]);
        let disequalities = constraints.filter(|constraint| constraint.relation == Relation::Differs);
        let mut others: Vec<_> =
            disequalities.flat_map(|constraint| [constraint.left, constraint.right]).collect();
        others.sort_unstable();
        let commonest = others.chunk_by(u32::eq).max_by_key(|run| run.len())?;
        (commonest[0] != variable && 2 * commonest.len() > clauses.len()).then(|| {
            let theirs = self.occurrences.get(commonest[0] as usize).iter().copied();
            Companion {
                variable: commonest[0],
                own_clauses: theirs.filter(|clause| clauses.binary_search(clause).is_err()).collect(),
            }
        })
    }

    pub(super) fn best_move(&mut self, variable: u32) -> Option<Move> {
        let companion = self.companions[variable as usize].as_ref().map(|companion| companion.variable);
        let present = (
            self.values[variable as usize],
            companion.map_or(0, |companion| self.values[companion as usize]),
        );
        let mut sweep = std::mem::take(&mut self.sweep);
        [(-LIMIT, 0), (LIMIT + 1, 0)][..].clone_into(&mut sweep.general);
        [present.0, present.0 + 1].map(|value| (present.1, (value, 0)))[..].clone_into(&mut sweep.guarded);
        self.work += self.occurrences.get(variable as usize).len() as u64;
        for &clause in self.occurrences.get(variable as usize) {
            self.note_forbidden(variable, companion, clause, &mut sweep);
        }
        if companion.is_some() {
            // A value that no clause guards is found only by stepping off one that some clause does.
            let known = sweep.guarded[self.random.usize(..sweep.guarded.len())].0;
            sweep.guarded.extend([known - 1, known + 1].map(|value| (value, (LIMIT + 1, 0))));
        }
        sweep.guarded.sort_unstable_by_key(|change| change.0);
        let (mut present_cost, mut best) = (0, None::<Move>);
        for changes in sweep.guarded.chunk_by(|left, right| left.0 == right.0) {
            let companion_value = changes[0].0;
            sweep.merged.clone_from(&sweep.general);
            sweep.merged.extend(changes.iter().map(|change| change.1));
            sweep.merged.sort_unstable_by_key(|change| change.0);
            let mut cost = self.companion_cost(variable, companion_value);
            for pair in sweep.merged.windows(2) {
                let (first, last) = (pair[0].0.max(-LIMIT), (pair[1].0 - 1).min(LIMIT));
                cost += pair[0].1;
                if first > last || companion_value.abs() > LIMIT {
                } else if (first, companion_value) == present {
                    present_cost = cost;
                } else if best.is_none_or(|best| -cost >= best.gain) {
                    // The ends of a stretch pack a schedule tight; the far end of an open one is no use.
                    let is_low = last == LIMIT || (first != -LIMIT && self.random.bool());
                    let value = if is_low { first } else { last };
                    best = best.max(Some(Move {
                        gain: -cost,
                        luck: self.random.u32(..),
                        variable,
                        value,
                        companion_value,
                    }));
                }
            }
        }
        self.sweep = sweep;
        best.map(|best| Move { gain: best.gain + present_cost, ..best })
    }

    /// The weight of the companion's own clauses that would be false if it had this value.
    fn companion_cost(&mut self, variable: u32, value: i64) -> i64 {
        let Some(companion) = &self.companions[variable as usize] else { return 0 };
        let present = std::mem::replace(&mut self.values[companion.variable as usize], value);
        let broken = companion.own_clauses.iter().filter(|&&clause| !self.holds(clause));
        let cost = broken.map(|&clause| self.weights[clause as usize]).sum();
        self.values[companion.variable as usize] = present;
        self.work += companion.own_clauses.len() as u64;
        cost
    }

    /// Adds the changes for the values of `variable` that would make the clause false.
    #[inline]
    fn note_forbidden(&self, variable: u32, companion: Option<u32>, clause: u32, sweep: &mut Sweep) {
        let (mut first, mut last, mut guard) = (-LIMIT, LIMIT, None);
        sweep.points.clear();
        for constraint in &self.constraints[self.range(clause)] {
            // The value that makes the two sides equal.
            let edge_for = |variable: u32| match variable {
                _ if variable == constraint.left => {
                    Some(self.values[constraint.right as usize] + constraint.constant)
                }
                _ if variable == constraint.right => {
                    Some(self.values[constraint.left as usize] - constraint.constant)
                }
                _ => None,
            };
            match (edge_for(variable), constraint.relation) {
                (Some(edge), Relation::AtMost) if variable == constraint.left => first = first.max(edge + 1),
                (Some(edge), Relation::AtMost) => last = last.min(edge - 1),
                (Some(edge), Relation::Differs) => (first, last) = (first.max(edge), last.min(edge)),
                (Some(edge), Relation::Equal) => sweep.points.push(edge),
                (None, Relation::Differs) if guard.is_none() && companion.and_then(edge_for).is_some() => {
                    guard = companion.and_then(edge_for);
                }
                (None, _) if constraint.holds(&self.values) => return,
                (None, _) => {}
            }
        }
        if first <= last {
            let weight = self.weights[clause as usize];
            sweep.points.sort_unstable();
            sweep.points.dedup();
            let allowed = sweep.points.iter().filter(|point| (first..=last).contains(point));
            let exceptions = allowed.flat_map(|&point| [(point, -weight), (point + 1, weight)]);
            let changes = exceptions.chain([(first, weight), (last + 1, -weight)]);
            match guard {
                Some(guard) => sweep.guarded.extend(changes.map(|change| (guard, change))),
                None => sweep.general.extend(changes),
            }
        }
    }
}
