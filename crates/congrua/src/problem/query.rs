//! Running a query.

use std::sync::atomic::Ordering;

use scaling::Optimum;
use terms::{Bounds, Extended, Term, Terms};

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
            let backend = self.backend_for(terms);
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
        // The engine answers what the search for a proof cannot, and it alone builds models.
        let proof =
            if self.options.eager_proofs { self.refute(terms, &assumed).unwrap_or(None) } else { None };
        let unknown = vec![Bounds::new(Extended::MINUS_INFINITY, Extended::INFINITY); objectives.len()];
        let found = if proof.is_some() {
            Optimum { answer: backend::Answer::Unsat, model: None, bounds: unknown.clone() }
        } else if objectives.is_empty() {
            Optimum { answer: self.search(terms, &assumed), model: None, bounds: Vec::new() }
        } else {
            let mut report = |position, bounds: &_| progress(self.objectives.name(position), bounds);
            self.backend.optimise(terms, &assumed, &objectives, self.watchdog.stop_flag(), &mut report)
        };
        let failed: Vec<_> = match (&proof, found.answer) {
            (Some(proof), _) => proof.assumed().iter().filter_map(|at| at.checked_sub(asserted)).collect(),
            (None, backend::Answer::Unsat) => self.backend.failed_assumptions().to_vec(),
            (None, _) => Vec::new(),
        };
        let wants_check = self.options.check_proofs && found.answer == backend::Answer::Unsat;
        // A proof from the core alone checks that as well.
        let core = || Vec::from_iter(failed.iter().map(|&position| assumed[position]));
        let proof = if wants_check { self.checked_proof(terms, &core(), proof) } else { Ok(proof) };
        let (reason, proof) = (self.watchdog.end_query(), proof?);
        // With an assertion left out, only a refutation stands.
        self.objectives.bounds = if self.is_incomplete { unknown } else { found.bounds };
        let answer = match found.answer {
            backend::Answer::Sat if self.is_incomplete => Answer::Unknown(Reason::Incomplete),
            backend::Answer::Sat => Answer::Sat,
            backend::Answer::Unsat if wants_check && proof.is_none() => Answer::Unknown(reason),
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
