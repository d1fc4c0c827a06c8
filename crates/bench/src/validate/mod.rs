//! Has one solver check another's models.
//!
//! The solver runs again, untimed, with `(get-model)` after each query that it found satisfiable. For each
//! model a judge then gets the assertions in scope, with the model's definitions in place of the declarations.
//! `unsat` refutes the model. A symbol that the model leaves out stays declared, so that any value may do.

mod fill;
mod scope;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::run::{Answer, Contender, Manifest, Measurement, Outcome, Pair, Validation};
use crate::warden::{Request, Warden};
use crate::{script, store};

/// `None` if there is no model to check.
pub fn check_models(
    warden: &Warden,
    manifest: &Manifest,
    folder: &Path,
    pair: Pair,
    answers: &[Answer],
) -> Result<Option<Validation>> {
    if !answers.contains(&Answer::Sat) {
        return Ok(None);
    }
    fs::create_dir_all(folder.join(store::MODELS))?;
    let stem = manifest.key(pair);
    let check =
        Check { warden, manifest, folder, pair, script: format!("{}/{stem}.smt2", store::MODELS).into() };
    let verdict = check.run(&script::read(&manifest.files[pair.file].path)?, answers);
    let _ = fs::remove_file(check.transcript());
    if !matches!(verdict, Ok(Validation::Invalid { .. })) {
        let _ = fs::remove_file(folder.join(&check.script));
    }
    verdict.map(Some)
}

struct Check<'a> {
    warden: &'a Warden,
    manifest: &'a Manifest,
    folder: &'a Path,
    pair: Pair,
    /// The scratch script, under `folder`. It stays when it shows a model to be invalid.
    script: PathBuf,
}

impl Check<'_> {
    fn transcript(&self) -> PathBuf {
        self.folder.join(&self.script).with_extension("out")
    }

    fn run(&self, text: &[u8], answers: &[Answer]) -> Result<Validation> {
        let unchecked = |reason: &str| Validation::Unchecked { reason: reason.into() };
        if script::tokens(text).any(|token| matches!(token, b"forall" | b"exists")) {
            return Ok(unchecked("the file has quantifiers"));
        }
        let solver = self.manifest.solvers[self.pair.solver].printing_standard_models();
        fs::write(self.folder.join(&self.script), asking_for_models(text, answers))?;
        let incremental = self.manifest.files[self.pair.file].incremental;
        let no_model = match self
            .execute(&solver, incremental, answers.len(), Some(self.transcript()))?
            .outcome
        {
            Outcome::Timeout | Outcome::CpuTimeout | Outcome::MemoryOut => "a limit came before the model",
            _ => "the solver printed no model in SMT-LIB form",
        };
        let transcript = fs::read(self.transcript())?;
        let mut models = responses_after_answers(&transcript).into_iter();

        let mut verdict = Validation::Valid;
        let mut scope = scope::Scope::default();
        let mut queries = answers.iter().enumerate();
        for command in script::commands(text) {
            if !script::is_query(command) {
                scope.execute(command);
                continue;
            }
            let Some((query, &answer)) = queries.next() else { break };
            let model = models.next().flatten();
            if answer != Answer::Sat {
                continue;
            }
            let Some(filled) = model.and_then(|model| fill::fill(scope.commands(), command, model)) else {
                verdict = unchecked(no_model);
                continue;
            };
            fs::write(self.folder.join(&self.script), filled)?;
            match self.ask_judges()? {
                Some((_, Answer::Sat)) => {}
                Some((judge, _)) => {
                    return Ok(Validation::Invalid { query, judge, script: self.script.clone() });
                }
                None => verdict = unchecked("no other solver could evaluate the model"),
            }
        }
        Ok(verdict)
    }

    /// The first other solver that decides the scratch script, and its answer.
    fn ask_judges(&self) -> Result<Option<(String, Answer)>> {
        for (_, judge) in self.manifest.solvers.iter().enumerate().filter(|(i, _)| *i != self.pair.solver) {
            let ruling = self.execute(judge, false, 1, None)?;
            if ruling.outcome == Outcome::Solved {
                return Ok(Some((judge.name.clone(), ruling.answers[0])));
            }
        }
        Ok(None)
    }

    fn execute(
        &self,
        solver: &Contender,
        incremental: bool,
        queries: usize,
        transcript: Option<PathBuf>,
    ) -> Result<Measurement> {
        let command = solver.command(&self.folder.join(&self.script), incremental);
        self.warden.run(&Request { command, limits: self.manifest.limits, queries, transcript })
    }
}

/// The script up to its last answered query, printing only answers and models.
fn asking_for_models(text: &[u8], answers: &[Answer]) -> Vec<u8> {
    const PRODUCE_MODELS: &[u8] = b"(set-option :produce-models true)\n";
    let mut asking = PRODUCE_MODELS.to_vec();
    let mut answers = answers.iter();
    for command in script::commands(text) {
        let head = script::head(command);
        let dropped = match head {
            b"set-option" => script::children(command).nth(1) != Some(b":global-declarations"),
            b"set-info" | b"echo" => true,
            _ => head.starts_with(b"get-"),
        };
        if !dropped {
            asking.extend_from_slice(command);
            asking.push(b'\n');
        }
        if head == b"reset" {
            asking.extend_from_slice(PRODUCE_MODELS);
        } else if script::is_query(command) {
            if answers.next() == Some(&Answer::Sat) {
                asking.extend_from_slice(b"(get-model)\n");
            }
            if answers.len() == 0 {
                break;
            }
        }
    }
    asking
}

/// For each answer in a transcript, the list that follows it if the answer is `sat`.
fn responses_after_answers(transcript: &[u8]) -> Vec<Option<&[u8]>> {
    let mut items = script::items(transcript).peekable();
    let mut models = Vec::new();
    while let Some(item) = items.next() {
        if let Some(answer) = Answer::parse(item) {
            models.push(items.next_if(|next| answer == Answer::Sat && next.starts_with(b"(")));
        }
    }
    models
}
