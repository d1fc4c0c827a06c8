//! Boolean variables and literals.

use std::fmt;

ids::id! {
    /// A Boolean variable.
    pub struct Var
}

/// A variable or its negation.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub(crate) u32);

ids::signed!(Lit);

impl Var {
    /// The literal that holds when the variable is true.
    #[inline]
    pub fn positive(self) -> Lit {
        Lit(self.0 << 1)
    }

    /// The literal that holds when the variable has this value.
    #[inline]
    pub fn with_value(self, value: bool) -> Lit {
        self.positive().negated_if(!value)
    }
}

impl Lit {
    /// Holds in every solver.
    pub const TRUE: Lit = Lit(0);
    /// Holds in none.
    pub const FALSE: Lit = Lit(1);

    /// The literal's variable.
    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// Whether this is the variable itself.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Twice the variable's index, plus one for a negation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The inverse of [`Self::index`].
    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self(index as u32)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", if self.is_positive() { "" } else { "-" }, self.var().0)
    }
}
