//! Turns a contradiction in the closure into steps.
//!
//! The first step draws the conclusion from equalities. Those that the lemma does not give are then
//! resolved away, the latest edge first, since an edge's proof mentions only earlier edges.

use std::collections::BinaryHeap;

use engine::record::Formula;
use smallvec::SmallVec;
use terms::{Integer, Term};

use super::Relation;
use super::closure::{Closure, Edge, Reason};
use crate::alethe::{Cut, Gate, Literal, Step};
use crate::prover::{Claim, Proved, Prover};

pub(super) struct Explainer<'e, 'a> {
    prover: &'e mut Prover<'a>,
    closure: &'e mut Closure,
    /// Derived edges that some step mentions and no cut has removed yet.
    owed: BinaryHeap<usize>,
    cuts: SmallVec<[Cut; 8]>,
    consulted: SmallVec<[Formula; 4]>,
}

impl<'e, 'a> Explainer<'e, 'a> {
    pub(super) fn new(prover: &'e mut Prover<'a>, closure: &'e mut Closure) -> Self {
        Self { prover, closure, owed: BinaryHeap::new(), cuts: SmallVec::new(), consulted: SmallVec::new() }
    }

    /// The closure implies the equality.
    pub(super) fn equality(mut self, goal: &Relation) -> Proved {
        let first = self.equate(goal)?;
        match self.owed.peek() {
            // The goal is the equality of an edge, whose own proof then starts the chain.
            Some(&edge) if first == Step::TRIVIAL => {
                self.owed.clear();
                let first = self.justify(edge)?;
                self.finish(first)
            }
            _ => self.finish(first),
        }
    }

    /// The closure has merged `true` and `false`.
    pub(super) fn absurdity(mut self) -> Proved {
        let builder = &mut self.prover.builder;
        let literal = builder.store.equal(Term::TRUE, Term::FALSE);
        let (step, constants) = (
            builder.implication(literal, true),
            [Term::TRUE, Term::FALSE].map(|constant| builder.constant(constant)),
        );
        let first = builder.resolve(step, &constants);
        let [plus, minus] = [Formula::TRUE, Formula::FALSE].map(|value| self.closure.node(value));
        self.derive(&Relation { literal, plus, minus, gap: Integer::ZERO })?;
        self.finish(first)
    }

    /// The edge joins two nodes of one class at the wrong offset.
    pub(super) fn clash(mut self, edge: usize) -> Proved {
        let Edge { plus, minus, .. } = self.closure.edges[edge];
        let mut cycle = self.closure.path(minus, plus);
        cycle.push((edge, true));
        let first = self.farkas(&[], cycle)?;
        self.finish(first)
    }

    /// The bounds form a negative cycle.
    pub(super) fn cycle(mut self, cycle: &[Relation]) -> Proved {
        let first = self.sum_up(cycle)?;
        self.finish(first)
    }

    /// Neither side of the equality can exceed the other.
    pub(super) fn squeeze(mut self, goal: &Relation, cycles: [&[Relation]; 2]) -> Proved {
        let first = self.antisymmetry(goal, cycles)?;
        self.finish(first)
    }

    fn finish(mut self, first: Step) -> Proved {
        while let Some(edge) = self.owed.pop() {
            if self.owed.peek() != Some(&edge) {
                let (denial, at) = (!self.equality_of(edge)?, self.cuts.len());
                let step = self.justify(edge)?;
                self.cuts.insert(at, (denial, step));
            }
        }
        self.consulted[..].clone_into(&mut self.prover.lemmas.consulted);
        Ok(self.prover.builder.resolve(first, &self.cuts))
    }

    /// A step that concludes the equality of a derived edge. It may leave cuts to be made after it.
    fn justify(&mut self, edge: usize) -> Proved {
        let (equality, Edge { plus, minus, reason, .. }) =
            (self.equality_of(edge)?, self.closure.edges[edge].clone());
        let (plus, minus) = (self.closure.term(plus), self.closure.term(minus));
        match reason {
            Reason::Valued => {
                self.consulted.push(plus.negated_if(minus == Formula::FALSE));
                let builder = &mut self.prover.builder;
                let step = Gate::Equivalence.prove(builder, !equality, usize::from(minus == Formula::FALSE));
                let constant = builder.constant(builder.store.sides(equality.atom())[1]);
                Ok(builder.resolve(step, &[constant]))
            }
            Reason::Branch(holds) => {
                self.consulted.push(self.prover.formulas().args(minus)[0].negated_if(!holds));
                self.prover.prove(Claim::Branch(self.prover.builder.store.sides(equality.atom())[1], holds))
            }
            _ => self.congruence(equality, [plus, minus]),
        }
    }

    fn equality_of(&mut self, edge: usize) -> Proved<Literal> {
        let Edge { plus, minus, reason, .. } = self.closure.edges[edge];
        if let Reason::Given(equality) = reason {
            return Ok(equality);
        }
        let right = self.prover.spell_base(self.closure.term(minus))?;
        if let Reason::Branch(holds) = reason {
            return Ok(self.prover.builder.branch_of(right, holds)[0]);
        }
        let left = self.prover.spell_base(self.closure.term(plus))?;
        Ok(self.prover.store().equal(left, right))
    }

    /// The equality of an edge, for use in a step.
    fn mention(&mut self, edge: usize) -> Proved<Literal> {
        if !matches!(self.closure.edges[edge].reason, Reason::Given(_)) {
            self.owed.push(edge);
        }
        self.equality_of(edge)
    }

    /// The equalities of the path from one side to the other, if they lead there as written, with no arithmetic.
    fn chain(
        &mut self,
        [left, right]: [Term; 2],
        path: &[(usize, bool)],
    ) -> Proved<Option<SmallVec<[Literal; 6]>>> {
        let links =
            path.iter().map(|&(edge, _)| self.equality_of(edge)).collect::<Proved<SmallVec<[_; 6]>>>()?;
        let step = |at: Term, link: &Literal| match self.prover.builder.store.sides(link.atom()) {
            [here, there] | [there, here] if here == at => Some(there),
            _ => None,
        };
        if links.iter().try_fold(left, step) != Some(right) {
            return Ok(None);
        }
        let derived = path
            .iter()
            .map(|link| link.0)
            .filter(|&edge| !matches!(self.closure.edges[edge].reason, Reason::Given(_)));
        self.owed.extend(derived);
        Ok(Some(links))
    }

    /// A step that concludes an equality from those of edges, or is trivial if it is one of them.
    fn equate(&mut self, goal: &Relation) -> Proved {
        let (sides, path) =
            (self.prover.builder.store.sides(goal.literal.atom()), self.closure.path(goal.plus, goal.minus));
        match self.chain(sides, &path)? {
            Some(links) => Ok(self.prover.builder.transitivity(sides[0], &links, goal.literal)),
            None => {
                let [above, below] = self.prover.beyond(goal);
                self.antisymmetry(goal, [&[above], &[below]])
            }
        }
    }

    /// Arranges for the denial of an equality to be cut.
    fn derive(&mut self, goal: &Relation) -> Proved<Literal> {
        let step = self.equate(goal)?;
        self.cuts.push((!goal.literal, step));
        Ok(goal.literal)
    }

    /// Concludes the equality of two applications. A single edge serves an argument as it stands.
    fn congruence(&mut self, equality: Literal, applications: [Formula; 2]) -> Proved {
        let (terms, mut premises) =
            (self.prover.builder.store.sides(equality.atom()), SmallVec::<[_; 4]>::new());
        for position in 0..self.prover.builder.store.args(terms[0]).len() {
            let sides = terms.map(|term| self.prover.builder.store.args(term)[position]);
            if sides[0] == sides[1] {
                premises.push(None);
                continue;
            }
            let formulas = self.prover.formulas();
            let [(plus, added), (minus, taken)] =
                applications.map(|own| formulas.split(formulas.args(own)[position]));
            let (plus, minus) = (self.closure.node(plus), self.closure.node(minus));
            let path = self.closure.path(plus, minus);
            premises.push(Some(
                match (path.len() == 1).then(|| self.chain(sides, &path)).transpose()?.flatten() {
                    Some(links) => links[0],
                    None => {
                        let literal = self.prover.store().equal(sides[0], sides[1]);
                        self.derive(&Relation { literal, plus, minus, gap: taken - added })?
                    }
                },
            ));
        }
        Ok(self.prover.builder.congruence(&premises, equality))
    }

    fn antisymmetry(&mut self, goal: &Relation, [above, below]: [&[Relation]; 2]) -> Proved {
        let (orderings, steps) =
            (self.prover.builder.orderings(goal.literal.atom()), [self.sum_up(above)?, self.sum_up(below)?]);
        let split = self.prover.prove(Claim::Antisymmetry(goal.literal.atom()))?;
        Ok(self.prover.builder.resolve(split, &[(!orderings[0], steps[0]), (!orderings[1], steps[1])]))
    }

    /// Adds up a cycle of bounds, with the edges that lead from each to the next.
    fn sum_up(&mut self, cycle: &[Relation]) -> Proved {
        let links = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let edges = links.flat_map(|(bound, next)| self.closure.path(bound.minus, next.plus)).collect();
        self.farkas(cycle, edges)
    }

    /// `la_generic` turns each bound to point downwards, so an edge crossed forwards is subtracted.
    fn farkas(&mut self, bounds: &[Relation], mut edges: Vec<(usize, bool)>) -> Proved {
        let mut clause: Vec<_> = bounds.iter().map(|bound| !bound.literal).collect();
        let mut coefficients = vec![self.prover.store().integer(1); bounds.len()];
        edges.sort_unstable();
        for crossings in edges.chunk_by(|left, right| left.0 == right.0) {
            let count: i64 = crossings.iter().map(|&(_, is_forward)| if is_forward { -1 } else { 1 }).sum();
            if count != 0 {
                clause.push(!self.mention(crossings[0].0)?);
                coefficients.push(self.prover.store().integer(count));
            }
        }
        Ok(self.prover.builder.sum(&clause, &coefficients))
    }
}
