//! Reading and printing SMT-LIB 2.6.
//!
//! A [`Reader`] turns bytes into [`Command`]s, building their terms straight into a
//! [`Terms`](terms::Terms) store with no syntax tree in between. [`Script::read`] does that for a whole
//! problem. Nothing here recurses, so input may nest as deep as [`limits`] allows.
//!
//! The stages are `input` (a sliding buffer), `lexer` (SMT-LIB's tokens), `tokens` and `fold` (the longer
//! tokens that the grammar sees), `grammar.lalrpop`, and its actions in `term`, `chains`, `sort`,
//! `number`, `declare`, `datatype`, `objective` and `dialect`. What is in scope is decided in `stack`, for the solver and the checker alike.

mod chains;
mod command;
mod datatype;
mod declare;
mod dialect;
mod encoding;
mod error;
mod fold;
mod hints;
mod input;
mod lexer;
pub mod limits;
mod named;
mod names;
mod number;
mod objective;
mod parser;
mod phrase;
pub mod print;
mod reader;
mod scan;
mod scope;
mod script;
mod sort;
mod stack;
mod term;
mod tokens;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_qualifications)]
    grammar
);

pub use command::{Attribute, Command, Subject};
pub use error::{Error, ErrorKind, Position};
pub use input::Excerpt;
pub use lexer::Token;
pub use reader::Reader;
pub use script::{Assertion, Queries, Script};
