//! A plain model of the assertion stack, which says what each query of a script is about.

use std::fmt::Write;

use generate::sexp::{self, Sexp};

/// Everything in force at one `check-sat`.
#[derive(Clone, Default)]
pub struct Query<'a> {
    pub declarations: Vec<&'a Sexp>,
    /// Formulas, with their labels if they have any.
    pub assertions: Vec<(Option<&'a str>, &'a Sexp)>,
    pub assumptions: Vec<&'a Sexp>,
    /// The `minimize`, `maximize` and `assert-soft` commands.
    pub objectives: Vec<&'a Sexp>,
}

impl<'a> Query<'a> {
    pub fn formulas(&self) -> impl Iterator<Item = &'a Sexp> {
        self.assertions.iter().map(|assertion| assertion.1).chain(self.assumptions.iter().copied())
    }

    /// The same question as a script with no scopes, labels or assumptions.
    pub fn script(&self) -> String {
        self.script_with("true")
    }

    /// The same with one more assertion.
    pub fn script_with(&self, formula: &str) -> String {
        let mut text = sexp::lines(self.declarations.iter().copied());
        self.formulas()
            .try_for_each(|formula| writeln!(text, "(assert {formula})"))
            .expect("strings take any text");
        text + "(assert " + formula + ")\n(check-sat)\n"
    }
}

/// A command that has a response.
pub enum Step<'a> {
    Check(Query<'a>),
    Model,
    Objectives,
    Core,
    FailedAssumptions,
    Values(&'a [Sexp]),
}

/// A script, with a request for a model and for cores after each query, and the responses to expect.
///
/// The script is sent whole, so some requests do not fit the answer. They must fail and have no effect.
pub struct Plan<'a> {
    pub text: String,
    pub steps: Vec<Step<'a>>,
}

impl<'a> Plan<'a> {
    pub fn new(commands: &'a [Sexp]) -> Self {
        let mut plan = Self { text: String::new(), steps: Vec::new() };
        let mut state = Query::default();
        let mut scopes = Vec::new();
        let mut enabled = Vec::new();
        let mut after_query = false;
        for command in commands {
            let levels = || command.args().first().and_then(|count| count.name().parse().ok()).unwrap_or(1);
            let mut restored = None;
            match (command.head(), command.args()) {
                ("get-model" | "get-objectives" | "get-unsat-core" | "get-unsat-assumptions" | "exit", _) => {
                    continue;
                }
                ("get-value", [terms]) if after_query => plan.steps.push(Step::Values(terms.items())),
                ("get-value", _) => continue,
                ("check-sat" | "check-sat-assuming", args) => {
                    let assumptions = args.iter().flat_map(Sexp::items).collect();
                    plan.add(command, Step::Check(Query { assumptions, ..state.clone() }));
                    plan.add("(get-model)", Step::Model);
                    if !state.objectives.is_empty() {
                        plan.add("(get-objectives)", Step::Objectives);
                    }
                    if enabled.contains(&":produce-unsat-cores") {
                        plan.add("(get-unsat-core)", Step::Core);
                    }
                    if enabled.contains(&":produce-unsat-assumptions") && !args.is_empty() {
                        plan.add("(get-unsat-assumptions)", Step::FailedAssumptions);
                    }
                    after_query = true;
                    continue;
                }
                ("set-option", [option, value]) if value.name() == "true" => enabled.push(option.name()),
                ("assert", [formula]) => state.assertions.push(match (formula.head(), formula.args()) {
                    ("!", [inner, keyword, label]) if keyword.name() == ":named" => {
                        (Some(label.name()), inner)
                    }
                    _ => (None, formula),
                }),
                ("minimize" | "maximize" | "assert-soft", _) => state.objectives.push(command),
                ("push", _) => scopes.extend(vec![
                    (
                        state.declarations.len(),
                        state.assertions.len(),
                        state.objectives.len()
                    );
                    levels()
                ]),
                ("pop", _) => restored = scopes.drain(scopes.len().saturating_sub(levels())..).next(),
                ("reset-assertions", _) => (restored, scopes) = (Some((0, 0, 0)), Vec::new()),
                ("reset", _) => (restored, scopes, enabled) = (Some((0, 0, 0)), Vec::new(), Vec::new()),
                (name, _) if name.starts_with("declare-") || name.starts_with("define-") => {
                    state.declarations.push(command)
                }
                _ => {}
            }
            if let Some((declarations, assertions, objectives)) = restored {
                state.objectives.truncate(objectives);
                state.assertions.truncate(assertions);
                if !enabled.contains(&":global-declarations") {
                    state.declarations.truncate(declarations);
                }
            }
            after_query &= command.head() == "get-value";
            plan.send(command);
        }
        plan
    }

    fn send(&mut self, command: impl std::fmt::Display) {
        writeln!(self.text, "{command}").expect("strings take any text");
    }

    fn add(&mut self, command: impl std::fmt::Display, step: Step<'a>) {
        self.send(command);
        self.steps.push(step);
    }
}
