//! What a query answers.

use std::fmt;

/// The result of a query. It displays as SMT-LIB writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The formulas have a model.
    Sat,
    /// They have none.
    Unsat,
    /// The solver could not tell. It stays usable.
    Unknown(Reason),
}

/// Why an answer is unknown. It displays as `:reason-unknown` gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// A time limit was reached.
    Timeout,
    /// The memory limit was reached.
    Memory,
    /// An [`Interrupter`](crate::Interrupter) was used.
    Interrupted,
    /// A refused assertion is in scope, and the others have a model.
    Incomplete,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown(_) => "unknown",
        })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reason::Timeout => "timeout",
            Reason::Memory => "memout",
            Reason::Interrupted => "interrupted",
            Reason::Incomplete => "incomplete",
        })
    }
}
