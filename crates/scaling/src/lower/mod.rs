//! Copying terms into a store that has integers in place of reals.
//!
//! Terms are copied in the order of their ids, so that a truncation of the one store is one of the other.

mod arithmetic;
mod strictness;

use engine::{Engine, Outside};
use hashbrown::{HashMap, HashSet};
use terms::{Evaluator, Function, Head, Integer, Mark, Op, Sort, Term, Terms};

use self::strictness::Strictness;
use crate::Scale;
use crate::grid::Grid;

/// The most terms that are copied twice after a truncation.
const CHECKPOINT_INTERVAL: usize = 256;

/// What a number depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Constant,
    /// The conditions of `ite`s, and nothing else.
    Choice,
    /// An integer variable.
    Integral,
    /// A real variable. Only such a number is measured in units of the grid.
    Measured,
}

/// A term's copy. A number is `term / divisor`; any other term has the divisor one.
#[derive(Clone, Debug)]
pub struct Image {
    pub term: Term,
    pub divisor: Integer,
    pub class: Class,
}

impl Image {
    fn whole(term: Term, class: Class) -> Self {
        Self { term, divisor: Integer::ONE, class }
    }
}

/// The noun phrase for a construct that is outside the fragment.
type Lowered<T = Image> = Result<T, &'static str>;

/// The state before the term with the index `copied`.
#[derive(Clone, Copy)]
struct Checkpoint {
    copied: usize,
    lowered: Mark,
    variables: usize,
}

#[derive(Default)]
pub struct Lowering {
    pub lowered: Terms,
    pub engine: Engine,
    pub grid: Grid,
    /// By term. The image of one that has a fault means nothing.
    images: Vec<Image>,
    strictness: Vec<Strictness>,
    are_real: Vec<bool>,
    faults: HashMap<Term, Outside>,
    /// By function: its copy. `origins` is the inverse.
    functions: Vec<Option<Function>>,
    origins: Vec<Function>,
    /// How many applications, constants and `ite`s are measured. A cycle of bounds has each at most once.
    variables: usize,
    /// The lowered variables and `ite`s that are measured.
    measured: HashSet<Term>,
    constants: Evaluator,
    /// There is one wherever copying has paused, so an admitted term never shares its stretch with a
    /// younger one.
    checkpoints: Vec<Checkpoint>,
}

impl Lowering {
    pub fn on(grid: Grid) -> Self {
        Self { grid, ..Self::default() }
    }

    /// The image of an admitted term.
    pub fn image(&self, term: Term) -> &Image {
        &self.images[term.index()]
    }

    pub fn origin(&self, lowered: Function) -> Function {
        self.origins[lowered.index()]
    }

    pub fn allow_strict_bounds(&mut self) {
        self.grid.allow_strict_bounds(self.variables);
    }

    pub fn scale(&self) -> Scale {
        let copy = |(image, &is_real): (&Image, &bool)| {
            (!is_real || (image.class == Class::Measured && image.divisor.is_one())).then_some(image.term)
        };
        let (one, cell) = self.grid.units();
        Scale {
            copies: self.images.iter().zip(&self.are_real).map(copy).collect(),
            functions: self.origins.clone(),
            one,
            cell,
        }
    }

    /// Copies a term, and offers the copy to the engine by `give`.
    pub fn admit(
        &mut self,
        terms: &Terms,
        term: Term,
        give: fn(&mut Engine, &Terms, Term) -> Result<(), Outside>,
    ) -> Result<(), Outside> {
        self.copy_up_to(terms, term);
        if let Some(&fault) = self.faults.get(&term) {
            return Err(fault);
        }
        if self.strictness[term.index()].when_true {
            self.allow_strict_bounds();
        }
        give(&mut self.engine, &self.lowered, self.images[term.index()].term).map_err(|outside| {
            let origin = self.images.iter().position(|image| image.term == outside.term);
            Outside { term: origin.map_or(term, Term::from_index), ..outside }
        })
    }

    fn copy_up_to(&mut self, terms: &Terms, last: Term) {
        let first = self.images.len();
        for term in (first..=last.index()).map(Term::from_index) {
            if (term.index() - first).is_multiple_of(CHECKPOINT_INTERVAL) {
                let (lowered, variables) = (self.lowered.mark(), self.variables);
                self.checkpoints.push(Checkpoint { copied: term.index(), lowered, variables });
            }
            let image = match terms.args(term).iter().find_map(|arg| self.faults.get(arg)) {
                Some(&inherited) => Err(inherited),
                None => self.copy(terms, term).map_err(|construct| Outside { term, construct }),
            };
            self.are_real.push(terms.sort(term) == Sort::REAL);
            self.strictness.push(self.strictness_of(terms, term));
            self.images.push(image.unwrap_or_else(|fault| {
                self.faults.insert(term, fault);
                Image::whole(Term::TRUE, Class::Choice)
            }));
        }
    }

    /// Keeps no image of a term from this index on.
    pub fn forget(&mut self, terms: usize) {
        self.constants = Evaluator::default();
        let mut restored = None;
        while self.images.len() > terms
            && let Some(checkpoint) = self.checkpoints.pop()
        {
            for image in self.images.drain(checkpoint.copied..) {
                if image.term.index() >= checkpoint.lowered.terms {
                    self.measured.remove(&image.term);
                }
            }
            restored = Some(checkpoint);
        }
        let Some(Checkpoint { copied, lowered, variables }) = restored else { return };
        self.variables = variables;
        self.strictness.truncate(copied);
        self.are_real.truncate(copied);
        self.faults.retain(|term, _| term.index() < copied);
        self.origins.drain(lowered.functions..).for_each(|origin| self.functions[origin.index()] = None);
        self.lowered.truncate(lowered);
        self.engine.forget(lowered);
    }

    fn copy(&mut self, terms: &Terms, term: Term) -> Lowered {
        let args = terms.args(term);
        let is_real = |term: &Term| terms.sort(*term) == Sort::REAL;
        match terms.head(term) {
            Head::Apply(function) => self.copy_application(terms, function, args),
            Head::Numeral(value) => Ok(Image::whole(self.lowered.numeral(value.clone()), Class::Constant)),
            Head::Op(op) if !args.last().is_some_and(is_real) => {
                let copies: Vec<_> = args.iter().map(|&arg| self.image(arg).term).collect();
                Ok(Image::whole(self.op(op, &copies), self.class_of(terms, term)))
            }
            _ => self.copy_arithmetic(terms, term),
        }
    }

    /// The class of an operation, from those of its arguments. A formula's is `Choice`.
    fn class_of(&self, terms: &Terms, term: Term) -> Class {
        let classes = terms.args(term).iter().map(|&arg| self.image(arg).class);
        if terms.sort(term).is_numeric() { classes.max().unwrap_or(Class::Constant) } else { Class::Choice }
    }

    fn copy_application(&mut self, terms: &Terms, function: Function, args: &[Term]) -> Lowered {
        let copy = |&arg: &Term| match terms.sort(arg) {
            Sort::REAL => self.copy_argument(arg),
            _ => Ok(self.image(arg).term),
        };
        let args = args.iter().map(copy).collect::<Lowered<Vec<_>>>()?;
        self.functions.resize(self.functions.len().max(terms.function_count()), None);
        let copy = *self.functions[function.index()].get_or_insert_with(|| {
            let lower = |&sort: &Sort| if sort == Sort::REAL { Sort::INT } else { sort };
            let domain: Vec<_> = terms.domain(function).iter().map(lower).collect();
            self.origins.push(function);
            self.lowered.declare("", &domain, lower(&terms.range(function)))
        });
        let term = self.lowered.apply(copy, &args).expect("lowering keeps terms well sorted");
        let class = match terms.range(function) {
            Sort::REAL => Class::Measured,
            Sort::INT => Class::Integral,
            _ => Class::Choice,
        };
        if class == Class::Measured {
            self.measured.insert(term);
            self.variables += 1;
            self.grid.make_room(self.variables, Integer::ONE);
        }
        Ok(Image::whole(term, class))
    }

    fn op(&mut self, op: Op, args: &[Term]) -> Term {
        self.lowered.op(op, args).expect("lowering keeps terms well sorted")
    }
}
