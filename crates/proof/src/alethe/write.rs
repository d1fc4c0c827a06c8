//! Prints the steps that a refutation uses. A compound term that occurs twice is named where it first
//! occurs, so the text is linear in the term DAG and the steps.

use std::borrow::Cow;
use std::io::{self, Write};

use dashu_int::ops::{Abs, BitTest};
use terms::{Function, Head, Integer, Op, Rational, Real, Sort, Term, Terms};

use super::text::{Namer, Phrase, Text, Word};
use super::{Layout, Rule, Step, Steps};

/// Words that SMT-LIB or Alethe reserves, and that a symbol can therefore spell only between bars.
const RESERVED: &str = "! _ as let exists forall match par choice lambda cl step assume anchor BINARY DECIMAL \
    HEXADECIMAL NUMERAL STRING assert echo exit pop push reset";

/// A term whose arguments are being written.
struct Frame<'a> {
    term: Term,
    rest: &'a [Term],
    /// Whether a reader would supply their conversions to reals.
    converts: bool,
}

struct Printer<'a> {
    terms: &'a Terms,
    layout: &'a Layout,
    /// Its stem starts no symbol of the problem.
    term_namer: Namer,
    step_namer: Namer,
    /// By term: its name, or its text if it is a short leaf.
    names: Vec<Word>,
    step_names: Vec<Word>,
    /// By operator and by rule: the text around its name.
    operators: Vec<Phrase>,
    rules: Vec<Phrase>,
    /// Whether each function's name needs bars, once that is known.
    quoted: Vec<Option<bool>>,
    stack: Vec<Frame<'a>>,
    text: Text<'a>,
}

pub(crate) fn write(
    terms: &Terms,
    steps: &Steps,
    layout: &Layout,
    label: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let symbols = (0..terms.function_count()).map(|index| terms.name(Function::from_index(index)));
    let taken = symbols.map(|name| name.bytes().take_while(|&byte| byte == b'@').count()).max();
    let mut printer = Printer {
        terms,
        layout,
        term_namer: Namer::new("@".repeat(taken.unwrap_or(0) + 1)),
        step_namer: Namer::new(format!("{label}t")),
        names: vec![Word::default(); terms.term_count()],
        step_names: vec![Word::default(); steps.len()],
        operators: Op::ALL.iter().map(|op| Phrase::new(&[op.name()])).collect(),
        rules: Rule::NAMES.iter().map(|name| Phrase::new(&[") :rule ", name])).collect(),
        quoted: vec![None; terms.function_count()],
        stack: Vec::new(),
        text: Text::new(out),
    };
    layout.order.iter().for_each(|&step| printer.command(steps, step));
    printer.text.finish()
}

impl<'a> Printer<'a> {
    fn command(&mut self, steps: &Steps, step: Step) {
        let ((rule, clause, mut premises, args), name) = (steps.parts(step), self.step_namer.next());
        self.step_names[step.index()] = name;
        if rule == Rule::Assume {
            self.text.bytes(b"(assume");
            self.text.word(b' ', name, &self.step_namer);
            self.term(b' ', self.layout.term(clause[0]));
            return self.text.bytes(b")\n");
        }
        self.text.bytes(b"(step");
        self.text.word(b' ', name, &self.step_namer);
        self.text.bytes(b" (cl");
        clause.iter().for_each(|&literal| self.term(b' ', self.layout.term(literal)));
        self.text.phrase(&self.rules[rule as usize]);
        if let Some(first) = premises.next() {
            self.text.bytes(b" :premises ");
            self.text.word(b'(', self.step_names[first.index()], &self.step_namer);
            premises
                .for_each(|premise| self.text.word(b' ', self.step_names[premise.index()], &self.step_namer));
            self.text.bytes(b")");
        }
        if let [first, rest @ ..] = args {
            self.text.bytes(b" :args ");
            self.term(b'(', first.atom());
            rest.iter().for_each(|arg| self.term(b' ', arg.atom()));
            self.text.bytes(b")");
        }
        self.text.bytes(b")\n");
    }

    #[inline(always)]
    fn term(&mut self, separator: u8, term: Term) {
        match self.names[term.index()] {
            name if name.exists() => self.text.word(separator, name, &self.term_namer),
            _ => self.unnamed(separator, term),
        }
    }

    fn unnamed(&mut self, separator: u8, term: Term) {
        let Some(mut frame) = self.open(separator, term) else { return };
        loop {
            if let [arg, rest @ ..] = frame.rest {
                let arg =
                    if frame.converts { implicit_conversion(self.terms, *arg).unwrap_or(*arg) } else { *arg };
                frame.rest = rest;
                if self.names[arg.index()].exists() {
                    self.text.word(b' ', self.names[arg.index()], &self.term_namer);
                } else if let Some(inner) = self.open(b' ', arg) {
                    self.stack.push(std::mem::replace(&mut frame, inner));
                }
                continue;
            } else if self.layout.uses[frame.term.index()] > 1 {
                let name = self.term_namer.next();
                self.names[frame.term.index()] = name;
                self.text.bytes(b") :named");
                self.text.word(b' ', name, &self.term_namer);
            }
            self.text.bytes(b")");
            let Some(outer) = self.stack.pop() else { return };
            frame = outer;
        }
    }

    /// Writes a term as far as its head, and returns what is left.
    #[inline]
    fn open(&mut self, separator: u8, term: Term) -> Option<Frame<'a>> {
        let (head, rest) = (self.terms.head(term), self.terms.args(term));
        if rest.is_empty() && (term <= Term::FALSE || !matches!(head, Head::Op(_))) {
            self.text.bytes(&[separator]);
            self.head(term, head);
            return None;
        }
        let is_shared = self.layout.uses[term.index()] > 1;
        if is_shared {
            self.text.bytes(&[separator, b'(', b'!', b' ', b'('])
        } else {
            self.text.bytes(&[separator, b'('])
        }
        match head {
            Head::Op(op) => self.text.phrase(&self.operators[op as usize]),
            _ => self.head(term, head),
        }
        Some(Frame { term, rest, converts: self.terms.has_reals() && converts_by_itself(self.terms, term) })
    }

    fn head(&mut self, term: Term, head: Head) {
        let mut digits = itoa::Buffer::new();
        let text: Cow<str> = match head {
            Head::Op(op) => op.name().into(),
            Head::Numeral(value) => match i64::try_from(value) {
                Ok(small) => digits.format(small).into(),
                Err(_) => value.to_string().into(),
            },
            Head::Apply(function) => match self.terms.name(function) {
                name if *self.quoted[function.index()].get_or_insert_with(|| needs_bars(name)) => {
                    format!("|{name}|").into()
                }
                name => name.into(),
            },
            Head::Real(Real::Literal(value)) => decimal(value).into(),
            Head::Real(Real::Quotient) => "/".into(),
            Head::Real(Real::OfInteger) => "to_real".into(),
        };
        self.text.any(&text);
        if self.terms.args(term).is_empty() {
            self.names[term.index()] = Word::new(text.as_bytes()).unwrap_or_default();
        }
    }
}

/// The integer under a `to_real` that the reader would supply. Logics of reals have no such function, so it is left out.
fn implicit_conversion(terms: &Terms, term: Term) -> Option<Term> {
    let &[integer] = terms.args(term) else { return None };
    (terms.head(term) == Head::Real(Real::OfInteger) && !matches!(terms.head(integer), Head::Numeral(_)))
        .then_some(integer)
}

/// Whether the reader makes reals of the integer arguments of this term.
fn converts_by_itself(terms: &Terms, term: Term) -> bool {
    let is_real = |&arg: &Term| terms.sort(arg) == Sort::REAL && implicit_conversion(terms, arg).is_none();
    !matches!(terms.head(term), Head::Op(_)) || terms.args(term).iter().any(is_real)
}

/// A literal as a script has it. Only the library can make one that is no decimal.
fn decimal(value: &Rational) -> String {
    let places = value.denominator().bit_len().max(2) - 1;
    let (digits, rest) =
        (value.clone().abs() * Rational::from(Integer::from(10).pow(places))).split_at_point();
    if !rest.is_zero() {
        return format!("(/ {}.0 {}.0)", value.numerator(), value.denominator());
    }
    let digits = format!("{digits:0width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!(
        "{}{whole}.{:0<1}",
        if *value < Rational::ZERO { "-" } else { "" },
        fraction.trim_end_matches('0')
    )
}

/// Command names have a hyphen, and a hyphen before a digit reads as a sign, so any hyphen gets bars.
fn needs_bars(name: &str) -> bool {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_+=<>.?/".contains(&byte);
    name.bytes().next().is_none_or(|first| first.is_ascii_digit())
        || !name.bytes().all(plain)
        || (!name.ends_with(|last: char| last.is_ascii_digit())
            && RESERVED.split(' ').any(|word| word == name))
}
