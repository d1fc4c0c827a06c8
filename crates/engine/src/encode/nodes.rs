//! Giving terms their nodes and atoms their meaning in the [`Core`].

use closure::Node;
use sat::Lit;
use terms::{Integer, Sort};

use super::finite::FiniteTerms;
use super::{Obligation, Obligations};
use crate::Core;
use crate::formula::{Formula, Formulas, Kind};
use crate::recognise::Role;
use crate::record::Argument;
use crate::stop::{Stop, Stopped};

/// The core, with the node or the finite variable of each term that it knows.
pub struct Nodes {
    pub core: Core,
    pub(super) finite: Option<Box<FiniteTerms>>,
    /// By signed formula.
    nodes: Vec<Option<Node>>,
    /// By symbol.
    functions: Vec<Option<Node>>,
    stack: Vec<Formula>,
    arguments: Vec<(Node, Integer)>,
}

impl Nodes {
    pub fn new(core: Core) -> Self {
        let nodes = [Node::TRUE, Node::FALSE, Node::ZERO].map(Some).to_vec();
        Self { core, finite: None, nodes, functions: Vec::new(), stack: Vec::new(), arguments: Vec::new() }
    }

    /// The node of a term that is no `Plus`, if it has been encoded.
    #[inline]
    pub fn get(&self, term: Formula) -> Option<Node> {
        *self.nodes.get(term.signed_index())?
    }

    /// By node: its signed term, unless it is a symbol or a partial application.
    pub fn terms(&self) -> Vec<Option<Formula>> {
        let mut terms =
            vec![None; self.nodes.iter().flatten().map(|node| node.index() + 1).max().unwrap_or(0)];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            node.iter().for_each(|node| {
                terms[node.index()] = Some(Formula::from_index(index / 2).negated_if(index % 2 == 1))
            });
        }
        terms
    }

    #[inline]
    pub fn finite_terms(&self) -> Option<&FiniteTerms> {
        self.finite.as_deref()
    }

    #[inline]
    pub(super) fn node(
        &mut self,
        formulas: &mut Formulas,
        term: Formula,
        obligations: &mut Obligations,
        stop: Stop,
    ) -> Result<Node, Stopped> {
        self.get(term).map_or_else(|| self.build_all(formulas, term, obligations, stop), Ok)
    }

    fn build_all(
        &mut self,
        formulas: &mut Formulas,
        root: Formula,
        obligations: &mut Obligations,
        stop: Stop,
    ) -> Result<Node, Stopped> {
        self.nodes.resize(2 * formulas.len(), None);
        self.stack.push(root);
        while let Some(&term) = self.stack.last() {
            stop.check()?;
            let waiting = self.stack.len();
            if self.get(term).is_none() {
                let operands = match formulas.kind(term) {
                    Kind::Apply(_) if self.is_application(term) => formulas.args(term),
                    Kind::Ite if formulas.sort(term) != Sort::BOOL => &formulas.args(term)[1..],
                    _ => &[],
                };
                let bases = operands.iter().map(|&operand| formulas.base(operand));
                self.stack.extend(bases.filter(|base| self.nodes[base.signed_index()].is_none()));
                if self.stack.len() > waiting {
                    continue;
                }
                let node = self.build(formulas, term, obligations);
                self.nodes[term.signed_index()] = Some(node);
                if let Some(finite) = &mut self.finite {
                    finite.join(&mut self.core, formulas, term, node, obligations);
                }
            }
            self.stack.pop();
        }
        Ok(self.known(root))
    }

    /// Whether the node of a signed application is one too. A table does the work of congruence for its lookups.
    #[inline]
    fn is_application(&self, term: Formula) -> bool {
        let is_lookup = |finite: &FiniteTerms| matches!(finite.shape.role(term), Some(Role::Lookup(_)));
        !term.is_negated() && !self.finite.as_deref().is_some_and(is_lookup)
    }

    #[inline]
    fn known(&self, term: Formula) -> Node {
        self.get(term).expect("operands are encoded first")
    }

    #[inline]
    fn with_offset(&self, formulas: &Formulas, term: Formula) -> (Node, Integer) {
        let (base, offset) = formulas.split(term);
        (self.known(base), offset)
    }

    fn gather_arguments(&mut self, formulas: &Formulas, parent: Formula) {
        self.arguments.clear();
        for &arg in formulas.args(parent) {
            self.arguments.push(self.with_offset(formulas, arg));
        }
    }

    fn build(&mut self, formulas: &mut Formulas, term: Formula, obligations: &mut Obligations) -> Node {
        let is_boolean = formulas.sort(term) == Sort::BOOL;
        match formulas.kind(term) {
            Kind::Apply(symbol) if self.is_application(term) => {
                self.functions.resize(self.functions.len().max(symbol.0 as usize + 1), None);
                let function = *self.functions[symbol.0 as usize].get_or_insert_with(|| self.core.constant());
                self.gather_arguments(formulas, term);
                let node = self.core.apply(function, &self.arguments);
                if is_boolean {
                    // Only its literal confines a Boolean node to two values.
                    self.core.predicate(node);
                }
                node
            }
            _ if is_boolean => {
                let node = self.core.constant();
                let lit = self.core.predicate(node);
                obligations.extend(
                    [(term, !lit), (!term, lit)]
                        .map(|(side, excuse)| Obligation::Clause(side, excuse, Argument::Holds(side))),
                );
                node
            }
            Kind::Ite => {
                let args = formulas.args(term);
                let branches = [(args[0], args[1]), (!args[0], args[2])];
                obligations.extend(branches.map(|(condition, branch)| Obligation::Branch {
                    condition,
                    ite: term,
                    branch,
                }));
                self.core.constant()
            }
            Kind::Sum => {
                let definition =
                    match self.core.journal().is_on().then(|| formulas.chain(term).pop()).flatten() {
                        Some(total) => formulas.equal(term, total),
                        None => formulas.define_sum(term),
                    };
                obligations.push(Obligation::Clause(
                    definition,
                    Lit::FALSE,
                    Argument::Chain(term, definition),
                ));
                self.core.constant()
            }
            _ => self.core.constant(),
        }
    }

    /// The literal of an unsigned atom. For `distinct` it need only imply the atom.
    pub(super) fn atom(
        &mut self,
        formulas: &mut Formulas,
        atom: Formula,
        obligations: &mut Obligations,
        stop: Stop,
    ) -> Result<Lit, Stopped> {
        if let Some(lit) = self.finite.as_mut().and_then(|finite| finite.atom(&mut self.core, formulas, atom))
        {
            return Ok(lit);
        }
        Ok(match formulas.kind(atom) {
            Kind::Apply(_) => {
                let node = self.node(formulas, atom, obligations, stop)?;
                self.core.predicate(node)
            }
            kind @ (Kind::Eq(offset) | Kind::Le(offset)) => {
                let left = self.node(formulas, formulas.args(atom)[0], obligations, stop)?;
                let right = self.node(formulas, formulas.args(atom)[1], obligations, stop)?;
                match kind {
                    Kind::Eq(_) => self.core.equality(left, right, &formulas.integer(offset)),
                    _ => self.core.at_most(left, right, &formulas.integer(offset)),
                }
            }
            Kind::Distinct => {
                for index in 0..formulas.args(atom).len() {
                    self.node(formulas, formulas.base(formulas.args(atom)[index]), obligations, stop)?;
                }
                self.gather_arguments(formulas, atom);
                self.core.distinct(&self.arguments, stop)?
            }
            _ => self.core.new_lit(),
        })
    }

    pub(super) fn has_finite_side(&self, formulas: &Formulas, atom: Formula) -> bool {
        let is_finite =
            |finite: &FiniteTerms| formulas.args(atom).iter().any(|&side| finite.shape.role(side).is_some());
        self.finite.as_deref().is_some_and(is_finite)
    }

    pub(super) fn select_branch(
        &mut self,
        formulas: &Formulas,
        condition: Lit,
        ite: Formula,
        branch: Formula,
    ) {
        let (branch, offset) = self.with_offset(formulas, branch);
        self.core.merge_if(condition, self.known(ite), branch, &offset);
    }

    /// A clause has come to rely on a signed atom holding whenever its literal does.
    #[inline]
    pub(super) fn rely_on(&mut self, formulas: &Formulas, atom: Formula, lit: Lit) {
        self.core.rely_on(lit);
        if let Some(finite) = &mut self.finite {
            finite.rely_on(&mut self.core, formulas, atom, lit);
        }
    }
}
