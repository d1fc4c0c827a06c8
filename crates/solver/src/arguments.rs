//! Flags and subcommands.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use input::units::{duration, size};

/// Clap would offer several files, which are taken only to give advice.
const USAGE: &str = "solver [OPTIONS] [FILE]\n       solver <COMMAND>";

const AFTER_HELP: &str = "\
Examples:
  solver problem.smt2                      answer each (check-sat) in a file
  solver --timeout 60 --model problem.smt2 give up after a minute, and print any model
  echo '(check-sat)' | solver              read commands from a pipe, answering as they arrive

Spellings that drivers pass to other solvers are accepted too:
  Z3     -in  -smt2  -nw  -st  -model  -T:SECONDS  -t:MILLISECONDS  -memory:MIB  KEY=VALUE
  Yices  --incremental  --smt2-model-format  -v LEVEL
  cvc5   -L smt2  -m  --tlimit=MILLISECONDS  --tlimit-per=MILLISECONDS  --KEY=VALUE

Exit status: 0 for any answer, 1 if a command failed, 2 for bad usage or an unreadable file.";

/// Congrua, an SMT solver for QF_UF, QF_IDL, QF_UFIDL and QF_RDL, with enumerations, counts and objectives
#[derive(Parser)]
#[command(name = "solver", version, override_usage = USAGE, after_help = AFTER_HELP)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub solve: Solve,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run solvers on many files under limits; report who disagrees and who is faster
    #[cfg(unix)]
    Bench(crate::bench::Bench),
    /// Complete ground equations: rewrite rules, classes, normal forms and pictures
    Complete(crate::complete::Complete),
    /// Check an Alethe proof that a script is unsatisfiable
    CheckProof(crate::check_proof::CheckProof),
}

// The defaults of the flags are those of `Default`, which the plain `solver FILE` relies on.
#[derive(Args, Default)]
pub struct Solve {
    /// One SMT-LIB 2 script, plain or as .gz, .xz or .zst [default: standard input, also written as -]
    #[arg(value_name = "FILE", num_args = 1)]
    pub files: Vec<PathBuf>,

    /// Answer unknown and end after this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = duration)]
    pub timeout: Option<Duration>,

    /// Answer unknown to each query that takes this long, and go on
    #[arg(short = 't', long, value_name = "SECONDS", value_parser = duration)]
    pub query_timeout: Option<Duration>,

    /// Answer unknown above this much resident memory: MiB, or a size such as 4G
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,

    /// Seed the random choices [default: 0]
    #[arg(long, value_name = "N", alias = "random-seed")]
    pub seed: Option<u64>,

    /// Run this many searches at once [default: 1, which is deterministic]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub threads: Option<NonZero<usize>>,

    /// The decision procedure [default: cdcl]
    #[arg(long, value_name = "NAME")]
    pub engine: Option<Engine>,

    /// Print the model after each sat
    #[arg(long)]
    pub model: bool,

    /// Evaluate the assertions under each model before answering sat
    #[arg(long)]
    pub check_models: bool,

    /// Prove each unsat and check the proof before answering
    #[arg(long)]
    pub check_proofs: bool,

    /// Write an Alethe proof of each unsat to this file
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,

    /// Let proofs break symmetries, by rules that only check-proof knows
    #[arg(long)]
    pub symmetry_in_proofs: bool,

    /// Shrink unsat cores until no member can be left out
    #[arg(long)]
    pub minimal_cores: bool,

    /// Switch techniques off, which changes speed and never an answer
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = techniques())]
    pub disable: Vec<String>,

    /// Start as if with (set-option :KEY VALUE); may be repeated
    #[arg(long = "option", value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub options: Vec<(String, String)>,

    /// Print counters on standard error at the end
    #[arg(short, long)]
    pub stats: bool,

    /// Report progress on standard error; repeat for more
    #[arg(short, long, action = ArgAction::Count)]
    pub verbose: u8,

    /// Take back one --verbose, or else leave out notes
    #[arg(short, long, action = ArgAction::Count)]
    pub quiet: u8,

    #[arg(long, hide = true)]
    pub no_warnings: bool,

    /// These only ask for what is always so.
    #[arg(long, short, hide = true, short_alias = 'm')]
    #[arg(aliases = ["interactive", "no-interactive", "no-interactive-prompt", "produce-models"])]
    #[arg(aliases = ["smt2", "smt2-model-format"])]
    pub incremental: bool,

    #[arg(long, short = 'L', hide = true, aliases = ["input-language", "output-lang", "output-language"])]
    #[arg(value_parser = ["smt2", "smt2.6", "smtlib2", "smtlib2.6", "smt", "smtlib", "auto"])]
    pub lang: Option<String>,
}

impl Solve {
    pub fn verbosity(&self) -> u8 {
        self.verbose.saturating_sub(self.quiet)
    }

    pub fn wants_notes(&self) -> bool {
        !self.no_warnings && self.quiet <= self.verbose
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Engine {
    /// Clause learning with theories
    Cdcl,
    /// Congruence-anticongruence closure: a slow, independent cross-check for QF_UF
    Ca,
}

fn techniques() -> PossibleValuesParser {
    congrua::techniques().map(|(name, summary)| PossibleValue::new(name).help(summary)).into()
}

fn threads(text: &str) -> Result<NonZero<usize>, String> {
    const MOST: usize = 1024;
    let count = text.parse().ok().filter(|count: &NonZero<usize>| count.get() <= MOST);
    count.ok_or_else(|| format!("expected a number from 1 to {MOST}"))
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("expected KEY=VALUE")
}
