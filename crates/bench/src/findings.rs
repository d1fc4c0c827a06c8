//! Compares the answers with `:status` and with each other, and the optima with each other.

use std::collections::BTreeSet;

use crate::run::{Answer, Record, Run, Validation};
use crate::{optimum, shell};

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
    let on_file = |file| {
        contradiction(run, file)
            .into_iter()
            .chain(different_optima(run, file))
            .chain(invalid_models(run, file))
    };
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

/// Describes the first objective in dispute. Nothing settles one, so all who differ from another are doubted.
fn different_optima(run: &Run, file: usize) -> Option<Finding> {
    let mut claims = Vec::new();
    for (solver, record) in records(run, file).filter(|_| !run.manifest.files[file].pareto) {
        claims.extend(
            record.measured.optima.iter().chain(&record.contrary_optima).map(|optima| (solver, optima)),
        );
    }
    claims.sort_by_key(|(_, optima)| optima.query);
    let (mut description, mut doubted) = (None, BTreeSet::new());
    for rivals in claims.chunk_by(|a, b| a.1.query == b.1.query) {
        for (&(a, first), &(b, second)) in rivals.iter().flat_map(|a| rivals.iter().map(move |b| (a, b))) {
            let Some((index, left, right)) = optimum::difference(&first.values, &second.values) else {
                continue;
            };
            doubted.insert(a);
            description.get_or_insert_with(|| {
                let [a, b] = [a, b].map(|solver| &run.manifest.solvers[solver].name);
                let (query, objective) = (position(run, file, first.query), index + 1);
                format!("{query}the optimum of objective {objective} is {left} for {a}, but {right} for {b}")
            });
        }
    }
    let commands = doubted.iter().map(|&solver| reproduction(run, file, solver)).collect();
    Some(Finding { file, description: description?, doubted: doubted.into_iter().collect(), commands })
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
    let mut words = run.manifest.solvers[solver].command(&benchmark.path, benchmark.incremental);
    let Some(program) = &benchmark.packed_with else { return shell::join(&words) };
    let archive = words.pop().unwrap_or_default();
    let unpack = shell::join(&[program.clone(), "-dc".into(), archive]);
    format!("f=$(mktemp --suffix .smt2) && {unpack} >\"$f\" && {} \"$f\"", shell::join(&words))
}
