//! Numbers as sums of multiples of bases, read as `la_generic` reads them.

use std::collections::BinaryHeap;

use terms::{Head, Op, Rational, Real, Term};

use crate::alethe::Store;

/// A constant plus multiples of bases. The bases ascend, and no multiple is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Form {
    pub monomials: Vec<(Term, Rational)>,
    pub constant: Rational,
}

impl Form {
    pub fn of_difference(store: &Store, left: Term, right: Term) -> Self {
        let (mut form, mut open) = (Self::default(), Expansion::default());
        open.add(left, Rational::ONE);
        open.add(right, Rational::NEG_ONE);
        while let Some(monomial) = open.next_base(store, &mut form.constant) {
            form.monomials.push(monomial);
        }
        form.monomials.reverse();
        form
    }

    pub fn add(&mut self, base: Term, times: Rational) {
        match self.monomials.binary_search_by_key(&base, |monomial| monomial.0) {
            Ok(place) if self.monomials[place].1 == -&times => _ = self.monomials.remove(place),
            Ok(place) => self.monomials[place].1 += times,
            Err(place) => self.monomials.insert(place, (base, times)),
        }
    }

    pub fn multiple_of(&self, base: Term) -> Option<&Rational> {
        self.monomials
            .binary_search_by_key(&base, |monomial| monomial.0)
            .ok()
            .map(|place| &self.monomials[place].1)
    }
}

/// Multiples of terms that have yet to be taken apart. The newest goes first, so a shared one is opened once.
#[derive(Default)]
pub(super) struct Expansion {
    /// Each with the place of its multiple.
    terms: BinaryHeap<(Term, usize)>,
    multiples: Vec<Rational>,
}

impl Expansion {
    #[inline]
    pub fn add(&mut self, term: Term, times: Rational) {
        self.terms.push((term, self.multiples.len()));
        self.multiples.push(times);
    }

    /// The newest base with its multiple. The numbers on the way are added to `constant`.
    pub fn next_base(&mut self, store: &Store, constant: &mut Rational) -> Option<(Term, Rational)> {
        loop {
            let (term, place) = self.terms.pop()?;
            let mut times = std::mem::take(&mut self.multiples[place]);
            while let Some(&(_, place)) = self.terms.peek().filter(|next| next.0 == term) {
                times += &self.multiples[place];
                self.terms.pop();
            }
            match (store.head(term), store.args(term)) {
                _ if times.is_zero() => {}
                (Head::Apply(_) | Head::Op(Op::Ite), _) => return Some((term, times)),
                (Head::Op(Op::Add) | Head::Real(Real::OfInteger), args) => {
                    args.iter().for_each(|&arg| self.add(arg, times.clone()))
                }
                (Head::Op(Op::Sub), &[only]) => self.add(only, -times),
                (Head::Op(Op::Sub), [first, rest @ ..]) => {
                    rest.iter().for_each(|&arg| self.add(arg, -&times));
                    self.add(*first, times);
                }
                _ => match (store.as_number(term), scaled(store, term)) {
                    (Some(value), _) => *constant += value * times,
                    (_, Some((factor, operand))) => self.add(operand, factor * times),
                    _ => return Some((term, times)),
                },
            }
        }
    }
}

/// The factor and the other operand of a product with a number.
fn scaled(store: &Store, term: Term) -> Option<(Rational, Term)> {
    let (Some(Op::Mul), &[left, right]) = (store.operator(term), store.args(term)) else { return None };
    [(left, right), (right, left)]
        .into_iter()
        .find_map(|(factor, operand)| Some((store.as_number(factor)?, operand)))
}

/// Whether a base is an operation on numbers.
pub(super) fn is_opaque(store: &Store, base: Term) -> bool {
    !matches!(store.head(base), Head::Apply(_) | Head::Op(Op::Ite))
}
