//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};
use input::units;

use crate::run::TIME_LIMITS;

/// The word that makes the running program run this command. Wardens and Slurm tasks are started through it.
pub const SUBCOMMAND: &str = "bench";

const EXAMPLES: &str = "\
Examples:
  solver bench QF_UF --against z3 --against yices-smt2 --timeout 60 --jobs 8 --out run1
  solver bench QF_UF.txt --root smtlib --against 'z3-seed1=z3 smt.random_seed=1' --out run2
  solver bench QF_UF --against z3 --slurm --sbatch '--partition short' --out /shared/run3
  solver bench compare run1 run2

Exit status: 0 fine, 1 a disagreement or regression, 2 refused, 3 unfinished (the same command resumes).";

/// Runs solvers on many files under limits; reports who disagrees and who is faster
#[derive(Parser)]
#[command(
    name = "solver bench",
    after_help = EXAMPLES,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    disable_help_subcommand = true
)]
pub struct Cli {
    #[command(subcommand)]
    pub action: Option<Action>,
    #[command(flatten)]
    pub run: RunOptions,
}

#[derive(Subcommand)]
pub enum Action {
    /// Print the summary of a stored run and write its reports again
    Report {
        /// The run's --out folder
        folder: PathBuf,
    },
    /// Compare two stored runs, to find regressions
    Compare(CompareOptions),
    #[command(name = "internal-warden", hide = true)]
    Warden,
    #[command(name = "internal-task", hide = true)]
    Task { folder: PathBuf, array: u32, index: usize },
}

#[derive(Args)]
pub struct RunOptions {
    /// .smt2 files (also as .gz, .xz or .zst), folders of them, or list files that name one file or folder a line
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// The folder that names in list files start from [default: each list's own folder]
    #[arg(long, value_name = "DIR")]
    pub root: Option<PathBuf>,
    /// A peer; the command is split into arguments, without a shell, and the file is appended
    #[arg(long, value_name = "[NAME=]COMMAND")]
    pub against: Vec<String>,
    /// The solver under test [default: this program]
    #[arg(long, value_name = "[NAME=]COMMAND")]
    pub solver: Option<String>,
    /// Further arguments for one solver on incremental files [default: --incremental for Yices and cvc5]
    #[arg(long, value_name = "NAME=ARGUMENTS")]
    pub incremental_args: Vec<String>,
    /// The wall-clock limit of a run, such as 60, 0.5 or 200ms
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: f64,
    /// The CPU-time limit of a run [default: --timeout]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub cpu_timeout: Option<f64>,
    /// The limit on a run's resident memory, such as 500M or 4G
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = bytes)]
    pub memory: u64,
    /// Runs at once [default: 1; with --slurm, as many as the cluster gives]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub jobs: Option<u16>,
    /// Take the best of N for runs under 0.1 s
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    pub best_of: u32,
    /// Have another solver check the model behind each `sat`
    #[arg(long, requires = "against")]
    pub validate_models: bool,
    /// Where results are kept; a run already there is resumed
    #[arg(long, value_name = "DIR", default_value = "bench-results")]
    pub out: PathBuf,
    /// Submit the work as a Slurm job array; the nodes must see --out, the files and the solvers
    #[arg(long)]
    pub slurm: bool,
    /// The most tasks to split the array into
    #[arg(long, value_name = "N", default_value_t = 100, requires = "slurm")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    pub slurm_tasks: u32,
    /// Further arguments for sbatch, which override ours
    #[arg(long, value_name = "ARGUMENTS", requires = "slurm", allow_hyphen_values = true)]
    pub sbatch: Vec<String>,
}

#[derive(Args)]
pub struct CompareOptions {
    /// The --out folder of the earlier run
    pub old: PathBuf,
    /// The --out folder of the later run
    pub new: PathBuf,
    /// The solver to compare [default: each run's solver under test]
    #[arg(long, value_name = "NAME")]
    pub solver: Option<String>,
    /// A file has regressed when it takes this many times as long, and at least 50 ms more
    #[arg(long, value_name = "FACTOR", default_value = "1.5", value_parser = factor)]
    pub slower: f64,
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| *value >= 1.0).ok_or("expected a number of at least 1")
}

// To the main command zero is no limit, but scores and Slurm's requests need one.
fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = units::duration(text)?.as_secs_f64();
    TIME_LIMITS.contains(&seconds).then_some(seconds).ok_or("a batch needs a limit, from 1ms to 10000000s")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let bytes = units::size(text)?;
    (1 << 20..=1 << 50).contains(&bytes).then_some(bytes).ok_or("a batch needs a limit, from 1M to 1024T")
}
