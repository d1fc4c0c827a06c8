//! Terms that belong to no solver: immutable, shared between threads, and freed when unused.

mod build;
mod fold;
mod infix;
mod operator;
mod signature;
mod store;
mod walk;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use congrua::Rational;
use smallvec::SmallVec;

pub use self::operator::Operator;
pub use self::signature::{Function, Sort};
pub use self::walk::{Images, bottom_up};

/// The symbol at the root of a term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Operator(Operator),
    /// A constant if there are no arguments.
    Function(Function),
    Truth(bool),
    /// Whole, if the sort is `Int`.
    Number(Box<Rational>),
    /// The member of an enumeration at this position, or a model's member of an uninterpreted sort.
    Element(u32),
}

pub type Args = SmallVec<[Term; 2]>;

struct Node {
    /// Never used again, even after the node is freed.
    id: u64,
    fingerprint: u64,
    head: Head,
    sort: Sort,
    args: Args,
}

/// A well-sorted term. Those that are written alike are one node, so different values are unequal terms.
#[derive(Clone)]
pub struct Term(Arc<Node>);

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.id);
    }
}

impl Term {
    pub fn id(&self) -> u64 {
        self.0.id
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    pub fn is_value(&self) -> bool {
        !matches!(self.head(), Head::Operator(_) | Head::Function(_))
    }

    pub fn as_truth(&self) -> Option<bool> {
        if let Head::Truth(holds) = *self.head() { Some(holds) } else { None }
    }

    pub fn as_number(&self) -> Option<&Rational> {
        if let Head::Number(number) = self.head() { Some(number) } else { None }
    }

    /// The same head over other arguments, which have the sorts of its own.
    pub fn with_args(&self, args: Args) -> Term {
        if args[..] == *self.args() {
            return self.clone();
        }
        store::intern(self.head().clone(), self.sort().clone(), args)
    }
}
