//! `set-logic`, `set-option` and `get-option`.

use smtlib::{Attribute, print};

use super::commands::{Done, Failure, Run};

fn cannot_open(name: &str, error: &std::io::Error) -> Failure {
    Failure::Command(format!("cannot open {name}: {error}"))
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

    fn channel(&self, option: &str, value: Attribute) -> Done<String> {
        match value {
            Attribute::String(name) if self.conduct.writes_files || name == "stdout" || name == "stderr" => {
                Ok(name)
            }
            Attribute::String(_) => Err(Failure::Command("output to files is not allowed here".into())),
            _ => Err(Failure::Command(format!("{option} takes a string"))),
        }
    }

    pub(super) fn set_option(&mut self, option: &str, value: Attribute) -> Done {
        match option {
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
            _ => self.set_value(option, &value)?,
        }
        Ok(())
    }

    fn set_value(&mut self, option: &str, value: &Attribute) -> Done {
        let (mut settings, mut options) = (self.settings.clone(), self.problem.options().clone());
        settings.set(&mut options, option, value)?;
        // These decide how assertions are kept, and so cannot change under them.
        let reshapes = settings.produces_cores != self.settings.produces_cores
            || settings.produces_assertions != self.settings.produces_assertions;
        if reshapes && (self.problem.has_assertions() || self.reader.depth() > 0) {
            return Err(Failure::Command(format!("{option} must be set before any assert or push")));
        }
        self.settings = settings;
        if options != *self.problem.options() {
            self.problem.configure(|present| *present = options);
        }
        self.configure_reader();
        Ok(())
    }

    pub(super) fn get_option(&mut self, option: &str) -> Done {
        let channel =
            |name: &Option<String>, default| print::string(name.as_deref().unwrap_or(default)).to_string();
        let value = match option {
            ":regular-output-channel" => channel(&self.settings.regular_channel, "stdout"),
            ":diagnostic-output-channel" => channel(&self.settings.diagnostic_channel, "stderr"),
            ":global-declarations" | ":global-decls" => self.reader.has_global_declarations().to_string(),
            _ => self
                .settings
                .clone()
                .get(self.problem.options().clone(), option)
                .ok_or(Failure::Unsupported)?,
        };
        self.respond(value)
    }
}
