//! Making nodes and atoms.

use closure::{Equality, Node};
use dashu_int::ops::Abs;
use difference::{Bound, Vertex};
use finite::Variable;
use offset::{MACHINE_LIMIT, Offset};
use sat::{Lit, Var};
use terms::Integer;

use super::Meaning;
use super::search::Search;
use crate::record::Argument;
use crate::stop::{Stop, Stopped};

impl<O: Offset> Search<O> {
    /// Accounts for a constant. If the width cannot take it, the result is a harmless zero.
    #[inline]
    pub fn narrow(&mut self, constant: &Integer) -> O {
        if constant.is_zero() {
            return O::default();
        }
        let magnitude = constant.clone().abs();
        self.magnitude = self.magnitude.saturating_add(u64::try_from(&magnitude).unwrap_or(u64::MAX));
        self.largest = magnitude.max(std::mem::take(&mut self.largest));
        let narrowed =
            O::from_integer(constant).filter(|_| !O::IS_BOUNDED || self.magnitude <= MACHINE_LIMIT);
        self.is_too_narrow |= narrowed.is_none();
        narrowed.unwrap_or_default()
    }

    pub fn apply(&mut self, function: Node, arguments: &[(Node, Integer)]) -> Node {
        let mut node = function;
        for (argument, offset) in arguments {
            let offset = self.narrow(offset);
            node = self.theories.closure.apply(node, *argument, offset);
        }
        if O::EXISTS {
            self.theories.applications.push(node);
        }
        node
    }

    pub fn equality(&mut self, left: Node, right: Node, offset: O) -> Lit {
        self.theories.closure.equality(Equality { left, right, offset }, || self.sat.new_var())
    }

    pub fn equate(&mut self, left: Lit, right: Lit) {
        self.sat.add_clause(&[!left, right]);
        self.sat.add_clause(&[left, !right]);
    }

    pub fn anchor(&mut self, variable: Variable, node: Node, values: &[(Node, Integer)]) {
        self.walks.anchor(variable, node);
        for (place, (value, offset)) in values.iter().enumerate() {
            let lit = self.theories.finite.lits(variable)[place];
            if !self.sat.trail().is_false(lit) {
                let equality = Equality { left: node, right: *value, offset: self.narrow(offset) };
                // The closure would never hear of a literal that is already on the trail.
                let var = || if self.sat.trail().is_true(lit) { self.sat.new_var() } else { lit.var() };
                let atom = self.theories.closure.equality(equality, var);
                self.equate(atom, lit);
            }
        }
    }

    pub fn distinct(&mut self, terms: &[(Node, Integer)], stop: Stop) -> Result<Lit, Stopped> {
        let (lit, mut progress) = (self.sat.new_var().positive(), Ok(()));
        let terms: Vec<_> = terms.iter().map(|(node, offset)| (*node, self.narrow(offset))).collect();
        let until_stopped = terms.iter().cloned().take_while(|_| {
            progress = stop.check();
            progress.is_ok()
        });
        self.theories.closure.distinct(until_stopped, lit);
        if O::EXISTS {
            self.theories.distincts.push((lit, terms));
        }
        progress.map(|()| lit)
    }

    fn vertex(&mut self, node: Node) -> Vertex {
        let theories = &mut self.theories;
        theories.vertices.resize(theories.closure.node_count(), None);
        *theories.vertices[node.index()].get_or_insert_with(|| {
            theories.closure.share(node);
            theories.nodes.push(node);
            theories.graph.vertex()
        })
    }

    pub fn at_most(&mut self, left: Node, right: Node, offset: O) -> Lit {
        // The negation's bound is greater in magnitude by one.
        self.narrow(&Integer::ONE);
        let bound = Bound { to: self.vertex(left), from: self.vertex(right), weight: offset };
        let negated = bound.from > bound.to;
        let bound = if negated { bound.negated() } else { bound };
        let (graph, others) =
            (&mut self.theories.graph, self.bounds.entry((bound.from, bound.to)).or_default());
        let place = match others
            .binary_search_by_key(&Some(bound.weight.clone()), |&lit| Some(graph.bound(lit)?.weight))
        {
            Ok(twin) => return others[twin].negated_if(negated),
            Err(place) => place,
        };
        let lit = self.sat.new_var().positive();
        graph.add_atom(lit.var(), bound);
        others.insert(place, lit);
        self.theories.journal.cite(&mut self.sat, Argument::Theory);
        for pair in others[place.saturating_sub(1)..].windows(2).take(place.min(1) + 1) {
            self.sat.add_lemma(&[!pair[0], pair[1]]);
        }
        lit.negated_if(negated)
    }

    pub fn meaning(&self, var: Var) -> Meaning {
        let theories = &self.theories;
        if let Some(Bound { from, to, weight }) = theories.graph.bound(var.positive()) {
            Meaning::AtMost(theories.nodes[to.index()], theories.nodes[from.index()], weight.to_integer())
        } else if let Some(Equality { left, right, offset }) = theories.closure.equality_of(var) {
            Meaning::Equality(*left, *right, offset.to_integer())
        } else {
            theories.closure.predicate_of(var).map_or(Meaning::Plain, Meaning::Predicate)
        }
    }
}
