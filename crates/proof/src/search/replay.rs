//! Following the trace back from its conclusion.

use sat::{Lit, Origin, StepId, Trace};
use smallvec::SmallVec;

use super::Claim;
use crate::alethe::{Literal, Rule, Step};
use crate::prover::{Expected, Proved, Prover};
use crate::tableau::Tableau;

/// A step of the proof, doubled, plus one if it is *exact*: its clause is that of the trace, literal for literal, but
/// for those that mean `false`. A chain of exact premises can be written as it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Image(u32);

impl Image {
    const NONE: Self = Self(u32::MAX);

    #[inline]
    fn step(self) -> Step {
        Step::from_index(self.0 as usize / 2)
    }

    #[inline]
    fn is_exact(self) -> bool {
        self.0 % 2 == 1
    }
}

/// By step of the trace.
pub(super) struct Replayed(Vec<Image>);

impl Replayed {
    pub fn new(trace: &Trace) -> Self {
        Self(vec![Image::NONE; trace.step_count()])
    }
}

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
        let (trace, mut stack, mut premises) = (self.encoded.trace, vec![last], Vec::new());
        while let Some(&step) = stack.last() {
            let (waiting, images, mut is_exact) = (stack.len(), &self.search.replayed.0, true);
            if images[step.index()] != Image::NONE {
                stack.pop();
                continue;
            }
            premises.clear();
            for premise in trace.premises(step) {
                match images[premise.index()] {
                    Image::NONE => stack.push(premise),
                    image => {
                        premises.push(image.step());
                        is_exact &= image.is_exact();
                    }
                }
            }
            if stack.len() > waiting {
                continue;
            }
            self.poll()?;
            self.search.replayed.0[step.index()] = match trace.origin(step) {
                Origin::Derived if is_exact && premises.len() > 1 => {
                    let mut clause = trace
                        .clause(step)
                        .map(|lit| self.literal(lit))
                        .collect::<Proved<SmallVec<[_; 32]>>>()?;
                    clause.retain(|literal| *literal != Literal::FALSE);
                    Image(
                        2 * self.builder.steps.push(Rule::Resolution, &clause, &premises, &[]).index() as u32
                            + 1,
                    )
                }
                origin => self.replay_loosely(
                    &trace.clause(step).collect::<SmallVec<[_; 16]>>(),
                    origin,
                    &premises,
                )?,
            };
        }
        Ok(self.search.replayed.0[last.index()].step())
    }

    fn replay_loosely(&mut self, lits: &[Lit], origin: Origin, premises: &[Step]) -> Proved<Image> {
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
                premises.iter().rev().for_each(|&premise| this.add_step(&mut tableau, premise));
                this.close(tableau)
            }
        })?;
        let mut proved = SmallVec::<[_; 16]>::from_slice(self.builder.steps.clause(step));
        let length = proved.len();
        proved.sort_unstable();
        proved.dedup();
        (leaf.is_trivial() || proved.iter().all(|&literal| leaf.has(literal)))
            .then_some(())
            .expected()
            .inspect_err(|_| log::debug!("{origin:?} for {lits:?} proves too little"))?;
        let step = if proved.len() < length { self.builder.contract(step) } else { step };
        let is_exact = !leaf.is_trivial()
            && proved[..] == leaf.literals[..]
            && !lits.iter().any(|&lit| self.is_twin(lit));
        Ok(Image(2 * step.index() as u32 + u32::from(is_exact)))
    }

    /// The proof of a literal that holds at level zero, if it does.
    pub(super) fn unit(&mut self, lit: Lit) -> Proved<Option<Step>> {
        self.encoded.trace.unit(lit).map(|step| self.prove(Claim::Step(step))).transpose()
    }
}
