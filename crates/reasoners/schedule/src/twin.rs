//! The textbook rules over all task intervals, from scratch, against which debug builds check explanations.

use difference::Bound;
use sat::Lit;

use crate::timeline::{Side, UNBOUNDED};
use crate::{Machine, Schedule, Task};

/// By side: its least value.
struct Bounds {
    lower: Vec<i64>,
    has_changed: bool,
}

impl Bounds {
    fn raise(&mut self, side: Side, value: i64) {
        if value > self.lower[side.index()].max(UNBOUNDED / 2) {
            (self.lower[side.index()], self.has_changed) = (value, true);
        }
    }

    /// The earliest start and the latest end, with time reversed if `direction` is one.
    fn window(&self, task: &Task, direction: usize) -> (i64, i64) {
        let (side, lead) = (Side::both(task.start)[direction], task.duration * direction as i64);
        (self.lower[side.index()] - lead, task.duration - lead - self.lower[side.opposite().index()])
    }

    /// Finds edges, and says whether some interval is overloaded.
    fn overloads(&mut self, tasks: &[&Task], capacity: i64, direction: usize) -> bool {
        let windows: Vec<_> = tasks.iter().map(|task| self.window(task, direction)).collect();
        let starts = || windows.iter().map(|window| window.0).filter(|&start| start > UNBOUNDED / 2);
        let work = |from: i64, until: i64| -> i64 {
            let within =
                tasks.iter().zip(&windows).filter(|(_, window)| from <= window.0 && window.1 <= until);
            within.map(|(task, _)| task.duration).sum()
        };
        for until in windows.iter().map(|window| window.1).filter(|&end| end < -UNBOUNDED / 2) {
            let crowds: Vec<_> =
                starts().map(|from| (from, work(from, until))).filter(|crowd| crowd.1 > 0).collect();
            for &(from, work) in &crowds {
                if work > capacity * (until - from) {
                    return true;
                }
                let end = crowds
                    .iter()
                    .filter(|inner| inner.0 >= from)
                    .map(|inner| inner.0 + inner.1)
                    .fold(from, i64::max);
                for (task, window) in tasks.iter().zip(&windows) {
                    if capacity == 1 && window.1 > until && window.0.min(from) + work + task.duration > until
                    {
                        self.raise(Side::both(task.start)[direction], end + task.duration * direction as i64);
                    }
                }
            }
        }
        false
    }
}

impl Schedule {
    /// Whether the machines have no room under the literals that `holds` takes and some edges with no negative cycle.
    pub fn is_plainly_broken(&self, edges: &[Bound<i64>], holds: impl Fn(Lit) -> bool) -> bool {
        let sides = edges
            .iter()
            .map(|edge| 2 * edge.from.max(edge.to).index() + 2)
            .fold(self.lower.len(), usize::max);
        let mut bounds = Bounds { lower: vec![UNBOUNDED; sides], has_changed: false };
        Side::both(self.origin).into_iter().for_each(|side| bounds.raise(side, 0));
        while std::mem::take(&mut bounds.has_changed) {
            for edge in edges {
                let ([to, minus_to], [from, minus_from]) = (Side::both(edge.to), Side::both(edge.from));
                bounds.raise(from, bounds.lower[to.index()] - edge.weight);
                bounds.raise(minus_to, bounds.lower[minus_from.index()] - edge.weight);
            }
            if bounds.lower.chunks(2).any(|sides| sides[0] + sides[1] > 0) {
                return true;
            }
            for Machine { tasks, capacity, guard } in
                self.machines.iter().filter(|_| !bounds.has_changed).collect::<Vec<_>>()
            {
                let present: Vec<_> =
                    tasks.iter().filter(|task| holds(*guard) && holds(task.presence)).collect();
                if (0..2).any(|direction| bounds.overloads(&present, *capacity, direction)) {
                    return true;
                }
            }
        }
        false
    }
}
