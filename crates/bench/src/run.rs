//! What a run is made of. These types are the stored form: a change that an older or a newer reader would
//! misread needs a new [`VERSION`].

use std::fmt;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::digest::digest;

/// Version 1 is still read. It has no optima and no compressed files, and calls [`Outcome::NoQuery`] solved.
pub const VERSION: u32 = 2;
pub const TIME_LIMITS: RangeInclusive<f64> = 0.001..=1e7;

/// The folders that a name should start with: a suite and a family.
pub const GROUP_DEPTH: usize = 2;
/// The name of the imaginary peer that is as fast as the fastest peer on each file.
pub const BEST: &str = "best";
/// Runs under this are mostly noise, and `--best-of` repeats them.
pub const SHORT_SECONDS: f64 = 0.1;

/// What is to be run, and how.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub version: u32,
    pub limits: Limits,
    pub best_of: u32,
    pub validate_models: bool,
    /// The solver under test, then its peers.
    pub solvers: Vec<Contender>,
    pub files: Vec<Benchmark>,
}

impl Manifest {
    /// A name for the scratch files of a pair.
    pub fn key(&self, pair: Pair) -> String {
        digest(format!("{}\n{}", self.solvers[pair.solver].name, self.files[pair.file].name).as_bytes())
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub memory_bytes: u64,
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { wall_seconds, cpu_seconds, memory_bytes } = self;
        write!(f, "{wall_seconds} s wall clock, {cpu_seconds} s CPU, {} MiB", memory_bytes >> 20)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Contender {
    pub name: String,
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub incremental_arguments: Vec<String>,
    /// Covers the program and every argument that names a file, such as an interpreter's script.
    pub digest: String,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Benchmark {
    /// A relative path, whose first two folders are the suite and the family.
    pub name: String,
    pub path: PathBuf,
    pub digest: String,
    /// The `:status` of each query.
    pub expected: Vec<Answer>,
    pub incremental: bool,
    /// Whether it asks for a Pareto front, whose points may come in any order.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pareto: bool,
    /// The program that unpacks it, if it is compressed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub packed_with: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

impl Answer {
    pub fn parse(word: &[u8]) -> Option<Self> {
        [Self::Sat, Self::Unsat, Self::Unknown].into_iter().find(|answer| answer.word().as_bytes() == word)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::Unsat => "unsat",
            Self::Unknown => "unknown",
        }
    }

    pub fn contradicts(self, other: Self) -> bool {
        self != other && self != Self::Unknown && other != Self::Unknown
    }
}

/// How a process ended, with no regard to whether its answers are right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Solved,
    Unknown,
    Timeout,
    CpuTimeout,
    MemoryOut,
    Crash,
    Error,
    NoQuery,
}

impl Outcome {
    pub fn word(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Unknown => "unknown",
            Self::Timeout => "timeout",
            Self::CpuTimeout => "cpu-timeout",
            Self::MemoryOut => "memory-out",
            Self::Crash => "crash",
            Self::Error => "error",
            Self::NoQuery => "no-query",
        }
    }
}

/// The values of the objectives after a `sat`, each normalised, or `None` where it is not one value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Optima {
    pub query: usize,
    pub values: Vec<Option<String>>,
}

/// One execution of a solver.
#[derive(Clone, Serialize, Deserialize)]
pub struct Measurement {
    pub outcome: Outcome,
    pub answers: Vec<Answer>,
    /// How many answers came before the first `(error …)`, if there was one.
    pub error_after: Option<usize>,
    /// By rising query, and only those before the first error.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub optima: Vec<Optima>,
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub memory_bytes: u64,
    pub exit_code: Option<i32>,
    pub signal: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Measurement {
    /// The answers that the solver can be held to. After an error it has skipped a command, so it is
    /// answering some other question.
    pub fn claims(&self) -> &[Answer] {
        self.error_after.and_then(|count| self.answers.get(..count)).unwrap_or(&self.answers)
    }
}

/// The result of one pair of file and solver.
#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub file: String,
    pub solver: String,
    #[serde(flatten)]
    pub measured: Measurement,
    /// The answers of a repeat that contradicted these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contrary_answers: Vec<Answer>,
    /// The optima of a repeat that had others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contrary_optima: Vec<Optima>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub models: Option<Validation>,
}

/// What another solver made of the models behind a record's `sat` answers.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "verdict")]
pub enum Validation {
    Valid,
    /// `script`, under the run's folder, is the query with the model filled in; `judge` found it unsat.
    Invalid {
        query: usize,
        judge: String,
        script: PathBuf,
    },
    Unchecked {
        reason: String,
    },
}

/// Indices into a manifest's files and solvers.
#[derive(Clone, Copy)]
pub struct Pair {
    pub file: usize,
    pub solver: usize,
}

/// A manifest with the records so far.
pub struct Run {
    pub folder: PathBuf,
    pub manifest: Manifest,
    /// By file, then by solver.
    pub records: Vec<Vec<Option<Record>>>,
}

impl Run {
    /// The pairs with no record. A file's pairs are adjacent, so that its solvers meet the same load. Files
    /// go by digest, which is a repeatable shuffle: it steadies the estimate of the time left and balances
    /// Slurm tasks.
    pub fn pending(&self) -> Vec<Pair> {
        let Manifest { files, solvers, .. } = &self.manifest;
        let mut pairs: Vec<Pair> = (0..files.len())
            .flat_map(|file| (0..solvers.len()).map(move |solver| Pair { file, solver }))
            .filter(|pair| self.records[pair.file][pair.solver].is_none())
            .collect();
        pairs.sort_by_key(|pair| &files[pair.file].digest);
        pairs
    }

    /// How many files every solver has run.
    pub fn finished_files(&self) -> usize {
        self.records.iter().filter(|records| records.iter().all(Option::is_some)).count()
    }

    pub fn pair_count(&self) -> usize {
        self.manifest.files.len() * self.manifest.solvers.len()
    }
}
