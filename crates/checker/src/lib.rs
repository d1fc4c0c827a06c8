//! A small, strict checker of Alethe proofs.
//!
//! It shares the parser and the term store with the solver, and nothing else. A proof is valid when each
//! assumption is an assertion of the problem, each step follows by its rule, and the empty clause is reached.
//!
//! ```
//! let problem = "(declare-const p Bool) (assert p) (assert (not p)) (check-sat)";
//! let proof = "(assume a p) (assume b (not p)) (step c (cl) :rule resolution :premises (a b))";
//! assert_eq!(checker::check(problem.as_bytes(), proof.as_bytes(), None), Ok(vec![1]));
//! ```

mod assertions;
mod commands;
mod derivation;
mod rules;
mod sections;

use smtlib::{Position, Script};

use crate::commands::{Command, Commands};
pub use crate::derivation::Derivation;
use crate::sections::{Section, sections};

/// Why a proof was not accepted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The problem could not be read.
    #[error("{0}")]
    Problem(smtlib::Error),
    /// The problem has fewer queries than the number asked for.
    #[error("the problem has no query {0}")]
    NoSuchQuery(usize),
    /// The text has proofs of other queries only.
    #[error("there is no proof of query {0}")]
    NoProofOf(usize),
    /// The proof is not a list of commands.
    #[error("{0}")]
    Syntax(smtlib::Error),
    /// The first command that is wrong.
    #[error("{position}: step {name}: {reason}")]
    Step {
        /// Where the command starts.
        position: Position,
        /// The command's name.
        name: String,
        /// What is wrong with it.
        reason: String,
    },
    /// Every step is right, but none has the empty clause.
    #[error("the proof does not reach the empty clause")]
    Incomplete,
}

/// Checks each proof in a text, and returns the queries of `problem` that they show unsatisfiable.
///
/// Queries count from one, and a problem without any has one at its end. A proof under a line `; query N`
/// must refute what is in force at that query. A proof without such a line must refute `query`, or any
/// query if that is `None`.
pub fn check(problem: &[u8], proofs: &[u8], query: Option<usize>) -> Result<Vec<usize>, Error> {
    let check_section = |section: &Section| match section.query.or(query) {
        Some(query) => refute(read_to(problem, query)?, section).map(|()| query),
        None => refute_any(problem, section),
    };
    let refuted = sections(proofs).iter().map(check_section).collect::<Result<Vec<_>, _>>()?;
    query.filter(|query| !refuted.contains(query)).map_or(Ok(refuted), |query| Err(Error::NoProofOf(query)))
}

/// Whether `problem` has a second query, so that a verdict must say which one it is about.
pub fn has_several_queries(problem: &[u8]) -> bool {
    Script::read(problem).is_ok_and(Script::has_later_query)
}

fn read_to(problem: &[u8], query: usize) -> Result<Script<'_>, Error> {
    let index = query.checked_sub(1).ok_or(Error::NoSuchQuery(query))?;
    let (script, found) = Script::read_to_query(problem, index).map_err(Error::Problem)?;
    if found || query == 1 { Ok(script) } else { Err(Error::NoSuchQuery(query)) }
}

/// If the proof fits no query, the error is from the one where it got furthest.
fn refute_any(problem: &[u8], section: &Section) -> Result<usize, Error> {
    let (mut query, mut furthest) = (1, None);
    loop {
        match read_to(problem, query).and_then(|script| refute(script, section)) {
            Ok(()) => return Ok(query),
            Err(error @ Error::Step { position, .. }) => {
                furthest = furthest.filter(|(before, _)| *before >= position).or(Some((position, error)));
            }
            Err(error @ (Error::Problem(_) | Error::NoSuchQuery(_))) => {
                return Err(furthest.map_or(error, |(_, error)| error));
            }
            Err(error) => return Err(error),
        }
        query += 1;
    }
}

fn refute(script: Script, proof: &Section) -> Result<(), Error> {
    let Script { mut terms, assertions, reader } = script;
    let mut derivation = Derivation::new(&mut terms, assertions.iter().map(|assertion| assertion.term));
    let mut commands = Commands::new(reader.with_source(proof.source(), &terms)).map_err(Error::Syntax)?;
    while let Some(Command { position, name, clause, rule, premises, args }) = commands.next(&mut terms)? {
        let added = derivation.add(&terms, name.clone(), clause, rule.as_deref(), &premises, &args);
        added.map_err(|reason| Error::Step { position, name, reason })?;
    }
    if derivation.is_refutation() { Ok(()) } else { Err(Error::Incomplete) }
}
