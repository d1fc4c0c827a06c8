//! Compares one solver's results in two stored runs.

use std::collections::HashMap;
use std::fmt::Write;

use anyhow::{Context, Result, ensure};

use crate::cli::CompareOptions;
use crate::console::{self, printable};
use crate::exit::Exit;
use crate::report::terminal;
use crate::run::{Contender, Manifest, Record, Run};
use crate::score::Scores;
use crate::store;

/// A smaller difference is noise, whatever its ratio.
const NOISE_SECONDS: f64 = 0.05;
const NEW: usize = 0;
const OLD: usize = 1;

pub fn compare(options: &CompareOptions) -> Result<Exit> {
    let (old, new) = (store::load(&options.old)?, store::load(&options.new)?);
    let both = side_by_side(&old, &new, options.solver.as_deref())?;
    let scores = Scores::of(&both);
    let mut text = terminal::findings(&both, &scores);

    let (mut regressions, mut improvements) = (Vec::new(), Vec::new());
    for row in &scores.rows {
        let is_worse = |a: usize, b: usize| match (row.seconds[a], row.seconds[b]) {
            (Some(a), Some(b)) => a > b * options.slower && a - b >= NOISE_SECONDS,
            (a, b) => a.is_none() && b.is_some(),
        };
        let show = |side: usize| match (row.seconds[side], scores.word(&both, row.file, side)) {
            (Some(seconds), _) => format!("{seconds:.3} s"),
            (None, "solved") => "over the shorter limit".to_owned(),
            (None, word) => word.to_owned(),
        };
        let name = printable(&both.manifest.files[row.file].name);
        let change =
            (scores.ratio(row, OLD).unwrap_or(1.0), format!("{name}: {} -> {}", show(OLD), show(NEW)));
        if is_worse(NEW, OLD) {
            regressions.push(change);
        } else if is_worse(OLD, NEW) {
            improvements.push(change);
        }
    }
    for (title, changes) in [("Regressions", &mut regressions), ("Improvements", &mut improvements)] {
        changes.sort_by(|a, b| b.0.ln().abs().total_cmp(&a.0.ln().abs()));
        writeln!(text, "{title}: {}", changes.len())?;
        changes.iter().try_for_each(|(_, line)| writeln!(text, "  {line}"))?;
    }
    writeln!(text, "\n{}", terminal::aligned(&terminal::score_cells(&both, &scores)))?;
    let (common, old_count, new_count) = (scores.rows.len(), old.records.len(), new.records.len());
    writeln!(text, "{common} files in common, of {old_count} in the old run and {new_count} in the new.")?;
    if old.manifest.limits != new.manifest.limits {
        let [old, new] = [&old, &new].map(|run| run.manifest.limits);
        writeln!(text, "The limits differ (old: {old}; new: {new}). Both are scored at the shorter time.")?;
    }
    console::print(&text);
    Ok(if scores.findings.is_empty() && regressions.is_empty() { Exit::Fine } else { Exit::Findings })
}

/// A run in which the old results are the new ones' peer, over the files that both finished.
fn side_by_side(old: &Run, new: &Run, solver: Option<&str>) -> Result<Run> {
    let column = |run: &Run| {
        let found =
            run.manifest.solvers.iter().position(|known| solver.is_none_or(|name| known.name == name));
        found.with_context(|| {
            format!("{} has no solver `{}`", run.folder.display(), solver.unwrap_or_default())
        })
    };
    let (old_column, new_column) = (column(old)?, column(new)?);
    // A refuted model is a finding of its own run, whose report has the script that shows it.
    let record = |records: &[Option<Record>], column: usize| {
        records[column].clone().map(|record| Record { models: None, ..record })
    };
    let old_files = old.manifest.files.iter().zip(&old.records);
    let earlier: HashMap<_, _> =
        old_files.map(|(file, records)| ((&file.name, &file.digest), records)).collect();
    let (mut files, mut records) = (Vec::new(), Vec::new());
    for (file, later) in new.manifest.files.iter().zip(&new.records) {
        let Some(earlier) = earlier.get(&(&file.name, &file.digest)) else { continue };
        if let (Some(later), Some(earlier)) = (record(later, new_column), record(earlier, old_column)) {
            files.push(file.clone());
            records.push(vec![Some(later), Some(earlier)]);
        }
    }
    ensure!(!files.is_empty(), "the two runs have finished no file with the same name and contents");
    let renamed = |run: &Run, column: usize, name: &str| Contender {
        name: name.into(),
        ..run.manifest.solvers[column].clone()
    };
    let solvers = vec![renamed(new, new_column, "new"), renamed(old, old_column, "old")];
    let mut manifest = Manifest { solvers, files, ..new.manifest };
    manifest.limits.wall_seconds = manifest.limits.wall_seconds.min(old.manifest.limits.wall_seconds);
    Ok(Run { folder: new.folder.clone(), manifest, records })
}
