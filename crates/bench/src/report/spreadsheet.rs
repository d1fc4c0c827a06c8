//! `results.csv`, in the form of StarExec's job information.

use anyhow::Result;

use crate::run::{Answer, Outcome, Run};
use crate::score::Scores;
use crate::shell;

/// StarExec's columns, then one of ours where it puts a job's further attributes.
const COLUMNS: [&str; 14] = [
    "pair id",
    "benchmark",
    "benchmark id",
    "solver",
    "solver id",
    "configuration",
    "configuration id",
    "status",
    "cpu time",
    "wallclock time",
    "memory usage",
    "result",
    "expected",
    "outcome",
];
const UNKNOWN: &str = "starexec-unknown";

pub fn write(run: &Run, scores: &Scores) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(COLUMNS)?;
    for (file, (benchmark, records)) in run.manifest.files.iter().zip(&run.records).enumerate() {
        for (solver, (contender, record)) in run.manifest.solvers.iter().zip(records).enumerate() {
            let Some(record) = record else { continue };
            let measured = &record.measured;
            let configuration = match contender.arguments.is_empty() {
                true => "default".into(),
                false => shell::join(&contender.arguments),
            };
            table.write_record([
                (file * records.len() + solver + 1).to_string(),
                as_text(&benchmark.name),
                (file + 1).to_string(),
                as_text(&contender.name),
                (solver + 1).to_string(),
                as_text(&configuration),
                (solver + 1).to_string(),
                status(measured.outcome).into(),
                format!("{:.6}", measured.cpu_seconds),
                format!("{:.6}", measured.wall_seconds),
                (measured.memory_bytes / 1024).to_string(),
                result(measured.claims()),
                result(&benchmark.expected),
                scores.word(run, file, solver).into(),
            ])?;
        }
    }
    Ok(table.into_inner()?)
}

/// To StarExec, any run that stays within its limits is complete.
fn status(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Timeout => "timeout (wallclock)",
        Outcome::CpuTimeout => "timeout (cpu)",
        Outcome::MemoryOut => "memout",
        Outcome::Solved | Outcome::Unknown | Outcome::Crash | Outcome::Error | Outcome::NoQuery => "complete",
    }
}

fn result(answers: &[Answer]) -> String {
    match answers {
        [] | [Answer::Unknown] => UNKNOWN.into(),
        _ => answers.iter().map(|answer| answer.word()).collect::<Vec<_>>().join(" "),
    }
}

/// A spreadsheet takes a cell that starts like a formula for one, unless an apostrophe comes first.
fn as_text(cell: &str) -> String {
    let is_formula =
        cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(char::is_control);
    format!("{}{cell}", if is_formula { "'" } else { "" })
}
