//! The meaning of terms, taken straight from the standard.
//!
//! It recurses, which suits the shallow terms of the generators.

use dashu_int::IBig;
use dashu_int::ops::{Abs, DivEuclid, RemEuclid};
use dashu_ratio::RBig;
use generate::sexp::Sexp;
use hashbrown::HashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Bool(bool),
    Number(RBig),
    Element(usize),
    /// A constructor of an enumeration, by its name.
    Member(String),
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
    /// The sort of each constructor.
    constructors: HashMap<&'a str, &'a str>,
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
                ("declare-datatype", [sort, constructors]) => {
                    this.enumerate(sort.name(), constructors.items())
                }
                ("declare-datatypes", [sorts, lists]) => {
                    for (index, list) in lists.items().iter().enumerate() {
                        match sorts.items().get(index) {
                            Some(sort) => this.enumerate(sort.head(), list.items()),
                            None => this.enumerate(list.head(), list.args()),
                        }
                    }
                }
                _ => {}
            }
        }
        this
    }

    fn enumerate(&mut self, sort: &'a str, constructors: &'a [Sexp]) {
        self.constructors
            .extend(constructors.iter().map(|it| (it.items().first().unwrap_or(it).name(), sort)));
    }

    /// The values of an enumeration. Any other sort has none.
    pub fn members(&self, sort: &str) -> Vec<Value> {
        self.constructors
            .iter()
            .filter(|entry| *entry.1 == sort)
            .map(|entry| Value::Member(entry.0.to_string()))
            .collect()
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
            ("match", [subject, cases]) => {
                let subject = self.value(subject, bound)?;
                for case in cases.items() {
                    match (case.head(), case.args()) {
                        (name, [body]) if !self.constructors.contains_key(name) => {
                            return self.value(body, &[&bound[..], &[(name, subject)]].concat());
                        }
                        (name, [body]) if subject == Value::Member(name.into()) => {
                            return self.value(body, bound);
                        }
                        _ => {}
                    }
                }
                Err(Stuck::Meaningless(term))
            }
            (name, args) => {
                let args = args.iter().map(|arg| self.value(arg, bound)).collect::<Result<Vec<_>, _>>()?;
                if let [head, ..] = term.items()
                    && head.head() == "_"
                {
                    return operate_indexed(head.args(), &args)
                        .map(Value::Bool)
                        .ok_or(Stuck::Meaningless(term));
                }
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
            [b'0'..=b'9' | b'-', ..] => decimal(name).map(Value::Number).ok_or(Stuck::Meaningless(term)),
            [b'@', ..] => {
                let fresh = self.abstract_values.len();
                Ok(Value::Element(*self.abstract_values.entry(name).or_insert(fresh)))
            }
            _ if self.constructors.contains_key(name) => Ok(Value::Member(name.into())),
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

fn decimal(text: &str) -> Option<RBig> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    Some(RBig::from_parts_signed(
        [whole, fraction].concat().parse().ok()?,
        IBig::from(10).pow(fraction.len()),
    ))
}

/// Applies a tester or one of Z3's counts.
fn operate_indexed(indices: &[Sexp], args: &[Value]) -> Option<bool> {
    let [name, bound, weights @ ..] = indices else { return None };
    if name.name() == "is" {
        return Some(args == [Value::Member(bound.name().into())]);
    }
    let weight = |index: usize| weights.get(index).map_or(Some(RBig::ONE), |weight| decimal(weight.name()));
    let mut holding = (0..args.len()).filter(|&index| args[index] == Value::Bool(true));
    let order =
        holding.try_fold(RBig::ZERO, |sum, index| Some(sum + weight(index)?))?.cmp(&decimal(bound.name())?);
    match name.name() {
        "at-most" | "pble" => Some(order.is_le()),
        "at-least" | "pbge" => Some(order.is_ge()),
        "pbeq" => Some(order.is_eq()),
        _ => None,
    }
}

/// Applies a built-in operator that needs all of its arguments.
fn operate(name: &str, args: &[Value]) -> Option<Value> {
    let truth = |value: &Value| if let Value::Bool(truth) = value { Some(*truth) } else { None };
    let truths = || args.iter().map(truth).collect::<Option<Vec<bool>>>();
    let number = |value: &Value| if let Value::Number(number) = value { Some(number.clone()) } else { None };
    let numbers = || args.iter().map(number).collect::<Option<Vec<RBig>>>();
    let chain = |related: fn(&RBig, &RBig) -> bool| Some(Value::Bool(numbers()?.is_sorted_by(related)));
    let fold = |combine: fn(RBig, RBig) -> RBig| numbers()?.into_iter().reduce(combine).map(Value::Number);
    match (name, args) {
        ("not", [arg]) => Some(Value::Bool(!truth(arg)?)),
        ("xor", _) => Some(Value::Bool(truths()?.into_iter().reduce(|x, y| x != y)?)),
        ("=>", _) => Some(Value::Bool(truths()?.into_iter().rev().reduce(|rest, premise| !premise || rest)?)),
        ("=", [first, rest @ ..]) => Some(Value::Bool(rest.iter().all(|other| other == first))),
        ("distinct", _) => {
            Some(Value::Bool(args.iter().enumerate().all(|(i, arg)| !args[..i].contains(arg))))
        }
        ("<", _) => chain(RBig::lt),
        ("<=", _) => chain(RBig::le),
        (">", _) => chain(RBig::gt),
        (">=", _) => chain(RBig::ge),
        ("+", _) => fold(|x, y| x + y),
        ("*", _) => fold(|x, y| x * y),
        ("-", [arg]) => Some(Value::Number(-number(arg)?)),
        ("-", _) => fold(|x, y| x - y),
        ("abs", [arg]) => Some(Value::Number(number(arg)?.abs())),
        ("div" | "mod" | "/", [_, divisors @ ..]) if divisors.contains(&Value::Number(RBig::ZERO)) => None,
        ("div", _) => fold(|x, y| x.div_euclid(y).into()),
        ("/", _) => fold(|x, y| x / y),
        ("to_real", [arg]) => Some(arg.clone()),
        ("mod", _) => fold(|x, y| x.rem_euclid(y)),
        _ => None,
    }
}
