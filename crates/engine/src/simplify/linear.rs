//! Linear combinations of integer terms.

use std::borrow::Cow;

use dashu_int::ops::{Abs, DivEuclid};
use smallvec::{SmallVec, smallvec};
use terms::{Integer, Term};

/// A constant plus multiples of terms that are not arithmetic operations.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    /// No term twice, and no coefficient of zero.
    pub monomials: SmallVec<[(Term, Integer); 2]>,
    pub constant: Integer,
}

/// `factor * (plus - minus) + constant` with a positive factor. A missing side is zero.
pub struct Difference {
    pub plus: Option<Term>,
    pub minus: Option<Term>,
    pub factor: Integer,
    constant: Integer,
}

/// A [`Linear`] that is kept for long, in a quarter of the room if it is of the usual kind.
pub enum Packed {
    /// `plus - minus + constant`, with `NO_TERM` for a side that is missing.
    Short {
        plus: Term,
        minus: Term,
        constant: i32,
    },
    Long(Box<Linear>),
}

/// No number is this term.
pub const NO_TERM: Term = Term::TRUE;

impl Packed {
    pub fn new(form: Linear) -> Self {
        match (form.as_difference(), i32::try_from(&form.constant)) {
            (Some(Difference { plus, minus, factor, .. }), Ok(constant)) if factor.is_one() => {
                Self::Short { plus: plus.unwrap_or(NO_TERM), minus: minus.unwrap_or(NO_TERM), constant }
            }
            _ => Self::Long(Box::new(form)),
        }
    }

    #[inline]
    pub fn unpack(&self) -> Cow<'_, Linear> {
        match *self {
            Self::Short { plus, minus, constant } => {
                let mut form = Linear::of_constant(constant.into());
                if plus != NO_TERM {
                    form.monomials.push((plus, Integer::ONE));
                }
                if minus != NO_TERM {
                    form.monomials.push((minus, Integer::NEG_ONE));
                }
                Cow::Owned(form)
            }
            Self::Long(ref form) => Cow::Borrowed(form),
        }
    }
}

impl Difference {
    /// Whether the factor is one.
    pub fn is_unit(&self) -> bool {
        self.factor.is_one()
    }

    /// The greatest `k` such that `plus <= minus + k` makes the whole at most zero.
    pub fn bound(&self) -> Integer {
        if self.factor.is_one() { -&self.constant } else { (-&self.constant).div_euclid(&self.factor) }
    }

    /// The `k` such that `plus = minus + k` makes the whole zero, if there is one.
    pub fn root(&self) -> Option<Integer> {
        (self.factor.is_one() || (&self.constant % &self.factor).is_zero()).then(|| self.bound())
    }
}

impl Linear {
    pub fn of_term(term: Term) -> Self {
        Self { monomials: smallvec![(term, Integer::ONE)], constant: Integer::ZERO }
    }

    pub fn of_constant(constant: Integer) -> Self {
        Self { monomials: SmallVec::new(), constant }
    }

    pub fn as_constant(&self) -> Option<&Integer> {
        self.monomials.is_empty().then_some(&self.constant)
    }

    /// Whether it is `t + k` or `k`.
    pub fn is_offset(&self) -> bool {
        self.monomials.len() <= 1 && self.monomials.iter().all(|(_, factor)| factor.is_one())
    }

    pub fn as_difference(&self) -> Option<Difference> {
        let (first, second, factor) = match &self.monomials[..] {
            [] => (None, None, &Integer::ONE),
            [(term, factor)] => (Some(*term), None, factor),
            [(first, factor), (second, other)] if *factor == -other => (Some(*first), Some(*second), factor),
            _ => return None,
        };
        let (plus, minus) = if *factor > Integer::ZERO { (first, second) } else { (second, first) };
        Some(Difference { plus, minus, factor: factor.clone().abs(), constant: self.constant.clone() })
    }

    pub fn add_term(&mut self, term: Term, factor: Integer) {
        match self.monomials.iter().position(|monomial| monomial.0 == term) {
            Some(index) => {
                self.monomials[index].1 += factor;
                if self.monomials[index].1.is_zero() {
                    self.monomials.remove(index);
                }
            }
            None if factor.is_zero() => {}
            None => self.monomials.push((term, factor)),
        }
    }

    pub fn add_multiple(&mut self, other: &Linear, factor: &Integer) {
        other.monomials.iter().for_each(|(term, own)| self.add_term(*term, own * factor));
        self.constant += &other.constant * factor;
    }
}
