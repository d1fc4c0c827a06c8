//! The DPLL(T) core: the SAT solver and the reasoners, joined.

mod advice;
mod atoms;
mod audit;
mod combine;
mod consequences;
mod incumbent;
mod lemmas;
mod machines;
mod portfolio;
mod relaxing;
mod room;
mod search;
mod spread;
mod theories;
mod values;
mod walk;

use std::sync::atomic::AtomicBool;

use closure::Node;
use dashu_int::UBig;
use finite::{Finite, Variable};
use incumbent::Incumbent;
use offset::{NoOffset, Offset};
use sat::{Lit, Trace, Var};
use search::Search;
use terms::Integer;
use theories::Theories;
pub(crate) use values::Values;

use crate::formula::Formula;
use crate::record::{Argument, Journal};
use crate::stop::{Stop, Stopped};
use crate::{Answer, Config, Statistics};

/// The type of offsets. A narrower one is faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// No offset but zero, and no ordering.
    None,
    /// `i64`, while the magnitudes of all constants have a small enough sum.
    Machine,
    /// Any size.
    Big,
}

/// What a Boolean variable stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Nothing but what the clauses say, or a `distinct`.
    Plain,
    /// The truth of a node.
    Predicate(Node),
    /// `left = right + offset`
    Equality(Node, Node, Integer),
    /// `left <= right + offset`
    AtMost(Node, Node, Integer),
}

/// Clauses over atoms about nodes, and the search for their model.
///
/// The search makes atoms of its own, over existing nodes. Anything may be added between searches, after
/// [`Self::rewind`].
#[derive(Clone)]
pub struct Core(Searches);

#[derive(Clone)]
enum Searches {
    None(Box<Search<NoOffset>>),
    Machine(Box<Search<i64>>),
    Big(Box<Search<Integer>>),
}

macro_rules! dispatch {
    ($searches:expr, $search:ident => $body:expr) => {
        match $searches {
            Searches::None($search) => $body,
            Searches::Machine($search) => $body,
            Searches::Big($search) => $body,
        }
    };
}

impl Core {
    pub fn new(width: Width, config: Config) -> Self {
        Self(match width {
            Width::None => Searches::None(Box::new(Search::new(config))),
            Width::Machine => Searches::Machine(Box::new(Search::new(config))),
            Width::Big => Searches::Big(Box::new(Search::new(config))),
        })
    }

    /// The width that it was made with.
    pub fn width(&self) -> Width {
        match self.0 {
            Searches::None(_) => Width::None,
            Searches::Machine(_) => Width::Machine,
            Searches::Big(_) => Width::Big,
        }
    }

    /// Whether the constants, given or made by the search, have outgrown the width. Every search then
    /// answers `Stopped`, and the problem must be given to a wider core.
    pub fn is_too_narrow(&self) -> bool {
        dispatch!(&self.0, search => search.is_too_narrow)
    }

    /// Changes the settings.
    pub fn configure(&mut self, config: Config) {
        dispatch!(&mut self.0, search => search.configure(config));
    }

    /// Discards the model, so that things can be added.
    pub fn rewind(&mut self) {
        dispatch!(&mut self.0, search => search.sat.rewind(&mut search.theories));
    }

    /// Makes a Boolean variable.
    #[inline]
    pub fn new_lit(&mut self) -> Lit {
        dispatch!(&mut self.0, search => search.sat.new_var().positive())
    }

    /// Gives the argument of the clauses that are added from now on.
    #[inline]
    pub fn cite(&mut self, argument: Argument) {
        dispatch!(&mut self.0, search => search.cite(argument));
    }

    /// Adds a clause.
    #[inline]
    pub fn add_clause(&mut self, lits: &[Lit], argument: Argument) {
        dispatch!(&mut self.0, search => {
            search.cite(argument);
            search.add_clause(lits);
        });
    }

    /// Adds the unit that ends what a guard stands for. No refutation has a use for it.
    pub fn release(&mut self, guard: Lit) {
        self.rewind();
        self.add_clause(&[!guard], Argument::Theory);
    }

    /// Makes `guard` imply that the true literals weigh at most `capacity`.
    pub fn add_count(&mut self, count: Formula, guard: Lit, summands: &[(Lit, UBig)], capacity: &UBig) {
        dispatch!(&mut self.0, search => {
            summands.iter().map(|summand| summand.0).chain([guard]).for_each(|lit| search.must_decide(lit));
            search.theories.counts.add(&mut search.sat, guard, summands, capacity);
            let Theories { journal, counts, .. } = &mut search.theories;
            if journal.is_on() {
                let citation = journal.citation(Argument::Count(count));
                journal.counts.resize(counts.row_count(), citation);
            }
        });
    }

    /// Makes two literals equivalent.
    pub fn equate(&mut self, left: Lit, right: Lit) {
        dispatch!(&mut self.0, search => search.equate(left, right));
    }

    /// The reasoner for finite domains, with the solver that takes its clauses.
    #[inline]
    pub fn finite(&mut self) -> (&mut Finite, &mut sat::Solver) {
        dispatch!(&mut self.0, search => (&mut search.theories.finite, &mut search.sat))
    }

    /// The same with the journal.
    #[inline]
    pub fn finite_with_journal(&mut self) -> (&mut Finite, &mut sat::Solver, &mut Journal) {
        dispatch!(&mut self.0, search => (&mut search.theories.finite, &mut search.sat, &mut search.theories.journal))
    }

    #[inline]
    pub fn finite_reasoner(&self) -> &Finite {
        dispatch!(&self.0, search => &search.theories.finite)
    }

    #[inline]
    pub fn journal(&self) -> &Journal {
        dispatch!(&self.0, search => &search.theories.journal)
    }

    pub fn journal_mut(&mut self) -> &mut Journal {
        self.finite_with_journal().2
    }

    pub fn node_of(&self, vertex: difference::Vertex) -> Node {
        dispatch!(&self.0, search => search.theories.nodes[vertex.index()])
    }

    /// After `Sat`: the value of a finite variable.
    pub fn finite_value(&self, variable: Variable) -> Option<usize> {
        dispatch!(&self.0, search => search.theories.finite.value(variable))
    }

    /// Says that the values of these finite variables are `origin` plus the `offsets`.
    pub fn describe_integers(&mut self, origin: Node, offsets: &[i64], variables: &[Variable]) {
        dispatch!(&mut self.0, search => search.walks.describe_integers(origin, offsets, variables));
    }

    /// Makes the literals of a finite variable say that `node` equals each of the values `node + offset`.
    pub fn anchor(&mut self, variable: Variable, node: Node, values: &[(Node, Integer)]) {
        dispatch!(&mut self.0, search => search.anchor(variable, node, values));
    }

    /// Makes decisions try this literal first.
    #[inline]
    pub fn prefer(&mut self, lit: Lit) {
        dispatch!(&mut self.0, search => search.sat.prefer(lit));
    }

    /// Makes the search take these cases of a clause in turn.
    pub fn set_goals(&mut self, cases: Vec<Lit>) {
        dispatch!(&mut self.0, search => search.sat.set_goals(cases));
    }

    /// Makes a constant or a function symbol. [`Node::ZERO`] exists from the start.
    #[inline]
    pub fn constant(&mut self) -> Node {
        dispatch!(&mut self.0, search => search.theories.closure.constant())
    }

    /// The node of a function applied to arguments `node + offset`. A Boolean argument is a node with a
    /// [`Self::predicate`] literal, [`Node::TRUE`] or [`Node::FALSE`].
    pub fn apply(&mut self, function: Node, arguments: &[(Node, Integer)]) -> Node {
        dispatch!(&mut self.0, search => search.apply(function, arguments))
    }

    /// The literal that holds exactly when a Boolean node is true.
    pub fn predicate(&mut self, node: Node) -> Lit {
        dispatch!(&mut self.0, search => search.theories.closure.predicate(node, || search.sat.new_var()))
    }

    /// The literal of `left = right + offset`. Its negation binds only after [`Self::rely_on`].
    pub fn equality(&mut self, left: Node, right: Node, offset: &Integer) -> Lit {
        dispatch!(&mut self.0, search => { let offset = search.narrow(offset); search.equality(left, right, offset) })
    }

    /// The literal of `left <= right + offset`, for two different nodes. It and its negation each bind
    /// only after [`Self::rely_on`].
    pub fn at_most(&mut self, left: Node, right: Node, offset: &Integer) -> Lit {
        dispatch!(&mut self.0, search => { let offset = search.narrow(offset); search.at_most(left, right, offset) })
    }

    /// Makes `lit` imply `left = right + offset` with no atom between them.
    pub fn merge_if(&mut self, lit: Lit, left: Node, right: Node, offset: &Integer) {
        dispatch!(&mut self.0, search => {
            let equality = closure::Equality { left, right, offset: search.narrow(offset) };
            search.must_decide(lit);
            search.theories.closure.merge_if(lit, equality, search.sat.trail());
        })
    }

    /// A new literal that implies that the terms `node + offset` differ pairwise.
    /// After `Stopped` the constraint is half built, and the core must be dropped.
    pub fn distinct(&mut self, terms: &[(Node, Integer)], stop: Stop) -> Result<Lit, Stopped> {
        dispatch!(&mut self.0, search => search.distinct(terms, stop))
    }

    /// Says that a clause or an assumption has this literal, so a model must make its atom agree when it
    /// is true. An ordering that no clause relies on costs the graph nothing.
    #[inline]
    pub fn rely_on(&mut self, lit: Lit) {
        dispatch!(&mut self.0, search => search.theories.rely_on(lit));
    }

    /// Searches for a model in which the assumptions hold. Gives up, with `None`, after about this many more conflicts.
    pub fn solve_within(&mut self, assumptions: &[Lit], conflicts: u64, stop: &AtomicBool) -> Option<Answer> {
        dispatch!(&mut self.0, search => search.solve(assumptions, conflicts, stop))
    }

    fn sat(&self) -> &sat::Solver {
        dispatch!(&self.0, search => &search.sat)
    }

    /// After `Unsat`: assumptions that cannot hold together.
    pub fn failed_assumptions(&self) -> &[Lit] {
        self.sat().failed_assumptions()
    }

    /// After `Sat`: the value of a literal.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.sat().trail().is_true(lit)
    }

    /// After `Sat`: the values of the nodes.
    pub fn values(&self) -> Values {
        dispatch!(&self.0, search => search.values())
    }

    /// After `Sat`: how far `plus - minus` could fall with the same atoms, if that is known.
    pub fn room(&self, plus: Node, minus: Node) -> Option<Integer> {
        dispatch!(&self.0, search => search.room(plus, minus).map(|room| room.to_integer()))
    }

    /// After `Sat`: makes decisions follow the model, but for some wishes. `None` ends that.
    pub fn follow_model(&mut self, wishes: Option<&[Lit]>) {
        let incumbent = wishes.map(|wishes| Incumbent::of(self.sat().trail(), wishes)).unwrap_or_default();
        dispatch!(&mut self.0, search => search.theories.incumbent = incumbent);
    }

    /// The record of the search, if it was asked for.
    pub fn trace(&self) -> Option<&Trace> {
        self.sat().trace()
    }

    /// What a variable stands for. An atom may come back with its sides exchanged.
    pub fn meaning(&self, var: Var) -> Meaning {
        dispatch!(&self.0, search => search.meaning(var))
    }

    /// The counters.
    pub fn statistics(&self) -> Statistics {
        dispatch!(&self.0, search => Statistics { lemmas: search.lemmas, relaxed_conflicts: search.theories.counts.relaxed_conflicts(), ..Statistics::of(&search.sat) })
    }
}
