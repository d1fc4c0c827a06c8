//! The meaning of terms, taken straight from the standard.
//!
//! It recurses, which suits the shallow terms of the generators.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid, RemEuclid};
use generate::sexp::Sexp;
use hashbrown::HashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Int(IBig),
    Element(usize),
}

/// An entry in the table of a declared function.
pub type Cell<'a> = (&'a str, Vec<Value>);

/// Why a term has no value.
#[derive(Debug)]
pub enum Stuck<'a> {
    /// It depends on a cell that is not filled in, whose value has this sort.
    Open(Cell<'a>, &'a str),
    /// It is ill-sorted or uses an unknown symbol.
    Meaningless(&'a Sexp),
}

type Bindings<'a> = Vec<(&'a str, Value)>;

/// Gives symbols a meaning by definitions, as a model does, or cell by cell.
#[derive(Default)]
pub struct Interpretation<'a> {
    ranges: HashMap<&'a str, &'a str>,
    definitions: HashMap<&'a str, (&'a [Sexp], &'a Sexp)>,
    cells: HashMap<Cell<'a>, Value>,
    /// Applications of defined symbols, which may be shared exponentially often.
    remembered: HashMap<Cell<'a>, Value>,
    abstract_values: HashMap<&'a str, usize>,
}

impl<'a> Interpretation<'a> {
    /// Reads declarations and definitions. A definition overrides a declaration of the same name.
    pub fn new(commands: impl IntoIterator<Item = &'a Sexp>) -> Self {
        let mut this = Self::default();
        for command in commands {
            match (command.head(), command.args()) {
                ("declare-fun" | "declare-const", [name, .., range]) => {
                    this.ranges.insert(name.name(), range.name());
                }
                ("define-fun", [name, parameters, _, body]) => {
                    this.definitions.insert(name.name(), (parameters.items(), body));
                }
                _ => {}
            }
        }
        this
    }

    /// Fills in a cell, or clears it.
    pub fn set(&mut self, cell: &Cell<'a>, value: Option<Value>) {
        self.remembered.clear();
        match value {
            Some(value) => self.cells.insert(cell.clone(), value),
            None => self.cells.remove(cell),
        };
    }

    pub fn evaluate(&mut self, term: &'a Sexp) -> Result<Value, Stuck<'a>> {
        self.value(term, &Vec::new())
    }

    fn value(&mut self, term: &'a Sexp, bound: &Bindings<'a>) -> Result<Value, Stuck<'a>> {
        if let Sexp::Atom(_) = term {
            return self.token(term, bound);
        }
        match (term.head(), term.args()) {
            ("!" | "as", [inner, ..]) => self.value(inner, bound),
            ("ite", [condition, then, otherwise]) => match self.value(condition, bound)? {
                Value::Bool(holds) => self.value(if holds { then } else { otherwise }, bound),
                _ => Err(Stuck::Meaningless(term)),
            },
            (connective @ ("and" | "or"), args) => {
                let decisive = connective == "or";
                for arg in args {
                    match self.value(arg, bound)? {
                        Value::Bool(value) if value == decisive => return Ok(Value::Bool(decisive)),
                        Value::Bool(_) => {}
                        _ => return Err(Stuck::Meaningless(term)),
                    }
                }
                Ok(Value::Bool(!decisive))
            }
            ("let", [bindings, body]) => {
                let mut inner = bound.clone();
                for binding in bindings.items() {
                    let [name, definition] = binding.items() else { return Err(Stuck::Meaningless(term)) };
                    inner.push((name.name(), self.value(definition, bound)?));
                }
                self.value(body, &inner)
            }
            (name, args) => {
                let args = args.iter().map(|arg| self.value(arg, bound)).collect::<Result<Vec<_>, _>>()?;
                operate(name, &args).map_or_else(|| self.call((name, args), term), Ok)
            }
        }
    }

    fn token(&mut self, term: &'a Sexp, bound: &Bindings<'a>) -> Result<Value, Stuck<'a>> {
        let name = term.name();
        if let Some((_, value)) = bound.iter().rfind(|binding| binding.0 == name) {
            return Ok(value.clone());
        }
        match name.as_bytes() {
            b"true" | b"false" => Ok(Value::Bool(name == "true")),
            [b'0'..=b'9' | b'-', ..] => name.parse().map(Value::Int).map_err(|_| Stuck::Meaningless(term)),
            [b'@', ..] => {
                let fresh = self.abstract_values.len();
                Ok(Value::Element(*self.abstract_values.entry(name).or_insert(fresh)))
            }
            _ => self.call((name, Vec::new()), term),
        }
    }

    fn call(&mut self, cell: Cell<'a>, term: &'a Sexp) -> Result<Value, Stuck<'a>> {
        if let Some(value) = self.cells.get(&cell).or_else(|| self.remembered.get(&cell)) {
            return Ok(value.clone());
        }
        match (self.definitions.get(cell.0), self.ranges.get(cell.0)) {
            (Some(&(parameters, body)), _) if parameters.len() == cell.1.len() => {
                let bound = parameters.iter().map(Sexp::head).zip(cell.1.iter().cloned()).collect();
                let value = self.value(body, &bound)?;
                self.remembered.insert(cell, value.clone());
                Ok(value)
            }
            (None, Some(range)) => Err(Stuck::Open(cell, range)),
            _ => Err(Stuck::Meaningless(term)),
        }
    }
}

/// Applies a built-in operator that needs all of its arguments.
fn operate(name: &str, args: &[Value]) -> Option<Value> {
    let truth = |value: &Value| if let Value::Bool(truth) = value { Some(*truth) } else { None };
    let truths = || args.iter().map(truth).collect::<Option<Vec<bool>>>();
    let integer = |value: &Value| if let Value::Int(integer) = value { Some(integer.clone()) } else { None };
    let integers = || args.iter().map(integer).collect::<Option<Vec<IBig>>>();
    let chain = |related: fn(&IBig, &IBig) -> bool| Some(Value::Bool(integers()?.is_sorted_by(related)));
    let fold = |combine: fn(IBig, IBig) -> IBig| integers()?.into_iter().reduce(combine).map(Value::Int);
    match (name, args) {
        ("not", [arg]) => Some(Value::Bool(!truth(arg)?)),
        ("xor", _) => Some(Value::Bool(truths()?.into_iter().reduce(|x, y| x != y)?)),
        ("=>", _) => Some(Value::Bool(truths()?.into_iter().rev().reduce(|rest, premise| !premise || rest)?)),
        ("=", [first, rest @ ..]) => Some(Value::Bool(rest.iter().all(|other| other == first))),
        ("distinct", _) => {
            Some(Value::Bool(args.iter().enumerate().all(|(i, arg)| !args[..i].contains(arg))))
        }
        ("<", _) => chain(IBig::lt),
        ("<=", _) => chain(IBig::le),
        (">", _) => chain(IBig::gt),
        (">=", _) => chain(IBig::ge),
        ("+", _) => fold(|x, y| x + y),
        ("*", _) => fold(|x, y| x * y),
        ("-", [arg]) => Some(Value::Int(-integer(arg)?)),
        ("-", _) => fold(|x, y| x - y),
        ("abs", [arg]) => Some(Value::Int(integer(arg)?.abs())),
        ("div" | "mod", [_, divisors @ ..]) if divisors.contains(&Value::Int(IBig::ZERO)) => None,
        ("div", _) => fold(|x, y| x.div_euclid(y)),
        ("mod", _) => fold(|x, y| x.rem_euclid(y).into()),
        _ => None,
    }
}
