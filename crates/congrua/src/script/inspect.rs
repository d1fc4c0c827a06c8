//! The commands that report on the last query and on the solver.

use std::fmt::{Display, from_fn};

use smtlib::{Subject, print};
use terms::{Sort, Term};

use super::commands::{Done, Failure, Run};
use crate::Answer;
use crate::problem::CoreOf;

/// The items between parentheses, with `separator` between them.
fn list(items: &[impl Display], separator: &str) -> impl Display {
    from_fn(move |f| {
        f.write_str("(")?;
        for (index, item) in items.iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })?;
        }
        f.write_str(")")
    })
}

fn needs(option: &str) -> Failure {
    Failure::Command(format!("this needs (set-option {option} true) before the first assertion"))
}

impl Run<'_> {
    pub(super) fn get_model(&mut self) -> Done {
        let functions = self.reader.functions(&self.terms);
        let model = self.problem.model(&self.terms)?;
        Ok(self.output.respond(self.settings.values(&self.terms).model(model, &functions))?)
    }

    fn value(&mut self, subject: Subject) -> Done<String> {
        let values = self.settings.values(&self.terms);
        Ok(match subject {
            Subject::Term(term) => {
                values.value(self.terms.sort(term), &self.problem.value(&self.terms, term)?).to_string()
            }
            Subject::Function(function) => {
                values.lambda(self.problem.model(&self.terms)?, function).to_string()
            }
        })
    }

    fn pair(&mut self, label: impl Display, subject: Subject) -> Done<String> {
        Ok(format!("({label} {})", self.value(subject)?))
    }

    pub(super) fn eval(&mut self, term: Term) -> Done {
        let value = self.value(Subject::Term(term)).inspect_err(|_| self.retract())?;
        self.respond(value)
    }

    pub(super) fn get_value(&mut self, subjects: &[Subject]) -> Done {
        let written = self.reader.written_terms();
        let pairs: Done<Vec<_>> =
            written.iter().zip(subjects).map(|(text, &subject)| self.pair(text, subject)).collect();
        let pairs = pairs.inspect_err(|_| self.retract())?;
        self.respond(list(&pairs, " "))
    }

    pub(super) fn get_assignment(&mut self) -> Done {
        self.problem.model(&self.terms)?;
        let labels: Vec<_> =
            self.reader.labels().filter(|label| self.terms.sort(label.1) == Sort::BOOL).collect();
        let pairs: Done<Vec<_>> =
            labels.iter().map(|(name, term)| self.pair(print::symbol(name), Subject::Term(*term))).collect();
        self.respond(list(&pairs?, " "))
    }

    pub(super) fn get_objectives(&mut self) -> Done {
        let lines =
            self.problem.all_bounds()?.map(|(name, bounds)| format!(" ({name} {})\n", print::bounds(bounds)));
        let lines: String = lines.collect();
        self.respond(format_args!("(objectives\n{lines})"))
    }

    pub(super) fn get_assertions(&mut self) -> Done {
        if !self.settings.produces_assertions {
            return Err(needs(":produce-assertions"));
        }
        Ok(self.output.respond(list(&self.texts, "\n "))?)
    }

    pub(super) fn get_unsat_core(&mut self) -> Done {
        if !self.settings.produces_cores {
            return Err(needs(":produce-unsat-cores"));
        }
        let core = self.problem.core(&self.terms, CoreOf::TrackedAssertions)?;
        let names: Vec<_> = core.into_iter().map(|position| print::symbol(&self.names[position])).collect();
        Ok(self.output.respond(list(&names, " "))?)
    }

    pub(super) fn get_unsat_assumptions(&mut self) -> Done {
        let core = self.problem.core(&self.terms, CoreOf::Assumptions)?;
        let texts: Vec<_> = core.into_iter().map(|position| &self.assumptions[position]).collect();
        Ok(self.output.respond(list(&texts, " "))?)
    }

    pub(super) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut counters = self.problem.statistics();
        let milliseconds = self.started.elapsed().as_millis() as u64;
        counters.extend([("input-terms", self.terms.term_count() as u64), ("milliseconds", milliseconds)]);
        counters
    }

    pub(super) fn get_info(&mut self, flag: &str) -> Done {
        let value = match (flag, self.answer) {
            (":name", _) => "\"Congrua\"".to_owned(),
            (":version", _) => print::string(env!("CARGO_PKG_VERSION")).to_string(),
            (":authors", _) => "\"The Congrua project\"".to_owned(),
            (":error-behavior", _) => "continued-execution".to_owned(),
            (":assertion-stack-levels", _) => self.reader.depth().to_string(),
            (":reason-unknown", Some(Answer::Unknown(reason))) => reason.to_string(),
            (":reason-unknown", _) => return Err(Failure::Command("the last answer was not unknown".into())),
            (":all-statistics", _) => {
                let counters = self.statistics().into_iter();
                let pairs: Vec<_> =
                    counters.map(|(name, count)| format!(":{} {count}", name.replace(' ', "-"))).collect();
                return self.respond(list(&pairs, " "));
            }
            _ => return Err(Failure::Unsupported),
        };
        self.respond(format_args!("({flag} {value})"))
    }
}
