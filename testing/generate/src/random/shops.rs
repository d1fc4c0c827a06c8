//! Job shops whose tasks may be absent or have a choice of machines, with exclusions in every spelling.

use fastrand::Rng;

use super::Size;
use crate::Problem;
use crate::text::{Draw, numeral, or};

#[derive(Clone)]
struct Task {
    start: String,
    duration: usize,
    /// Without one, it is always on its machine.
    presence: Option<String>,
}

struct Shop<'a> {
    rng: &'a mut Rng,
    problem: Problem,
    /// Of exclusions and of orderings. A few are spelt in other ways.
    styles: [u8; 2],
    /// Each flaw leaves a little more room than a count of the work suggests.
    flaw_percent: u32,
}

pub fn problem(rng: &mut Rng, size: Size) -> Problem {
    let (styles, flaw_percent) = ([rng.u8(..6), rng.u8(..3)], rng.pick(&[0, 0, 3, 10]));
    let [jobs, machines] =
        [size.select(2..=5, 5..=7), size.select(1..=3, 2..=4)].map(|range| rng.usize(range));
    let [optional_percent, flexible_percent] = [(); 2].map(|()| rng.pick(&[0, 30, 60]));
    let durations = rng.pick(&[3..=3, 1..=4, 1..=9]);
    let mut shop = Shop { rng, problem: Problem::new("QF_IDL"), styles, flaw_percent };
    let [origin, end] = ["origin", "end"].map(|name| shop.problem.constant(name, "Int"));
    let (mut loads, mut wanted, mut work) = (vec![Vec::new(); machines], Vec::new(), vec![0; machines]);
    for job in 0..jobs {
        let taken =
            shop.rng.percent(optional_percent).then(|| shop.problem.constant(format!("taken{job}"), "Bool"));
        let mut previous =
            Task { start: origin.clone(), duration: shop.rng.pick(&[0, 0, 0, 2]), presence: None };
        for machine in shop.rng.some(&Vec::from_iter(0..machines), usize::MAX) {
            let start = shop.problem.constant(format!("s{job}_{machine}"), "Int");
            let task = Task { start, duration: shop.rng.usize(durations.clone()), presence: taken.clone() };
            work[machine] += task.duration;
            shop.require(&previous, &task.start, &taken);
            if shop.rng.percent(flexible_percent) {
                let ways = shop.problem.constants(&format!("on{job}_{machine}_"), 2, "Bool");
                shop.problem.assert(or(absence(&taken).chain(ways.clone())));
                for (way, machine) in ways.into_iter().zip([machine, (machine + 1) % machines]) {
                    loads[machine].push(Task { presence: Some(way), ..task.clone() });
                }
            } else {
                loads[machine].push(task.clone());
            }
            previous = task;
        }
        shop.require(&previous, &end, &taken);
        wanted.extend(taken);
    }
    for load in &loads {
        for (index, second) in load.iter().enumerate() {
            load[..index]
                .iter()
                .filter(|first| first.start != second.start)
                .for_each(|first| shop.exclude(first, second));
        }
    }
    for _ in 0..wanted.len() * 2 {
        let width = shop.rng.pick(&[1, 2, 2]);
        shop.problem.assert(or(shop.rng.some(&wanted, width)));
    }
    let busiest = work.into_iter().max().unwrap_or(0) as i64;
    let deadline = busiest + shop.rng.i64(-2..=2 * machines as i64 - 1);
    shop.problem.assert(format!("(<= (- {end} {origin}) {})", numeral(deadline)));
    shop.problem
}

fn absence(presence: &Option<String>) -> impl Iterator<Item = String> + use<> {
    presence.as_ref().map(|presence| format!("(not {presence})")).into_iter()
}

impl Shop<'_> {
    fn style(&mut self, which: usize) -> u8 {
        if self.rng.percent(10) { self.rng.u8(..6) } else { self.styles[which] }
    }

    fn before(&mut self, task: &Task, later: &str) -> String {
        let (start, duration) =
            (&task.start, task.duration / (1 + usize::from(self.rng.percent(self.flaw_percent))));
        match self.style(1) {
            0 => format!("(<= (+ {start} {duration}) {later})"),
            1 => format!("(not (< (- {later} {start}) {duration}))"),
            _ => format!("(>= (- {later} {start}) {duration})"),
        }
    }

    /// The precedences of an absent job hold or do not.
    fn require(&mut self, task: &Task, later: &str, presence: &Option<String>) {
        let (order, is_guarded) = (self.before(task, later), self.rng.percent(30));
        self.problem.assert(or(absence(presence).filter(|_| is_guarded).chain([order])));
    }

    fn gate(&mut self) -> String {
        self.problem.constant(format!("gate{}", self.problem.declarations.len()), "Bool")
    }

    fn exclude(&mut self, first: &Task, second: &Task) {
        let orders = [self.before(first, &second.start), self.before(second, &first.start)];
        let mut escapes: Vec<_> = absence(&first.presence).chain(absence(&second.presence)).collect();
        match self.rng.percent(self.flaw_percent).then(|| self.rng.u8(..3)) {
            Some(0) => return,
            Some(1) => escapes.push(self.gate()),
            Some(_) => escapes.push(format!("(= {} {})", first.start, second.start)),
            None => {}
        }
        let unless = |cases: &[String]| or(escapes.iter().chain(cases).cloned());
        match self.style(0) {
            0 => {
                let gate = self.gate();
                self.problem.assert(unless(&[format!("(not {gate})"), orders[0].clone()]));
                self.problem.assert(unless(&[gate, orders[1].clone()]));
            }
            1 => {
                let gate = self.gate();
                self.problem.assert(unless(&[format!("(ite {gate} {} {})", orders[0], orders[1])]));
            }
            style @ (2 | 3) => {
                let (gates, connective) = ([self.gate(), self.gate()], if style == 2 { "=>" } else { "=" });
                for (gate, order) in gates.iter().zip(&orders) {
                    self.problem.assert(format!("({connective} {gate} {order})"));
                }
                self.problem.assert(unless(&gates));
            }
            _ => self.problem.assert(unless(&orders)),
        }
    }
}
