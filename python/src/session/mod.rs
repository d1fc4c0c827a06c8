//! One library solver, driven with Python's terms. A call that fails has no effect on later answers.

mod goals;
mod query;

use congrua::{Interrupter, Objective, Options, Solver};
use smallvec::{SmallVec, smallvec};

pub use self::goals::Goal;
use self::query::Query;
use crate::error::{Error, Result, misuse};
use crate::term::{Operator, Sort, Term};
use crate::translate::{Mark, Translator};
use crate::{OrderedMap, write};

type Handles = SmallVec<[congrua::Term; 4]>;

/// A formula, and the constant by which a core may name it.
pub type Labelled = (Term, Option<Term>);

/// What a scope restores when it is popped.
struct Scope {
    translated: Mark,
    assertions: usize,
    labels: usize,
    goals: usize,
    objectives: usize,
}

#[derive(Default)]
pub struct Session {
    solver: Solver,
    translator: Translator,
    assertions: Vec<Term>,
    /// The constants that guard tracked assertions. Every query assumes them.
    labels: Vec<Term>,
    /// Each has the position of its objective, which the soft assertions of a group share.
    goals: Vec<(Goal, usize)>,
    objectives: OrderedMap<Objective, ()>,
    scopes: Vec<Scope>,
    /// Popped scopes, innermost first. The solver keeps them until it is next changed, because z3py
    /// programs read a model or a core after the `pop`.
    popped: Vec<Mark>,
    query: Query,
}

impl Session {
    /// A session with the same assertions and goals, all in one scope, and default options.
    pub fn copy(&self) -> Result<Self> {
        let mut copy = Self { labels: self.labels.clone(), ..Self::default() };
        copy.add(&self.assertions)?;
        copy.pursue(self.goals.iter().map(|(goal, _)| goal.clone()).collect())?;
        Ok(copy)
    }

    pub fn set_options(&mut self, options: Options) {
        self.solver.set_options(options);
    }

    pub fn interrupter(&self) -> Interrupter {
        self.solver.interrupter()
    }

    pub fn assertions(&self) -> &[Term] {
        &self.assertions
    }

    pub fn depth(&self) -> usize {
        self.scopes.len()
    }

    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.solver.statistics()
    }

    fn finish_popping(&mut self) -> Result<()> {
        for mark in self.popped.drain(..) {
            self.solver.pop()?;
            self.translator.truncate(mark);
        }
        Ok(())
    }

    /// If `work` fails, the symbols that it has met stay out of models and scripts.
    fn atomically<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.finish_popping()?;
        let before = self.translator.mark();
        work(self).inspect_err(|_| self.translator.truncate(before))
    }

    /// The handles of formulas that the solver will take.
    fn admit(&mut self, formulas: &[Term]) -> Result<Handles> {
        self.atomically(|this| formulas.iter().map(|formula| this.admit_formula(formula)).collect())
    }

    fn admit_formula(&mut self, formula: &Term) -> Result<congrua::Term> {
        if *formula.sort() != Sort::Bool {
            misuse!("expected a formula, but {formula:.200} is of sort {}", formula.sort());
        }
        let handle = self.translator.term(&mut self.solver, formula)?;
        self.solver.admit(handle).map_err(|error| Error::from(error).within(formula))?;
        Ok(handle)
    }

    pub fn add(&mut self, formulas: &[Term]) -> Result<()> {
        self.admit(formulas)?.into_iter().try_for_each(|handle| self.solver.assert(handle))?;
        self.assertions.extend_from_slice(formulas);
        Ok(())
    }

    /// Adds formulas, of which it tracks those that have a label, and goals.
    pub fn load(&mut self, formulas: Vec<Labelled>, goals: Vec<Goal>) -> Result<()> {
        let guarded = formulas.iter().cloned().map(|(formula, label)| match label {
            Some(label) => Term::operate(Operator::Implies, smallvec![label, formula]),
            None => Ok(formula),
        });
        let guarded = guarded.collect::<Result<Vec<_>>>()?;
        self.atomically(|this| {
            this.admit(&guarded)?;
            this.pursue(goals)?;
            this.add(&guarded)
        })?;
        self.labels.extend(formulas.into_iter().filter_map(|(_, label)| label));
        Ok(())
    }

    pub fn push(&mut self) -> Result<()> {
        self.finish_popping()?;
        self.solver.push();
        self.scopes.push(Scope {
            translated: self.translator.mark(),
            assertions: self.assertions.len(),
            labels: self.labels.len(),
            goals: self.goals.len(),
            objectives: self.objectives.len(),
        });
        Ok(())
    }

    pub fn pop(&mut self, count: usize) -> Result<()> {
        let Some(depth) = self.depth().checked_sub(count) else {
            misuse!("cannot pop {count} of {} open scope(s)", self.depth());
        };
        for scope in self.scopes.drain(depth..).rev() {
            self.popped.push(scope.translated);
            self.assertions.truncate(scope.assertions);
            self.labels.truncate(scope.labels);
            self.goals.truncate(scope.goals);
            self.objectives.truncate(scope.objectives);
        }
        Ok(())
    }

    fn text_of(&mut self, term: &Term) -> Result<String> {
        let handle = self.translator.term(&mut self.solver, term)?;
        Ok(self.solver.to_smtlib(handle)?)
    }

    /// The declarations, assertions and goals, under the names that proofs use. Labels are asserted too.
    pub fn smtlib(&mut self) -> Result<String> {
        self.finish_popping()?;
        let mut text = write::declarations(&self.translator);
        for formula in [&self.assertions[..], &self.labels].concat() {
            text += &format!("(assert {})\n", self.text_of(&formula)?);
        }
        Ok(text + &self.goal_commands()?)
    }
}
