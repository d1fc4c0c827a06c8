//! Explaining by the edges and conditions behind some bounds.
//!
//! Each bound is asked for only as much as the argument needs, so an older and cheaper event often serves.

use difference::Premise;
use sat::Lit;

use crate::Schedule;
use crate::timeline::{Cause, Side};

/// The argument by which a literal was implied.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Implication {
    /// Two sides had these values, which sum to more than `most`.
    Sum { sides: [Side; 2], values: [i64; 2], most: i64 },
    /// The tasks of this range of the needs do not fit their window.
    Overload { start: u32, end: u32 },
}

/// One premise of a machine's argument.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Need {
    /// The guard of this machine. It comes first.
    Machine(u32),
    Holds(Lit),
    /// The side is at least `value`. For a weaker conclusion it may be as much less, down to `floor`.
    Reaches {
        side: Side,
        value: i64,
        floor: i64,
    },
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Explainer {
    goals: Vec<(Side, i64)>,
    /// By event: the explanation that last went through it, and the most that it was asked for.
    visits: Vec<(u64, i64)>,
    count: u64,
}

impl Schedule {
    /// Shows `visit` the premises of a literal that was implied with this hint.
    pub fn explain(&mut self, hint: u32, mut visit: impl FnMut(Premise)) {
        match self.implications[hint as usize] {
            Implication::Sum { sides, values, most } => {
                self.explainer.goals.extend(self.shares(sides, values, most));
            }
            Implication::Overload { start, end } => self.require(start, end, 0, &mut visit),
        }
        self.explainer.count += 1;
        self.explainer.visits.resize(self.explainer.visits.len().max(self.events.len()), (0, 0));
        let given = self.given_events();
        while let Some((side, goal)) = self.explainer.goals.pop() {
            let Some((event, _)) = self.first_reaching(side, goal).filter(|&(event, _)| event >= given)
            else {
                continue;
            };
            let visit_of = &mut self.explainer.visits[event];
            let is_known = visit_of.0 == self.explainer.count;
            if is_known && visit_of.1 >= goal {
                continue;
            }
            *visit_of = (self.explainer.count, goal);
            match self.events[event].cause {
                Cause::Edge { edge, source, gain } => {
                    if !is_known {
                        visit(self.edges[edge as usize].1);
                    }
                    self.explainer.goals.push((source, goal - gain));
                }
                Cause::EdgeFinding { start, end, value } => {
                    self.require(start, end, value - goal, &mut visit)
                }
            }
        }
    }

    /// How many events are of level zero.
    #[inline]
    pub(crate) fn given_events(&self) -> usize {
        self.levels.first().map_or(self.events.len(), |level| level.events)
    }

    /// The most that the last explanation asked of an event that it went through.
    pub(crate) fn asked_of(&self, event: usize) -> i64 {
        self.explainer.visits[event].1
    }

    /// What two sides must reach to exceed `most`. The first gives up what it can in whole events, and the second
    /// gets the rest of the slack.
    #[inline]
    pub(crate) fn shares(&self, sides: [Side; 2], values: [i64; 2], most: i64) -> [(Side, i64); 2] {
        let least = most + 1 - values[1];
        let reached = self.first_reaching(sides[0], least).map_or(least, |(_, value)| value);
        [(sides[0], reached), (sides[1], most + 1 - reached)]
    }

    /// The oldest event that takes a side to `goal`, and the value that it gave. The origin needs none.
    #[inline]
    pub(crate) fn first_reaching(&self, side: Side, goal: i64) -> Option<(usize, i64)> {
        let (mut index, mut value) = (self.latest[side.index()] as usize, self.lower[side.index()]);
        debug_assert!(value >= goal);
        loop {
            let event = self.events.get(index)?;
            if event.former < goal {
                return Some((index, value));
            }
            (index, value) = (event.previous as usize, event.former);
        }
    }

    fn require(&mut self, start: u32, end: u32, spare: i64, visit: &mut impl FnMut(Premise)) {
        for need in &self.needs[start as usize..end as usize] {
            match *need {
                Need::Machine(machine) => match self.machines[machine as usize].guard {
                    Lit::TRUE => {}
                    guard => visit(Premise::Literal(guard)),
                },
                Need::Holds(lit) => visit(Premise::Literal(lit)),
                Need::Reaches { side, value, floor } => {
                    self.explainer.goals.push((side, floor.max(value - spare)))
                }
            }
        }
    }
}
