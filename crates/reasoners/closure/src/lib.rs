//! Backtrackable congruence closure with integer offsets and disequalities (Nieuwenhuis and Oliveras,
//! "Congruence Closure with Integer Offsets", 2003).
//!
//! Terms are curried, so there are only constants and applications `apply(f, a + k)`. Each node knows
//! its representative and its offset from it. A merge relabels the lighter class, which bounds all
//! merges by O(n log n), and is undone from a trail.
//!
//! Nodes and atoms are added at level zero. [`Closure`] is a [`sat::Theory`].

mod atoms;
mod build;
mod explain;
mod forest;
mod lookup;
mod merge;
mod suggest;
mod twin;

pub use atoms::Equality;
use atoms::{Atom, AtomId};
use explain::{Cause, Explainer};
use forest::{Forest, Why};
use lookup::Lookup;
use merge::{Merge, Undo};
use offset::Offset;
use sat::{Conflict, Lists, Lit, Theory, Trail};
pub use suggest::Suggestion;
use suggest::Suggestions;
pub use twin::Partition;

ids::id! {
    /// A constant or a curried application.
    pub struct Node
}

impl Node {
    /// The class of the predicates that hold.
    pub const TRUE: Node = Node(0);
    /// The class of those that do not.
    pub const FALSE: Node = Node(1);
    /// The integer zero. A numeral is an offset from it.
    pub const ZERO: Node = Node(2);

    #[inline]
    fn is_truth_value(self) -> bool {
        self <= Node::FALSE
    }
}

/// Switches for the optional techniques.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Explain a stretch of a path by one true equality that spans it.
    pub shortcuts: bool,
    /// Suggest atoms for equalities that explanations keep deriving by transitivity.
    pub transitivity: bool,
    /// Suggest the congruence axioms that explanations keep using.
    pub ackermann: bool,
    /// Explain with the literals of level zero too, as proofs need.
    pub explain_fully: bool,
}

/// A node's place in its class: `node = representative + offset`.
#[derive(Clone, Debug)]
struct Member<O> {
    representative: Node,
    /// The members of a class form a ring.
    next: Node,
    offset: O,
}

/// What is known of a class, kept at its representative.
#[derive(Clone, Copy, Debug)]
struct Class {
    /// Members and their uses: the cost of relabelling it.
    weight: u32,
    /// A marker whose argument is in the class, or `Node::TRUE`. See [`Closure::distinct`].
    tag: Node,
    /// A member that another theory shares, or `Node::TRUE`.
    witness: Node,
}

/// `apply(function, argument + offset)`; a constant has `Node::TRUE` as its function.
#[derive(Clone, Debug, Default)]
struct Definition<O> {
    function: Node,
    argument: Node,
    offset: O,
    /// A predicate's literal, or the literal that asserts a marker's `distinct`.
    lit: Option<Lit>,
    is_marker: bool,
    /// Whether it stands for its signature in the lookup table. Only such nodes are rehashed.
    is_congruence_root: bool,
}

/// What a Boolean variable means here.
#[derive(Clone, Copy, Debug)]
enum Meaning {
    None,
    Equality(AtomId),
    Predicate(Node),
}

/// The closure, over offsets of type `O`.
#[derive(Clone, Debug)]
pub struct Closure<O> {
    options: Options,
    members: Vec<Member<O>>,
    classes: Vec<Class>,
    definitions: Vec<Definition<O>>,
    /// By node, not by class, so that merging and undoing never touch them.
    uses: Lists<Node>,
    atom_uses: Lists<AtomId>,
    atoms: Vec<Atom<O>>,
    meanings: Vec<Meaning>,
    /// By literal: the places in `conditional` of the equalities that it asserts without being their atom.
    triggers: Lists<u32>,
    conditional: Vec<(Lit, Equality<O>)>,
    lookup: Lookup<O>,
    atom_lookup: Lookup<O>,
    pending: Vec<Merge<O>>,
    /// Nodes and atoms that need a look before the next merge, because they or their classes are new.
    fresh_predicates: Vec<Node>,
    fresh_markers: Vec<Node>,
    fresh_atoms: Vec<AtomId>,
    forest: Forest,
    /// By node: true atoms that joined nothing, because their sides were equal already.
    chords: Lists<AtomId>,
    causes: Vec<Cause>,
    undo: Vec<Undo>,
    /// The lengths of `undo` and `causes` when each level opened.
    levels: Vec<(usize, usize)>,
    shared: Vec<(Node, Node)>,
    explainer: Explainer,
    suggestions: Suggestions<O>,
}

impl<O: Offset> Closure<O> {
    /// The representative of a node's class.
    #[inline]
    pub fn representative(&self, node: Node) -> Node {
        self.members[node.index()].representative
    }

    /// The node less its representative.
    #[inline]
    pub fn offset(&self, node: Node) -> &O {
        &self.members[node.index()].offset
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.members.len()
    }

    /// A shared node of the node's class, if it has one. See [`Self::share`].
    #[inline]
    pub fn witness(&self, node: Node) -> Option<Node> {
        Some(self.classes[self.representative(node).index()].witness).filter(|&witness| witness != Node::TRUE)
    }

    /// A pair of shared nodes that have come into one class and were not reported yet.
    #[inline]
    pub fn next_shared_equality(&mut self) -> Option<(Node, Node)> {
        self.shared.pop()
    }

    #[inline]
    fn meaning(&self, lit: Lit) -> Meaning {
        self.meanings.get(lit.var().index()).copied().unwrap_or(Meaning::None)
    }
}

impl<O: Offset> Theory for Closure<O> {
    #[inline]
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        if lit.index() < self.triggers.count() {
            let triggered = self.triggers.get(lit.index()).iter();
            self.pending
                .extend(triggered.map(|&place| self.conditional[place as usize].1.clone().because(lit)));
        }
        match self.meaning(lit) {
            Meaning::None if self.pending.is_empty() => return Ok(()),
            Meaning::None => {}
            Meaning::Equality(atom) if lit.is_positive() => self.assert_equality(atom),
            Meaning::Equality(atom) => self.assert_disequality(atom, trail)?,
            Meaning::Predicate(node) => {
                let value = if lit.is_positive() { Node::TRUE } else { Node::FALSE };
                self.pending.push(Merge {
                    left: node,
                    right: value,
                    offset: O::default(),
                    why: Why::Asserted(lit),
                });
            }
        }
        self.propagate(trail)
    }

    #[inline]
    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        if self.levels.is_empty() {
            self.review_fresh(trail)?;
        }
        while let Some(merge) = self.pending.pop() {
            self.merge(merge, trail)?;
        }
        Ok(())
    }

    fn explain(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>) {
        self.explain_implied(lit, hint, trail, premises);
    }

    fn wants_pause(&self) -> bool {
        self.suggestions.are_waiting()
    }

    #[inline]
    fn push_level(&mut self) {
        self.levels.push((self.undo.len(), self.causes.len()));
    }

    fn backtrack(&mut self, level: usize) {
        let (undo, causes) = self.levels[level];
        self.levels.truncate(level);
        self.causes.truncate(causes);
        self.pending.clear();
        self.shared.clear();
        self.undo_to(undo);
    }
}
