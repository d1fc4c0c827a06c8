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
                // The first side gives up what it can in whole events, and the second gets the rest of the slack.
                let least = most + 1 - values[1];
                let reached = self.first_reaching(sides[0], least).map_or(least, |(_, value)| value);
                self.explainer.goals.extend([(sides[0], reached), (sides[1], most + 1 - reached)]);
            }
            Implication::Overload { start, end } => self.require(start, end, 0, &mut visit),
        }
        self.explainer.count += 1;
        self.explainer.visits.resize(self.explainer.visits.len().max(self.events.len()), (0, 0));
        let given = self.levels.first().map_or(self.events.len(), |level| level.events);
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

    /// The oldest event that takes a side to `goal`, and the value that it gave. The origin needs none.
    #[inline]
    fn first_reaching(&self, side: Side, goal: i64) -> Option<(usize, i64)> {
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
                Need::Holds(lit) => visit(Premise::Literal(lit)),
                Need::Reaches { side, value, floor } => {
                    self.explainer.goals.push((side, floor.max(value - spare)))
                }
            }
        }
    }
}
