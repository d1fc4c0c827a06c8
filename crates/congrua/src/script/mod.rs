//! The SMT-LIB command language.

mod commands;
mod inspect;
mod meter;
mod options;
mod output;
mod proofs;
mod settings;
mod tuning;

use std::io::{Read, Write};
use std::time::Duration;

use smtlib::Attribute;

use crate::problem::Problem;
use crate::watchdog::OverrunHook;
use crate::{Error, Interrupter, Options};
use commands::Run;
use options::Settings;
use proofs::ProofStream;

/// How a run presents itself and when it ends.
#[derive(Debug, Default)]
struct Conduct {
    name: String,
    time_limit: Option<Duration>,
    /// What the script starts with, and what `reset` returns to.
    settings: Settings,
    explains_errors: bool,
    shows_progress: bool,
    writes_files: bool,
    proofs: Option<ProofStream>,
    overrun: Option<OverrunHook>,
}

/// What a finished script did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// How many commands got an `(error …)` response.
    pub errors: usize,
    /// How many queries were read.
    pub queries: usize,
    /// Whether a limit or an interrupt kept the script from being read to its end.
    pub was_stopped: bool,
    /// Named counters. The names may change between versions.
    pub statistics: Vec<(&'static str, u64)>,
}

/// Runs one SMT-LIB 2.6 script. Each response is flushed as soon as its command has been read.
///
/// ```
/// let script = "(declare-const x Int) (assert (< 2 x 4)) (check-sat) (get-value (x))";
/// let mut responses = Vec::new();
/// let summary = congrua::Interpreter::new(Default::default()).run(script.as_bytes(), &mut responses)?;
/// assert_eq!(responses, b"sat\n((x 3))\n");
/// assert_eq!(summary.errors, 0);
/// # Ok::<(), congrua::Error>(())
/// ```
pub struct Interpreter {
    problem: Problem,
    conduct: Conduct,
}

impl std::fmt::Debug for Interpreter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Interpreter").field("options", self.problem.options()).finish_non_exhaustive()
    }
}

impl Interpreter {
    /// `options` are what the script starts with, and what `reset` returns to.
    pub fn new(options: Options) -> Self {
        Self {
            problem: Problem::new(options),
            conduct: Conduct { name: "script".into(), ..Conduct::default() },
        }
    }

    /// Sets what errors call the script, usually its file name.
    pub fn name(mut self, name: impl Into<String>) -> Self {
        self.conduct.name = name.into();
        self
    }

    /// Limits the whole run, reading included. At the limit it answers `unknown` and ends.
    pub fn time_limit(mut self, limit: Option<Duration>) -> Self {
        self.conduct.time_limit = limit;
        self
    }

    /// Prints the model after each `sat`.
    pub fn print_models(mut self, on: bool) -> Self {
        self.conduct.settings.prints_models = on;
        self
    }

    /// Starts the script as if with `(set-option :key value)`, but `reset` keeps it. This is how a flag
    /// such as Z3's `key=value` is passed on. Other solvers' tuning options succeed and do nothing.
    ///
    /// ```
    /// let mut interpreter = congrua::Interpreter::new(Default::default());
    /// interpreter.peer_option("smt.random_seed", "7")?;
    /// interpreter.peer_option("smt.relevancy", "0")?;
    /// assert!(interpreter.peer_option("no_such_option", "1").is_err());
    /// # Ok::<(), congrua::Error>(())
    /// ```
    pub fn peer_option(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let is_numeral = !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit());
        let value = if is_numeral { Attribute::Numeral } else { Attribute::Symbol }(value.to_owned());
        let mut options = self.problem.options().clone();
        self.conduct.settings.set(&mut options, key, &value)?;
        self.problem.configure(|present| *present = options);
        Ok(())
    }

    /// The options that the next script starts with.
    pub fn options(&self) -> &Options {
        self.problem.options()
    }

    /// Writes an Alethe proof of each `unsat` to `out`, under a line `; query N`, before answering.
    /// This sets [`Options::eager_proofs`].
    pub fn write_proofs(mut self, out: impl Write + Send + 'static) -> Self {
        self.problem.configure(|options| options.eager_proofs = true);
        self.conduct.proofs = Some(ProofStream::new(out));
        self
    }

    /// Follows each error with its source line and any near miss, on standard error.
    pub fn explain_errors(mut self, on: bool) -> Self {
        self.conduct.explains_errors = on;
        self
    }

    /// Shows the bounds of an objective as they close, on standard error, which should be a terminal.
    pub fn show_progress(mut self, on: bool) -> Self {
        self.conduct.shows_progress = on;
        self
    }

    /// Lets the script name a file as an output channel. It may not by default.
    pub fn allow_files(mut self, on: bool) -> Self {
        self.conduct.writes_files = on;
        self
    }

    /// For a program that ends with its script. The run then leaves its memory to the operating system.
    /// If it outlasts a limit, as it does while it waits for input, another thread calls `overrun` with
    /// whether `unknown` has been answered and whether a command has failed.
    #[doc(hidden)]
    pub fn own_process(mut self, overrun: fn(bool, bool)) -> Self {
        self.conduct.overrun = Some(overrun);
        self
    }

    /// A handle that another thread can stop queries with.
    pub fn interrupter(&self) -> Interrupter {
        self.problem.watchdog.interrupter()
    }

    /// Runs the script to its end or its `exit`. A command that fails gets an `(error …)` response and
    /// has no effect; only a failure to read or write is an `Err`. Neither stream needs buffering.
    pub fn run(self, mut script: impl Read, mut responses: impl Write) -> Result<Summary, Error> {
        self.run_streams(&mut script, &mut responses)
    }

    fn run_streams(self, script: &mut dyn Read, responses: &mut dyn Write) -> Result<Summary, Error> {
        let owns_process = self.conduct.overrun.is_some();
        let mut run = Run::new(self.problem, self.conduct, script, responses);
        let summary = run.complete();
        if owns_process {
            std::mem::forget(run);
        }
        summary
    }
}
