//! Refutes assertions as they were written, and states the refutation in Alethe.
//!
//! The engine's simplifier gives no proofs, so this crate has its own way from terms to the engine's
//! [`Core`]: `normalise`, `survey`, then `clauses` over `atoms`. When the core finds a refutation, `replay`
//! justifies the clauses that it used, by the tautologies of each `gate` and by proving each `lemma` again.

mod atoms;
mod clauses;
mod formulas;
mod gate;
mod lemma;
mod linear;
mod normalise;
mod replay;
mod rule;
mod steps;
mod survey;
mod write;

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use engine::{Answer, Config, Core, Statistics, Width};
use terms::{Sort, Term, Terms};

use crate::atoms::Atoms;
use crate::clauses::{Clauses, Encoder};
use crate::formulas::Formulas;
use crate::linear::Sums;
use crate::normalise::{Assertion, normalise};
use crate::replay::Replay;
use crate::steps::{Builder, Step, Steps};
use crate::survey::Survey;

/// Why there is neither a proof nor the answer that none exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The stop flag was raised.
    #[error("the search for a proof was stopped")]
    Stopped,
    /// A term does not normalise into QF_UFIDL.
    #[error("an assertion lies outside QF_UFIDL, or has a long sum, which proofs do not cover")]
    Outside,
    /// Some assertions have terms of this kind, and the others have a model.
    #[error("proofs do not cover {0}")]
    Uncovered(&'static str),
    /// Alethe can take a `distinct` apart only into all its pairs.
    #[error(
        "a proof would have to list all pairs of a `distinct` of more than {} terms",
        gate::DISTINCT_LIMIT
    )]
    LargeDistinct,
    /// The search used a clause that could not be proved. This is a bug.
    #[error("internal error: the search used a clause that could not be proved")]
    Unjustified,
}

/// A derivation of the empty clause. It holds its own copy of the terms.
#[derive(Debug)]
pub struct Proof {
    formulas: Formulas,
    steps: Steps,
    last: Step,
    assumed: Vec<usize>,
}

/// An assumption or a step.
#[derive(Debug)]
pub struct Command<'a> {
    /// What later steps call it.
    pub number: usize,
    /// `None` for an assumption.
    pub rule: Option<&'static str>,
    /// What it concludes.
    pub clause: &'a [Term],
    /// The numbers of earlier commands.
    pub premises: Vec<usize>,
    /// The rule's arguments.
    pub args: &'a [Term],
}

impl Proof {
    /// Writes the Alethe commands, one a line, in large pieces. The name of each starts with `label`.
    pub fn write(&self, label: &str, out: &mut dyn Write) -> io::Result<()> {
        write::write(&self.formulas, &self.steps, self.last, label, out)
    }

    /// The problem's terms under their own ids, and then those that only the steps have.
    pub fn terms(&self) -> &Terms {
        &self.formulas
    }

    /// The commands that [`Self::write`] writes, each after its premises.
    pub fn commands(&self) -> impl Iterator<Item = Command<'_>> {
        self.steps.cone(self.last).into_iter().map(|step| Command {
            number: step.index(),
            rule: Some(self.steps.rule(step))
                .filter(|&rule| rule != rule::Rule::Assume)
                .map(rule::Rule::name),
            clause: self.steps.clause(step),
            premises: self.steps.premises(step).iter().map(|premise| premise.index()).collect(),
            args: self.steps.args(step),
        })
    }

    /// The positions, ascending, of assertions that suffice for the refutation.
    pub fn assumed(&self) -> &[usize] {
        &self.assumed
    }
}

/// Searches for refutations, each afresh, on one thread and with no technique that rewrites the problem.
#[derive(Clone, Debug, Default)]
pub struct Refuter {
    statistics: Option<Statistics>,
}

/// A search that found no model.
struct Refutation {
    builder: Builder,
    sums: Sums,
    assertions: Vec<Assertion>,
    /// Where they are among those that were given.
    positions: Vec<usize>,
    clauses: Clauses,
    atoms: Atoms,
}

impl Refuter {
    /// A proof that the Boolean terms `assertions` cannot all hold, or `None` if they can.
    pub fn prove(
        &mut self,
        terms: &Terms,
        assertions: &[Term],
        config: Config,
        stop: &AtomicBool,
    ) -> Result<Option<Proof>, Error> {
        let Some(refutation) = self.search(terms, assertions, config, stop, true)? else { return Ok(None) };
        let Refutation { mut builder, mut sums, assertions, positions, clauses, atoms } = refutation;
        let (last, assumed) =
            Replay::new(&mut builder, &mut sums, &assertions, &clauses).refute(&atoms, stop)?;
        let assumed = assumed.into_iter().map(|index| positions[index]).collect();
        Ok(Some(Proof { formulas: builder.formulas, steps: builder.steps, last, assumed }))
    }

    /// Whether [`Self::prove`] would find a proof. It keeps no record, and so shows what proofs cost.
    pub fn refutes(
        &mut self,
        terms: &Terms,
        assertions: &[Term],
        config: Config,
        stop: &AtomicBool,
    ) -> Result<bool, Error> {
        Ok(self.search(terms, assertions, config, stop, false)?.is_some())
    }

    /// Named counters, summed over all searches. There are none before the first.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.statistics.iter().flat_map(Statistics::named).collect()
    }

    fn search(
        &mut self,
        terms: &Terms,
        assertions: &[Term],
        config: Config,
        stop: &AtomicBool,
        trace: bool,
    ) -> Result<Option<Refutation>, Error> {
        let (positions, gap) = covered(terms, assertions);
        let assertions: Vec<_> = positions.iter().map(|&position| assertions[position]).collect();
        let (mut builder, mut sums) = (Builder::new(Formulas::new(terms.clone())), Sums::default());
        let assertions = normalise(&mut builder, &mut sums, &assertions)?;
        let (formulas, roots) =
            (&mut builder.formulas, assertions.iter().map(|assertion| assertion.formula).collect::<Vec<_>>());
        let survey = Survey::of(formulas, &mut sums, &roots, stop)?;
        let has_integers =
            survey.terms().any(|term| formulas.args(term).iter().any(|&arg| formulas.sort(arg) == Sort::INT));
        let mut width = if has_integers { Width::Machine } else { Width::None };
        loop {
            let core = Core::new(width, config, trace);
            let mut atoms = Atoms::new(core, formulas, &mut sums, &survey)?;
            let clauses = Encoder::new(formulas, &mut sums, &survey, &mut atoms, stop).encode(&roots)?;
            let answer = atoms.core.solve(&[], stop);
            *self.statistics.get_or_insert_default() += atoms.core.statistics();
            match answer {
                Answer::Sat => return gap.map_or(Ok(None), |gap| Err(Error::Uncovered(gap))),
                Answer::Unsat => {
                    return Ok(Some(Refutation { builder, sums, assertions, positions, clauses, atoms }));
                }
                Answer::Stopped if atoms.core.is_too_narrow() && width != Width::Big => width = Width::Big,
                Answer::Stopped => return Err(Error::Stopped),
            }
        }
    }
}

/// The positions of the assertions without reals or enumerations, which the search would take for integers and
/// uninterpreted sorts. With them comes the name of what was left out.
fn covered(terms: &Terms, assertions: &[Term]) -> (Vec<usize>, Option<&'static str>) {
    if !terms.has_reals() && terms.enumerations().is_empty() {
        return ((0..assertions.len()).collect(), None);
    }
    let mut gaps: Vec<Option<&str>> = Vec::new();
    for term in (0..terms.term_count()).map(Term::from_index) {
        gaps.push(match terms.sort(term) {
            Sort::REAL => Some("real numbers"),
            sort if terms.members(sort).is_some() => Some("enumerations"),
            _ => terms.args(term).iter().find_map(|arg| gaps[arg.index()]),
        });
    }
    let kept = (0..assertions.len()).filter(|&position| gaps[assertions[position].index()].is_none());
    (kept.collect(), assertions.iter().rev().find_map(|term| gaps[term.index()]))
}

#[inline]
fn poll(stop: &AtomicBool) -> Result<(), Error> {
    if stop.load(Ordering::Relaxed) { Err(Error::Stopped) } else { Ok(()) }
}
