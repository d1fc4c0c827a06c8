//! What a model makes of terms and functions.

use crate::{Error, Integer, Rational};

/// The value of a term that is not real.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(Integer),
    /// A member of an uninterpreted sort, or of an enumeration by its position. Numbers are comparable only
    /// within one sort.
    Element(u32),
}

/// The value of a term of any sort.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum AnyValue {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(Integer),
    /// A real number.
    Real(Rational),
    /// As [`Value::Element`].
    Element(u32),
}

impl AnyValue {
    pub(crate) fn new(value: terms::Value) -> Self {
        match value {
            terms::Value::Bool(value) => Self::Bool(value),
            terms::Value::Int(value) => Self::Int(value),
            terms::Value::Real(value) => Self::Real(*value),
            terms::Value::Element(number) => Self::Element(number),
        }
    }
}

impl TryFrom<AnyValue> for Value {
    type Error = Error;

    fn try_from(value: AnyValue) -> Result<Self, Error> {
        match value {
            AnyValue::Bool(value) => Ok(Self::Bool(value)),
            AnyValue::Int(value) => Ok(Self::Int(value)),
            AnyValue::Element(number) => Ok(Self::Element(number)),
            AnyValue::Real(_) => {
                Err(Error::NoValue("a real needs `any_value` or `any_interpretation`".into()))
            }
        }
    }
}

/// What a model makes of a function.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interpretation<V = Value> {
    /// Arguments with their result, sorted by the arguments.
    pub entries: Vec<(Vec<V>, V)>,
    /// The result for all other arguments.
    pub otherwise: V,
}
