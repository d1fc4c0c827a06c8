//! The native side of reading SMT-LIB.

use pyo3::prelude::*;

use super::function::FuncDeclRef;
use crate::error::{Result, misuse};
use crate::read::{self, Given};
use crate::term::{Sort, Term};

/// What is in scope at the end of a script.
#[pyclass(module = "congrua._core", frozen)]
pub struct Script(pub read::Script);

#[pymethods]
impl Script {
    #[getter]
    fn assertions(&self) -> Vec<Term> {
        self.0.assertions.iter().map(|(formula, _)| formula.clone()).collect()
    }

    #[getter]
    fn sorts(&self) -> Vec<Sort> {
        self.0.sorts.clone()
    }

    #[getter]
    fn functions(&self) -> Vec<FuncDeclRef> {
        self.0.functions.iter().cloned().map(FuncDeclRef::from).collect()
    }
}

/// Reads a script that may use these sorts and functions, by these names, without declaring them.
#[pyfunction]
pub fn parse(
    text: &[u8],
    sorts: Vec<(String, Sort)>,
    functions: Vec<(String, PyRef<'_, FuncDeclRef>)>,
) -> Result<Script> {
    let functions = functions.into_iter().map(|(name, declaration)| match declaration.uninterpreted() {
        Some(function) => Ok((name, function.clone())),
        None => misuse!("{name} is not an uninterpreted function or constant"),
    });
    read::script(text, &Given::new(&sorts, functions.collect::<Result<_>>()?)?).map(Script)
}
