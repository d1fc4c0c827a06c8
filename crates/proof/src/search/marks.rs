//! That at most one of some literals holds, or at least one, as a bound on the sum of their indicators.

use engine::record::Formula;
use terms::{Op, Sort, Term};

use crate::alethe::{Cut, Literal, Step};
use crate::linear::Row;
use crate::prover::{Claim, Expected, Proved, Prover};
use crate::tableau::Assignment;

/// Indicators are bounded in blocks of this many, so that no step of a long sum lists them all.
const BLOCK: usize = 12;

/// A literal, and a term that is one if it holds and zero if not.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub literal: Literal,
    pub indicator: Term,
}

impl Prover<'_> {
    pub(super) fn marks(&mut self, formulas: &[Formula]) -> Proved<Vec<Mark>> {
        formulas
            .iter()
            .map(|&own| Ok(Mark { literal: self.spell(own)?, indicator: self.indicator(own)? }))
            .collect()
    }

    fn total_of(&mut self, marks: &[Mark]) -> Term {
        self.store().sum(&marks.iter().map(|mark| mark.indicator).collect::<Vec<_>>(), Sort::INT)
    }

    pub(super) fn one_marked(&mut self, marks: &[Mark], is_at_most: bool) -> Literal {
        let (sum, one) = (self.total_of(marks), self.store().integer(1));
        if is_at_most { self.store().at_most(sum, one) } else { self.store().at_most(one, sum) }
    }

    /// The `ite` in an indicator, and whether it is subtracted. A constant has none.
    fn choice_in(&self, indicator: Term) -> Option<(Term, bool)> {
        match (self.builder.store.operator(indicator)?, self.builder.store.args(indicator)) {
            (Op::Sub, &[_, choice]) => Some((choice, true)),
            _ => Some((indicator, false)),
        }
    }

    /// The cut for the upper or the lower bound of an indicator.
    fn limit(&mut self, mark: &Mark, is_upper: bool) -> Proved<Option<Cut>> {
        self.choice_in(mark.indicator)
            .map(|(choice, is_taken)| self.bound_cut(choice, is_upper != is_taken))
            .transpose()
    }

    /// Refutes `rows` by the value that some indicators have if their literals hold, or if they fail. The cuts that
    /// turn the equalities into literals are left to the caller.
    fn by_values(&mut self, rows: &[Literal], marks: &[Mark], holds: bool, cuts: &mut Vec<Cut>) -> Proved {
        let (mut clause, mut factors) = (rows.to_vec(), vec![self.store().integer(1); rows.len()]);
        for mark in marks {
            let Some((choice, is_taken)) = self.choice_in(mark.indicator) else { continue };
            let equality = self.builder.branch_of(choice, holds != is_taken)[0];
            clause.push(!equality);
            factors.push(self.store().integer(if holds == is_taken { 1 } else { -1 }));
            cuts.push((!equality, self.prove(Claim::Branch(choice, holds != is_taken))?));
        }
        Ok(self.builder.sum(&clause, &factors))
    }

    /// Proves that at most one holds, by induction over them. `exclude` proves that those at two places do not both.
    pub(super) fn at_most_one(
        &mut self,
        marks: &[Mark],
        mut exclude: impl FnMut(&mut Self, [usize; 2]) -> Proved,
    ) -> Proved {
        let (mut sum, one) = (self.store().integer(0), self.store().integer(1));
        let mut bound = self.store().at_most(sum, one);
        let mut proved = self.builder.cycle(&[bound]);
        for (place, mark @ &Mark { literal: own, indicator }) in marks.iter().enumerate() {
            sum = self.store().op(Op::Add, &[sum, indicator]);
            let (former, mut cases) =
                (std::mem::replace(&mut bound, self.store().at_most(sum, one)), Vec::new());
            if own != Literal::TRUE {
                let mut cuts = vec![(!former, proved)];
                let step = self.by_values(&[bound, !former], &marks[place..=place], false, &mut cuts)?;
                cases.push(self.builder.resolve(step, &cuts));
            }
            if own != Literal::FALSE {
                let (limit, mut cuts) = (self.limit(mark, true)?, Vec::new());
                let rows: Vec<_> = [bound].into_iter().chain(limit.map(|limit| limit.0)).collect();
                let step = self.by_values(&rows, &marks[..place], false, &mut cuts)?;
                let mut fatal = None;
                for (other, &Mark { literal, .. }) in marks[..place].iter().enumerate() {
                    if literal != Literal::FALSE && literal != !own {
                        cuts.push((literal, exclude(self, [other, place])?));
                        fatal = fatal
                            .or(cuts.last().copied().filter(|_| literal == Literal::TRUE || literal == own));
                    }
                }
                cuts.extend(limit);
                cases.push(fatal.map_or_else(|| self.builder.resolve(step, &cuts), |cut| cut.1));
            }
            proved = self.builder.resolve(cases[0], cases.get(1).map(|&step| (own, step)).as_slice());
        }
        let goal = self.one_marked(marks, true);
        let step = self.builder.cycle(&[goal, !bound]);
        Ok(self.builder.resolve(step, &[(!bound, proved)]))
    }

    /// Replaces the literals in a step by the bound that says that one of them holds.
    pub(super) fn at_least_one(&mut self, marks: &[Mark], step: Step) -> Proved {
        let goal = self.one_marked(marks, false);
        if marks.iter().any(|mark| mark.literal == Literal::TRUE) {
            return self.add_up(vec![Row::new(!goal, 1)], &Assignment::default())?.expected();
        }
        let limits = marks.iter().map(|mark| self.limit(mark, false)).collect::<Proved<Vec<_>>>()?;
        let (mut blocks, mut cuts, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for (marks, limits) in marks.chunks(BLOCK).zip(limits.chunks(BLOCK)).filter(|_| marks.len() > BLOCK) {
            let sides = [self.store().integer(0), self.total_of(marks)];
            let bound = self.store().at_most(sides[0], sides[1]);
            let clause: Vec<_> = limits.iter().flatten().map(|limit| limit.0).chain([bound]).collect();
            // A block of one has the bound of its indicator.
            blocks.push((
                !bound,
                if clause.contains(&!bound) { Step::TRIVIAL } else { self.builder.cycle(&clause) },
            ));
        }
        for (place, mark) in marks.iter().enumerate().filter(|(_, mark)| mark.literal != Literal::FALSE) {
            let (block, mut branch) = (place / BLOCK, Vec::new());
            let neighbours = (block * BLOCK..marks.len()).take(BLOCK).filter(|&other| other != place);
            rows.clear();
            rows.extend(neighbours.filter_map(|other| Some(limits[other]?.0)).chain([goal]));
            rows.extend(blocks.iter().enumerate().filter(|other| other.0 != block).map(|other| other.1.0));
            let sum = self.by_values(&rows, &marks[place..=place], true, &mut branch)?;
            cuts.extend(branch.into_iter().flat_map(|(denial, step)| [(mark.literal, step), (!denial, sum)]));
        }
        cuts.extend(blocks.into_iter().chain(limits.into_iter().flatten()));
        Ok(self.builder.resolve(step, &cuts))
    }
}
