//! Compares the answers with `:status` and with each other.

use crate::run::{Answer, Record, Run, Validation};
use crate::shell;

/// A disagreement on one file.
pub struct Finding {
    pub file: usize,
    pub description: String,
    /// The solvers whose result does not count. Where no `:status` settles a dispute, that is all parties.
    pub doubted: Vec<usize>,
    /// Shell commands that show it.
    pub commands: Vec<String>,
}

pub fn find(run: &Run) -> Vec<Finding> {
    let on_file = |file| contradiction(run, file).into_iter().chain(invalid_models(run, file));
    (0..run.manifest.files.len()).flat_map(on_file).collect()
}

fn records(run: &Run, file: usize) -> impl Iterator<Item = (usize, &Record)> {
    run.records[file].iter().enumerate().filter_map(|(solver, record)| Some((solver, record.as_ref()?)))
}

/// Describes the first query in dispute, and doubts the solvers of all.
fn contradiction(run: &Run, file: usize) -> Option<Finding> {
    let (benchmark, solvers) = (&run.manifest.files[file], &run.manifest.solvers);
    let mut finding = None;
    for (query, &status) in benchmark.expected.iter().enumerate() {
        let mut claims: Vec<(usize, Answer)> = Vec::new();
        for (solver, record) in records(run, file) {
            let answers = [record.measured.claims(), &record.contrary_answers];
            let given = answers.into_iter().filter_map(|answers| answers.get(query));
            claims.extend(given.filter(|answer| **answer != Answer::Unknown).map(|&answer| (solver, answer)));
        }
        claims.dedup();
        let is_doubted = |answer: Answer| match status {
            Answer::Unknown => claims.iter().any(|(_, other)| answer.contradicts(*other)),
            _ => answer.contradicts(status),
        };
        for &(solver, _) in claims.iter().filter(|(_, answer)| is_doubted(*answer)) {
            let finding = finding.get_or_insert_with(|| {
                let stated = (status != Answer::Unknown).then_some((":status", status));
                let said = claims.iter().map(|&(solver, answer)| (solvers[solver].name.as_str(), answer));
                let parties: Vec<_> = stated
                    .into_iter()
                    .chain(said)
                    .map(|(who, what)| format!("{who} says {}", what.word()))
                    .collect();
                let description = format!("{}{}", position(run, file, query), parties.join(", "));
                Finding { file, description, doubted: Vec::new(), commands: Vec::new() }
            });
            if !finding.doubted.contains(&solver) {
                finding.doubted.push(solver);
                finding.commands.push(reproduction(run, file, solver));
            }
        }
    }
    finding
}

fn invalid_models(run: &Run, file: usize) -> impl Iterator<Item = Finding> {
    records(run, file).filter_map(move |(solver, record)| {
        let Some(Validation::Invalid { query, judge, script }) = &record.models else { return None };
        let description =
            format!("{}{judge} refutes the model of {}", position(run, file, *query), record.solver);
        let judge = run.manifest.solvers.iter().find(|solver| solver.name == *judge);
        let command = judge.map(|judge| shell::join(&judge.command(&run.folder.join(script), false)));
        Some(Finding { file, description, doubted: vec![solver], commands: command.into_iter().collect() })
    })
}

fn position(run: &Run, file: usize, query: usize) -> String {
    match run.manifest.files[file].expected.len() {
        1 => String::new(),
        queries => format!("query {} of {queries}: ", query.saturating_add(1)),
    }
}

/// The shell command that runs a pair again.
pub fn reproduction(run: &Run, file: usize, solver: usize) -> String {
    let benchmark = &run.manifest.files[file];
    shell::join(&run.manifest.solvers[solver].command(&benchmark.path, benchmark.incremental))
}
