//! Prints the steps that a refutation uses. A compound term that occurs twice is named where it first
//! occurs, so the text is linear in the term DAG and the steps.

use std::io::{self, Write};

use dashu_int::ops::{Abs, BitTest};
use terms::{Function, Head, Integer, Rational, Real, Sort, Term, Terms};

use super::{Builder, Literal, Rule, Step, Steps};

const CHUNK: usize = 1 << 16;

/// Words that SMT-LIB or Alethe reserves, and that a symbol can therefore spell only between bars.
const RESERVED: &str = "! _ as let exists forall match par choice lambda cl step assume anchor BINARY DECIMAL \
    HEXADECIMAL NUMERAL STRING assert echo exit pop push reset";

/// The steps of a proof in the order of its text, and the terms of their literals.
#[derive(Debug)]
pub(crate) struct Layout {
    pub order: Vec<Step>,
    /// By literal.
    terms: Vec<Term>,
    /// By term: how often it is written, up to twice.
    uses: Vec<u8>,
}

impl Layout {
    /// Assumptions come first, then what introduces `ite`s, and then all that `leader` rests on.
    pub fn new(builder: &mut Builder, last: Step, leader: Option<Step>) -> Self {
        let used = builder.steps.cone(last, &[]);
        let early =
            leader.filter(|leader| used[leader.index()]).map(|leader| builder.steps.cone(leader, &[]));
        let mut parts = [Vec::new(), builder.introduce_ites(&used), Vec::new(), Vec::new()];
        let Builder { store, steps, .. } = builder;
        for step in (0..used.len()).filter(|&step| used[step]).map(Step::from_index) {
            let is_early = early.as_ref().is_some_and(|early| early[step.index()]);
            parts[if steps.rule(step) == Rule::Assume { 0 } else { 3 - usize::from(is_early) }].push(step);
        }
        let order = parts.concat();
        let count = |uses: &mut u8, more: u8| *uses = 2.min(*uses + more);
        let mut counts = vec![0; 2 * store.term_count()];
        order.iter().flat_map(|&step| steps.words(step)).for_each(|word| count(&mut counts[word.index()], 1));
        let term =
            |(index, &count)| if count == 0 { Term::TRUE } else { store.term(Literal::from_index(index)) };
        let terms: Vec<_> = counts.iter().enumerate().map(term).collect();
        let mut uses = vec![0; store.term_count()];
        terms.iter().zip(counts).for_each(|(term, more)| count(&mut uses[term.index()], more));
        for index in (0..uses.len()).rev() {
            let term = Term::from_index(index);
            // A conversion that is left out has no name, so its operand stands wherever it does.
            let more = if store.head(term) == Head::Real(Real::OfInteger) {
                uses[index]
            } else {
                uses[index].min(1)
            };
            store.args(term).iter().for_each(|arg| count(&mut uses[arg.index()], more));
        }
        Self { order, terms, uses }
    }

    #[inline]
    pub fn term(&self, literal: Literal) -> Term {
        self.terms[literal.index()]
    }
}

/// A short text that is copied in one move. The last byte is its length, which is zero if there is none.
#[derive(Clone, Copy, Default)]
struct Word([u8; 8]);

impl Word {
    #[inline]
    fn new(stem: &[u8], number: u32) -> Self {
        let (mut buffer, mut word) = (itoa::Buffer::new(), [0; 8]);
        let digits = buffer.format(number).as_bytes();
        if stem.len() + digits.len() < word.len() {
            word.iter_mut().zip(stem.iter().chain(digits)).for_each(|(place, &byte)| *place = byte);
            word[7] = (stem.len() + digits.len()) as u8;
        } else {
            word[..4].copy_from_slice(&(number + 1).to_le_bytes());
        }
        Self(word)
    }

    #[inline]
    fn exists(self) -> bool {
        self.0 != [0; 8]
    }

    /// Writes a blank and the word. One that is too long is kept as its number, plus one.
    #[inline]
    fn put(self, stem: &[u8], text: &mut Vec<u8>) {
        let length = usize::from(self.0[7]);
        if length > 0 {
            let end = text.len() + length + 1;
            text.extend_from_slice(&(u64::from_le_bytes(self.0) << 8 | u64::from(b' ')).to_le_bytes());
            text.truncate(end);
        } else {
            let number = u64::from_le_bytes(self.0) - 1;
            [b" ", stem, itoa::Buffer::new().format(number).as_bytes()]
                .iter()
                .for_each(|part| text.extend_from_slice(part));
        }
    }
}

enum Piece {
    Term(Term),
    Close,
    Name(Term),
}

struct Printer<'a> {
    terms: &'a Terms,
    layout: &'a Layout,
    /// Starts every name of a term, and no symbol of the problem.
    prefix: Vec<u8>,
    /// By term, and how many there are.
    names: Vec<Word>,
    name_count: u32,
    /// Starts every name of a step.
    stem: Vec<u8>,
    step_names: Vec<Word>,
    /// Whether each function's name needs bars, once that is known.
    quoted: Vec<Option<bool>>,
    stack: Vec<Piece>,
    text: Vec<u8>,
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
        prefix: b"@".repeat(taken.unwrap_or(0) + 1),
        names: vec![Word::default(); terms.term_count()],
        name_count: 0,
        stem: format!("{label}t").into_bytes(),
        step_names: vec![Word::default(); steps.len()],
        quoted: vec![None; terms.function_count()],
        stack: Vec::new(),
        text: Vec::new(),
    };
    for (number, &step) in (0..).zip(&layout.order) {
        printer.step_names[step.index()] = Word::new(&printer.stem, number);
        printer.command(steps, step);
        if printer.text.len() >= CHUNK {
            out.write_all(&printer.text)?;
            printer.text.clear();
        }
    }
    out.write_all(&printer.text)
}

impl Printer<'_> {
    fn command(&mut self, steps: &Steps, step: Step) {
        let (rule, premises, args) = (steps.rule(step), steps.premises(step), steps.args(step));
        self.put(if rule == Rule::Assume { "(assume" } else { "(step" });
        self.step_names[step.index()].put(&self.stem, &mut self.text);
        if rule == Rule::Assume {
            self.term(self.layout.term(steps.clause(step)[0]));
            return self.put(")\n");
        }
        self.put(" (cl");
        steps.clause(step).iter().for_each(|&literal| self.term(self.layout.term(literal)));
        self.put(") :rule ");
        self.put(rule.name());
        self.list(" :premises ", premises, |this, premise| {
            this.step_names[premise.index()].put(&this.stem, &mut this.text)
        });
        self.list(" :args ", args, |this, arg| this.term(arg.atom()));
        self.put(")\n");
    }

    /// Each item starts with a blank, and the first one's becomes the parenthesis.
    #[inline]
    fn list<T: Copy>(&mut self, keyword: &str, items: &[T], put: impl Fn(&mut Self, T)) {
        if !items.is_empty() {
            self.put(keyword);
            let start = self.text.len();
            items.iter().for_each(|&item| put(self, item));
            self.text[start] = b'(';
            self.put(")");
        }
    }

    /// Writes a blank and the term.
    #[inline]
    fn term(&mut self, term: Term) {
        match self.names[term.index()] {
            name if name.exists() => name.put(&self.prefix, &mut self.text),
            _ => self.unnamed(term),
        }
    }

    fn unnamed(&mut self, term: Term) {
        self.open(term);
        while let Some(piece) = self.stack.pop() {
            match piece {
                Piece::Term(term) => self.open(term),
                Piece::Close => self.put(")"),
                Piece::Name(term) => {
                    self.put(") :named");
                    self.names[term.index()] = Word::new(&self.prefix, self.name_count);
                    self.names[term.index()].put(&self.prefix, &mut self.text);
                    self.put(")");
                    self.name_count += 1;
                }
            }
        }
    }

    /// Writes a term as far as its head, and stacks the rest.
    #[inline]
    fn open(&mut self, term: Term) {
        if self.names[term.index()].exists() {
            return self.names[term.index()].put(&self.prefix, &mut self.text);
        }
        let (head, args) = (self.terms.head(term), self.terms.args(term));
        let empty_connective = matches!(head, Head::Op(_)) && term != Term::TRUE && term != Term::FALSE;
        if args.is_empty() && !empty_connective {
            self.put(" ");
        } else {
            let is_shared = self.layout.uses[term.index()] > 1;
            self.put(if is_shared { " (! (" } else { " (" });
            self.stack.push(if is_shared { Piece::Name(term) } else { Piece::Close });
            let (terms, is_implicit) =
                (self.terms, self.terms.has_reals() && converts_by_itself(self.terms, term));
            let written =
                |&arg: &Term| implicit_conversion(terms, arg).filter(|_| is_implicit).unwrap_or(arg);
            self.stack.extend(args.iter().rev().map(written).map(Piece::Term));
        }
        match head {
            Head::Op(op) => self.put(op.name()),
            Head::Numeral(value) => match i64::try_from(value) {
                Ok(small) => self.put(itoa::Buffer::new().format(small)),
                Err(_) => self.put(&value.to_string()),
            },
            Head::Apply(function) => self.symbol(function),
            Head::Real(Real::Literal(value)) => self.put(&decimal(value)),
            Head::Real(Real::Quotient) => self.put("/"),
            Head::Real(Real::OfInteger) => self.put("to_real"),
        }
    }

    fn symbol(&mut self, function: Function) {
        let name = self.terms.name(function);
        if *self.quoted[function.index()].get_or_insert_with(|| needs_bars(name)) {
            ["|", name, "|"].into_iter().for_each(|part| self.put(part));
        } else {
            self.put(name);
        }
    }

    #[inline]
    fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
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
        || RESERVED.split(' ').any(|word| word == name)
}
