//! The values that an objective can approach.

use std::fmt;

use crate::Rational;

/// `infinity * ∞ + value + epsilon * ε`, in the order of size. It displays like `-oo`, `5` or `3/2 + epsilon`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Extended {
    /// -1, 0 or 1. Unless it is 0, the other parts are.
    pub infinity: i8,
    /// The finite part.
    pub value: Rational,
    /// -1, 0 or 1. Unless it is 0, `value` is approached from that side and never attained.
    pub epsilon: i8,
}

impl Extended {
    /// Below every number.
    pub const MINUS_INFINITY: Self = Self { infinity: -1, value: Rational::ZERO, epsilon: 0 };
    /// Above every number.
    pub const INFINITY: Self = Self { infinity: 1, value: Rational::ZERO, epsilon: 0 };

    /// A number, or with an `epsilon` of -1 or 1 what lies just below or above it.
    pub fn finite(value: Rational, epsilon: i8) -> Self {
        Self { infinity: 0, value, epsilon: epsilon.signum() }
    }
}

impl fmt::Display for Extended {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.infinity, self.epsilon) {
            (..0, _) => f.write_str("-oo"),
            (1.., _) => f.write_str("oo"),
            (0, ..0) => write!(f, "{} - epsilon", self.value),
            (0, 0) => self.value.fmt(f),
            (0, 1..) => write!(f, "{} + epsilon", self.value),
        }
    }
}

/// What is known of an optimum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The optimum is at least this.
    pub lower: Extended,
    /// It is at most this.
    pub upper: Extended,
}

impl Bounds {
    /// The bounds `lower` and `upper`.
    pub fn new(lower: Extended, upper: Extended) -> Self {
        Self { lower, upper }
    }

    /// The optimum, once the bounds have met.
    pub fn optimum(&self) -> Option<&Extended> {
        (self.lower == self.upper).then_some(&self.lower)
    }
}
