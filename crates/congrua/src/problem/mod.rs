//! The assertion stack and the outcome of its last query, under both the typed interface and scripts.

mod cores;
mod enumerations;
mod models;
mod objectives;
mod proofs;
mod query;

pub(crate) use cores::CoreOf;
use models::Evaluation;
pub use objectives::Objective;
use objectives::Objectives;
pub(crate) use objectives::Progress;
use proof::Proof;
use terms::{Evaluator, Function, Mark, Term, Terms};

use crate::backend::{Backend, Outside};
use crate::watchdog::Watchdog;
use crate::{Error, Options};

/// What a scope restores when it is popped.
struct Level {
    terms: Mark,
    asserted: usize,
    tracked: usize,
    amendments: usize,
    objectives: (usize, usize),
    is_incomplete: bool,
}

/// What can be asked about the last query.
enum Outcome {
    Nothing,
    /// It was stopped before it had a model.
    Unknown,
    /// The engine builds the model when it is first wanted.
    Sat,
    /// It was satisfiable, or stopped with this as the best model so far.
    Model(Box<Evaluation>),
    /// `failed` holds positions in `assumed`, which is the tracked assertions and then the assumptions.
    Unsat {
        assumed: Vec<Term>,
        failed: Vec<usize>,
        /// What came of making one, if that has been tried.
        proof: Option<Result<Box<Proof>, proof::Error>>,
    },
}

/// Every call must be given the same term store.
pub(crate) struct Problem {
    options: Options,
    backend: Backend,
    pub(crate) watchdog: Watchdog,
    asserted: Vec<Term>,
    /// The assertions that a core may name. The engine gets them as assumptions.
    tracked: Vec<Term>,
    /// Constants whose values in each model are replaced by those of terms, the last first.
    amendments: Vec<(Function, Term)>,
    objectives: Objectives,
    /// How many terms have been looked at for the axioms of enumerations.
    axiomatised: usize,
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
            backend: Backend::new(options.engine, options.config()),
            options,
            watchdog: Watchdog::default(),
            asserted: Vec::new(),
            tracked: Vec::new(),
            amendments: Vec::new(),
            objectives: Objectives::default(),
            axiomatised: 0,
            levels: Vec::new(),
            is_incomplete: false,
            outcome: Outcome::Nothing,
            retired: Vec::new(),
        }
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// The engine hears of it before the next search, so that it keeps its last model.
    pub(crate) fn configure(&mut self, change: impl FnOnce(&mut Options)) {
        change(&mut self.options);
    }

    /// Drops all scopes and assertions.
    pub(crate) fn reset(&mut self) {
        self.retired = self.statistics();
        self.backend = Backend::new(self.options.engine, self.config());
        (self.asserted, self.tracked, self.amendments, self.levels) = Default::default();
        (self.objectives, self.axiomatised) = Default::default();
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
        self.backend_for(terms).assert(terms, term)?;
        self.asserted.push(term);
        Ok(())
    }

    /// Asserts a term so that a core can name it.
    pub(crate) fn track(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.invalidate();
        self.backend_for(terms).admit(terms, term)?;
        self.tracked.push(term);
        Ok(())
    }

    /// Records that an assertion was left out, so that `sat` is not answered while it would be in scope.
    pub(crate) fn refuse(&mut self) {
        self.invalidate();
        self.is_incomplete = true;
    }

    pub(crate) fn admit(&mut self, terms: &Terms, assumptions: &[Term]) -> Result<(), Outside> {
        assumptions.iter().try_for_each(|&term| self.backend_for(terms).admit(terms, term))
    }

    /// Must follow each truncation of `terms` that is not a pop.
    pub(crate) fn forget(&mut self, terms: &Terms) {
        self.backend.forget(terms.mark());
        self.axiomatised = self.axiomatised.min(terms.term_count());
        if let Outcome::Model(evaluation) = &mut self.outcome {
            evaluation.evaluator = Evaluator::default();
        }
    }

    pub(crate) fn push(&mut self, terms: &mut Terms) {
        self.invalidate();
        self.assert_axioms(terms);
        self.backend.push();
        self.levels.push(Level {
            terms: terms.mark(),
            asserted: self.asserted.len(),
            tracked: self.tracked.len(),
            amendments: self.amendments.len(),
            objectives: self.objectives.counts(),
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
        self.objectives.truncate(level.objectives);
        self.axiomatised = level.terms.terms;
        self.is_incomplete = level.is_incomplete;
        if !self.options.global_declarations {
            terms.truncate(level.terms);
            self.backend.forget(level.terms);
        }
        Ok(())
    }

    /// Gives the engine the axioms of new terms of enumerations. It is done before each scope opens, so that
    /// they last as long as those terms do.
    fn assert_axioms(&mut self, terms: &mut Terms) {
        for axiom in enumerations::axioms(terms, self.axiomatised) {
            // Only the axiom of a term outside the fragment is refused, and no assertion has such a term.
            _ = self.assert(terms, axiom);
        }
        self.axiomatised = terms.term_count();
    }

    /// The engine, which is exchanged for one that scales reals when the first of them appears.
    #[inline]
    fn backend_for(&mut self, terms: &Terms) -> &mut Backend {
        if terms.has_reals() && matches!(self.backend, Backend::Cdcl(_)) {
            self.rescale(terms);
        }
        &mut self.backend
    }

    /// Gives the assertions to a new engine, whose scale suits all the reals so far.
    #[cold]
    fn rescale(&mut self, terms: &Terms) {
        // The last model must be taken while its engine is still there.
        _ = self.evaluation(terms);
        self.retired = self.statistics();
        self.backend = self.backend.rescaled(self.config());
        let (mut start, mut has_lost_one) = (0, false);
        let mut replay = |backend: &mut Backend, end| {
            for &term in &self.asserted[std::mem::replace(&mut start, end)..end] {
                has_lost_one |= backend.assert(terms, term).is_err();
            }
            has_lost_one
        };
        // A finer scale can take a constant past a size limit.
        for level in &mut self.levels {
            level.is_incomplete |= replay(&mut self.backend, level.asserted);
            self.backend.push();
        }
        self.is_incomplete |= replay(&mut self.backend, self.asserted.len());
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut totals = self.retired.clone();
        add_counters(&mut totals, self.backend.statistics());
        totals
    }
}

fn add_counters(totals: &mut Vec<(&'static str, u64)>, counters: Vec<(&'static str, u64)>) {
    for (name, count) in counters {
        match totals.iter_mut().find(|total| total.0 == name) {
            Some(total) => total.1 += count,
            None => totals.push((name, count)),
        }
    }
}
