//! The native side of `Solver` and `Optimize`.

use std::sync::{Mutex, MutexGuard, TryLockError};

use congrua::{Answer, Extended, Interrupter};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::convert::{flatten, rational};
use super::model::Model;
use super::script::Script;
use super::signals::interruptibly;
use crate::error::{Result, misuse};
use crate::session::Goal;
use crate::term::{Sort, Term};
use crate::{parameters, session};

/// A solver that one thread at a time may use, and any may interrupt.
#[pyclass(module = "congrua._core", frozen)]
pub struct Session {
    inner: Mutex<session::Session>,
    interrupter: Interrupter,
}

impl From<session::Session> for Session {
    fn from(session: session::Session) -> Self {
        Self { interrupter: session.interrupter(), inner: Mutex::new(session) }
    }
}

impl Session {
    /// Waiting could deadlock, since the holder may need the GIL.
    fn lock(&self) -> Result<MutexGuard<'_, session::Session>> {
        match self.inner.try_lock() {
            Ok(session) => Ok(session),
            Err(TryLockError::WouldBlock) => misuse!("the solver is busy with another call"),
            Err(TryLockError::Poisoned(_)) => misuse!("the solver has failed; please report this fault"),
        }
    }

    /// An interruption that came too late for an earlier search must not end this one.
    fn search<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut session::Session) -> Result<T> + Send,
    ) -> PyResult<T> {
        let session = &mut *self.lock()?;
        self.interrupter.withdraw();
        Ok(interruptibly(py, move || work(session), || self.interrupt())??)
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new() -> Self {
        session::Session::default().into()
    }

    /// Replaces all the options by the defaults with these changes.
    fn configure(&self, parameters: Vec<(String, String)>) -> Result<()> {
        let options = parameters::options(&parameters)?;
        self.lock().map(|mut session| session.set_options(options))
    }

    /// Asserts formulas and collections of them: all, or none.
    fn add(&self, formulas: &Bound<'_, PyTuple>) -> PyResult<()> {
        let formulas = flatten(formulas)?;
        Ok(self.lock()?.add(&formulas)?)
    }

    /// Asserts a formula that cores name by `label`.
    fn track(&self, formula: Term, label: Term) -> Result<()> {
        self.lock()?.load(vec![(formula, Some(label))], Vec::new())
    }

    /// Adds a script's assertions. It may also track those with names, and pursue the script's goals.
    fn load(&self, script: &Script, tracks: bool, pursues: bool) -> Result<()> {
        let formulas = script.0.assertions.iter().cloned().map(|(formula, name)| {
            (formula, name.filter(|_| tracks).map(|name| Term::constant(name, Sort::Bool)))
        });
        self.lock()?.load(formulas.collect(), if pursues { script.0.goals.clone() } else { Vec::new() })
    }

    /// Adds an objective, and gives its position.
    fn optimise(&self, term: Term, maximise: bool) -> Result<usize> {
        Ok(self.lock()?.pursue(vec![Goal::Extreme { term, maximise }])?[0])
    }

    /// Adds soft assertions to a group, and gives the position of its objective once for each.
    fn add_soft(
        &self,
        formulas: &Bound<'_, PyTuple>,
        weight: &Bound<'_, PyAny>,
        group: &str,
    ) -> PyResult<Vec<usize>> {
        let (formulas, weight) = (flatten(formulas)?, rational(weight)?);
        let soft = |formula| Goal::Soft { formula, weight: weight.clone(), group: group.into() };
        Ok(self.lock()?.pursue(formulas.into_iter().map(soft).collect())?)
    }

    fn objective_count(&self) -> Result<usize> {
        Ok(self.lock()?.objective_count())
    }

    fn objectives(&self) -> Result<Vec<Term>> {
        self.lock()?.objectives()
    }

    /// The lower and upper bound of each objective, as multiples of infinity, one and epsilon.
    fn bounds(&self) -> Result<Vec<[[Term; 3]; 2]>> {
        let parts = |bound: Extended| {
            [Term::integer(bound.infinity), Term::quantity(bound.value), Term::integer(bound.epsilon)]
        };
        let bounds = self.lock()?.bounds()?;
        Ok(bounds.into_iter().map(|bounds| [bounds.lower, bounds.upper].map(parts)).collect())
    }

    fn assertions(&self) -> Result<Vec<Term>> {
        Ok(self.lock()?.assertions().to_vec())
    }

    fn push(&self) -> Result<()> {
        self.lock()?.push()
    }

    fn pop(&self, count: usize) -> Result<()> {
        self.lock()?.pop(count)
    }

    fn depth(&self) -> Result<usize> {
        Ok(self.lock()?.depth())
    }

    /// A session with the same assertions and goals, all in one scope.
    fn copy(&self) -> Result<Self> {
        Ok(self.lock()?.copy()?.into())
    }

    /// `sat`, `unsat`, or the reason why neither.
    fn check(&self, assumptions: &Bound<'_, PyTuple>) -> PyResult<String> {
        let (py, assumptions) = (assumptions.py(), flatten(assumptions)?);
        Ok(match self.search(py, move |session| session.check(&assumptions))? {
            Answer::Unknown(reason) => reason.to_string(),
            answer => answer.to_string(),
        })
    }

    /// Ends the search that is running, if there is one.
    fn interrupt(&self) {
        self.interrupter.interrupt();
    }

    fn model(&self) -> Result<Model> {
        self.lock()?.model().map(Model)
    }

    fn core(&self, py: Python<'_>) -> PyResult<Vec<Term>> {
        self.search(py, session::Session::core)
    }

    fn proof(&self, py: Python<'_>) -> PyResult<String> {
        self.search(py, session::Session::proof)
    }

    fn smtlib(&self) -> Result<String> {
        self.lock()?.smtlib()
    }

    fn statistics(&self) -> Result<Vec<(&'static str, u64)>> {
        Ok(self.lock()?.statistics())
    }
}
