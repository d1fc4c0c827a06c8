//! Turns records into figures: files solved, PAR-2 and time ratios, by suite and family.

use std::collections::BTreeMap;

use crate::findings::{self, Finding};
use crate::run::{BEST, GROUP_DEPTH, Outcome, Run};

/// Added to both sides of a ratio, so that the noise of the shortest runs cannot dominate the mean.
const SMOOTHING_SECONDS: f64 = 0.001;

pub struct Scores {
    pub findings: Vec<Finding>,
    /// The solvers' names, then [`BEST`] if there are several peers.
    pub columns: Vec<String>,
    /// The files that have a query, and that every solver has run.
    pub rows: Vec<Row>,
    /// What an unsolved file costs: twice the limit.
    pub penalty: f64,
}

pub struct Row {
    pub file: usize,
    /// By column; `None` if unsolved or in doubt.
    pub seconds: Vec<Option<f64>>,
}

/// The figures of a suite, a family or the whole run.
pub struct Group {
    pub name: String,
    pub is_family: bool,
    pub files: usize,
    /// By column.
    pub solved: Vec<usize>,
    pub par2: Vec<f64>,
    /// The first column against each other one; `None` if neither solved any file.
    pub ratios: Vec<Option<f64>>,
}

impl Scores {
    pub fn of(run: &Run) -> Self {
        let findings = findings::find(run);
        let limit = run.manifest.limits.wall_seconds;
        let mut columns: Vec<_> = run.manifest.solvers.iter().map(|solver| solver.name.clone()).collect();
        let has_best = columns.len() > 2;
        columns.extend(has_best.then(|| BEST.to_owned()));
        let mut scores = Self { findings, columns, rows: Vec::new(), penalty: 2.0 * limit };
        for (file, records) in run.records.iter().enumerate() {
            if run.manifest.files[file].expected.is_empty() || records.iter().any(Option::is_none) {
                continue;
            }
            let mut seconds = Vec::new();
            for (solver, record) in records.iter().flatten().enumerate() {
                let (outcome, time) = (record.measured.outcome, record.measured.wall_seconds);
                let counts = outcome == Outcome::Solved && time < limit && !scores.is_doubted(file, solver);
                seconds.push(counts.then_some(time));
            }
            if has_best {
                seconds.push(seconds[1..].iter().flatten().copied().reduce(f64::min));
            }
            scores.rows.push(Row { file, seconds });
        }
        scores
    }

    pub fn is_doubted(&self, file: usize, solver: usize) -> bool {
        let later = &self.findings[self.findings.partition_point(|finding| finding.file < file)..];
        later
            .iter()
            .take_while(|finding| finding.file == file)
            .any(|finding| finding.doubted.contains(&solver))
    }

    /// The outcome of a pair in one word, which for a doubted one is `disputed`.
    pub fn word(&self, run: &Run, file: usize, solver: usize) -> &'static str {
        match &run.records[file][solver] {
            None => "pending",
            Some(_) if self.is_doubted(file, solver) => "disputed",
            Some(record) => record.measured.outcome.word(),
        }
    }

    /// Each suite followed by its families, then the total unless one suite is all there is.
    pub fn groups(&self, run: &Run) -> Vec<Group> {
        let mut members: BTreeMap<Vec<&str>, Vec<&Row>> = BTreeMap::new();
        for row in &self.rows {
            let parts: Vec<_> = run.manifest.files[row.file].name.split('/').collect();
            for depth in 1..parts.len().min(GROUP_DEPTH + 1) {
                members.entry(parts[..depth].to_vec()).or_default().push(row);
            }
        }
        let mut groups: Vec<_> = members
            .iter()
            .map(|(path, rows)| self.group(path[path.len() - 1], path.len() > 1, rows))
            .collect();
        if groups.first().is_none_or(|suite| suite.files < self.rows.len()) {
            groups.push(self.group("all", false, &self.rows.iter().collect::<Vec<_>>()));
        }
        groups
    }

    fn group(&self, name: &str, is_family: bool, rows: &[&Row]) -> Group {
        let columns = 0..self.columns.len();
        let solved = |column: usize| rows.iter().filter(|row| row.seconds[column].is_some()).count();
        let par2 = |column| rows.iter().fold(0.0, |sum, row| sum + self.cost(row, column));
        let mean_ratio = |column| {
            let logs: Vec<f64> = rows.iter().filter_map(|row| self.ratio(row, column)).map(f64::ln).collect();
            (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
        };
        Group {
            name: name.to_owned(),
            is_family,
            files: rows.len(),
            solved: columns.clone().map(solved).collect(),
            par2: columns.clone().map(par2).collect(),
            ratios: columns.skip(1).map(mean_ratio).collect(),
        }
    }

    pub fn cost(&self, row: &Row, column: usize) -> f64 {
        row.seconds[column].unwrap_or(self.penalty)
    }

    /// The time of the solver under test over a column's; `None` if neither solved the file.
    pub fn ratio(&self, row: &Row, column: usize) -> Option<f64> {
        row.seconds[0].or(row.seconds[column])?;
        Some((self.cost(row, 0) + SMOOTHING_SECONDS) / (self.cost(row, column) + SMOOTHING_SECONDS))
    }
}
