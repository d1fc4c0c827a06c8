//! Congrua decides formulas over uninterpreted functions and integer or real differences: the SMT-LIB logics
//! QF_UF, QF_IDL, QF_UFIDL and QF_RDL, with enumerations, counts and objectives.
//!
//! Build terms and ask questions with a [`Solver`], or run SMT-LIB text with an [`Interpreter`].
//! A [`Completion`] gives normal forms under ground equations.

mod answer;
mod backend;
mod error;
mod options;
mod problem;
mod script;
mod solver;
mod value;
mod watchdog;

pub use answer::{Answer, Reason};
pub use error::Error;
pub use options::{Engine, Options, techniques};
pub use problem::Objective;
pub use script::{Interpreter, Summary};
pub use solver::{Completion, Function, Solver, Sort, Term};
pub use terms::{Bounds, Extended, Integer, Op, Rational};
pub use value::{AnyValue, Interpretation, Value};
pub use watchdog::Interrupter;

/// Runs the examples of the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
