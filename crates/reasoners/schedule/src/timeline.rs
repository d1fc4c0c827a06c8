//! The bounds of each vertex against the origin, passed along the edges.

use difference::{Bound, Premise, Vertex};
use sat::{Conflict, Lit, Trail};

use crate::explain::Implication;
use crate::{LIMIT, Ordering, Schedule, mark_stale};

/// Far below every bound, yet safe to add to another.
pub(crate) const UNBOUNDED: i64 = i64::MIN / 4;

/// A vertex less the origin, or the origin less the vertex. Each has only a lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Side(u32);

impl Side {
    #[inline]
    pub fn both(vertex: Vertex) -> [Side; 2] {
        [0, 1].map(|negated| Side(2 * vertex.index() as u32 + negated))
    }

    #[inline]
    pub fn opposite(self) -> Side {
        Side(self.0 ^ 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The target is at least the side that has this arc, plus the gain.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc {
    target: Side,
    edge: u32,
    gain: i64,
}

/// The literal is false once this side and the other sum to more than `most`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Watch {
    other: Side,
    lit: Lit,
    most: i64,
}

/// The argument by which a bound rose.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    /// This edge leads to it from `source`.
    Edge { edge: u32, source: Side, gain: i64 },
    /// Its task comes after a set of others, by this range of the needs.
    EdgeFinding { start: u32, end: u32, value: i64 },
}

/// A rise of a bound.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub side: Side,
    /// The value and the event before it.
    pub former: i64,
    pub previous: u32,
    pub cause: Cause,
}

impl Schedule {
    pub(crate) fn watch(&mut self, &Ordering { lit, ref bound }: &Ordering) {
        let (to, from) = (Side::both(bound.to)[0], Side::both(bound.from)[1]);
        self.watches.push(to.index(), Watch { other: from, lit, most: bound.weight });
        self.watches.push(from.index(), Watch { other: to, lit, most: bound.weight });
    }

    /// Takes an edge that the graph has accepted, and so closes no negative cycle.
    #[inline]
    pub fn add_edge(
        &mut self,
        bound: &Bound<i64>,
        premise: Premise,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        if 2 * bound.from.max(bound.to).index() >= self.lower.len() {
            self.grow_to(bound.from.max(bound.to).index() + 1);
        }
        let ([to, minus_to], [from, minus_from]) = (Side::both(bound.to), Side::both(bound.from));
        let (edge, gain) = (self.edges.len() as u32, -bound.weight);
        self.edges.push(([to, minus_from], premise));
        let arcs =
            [(to, Arc { target: from, edge, gain }), (minus_from, Arc { target: minus_to, edge, gain })];
        arcs.iter().for_each(|&(source, arc)| self.arcs.push(source.index(), arc));
        arcs.iter().try_for_each(|&(source, arc)| self.follow(source, arc, trail))
    }

    #[inline]
    fn follow(
        &mut self,
        source: Side,
        Arc { target, edge, gain }: Arc,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let value = self.lower[source.index()] + gain;
        if value > self.lower[target.index()].max(-LIMIT) && value < LIMIT {
            self.raise(target, value, Cause::Edge { edge, source, gain }, trail)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn raise(
        &mut self,
        side: Side,
        value: i64,
        cause: Cause,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let former = std::mem::replace(&mut self.lower[side.index()], value);
        let previous = std::mem::replace(&mut self.latest[side.index()], self.events.len() as u32);
        self.events.push(Event { side, former, previous, cause });
        if value + self.lower[side.opposite().index()] > 0 {
            return self.imply_by_sum(Lit::FALSE, [side, side.opposite()], 0, trail);
        }
        if !std::mem::replace(&mut self.is_risen[side.index()], true) {
            self.risen.push(side);
        }
        Ok(())
    }

    fn imply_by_sum(
        &mut self,
        lit: Lit,
        sides: [Side; 2],
        most: i64,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let values = sides.map(|side| self.lower[side.index()]);
        self.implications.push(Implication::Sum { sides, values, most });
        trail.imply(lit, self.implications.len() as u32 - 1)
    }

    /// Passes on the bounds that have risen, and rules out the orderings that they leave no room for.
    #[inline]
    pub(crate) fn pass_on(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        while let Some(&side) = self.risen.get(self.next) {
            self.next += 1;
            self.is_risen[side.index()] = false;
            for index in 0..self.arcs.get(side.index()).len() {
                self.follow(side, self.arcs.get(side.index())[index], trail)?;
            }
            let (value, mut from) = (self.lower[side.index()], 0);
            while let Some(found) = self.watches.get(side.index())[from..].iter().position(|watch| {
                (value + self.lower[watch.other.index()] > watch.most) & !trail.is_assigned(watch.lit.var())
            }) {
                let Watch { other, lit, most } = self.watches.get(side.index())[from + found];
                self.imply_by_sum(!lit, [side, other], most, trail)?;
                from += found + 1;
            }
            mark_stale(self.by_vertex.get(side.index() / 2), &mut self.is_stale, &mut self.stale);
        }
        self.risen.clear();
        self.next = 0;
        Ok(())
    }

    /// Keeps only the first so many edges and events.
    pub(crate) fn retract(&mut self, edges: usize, events: usize) {
        for (sources, _) in self.edges.drain(edges..) {
            sources.iter().for_each(|source| self.arcs.pop(source.index()));
        }
        for Event { side, former, previous, .. } in self.events.drain(events..).rev() {
            (self.lower[side.index()], self.latest[side.index()]) = (former, previous);
        }
        self.risen.drain(..).for_each(|side| self.is_risen[side.index()] = false);
        self.next = 0;
    }
}
