//! The formula of each term of the proof, and the term that each formula was made from.

use engine::record::{Encoded, Formula, Kind, Parts, Simplifier};
use hashbrown::{HashMap, HashSet};
use scaling::Scale;
use terms::{Function, Head, Integer, Op, Rational, Real, Sort, Term};

use crate::Error;
use crate::alethe::{Literal, Ratio, Store, slot};
use crate::prover::{Proved, Prover};

/// Which formula a term has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum View {
    /// The simplifier's.
    #[default]
    Translated,
    /// That after the plan has flattened it.
    Flattened,
}

#[derive(Default)]
pub(crate) struct Images {
    /// The number of the problem's own terms.
    written: usize,
    /// By such a term: the same with SMT-LIB's shorthand spelt out, if any has some. Then the way back.
    stated: Vec<Term>,
    unstated: HashMap<Term, Term>,
    scale: Option<Scale>,
    /// By the engine's term, if that is a copy.
    originals: Vec<Option<Term>>,
    /// By term that the engine has not seen.
    given: Vec<Option<Formula>>,
    /// By formula: its flattened form, and one whose flattened form it is.
    flattened: Vec<Option<Formula>>,
    unflattened: Vec<Option<Formula>>,
    /// By symbol.
    functions: Vec<Option<Function>>,
    /// The `ite`s and sums that are reals in units.
    reals: HashSet<Formula>,
}

/// SMT-LIB defines these as shorthand. Carcara has no rule for them, but matches assumptions modulo it.
fn is_abbreviation(store: &Store, term: Term) -> bool {
    store.args(term).len() > 2
        && matches!(store.operator(term), Some(Op::Xor | Op::Div | Op::Le | Op::Lt | Op::Ge | Op::Gt))
}

impl Images {
    pub fn new(
        store: &mut Store,
        simplifier: &mut Simplifier,
        encoded: Encoded,
        scale: Option<Scale>,
    ) -> Self {
        let mut images = Self { written: store.term_count(), ..Self::default() };
        for (symbol, function) in simplifier.symbols() {
            *slot(&mut images.functions, symbol.0 as usize) =
                Some(scale.as_ref().map_or(function, |scale| scale.functions[function.index()]));
        }
        for (index, copy) in scale.iter().flat_map(|scale| scale.copies.iter().enumerate().rev()) {
            copy.iter()
                .for_each(|copy| *slot(&mut images.originals, copy.index()) = Some(Term::from_index(index)));
        }
        for &[formula, image] in encoded.journal.flattened.iter().rev() {
            *slot(&mut images.flattened, formula.index()) = Some(image);
            *slot(&mut images.unflattened, image.index()) = Some(formula);
        }
        images.scale = scale;
        if images.scale.is_some() {
            images.find_reals(store, simplifier);
        }
        if (0..images.written).any(|index| is_abbreviation(store, Term::from_index(index))) {
            images.spell_out(store, simplifier);
        }
        images
    }

    /// An `ite` of numbers is real if a real term has it, or something that is real.
    fn find_reals(&mut self, store: &Store, simplifier: &Simplifier) {
        let formulas = &simplifier.formulas;
        let terms = (0..self.written).map(Term::from_index).filter(|&term| store.sort(term) == Sort::REAL);
        let mut open: Vec<_> = terms.filter_map(|term| self.of(simplifier, term)).collect();
        for formula in (0..formulas.len()).map(Formula::from_index) {
            let is_real =
                |&arg: &Formula| self.sort_of(store, simplifier, formulas.base(arg)) == Some(Sort::REAL);
            match (formulas.kind(formula), formulas.args(formula)) {
                (Kind::Ite, [_, branches @ ..]) if branches.iter().any(is_real) => open.push(formula),
                (Kind::Sum, [start, ..]) if is_real(start) => open.push(formula),
                (Kind::Eq(_) | Kind::Le(_) | Kind::Distinct, sides) if sides.iter().any(is_real) => {
                    open.extend(sides)
                }
                (Kind::Apply(symbol), args) => {
                    let domain = self
                        .functions
                        .get(symbol.0 as usize)
                        .copied()
                        .flatten()
                        .map_or(&[][..], |own| store.domain(own));
                    open.extend(
                        args.iter().zip(domain).filter(|pair| *pair.1 == Sort::REAL).map(|pair| *pair.0),
                    );
                }
                _ => {}
            }
            while let Some(term) = open.pop().map(|term| formulas.base(term)) {
                if matches!(formulas.kind(term), Kind::Ite | Kind::Sum)
                    && self.reals.insert(term)
                    && formulas.kind(term) == Kind::Ite
                {
                    open.extend(&formulas.args(term)[1..]);
                }
            }
        }
    }

    fn spell_out(&mut self, store: &mut Store, simplifier: &mut Simplifier) {
        for term in (0..self.written).map(Term::from_index) {
            let args: Vec<_> = store.args(term).iter().map(|arg| self.stated[arg.index()]).collect();
            let stated = match store.operator(term).filter(|_| is_abbreviation(store, term)) {
                None => store.rebuild(term, &args),
                Some(op @ (Op::Xor | Op::Div)) => args[1..].iter().fold(args[0], |left, &right| {
                    let (link, sides) = (
                        store.op(op, &[left, right]),
                        self.of(simplifier, left).zip(self.of(simplifier, right)),
                    );
                    sides
                        .filter(|_| op == Op::Xor)
                        .into_iter()
                        .for_each(|(left, right)| self.give(link, !simplifier.formulas.iff(left, right)));
                    link
                }),
                Some(op) => {
                    let links: Vec<_> = args.windows(2).map(|pair| store.op(op, pair)).collect();
                    if let Some(Parts::Pairs(pairs)) = self.copy(term).and_then(|copy| simplifier.parts(copy))
                    {
                        links.iter().zip(pairs).for_each(|(&link, &formula)| self.give(link, formula));
                    }
                    store.op(Op::And, &links)
                }
            };
            self.stated.push(stated);
            // Of two terms that are stated alike, one that has a formula speaks for both.
            if stated != term && self.copy(stated).and_then(|copy| simplifier.formula_of(copy)).is_none() {
                self.unstated.insert(stated, term);
            }
        }
    }

    /// A term of the problem as a proof has it.
    #[inline]
    pub fn stated(&self, term: Term) -> Term {
        self.stated.get(term.index()).copied().unwrap_or(term)
    }

    /// The engine's term for one of the proof.
    #[inline]
    pub fn copy(&self, term: Term) -> Option<Term> {
        let term =
            if self.unstated.is_empty() { term } else { self.unstated.get(&term).copied().unwrap_or(term) };
        match &self.scale {
            Some(scale) => *scale.copies.get(term.index())?,
            None => (term.index() < self.written).then_some(term),
        }
    }

    /// The inverse of [`Self::copy`].
    #[inline]
    pub fn original(&self, copy: Term) -> Option<Term> {
        Some(self.stated(if self.scale.is_some() { (*self.originals.get(copy.index())?)? } else { copy }))
    }

    #[inline]
    fn of(&self, simplifier: &Simplifier, term: Term) -> Option<Formula> {
        self.copy(term)
            .and_then(|copy| simplifier.formula_of(copy))
            .or_else(|| *self.given.get(term.index())?)
    }

    /// Says which formula a term stands for, unless it has one.
    pub fn give(&mut self, term: Term, formula: Formula) {
        slot(&mut self.given, term.index()).get_or_insert(formula);
    }

    #[inline]
    pub fn in_view(&self, formula: Formula, view: View) -> Formula {
        match self.flattened.get(formula.index()) {
            Some(&Some(image)) if view == View::Flattened => image.negated_if(formula.is_negated()),
            _ => formula,
        }
    }

    pub fn function(&self, symbol: engine::record::Symbol) -> Proved<Function> {
        self.functions.get(symbol.0 as usize).copied().flatten().ok_or(Error::Forgotten.into())
    }

    /// The sort that the spelling of a term which is no `Plus` has. Zero has either.
    fn sort_of(&self, store: &Store, simplifier: &Simplifier, term: Formula) -> Option<Sort> {
        match simplifier.formulas.kind(term) {
            Kind::Zero => None,
            Kind::Constant(symbol) | Kind::Apply(symbol) => Some(store.range(self.function(symbol).ok()?)),
            _ if !self.reals.is_empty() && self.reals.contains(&term) => Some(Sort::REAL),
            _ => Some(simplifier.formulas.sort(term)),
        }
    }

    /// The number that an offset stands for, and whether that is one unit more.
    pub fn measure(&self, offset: Integer, sort: Sort) -> Proved<(Ratio, bool)> {
        let Some(Scale { one, cell, .. }) = self.scale.as_ref().filter(|_| sort == Sort::REAL) else {
            return Ok((offset.into(), false));
        };
        let is_strict = !(&offset % cell).is_zero();
        let offset = offset + Integer::from(is_strict);
        if !(&offset % cell).is_zero() {
            return Err(Error::Uncovered(MIXED).into());
        }
        Ok((Rational::from_parts_signed(offset, one.clone()).into(), is_strict))
    }

    /// The units in the number one, if there are reals.
    pub fn one(&self) -> Option<&Integer> {
        self.scale.as_ref().map(|scale| &scale.one)
    }

    /// The inverse of [`Self::measure`].
    pub fn units(&self, value: &Ratio, sort: Sort) -> Option<Integer> {
        let one = self
            .scale
            .as_ref()
            .filter(|_| sort == Sort::REAL)
            .map_or(Integer::ONE, |scale| scale.one.clone());
        let (units, denominator) = (value.wide() * Rational::from(one)).into_parts();
        denominator.is_one().then_some(units)
    }
}

pub(super) const MIXED: &str = "a long sum of reals, or one `ite` that is both real and integer";

impl Prover<'_> {
    /// The formula of a term, unless it has none of its own.
    #[inline]
    pub fn image(&self, term: Term) -> Option<Formula> {
        self.images.of(self.simplifier, term)
    }

    #[inline]
    pub fn image_in(&self, literal: Literal, view: View) -> Option<Formula> {
        Some(self.images.in_view(self.image(literal.atom())?, view).negated_if(literal.is_negated()))
    }

    /// The literal that an unsigned formula was first made from, and in which view.
    pub fn creator(&self, formula: Formula) -> Option<(Literal, View)> {
        let source = |formula| self.images.original(self.simplifier.creator(formula)?);
        let flat = || Some((source((*self.images.unflattened.get(formula.index())?)?)?, View::Flattened));
        let (term, view) = source(formula).map(|term| (term, View::Translated)).or_else(flat)?;
        let literal = self.builder.store.literal(term);
        let image = self.image_in(literal, view).filter(|image| image.positive() == formula)?;
        Some((literal.negated_if(image.is_negated()), view))
    }

    /// The sort that these terms have in a proof.
    pub fn common_sort(&self, terms: &[Formula]) -> Sort {
        let sort = |&term: &Formula| {
            self.images.sort_of(&self.builder.store, self.simplifier, self.formulas().base(term))
        };
        terms.iter().filter_map(sort).max().unwrap_or(Sort::INT)
    }
}

/// Whether a term only converts or divides numbers.
pub(super) fn is_real_constant(store: &Store, term: Term) -> bool {
    matches!(store.head(term), Head::Real(Real::Literal(_) | Real::Quotient | Real::OfInteger))
        && store.as_number(term).is_some()
}
