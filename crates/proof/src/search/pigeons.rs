//! Counting arguments, as sums of indicators: at most one of these, at least one of those.

use engine::record::{Formula, Variable};
use sat::Lit;

use super::Claim;
use super::fit::Leaf;
use crate::alethe::{Literal, Step};
use crate::linear::Row;
use crate::prover::{Expected, Proved, Prover};

/// Variables that differ pairwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Crowd {
    /// The clique at this place.
    Clique(u32),
    /// The arguments of the injection at this place.
    Arguments(u32),
}

impl<'a> Prover<'a> {
    /// That at most one of the formulas holds, or at least one.
    pub(super) fn one_of(&mut self, formulas: &[Formula], is_at_most: bool) -> Proved<Literal> {
        let marks = self.marks(formulas)?;
        Ok(self.one_marked(&marks, is_at_most))
    }

    /// The members of a crowd, their values, and the guards that keep them apart.
    pub(super) fn members(&self, crowd: Crowd) -> (&'a [Variable], &'a [usize], &'a [Lit]) {
        let journal = self.encoded.journal;
        match crowd {
            Crowd::Clique(place) => {
                let clique = &journal.cliques[place as usize];
                (&clique.members, &clique.values, &clique.premises)
            }
            Crowd::Arguments(place) => {
                let (row, _) = &journal.injections[place as usize];
                (&row.arguments, &row.values, std::slice::from_ref(&row.guard))
            }
        }
    }

    fn takers(&mut self, crowd: Crowd, value: usize) -> Proved<Vec<Formula>> {
        let finite = self.encoded.finite();
        self.members(crowd).0.iter().map(|&member| self.meaning(finite.lits(member)[value])).collect()
    }

    fn choices(&mut self, crowd: Crowd, member: usize) -> Proved<Vec<Formula>> {
        let (finite, (members, values, _)) = (self.encoded.finite(), self.members(crowd));
        values.iter().map(|&value| self.meaning(finite.lits(members[member])[value])).collect()
    }

    pub(super) fn prove_taken(&mut self, crowd: Crowd, value: usize) -> Proved {
        let ((members, _, premises), takers) = (self.members(crowd), self.takers(crowd, value)?);
        let premises: hashbrown::HashSet<_> = premises.iter().collect();
        let marks = self.marks(&takers)?;
        self.at_most_one(&marks, |this, pair| {
            let step = this.clash_between(pair.map(|place| (members[place], value)), |guard| {
                premises.contains(&guard)
            })?;
            this.without_facts(step)
        })
    }

    /// A step less the atoms in it that facts deny, which would otherwise go through every later step.
    fn without_facts(&mut self, mut step: Step) -> Proved {
        for literal in smallvec::SmallVec::<[_; 4]>::from_slice(self.builder.steps.clause(step)) {
            if let Some(fact) = self.spellings.source(!literal).filter(|&fact| self.facts.contains(fact)) {
                step = self.cut(step, literal, crate::translation::Claim::Fact(fact))?;
            }
        }
        Ok(step)
    }

    pub(super) fn prove_takes(&mut self, crowd: Crowd, member: usize) -> Proved {
        let (choices, speaker) =
            (self.choices(crowd, member)?, self.search.domains.speaker(self.members(crowd).0[member]));
        let marks = self.marks(&choices)?;
        if choices.contains(&Formula::TRUE) {
            return self.at_least_one(&marks, Step::TRIVIAL);
        }
        let confined = self.prove(Claim::Confined(speaker))?;
        let confined = self.in_value_literals(confined)?;
        self.at_least_one(&marks, confined)
    }

    /// Each member takes a value and no value is taken twice, so there are enough of them even without `spare`.
    pub(super) fn count_crowd(&mut self, crowd: Crowd, spare: Option<usize>) -> Proved {
        let ((members, values, _), mut rows) = (self.members(crowd), Vec::new());
        let takers = spare.map(|value| self.takers(crowd, value)).transpose()?.unwrap_or_default();
        if takers.contains(&Formula::TRUE) {
            return Ok(Step::TRIVIAL);
        } else if let Some(step) = self.count_by_witness(crowd, spare)? {
            return Ok(step);
        }
        for member in 0..members.len() {
            let choices = self.choices(crowd, member)?;
            rows.push(Row::new(self.one_of(&choices, false)?, 1).by(Claim::Takes(crowd, member as u32)));
        }
        for &value in values.iter().filter(|&&value| Some(value) != spare) {
            let takers = self.takers(crowd, value)?;
            rows.push(Row::new(self.one_of(&takers, true)?, 1).by(Claim::Taken(crowd, value as u32)));
        }
        let assignment = self.spell_clause(&takers)?.into_iter().map(|taker| !taker).collect();
        self.add_up(rows, &assignment)?.expected()
    }

    pub(super) fn justify_clique(&mut self, leaf: &Leaf, place: u32) -> Proved {
        let (crowd, finite) = (Crowd::Clique(place), self.encoded.finite());
        let (members, values, _) = self.members(crowd);
        let is_spare = |&value: &usize| {
            members.len() == values.len()
                && members.iter().all(|&member| leaf.admits(finite.lits(member)[value]))
        };
        let step = self.count_crowd(crowd, values.iter().copied().find(is_spare))?;
        self.fit_atoms(step, leaf)
    }
}
