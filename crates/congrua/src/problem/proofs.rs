//! Proofs, which take a search of their own.

use proof::Proof;
use terms::{Term, Terms};

use super::{Outcome, Problem};
use crate::Error;

impl Problem {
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
