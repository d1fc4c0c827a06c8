//! Every unsatisfiable problem gets a proof that the checker accepts, and no other problem gets one.

mod common;

use std::collections::HashSet;

use common::{is_satisfiable, kinds, prove, prove_by, try_prove};
use engine::Proofs;
use generate::families;
use generate::random::Size;
use proof::Error;

const DECLARATIONS: &str = "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
    (declare-fun f (U) U) (declare-fun g (U U) U) (declare-fun P (U) Bool) (declare-fun B (Bool) U)
    (declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-fun h (Int) Int)
    (declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const |step| U)
    (declare-const |@0| U) (declare-const |a b| U) (declare-const |1st| U) (declare-const |-2| U)\n";

#[test]
fn every_construct() {
    // Carcara cannot read operators with so few arguments, so they are not in the file.
    let degenerate = ["(assert (or))", "(assert (not (and)))", "(assert (or (and (< (+ x) (* x)))))"];
    for assertions in include_str!("constructs.txt").lines().skip(1).chain(degenerate) {
        assert!(prove(&format!("{DECLARATIONS}{assertions}")).is_some(), "{assertions}");
        let (all_but_last, _) = assertions.rsplit_once("(assert").unwrap();
        assert!(prove(&format!("{DECLARATIONS}{all_but_last}")).is_none(), "{all_but_last}");
    }
}

#[test]
fn random_problems() {
    for kind in kinds() {
        let problems = (0..60).map(|seed| kind.problem(Size::Small, seed).to_string());
        let proved = problems.filter(|problem| {
            let proof = prove(problem);
            assert_eq!(proof.is_none(), is_satisfiable(problem), "{problem}");
            assert_eq!(prove_by(problem, Proofs::WithSymmetry).is_some(), proof.is_some(), "{problem}");
            proof.is_some()
        });
        assert!(proved.count() >= 10, "{kind}");
    }
}

/// Long enough for the search to make atoms and congruence axioms of its own.
#[test]
fn problems_that_take_a_search() {
    let graph = families::graph(25, 120, 0);
    for problem in
        [families::group(5, true), families::colouring(25, &graph, 4), families::job_shop(5, 5, 0, 1)]
    {
        assert!(prove(&problem.to_string()).is_some());
    }
}

#[test]
fn symmetry_is_used_only_where_it_is_allowed() {
    let problem = families::group(5, true).to_string();
    assert!(!prove(&problem).unwrap().contains(":rule leader"));
    assert!(prove_by(&problem, Proofs::WithSymmetry).unwrap().contains(":rule symmetry"));
}

#[test]
fn diamonds_have_short_proofs() {
    let steps = prove(&families::diamonds(40).to_string()).unwrap().lines().count();
    assert!(steps < 100_000, "{steps}");
}

#[test]
fn only_used_steps_are_written() {
    let problem =
        format!("{DECLARATIONS} (assert (< x y)) {}", "(assert (and p (= a b) (distinct (f a) (f b))))");
    let proof = prove(&problem).unwrap();
    assert!(!proof.contains("(< x y)"));
    let words = proof.lines().flat_map(|line| line.split([' ', '(', ')']).skip(3));
    let mentioned: HashSet<_> = words.collect();
    let names: Vec<_> = proof.lines().map(|line| line.split(' ').nth(1).unwrap()).collect();
    assert!(names[..names.len() - 1].iter().all(|name| mentioned.contains(name)));
}

#[test]
fn text_is_linear_in_the_dag_and_nothing_recurses() {
    const DEPTH: usize = 20_000;
    for (first, next, last) in [
        ("(s a) (t b)", "(s (g s s)) (t (g t t))", "(and (= a b) (distinct s t))"),
        ("(s p)", "(s (and s s))", "(and s (not p))"),
        ("(s p)", "(s (or q (not (not s))))", "(and s (not p) (not q))"),
        ("(s x)", "(s (- (+ s s 1) s))", "(< s x)"),
    ] {
        let lets = format!("(let ({next}) ").repeat(DEPTH);
        let problem = format!("{DECLARATIONS}(assert (let ({first}) {lets}{last}{}))", ")".repeat(DEPTH));
        let length = prove(&problem).unwrap().len();
        assert!(length < 1000 * DEPTH, "{next}: {length}");
    }
}

fn with_distinct(count: usize, assertions: &str) -> String {
    let declarations: String = (0..count).map(|index| format!("(declare-const d{index} Int)")).collect();
    let names: String = (0..count).map(|index| format!(" d{index}")).collect();
    format!(
        "{DECLARATIONS}{declarations}(define-fun apart () Bool (distinct (h x) (h y){names})){assertions}"
    )
}

#[test]
fn a_large_distinct_is_expanded_only_if_the_proof_needs_it() {
    for assertions in [
        "(assert apart) (assert (or (= d7 d39) (= x y) (<= d3 d5 d3)))",
        "(assert (or p apart)) (assert (= d0 d1)) (assert (not p))",
        "(assert (= p apart)) (assert (= d0 d1)) (assert p)",
    ] {
        assert!(prove(&with_distinct(40, assertions)).is_some(), "{assertions}");
    }
    assert!(prove(&with_distinct(40, "(assert (not apart))")).is_none());
    assert!(prove(&with_distinct(10_000, "(assert (and apart (< x z) (< z x)))")).unwrap().len() < 100_000);
    assert_eq!(
        try_prove(&with_distinct(10_000, "(assert apart) (assert (= d1 d2))"), Proofs::Plain, false),
        Err(Error::LargeDistinct)
    );
}

#[test]
fn the_stop_flag_is_heeded() {
    assert_eq!(try_prove("(assert false)", Proofs::Plain, true), Err(Error::Stopped));
}

/// Tasks of lengths two to four, on a pool that is one unit of time too small.
fn overloaded_pool(tasks: usize, machines: usize, same: fn(usize, usize) -> String) -> String {
    let length = |task: usize| 2 + task % 3;
    let deadline = ((0..tasks).map(length).sum::<usize>() - 1) / machines;
    let mut script = String::new();
    for task in 0..tasks {
        script += &format!("(declare-const s{task} Int) (declare-const m{task} Int)");
        script +=
            &format!("(assert (and (<= 1 m{task} {machines}) (<= 0 s{task} {})))", deadline - length(task));
        for other in 0..task {
            let [first, second] =
                [(task, other), (other, task)].map(|(a, b)| format!("(<= (+ s{a} {}) s{b})", length(a)));
            script += &format!("(assert (or (not {}) {first} {second}))", same(task, other));
        }
    }
    script
}

#[test]
fn an_overload_takes_a_few_steps_for_each_pair() {
    let spellings: [fn(usize, usize) -> String; 3] = [
        |a, b| format!("(= m{a} m{b})"),
        |a, b| format!("(= (- m{a} m{b}) 0)"),
        |a, b| format!("(= (+ m{b} 1) (+ 1 m{a}))"),
    ];
    for (same, (tasks, machines)) in
        spellings.into_iter().flat_map(|same| [(same, (40, 10)), (same, (20, 2))])
    {
        let steps = prove(&overloaded_pool(tasks, machines, same)).unwrap().lines().count();
        assert!(steps < 30 * tasks * tasks + 500 * tasks, "{steps}");
    }
}

#[test]
fn a_large_clique_takes_a_few_steps_for_each_pair() {
    let values: String = (0..29).map(|value| format!(" v{value}")).collect();
    let mut script = "(declare-sort U 0)".to_owned();
    values.split_whitespace().for_each(|value| script += &format!("(declare-const {value} U)"));
    script += &format!("(assert (distinct{values}))");
    for own in 0..30 {
        let cases = values.split_whitespace().map(|value| format!("(= x{own} {value})"));
        script += &format!("(declare-const x{own} U) (assert (or {}))", cases.collect::<String>());
        (0..own).for_each(|other| script += &format!("(assert (distinct x{own} x{other}))"));
    }
    let steps = prove(&script).unwrap().lines().count();
    assert!(steps < 40 * 30 * 30, "{steps}");
}
