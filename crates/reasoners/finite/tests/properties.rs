//! The finite-domain search against enumeration of all values.

use fastrand::Rng;
use finite::Solver;
use finite::colouring::Colouring;
use sat::{Budget, Options, Outcome};

enum Constraint {
    Different(usize, usize),
    Lookup { result: usize, cells: Vec<usize>, arguments: Vec<usize> },
}

fn is_solution(palettes: &[Vec<bool>], constraints: &[Constraint], values: &[usize]) -> bool {
    let holds = |constraint: &Constraint| match constraint {
        Constraint::Different(left, right) => values[*left] != values[*right],
        Constraint::Lookup { result, cells, arguments } => {
            let index =
                arguments.iter().fold(0, |index, &argument| index * palettes[0].len() + values[argument]);
            values[*result] == values[cells[index]]
        }
    };
    values.len() == palettes.len()
        && values.iter().zip(palettes).all(|(&value, palette)| palette[value])
        && constraints.iter().all(holds)
}

fn has_solution(palettes: &[Vec<bool>], constraints: &[Constraint]) -> bool {
    let (size, mut values) = (palettes[0].len(), vec![0; palettes.len()]);
    while !is_solution(palettes, constraints, &values) {
        let Some(carry) = values.iter().position(|&value| value + 1 < size) else { return false };
        values[..carry].fill(0);
        values[carry] += 1;
    }
    true
}

#[test]
fn lookups_and_counting_match_enumeration() {
    let mut satisfiable = 0;
    for seed in 0..2000 {
        let mut random = Rng::with_seed(seed);
        let (size, count) = (random.usize(2..=3), 8);
        let palettes: Vec<Vec<_>> = (0..count)
            .map(|_| {
                let only = random.usize(..4 * size);
                (0..size).map(|value| only >= size || value == only).collect()
            })
            .collect();
        let mut solver = Solver::new(Options::default());
        let variables: Vec<_> = palettes.iter().map(|palette| solver.variable(palette)).collect();
        let chosen = |indices: &[usize]| indices.iter().map(|&index| variables[index]).collect::<Vec<_>>();
        let mut pick = |len: usize| (0..len).map(|_| random.usize(..count)).collect::<Vec<_>>();
        let mut constraints = Vec::new();
        for arity in [1, 2] {
            let cells = pick(size.pow(arity as u32));
            let table = solver.table(&chosen(&cells));
            for result in pick(3) {
                let arguments = pick(arity);
                solver.lookup(variables[result], table, &chosen(&arguments));
                constraints.push(Constraint::Lookup { result, cells: cells.clone(), arguments });
            }
        }
        for pair in pick(4 * size).chunks(2).filter(|pair| pair[0] != pair[1]) {
            solver.different(variables[pair[0]], variables[pair[1]]);
            constraints.push(Constraint::Different(pair[0], pair[1]));
        }
        solver.count(Budget::UNLIMITED);
        if solver.solve(Budget::UNLIMITED) == Outcome::Sat {
            let values: Vec<_> = variables.iter().filter_map(|&variable| solver.value(variable)).collect();
            assert!(is_solution(&palettes, &constraints, &values), "seed {seed}");
            satisfiable += 1;
        } else {
            assert!(!has_solution(&palettes, &constraints), "seed {seed}");
        }
    }
    assert!((300..1700).contains(&satisfiable), "{satisfiable} satisfiable");
}

#[test]
fn colourings_fit_staircase_palettes_and_match_enumeration() {
    let mut colourable = 0;
    for seed in 0..300 {
        let mut random = Rng::with_seed(seed);
        let (colours, count) = (random.usize(2..=4), 8);
        let mut palettes: Vec<Vec<_>> = (0..count)
            .map(|rank| (0..colours).map(|colour| seed % 2 == 0 || colour <= rank).collect())
            .collect();
        random.shuffle(&mut palettes);
        let pairs = (0..count).flat_map(|left| (0..left).map(move |right| (left, right)));
        let edges: Vec<_> = pairs.filter(|_| random.usize(..6) < colours).collect();
        let constraints: Vec<_> =
            edges.iter().map(|&(left, right)| Constraint::Different(left, right)).collect();
        let colouring =
            Colouring::new(&palettes.iter().map(Vec::as_slice).collect::<Vec<_>>(), &edges).unwrap();
        match colouring.solve(Options::default(), Budget::UNLIMITED) {
            Ok(values) => {
                assert!(is_solution(&palettes, &constraints, &values), "seed {seed}");
                colourable += 1;
            }
            Err(outcome) => {
                assert!(outcome == Outcome::Unsat && !has_solution(&palettes, &constraints), "seed {seed}")
            }
        }
    }
    assert!((50..250).contains(&colourable), "{colourable} colourable");
}

#[test]
fn palettes_that_lose_colourings_are_not_relaxed() {
    let (first, second, both) = ([true, false], [false, true], [true, true]);
    assert!(Colouring::new(&[&first, &first, &both], &[]).is_none());
    assert!(Colouring::new(&[&first, &second, &both], &[]).is_none());
    assert!(Colouring::new(&[&second, &both, &both], &[]).is_some());
}

#[test]
fn counting_refutes_pigeonholes_without_search() {
    let mut solver = Solver::new(Options::default());
    let pigeons: Vec<_> = (0..31).map(|_| solver.variable(&[true; 30])).collect();
    for (index, &left) in pigeons.iter().enumerate() {
        pigeons[..index].iter().for_each(|&right| solver.different(left, right));
    }
    solver.count(Budget::UNLIMITED);
    assert_eq!(solver.solve(Budget::UNLIMITED), Outcome::Unsat);
    assert_eq!(solver.sat.statistics().conflicts, 0);
}
