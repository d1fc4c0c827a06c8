use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use engine::{Answer, Config, Engine, Proofs};
use generate::random::Kind;
use proof::{Error, Refutation};
use smtlib::Script;
use terms::{Term, Terms};

/// The random kinds that the engine takes as they are. The solver's own tests prove the others.
pub fn kinds() -> impl Iterator<Item = &'static Kind> {
    Kind::all().iter().filter(|kind| !matches!(kind, Kind::Reals | Kind::Enumerations | Kind::Objectives))
}

/// A script's terms and assertions, and an engine that has refuted them.
fn refute(problem: &str, config: Config) -> Option<(Terms, Vec<Term>, Engine)> {
    let Script { terms, assertions, .. } = Script::read(problem.as_bytes()).unwrap();
    let asserted: Vec<_> = assertions.iter().map(|assertion| assertion.term).collect();
    let mut engine = Engine::default();
    engine.configure(config);
    asserted.iter().for_each(|&term| engine.assert(&terms, term).unwrap());
    (engine.check(&terms, &[], &Arc::default()) == Answer::Unsat).then_some((terms, asserted, engine))
}

/// The proof of a script's first query, if it is unsatisfiable.
pub fn try_prove(problem: &str, proofs: Proofs, is_stopped: bool) -> Result<Option<String>, Error> {
    let mut config = Config::default();
    config.trace(proofs);
    let Some((terms, asserted, mut engine)) = refute(problem, config) else { return Ok(None) };
    let (record, mut text) = (engine.record().unwrap(), Vec::new());
    let refutation = Refutation { record, scale: None, terms: &terms, asserted: &asserted, assumed: &[] };
    refutation.prove(&AtomicBool::new(is_stopped))?.write("", &mut text).unwrap();
    Ok(Some(String::from_utf8(text).unwrap()))
}

/// Like [`try_prove`], and the checker has accepted the proof.
pub fn prove_by(problem: &str, proofs: Proofs) -> Option<String> {
    let excerpt = &problem[..problem.floor_char_boundary(5000)];
    let proof = match try_prove(problem, proofs, false) {
        Err(Error::Asymmetric) => try_prove(problem, Proofs::Plain, false),
        result => result,
    };
    let proof = proof.unwrap_or_else(|error| panic!("{error}\n{excerpt}"))?;
    if let Err(error) = checker::check(problem.as_bytes(), proof.as_bytes(), Some(1)) {
        panic!("{error}\n{excerpt}\n{}", &proof[..proof.floor_char_boundary(5000)]);
    }
    Some(proof)
}

pub fn prove(problem: &str) -> Option<String> {
    prove_by(problem, Proofs::Plain)
}

/// The answer of a search that is not traced.
pub fn is_satisfiable(problem: &str) -> bool {
    refute(problem, Config::default()).is_none()
}
