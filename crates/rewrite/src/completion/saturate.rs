//! The five rules that saturate a graph, and the strategy that schedules them.

use std::cmp::Reverse;

use ids::widen;

use super::graph::{NEVER, edge_hash};
use super::{Graph, Ordering, Step, Vertex};

impl Graph {
    /// Applies rules until no E edge is left and none applies, and reports each step.
    ///
    /// The strategy orients one edge, exhausts SR and Merge, then RRout and RRin, and repeats.
    pub fn saturate(&mut self, observe: &mut impl FnMut(Step)) {
        // A vertex stores one R edge. A second can only be the one just oriented, which waits here.
        let mut second_edge = None;
        loop {
            self.exhaust_sr_and_merge(observe);
            if let Some((source, target)) = second_edge.take() {
                self.rr_out(source, target, observe);
            }
            while let Some(vertex) = self.stale_sources.pop() {
                self.rr_in(vertex, observe);
            }
            let Some((left, right)) = self.equality_edges.pop_front() else { return };
            second_edge = self.orient(self.survivor(left), self.survivor(right), observe);
        }
    }

    /// Two different vertices, the greater first.
    ///
    /// By class size, a vertex takes its place in the ordering when it gets its R edge: below all that
    /// got theirs earlier and above all roots. Only between two roots is there still a choice.
    fn descending(&self, left: Vertex, right: Vertex) -> (Vertex, Vertex) {
        let rank = |vertex| match self.strategy.ordering {
            Ordering::Linear => (Reverse((0, 0)), vertex),
            Ordering::ClassSize => {
                (Reverse((self.node(vertex).retired, self.node(vertex).class_size)), vertex)
            }
        };
        if rank(left) > rank(right) { (left, right) } else { (right, left) }
    }

    /// Returns the new R edge if it is the second out of its source.
    fn orient(
        &mut self,
        left: Vertex,
        right: Vertex,
        observe: &mut impl FnMut(Step),
    ) -> Option<(Vertex, Vertex)> {
        if left == right {
            return None;
        }
        let (from, to) = self.descending(left, right);
        observe(Step::Orient { from, to });
        if let Some(target) = self.rewrite(from) {
            return (target != to).then_some((from, to));
        }
        debug_assert_eq!(self.node(from).retired, NEVER);
        self.node_mut(from).retired = self.absorbed.len() as u32;
        self.absorb(from, to);
        self.set_rewrite(from, to);
        self.wake(from);
        None
    }

    fn absorb(&mut self, vertex: Vertex, into: Vertex) {
        self.absorbed.push(vertex);
        self.node_mut(into).class_size += std::mem::take(&mut self.node_mut(vertex).class_size);
    }

    fn set_rewrite(&mut self, source: Vertex, target: Vertex) {
        self.node_mut(source).rewrite = Some(target);
        if self.strategy.rr_in {
            self.sources.push_front(target, source.index());
            if self.node(target).rewrite.is_some() && self.stale_sources.last() != Some(&target) {
                self.stale_sources.push(target);
            }
        }
    }

    /// Schedules SR and RRin for the edges into `vertex`, unless it is a root.
    fn wake(&mut self, vertex: Vertex) {
        if self.node(vertex).rewrite.is_some() {
            self.stale_uses.push(vertex);
            if self.strategy.rr_in {
                self.stale_sources.push(vertex);
            }
        }
    }

    fn exhaust_sr_and_merge(&mut self, observe: &mut impl FnMut(Step)) {
        loop {
            while let Some(old) = self.stale_uses.pop() {
                let Some(new) = self.rewrite(old) else { continue };
                if self.uses.iter(old).next().is_some() {
                    self.move_uses(old, new, |source, position| {
                        observe(Step::Sr { source, position, old, new })
                    });
                    self.stale_uses.push(new);
                }
            }
            let Some(vertex) = self.unlisted.pop() else { return };
            self.list_or_merge(vertex, observe);
        }
    }

    /// Redirects every S edge into `old`, and reports its source and position.
    fn move_uses(&mut self, old: Vertex, new: Vertex, mut moved: impl FnMut(Vertex, usize)) {
        while let Some(edge) = self.uses.pop_front(old) {
            let source = self.subterm_edges[edge].source;
            if !self.is_live(source) {
                continue;
            }
            let node = &mut self.nodes[source.index()];
            if std::mem::take(&mut node.listed) {
                let entry = self.signatures.find_entry(widen(node.hash), |entry| entry.1 == source);
                entry.expect("a listed vertex is in the table").remove();
                self.unlisted.push(source);
            }
            let position = edge - node.edges.start as usize;
            node.hash =
                node.hash.wrapping_sub(edge_hash(position, old)).wrapping_add(edge_hash(position, new));
            self.subterm_edges[edge].target = new;
            self.uses.push_front(new, edge);
            moved(source, position);
        }
    }

    /// Enters `vertex` under its signature, and applies Merge if another vertex is there.
    fn list_or_merge(&mut self, vertex: Vertex, observe: &mut impl FnMut(Step)) {
        let hash = self.node(vertex).hash;
        let twin = self.signatures.find(widen(hash), |&(other_hash, other)| {
            other_hash == hash
                && self.function(other) == self.function(vertex)
                && self.subterms(other).eq(self.subterms(vertex))
        });
        let Some(&(_, twin)) = twin else {
            self.signatures.insert_unique(widen(hash), (hash, vertex), |entry| widen(entry.0));
            self.node_mut(vertex).listed = true;
            return;
        };
        // Removing the greater keeps the R edges that move over descending.
        let (removed, kept) = self.descending(vertex, twin);
        let entry = self.signatures.find_mut(widen(hash), |entry| entry.1 == twin);
        entry.expect("the twin was just found").1 = kept;
        self.node_mut(kept).listed = true;
        observe(Step::Merge { removed, kept });
        self.merge(removed, kept);
    }

    fn merge(&mut self, removed: Vertex, kept: Vertex) {
        if let Some(target) = self.node_mut(removed).rewrite.take() {
            self.equality_edges.push_front((kept, target));
        }
        self.node(removed).merged.set(Some(kept));
        self.node_mut(kept).term = self.node(kept).term.min(self.node(removed).term);
        self.absorb(removed, kept);
        self.move_uses(removed, kept, |_, _| {});
        self.sources.splice(removed, kept);
        self.wake(kept);
    }

    /// The older edge stays. Its source had no incoming S edge left, so SR and Merge have not run since
    /// the newer was oriented.
    fn rr_out(&mut self, source: Vertex, dropped: Vertex, observe: &mut impl FnMut(Step)) {
        let kept = self.rewrite(source).expect("a second R edge has a first");
        observe(Step::RrOut { source, kept, dropped });
        self.equality_edges.push_front((kept, dropped));
    }

    fn rr_in(&mut self, old: Vertex, observe: &mut impl FnMut(Step)) {
        let Some(new) = self.rewrite(old) else { return };
        while let Some(source) = self.sources.pop_front(old).map(Vertex::from_index) {
            if self.is_live(source) {
                observe(Step::RrIn { source, old, new });
                self.set_rewrite(source, new);
            }
        }
    }
}
