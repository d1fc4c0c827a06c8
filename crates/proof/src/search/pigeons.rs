//! Counting arguments, as sums of indicators: at most one of these, at least one of those.

use engine::record::{Formula, Variable};
use sat::Lit;
use terms::{Sort, Term};

use super::Claim;
use super::fit::Leaf;
use crate::alethe::{Literal, Step};
use crate::linear::Row;
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Assignment;

/// Variables that differ pairwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Crowd {
    /// The clique at this place.
    Clique(u32),
    /// The arguments of the injection at this place.
    Arguments(u32),
}

impl<'a> Prover<'a> {
    /// The sums of the indicators of the first formulas, for each length. Each is made from the one before.
    fn partial_sums(&mut self, formulas: &[Formula]) -> Proved<Vec<Term>> {
        let mut sums = vec![self.store().integer(0)];
        for &formula in formulas {
            let addends = [sums[sums.len() - 1], self.indicator(formula)?];
            sums.push(self.store().sum(&addends[usize::from(sums.len() == 1)..], Sort::INT));
        }
        Ok(sums)
    }

    /// That at most one of the formulas holds, or at least one.
    pub(super) fn one_of(&mut self, formulas: &[Formula], is_at_most: bool) -> Proved<Literal> {
        let (sum, one) = (self.partial_sums(formulas)?[formulas.len()], self.store().integer(1));
        Ok(if is_at_most { self.store().at_most(sum, one) } else { self.store().at_most(one, sum) })
    }

    /// Proves that at most one holds, by induction over them. `exclude` proves that those at two places do not both.
    pub(super) fn at_most_one(
        &mut self,
        formulas: &[Formula],
        mut exclude: impl FnMut(&mut Self, [usize; 2]) -> Proved,
    ) -> Proved {
        let (sums, one, literals) =
            (self.partial_sums(formulas)?, self.store().integer(1), self.spell_clause(formulas)?);
        let bounds: Vec<_> = sums.iter().map(|&sum| self.store().at_most(sum, one)).collect();
        let first = bounds.len().min(2) - 1;
        let mut proved =
            self.add_up(vec![Row::new(!bounds[first], 1)], &Assignment::default())?.expected()?;
        for (place, &own) in literals.iter().enumerate().skip(1) {
            let (bound, mut cases) = (!bounds[place + 1], Vec::new());
            if own != Literal::TRUE {
                let step = self
                    .add_up(
                        vec![Row::new(bound, 1), Row::new(bounds[place], 1)],
                        &[!own].into_iter().collect(),
                    )?
                    .expected()?;
                cases.push(self.builder.resolve(step, &[(!bounds[place], proved)]));
            }
            if own != Literal::FALSE {
                let earlier =
                    (0..place).filter(|&other| literals[other] != Literal::FALSE && literals[other] != !own);
                let cuts = earlier
                    .map(|other| Ok((literals[other], exclude(self, [other, place])?)))
                    .collect::<Proved<Vec<_>>>()?;
                cases.push(match cuts.iter().find(|cut| cut.0 == Literal::TRUE || cut.0 == own) {
                    Some(cut) => cut.1,
                    None => {
                        let assignment = literals[..place].iter().map(|&other| !other).collect();
                        let step = self.add_up(vec![Row::new(bound, 1)], &assignment)?.expected()?;
                        self.builder.resolve(step, &cuts)
                    }
                });
            }
            proved = self.builder.resolve(cases[0], cases.get(1).map(|&step| (own, step)).as_slice());
        }
        Ok(proved)
    }

    /// Replaces the formulas in a step by the bound that says that one of them holds.
    fn at_least_one(&mut self, formulas: &[Formula], step: Step) -> Proved {
        let (bound, mut cuts) = (self.one_of(formulas, false)?, Vec::new());
        for literal in self.spell_clause(formulas)?.into_iter().filter(|&literal| literal != Literal::FALSE) {
            let case =
                self.add_up(vec![Row::new(!bound, 1)], &[literal].into_iter().collect())?.expected()?;
            if literal == Literal::TRUE {
                return Ok(case);
            }
            cuts.push((literal, case));
        }
        Ok(self.builder.resolve(step, &cuts))
    }

    /// The members of a crowd, their values, and the guards that keep them apart.
    fn members(&self, crowd: Crowd) -> (&'a [Variable], &'a [usize], &'a [Lit]) {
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
        self.at_most_one(&takers, |this, pair| {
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
        if choices.contains(&Formula::TRUE) {
            return self.at_least_one(&choices, Step::TRIVIAL);
        }
        let confined = self.prove(Claim::Confined(speaker))?;
        let confined = self.in_value_literals(confined)?;
        self.at_least_one(&choices, confined)
    }

    /// Each member takes a value and no value is taken twice, so there are enough of them even without `spare`.
    pub(super) fn count_crowd(&mut self, crowd: Crowd, spare: Option<usize>) -> Proved {
        let ((members, values, _), mut rows) = (self.members(crowd), Vec::new());
        let takers = spare.map(|value| self.takers(crowd, value)).transpose()?.unwrap_or_default();
        if takers.contains(&Formula::TRUE) {
            return Ok(Step::TRIVIAL);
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
