//! How much better a model could be without changing which atoms it relies on.
//!
//! The graph's potential is any solution, and leaves idle time in a schedule. Aiming straight at the tightest one
//! saves the optimiser a query for each unit in between. It is only advice: the search still has to find that model.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use closure::Node;
use offset::Offset;

use super::search::Search;

impl<O: Offset> Search<O> {
    /// After `Sat`: how far `plus - minus` can fall, if something holds it up. This is a shortest path by slacks.
    pub fn room(&self, plus: Node, minus: Node) -> Option<O> {
        let theories = &self.theories;
        let class = |node: Node| theories.closure.representative(node).index();
        let relied_on = self.sat.trail().lits().iter().filter(|&&lit| theories.is_relied_on(lit));
        let mut edges: Vec<_> = (relied_on.filter_map(|&lit| theories.graph.bound(lit)))
            .map(|bound| {
                let [from, to] = [bound.from, bound.to].map(|vertex| class(theories.nodes[vertex.index()]));
                (from, to, theories.graph.slack(&bound).max(O::default()))
            })
            .collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        let mut is_settled = vec![false; theories.closure.node_count()];
        let mut frontier = BinaryHeap::from([(Reverse(O::default()), class(plus))]);
        while let Some((Reverse(distance), from)) = frontier.pop() {
            if from == class(minus) {
                return Some(distance);
            }
            if !std::mem::replace(&mut is_settled[from], true) && !distance.has_drifted() {
                let leaving = edges[edges.partition_point(|edge| edge.0 < from)..].iter();
                let leaving = leaving.take_while(|edge| edge.0 == from && !edge.2.has_drifted());
                frontier.extend(leaving.map(|(_, to, slack)| (Reverse(distance.plus(slack)), *to)));
            }
        }
        None
    }
}
