//! The commands of a script.

use terms::{Function, Rational, Term};

/// The value of an option or of `set-info`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Attribute {
    /// A symbol, such as `true`.
    Symbol(String),
    /// The digits of a numeral.
    Numeral(String),
    /// The contents of a string.
    String(String),
    /// Anything else, or nothing.
    Other,
}

/// What `get-value` asks about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A term.
    Term(Term),
    /// A declared function with parameters.
    Function(Function),
}

/// A command whose terms are built and sort-checked. Keywords keep their colon.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant is the SMT-LIB command of its name")]
pub enum Command {
    /// A command that leaves the caller nothing to do, such as a declaration or a definition.
    Done,
    /// A command of the standard that is passed over.
    Unsupported,
    /// The name is the one that `:named` gives to the whole assertion.
    Assert(Term, Option<String>),
    /// A formula, what it costs to falsify it, and the name of the objective that adds up such costs.
    AssertSoft(Term, Box<Rational>, String),
    /// Any query, with its assumptions.
    CheckSat(Vec<Term>),
    Echo(String),
    Eval(Term),
    Exit,
    GetAssertions,
    GetAssignment,
    GetInfo(String),
    GetModel,
    GetObjectives,
    GetOption(String),
    GetProof,
    GetUnsatAssumptions,
    GetUnsatCore,
    GetValue(Vec<Subject>),
    /// A constant, and the term whose value models are to give it.
    ModelAdd(Function, Term),
    /// A `minimize` or `maximize`. Its name is its `:id`, or else the term as written.
    Objective {
        term: Term,
        maximise: bool,
        name: String,
    },
    /// A `push` or `pop`: the caller closes this many scopes, and then opens one or none. The levels of one
    /// `push` are one scope, since only the innermost can hold anything.
    Rescope {
        closed: usize,
        opens: bool,
    },
    Reset,
    /// The reader has emptied the term store, unless declarations are global.
    ResetAssertions,
    SetInfo(String, Attribute),
    SetLogic(String),
    SetOption(String, Attribute),
}
