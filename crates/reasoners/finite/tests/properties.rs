//! The reasoner and its advice against enumeration of all values.

use fastrand::Rng;
use finite::{Effort, Finite, Variable};
use sat::{Budget, Lit, Outcome, Solver};

const EFFORT: Effort = Effort { seed: 0, cliques: 4, moves: 10_000, covers: true };

enum Constraint {
    /// `left ≠ right + shift`
    Differ {
        left: usize,
        right: usize,
        shift: i32,
    },
    Lookup {
        result: usize,
        cells: Vec<usize>,
        arguments: Vec<usize>,
    },
}

/// Each constraint has the literal that switches it on.
struct Problem {
    sat: Solver,
    finite: Finite,
    palettes: Vec<Vec<bool>>,
    variables: Vec<Variable>,
    constraints: Vec<(Lit, Constraint)>,
}

impl Problem {
    fn new(palettes: Vec<Vec<bool>>) -> Self {
        let (mut sat, mut finite) = (Solver::default(), Finite::default());
        let variables =
            palettes.iter().map(|palette| finite.variable(&mut sat, palette, Lit::TRUE)).collect();
        Self { sat, finite, palettes, variables, constraints: Vec::new() }
    }

    fn differ(&mut self, guard: Lit, left: usize, right: usize, shift: i32) {
        self.finite.differ(&mut self.sat, guard, self.variables[left], self.variables[right], shift);
        self.constraints.push((guard, Constraint::Differ { left, right, shift }));
    }

    fn chosen(&self, indices: &[usize]) -> Vec<Variable> {
        indices.iter().map(|&index| self.variables[index]).collect()
    }

    fn is_solution(&self, switches: &[Lit], values: &[usize]) -> bool {
        let holds = |constraint: &Constraint| match constraint {
            Constraint::Differ { left, right, shift } => {
                values[*left] as i32 != values[*right] as i32 + shift
            }
            Constraint::Lookup { result, cells, arguments } => {
                let size = self.palettes[0].len();
                values[*result]
                    == values[cells[arguments.iter().fold(0, |index, &at| index * size + values[at])]]
            }
        };
        let is_on = |(guard, _): &&(Lit, _)| *guard == Lit::TRUE || switches.contains(guard);
        values.len() == self.palettes.len()
            && values.iter().zip(&self.palettes).all(|(&value, palette)| palette[value])
            && self.constraints.iter().filter(is_on).all(|(_, constraint)| holds(constraint))
    }

    fn has_solution(&self, switches: &[Lit]) -> bool {
        let (size, mut values) = (self.palettes[0].len(), vec![0; self.palettes.len()]);
        while !self.is_solution(switches, &values) {
            let Some(carry) = values.iter().position(|&value| value + 1 < size) else { return false };
            values[..carry].fill(0);
            values[carry] += 1;
        }
        true
    }

    fn solve(&mut self, switches: &[Lit]) -> Outcome {
        if self.sat.probe(&mut self.finite, switches, Budget::UNLIMITED) {
            let advice = self.finite.advise(self.sat.trail(), EFFORT, Budget::UNLIMITED);
            self.sat.rewind(&mut self.finite);
            advice.apply(&mut self.sat, |_, _| {});
        }
        self.sat.solve(&mut self.finite, switches, Budget::UNLIMITED)
    }

    /// Checks the model or the core, and says whether there is a model.
    fn check(&mut self, switches: &[Lit], seed: u64) -> bool {
        let is_satisfiable = self.solve(switches) == Outcome::Sat;
        if is_satisfiable {
            let values: Vec<_> =
                self.variables.iter().filter_map(|&variable| self.finite.value(variable)).collect();
            assert!(self.is_solution(switches, &values), "seed {seed}");
        } else {
            assert!(!self.has_solution(self.sat.failed_assumptions()), "seed {seed}");
        }
        is_satisfiable
    }
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).flat_map(|left| (0..left).map(move |right| (left, right)))
}

#[test]
fn lookups_and_counting_match_enumeration() {
    let mut satisfiable = 0;
    for seed in 0..2000 {
        let mut random = Rng::with_seed(seed);
        let (size, count) = (random.usize(2..=3), 8);
        let palette = |_| {
            let only = random.usize(..4 * size);
            (0..size).map(|value| only >= size || value == only).collect()
        };
        let mut problem = Problem::new((0..count).map(palette).collect());
        let mut pick = |len: usize| (0..len).map(|_| random.usize(..count)).collect::<Vec<_>>();
        for arity in [1, 2] {
            let cells = pick(size.pow(arity as u32));
            let table = problem.finite.table(&problem.chosen(&cells));
            for result in pick(3) {
                let arguments = pick(arity);
                let variables = problem.chosen(&arguments);
                problem.finite.lookup(&mut problem.sat, problem.variables[result], table, &variables);
                problem
                    .constraints
                    .push((Lit::TRUE, Constraint::Lookup { result, cells: cells.clone(), arguments }));
            }
        }
        for pair in pick(4 * size).chunks(2).filter(|pair| pair[0] != pair[1]) {
            problem.differ(Lit::TRUE, pair[0], pair[1], 0);
        }
        for row in problem.finite.injections(&mut problem.sat) {
            for variables in [&row.arguments, &row.cells] {
                problem.finite.all_different(&mut problem.sat, row.guard, variables, |_, _| {});
            }
        }
        satisfiable += usize::from(problem.check(&[], seed));
    }
    assert!((300..1700).contains(&satisfiable), "{satisfiable} satisfiable");
}

#[test]
fn advice_under_some_guards_holds_under_others() {
    let mut colourable = 0;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (colours, count) = (random.usize(2..=4), 7);
        let palette = |rank| (0..colours).map(|colour| seed % 2 == 0 || colour <= rank).collect();
        let mut palettes: Vec<_> = (0..count).map(palette).collect();
        random.shuffle(&mut palettes);
        let mut problem = Problem::new(palettes);
        let switches = [(); 3].map(|()| problem.sat.new_var().positive());
        for (left, right) in pairs(count) {
            if random.usize(..5) < colours {
                let guard = switches.get(random.usize(..6)).copied().unwrap_or(Lit::TRUE);
                problem.differ(guard, left, right, if seed % 3 == 0 { random.i32(-1..=1) } else { 0 });
            }
        }
        for on in [&switches[..], &switches[1..], &switches[..1], &[]] {
            colourable += usize::from(problem.check(on, seed));
        }
    }
    assert!((200..1000).contains(&colourable), "{colourable} colourable");
}

#[test]
fn counting_refutes_pigeonholes_without_search() {
    let mut problem = Problem::new(vec![vec![true; 30]; 31]);
    let guard = problem.sat.new_var().positive();
    pairs(31).for_each(|(left, right)| problem.differ(guard, left, right, 0));
    assert_eq!(problem.solve(&[guard]), Outcome::Unsat);
    assert_eq!((problem.sat.failed_assumptions(), problem.sat.statistics().conflicts), (&[guard][..], 0));
    assert_eq!(problem.solve(&[]), Outcome::Sat);
}
