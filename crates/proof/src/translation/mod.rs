//! That the engine's formulas say what the problem's terms do.
//!
//! Each formula has a *spelling*: the term that it was made from if that has its shape, or else one that is built from
//! the spellings of its arguments. Most terms are the spellings of their *images*, and so need no step at all. Any
//! other is *linked* to that spelling, one direction at a time.

mod comparisons;
mod equations;
mod facts;
mod faithful;
mod gates;
mod images;
mod links;
mod spelling;

use engine::record::Formula;
pub(crate) use facts::Facts;
pub(crate) use images::{Images, View};
pub(crate) use spelling::Spellings;
use terms::Term;

use crate::alethe::Literal;
use crate::prover::{self, Proved, Prover};

/// The claims of this module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The conjunct of the assertions at this place holds.
    Conjunct(u32),
    /// A fact holds.
    Fact(Formula),
    /// A literal implies the formula that it has in a view.
    Link(Literal, Formula, View),
    /// A term equals its formula.
    Equal(Term, Formula),
    /// A gate implies its clause of this number.
    Gate(Formula, u32),
    /// The spelling of a conjunction implies the part of it at this place.
    Descent(u32),
    /// A `distinct` implies that this equality fails.
    Separates(Formula, Formula),
    /// A bare comparison implies what counters or sums make of it.
    Folded(Formula),
    /// A comparison implies what it was lifted into.
    Lifted(Formula),
}

impl From<Claim> for prover::Claim {
    fn from(claim: Claim) -> Self {
        Self::Translation(claim)
    }
}

impl Prover<'_> {
    pub fn establish_translation(&mut self, claim: Claim) -> Proved {
        match claim {
            Claim::Conjunct(place) => self.prove_conjunct(place),
            Claim::Fact(formula) => self.prove_fact(formula),
            Claim::Link(literal, formula, view) => self.prove_link(literal, formula, view),
            Claim::Equal(term, formula) => self.prove_equal(term, formula),
            Claim::Gate(gate, clause) => self.prove_gate(gate, clause as usize),
            Claim::Descent(place) => self.prove_descent(place),
            Claim::Separates(distinct, equality) => self.refute(&[distinct, equality]),
            Claim::Folded(atom) => self.prove_folded(atom),
            Claim::Lifted(atom) => self.prove_lifted(atom),
        }
    }
}
