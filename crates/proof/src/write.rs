//! Prints the steps that a refutation uses. A compound term that occurs twice is named where it first
//! occurs, so the text is linear in the term DAG and the steps.

use std::io::{self, Write};

use terms::{Function, Head, Term, Terms};

use crate::rule::Rule;
use crate::steps::{Step, Steps};

const CHUNK: usize = 1 << 16;

/// Words that SMT-LIB or Alethe reserves, and that a symbol can therefore spell only between bars.
const RESERVED: &str = "! _ as let exists forall match par choice lambda cl step assume anchor BINARY DECIMAL \
    HEXADECIMAL NUMERAL STRING assert echo exit pop push reset";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Never,
    Once,
    Shared,
    Named(u32),
}

enum Piece {
    Term(Term),
    Close,
    Name(Term),
}

struct Printer<'a> {
    terms: &'a Terms,
    uses: Vec<Use>,
    /// Starts every name, and no symbol of the problem.
    prefix: String,
    names: u32,
    /// Whether each function's name needs bars, once that is known.
    quoted: Vec<Option<bool>>,
    stack: Vec<Piece>,
    text: Vec<u8>,
}

pub(crate) fn write(
    terms: &Terms,
    steps: &Steps,
    last: Step,
    label: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut order = steps.cone(last);
    order.sort_by_key(|&step| steps.rule(step) != Rule::Assume);
    let (stem, mut numbers) = (format!("{label}t"), vec![0; last.index() + 1]);
    let mut printer =
        Printer::new(terms, order.iter().flat_map(|&step| [steps.clause(step), steps.args(step)]));
    for (number, &step) in (0..).zip(&order) {
        numbers[step.index()] = number;
        printer.command(steps, step, &stem, &numbers);
        if printer.text.len() >= CHUNK {
            out.write_all(&printer.text)?;
            printer.text.clear();
        }
    }
    out.write_all(&printer.text)
}

impl<'a> Printer<'a> {
    fn new(terms: &'a Terms, lists: impl Iterator<Item = &'a [Term]>) -> Self {
        let mut uses = vec![Use::Never; terms.term_count()];
        let count = |uses: &mut [Use], list: &[Term]| {
            for term in list {
                uses[term.index()] = if uses[term.index()] == Use::Never { Use::Once } else { Use::Shared };
            }
        };
        lists.for_each(|list| count(&mut uses, list));
        for index in (0..uses.len()).rev() {
            if uses[index] != Use::Never {
                count(&mut uses, terms.args(Term::from_index(index)));
            }
        }
        let symbols = (0..terms.function_count()).map(|index| terms.name(Function::from_index(index)));
        let taken = symbols.map(|name| name.bytes().take_while(|&byte| byte == b'@').count()).max();
        let (prefix, quoted) = ("@".repeat(taken.unwrap_or(0) + 1), vec![None; terms.function_count()]);
        Self { terms, uses, prefix, names: 0, quoted, stack: Vec::new(), text: Vec::new() }
    }

    fn command(&mut self, steps: &Steps, step: Step, stem: &str, numbers: &[u32]) {
        let (rule, premises, args) = (steps.rule(step), steps.premises(step), steps.args(step));
        self.put(if rule == Rule::Assume { "(assume " } else { "(step " });
        self.put(stem);
        self.number(numbers[step.index()]);
        if rule == Rule::Assume {
            self.put(" ");
            self.term(steps.clause(step)[0]);
            return self.put(")\n");
        }
        self.put(" (cl");
        for &literal in steps.clause(step) {
            self.put(" ");
            self.term(literal);
        }
        self.put(") :rule ");
        self.put(rule.name());
        for (position, premise) in premises.iter().enumerate() {
            self.put(if position == 0 { " :premises (" } else { " " });
            self.put(stem);
            self.number(numbers[premise.index()]);
        }
        for (position, &arg) in args.iter().enumerate() {
            match position {
                0 if premises.is_empty() => self.put(" :args ("),
                0 => self.put(") :args ("),
                _ => self.put(" "),
            }
            self.term(arg);
        }
        self.put(if premises.is_empty() && args.is_empty() { ")\n" } else { "))\n" });
    }

    #[inline]
    fn term(&mut self, term: Term) {
        self.open(term);
        while let Some(piece) = self.stack.pop() {
            match piece {
                Piece::Term(term) => {
                    self.put(" ");
                    self.open(term);
                }
                Piece::Close => self.put(")"),
                Piece::Name(term) => {
                    self.put(" :named ");
                    self.name(self.names);
                    self.put(")");
                    self.uses[term.index()] = Use::Named(self.names);
                    self.names += 1;
                }
            }
        }
    }

    /// Prints a term as far as its head, and stacks the rest.
    #[inline]
    fn open(&mut self, term: Term) {
        if let Use::Named(number) = self.uses[term.index()] {
            return self.name(number);
        }
        let (head, args) = (self.terms.head(term), self.terms.args(term));
        let empty_connective = matches!(head, Head::Op(_)) && term != Term::TRUE && term != Term::FALSE;
        if !args.is_empty() || empty_connective {
            if self.uses[term.index()] == Use::Shared {
                self.put("(! ");
                self.stack.push(Piece::Name(term));
            }
            self.put("(");
            self.stack.push(Piece::Close);
            self.stack.extend(args.iter().rev().map(|&arg| Piece::Term(arg)));
        }
        match head {
            Head::Op(op) => self.put(op.name()),
            Head::Numeral(value) => self.put(&value.to_string()),
            Head::Apply(function) => self.symbol(function),
            Head::Real(_) => unreachable!("proofs do not cover reals"),
        }
    }

    fn symbol(&mut self, function: Function) {
        let name = self.terms.name(function);
        let bar =
            if *self.quoted[function.index()].get_or_insert_with(|| needs_bars(name)) { "|" } else { "" };
        [bar, name, bar].into_iter().for_each(|part| self.put(part));
    }

    #[inline]
    fn name(&mut self, number: u32) {
        self.text.extend_from_slice(self.prefix.as_bytes());
        self.number(number);
    }

    #[inline]
    fn number(&mut self, number: u32) {
        self.put(itoa::Buffer::new().format(number));
    }

    #[inline]
    fn put(&mut self, text: &str) {
        self.text.extend_from_slice(text.as_bytes());
    }
}

/// Command names have a hyphen, and a hyphen before a digit reads as a sign, so any hyphen gets bars.
fn needs_bars(name: &str) -> bool {
    let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"~!@$%^&*_+=<>.?/".contains(&byte);
    name.bytes().next().is_none_or(|first| first.is_ascii_digit())
        || !name.bytes().all(plain)
        || RESERVED.split(' ').any(|word| word == name)
}
