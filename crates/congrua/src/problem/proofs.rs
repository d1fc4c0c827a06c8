//! Proofs, from the search that answered if that was traced, and otherwise from a traced search of their own.

use checker::Derivation;
use engine::{Config, Proofs};
use proof::{Proof, Refutation};
use terms::{Term, Terms};

use super::{Outcome, Problem};
use crate::backend::{self, Backend};
use crate::{Engine, Error};

/// Why an `unsat` has no proof.
pub(super) enum Failure {
    Unproved(proof::Error),
    /// A second search has found a model.
    Model,
}

fn check(proof: &Proof, formulas: impl Iterator<Item = Term>) -> Result<(), String> {
    let (mut terms, mut derivation) = (proof.terms().clone(), Derivation::new(formulas));
    for proof::Command { rule, clause, premises, args, .. } in proof.commands() {
        derivation.add(&mut terms, &clause, rule.map(str::as_bytes), &premises, &args)?;
    }
    if derivation.is_refutation() { Ok(()) } else { Err(checker::Error::Incomplete.to_string()) }
}

impl Problem {
    /// The rules that a proof may use. One that is only checked is for no other checker's eyes.
    fn allowed_proofs(&self, is_written: bool) -> Proofs {
        if self.options.symmetry_in_proofs || !is_written { Proofs::WithSymmetry } else { Proofs::Plain }
    }

    fn traced(&self, proofs: Proofs) -> Config {
        let mut config = self.options.config();
        config.trace(proofs);
        config
    }

    /// The settings of the engine. A query with objectives is many searches, so it is not traced.
    pub(super) fn config(&self) -> Config {
        match (self.options.eager_proofs || self.options.check_proofs) && self.objectives.counts() == (0, 0) {
            true => self.traced(self.allowed_proofs(self.options.eager_proofs)),
            false => self.options.config(),
        }
    }

    /// Proves that the assertions and `core` cannot all hold. With `is_fresh`, the engine has just found that.
    pub(super) fn prove(
        &mut self,
        terms: &Terms,
        core: &[Term],
        is_written: bool,
        is_fresh: bool,
    ) -> Result<Box<Proof>, Failure> {
        let (mut proofs, stop) = (self.allowed_proofs(is_written), self.watchdog.stop_flag().clone());
        let is_recorded = is_fresh && self.config().proofs() == Some(proofs);
        let mut other: Option<Backend> = None;
        loop {
            let record =
                other.as_mut().or(is_recorded.then_some(&mut self.backend)).and_then(Backend::record);
            let result = record.map(|(record, scale)| {
                Refutation { record, scale, terms, asserted: &self.asserted, assumed: core }.prove(&stop)
            });
            match result {
                Some(Ok(proof)) => return Ok(Box::new(proof)),
                Some(Err(proof::Error::Asymmetric)) if proofs != Proofs::Plain => proofs = Proofs::Plain,
                None | Some(Err(proof::Error::Forgotten)) if other.is_none() => {}
                Some(Err(error)) => return Err(Failure::Unproved(error)),
                None => return Err(Failure::Unproved(proof::Error::Unjustified)),
            }
            let backend = other.insert(self.search_afresh(terms, core, self.traced(proofs)));
            let answer = backend.check(terms, core, &stop);
            super::add_counters(&mut self.retired, backend.statistics());
            match answer {
                backend::Answer::Unsat => {}
                backend::Answer::Sat => return Err(Failure::Model),
                backend::Answer::Stopped => return Err(Failure::Unproved(proof::Error::Stopped)),
            }
        }
    }

    /// A new engine with the assertions in scope, which is ready for these assumptions.
    fn search_afresh(&self, terms: &Terms, assumed: &[Term], config: Config) -> Backend {
        let mut backend = Backend::new(Engine::Cdcl, config);
        loop {
            if terms.has_reals() {
                backend = backend.rescaled(config);
            }
            // One that is refused is missing from the first engine too.
            self.asserted.iter().for_each(|&term| _ = backend.assert(terms, term));
            assumed.iter().for_each(|&term| _ = backend.admit(terms, term));
            if !backend.is_stale() {
                return backend;
            }
        }
    }

    /// Checks a proof from the assertions and `core`. Returns `None` if the proof was stopped.
    pub(super) fn checked(
        &self,
        proof: Result<Box<Proof>, Failure>,
        core: &[Term],
    ) -> Result<Option<Box<Proof>>, Error> {
        match proof {
            Ok(proof) => check(&proof, self.asserted.iter().chain(core).copied())
                .map(|()| Some(proof))
                .map_err(Error::WrongProof),
            Err(Failure::Model) => Err(Error::WrongProof("the search for a proof found a model".into())),
            Err(Failure::Unproved(proof::Error::Stopped)) => Ok(None),
            Err(Failure::Unproved(error)) => {
                Err(Error::NoProof(format!("{error}, so the answer unsat cannot be checked")))
            }
        }
    }

    /// The proof of the last query. If the query made none, this is a search under the limits of a query.
    pub(crate) fn proof(&mut self, terms: &Terms) -> Result<&Proof, Error> {
        if let Outcome::Unsat { assumed, failed, proof: None } = &self.outcome {
            let core: Vec<_> = failed.iter().map(|&position| assumed[position]).collect();
            self.watchdog.begin_query(&self.options);
            let found = self.prove(terms, &core, true, false);
            let reason = self.watchdog.end_query();
            let found = found.map_err(|failure| match failure {
                Failure::Unproved(error @ proof::Error::Stopped) => format!("{error} ({reason})"),
                Failure::Unproved(error) => error.to_string(),
                Failure::Model => "its search found a model; please report this fault".into(),
            });
            if let Outcome::Unsat { proof, .. } = &mut self.outcome {
                *proof = Some(Ok(found.map_err(Error::NoProof)?));
            }
        }
        match &self.outcome {
            Outcome::Unsat { proof: Some(proof), .. } => {
                proof.as_deref().map_err(|error| Error::NoProof(error.to_string()))
            }
            _ => Err(Error::NoProof(
                "the last query was not unsat, or the assertions have changed since".into(),
            )),
        }
    }
}
