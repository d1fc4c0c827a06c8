//! A problem under construction.

use std::fmt;

use crate::text::{and, apply};

/// Declarations and assertions. Displays as a script with one query.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub(crate) logic: &'static str,
    pub(crate) declarations: Vec<String>,
    pub(crate) assertions: Vec<String>,
    /// Commands that add to the objectives.
    pub(crate) objectives: Vec<String>,
    /// Those of its enumeration, if it has one.
    pub(crate) members: Vec<String>,
    /// Terms with their sorts, which later assertions and queries may talk about.
    pub(crate) terms: Vec<(&'static str, String)>,
}

impl Problem {
    pub(crate) fn new(logic: &'static str) -> Self {
        Self { logic, ..Self::default() }
    }

    pub(crate) fn sort(&mut self, name: &str) {
        self.declarations.push(format!("(declare-sort {name} 0)"));
    }

    /// Declares a datatype of numbered constants, in one of three spellings.
    pub(crate) fn enumeration(&mut self, name: &str, prefix: &str, count: usize, spelling: u8) {
        self.logic = "ALL";
        self.members = (0..count).map(|index| format!("{prefix}{index}")).collect();
        let constructors: String = self.members.iter().map(|member| format!("({member})")).collect();
        self.declarations.push(match spelling {
            0 => format!("(declare-datatype {name} ({constructors}))"),
            1 => format!("(declare-datatypes (({name} 0)) (({constructors})))"),
            _ => format!("(declare-datatypes () ({}))", apply(name, &self.members)),
        });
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
        self.objectives.iter().try_for_each(|command| writeln!(out, "{command}"))?;
        writeln!(out, "(check-sat)")
    }
}
