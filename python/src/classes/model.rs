//! The native side of `ModelRef`.

use std::sync::Arc;

use pyo3::prelude::*;

use super::function::FuncDeclRef;
use crate::error::Result;
use crate::term::Term;
use crate::{model, write};

/// A copy of a solver's model.
#[pyclass(module = "congrua._core", frozen)]
pub struct Model(pub Arc<model::Model>);

#[pymethods]
impl Model {
    /// The constants and functions that it interprets.
    fn functions(&self) -> Vec<FuncDeclRef> {
        self.0.tables().keys().cloned().map(FuncDeclRef::from).collect()
    }

    /// One of `functions`.
    fn function(&self, position: usize) -> Option<FuncDeclRef> {
        self.0.tables().get_index(position).map(|(function, _)| function.clone().into())
    }

    fn __len__(&self) -> usize {
        self.0.tables().len()
    }

    /// A function's rows, each its arguments and then its result, and the result for other arguments.
    fn table(&self, function: &FuncDeclRef) -> Option<(Vec<Vec<Term>>, Term)> {
        let table = self.0.table(function.uninterpreted()?)?;
        let rows = table.rows().map(|(args, result)| args.iter().chain([result]).cloned().collect());
        Some((rows.collect(), table.otherwise().clone()))
    }

    /// The value of a constant, if it has one.
    fn constant(&self, term: Term) -> Result<Option<Term>> {
        self.0.constant(&term)
    }

    /// The term with all that the model knows put in. With `complete`, the rest gets default values.
    fn evaluate(&self, term: Term, complete: bool) -> Result<Term> {
        self.0.evaluate(&term, complete)
    }

    /// A `define-fun` for each function.
    fn smtlib(&self) -> Result<String> {
        write::model(&self.0)
    }
}
