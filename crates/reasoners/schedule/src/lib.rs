//! Disjunctive scheduling over a difference graph.
//!
//! [`find_exclusions`] reads pairs of tasks that cannot overlap off the clauses, and [`find_machines`] groups them.
//! A [`Schedule`] then follows the graph's edges, keeps each vertex's bounds against an origin, and narrows them by
//! what the machines have room for. Bounds are no literals: an explanation goes through them to the orderings
//! (Siala, Artigues and Hebrard, 2015). All that it implies is redundant, so the graph alone vouches for a model.

mod argue;
mod cliques;
mod exclusions;
mod explain;
mod machine;
mod rest;
mod timeline;
mod twin;

pub use argue::{Crowd, Inference, Reach};
pub use cliques::{Group, Separation, find_machines};
use difference::{Bound, Premise, Vertex};
pub use exclusions::{Condition, Evidence, Exclusion, Ordering, find_exclusions};
use explain::{Explainer, Implication, Need};
use machine::Sweep;
pub use machine::{Machine, Task};
use rest::Rest;
use sat::{Conflict, Lists, Lit, Trail};
use timeline::{Arc, Event, Side, UNBOUNDED, Watch};

/// Weights and times beyond this are left to the graph, so that no sum or product wraps.
pub const LIMIT: i64 = 1 << 44;

/// What the machines may infer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// That the tasks of a window do not fit, or an optional one does not.
    pub overload: bool,
    /// That a task comes after, or before, all of a set.
    pub edge_finding: bool,
}

/// The lengths of the stacks when a level opened.
#[derive(Clone, Copy, Debug)]
struct Level {
    edges: usize,
    events: usize,
    implications: usize,
    needs: usize,
}

/// Bounds and machines. It is built at level zero.
#[derive(Clone, Debug, Default)]
pub struct Schedule {
    options: Options,
    origin: Vertex,
    /// By side: its least value, and the event that gave it that.
    lower: Vec<i64>,
    latest: Vec<u32>,
    events: Vec<Event>,
    /// The two sides that each edge leaves, and its premise.
    edges: Vec<([Side; 2], Premise)>,
    /// By side.
    arcs: Lists<Arc>,
    watches: Lists<Watch>,
    /// The sides whose rise has yet to be passed on, from `next` on.
    risen: Vec<Side>,
    next: usize,
    is_risen: Vec<bool>,
    machines: Vec<Machine>,
    /// By vertex and by literal: the machines to look at when it changes.
    by_vertex: Lists<u32>,
    by_literal: Lists<u32>,
    stale: Vec<u32>,
    is_stale: Vec<bool>,
    rests: Vec<Rest>,
    sweep: Sweep,
    implications: Vec<Implication>,
    needs: Vec<Need>,
    explainer: Explainer,
    levels: Vec<Level>,
    /// The arguments of the first events, which are of level zero.
    settled: Vec<u32>,
}

impl Schedule {
    /// A schedule with no edges yet, that makes `orderings` false when the bounds leave them no room.
    pub fn new(
        origin: Vertex,
        vertices: usize,
        orderings: &[Ordering],
        machines: Vec<Machine>,
        options: Options,
    ) -> Self {
        let mut schedule = Self {
            options,
            origin,
            is_stale: vec![false; machines.len()],
            rests: vec![Rest::default(); machines.len()],
            ..Self::default()
        };
        schedule.grow_to(vertices);
        Side::both(origin).iter().for_each(|side| schedule.lower[side.index()] = 0);
        orderings.iter().for_each(|ordering| schedule.watch(ordering));
        for (index, machine) in (0..).zip(&machines) {
            machine.tasks.iter().for_each(|task| schedule.by_vertex.push(task.start.index(), index));
            for lit in machine
                .tasks
                .iter()
                .map(|task| task.presence)
                .chain([machine.guard])
                .filter(|&lit| lit != Lit::TRUE)
            {
                schedule.by_literal.grow_to(lit.index() + 1);
                schedule.by_literal.push(lit.index(), index);
            }
        }
        Self { machines, ..schedule }
    }

    fn grow_to(&mut self, vertices: usize) {
        self.lower.resize(2 * vertices, UNBOUNDED);
        self.latest.resize(2 * vertices, u32::MAX);
        self.is_risen.resize(2 * vertices, false);
        self.arcs.grow_to(2 * vertices);
        self.watches.grow_to(2 * vertices);
        self.by_vertex.grow_to(vertices);
    }

    /// The machines that it was made with.
    pub fn machines(&self) -> &[Machine] {
        &self.machines
    }

    /// Whether some machine has a task that starts at each end of an edge.
    #[inline]
    pub fn orders_tasks(&self, bound: &Bound<i64>) -> bool {
        let machines = |end: Vertex| {
            if end.index() < self.by_vertex.count() { self.by_vertex.get(end.index()) } else { &[] }
        };
        machines(bound.from).iter().any(|machine| machines(bound.to).contains(machine))
    }

    /// By how much the bounds could clear an edge, if there are bounds.
    #[inline]
    pub fn room(&self, bound: &Bound<i64>) -> Option<i64> {
        let ends = [Side::both(bound.to)[0], Side::both(bound.from)[1]]
            .map(|side| self.lower.get(side.index()).copied());
        let [to, from] = ends.map(|end| end.filter(|&end| end != UNBOUNDED));
        Some(bound.weight - to? - from?)
    }

    /// Takes each literal of the trail.
    #[inline]
    pub fn assert(&mut self, lit: Lit) {
        if lit.index() < self.by_literal.count() {
            mark_stale(self.by_literal.get(lit.index()), &mut self.is_stale, &mut self.stale);
        }
    }

    /// Runs to a fixpoint, or until it has implied something, since the clauses are cheaper to ask.
    #[inline]
    pub fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let known = trail.lits().len();
        loop {
            self.pass_on(trail)?;
            if trail.lits().len() > known {
                return Ok(());
            }
            let Some(machine) = self.stale.pop() else { return Ok(()) };
            self.is_stale[machine as usize] = false;
            if trail.level() > 0 && self.rests[machine as usize].skips() {
                continue;
            }
            let events = self.events.len();
            let result = self.review(machine as usize, trail);
            let has_paid = result.is_err() || trail.lits().len() > known || self.events.len() > events;
            self.rests[machine as usize].reviewed(has_paid);
            result?;
        }
    }

    /// A decision level opens.
    #[inline]
    pub fn push_level(&mut self) {
        let Self { edges, events, implications, needs, .. } = self;
        let level = Level {
            edges: edges.len(),
            events: events.len(),
            implications: implications.len(),
            needs: needs.len(),
        };
        self.levels.push(level);
    }

    /// Undoes everything since level `level + 1` opened.
    pub fn backtrack(&mut self, level: usize) {
        let Level { edges, events, implications, needs } = self.levels[level];
        self.levels.truncate(level);
        self.implications.truncate(implications);
        self.needs.truncate(needs);
        self.retract(edges, events);
        self.stale.drain(..).for_each(|machine| self.is_stale[machine as usize] = false);
    }
}

#[inline]
fn mark_stale(machines: &[u32], is_stale: &mut [bool], stale: &mut Vec<u32>) {
    stale.extend(
        machines.iter().filter(|&&machine| !std::mem::replace(&mut is_stale[machine as usize], true)),
    );
}
