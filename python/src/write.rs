//! SMT-LIB text. The library prints the terms, so each is first translated for a solver.

use congrua::Solver;
use smallvec::smallvec;
use smtlib::print::symbol;

use crate::error::Result;
use crate::model::{Model, Table};
use crate::term::{Function, Operator, Sort, Term};
use crate::translate::Translator;

fn sort_name(translator: &Translator, sort: &Sort) -> String {
    symbol(translator.sorts().get(sort).map_or(sort.name(), |known| &known.name)).to_string()
}

/// Declares an enumeration, or an uninterpreted sort if there are no members.
pub fn sort_declaration(name: &str, members: &[String]) -> String {
    if members.is_empty() {
        return format!("(declare-sort {} 0)\n", symbol(name));
    }
    let members: Vec<_> = members.iter().map(|member| format!("({})", symbol(member))).collect();
    format!("(declare-datatypes (({} 0)) (({})))\n", symbol(name), members.join(" "))
}

/// A command for each sort and function that has been translated.
pub fn declarations(translator: &Translator) -> String {
    let sorts = translator.sorts().values().map(|known| sort_declaration(&known.name, &known.member_names));
    let functions = translator.functions().iter().map(|(function, known)| {
        let domain: Vec<_> = function.domain().iter().map(|sort| sort_name(translator, sort)).collect();
        let range = sort_name(translator, function.range());
        format!("(declare-fun {} ({}) {range})\n", symbol(&known.name), domain.join(" "))
    });
    sorts.chain(functions).collect()
}

struct Printer {
    solver: Solver,
    translator: Translator,
}

impl Printer {
    fn new() -> Self {
        Self { solver: Solver::new(), translator: Translator::for_printing() }
    }

    fn term(&mut self, term: &Term) -> Result<String> {
        let handle = self.translator.term(&mut self.solver, term)?;
        Ok(self.solver.to_smtlib(handle)?)
    }

    fn definition(&mut self, function: &Function, table: &Table) -> Result<String> {
        let sorts = function.domain().iter().enumerate();
        let parameters: Vec<_> =
            sorts.map(|(position, sort)| Term::constant(format!("x!{position}"), sort.clone())).collect();
        let body = self.term(&as_term(table, &parameters)?)?;
        let parameters = parameters.iter().map(|parameter| {
            Ok(format!("({} {})", self.term(parameter)?, sort_name(&self.translator, parameter.sort())))
        });
        let parameters = parameters.collect::<Result<Vec<_>>>()?.join(" ");
        let name = symbol(&self.translator.functions()[function].name);
        Ok(format!(
            "(define-fun {name} ({parameters}) {} {body})",
            sort_name(&self.translator, function.range())
        ))
    }
}

/// A table as a chain of `If`s.
fn as_term(table: &Table, parameters: &[Term]) -> Result<Term> {
    table.rows().rev().try_fold(table.otherwise().clone(), |rest, (args, result)| {
        let equations = parameters.iter().zip(args);
        let equations = equations
            .map(|(left, right)| Term::operate(Operator::Eq, smallvec![left.clone(), right.clone()]));
        let condition = Term::operate(Operator::And, equations.collect::<Result<_>>()?)?;
        Term::operate(Operator::Ite, smallvec![condition, result.clone(), rest])
    })
}

pub fn term(term: &Term) -> Result<String> {
    Printer::new().term(term)
}

/// One `define-fun` a line.
pub fn model(model: &Model) -> Result<String> {
    let mut printer = Printer::new();
    // The functions get their names first, as they did in the solver.
    for function in model.tables().keys() {
        printer.translator.function(&mut printer.solver, function)?;
    }
    let lines = model.tables().iter().map(|(function, table)| printer.definition(function, table));
    Ok(lines.collect::<Result<Vec<_>>>()?.join("\n"))
}
