//! SMT-LIB scripts as Python's terms.

mod given;
mod import;

use smtlib::{Command, ErrorKind, Position, Reader};
use terms::Terms;

pub use self::given::Given;
use self::import::Import;
use crate::error::{Error, Result};
use crate::session::Goal;
use crate::term::{Function, Sort, Term};

/// What is in scope at the end of a script.
pub struct Script {
    /// Each has its `:named` name.
    pub assertions: Vec<(Term, Option<String>)>,
    pub goals: Vec<Goal>,
    pub sorts: Vec<Sort>,
    pub functions: Vec<Function>,
}

impl From<smtlib::Error> for Error {
    fn from(error: smtlib::Error) -> Self {
        let Position { line, column } = error.position;
        let message = format!("line {line}, column {column}: {}", error.message);
        match error.kind {
            ErrorKind::Refused | ErrorKind::RefusedAssertion => Self::Outside(message),
            _ => Self::Misuse(message),
        }
    }
}

/// The assertions and goals that are in scope at the end. Queries and other requests are passed over.
fn statements(reader: &mut Reader, terms: &mut Terms) -> Result<Vec<Command>> {
    let (mut statements, mut scopes) = (Vec::new(), Vec::new());
    while let Some(command) = reader.command(terms)? {
        match command {
            Command::Assert(..) | Command::AssertSoft(..) | Command::Objective { .. } => {
                statements.push(command)
            }
            Command::Rescope { closed, opens } => {
                statements.truncate(scopes.drain(scopes.len() - closed..).next().unwrap_or(usize::MAX));
                scopes.extend(opens.then_some(statements.len()));
            }
            Command::Reset | Command::ResetAssertions => (statements, scopes) = Default::default(),
            Command::Exit => break,
            _ => {}
        }
    }
    Ok(statements)
}

pub fn script(text: &[u8], given: &Given) -> Result<Script> {
    let mut terms = Terms::new();
    let mut reader = given.reader(&mut terms)?.with_source(text, &terms);
    let statements = statements(&mut reader, &mut terms)?;
    let import = Import::new(&terms, given)?;
    let (mut assertions, mut goals) = (Vec::new(), Vec::new());
    for statement in statements {
        match statement {
            Command::Assert(term, name) => assertions.push((import.term(term), name)),
            Command::AssertSoft(term, weight, group) => {
                goals.push(Goal::Soft { formula: import.term(term), weight: *weight, group });
            }
            Command::Objective { term, maximise, .. } => {
                goals.push(Goal::Extreme { term: import.term(term), maximise });
            }
            _ => {}
        }
    }
    let sorts = terms.sorts.all().map(|sort| import.sort(sort)).filter(|sort| !sort.is_builtin());
    Ok(Script {
        assertions,
        goals,
        sorts: sorts.collect(),
        functions: reader.functions(&terms).into_iter().map(|function| import.function(function)).collect(),
    })
}
