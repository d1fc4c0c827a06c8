//! Counting arguments, which resolution needs exponentially many steps to make.
//!
//! A row of n cells that takes all of n values is injective. Arguments at which a row has different
//! values differ. And n variables that differ pairwise and share n values take every one of them.

use hashbrown::HashSet;
use sat::{Lit, Solver, Trail};

use crate::{Finite, Variable};

/// What follows for a clique that has no more values than members.
#[derive(Clone, Debug)]
pub(crate) struct Count {
    /// They keep the members apart, and to these values.
    pub premises: Vec<Lit>,
    /// For each value, that some member takes it; or one empty clause, if there are too few.
    pub clauses: Vec<Vec<Lit>>,
}

impl Finite {
    /// Adds the disequalities that rows with known values imply. Call it once, after the lookups.
    pub fn count_rows(&mut self, sat: &mut Solver) {
        let mut probes = std::mem::take(&mut self.probes);
        probes.sort_unstable();
        probes.dedup_by_key(|&mut (table, value, _)| (table, value));
        for row in probes.chunk_by(|left, right| left.0 == right.0) {
            let arguments: Vec<_> = row.iter().map(|probe| probe.2).collect();
            let confined = sat.conjunction(arguments.iter().map(|&argument| self.confined(argument)));
            self.all_different(sat, confined, &arguments);
            if row.len() == self.lits(arguments[0]).len() {
                let cells = self.cells[row[0].0.0 as usize..][..row.len()].to_vec();
                self.all_different(sat, confined, &cells);
            }
        }
    }

    fn all_different(&mut self, sat: &mut Solver, guard: Lit, variables: &[Variable]) {
        for (index, &left) in variables.iter().enumerate() {
            let known = self.neighbours.get(left.index()).iter();
            let known: HashSet<_> = known
                .filter(|edge| edge.shift == 0 && edge.guard == Lit::TRUE)
                .map(|edge| edge.other)
                .collect();
            for &right in variables[..index].iter().filter(|right| !known.contains(*right)) {
                self.differ(sat, guard, left, right, 0);
            }
        }
    }

    /// Counts the values of variables that the trail makes pairwise different.
    pub(crate) fn count_clique(&self, clique: &[Variable], trail: &Trail) -> Option<Count> {
        let mut premises = Vec::new();
        let values = self.possible_values(clique, trail, &mut premises);
        if values.len() > clique.len() {
            return None;
        }
        for (index, &member) in clique.iter().enumerate() {
            let mut earlier: HashSet<_> = clique[..index].iter().collect();
            let edges = self.neighbours.get(member.index()).iter().filter(|edge| edge.shift == 0);
            // A disequality that always holds spares a premise, so those go first.
            let edges = edges.clone().filter(|edge| edge.guard == Lit::TRUE).chain(edges);
            let used = edges.filter(|edge| trail.is_true(edge.guard) && earlier.remove(&edge.other));
            premises.extend(used.map(|edge| edge.guard));
            debug_assert!(earlier.is_empty());
        }
        let takers = |&value: &usize| clique.iter().map(|&member| self.lits(member)[value]).collect();
        let clauses =
            if values.len() < clique.len() { vec![vec![]] } else { values.iter().map(takers).collect() };
        Some(Count { premises, clauses })
    }
}
