//! Mending the potential after a new edge breaks it (Cotton and Maler, 2006).
//!
//! One can lower the edge's head and what follows it, or raise its tail and what precedes it. Both
//! searches run in step and the first to finish is applied. A chain then costs O(n log n) in whatever
//! order its links arrive, where either search alone can take O(n²).

use offset::Offset;

use crate::{BACKWARD, Bound, FORWARD, Graph};

impl<W: Offset> Graph<W> {
    /// Makes the potential satisfy `bound` too, or appends to `paths` the rest of a negative cycle.
    #[inline]
    pub(crate) fn repair(&mut self, bound: &Bound<W>) -> bool {
        let slack = self.slack(bound);
        !slack.is_negative() || self.close_gap(bound, slack.negated())
    }

    fn close_gap(&mut self, bound: &Bound<W>, gap: W) -> bool {
        let Self { searches, adjacent, edges, potential, paths, .. } = self;
        let sources = [bound.to, bound.from];
        for direction in [FORWARD, BACKWARD] {
            searches[direction].start(sources[direction], potential.len());
        }
        let finished = loop {
            // Counting the next vertex's edges ahead keeps a hub, such as zero, from being expanded needlessly.
            let cost = |direction: usize| {
                searches[direction].work
                    + searches[direction].peek().map_or(0, |next| adjacent[direction].get(next.index()).len())
            };
            let direction = usize::from(cost(BACKWARD) < cost(FORWARD));
            let Some(vertex) = searches[direction].next() else { break direction };
            if let (Some(ahead), Some(behind)) =
                (searches[FORWARD].distance(vertex), searches[BACKWARD].distance(vertex))
                && ahead.plus(behind) < gap
            {
                searches.iter().for_each(|search| search.path(vertex, paths));
                return false;
            }
            searches[direction].expand(
                vertex,
                adjacent[direction].get(vertex.index()),
                edges,
                potential,
                &gap,
            );
        };
        let mut drifted = false;
        for &vertex in &searches[finished].settled {
            let change = gap.minus(searches[finished].distance(vertex).unwrap_or(&gap));
            let value = &mut potential[vertex.index()];
            *value = if finished == FORWARD { value.minus(&change) } else { value.plus(&change) };
            drifted |= value.has_drifted();
        }
        if drifted {
            self.recentre(bound);
        }
        true
    }

    /// Repairs never move values back, so they can creep towards the limits of `i64`. Shortest distances
    /// from a common source are a solution too, and no larger than the sum of the weights.
    #[cold]
    fn recentre(&mut self, newest: &Bound<W>) {
        self.potential.fill(W::default());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for bound in self.edges.iter().map(|edge| &edge.bound).chain([newest]) {
                let limit = self.potential[bound.from.index()].plus(&bound.weight);
                if limit < self.potential[bound.to.index()] {
                    (self.potential[bound.to.index()], changed) = (limit, true);
                }
            }
        }
    }
}
