//! Running a query.

use std::sync::atomic::Ordering;

use scaling::Optimum;
use terms::{Bounds, Extended, Term, Terms};

use super::proofs::Failure;
use super::{Outcome, Problem, Progress};
use crate::backend::{self, Outside};
use crate::{Answer, Error, Reason};

impl Problem {
    /// Makes the engine ready for a query with these assumptions and objectives.
    fn prepare(
        &mut self,
        terms: &Terms,
        assumed: &[Term],
        objectives: &[engine::Objective],
    ) -> Result<(), Outside> {
        loop {
            let (config, backend) = (self.config(), self.backend_for(terms));
            backend.configure(config);
            assumed.iter().try_for_each(|&term| backend.admit(terms, term))?;
            objectives.iter().try_for_each(|objective| backend.admit_objective(terms, objective.term))?;
            if !backend.is_stale() {
                return Ok(());
            }
            self.rescale(terms);
        }
    }

    /// Runs the engine once, between the watchdog's `begin_query` and `end_query`.
    pub(super) fn search(&mut self, terms: &Terms, assumed: &[Term]) -> backend::Answer {
        if self.watchdog.stop_flag().load(Ordering::SeqCst) || self.prepare(terms, assumed, &[]).is_err() {
            return backend::Answer::Stopped;
        }
        self.backend.check(terms, assumed, self.watchdog.stop_flag())
    }

    /// The assumptions must have been admitted.
    pub(crate) fn check(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        progress: Progress,
    ) -> Result<Answer, Error> {
        self.invalidate();
        self.assert_axioms(terms);
        let (assumed, objectives) = ([&self.tracked, assumptions].concat(), self.objectives.terms(terms));
        self.prepare(terms, &assumed, &objectives).map_err(|outside| outside.error)?;
        let (asserted, count) = (self.asserted.len(), terms.term_count());
        log::info!("checking {asserted} assertions and {} assumptions over {count} terms", assumed.len());
        self.watchdog.begin_query(&self.options);
        let unknown = vec![Bounds::new(Extended::MINUS_INFINITY, Extended::INFINITY); objectives.len()];
        let found = if objectives.is_empty() {
            Optimum { answer: self.search(terms, &assumed), model: None, bounds: Vec::new() }
        } else {
            let mut report = |position, bounds: &_| progress(self.objectives.name(position), bounds);
            self.backend.optimise(terms, &assumed, &objectives, self.watchdog.stop_flag(), &mut report)
        };
        let is_unsat = found.answer == backend::Answer::Unsat;
        let failed = if is_unsat { self.backend.failed_assumptions().to_vec() } else { Vec::new() };
        let (is_written, wants_check) = (self.options.eager_proofs, self.options.check_proofs && is_unsat);
        // A proof from the core alone confirms that as well.
        let core: Vec<_> = failed.iter().map(|&position| assumed[position]).collect();
        let proof = match (is_unsat && (is_written || wants_check))
            .then(|| self.prove(terms, &core, is_written, true))
        {
            Some(proof) if wants_check => self.checked(proof, &core).map(|proof| proof.map(Ok)),
            Some(Ok(proof)) => Ok(Some(Ok(proof))),
            Some(Err(Failure::Unproved(error))) => Ok(Some(Err(error))),
            _ => Ok(None),
        };
        let (reason, proof) = (self.watchdog.end_query(), proof?);
        // An answer whose proof is due and has run out of time is withheld.
        let is_withheld =
            matches!(proof, Some(Err(proof::Error::Stopped))) || (wants_check && proof.is_none());
        let proof = proof.filter(|_| is_written || self.options.symmetry_in_proofs);
        // With an assertion left out, only a refutation stands.
        self.objectives.bounds = if self.is_incomplete { unknown } else { found.bounds };
        let answer = match found.answer {
            backend::Answer::Sat if self.is_incomplete => Answer::Unknown(Reason::Incomplete),
            backend::Answer::Sat => Answer::Sat,
            backend::Answer::Unsat if is_withheld => Answer::Unknown(reason),
            backend::Answer::Unsat => Answer::Unsat,
            backend::Answer::Stopped => Answer::Unknown(reason),
        };
        log::info!("the answer is {answer}");
        let checked = self.options.check_models.then(|| [&self.asserted[..], &assumed].concat());
        match (answer, found.model.filter(|_| !self.is_incomplete), checked) {
            (_, Some(model), checked) => self.accept_model(terms, model, &checked.unwrap_or_default())?,
            (Answer::Sat, None, Some(checked)) => {
                let model = self.backend.model(terms);
                self.accept_model(terms, model, &checked)?;
            }
            (Answer::Sat, None, None) => self.outcome = Outcome::Sat,
            (Answer::Unknown(_), ..) => self.outcome = Outcome::Unknown,
            (Answer::Unsat, ..) => self.outcome = Outcome::Unsat { assumed, failed, proof },
        }
        Ok(answer)
    }
}
