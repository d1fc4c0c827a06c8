//! Checks a solver from outside, through its responses alone.
//!
//! A [`Judge`] runs scripts and keeps its own account of the assertion stack. It evaluates every model,
//! and puts every answer, core and optimum to an [`Oracle`] as a script of its own. None of this shares code
//! with the solver, not even the reader.

mod evaluate;
mod judge;
mod optima;
mod oracle;
mod plan;
mod process;
mod proofs;
mod shrink;

pub use judge::{Fault, Judge, Tally};
pub use oracle::{Answer, Oracle};
pub use process::Program;
pub use proofs::audit_proofs;
