//! Objectives, as a series of queries to the one incremental search.
//!
//! A bound on an objective is an assumed formula like any other, so whatever the search learns stays valid, and
//! every technique and thread works under the best bound so far.

mod cores;
mod oracle;
mod squeeze;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use oracle::Oracle;
use squeeze::Squeeze;
use terms::{Integer, Model, Term, Terms};

use crate::encoding::Purpose;
use crate::simplify::Source;
use crate::stop::{Stop, Stopped};
use crate::{Answer, Engine};

/// An integer term that should be as small or as large as it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    /// It has passed [`Engine::admit_objective`].
    pub term: Term,
    /// Whether larger is better.
    pub maximise: bool,
}

/// An end of an interval of integers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// Below every integer.
    MinusInfinity,
    /// This integer.
    Finite(Integer),
    /// Above every integer.
    Infinity,
}

impl Limit {
    fn negated(self) -> Self {
        match self {
            Self::MinusInfinity => Self::Infinity,
            Self::Finite(value) => Self::Finite(-value),
            Self::Infinity => Self::MinusInfinity,
        }
    }
}

/// What is known of an optimum. The limits are equal once it is proved, and then infinite if it is unbounded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The optimum is at least this.
    pub lower: Limit,
    /// It is at most this.
    pub upper: Limit,
}

impl Bounds {
    const UNKNOWN: Self = Self { lower: Limit::MinusInfinity, upper: Limit::Infinity };

    fn negated_if(self, negate: bool) -> Self {
        if negate { Self { lower: self.upper.negated(), upper: self.lower.negated() } } else { self }
    }
}

/// The result of [`Engine::optimise`].
#[derive(Debug)]
pub struct Optimum {
    /// `Sat` only if every objective is proved optimal or unbounded.
    pub answer: Answer,
    /// The best model that was found, even if the search was stopped.
    pub model: Option<Model>,
    /// For each objective.
    pub bounds: Vec<Bounds>,
}

impl Engine {
    /// Like [`Self::check`], but looks for the model that is best for the first objective, of those for the second,
    /// and so on. One that is unbounded does not constrain the later ones. `progress` is shown the position of an
    /// objective and its bounds whenever they move.
    pub fn optimise(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        objectives: &[Objective],
        stop: &Arc<AtomicBool>,
        progress: &mut dyn FnMut(usize, &Bounds),
    ) -> Optimum {
        let mut optimum =
            Optimum { answer: Answer::Stopped, model: None, bounds: vec![Bounds::UNKNOWN; objectives.len()] };
        let mut report = |position: usize, moved: Bounds| {
            progress(position, &moved);
            optimum.bounds[position] = moved;
        };
        match self.close_bounds(terms, assumptions, objectives, Stop(stop), &mut optimum.model, &mut report) {
            Ok(answer) => optimum.answer = answer,
            Err(Stopped) => self.start_afresh(),
        }
        optimum
    }

    fn close_bounds(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        objectives: &[Objective],
        stop: Stop,
        best: &mut Option<Model>,
        report: &mut dyn FnMut(usize, Bounds),
    ) -> Result<Answer, Stopped> {
        let are_admitted =
            objectives.iter().all(|objective| self.admit_objective(terms, objective.term).is_ok());
        if !self.begin_query(terms, assumptions, stop)? || !are_admitted {
            return Ok(Answer::Stopped);
        }
        let (source, session) = (Source { terms, fragment: &self.fragment, stop }, &mut self.session);
        let given = session.translate_assumptions(source, assumptions)?;
        let size = session.simplifier.formulas.len();
        let cost =
            |objective: &Objective| session.simplifier.cost(source, objective.term, objective.maximise);
        let costs = objectives.iter().map(cost).collect::<Result<Vec<_>, _>>()?;
        let watched: Vec<_> =
            costs.iter().flat_map(|cost| cost.ingredients(&mut session.simplifier.formulas)).collect();
        let answer = session.decide(
            source,
            self.config,
            &given,
            Purpose::Opening(&watched),
            u64::MAX,
            &mut self.failed,
        )?;
        if answer == Some(Answer::Sat) {
            let best = best.insert(session.model(terms));
            let mut oracle = Oracle { session, source, config: self.config, given, best };
            for (position, (&objective, cost)) in objectives.iter().zip(costs).enumerate() {
                let mut report = |bounds: Bounds| report(position, bounds.negated_if(objective.maximise));
                let optimal = Squeeze::new(&mut oracle, objective, cost, &mut report).run()?;
                oracle.given.push(optimal);
            }
            oracle.forget_model();
        }
        session.discard(session.simplifier.formulas.len() - size);
        Ok(answer.unwrap_or(Answer::Stopped))
    }
}
