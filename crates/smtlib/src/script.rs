//! A whole problem at once, for tools that do not interpret commands.

use std::io::Read;

use terms::{Term, Terms};

use crate::{Command, Error, Position, Reader};

/// An asserted or assumed term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assertion {
    /// The formula.
    pub term: Term,
    /// Its `:named` name.
    pub name: Option<String>,
    /// Where its command starts.
    pub position: Position,
}

/// The state of a script at one of its queries.
pub struct Script<'a> {
    /// The store of all its terms.
    pub terms: Terms,
    /// The assertions in scope, followed by the query's assumptions.
    pub assertions: Vec<Assertion>,
    /// Knows the symbols in scope. [`Reader::with_source`] reads more terms over them.
    pub reader: Reader<'a>,
}

impl<'a> Script<'a> {
    /// Reads up to the first `check-sat` or `check-sat-assuming`, or to the end if there is none.
    pub fn read(source: impl Read + 'a) -> Result<Self, Error> {
        Self::read_to_query(source, 0).map(|(script, _)| script)
    }

    /// Reads up to the query with this index, from zero, or to the end. Also returns whether the query
    /// was found. The first error ends the reading.
    pub fn read_to_query(source: impl Read + 'a, query: usize) -> Result<(Self, bool), Error> {
        let mut queries = Queries::new(source);
        let found = queries.advance_to(query)?;
        Ok((queries.script, found))
    }

    /// Whether any query comes later in the script, as far as it can be read.
    pub fn has_later_query(mut self) -> bool {
        loop {
            match self.reader.command(&mut self.terms) {
                Ok(Some(Command::CheckSat(_))) => return true,
                Ok(None | Some(Command::Exit)) => return false,
                _ => {}
            }
        }
    }
}

/// A script that is read from one query to the next.
pub struct Queries<'a> {
    /// Its state at the last one.
    pub script: Script<'a>,
    /// How many have been read.
    pub count: usize,
    /// How many of the assertions are that one's assumptions, and how many came before each scope.
    assumed: usize,
    scopes: Vec<usize>,
}

impl<'a> Queries<'a> {
    /// One that has read nothing.
    pub fn new(source: impl Read + 'a) -> Self {
        let terms = Terms::new();
        let script = Script { reader: Reader::new(source, &terms), terms, assertions: Vec::new() };
        Self { script, count: 0, assumed: 0, scopes: Vec::new() }
    }

    /// Reads up to the query with this index, from zero, or to the end. Says whether the query was found.
    pub fn advance_to(&mut self, query: usize) -> Result<bool, Error> {
        let Self { script: Script { terms, assertions, reader }, count, assumed, scopes } = self;
        if (1..=query).contains(count) {
            check_labels(reader, false)?;
        }
        while *count <= query {
            assertions.truncate(assertions.len() - std::mem::take(assumed));
            let Some(command) = reader.command(terms)? else { return Ok(false) };
            let (position, is_wanted) =
                (reader.position(), matches!(command, Command::CheckSat(_)) && *count == query);
            check_labels(reader, is_wanted || matches!(command, Command::Assert(..) | Command::Done))?;
            match command {
                Command::Assert(term, name) => assertions.push(Assertion { term, name, position }),
                Command::CheckSat(terms) => {
                    (*count, *assumed) = (*count + 1, terms.len());
                    assertions.extend(terms.into_iter().map(|term| Assertion { term, name: None, position }));
                }
                Command::Rescope { closed, opens } => {
                    if let Some(kept) = scopes.drain(scopes.len() - closed..).next() {
                        assertions.truncate(kept);
                    }
                    scopes.extend(opens.then_some(assertions.len()));
                }
                Command::Reset | Command::ResetAssertions => (*assertions, *scopes) = Default::default(),
                Command::Exit => return Ok(false),
                _ => {}
            }
        }
        Ok(true)
    }
}

/// A solver takes back the names of a command that fails, which only running it can tell. That must not
/// change the meaning of what follows: a later use is refused if the command was an assertion, unless the
/// name also reads as a number.
fn check_labels(reader: &Reader, is_assertion_or_definition: bool) -> Result<(), Error> {
    let is_number = |name: &str| {
        name.strip_prefix('-').is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    match reader.new_labels().find(|name| !is_assertion_or_definition || is_number(name)) {
        Some(name) => Err(*reader
            .position()
            .refused(format_args!("only a run can tell whether `{name}` stays defined"))),
        None => Ok(()),
    }
}
