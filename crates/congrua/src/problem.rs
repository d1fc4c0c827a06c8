//! The assertion stack and the outcome of its last query, under both the typed interface and scripts.

use std::fmt;
use std::sync::atomic::Ordering;

use proof::{Proof, Refuter};
use terms::{Evaluator, Function, Mark, Model, Term, Terms, Value};

use crate::backend::{self, Backend, Outside};
use crate::watchdog::Watchdog;
use crate::{Error, Options};

/// The result of a query. It displays as SMT-LIB writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The formulas have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The solver could not tell. It stays usable.
    Unknown(Reason),
}

/// Why an answer is unknown. It displays as `:reason-unknown` gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// A time limit was reached.
    Timeout,
    /// The memory limit was reached.
    Memory,
    /// An [`Interrupter`](crate::Interrupter) was used.
    Interrupted,
    /// A refused assertion is in scope, and the others have a model.
    Incomplete,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reason::Timeout => "timeout",
            Reason::Memory => "memout",
            Reason::Interrupted => "interrupted",
            Reason::Incomplete => "incomplete",
        })
    }
}

/// What a scope restores when it is popped.
struct Level {
    terms: Mark,
    asserted: usize,
    tracked: usize,
    amendments: usize,
    is_incomplete: bool,
}

/// A model, and the values that have been worked out under it.
struct Evaluation {
    model: Model,
    evaluator: Evaluator,
}

impl Evaluation {
    fn new(terms: &Terms, mut model: Model, amendments: &[(Function, Term)]) -> Box<Self> {
        for &(constant, body) in amendments.iter().rev() {
            if let Ok(value) = Evaluator::default().evaluate(terms, &model, body) {
                model.set(constant, Vec::new(), value);
            }
        }
        Box::new(Self { model, evaluator: Evaluator::default() })
    }
}

/// What can be asked about the last query.
enum Outcome {
    Nothing,
    /// The model is built when it is first wanted.
    Sat(Option<Box<Evaluation>>),
    /// `failed` holds positions in `assumed`, which is the tracked assertions and then the assumptions.
    Unsat {
        assumed: Vec<Term>,
        failed: Vec<usize>,
        proof: Option<Box<Proof>>,
    },
}

/// Which formulas a core is drawn from.
#[derive(Clone, Copy)]
pub(crate) enum CoreOf {
    TrackedAssertions,
    Assumptions,
}

/// Every call must be given the same term store.
pub(crate) struct Problem {
    options: Options,
    backend: Backend,
    refuter: Refuter,
    pub(crate) watchdog: Watchdog,
    asserted: Vec<Term>,
    /// The assertions that a core may name. The engine gets them as assumptions.
    tracked: Vec<Term>,
    /// Constants whose values in each model are replaced by those of terms, the last first.
    amendments: Vec<(Function, Term)>,
    levels: Vec<Level>,
    /// Whether an assertion in scope was refused.
    is_incomplete: bool,
    outcome: Outcome,
    /// The counters of engines that have been reset.
    retired: Vec<(&'static str, u64)>,
}

impl Problem {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            backend: Backend::new(&options),
            refuter: Refuter::default(),
            options,
            watchdog: Watchdog::default(),
            asserted: Vec::new(),
            tracked: Vec::new(),
            amendments: Vec::new(),
            levels: Vec::new(),
            is_incomplete: false,
            outcome: Outcome::Nothing,
            retired: Vec::new(),
        }
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn configure(&mut self, change: impl FnOnce(&mut Options)) {
        change(&mut self.options);
        self.backend.configure(&self.options);
    }

    /// Drops all scopes and assertions.
    pub(crate) fn reset(&mut self) {
        self.retired = self.statistics();
        self.refuter = Refuter::default();
        self.backend = Backend::new(&self.options);
        (self.asserted, self.tracked, self.amendments, self.levels) = Default::default();
        (self.is_incomplete, self.outcome) = (false, Outcome::Nothing);
    }

    pub(crate) fn has_assertions(&self) -> bool {
        !self.asserted.is_empty() || !self.tracked.is_empty()
    }

    #[inline]
    fn invalidate(&mut self) {
        if !matches!(self.outcome, Outcome::Nothing) {
            self.outcome = Outcome::Nothing;
        }
    }

    #[inline]
    pub(crate) fn assert(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.invalidate();
        self.backend.assert(terms, term)?;
        self.asserted.push(term);
        Ok(())
    }

    /// Asserts a term so that a core can name it.
    pub(crate) fn track(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.invalidate();
        self.backend.admit(terms, term)?;
        self.tracked.push(term);
        Ok(())
    }

    /// Records that an assertion was left out, so that `sat` is not answered while it would be in scope.
    pub(crate) fn refuse(&mut self) {
        self.invalidate();
        self.is_incomplete = true;
    }

    /// Gives `constant` the value of `body` in later models. It constrains nothing.
    pub(crate) fn amend_models(&mut self, constant: Function, body: Term) {
        self.invalidate();
        self.amendments.push((constant, body));
    }

    pub(crate) fn admit(&mut self, terms: &Terms, assumptions: &[Term]) -> Result<(), Outside> {
        assumptions.iter().try_for_each(|&term| self.backend.admit(terms, term))
    }

    /// Must follow each truncation of `terms` that is not a pop.
    pub(crate) fn forget(&mut self, terms: &Terms) {
        self.backend.forget(terms.mark());
        if let Outcome::Sat(Some(evaluation)) = &mut self.outcome {
            evaluation.evaluator = Evaluator::default();
        }
    }

    pub(crate) fn push(&mut self, terms: &Terms) {
        self.invalidate();
        self.backend.push();
        self.levels.push(Level {
            terms: terms.mark(),
            asserted: self.asserted.len(),
            tracked: self.tracked.len(),
            amendments: self.amendments.len(),
            is_incomplete: self.is_incomplete,
        });
    }

    pub(crate) fn pop(&mut self, terms: &mut Terms) -> Result<(), Error> {
        let level = self.levels.pop().ok_or(Error::NoScope)?;
        self.invalidate();
        self.backend.pop();
        self.asserted.truncate(level.asserted);
        self.tracked.truncate(level.tracked);
        self.amendments.truncate(level.amendments);
        self.is_incomplete = level.is_incomplete;
        if !self.options.global_declarations {
            terms.truncate(level.terms);
            self.backend.forget(level.terms);
        }
        Ok(())
    }

    /// Runs the engine once, between the watchdog's `begin_query` and `end_query`.
    fn search(&mut self, terms: &Terms, assumed: &[Term]) -> backend::Answer {
        let stop = self.watchdog.stop_flag();
        if stop.load(Ordering::SeqCst) {
            backend::Answer::Stopped
        } else {
            self.backend.check(terms, assumed, stop)
        }
    }

    /// The assumptions must have been admitted.
    pub(crate) fn check(&mut self, terms: &Terms, assumptions: &[Term]) -> Result<Answer, Error> {
        self.invalidate();
        let assumed = [&self.tracked, assumptions].concat();
        let (asserted, count) = (self.asserted.len(), terms.term_count());
        log::info!("checking {asserted} assertions and {} assumptions over {count} terms", assumed.len());
        self.watchdog.begin_query(&self.options);
        // The engine answers what the search for a proof cannot, and it alone builds models.
        let proof =
            if self.options.eager_proofs { self.refute(terms, &assumed).unwrap_or(None) } else { None };
        let found = if proof.is_some() { backend::Answer::Unsat } else { self.search(terms, &assumed) };
        let reason = self.watchdog.end_query();
        let answer = match found {
            backend::Answer::Stopped => Answer::Unknown(reason),
            backend::Answer::Sat if self.is_incomplete => Answer::Unknown(Reason::Incomplete),
            backend::Answer::Sat => {
                self.outcome = Outcome::Sat(None);
                if self.options.check_models && !self.satisfies(terms, &assumed) {
                    self.outcome = Outcome::Nothing;
                    return Err(Error::WrongModel);
                }
                Answer::Sat
            }
            backend::Answer::Unsat => {
                let failed = match &proof {
                    Some(proof) => proof.assumed().iter().filter_map(|at| at.checked_sub(asserted)).collect(),
                    None => self.backend.failed_assumptions().to_vec(),
                };
                self.outcome = Outcome::Unsat { assumed, failed, proof };
                Answer::Unsat
            }
        };
        log::info!("the answer is {answer}");
        Ok(answer)
    }

    fn refute(&mut self, terms: &Terms, assumed: &[Term]) -> Result<Option<Box<Proof>>, proof::Error> {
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

    /// Whether the engine's own model, before any amendment, makes everything true.
    fn satisfies(&mut self, terms: &Terms, assumed: &[Term]) -> bool {
        let (model, mut evaluator) = (self.backend.model(terms), Evaluator::default());
        let mut formulas = self.asserted.iter().chain(assumed);
        let holds = formulas.all(|&term| evaluator.evaluate(terms, &model, term) == Ok(Value::Bool(true)));
        self.outcome = Outcome::Sat(Some(Evaluation::new(terms, model, &self.amendments)));
        holds
    }

    fn evaluation(&mut self, terms: &Terms) -> Result<&mut Evaluation, Error> {
        let Outcome::Sat(evaluation) = &mut self.outcome else { return Err(Error::NoModel) };
        Ok(evaluation
            .get_or_insert_with(|| Evaluation::new(terms, self.backend.model(terms), &self.amendments)))
    }

    pub(crate) fn model(&mut self, terms: &Terms) -> Result<&Model, Error> {
        Ok(&self.evaluation(terms)?.model)
    }

    pub(crate) fn value(&mut self, terms: &Terms, term: Term) -> Result<Value, Error> {
        let Evaluation { model, evaluator } = self.evaluation(terms)?;
        evaluator.evaluate(terms, model, term).map_err(|error| Error::NoValue(error.to_string()))
    }

    /// The positions, ascending, of some formulas of one kind that are unsatisfiable with all the others.
    pub(crate) fn core(&mut self, terms: &Terms, of: CoreOf) -> Result<Vec<usize>, Error> {
        let Outcome::Unsat { assumed, failed, .. } = &self.outcome else { return Err(Error::NoCore) };
        let (tracked, assumptions) = assumed.split_at(self.tracked.len());
        let (offset, candidates, others) = match of {
            CoreOf::TrackedAssertions => (0, tracked.to_vec(), assumptions.to_vec()),
            CoreOf::Assumptions => (tracked.len(), assumptions.to_vec(), tracked.to_vec()),
        };
        let positions = failed.iter().filter_map(|position| position.checked_sub(offset));
        let mut core = positions.filter(|&position| position < candidates.len()).collect();
        if self.options.minimal_cores {
            self.watchdog.begin_query(&self.options);
            self.minimise(terms, &candidates, &others, &mut core);
            self.watchdog.end_query();
        }
        Ok(core)
    }

    /// Tries leaving out each member in turn. If it is stopped, what remains is still a core.
    fn minimise(&mut self, terms: &Terms, candidates: &[Term], others: &[Term], core: &mut Vec<usize>) {
        // The first `needed` members are in every smaller core, so they keep their places.
        let mut needed = 0;
        while needed < core.len() {
            let trial = [&core[..needed], &core[needed + 1..]].concat();
            let assumed: Vec<_> =
                trial.iter().map(|&at| candidates[at]).chain(others.iter().copied()).collect();
            match self.search(terms, &assumed) {
                backend::Answer::Sat => needed += 1,
                backend::Answer::Unsat => {
                    *core = self
                        .backend
                        .failed_assumptions()
                        .iter()
                        .filter_map(|&at| trial.get(at).copied())
                        .collect();
                }
                backend::Answer::Stopped => return,
            }
        }
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut totals = self.retired.clone();
        for (name, count) in self.backend.statistics().into_iter().chain(self.refuter.statistics()) {
            match totals.iter_mut().find(|total| total.0 == name) {
                Some(total) => total.1 += count,
                None => totals.push((name, count)),
            }
        }
        totals
    }
}
