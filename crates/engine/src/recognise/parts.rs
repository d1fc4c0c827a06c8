//! Splitting the facts into parts that share no symbol but the values.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::ranges::Range;
use super::{Domains, Fact};
use crate::formula::{Formula, Formulas, Kind};

/// Sets of formulas, each named by its oldest member.
pub struct Partition(Vec<Formula>);

impl Partition {
    pub fn new(formulas: &Formulas) -> Self {
        Self((0..formulas.len()).map(Formula::from_index).collect())
    }

    #[inline]
    pub fn leader(&mut self, formula: Formula) -> Formula {
        let mut formula = formula.positive();
        while let Some(&parent) = self.0.get(formula.index()).filter(|&&parent| parent != formula) {
            self.0[formula.index()] = self.0[parent.index()];
            formula = self.0[formula.index()];
        }
        formula
    }

    #[inline]
    pub fn join(&mut self, left: Formula, right: Formula) {
        let (left, right) = (self.leader(left), self.leader(right));
        self.0[left.max(right).index()] = left.min(right);
    }
}

#[derive(Default)]
pub struct Part<'a> {
    /// The places of its facts.
    pub facts: Vec<usize>,
    pub ranges: Vec<&'a Range>,
    /// Their subformulas but the literals, each before its parents.
    pub cone: Vec<Formula>,
}

/// Up to `most` parts, those with the most ranges.
pub fn find_parts<'a>(
    formulas: &Formulas,
    facts: &[Fact],
    cone: &[Formula],
    (domains, ranges): (&Domains, &'a [Range]),
    most: usize,
) -> Vec<Part<'a>> {
    let (mut partition, mut applications) = (Partition::new(formulas), HashMap::new());
    let is_own = |formula: &&Formula| !domains.is_literal(formulas, **formula);
    for &formula in cone.iter().filter(is_own) {
        formulas.args(formula).iter().filter(is_own).for_each(|&arg| partition.join(formula, arg));
        if let Kind::Apply(symbol) = formulas.kind(formula) {
            partition.join(formula, *applications.entry(symbol).or_insert(formula));
        }
    }
    let mut leaders: Vec<_> = ranges.iter().map(|range| partition.leader(range.term)).collect();
    leaders.sort_unstable();
    let mut runs: Vec<_> = leaders.chunk_by(Formula::eq).collect();
    runs.sort_by_key(|run| Reverse(run.len()));
    runs.truncate(most);
    let mut parts: Vec<_> = runs.iter().map(|_| Part::default()).collect();
    let mut part_of = |formula| {
        let leader = partition.leader(formula);
        runs.iter().position(|run| run[0] == leader)
    };
    for (place, fact) in facts.iter().enumerate() {
        part_of(fact.formula).into_iter().for_each(|part| parts[part].facts.push(place));
    }
    for range in ranges {
        part_of(range.term).into_iter().for_each(|part| parts[part].ranges.push(range));
    }
    for &formula in cone {
        part_of(formula).into_iter().for_each(|part| parts[part].cone.push(formula));
    }
    parts
}
