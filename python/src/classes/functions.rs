//! The primitives under the package's functions.

use hashbrown::HashSet;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use smallvec::smallvec;

use super::convert::{flatten, rational};
use super::function::FuncDeclRef;
use crate::error::{Error, Result, misuse};
use crate::term::{Args, Function, Images, Operator, Sort, Term, bottom_up};

fn operator_named(name: &str) -> Result<Operator> {
    Operator::named(name).ok_or_else(|| Error::Misuse(format!("no operator is called {name}")))
}

/// `Bool`, `Int` and `Real`.
#[pyfunction]
pub fn builtin_sorts() -> (Sort, Sort, Sort) {
    (Sort::Bool, Sort::Int, Sort::Real)
}

/// An enumeration, or an uninterpreted sort if there are no members.
#[pyfunction]
pub fn declare_sort(name: String, members: Vec<String>) -> Result<Sort> {
    let mut seen = HashSet::new();
    if let Some(repeated) = members.iter().find(|&member| !seen.insert(member)) {
        misuse!("{name} has two members called {repeated}");
    }
    drop(seen);
    Ok(Sort::declare(name, members))
}

/// An uninterpreted function.
#[pyfunction]
pub fn declare_function(name: String, domain: Vec<Sort>, range: Sort) -> FuncDeclRef {
    Function::declare(name, domain, range).into()
}

/// An uninterpreted constant.
#[pyfunction]
pub fn constant(name: String, sort: Sort) -> Term {
    Term::constant(name, sort)
}

/// A number as a real, or cut short to an integer.
#[pyfunction]
pub fn numeral(value: &Bound<'_, PyAny>, is_real: bool) -> PyResult<Term> {
    let term: Term = value.extract()?;
    let number = term.as_number().cloned().map_or_else(|| rational(value), Ok)?;
    Ok(if is_real { Term::number(number, Sort::Real) } else { Term::integer(number.trunc()) })
}

/// An operator, by its SMT-LIB name, over terms and collections of terms.
#[pyfunction]
pub fn operate(name: &str, args: &Bound<'_, PyTuple>) -> PyResult<Term> {
    Ok(Term::operate(operator_named(name)?, flatten(args)?)?)
}

/// Compares the total weight of the formulas that hold with `bound`.
#[pyfunction]
pub fn count(relation: &str, weighted: Vec<(Term, Term)>, bound: Term) -> Result<Term> {
    let addends = weighted.into_iter().map(|(formula, weight)| formula.weighted(weight.convert(&Sort::Int)?));
    let addends = addends.collect::<Result<Args>>()?;
    let total = if addends.is_empty() { Term::integer(0) } else { Term::operate(Operator::Add, addends)? };
    Term::operate(operator_named(relation)?, smallvec![total, bound.convert(&Sort::Int)?])
}

/// The term with its constant parts worked out.
#[pyfunction]
pub fn simplify(term: Term) -> Result<Term> {
    bottom_up(&term, &mut Images::default(), Term::folded)
}

/// The term with the first of each pair replaced by the second, all at once.
#[pyfunction]
pub fn substitute(term: Term, pairs: Vec<(Term, Term)>) -> Result<Term> {
    let images = pairs.iter().map(|(old, new)| Ok((old.id(), new.clone().convert(old.sort())?)));
    bottom_up(&term, &mut images.collect::<Result<_>>()?, |term, args| Ok(term.with_args(args.into())))
}
