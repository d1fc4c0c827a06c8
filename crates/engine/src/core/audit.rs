//! Checking each explanation with its reasoner's plain, slow twin, in debug builds.

use difference::{Bound, Vertex, has_negative_cycle};
use offset::Offset;
use sat::{Lit, Speaker, Trail};

use super::machines::within_limit;
use super::theories::{CLOSURE, FINITE, GRAPH, SCHEDULE, Theories};

/// The variables and nodes that the checks of one search may go through. Small problems are checked in full.
const MOST_EFFORT: usize = 500_000;

impl<O: Offset> Theories<O> {
    /// Whether the premises, with what holds at level zero, leave no room for the negation of `lit`.
    pub fn audit(&mut self, speaker: Speaker, lit: Lit, premises: &[Lit], trail: &Trail) -> bool {
        // The plain closure is quadratic, which shows past a few hundred nodes.
        let nodes = self.closure.node_count();
        self.audit_effort += trail.var_count() + nodes + (nodes / 16).pow(2);
        if self.audit_effort > MOST_EFFORT {
            return true;
        }
        let mut is_assumed = vec![false; 2 * trail.var_count()];
        let given = trail.lits().iter().take_while(|given| trail.level_of(given.var()) == 0);
        let given = given.filter(|&&given| given != lit);
        given.chain(premises).chain([&!lit]).for_each(|assumed| is_assumed[assumed.index()] = true);
        let holds = |lit: Lit| is_assumed[lit.index()];
        match speaker {
            FINITE => self.finite.is_plainly_broken(holds),
            CLOSURE => self.closure.plain_partition(holds).is_none(),
            GRAPH | SCHEDULE => self.plain_edges(holds, trail).is_none_or(|edges| {
                let schedule = self.schedule.as_ref().filter(|_| speaker == SCHEDULE);
                let narrow = || edges.iter().filter_map(within_limit).collect::<Vec<_>>();
                has_negative_cycle(self.nodes.len(), &edges)
                    || schedule.is_some_and(|schedule| schedule.is_plainly_broken(&narrow(), holds))
            }),
            // The counts check their own.
            _ => true,
        }
    }

    /// The edges of the orderings that hold and of the equalities that follow, unless those clash.
    fn plain_edges(&self, holds: impl Fn(Lit) -> bool, trail: &Trail) -> Option<Vec<Bound<O>>> {
        let classes = self.closure.plain_partition(&holds)?;
        let lits = (0..2 * trail.var_count()).map(Lit::from_index).filter(|&lit| holds(lit));
        let mut edges: Vec<_> = lits.filter_map(|lit| self.graph.bound(lit)).collect();
        let mut members: Vec<_> = (0..)
            .map(Vertex::from_index)
            .zip(&self.nodes)
            .map(|(vertex, node)| (&classes[node.index()], vertex))
            .collect();
        members.sort_unstable();
        for pair in members.windows(2).filter(|pair| pair[0].0.0 == pair[1].0.0) {
            let (from, to, weight) = (pair[0].1, pair[1].1, pair[1].0.1.minus(&pair[0].0.1));
            edges
                .extend([Bound { from: to, to: from, weight: weight.negated() }, Bound { from, to, weight }]);
        }
        Some(edges)
    }
}
