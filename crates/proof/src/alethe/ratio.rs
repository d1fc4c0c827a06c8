//! Rational numbers that cost a machine word's arithmetic while they are small integers, as nearly all are.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, Mul, Neg};

use terms::{Integer, Rational};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ratio {
    Small(i64),
    /// One that is not.
    Other(Box<Rational>),
}

impl Ratio {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);
    pub const NEG_ONE: Self = Self::Small(-1);

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self, Self::Small(1))
    }

    #[inline]
    pub fn is_whole(&self) -> bool {
        match self {
            Self::Small(_) => true,
            Self::Other(value) => value.denominator().is_one(),
        }
    }

    pub fn numerator(&self) -> Integer {
        self.wide().into_parts().0
    }

    pub fn wide(&self) -> Rational {
        match self {
            Self::Small(value) => (*value).into(),
            Self::Other(value) => (**value).clone(),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: fn(i64, i64) -> Option<i64>,
        wide: fn(Rational, Rational) -> Rational,
    ) -> Self {
        if let (&Self::Small(left), &Self::Small(right)) = (self, other)
            && let Some(result) = small(left, right)
        {
            return Self::Small(result);
        }
        self.combine_wide(other, wide)
    }

    #[cold]
    fn combine_wide(&self, other: &Self, wide: fn(Rational, Rational) -> Rational) -> Self {
        wide(self.wide(), other.wide()).into()
    }
}

impl Default for Ratio {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<Rational> for Ratio {
    fn from(value: Rational) -> Self {
        match i64::try_from(value.numerator()) {
            Ok(small) if value.denominator().is_one() => Self::Small(small),
            _ => Self::Other(Box::new(value)),
        }
    }
}

impl From<&Integer> for Ratio {
    #[inline]
    fn from(value: &Integer) -> Self {
        i64::try_from(value).map_or_else(|_| Self::Other(Box::new(value.clone().into())), Self::Small)
    }
}

/// By way of [`Integer`].
macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Ratio {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::from(&Integer::from(value))
            }
        }
    )*};
}

from_integers!(Integer dashu_int::UBig i32 i64 u32 u64 usize);

impl Add for &Ratio {
    type Output = Ratio;

    #[inline]
    fn add(self, other: Self) -> Ratio {
        self.combine(other, i64::checked_add, Rational::add)
    }
}

impl AddAssign<&Ratio> for Ratio {
    #[inline]
    fn add_assign(&mut self, other: &Ratio) {
        *self = &*self + other;
    }
}

impl Mul for &Ratio {
    type Output = Ratio;

    #[inline]
    fn mul(self, other: Self) -> Ratio {
        self.combine(other, i64::checked_mul, Rational::mul)
    }
}

impl Div for &Ratio {
    type Output = Ratio;

    #[inline]
    fn div(self, other: Self) -> Ratio {
        let exact =
            |above: i64, below| above.checked_rem(below).filter(|&rest| rest == 0).map(|_| above / below);
        self.combine(other, exact, Rational::div)
    }
}

impl Neg for &Ratio {
    type Output = Ratio;

    #[inline]
    fn neg(self) -> Ratio {
        self * &Ratio::NEG_ONE
    }
}

impl Ord for Ratio {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            _ => self.wide().cmp(&other.wide()),
        }
    }
}

impl PartialOrd for Ratio {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_number_has_one_form() {
        let (least, two) = (Ratio::from(i64::MIN), Ratio::from(2));
        assert!(-&least > Ratio::from(i64::MAX));
        assert_eq!(&least / &Ratio::NEG_ONE, -&least);
        assert_eq!(&(&least + &least) / &two, least);
        assert_eq!(&(&Ratio::ONE / &two) * &two, Ratio::ONE);
    }
}
