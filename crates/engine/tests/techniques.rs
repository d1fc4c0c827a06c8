//! Each technique fires on the structure that it is for, and not on a near miss.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use engine::{Answer, Config, Engine, Technique};
use smtlib::Script;
use terms::{Evaluator, Value};

struct Run {
    answer: Answer,
    statistics: Vec<(&'static str, u64)>,
}

impl Run {
    fn count(&self, name: &str) -> u64 {
        self.statistics.iter().find(|counter| counter.0 == name).unwrap().1
    }
}

fn load(text: &str, config: Config) -> (Script<'_>, Engine) {
    let (script, mut engine) = (Script::read(text.as_bytes()).unwrap(), Engine::default());
    engine.configure(config);
    script.assertions.iter().for_each(|assertion| engine.assert(&script.terms, assertion.term).unwrap());
    (script, engine)
}

/// Solves with these techniques off, and checks the model if there is one.
fn solve(text: &str, off: &[Technique]) -> Run {
    let mut config = Config::default();
    off.iter().for_each(|&technique| config.set(technique, false));
    let (script, mut engine) = load(text, config);
    let answer = engine.check(&script.terms, &[], &Arc::default());
    if answer == Answer::Sat {
        let (model, mut evaluator) = (engine.model(&script.terms), Evaluator::default());
        for assertion in &script.assertions {
            assert_eq!(evaluator.evaluate(&script.terms, &model, assertion.term), Ok(Value::Bool(true)));
        }
    }
    Run { answer, statistics: engine.statistics() }
}

fn each(count: usize, mut text: impl FnMut(usize) -> String) -> String {
    (0..count).fold(String::new(), |all, index| all + " " + &text(index))
}

fn each_pair(count: usize, text: impl Fn(usize, usize) -> String) -> String {
    each(count, |right| each(right, |left| text(left, right)))
}

fn diamonds(count: usize) -> String {
    let constants =
        each(count + 1, |i| format!("(declare-const x{i} U) (declare-const y{i} U) (declare-const z{i} U)"));
    let ways =
        |i: usize| ["y", "z"].map(|via| format!("(and (= x{i} {via}{i}) (= {via}{i} x{}))", i + 1)).join(" ");
    let choices = each(count, |i| format!("(assert (or {}))", ways(i)));
    format!("(declare-sort U 0) {constants} {choices} (assert (distinct x0 x{count}))")
}

#[test]
fn diamonds_fall_to_common_equalities_or_else_to_new_atoms() {
    let run = solve(&diamonds(60), &[]);
    assert_eq!((run.answer, run.count("decisions")), (Answer::Unsat, 0));
    let run = solve(&diamonds(60), &[Technique::CommonEqualities]);
    assert!(run.answer == Answer::Unsat && run.count("lemmas") > 0 && run.count("conflicts") < 10_000);
}

#[test]
fn definitions_leave_nothing_to_encode_unless_they_are_cyclic() {
    let constants = each(4, |i| format!("(declare-const p{i} Bool)"));
    let run = solve(&format!("{constants} (assert (= p0 (and p1 p2))) (assert (= p1 (not p3)))"), &[]);
    assert_eq!((run.answer, run.count("variables")), (Answer::Sat, 0));
    let cycle = format!("{constants} (assert (= p0 (not p1))) (assert (= p1 p2)) (assert (= p2 p0))");
    assert_eq!(solve(&cycle, &[]).answer, Answer::Unsat);
}

#[test]
fn cyclic_definitions_that_share_a_wide_term_all_still_hold() {
    let count = 30_000;
    let constants = each(count, |i| format!("(declare-const p{i} Bool)"));
    let all = format!("(define-fun all () Bool (and {}))", each(count, |i| format!("p{i}")));
    let cycles = format!("{constants} {all} {}", each(count, |i| format!("(assert (= p{i} all))")));
    assert_eq!(solve(&format!("{cycles} (assert (or p7 p8))"), &[]).answer, Answer::Sat);
    assert_eq!(solve(&format!("{cycles} (assert (xor p7 p{}))", count - 1), &[]).answer, Answer::Unsat);
}

/// `f` is an involution of `size` values with no fixed point, which needs `size` to be even.
fn involution(size: usize, extra: &str) -> String {
    let range = |term: &str| format!("(assert (or {}))", each(size, |value| format!("(= {term} c{value})")));
    let mut text = format!(
        "(declare-sort U 0) (declare-fun f (U) U) {}",
        each(size, |i| format!("(declare-const c{i} U)"))
    );
    for i in 0..size {
        write!(
            text,
            "{} (assert (= (f (f c{i})) c{i})) (assert (distinct (f c{i}) c{i}))",
            range(&format!("(f c{i})"))
        )
        .unwrap();
    }
    let constants = each(4, |i| format!("(declare-const k{i} U) {}", range(&format!("k{i}"))));
    format!("{text} {constants} (assert (distinct {})) {extra}", each(size, |i| format!("c{i}")))
}

#[test]
fn symmetry_is_broken_among_just_the_values_that_have_it() {
    for (extra, symmetric) in
        [("", 8), ("(assert (= (f c3) c7))", 6), ("(assert (or (= k0 c3) (= k1 (f c4))))", 6)]
    {
        let one_part = format!("(assert (distinct (f k0) (f k1) (f k2) (f k3))) {extra}");
        let run = solve(&involution(8, &one_part), &[]);
        assert_eq!((run.answer, run.count("finite-domain-queries")), (Answer::Sat, 1));
        assert_eq!(run.count("symmetric-values"), symmetric);
    }
    let (broken, whole) = (solve(&involution(9, ""), &[]), solve(&involution(9, ""), &[Technique::Symmetry]));
    assert_eq!((broken.answer, whole.answer), (Answer::Unsat, Answer::Unsat));
    assert!(4 * broken.count("conflicts") < whole.count("conflicts"));
}

#[test]
fn shrinking_shortens_the_clauses_of_a_finite_search() {
    let [with, without] = [&[][..], &[Technique::Shrinking]].map(|also| {
        let run = solve(&involution(9, ""), &[&[Technique::Symmetry], also].concat());
        assert_eq!(run.answer, Answer::Unsat);
        run.count("learned-literals") as f64 / run.count("conflicts") as f64
    });
    assert!(with < without, "{with} literals a clause, against {without}");
}

#[test]
fn each_case_of_a_goal_keeps_its_models() {
    let impossible = "(= (f k0) k0)";
    let possible = "(distinct k1 k2 k3 (f k1) (f k2) (f k3))";
    for (size, answer) in [(6, Answer::Sat), (4, Answer::Unsat)] {
        assert_eq!(
            solve(&involution(size, &format!("(assert (or {impossible} {possible}))")), &[]).answer,
            answer
        );
    }
}

#[test]
fn a_cell_without_a_range_may_leave_the_domain() {
    let text =
        "(declare-sort U 0) (declare-fun f (U) U) (declare-const a U) (declare-const b U) (declare-const x U)
        (assert (distinct a b)) (assert (or (= x a) (= x b))) (assert (or (= (f a) a) (= (f a) b)))
        (assert (distinct (f x) a b))";
    let run = solve(text, &[]);
    assert_eq!((run.answer, run.count("finite-domain-queries")), (Answer::Sat, 1));
}

/// Pairwise different integers between 1 and `holes`, measured from `origin`.
fn pigeons(count: usize, holes: usize, origin: &str) -> String {
    let bounds =
        each(count, |i| format!("(declare-const x{i} Int) (assert (<= 1 (- x{i} {origin}) {holes}))"));
    format!(
        "(declare-const z Int) {bounds} {}",
        each_pair(count, |i, j| format!("(assert (distinct x{i} x{j}))"))
    )
}

#[test]
fn bounded_integers_are_counted() {
    for origin in ["0", "z"] {
        for (holes, answer) in [(24, Answer::Unsat), (25, Answer::Sat)] {
            let run = solve(&pigeons(25, holes, origin), &[]);
            assert_eq!(
                (run.answer, run.count("finite-domain-queries"), run.count("conflicts")),
                (answer, 1, 0)
            );
        }
    }
}

#[test]
fn a_numeral_pins_the_origin() {
    let text = format!("{} (assert (or (= x0 100) (= x0 200)))", pigeons(3, 3, "z"));
    assert_eq!(solve(&text, &[]).answer, Answer::Sat);
}

#[test]
fn a_term_without_a_range_needs_no_colour() {
    let free = format!("(declare-const w Int) {}", each(5, |i| format!("(assert (distinct w x{i}))")));
    let run = solve(&(pigeons(5, 5, "0") + &free), &[]);
    assert_eq!((run.answer, run.count("finite-domain-queries")), (Answer::Sat, 1));
}

/// Tasks of three steps each on machines that they may choose.
fn schedule(tasks: usize, machines: usize, horizon: usize) -> String {
    let bounds = |i| format!("(assert (<= 0 s{i} {})) (assert (<= 1 m{i} {machines}))", horizon - 3);
    let declared =
        each(tasks, |i| format!("(declare-const s{i} Int) (declare-const m{i} Int) {}", bounds(i)));
    declared
        + &each_pair(tasks, |i, j| {
            format!("(assert (or (distinct m{i} m{j}) (>= (- s{i} s{j}) 3) (>= (- s{j} s{i}) 3)))")
        })
}

#[test]
fn one_task_too_many_overloads_a_full_schedule() {
    assert_eq!(solve(&schedule(40, 10, 12), &[]).answer, Answer::Sat);
    let run = solve(&schedule(41, 10, 12), &[]);
    assert_eq!((run.answer, run.count("decisions")), (Answer::Unsat, 0));
}

#[test]
fn tasks_that_may_overlap_do_not_count_twice() {
    let text =
        schedule(5, 2, 6).replace("(assert (or (distinct m0 m1) (>= (- s0 s1) 3) (>= (- s1 s0) 3)))", "");
    assert_eq!(solve(&text, &[]).answer, Answer::Sat);
}

#[test]
fn accidental_collisions_are_spread_and_not_split() {
    let points =
        each(200, |i| format!("(declare-const x{i} Int) (assert (>= x{i} 0)) (assert (= (f x{i}) {i}))"));
    let run = solve(&format!("(declare-fun f (Int) Int) {points}"), &[]);
    assert_eq!((run.answer, run.count("lemmas")), (Answer::Sat, 0));
}

#[test]
fn lifting_compares_counters_in_polynomially_many_conflicts() {
    let steps = 24;
    let step = |i: usize| {
        let counter = |name: &str, bit: usize| {
            format!("(define-fun {name}{} () Int (ite p{bit} (+ {name}{i} 1) {name}{i}))", i + 1)
        };
        counter("a", i) + &counter("b", i ^ 1)
    };
    let bits = each(steps, |i| format!("(declare-const p{i} Bool)"));
    let text = format!(
        "{bits} (declare-const a0 Int) (define-fun b0 () Int a0) {} (assert (< a{steps} b{steps}))",
        each(steps, step)
    );
    let run = solve(&text, &[]);
    assert!(run.answer == Answer::Unsat && run.count("conflicts") < 1000);
}

#[test]
fn a_hard_case_of_the_goal_hides_no_model_and_spares_no_refutation() {
    let crowd = |case: usize, pigeons: usize, holes: usize| {
        let at = |pigeon: usize, hole: usize| format!("p{case}-{pigeon}-{hole}");
        let constants =
            each(pigeons, |i| each(holes, |hole| format!("(declare-const {} Bool)", at(i, hole))));
        let placed = each(pigeons, |i| format!("(or {})", each(holes, |hole| at(i, hole))));
        let apart = each(holes, |hole| {
            each_pair(pigeons, |i, j| format!("(not (and {} {}))", at(i, hole), at(j, hole)))
        });
        format!("{constants} (define-fun case{case} () Bool (and {placed} {apart}))")
    };
    let goal = format!("(assert (or {}))", each(8, |case| format!("case{case}")));
    let run = solve(&(each(8, |case| crowd(case, 8, 7)) + &goal), &[Technique::Rows]);
    assert!(run.answer == Answer::Unsat && run.count("conflicts") > 10_000);
    // The other cases are far too hard to refute.
    let run =
        solve(&(each(8, |case| crowd(case, 14, 13 + usize::from(case == 3))) + &goal), &[Technique::Rows]);
    assert!(run.answer == Answer::Sat && run.count("conflicts") > 5_000);
}

#[test]
fn a_stopped_query_can_be_asked_again() {
    for text in [diamonds(5), involution(5, ""), schedule(5, 2, 6)] {
        let ((script, mut engine), stop) = (load(&text, Config::default()), Arc::new(AtomicBool::new(true)));
        assert_eq!(engine.check(&script.terms, &[], &stop), Answer::Stopped);
        stop.store(false, Ordering::Relaxed);
        assert_eq!(engine.check(&script.terms, &[], &stop), Answer::Unsat);
    }
}

#[test]
fn threads_agree_on_problems_long_enough_to_start_them() {
    let mut config = Config::default();
    config.threads = 3;
    [Technique::Colouring, Technique::Counting, Technique::Machines, Technique::Symmetry]
        .into_iter()
        .for_each(|technique| config.set(technique, false));
    for is_finite in [false, true] {
        config.set(Technique::FiniteDomains, is_finite);
        let text = pigeons(8, 7, "0");
        let (script, mut engine) = load(&text, config);
        let run = Run {
            answer: engine.check(&script.terms, &[], &Arc::default()),
            statistics: engine.statistics(),
        };
        assert_eq!(run.answer, Answer::Unsat);
        assert!(run.count("conflicts") > 500, "{:?}", run.statistics);
    }
}

#[test]
fn finite_encodings_that_would_be_huge_are_left_to_the_closure() {
    let bounded = each(500, |i| format!("(declare-const x{i} Int) (assert (<= 0 x{i} 100))"));
    let some_two_equal = format!("{bounded} (assert (not (distinct {})))", each(500, |i| format!("x{i}")));
    let wide_predicate =
        involution(6, &format!("(declare-fun p ({}) Bool) (assert (p {}))", "U ".repeat(9), "k0 ".repeat(9)));
    for text in [some_two_equal, wide_predicate] {
        let run = solve(&text, &[]);
        assert!(run.answer == Answer::Sat && run.count("variables") < 200_000);
    }
}

#[test]
fn a_program_counter_never_takes_a_value_that_no_branch_has() {
    let step = |i: usize| {
        let jump = |rest, state: usize| {
            format!(
                "(ite (= pc{i} {}) (ite p{i} {} {}) {rest})",
                2 * state,
                state * 6 % 40,
                state * 14 % 40 + 2
            )
        };
        format!(
            "(declare-const p{i} Bool) (define-fun pc{} () Int {})",
            i + 1,
            (0..20).fold("0".into(), jump)
        )
    };
    let program = format!("(define-fun pc0 () Int 0) {}", each(30, step));
    let run = solve(&format!("{program} (assert (or {}))", each(31, |i| format!("(= pc{i} 21)"))), &[]);
    assert_eq!((run.answer, run.count("variables")), (Answer::Unsat, 0));
    assert_eq!(solve(&format!("{program} (assert (= pc3 2))"), &[]).answer, Answer::Sat);
}

#[test]
fn diamonds_of_orderings_fall_to_common_bounds() {
    let constants =
        each(41, |i| format!("(declare-const x{i} Int) (declare-const y{i} Int) (declare-const z{i} Int)"));
    let ways = |i: usize| {
        format!("(and (< x{i} y{i}) (< y{i} x{0})) (and (< x{i} z{i}) (< (+ z{i} 1) x{0}))", i + 1)
    };
    let text = format!("{constants} {}", each(40, |i| format!("(assert (or {}))", ways(i))));
    let run = solve(&format!("{text} (assert (< (- x40 x0) 80))"), &[]);
    assert_eq!((run.answer, run.count("decisions")), (Answer::Unsat, 0));
    assert_eq!(solve(&format!("{text} (assert (= (- x40 x0) 80))"), &[]).answer, Answer::Sat);
}

/// Each worker takes a shift, and those of one shift start in order, each after the other.
fn shifts(workers: usize, shifts: usize) -> String {
    let declared = each(workers, |i| {
        each(shifts, |j| format!("(declare-const w{i}-{j} Bool) (declare-const t{i}-{j} Int)"))
    });
    let busy = each(workers, |i| format!("(assert (or {}))", each(shifts, |j| format!("w{i}-{j}"))));
    let clash = |i: usize, k: usize, j: usize| format!("(assert (=> w{i}-{j} (< t{i}-{j} t{k}-{j})))");
    declared + &busy + &each(shifts, |j| each_pair(workers, |i, k| clash(i, k, j) + &clash(k, i, j)))
}

#[test]
fn interchangeable_rows_are_put_in_order() {
    let run = solve(&shifts(10, 9), &[]);
    assert_eq!((run.answer, run.count("row-swaps")), (Answer::Unsat, 9 + 8));
    assert!(run.count("conflicts") < 5_000);
}

#[test]
fn an_ordering_that_only_follows_from_a_boolean_is_never_decided() {
    let text = each(50, |i| {
        format!(
            "(declare-const p{i} Bool) (declare-const x{i} Int) (declare-const y{i} Int) (assert (or (not p{i}) (< x{i} y{i})))"
        )
    });
    let [with, without] = [&[Technique::Gates][..], &[Technique::Gates, Technique::Consequences]]
        .map(|off| solve(&text, off).count("decisions"));
    assert_eq!((with, without), (50, 100));
}

#[test]
fn an_equality_of_ordered_integers_is_two_bounds_unless_a_function_takes_one() {
    let text = "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const p Bool)
        (declare-fun f (Int) Int) (assert (< x z)) (assert (xor p (= x (+ y 1))))";
    let added = |more: &str| {
        let [with, without] =
            [&[][..], &[Technique::Pinching]].map(|off| solve(&format!("{text} {more}"), off));
        assert_eq!((with.answer, without.answer), (Answer::Sat, Answer::Sat));
        with.count("variables") - without.count("variables")
    };
    assert_eq!((added(""), added("(assert (distinct (f x) (f z)))")), (2, 0));
}
