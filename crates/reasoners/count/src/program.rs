//! The clauses and counts of a query as a linear program over its open literals.

use std::ops::Range;

use sat::{Lit, Solver, Trail};

use crate::certificate::{Basis, Source};
use crate::cliques::Exclusions;
use crate::row::{Row, Summand};

/// A row that allows one of at most this many literals may become part of a larger clique.
const MOST_EXTENDED: usize = 32;

#[derive(Clone, Debug)]
struct Entry {
    guards: Range<usize>,
    summands: Range<usize>,
    capacity: i64,
}

/// Each row is guarded by the literals that were true when it was shortened, so it is valid for good.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    entries: Vec<Entry>,
    guards: Vec<Lit>,
    summands: Vec<Summand>,
    /// The size of the largest clique.
    pub widest_clique: usize,
    /// About how many steps it took to make.
    pub effort: u64,
    origins: Option<Origins>,
}

/// Where the rows came from, which is kept for a traced search.
#[derive(Clone, Debug, Default)]
struct Origins {
    /// By group of exclusions.
    groups: Vec<Source>,
    /// By row. The cliques come last.
    others: Vec<Source>,
    cliques: Vec<Vec<usize>>,
}

impl Program {
    /// The solver's clauses, the counts and the choices of at most one literal, under the present trail.
    pub fn of<'a>(
        solver: &Solver,
        counts: impl Iterator<Item = (u32, Row<'a>)>,
        choices: impl Iterator<Item = &'a [Lit]>,
    ) -> Self {
        let (trail, mut program, mut exclusions) = (solver.trail(), Self::default(), Exclusions::default());
        program.origins = solver.trace().map(|_| Origins::default());
        counts.for_each(|(number, row)| program.add(row, Basis::Row(number), trail, &mut exclusions));
        let mut summands = Vec::new();
        let mut at_most = |capacity: usize, lits: &[Lit], negated: bool| {
            summands.clear();
            summands.extend(lits.iter().map(|lit| Summand { lit: lit.negated_if(negated), weight: 1 }));
            let row = Row { guards: &[], summands: &summands, capacity: capacity as i64 };
            program.add(row, if negated { Basis::Clause } else { Basis::Choice }, trail, &mut exclusions);
        };
        choices.for_each(|lits| at_most(1, lits, false));
        solver.for_each_clause(|lits| at_most(lits.len() - 1, lits, true));
        program.effort += exclusions.cover(trail.var_count(), |lits, guards, groups| {
            program.origins.iter_mut().for_each(|origins| origins.cliques.push(groups.to_vec()));
            program.widest_clique = program.widest_clique.max(lits.len());
            let starts = (program.guards.len(), program.summands.len());
            program.guards.extend_from_slice(guards);
            program.summands.extend(lits.iter().map(|&lit| Summand { lit, weight: 1 }));
            program.close(starts, 1);
        });
        program
    }

    /// Adds what is left of a row that has at most one guard. Its exclusions are left to the cliques.
    fn add(&mut self, row: Row, basis: Basis, trail: &Trail, exclusions: &mut Exclusions) {
        self.effort += row.summands.len() as u64;
        let is_open = |summand: &&Summand| !trail.is_assigned(summand.lit.var());
        let taken = row.summands.iter().filter(|summand| trail.is_true(summand.lit));
        let mut capacity = row.capacity - taken.clone().map(|summand| summand.weight).sum::<i64>();
        let excess =
            row.summands.iter().filter(is_open).map(|summand| summand.weight).sum::<i64>() - capacity;
        if excess <= 0 || row.guards.iter().any(|&guard| trail.is_false(guard)) {
            return;
        }
        let starts = (self.guards.len(), self.summands.len());
        let given = taken.map(|summand| summand.lit).chain(row.guards.iter().copied());
        let is_needed =
            |lit: Lit| trail.level_of(lit.var()) > 0 || (self.origins.is_some() && lit != Lit::TRUE);
        self.guards.extend(given.filter(|&lit| trail.is_true(lit) && is_needed(lit)));
        // An open guard is a summand that makes room for all the others by being false.
        for &lit in row.guards.iter().filter(|&&guard| !trail.is_true(guard)) {
            self.summands.push(Summand { lit, weight: excess });
            capacity += excess;
        }
        // No literal can make more room than is needed, and saying so cuts off fractional solutions.
        for &Summand { lit, weight } in row.summands.iter().filter(is_open) {
            self.summands.push(Summand { lit, weight: weight.min(excess) });
            capacity -= weight - weight.min(excess);
        }
        let (guards, summands) = (&self.guards[starts.0..], &self.summands[starts.1..]);
        let allows_one = |summand: &Summand| summand.weight <= capacity && capacity < 2 * summand.weight;
        let is_group = (2..=MOST_EXTENDED).contains(&summands.len()) && summands.iter().all(allows_one);
        if let Some(Origins { groups, others, .. }) = &mut self.origins {
            let lits = summands.iter().map(|summand| summand.lit).collect();
            if is_group { groups } else { others }.push(Source { basis, guards: guards.to_vec(), lits });
        }
        if is_group {
            exclusions.add(summands.iter().map(|summand| summand.lit), guards);
            self.guards.truncate(starts.0);
            self.summands.truncate(starts.1);
        } else {
            self.close(starts, capacity);
        }
    }

    /// Makes a row of the guards and summands from these places on.
    fn close(&mut self, starts: (usize, usize), capacity: i64) {
        let (guards, summands) = (starts.0..self.guards.len(), starts.1..self.summands.len());
        self.entries.push(Entry { guards, summands, capacity });
    }

    /// Whether a row is a clique, and what it was made from, if that is kept.
    pub fn sources(&self, index: usize) -> (bool, Vec<Source>) {
        let Some(Origins { groups, others, cliques }) = &self.origins else { return Default::default() };
        match index.checked_sub(others.len()) {
            Some(clique) => (true, cliques[clique].iter().map(|&group| groups[group].clone()).collect()),
            None => (false, vec![others[index].clone()]),
        }
    }

    /// The number of summands in all rows.
    pub fn size(&self) -> u64 {
        self.summands.len() as u64
    }

    /// Whether all rows are in force.
    pub fn applies(&self, trail: &Trail) -> bool {
        self.guards.iter().all(|&guard| trail.is_true(guard))
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let Entry { guards, summands, capacity } = self.entries[index].clone();
        Row { guards: &self.guards[guards], summands: &self.summands[summands], capacity }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.entries.len()).map(|index| self.row(index))
    }
}
