//! Prints results, with names for the terms that would otherwise blow up.

use std::fmt::{self, Display};
use std::io::{self, Write};

use smtlib::print;
use terms::{Function, Integer, Term, Terms};

/// A term that is written more than once gets a name if it takes more symbols than this. The output is
/// thus linear in the term DAG, and ordinary terms are written out.
const MOST_REPEATED_SYMBOLS: u64 = 100;

/// Output whose parts have headings if there are several.
pub struct Sections<W> {
    out: W,
    has_headings: bool,
}

impl<W: Write> Sections<W> {
    pub fn new(out: W, has_headings: bool) -> Self {
        Self { out, has_headings }
    }

    pub fn begin(&mut self, heading: &str) -> io::Result<&mut W> {
        if self.has_headings {
            writeln!(self.out, "; {heading}")?;
        }
        Ok(&mut self.out)
    }

    /// For what stands in place of all sections.
    pub fn whole(&mut self) -> &mut W {
        &mut self.out
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// `@` and `letter`, with more `@` if a declared name starts like that.
pub fn fresh_prefix(terms: &Terms, letter: char) -> String {
    let names = (0..terms.function_count()).map(|index| terms.name(Function::from_index(index)));
    let taken = names.filter_map(|name| {
        let rest = name.trim_start_matches('@');
        rest.starts_with(letter).then_some(name.len() - rest.len())
    });
    format!("{}{letter}", "@".repeat(taken.max().unwrap_or(0) + 1))
}

/// Writes a set of terms that is known in advance.
pub struct Printer<'a> {
    terms: &'a Terms,
    prefix: String,
    /// The terms that have names, ascending.
    named: Vec<Term>,
}

impl<'a> Printer<'a> {
    /// `written` has each term as often as it will be written.
    pub fn new(terms: &'a Terms, written: impl Iterator<Item = Term>) -> Self {
        let all = || (0..terms.term_count()).map(Term::from_index);
        let mut uses = vec![0_u8; terms.term_count()];
        let count = |uses: &mut [u8], term: Term| uses[term.index()] = uses[term.index()].saturating_add(1);
        written.for_each(|term| count(&mut uses, term));
        for term in all().rev() {
            if uses[term.index()] > 0 {
                terms.args(term).iter().for_each(|&arg| count(&mut uses, arg));
            }
        }
        let (mut symbols, mut named) = (vec![1_u64; uses.len()], Vec::new());
        for term in all().filter(|term| uses[term.index()] > 0) {
            let size = 1 + terms.args(term).iter().map(|arg| symbols[arg.index()]).sum::<u64>();
            if size > MOST_REPEATED_SYMBOLS && uses[term.index()] > 1 {
                named.push(term);
            } else {
                symbols[term.index()] = size;
            }
        }
        Self { terms, prefix: fresh_prefix(terms, 't'), named }
    }

    pub fn term(&self, term: Term) -> impl Display {
        self.spell(term, None)
    }

    /// Writes names for all but `defined`.
    fn spell(&self, root: Term, defined: Option<Term>) -> impl Display {
        let number = move |term| self.named.binary_search(&term).ok().filter(|_| Some(term) != defined);
        let name = move |term| {
            number(term).map(|number| fmt::from_fn(move |f| write!(f, "{}{number}", self.prefix)))
        };
        print::abbreviated_term(self.terms, root, name)
    }

    /// Each definition uses only earlier names.
    pub fn write_definitions(&self, out: &mut impl Write) -> io::Result<()> {
        let mut define = |&term| writeln!(out, "{} := {}", self.term(term), self.spell(term, Some(term)));
        self.named.iter().try_for_each(&mut define)
    }

    fn write_rules(&self, out: &mut impl Write, rules: &[(Term, Term)]) -> io::Result<()> {
        rules
            .iter()
            .try_for_each(|&(left, right)| writeln!(out, "{} -> {}", self.term(left), self.term(right)))
    }

    fn write_class(&self, out: &mut impl Write, class: &Class) -> io::Result<()> {
        for (index, (term, offset)) in class.iter().enumerate() {
            write!(out, "{}{}", if index == 0 { "" } else { " = " }, self.term(*term))?;
            if !offset.is_zero() {
                write!(out, " + {offset}")?;
            }
        }
        writeln!(out)
    }
}

/// Terms, each with what must be added to it to give the first.
pub type Class = Vec<(Term, Integer)>;

/// The results that are made of original terms.
#[derive(Default)]
pub struct Report {
    pub rules: Option<Vec<(Term, Term)>>,
    pub classes: Option<Vec<Class>>,
    pub normal_forms: Vec<(Term, Term)>,
}

impl Report {
    pub fn write(&self, terms: &Terms, out: &mut Sections<impl Write>) -> io::Result<()> {
        let sides =
            self.rules.iter().flatten().chain(&self.normal_forms).flat_map(|&(left, right)| [left, right]);
        let members = self.classes.iter().flatten().flatten().map(|member| member.0);
        let printer = Printer::new(terms, sides.chain(members));
        if !printer.named.is_empty() {
            printer.write_definitions(out.begin("shared terms")?)?;
        }
        if let Some(rules) = &self.rules {
            printer.write_rules(out.begin("rules")?, rules)?;
        }
        if let Some(classes) = &self.classes {
            let out = out.begin("classes")?;
            classes.iter().try_for_each(|class| printer.write_class(out, class))?;
        }
        if !self.normal_forms.is_empty() {
            printer.write_rules(out.begin("normal forms")?, &self.normal_forms)?;
        }
        Ok(())
    }
}
