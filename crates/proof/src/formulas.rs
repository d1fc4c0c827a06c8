//! The terms of a proof: the problem's own, and those that its steps mention.

use std::ops::Deref;

use terms::{Head, Integer, Op, Sort, Term, Terms};

/// A formula without leading negations, and whether it is taken as true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signed {
    pub(crate) atom: Term,
    pub(crate) positive: bool,
}

impl std::ops::Not for Signed {
    type Output = Self;

    fn not(self) -> Self {
        Self { atom: self.atom, positive: !self.positive }
    }
}

/// A private copy of the problem's store, with constructors that cannot fail.
#[derive(Debug)]
pub(crate) struct Formulas {
    terms: Terms,
    /// `(not t)` by the index of `t`, or `true` where it has not been asked for.
    negations: Vec<Term>,
}

impl Deref for Formulas {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}

impl Formulas {
    pub(crate) fn new(terms: Terms) -> Self {
        Self { terms, negations: Vec::new() }
    }

    pub(crate) fn op(&mut self, op: Op, args: &[Term]) -> Term {
        self.terms.op(op, args).expect("proof terms are well sorted")
    }

    /// `term` over other arguments of the same sorts.
    pub(crate) fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        match self.head(term) {
            Head::Op(op) => self.op(op, args),
            Head::Apply(function) => self.terms.apply(function, args).expect("the sorts are unchanged"),
            Head::Numeral(_) | Head::Real(_) => term,
        }
    }

    pub(crate) fn equal(&mut self, left: Term, right: Term) -> Term {
        self.op(Op::Eq, &[left, right])
    }

    /// `(not term)`, even when `term` is a negation itself.
    #[inline]
    pub(crate) fn not(&mut self, term: Term) -> Term {
        if *slot(&mut self.negations, term.index(), Term::TRUE) == Term::TRUE {
            self.negations[term.index()] = self.op(Op::Not, &[term]);
        }
        self.negations[term.index()]
    }

    /// A constant in SMT-LIB's spelling, which has no negative numerals.
    pub(crate) fn integer(&mut self, value: Integer) -> Term {
        if value < Integer::ZERO {
            let magnitude = self.terms.numeral(-value);
            self.op(Op::Sub, &[magnitude])
        } else {
            self.terms.numeral(value)
        }
    }

    /// The value of a numeral or a negated numeral.
    pub(crate) fn as_integer(&self, term: Term) -> Option<Integer> {
        match (self.head(term), self.args(term)) {
            (Head::Numeral(value), _) => Some(value.clone()),
            (Head::Op(Op::Sub), &[magnitude]) => match self.head(magnitude) {
                Head::Numeral(value) => Some(-value),
                _ => None,
            },
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn operator(&self, term: Term) -> Option<Op> {
        match self.head(term) {
            Head::Op(op) => Some(op),
            _ => None,
        }
    }

    /// The `t` of `(not t)`.
    #[inline]
    pub(crate) fn negated(&self, term: Term) -> Option<Term> {
        (self.operator(term) == Some(Op::Not)).then(|| self.args(term)[0])
    }

    /// The arguments of a binary term.
    #[inline]
    pub(crate) fn sides(&self, term: Term) -> (Term, Term) {
        let args = self.args(term);
        (args[0], args[1])
    }

    /// Whether `term` applies a function to at least one argument.
    pub(crate) fn is_application(&self, term: Term) -> bool {
        matches!(self.head(term), Head::Apply(_)) && !self.args(term).is_empty()
    }

    pub(crate) fn is_boolean(&self, term: Term) -> bool {
        self.sort(term) == Sort::BOOL
    }

    pub(crate) fn signed(&self, mut atom: Term, mut positive: bool) -> Signed {
        while let Some(operand) = self.negated(atom) {
            (atom, positive) = (operand, !positive);
        }
        Signed { atom, positive }
    }

    #[inline]
    pub(crate) fn literal(&mut self, Signed { atom, positive }: Signed) -> Term {
        if positive { atom } else { self.not(atom) }
    }
}

/// The entry at `index` of a table that grows as terms are made.
#[inline]
pub(crate) fn slot<T: Clone>(table: &mut Vec<T>, index: usize, blank: T) -> &mut T {
    if index >= table.len() {
        table.resize(index + 1 + index / 4, blank);
    }
    &mut table[index]
}
