//! Seeded generators of SMT-LIB problems, and a scrambler for existing ones.
//!
//! Everything here works on text and shares no code with the solver, so the two cannot agree on a mistake.
//!
//! ```
//! use generate::random::{Kind, Size};
//!
//! let script = Kind::Functions.problem(Size::Small, 7).to_string();
//! assert!(script.ends_with("(check-sat)\n"));
//! ```

pub mod families;
mod problem;
pub mod random;
mod scramble;
pub mod sexp;
mod shapes;
mod text;

pub use problem::Problem;
pub use scramble::scramble;
pub use shapes::Shape;
