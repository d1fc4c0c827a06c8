//! A model that is independent of its solver, and the values of terms under it.

use congrua::{AnyValue, Solver};

use crate::OrderedMap;
use crate::error::{Result, misuse};
use crate::term::{Args, Function, Head, Images, Sort, Term, bottom_up};
use crate::translate::Translator;

/// What a model makes of a function. That of a constant has no rows.
pub struct Table {
    rows: OrderedMap<Args, Term>,
    otherwise: Term,
}

impl Table {
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = (&Args, &Term)> {
        self.rows.iter()
    }

    pub fn otherwise(&self) -> &Term {
        &self.otherwise
    }
}

pub struct Model {
    tables: OrderedMap<Function, Table>,
}

fn term_of(value: AnyValue, sort: &Sort) -> Result<Term> {
    Ok(match value {
        AnyValue::Bool(holds) => Term::truth(holds),
        AnyValue::Int(value) => Term::number(value.into(), sort.clone()),
        AnyValue::Real(value) => Term::number(value, sort.clone()),
        AnyValue::Element(number) => Term::element(number, sort.clone()),
        _ => misuse!("{value:?} is no value of sort {sort}"),
    })
}

fn copy_table(solver: &mut Solver, function: &Function, handle: congrua::Function) -> Result<Table> {
    let interpretation = solver.any_interpretation(handle)?;
    let rows = interpretation.entries.into_iter().map(|(args, result)| {
        let args = args.into_iter().zip(function.domain()).map(|(arg, sort)| term_of(arg, sort));
        Ok((args.collect::<Result<_>>()?, term_of(result, function.range())?))
    });
    Ok(Table {
        rows: rows.collect::<Result<_>>()?,
        otherwise: term_of(interpretation.otherwise, function.range())?,
    })
}

impl Model {
    /// The solver's present model, for all the functions that it has been given.
    pub fn copy(solver: &mut Solver, translator: &Translator) -> Result<Self> {
        // With no functions, nothing else would find out that there is no model.
        solver.value(congrua::Term::TRUE)?;
        let tables = translator.functions().iter();
        let tables = tables
            .map(|(function, known)| Ok((function.clone(), copy_table(solver, function, known.handle)?)));
        Ok(Self { tables: tables.collect::<Result<_>>()? })
    }

    pub fn tables(&self) -> &OrderedMap<Function, Table> {
        &self.tables
    }

    pub fn table(&self, function: &Function) -> Option<&Table> {
        self.tables.get(function)
    }

    pub fn constant(&self, term: &Term) -> Result<Option<Term>> {
        match term.head() {
            Head::Function(function) if term.args().is_empty() => {
                Ok(self.table(function).map(|table| table.otherwise.clone()))
            }
            _ => misuse!("{term:.200} is not a constant; use the model's eval"),
        }
    }

    /// With `complete`, a function that the model lacks has a default value. Without, it stays as it is.
    pub fn evaluate(&self, root: &Term, complete: bool) -> Result<Term> {
        bottom_up(root, &mut Images::default(), |term, args| {
            let Head::Function(function) = term.head() else { return term.folded(args) };
            Ok(match self.table(function) {
                Some(table) if args.iter().all(Term::is_value) => {
                    table.rows.get(args).unwrap_or(&table.otherwise).clone()
                }
                None if complete => Term::default_of(term.sort()),
                _ => term.with_args(args.into()),
            })
        })
    }
}
