//! The reasons of the reasoner for counts: a row with too little slack, and a sum of rows of the relaxation.

use engine::record::{Argument, Basis, Formula, Kind, Relaxed, Source};
use hashbrown::HashMap;
use sat::Lit;
use terms::{Integer, Sort};

use super::Claim;
use super::fit::Leaf;
use crate::alethe::{Literal, Step};
use crate::linear::{Row, Subjects};
use crate::prover::{self, Expected, Proved, Prover};
use crate::tableau::{Assignment, Tableau};

impl Prover<'_> {
    /// What the literal of a condition means, and that its indicator is no less than the condition's.
    fn indication(&mut self, condition: Formula) -> Proved<Option<Literal>> {
        let lifted = std::iter::successors(Some(condition), |&formula| self.encoded.lifted(formula)).last();
        let meaning =
            self.lit_of(condition).map(|lit| self.meaning(lit)).transpose()?.or(lifted).expected()?;
        let [own, theirs] = [self.indicator(condition)?, self.indicator(meaning)?];
        Ok((own != theirs).then(|| self.store().at_most(own, theirs)))
    }

    pub(super) fn prove_indicates(&mut self, condition: Formula) -> Proved {
        let bound = self.indication(condition)?.expected()?;
        let mut tableau = Tableau::against([bound]).with(Subjects::as_written());
        self.add_subject(&mut tableau, bound);
        self.add_reading(&mut tableau, condition)?;
        self.close(tableau)
    }

    /// A signed count as the reasoner has it, over the meanings of the literals.
    fn rows_of(&mut self, count: Formula) -> Proved<Vec<Row>> {
        let mut rows = vec![Row::new(self.spell(count)?, 1)];
        for (condition, weight) in self.formulas().losses(count).0 {
            rows.extend(
                self.indication(condition)?
                    .map(|bound| Row::new(bound, weight).by(Claim::Indicates(condition))),
            );
        }
        Ok(rows)
    }

    fn supposing(&mut self, premises: impl IntoIterator<Item = Lit>) -> Proved<Assignment> {
        premises.into_iter().map(|premise| self.literal(premise)).collect()
    }

    pub(super) fn justify_count(&mut self, leaf: &Leaf, count: Formula) -> Proved {
        let (rows, assignment) =
            (self.rows_of(count)?, leaf.literals.iter().map(|&literal| !literal).collect());
        let step = self.add_up(rows, &assignment)?.expected()?;
        self.fit(step, &[!count], leaf)
    }

    /// Each link of a chain adds a weighted indicator to the one before, so they all add up to the sum.
    pub(super) fn justify_chain(&mut self, leaf: &Leaf, whole: Formula, formula: Formula) -> Proved {
        let is_sum = self.formulas().kind(whole) == Kind::Sum;
        let summands = self.formulas().tally(&self.formulas().args(whole)[usize::from(is_sum)..]).summands;
        let (addends, chain, mut links) =
            (self.weigh(summands)?, self.formulas_mut().chain(whole), Vec::new());
        for (pair, addend) in chain.windows(2).zip(addends) {
            let [below, above] = [self.spell_term(pair[0], Sort::INT)?, self.spell_term(pair[1], Sort::INT)?];
            let sum = self.store().sum(&[below, addend], Sort::INT);
            links.push((self.store().equal(above, sum), prover::Claim::Same(above, sum)));
        }
        let refute = |this: &mut Self, hypotheses: &[Literal]| {
            let attempt = |sign: i32| {
                let rows = links.iter().map(|&(literal, claim)| Row::new(literal, sign).by(claim));
                this.add_up(
                    rows.chain(hypotheses.iter().map(|&own| Row::new(own, 1))).collect(),
                    &Assignment::default(),
                )
                .transpose()
            };
            [1, -1].into_iter().find_map(attempt).expected()?
        };
        let goal = self.spell(formula)?;
        if !is_sum {
            let hypotheses = [self.spell(whole)?, !goal];
            let step = refute(self, &hypotheses)?;
            return self.fit(step, &[!whole, formula], leaf);
        }
        let [above, below] = self.builder.orderings(goal.atom());
        let cuts = [(!above, refute(self, &[!above])?), (!below, refute(self, &[!below])?)];
        let split = self.builder.antisymmetry(goal.atom());
        let step = self.builder.resolve(split, &cuts);
        self.fit(step, &[formula], leaf)
    }

    /// Proves that the guards of a source and some of its literals do not all hold. For a count, with `beyond` too.
    fn overrun(
        &mut self,
        Source { basis, guards, lits }: &Source,
        taken: &[Lit],
        beyond: Option<Literal>,
    ) -> Proved<Option<Step>> {
        match *basis {
            Basis::Clause => {
                let clause: Vec<_> = guards.iter().chain(lits).map(|&lit| !lit).collect();
                self.prove(Claim::Step(self.encoded.trace.find(&clause).expected()?)).map(Some)
            }
            Basis::Choice => {
                let [first, second] = [0, 1].map(|place| self.encoded.finite().subject(taken[place]));
                let ((variable, first), (_, second)) = first.zip(second).expected()?;
                self.one_value(self.search.domains.speaker(variable), [first, second]).map(Some)
            }
            Basis::Row(row) => {
                let Argument::Count(count) = self.encoded.count_of_row(row) else { return None.expected() };
                let premises: Vec<_> = guards.iter().chain(taken).copied().collect();
                let (mut rows, assignment) =
                    (self.rows_of(count)?, self.supposing(premises.iter().copied())?);
                rows.extend(beyond.map(|literal| Row::new(literal, 1)));
                let leaf = self.leaf(&premises.iter().map(|&premise| !premise).collect::<Vec<_>>())?;
                let is_open = |this: &Self| {
                    this.lit_of(count).is_some_and(|guard| lits.contains(&guard) && !taken.contains(&guard))
                };
                let step =
                    self.add_up(rows, &assignment)?.filter(|_| !is_open(self) || self.facts.contains(count));
                step.map(|step| self.fit(step, &[!count], &leaf)).transpose()
            }
        }
    }

    /// The bound that the row of the relaxation at a place is.
    fn relaxed_bound(&mut self, place: u32) -> Proved<Literal> {
        let Relaxed { summands, capacity, is_clique, sources } =
            &self.encoded.journal.relaxed[place as usize];
        let formulas = summands.iter().map(|summand| self.meaning(summand.0)).collect::<Proved<Vec<_>>>()?;
        if *is_clique || sources[0].basis == Basis::Choice {
            return self.one_of(&formulas, true);
        }
        let addends = self.weigh(formulas.into_iter().zip(summands.iter().map(|summand| summand.1)))?;
        let sides = [self.store().sum(&addends, Sort::INT), self.store().integer(*capacity)];
        Ok(self.store().at_most(sides[0], sides[1]))
    }

    /// Proves that bound under the guards of its sources.
    pub(super) fn prove_relaxed(&mut self, place: u32) -> Proved {
        let Relaxed { summands, capacity, is_clique, sources } =
            &self.encoded.journal.relaxed[place as usize];
        if *is_clique || sources[0].basis == Basis::Choice {
            let formulas =
                summands.iter().map(|summand| self.meaning(summand.0)).collect::<Proved<Vec<_>>>()?;
            let mut groups = HashMap::<Lit, Vec<&Source>>::new();
            sources.iter().for_each(|source| {
                source.lits.iter().for_each(|&lit| groups.entry(lit).or_default().push(source))
            });
            let marks = self.marks(&formulas)?;
            return self.at_most_one(&marks, |this, places| {
                let pair = places.map(|place| summands[place].0);
                let source = groups
                    .get(&pair[0])
                    .and_then(|own| own.iter().find(|source| source.lits.contains(&pair[1])))
                    .expected()?;
                this.overrun(source, &pair, None)?.expected()
            });
        }
        let bound = self.relaxed_bound(place)?;
        if sources[0].basis != Basis::Clause
            && let Some(step) = self.overrun(&sources[0], &[], Some(!bound))?
        {
            return Ok(step);
        }
        // A literal that weighs all of the excess satisfies the row by being false. If none is, the row is its source.
        let excess = summands.iter().map(|summand| Integer::from(summand.1)).sum::<Integer>()
            - Integer::from(*capacity);
        let heavy: Vec<_> = summands
            .iter()
            .filter(|summand| Integer::from(summand.1) >= excess)
            .map(|summand| summand.0)
            .collect();
        let (first, mut cuts) = (self.overrun(&sources[0], &heavy, Some(!bound))?.expected()?, Vec::new());
        for lit in heavy {
            let literal = self.literal(!lit)?;
            if literal != Literal::FALSE {
                cuts.push((
                    literal,
                    self.add_up(vec![Row::new(!bound, 1)], &[literal].into_iter().collect())?.expected()?,
                ));
            }
        }
        Ok(self.builder.resolve(first, &cuts))
    }

    pub(super) fn justify_relaxation(&mut self, leaf: &Leaf, certificate: usize) -> Proved {
        let encoded = self.encoded;
        let row = |&(place, times)| Ok(Row::new(self.relaxed_bound(place)?, times).by(Claim::Relaxed(place)));
        let certificate = &encoded.journal.certificates[certificate];
        let rows = certificate.iter().map(row).collect::<Proved<_>>()?;
        self.add_up(rows, &leaf.literals.iter().map(|&literal| !literal).collect())?.expected()
    }
}
