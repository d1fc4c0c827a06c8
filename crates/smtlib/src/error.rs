//! What can go wrong while reading, and where.

use std::fmt;

/// A place in the input. Lines and columns count from one, and columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// What an [`Error`] means for the rest of the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The command is not valid SMT-LIB.
    Invalid,
    /// Another solver may accept the command, but it lies outside the supported language or past a limit.
    Refused,
    /// A refused command that would have constrained the models, so `sat` can no longer be trusted.
    RefusedAssertion,
    /// The input is in another format. Nothing more is read.
    Foreign,
    /// The source failed. Nothing more is read.
    Unreadable,
    /// The stop flag was raised. Nothing more is read.
    Stopped,
}

/// A command or term that could not be read. It displays as `line:column: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{position}: {message}")]
pub struct Error {
    /// How grave it is.
    pub kind: ErrorKind,
    /// Where it is.
    pub position: Position,
    /// The cause.
    pub message: String,
    /// The symbol, if the cause is that it is unknown.
    pub unknown: Option<String>,
}

/// Errors are boxed inside the crate so that results on the hot path fit in registers.
pub(crate) type Parsed<T = ()> = Result<T, Box<Error>>;

impl Position {
    #[cold]
    pub(crate) fn error(self, kind: ErrorKind, message: impl fmt::Display) -> Box<Error> {
        Box::new(Error { kind, position: self, message: message.to_string(), unknown: None })
    }

    #[cold]
    pub(crate) fn invalid(self, message: impl fmt::Display) -> Box<Error> {
        self.error(ErrorKind::Invalid, message)
    }

    #[cold]
    pub(crate) fn refused(self, message: impl fmt::Display) -> Box<Error> {
        self.error(ErrorKind::Refused, message)
    }

    /// `construct` is a noun phrase.
    #[cold]
    pub(crate) fn outside(self, construct: impl fmt::Display) -> Box<Error> {
        self.refused(format_args!("{construct} is outside QF_UFIDL"))
    }

    #[cold]
    pub(crate) fn past_limit(self, limit: usize, unit: &str) -> Box<Error> {
        self.refused(format_args!("over the limit of {limit} {unit}"))
    }
}
