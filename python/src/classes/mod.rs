//! The classes and functions that Python sees. `congrua/_core.pyi` gives their types.

mod convert;
pub mod expr;
pub mod function;
pub mod functions;
pub mod model;
pub mod script;
pub mod session;
mod signals;
pub mod sort;
