//! The errors of the library.

use std::io;

/// A call that could not be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number or sorts of arguments are wrong.
    #[error("{0}")]
    IllSorted(String),
    /// A formula has this construct, which the solver does not decide.
    #[error("{0} is outside QF_UFIDL")]
    Outside(&'static str),
    /// A formula has numbers, or there is an objective, which [`Engine::Ca`](crate::Engine::Ca) does not decide.
    #[error("the ca engine decides only QF_UF; integers need the default engine")]
    Integers,
    /// A [`Completion`](crate::Completion) was given a term with an operator or a numeral in it.
    #[error("completion takes only uninterpreted functions and constants")]
    Interpreted,
    /// A handle is from another solver, or from a scope that has been popped.
    #[error("the handle is from another solver or from a popped scope")]
    StaleHandle,
    /// There are more pops than pushes.
    #[error("no scope is open")]
    NoScope,
    /// A model was asked for at the wrong time.
    #[error("there is no model: the last query was not sat, or the assertions have changed since")]
    NoModel,
    /// A core was asked for at the wrong time.
    #[error("there is no core: the last query was not unsat, or the assertions have changed since")]
    NoCore,
    /// The bounds of an objective were asked for at the wrong time.
    #[error("there are no bounds: there has been no query since the assertions or objectives changed")]
    NoBounds,
    /// A proof was asked for at the wrong time, or could not be made, for this reason.
    #[error("there is no proof: {0}")]
    NoProof(String),
    /// A term has no value that can be given.
    #[error("{0}")]
    NoValue(String),
    /// [`Options::check_models`](crate::Options::check_models) caught a fault in the solver.
    #[error("the model does not satisfy the assertions; please report this fault")]
    WrongModel,
    /// [`Options::check_proofs`](crate::Options::check_proofs) caught a fault in the solver.
    #[error("the answer unsat does not check: {0}; please report this fault")]
    WrongProof(String),
    /// The name is not one of [`techniques`](crate::techniques).
    #[error("no technique is called `{0}`")]
    UnknownTechnique(String),
    /// No solver is known to have this option, or it asks for what this one does not do.
    #[error("the option `{0}` is not supported")]
    UnknownOption(String),
    /// An option was given the wrong kind of value.
    #[error("{option} takes {wanted}")]
    OptionValue {
        /// The option, as it was spelt.
        option: String,
        /// What it takes.
        wanted: &'static str,
    },
    /// A script could not be read.
    #[error("{0}")]
    Read(String),
    /// A response could not be written.
    #[error("cannot write a response: {0}")]
    Write(#[source] io::Error),
    /// A proof could not be written.
    #[error("cannot write the proof: {0}")]
    WriteProof(#[source] io::Error),
}
