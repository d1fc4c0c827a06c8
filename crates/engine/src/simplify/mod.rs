//! From the user's terms to simplified formulas.

mod common;
mod comparison;
mod cost;
mod factors;
mod fragment;
mod hull;
mod linear;
mod notes;
mod substitution;
mod summands;
mod tallies;
mod translate;

pub use common::find_common_equalities;
pub use cost::Cost;
pub use fragment::Fragment;
pub use hull::find_common_bounds;
use notes::Notes;
pub use notes::Parts;
use substitution::Definition;
use terms::{Function, Head, Mark, Op, Term, Terms};
use translate::Frame;

use crate::formula::{Comparison, Formula, Formulas, Symbol};
use crate::stop::{Stop, Stopped};

/// Takes a comparison that follows from some roots.
pub type Consequence<'a> = &'a mut dyn FnMut(&mut Formulas, Comparison, &[Formula]);

/// A term, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signed {
    /// The term.
    pub term: Term,
    /// Whether it is negated.
    pub negated: bool,
}

impl Signed {
    #[inline]
    fn positive(term: Term) -> Self {
        Self { term, negated: false }
    }

    /// Strips the `not`s at the root.
    #[inline]
    fn new(terms: &Terms, mut term: Term, mut negated: bool) -> Self {
        while terms.head(term) == Head::Op(Op::Not) {
            (term, negated) = (terms.args(term)[0], !negated);
        }
        Self { term, negated }
    }

    /// The conjuncts, if this is an `and`, a negated `or` or a negated `=>`.
    #[inline]
    fn conjuncts(self, terms: &Terms) -> Option<impl DoubleEndedIterator<Item = Signed>> {
        let args = terms.args(self.term);
        let positive = match (terms.head(self.term), self.negated) {
            (Head::Op(Op::And), false) => args.len(),
            (Head::Op(Op::Or), true) => 0,
            (Head::Op(Op::Implies), true) => args.len() - 1,
            _ => return None,
        };
        Some(args.iter().enumerate().map(move |(index, &arg)| Signed::new(terms, arg, index >= positive)))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Progress {
    #[default]
    Unseen,
    /// A constant that is to be replaced by the definition at this place.
    Defined(u32),
    /// Its operands or its definition are being translated, or were until that led into a cycle.
    Open,
    Done(Formula),
}

/// What the scan of new terms found out about one.
#[derive(Clone, Copy, Debug, Default)]
struct Usage {
    /// Saturating.
    parents: u8,
    /// It is a side of an equality in a disjunction, as the values of a finite domain are.
    may_be_value: bool,
}

/// Translates terms, remembering each one's formula.
#[derive(Default)]
pub struct Simplifier {
    /// All that it has made.
    pub formulas: Formulas,
    notes: Option<Box<Notes>>,
    progress: Vec<Progress>,
    usage: Vec<Usage>,
    /// By function: its symbol.
    symbols: Vec<Option<Symbol>>,
    definitions: Vec<Definition>,
    /// Constants that were replaced, each after those that its definition mentions.
    replaced: Vec<(Function, Signed)>,
    /// Constants whose definitions turned out to be cyclic, and are asserted after all.
    demoted: Vec<Term>,
    /// How many of the frames are those of defined constants.
    expansions: usize,
    frames: Vec<Frame>,
    operands: Vec<Signed>,
    unfolding: Vec<Signed>,
    scratch: Vec<Formula>,
}

/// What translation reads and never changes.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub terms: &'a Terms,
    pub fragment: &'a Fragment,
    pub stop: Stop<'a>,
}

impl Simplifier {
    fn scan(&mut self, terms: &Terms) {
        let first = self.usage.len();
        self.usage.resize(terms.term_count(), Usage::default());
        self.progress.resize(terms.term_count(), Progress::Unseen);
        self.symbols.resize(terms.function_count(), None);
        for term in (first..terms.term_count()).map(Term::from_index) {
            let is_disjunction = matches!(terms.head(term), Head::Op(Op::Or | Op::Implies));
            for &arg in terms.args(term) {
                let parents = &mut self.usage[arg.index()].parents;
                *parents = parents.saturating_add(1);
                if is_disjunction && terms.head(arg) == Head::Op(Op::Eq) {
                    terms.args(arg).iter().for_each(|side| self.usage[side.index()].may_be_value = true);
                }
            }
        }
    }

    /// Appends to `roots` the conjuncts of the assertions. With `substitute`, which is only for
    /// assertions that are never retracted, definitions among them are applied and left out.
    pub(crate) fn assertions(
        &mut self,
        source: Source,
        assertions: &[Term],
        substitute: bool,
        roots: &mut Vec<Formula>,
    ) -> Result<(), Stopped> {
        self.scan(source.terms);
        let mut conjuncts = self.top_level_conjuncts(source, assertions)?;
        if substitute {
            self.take_definitions(source, &mut conjuncts);
        }
        let mut translated = Vec::with_capacity(conjuncts.len());
        for Signed { term, negated } in conjuncts {
            translated.push(self.translate(source, term)?.negated_if(negated));
        }
        // Even an unused definition can be cyclic, and then it may have no solution.
        for index in 0..self.definitions.len() {
            self.translate(source, self.definitions[index].constant)?;
        }
        let mut demoted = std::mem::take(&mut self.demoted);
        if let Some(notes) = &mut self.notes {
            notes
                .definitions
                .extend(self.definitions.iter().map(|definition| (definition.constant, definition.conjunct)));
            demoted.iter().for_each(|constant| _ = notes.definitions.remove(constant));
        }
        if !demoted.is_empty() {
            demoted.sort_unstable();
            self.definitions.retain(|definition| demoted.binary_search(&definition.constant).is_ok());
            for Definition { conjunct, .. } in std::mem::take(&mut self.definitions) {
                translated.push(self.translate(source, conjunct.term)?.negated_if(conjunct.negated));
            }
        }
        self.definitions.clear();
        translated.reverse();
        let mut split = hashbrown::HashSet::new();
        while let Some(formula) = translated.pop() {
            match self.formulas.conjuncts(formula) {
                Some(conjuncts) if split.insert(formula) => translated.extend(conjuncts.iter().rev()),
                None if formula != Formula::TRUE => roots.push(formula),
                _ => {}
            }
        }
        Ok(())
    }

    fn top_level_conjuncts(
        &self,
        Source { terms, stop, .. }: Source,
        assertions: &[Term],
    ) -> Result<Vec<Signed>, Stopped> {
        let (mut conjuncts, mut split) = (Vec::with_capacity(assertions.len()), hashbrown::HashSet::new());
        let (mut open, mut assertions) = (Vec::new(), assertions.iter());
        while let Some(signed) = open.pop().or_else(|| Some(Signed::new(terms, *assertions.next()?, false))) {
            stop.check()?;
            match signed.conjuncts(terms) {
                Some(inner) if split.insert(signed) => open.extend(inner.rev()),
                Some(_) => {}
                None => conjuncts.push(signed),
            }
        }
        Ok(conjuncts)
    }

    /// The formula of one term.
    pub(crate) fn formula(&mut self, source: Source, term: Term) -> Result<Formula, Stopped> {
        self.scan(source.terms);
        self.translate(source, term)
    }

    /// Drops what is known of terms and functions that no longer exist.
    pub(crate) fn forget(&mut self, mark: Mark) {
        self.progress.truncate(mark.terms);
        self.usage.truncate(mark.terms);
        self.symbols.truncate(mark.functions);
    }

    /// The user's functions that have a symbol.
    pub fn symbols(&self) -> impl Iterator<Item = (Symbol, Function)> {
        let entry =
            |(index, symbol): (usize, &Option<Symbol>)| Some(((*symbol)?, Function::from_index(index)));
        self.symbols.iter().enumerate().filter_map(entry)
    }

    /// The constants that have none because they were replaced, in an order fit for evaluating them.
    pub(crate) fn replaced(&self) -> &[(Function, Signed)] {
        &self.replaced
    }
}
