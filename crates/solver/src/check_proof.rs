//! `solver check-proof`.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use checker::Error;
use clap::Args;

use crate::status::refuse;

const AFTER_HELP: &str = "\
Example:
  solver --proof problem.alethe problem.smt2 && solver check-proof problem.smt2 problem.alethe

Exit status: 0 if the proof is valid, 1 if it is not, 2 for bad usage or an unreadable file.";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct CheckProof {
    /// The SMT-LIB 2 script
    problem: PathBuf,

    /// What --proof wrote, or the response to (get-proof)
    proof: PathBuf,

    /// Demand a proof of this check-sat, counted from 1 [default: any]
    #[arg(long, value_name = "N")]
    query: Option<NonZero<usize>>,
}

fn read(path: &Path) -> Result<Vec<u8>, ExitCode> {
    input::read(path).map_err(|error| refuse(format_args!("cannot read {}: {error}", path.display())))
}

pub fn run(CheckProof { problem, proof, query }: CheckProof) -> ExitCode {
    let (problem_text, proof_text) = match (read(&problem), read(&proof)) {
        (Ok(problem), Ok(proof)) => (problem, proof),
        (Err(status), _) | (_, Err(status)) => return status,
    };
    let result = checker::check(&problem_text, &proof_text, query.map(NonZero::get));
    let verdict = match &result {
        Ok(queries) if queries[..] == [1] && !checker::has_several_queries(&problem_text) => {
            "valid".to_owned()
        }
        Ok(queries) => {
            queries.iter().fold("valid".to_owned(), |text, query| format!("{text}\n; query {query} is unsat"))
        }
        Err(error @ Error::Problem(_)) => format!("invalid: {}:{error}", problem.display()),
        Err(error @ (Error::Syntax(_) | Error::Step { .. })) => {
            format!("invalid: {}:{error}", proof.display())
        }
        Err(error) => format!("invalid: {error}"),
    };
    _ = writeln!(io::stdout(), "{verdict}");
    ExitCode::from(u8::from(result.is_err()))
}
