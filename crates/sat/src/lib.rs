//! Conflict-driven clause learning behind a DPLL(T) interface.
//!
//! A [`Solver`] owns the clauses and the [`Trail`]; a [`Theory`] watches the trail, implies literals and
//! explains them only when asked. `()` is the empty theory.
//!
//! ```
//! use sat::{Budget, Outcome, Solver};
//!
//! let mut solver = Solver::default();
//! let (p, q) = (solver.new_var().positive(), solver.new_var().positive());
//! solver.add_clause(&[p, q]);
//! solver.add_clause(&[!p]);
//! assert_eq!(solver.solve(&mut (), &[], Budget::UNLIMITED), Outcome::Sat);
//! assert!(solver.trail().is_true(q));
//! ```

mod analyze;
mod arena;
mod derive;
mod goals;
mod lists;
mod literal;
mod order;
mod propagate;
mod reasons;
mod reduce;
mod restart;
mod search;
mod share;
mod shrink;
mod solver;
mod theory;
mod trace;
mod trail;

pub use lists::Lists;
pub use literal::{Lit, Var};
pub use restart::LEAST_RUN;
pub use search::{Budget, Outcome};
pub use share::SharedClause;
pub use solver::{Options, Solver, Statistics};
pub use theory::{Conflict, Speaker, Theory};
pub use trace::{Chains, Citation, Origin, StepId, Trace};
pub use trail::Trail;
