//! Colour refinement by hashing: two vertices keep one colour while nothing in the facts tells them apart.

use std::hash::BuildHasher;

use ids::{WordHasher, mix, scatter};

use super::graph::{Graph, Label};
use crate::stop::Stop;

/// Passes over the graph, for all colourings together.
const MOST_PASSES: usize = 600;

/// By vertex.
pub type Colours = Vec<u64>;

pub struct Painter<'a> {
    graph: &'a Graph,
    /// The vertices with no links.
    leaves: Vec<u32>,
    /// By vertex: what the facts add to its context.
    asserted: Vec<u64>,
    spare_passes: usize,
    stop: Stop<'a>,
}

/// The vertices by colour.
pub fn sorted(colours: &Colours, vertices: impl Iterator<Item = u32>) -> Vec<(u64, u32)> {
    let mut sorted: Vec<_> = vertices.map(|vertex| (colours[vertex as usize], vertex)).collect();
    sorted.sort_unstable();
    sorted
}

impl<'a> Painter<'a> {
    pub fn new(graph: &'a Graph, stop: Stop<'a>) -> Self {
        let leaves = (0..)
            .zip(&graph.vertices)
            .filter(|(_, (_, links))| links.is_empty())
            .map(|(vertex, _)| vertex)
            .collect();
        let mut asserted = vec![0; graph.vertices.len()];
        graph.roots.iter().for_each(|&root| asserted[root as usize / 2] |= 1 << (root % 2));
        Self { graph, leaves, asserted, spare_passes: MOST_PASSES, stop }
    }

    pub fn by_label(&self) -> Colours {
        self.graph.vertices.iter().map(|(label, _)| WordHasher::default().hash_one((1u64, label))).collect()
    }

    /// Refines until no more leaves are told apart, unless it is stopped or out of passes.
    pub fn refine(&mut self, mut colours: Colours) -> Option<Colours> {
        let (mut contexts, mut classes) = (Vec::new(), 0);
        let mut seen = hashbrown::HashSet::new();
        loop {
            self.spare_passes = self.spare_passes.checked_sub(1).filter(|_| self.stop.check().is_ok())?;
            self.pass(&mut colours, &mut contexts);
            seen.clear();
            seen.extend(self.leaves.iter().map(|&leaf| colours[leaf as usize]));
            if std::mem::replace(&mut classes, seen.len()) == seen.len() {
                return Some(colours);
            }
        }
    }

    /// Mixes into each colour those below it, and then those above.
    fn pass(&self, colours: &mut Colours, contexts: &mut Vec<u64>) {
        let tinted = |colour: u64, label: &Label, position: usize, link: u32| {
            let position = if let Label::Set(_) = label { 0 } else { position as u64 };
            scatter(colour ^ (2 * position + u64::from(link % 2)))
        };
        for (vertex, (label, links)) in self.graph.vertices.iter().enumerate() {
            let below = links
                .iter()
                .enumerate()
                .map(|(position, &link)| tinted(colours[link as usize / 2], label, position, link));
            colours[vertex] = mix(colours[vertex], below.fold(0, u64::wrapping_add));
        }
        contexts.clone_from(&self.asserted);
        for (vertex, (label, links)) in self.graph.vertices.iter().enumerate().rev() {
            colours[vertex] = mix(colours[vertex], contexts[vertex]);
            for (position, &link) in links.iter().enumerate() {
                let context = &mut contexts[link as usize / 2];
                *context = context.wrapping_add(tinted(colours[vertex], label, position, link));
            }
        }
    }

    /// The automorphism that takes each leaf to one that has its colour in the other colouring, if that is one.
    pub fn automorphism(&self, from: &Colours, to: &Colours) -> Option<Vec<u32>> {
        let [from, to] = [from, to].map(|colours| sorted(colours, self.leaves.iter().copied()));
        let mut images = vec![0; self.graph.vertices.len()];
        from.iter().zip(to).for_each(|(from, to)| images[from.1 as usize] = to.1);
        self.graph.extend(images)
    }
}
