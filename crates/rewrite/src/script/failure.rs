//! Why there is no result.

use std::io;

use smtlib::{ErrorKind, Position};

/// Where a term was given.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    /// In the command that starts here.
    Script(Position),
    /// As the term to normalise with this index.
    Query(usize),
}

/// Why there is no result.
#[derive(Debug)]
pub enum Failure {
    /// The input is not a set of ground equations, for this reason.
    Input(Place, String),
    /// The request is about the SER graph, which equations with offsets do not have.
    NoGraph,
    /// The source could not be read, for this reason.
    Read(String),
    /// The result could not be written.
    Write(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Write(error)
    }
}

impl From<smtlib::Error> for Failure {
    fn from(error: smtlib::Error) -> Self {
        match error.kind {
            ErrorKind::Unreadable => Failure::Read(error.message),
            _ => Failure::Input(Place::Script(error.position), error.message),
        }
    }
}
