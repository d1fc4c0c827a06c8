//! Sorts and functions. Two that are declared alike are the same.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    Declared(Arc<DeclaredSort>),
}

#[derive(PartialEq, Eq)]
pub struct DeclaredSort {
    name: String,
    members: Vec<String>,
}

/// Every term hashes its sort, so the members are left out.
impl Hash for DeclaredSort {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl Sort {
    /// An enumeration, or an uninterpreted sort if there are no members.
    pub fn declare(name: String, members: Vec<String>) -> Self {
        Self::Declared(Arc::new(DeclaredSort { name, members }))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Bool => "Bool",
            Self::Int => "Int",
            Self::Real => "Real",
            Self::Declared(sort) => &sort.name,
        }
    }

    /// Empty unless it is an enumeration.
    pub fn members(&self) -> &[String] {
        if let Self::Declared(sort) = self { &sort.members } else { &[] }
    }

    pub fn is_builtin(&self) -> bool {
        !matches!(self, Self::Declared(_))
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Self::Int | Self::Real)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// An uninterpreted function, predicate or constant.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Function(Arc<Signature>);

#[derive(PartialEq, Eq, Hash)]
struct Signature {
    name: String,
    domain: Vec<Sort>,
    range: Sort,
}

impl Function {
    pub fn declare(name: String, domain: Vec<Sort>, range: Sort) -> Self {
        Self(Arc::new(Signature { name, domain, range }))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn domain(&self) -> &[Sort] {
        &self.0.domain
    }

    pub fn range(&self) -> &Sort {
        &self.0.range
    }
}
