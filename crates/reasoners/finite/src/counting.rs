//! Counting arguments, which resolution needs exponentially many steps to make.
//!
//! A row of n cells that takes all of n values is injective. Arguments at which a row has different
//! values differ. And n variables that differ pairwise and share n values take every one of them.

use hashbrown::HashSet;
use sat::{Budget, Lit};

use crate::clique::Graph;
use crate::{Solver, Variable};

/// Most variables with disequalities for which cliques are sought.
const MOST_VERTICES: usize = 1 << 12;

impl Solver {
    /// Adds what counting gives. Call it once, after all constraints.
    pub fn count(&mut self, budget: Budget) {
        let mut known = HashSet::new();
        self.sat.for_each_clause(|lits| {
            if lits.len() > 2 && lits.iter().all(|lit| lit.is_positive()) {
                known.insert(fingerprint(lits));
            }
        });
        self.count_probes();
        self.count_cliques(&mut known, budget);
    }

    fn count_probes(&mut self) {
        let mut probes = std::mem::take(&mut self.probes);
        probes.sort_unstable();
        probes.dedup_by_key(|&mut (table, value, _)| (table, value));
        for row in probes.chunk_by(|left, right| left.0 == right.0) {
            let size = self.lits(row[0].2).len();
            let cells = self.propagator.cells[row[0].0.0 as usize..][..size].to_vec();
            self.all_different(&row.iter().map(|probe| probe.2).collect::<Vec<_>>());
            if row.len() == size {
                self.all_different(&cells);
            }
        }
    }

    fn all_different(&mut self, variables: &[Variable]) {
        for (index, &left) in variables.iter().enumerate() {
            let known: HashSet<_> = self.propagator.neighbours.get(left.index()).iter().copied().collect();
            for &right in &variables[..index] {
                if !known.contains(&right) {
                    self.different(left, right);
                }
            }
        }
    }

    fn count_cliques(&mut self, known: &mut HashSet<u64>, budget: Budget) {
        let neighbours = &self.propagator.neighbours;
        let variables = (0..self.propagator.domains.len() as u32).map(Variable);
        let variables: Vec<_> =
            variables.filter(|variable| neighbours.get(variable.index()).len() > 1).collect();
        if variables.len() > MOST_VERTICES {
            return;
        }
        let mut graph = Graph::new(variables.len());
        for (vertex, variable) in variables.iter().enumerate() {
            let others = neighbours
                .get(variable.index())
                .iter()
                .filter_map(|other| variables.binary_search(other).ok());
            others.for_each(|other| graph.add_edge(vertex, other));
        }
        for clique in graph.covering_cliques(budget) {
            let takers = |value: usize| {
                clique.iter().map(|&vertex| self.lits(variables[vertex])[value]).collect::<Vec<_>>()
            };
            let mut clauses: Vec<_> = (0..self.lits(variables[clique[0]]).len()).map(takers).collect();
            for clause in &mut clauses {
                clause.retain(|&lit| !self.sat.trail().is_false(lit));
            }
            clauses.retain(|clause| !clause.is_empty());
            if clauses.len() < clique.len() {
                return self.sat.add_clause(&[]);
            }
            if clauses.len() == clique.len() {
                clauses
                    .iter()
                    .filter(|clause| known.insert(fingerprint(clause)))
                    .for_each(|clause| self.sat.add_clause(clause));
            }
        }
    }
}

/// A collision only loses a redundant clause.
fn fingerprint(lits: &[Lit]) -> u64 {
    lits.iter().fold(0, |sum, lit| sum.wrapping_add(fastrand::Rng::with_seed(lit.index() as u64).u64(..)))
}
