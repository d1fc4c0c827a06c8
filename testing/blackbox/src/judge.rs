//! Finds what is wrong with a solver's responses.

use std::ops::AddAssign;
use std::time::{Duration, Instant};
use std::{fmt, io};

use generate::sexp::{self, Sexp};
use hashbrown::HashMap;

use crate::evaluate::{Interpretation, Stuck, Value};
use crate::plan::{Plan, Query, Step};
use crate::process::Failure;
use crate::shrink::shrink;
use crate::{Answer, Oracle, Program, optima};

const SHRINKING_TIME: Duration = Duration::from_secs(60);

/// Something wrong with the responses to a script.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What stays the same while the script shrinks.
    symptom: String,
    detail: String,
}

impl Fault {
    fn new(symptom: impl Into<String>, detail: impl fmt::Display) -> Self {
        Self { symptom: symptom.into(), detail: detail.to_string() }
    }

    /// The message is part of the symptom, or any script that shrinking has made ill-formed would do.
    fn unexpected(response: &Sexp) -> Self {
        let words: String = response.to_string().chars().filter(|c| !c.is_ascii_digit()).take(40).collect();
        Self::new(format!("unexpected response {words}"), response)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.symptom, self.detail)
    }
}

/// What was checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// `sat` answers that the oracle shares, each with its model evaluated.
    pub sat: usize,
    /// `unsat` answers that the oracle shares.
    pub unsat: usize,
    /// Cores and sets of failed assumptions that the oracle finds unsatisfiable.
    pub cores: usize,
    /// Bounds on objectives that the oracle confirms.
    pub optima: usize,
    /// Claims on which the oracle gave up.
    pub undecided: usize,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.sat += other.sat;
        self.unsat += other.unsat;
        self.cores += other.cores;
        self.optima += other.optima;
        self.undecided += other.undecided;
    }
}

#[derive(Clone, Copy)]
enum Topic {
    Answer,
    Core,
    Optimum,
}

/// What a response says about a script with one query.
struct Claim {
    script: String,
    answer: Answer,
    topic: Topic,
    query: usize,
}

impl Claim {
    fn symptom(&self) -> &'static str {
        match (self.topic, self.answer) {
            (Topic::Answer, Answer::Sat) => "wrong sat",
            (Topic::Answer, Answer::Unsat) => "wrong unsat",
            (Topic::Core, _) => "satisfiable core",
            (Topic::Optimum, _) => "wrong optimum",
        }
    }
}

/// Runs scripts on solvers and checks the responses. It asks its oracle about no script twice.
pub struct Judge {
    oracle: Oracle,
    known: HashMap<String, Option<Answer>>,
}

impl Judge {
    /// A judge that believes `oracle`.
    pub fn new(oracle: Oracle) -> Self {
        Self { oracle, known: HashMap::new() }
    }

    /// Runs `scripts` in one process of `solver`, with a `reset` after each, and judges each.
    pub fn verdicts(
        &mut self,
        solver: &Program,
        scripts: &[Vec<Sexp>],
    ) -> io::Result<Vec<Result<Tally, Fault>>> {
        let hearings = hear(solver, scripts.iter().map(Vec::as_slice))?;
        self.consult(hearings.iter().flatten().flatten())?;
        Ok(hearings.into_iter().map(|claims| self.weigh(&claims?)).collect())
    }

    /// A script that has the same fault and that a minute's work could make no smaller, with a comment
    /// that describes the fault. `None` if the script does not show the fault when it is run alone.
    pub fn reproducer(
        &mut self,
        solver: &Program,
        script: &[Sexp],
        fault: &Fault,
    ) -> io::Result<Option<String>> {
        let Some(mut last) = self.recurrence(solver, script, fault)? else { return Ok(None) };
        let deadline = Instant::now() + SHRINKING_TIME;
        let smallest = shrink(script, deadline, |candidate| {
            Ok(self.recurrence(solver, candidate, fault)?.map(|fault| last = fault).is_some())
        })?;
        let comment: String = format!("{solver}\n{last}").lines().map(|line| format!("; {line}\n")).collect();
        Ok(Some(comment + &Plan::new(&smallest).text))
    }

    fn recurrence(&mut self, solver: &Program, script: &[Sexp], sought: &Fault) -> io::Result<Option<Fault>> {
        let found = match hear(solver, [script])?.remove(0) {
            Ok(mut claims) => {
                claims.retain(|claim| claim.symptom() == sought.symptom);
                self.consult(&claims)?;
                self.weigh(&claims).err()
            }
            Err(fault) => Some(fault),
        };
        Ok(found.filter(|fault| fault.symptom == sought.symptom))
    }

    fn consult<'a>(&mut self, claims: impl IntoIterator<Item = &'a Claim>) -> io::Result<()> {
        let mut scripts: Vec<&str> = claims.into_iter().map(|claim| claim.script.as_str()).collect();
        scripts.retain(|&script| {
            !self.known.contains_key(script) && self.known.insert(script.into(), None).is_none()
        });
        let answers = self.oracle.decide(&scripts)?;
        self.known.extend(scripts.into_iter().map(String::from).zip(answers));
        Ok(())
    }

    fn weigh(&self, claims: &[Claim]) -> Result<Tally, Fault> {
        let mut tally = Tally::default();
        for claim in claims {
            *match self.known[&claim.script] {
                None => &mut tally.undecided,
                Some(answer) if answer != claim.answer => {
                    return Err(Fault::new(claim.symptom(), format!("at query {}", claim.query)));
                }
                Some(_) if let Topic::Core = claim.topic => &mut tally.cores,
                Some(_) if let Topic::Optimum = claim.topic => &mut tally.optima,
                Some(Answer::Sat) => &mut tally.sat,
                Some(Answer::Unsat) => &mut tally.unsat,
            } += 1;
        }
        Ok(tally)
    }
}

/// Runs scripts and checks all that needs no oracle.
fn hear<'a>(
    solver: &Program,
    scripts: impl IntoIterator<Item = &'a [Sexp]>,
) -> io::Result<Vec<Result<Vec<Claim>, Fault>>> {
    let plans: Vec<_> = scripts.into_iter().map(Plan::new).collect();
    let texts: Vec<_> = plans.iter().map(|plan| format!("{}(reset)\n", plan.text)).collect();
    let hearing = |(plan, output): (&Plan, Result<String, Failure>)| match output {
        Ok(text) => {
            examine(plan, &sexp::parse(&text).map_err(|error| Fault::new("malformed output", error))?)
        }
        Err(Failure::Hang) => Err(Fault::new("no answer", format!("after {:?}", solver.patience))),
        Err(Failure::Crash(report)) => Err(Fault::new("crash", report)),
    };
    Ok(plans.iter().zip(solver.run(&texts)?).map(hearing).collect())
}

fn examine(plan: &Plan, responses: &[Sexp]) -> Result<Vec<Claim>, Fault> {
    let mut responses = responses.iter();
    let mut claims = Vec::new();
    let (mut query, mut number, mut answer) = (&Query::default(), 0, Answer::Unsat);
    let (mut model, mut definitions) = (Interpretation::default(), &[][..]);
    for step in &plan.steps {
        let response =
            responses.next().ok_or_else(|| Fault::new("missing response", format!("query {number}")))?;
        let refused = response.head() == "error";
        let listed = response.items();
        let core = match (step, answer) {
            (Step::Check(next), _) => {
                answer = Answer::parse(response.name()).ok_or_else(|| Fault::unexpected(response))?;
                (query, number) = (next, number + 1);
                claims.push(Claim { script: query.script(), answer, topic: Topic::Answer, query: number });
                continue;
            }
            (Step::Model | Step::Values(_), Answer::Unsat)
            | (Step::Core | Step::FailedAssumptions, Answer::Sat) => {
                if refused {
                    continue;
                } else {
                    return Err(Fault::unexpected(response));
                }
            }
            _ if refused || matches!(response, Sexp::Atom(_)) => return Err(Fault::unexpected(response)),
            (Step::Model, _) => {
                definitions = listed;
                model = Interpretation::new(query.declarations.iter().copied().chain(listed));
                for formula in query.formulas() {
                    if value(&mut model, formula)? != Value::Bool(true) {
                        return Err(Fault::new("wrong model", format!("query {number} falsifies {formula}")));
                    }
                }
                continue;
            }
            (Step::Objectives, Answer::Unsat) => continue,
            (Step::Objectives, Answer::Sat) => {
                let optima =
                    optima::claims(&query.objectives, response).ok_or_else(|| Fault::unexpected(response))?;
                let attained = sexp::parse(&optima.attained).expect("it is made of whole terms");
                let mut model = Interpretation::new(query.declarations.iter().copied().chain(definitions));
                if value(&mut model, &attained[0])? != Value::Bool(true) {
                    return Err(Fault::new(
                        "model is not optimal",
                        format!("query {number} falsifies {}", attained[0]),
                    ));
                }
                let claim = |(formula, answer): (String, _)| Claim {
                    script: query.script_with(&formula),
                    answer,
                    topic: Topic::Optimum,
                    query: number,
                };
                claims.extend(optima.queries.into_iter().map(claim));
                continue;
            }
            (Step::Values(terms), _) => {
                check_values(&mut model, terms, response)?;
                continue;
            }
            (Step::Core, _) => {
                let mut core = query.clone();
                core.assertions.retain(|(label, _)| {
                    label.is_none_or(|label| listed.iter().any(|item| item.name() == label))
                });
                let in_force = |item: &Sexp| {
                    query.assumptions.contains(&item)
                        || core.assertions.iter().any(|a| a.0 == Some(item.name()))
                };
                listed.iter().all(in_force).then_some(core)
            }
            (Step::FailedAssumptions, _) => {
                let core = Query { assumptions: listed.iter().collect(), ..query.clone() };
                listed.iter().all(|item| query.assumptions.contains(&item)).then_some(core)
            }
        };
        let core = core.ok_or_else(|| Fault::new("core names what is not in force", response))?;
        claims.push(Claim { script: core.script(), answer, topic: Topic::Core, query: number });
    }
    responses.next().map_or(Ok(claims), |extra| Err(Fault::unexpected(extra)))
}

fn value<'a>(model: &mut Interpretation<'a>, term: &'a Sexp) -> Result<Value, Fault> {
    model.evaluate(term).map_err(|stuck| match stuck {
        Stuck::Open((name, _), _) => Fault::new("incomplete model", format!("it does not define {name}")),
        Stuck::Meaningless(term) => Fault::new("meaningless term", term),
    })
}

/// `get-value` must agree with `get-model`.
fn check_values<'a>(
    model: &mut Interpretation<'a>,
    terms: &'a [Sexp],
    response: &'a Sexp,
) -> Result<(), Fault> {
    if response.items().len() != terms.len() {
        return Err(Fault::unexpected(response));
    }
    for (term, pair) in terms.iter().zip(response.items()) {
        let [_, given] = pair.items() else { return Err(Fault::unexpected(response)) };
        if value(model, term)? != value(model, given)? {
            return Err(Fault::new("value differs from the model", pair));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SCRIPT: &str = "(set-option :produce-unsat-cores true)
        (declare-const p Bool) (declare-const x Int)
        (push 1) (assert (! (not p) :named gone)) (pop 1)
        (assert (! (=> p (< x 0)) :named low)) (assert (! p :named yes))
        (check-sat) (get-value ((+ x 1)))
        (assert (! (> x 0) :named high))
        (check-sat)";

    const RIGHT: &str = "sat ((define-fun p () Bool true) (define-fun x () Int (- 1))) (error) (((+ x 1) 0))
        unsat (error) (low yes high)";

    fn verdict(responses: &str) -> Result<Tally, Fault> {
        judged(&sexp::parse(SCRIPT).unwrap(), responses)
    }

    fn judged(script: &[Sexp], responses: &str) -> Result<Tally, Fault> {
        let claims = examine(&Plan::new(script), &sexp::parse(responses).unwrap())?;
        let mut judge = Judge::new(Oracle::BruteForce(2));
        judge.consult(&claims).unwrap();
        judge.weigh(&claims)
    }

    #[test]
    fn right_responses_pass() {
        let tally = verdict(RIGHT).unwrap();
        assert_eq!([tally.sat, tally.unsat, tally.cores, tally.undecided], [1, 1, 1, 0]);
    }

    #[test]
    fn only_the_true_optimum_passes() {
        let script =
            sexp::parse("(declare-const x Int) (assert (< 0 x 3)) (maximize x) (check-sat)").unwrap();
        for (value, optimum, outcome) in [
            (2, "2", Ok(1)),
            (1, "1", Err("wrong optimum")),
            (1, "2", Err("model is not optimal")),
            (2, "oo", Err("wrong optimum")),
        ] {
            let responses = format!("sat ((define-fun x () Int {value})) (objectives (x {optimum}))");
            let found = judged(&script, &responses).map(|tally| tally.optima).map_err(|fault| fault.symptom);
            assert_eq!(found, outcome.map_err(String::from));
        }
    }

    #[test]
    fn every_lie_is_caught() {
        for (truth, lie, symptom) in [
            ("(- 1)", "0", "wrong model"),
            ("(define-fun x () Int (- 1))", "", "incomplete model"),
            ("1) 0)", "1) 1)", "value differs from the model"),
            ("low yes", "low", "satisfiable core"),
            ("low yes", "low gone yes", "core names what is not in force"),
            ("(low yes high)", "", "missing response"),
            ("high)", "high) sat", "unexpected response sat"),
            ("unsat", "unknown", "unexpected response unknown"),
            (RIGHT, "unsat (error) (low yes) (error) unsat (error) (low yes high)", "wrong unsat"),
        ] {
            assert_eq!(verdict(&RIGHT.replace(truth, lie)).unwrap_err().symptom, symptom);
        }
    }
}
