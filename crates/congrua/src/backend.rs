//! The one place where assertions and queries are handed to a decision engine.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub(crate) use engine::Answer;
use engine::Config;
use engine::record::Record;
use rewrite::anticongruence::{self, UsesIntegers};
use scaling::{Optimum, Scale};
use terms::{Bounds, Mark, Model, Term, Terms};

use crate::{Engine, Error};

/// A term that the chosen engine does not decide.
pub(crate) struct Outside {
    /// The innermost subterm at fault.
    pub(crate) term: Term,
    pub(crate) error: Error,
}

impl From<engine::Outside> for Outside {
    fn from(outside: engine::Outside) -> Self {
        Self { term: outside.term, error: Error::Outside(outside.construct) }
    }
}

impl From<UsesIntegers> for Outside {
    fn from(UsesIntegers(term): UsesIntegers) -> Self {
        Self { term, error: Error::Integers }
    }
}

/// Each method has the contract of [`engine::Engine`]'s method of that name.
#[allow(clippy::large_enum_variant, reason = "there is one a solver")]
pub(crate) enum Backend {
    Cdcl(engine::Engine),
    /// The same engine, once there are reals.
    Scaled(Box<scaling::Engine>),
    Ca(anticongruence::Engine),
}

/// Evaluates an expression that reads the same for every engine.
macro_rules! each {
    ($backend:expr, $engine:ident => $call:expr) => {
        match $backend {
            Backend::Cdcl($engine) => $call,
            Backend::Scaled($engine) => $call,
            Backend::Ca($engine) => $call,
        }
    };
}

impl Backend {
    pub(crate) fn new(engine: Engine, config: Config) -> Self {
        let mut backend = match engine {
            Engine::Cdcl => Self::Cdcl(Default::default()),
            Engine::Ca => Self::Ca(Default::default()),
        };
        backend.configure(config);
        backend
    }

    /// An engine for reals with no assertions, whose scale suits all that this one has seen.
    pub(crate) fn rescaled(&self, config: Config) -> Self {
        let mut backend = Self::Scaled(match self {
            Self::Scaled(engine) => Box::new(engine.successor()),
            _ => Box::default(),
        });
        backend.configure(config);
        backend
    }

    /// Whether it must be [rescaled](Self::rescaled) before a query.
    pub(crate) fn is_stale(&self) -> bool {
        matches!(self, Self::Scaled(engine) if engine.is_stale())
    }

    pub(crate) fn configure(&mut self, config: Config) {
        match self {
            Self::Cdcl(engine) => engine.configure(config),
            Self::Scaled(engine) => engine.configure(config),
            Self::Ca(_) => {}
        }
    }

    pub(crate) fn admit_objective(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        match self {
            Self::Cdcl(engine) => Ok(engine.admit_objective(terms, term)?),
            Self::Scaled(engine) => Ok(engine.admit_objective(terms, term)?),
            Self::Ca(_) => Err(UsesIntegers(term).into()),
        }
    }

    /// Checks that a formula can be weighed in an objective.
    pub(crate) fn admit_soft(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        if let Self::Ca(_) = self { Err(UsesIntegers(term).into()) } else { self.admit(terms, term) }
    }

    pub(crate) fn admit(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        each!(self, engine => Ok(engine.admit(terms, term)?))
    }

    #[inline]
    pub(crate) fn assert(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        each!(self, engine => Ok(engine.assert(terms, term)?))
    }

    pub(crate) fn push(&mut self) {
        each!(self, engine => engine.push());
    }

    pub(crate) fn pop(&mut self) {
        each!(self, engine => engine.pop());
    }

    pub(crate) fn forget(&mut self, mark: Mark) {
        each!(self, engine => engine.forget(mark));
    }

    pub(crate) fn check(&mut self, terms: &Terms, assumptions: &[Term], stop: &Arc<AtomicBool>) -> Answer {
        match self {
            Self::Cdcl(engine) => engine.check(terms, assumptions, stop),
            Self::Scaled(engine) => engine.check(assumptions, stop),
            Self::Ca(engine) => match engine.check(terms, assumptions, stop) {
                anticongruence::Answer::Sat => Answer::Sat,
                anticongruence::Answer::Unsat => Answer::Unsat,
                anticongruence::Answer::Stopped => Answer::Stopped,
            },
        }
    }

    pub(crate) fn optimise(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        objectives: &[engine::Objective],
        stop: &Arc<AtomicBool>,
        progress: &mut dyn FnMut(usize, &Bounds),
    ) -> Optimum {
        match self {
            Self::Cdcl(engine) => {
                let mut report = |position, bounds: &_| progress(position, &scaling::integer_bounds(bounds));
                engine.optimise(terms, assumptions, objectives, stop, &mut report).into()
            }
            Self::Scaled(engine) => engine.optimise(terms, assumptions, objectives, stop, progress),
            Self::Ca(_) => unreachable!("it admits no objective"),
        }
    }

    pub(crate) fn model(&mut self, terms: &Terms) -> Model {
        each!(self, engine => engine.model(terms))
    }

    pub(crate) fn failed_assumptions(&self) -> &[usize] {
        each!(self, engine => engine.failed_assumptions())
    }

    pub(crate) fn record(&mut self) -> Option<(Record<'_>, Option<Scale>)> {
        match self {
            Self::Cdcl(engine) => Some((engine.record()?, None)),
            Self::Scaled(engine) => engine.record().map(|(record, scale)| (record, Some(scale))),
            Self::Ca(_) => None,
        }
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        each!(self, engine => engine.statistics())
    }
}
