//! Local search on schedules that are known to exist.

use difference::walk::{Constraint, Relation, Walk};

fn constraint(left: u32, right: u32, relation: Relation, constant: i64) -> Constraint {
    Constraint { left, right, relation, constant }
}

#[test]
fn packs_machines_with_no_idle_time() {
    let (tasks, machines, duration, horizon) = (24_u32, 6, 3, 12);
    let (origin, start, machine) = (0, |task: u32| 1 + task, |task: u32| 1 + tasks + task);
    let mut clauses = Vec::new();
    for task in 0..tasks {
        for (variable, most) in [(start(task), horizon - duration), (machine(task), machines - 1)] {
            clauses.push(vec![constraint(variable, origin, Relation::AtMost, most)]);
            clauses.push(vec![constraint(origin, variable, Relation::AtMost, 0)]);
        }
        clauses.extend((0..task).map(|other| {
            vec![
                constraint(machine(task), machine(other), Relation::Differs, 0),
                constraint(start(task), start(other), Relation::AtMost, -duration),
                constraint(start(other), start(task), Relation::AtMost, -duration),
            ]
        }));
    }
    for seed in 0..10 {
        let mut walk = Walk::new(vec![0; 1 + 2 * tasks as usize], seed);
        clauses.iter().for_each(|clause| walk.add_clause(clause));
        assert!(walk.has_companions() && walk.run(10_000_000), "seed {seed}");
        assert!(clauses.iter().all(|clause| clause.iter().any(|constraint| constraint.holds(walk.values()))));
    }
}

#[test]
fn gives_up_on_a_cycle() {
    let mut walk = Walk::new(vec![0; 3], 0);
    (0..3).for_each(|variable| {
        walk.add_clause(&[constraint(variable, (variable + 1) % 3, Relation::AtMost, -1)])
    });
    assert!(!walk.run(100_000));
}
