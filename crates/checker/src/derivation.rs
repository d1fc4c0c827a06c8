//! The clauses that have been derived so far.

use terms::{Sort, Term, Terms};

use crate::assertions::Assertions;
use crate::rules::{self, Memory, Verdict};
use crate::symmetry::Leaders;

pub(crate) const NOT_ASSERTED: &str = "the assumption is not an assertion of the problem";

/// A step rests on an assumption other than through a premise of the first `leader` step.
const FOREIGN: u8 = 1;
/// It rests on a `leader` step.
const LED: u8 = 2;

/// Clauses, end to end.
#[derive(Default)]
pub(crate) struct Clauses {
    literals: Vec<Term>,
    ends: Vec<usize>,
}

impl Clauses {
    #[inline]
    pub fn get(&self, number: usize) -> &[Term] {
        &self.literals[number.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[number]]
    }
}

/// A proof that is checked command by command. Commands are numbered from zero.
pub struct Derivation {
    assertions: Assertions,
    clauses: Clauses,
    /// By command: what it rests on. The leading model need not satisfy the other assumptions, so none may have both.
    grounds: Vec<u8>,
    leaders: Leaders,
    memory: Memory,
    has_empty_clause: bool,
}

impl Derivation {
    /// One with no commands, which may assume `assertions`.
    pub fn new(assertions: impl Iterator<Item = Term>) -> Self {
        let (clauses, grounds, leaders, memory, has_empty_clause) = Default::default();
        Self { assertions: Assertions::new(assertions), clauses, grounds, leaders, memory, has_empty_clause }
    }

    /// Adds a step, or an assumption if there is no rule. An error says what is wrong with it.
    pub fn add(
        &mut self,
        terms: &mut Terms,
        clause: &[Term],
        rule: Option<&[u8]>,
        premises: &[usize],
        args: &[Term],
    ) -> Result<(), String> {
        if clause.iter().any(|&literal| terms.sort(literal) != Sort::BOOL) {
            return Err("a literal is not a formula".into());
        } else if premises.iter().any(|&premise| premise >= self.grounds.len()) {
            return Err("a premise is not an earlier step".into());
        }
        let grounds = match (rule, clause) {
            (Some(rule), _) => {
                let verdict = self.step(terms, clause, rule, premises, args);
                verdict.map_err(|reason| format!("{}: {reason}", String::from_utf8_lossy(rule)))?
            }
            (None, &[formula]) if self.assertions.contains(terms, formula) => FOREIGN,
            _ => return Err(NOT_ASSERTED.into()),
        };
        self.has_empty_clause |= clause.is_empty();
        self.clauses.literals.extend_from_slice(clause);
        self.clauses.ends.push(self.clauses.literals.len());
        self.grounds.push(grounds);
        Ok(())
    }

    /// Checks a step, and returns what it rests on.
    fn step(
        &mut self,
        terms: &Terms,
        clause: &[Term],
        rule: &[u8],
        premises: &[usize],
        args: &[Term],
    ) -> Verdict<u8> {
        let step = rules::Step { terms, clause, premises, clauses: &self.clauses, args };
        match rule {
            b"leader" => {
                let facts = if self.leaders.is_empty() { premises } else { &[] };
                self.leaders.add(&step, self.grounds.len())?;
                facts.iter().for_each(|&fact| self.grounds[fact] = 0);
                Ok(LED)
            }
            b"symmetry" => self.leaders.check_symmetry(&step).map(|()| LED),
            _ => {
                rules::check(rule, &step, &mut self.memory)?;
                // A permutation may move the members of an enumeration, so its axioms count as assumptions.
                let own = if rule == b"enumeration" { FOREIGN } else { 0 };
                match premises.iter().fold(own, |grounds, &premise| grounds | self.grounds[premise]) {
                    grounds if grounds == FOREIGN | LED => {
                        Err("it rests on a symmetry, and on an assumption that need not have it")
                    }
                    grounds => Ok(grounds),
                }
            }
        }
    }

    /// Whether it has reached the empty clause.
    pub fn is_refutation(&self) -> bool {
        self.has_empty_clause
    }
}
