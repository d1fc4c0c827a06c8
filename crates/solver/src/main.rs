//! The command line of Congrua.

mod arguments;
#[cfg(unix)]
mod bench;
mod check_proof;
mod complete;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod signals;
mod solve;
mod spellings;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Solve};
use clap::Parser;

/// The exit status for bad usage or an unreadable file.
const BAD_USAGE: u8 = 2;

/// Whether an argument can be neither a flag nor a subcommand.
fn is_plain_file(argument: &OsString) -> bool {
    let bytes = argument.as_encoded_bytes();
    !bytes.starts_with(b"-") && (bytes.contains(&b'.') || bytes.contains(&b'/'))
}

fn start_logging(verbosity: u8) {
    let level = ["warn", "info", "debug", "trace"][usize::from(verbosity.min(3))];
    let started = std::time::Instant::now();
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or(level))
        .format(move |out, record| {
            use std::io::Write;
            writeln!(out, "; {:8.3} s  {}", started.elapsed().as_secs_f64(), record.args())
        })
        .init();
}

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    // Building the flag parser takes as long as solving a small file.
    if let [_, file] = &words[..]
        && is_plain_file(file)
        && std::env::var_os("RUST_LOG").is_none()
    {
        return solve::run(Solve { file: Some(Path::new(file).into()), ..Solve::default() });
    }
    let arguments = Arguments::parse_from(spellings::translate(words));
    start_logging(arguments.solve.verbose);
    match arguments.command {
        None => solve::run(arguments.solve),
        #[cfg(unix)]
        Some(arguments::Command::Bench(words)) => bench::run(words),
        Some(arguments::Command::Complete(flags)) => complete::run(&flags),
        Some(arguments::Command::CheckProof(flags)) => check_proof::run(flags),
    }
}
