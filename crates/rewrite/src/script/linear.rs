//! Sums that an offset closure can express.

use std::ops::Neg;

use closure::Node;
use terms::Integer;

/// `plus − minus + constant`, where [`Node::ZERO`] stands in for a missing term.
#[derive(Clone)]
pub struct Difference {
    pub plus: Node,
    pub minus: Node,
    pub constant: Integer,
}

impl Difference {
    pub fn of(plus: Node, constant: Integer) -> Self {
        Self { plus, minus: Node::ZERO, constant }
    }

    /// The sum, unless two terms of one sign are left after cancelling.
    pub fn add(self, other: Self) -> Option<Self> {
        let (mut plus, mut minus) = ([self.plus, other.plus], [self.minus, other.minus]);
        for term in &mut plus {
            if let Some(opposite) = minus.iter_mut().find(|opposite| *opposite == term) {
                (*term, *opposite) = (Node::ZERO, Node::ZERO);
            }
        }
        let single = |terms: [Node; 2]| match terms {
            [Node::ZERO, term] | [term, Node::ZERO] => Some(term),
            _ => None,
        };
        Some(Self { plus: single(plus)?, minus: single(minus)?, constant: self.constant + other.constant })
    }

    /// The term and its offset, if nothing is subtracted.
    pub fn into_offset(self) -> Option<(Node, Integer)> {
        (self.minus == Node::ZERO).then_some((self.plus, self.constant))
    }
}

impl Neg for Difference {
    type Output = Self;

    fn neg(self) -> Self {
        Self { plus: self.minus, minus: self.plus, constant: -self.constant }
    }
}
