//! Decides QF_UF by congruence-anticongruence closure (Kľuka, "Congruence-Anticongruence Closure").
//!
//! The assertions become a negation normal form over identities (`formula`), then clauses, and each
//! clause at most two identities (`clauses`). What remains is to close those under congruence
//! (`closure`) and to branch on anticongruence (`search`). They are unsatisfiable exactly when every
//! branch derives 0 = 1. Horn problems never branch; others can take exponential time.

mod clauses;
mod closure;
mod formula;
mod search;

use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;
use terms::{Head, Mark, Model, Sort, Term, Terms, Value};

use closure::{Class, Closure};
use formula::Formulas;

/// The result of a query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A saturated branch does not derive 0 = 1.
    Sat,
    /// Every branch derives 0 = 1.
    Unsat,
    /// The stop flag was raised first. The engine stays usable.
    Stopped,
}

/// A term with an argument of sort `Int` or `Real`, which this engine does not reason about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("congruence-anticongruence closure does not handle integers")]
pub struct UsesIntegers(pub Term);

/// The stop flag was raised.
struct Stopped;

fn poll(stop: &AtomicBool) -> Result<(), Stopped> {
    if stop.load(Ordering::Relaxed) { Err(Stopped) } else { Ok(()) }
}

#[derive(Clone, Copy, Debug, Default)]
struct Statistics {
    clauses: u64,
    branches: u64,
    closed_branches: u64,
    joins: u64,
}

/// A stack of assertions over one [`Terms`] store. Each query is decided from the start.
#[derive(Debug, Default)]
pub struct Engine {
    assertions: Vec<Term>,
    scopes: Vec<usize>,
    /// By term: whether it is known to be free of integers.
    admitted: Vec<bool>,
    /// The branch of the last query, kept for its model.
    closure: Closure,
    formulas: Formulas,
    failed: Vec<usize>,
    statistics: Statistics,
}

impl Engine {
    /// Checks that no subterm has an integer argument.
    pub fn admit(&mut self, terms: &Terms, term: Term) -> Result<(), UsesIntegers> {
        self.admitted.resize(terms.term_count(), false);
        let mut stack = vec![(term, false)];
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                if terms.args(term).iter().any(|&arg| terms.sort(arg).is_numeric()) {
                    return Err(UsesIntegers(term));
                }
                self.admitted[term.index()] = true;
            } else if !self.admitted[term.index()] {
                stack.push((term, true));
                stack.extend(terms.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
        Ok(())
    }

    /// Adds a Boolean term to the innermost scope, unless it uses integers.
    pub fn assert(&mut self, terms: &Terms, term: Term) -> Result<(), UsesIntegers> {
        self.admit(terms, term)?;
        self.assertions.push(term);
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.scopes.push(self.assertions.len());
    }

    /// Closes the innermost scope and drops its assertions.
    pub fn pop(&mut self) {
        if let Some(length) = self.scopes.pop() {
            self.assertions.truncate(length);
        }
    }

    /// Must follow each [`Terms::truncate`], which may remove no term that is still asserted.
    pub fn forget(&mut self, mark: Mark) {
        self.admitted.truncate(mark.terms);
    }

    /// Decides the assertions together with `assumptions`, any admitted Boolean terms. It polls `stop`
    /// and never writes it.
    pub fn check(&mut self, terms: &Terms, assumptions: &[Term], stop: &AtomicBool) -> Answer {
        self.failed = (0..assumptions.len()).collect();
        let result = self.decide(terms, assumptions, stop);
        self.statistics.joins += self.closure.joins();
        match result {
            Ok(true) => Answer::Sat,
            Ok(false) => Answer::Unsat,
            Err(Stopped) => Answer::Stopped,
        }
    }

    fn decide(&mut self, terms: &Terms, assumptions: &[Term], stop: &AtomicBool) -> Result<bool, Stopped> {
        self.closure = Closure::new(terms.function_count());
        let roots = [&self.assertions, assumptions].concat();
        self.formulas = Formulas::translate(terms, &roots, &mut self.closure, stop)?;
        let identities = clauses::encode(&self.formulas, &mut self.closure, stop)?;
        self.statistics.clauses += identities.clauses;
        search::is_satisfiable(&mut self.closure, &identities, &mut self.statistics, stop)
    }

    /// Builds the model of the last query, which was `Sat`, with no assert, push or pop since. Each
    /// class is an element, and a predicate holds where its value is in the class of 0.
    pub fn model(&self, terms: &Terms) -> Model {
        let (mut elements, mut counts) = (HashMap::new(), HashMap::new());
        let mut value = |term| {
            let class = self.closure.find(self.formulas.class(term));
            match terms.sort(term) {
                Sort::BOOL => Value::Bool(class == self.closure.find(Class::ZERO)),
                sort => Value::Element(*elements.entry(class).or_insert_with(|| {
                    let count = counts.entry(sort).or_insert(0);
                    std::mem::replace(count, *count + 1)
                })),
            }
        };
        let mut model = Model::default();
        for &term in self.formulas.subterms() {
            if let Head::Apply(function) = terms.head(term) {
                let args = terms.args(term).iter().map(|&arg| value(arg)).collect();
                model.set(function, args, value(term));
            }
        }
        model
    }

    /// After `Unsat`: the positions of all the assumptions, since the closure keeps no explanations.
    pub fn failed_assumptions(&self) -> &[usize] {
        &self.failed
    }

    /// Named counters, summed over all queries.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let Statistics { clauses, branches, closed_branches, joins } = self.statistics;
        vec![
            ("clauses", clauses),
            ("branches", branches),
            ("closed-branches", closed_branches),
            ("joins", joins),
        ]
    }
}
