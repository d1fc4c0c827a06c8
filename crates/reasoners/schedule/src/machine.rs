//! Overload checking and edge finding (Carlier and Pinson, 1989; Nuijten, 1994).
//!
//! The tasks that must lie in a window cannot take longer than it has. A task that would overload it if it came
//! before any of them comes after them all. The sweep is quadratic, which beats a Θ-tree at the usual sizes, and
//! runs once forwards and once with time reversed.

use difference::Vertex;
use sat::{Conflict, Lit, Trail};

use crate::explain::{Implication, Need};
use crate::timeline::{Cause, Side, UNBOUNDED};
use crate::{LIMIT, Schedule};

/// Something that takes a machine from `start` for `duration`, if it is present.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    /// When it starts.
    pub start: Vertex,
    /// Positive, and below [`LIMIT`] when summed over a machine.
    pub duration: i64,
    /// Whether it runs on this machine.
    pub presence: Lit,
}

/// While `guard` holds, at most `capacity` of the tasks that are present run at any time.
#[derive(Clone, Debug)]
pub struct Machine {
    /// No two have one start.
    pub tasks: Vec<Task>,
    /// One, or the size of a pool of machines, up to 2¹⁶.
    pub capacity: i64,
    /// Stands for the premises of the exclusions.
    pub guard: Lit,
}

/// A task as one direction of time sees it.
#[derive(Clone, Copy, Debug)]
struct Window {
    earliest_start: i64,
    latest_end: i64,
    duration: i64,
    /// The side that is its start, plus `lead`.
    side: Side,
    lead: i64,
    presence: Lit,
    is_present: bool,
}

/// Scratch space.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sweep {
    /// By earliest start.
    windows: Vec<Window>,
    /// For the present deadline, from each window on: the work due, its earliest end, and the place that gives that.
    due: Vec<(i64, i64, usize)>,
}

impl Window {
    #[inline]
    fn is_due(&self, deadline: i64) -> bool {
        self.is_present & (self.latest_end <= deadline)
    }

    fn starts_by(&self, value: i64, floor: i64) -> Need {
        Need::Reaches { side: self.side, value: value + self.lead, floor: floor + self.lead }
    }

    fn ends_by(&self, deadline: i64) -> Need {
        let value = self.duration - self.lead - deadline;
        Need::Reaches { side: self.side.opposite(), value, floor: value }
    }
}

impl Schedule {
    pub(crate) fn review(&mut self, machine: usize, trail: &mut Trail) -> Result<(), Conflict> {
        if !self.options.overload || !trail.is_true(self.machines[machine].guard) {
            return Ok(());
        }
        let mut sweep = std::mem::take(&mut self.sweep);
        let finds_edges = self.options.edge_finding && self.machines[machine].capacity == 1;
        let result = (0..=usize::from(finds_edges)).try_for_each(|direction| {
            self.gather(machine, direction, trail, &mut sweep.windows);
            (0..sweep.windows.len())
                .try_for_each(|last| self.check_deadline(machine, last, finds_edges, &mut sweep, trail))
        });
        self.sweep = sweep;
        result
    }

    fn gather(&self, machine: usize, direction: usize, trail: &Trail, windows: &mut Vec<Window>) {
        windows.clear();
        for &Task { start, duration, presence } in &self.machines[machine].tasks {
            let (side, lead) = (Side::both(start)[direction], duration * direction as i64);
            let (lower, opposite) = (self.lower[side.index()], self.lower[side.opposite().index()]);
            if lower != UNBOUNDED && !trail.is_false(presence) {
                let (earliest_start, latest_end) = (lower - lead, duration - lead - opposite);
                let is_present = trail.is_true(presence);
                windows.push(Window {
                    earliest_start,
                    latest_end,
                    duration,
                    side,
                    lead,
                    presence,
                    is_present,
                });
            }
        }
        windows.sort_unstable_by_key(|window| window.earliest_start);
    }

    /// Looks at the tasks that are due when the one at `last` is.
    #[inline]
    fn check_deadline(
        &mut self,
        machine: usize,
        last: usize,
        finds_edges: bool,
        Sweep { windows, due }: &mut Sweep,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let (deadline, capacity) = (windows[last].latest_end, self.machines[machine].capacity);
        if deadline > 2 * LIMIT {
            return Ok(());
        }
        due.resize(windows.len(), (0, 0, 0));
        let (mut work, mut end, mut critical, mut longest_other) = (0, UNBOUNDED, 0, 0);
        for (place, window) in windows.iter().enumerate().rev() {
            if window.is_due(deadline) {
                work += window.duration;
                if capacity * window.earliest_start + work > end {
                    (end, critical) = (capacity * window.earliest_start + work, place);
                    if end > capacity * deadline {
                        return self.refuse(
                            Lit::FALSE,
                            machine,
                            &windows[place..],
                            (window.earliest_start, deadline),
                            None,
                            trail,
                        );
                    }
                }
            } else if window.earliest_start < deadline {
                longest_other = longest_other.max(window.duration);
            }
            due[place] = (work, end, critical);
        }
        if capacity > 1 || end + longest_other <= deadline {
            return Ok(());
        }
        // The earliest end of the work that is due, counted from the windows so far, and the place that gives it.
        let mut ahead = (UNBOUNDED, 0);
        for (place, window) in windows.iter().enumerate() {
            let from_here = (window.earliest_start + due[place].0, place);
            if window.is_due(deadline) {
                ahead = ahead.max(from_here);
                continue;
            }
            let (end, first) = if from_here.0 + window.duration > deadline && due[place].0 > 0 {
                from_here.max(ahead)
            } else {
                ahead
            };
            if end + window.duration <= deadline {
                continue;
            }
            let (span, (_, after, critical)) = ((windows[first].earliest_start, deadline), due[first]);
            if !window.is_present {
                if window.latest_end <= deadline && !trail.is_assigned(window.presence.var()) {
                    self.refuse(!window.presence, machine, &windows[first..], span, Some(window), trail)?;
                }
            } else if finds_edges && after + window.lead > self.lower[window.side.index()] {
                let start = self.needs.len() as u32;
                self.note_crowd(
                    machine,
                    &windows[first..],
                    span,
                    end + window.duration - 1,
                    critical - first,
                );
                self.needs.push(window.starts_by(span.0, span.0));
                self.note_holds(window.presence);
                let (end, value) = (self.needs.len() as u32, after + window.lead);
                self.raise(window.side, value, Cause::EdgeFinding { start, end, value }, trail)?;
            }
        }
        Ok(())
    }

    /// Implies `lit` because the tasks that are due within `span`, with the `extra` one, do not fit.
    #[cold]
    fn refuse(
        &mut self,
        lit: Lit,
        machine: usize,
        windows: &[Window],
        span: (i64, i64),
        extra: Option<&Window>,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let crowd = windows.iter().filter(|window| window.is_due(span.1)).chain(extra);
        let work: i64 = crowd.map(|window| window.duration).sum();
        let (start, too_soon) =
            (self.needs.len() as u32, span.0 + (work - 1) / self.machines[machine].capacity);
        self.note_crowd(machine, windows, span, too_soon, windows.len());
        self.needs.extend(
            extra.into_iter().flat_map(|extra| [extra.starts_by(span.0, span.0), extra.ends_by(too_soon)]),
        );
        self.implications.push(Implication::Overload { start, end: self.needs.len() as u32 });
        trail.imply(lit, self.implications.len() as u32 - 1)
    }

    /// Notes that the tasks due within `span` start in it and end by `too_soon`. Those from `critical` on start no
    /// earlier than that one.
    fn note_crowd(
        &mut self,
        machine: usize,
        windows: &[Window],
        (from, deadline): (i64, i64),
        too_soon: i64,
        critical: usize,
    ) {
        self.needs.push(Need::Machine(machine as u32));
        for (place, window) in windows.iter().enumerate().filter(|(_, window)| window.is_due(deadline)) {
            let start = if place < critical { from } else { windows[critical].earliest_start };
            self.needs.extend([window.starts_by(start, from), window.ends_by(too_soon)]);
            self.note_holds(window.presence);
        }
    }

    fn note_holds(&mut self, lit: Lit) {
        self.needs.extend((lit != Lit::TRUE).then_some(Need::Holds(lit)));
    }
}
