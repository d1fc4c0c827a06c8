//! Scheduling local search between stretches of the complete search, and adopting what it finds.
//!
//! It takes the clauses that the assumptions leave to difference constraints, if few others have one. Its result
//! sets phases and the potential and nothing else, so the search still checks every clause itself.

use closure::Node;
use difference::walk::{Constraint, LIMIT, Relation, Walk};
use finite::Variable;
use offset::Offset;
use sat::{Budget, Lit, Var};

use super::search::Search;
use crate::Technique;

/// On scheduling problems the first walk looks at each clause about this often. After that it looks at
/// one clause for each literal that the search propagates, which is about a quarter of the time.
const FIRST_PASSES: u64 = 150;
/// Outside scheduling a walk seldom succeeds, and gets this many times less.
const LONE_SHARE: u64 = 6;
/// Effort between two looks at the stop flags.
const SLICE: u64 = 100_000;
/// The walk must understand this many clauses for each that has a constraint beside something else.
const PURITY: usize = 20;

#[derive(Clone, Default)]
pub(super) struct Walks {
    walk: Option<Walk>,
    /// The numbers of given clauses and of nodes, and the assumptions, that `walk` was made for.
    problem: (u64, usize, Vec<Lit>),
    /// The search's propagations at the last walk.
    propagations: u64,
    next_at: u64,
    /// The values of finite integers are this node plus the offsets.
    origin: Node,
    offsets: Vec<i64>,
    /// By finite variable, if it is an integer: its node, if it has one.
    integers: Vec<Option<Option<Node>>>,
}

impl Walks {
    pub fn describe_integers(&mut self, origin: Node, offsets: &[i64], variables: &[Variable]) {
        (self.origin, self.offsets) = (origin, offsets.to_vec());
        self.integers.resize(variables.last().map_or(0, |last| last.index() + 1), None);
        variables.iter().for_each(|variable| self.integers[variable.index()] = Some(None));
    }

    /// The offset of each value of a variable, if it is an integer.
    pub fn offsets_of(&self, variable: Variable) -> Option<&[i64]> {
        self.integers.get(variable.index())?.map(|_| &self.offsets[..])
    }

    pub fn anchor(&mut self, variable: Variable, node: Node) {
        if let Some(Some(anchor)) = self.integers.get_mut(variable.index()) {
            *anchor = Some(node);
        }
    }
}

impl<O: Offset> Search<O> {
    /// Returns whether it found a solution.
    pub fn walk_if_due(&mut self, assumptions: &[Lit], budget: Budget) -> bool {
        let statistics = self.sat.statistics();
        if statistics.conflicts < self.walks.next_at {
            return false;
        }
        self.theories.trusts_potential = false;
        if !self.theories.config.uses(Technique::LocalSearch) {
            return false;
        }
        let mut effort = statistics.propagations - self.walks.propagations;
        (self.walks.propagations, self.walks.next_at) =
            (statistics.propagations, statistics.conflicts * 3 / 2);
        let problem = (statistics.clauses, self.theories.closure.node_count(), assumptions.to_vec());
        if self.walks.problem != problem {
            let walk = self.sat.probe(&mut self.theories, assumptions, budget).then(|| self.make_walk());
            self.sat.rewind(&mut self.theories);
            (self.walks.walk, self.walks.problem) = (walk.flatten(), problem);
            if self.walks.walk.as_mut().is_some_and(Walk::has_companions) {
                effort += FIRST_PASSES * statistics.clauses;
            }
        }
        let Some(walk) = &mut self.walks.walk else { return false };
        if self.theories.schedule.is_none() && !walk.has_companions() {
            effort /= LONE_SHARE;
        }
        let mut slices = (0..effort.div_ceil(SLICE)).take_while(|_| !budget.is_stopped());
        let is_solved = slices.any(|_| walk.run(SLICE.min(effort)));
        self.theories.trusts_potential = is_solved;
        if is_solved {
            let values = walk.values().to_vec();
            self.walks.walk = None;
            self.adopt(&values);
        }
        is_solved
    }

    /// The walk's variables are numbered like the nodes, and then like the finite variables.
    fn slot(&self, variable: Variable) -> Option<usize> {
        let anchor = (*self.walks.integers.get(variable.index())?)?;
        Some(anchor.map_or(self.theories.closure.node_count() + variable.index(), Node::index))
    }

    /// A literal as a constraint.
    fn constraint(&self, lit: Lit) -> Option<Constraint> {
        let theories = &self.theories;
        let equal_if = |holds| if holds { Relation::Equal } else { Relation::Differs };
        let (left, right, relation, constant) = if let Some(bound) = theories.graph.bound(lit) {
            let [to, from] = [bound.to, bound.from].map(|vertex| theories.nodes[vertex.index()].index());
            (to, from, Relation::AtMost, bound.weight.to_machine()?)
        } else if let Some(equality) = theories.closure.equality_of(lit.var()) {
            (
                equality.left.index(),
                equality.right.index(),
                equal_if(lit.is_positive()),
                equality.offset.to_machine()?,
            )
        } else if let Some((variable, value)) = theories.finite.subject(lit) {
            (
                self.slot(variable)?,
                self.walks.origin.index(),
                equal_if(lit.is_positive()),
                self.walks.offsets[value],
            )
        } else {
            let (left, right, shift) = theories.finite.disequality(!lit.var().positive())?;
            (self.slot(left)?, self.slot(right)?, equal_if(lit.is_positive()), shift.into())
        };
        constraint(left, right, relation, constant)
    }

    /// The assumptions are on the trail.
    fn make_walk(&self) -> Option<Walk> {
        let (theories, trail) = (&self.theories, self.sat.trail());
        let (mut clauses, mut ends, mut choices, mut mixed) = (Vec::new(), vec![0], 0, 0);
        self.sat.for_each_clause(|lits| {
            // Units stand for the clauses that they satisfy; one that is no atom only does that.
            if lits.len() > 1 && lits.iter().any(|&lit| trail.is_true(lit)) {
                return;
            }
            let open = lits.iter().filter(|&&lit| !trail.is_false(lit));
            let constraints = open.clone().filter_map(|&lit| self.constraint(lit));
            let is_given = |&lit: &Lit| theories.is_relied_on(lit) || theories.finite.subject(lit).is_some();
            let (understood, all) = (constraints.clone().count(), open.clone().count());
            if understood < all {
                mixed += usize::from(understood > 0);
            } else if all > 0 && open.clone().all(is_given) {
                // A literal that no given clause relies on marks a lemma or a learned clause.
                clauses.extend(constraints);
                ends.push(clauses.len());
                choices += usize::from(all > 1);
            }
        });
        if choices == 0 || choices < PURITY * mixed {
            return None;
        }
        let mut values = vec![0; theories.closure.node_count() + self.walks.integers.len()];
        for &node in &theories.nodes {
            values[node.index()] =
                theories.graph.value(theories.vertex(node)).to_machine()?.clamp(-LIMIT, LIMIT);
        }
        let units = self.finite_units(&mut values);
        let mut walk = Walk::new(values, theories.config.seed);
        ends.windows(2).for_each(|span| walk.add_clause(&clauses[span[0]..span[1]]));
        units.iter().for_each(|&unit| walk.add_clause(&[unit]));
        Some(walk)
    }

    /// The bounds and disequalities of the finite integers, which also get their first values.
    fn finite_units(&self, values: &mut [i64]) -> Vec<Constraint> {
        let (finite, trail, origin) = (&self.theories.finite, self.sat.trail(), self.walks.origin.index());
        let mut units = Vec::new();
        for (variable, slot) in
            finite.variables().filter_map(|variable| Some((variable, self.slot(variable)?)))
        {
            let possible = finite.possible_values(&[variable], trail, &mut Vec::new());
            if let (Some(&least), Some(&most)) = (possible.first(), possible.last()) {
                let (least, most) = (self.walks.offsets[least], self.walks.offsets[most]);
                values[slot] = (values[origin] + least).clamp(-LIMIT, LIMIT);
                units.extend(constraint(slot, origin, Relation::AtMost, most));
                units.extend(constraint(origin, slot, Relation::AtMost, -least));
            }
        }
        let in_force = finite.disequalities().filter(|&(.., guard)| trail.is_true(guard));
        units.extend(in_force.filter_map(|(left, right, shift, _)| {
            constraint(self.slot(left)?, self.slot(right)?, Relation::Differs, shift.into())
        }));
        units
    }

    fn adopt(&mut self, values: &[i64]) {
        for lit in (0..self.sat.trail().var_count()).map(|var| Var::from_index(var).positive()) {
            if let Some(constraint) = self.constraint(lit) {
                self.sat.prefer(lit.negated_if(!constraint.holds(values)));
            }
        }
        let value = |node: &Node| O::from_integer(&values[node.index()].into()).unwrap_or_default();
        self.theories.graph.suggest(self.theories.nodes.iter().map(value).collect());
    }
}

fn constraint(left: usize, right: usize, relation: Relation, constant: i64) -> Option<Constraint> {
    ((-LIMIT..=LIMIT).contains(&constant) && left != right).then_some(Constraint {
        left: left as u32,
        right: right as u32,
        relation,
        constant,
    })
}
