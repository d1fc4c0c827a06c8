//! Proves theory lemmas afresh. The search says only that some atoms cannot hold together, so they must lead by
//! congruence closure to a violated disequality or a negative cycle.

mod closure;
mod cycle;
mod explain;

use engine::record::{Comparison, Formula, Kind};
use hashbrown::{HashMap, HashSet};
use terms::{Integer, Sort};

use self::closure::{Closure, Edge, Node, Reason};
use self::cycle::{Arc, negative_cycle};
use self::explain::Explainer;
use crate::alethe::{Gate, Literal, Step};
use crate::prover::{Claim, Expected, Proved, Prover};
use crate::search;
use crate::tableau::{Tableau, Verdict};

/// `literal` says that `plus - minus = gap`, with the sides as it has them, or that `plus - minus <= gap`.
#[derive(Clone, Debug)]
struct Relation {
    literal: Literal,
    plus: Node,
    minus: Node,
    gap: Integer,
}

/// The lemma in hand.
#[derive(Debug, Default)]
struct Lemma {
    closure: Closure,
    edges: Vec<Edge>,
    bounds: Vec<Relation>,
    /// The equalities that fail.
    goals: Vec<Relation>,
    distincts: Vec<Formula>,
}

/// Scratch space, which is taken out while it is in use.
#[derive(Debug, Default)]
pub(crate) struct Lemmas {
    spare: Vec<Lemma>,
    /// The conditions and Boolean arguments whose truth the last lemma rests on.
    pub consulted: Vec<Formula>,
}

impl Prover<'_> {
    /// Proves that some of the formulas fail.
    pub fn refute(&mut self, formulas: &[Formula]) -> Proved {
        self.try_refute(formulas, &|_, formula| formulas.contains(&formula))?.expected()
    }

    /// Refutes the atoms that hold in a tableau, if they clash.
    pub fn judge_by_closure(&mut self, tableau: &Tableau) -> Proved<Verdict> {
        let formulas: Vec<_> =
            tableau.trail.iter().filter_map(|entry| self.spellings.source(entry.0)).collect();
        let set: HashSet<_> = formulas.iter().collect();
        Ok(self
            .try_refute(&formulas, &|_, formula| set.contains(&formula))?
            .map_or(Verdict::Open, Verdict::Refuted))
    }

    /// Proves that some of the atoms among `formulas` fail, or some conditions and arguments that `holds` takes.
    pub fn try_refute(
        &mut self,
        formulas: &[Formula],
        holds: &dyn Fn(&Self, Formula) -> bool,
    ) -> Proved<Option<Step>> {
        if formulas.iter().any(|&formula| {
            formula == Formula::FALSE || (formulas.len() <= 3 && formulas.contains(&!formula))
        }) {
            return Ok(Some(Step::TRIVIAL));
        }
        let mut lemma = self.lemmas.spare.pop().unwrap_or_default();
        lemma.closure.clear();
        lemma.edges.clear();
        lemma.bounds.clear();
        lemma.goals.clear();
        lemma.distincts.clear();
        let result = formulas
            .iter()
            .try_for_each(|&formula| self.suppose(&mut lemma, formula))
            .and_then(|()| self.saturate(&mut lemma, holds));
        self.lemmas.spare.push(lemma);
        result
    }

    fn suppose(&mut self, lemma: &mut Lemma, formula: Formula) -> Proved<()> {
        match self.formulas().kind(formula) {
            Kind::Le(_) => {
                let (left, right, gap) = self.formulas().ordering(formula).expected()?;
                let (plus, minus) = (lemma.closure.node(left), lemma.closure.node(right));
                lemma.bounds.push(Relation { literal: self.spell(formula)?, plus, minus, gap });
            }
            Kind::Eq(_) => match self.relation(&mut lemma.closure, formula.positive())? {
                goal if formula.is_negated() => lemma.goals.push(goal),
                Relation { literal, plus, minus, gap } => {
                    lemma.edges.push(Edge { plus, minus, gap, reason: Reason::Given(literal) })
                }
            },
            Kind::Apply(_) => _ = lemma.closure.node(formula.positive()),
            Kind::Distinct if !formula.is_negated() => lemma.distincts.push(formula),
            _ => {}
        }
        Ok(())
    }

    fn relation(&mut self, closure: &mut Closure, equality: Formula) -> Proved<Relation> {
        let Comparison { left, right, offset, .. } = self.formulas().comparison(equality).expected()?;
        let (literal, plus, minus) = (self.spell(equality)?, closure.node(left), closure.node(right));
        Ok(match self.spellings.is_reversed(equality) {
            true => Relation { literal, plus: minus, minus: plus, gap: -offset },
            false => Relation { literal, plus, minus, gap: offset },
        })
    }

    fn saturate(
        &mut self,
        lemma: &mut Lemma,
        holds: &dyn Fn(&Self, Formula) -> bool,
    ) -> Proved<Option<Step>> {
        // Terms may be deep and a lemma seldom needs more than their top, so they are opened by degrees.
        for levels in (0..usize::BITS).map(|doublings| 1usize << doublings) {
            let clash = lemma.edges.drain(..).find_map(|edge| lemma.closure.merge(edge));
            if let Some(edge) = clash.or_else(|| lemma.closure.saturate(self.formulas())) {
                return Explainer::new(self, &mut lemma.closure).clash(edge).map(Some);
            } else if let Some(step) = self.conclude(lemma)? {
                return Ok(Some(step));
            }
            let opened = (0..levels).take_while(|_| {
                lemma.closure.unfold(self.formulas(), &|formula| holds(self, formula), &mut lemma.edges)
            });
            if opened.count() == 0 {
                break;
            }
        }
        Ok(None)
    }

    /// Proves the lemma if the closure as it stands shows how.
    fn conclude(
        &mut self,
        Lemma { closure, bounds, goals, distincts, .. }: &mut Lemma,
    ) -> Proved<Option<Step>> {
        let is_reached = |closure: &Closure, goal: &Relation| {
            closure.class(goal.plus) == closure.class(goal.minus)
                && closure.gap(goal.plus, goal.minus) == goal.gap
        };
        if let Some(goal) = goals.iter().find(|goal| is_reached(closure, goal)) {
            return Explainer::new(self, closure).equality(goal).map(Some);
        }
        for &distinct in distincts.iter() {
            if let Some(step) = self.collision(closure, distinct)? {
                return Ok(Some(step));
            }
        }
        if let Some(step) = self.meeting_of_values(closure)? {
            return Ok(Some(step));
        } else if bounds.is_empty() {
            return Ok(None);
        } else if let Some(cycle) = cycle_with(closure, bounds, None) {
            return Explainer::new(self, closure).cycle(&cycle).map(Some);
        }
        for goal in goals.iter() {
            if self.formulas().sort(closure.term(goal.plus)) == Sort::INT
                && let [Some(above), Some(below)] =
                    self.beyond(goal).map(|bound| cycle_with(closure, bounds, Some(&bound)))
            {
                return Explainer::new(self, closure).squeeze(goal, [&above, &below]).map(Some);
            }
        }
        Ok(None)
    }

    /// What holds if `(<= left right)` fails, and if `(<= right left)` does, for `(= left right)`.
    fn beyond(&mut self, Relation { literal, plus, minus, gap }: &Relation) -> [Relation; 2] {
        let [at_most, at_least] = self.builder.orderings(literal.atom());
        [
            Relation { literal: !at_most, plus: *minus, minus: *plus, gap: -gap - 1 },
            Relation { literal: !at_least, plus: *plus, minus: *minus, gap: gap - 1 },
        ]
    }

    /// Refutes a class with both truth values, or with two values of a finite domain.
    fn meeting_of_values(&mut self, closure: &mut Closure) -> Proved<Option<Step>> {
        let is_value = |&node: &Node| {
            let term = closure.term(node);
            term.positive() == Formula::TRUE
                || (self.encoded.place(term).is_some() && self.formulas().sort(term) != Sort::INT)
        };
        let mut values: smallvec::SmallVec<[_; 8]> = (0..closure.node_count())
            .filter(is_value)
            .map(|node| (closure.class(node), closure.term(node)))
            .collect();
        values.sort_unstable();
        let Some(&[(_, first), (_, second)]) = values.windows(2).find(|pair| pair[0].0 == pair[1].0) else {
            return Ok(None);
        };
        if first == Formula::TRUE {
            return Explainer::new(self, closure).absurdity().map(Some);
        }
        let equality = self.formulas_mut().equal(first, second);
        let (goal, apart) = (self.relation(closure, equality)?, self.prove(search::Claim::Apart(equality))?);
        let step = Explainer::new(self, closure).equality(&goal)?;
        Ok(Some(if step == Step::TRIVIAL {
            apart
        } else {
            self.builder.resolve(step, &[(goal.literal, apart)])
        }))
    }

    /// Denies `distinct` if two of its arguments are equal.
    fn collision(&mut self, closure: &mut Closure, distinct: Formula) -> Proved<Option<Step>> {
        let literal = self.spell(distinct)?;
        let operands = self.spellings.operands(distinct);
        let (count, mut values) = (operands.len(), HashMap::with_capacity(operands.len()));
        let found = operands.iter().enumerate().find_map(|(later, &operand)| {
            let (base, offset) = self.formulas().split(operand);
            let node = closure.node(base);
            let key = (closure.class(node), &offset + closure.gap(node, closure.class(node)));
            let (earlier, plus, added) = values.insert(key, (later, node, offset.clone()))?;
            Some((earlier * (2 * count - earlier - 1) / 2 + later - earlier - 1, plus, node, offset - added))
        });
        let Some((pair, plus, minus, gap)) = found else { return Ok(None) };
        self.check_distinct_size(literal)?;
        let expanded = self.prove(Claim::Tautology(literal, 0))?;
        let pairs = *self.builder.steps.clause(expanded).iter().find(|&&own| own != !literal).expected()?;
        let (projection, unequal) = (
            Gate::And.prove(&mut self.builder, pairs, pair),
            Gate::And.operands(self.store(), pairs, pair)[0],
        );
        let equal =
            Explainer::new(self, closure).equality(&Relation { literal: !unequal, plus, minus, gap })?;
        Ok(Some(self.builder.resolve(expanded, &[(pairs, projection), (unequal, equal)])))
    }
}

/// A negative cycle over the classes.
fn cycle_with(closure: &Closure, bounds: &[Relation], extra: Option<&Relation>) -> Option<Vec<Relation>> {
    let bounds: Vec<_> = bounds.iter().chain(extra).collect();
    let arc = |bound: &&Relation| Arc {
        from: closure.class(bound.plus),
        to: closure.class(bound.minus),
        weight: &bound.gap - closure.gap(bound.plus, bound.minus),
    };
    let cycle = negative_cycle(closure.node_count(), &bounds.iter().map(arc).collect::<Vec<_>>())?;
    Some(cycle.into_iter().map(|position| bounds[position].clone()).collect())
}
