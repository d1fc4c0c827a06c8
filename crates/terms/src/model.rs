//! Values and total interpretations.

use hashbrown::HashMap;

use crate::{Function, Integer, Rational, Sort};

/// The value of a term.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(Integer),
    /// A real number.
    Real(Box<Rational>),
    /// A member of an uninterpreted sort or an enumeration. Numbers are comparable only within one sort.
    Element(u32),
}

impl Value {
    /// The value of every function of this range wherever its table is silent.
    pub fn default_of(sort: Sort) -> Value {
        match sort {
            Sort::BOOL => Value::Bool(false),
            Sort::INT => Value::Int(Integer::ZERO),
            Sort::REAL => Value::Real(Box::default()),
            _ => Value::Element(0),
        }
    }

    /// The number, if it is an integer or a real.
    pub fn into_number(self) -> Option<Rational> {
        match self {
            Value::Int(value) => Some(value.into()),
            Value::Real(value) => Some(*value),
            Value::Bool(_) | Value::Element(_) => None,
        }
    }
}

/// A finite table for each function, completed by [`Value::default_of`].
#[derive(Clone, Debug, Default)]
pub struct Model {
    constants: HashMap<Function, Value>,
    tables: HashMap<Function, HashMap<Vec<Value>, Value>>,
}

impl Model {
    /// Sets one entry; a constant has no `args`.
    pub fn set(&mut self, function: Function, args: Vec<Value>, value: Value) {
        if args.is_empty() {
            self.constants.insert(function, value);
        } else {
            self.tables.entry(function).or_default().insert(args, value);
        }
    }

    /// The entry at `args`, if one was set.
    pub fn get(&self, function: Function, args: &[Value]) -> Option<&Value> {
        if args.is_empty() { self.constants.get(&function) } else { self.tables.get(&function)?.get(args) }
    }

    /// Every entry that was set, as its function, arguments and value, in no fixed order.
    pub fn entries(&self) -> impl Iterator<Item = (Function, &[Value], &Value)> {
        let constants = self.constants.iter().map(|(&constant, value)| (constant, &[][..], value));
        let tables = self.tables.iter();
        constants.chain(
            tables.flat_map(|(&function, rows)| rows.iter().map(move |row| (function, &row.0[..], row.1))),
        )
    }

    /// The entries of a function that takes arguments, sorted by them.
    pub fn table(&self, function: Function) -> Vec<(&[Value], &Value)> {
        let rows = self.tables.get(&function).into_iter().flatten();
        let mut rows: Vec<_> = rows.map(|(args, value)| (args.as_slice(), value)).collect();
        rows.sort_unstable();
        rows
    }
}
