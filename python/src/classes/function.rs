//! The class of functions, constants and operators.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::convert::{flatten, item};
use crate::error::misuse;
use crate::term::{Function, Head, Sort, Term};

/// What is at the root of a term. Calling it makes a term.
///
/// >>> f = Function("f", IntSort(), BoolSort())
/// >>> f(3), f.domain(0), f.range()
/// (f(3), Int, Bool)
#[pyclass(module = "congrua", frozen, eq, hash)]
#[derive(PartialEq, Hash)]
pub struct FuncDeclRef {
    head: Head,
    domain: Vec<Sort>,
    range: Sort,
}

impl From<Function> for FuncDeclRef {
    fn from(function: Function) -> Self {
        Self {
            domain: function.domain().to_vec(),
            range: function.range().clone(),
            head: Head::Function(function),
        }
    }
}

impl FuncDeclRef {
    pub fn at_root_of(term: &Term) -> Self {
        let domain = term.args().iter().map(|arg| arg.sort().clone()).collect();
        Self { head: term.head().clone(), domain, range: term.sort().clone() }
    }

    pub fn uninterpreted(&self) -> Option<&Function> {
        if let Head::Function(function) = &self.head { Some(function) } else { None }
    }
}

#[pymethods]
impl FuncDeclRef {
    /// The name. That of an operator is SMT-LIB's.
    fn name(&self) -> String {
        match &self.head {
            Head::Operator(operator) => operator.name().into(),
            Head::Truth(holds) => holds.to_string(),
            head => head.spelling(&self.range),
        }
    }

    /// How many arguments it takes.
    fn arity(&self) -> usize {
        self.domain.len()
    }

    /// The sort of the argument at a position.
    fn domain(&self, i: &Bound<'_, PyAny>) -> PyResult<Sort> {
        item(&self.domain, i)
    }

    /// The sort of the result.
    fn range(&self) -> Sort {
        self.range.clone()
    }

    /// Whether the two are the same function.
    fn eq(&self, other: &Self) -> bool {
        self == other
    }

    /// The operator's name in SMT-LIB, or `None` for anything else.
    fn _operator(&self) -> Option<&'static str> {
        if let Head::Operator(operator) = self.head { Some(operator.name()) } else { None }
    }

    #[pyo3(signature = (*args))]
    fn __call__(&self, args: &Bound<'_, PyTuple>) -> PyResult<Term> {
        let args = flatten(args)?;
        Ok(match &self.head {
            Head::Function(function) => Term::apply(function, args)?,
            Head::Operator(operator) => Term::operate(*operator, args)?,
            _ if !args.is_empty() => misuse!("{} takes no arguments", self.name()),
            Head::Truth(holds) => Term::truth(*holds),
            Head::Number(number) => Term::number((**number).clone(), self.range.clone()),
            Head::Element(number) => Term::element(*number, self.range.clone()),
        })
    }

    fn __repr__(&self) -> String {
        self.head.spelling(&self.range)
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Bound<'_, PyAny>) -> Py<Self> {
        this
    }
}
