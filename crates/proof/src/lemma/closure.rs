//! A small congruence closure with offsets over the formulas of one lemma, which keeps its proof forest.

use engine::record::{Formula, Formulas, Kind};
use hashbrown::HashTable;
use terms::{Integer, Sort};

use crate::alethe::{Literal, slot};

pub(super) type Node = usize;

const NONE: usize = usize::MAX;

/// Why two nodes are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// This equality holds.
    Given(Literal),
    /// `plus` is a formula with the truth value `minus`.
    Valued,
    /// `minus` is an `ite` whose condition has this value.
    Branch(bool),
    Congruence,
}

/// `plus - minus = gap`, with the sides as its equality has them. An edge rests only on edges made before it.
#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub(super) plus: Node,
    pub(super) minus: Node,
    pub(super) gap: Integer,
    pub(super) reason: Reason,
}

#[derive(Debug)]
struct Entry {
    term: Formula,
    representative: Node,
    /// The node's value less its representative's.
    offset: Integer,
    /// The members of a class form a ring.
    next: Node,
    size: usize,
    /// The edge towards the root of the proof forest.
    up: usize,
    /// Positions in `arguments`; empty for a node that is taken as a constant.
    arguments: std::ops::Range<usize>,
    /// The latest position in `arguments` that holds this node.
    last_use: usize,
    visited: u32,
}

#[derive(Debug)]
struct Argument {
    node: Node,
    offset: Integer,
    application: Node,
    previous_use: usize,
}

#[derive(Debug, Default)]
pub(super) struct Closure {
    entries: Vec<Entry>,
    /// By signed formula: its node, plus one.
    node_of: Vec<u32>,
    arguments: Vec<Argument>,
    /// The nodes before this one have had their arguments added.
    unfolded: Node,
    pub(super) edges: Vec<Edge>,
    /// Applications by the hash of their signature, which may since have changed.
    lookup: HashTable<(u64, Node)>,
    pending: Vec<Node>,
    visit: u32,
}

impl Closure {
    pub(super) fn clear(&mut self) {
        self.entries.drain(..).for_each(|entry| self.node_of[entry.term.signed_index()] = 0);
        self.arguments.clear();
        self.edges.clear();
        self.pending.clear();
        // Clearing takes time in the capacity, which one long lemma must not inflict on all the rest.
        if self.lookup.capacity() > 256 {
            self.lookup = HashTable::new();
        }
        self.lookup.clear();
        self.unfolded = 0;
        self.visit = 0;
    }

    fn push(&mut self, term: Formula) -> Node {
        let node = self.entries.len();
        self.entries.push(Entry {
            term,
            representative: node,
            offset: Integer::ZERO,
            next: node,
            size: 1,
            up: NONE,
            arguments: 0..0,
            last_use: NONE,
            visited: 0,
        });
        node
    }

    /// The node of a term that is no `Plus`.
    pub(super) fn node(&mut self, term: Formula) -> Node {
        if *slot(&mut self.node_of, term.signed_index()) == 0 {
            self.node_of[term.signed_index()] = self.push(term) as u32 + 1;
        }
        self.node_of[term.signed_index()] as Node - 1
    }

    pub(super) fn node_count(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn term(&self, node: Node) -> Formula {
        self.entries[node].term
    }

    pub(super) fn class(&self, node: Node) -> Node {
        self.entries[node].representative
    }

    /// `plus - minus`, less the difference of their representatives.
    pub(super) fn gap(&self, plus: Node, minus: Node) -> Integer {
        &self.entries[plus].offset - &self.entries[minus].offset
    }

    /// Looks one level deeper into the terms, and appends the edges that the formulas which hold give them. Returns
    /// false if there is nothing left to see.
    pub(super) fn unfold(
        &mut self,
        formulas: &Formulas,
        holds: &dyn Fn(Formula) -> bool,
        edges: &mut Vec<Edge>,
    ) -> bool {
        let level = std::mem::replace(&mut self.unfolded, self.entries.len())..self.entries.len();
        for node in level.clone() {
            let (term, start) = (self.term(node), self.arguments.len());
            let value =
                |formula: Formula| [true, false].into_iter().find(|&value| holds(formula.negated_if(!value)));
            if formulas.sort(term) == Sort::BOOL {
                if let Some(value) = value(term).filter(|_| term.positive() != Formula::TRUE) {
                    let minus = self.node(Formula::TRUE.negated_if(!value));
                    edges.push(Edge { plus: node, minus, gap: Integer::ZERO, reason: Reason::Valued });
                }
            } else if let (Kind::Ite, &[condition, then, otherwise]) =
                (formulas.kind(term), formulas.args(term))
                && let Some(value) = value(condition)
            {
                let (base, offset) = formulas.split(if value { then } else { otherwise });
                edges.push(Edge {
                    plus: self.node(base),
                    minus: node,
                    gap: -offset,
                    reason: Reason::Branch(value),
                });
            }
            if matches!(formulas.kind(term), Kind::Apply(_)) && !term.is_negated() {
                for &arg in formulas.args(term) {
                    let (base, offset) = formulas.split(arg);
                    let argument = self.node(base);
                    let previous_use =
                        std::mem::replace(&mut self.entries[argument].last_use, self.arguments.len());
                    self.arguments.push(Argument { node: argument, offset, application: node, previous_use });
                }
                self.entries[node].arguments = start..self.arguments.len();
                self.pending.push(node);
            }
        }
        !level.is_empty()
    }

    /// Adds an edge. If it contradicts the offsets of its class, returns its number.
    pub(super) fn merge(&mut self, edge: Edge) -> Option<usize> {
        let (plus, minus, number) = (edge.plus, edge.minus, self.edges.len());
        let shift = &edge.gap - self.gap(plus, minus);
        if self.class(plus) == self.class(minus) {
            return (!shift.is_zero()).then(|| self.edges.push(edge)).map(|()| number);
        }
        self.edges.push(edge);
        let size = |node| self.entries[self.class(node)].size;
        let (moved, kept, shift) =
            if size(plus) <= size(minus) { (plus, minus, shift) } else { (minus, plus, -shift) };
        let (old, new) = (self.class(moved), self.class(kept));
        let mut member = old;
        for _ in 0..self.entries[old].size {
            let entry = &mut self.entries[member];
            entry.representative = new;
            entry.offset += &shift;
            let mut position = entry.last_use;
            while let Some(argument) = self.arguments.get(position) {
                self.pending.push(argument.application);
                position = argument.previous_use;
            }
            member = entry.next;
        }
        self.entries[new].size += self.entries[old].size;
        (self.entries[new].next, self.entries[old].next) = (self.entries[old].next, self.entries[new].next);
        self.hang(moved, number);
        None
    }

    /// Makes `node` the root of its tree, then hangs it from `edge`.
    fn hang(&mut self, mut node: Node, mut edge: usize) {
        loop {
            edge = std::mem::replace(&mut self.entries[node].up, edge);
            if edge == NONE {
                return;
            }
            node = self.across(edge, node);
        }
    }

    fn across(&self, edge: usize, from: Node) -> Node {
        self.edges[edge].plus ^ self.edges[edge].minus ^ from
    }

    /// Merges congruent applications, and stops like [`Self::merge`] at a contradiction.
    pub(super) fn saturate(&mut self, formulas: &Formulas) -> Option<usize> {
        while let Some(node) = self.pending.pop() {
            let head = formulas.kind(self.term(node));
            let low = |offset: &Integer| i64::try_from(offset).unwrap_or(0) as u64;
            let hash = self
                .signature(node)
                .fold(head.code(), |hash, part| ids::mix(hash ^ low(&part.1), part.0 as u64));
            let congruent = |&(other_hash, other): &(u64, Node)| {
                other_hash == hash
                    && formulas.kind(self.term(other)) == head
                    && self.signature(other).eq(self.signature(node))
            };
            let Some(&(_, other)) = self.lookup.find(hash, congruent) else {
                self.lookup.insert_unique(hash, (hash, node), |entry| entry.0);
                continue;
            };
            let (plus, minus) =
                if self.term(node) < self.term(other) { (node, other) } else { (other, node) };
            let edge = Edge { plus, minus, gap: Integer::ZERO, reason: Reason::Congruence };
            if let Some(clash) = self.merge(edge) {
                return Some(clash);
            }
        }
        None
    }

    fn signature(&self, application: Node) -> impl Iterator<Item = (Node, Integer)> {
        self.arguments[self.entries[application].arguments.clone()].iter().map(|argument| {
            let entry = &self.entries[argument.node];
            (entry.representative, &entry.offset + &argument.offset)
        })
    }

    /// The edges between two nodes of one class, each with whether it is crossed from `plus` to `minus`.
    pub(super) fn path(&mut self, from: Node, to: Node) -> Vec<(usize, bool)> {
        // Both ends climb in turn, so the cost is in the length of the path and not the tree's depth.
        self.visit += 1;
        let mut ends = [from, to];
        self.entries[from].visited = self.visit;
        let mut side = 1;
        while std::mem::replace(&mut self.entries[ends[side]].visited, self.visit) != self.visit {
            if self.entries[ends[1 - side]].up != NONE {
                side = 1 - side;
            }
            ends[side] = self.across(self.entries[ends[side]].up, ends[side]);
        }
        let (meeting, mut path) = (ends[side], Vec::new());
        let mut climb = |mut node: Node, upwards: bool| {
            while node != meeting {
                let edge = self.entries[node].up;
                path.push((edge, (self.edges[edge].plus == node) == upwards));
                node = self.across(edge, node);
            }
            path.len()
        };
        let turn = climb(from, true);
        climb(to, false);
        path[turn..].reverse();
        path
    }
}
