//! `congrua._core`, the native half of the Python package.
//!
//! Python's terms belong to no solver, unlike the library's, so they have a DAG of their own in `term`. A
//! `session` translates them for one library solver, and a `model` brings the values back. Only `classes`
//! and `error` know about Python.

mod classes;
mod decimal;
mod error;
mod model;
mod names;
mod parameters;
mod read;
mod session;
mod term;
mod translate;
mod write;

/// A map that keeps the order of insertion, and so can be cut back to an earlier length.
type OrderedMap<K, V> = indexmap::IndexMap<K, V, hashbrown::DefaultHashBuilder>;

/// The native half of congrua. Import its names from the package.
#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use crate::classes::{
        expr::{ArithRef, BoolRef, DatatypeRef, ExprRef, IntNumRef, RatNumRef},
        function::FuncDeclRef,
        functions::{
            builtin_sorts, constant, count, declare_function, declare_sort, numeral, operate, simplify,
            substitute,
        },
        model::Model,
        script::{Script, parse},
        session::Session,
        sort::{ArithSortRef, BoolSortRef, DatatypeSortRef, SortRef},
    };
    #[pymodule_export]
    use crate::error::{OutsideFragment, Z3Exception};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
