//! The SER graph: its vertices, its subterm (S), equality (E) and rewrite (R) edges, and what can
//! be read off it. The rules that change it are in `saturate`.

use std::cell::Cell;
use std::collections::VecDeque;
use std::num::NonZeroU32;
use std::ops::Range;

use hashbrown::HashTable;
use ids::{mix, scatter, widen};
use terms::{Function, Head, Term, Terms};

use super::lists::Lists;

/// A vertex, and the fresh constant that labels it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(NonZeroU32);

impl Vertex {
    /// The position in creation order. Subterms come before their term, from left to right.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    pub(super) fn from_index(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }
}

/// The ordering on fresh constants that orients edges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ordering {
    /// Built on the way, so that the smaller class rewrites to the larger.
    #[default]
    ClassSize,
    /// Fixed: a later vertex is greater.
    Linear,
}

/// How a graph is saturated. It changes the derivation, but neither the classes nor the reduced system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// Decides the direction of R edges.
    pub ordering: Ordering,
    /// Whether to apply RRin, which makes the extended system right-reduced.
    pub rr_in: bool,
}

impl Default for Strategy {
    fn default() -> Self {
        Self { ordering: Ordering::ClassSize, rr_in: true }
    }
}

/// A subterm that is not an application of an uninterpreted function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("completion takes only uninterpreted functions and constants")]
pub struct Interpreted(pub Term);

/// The value of [`Node::retired`] for a vertex that has never had an outgoing R edge.
pub(super) const NEVER: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub function: Function,
    /// The earliest of the terms whose vertices were merged into this one.
    pub term: Term,
    pub edges: Range<u32>,
    /// A sum over the S edges, so that moving one costs the same at any arity.
    pub hash: u32,
    /// Whether the vertex is in `signatures`. A live vertex that is not is in `unlisted`.
    pub listed: bool,
    /// The target of the R edge, which may have been merged away since.
    pub rewrite: Option<Vertex>,
    /// Leads to the survivor of a merged vertex. R and E edges follow it instead of being moved.
    pub merged: Cell<Option<Vertex>>,
    /// A former root of the class, which spares queries the walk along R edges.
    shortcut: Cell<Option<Vertex>>,
    /// The position in `absorbed` at which the vertex got its R edge.
    pub retired: u32,
    /// For a root, the number of vertices that its class has had.
    pub class_size: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SubtermEdge {
    pub source: Vertex,
    pub target: Vertex,
}

/// Ground equations as a graph with a vertex for each distinct subterm.
///
/// Every R edge leads from a greater constant to a smaller one, so following them ends at a *root*.
/// Once the graph is saturated, each class has one root and all S edges point at roots.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(super) strategy: Strategy,
    pub(super) nodes: Vec<Node>,
    /// By term index: the vertex that was made for the term.
    vertex_of: Vec<Option<Vertex>>,
    pub(super) subterm_edges: Vec<SubtermEdge>,
    pub(super) equality_edges: VecDeque<(Vertex, Vertex)>,
    /// Incoming S edges. Those of removed vertices linger until the list is next emptied.
    pub(super) uses: Lists,
    /// The sources of incoming R edges, kept only for RRin.
    pub(super) sources: Lists,
    /// Finds a vertex by its symbol and S targets. Entries carry their hash.
    pub(super) signatures: HashTable<(u32, Vertex)>,
    /// Vertices where Merge may apply.
    pub(super) unlisted: Vec<Vertex>,
    /// Vertices into which SR may apply.
    pub(super) stale_uses: Vec<Vertex>,
    /// Vertices into which RRin may apply.
    pub(super) stale_sources: Vec<Vertex>,
    /// Each vertex that got an R edge or was merged away, in order.
    pub(super) absorbed: Vec<Vertex>,
}

fn scramble(word: u64) -> u32 {
    (scatter(mix(word, 0)) >> 32) as u32
}

/// What one S edge adds to the hash of its source.
pub(super) fn edge_hash(position: usize, target: Vertex) -> u32 {
    scramble((position as u64 + 1) << 32 | target.index() as u64)
}

fn signature_hash(function: Function, targets: impl Iterator<Item = Vertex>) -> u32 {
    let edges = targets.enumerate().map(|(position, target)| edge_hash(position, target));
    edges.fold(scramble(function.index() as u64), u32::wrapping_add)
}

impl Graph {
    /// An empty graph.
    pub fn new(strategy: Strategy) -> Self {
        Self { strategy, ..Self::default() }
    }

    /// Adds an E edge and the vertices that it needs, but applies no rule. An error adds nothing.
    pub fn add_equation(&mut self, terms: &Terms, left: Term, right: Term) -> Result<(), Interpreted> {
        self.vertex_of.resize(terms.term_count().max(self.vertex_of.len()), None);
        let mut missing = Vec::new();
        if let Err(error) = self.number_subterms(terms, [left, right], &mut missing) {
            missing.iter().for_each(|(term, _)| self.vertex_of[term.index()] = None);
            return Err(error);
        }
        for (term, function) in missing {
            self.add_vertex(terms, term, function);
        }
        self.equality_edges.push_back((self.existing(left), self.existing(right)));
        Ok(())
    }

    /// Gives each new subterm the number of the vertex that it will get, and lists them in that order.
    fn number_subterms(
        &mut self,
        terms: &Terms,
        [left, right]: [Term; 2],
        missing: &mut Vec<(Term, Function)>,
    ) -> Result<(), Interpreted> {
        let mut stack = vec![(right, None), (left, None)];
        while let Some((term, expanded)) = stack.pop() {
            if let Some(function) = expanded {
                self.vertex_of[term.index()] = Some(Vertex::from_index(self.nodes.len() + missing.len()));
                missing.push((term, function));
            } else if self.vertex_of[term.index()].is_none() {
                let Head::Apply(function) = terms.head(term) else { return Err(Interpreted(term)) };
                stack.push((term, Some(function)));
                stack.extend(terms.args(term).iter().rev().map(|&arg| (arg, None)));
            }
        }
        Ok(())
    }

    fn add_vertex(&mut self, terms: &Terms, term: Term, function: Function) {
        let (source, start) = (Vertex::from_index(self.nodes.len()), self.subterm_edges.len());
        let end = start + terms.args(term).len();
        self.uses.grow(source.index() + 1, end);
        self.sources.grow(source.index() + 1, source.index() + 1);
        for &arg in terms.args(term) {
            let target = self.existing(arg);
            self.uses.push_front(target, self.subterm_edges.len());
            self.subterm_edges.push(SubtermEdge { source, target });
            if self.node(target).rewrite.is_some() {
                self.stale_uses.push(target);
            }
        }
        // No other vertex can ever have the signature of a constant.
        let listed = start == end;
        if !listed {
            self.unlisted.push(source);
        }
        self.nodes.push(Node {
            function,
            term,
            edges: start as u32..end as u32,
            hash: signature_hash(function, self.subterm_edges[start..].iter().map(|edge| edge.target)),
            listed,
            rewrite: None,
            merged: Cell::new(None),
            shortcut: Cell::new(None),
            retired: NEVER,
            class_size: 1,
        });
    }

    pub(super) fn node(&self, vertex: Vertex) -> &Node {
        &self.nodes[vertex.index()]
    }

    pub(super) fn node_mut(&mut self, vertex: Vertex) -> &mut Node {
        &mut self.nodes[vertex.index()]
    }

    pub(super) fn is_live(&self, vertex: Vertex) -> bool {
        self.node(vertex).merged.get().is_none()
    }

    /// The live vertex that `vertex` is, or was merged into.
    pub(super) fn survivor(&self, vertex: Vertex) -> Vertex {
        follow(vertex, |at| self.node(at).merged.get(), |at| &self.node(at).merged)
    }

    /// The root of the class of `vertex` in a saturated graph.
    pub(super) fn root(&self, vertex: Vertex) -> Vertex {
        let next = |at| {
            let node = self.node(at);
            node.shortcut.get().or(node.merged.get()).or(node.rewrite)
        };
        follow(vertex, next, |at| &self.node(at).shortcut)
    }

    /// The live vertex of a subterm of the equations.
    pub(super) fn vertex(&self, term: Term) -> Option<Vertex> {
        self.vertex_of.get(term.index())?.map(|vertex| self.survivor(vertex))
    }

    fn existing(&self, term: Term) -> Vertex {
        self.vertex(term).expect("subterms get their vertices first")
    }

    /// The vertex of a saturated graph whose D-rule has the left side `function(targets…)`.
    pub(super) fn lookup(&self, function: Function, targets: &[Vertex]) -> Option<Vertex> {
        let targets = || targets.iter().copied();
        let matches = |vertex| self.function(vertex) == function && self.subterms(vertex).eq(targets());
        let hash = widen(signature_hash(function, targets()));
        self.signatures.find(hash, |entry| matches(entry.1)).map(|entry| entry.1)
    }

    pub(super) fn is_saturated(&self) -> bool {
        self.equality_edges.is_empty()
    }

    /// The vertices that Merge has not removed. Each stands for the D-rule `function(subterms…) → vertex`.
    pub fn vertices(&self) -> impl Iterator<Item = Vertex> {
        (0..self.nodes.len()).map(Vertex::from_index).filter(|&vertex| self.is_live(vertex))
    }

    /// The symbol of a vertex.
    pub fn function(&self, vertex: Vertex) -> Function {
        self.node(vertex).function
    }

    /// The targets of the S edges, by position.
    pub fn subterms(&self, vertex: Vertex) -> impl Iterator<Item = Vertex> {
        let Range { start, end } = self.node(vertex).edges;
        self.subterm_edges[start as usize..end as usize].iter().map(|edge| edge.target)
    }

    /// The target of the outgoing R edge, which stands for a C-rule.
    pub fn rewrite(&self, vertex: Vertex) -> Option<Vertex> {
        self.node(vertex).rewrite.map(|target| self.survivor(target))
    }

    /// The E edges that are still to be oriented.
    pub fn equalities(&self) -> impl Iterator<Item = (Vertex, Vertex)> {
        self.equality_edges.iter().map(|&(left, right)| (self.survivor(left), self.survivor(right)))
    }

    /// The subterms of the equations of a saturated graph, by class. Both levels are in term order.
    pub fn classes(&self) -> Vec<Vec<Term>> {
        debug_assert!(self.is_saturated());
        let (mut classes, mut positions) = (Vec::new(), vec![None; self.nodes.len()]);
        for (index, vertex) in self.vertex_of.iter().enumerate() {
            let Some(vertex) = *vertex else { continue };
            let position = *positions[self.root(vertex).index()].get_or_insert_with(|| {
                classes.push(Vec::new());
                classes.len() - 1
            });
            classes[position].push(Term::from_index(index));
        }
        classes
    }
}

/// The end of the path that `next` gives from `start`. It is noted in each `memo` on the way.
fn follow<'a>(
    start: Vertex,
    next: impl Fn(Vertex) -> Option<Vertex>,
    memo: impl Fn(Vertex) -> &'a Cell<Option<Vertex>>,
) -> Vertex {
    let mut end = start;
    while let Some(further) = next(end) {
        end = further;
    }
    let mut at = start;
    while let Some(further) = next(at) {
        memo(at).set(Some(end));
        at = further;
    }
    end
}
