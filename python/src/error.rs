//! What can go wrong, and the exception that each fault becomes.

use pyo3::exceptions::PyException;
use pyo3::{PyErr, create_exception};

create_exception!(congrua, Z3Exception, PyException, "A call that could not be carried out.");
create_exception!(congrua, OutsideFragment, Z3Exception, "A construct that Congrua does not decide.");

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Misuse(String),
    #[error("{0}")]
    Outside(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// Returns early with an [`Error::Misuse`].
macro_rules! misuse {
    ($($message:tt)*) => {
        return Err($crate::error::Error::Misuse(format!($($message)*)).into())
    };
}
pub(crate) use misuse;

impl Error {
    /// The same fault, with the term that has it.
    pub fn within(self, term: impl std::fmt::Display) -> Self {
        match self {
            Self::Outside(message) => Self::Outside(format!("{message}, in {term:.200}")),
            Self::Misuse(_) => self,
        }
    }
}

impl From<congrua::Error> for Error {
    fn from(error: congrua::Error) -> Self {
        match error {
            congrua::Error::Outside(_) => Self::Outside(error.to_string()),
            _ => Self::Misuse(error.to_string()),
        }
    }
}

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        match error {
            Error::Misuse(message) => Z3Exception::new_err(message),
            Error::Outside(message) => OutsideFragment::new_err(message),
        }
    }
}
