//! Following the trace back from its conclusion.

use sat::{Lit, Origin, StepId};
use smallvec::SmallVec;

use super::Claim;
use crate::alethe::{Image, Literal, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;

impl Prover<'_> {
    pub fn prove_contradiction(&mut self) -> Proved {
        let conclusion = self.encoded.trace.conclusion().map(|step| self.replay(step)).transpose()?;
        if let Some(step) = conclusion.filter(|&step| self.builder.steps.clause(step).is_empty()) {
            return Ok(step);
        }
        let mut tableau = Tableau::default();
        for assumption in self.facts.assumed.clone() {
            if self.add_reading(&mut tableau, assumption)?.is_some() {
                self.add_fact(&mut tableau, assumption)?;
            }
        }
        conclusion.into_iter().for_each(|step| self.add_step(&mut tableau, step));
        self.close(tableau)
    }

    pub(super) fn replay(&mut self, last: StepId) -> Proved {
        let (trace, mut stack) = (self.encoded.trace, vec![last]);
        while let Some(&step) = stack.last() {
            let (waiting, images) = (stack.len(), &self.builder.steps.replayed.images);
            if images[step.index()] != Image::NONE {
                stack.pop();
                continue;
            }
            let (mut count, mut is_exact) = (0, true);
            trace.chains().premises(step).for_each(|premise| match images[premise.index()] {
                Image::NONE => stack.push(premise),
                image => (count, is_exact) = (count + 1, is_exact & image.is_exact()),
            });
            if stack.len() > waiting {
                continue;
            }
            self.poll()?;
            self.builder.steps.replayed.images[step.index()] = if is_exact && count > 1 {
                let mut clause =
                    trace.clause(step).map(|lit| self.literal(lit)).collect::<Proved<SmallVec<[_; 32]>>>()?;
                clause.retain(|literal| *literal != Literal::FALSE);
                Image::new(self.builder.steps.push_replayed(&clause, step), true)
            } else {
                self.replay_loosely(step)?
            };
        }
        Ok(self.builder.steps.replayed.images[last.index()].step())
    }

    fn replay_loosely(&mut self, traced: StepId) -> Proved<Image> {
        let (lits, origin) = (
            &self.encoded.trace.clause(traced).collect::<SmallVec<[_; 16]>>(),
            self.encoded.trace.origin(traced),
        );
        let leaf = self.leaf(lits)?;
        let step = self.with_postponed(|this| match origin {
            _ if leaf.is_trivial() => Ok(Step::TRIVIAL),
            Origin::Cited(citation) => {
                let argument = this.encoded.journal.argument(citation);
                this.justify(&leaf, argument)
                    .inspect_err(|halt| log::debug!("{halt:?} in {argument:?} for {lits:?}"))
            }
            Origin::Conjunction => {
                let (mut tableau, all) =
                    (Tableau::against(leaf.literals.iter().copied()), this.meaning(lits[lits.len() - 1])?);
                this.add_gates(&mut tableau, !all)?;
                this.close(tableau)
            }
            Origin::Derived => {
                let mut tableau = Tableau::against(leaf.literals.iter().copied());
                let premises: Vec<_> = this.builder.steps.replayed.premises(traced).collect();
                premises.iter().rev().for_each(|&premise| this.add_step(&mut tableau, premise));
                this.close(tableau)
            }
        })?;
        let (mut step, mut proved) = (step, self.sorted_clause(step));
        (leaf.is_trivial() || proved.iter().all(|&literal| leaf.has(literal)))
            .then_some(())
            .expected()
            .inspect_err(|_| log::debug!("{origin:?} for {lits:?} proves too little"))?;
        if proved.len() < self.builder.steps.clause(step).len() {
            step = self.builder.contract(step);
        }
        let may_be_exact = !leaf.is_trivial() && !lits.iter().any(|&lit| self.is_twin(lit));
        // With a shorter clause, every chain that has it would have to be found again.
        if may_be_exact && (1..leaf.literals.len()).contains(&proved.len()) {
            let missing = leaf.literals.iter().filter(|literal| proved.binary_search(literal).is_err());
            step = self.builder.weaken(step, missing.copied());
            proved = self.sorted_clause(step);
        }
        Ok(Image::new(step, may_be_exact && proved[..] == leaf.literals[..]))
    }

    fn sorted_clause(&self, step: Step) -> SmallVec<[Literal; 16]> {
        let mut clause = SmallVec::from_slice(self.builder.steps.clause(step));
        clause.sort_unstable();
        clause.dedup();
        clause
    }

    /// The proof of a literal that holds at level zero, if it does.
    pub(super) fn unit(&mut self, lit: Lit) -> Proved<Option<Step>> {
        self.encoded.trace.unit(lit).map(|step| self.prove(Claim::Step(step))).transpose()
    }
}
