//! Numbers as sums of multiples of bases, read as `la_generic` reads them.

use std::collections::BinaryHeap;

use terms::{Head, Op, Real, Term};

use crate::alethe::{Ratio, Store};

/// A constant plus multiples of bases. The bases ascend, and no multiple is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Form {
    pub monomials: Vec<(Term, Ratio)>,
    pub constant: Ratio,
}

impl Form {
    pub fn of_difference(store: &Store, left: Term, right: Term) -> Self {
        let is_base = |term| matches!(store.head(term), Head::Apply(_) | Head::Op(Op::Ite));
        if is_base(left) && is_base(right) && left != right {
            let mut monomials = vec![(left, Ratio::ONE), (right, Ratio::NEG_ONE)];
            monomials.sort_unstable();
            return Self { monomials, constant: Ratio::ZERO };
        }
        let (mut form, mut open) = (Self::default(), Expansion::default());
        open.add(left, Ratio::ONE);
        open.add(right, Ratio::NEG_ONE);
        while let Some(monomial) = open.next_base(store, &mut form.constant) {
            form.monomials.push(monomial);
        }
        form.monomials.reverse();
        form
    }

    pub fn add(&mut self, base: Term, times: Ratio) {
        match self.monomials.binary_search_by_key(&base, |monomial| monomial.0) {
            Ok(place) if self.monomials[place].1 == -&times => _ = self.monomials.remove(place),
            Ok(place) => self.monomials[place].1 += &times,
            Err(place) => self.monomials.insert(place, (base, times)),
        }
    }

    pub fn multiple_of(&self, base: Term) -> Option<&Ratio> {
        self.monomials
            .binary_search_by_key(&base, |monomial| monomial.0)
            .ok()
            .map(|place| &self.monomials[place].1)
    }
}

/// Multiples of terms that have yet to be taken apart. The newest goes first, so a shared one is opened once.
#[derive(Default)]
pub(super) struct Expansion {
    /// Each in the upper half of a word, with the place of its multiple in the lower.
    terms: BinaryHeap<u64>,
    multiples: Vec<Ratio>,
}

impl Expansion {
    pub fn clear(&mut self) {
        self.terms.clear();
        self.multiples.clear();
    }

    #[inline]
    pub fn add(&mut self, term: Term, times: Ratio) {
        self.terms.push((term.index() as u64) << 32 | self.multiples.len() as u64);
        self.multiples.push(times);
    }

    /// The newest base with its multiple. The numbers on the way are added to `constant`.
    pub fn next_base(&mut self, store: &Store, constant: &mut Ratio) -> Option<(Term, Ratio)> {
        loop {
            let word = self.terms.pop()?;
            let term = Term::from_index((word >> 32) as usize);
            let mut times = std::mem::take(&mut self.multiples[word as u32 as usize]);
            while let Some(&same) = self.terms.peek().filter(|&&next| next >> 32 == word >> 32) {
                times += &self.multiples[same as u32 as usize];
                self.terms.pop();
            }
            match (store.head(term), store.args(term)) {
                _ if times.is_zero() => {}
                (Head::Apply(_) | Head::Op(Op::Ite), _) => return Some((term, times)),
                (Head::Numeral(value), _) => *constant += &(&Ratio::from(value) * &times),
                (Head::Op(Op::Add) | Head::Real(Real::OfInteger), args) => {
                    args.iter().for_each(|&arg| self.add(arg, times.clone()))
                }
                (Head::Op(Op::Sub), &[only]) => self.add(only, -&times),
                (Head::Op(Op::Sub), [first, rest @ ..]) => {
                    rest.iter().for_each(|&arg| self.add(arg, -&times));
                    self.add(*first, times);
                }
                _ => match (store.as_number(term), scaled(store, term)) {
                    (Some(value), _) => *constant += &(&value * &times),
                    (_, Some((factor, operand))) => self.add(operand, &factor * &times),
                    _ => return Some((term, times)),
                },
            }
        }
    }
}

/// The factor and the other operand of a product with a number.
fn scaled(store: &Store, term: Term) -> Option<(Ratio, Term)> {
    let (Some(Op::Mul), &[left, right]) = (store.operator(term), store.args(term)) else { return None };
    [(left, right), (right, left)]
        .into_iter()
        .find_map(|(factor, operand)| Some((store.as_number(factor)?, operand)))
}

/// Whether a base is an operation on numbers.
pub(super) fn is_opaque(store: &Store, base: Term) -> bool {
    !matches!(store.head(base), Head::Apply(_) | Head::Op(Op::Ite))
}
