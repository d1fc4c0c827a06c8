//! Decides real arithmetic with the integer engine, by measuring every real in a small enough unit.
//!
//! Choose a grid on which every bound `x - y ⋈ k` has its `k`, and cut each cell into more units than there
//! are real variables. Once the atoms have truth values, a cycle of bounds that has room over the reals has a
//! whole cell of it, and its strict bounds take one unit each. So the reals have a solution exactly when the
//! integers do, and every technique of the engine serves both. While no bound is strict, a unit is a whole cell.
//!
//! `grid` keeps the unit, `lower` copies terms into a store of integer ones, and `lift` reads results back.

mod grid;
mod lift;
mod lower;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use engine::record::Record;
use engine::{Answer, Config, Objective, Outside};
use grid::Grid;
pub use lift::{Optimum, integer_bounds};
use lower::Lowering;
use terms::{Bounds, Function, Integer, Mark, Model, Term, Terms};

/// How the terms of a [`Record`] stand to those that were asserted.
pub struct Scale {
    /// By term: its copy, if that is the same formula, the same integer, or the same real in units.
    pub copies: Vec<Option<Term>>,
    /// By function of the copies: its original.
    pub functions: Vec<Function>,
    /// The units in the number one.
    pub one: Integer,
    /// The units in a cell. An offset is whole cells, or one unit less in a strict bound.
    pub cell: Integer,
}

/// An [`engine::Engine`] that also takes reals. Each method has the contract of that one's of its name, but
/// a query's assumptions and objectives must have been admitted, and the engine must not be [stale](Self::is_stale).
#[derive(Default)]
pub struct Engine {
    lowering: Lowering,
    /// The grid of the last query, which terms that have been admitted since may have left behind.
    searched: Grid,
    config: Config,
}

#[allow(missing_docs, reason = "they are those of `engine::Engine`")]
impl Engine {
    /// Whether the unit has shrunk since a term was measured in it. Terms can still be admitted, but a query
    /// needs all of them asserted again, to a [successor](Self::successor).
    pub fn is_stale(&self) -> bool {
        self.lowering.grid.is_stale()
    }

    /// An engine with no assertions, whose unit suits all that this one has seen.
    pub fn successor(&self) -> Self {
        Self { lowering: Lowering::on(self.lowering.grid.unused()), config: self.config, ..Self::default() }
    }

    pub fn configure(&mut self, config: Config) {
        // Every lemma of a proof must hold of the reals: a negated bound is strict, and only strict ones leave the grid.
        if config.proofs().is_some() {
            self.lowering.allow_strict_bounds();
        }
        self.config = config;
    }

    pub fn admit(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.lowering.admit(terms, term, engine::Engine::admit)
    }

    pub fn admit_objective(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.lowering.admit(terms, term, engine::Engine::admit_objective)?;
        self.lowering.allow_objective(term);
        Ok(())
    }

    pub fn assert(&mut self, terms: &Terms, term: Term) -> Result<(), Outside> {
        self.lowering.admit(terms, term, engine::Engine::assert)
    }

    pub fn push(&mut self) {
        self.lowering.engine.push();
    }

    pub fn pop(&mut self) {
        self.lowering.engine.pop();
    }

    pub fn forget(&mut self, mark: Mark) {
        self.lowering.forget(mark.terms);
    }

    pub fn check(&mut self, assumptions: &[Term], stop: &Arc<AtomicBool>) -> Answer {
        let assumptions = self.begin_query(assumptions);
        self.lowering.engine.check(&self.lowering.lowered, &assumptions, stop)
    }

    pub fn optimise(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        objectives: &[Objective],
        stop: &Arc<AtomicBool>,
        progress: &mut dyn FnMut(usize, &Bounds),
    ) -> Optimum {
        let assumptions = self.begin_query(assumptions);
        let images: Vec<_> =
            objectives.iter().map(|objective| self.lowering.image(objective.term).clone()).collect();
        let objectives = objectives
            .iter()
            .zip(&images)
            .map(|(&objective, image)| Objective { term: image.term, ..objective });
        let objectives: Vec<_> = objectives.collect();
        let lift = |position: usize, bounds: &_| lift::bounds(&self.searched, &images[position], bounds);
        let mut report = |position, bounds: &_| progress(position, &lift(position, bounds));
        let found = self.lowering.engine.optimise(
            &self.lowering.lowered,
            &assumptions,
            &objectives,
            stop,
            &mut report,
        );
        Optimum {
            answer: found.answer,
            model: found.model.map(|model| lift::model(terms, &self.lowering, &self.searched, &model)),
            bounds: found
                .bounds
                .iter()
                .enumerate()
                .map(|(position, bounds)| lift(position, bounds))
                .collect(),
        }
    }

    /// Returns the lowered assumptions.
    fn begin_query(&mut self, assumptions: &[Term]) -> Vec<Term> {
        debug_assert!(!self.is_stale());
        self.searched = self.lowering.grid.clone();
        let mut config = self.config;
        if config.proofs().is_some() {
            config.trace_reals(i64::try_from(self.searched.units().1).ok());
        }
        self.lowering.engine.configure(config);
        assumptions.iter().map(|&term| self.lowering.image(term).term).collect()
    }

    pub fn model(&mut self, terms: &Terms) -> Model {
        let model = self.lowering.engine.model(&self.lowering.lowered);
        lift::model(terms, &self.lowering, &self.searched, &model)
    }

    pub fn record(&mut self) -> Option<(Record<'_>, Scale)> {
        let scale = self.lowering.scale();
        Some((self.lowering.engine.record()?, scale))
    }

    pub fn failed_assumptions(&self) -> &[usize] {
        self.lowering.engine.failed_assumptions()
    }

    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.lowering.engine.statistics()
    }
}
