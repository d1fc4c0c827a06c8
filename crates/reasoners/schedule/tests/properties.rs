//! Random shops, solved by the graph alone and with a schedule beside it.

use difference::{Bound, Graph, Premise, Vertex, has_negative_cycle};
use fastrand::Rng;
use sat::{Budget, Conflict, Lit, Outcome, Solver, Speaker, Theory, Trail};
use schedule::{
    Condition, Group, Machine, Options, Ordering, Schedule, Task, find_exclusions, find_machines,
};

const JOBS: usize = 5;
const VERTICES: usize = 3 * JOBS + 1;
const GRAPH: Speaker = Speaker::nth(0);
const SCHEDULE: Speaker = Speaker::nth(1);

#[derive(Default)]
struct Reasoners {
    graph: Graph<i64>,
    schedule: Option<Schedule>,
    /// How many explanations of the schedule were checked.
    checked: usize,
}

impl Theory for Reasoners {
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict> {
        self.schedule.iter_mut().for_each(|schedule| schedule.assert(lit));
        let Some(bound) = self.graph.bound(lit) else { return Ok(()) };
        trail.speak_as(GRAPH);
        self.graph.assert(bound.clone(), Premise::Literal(lit), trail)?;
        trail.speak_as(SCHEDULE);
        self.schedule
            .iter_mut()
            .try_for_each(|schedule| schedule.add_edge(&bound, Premise::Literal(lit), trail))
    }

    fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        trail.speak_as(SCHEDULE);
        self.schedule.iter_mut().try_for_each(|schedule| schedule.propagate(trail))
    }

    fn explain(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>) {
        let ((speaker, hint), start) = (Speaker::of(hint), premises.len());
        let visit = |premise| match premise {
            Premise::Literal(lit) => premises.push(lit),
            Premise::Equality(..) => panic!("no equality was asserted"),
        };
        let Some(schedule) = self.schedule.as_mut().filter(|_| speaker == SCHEDULE) else {
            return self.graph.explain(lit, hint, visit);
        };
        schedule.explain(hint, visit);
        assert!(premises[start..].iter().all(|&premise| trail.is_true(premise)));
        let given = trail.lits().iter().filter(|lit| trail.level_of(lit.var()) == 0);
        let lits: Vec<_> = premises[start..].iter().chain(given).copied().chain([!lit, Lit::TRUE]).collect();
        let edges: Vec<_> = lits.iter().filter_map(|&lit| self.graph.bound(lit)).collect();
        assert!(
            has_negative_cycle(VERTICES, &edges)
                || schedule.is_plainly_broken(&edges, |lit| lits.contains(&lit))
        );
        self.checked += 1;
    }

    fn push_level(&mut self) {
        self.graph.push_level();
        self.schedule.iter_mut().for_each(Schedule::push_level);
    }

    fn backtrack(&mut self, level: usize) {
        self.graph.backtrack(level);
        self.schedule.iter_mut().for_each(|schedule| schedule.backtrack(level));
    }
}

#[derive(Default)]
struct Shop {
    sat: Solver,
    reasoners: Reasoners,
    orderings: Vec<Ordering>,
}

impl Shop {
    /// Jobs that visit three machines. With `is_flexible`, each step is on one of two.
    fn random(seed: u64, is_flexible: bool) -> Self {
        let (mut random, mut shop, mut machines) =
            (Rng::with_seed(seed), Self::default(), vec![Vec::new(); 3]);
        let (origin, deadline) = (shop.vertex(), random.i64(20..32));
        for _ in 0..JOBS {
            let (mut route, mut previous) = ([0, 1, 2], (origin, 0));
            random.shuffle(&mut route);
            for machine in route {
                let (start, duration) = (shop.vertex(), random.i64(1..9));
                shop.require(std::mem::replace(&mut previous, (start, duration)), start);
                let presence = if is_flexible { shop.sat.new_var().positive() } else { Lit::TRUE };
                machines[machine].push(Task { start, duration, presence });
                machines[(machine + 1) % 3].extend(is_flexible.then_some(Task {
                    start,
                    duration,
                    presence: !presence,
                }));
            }
            shop.require((previous.0, previous.1 - deadline), origin);
        }
        machines.iter().for_each(|tasks| shop.keep_apart(tasks));
        shop
    }

    fn vertex(&mut self) -> Vertex {
        self.reasoners.graph.vertex()
    }

    /// The literal of `start + duration <= next`.
    fn precedes(&mut self, (start, duration): (Vertex, i64), next: Vertex) -> Lit {
        let (var, bound) = (self.sat.new_var(), Bound { from: next, to: start, weight: -duration });
        self.reasoners.graph.add_atom(var, bound.clone());
        self.orderings.push(Ordering { lit: var.positive(), bound });
        var.positive()
    }

    fn require(&mut self, task: (Vertex, i64), next: Vertex) {
        let lit = self.precedes(task, next);
        self.sat.add_clause(&[lit]);
    }

    fn keep_apart(&mut self, tasks: &[Task]) {
        for (index, first) in tasks.iter().enumerate() {
            for second in &tasks[..index] {
                let forth = self.precedes((first.start, first.duration), second.start);
                let back = self.precedes((second.start, second.duration), first.start);
                self.sat.add_clause(&[forth, back, !first.presence, !second.presence]);
            }
        }
    }

    fn machines(&self) -> Vec<Machine> {
        let task = |(start, duration, condition)| match condition {
            Condition::Present(presence) => Task { start, duration, presence },
            Condition::Shares(_) => panic!("no literal keeps variables apart"),
        };
        let machine = |Group { tasks, guards, .. }| {
            assert!(guards.iter().all(|&guard| guard == Lit::TRUE));
            Machine { tasks: tasks.into_iter().map(task).collect(), capacity: 1, guard: Lit::TRUE }
        };
        let exclusions = find_exclusions(&self.sat, &self.orderings, |_| None);
        find_machines(&exclusions, &[]).into_iter().map(machine).collect()
    }

    fn solve(&mut self, options: Option<Options>) -> Outcome {
        self.reasoners.schedule = options.map(|options| {
            Schedule::new(Vertex::from_index(0), VERTICES, &self.orderings, self.machines(), options)
        });
        self.sat.solve(&mut self.reasoners, &[], Budget::UNLIMITED)
    }
}

#[test]
fn the_machines_of_a_job_shop_are_found_whole() {
    for seed in 0..20 {
        let sizes: Vec<_> =
            Shop::random(seed, false).machines().iter().map(|machine| machine.tasks.len()).collect();
        assert_eq!(sizes, [JOBS; 3]);
    }
}

#[test]
fn a_schedule_changes_no_answer_and_explains_what_it_infers() {
    for is_flexible in [false, true] {
        let (mut models, mut checked) = (0, 0);
        for seed in 0..60 {
            let expected = Shop::random(seed, is_flexible).solve(None);
            models += usize::from(expected == Outcome::Sat);
            for (overload, edge_finding) in [(false, false), (true, false), (true, true)] {
                let mut shop = Shop::random(seed, is_flexible);
                assert_eq!(shop.solve(Some(Options { overload, edge_finding })), expected, "seed {seed}");
                checked += shop.reasoners.checked;
            }
        }
        assert!((10..50).contains(&models) && checked > 100, "{models} models, {checked} explanations");
    }
}
