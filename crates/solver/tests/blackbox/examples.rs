//! Scripts that give their own responses in `;>` comments.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use generate::sexp::{self, Sexp};

use crate::SOLVER;

fn scripts(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { scripts(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "smt2")).collect()
}

fn fits(expected: &str, response: &Sexp) -> bool {
    expected.split(" OR ").any(|alternative| match alternative {
        "error" => response.head() == "error",
        "any" => response.head() != "error",
        _ => sexp::parse(alternative).unwrap() == std::slice::from_ref(response),
    })
}

fn check(script: &Path, command: &mut Command) {
    let text = fs::read_to_string(script).unwrap();
    let expected: Vec<_> = text.lines().filter_map(|line| Some(line.split_once(";>")?.1.trim())).collect();
    let output = command.arg("--check-models").output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let responses = sexp::parse(&printed).unwrap();
    let context = format!("{}: expected {expected:?}, got\n{printed}", script.display());
    assert!(!expected.is_empty() && responses.len() == expected.len(), "{context}");
    assert!(
        expected.iter().zip(&responses).all(|(expected, response)| fits(expected, response)),
        "{context}"
    );
    let failed = responses.iter().any(|response| response.head() == "error");
    assert_eq!(output.status.code(), Some(failed.into()), "{context}");
}

/// Runs every script under `folder` as a file, and again on standard input.
pub fn check_all(folder: &str, flags: &[&str]) {
    let scripts = scripts(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    assert!(!scripts.is_empty());
    for script in &scripts {
        check(script, Command::new(SOLVER).args(flags).arg(script).stdin(Stdio::null()));
        check(script, Command::new(SOLVER).args(flags).stdin(File::open(script).unwrap()));
    }
}

#[test]
fn benchmarks_get_their_answers() {
    check_all("../../benchmarks", &[]);
}

#[test]
fn cases_get_their_responses() {
    check_all("../../testing/blackbox/cases", &[]);
}
