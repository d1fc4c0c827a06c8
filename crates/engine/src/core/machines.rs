//! Looking for machines among the clauses, and handing them to the reasoner for schedules.

use difference::{Bound, Premise, Vertex};
use finite::Variable;
use offset::Offset;
use sat::{Budget, Lit, Var};
use schedule::{Condition, Group, LIMIT, Machine, Ordering, Schedule, Task, find_exclusions, find_machines};

use super::search::Search;
use super::theories::SCHEDULE;
use crate::Technique;
use crate::record::{Team, Workshop};

/// A pool of at most this many machines is also taken machine by machine, with optional tasks.
const MOST_SPLIT: usize = 8;
/// After a look, the search propagates this many literals for each clause before the next.
const PATIENCE: u64 = 20;

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// The number of given clauses at the last look, and its assumptions.
    clauses: u64,
    assumptions: Vec<Lit>,
    next_at: u64,
    /// Whether most ordering atoms are in exclusions.
    pub is_mostly_machines: bool,
}

#[inline]
pub(super) fn within_limit<O: Offset>(bound: &Bound<O>) -> Option<Bound<i64>> {
    bound.to_machine().filter(|bound| (-LIMIT..LIMIT).contains(&bound.weight))
}

impl<O: Offset> Search<O> {
    /// Builds the schedule afresh if the clauses have changed, or the assumptions that it rests on.
    pub fn survey_if_due(&mut self, assumptions: &[Lit], budget: Budget) {
        let (statistics, config) = (self.sat.statistics(), self.theories.config);
        let is_same = self.survey.clauses == statistics.clauses;
        if !config.uses(Technique::Machines)
            || statistics.propagations < self.survey.next_at
            || (is_same && self.survey.assumptions == assumptions)
            || !self.sat.probe(&mut self.theories, assumptions, budget)
        {
            return;
        }
        let is_in_force = |schedule: &Schedule| {
            schedule.machines().iter().all(|machine| self.sat.trail().is_true(machine.guard))
        };
        let is_current = is_same && self.theories.schedule.as_deref().is_some_and(is_in_force);
        (self.survey.clauses, self.survey.assumptions) = (statistics.clauses, assumptions.to_vec());
        self.survey.next_at = self.sat.statistics().propagations + PATIENCE * statistics.clauses;
        if !is_current {
            self.build_schedule();
        }
        self.sat.rewind(&mut self.theories);
    }

    /// The assumptions are on the trail.
    fn build_schedule(&mut self) {
        let (theories, trail) = (&self.theories, self.sat.trail());
        let lits = (0..trail.var_count())
            .flat_map(|var| [true, false].map(|value| Var::from_index(var).with_value(value)));
        let ordering = |lit| {
            Some(Ordering {
                lit,
                bound: theories.scheduled(&theories.graph.bound(lit)?, Premise::Literal(lit))?,
            })
        };
        let orderings: Vec<_> = lits.filter(|&lit| theories.is_relied_on(lit)).filter_map(ordering).collect();
        // An argument needs the literals of level zero too.
        let is_traced = theories.journal.is_on();
        let differing = |lit| match theories.finite.disequality(lit)? {
            (left, right, 0) => Some([left, right].map(|own| own.index() as u32)),
            _ => None,
        };
        let exclusions = find_exclusions(&self.sat, &orderings, differing);
        if exclusions.is_empty() {
            return;
        }
        let holding = orderings.iter().filter(|ordering| trail.is_true(ordering.lit)).cloned();
        let lasting = |Ordering { lit, bound }| Ordering {
            lit: if trail.level_of(lit.var()) == 0 && !is_traced { Lit::TRUE } else { lit },
            bound,
        };
        let (mut machines, mut teams, mut team_places) = (Vec::new(), Vec::new(), Vec::new());
        for group in find_machines(&exclusions, &holding.map(lasting).collect::<Vec<_>>()) {
            let team = self.add_machines(group, &mut machines);
            if is_traced {
                team_places.resize(machines.len(), teams.len());
                teams.push(team);
            }
        }
        if machines.is_empty() {
            return;
        }
        log::info!("{} machines among {} exclusions", machines.len(), exclusions.len());
        let (origin, config) = (self.origin(), theories.config);
        self.survey.is_mostly_machines = 4 * exclusions.len() > orderings.len();
        self.sat.rewind(&mut self.theories);
        let guarded = |(machine, guards)| Machine { guard: self.sat.conjunction(guards), ..machine };
        let machines: Vec<_> = machines.into_iter().map(guarded).collect();
        let evidence = exclusions.into_iter().filter_map(|exclusion| Some(*exclusion.evidence?)).collect();
        if is_traced {
            self.theories.journal.workshops.push(Workshop::new(
                origin,
                machines.clone(),
                teams,
                team_places,
                evidence,
            ));
        }
        let options = schedule::Options {
            overload: config.uses(Technique::Overload),
            edge_finding: config.uses(Technique::EdgeFinding),
        };
        let mut schedule =
            Box::new(Schedule::new(origin, self.theories.nodes.len(), &orderings, machines, options));
        let mut edges = self
            .theories
            .graph
            .edges()
            .filter_map(|(bound, premise)| Some((self.theories.scheduled(bound, premise)?, premise)));
        self.sat.trail_mut().speak_as(SCHEDULE);
        let is_consistent =
            edges.all(|(bound, premise)| schedule.add_edge(&bound, premise, self.sat.trail_mut()).is_ok());
        debug_assert!(is_consistent, "edges alone close no negative cycle");
        drop(edges);
        self.theories.schedule = Some(schedule);
    }

    /// Adds the machines of a group, each with the premises of its guard.
    fn add_machines(&self, group: Group, machines: &mut Vec<(Machine, Vec<Lit>)>) -> Team {
        let Group { tasks, mut guards, separations } = group;
        let finite = &self.theories.finite;
        let machine = |capacity: usize, value: Option<usize>| {
            let task = |&(start, duration, condition): &(Vertex, i64, Condition)| {
                let presence = match (condition, value) {
                    (Condition::Present(lit), _) => lit,
                    (Condition::Shares(variable), Some(value)) => {
                        finite.lits(Variable::from_index(variable as usize))[value]
                    }
                    (Condition::Shares(_), None) => Lit::TRUE,
                };
                Task { start, duration, presence }
            };
            Machine { tasks: tasks.iter().map(task).collect(), capacity: capacity as i64, guard: Lit::TRUE }
        };
        let shared = |task: &(_, _, Condition)| match task.2 {
            Condition::Shares(variable) => Some(Variable::from_index(variable as usize)),
            Condition::Present(_) => None,
        };
        let variables: Vec<_> = tasks.iter().filter_map(shared).collect();
        if variables.is_empty() {
            machines.push((machine(1, None), guards));
            return Team { separations, variables, values: Vec::new() };
        }
        let values = finite.possible_values(&variables, self.sat.trail(), &mut guards);
        let singles = values
            .iter()
            .filter(|_| (2..=MOST_SPLIT).contains(&values.len()))
            .map(|&value| machine(1, Some(value)));
        let pool = self.capacity(variables[0], &values).map(|capacity| machine(capacity, None));
        machines.extend(singles.chain(pool).map(|machine| (machine, guards.clone())));
        Team { separations, variables, values }
    }

    /// The size of a pool with these values. A proof lays its machines end to end by their numbers, so it needs
    /// integers, and counts those in between.
    fn capacity(&self, variable: Variable, values: &[usize]) -> Option<usize> {
        if !self.theories.journal.is_on() {
            return Some(values.len().max(1));
        }
        let offsets = self.walks.offsets_of(variable).filter(|_| self.theories.config.cell().is_none())?;
        let span = offsets[*values.last()?].checked_sub(offsets[values[0]])?;
        u16::try_from(span).ok().map(|span| usize::from(span) + 1)
    }

    /// The vertex that the most edges meet at.
    fn origin(&self) -> Vertex {
        let mut degrees = vec![0; self.theories.nodes.len()];
        for (bound, _) in
            self.theories.graph.edges().filter(|(_, premise)| matches!(premise, Premise::Literal(_)))
        {
            [bound.from, bound.to].iter().for_each(|end| degrees[end.index()] += 1);
        }
        Vertex::from_index((0..degrees.len()).max_by_key(|&vertex| degrees[vertex]).unwrap_or(0))
    }
}
