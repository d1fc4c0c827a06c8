//! SMT-LIB text for symbols, sorts, terms, values and models. Nothing here recurses.

use std::fmt::{self, Display, Formatter, from_fn};

use hashbrown::HashMap;
use terms::{
    Bounds, Extended, Function, Head, Integer, Model, Rational, Real, Sort, Sorts, Term, Terms, Value,
};

use crate::hints::standard_command_names;
use crate::lexer::is_simple_symbol;
use crate::names::RESERVED;

/// A symbol, between bars if it needs them.
pub fn symbol(name: &str) -> impl Display {
    from_fn(move |f| {
        let is_reserved = RESERVED.iter().any(|(word, _)| *word == name)
            || matches!(name, "par" | "NUMERAL" | "DECIMAL" | "STRING" | "BINARY" | "HEXADECIMAL")
            || standard_command_names().any(|command| command == name);
        if is_simple_symbol(name.as_bytes()) && !is_reserved {
            f.write_str(name)
        } else {
            write!(f, "|{name}|")
        }
    })
}

/// A string literal.
pub fn string(text: &str) -> impl Display {
    from_fn(move |f| write!(f, "\"{}\"", text.replace('"', "\"\"")))
}

/// An integer, as `(- 3)` if it is negative.
pub fn integer(value: &Integer) -> impl Display {
    from_fn(move |f| if *value < Integer::ZERO { write!(f, "(- {})", -value) } else { value.fmt(f) })
}

/// A real number with its sign outside, around what `magnitude` writes.
fn signed(value: &Rational, magnitude: impl Fn(&mut Formatter<'_>, Rational) -> fmt::Result) -> impl Display {
    from_fn(move |f| {
        if *value >= Rational::ZERO {
            return magnitude(f, value.clone());
        }
        f.write_str("(- ")?;
        magnitude(f, -value)?;
        f.write_str(")")
    })
}

/// A real number, as `2.0` or `(- (/ 1.0 3.0))`.
pub fn real(value: &Rational) -> impl Display {
    signed(value, |f, value| match value.into_parts() {
        (whole, denominator) if denominator.is_one() => write!(f, "{whole}.0"),
        (numerator, denominator) => write!(f, "(/ {numerator}.0 {denominator}.0)"),
    })
}

/// A real number with at most this many decimal places, and Z3's `?` after them if it has more.
fn decimal(value: &Rational, places: u8) -> impl Display {
    let places = usize::from(places.max(1));
    signed(value, move |f, value| {
        let (digits, rest) = (value * Rational::from(Integer::from(10).pow(places))).split_at_point();
        let digits = format!("{digits:0width$}", width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        match fraction.trim_end_matches('0') {
            _ if !rest.is_zero() => write!(f, "{whole}.{fraction}?"),
            "" => write!(f, "{whole}.0"),
            fraction => write!(f, "{whole}.{fraction}"),
        }
    })
}

fn extended(number: &Extended) -> impl Display {
    from_fn(move |f| {
        let infinitesimal = if number.epsilon < 0 { "(* (- 1.0) epsilon)" } else { "epsilon" };
        match (number.infinity, number.epsilon) {
            (..0, _) => f.write_str("(* (- 1) oo)"),
            (1.., _) => f.write_str("oo"),
            (0, 0) if number.value.denominator().is_one() => integer(number.value.numerator()).fmt(f),
            (0, 0) => real(&number.value).fmt(f),
            _ if number.value.is_zero() => f.write_str(infinitesimal),
            _ => write!(f, "(+ {} {infinitesimal})", real(&number.value)),
        }
    })
}

/// An optimum, or the interval that holds it, as Z3 writes them.
pub fn bounds(bounds: &Bounds) -> impl Display {
    from_fn(move |f| match bounds.optimum() {
        Some(optimum) => extended(optimum).fmt(f),
        None => write!(f, "(interval {} {})", extended(&bounds.lower), extended(&bounds.upper)),
    })
}

/// Writes the tree under `root`. `children` may give none for a node that `head` writes as a name.
fn write_tree<'t, N: Copy + 't>(
    f: &mut Formatter<'_>,
    root: N,
    children: impl Fn(N) -> &'t [N],
    head: impl Fn(&mut Formatter<'_>, N) -> fmt::Result,
) -> fmt::Result {
    let (mut open, mut node) = (Vec::new(), root);
    loop {
        if !children(node).is_empty() {
            f.write_str("(")?;
            open.push(children(node).iter());
        }
        head(f, node)?;
        node = loop {
            let Some(siblings) = open.last_mut() else { return Ok(()) };
            if let Some(&next) = siblings.next() {
                break next;
            }
            open.pop();
            f.write_str(")")?;
        };
        f.write_str(" ")?;
    }
}

/// A sort.
pub fn sort(sorts: &Sorts, sort: Sort) -> impl Display {
    let head = |f: &mut Formatter<'_>, sort| symbol(sorts.name(sorts.parts(sort).0)).fmt(f);
    from_fn(move |f| write_tree(f, sort, |sort| sorts.parts(sort).1, head))
}

/// The symbol at the root of a term. An `and` or `or` of nothing is written whole, as `(and)`.
pub fn head(terms: &Terms, term: Term) -> impl Display {
    from_fn(move |f| match terms.head(term) {
        Head::Op(op) if term > Term::FALSE && terms.args(term).is_empty() => write!(f, "({})", op.name()),
        Head::Op(op) => f.write_str(op.name()),
        Head::Apply(function) => symbol(terms.name(function)).fmt(f),
        Head::Numeral(value) => value.fmt(f),
        Head::Real(Real::Literal(value)) => real(value).fmt(f),
        Head::Real(Real::Quotient) => f.write_str("/"),
        Head::Real(Real::OfInteger) => f.write_str("to_real"),
    })
}

/// A term as a tree, which may be exponentially larger than its DAG.
pub fn term(terms: &Terms, term: Term) -> impl Display {
    from_fn(move |f| write_tree(f, term, |term| terms.args(term), |f, term| head(terms, term).fmt(f)))
}

/// A term as a tree, cut short at each subterm that `name` has a name for.
pub fn abbreviated_term<N: Display>(
    terms: &Terms,
    root: Term,
    name: impl Fn(Term) -> Option<N>,
) -> impl Display {
    from_fn(move |f| {
        let children = |term| if name(term).is_some() { &[] } else { terms.args(term) };
        write_tree(f, root, children, |f, term| match name(term) {
            Some(name) => name.fmt(f),
            None => head(terms, term).fmt(f),
        })
    })
}

/// A term with a `let` for each application that occurs twice, so that it is linear in its DAG.
pub fn shared_term(terms: &Terms, root: Term) -> impl Display {
    from_fn(move |f| {
        let (mut uses, mut stack, mut marks) = (HashMap::<Term, u32>::new(), vec![root], 1);
        while let Some(term) = stack.pop() {
            let count = uses.entry(term).or_default();
            *count = count.saturating_add(1);
            if *count == 1 {
                stack.extend(terms.args(term));
                // Variables start with more question marks than any function in the term does.
                if let Head::Apply(function) = terms.head(term) {
                    marks =
                        marks.max(1 + terms.name(function).bytes().take_while(|&byte| byte == b'?').count());
                }
            }
        }
        let is_shared = |term: Term| uses[&term] > 1 && !terms.args(term).is_empty();
        let mut shared: Vec<_> = uses.keys().copied().filter(|&term| is_shared(term)).collect();
        shared.sort_unstable();
        let prefix = "?".repeat(marks);
        let write_body = |f: &mut Formatter<'_>, top: Term| {
            let variable = |term| shared.binary_search(&term).ok().filter(|_| term != top);
            let prefix = &prefix;
            let name = |term| variable(term).map(|index| from_fn(move |f| write!(f, "{prefix}{index}")));
            abbreviated_term(terms, top, name).fmt(f)
        };
        for (index, &term) in shared.iter().enumerate() {
            write!(f, "(let (({prefix}{index} ")?;
            write_body(f, term)?;
            f.write_str(")) ")?;
        }
        write_body(f, root)?;
        shared.iter().try_for_each(|_| f.write_str(")"))
    })
}

/// How the members of uninterpreted sorts are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Members {
    /// As abstract values: `(as @U_0 U)`.
    #[default]
    Standard,
    /// As `U!val!0`.
    Z3,
}

/// What the names of a sort's members have for the sort.
fn stem(sorts: &Sorts, sort: Sort) -> impl Display {
    from_fn(move |f| match sorts.parts(sort) {
        (head, []) if is_simple_symbol(sorts.name(head).as_bytes()) => f.write_str(sorts.name(head)),
        _ => sort.index().fmt(f),
    })
}

/// The sort and number of the member that has this name, in either spelling.
pub(crate) fn parse_member(terms: &Terms, name: &str) -> Option<(Sort, u32)> {
    let (wanted, number) = name.rsplit_once("!val!").or_else(|| name.strip_prefix('@')?.rsplit_once('_'))?;
    let number = number.parse().ok().filter(|&number| number < u32::MAX)?;
    let mut sorts = terms.sorts.all().rev().filter(|&sort| terms.is_uninterpreted(sort));
    Some((sorts.find(|&sort| stem(&terms.sorts, sort).to_string() == wanted)?, number))
}

/// Writes values, and the models that are made of them.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    /// The store of their sorts and functions.
    pub terms: &'a Terms,
    /// The spelling of members.
    pub members: Members,
    /// How many decimal places a real may have, if it is not to be a fraction.
    pub decimal_places: Option<u8>,
}

impl Values<'_> {
    /// A value of the sort `of`.
    pub fn value(self, of: Sort, value: &Value) -> impl Display {
        let sorts = &self.terms.sorts;
        from_fn(move |f| match (value, self.members) {
            (Value::Bool(value), _) => value.fmt(f),
            (Value::Int(value), _) => integer(value).fmt(f),
            (Value::Real(value), _) if let Some(places) = self.decimal_places => {
                decimal(value, places).fmt(f)
            }
            (Value::Real(value), _) => real(value).fmt(f),
            (&Value::Element(number), _) if let Some(members) = self.terms.members(of) => {
                head(self.terms, members[number as usize]).fmt(f)
            }
            (Value::Element(number), Members::Standard) => {
                write!(f, "(as @{}_{number} {})", stem(sorts, of), sort(sorts, of))
            }
            (Value::Element(number), Members::Z3) => {
                symbol(&format!("{}!val!{number}", stem(sorts, of))).fmt(f)
            }
        })
    }

    /// The response to `get-model`: one `define-fun` a line for each of `functions`.
    pub fn model(self, model: &Model, functions: &[Function]) -> impl Display {
        from_fn(move |f| {
            f.write_str("(\n")?;
            for &function in functions {
                let (name, parameters) = (symbol(self.terms.name(function)), self.parameters(function));
                let range = sort(&self.terms.sorts, self.terms.range(function));
                writeln!(f, "  (define-fun {name} {parameters} {range} {})", self.body(model, function))?;
            }
            f.write_str(")")
        })
    }

    /// The value of a function with parameters.
    pub fn lambda(self, model: &Model, function: Function) -> impl Display {
        from_fn(move |f| write!(f, "(lambda {} {})", self.parameters(function), self.body(model, function)))
    }

    fn parameters(self, function: Function) -> impl Display {
        from_fn(move |f| {
            f.write_str("(")?;
            for (index, &parameter) in self.terms.domain(function).iter().enumerate() {
                let space = if index == 0 { "" } else { " " };
                write!(f, "{space}(x!{index} {})", sort(&self.terms.sorts, parameter))?;
            }
            f.write_str(")")
        })
    }

    fn body(self, model: &Model, function: Function) -> impl Display {
        from_fn(move |f| {
            let (domain, range) = (self.terms.domain(function), self.terms.range(function));
            let default = Value::default_of(range);
            let mut rows = model.table(function);
            rows.retain(|(_, result)| **result != default);
            for (args, result) in &rows {
                f.write_str(if args.len() > 1 { "(ite (and" } else { "(ite" })?;
                for (index, arg) in args.iter().enumerate() {
                    write!(f, " (= x!{index} {})", self.value(domain[index], arg))?;
                }
                write!(f, "{} {} ", if args.len() > 1 { ")" } else { "" }, self.value(range, result))?;
            }
            self.value(range, model.get(function, &[]).unwrap_or(&default)).fmt(f)?;
            rows.iter().try_for_each(|_| f.write_str(")"))
        })
    }
}
