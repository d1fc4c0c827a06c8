//! The summary as text. Its tables are made as rows of cells, header first, which the page shares.

use std::collections::BTreeMap;

use crate::console::printable;
use crate::findings::reproduction;
use crate::run::{Measurement, Outcome, Run, SHORT_SECONDS, Validation};
use crate::score::Scores;

pub type Cells = Vec<Vec<String>>;

/// Marks a family's name, under its suite's.
pub const INDENT: &str = "  ";
const FAILURES_SHOWN: usize = 10;
const WORDS: [&str; 8] =
    ["solved", "disputed", "unknown", "timeout", "cpu-timeout", "memory-out", "crash", "error"];

pub fn summary(run: &Run, scores: &Scores) -> String {
    let mut text = findings(run, scores) + &failures(run);
    text += &format!("{}\n{}\n", aligned(&score_cells(run, scores)), aligned(&outcome_cells(run, scores)));
    for line in method(run, scores).into_iter().chain(validation(run)) {
        text += &format!("{}\n", printable(&line));
    }
    text
}

pub fn findings(run: &Run, scores: &Scores) -> String {
    if scores.findings.is_empty() {
        return "No disagreements.\n\n".into();
    }
    let mut text = format!("DISAGREEMENTS: {}\n", scores.findings.len());
    for finding in &scores.findings {
        let name = &run.manifest.files[finding.file].name;
        text += &format!("  {}: {}\n", printable(name), printable(&finding.description));
        for command in &finding.commands {
            text += &format!("    {}\n", printable(command));
        }
    }
    text + "\n"
}

fn failures(run: &Run) -> String {
    let mut entries = Vec::new();
    for solver in 0..run.manifest.solvers.len() {
        for (file, records) in run.records.iter().enumerate() {
            let Some(record) = &records[solver] else { continue };
            if matches!(record.measured.outcome, Outcome::Crash | Outcome::Error) {
                let cause = cause(&record.measured, run.manifest.files[file].expected.len());
                let what = printable(&format!("{}: {}: {cause}", record.file, record.solver));
                entries.push(format!("  {what}\n    {}\n", printable(&reproduction(run, file, solver))));
            }
        }
    }
    match entries.len() {
        0 => String::new(),
        count @ ..=FAILURES_SHOWN => format!("Crashes and errors: {count}\n{}\n", entries.concat()),
        count => format!("Crashes and errors: {count}, among them\n{}\n", entries[..FAILURES_SHOWN].concat()),
    }
}

/// Why a run counts as a crash or an error.
pub fn cause(run: &Measurement, queries: usize) -> String {
    let error = run.stdout.lines().find(|line| line.starts_with("(error"));
    match (run.signal, error, run.exit_code) {
        (Some(signal), ..) => {
            format!("killed by {}", signal_hook::low_level::signal_name(signal).unwrap_or("a signal"))
        }
        (_, Some(error), _) => error.chars().take(160).collect(),
        (.., Some(code)) if code != 0 => format!("exit status {code}"),
        _ if run.error_after.is_some() => "printed an error".into(),
        _ if run.answers.len() > queries => "gave more answers than there are queries".into(),
        _ => format!("answered {} of {queries} queries", run.answers.len()),
    }
}

pub fn score_cells(run: &Run, scores: &Scores) -> Cells {
    let mut header = vec!["family".to_owned(), "files".to_owned()];
    header.extend(scores.columns.iter().flat_map(|name| [name.clone(), "PAR-2".to_owned()]));
    header.extend(scores.columns[1..].iter().map(|name| format!("vs {name}")));
    let mut cells = vec![header];
    for group in scores.groups(run) {
        let indent = if group.is_family { INDENT } else { "" };
        let mut row = vec![format!("{indent}{}", group.name), group.files.to_string()];
        for (solved, par2) in group.solved.iter().zip(&group.par2) {
            row.extend([solved.to_string(), format!("{par2:.2}")]);
        }
        row.extend(group.ratios.into_iter().map(ratio));
        cells.push(row);
    }
    cells
}

pub fn ratio(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(value) if value < 0.0095 => format!("{value:.4}"),
        Some(value) if value < 0.095 => format!("{value:.3}"),
        Some(value) => format!("{value:.2}"),
    }
}

pub fn outcome_cells(run: &Run, scores: &Scores) -> Cells {
    let mut cells =
        vec![["solver"].iter().chain(&WORDS).chain(&["peak MiB"]).map(|&word| word.into()).collect()];
    for (index, solver) in run.manifest.solvers.iter().enumerate() {
        let count =
            |word| (0..run.records.len()).filter(|&file| scores.word(run, file, index) == word).count();
        let records = run.records.iter().filter_map(|records| records[index].as_ref());
        let peak = records.map(|record| record.measured.memory_bytes).max().unwrap_or(0);
        let mut row = vec![solver.name.clone()];
        row.extend(WORDS.map(|word| count(word).to_string()));
        row.push(peak.div_ceil(1 << 20).to_string());
        cells.push(row);
    }
    cells
}

/// How to read the tables.
pub fn method(run: &Run, scores: &Scores) -> Vec<String> {
    let manifest = &run.manifest;
    let repeats = match manifest.best_of {
        1 => String::new(),
        runs => format!("; best of {runs} under {SHORT_SECONDS} s"),
    };
    let mut lines = vec![
        format!("Limits: {}{repeats}.", manifest.limits),
        format!(
            "Under each solver, the files it solved; PAR-2 is seconds, with {} for an unsolved file.",
            scores.penalty
        ),
    ];
    if let [own, _, others @ ..] = &scores.columns[..] {
        let best = if others.is_empty() { "" } else { "; best is the fastest peer file by file" };
        lines.push(format!("vs: the geometric mean of ({own}'s time + 1 ms) / (the peer's + 1 ms){best}."));
    }
    let idle = manifest.files.iter().filter(|file| file.expected.is_empty()).count();
    if idle > 0 {
        lines.push(format!("Files with no query, which are not scored: {idle}."));
    }
    if run.finished_files() < manifest.files.len() {
        lines.push(format!(
            "Unfinished: {} of {} files are scored.",
            scores.rows.len(),
            manifest.files.len()
        ));
    }
    lines
}

/// What became of the models, counted in files.
pub fn validation(run: &Run) -> Vec<String> {
    let mut counts: BTreeMap<&str, BTreeMap<String, usize>> = BTreeMap::new();
    for record in run.records.iter().flatten().flatten() {
        let verdict = match &record.models {
            None => continue,
            Some(Validation::Valid) => "valid".into(),
            Some(Validation::Invalid { .. }) => "invalid".into(),
            Some(Validation::Unchecked { reason }) => format!("unchecked ({reason})"),
        };
        *counts.entry(&record.solver).or_default().entry(verdict).or_default() += 1;
    }
    let line = |(solver, verdicts): (&str, BTreeMap<String, usize>)| {
        let parts: Vec<_> =
            verdicts.iter().rev().map(|(verdict, count)| format!("{count} {verdict}")).collect();
        format!("Models of {solver}, by file: {}.", parts.join(", "))
    };
    counts.into_iter().map(line).collect()
}

pub fn aligned(cells: &Cells) -> String {
    let cells: Cells = cells.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| cells.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..cells[0].len()).map(width).collect();
    let mut text = String::new();
    for row in &cells {
        text += &format!("{:1$}", row[0], widths[0]);
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            text += &format!("  {cell:>width$}");
        }
        text.push('\n');
    }
    text
}

/// The table by family, to paste into a document.
pub fn markdown(run: &Run, scores: &Scores) -> String {
    let escape = |text: &str| -> String {
        let escaped = |c: char| if "\\`*[]<>|&~".contains(c) { format!("\\{c}") } else { c.to_string() };
        printable(text).chars().map(escaped).collect()
    };
    let mut text = String::new();
    for (index, row) in score_cells(run, scores).iter().enumerate() {
        let mut cells: Vec<_> = row.iter().map(|cell| escape(cell.trim_start())).collect();
        if index > 0 && !row[0].starts_with(INDENT) {
            cells[0] = format!("**{}**", cells[0]);
        }
        text += &format!("| {} |\n", cells.join(" | "));
        if index == 0 {
            text += &format!("| --- |{}\n", " ---: |".repeat(row.len() - 1));
        }
    }
    format!(
        "{text}\n{}\n",
        method(run, scores).iter().map(|line| escape(line)).collect::<Vec<_>>().join("\n")
    )
}
