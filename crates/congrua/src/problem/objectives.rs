//! The objectives in scope, and what the last query found out about them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};

use terms::{Bounds, Op, Rational, Term, Terms};

use super::{Outcome, Problem};
use crate::Error;
use crate::backend::Outside;

/// A handle on a term to minimise or maximise, or on a group of soft assertions. It lives as long as its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Objective(u64);

/// Is shown the name of an objective and its bounds whenever they move.
pub(crate) type Progress<'a> = &'a mut dyn FnMut(&str, &Bounds);

struct Goal {
    handle: Objective,
    name: String,
    /// `None` for a group of soft assertions.
    extreme: Option<engine::Objective>,
}

struct Wish {
    formula: Term,
    weight: Rational,
    /// The position of its group among the goals.
    group: usize,
}

#[derive(Default)]
pub(super) struct Objectives {
    /// In the order of their priority, which is that of their handles.
    goals: Vec<Goal>,
    wishes: Vec<Wish>,
    groups: HashMap<String, usize>,
    /// For each goal. They belong to the problem's outcome, and mean nothing once it has none.
    pub(super) bounds: Vec<Bounds>,
}

impl Objectives {
    pub(super) fn counts(&self) -> (usize, usize) {
        (self.goals.len(), self.wishes.len())
    }

    pub(super) fn truncate(&mut self, (goals, wishes): (usize, usize)) {
        self.wishes.truncate(wishes);
        for goal in self.goals.drain(goals..).filter(|goal| goal.extreme.is_none()) {
            self.groups.remove(&goal.name);
        }
    }

    pub(super) fn name(&self, position: usize) -> &str {
        &self.goals[position].name
    }

    fn add(&mut self, name: String, extreme: Option<engine::Objective>) -> usize {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        self.goals.push(Goal { handle: Objective(NEXT.fetch_add(1, Ordering::Relaxed)), name, extreme });
        self.goals.len() - 1
    }

    /// Each goal as a term. That of a group is the weight of its assertions that are false.
    pub(super) fn terms(&self, terms: &mut Terms) -> Vec<engine::Objective> {
        const WELL_SORTED: &str = "wishes are formulas, and weights are numbers";
        let mut costs = vec![Vec::new(); self.goals.len()];
        for Wish { formula, weight, group } in &self.wishes {
            let weight = match weight.denominator().is_one() {
                true => terms.numeral(weight.numerator().clone()),
                false => terms.real(weight.clone()),
            };
            costs[*group].push((terms.op(Op::Not, &[*formula]).expect(WELL_SORTED), weight));
        }
        let mut total = |costs| engine::Objective {
            term: terms.weighted_sum(costs).expect(WELL_SORTED),
            maximise: false,
        };
        self.goals
            .iter()
            .zip(costs)
            .map(|(goal, costs)| goal.extreme.unwrap_or_else(|| total(costs)))
            .collect()
    }
}

impl Problem {
    /// Adds a numeric term as the objective of least priority.
    pub(crate) fn optimise(
        &mut self,
        terms: &Terms,
        extreme: engine::Objective,
        name: String,
    ) -> Result<Objective, Outside> {
        self.invalidate();
        self.backend_for(terms).admit_objective(terms, extreme.term)?;
        let position = self.objectives.add(name, Some(extreme));
        Ok(self.objectives.goals[position].handle)
    }

    /// Adds a formula to a group, which is the objective of least priority if it is new.
    pub(crate) fn assert_soft(
        &mut self,
        terms: &Terms,
        formula: Term,
        weight: Rational,
        name: &str,
    ) -> Result<Objective, Outside> {
        self.invalidate();
        self.backend_for(terms).admit_soft(terms, formula)?;
        let objectives = &mut self.objectives;
        let group = objectives.groups.get(name).copied().unwrap_or_else(|| {
            objectives.groups.insert(name.to_owned(), objectives.goals.len());
            objectives.add(name.to_owned(), None)
        });
        objectives.wishes.push(Wish { formula, weight, group });
        Ok(objectives.goals[group].handle)
    }

    /// The name and bounds of each objective, after a query with any answer.
    pub(crate) fn all_bounds(&self) -> Result<impl Iterator<Item = (&str, &Bounds)>, Error> {
        let Objectives { goals, bounds, .. } = &self.objectives;
        if matches!(self.outcome, Outcome::Nothing) && !goals.is_empty() {
            return Err(Error::NoBounds);
        }
        Ok(goals.iter().map(|goal| goal.name.as_str()).zip(bounds))
    }

    pub(crate) fn bounds(&self, objective: Objective) -> Result<&Bounds, Error> {
        let position = self.objectives.goals.binary_search_by_key(&objective, |goal| goal.handle);
        let position = position.or(Err(Error::StaleHandle))?;
        self.all_bounds().map(|_| &self.objectives.bounds[position])
    }
}
