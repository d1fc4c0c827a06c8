//! The main job: run one script.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::path::Path;
use std::process::{self, ExitCode};
use std::thread;
use std::time::Duration;

use congrua::{Error, Interpreter, Options};

use crate::arguments::{Engine, Solve};
use crate::{BAD_USAGE, signals};

fn complain(message: impl Display) -> ExitCode {
    _ = writeln!(io::stderr(), "solver: {message}");
    ExitCode::from(BAD_USAGE)
}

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
    options.minimal_cores = flags.minimal_cores;
    flags.disable.iter().try_for_each(|name| options.disable(name))?;
    Ok(options)
}

/// Refuses a script, since `solver --proof problem.smt2` is an easy slip that would empty it.
fn create_proof_file(target: &Path, script: Option<&Path>) -> io::Result<File> {
    let is_input = |script: &Path| {
        target.canonicalize().is_ok_and(|target| script.canonicalize().is_ok_and(|script| script == target))
    };
    if script.is_some_and(is_input)
        || (target.extension().is_some_and(|end| end == "smt2") && target.exists())
    {
        return Err(io::Error::other("that would overwrite a script"));
    }
    File::create(target)
}

pub fn run(flags: Solve) -> ExitCode {
    let options = match options(&flags) {
        Ok(options) => options,
        Err(error) => return complain(error),
    };
    let path = flags.file.as_deref().filter(|path| path.as_os_str() != "-");
    let file = path.map(File::open);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::heap::prefer_huge_pages(
        file.iter().flatten().flat_map(File::metadata).map(|metadata| metadata.len()).sum(),
    );
    let name = path.map_or("<stdin>".into(), |path| path.to_string_lossy());
    let mut interpreter = Interpreter::new(options)
        .name(&*name)
        .time_limit(flags.timeout.filter(|time| !time.is_zero()))
        .print_models(flags.model)
        .explain_errors(io::stderr().is_terminal())
        .allow_files(true)
        .own_process(overrun);
    if let (Some(target), None | Some(Ok(_))) = (&flags.proof, &file) {
        match create_proof_file(target, path) {
            Ok(file) => interpreter = interpreter.write_proofs(file),
            Err(error) => {
                return complain(format_args!("cannot write the proof to {}: {error}", target.display()));
            }
        }
    }
    signals::interrupt_on_signal(interpreter.interrupter());
    let result = match file {
        None => interpreter.run(io::stdin().lock(), io::stdout()),
        Some(Ok(file)) => interpreter.run(file, io::stdout()),
        Some(Err(error)) => Err(Error::Read(error.to_string())),
    };
    match result {
        Ok(summary) => {
            if flags.stats {
                let lines =
                    summary.statistics.iter().map(|(name, count)| format!("; {name:28} {count:>12}\n"));
                _ = io::stderr().write_all(lines.collect::<String>().as_bytes());
            }
            ExitCode::from(u8::from(summary.errors > 0))
        }
        Err(Error::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(Error::Read(cause)) => complain(format_args!("cannot read {name}: {cause}")),
        Err(error) => complain(error),
    }
}
