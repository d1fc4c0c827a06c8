//! The terms of a proof: the problem's own, and those that its steps mention.

use std::ops::Deref;

use dashu_int::ops::Abs;
use terms::{Callee, Head, Integer, Op, Real, Sort, Term, Terms};

use super::Ratio;

/// Integers below this are found without hashing.
const SMALL: u64 = 1 << 12;

/// A formula or its negation. The formula is no `not`, but in a tautology that has yet to lose its double negations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Literal(u32);

ids::signed!(Literal);

impl Literal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn positive(atom: Term) -> Self {
        Self(2 * atom.index() as u32)
    }

    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub fn atom(self) -> Term {
        Term::from_index(self.index() / 2)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A private copy of the problem's store, with constructors that cannot fail.
#[derive(Debug)]
pub(crate) struct Store {
    terms: Terms,
    /// By small integer, doubled, plus one if it is negative.
    integers: Vec<Option<Term>>,
}

impl Deref for Store {
    type Target = Terms;

    #[inline]
    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl Store {
    pub fn new(terms: Terms) -> Self {
        Self { terms, integers: Vec::new() }
    }

    #[inline(never)]
    pub fn call(&mut self, callee: Callee, args: &[Term]) -> Term {
        self.terms.call(callee, args).expect("proof terms are well sorted")
    }

    #[inline]
    pub fn op(&mut self, op: Op, args: &[Term]) -> Term {
        self.call(op.into(), args)
    }

    pub fn constant(&mut self, function: terms::Function) -> Term {
        self.terms.apply(function, &[]).expect("it has no parameters")
    }

    /// `term` over other arguments of the same sorts.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        match self.head(term) {
            _ if args == self.args(term) => term,
            Head::Op(op) => self.op(op, args),
            Head::Apply(function) => self.call(function.into(), args),
            Head::Real(Real::Quotient) => self.call(Callee::QUOTIENT, args),
            _ => self.call(Callee::TO_REAL, args),
        }
    }

    #[inline]
    pub fn equal(&mut self, left: Term, right: Term) -> Literal {
        Literal::positive(self.op(Op::Eq, &[left, right]))
    }

    #[inline]
    pub fn at_most(&mut self, left: Term, right: Term) -> Literal {
        Literal::positive(self.op(Op::Le, &[left, right]))
    }

    /// The sum of any number of terms of this sort.
    pub fn sum(&mut self, addends: &[Term], sort: Sort) -> Term {
        match addends {
            [] => self.number(Ratio::ZERO, sort),
            &[only] => only,
            _ => self.op(Op::Add, addends),
        }
    }

    pub fn times(&mut self, factor: Ratio, term: Term) -> Term {
        if factor.is_one() {
            return term;
        }
        let factor = self.number(factor, self.sort(term));
        self.op(Op::Mul, &[factor, term])
    }

    /// A constant in SMT-LIB's spelling, which has no negative numerals.
    #[inline]
    pub fn integer(&mut self, value: impl Into<Ratio>) -> Term {
        self.number(value.into(), Sort::INT)
    }

    /// The same for either numeric sort. An integer must be whole.
    #[inline]
    pub fn number(&mut self, value: Ratio, sort: Sort) -> Term {
        let (&Ratio::Small(small), Sort::INT) = (&value, sort) else {
            return self.spell_number(&value, sort);
        };
        if small.unsigned_abs() >= SMALL {
            return self.spell_number(&value, sort);
        }
        let place = 2 * small.unsigned_abs() as usize + usize::from(small < 0);
        slot(&mut self.integers, place).unwrap_or_else(|| {
            let term = self.spell_number(&value, sort);
            *self.integers[place].insert(term)
        })
    }

    fn spell_number(&mut self, value: &Ratio, sort: Sort) -> Term {
        let (numerator, denominator) = value.wide().into_parts();
        let size = numerator.clone().abs();
        let mut magnitude =
            if sort == Sort::INT { self.terms.numeral(size) } else { self.terms.real(size.into()) };
        if !denominator.is_one() {
            let denominator = self.terms.real(denominator.into());
            magnitude = self.call(Callee::QUOTIENT, &[magnitude, denominator]);
        }
        if numerator < Integer::ZERO { self.op(Op::Sub, &[magnitude]) } else { magnitude }
    }

    /// The value of a term that `la_generic` reads as a number: `n`, `(- n)`, or a quotient of two with a sign.
    pub fn as_number(&self, term: Term) -> Option<Ratio> {
        match self.head(term) {
            Head::Numeral(value) => return Some(value.into()),
            Head::Op(Op::Sub) | Head::Real(_) => {}
            _ => return None,
        }
        let bare = |term| match (self.head(term), self.args(term)) {
            (Head::Real(Real::OfInteger), &[integer]) => integer,
            _ => term,
        };
        let signed = |term, magnitude: &dyn Fn(Term) -> Option<Ratio>| match (
            self.head(bare(term)),
            self.args(bare(term)),
        ) {
            (Head::Op(Op::Sub), &[inner]) => magnitude(bare(inner)).map(|value| -&value),
            _ => magnitude(bare(term)),
        };
        let plain = |term| match self.head(term) {
            Head::Numeral(value) => Some(value.into()),
            Head::Real(Real::Literal(value)) => Some(value.clone().into()),
            _ => None,
        };
        signed(term, &|term| match (self.head(term), self.args(term)) {
            (Head::Real(Real::Quotient), &[above, below]) => {
                Some(&signed(above, &plain)? / &signed(below, &plain).filter(|below| !below.is_zero())?)
            }
            _ => plain(term),
        })
    }

    #[inline]
    pub fn operator(&self, term: Term) -> Option<Op> {
        if let Head::Op(op) = self.head(term) { Some(op) } else { None }
    }

    /// The `t` of `(not t)`.
    #[inline]
    pub fn negated(&self, term: Term) -> Option<Term> {
        (self.operator(term) == Some(Op::Not)).then(|| self.args(term)[0])
    }

    /// The arguments of a binary term.
    #[inline]
    pub fn sides(&self, term: Term) -> [Term; 2] {
        let args = self.args(term);
        [args[0], args[1]]
    }

    #[inline]
    pub fn is_boolean(&self, term: Term) -> bool {
        self.sort(term) == Sort::BOOL
    }

    /// What a formula says, without its leading negations.
    #[inline]
    pub fn literal(&self, mut formula: Term) -> Literal {
        let mut is_negated = false;
        while let Some(operand) = self.negated(formula) {
            (formula, is_negated) = (operand, !is_negated);
        }
        Literal::positive(formula).negated_if(is_negated)
    }

    /// A formula or its negation, exactly as a clause has it.
    #[inline]
    pub fn written(&self, formula: Term, negate: bool) -> Literal {
        match self.negated(formula) {
            Some(operand) if !negate => !Literal::positive(operand),
            _ => Literal::positive(formula).negated_if(negate),
        }
    }

    #[inline]
    pub fn term(&mut self, literal: Literal) -> Term {
        if literal.is_negated() { self.op(Op::Not, &[literal.atom()]) } else { literal.atom() }
    }
}

/// The entry at `index` of a table that grows as terms are made.
#[inline]
pub(crate) fn slot<T: Clone + Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if index >= table.len() {
        table.resize(index + 256, T::default());
    }
    &mut table[index]
}
