//! What a traced search notes beside its trace: the argument behind each clause that is not derived.

use std::hash::BuildHasher;

use count::{Certificate, Counts, Relaxed};
use difference::Vertex;
use finite::{Clique, Injection, Variable};
use hashbrown::{DefaultHashBuilder, HashTable};
use sat::{Citation, Lit, Solver, Var};
use schedule::{Evidence, Inference, Machine, Separation};
use terms::Sort;

use crate::formula::{Comparison, Formula, Formulas};

/// Why a clause holds. A literal stands for the formula that it was made for, and a guard for `true`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// It denies two value literals, of one variable or by one of the [`Journal::differences`].
    Pair,
    /// It is valid by congruence closure with offsets and negative cycles.
    Theory,
    /// It is valid so, once its literals are read as these formulas.
    Valid([Formula; 2]),
    /// It is the clause of this number that a gate implies. The gate has a literal in it, or is a fact.
    Gate(Formula, u32),
    /// It says that a formula holds, because it is a fact or because another literal stands for it too.
    Holds(Formula),
    /// A `distinct` fails only if this disjunction of equalities holds.
    Collision(Formula, Formula),
    /// A sum has the value of its [chain](super::Formulas::chain), or a count is true of that. The formula says so.
    Chain(Formula, Formula),
    /// It follows from the ranges of these finite terms, and from the equalities by which they share variables.
    Ranges([Formula; 2]),
    /// The values of this sort differ.
    Values(Sort),
    /// This application equals the cell that its arguments select.
    Lookup(Formula),
    /// It follows from the difference at this place.
    Difference(u32),
    /// It follows by counting the clique at this place.
    Clique(u32),
    /// It follows from this count.
    Count(Formula),
    /// It is a sum of the rows of the certificate at this place.
    Relaxation(u32),
    /// It follows by the argument of this number about the workshop at this place.
    Schedule(u32, u32),
    /// It is part of a comparison of a model with its image.
    Leader(Leader),
}

/// A clause of a symmetry break, in the list and at the place in it that it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the variants name their fields")]
pub enum Leader {
    /// The term has the second value of a swap only if an earlier one has the first.
    LeastNumber { swap: u32, term: u32 },
    /// If the comparison gets to the term, and its image has the value, the term has that or an earlier one.
    AtMost { swap: u32, term: u32, value: u16 },
    /// If both have it, the comparison goes on.
    GoesOn { swap: u32, term: u32, value: u16 },
    /// One of the three clauses for a pair of atoms in the order of rows.
    Rows { swap: u32, pair: u32, clause: u8 },
}

/// `left ≠ right + shift`, for two variables.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The left and the right.
    pub variables: [Variable; 2],
    /// How far the places of two values are apart that the terms cannot have at once.
    pub shift: i32,
    /// Under which literal it holds, or `Lit::TRUE` if that was true from the start.
    pub guard: Lit,
    /// Why.
    pub source: Apart,
}

/// Why two terms differ.
#[derive(Clone, Copy, Debug)]
pub enum Apart {
    /// By this negated equality or `distinct`, of these terms or values.
    Stated(Formula, [Formula; 2]),
    /// They are the arguments at these places in the injection of this number.
    Arguments(u32, [usize; 2]),
    /// They are its cells at these places.
    Cells(u32, [usize; 2]),
}

/// A fact that follows from others.
#[derive(Clone, Debug)]
pub struct Derivation {
    /// What follows.
    pub conclusion: Formula,
    /// From what.
    pub premises: Vec<Formula>,
    /// The comparison that the conclusion was made for, if every case of the first premise implies it. If there is
    /// none, the conclusion follows by the connectives near its root.
    pub common: Option<Comparison>,
}

/// Tasks that exclude one another pairwise, or do so if they are given the same machine of a pool.
#[derive(Clone, Debug)]
pub struct Team {
    /// What keeps each two apart.
    pub separations: Vec<([Vertex; 2], Separation)>,
    /// For a pool: the variable that gives each task its machine.
    pub variables: Vec<Variable>,
    /// The places of the values that these may have, ascending.
    pub values: Vec<usize>,
}

/// The machines of one schedule.
#[derive(Clone, Debug)]
pub struct Workshop {
    /// What its bounds are measured from.
    pub origin: Vertex,
    /// Those of a team have its tasks in one order.
    pub machines: Vec<Machine>,
    teams: Vec<Team>,
    /// By machine.
    team_places: Vec<usize>,
    /// By exclusion.
    pub evidence: Vec<Evidence>,
    /// All that the arguments are made of.
    pub inferences: Vec<Inference>,
    /// Each is a list of places among the inferences.
    pub arguments: Vec<Box<[u32]>>,
    /// The hash and the place of each inference.
    places: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Workshop {
    pub(crate) fn new(
        origin: Vertex,
        machines: Vec<Machine>,
        teams: Vec<Team>,
        team_places: Vec<usize>,
        evidence: Vec<Evidence>,
    ) -> Self {
        let (inferences, arguments, places, hasher) = Default::default();
        Self { origin, machines, teams, team_places, evidence, inferences, arguments, places, hasher }
    }

    /// The team of the machine at a place.
    pub fn team(&self, machine: usize) -> &Team {
        &self.teams[self.team_places[machine]]
    }

    pub(crate) fn keep(&mut self, argument: Vec<Inference>) -> u32 {
        let place = |inference: Inference| {
            let hash = self.hasher.hash_one(&inference) as u32;
            let is_same =
                |&(own, place): &(u32, u32)| own == hash && self.inferences[place as usize] == inference;
            let entry = self.places.entry(ids::widen(hash), is_same, |entry| ids::widen(entry.0));
            let new = || {
                self.inferences.push(inference);
                (hash, self.inferences.len() as u32 - 1)
            };
            entry.or_insert_with(new).get().1
        };
        self.arguments.push(argument.into_iter().map(place).collect());
        self.arguments.len() as u32 - 1
    }
}

/// Terms whose values are compared with those of their images, in this order.
#[derive(Clone, Debug)]
pub struct List {
    /// The terms.
    pub terms: Vec<Formula>,
    /// The values that count, the best first.
    pub values: Vec<Formula>,
    /// It is in force if the last of these holds and no other does. The lists of a part have the first so many of its
    /// cases, or all have only `true`.
    pub cases: Vec<Formula>,
}

impl List {
    /// The formula that says that it is in force.
    pub fn guard(&self, formulas: &mut Formulas) -> Formula {
        let last = self.cases.len() - 1;
        let conjuncts = self.cases.iter().enumerate().map(|(place, case)| case.negated_if(place < last));
        formulas.and(&mut conjuncts.collect::<Vec<_>>())
    }
}

/// A permutation of constants that maps the symmetric facts onto themselves.
#[derive(Clone, Debug)]
pub struct Swap {
    /// Each constant that it moves, with its image.
    pub moves: Vec<[Formula; 2]>,
    /// Where it is compared.
    pub scope: Scope,
}

/// What a model and its image are compared in.
#[derive(Clone, Debug)]
pub enum Scope {
    /// The first so many terms of the list at this place.
    List(usize, usize),
    /// These atoms of the order of rows, each with its image.
    Rows(Vec<[Formula; 2]>),
}

/// The symmetry that an encoding breaks.
#[derive(Clone, Debug, Default)]
pub struct Symmetries {
    /// By part: the facts that the swaps permute.
    pub facts: Vec<Vec<Formula>>,
    /// Each with the place of its part.
    pub lists: Vec<(usize, List)>,
    /// The atoms that put rows in order. Their facts are the last part.
    pub row_order: Vec<Formula>,
    /// All that are used.
    pub swaps: Vec<Swap>,
    /// The variables that say that the comparison for a swap has got past a term, or past a pair of atoms.
    pub passes: Vec<(Var, u32, u32)>,
}

/// It stays empty unless the search is traced.
#[derive(Clone, Debug, Default)]
pub struct Journal {
    arguments: Vec<Argument>,
    /// By lookup of the finite reasoner, and by row of that for counts.
    pub(crate) lookups: Vec<Citation>,
    pub(crate) counts: Vec<Citation>,
    /// The facts of the plan, as ranges number them.
    pub facts: Vec<Formula>,
    /// How the plan came by those that are no conjuncts, oldest first.
    pub derivations: Vec<Derivation>,
    /// Each formula that flattening changed, with its image, oldest first.
    pub flattened: Vec<[Formula; 2]>,
    /// Oldest first.
    pub differences: Vec<Difference>,
    /// Each with a lookup for each value.
    pub injections: Vec<(Injection, Vec<Formula>)>,
    /// Those that were counted.
    pub cliques: Vec<Clique>,
    /// One for each conflict of the relaxation.
    pub certificates: Vec<Certificate>,
    /// The rows that these add up.
    pub relaxed: Vec<Relaxed>,
    /// The last is that of the present schedule.
    pub workshops: Vec<Workshop>,
    /// What was broken.
    pub symmetries: Symmetries,
}

impl Journal {
    pub(crate) const THEORY: usize = 1;

    pub(crate) fn new(is_on: bool) -> Self {
        Self {
            arguments: if is_on { vec![Argument::Pair, Argument::Theory] } else { Vec::new() },
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn is_on(&self) -> bool {
        !self.arguments.is_empty()
    }

    /// The argument of a clause of the trace.
    #[inline]
    pub fn argument(&self, citation: Citation) -> Argument {
        self.arguments[citation.index()]
    }

    pub(crate) fn citation(&mut self, argument: Argument) -> Citation {
        if argument == Argument::Theory {
            return Citation::from_index(Self::THEORY);
        }
        self.arguments.push(argument);
        Citation::from_index(self.arguments.len() - 1)
    }

    /// Gives the argument of the clauses that are added from now on.
    #[inline]
    pub(crate) fn cite(&mut self, sat: &mut Solver, argument: Argument) {
        if self.is_on() {
            sat.cite(self.citation(argument));
        }
    }

    /// The citation of the relaxation's last conflict.
    pub(crate) fn certify(&mut self, counts: &mut Counts) -> Citation {
        self.certificates.push(counts.certificate(&mut self.relaxed));
        self.citation(Argument::Relaxation(self.certificates.len() as u32 - 1))
    }

    /// Cites a clause about a term of a list, which its swap must then be compared in.
    #[inline]
    pub(crate) fn cite_leader(&mut self, sat: &mut Solver, leader: Leader) {
        if let Leader::LeastNumber { swap, term } | Leader::AtMost { swap, term, .. } = leader
            && let Some(Swap { scope: Scope::List(_, terms), .. }) =
                self.symmetries.swaps.get_mut(swap as usize)
        {
            *terms = term as usize + 1;
        }
        self.cite(sat, Argument::Leader(leader));
    }

    pub(crate) fn note_pass(&mut self, sat: &mut Solver, lit: Lit, swap: u32, place: u32) {
        if self.is_on() {
            self.symmetries.passes.push((lit.var(), swap, place));
            // It has no formula, so no reasoner's argument may rest on it.
            sat.hide(lit.var());
        }
    }

    /// Notes a difference, which is the argument of the clauses that are added from now on.
    #[inline]
    pub(crate) fn cite_difference(&mut self, sat: &mut Solver, difference: impl FnOnce() -> Difference) {
        if self.is_on() {
            let mut difference = difference();
            if sat.trail().is_true(difference.guard) {
                difference.guard = Lit::TRUE;
            }
            self.differences.push(difference);
            self.cite(sat, Argument::Difference(self.differences.len() as u32 - 1));
        }
    }
}
