//! The loop over commands, and the commands that change the assertions.

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::time::Instant;

use smtlib::{Command, ErrorKind, Reader, print};
use terms::{Term, Terms};

use super::meter::Meter;
use super::options::Settings;
use super::output::{Output, explanation};
use super::{Conduct, Summary};
use crate::backend::Outside;
use crate::problem::Problem;
use crate::{Answer, Error, Options};

/// Why a command did not succeed.
pub(super) enum Failure {
    /// It is answered with an error at the command's position.
    Command(String),
    /// It is answered with this error.
    Located(smtlib::Error),
    /// It is answered with `unsupported`.
    Unsupported,
    /// The run ends.
    Fatal(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(_) | Error::Write(_) => Failure::Fatal(error),
            Error::UnknownOption(_) => Failure::Unsupported,
            _ => Failure::Command(error.to_string()),
        }
    }
}

pub(super) type Done<T = ()> = Result<T, Failure>;

/// How many names and texts came before a scope.
struct Pushed {
    names: usize,
    texts: usize,
}

/// A script in progress.
pub(super) struct Run<'a> {
    pub(super) terms: Terms,
    pub(super) reader: Reader<'a>,
    pub(super) problem: Problem,
    pub(super) output: Output<'a>,
    pub(super) conduct: Conduct,
    pub(super) settings: Settings,
    initial_options: Options,
    pushes: Vec<Pushed>,
    /// The names of the problem's tracked assertions.
    pub(super) names: Vec<String>,
    /// The assertions as written, under `:produce-assertions`.
    pub(super) texts: Vec<String>,
    /// The last query's assumptions as written.
    pub(super) assumptions: Vec<String>,
    pub(super) answer: Option<Answer>,
    /// How many queries have been read.
    pub(super) queries: usize,
    pub(super) started: Instant,
    errors: usize,
    was_stopped: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        problem: Problem,
        conduct: Conduct,
        script: &'a mut dyn Read,
        out: &'a mut dyn Write,
    ) -> Self {
        let terms = Terms::new();
        let mut reader = Reader::new(script, &terms);
        reader.stop_on(problem.watchdog.halt_flag());
        reader.start_with_global_declarations(problem.options().global_declarations);
        let mut run = Self {
            terms,
            reader,
            initial_options: problem.options().clone(),
            problem,
            output: Output::new(out),
            settings: conduct.settings.clone(),
            conduct,
            pushes: Vec::new(),
            names: Vec::new(),
            texts: Vec::new(),
            assumptions: Vec::new(),
            answer: None,
            queries: 0,
            started: Instant::now(),
            errors: 0,
            was_stopped: false,
        };
        run.configure_reader();
        run
    }

    pub(super) fn configure_reader(&mut self) {
        self.reader.keep_assertion_text(self.settings.produces_assertions);
        // A checker reads all chains one way, so joining goes on once it has begun.
        let wants_proofs = self.settings.produces_proofs || self.problem.options().eager_proofs;
        self.reader.join_chains(!wants_proofs || self.reader.has_joined_chains());
    }

    pub(super) fn complete(&mut self) -> Result<Summary, Error> {
        self.problem.watchdog.begin_script(
            self.conduct.time_limit,
            &self.initial_options,
            self.conduct.overrun,
        );
        let result = self.run_commands();
        self.problem.watchdog.end_script();
        result.map(|()| Summary {
            errors: self.errors,
            queries: self.queries,
            was_stopped: self.was_stopped,
            statistics: self.statistics(),
        })
    }

    fn run_commands(&mut self) -> Result<(), Error> {
        loop {
            let done = match self.next_command() {
                Ok(None) => return Ok(()),
                Ok(Some(Command::Exit)) if self.settings.prints_success => {
                    return self.output.respond("success");
                }
                Ok(Some(Command::Exit)) => return Ok(()),
                Ok(Some(command)) => self.execute(command),
                Err(error) => self.misread(error),
            };
            match done {
                Ok(()) => {}
                Err(Failure::Command(message)) => {
                    let position = self.reader.position();
                    self.report(&smtlib::Error {
                        kind: ErrorKind::Invalid,
                        position,
                        message,
                        unknown: None,
                    })?;
                }
                Err(Failure::Located(error)) => self.report(&error)?,
                Err(Failure::Unsupported) => self.output.respond("unsupported")?,
                Err(Failure::Fatal(error)) => return Err(error),
            }
        }
    }

    fn next_command(&mut self) -> Result<Option<Command>, smtlib::Error> {
        if self.settings.prints_success || self.settings.produces_assertions {
            return self.reader.command(&mut self.terms);
        }
        // An assertion that is refused here comes back as a command, and is refused again with a message.
        self.reader
            .command_after_assertions(&mut self.terms, |terms, term| self.problem.assert(terms, term).is_ok())
    }

    fn misread(&mut self, error: smtlib::Error) -> Done {
        self.problem.forget(&self.terms);
        self.was_stopped |= error.kind == ErrorKind::Stopped;
        match error.kind {
            ErrorKind::Unreadable => return Err(Error::Read(error.message).into()),
            ErrorKind::Stopped if self.problem.watchdog.note_unknown() => return Ok(()),
            ErrorKind::Stopped => {
                let reason = self.problem.watchdog.reason();
                self.respond(Answer::Unknown(reason))?;
                // The script can no longer ask.
                self.output.diagnose(format_args!("(:reason-unknown {reason})"));
                return Ok(());
            }
            ErrorKind::RefusedAssertion => self.problem.refuse(),
            ErrorKind::Invalid | ErrorKind::Refused | ErrorKind::Foreign => {}
        }
        Err(Failure::Located(error))
    }

    fn report(&mut self, error: &smtlib::Error) -> Result<(), Error> {
        self.errors += 1;
        self.problem.watchdog.note_failure();
        let text = format!("{}:{error}", self.conduct.name);
        self.output.respond(format_args!("(error {})", print::string(&text)))?;
        if self.conduct.explains_errors {
            _ = io::stderr().write_all(explanation(&self.reader, error).as_bytes());
        }
        Ok(())
    }

    pub(super) fn respond(&mut self, response: impl Display) -> Done {
        Ok(self.output.respond(response)?)
    }

    fn execute(&mut self, command: Command) -> Done {
        let printed_success = self.settings.prints_success;
        let is_reset = command == Command::Reset;
        match command {
            Command::Done | Command::SetInfo(..) | Command::Exit => {}
            Command::Unsupported => return Err(Failure::Unsupported),
            Command::Assert(term, name) => self.assert(term, name)?,
            Command::AssertSoft(term, weight, group) => {
                let added = self.problem.assert_soft(&self.terms, term, *weight, &group);
                added.map_err(|outside| self.refuse(outside))?;
            }
            Command::Objective { term, maximise, name } => {
                let added = self.problem.optimise(&self.terms, engine::Objective { term, maximise }, name);
                added.map_err(|outside| self.refuse(outside))?;
            }
            Command::ModelAdd(constant, body) => self.problem.amend_models(constant, body),
            Command::Rescope { closed, opens } => self.rescope(closed, opens)?,
            Command::Reset => self.reset(),
            Command::ResetAssertions => self.reset_assertions(),
            Command::SetLogic(logic) => self.set_logic(&logic)?,
            Command::SetOption(option, value) => self.set_option(&option, value)?,
            Command::CheckSat(assumptions) => return self.check(&assumptions),
            Command::Eval(term) => return self.eval(term),
            Command::Echo(text) => return self.respond(print::string(&text)),
            Command::GetAssertions => return self.get_assertions(),
            Command::GetAssignment => return self.get_assignment(),
            Command::GetInfo(flag) => return self.get_info(&flag),
            Command::GetModel => return self.get_model(),
            Command::GetObjectives => return self.get_objectives(),
            Command::GetOption(option) => return self.get_option(&option),
            Command::GetProof => return self.get_proof(),
            Command::GetUnsatAssumptions => return self.get_unsat_assumptions(),
            Command::GetUnsatCore => return self.get_unsat_core(),
            Command::GetValue(subjects) => return self.get_value(&subjects),
        }
        // A client that resets still waits for this one response.
        if self.settings.prints_success || (is_reset && printed_success) {
            self.respond("success")
        } else {
            Ok(())
        }
    }

    /// Takes back the terms and names of the present command.
    pub(super) fn retract(&mut self) {
        self.reader.retract(&mut self.terms);
        self.problem.forget(&self.terms);
    }

    fn outside(&self, outside: Outside) -> Failure {
        Failure::Located(smtlib::Error {
            kind: ErrorKind::Refused,
            position: self.reader.position_of(outside.term).unwrap_or(self.reader.position()),
            message: outside.error.to_string(),
            unknown: None,
        })
    }

    /// Takes back a command that would have constrained the models.
    fn refuse(&mut self, outside: Outside) -> Failure {
        let failure = self.outside(outside);
        self.reader.refuse(&mut self.terms);
        self.problem.forget(&self.terms);
        self.problem.refuse();
        failure
    }

    fn assert(&mut self, term: Term, name: Option<String>) -> Done {
        let asserted = match name.filter(|_| self.settings.produces_cores) {
            Some(name) => self.problem.track(&self.terms, term).map(|()| self.names.push(name)),
            None => self.problem.assert(&self.terms, term),
        };
        asserted.map_err(|outside| self.refuse(outside))?;
        if self.settings.produces_assertions {
            self.texts.extend(self.reader.written_terms());
        }
        Ok(())
    }

    fn check(&mut self, assumptions: &[Term]) -> Done {
        self.queries += 1;
        if let Err(outside) = self.problem.admit(&self.terms, assumptions) {
            let failure = self.outside(outside);
            self.retract();
            return Err(failure);
        }
        self.answer = None;
        let started = (self.settings.verbosity > 0).then(Instant::now);
        let mut meter = Meter::new(self.conduct.shows_progress);
        let answer =
            self.problem.check(&mut self.terms, assumptions, &mut |name, bounds| meter.show(name, bounds));
        meter.erase();
        let answer = answer?;
        self.answer = Some(answer);
        if let Some(started) = started {
            self.output.diagnose(format_args!("{answer} after {:.3} s", started.elapsed().as_secs_f64()));
        }
        match answer {
            Answer::Unsat if !assumptions.is_empty() => self.assumptions = self.reader.written_terms(),
            Answer::Unknown(_) => _ = self.problem.watchdog.note_unknown(),
            _ => {}
        }
        let saved = if answer == Answer::Unsat { self.save_proof() } else { Ok(()) };
        self.respond(answer)?;
        saved?;
        // A search for an optimum may have been stopped with a model.
        let has_model = self.settings.prints_models && self.problem.model(&self.terms).is_ok();
        if has_model { self.get_model() } else { Ok(()) }
    }

    fn rescope(&mut self, closed: usize, opens: bool) -> Done {
        let is_global = self.reader.has_global_declarations();
        if is_global != self.problem.options().global_declarations {
            self.problem.configure(|options| options.global_declarations = is_global);
        }
        for pushed in self.pushes.drain(self.pushes.len() - closed..).rev() {
            self.names.truncate(pushed.names);
            self.texts.truncate(pushed.texts);
            self.problem.pop(&mut self.terms)?;
        }
        if opens {
            self.pushes.push(Pushed { names: self.names.len(), texts: self.texts.len() });
            self.problem.push(&mut self.terms);
        }
        Ok(())
    }

    fn reset_assertions(&mut self) {
        self.problem.reset();
        (self.pushes, self.names, self.texts, self.answer) = Default::default();
    }

    fn reset(&mut self) {
        self.reset_assertions();
        self.problem.configure(|options| options.clone_from(&self.initial_options));
        self.settings = self.conduct.settings.clone();
        self.configure_reader();
        self.output.reset();
    }
}
