//! From formulas to clauses.
//!
//! A subformula gets only the half of its definition that its occurrences need (Plaisted and Greenbaum,
//! 1986). A later assertion may need the other half, which is then added. Definitions never depend on a
//! scope, so they stay valid after any `pop`.

mod border;
mod breaking;
mod counts;
mod finite;
mod goal;
mod lifting;
mod nodes;
mod pinching;

pub use self::finite::FiniteTerms;
pub use breaking::Ordering;
pub use goal::Goal;
use lifting::Lifter;
pub use nodes::Nodes;
use pinching::{Pincher, pinched};
use sat::Lit;

use crate::formula::{Formula, Formulas, Kind};
use crate::record::Argument;
use crate::stop::{Stop, Stopped};
use crate::{Config, Technique};

/// Something that an atom's meaning needs, and that needs a formula's literal in turn.
#[derive(Clone, Copy, Debug)]
pub enum Obligation {
    /// The clause `formula ∨ lit`.
    Clause(Formula, Lit, Argument),
    /// A valid clause of two formulas.
    Either([Formula; 2]),
    /// The condition implies that an `ite` term equals this branch.
    Branch { condition: Formula, ite: Formula, branch: Formula },
    /// The term has a node.
    Node(Formula),
}

pub type Obligations = Vec<Obligation>;

#[derive(Clone, Copy, Debug, Default)]
struct Encoding {
    lit: Lit,
    /// By sign: whether the literal has been made to imply the formula. With neither, there is no literal.
    is_defined: [bool; 2],
    /// Whether the literal is defined by clauses, and means nothing to a reasoner.
    is_gate: bool,
}

impl Encoding {
    fn lit(self) -> Option<Lit> {
        self.is_defined.contains(&true).then_some(self.lit)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Clausifier {
    lifter: Lifter,
    pincher: Pincher,
    encodings: Vec<Encoding>,
    undefined: Vec<Formula>,
    obligations: Obligations,
    clause: Vec<Lit>,
}

impl Clausifier {
    /// Takes account of the formulas made since the last call.
    pub fn prepare(&mut self, formulas: &Formulas, config: Config) {
        self.lifter.prepare(formulas, config);
        if formulas.has_integers() && config.uses(Technique::Pinching) {
            self.pincher.prepare(formulas);
        }
    }

    /// The literal of a formula that has one.
    pub fn lit(&self, formula: Formula) -> Option<Lit> {
        Some(self.encodings.get(formula.index())?.lit()?.negated_if(formula.is_negated()))
    }

    /// Each unsigned formula that has a literal, with it, oldest first.
    pub fn literals(&self) -> impl Iterator<Item = (Formula, Lit)> {
        (0..)
            .map(Formula::from_index)
            .zip(&self.encodings)
            .filter_map(|(formula, encoding)| Some((formula, encoding.lit()?)))
    }

    /// What a comparison was lifted into.
    #[inline]
    pub fn lifted(&self, formula: Formula) -> Option<Formula> {
        self.lifter.lifted(formula)
    }

    /// A view that adds clauses to the core of `nodes`. After `Stopped`, both are half built and must be dropped.
    pub fn on<'a>(
        &'a mut self,
        formulas: &'a mut Formulas,
        nodes: &'a mut Nodes,
        stop: Stop<'a>,
    ) -> Clausifying<'a> {
        Clausifying { state: self, formulas, nodes, stop }
    }
}

pub struct Clausifying<'a> {
    state: &'a mut Clausifier,
    formulas: &'a mut Formulas,
    nodes: &'a mut Nodes,
    stop: Stop<'a>,
}

impl Clausifying<'_> {
    /// Adds clauses that make `formula` hold unless `excuse` does.
    pub fn assert(&mut self, formula: Formula, excuse: Lit) -> Result<(), Stopped> {
        match self.formulas.kind(formula) {
            kind if kind.is_gate() => self.define(formula, excuse)?,
            _ => self.add([formula], excuse, Argument::Holds(formula))?,
        }
        self.finish()
    }

    /// A literal that implies `formula`, and can be true whenever that is.
    pub fn assumption(&mut self, formula: Formula) -> Result<Lit, Stopped> {
        let lit = self.require(formula)?;
        self.finish().map(|()| lit)
    }

    fn finish(&mut self) -> Result<(), Stopped> {
        loop {
            self.stop.check()?;
            match self.state.obligations.pop() {
                Some(Obligation::Clause(formula, excuse, argument)) => {
                    self.add([formula], excuse, argument)?
                }
                Some(Obligation::Either(pair)) => self.add(pair, Lit::FALSE, Argument::Valid(pair))?,
                Some(Obligation::Branch { condition, ite, branch }) => {
                    let condition = self.require(condition)?;
                    self.nodes.select_branch(self.formulas, condition, ite, branch);
                }
                Some(Obligation::Node(term)) => {
                    self.nodes.node(self.formulas, term, &mut self.state.obligations, self.stop)?;
                }
                None => {
                    let Some(gate) = self.state.undefined.pop() else { return Ok(()) };
                    let lit = self.require(gate)?;
                    self.define(gate, !lit)?;
                }
            }
        }
    }

    #[inline]
    fn require(&mut self, formula: Formula) -> Result<Lit, Stopped> {
        match self.state.encodings.get(formula.index()) {
            Some(&Encoding { lit, is_defined, .. }) if is_defined[usize::from(formula.is_negated())] => {
                Ok(lit.negated_if(formula.is_negated()))
            }
            _ => self.require_first_time(formula),
        }
    }

    fn require_first_time(&mut self, formula: Formula) -> Result<Lit, Stopped> {
        self.stop.check()?;
        let Self { state, formulas, nodes, stop } = self;
        if state.lit(formula).is_none() {
            let lifted = state.lifter.lift(formulas, formula, &mut state.obligations);
            if lifted != formula {
                return self.require(lifted);
            }
        }
        state.encodings.resize(formulas.len(), Encoding::default());
        let kind = formulas.kind(formula);
        let encoding = &mut state.encodings[formula.index()];
        let is_gate = match kind {
            Kind::Eq(_) if encoding.lit().is_some() => encoding.is_gate,
            Kind::Eq(_) => {
                state.pincher.suits(formulas, formula) && !nodes.has_finite_side(formulas, formula)
            }
            _ => kind.is_gate(),
        };
        let lit = match encoding.lit() {
            Some(lit) => lit,
            None if kind == Kind::True => Lit::TRUE,
            None if is_gate => {
                // A gate whose literal is false asks nothing of its inputs.
                let lit = nodes.core.new_lit();
                nodes.core.prefer(lit.negated_if(!formula.is_negated()));
                lit
            }
            None => nodes.atom(formulas, formula.positive(), &mut state.obligations, *stop)?,
        };
        (encoding.lit, encoding.is_gate) = (lit, is_gate);
        encoding.is_defined[usize::from(formula.is_negated())] = true;
        let lit = lit.negated_if(formula.is_negated());
        if is_gate {
            state.undefined.push(formula);
        } else if kind == Kind::Distinct && formula.is_negated() {
            let some_two_equal = formulas.some_two_equal(formula, !nodes.core.journal().is_on());
            state.obligations.push(Obligation::Clause(
                some_two_equal,
                !lit,
                Argument::Collision(!formula, some_two_equal),
            ));
        } else {
            nodes.rely_on(formulas, formula, lit);
        }
        Ok(lit)
    }

    /// Adds the clauses of `gate ∨ excuse`.
    fn define(&mut self, gate: Formula, excuse: Lit) -> Result<(), Stopped> {
        let (negated, count) = (gate.is_negated(), self.formulas.args(gate).len());
        let clause = |number: usize| Argument::Gate(gate, number as u32);
        match (self.formulas.kind(gate), self.formulas.args(gate)) {
            (Kind::Iff, &[left, right]) => {
                self.add([!left, right.negated_if(negated)], excuse, clause(0))?;
                self.add([left, right.negated_if(!negated)], excuse, clause(1))
            }
            (Kind::Ite, &[condition, then, otherwise]) => {
                let [then, otherwise] = [then, otherwise].map(|branch| branch.negated_if(negated));
                self.add([!condition, then], excuse, clause(0))?;
                self.add([condition, otherwise], excuse, clause(1))?;
                // Redundant, but it propagates before the condition is known.
                self.add([then, otherwise], excuse, clause(2))
            }
            (Kind::AtLeast(_), _) => self.define_count(gate, excuse),
            (Kind::Eq(_), _) => match pinched(self.formulas, gate) {
                [first, second] if negated => self.add([!first, !second], excuse, Argument::Theory),
                bounds => {
                    bounds.into_iter().try_for_each(|bound| self.add([bound], excuse, Argument::Theory))
                }
            },
            _ if negated => {
                self.state.clause.clear();
                for index in 0..count {
                    let lit = self.require(!self.formulas.args(gate)[index])?;
                    self.state.clause.push(lit);
                }
                self.state.clause.push(excuse);
                self.nodes.core.add_clause(&self.state.clause, clause(0));
                Ok(())
            }
            _ => (0..count)
                .try_for_each(|index| self.add([self.formulas.args(gate)[index]], excuse, clause(index))),
        }
    }

    #[inline]
    fn add<const N: usize>(
        &mut self,
        clause: [Formula; N],
        excuse: Lit,
        argument: Argument,
    ) -> Result<(), Stopped> {
        let mut lits = [excuse; 3];
        for (lit, formula) in lits.iter_mut().zip(clause) {
            *lit = self.require(formula)?;
        }
        self.nodes.core.add_clause(&lits[..=N], argument);
        Ok(())
    }
}
