//! The command line of Congrua.

mod arguments;
#[cfg(unix)]
mod bench;
mod check_proof;
mod complete;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod signals;
mod slips;
mod solve;
mod source;
mod spellings;
mod status;

use std::ffi::OsString;
use std::process::ExitCode;

use arguments::{Arguments, Solve};
use clap::{CommandFactory, FromArgMatches};
use status::refuse;

/// Whether an argument can be neither a flag, an option nor a subcommand.
fn is_plain_file(argument: &OsString) -> bool {
    let bytes = argument.as_encoded_bytes();
    !bytes.starts_with(b"-") && !bytes.contains(&b'=') && (bytes.contains(&b'.') || bytes.contains(&b'/'))
}

/// The commonest ways to run a script. Building the flag parser takes as long as solving a small file.
fn parse_quickly(words: &[OsString]) -> Option<Solve> {
    let (mut flags, mut words) = (Solve::default(), words.iter().skip(1));
    while let Some(word) = words.next() {
        if word == "--proof" && flags.proof.is_none() {
            flags.proof = Some(words.next().filter(|file| is_plain_file(file))?.into());
        } else if word == "--symmetry-in-proofs" && !flags.symmetry_in_proofs {
            flags.symmetry_in_proofs = true;
        } else {
            flags.files.push(is_plain_file(word).then_some(word)?.into());
        }
    }
    (flags.files.len() == 1 && std::env::var_os("RUST_LOG").is_none()).then_some(flags)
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

/// An error is advice on a slip. Clap reports all else itself, and exits.
fn parse(mut words: Vec<OsString>) -> Result<Arguments, String> {
    let mut command = Arguments::command();
    slips::accept_help(&mut words);
    slips::unknown_subcommand(&command, &words).map_or(Ok(()), Err)?;
    let words = spellings::translate(&command, words);
    let arguments = command
        .try_get_matches_from_mut(words)
        .and_then(|mut matches| Arguments::from_arg_matches_mut(&mut matches))
        .unwrap_or_else(|error| error.exit());
    slips::wrong_files(&command, &arguments.solve.files).map_or(Ok(arguments), Err)
}

fn main() -> ExitCode {
    let words: Vec<OsString> = std::env::args_os().collect();
    if let Some(flags) = parse_quickly(&words) {
        return solve::run(flags);
    }
    let arguments = match parse(words) {
        Ok(arguments) => arguments,
        Err(advice) => return refuse(advice),
    };
    start_logging(arguments.solve.verbosity());
    match arguments.command {
        None => solve::run(arguments.solve),
        #[cfg(unix)]
        Some(arguments::Command::Bench(words)) => bench::run(words),
        Some(arguments::Command::Complete(flags)) => complete::run(&flags),
        Some(arguments::Command::CheckProof(flags)) => check_proof::run(flags),
    }
}
