//! Objectives and soft assertions.

use congrua::{Bounds, Objective};
use dashu_int::ops::BitTest;
use smallvec::smallvec;
use smtlib::print::{self, symbol};

use super::Session;
use crate::OrderedMap;
use crate::decimal::decimal;
use crate::error::{Error, Result, misuse};
use crate::names::Names;
use crate::term::{Args, Operator, Rational, Term};

#[derive(Clone)]
pub enum Goal {
    Extreme { term: Term, maximise: bool },
    Soft { formula: Term, weight: Rational, group: String },
}

impl Goal {
    /// What it adds to its objective, as a term to minimise.
    fn cost(&self) -> Result<Term> {
        match self {
            Goal::Extreme { term, maximise: false } => Ok(term.clone()),
            Goal::Extreme { term, maximise: true } => Term::operate(Operator::Sub, smallvec![term.clone()]),
            Goal::Soft { formula, weight, .. } => {
                let cases = smallvec![formula.clone(), Term::integer(0), Term::quantity(weight.clone())];
                Term::operate(Operator::Ite, cases)
            }
        }
    }
}

/// Z3 reads a weight only as one token.
fn weight_text(weight: &Rational) -> String {
    let text = decimal(weight, weight.denominator().bit_len());
    if text.ends_with('?') { print::real(weight).to_string() } else { text }
}

impl Session {
    fn admit_goal(&mut self, goal: &Goal) -> Result<congrua::Term> {
        let term = match goal {
            Goal::Soft { formula, .. } => return self.admit_formula(formula),
            Goal::Extreme { term, .. } => term,
        };
        if !term.sort().is_numeric() {
            misuse!("an objective is a number, but {term:.200} is of sort {}", term.sort());
        }
        let handle = self.translator.term(&mut self.solver, term)?;
        // A refusal would turn every later `sat` of its scope into `unknown`.
        self.solver.push();
        let trial = self.state(goal, handle);
        self.solver.pop()?;
        trial.map(|_| handle).map_err(|error| error.within(term))
    }

    fn state(&mut self, goal: &Goal, handle: congrua::Term) -> Result<Objective> {
        Ok(match goal {
            Goal::Extreme { maximise: false, .. } => self.solver.minimize(handle),
            Goal::Extreme { maximise: true, .. } => self.solver.maximize(handle),
            Goal::Soft { weight, group, .. } => self.solver.assert_soft(handle, weight.clone(), group),
        }?)
    }

    /// Adds all the goals or none, and gives the position of each one's objective.
    pub fn pursue(&mut self, goals: Vec<Goal>) -> Result<Vec<usize>> {
        let handles: Vec<_> =
            self.atomically(|this| goals.iter().map(|goal| this.admit_goal(goal)).collect())?;
        let positions = goals.into_iter().zip(handles).map(|(goal, handle)| {
            let objective = self.state(&goal, handle)?;
            let (position, _) = self.objectives.insert_full(objective, ());
            self.goals.push((goal, position));
            Ok(position)
        });
        positions.collect()
    }

    pub fn objective_count(&self) -> usize {
        self.objectives.len()
    }

    /// Each objective as a term to minimise.
    pub fn objectives(&self) -> Result<Vec<Term>> {
        let mut costs = vec![Args::new(); self.objectives.len()];
        for (goal, position) in &self.goals {
            costs[*position].push(goal.cost()?);
        }
        let total = |costs: Args| match &costs[..] {
            [only] => Ok(only.clone()),
            _ => Term::operate(Operator::Add, costs),
        };
        costs.into_iter().map(total).collect()
    }

    /// Those of each objective, just after a query.
    pub fn bounds(&self) -> Result<Vec<Bounds>> {
        self.objectives.keys().map(|&objective| self.solver.bounds(objective).map_err(Error::from)).collect()
    }

    pub(super) fn goal_commands(&mut self) -> Result<String> {
        let (mut text, mut names, mut groups) = (String::new(), Names::default(), OrderedMap::default());
        for (goal, position) in self.goals.clone() {
            text += &match goal {
                Goal::Extreme { term, maximise } => {
                    format!("({} {})\n", if maximise { "maximize" } else { "minimize" }, self.text_of(&term)?)
                }
                Goal::Soft { formula, weight, group } => {
                    let weight = weight_text(&weight);
                    let name = groups.entry(position).or_insert_with(|| names.take(&group));
                    let id = if name.is_empty() { String::new() } else { format!(" :id {}", symbol(name)) };
                    format!("(assert-soft {} :weight {weight}{id})\n", self.text_of(&formula)?)
                }
            };
        }
        Ok(text)
    }
}
