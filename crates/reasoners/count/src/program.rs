//! The clauses and counts of a query as a linear program over its open literals.

use sat::{Lit, Solver, Trail};

use crate::certificate::{Basis, Source};
use crate::cliques::Exclusions;
use crate::row::{Row, Summand};

/// A row that allows one of at most this many literals may become part of a larger clique.
const MOST_EXTENDED: usize = 32;
/// Without counts, a program is worth solving only if it has a clique of this size.
const LEAST_CLIQUE: usize = 5;

/// Each row starts where the one before it ends.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    guards_end: u32,
    summands_end: u32,
    capacity: i64,
}

/// Each row is guarded by the literals that were true when it was shortened, so it is valid for good.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    entries: Vec<Entry>,
    guards: Vec<Lit>,
    summands: Vec<Summand>,
    /// About how many steps it took to make.
    pub effort: u64,
    origins: Option<Origins>,
}

/// Where the rows came from, which is kept for a traced search.
#[derive(Clone, Debug, Default)]
struct Origins {
    /// By group of exclusions.
    groups: Vec<Source>,
    /// By row. The cliques come first.
    cliques: Vec<Vec<usize>>,
    others: Vec<Source>,
}

/// Shows `visit` the counts, the choices of at most one literal and the solver's clauses as rows.
fn for_each_row<'a>(
    solver: &Solver,
    counts: impl Iterator<Item = (u32, Row<'a>)>,
    choices: impl Iterator<Item = &'a [Lit]>,
    mut visit: impl FnMut(Row, Basis),
) {
    counts.for_each(|(number, row)| visit(row, Basis::Row(number)));
    let mut summands = Vec::new();
    let mut at_most = |capacity: usize, lits: &[Lit], negated: bool| {
        summands.clear();
        summands.extend(lits.iter().map(|lit| Summand { lit: lit.negated_if(negated), weight: 1 }));
        let row = Row { guards: &[], summands: &summands, capacity: capacity as i64 };
        visit(row, if negated { Basis::Clause } else { Basis::Choice });
    };
    choices.for_each(|lits| at_most(1, lits, false));
    solver.for_each_clause(|lits| at_most(lits.len() - 1, lits, true));
}

impl Program {
    /// The solver's clauses, the counts and the choices of at most one literal, under the present trail. It has no
    /// rows if it is not worth solving.
    pub fn of<'a>(
        solver: &Solver,
        has_counts: bool,
        counts: impl Iterator<Item = (u32, Row<'a>)> + Clone,
        choices: impl Iterator<Item = &'a [Lit]> + Clone,
    ) -> Self {
        let (trail, mut program, mut exclusions) = (solver.trail(), Self::default(), Exclusions::default());
        program.origins = solver.trace().map(|_| Origins::default());
        for_each_row(solver, counts.clone(), choices.clone(), |row, basis| {
            program.effort += row.summands.len() as u64;
            program.add(row, basis, trail, Some(&mut exclusions));
        });
        let mut widest = 0;
        program.effort += exclusions.cover(trail.var_count(), |lits, guards, groups| {
            program.origins.iter_mut().for_each(|origins| origins.cliques.push(groups.to_vec()));
            widest = widest.max(lits.len());
            program.guards.extend_from_slice(guards);
            program.summands.extend(lits.iter().map(|&lit| Summand { lit, weight: 1 }));
            program.close(1);
        });
        if !has_counts && widest < LEAST_CLIQUE {
            return Self { effort: program.effort, ..Self::default() };
        }
        drop(exclusions);
        for_each_row(solver, counts, choices, |row, basis| program.add(row, basis, trail, None));
        program
    }

    /// Takes what is left of a row that has at most one guard: into `exclusions` if it allows just one literal, or
    /// with none given, as a row if it does not.
    fn add(&mut self, row: Row, basis: Basis, trail: &Trail, exclusions: Option<&mut Exclusions>) {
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
        let is_wanted = is_group == exclusions.is_some();
        if let Some(Origins { groups, others, .. }) = self.origins.as_mut().filter(|_| is_wanted) {
            let lits = summands.iter().map(|summand| summand.lit).collect();
            if is_group { groups } else { others }.push(Source { basis, guards: guards.to_vec(), lits });
        }
        match exclusions {
            None if is_wanted => return self.close(capacity),
            Some(exclusions) if is_wanted => {
                exclusions.add(summands.iter().map(|summand| summand.lit), guards)
            }
            _ => {}
        }
        self.guards.truncate(starts.0);
        self.summands.truncate(starts.1);
    }

    /// Makes a row of the guards and summands that none has yet.
    fn close(&mut self, capacity: i64) {
        let [guards_end, summands_end] = [self.guards.len(), self.summands.len()]
            .map(|end| u32::try_from(end).expect("more than 2^32 literals"));
        self.entries.push(Entry { guards_end, summands_end, capacity });
    }

    /// Whether a row is a clique, and what it was made from, if that is kept.
    pub fn sources(&self, index: usize) -> (bool, Vec<Source>) {
        let Some(Origins { groups, others, cliques }) = &self.origins else { return Default::default() };
        match index.checked_sub(cliques.len()) {
            None => (true, cliques[index].iter().map(|&group| groups[group].clone()).collect()),
            Some(other) => (false, vec![others[other].clone()]),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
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
        let before = index.checked_sub(1).map_or_else(Entry::default, |before| self.entries[before]);
        let Entry { guards_end, summands_end, capacity } = self.entries[index];
        Row {
            guards: &self.guards[before.guards_end as usize..guards_end as usize],
            summands: &self.summands[before.summands_end as usize..summands_end as usize],
            capacity,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.entries.len()).map(|index| self.row(index))
    }
}
