//! Two procedures that reason with ground identities alone.
//!
//! - [`completion`] turns equations into a convergent rewrite system, and draws its work.
//! - [`anticongruence`] decides QF_UF with neither a SAT solver nor disequalities.
//!
//! Both use the term store and nothing else of the solver, which is what makes their answers an
//! independent check on the main engine. [`script`] puts completion to work on SMT-LIB text.

pub mod anticongruence;
pub mod completion;
pub mod script;
