//! The decision engine: simplification, encoding, theory combination and models.
//!
//! An [`Engine`] keeps a stack of assertions and decides them. If its search is traced, an `Unsat` leaves a
//! [`Record`] from which a proof can be made.

mod config;
mod core;
mod encode;
mod encoding;
#[allow(missing_docs, reason = "it is public only for proofs, and its names say enough")]
mod formula;
mod model;
mod optimise;
mod recognise;
pub mod record;
mod restore;
mod session;
mod simplify;
mod statistics;
mod stop;
mod strategy;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use config::{Config, Proofs, Technique};
pub use optimise::{Bounds, Limit, Objective, Optimum};
use record::Record;
use session::Session;
use simplify::{Fragment, Source};
pub use statistics::Statistics;
use stop::{Stop, Stopped};
use terms::{Mark, Model, Term, Terms};

use crate::core::{Core, Width};

/// The result of a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model.
    Sat,
    /// There is none.
    Unsat,
    /// The stop flag was raised first, or an assumption was not admitted. The engine stays usable.
    Stopped,
}

/// A term that does not normalise into QF_UFIDL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outside {
    /// The innermost subterm at fault. It always has an argument of sort `Int`.
    pub term: Term,
    /// A noun phrase for the construct, such as "a product of two variables".
    pub construct: &'static str,
}

/// A stack of assertions over one [`Terms`] store, and the search that decides them.
#[derive(Default)]
pub struct Engine {
    config: Config,
    fragment: Fragment,
    assertions: Vec<Term>,
    /// Where each run of assertions starts, and how many scopes were open when they were made.
    runs: Vec<(usize, usize)>,
    depth: usize,
    session: Session,
    failed: Vec<usize>,
    retired: Statistics,
}

impl Engine {
    /// Changes the settings for later queries.
    pub fn configure(&mut self, config: Config) {
        if config.proofs() != self.config.proofs() && self.session.has_begun() {
            self.start_afresh();
        }
        self.config = config;
    }

    /// Checks that a term lies in the fragment.
    pub fn admit(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.fragment.admit(terms, term)
    }

    /// Checks that an integer term can be an objective.
    pub fn admit_objective(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.fragment.admit_objective(terms, term)
    }

    /// The terms that an admitted comparison or objective multiplies by more than one, each with its factor.
    pub fn factors(&self, terms: &Terms, term: Term) -> Vec<(Term, terms::Integer)> {
        self.fragment.factors(terms, term)
    }

    /// Adds a Boolean term to the innermost scope, unless it lies outside the fragment.
    pub fn assert(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.admit(terms, term)?;
        if self.runs.last().is_none_or(|&(_, depth)| depth != self.depth) {
            self.runs.push((self.assertions.len(), self.depth));
        }
        self.assertions.push(term);
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.depth += 1;
    }

    /// Closes the innermost scope and drops its assertions.
    pub fn pop(&mut self) {
        let Some(outer) = self.depth.checked_sub(1) else { return };
        if let Some((start, _)) = self.runs.pop_if(|&mut (_, depth)| depth > outer) {
            self.assertions.truncate(start);
        }
        self.session.pop(self.depth, self.assertions.len());
        self.depth = outer;
    }

    /// Must follow each [`Terms::truncate`], which may remove no term that is still asserted.
    pub fn forget(&mut self, mark: Mark) {
        self.fragment.forget(mark.terms);
        self.session.simplifier.forget(mark);
    }

    /// Decides the assertions together with `assumptions`, any admitted Boolean terms. The search
    /// polls `stop` and never writes it.
    pub fn check(&mut self, terms: &Terms, assumptions: &[Term], stop: &Arc<AtomicBool>) -> Answer {
        // A query that is stopped before its search leaves the session half built.
        self.decide(terms, assumptions, Stop(stop)).unwrap_or_else(|Stopped| {
            self.start_afresh();
            Answer::Stopped
        })
    }

    fn start_afresh(&mut self) {
        self.retired += std::mem::take(&mut self.session).statistics();
        self.retired.rebuilds += 1;
    }

    fn decide(&mut self, terms: &Terms, assumptions: &[Term], stop: Stop) -> Result<Answer, Stopped> {
        if !self.begin_query(terms, assumptions, stop)? {
            return Ok(Answer::Stopped);
        }
        let source = Source { terms, fragment: &self.fragment, stop };
        self.session.check(source, self.config, assumptions, &mut self.failed)
    }

    /// Hands the session the new assertions. Says whether the assumptions are admitted.
    fn begin_query(&mut self, terms: &Terms, assumptions: &[Term], stop: Stop) -> Result<bool, Stopped> {
        self.failed.clear();
        if self.session.is_mostly_garbage() {
            self.start_afresh();
        }
        if assumptions.iter().any(|&term| self.fragment.admit(terms, term).is_err()) {
            return Ok(false);
        }
        let source = Source { terms, fragment: &self.fragment, stop };
        while self.session.translated < self.assertions.len() {
            let next = self.runs.partition_point(|&(start, _)| start <= self.session.translated);
            let end = self.runs.get(next).map_or(self.assertions.len(), |&(start, _)| start);
            let assertions = &self.assertions[self.session.translated..end];
            self.session.add(source, self.config, assertions, self.runs[next - 1].1)?;
        }
        Ok(true)
    }

    /// Builds the model of the last query, which was `Sat`, with no assert, push or pop since.
    pub fn model(&mut self, terms: &Terms) -> Model {
        self.session.model(terms)
    }

    /// After `Unsat`: the positions, ascending, of assumptions that suffice for it.
    pub fn failed_assumptions(&self) -> &[usize] {
        &self.failed
    }

    /// After `Unsat` under [`Config::trace`], with no assert, push or pop since: what a proof is made from.
    pub fn record(&mut self) -> Option<Record<'_>> {
        self.session.record()
    }

    /// Named counters, summed over all queries.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut statistics = self.retired;
        statistics += self.session.statistics();
        statistics.named()
    }
}
