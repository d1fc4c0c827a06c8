//! Budgeted propagation for sparse graphs: atoms implied by short paths through a new edge.

use offset::Offset;
use sat::{Lit, Trail};

use crate::{BACKWARD, FORWARD, Graph, Propagation};

/// Vertices and edges that each of the two searches may look at.
const BUDGET: usize = 48;
/// Each search in vain adds one skipped edge after the next, up to this many.
const LONGEST_REST: u32 = 64;

/// Backs off while the searches find nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Nearby {
    failures: u32,
    resting: u32,
}

impl Nearby {
    #[inline]
    pub fn is_worth_trying(&mut self) -> bool {
        let rested = self.resting == 0;
        self.resting = self.resting.saturating_sub(1);
        rested
    }

    fn tried(&mut self, succeeded: bool) {
        self.failures = if succeeded { self.failures / 4 } else { (self.failures + 1).min(4 * LONGEST_REST) };
        self.resting = self.failures / 4;
    }
}

impl<W: Offset> Graph<W> {
    pub(crate) fn imply_nearby(&mut self, edge: usize, trail: &mut Trail) {
        let bound = self.edges[edge].bound.clone();
        for (direction, source) in [(FORWARD, bound.to), (BACKWARD, bound.from)] {
            let search = &mut self.searches[direction];
            search.start(source, self.potential.len());
            while let Some(vertex) = search.next() {
                let incident = self.adjacent[direction].get(vertex.index());
                if search.work + incident.len() < BUDGET {
                    search.expand(vertex, incident, &self.edges, &self.potential, None);
                }
            }
        }
        let (slack, before) = (self.slack(&bound), trail.lits().len());
        for index in 0..self.searches[BACKWARD].settled.len() {
            let tail = self.searches[BACKWARD].settled[index];
            for place in 0..self.atom_uses.get(tail.index()).len().min(4 * BUDGET) {
                let atom = self.atom_uses.get(tail.index())[place];
                let lit = Lit::from_index(atom.index as usize);
                if let Some(ahead) = self.searches[FORWARD].distance(atom.other)
                    && !trail.is_assigned(lit.var())
                    && let (Some(behind), Some(implied)) =
                        (self.searches[BACKWARD].distance(tail), self.bound(lit))
                    && behind.plus(&slack).plus(ahead) <= self.slack(&implied)
                {
                    let start = self.paths.len() as u32;
                    self.searches[BACKWARD].path(tail, &mut self.paths);
                    self.paths.push(edge as u32);
                    self.searches[FORWARD].path(atom.other, &mut self.paths);
                    trail.imply_unassigned(lit, self.path_hint(start));
                }
            }
        }
        if let Propagation::Nearby(nearby) = &mut self.propagation {
            nearby.tried(trail.lits().len() > before);
        }
    }
}
