//! `set-logic`, `set-option` and `get-option`.

use std::time::Duration;

use smtlib::{Attribute, print};

use super::commands::{Done, Failure, Run};

/// The options that only scripts have.
#[derive(Default)]
pub(super) struct Settings {
    pub(super) prints_success: bool,
    pub(super) produces_assertions: bool,
    pub(super) produces_cores: bool,
    pub(super) verbosity: u64,
    regular_channel: Option<String>,
    diagnostic_channel: Option<String>,
    has_logic: bool,
    pub(super) produces_proofs: bool,
    // These are kept for `get-option` alone: what they ask for is always available.
    produces_models: bool,
    produces_assignments: bool,
    produces_unsat_assumptions: bool,
}

/// Gives the spellings of other solvers and older standards their present name.
fn canonical(option: &str) -> &str {
    match option {
        ":interactive-mode" => ":produce-assertions",
        ":global-decls" => ":global-declarations",
        ":smt.core.minimize" | ":sat.core.minimize" => ":minimal-unsat-cores",
        ":smt.random_seed" | ":sat.random_seed" | ":seed" => ":random-seed",
        ":tlimit-per" => ":timeout",
        _ => option,
    }
}

fn wrong_value(option: &str, wanted: &str) -> Failure {
    Failure::Command(format!("{option} takes {wanted}"))
}

fn cannot_open(name: &str, error: &std::io::Error) -> Failure {
    Failure::Command(format!("cannot open {name}: {error}"))
}

fn boolean(option: &str, value: &Attribute) -> Done<bool> {
    let parsed = if let Attribute::Symbol(text) = value { text.parse().ok() } else { None };
    parsed.ok_or_else(|| wrong_value(option, "true or false"))
}

fn numeral(option: &str, value: &Attribute) -> Done<u64> {
    let parsed = if let Attribute::Numeral(text) = value { text.parse().ok() } else { None };
    parsed.ok_or_else(|| wrong_value(option, "a numeral below 2^64"))
}

impl Run<'_> {
    /// Any logic is accepted: what counts is whether each assertion lies in the fragment.
    pub(super) fn set_logic(&mut self, logic: &str) -> Done {
        if std::mem::replace(&mut self.settings.has_logic, true) {
            return Err(Failure::Command("the logic is already set; use (reset) to start again".into()));
        }
        log::info!("the logic is {logic}");
        Ok(())
    }

    /// The new value of an option that decides how assertions are kept, and so cannot change under them.
    fn before_assertions(&self, option: &str, value: &Attribute, present: bool) -> Done<bool> {
        let on = boolean(option, value)?;
        if on != present && (self.problem.has_assertions() || self.depth > 0) {
            return Err(Failure::Command(format!("{option} must be set before any assert or push")));
        }
        Ok(on)
    }

    fn channel(&self, option: &str, value: Attribute) -> Done<String> {
        match value {
            Attribute::String(name) if self.conduct.writes_files || name == "stdout" || name == "stderr" => {
                Ok(name)
            }
            Attribute::String(_) => Err(Failure::Command("output to files is not allowed here".into())),
            _ => Err(wrong_value(option, "a string")),
        }
    }

    pub(super) fn set_option(&mut self, option: &str, value: Attribute) -> Done {
        let mut options = self.problem.options().clone();
        match canonical(option) {
            ":print-success" => self.settings.prints_success = boolean(option, &value)?,
            ":produce-models" => self.settings.produces_models = boolean(option, &value)?,
            ":produce-assignments" => self.settings.produces_assignments = boolean(option, &value)?,
            ":produce-unsat-assumptions" => {
                self.settings.produces_unsat_assumptions = boolean(option, &value)?
            }
            ":produce-unsat-cores" => {
                self.settings.produces_cores =
                    self.before_assertions(option, &value, self.settings.produces_cores)?;
            }
            ":produce-assertions" => {
                let on = self.before_assertions(option, &value, self.settings.produces_assertions)?;
                self.settings.produces_assertions = on;
                self.reader.keep_assertion_text(on);
            }
            ":global-declarations" => {
                options.global_declarations =
                    self.before_assertions(option, &value, options.global_declarations)?;
            }
            ":produce-proofs" => {
                let on = boolean(option, &value)?;
                if on && self.reader.has_joined_chains() {
                    return Err(Failure::Command(format!(
                        "{option} must be set before any assert or definition"
                    )));
                }
                self.settings.produces_proofs = on;
                self.reader.join_chains(!on && !options.eager_proofs);
            }
            ":incremental" => _ = boolean(option, &value)?,
            ":reproducible-resource-limit" if numeral(option, &value)? == 0 => {}
            ":minimal-unsat-cores" => options.minimal_cores = boolean(option, &value)?,
            ":check-models" => options.check_models = boolean(option, &value)?,
            ":random-seed" => options.seed = numeral(option, &value)?,
            ":verbosity" => self.settings.verbosity = numeral(option, &value)?,
            ":timeout" => {
                options.timeout =
                    Some(Duration::from_millis(numeral(option, &value)?)).filter(|time| !time.is_zero());
            }
            ":regular-output-channel" => {
                let name = self.channel(option, value)?;
                self.output.set_regular(&name).map_err(|error| cannot_open(&name, &error))?;
                self.settings.regular_channel = Some(name);
            }
            ":diagnostic-output-channel" => {
                let name = self.channel(option, value)?;
                self.output.set_diagnostic(&name).map_err(|error| cannot_open(&name, &error))?;
                self.settings.diagnostic_channel = Some(name);
            }
            _ => return Err(Failure::Unsupported),
        }
        if options != *self.problem.options() {
            self.problem.configure(|present| *present = options);
        }
        Ok(())
    }

    pub(super) fn get_option(&mut self, option: &str) -> Done {
        let (settings, options) = (&self.settings, self.problem.options());
        let channel =
            |name: &Option<String>, default| print::string(name.as_deref().unwrap_or(default)).to_string();
        let value = match canonical(option) {
            ":print-success" => settings.prints_success.to_string(),
            ":produce-models" => settings.produces_models.to_string(),
            ":produce-assignments" => settings.produces_assignments.to_string(),
            ":produce-unsat-assumptions" => settings.produces_unsat_assumptions.to_string(),
            ":produce-unsat-cores" => settings.produces_cores.to_string(),
            ":produce-assertions" => settings.produces_assertions.to_string(),
            ":global-declarations" => options.global_declarations.to_string(),
            ":produce-proofs" => settings.produces_proofs.to_string(),
            ":incremental" => true.to_string(),
            ":reproducible-resource-limit" => 0.to_string(),
            ":minimal-unsat-cores" => options.minimal_cores.to_string(),
            ":check-models" => options.check_models.to_string(),
            ":random-seed" => options.seed.to_string(),
            ":verbosity" => settings.verbosity.to_string(),
            ":timeout" => options.timeout.unwrap_or_default().as_millis().to_string(),
            ":regular-output-channel" => channel(&settings.regular_channel, "stdout"),
            ":diagnostic-output-channel" => channel(&settings.diagnostic_channel, "stderr"),
            _ => return Err(Failure::Unsupported),
        };
        self.respond(value)
    }
}
