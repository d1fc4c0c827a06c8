//! Joining the two accounts of a finite term that the closure needs too.
//!
//! The values are nodes that differ, and a value literal of such a term is the closure's atom `t = cᵢ`. Cells
//! are independent until the closure gets an application of their function that might coincide with one.

use closure::Node;
use finite::Variable;
use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use sat::Lit;
use terms::{Integer, Sort};

use super::finite::FiniteTerms;
use super::{Clausifying, Obligation, Obligations};
use crate::Core;
use crate::formula::{Formula, Formulas, Kind, Symbol};
use crate::recognise::{Role, Shape};
use crate::record::Argument;
use crate::stop::Stopped;

pub struct Border {
    origin: Node,
    /// By sort: each value as a node and an offset.
    values: HashMap<Sort, Vec<(Node, Integer)>>,
    /// The literals that keep them apart.
    pub distincts: Vec<(Sort, Lit)>,
    /// The term, and its node, whose atoms a variable's literals are.
    anchors: HashMap<Variable, (Formula, Node)>,
    /// The cells that may still do without nodes, by their function.
    cells: HashMap<Symbol, Vec<Formula>>,
}

impl Border {
    /// Makes the nodes of the values.
    pub fn new(
        Clausifying { state, formulas, nodes, stop }: &mut Clausifying,
        shape: &Shape,
    ) -> Result<Self, Stopped> {
        let origin = nodes.node(formulas, shape.domains.origin, &mut state.obligations, *stop)?;
        let mut border = Self {
            origin,
            values: HashMap::new(),
            distincts: Vec::new(),
            anchors: HashMap::new(),
            cells: HashMap::new(),
        };
        for domain in shape.domains.iter() {
            let mut values = Vec::with_capacity(domain.values.len());
            for &value in &domain.values {
                let (base, offset) = formulas.split(value);
                values.push((nodes.node(formulas, base, &mut state.obligations, *stop)?, offset));
            }
            if domain.sort != Sort::INT {
                let differ = nodes.core.distinct(&values, *stop)?;
                nodes.core.add_clause(&[differ], Argument::Values(domain.sort));
                border.distincts.push((domain.sort, differ));
            }
            border.values.insert(domain.sort, values);
        }
        for &(term, _) in &shape.terms {
            if let (Kind::Apply(symbol), Some(Role::Cell)) = (formulas.kind(term), shape.role(term)) {
                border.cells.entry(symbol).or_default().push(term);
            }
        }
        Ok(border)
    }

    pub fn anchors(&self) -> impl Iterator<Item = (Formula, Variable)> {
        self.anchors.iter().map(|(&variable, &(term, _))| (term, variable))
    }

    pub fn origin(&self) -> Node {
        self.origin
    }
}

impl FiniteTerms {
    /// Takes account of a signed term's new node.
    pub fn join(
        &mut self,
        core: &mut Core,
        formulas: &Formulas,
        term: Formula,
        node: Node,
        obligations: &mut Obligations,
    ) {
        let role = self.shape.role(term);
        // The node of a Boolean that is no application of the closure is tied to its literal by clauses.
        if term.is_negated() || (formulas.sort(term) == Sort::BOOL && matches!(role, Some(Role::Lookup(_)))) {
            return;
        }
        if let (Kind::Apply(symbol), None | Some(Role::Ranged)) = (formulas.kind(term), role)
            && !formulas.args(term).iter().all(|&arg| self.shape.domains.is_literal(formulas, arg))
        {
            obligations.extend(self.border.cells.remove(&symbol).into_iter().flatten().map(Obligation::Node));
        }
        let Some(variable) = self.variable(term) else { return };
        core.cite(Argument::Ranges([term; 2]));
        let lits = core.finite().0.lits(variable).to_vec();
        let Some(values) = self.border.values.get(&formulas.sort(term)) else {
            let holds = core.predicate(node);
            return core.equate(holds, lits[1]);
        };
        match self.border.anchors.entry(variable) {
            // An explanation must show the equality.
            Entry::Occupied(anchor) if core.journal().is_on() => {
                let equal = core.equality(node, anchor.get().1, &Integer::ZERO);
                core.add_clause(&[equal], Argument::Ranges([term, anchor.get().0]));
            }
            Entry::Occupied(anchor) => core.merge_if(Lit::TRUE, node, anchor.get().1, &Integer::ZERO),
            Entry::Vacant(anchor) => core.anchor(variable, anchor.insert((term, node)).1, values),
        }
    }
}
