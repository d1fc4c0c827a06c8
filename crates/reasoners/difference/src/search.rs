//! Dijkstra's algorithm over the slacks that the potential leaves, which are never negative.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use offset::Offset;

use crate::{Edge, Incidence, Vertex};

#[derive(Clone, Debug, Default)]
struct Label<W> {
    /// The rest is valid only if this is the present round.
    round: u64,
    distance: W,
    /// Ties in distance go to the path with fewer edges, which makes shorter cycles and explanations.
    hops: u32,
    via: Incidence,
}

/// One search, advanced a vertex at a time by its user.
#[derive(Clone, Debug, Default)]
pub(crate) struct Search<W> {
    labels: Vec<Label<W>>,
    round: u64,
    /// Whether to count `hops` past the first.
    pub prefers_short_paths: bool,
    queue: BinaryHeap<Reverse<(W, u32, Vertex)>>,
    /// The vertices whose distance is final, nearest first.
    pub settled: Vec<Vertex>,
    /// Vertices and edges looked at.
    pub work: usize,
}

impl<W: Offset> Search<W> {
    pub fn start(&mut self, source: Vertex, vertices: usize) {
        self.labels.resize(vertices, Label::default());
        self.round += 1;
        self.queue.clear();
        self.settled.clear();
        self.work = 0;
        self.reach(source, W::default(), 0, Incidence::default());
    }

    #[inline]
    fn reach(&mut self, vertex: Vertex, distance: W, hops: u32, via: Incidence) {
        let label = &mut self.labels[vertex.index()];
        if label.round != self.round || (&distance, hops) < (&label.distance, label.hops) {
            *label = Label { round: self.round, distance: distance.clone(), hops, via };
            self.queue.push(Reverse((distance, hops, vertex)));
        }
    }

    /// The length of some path to the vertex, if the search has reached it.
    #[inline]
    pub fn distance(&self, vertex: Vertex) -> Option<&W> {
        let label = &self.labels[vertex.index()];
        (label.round == self.round).then_some(&label.distance)
    }

    /// The vertex that is likely to be settled next.
    #[inline]
    pub fn peek(&self) -> Option<Vertex> {
        self.queue.peek().map(|entry| entry.0.2)
    }

    /// Settles the nearest open vertex.
    #[inline]
    pub fn next(&mut self) -> Option<Vertex> {
        loop {
            let Reverse((distance, hops, vertex)) = self.queue.pop()?;
            let label = &self.labels[vertex.index()];
            if label.distance == distance && label.hops == hops {
                self.settled.push(vertex);
                return Some(vertex);
            }
        }
    }

    /// Follows the edges of a settled vertex, as far as `limit` allows.
    #[inline]
    pub fn expand(
        &mut self,
        vertex: Vertex,
        incident: &[Incidence],
        edges: &[Edge<W>],
        potential: &[W],
        limit: &W,
    ) {
        let Label { distance, hops, .. } = self.labels[vertex.index()].clone();
        let hops = if self.prefers_short_paths { hops } else { 0 };
        self.work += 1 + incident.len();
        for &Incidence { other, index } in incident {
            let bound = &edges[index as usize].bound;
            let slack = potential[bound.from.index()].plus(&bound.weight).minus(&potential[bound.to.index()]);
            let further = distance.plus(&slack);
            if further < *limit {
                self.reach(other, further, hops + 1, Incidence { other: vertex, index });
            }
        }
    }

    /// Appends the edges between the source and a vertex that the search has reached.
    pub fn path(&self, mut vertex: Vertex, edges: &mut Vec<u32>) {
        while let Label { hops: 1.., via, .. } = self.labels[vertex.index()] {
            edges.push(via.index);
            vertex = via.other;
        }
    }
}
