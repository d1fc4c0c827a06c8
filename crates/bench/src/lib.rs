//! `solver bench`: runs SMT solvers on many files under limits, and reports who disagrees and who is
//! faster.
//!
//! A run flows one way. `corpus` and `contender` turn the command line into a `Manifest`. `pool` (on this
//! machine) or `slurm` (on a cluster) measures each pair of file and solver that has no `Record` yet, inside
//! a `warden`. `store` keeps the records. `findings` and `score` judge them, and `report` shows the result.

mod cli;
mod compare;
mod console;
mod contender;
mod corpus;
mod digest;
mod exit;
mod findings;
mod interrupt;
mod optimum;
mod pair;
mod plain_copy;
mod pool;
mod progress;
mod report;
mod run;
mod score;
mod script;
mod shell;
mod slurm;
mod store;
mod validate;
mod warden;

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::cli::{Action, Cli, RunOptions};
use crate::exit::Exit;
use crate::interrupt::Interrupt;
use crate::run::{Limits, Manifest};
use crate::store::Store;

/// Runs `solver bench`, given the arguments after `bench`.
///
/// The running program is the default solver under test. It is also started again with `bench` as its first
/// argument, and must then come back here.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let cli = Cli::parse_from(std::iter::once("solver bench".into()).chain(arguments));
    let outcome = match cli.action {
        None => run(&cli.run),
        Some(Action::Report { folder }) => report::write_all(&folder),
        Some(Action::Compare(options)) => compare::compare(&options),
        Some(Action::Warden) => warden::serve().map(|()| Exit::Fine),
        Some(Action::Task { folder, array, index }) => slurm::run_task(&folder, array, index),
    };
    let exit = outcome.unwrap_or_else(|error| {
        console::note(&format!("error: {error:#}"));
        Exit::Refused
    });
    ExitCode::from(exit as u8)
}

fn run(options: &RunOptions) -> Result<Exit> {
    let solvers = contender::resolve(options)?;
    let limits = Limits {
        wall_seconds: options.timeout,
        cpu_seconds: options.cpu_timeout.unwrap_or(options.timeout),
        memory_bytes: options.memory,
    };
    let manifest = Manifest {
        version: run::VERSION,
        limits,
        best_of: options.best_of,
        validate_models: options.validate_models,
        solvers,
        files: corpus::gather(&options.paths, options.root.as_deref())?,
    };
    if options.slurm {
        slurm::require_client()?;
    }
    let store = Store::create_or_resume(&options.out, &manifest)?;
    let interrupt = Interrupt::install()?;
    if options.slurm {
        slurm::run(&store, options, &interrupt)?;
    } else {
        slurm::require_idle(store.folder())?;
        pool::run_here(&store, options.jobs.unwrap_or(1).into(), &interrupt)?;
    }
    report::write_all(&options.out)
}
