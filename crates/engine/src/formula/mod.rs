//! The engine's own DAG of simplified formulas and terms.
//!
//! It is apart from the user's [`terms::Terms`], which stay as written and may be truncated at any `pop`.
//! Negation is a bit of the id, an integer term is a base plus an offset, and arguments are older than
//! their parents.

mod arithmetic;
mod counters;
mod counts;
mod logic;
mod sums;

pub use arithmetic::{Comparison, Number};
use counters::Span;
pub use counts::Tally;
use hashbrown::HashMap;
pub use logic::MOST_PROVED;
use terms::{ConsIndex, Integer, Sort};

/// A simplified formula, or a term of another sort, which is never negated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

ids::signed!(Formula);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);
    pub const ZERO: Formula = Formula(2);

    /// The same for a formula and its negation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    #[inline]
    pub fn from_index(index: usize) -> Self {
        Self((index as u32) << 1)
    }

    /// Different for a formula and its negation.
    #[inline]
    pub fn signed_index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }
}

/// An uninterpreted function or constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

/// The root of a formula, whatever its sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum Kind {
    True,
    Zero,
    Constant(Symbol),
    Apply(Symbol),
    /// `args[0] + k`, where `args[0]` is no `Plus` and `k` is not zero.
    Plus(Number),
    /// Of any sort. The condition is not negated.
    Ite,
    /// Two or more arguments, sorted.
    And,
    Iff,
    /// `args[0] = args[1] + k`; the sides are no `Plus`, and the older is first.
    Eq(Number),
    /// `args[0] <= args[1] + k`, with sides as for `Eq`.
    Le(Number),
    /// Three or more arguments, sorted.
    Distinct,
    /// The weights of the arguments that hold reach `k`. They are sorted, and each is `Weighted` or weighs one.
    AtLeast(Number),
    /// `args[0]` with a weight above one. It occurs only in `AtLeast` and `Sum`.
    Weighted(Number),
    /// The term `args[0]`, which is no `Plus`, plus the weights of the other arguments that hold.
    Sum,
}

impl Kind {
    /// Whether a formula of this kind is defined by clauses or by a row over its arguments.
    #[inline]
    pub fn is_gate(self) -> bool {
        matches!(self, Kind::And | Kind::Iff | Kind::Ite | Kind::AtLeast(_))
    }

    /// Different for different kinds.
    #[inline]
    pub fn code(self) -> u64 {
        let (tag, payload) = match self {
            Kind::Constant(Symbol(symbol)) | Kind::Apply(Symbol(symbol)) => (8, symbol),
            Kind::Plus(number) => (1, number.0),
            Kind::Eq(number) => (2, number.0),
            Kind::Le(number) => (3, number.0),
            Kind::And => (4, 0),
            Kind::AtLeast(number) => (6, number.0),
            Kind::Weighted(number) => (7, number.0),
            Kind::True => (5, 0),
            Kind::Zero => (5, 1),
            Kind::Ite => (5, 2),
            Kind::Iff => (5, 3),
            Kind::Distinct => (5, 4),
            Kind::Sum => (5, 5),
        };
        u64::from(payload) << 32 | tag
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    kind: Kind,
    sort: Sort,
    /// Arguments are laid end to end, so they start where the previous node's end.
    args_end: u32,
}

#[derive(Clone, Debug)]
pub struct Formulas {
    nodes: Vec<Node>,
    args: Vec<Formula>,
    index: ConsIndex,
    large_numbers: Vec<Integer>,
    number_ids: HashMap<Integer, Number>,
    /// The `ite` terms that are counters.
    spans: HashMap<Formula, Span>,
    symbols: u32,
    has_integers: bool,
}

#[inline]
fn fingerprint(kind: Kind, args: &[Formula]) -> u32 {
    terms::fingerprint(kind.code(), args.iter().map(|arg| arg.0))
}

#[inline]
fn anchor(args: &[Formula]) -> usize {
    args.iter().max().map_or(0, |newest| newest.index())
}

#[inline]
fn args_of<'a>(nodes: &[Node], args: &'a [Formula], index: usize) -> &'a [Formula] {
    &args[nodes[index.saturating_sub(1)].args_end as usize..nodes[index].args_end as usize]
}

impl Default for Formulas {
    fn default() -> Self {
        let mut formulas = Self {
            nodes: Vec::new(),
            args: Vec::new(),
            index: ConsIndex::default(),
            large_numbers: Vec::new(),
            number_ids: HashMap::new(),
            spans: HashMap::new(),
            symbols: 0,
            has_integers: false,
        };
        formulas.push(Kind::True, Sort::BOOL, &[]);
        formulas.push(Kind::Zero, Sort::INT, &[]);
        formulas
    }
}

impl Formulas {
    #[inline]
    #[allow(clippy::len_without_is_empty, reason = "it always has `true`")]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn kind(&self, formula: Formula) -> Kind {
        self.nodes[formula.index()].kind
    }

    #[inline]
    pub fn sort(&self, formula: Formula) -> Sort {
        self.nodes[formula.index()].sort
    }

    #[inline]
    pub fn args(&self, formula: Formula) -> &[Formula] {
        args_of(&self.nodes, &self.args, formula.index())
    }

    /// The conjuncts of a conjunction.
    #[inline]
    pub fn conjuncts(&self, formula: Formula) -> Option<&[Formula]> {
        (!formula.is_negated() && self.kind(formula) == Kind::And).then(|| self.args(formula))
    }

    /// Whether any formula has an offset or an ordering.
    pub fn has_integers(&self) -> bool {
        self.has_integers
    }

    pub fn new_symbol(&mut self) -> Symbol {
        self.symbols += 1;
        Symbol(self.symbols - 1)
    }

    /// The constant of a new symbol.
    #[inline]
    pub fn constant(&mut self, symbol: Symbol, sort: Sort) -> Formula {
        self.push(Kind::Constant(symbol), sort, &[])
    }

    #[inline]
    pub fn apply(&mut self, symbol: Symbol, sort: Sort, args: &[Formula]) -> Formula {
        self.intern(Kind::Apply(symbol), sort, args)
    }

    /// The node with these normalised arguments, if it exists.
    #[inline]
    pub fn find(&self, kind: Kind, args: &[Formula]) -> Option<Formula> {
        self.find_under(anchor(args), kind, args)
    }

    #[inline]
    fn find_under(&self, anchor: usize, kind: Kind, args: &[Formula]) -> Option<Formula> {
        let is_same = |formula| self.kind(formula) == kind && self.args(formula).iter().eq(args);
        let found =
            self.index.find(anchor, || fingerprint(kind, args), |index| is_same(Formula::from_index(index)));
        found.map(Formula::from_index)
    }

    fn intern(&mut self, kind: Kind, sort: Sort, args: &[Formula]) -> Formula {
        let anchor = anchor(args);
        self.find_under(anchor, kind, args).unwrap_or_else(|| {
            let formula = self.push(kind, sort, args);
            let Self { index, nodes, args, .. } = self;
            index.file(anchor, formula.index(), |node| {
                fingerprint(nodes[node].kind, args_of(nodes, args, node))
            });
            formula
        })
    }

    #[inline]
    fn push(&mut self, kind: Kind, sort: Sort, args: &[Formula]) -> Formula {
        self.args.extend(args.iter().copied());
        assert!(self.args.len().max(2 * self.nodes.len()) < u32::MAX as usize, "more than 2^31 subformulas");
        self.nodes.push(Node { kind, sort, args_end: self.args.len() as u32 });
        self.index.add_node();
        Formula::from_index(self.nodes.len() - 1)
    }

    /// The unsigned subformulas of `roots`, each before its parents.
    pub fn cone(&self, roots: &[Formula]) -> Vec<Formula> {
        let mut reached = vec![false; self.len()];
        roots.iter().for_each(|root| reached[root.index()] = true);
        let mut cone = Vec::new();
        for formula in (0..self.len()).rev().map(Formula::from_index) {
            if reached[formula.index()] {
                cone.push(formula);
                self.args(formula).iter().for_each(|arg| reached[arg.index()] = true);
            }
        }
        cone.reverse();
        cone
    }
}
