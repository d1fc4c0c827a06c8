//! The clauses that have been derived so far.

use std::fmt::Display;
use std::hash::Hash;

use hashbrown::HashMap;
use terms::{Sort, Term, Terms};

use crate::assertions::Assertions;
use crate::rules;

/// A proof that is checked command by command. Commands have names of the type `N`.
pub struct Derivation<N> {
    assertions: Assertions,
    clauses: HashMap<N, Vec<Term>>,
    has_empty_clause: bool,
}

impl<N: Display + Eq + Hash> Derivation<N> {
    /// One with no commands, which may assume `assertions`.
    pub fn new(terms: &mut Terms, assertions: impl Iterator<Item = Term>) -> Self {
        Self {
            assertions: Assertions::new(terms, assertions),
            clauses: HashMap::new(),
            has_empty_clause: false,
        }
    }

    /// Adds a step, or an assumption if there is no rule. An error says what is wrong with it.
    pub fn add(
        &mut self,
        terms: &Terms,
        name: N,
        clause: Vec<Term>,
        rule: Option<&str>,
        premises: &[N],
        args: &[Term],
    ) -> Result<(), String> {
        if self.clauses.contains_key(&name) {
            return Err("the name is used twice".into());
        } else if clause.iter().any(|&literal| terms.sort(literal) != Sort::BOOL) {
            return Err("a literal is not a formula".into());
        } else if let Some(rule) = rule {
            let clause_of = |premise: &N| {
                let clause = self.clauses.get(premise).map(Vec::as_slice);
                clause.ok_or_else(|| format!("the premise {premise} is not an earlier step"))
            };
            let premises = premises.iter().map(clause_of).collect::<Result<Vec<_>, _>>()?;
            let step = rules::Step { terms, clause: &clause, premises: &premises, args };
            rules::check(rule.as_bytes(), &step).map_err(|reason| format!("{rule}: {reason}"))?;
        } else if !matches!(clause[..], [formula] if self.assertions.contains(formula)) {
            return Err("the assumption is not an assertion of the problem".into());
        }
        self.has_empty_clause |= clause.is_empty();
        self.clauses.insert(name, clause);
        Ok(())
    }

    /// Whether it has reached the empty clause.
    pub fn is_refutation(&self) -> bool {
        self.has_empty_clause
    }
}
