//! Sorts and functions that a script may use without declaring them.

use hashbrown::HashMap;
use smtlib::Reader;
use smtlib::print::symbol;
use terms::Terms;

use crate::error::{Error, Result, misuse};
use crate::term::{Function, Sort};
use crate::write::sort_declaration;

/// Each goes by the name that the script has for it, which need not be its own.
#[derive(Default)]
pub struct Given {
    sorts: HashMap<String, Sort>,
    functions: HashMap<String, Function>,
    /// The first name of each sort.
    names: HashMap<Sort, String>,
    /// Declares them all.
    preamble: String,
}

fn written(name: &str) -> Result<String> {
    if name.contains(['|', '\\']) {
        misuse!("the name {name:?} cannot be written in SMT-LIB");
    }
    Ok(symbol(name).to_string())
}

impl Given {
    pub fn new(sorts: &[(String, Sort)], functions: Vec<(String, Function)>) -> Result<Self> {
        let mut given = Self::default();
        given.names.extend([Sort::Bool, Sort::Int, Sort::Real].map(|sort| (sort.clone(), sort.to_string())));
        sorts.iter().try_for_each(|(name, sort)| given.add_sort(name, sort))?;
        functions.into_iter().try_for_each(|(name, function)| given.add_function(name, function))?;
        Ok(given)
    }

    fn add_sort(&mut self, name: &str, sort: &Sort) -> Result<()> {
        self.preamble += &match self.names.get(sort) {
            Some(first) => format!("(define-sort {} () {first})", written(name)?),
            None => {
                sort.members().iter().try_for_each(|member| written(member).map(drop))?;
                sort_declaration(name, sort.members())
            }
        };
        self.names.entry(sort.clone()).or_insert(written(name)?);
        self.sorts.insert(name.into(), sort.clone());
        Ok(())
    }

    fn name_of(&mut self, sort: &Sort) -> Result<String> {
        if !self.names.contains_key(sort) {
            self.add_sort(sort.name(), sort)?;
        }
        Ok(self.names[sort].clone())
    }

    fn add_function(&mut self, name: String, function: Function) -> Result<()> {
        let domain = function.domain().iter().map(|sort| self.name_of(sort)).collect::<Result<Vec<_>>>()?;
        let range = self.name_of(function.range())?;
        self.preamble += &format!("(declare-fun {} ({}) {range})", written(&name)?, domain.join(" "));
        self.functions.insert(name, function);
        Ok(())
    }

    /// A reader that has them all in scope.
    pub(super) fn reader(&self, terms: &mut Terms) -> Result<Reader<'_>> {
        let mut reader = Reader::new(self.preamble.as_bytes(), terms);
        let clash = |error: smtlib::Error| Error::Misuse(format!("in the given symbols: {}", error.message));
        while reader.command(terms).map_err(clash)?.is_some() {}
        Ok(reader)
    }

    pub(super) fn sort(&self, name: &str) -> Option<&Sort> {
        self.sorts.get(name)
    }

    pub(super) fn function(&self, name: &str) -> Option<&Function> {
        self.functions.get(name)
    }
}
