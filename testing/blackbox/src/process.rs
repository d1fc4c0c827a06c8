//! Runs many scripts in one solver process.

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fmt, mem, thread};

const MARKER: &str = "end of script";

/// A solver that reads commands on standard input.
#[derive(Clone, Debug)]
pub struct Program {
    /// The executable.
    pub path: PathBuf,
    /// Its arguments.
    pub flags: Vec<String>,
    /// How long one script may take before the process is killed.
    pub patience: Duration,
}

/// Why a script has no responses.
#[derive(Debug, PartialEq, Eq)]
pub enum Failure {
    Hang,
    /// With the exit status and standard error.
    Crash(String),
}

impl Program {
    /// A program with the flags in `flags`, separated by spaces.
    pub fn new(path: impl Into<PathBuf>, flags: &str) -> Self {
        let flags = flags.split_whitespace().map(String::from).collect();
        Self { path: path.into(), flags, patience: Duration::from_secs(60) }
    }

    /// All that the program prints for `script`. A crash or a hang is an error.
    pub fn output(&self, script: &str) -> io::Result<String> {
        self.run(&[script.to_owned()])?.remove(0).map_err(|failure| io::Error::other(format!("{failure:?}")))
    }

    /// The output of each script. Each must undo itself; after a failure a new process takes the rest.
    pub(crate) fn run(&self, scripts: &[String]) -> io::Result<Vec<Result<String, Failure>>> {
        let mut outputs = Vec::new();
        while outputs.len() < scripts.len() {
            self.run_until_failure(&scripts[outputs.len()..], &mut outputs)?;
        }
        Ok(outputs)
    }

    fn run_until_failure(
        &self,
        scripts: &[String],
        outputs: &mut Vec<Result<String, Failure>>,
    ) -> io::Result<()> {
        let mut command = Command::new(&self.path);
        command.args(&self.flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let cannot_run =
            |error: io::Error| io::Error::new(error.kind(), format!("cannot run {self}: {error}"));
        let mut child = command.spawn().map_err(cannot_run)?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        let (sender, receiver) = mpsc::channel();
        thread::scope(|scope| {
            // A write fails only if the process has died, which the reader notices.
            scope.spawn(move || {
                scripts.iter().try_for_each(|text| writeln!(stdin, "{text}(echo \"{MARKER}\")"))
            });
            let diagnostics = scope.spawn(|| io::read_to_string(stderr).unwrap_or_default());
            scope.spawn(move || {
                let mut output = String::new();
                for line in BufReader::new(stdout).lines().map_while(Result::ok) {
                    if line.trim_matches('"') != MARKER {
                        output.extend([&line, "\n"]);
                    } else if sender.send(mem::take(&mut output)).is_err() {
                        break;
                    }
                }
            });
            let mut receive = |_| receiver.recv_timeout(self.patience).map(|output| outputs.push(Ok(output)));
            let ending = scripts.iter().try_for_each(&mut receive);
            if ending != Err(RecvTimeoutError::Disconnected) {
                child.kill()?;
            }
            let status = child.wait()?;
            outputs.extend(ending.err().map(|cause| match cause {
                RecvTimeoutError::Timeout => Err(Failure::Hang),
                RecvTimeoutError::Disconnected => Err(Failure::Crash(format!(
                    "{status}\n{}",
                    diagnostics.join().unwrap_or_default().trim()
                ))),
            }));
            Ok(())
        })
    }
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.path.display())?;
        self.flags.iter().try_for_each(|flag| write!(out, " {flag}"))
    }
}
