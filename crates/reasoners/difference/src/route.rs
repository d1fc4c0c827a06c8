//! Explaining what the matrix implied, by the path with the fewest premises that is light enough.
//!
//! The search goes by the number of premises. Present distances can only be shorter than they were, so
//! they show which ways cannot arrive within the weight.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use offset::Offset;

use crate::{Bound, FORWARD, Graph, Premise, Vertex};

/// A path from the start.
#[derive(Clone, Copy, Debug)]
struct Step {
    vertex: Vertex,
    weight: i32,
    /// The last edge, and the step before it.
    edge: u32,
    previous: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Routes {
    steps: Vec<Step>,
    /// By premises, then by the least weight that a step may arrive with.
    queue: BinaryHeap<Reverse<(u32, i32, u32)>>,
    /// By vertex: the weight of its lightest step that has been followed.
    lightest: Vec<i32>,
}

impl<W: Offset> Graph<W> {
    /// Shows `visit` a path that implies `goal`, among the edges up to `latest`.
    pub(crate) fn route(&mut self, goal: &Bound<W>, latest: u32, mut visit: impl FnMut(Premise)) {
        let (Some(matrix), Routes { steps, queue, lightest }) = (&self.matrix, &mut self.routes) else {
            unreachable!("the matrix is dropped only at level zero, whose literals need no explanation")
        };
        let limit = matrix.weight(goal).expect("the matrix implies only atoms that it takes in");
        let given = self.levels.first().map_or(self.edges.len(), |level| level[0]) as u32;
        lightest.clear();
        lightest.resize(self.potential.len(), i32::MAX);
        steps.clear();
        steps.push(Step { vertex: goal.from, weight: 0, edge: 0, previous: 0 });
        queue.clear();
        let (mut premises, mut at) = (0, 0);
        while steps[at as usize].vertex != goal.to {
            let Step { vertex, weight, .. } = steps[at as usize];
            if weight < lightest[vertex.index()] {
                lightest[vertex.index()] = weight;
                for edge in
                    self.adjacent[FORWARD].get(vertex.index()).iter().take_while(|edge| edge.index <= latest)
                {
                    let Some(further) = matrix.weight(&self.edges[edge.index as usize].bound) else {
                        continue;
                    };
                    let (vertex, weight) = (edge.other, weight + further);
                    let hope = weight + matrix.distance(vertex, goal.to);
                    if hope <= limit && weight < lightest[vertex.index()] {
                        queue.push(Reverse((
                            premises + u32::from(edge.index >= given),
                            hope,
                            steps.len() as u32,
                        )));
                        steps.push(Step { vertex, weight, edge: edge.index, previous: at });
                    }
                }
            }
            Reverse((premises, _, at)) = queue.pop().expect("the path that implied the goal is still there");
        }
        while at > 0 {
            visit(self.edges[steps[at as usize].edge as usize].premise);
            at = steps[at as usize].previous;
        }
    }
}
