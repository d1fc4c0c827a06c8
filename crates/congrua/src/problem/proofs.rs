//! Proofs, which take a search of their own.

use checker::Derivation;
use proof::Proof;
use terms::{Term, Terms};

use super::{Outcome, Problem};
use crate::Error;

fn check(proof: &Proof, formulas: impl Iterator<Item = Term>) -> Result<(), String> {
    let mut terms = proof.terms().clone();
    let mut derivation = Derivation::new(&mut terms, formulas);
    for proof::Command { number, rule, clause, premises, args } in proof.commands() {
        derivation.add(&terms, number, clause.to_vec(), rule, &premises, args)?;
    }
    if derivation.is_refutation() { Ok(()) } else { Err(checker::Error::Incomplete.to_string()) }
}

impl Problem {
    /// A checked proof from the assertions and `assumed`, or `None` if the search for one was stopped.
    pub(super) fn checked_proof(
        &mut self,
        terms: &Terms,
        assumed: &[Term],
        known: Option<Box<Proof>>,
    ) -> Result<Option<Box<Proof>>, Error> {
        let proof = match known.map_or_else(|| self.refute(terms, assumed), |proof| Ok(Some(proof))) {
            Ok(proof) => {
                proof.ok_or_else(|| Error::WrongProof("the search for a proof found a model".into()))?
            }
            Err(proof::Error::Stopped) => return Ok(None),
            Err(error) => {
                return Err(Error::NoProof(format!("{error}, so the answer unsat cannot be checked")));
            }
        };
        check(&proof, self.asserted.iter().chain(assumed).copied()).map_err(Error::WrongProof)?;
        Ok(Some(proof))
    }

    pub(super) fn refute(
        &mut self,
        terms: &Terms,
        assumed: &[Term],
    ) -> Result<Option<Box<Proof>>, proof::Error> {
        let formulas = [&self.asserted, assumed].concat();
        Ok(self
            .refuter
            .prove(terms, &formulas, self.options.config(), self.watchdog.stop_flag())?
            .map(Box::new))
    }

    /// The proof of the last query. If the query made none, this is a search under the limits of a query.
    pub(crate) fn proof(&mut self, terms: &Terms) -> Result<&Proof, Error> {
        if let Outcome::Unsat { assumed, proof: None, .. } = &self.outcome {
            let assumed = assumed.clone();
            self.watchdog.begin_query(&self.options);
            let found = self.refute(terms, &assumed);
            let reason = self.watchdog.end_query();
            let found = found.map_err(|error| match error {
                proof::Error::Stopped => Error::NoProof(format!("{error} ({reason})")),
                _ => Error::NoProof(error.to_string()),
            })?;
            match &mut self.outcome {
                Outcome::Unsat { proof, .. } if found.is_some() => *proof = found,
                _ => return Err(Error::NoProof("its search found a model; please report this fault".into())),
            }
        }
        match &self.outcome {
            Outcome::Unsat { proof: Some(proof), .. } => Ok(proof),
            _ => Err(Error::NoProof(
                "the last query was not unsat, or the assertions have changed since".into(),
            )),
        }
    }
}
