//! A problem under construction.

use std::fmt;

use crate::text::{and, apply};

/// Declarations and assertions. Displays as a script with one query.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) logic: &'static str,
    pub(crate) declarations: Vec<String>,
    pub(crate) assertions: Vec<String>,
    /// Terms with their sorts, which later assertions and queries may talk about.
    pub(crate) terms: Vec<(&'static str, String)>,
}

impl Problem {
    pub(crate) fn new(logic: &'static str) -> Self {
        Self { logic, declarations: Vec::new(), assertions: Vec::new(), terms: Vec::new() }
    }

    pub(crate) fn sort(&mut self, name: &str) {
        self.declarations.push(format!("(declare-sort {name} 0)"));
    }

    pub(crate) fn function(&mut self, name: &str, domain: &[&str], range: &str) {
        self.declarations.push(format!("(declare-fun {name} ({}) {range})", domain.join(" ")));
    }

    pub(crate) fn constant(&mut self, name: impl Into<String>, sort: &'static str) -> String {
        let name = name.into();
        self.function(&name, &[], sort);
        self.terms.push((sort, name.clone()));
        name
    }

    /// Declares `count` constants, numbered from zero.
    pub(crate) fn constants(&mut self, prefix: &str, count: usize, sort: &'static str) -> Vec<String> {
        (0..count).map(|index| self.constant(format!("{prefix}{index}"), sort)).collect()
    }

    pub(crate) fn assert(&mut self, formula: impl Into<String>) {
        self.assertions.push(formula.into());
    }

    pub(crate) fn assert_distinct(&mut self, terms: &[String]) {
        if terms.len() > 1 {
            self.assert(apply("distinct", terms));
        }
    }

    /// Joins each run of `count` assertions into one conjunction.
    pub(crate) fn conjoin(&mut self, count: usize) {
        self.assertions = self.assertions.chunks(count).map(|run| and(run.to_vec())).collect();
    }

    pub(crate) fn terms_of(&self, sort: &str) -> Vec<String> {
        self.terms.iter().filter(|term| term.0 == sort).map(|term| term.1.clone()).collect()
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "(set-logic {})", self.logic)?;
        self.declarations.iter().try_for_each(|declaration| writeln!(out, "{declaration}"))?;
        self.assertions.iter().try_for_each(|formula| writeln!(out, "(assert {formula})"))?;
        writeln!(out, "(check-sat)")
    }
}
