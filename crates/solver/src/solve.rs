//! The main job: run one script.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::thread;
use std::time::Duration;

use congrua::{Error, Interpreter, Options, Summary};

use crate::arguments::{Engine, Solve};
use crate::signals;
use crate::source::Source;
use crate::status::refuse;

/// Ends a run that has outlasted a limit, for example because it is waiting for input.
fn overrun(is_answered: bool, has_failed: bool) {
    /// The output may be a full pipe, which must not keep the process alive.
    const PATIENCE: Duration = Duration::from_millis(10);
    let exit = move || process::exit(has_failed.into());
    if !is_answered {
        _ = thread::Builder::new().spawn(move || {
            thread::sleep(PATIENCE);
            exit()
        });
        _ = writeln!(io::stdout(), "unknown");
    }
    exit()
}

/// As with other solvers, a limit of zero is no limit.
fn options(flags: &Solve) -> Result<Options, Error> {
    let mut options = Options::default();
    options.engine = match flags.engine {
        None | Some(Engine::Cdcl) => congrua::Engine::Cdcl,
        Some(Engine::Ca) => congrua::Engine::Ca,
    };
    options.seed = flags.seed.unwrap_or(0);
    options.threads = flags.threads.map_or(1, NonZero::get);
    options.timeout = flags.query_timeout.filter(|time| !time.is_zero());
    options.memory = flags.memory.filter(|&bytes| bytes > 0);
    options.check_models = flags.check_models;
    options.check_proofs = flags.check_proofs;
    options.symmetry_in_proofs = flags.symmetry_in_proofs;
    options.minimal_cores = flags.minimal_cores;
    flags.disable.iter().try_for_each(|name| options.disable(name))?;
    Ok(options)
}

/// Refuses a script, since `solver --proof problem.smt2` is an easy slip that would empty it.
fn create_proof_file(target: &Path, script: Option<&Path>) -> io::Result<File> {
    let is_input = |script: &Path| {
        target.canonicalize().is_ok_and(|target| script.canonicalize().is_ok_and(|script| script == target))
    };
    if script.is_some_and(is_input) || (input::is_script_name(target) && target.exists()) {
        return Err(io::Error::other("that would overwrite a script"));
    }
    File::create(target)
}

/// An error is the message for bad usage.
fn interpreter(flags: &Solve, source: Source) -> Result<Interpreter, String> {
    let mut interpreter = Interpreter::new(options(flags).map_err(|error| error.to_string())?)
        .name(source.name())
        .time_limit(flags.timeout.filter(|time| !time.is_zero()))
        .print_models(flags.model)
        .explain_errors(io::stderr().is_terminal())
        .show_progress(io::stderr().is_terminal())
        .allow_files(true)
        .own_process(overrun);
    for (key, value) in &flags.options {
        interpreter.peer_option(key, value).map_err(|error| format!("{key}={value}: {error}"))?;
    }
    let Some(target) = &flags.proof else { return Ok(interpreter) };
    let file = create_proof_file(target, source.path)
        .map_err(|error| format!("cannot write the proof to {}: {error}", target.display()))?;
    Ok(interpreter.write_proofs(file))
}

fn summarise(flags: &Solve, source: Source, summary: &Summary) {
    let is_silent = summary.queries == 0 && summary.errors == 0 && !summary.was_stopped;
    if is_silent && source.path.is_some() && flags.wants_notes() && io::stderr().is_terminal() {
        _ = writeln!(
            io::stderr(),
            "solver: {} asks nothing; add (check-sat) to get an answer",
            source.name()
        );
    }
    if flags.stats {
        let lines = summary.statistics.iter().map(|(name, count)| format!("; {name:28} {count:>12}\n"));
        _ = io::stderr().write_all(lines.collect::<String>().as_bytes());
    }
}

pub fn run(flags: Solve) -> ExitCode {
    let source = Source::new(flags.files.first().map(PathBuf::as_path));
    let (text, _size) = match source.open() {
        Ok(opened) => opened,
        Err(error) => return source.unreadable(error),
    };
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::heap::prefer_huge_pages(_size, flags.proof.is_some() || flags.check_proofs);
    let interpreter = match interpreter(&flags, source) {
        Ok(interpreter) => interpreter,
        Err(message) => return refuse(message),
    };
    signals::interrupt_on_signal(interpreter.interrupter());
    match interpreter.run(text, io::stdout()) {
        Ok(summary) => {
            summarise(&flags, source, &summary);
            ExitCode::from(u8::from(summary.errors > 0))
        }
        Err(Error::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Error::Read(cause)) => source.unreadable(cause),
        Err(error) => refuse(error),
    }
}
