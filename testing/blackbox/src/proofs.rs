//! Has a solver prove each `unsat` of a script, and its checker check the proofs.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use generate::sexp::{self, Sexp};

use crate::Program;

/// Returns what is wrong, if anything. The script, which has `unsat` such answers, is left in `stem.smt2`
/// and its proofs in `stem.alethe` only then.
pub fn audit_proofs(
    solver: &Program,
    script: &[Sexp],
    unsat: usize,
    stem: &Path,
) -> io::Result<Option<String>> {
    let [problem, proofs] = ["smt2", "alethe"].map(|extension| stem.with_extension(extension));
    fs::write(&problem, sexp::lines(script))?;
    let run = |command: &mut Command| {
        command.output().map(|output| String::from_utf8_lossy(&output.stdout).into_owned())
    };
    let limit = format!("--timeout={}", solver.patience.as_secs());
    let answers = run(Command::new(&solver.path)
        .args(&solver.flags)
        .arg(limit)
        .arg("--proof")
        .args([&proofs, &problem]))?;
    let queries = answers.lines().filter(|line| matches!(*line, "sat" | "unsat" | "unknown"));
    let refuted: Vec<_> =
        (1..).zip(queries.clone()).filter(|query| query.1 == "unsat").map(|query| query.0).collect();
    if refuted.len() != unsat {
        return Ok(Some(format!("{} unsat answers with --proof, not {unsat}", refuted.len())));
    }
    let verdict = run(Command::new(&solver.path).arg("check-proof").args([&problem, &proofs]))?;
    let listed: String = refuted.iter().map(|query| format!("; query {query} is unsat\n")).collect();
    if verdict != format!("valid\n{}", if queries.count() == 1 { "" } else { &listed }) {
        return Ok(Some(format!("the queries {refuted:?} are unsat, and check-proof says: {verdict}")));
    }
    [problem, proofs].into_iter().try_for_each(fs::remove_file).map(|()| None)
}
