//! The clauses of the trace: resolvents, and each leaf by the argument that the journal has for it.

mod counts;
mod encoder;
mod finite;
mod fit;
mod marks;
mod meanings;
mod pigeons;
mod ranges;
mod replay;
mod schedule;
mod symmetry;
mod witness;

use engine::record::{Argument, Encoded, Formula, Formulas};
use sat::{Lit, StepId};

use self::finite::Domains;
use self::fit::Leaf;
use self::meanings::Meanings;
use self::schedule::Schedules;
use self::symmetry::Comparisons;
use self::witness::Tables;
use crate::prover::{self, Proved, Prover};

/// The claims of this module. Numbers are places in the journal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    /// The clause of a step of the trace.
    Step(StepId),
    /// A formula implies what its literal means.
    Bridge(Formula, Lit),
    /// This equality of two values fails.
    Apart(Formula),
    /// A term equals the one that the literals of its variable speak of.
    Shared(Formula),
    /// A term does not have the values at two places.
    OneValue(Formula, [u32; 2]),
    /// The term of a range has one of its values.
    Cases(u32),
    /// A finite term has one of the values of its domain.
    Confined(Formula),
    /// The two variables of a difference do not both have the values that go with this one of the left.
    Clash(u32, u32),
    /// If the cell at a place of an injection has a value, the argument for that value has the place.
    Inverse(u32, u32, u32),
    /// At most one member of a crowd has a value.
    Taken(pigeons::Crowd, u32),
    /// The member of a crowd at a place has one of its values.
    Takes(pigeons::Crowd, u32),
    /// Some member of a crowd has a value.
    Onto(pigeons::Crowd, u32),
    /// For a large crowd: the member at a place has a value, and at most one has the value at a place, or the witness.
    Chooses(pigeons::Crowd, u32),
    Rare(pigeons::Crowd, u32),
    Witness(pigeons::Crowd),
    /// The indicator of a condition is at most that of what its literal means.
    Indicates(Formula),
    /// The row of the relaxation at this place holds.
    Relaxed(u32),
    /// A bound holds at level zero, by the argument of this number about a workshop.
    Settled(u32, u32),
    /// The model is the first in the order, among those of the facts of a part.
    Leader(u32),
    /// It comes no later than its image under a swap.
    Symmetry(u32),
    /// One of three clauses for a position in the comparison under a swap.
    Position(u32, u32, u8),
}

impl From<Claim> for prover::Claim {
    fn from(claim: Claim) -> Self {
        Self::Search(claim)
    }
}

pub(crate) struct Search {
    meanings: Meanings,
    domains: Domains,
    tables: Tables,
    schedules: Schedules,
    comparisons: Comparisons,
}

impl Search {
    pub fn new(formulas: &mut Formulas, encoded: Encoded) -> Self {
        let domains = Domains::new(encoded);
        Self {
            meanings: Meanings::new(formulas, encoded, &domains),
            domains,
            tables: Tables::default(),
            schedules: Schedules::default(),
            comparisons: Comparisons::default(),
        }
    }
}

impl Prover<'_> {
    pub fn establish_search(&mut self, claim: Claim) -> Proved {
        match claim {
            Claim::Step(step) => self.replay(step),
            Claim::Bridge(formula, lit) => self.prove_bridge(formula, lit),
            Claim::Apart(equality) => self.prove_apart(equality),
            Claim::Shared(term) => self.prove_shared(term),
            Claim::OneValue(term, places) => self.one_value(term, places.map(|place| place as usize)),
            Claim::Cases(range) => self.prove_cases(range as usize),
            Claim::Confined(term) => self.prove_confined(term),
            Claim::Clash(difference, place) => self.prove_clash(difference, place as usize),
            Claim::Inverse(injection, place, value) => {
                self.prove_inverse(injection, place as usize, value as usize)
            }
            Claim::Taken(crowd, value) => self.prove_taken(crowd, value as usize),
            Claim::Takes(crowd, member) => self.prove_takes(crowd, member as usize),
            Claim::Onto(crowd, value) => self.count_crowd(crowd, Some(value as usize)),
            Claim::Chooses(crowd, member) => self.prove_chooses(crowd, member as usize),
            Claim::Rare(crowd, place) => self.prove_rare(crowd, place as usize),
            Claim::Witness(crowd) => self.prove_witness(crowd),
            Claim::Indicates(condition) => self.prove_indicates(condition),
            Claim::Relaxed(place) => self.prove_relaxed(place),
            Claim::Settled(workshop, argument) => self.justify_schedule(&Leaf::default(), workshop, argument),
            Claim::Leader(part) => self.prove_leader(part as usize),
            Claim::Symmetry(swap) => self.prove_symmetry(swap),
            Claim::Position(swap, position, clause) => self.prove_position(swap, position as usize, clause),
        }
    }

    /// Proves some of the literals of a leaf.
    fn justify(&mut self, leaf: &Leaf, argument: Argument) -> Proved {
        match argument {
            Argument::Pair => self.justify_pair(leaf),
            Argument::Theory => self.justify_lemma(leaf),
            Argument::Valid(formulas) => {
                let step = self.refute(&formulas.map(|formula| !formula))?;
                self.fit(step, &formulas, leaf)
            }
            Argument::Gate(gate, number) => self.justify_gate(leaf, gate, number as usize),
            Argument::Holds(formula) => self.justify_holding(leaf, formula),
            Argument::Collision(distinct, cases) => self.justify_collision(leaf, distinct, cases),
            Argument::Chain(sum, formula) => self.justify_chain(leaf, sum, formula),
            Argument::Ranges(terms) => self.by_ranges(&leaf.literals, &terms),
            Argument::Values(_) => self.justify_values(leaf),
            Argument::Lookup(term) => self.justify_lookup(leaf, term),
            Argument::Difference(place) => self.justify_difference(leaf, place),
            Argument::Clique(place) => self.justify_clique(leaf, place),
            Argument::Count(count) => self.justify_count(leaf, count),
            Argument::Relaxation(place) => self.justify_relaxation(leaf, place as usize),
            Argument::Schedule(argument, workshop) => self.justify_schedule(leaf, workshop, argument),
            Argument::Leader(leader) => self.justify_leader(leaf, leader),
        }
    }
}
