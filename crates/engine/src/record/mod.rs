//! What a traced query leaves behind, for a proof of its answer.
//!
//! The trace has the clauses and how they were resolved. The [`Journal`] has the argument for each clause that was
//! not derived, and the [`Simplifier`] has the formula of each term. Nothing here is a step of a proof yet, since a
//! refutation uses few of them.

mod journal;

pub use count::{Basis, Relaxed, Source};
pub use difference::Vertex;
pub use finite::{Clique, Finite, Injection, Variable};
pub use journal::{
    Apart, Argument, Derivation, Difference, Journal, Leader, List, Scope, Swap, Symmetries, Team, Workshop,
};
use sat::{Lit, Trace, Var};
pub use schedule::{Crowd, Evidence, Inference, Machine, Reach, Separation, Task};
use terms::Sort;

use crate::core::Meaning;
use crate::encode::FiniteTerms;
use crate::encoding::{Encoding, Layer};
pub use crate::formula::{Comparison, Formula, Formulas, Kind, MOST_PROVED, Number, Symbol, Tally};
use crate::recognise::Role;
pub use crate::simplify::{Parts, Signed, Simplifier};

/// The last query of an engine, which was traced and answered `Unsat`.
pub struct Record<'a> {
    /// A proof may add to its formulas.
    pub simplifier: &'a mut Simplifier,
    /// The rest.
    pub encoded: Encoded<'a>,
}

/// The encoding that answered a query.
#[derive(Clone, Copy)]
pub struct Encoded<'a> {
    pub(crate) encoding: &'a Encoding,
    pub(crate) layers: &'a [Layer],
    /// Its clauses.
    pub trace: &'a Trace,
    /// Their arguments.
    pub journal: &'a Journal,
}

/// What a variable says about the terms of the closure.
#[derive(Clone, Debug)]
pub enum Atom {
    /// That a formula holds.
    Holds(Formula),
    /// A comparison, which the search may have made itself.
    Compares(Comparison),
}

impl<'a> Encoded<'a> {
    /// The facts that the simplifier added to the assertions in scope.
    pub fn derivations(self) -> impl Iterator<Item = &'a Derivation> {
        self.layers.iter().flat_map(|layer| &layer.derivations)
    }

    /// Each unsigned formula that has a literal, with it, oldest first.
    pub fn literals(self) -> impl Iterator<Item = (Formula, Lit)> {
        self.encoding.clausifier().literals()
    }

    /// The literal that was made for a formula, or that says the same of a finite variable.
    #[inline]
    pub fn lit(self, formulas: &Formulas, formula: Formula) -> Option<Lit> {
        self.encoding
            .lit(formula)
            .or_else(|| self.finite_terms()?.value_lit(self.finite(), formulas, formula))
    }

    /// The formula that a comparison was lifted into, or that says the same of counters.
    #[inline]
    pub fn lifted(self, formula: Formula) -> Option<Formula> {
        self.encoding.clausifier().lifted(formula)
    }

    /// By node of the closure: its term, for [`Self::atom`].
    pub fn terms_of_nodes(self) -> Vec<Option<Formula>> {
        self.encoding.nodes().terms()
    }

    /// What the closure or the graph takes a variable to say.
    pub fn atom(self, var: Var, terms: &[Option<Formula>]) -> Option<Atom> {
        let term = |node: closure::Node| *terms.get(node.index())?;
        let (left, right, offset, is_equality) = match self.encoding.core().meaning(var) {
            Meaning::Plain => return None,
            Meaning::Predicate(node) => return term(node).map(Atom::Holds),
            Meaning::Equality(left, right, offset) => (left, right, offset, true),
            Meaning::AtMost(left, right, offset) => (left, right, offset, false),
        };
        Some(Atom::Compares(Comparison { left: term(left)?, right: term(right)?, offset, is_equality }))
    }

    /// The term of a vertex of the graph.
    pub fn term_of_vertex(self, vertex: Vertex, terms: &[Option<Formula>]) -> Option<Formula> {
        terms[self.encoding.core().node_of(vertex).index()]
    }

    /// The variables that guard facts. One that a refutation has is assumed.
    pub fn guards(self) -> &'a [Lit] {
        self.encoding.guards()
    }

    /// The count of the reasoner's row of this number.
    pub fn count_of_row(self, row: u32) -> Argument {
        self.journal.argument(self.journal.counts[row as usize])
    }

    /// The reasoner for finite domains.
    #[inline]
    pub fn finite(self) -> &'a Finite {
        self.encoding.core().finite_reasoner()
    }

    #[inline]
    fn finite_terms(self) -> Option<&'a FiniteTerms> {
        self.encoding.nodes().finite_terms()
    }

    /// The variable of a finite term.
    #[inline]
    pub fn variable(self, term: Formula) -> Option<Variable> {
        self.finite_terms()?.variable(term)
    }

    /// Each finite term with its variable. The last of a variable is the one that its literals speak of.
    pub fn finite_variables(self) -> impl Iterator<Item = (Formula, Variable)> {
        self.finite_terms().into_iter().flat_map(FiniteTerms::terms_and_variables)
    }

    /// The values of a sort, if it has a finite domain.
    #[inline]
    pub fn values(self, sort: Sort) -> &'a [Formula] {
        self.finite_terms()
            .and_then(|finite| finite.shape.domains.of(sort))
            .map_or(&[], |domain| &domain.values)
    }

    /// The sorts that have.
    pub fn finite_sorts(self) -> impl Iterator<Item = Sort> {
        self.finite_terms()
            .into_iter()
            .flat_map(|finite| finite.shape.domains.iter())
            .map(|domain| domain.sort)
    }

    /// The literal that says that the values of each such sort are distinct, where the closure needs that.
    pub fn distinct_values(self) -> &'a [(Sort, Lit)] {
        self.finite_terms().map_or(&[], |finite| &finite.border.distincts)
    }

    /// The place of a value in its domain.
    #[inline]
    pub fn place(self, term: Formula) -> Option<usize> {
        self.finite_terms()?.shape.domains.place(term)
    }

    /// Whether a term is a value, a truth value or an offset from the origin of the integer values.
    #[inline]
    pub fn is_literal(self, formulas: &Formulas, term: Formula) -> bool {
        self.finite_terms().is_some_and(|finite| finite.shape.domains.is_literal(formulas, term))
    }

    /// Whether a term is an application that a table serves.
    pub fn is_lookup(self, term: Formula) -> bool {
        self.finite_terms().is_some_and(|finite| matches!(finite.shape.role(term), Some(Role::Lookup(_))))
    }

    /// Each term with a range, and the facts that give it: a clause or an equation twice, or the lower and the upper bound.
    pub fn ranges(self) -> Vec<(Formula, [Formula; 2])> {
        let ranges =
            self.finite_terms().into_iter().flat_map(|finite| finite.shape.ranges.values().flatten());
        let mut ranges: Vec<_> =
            ranges.map(|range| (range.term, range.places.map(|place| self.journal.facts[place]))).collect();
        ranges.sort_unstable();
        ranges
    }
}
