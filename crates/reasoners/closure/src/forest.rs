//! The proof forest: one tree a class, one edge a merge (Nieuwenhuis and Oliveras, 2005).
//!
//! Later merges never change the path between two nodes, so explanations can be lazy.

use sat::Lit;

use crate::Node;

/// Why the two ends of an edge are in one class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Why {
    Asserted(Lit),
    /// Both are applications with equal functions and arguments.
    Congruence,
    /// It holds at level zero and nobody will ask why.
    Given,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    /// The node itself at a root.
    parent: Node,
    why: Why,
    visit: u32,
}

/// A node of a path, with the edge that leads on from it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub node: Node,
    /// The lower end of the edge, which identifies it.
    pub owner: Node,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Forest {
    edges: Vec<Edge>,
    visit: u32,
}

impl Forest {
    pub fn add_node(&mut self, node: Node) {
        self.edges.push(Edge { parent: node, why: Why::Given, visit: 0 });
    }

    #[inline]
    pub fn why(&self, owner: Node) -> Why {
        self.edges[owner.index()].why
    }

    /// Hangs the tree of `from` under `to`, turning round the edges between `from` and its root.
    #[inline]
    pub fn link(&mut self, mut from: Node, mut to: Node, mut why: Why) {
        loop {
            let edge = &mut self.edges[from.index()];
            let parent = std::mem::replace(&mut edge.parent, to);
            why = std::mem::replace(&mut edge.why, why);
            if parent == from {
                return;
            }
            (from, to) = (parent, from);
        }
    }

    /// Removes the edge between two nodes, whichever way it points by now.
    #[inline]
    pub fn unlink(&mut self, first: Node, second: Node) {
        let lower = if self.edges[first.index()].parent == second { first } else { second };
        self.edges[lower.index()].parent = lower;
    }

    /// Climbs from both nodes in turn, so the cost is that of the path and not of the tree.
    fn common_ancestor(&mut self, mut first: Node, mut second: Node) -> Node {
        if self.visit >= u32::MAX - 2 {
            self.edges.iter_mut().for_each(|edge| edge.visit = 0);
            self.visit = 0;
        }
        self.visit += 2;
        let (mut ours, mut theirs) = (self.visit, self.visit - 1);
        loop {
            let edge = &mut self.edges[first.index()];
            if edge.visit == theirs {
                return first;
            }
            edge.visit = ours;
            (first, second, ours, theirs) = (second, edge.parent, theirs, ours);
        }
    }

    /// Sets `path` to the nodes from `from` to `to`, which are in one tree. The last has no edge.
    pub fn path(&mut self, from: Node, to: Node, path: &mut Vec<Step>) {
        let top = self.common_ancestor(from, to);
        let climb = |start| {
            std::iter::successors(Some(start), |node: &Node| Some(self.edges[node.index()].parent))
                .take_while(|&node| node != top)
        };
        path.clear();
        path.extend(climb(from).map(|node| Step { node, owner: node }));
        let turn = path.len();
        path.extend(climb(to).map(|owner| Step { node: self.edges[owner.index()].parent, owner }));
        path[turn..].reverse();
        path.push(Step { node: to, owner: to });
    }
}
