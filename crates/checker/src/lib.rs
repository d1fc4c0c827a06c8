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
mod normal;
mod rules;
mod sections;
mod symmetry;

use smtlib::{Position, Queries, Reader, Script};
use terms::Terms;

use crate::commands::Commands;
pub use crate::derivation::Derivation;
use crate::derivation::NOT_ASSERTED;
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
    let sections = sections(proofs);
    let refuted = match check_sections(problem, &sections, query, false) {
        // If proofs were turned on late, the solver had read nested `and`s and `or`s as flat ones.
        Err(error)
            if matches!(&error, Error::Step { reason, .. } if reason == NOT_ASSERTED)
                && mentions(problem, ":pro", 1) =>
        {
            check_sections(problem, &sections, query, true).map_err(|_| error)
        }
        verdict => verdict,
    }?;
    query.filter(|query| !refuted.contains(query)).map_or(Ok(refuted), |query| Err(Error::NoProofOf(query)))
}

/// Whether `problem` has a second query, so that a verdict must say which one it is about.
pub fn has_several_queries(problem: &[u8]) -> bool {
    // A zero among the first bytes means UTF-16, which cannot be searched so.
    (mentions(problem, "check-sat", 2) || problem.iter().take(4).any(|&byte| byte == 0))
        && Script::read(problem).is_ok_and(Script::has_later_query)
}

fn mentions(text: &[u8], word: &str, times: usize) -> bool {
    memchr::memmem::find_iter(text, word).nth(times - 1).is_some()
}

fn check_sections(
    problem: &[u8],
    sections: &[Section],
    query: Option<usize>,
    joins_chains: bool,
) -> Result<Vec<usize>, Error> {
    let start = || {
        let mut queries = Queries::new(problem);
        queries.script.reader.join_chains(joins_chains);
        queries
    };
    let (mut queries, mut refuted) = (start(), Vec::new());
    for section in sections {
        let Some(query) = section.query.or(query) else {
            return refute_any(start(), section).map(|query| vec![query]);
        };
        if queries.count > query || queries.count == 0 {
            queries = start();
        }
        read_to(&mut queries, query)?;
        if refuted.len() + 1 < sections.len() {
            refute_aside(&mut queries.script, section)?;
        } else {
            // Nothing needs to be taken back after the last proof.
            let Script { mut terms, assertions, reader } = std::mem::replace(&mut queries, start()).script;
            refute(&mut reader.with_source(section.text, &terms), &mut terms, &assertions, section)?;
        }
        refuted.push(query);
    }
    Ok(refuted)
}

fn read_to(queries: &mut Queries, query: usize) -> Result<(), Error> {
    let found =
        queries.advance_to(query.checked_sub(1).ok_or(Error::NoSuchQuery(query))?).map_err(Error::Problem)?;
    if found || query == 1 { Ok(()) } else { Err(Error::NoSuchQuery(query)) }
}

/// If the proof fits no query, the error is from the one where it got furthest.
fn refute_any(mut queries: Queries, section: &Section) -> Result<usize, Error> {
    let (mut query, mut furthest) = (1, None);
    loop {
        match read_to(&mut queries, query).and_then(|()| refute_aside(&mut queries.script, section)) {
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

fn refute_aside(Script { terms, assertions, reader }: &mut Script, proof: &Section) -> Result<(), Error> {
    reader.read_aside(proof.text, terms, |reader, terms| refute(reader, terms, assertions, proof))
}

fn refute(
    reader: &mut Reader,
    terms: &mut Terms,
    assertions: &[smtlib::Assertion],
    proof: &Section,
) -> Result<(), Error> {
    let mut derivation = Derivation::new(assertions.iter().map(|assertion| assertion.term));
    let mut result = follow(reader, terms, &mut derivation);
    if let Err(Error::Syntax(smtlib::Error { position, .. }) | Error::Step { position, .. }) = &mut result {
        position.line = position.line.saturating_add(proof.lines_before());
    }
    result.and_then(|()| if derivation.is_refutation() { Ok(()) } else { Err(Error::Incomplete) })
}

fn follow(reader: &mut Reader, terms: &mut Terms, derivation: &mut Derivation) -> Result<(), Error> {
    let mut commands = Commands::new(reader).map_err(Error::Syntax)?;
    while let Some(command) = commands.next(terms)? {
        let rule = command.is_step.then_some(&command.rule[..]);
        derivation
            .add(terms, &command.clause, rule, &command.premises, &command.args)
            .map_err(|reason| command.fault(reason))?;
    }
    Ok(())
}
