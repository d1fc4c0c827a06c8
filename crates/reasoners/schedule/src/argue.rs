//! Spelling an explanation out as inferences about bounds, for a proof of it.

use std::collections::BinaryHeap;

use difference::{Premise, Vertex};
use sat::Lit;

use crate::Schedule;
use crate::explain::{Implication, Need};
use crate::timeline::{Cause, Side};

/// `vertex - origin >= value`, or `origin - vertex >= value` if it is reversed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the formula names them")]
pub struct Reach {
    pub vertex: Vertex,
    pub is_reversed: bool,
    pub value: i64,
}

/// Tasks of a machine that start and end within a window.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Crowd {
    /// Their starts, ascending.
    pub tasks: Vec<Vertex>,
    /// Its ends, from the origin.
    pub window: [i64; 2],
}

/// A clause about bounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the variants name their fields")]
pub enum Inference {
    /// The ordering `lit` leads `from` one bound `to` another.
    Edge { lit: Lit, from: Reach, to: Reach },
    /// A bound implies a weaker one. Those of the origin need no premise.
    Weaken { from: Option<Reach>, to: Reach },
    /// The two bounds imply `lit`, which is an ordering or false.
    Sum { sides: [Reach; 2], lit: Lit },
    /// The crowd does not fit its window.
    Overload { machine: u32, crowd: Box<Crowd> },
    /// The task of `to` is in a crowd that does not fit. All others lie within the window and it does not start
    /// before, so it follows them. Those that are `critical` then fit only if it reaches `to`. If that is reversed,
    /// so is time.
    Follows { machine: u32, crowd: Box<Crowd>, critical: Box<Crowd>, to: Reach },
    /// The bound holds at level zero, by the argument of this number.
    Settled { to: Reach, argument: u32 },
}

impl Inference {
    /// The bound that it gives, unless it concludes an argument.
    pub fn result(&self) -> Option<Reach> {
        match *self {
            Self::Edge { to, .. }
            | Self::Weaken { to, .. }
            | Self::Follows { to, .. }
            | Self::Settled { to, .. } => Some(to),
            Self::Sum { .. } | Self::Overload { .. } => None,
        }
    }
}

fn reach(side: Side, value: i64) -> Reach {
    Reach { vertex: Vertex::from_index(side.index() / 2), is_reversed: side.index() % 2 == 1, value }
}

/// An argument under construction.
#[derive(Default)]
struct Draft {
    inferences: Vec<Inference>,
    /// The bounds that they rest on, by the event that gives each, if one is needed.
    wanted: BinaryHeap<(Option<usize>, Reach)>,
}

/// A task as one direction of time sees it.
#[derive(Clone, Copy)]
struct Member {
    start: Vertex,
    duration: i64,
    earliest_start: i64,
}

impl Schedule {
    /// Hands `keep` the argument for a literal that was implied with this hint, and returns the number that it gives.
    ///
    /// An argument is a list of inferences, each of which gives a bound that earlier ones rest on. Its other premises
    /// are those of the explanation, or hold at level zero. Every edge must be a literal's.
    pub fn argue(&mut self, lit: Lit, hint: u32, mut keep: impl FnMut(Vec<Inference>) -> u32) -> u32 {
        while self.settled.len() < self.given_events() {
            let (event, mut draft) = (self.settled.len(), Draft::default());
            self.argue_event(event, self.value_of(event), &mut draft);
            self.settled.push(keep(self.complete(draft)));
        }
        self.explain(hint, |_| {});
        let mut draft = Draft { inferences: Vec::with_capacity(32), wanted: BinaryHeap::with_capacity(32) };
        match self.implications[hint as usize] {
            Implication::Sum { sides, values, most } => {
                let sides =
                    self.shares(sides, values, most).map(|(side, value)| self.want(side, value, &mut draft));
                draft.inferences.push(Inference::Sum { sides, lit });
            }
            Implication::Overload { start, end } => self.argue_crowd(start..end, 0, None, &mut draft),
        }
        keep(self.complete(draft))
    }

    fn value_of(&self, event: usize) -> i64 {
        let event = &self.events[event];
        self.first_reaching(event.side, event.former + 1).expect("the event raised its side").1
    }

    fn want(&self, side: Side, value: i64, draft: &mut Draft) -> Reach {
        draft.wanted.push((self.first_reaching(side, value).map(|(event, _)| event), reach(side, value)));
        reach(side, value)
    }

    /// Gives the wanted bounds, from the latest event back.
    fn complete(&self, mut draft: Draft) -> Vec<Inference> {
        while let Some((source, to)) = draft.wanted.pop() {
            if draft.wanted.peek() == Some(&(source, to)) {
                continue;
            }
            let Some(event) = source else {
                draft.inferences.push(Inference::Weaken { from: None, to });
                continue;
            };
            let settled = self.settled.get(event);
            let given = Reach {
                value: if settled.is_some() { self.value_of(event) } else { self.asked_of(event) },
                ..to
            };
            draft.inferences.extend((given != to).then_some(Inference::Weaken { from: Some(given), to }));
            match settled {
                _ if draft.wanted.peek().is_some_and(|next| next.0 == source) => {}
                Some(&argument) => draft.inferences.push(Inference::Settled { to: given, argument }),
                None => self.argue_event(event, given.value, &mut draft),
            }
        }
        draft.inferences
    }

    fn argue_event(&self, event: usize, goal: i64, draft: &mut Draft) {
        let to = reach(self.events[event].side, goal);
        match self.events[event].cause {
            Cause::Edge { edge, source, gain } => {
                let Premise::Literal(lit) = self.edges[edge as usize].1 else {
                    unreachable!("edges are literals'")
                };
                let from = self.want(source, goal - gain, draft);
                draft.inferences.push(Inference::Edge { lit, from, to });
            }
            Cause::EdgeFinding { start, end, value } => {
                self.argue_crowd(start..end, value - goal, Some(to), draft)
            }
        }
    }

    /// The needs give a start and an end for each task, but only a start for one that follows the others.
    fn argue_crowd(&self, needs: std::ops::Range<u32>, spare: i64, to: Option<Reach>, draft: &mut Draft) {
        let needs = &self.needs[needs.start as usize..needs.end as usize];
        let Need::Machine(machine) = needs[0] else { unreachable!("the machine comes first") };
        let bound = |need: &Need| match *need {
            Need::Reaches { side, value, floor } => Some(reach(side, floor.max(value - spare))),
            _ => None,
        };
        let bounds: Vec<_> = needs.iter().filter_map(bound).collect();
        let (is_reversed, tasks) = (bounds[0].is_reversed, &self.machines[machine as usize].tasks);
        let lead = |duration: i64| duration * i64::from(is_reversed);
        let member = |bounds: &[Reach]| {
            let task =
                tasks.iter().find(|task| task.start == bounds[0].vertex).expect("it is on the machine");
            Member {
                start: task.start,
                duration: task.duration,
                earliest_start: bounds[0].value - lead(task.duration),
            }
        };
        let mut members: Vec<_> = bounds.chunks(2).map(member).collect();
        let from = members.iter().map(|member| member.earliest_start).min().expect("a crowd has tasks");
        let until = members[0].duration - lead(members[0].duration) - bounds[1].value;
        let crowd = |members: &[Member], from: i64, until: i64| {
            let mut tasks: Vec<_> = members.iter().map(|member| member.start).collect();
            tasks.sort_unstable();
            Box::new(Crowd { tasks, window: if is_reversed { [-until, -from] } else { [from, until] } })
        };
        // A start is wanted as the explanation asked for it, and then weakened to that of each window.
        let mut weakened = Vec::new();
        let mut start_by = |member: &Member, from: i64| {
            let at =
                |time: i64| Reach { vertex: member.start, is_reversed, value: time + lead(member.duration) };
            let weaken = Inference::Weaken { from: Some(at(member.earliest_start)), to: at(from) };
            weakened.extend((from < member.earliest_start).then_some(weaken));
        };
        members.iter().for_each(|member| start_by(member, from));
        let whole = crowd(&members, from, until);
        let inference = match to.zip(to.and_then(|_| members.pop())) {
            None => Inference::Overload { machine, crowd: whole },
            Some((to, last)) => {
                members.sort_by_key(|member| std::cmp::Reverse(member.earliest_start));
                let (goal, mut work) = (to.value - lead(last.duration), 0);
                let count = members.iter().position(|member| {
                    work += member.duration;
                    member.earliest_start + work >= goal
                });
                let critical = &members[..=count.expect("some tasks take that long")];
                let from = critical[critical.len() - 1].earliest_start;
                critical.iter().for_each(|member| start_by(member, from));
                Inference::Follows { machine, crowd: whole, critical: crowd(critical, from, goal - 1), to }
            }
        };
        for bound in bounds {
            self.want(Side::both(bound.vertex)[usize::from(bound.is_reversed)], bound.value, draft);
        }
        draft.inferences.push(inference);
        draft.inferences.extend(weakened);
    }
}
