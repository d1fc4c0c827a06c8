//! Sorts, functions, the hash-consed term DAG and its evaluation.
//!
//! Terms are sort-checked and kept exactly as they are given, with no simplification. Models and proofs are
//! therefore checked against the user's own assertions, with no trust in the simplifier.
//!
//! A term's arguments always have smaller ids than the term, so id order is a topological order.

mod coerce;
mod consing;
mod evaluate;
mod extended;
mod model;
mod op;
mod pseudo_boolean;
mod sort;
mod store;
mod substitute;
mod typing;

pub use consing::{ConsIndex, fingerprint};
pub use dashu_int::IBig as Integer;
pub use dashu_ratio::RBig as Rational;
pub use evaluate::{Evaluator, Undefined};
pub use extended::{Bounds, Extended};
pub use model::{Model, Value};
pub use op::Op;
pub use sort::{Sort, SortSymbol, Sorts};
pub use store::{Callee, Function, Head, Mark, Real, Term, Terms};
pub use typing::SortError;
