//! Counting arguments, which resolution needs exponentially many steps to make.
//!
//! A row of n cells that takes all of n values is injective. Arguments at which a row has different
//! values differ. And n variables that differ pairwise and share n values take every one of them.

use hashbrown::HashSet;
use sat::{Lit, Solver, Trail};

use crate::{Finite, Table, Variable};

/// A row of a table, of which some lookups are known to give different values.
#[derive(Clone, Debug)]
pub struct Injection {
    /// The row.
    pub table: Table,
    /// Those values, and the arguments that give them, which must differ.
    pub values: Vec<usize>,
    /// By value.
    pub arguments: Vec<Variable>,
    /// The cells, if the row takes every value, so that they must differ too. Otherwise none.
    pub cells: Vec<Variable>,
    /// It confines the arguments.
    pub guard: Lit,
}

/// Variables that differ pairwise and have no more values than there are of them.
#[derive(Clone, Debug)]
pub struct Clique {
    /// The variables.
    pub members: Vec<Variable>,
    /// Those that they may take.
    pub values: Vec<usize>,
    /// They keep the members apart, and to these values.
    pub premises: Vec<Lit>,
}

/// What follows for a clique.
#[derive(Clone, Debug)]
pub(crate) struct Count {
    pub clique: Clique,
    /// For each value, that some member takes it; or one empty clause, if there are too few.
    pub clauses: Vec<Vec<Lit>>,
}

impl Finite {
    /// The rows with known values. Call it once, after the lookups.
    pub fn injections(&mut self, sat: &mut Solver) -> Vec<Injection> {
        let mut probes = std::mem::take(&mut self.probes);
        probes.sort_unstable();
        probes.dedup_by_key(|&mut (table, value, _)| (table, value));
        let injection = |row: &[(Table, usize, Variable)]| {
            let (table, (values, arguments)): (_, (_, Vec<_>)) =
                (row[0].0, row.iter().map(|probe| (probe.1, probe.2)).unzip());
            let cells = if row.len() == self.lits(arguments[0]).len() { row.len() } else { 0 };
            let guard = sat.conjunction(arguments.iter().map(|&argument| self.confined(argument)));
            Injection {
                table,
                values,
                arguments,
                cells: self.cells[table.0 as usize..][..cells].to_vec(),
                guard,
            }
        };
        probes.chunk_by(|left, right| left.0 == right.0).map(injection).collect()
    }

    /// Makes `guard` imply that the variables differ. `announce` gets the places of each pair that is news, first.
    pub fn all_different(
        &mut self,
        sat: &mut Solver,
        guard: Lit,
        variables: &[Variable],
        mut announce: impl FnMut(&mut Solver, [usize; 2]),
    ) {
        for (index, &left) in variables.iter().enumerate() {
            let known = self.neighbours.get(left.index()).iter();
            let known: HashSet<_> = known
                .filter(|edge| edge.shift == 0 && edge.guard == Lit::TRUE)
                .map(|edge| edge.other)
                .collect();
            for (other, &right) in
                variables[..index].iter().enumerate().filter(|right| !known.contains(right.1))
            {
                announce(sat, [index, other]);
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
        Some(Count { clique: Clique { members: clique.to_vec(), values, premises }, clauses })
    }
}
