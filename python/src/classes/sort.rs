//! The classes of sorts.

use pyo3::Borrowed;
use pyo3::prelude::*;

use super::convert::item;
use super::function::FuncDeclRef;
use crate::error::{Result, misuse};
use crate::term::{Sort, Term};

/// A sort. Two that are declared alike are equal.
#[pyclass(module = "congrua", frozen, subclass, eq, hash)]
#[derive(PartialEq, Hash)]
pub struct SortRef(Sort);

/// The sort `Bool`.
#[pyclass(module = "congrua", frozen, extends = SortRef)]
pub struct BoolSortRef;

/// The sort `Int` or `Real`.
#[pyclass(module = "congrua", frozen, extends = SortRef)]
pub struct ArithSortRef;

/// An enumeration.
#[pyclass(module = "congrua", frozen, extends = SortRef)]
pub struct DatatypeSortRef;

impl<'py> IntoPyObject<'py> for Sort {
    type Target = SortRef;
    type Output = Bound<'py, SortRef>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let base = PyClassInitializer::from(SortRef(self.clone()));
        match self {
            Sort::Bool => Bound::new(py, base.add_subclass(BoolSortRef)).map(Bound::into_super),
            Sort::Int | Sort::Real => Bound::new(py, base.add_subclass(ArithSortRef)).map(Bound::into_super),
            sort if sort.members().is_empty() => Bound::new(py, base),
            _ => Bound::new(py, base.add_subclass(DatatypeSortRef)).map(Bound::into_super),
        }
    }
}

impl FromPyObject<'_, '_> for Sort {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let Ok(sort) = object.cast::<SortRef>() else {
            misuse!("expected a sort, such as IntSort(), not a {}", object.get_type().name()?);
        };
        Ok(sort.get().0.clone())
    }
}

#[pymethods]
impl SortRef {
    /// The name.
    fn name(&self) -> &str {
        self.0.name()
    }

    /// A term or a Python value as a term of this sort.
    ///
    /// >>> RealSort().cast(2).sort()
    /// Real
    fn cast(&self, val: Term) -> Result<Term> {
        val.convert(&self.0)
    }

    /// Whether the two are the same sort.
    fn eq(&self, other: &Self) -> bool {
        self == other
    }

    fn __repr__(&self) -> &str {
        self.0.name()
    }

    fn __copy__(&self) -> Sort {
        self.0.clone()
    }

    fn __deepcopy__(&self, _memo: &Bound<'_, PyAny>) -> Sort {
        self.0.clone()
    }
}

#[pymethods]
impl ArithSortRef {
    /// Whether it is `Int`.
    fn is_int(this: &Bound<'_, Self>) -> bool {
        this.as_super().get().0 == Sort::Int
    }

    /// Whether it is `Real`.
    fn is_real(this: &Bound<'_, Self>) -> bool {
        this.as_super().get().0 == Sort::Real
    }
}

#[pymethods]
impl DatatypeSortRef {
    /// How many members there are.
    fn num_constructors(this: &Bound<'_, Self>) -> usize {
        this.as_super().get().0.members().len()
    }

    /// The function of no arguments that gives the member at a position.
    fn constructor(this: &Bound<'_, Self>, idx: &Bound<'_, PyAny>) -> PyResult<FuncDeclRef> {
        let sort = &this.as_super().get().0;
        item(sort.members(), idx)?;
        Ok(FuncDeclRef::at_root_of(&Term::element(idx.extract()?, sort.clone())))
    }
}
