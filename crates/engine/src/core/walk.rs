//! Scheduling local search between stretches of the complete search, and adopting what it finds.
//!
//! It runs on problems that are only clauses over difference constraints. Its result sets phases and the
//! potential and nothing else, so the search still checks every clause itself.

use closure::Node;
use difference::walk::{Constraint, LIMIT, Relation, Walk};
use offset::Offset;
use sat::{Budget, Lit, Var};

use super::search::Search;
use crate::Technique;

/// On scheduling problems the first walk looks at each clause about this often. After that it looks at
/// one clause for each literal that the search propagates, which is about a quarter of the time.
const FIRST_PASSES: u64 = 150;
/// Effort between two looks at the stop flags.
const SLICE: u64 = 100_000;

#[derive(Clone, Default)]
pub(super) struct Walks {
    walk: Option<Walk>,
    /// The numbers of given clauses and of nodes that `walk` was made for.
    problem: (u64, usize),
    /// The search's propagations at the last walk.
    propagations: u64,
    next_at: u64,
}

impl<O: Offset> Search<O> {
    /// Returns whether it found a solution.
    pub fn walk_if_due(&mut self, assumptions: &[Lit], budget: Budget) -> bool {
        let statistics = self.sat.statistics();
        if !self.theories.config.uses(Technique::LocalSearch)
            || !assumptions.is_empty()
            || statistics.conflicts < self.walks.next_at
        {
            return false;
        }
        let mut effort = statistics.propagations - self.walks.propagations;
        let problem = (statistics.clauses, self.theories.closure.node_count());
        if self.walks.problem != problem {
            (self.walks.walk, self.walks.problem) = (self.make_walk(), problem);
            if self.walks.walk.as_mut().is_some_and(Walk::has_companions) {
                effort += FIRST_PASSES * statistics.clauses;
            }
        }
        let Some(walk) = &mut self.walks.walk else { return false };
        let mut slices = (0..effort.div_ceil(SLICE)).take_while(|_| !budget.is_stopped());
        let is_solved = slices.any(|_| walk.run(SLICE.min(effort)));
        if is_solved {
            let values = walk.values().to_vec();
            self.walks.walk = None;
            self.adopt(&values);
        }
        (self.walks.propagations, self.walks.next_at) =
            (statistics.propagations, statistics.conflicts * 3 / 2);
        is_solved
    }

    /// A literal as a constraint over variables that are numbered like the nodes.
    fn constraint(&self, lit: Lit) -> Option<Constraint> {
        let theories = &self.theories;
        let (left, right, relation, constant) = match theories.graph.bound(lit) {
            Some(bound) => (
                theories.nodes[bound.to.index()],
                theories.nodes[bound.from.index()],
                Relation::AtMost,
                bound.weight,
            ),
            None => {
                let equality = theories.closure.equality_of(lit.var())?;
                let relation = if lit.is_positive() { Relation::Equal } else { Relation::Differs };
                (equality.left, equality.right, relation, equality.offset.clone())
            }
        };
        let constant =
            constant.to_machine().filter(|constant| (-LIMIT..=LIMIT).contains(constant) && left != right)?;
        Some(Constraint { left: left.index() as u32, right: right.index() as u32, relation, constant })
    }

    fn make_walk(&self) -> Option<Walk> {
        let theories = &self.theories;
        if !theories.closure.is_pure_equality() {
            return None;
        }
        let mut values = vec![0; theories.closure.node_count()];
        for &node in &theories.nodes {
            let value = theories.graph.value(theories.vertex(node)).to_machine()?;
            values[node.index()] = value.clamp(-LIMIT, LIMIT);
        }
        let (mut walk, mut clause, mut is_pure) =
            (Walk::new(values, self.theories.config.seed), Vec::new(), true);
        let trail = self.sat.trail();
        self.sat.for_each_clause(|lits| {
            // Units stand for the clauses that they satisfy; one that is no atom only does that.
            let is_unit = lits.len() == 1;
            if !is_pure || (!is_unit && lits.iter().any(|&lit| trail.is_true(lit))) {
                return;
            }
            let open = lits.iter().filter(|&&lit| !trail.is_false(lit));
            // A literal that no given clause relies on marks a lemma or a learned clause.
            if open.clone().all(|&lit| theories.is_relied_on(lit)) {
                clause.clear();
                clause.extend(open.clone().filter_map(|&lit| self.constraint(lit)));
                if clause.len() == open.count() && !clause.is_empty() {
                    walk.add_clause(&clause);
                } else {
                    is_pure = is_unit;
                }
            }
        });
        let is_gate = |var: Var| self.constraint(var.positive()).is_none() && !trail.is_assigned(var);
        (is_pure && !(0..trail.var_count()).map(Var::from_index).any(is_gate)).then_some(walk)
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
