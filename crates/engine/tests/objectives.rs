//! Optima against brute force, and what survives a stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use engine::{Answer, Bounds, Config, Engine, Limit, Objective, Optimum, Technique};
use fastrand::Rng;
use smtlib::Script;
use terms::{Evaluator, Function, Integer, Model, Sort, Term, Terms, Value};

struct Problem {
    terms: Terms,
    assertions: Vec<Term>,
    objectives: Vec<Objective>,
}

impl Problem {
    /// Each objective is a term and whether to maximise it.
    fn read(text: &str, objectives: &[(&str, bool)]) -> Self {
        let carriers: String = objectives.iter().map(|(term, _)| format!("(assert (<= {term} 0))")).collect();
        let text = format!("{text} {carriers}");
        let Script { terms, assertions, .. } = Script::read(text.as_bytes()).unwrap();
        let mut assertions: Vec<_> = assertions.iter().map(|assertion| assertion.term).collect();
        let carriers = assertions.split_off(assertions.len() - objectives.len());
        let objective = |(carrier, &(_, maximise))| Objective { term: terms.args(carrier)[0], maximise };
        let objectives = carriers.into_iter().zip(objectives).map(objective).collect();
        Self { terms, assertions, objectives }
    }

    fn engine(&self) -> Engine {
        let mut engine = Engine::default();
        self.assertions.iter().for_each(|&term| engine.assert(&self.terms, term).unwrap());
        engine
    }

    /// The objectives' values, if the model satisfies these assertions.
    fn values(&self, model: &Model, assertions: &[Term]) -> Option<Vec<Integer>> {
        let mut evaluator = Evaluator::default();
        let mut value = |term| evaluator.evaluate(&self.terms, model, term).unwrap();
        assertions.iter().all(|&term| value(term) == Value::Bool(true)).then_some(())?;
        let number = |objective: &Objective| match value(objective.term) {
            Value::Int(number) => number,
            other => panic!("{other:?} is no integer"),
        };
        Some(self.objectives.iter().map(number).collect())
    }

    /// The proved optima, of which the finite ones must be the model's.
    fn optima(&self, optimum: Optimum, assertions: &[Term]) -> Option<Vec<Limit>> {
        assert_eq!(optimum.answer, if optimum.model.is_some() { Answer::Sat } else { Answer::Unsat });
        let values = self.values(&optimum.model?, assertions).expect("the model is one");
        let limit = |(Bounds { lower, upper }, value)| {
            assert!(lower == upper && (lower == Limit::Finite(value) || !matches!(lower, Limit::Finite(_))));
            lower
        };
        Some(optimum.bounds.into_iter().zip(values).map(limit).collect())
    }

    fn solve(&self) -> Vec<Limit> {
        let optimum =
            self.engine().optimise(&self.terms, &[], &self.objectives, &Arc::default(), &mut |_, _| {});
        self.optima(optimum, &self.assertions).unwrap()
    }

    /// Tries every value of the constants, with integers from 0 to 3.
    fn brute_force(&self, assertions: &[Term]) -> Option<Vec<Limit>> {
        let constants = Vec::from_iter((0..self.terms.function_count()).map(Function::from_index));
        let model = |mut code: u32| {
            let mut model = Model::default();
            for &constant in &constants {
                let is_boolean = self.terms.range(constant) == Sort::BOOL;
                let value =
                    if is_boolean { Value::Bool(code & 1 == 1) } else { Value::Int((code & 3).into()) };
                code >>= if is_boolean { 1 } else { 2 };
                model.set(constant, Vec::new(), value);
            }
            model
        };
        let costs = |values: &Vec<Integer>| {
            let signed = values.iter().zip(&self.objectives);
            Vec::from_iter(
                signed.map(|(value, objective)| if objective.maximise { -value } else { value.clone() }),
            )
        };
        let best = (0..1 << SMALL_BITS)
            .filter_map(|code| self.values(&model(code), assertions))
            .min_by_key(costs)?;
        Some(best.into_iter().map(Limit::Finite).collect())
    }
}

const SMALL: &str =
    "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-const s Bool)
    (declare-const x Int) (declare-const y Int) (assert (and (<= 0 x 3) (<= 0 y 3)))";
const SMALL_BITS: u32 = 8;
const INTEGERS: &str =
    "(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const p Bool)
    (declare-fun f (Int) Int)";

fn finite<const N: usize>(values: [i128; N]) -> [Limit; N] {
    values.map(|value| Limit::Finite(value.into()))
}

fn condition(rng: &mut Rng) -> String {
    let atoms =
        ["p", "q", "r", "s", "(< x y)", "(= x y)", "(= x 2)", "(> y 1)", "(> (- x y) 1)", "(xor p s)"];
    let atom = atoms[rng.usize(..atoms.len())];
    if rng.bool() { format!("(not {atom})") } else { atom.to_owned() }
}

fn sum(rng: &mut Rng, zeros: usize) -> String {
    let length = rng.usize(2..20);
    let summand =
        |_| format!("(ite {} {}{} {})", condition(rng), rng.u8(1..6), "0".repeat(zeros), rng.u8(..3));
    format!("(+ {})", (0..length).map(summand).collect::<String>())
}

fn objective(rng: &mut Rng) -> String {
    match rng.u8(..9) {
        0 => "(+ x 4)".to_owned(),
        1 => "(* (- 3) (- x y 1))".to_owned(),
        2 => "(ite (< x y) (- y x) (- x y))".to_owned(),
        3 => format!("(+ {} (- x y))", sum(rng, 0)),
        4 => format!("(ite {} y {})", condition(rng), sum(rng, 0)),
        5 => sum(rng, 20),
        _ => sum(rng, 0),
    }
}

#[test]
fn optima_agree_with_brute_force_under_scopes_and_assumptions() {
    let (mut rng, mut satisfiable) = (Rng::with_seed(0), 0);
    for round in 0..150 {
        let clause = |_| format!("(assert (or {} {}))", condition(&mut rng), condition(&mut rng));
        let text = SMALL.to_owned() + &(0..15).map(clause).collect::<String>();
        let objectives = [(); 2].map(|()| (objective(&mut rng), rng.bool()));
        let problem =
            Problem::read(&text, &objectives.each_ref().map(|(term, maximise)| (&term[..], *maximise)));
        let (Problem { terms, assertions, objectives }, mut engine) = (&problem, Engine::default());
        let mut config = Config::default();
        config.set(Technique::Cores, round % 3 != 1);
        config.set(Technique::Incumbent, round % 3 != 2);
        engine.configure(config);
        let mut compare = |engine: &mut Engine, assumed: std::ops::Range<usize>| {
            let optimum = engine.optimise(
                terms,
                &assertions[assumed.clone()],
                objectives,
                &Arc::default(),
                &mut |_, _| {},
            );
            let optima = problem.optima(optimum, &assertions[..assumed.end]);
            assert_eq!(
                optima,
                problem.brute_force(&assertions[..assumed.end]),
                "{text} {objectives:?} {assumed:?}"
            );
            if optima.is_none() {
                let core =
                    engine.failed_assumptions().iter().map(|&position| assertions[assumed.start + position]);
                assert_eq!(
                    problem.brute_force(&[&assertions[..assumed.start], &Vec::from_iter(core)].concat()),
                    None
                );
            }
            satisfiable += usize::from(optima.is_some());
        };
        assertions[..4].iter().for_each(|&term| engine.assert(terms, term).unwrap());
        engine.push();
        assertions[4..9].iter().for_each(|&term| engine.assert(terms, term).unwrap());
        compare(&mut engine, 9..16);
        compare(&mut engine, 9..9);
        engine.pop();
        compare(&mut engine, 4..6);
    }
    assert!((200..430).contains(&satisfiable), "{satisfiable} of 450");
}

/// Sparse clauses have gates and pure literals, `(distinct x y)` is symmetric, and equalities are substituted.
#[test]
fn no_simplification_drops_the_optimal_models() {
    let (mut rng, mut symmetric) = (Rng::with_seed(1), 0);
    let facts =
        ["(distinct x y)", "(or p q)", "(=> p (< x y))", "(=> q (> x 2))", "(=> r (= y 1))", "(= s (= x y))"];
    let costs = [
        "x",
        "(- x y)",
        "(ite p 0 1)",
        "(ite (= y 2) 0 3)",
        "(+ (ite p 2 0) (ite q 3 0) (ite r 0 1))",
        "(ite s 1 0)",
    ];
    for _ in 0..400 {
        let chosen = facts.iter().filter(|_| rng.u8(..5) < 2).map(|fact| format!("(assert {fact})"));
        let text = SMALL.to_owned() + &chosen.collect::<String>();
        let objectives =
            Vec::from_iter((0..rng.u8(1..3)).map(|_| (costs[rng.usize(..costs.len())], rng.bool())));
        let problem = Problem::read(&text, &objectives);
        let (expected, mut engine) = (problem.brute_force(&problem.assertions), problem.engine());
        // A plain query comes first or between, and may leave an encoding that has dropped models.
        for checks in [rng.bool(), true] {
            assert!(!checks || engine.check(&problem.terms, &[], &Arc::default()) == Answer::Sat);
            let optimum =
                engine.optimise(&problem.terms, &[], &problem.objectives, &Arc::default(), &mut |_, _| {});
            assert_eq!(problem.optima(optimum, &problem.assertions), expected, "{text} {objectives:?}");
        }
        symmetric += usize::from(
            engine.statistics().iter().any(|&(name, count)| name == "symmetric-values" && count > 0),
        );
    }
    assert!(symmetric > 5, "{symmetric}");
}

#[test]
fn values_that_only_the_objective_tells_apart_are_not_interchangeable() {
    let text = "(declare-sort U 0) (declare-const red U) (declare-const green U) (declare-const blue U)
        (declare-const a U) (declare-const b U) (declare-fun price (U) Int) (assert (distinct red green blue))
        (assert (or (= a red) (= a green) (= a blue))) (assert (or (= b red) (= b green) (= b blue)))
        (assert (distinct a b))";
    for [first, second] in [["red", "blue"], ["green", "red"], ["blue", "green"]] {
        let wishes = format!("(+ (ite (= a {first}) 2 0) (ite (= b {first}) 1 0) (ite (= b {second}) 1 0))");
        assert_eq!(Problem::read(text, &[(&wishes, true)]).solve(), finite([3]));
        let prices =
            format!("{text} (assert (and (<= 1 (price red)) (<= 1 (price green)) (<= 1 (price blue))))");
        let only_first = format!("(ite (= a {first}) (price a) 7)");
        assert_eq!(Problem::read(&prices, &[(&only_first, false)]).solve(), finite([1]));
    }
}

#[test]
fn an_unbounded_objective_leaves_the_next_one_free() {
    let text = format!("{INTEGERS} (assert (and (<= 0 x 9) (<= 0 y 9) (< x y) (> z y)))");
    let optima = Problem::read(&text, &[("z", true), ("x", true), ("(- y z)", false), ("y", false)]).solve();
    let [eight, nine] = finite([8, 9]);
    assert_eq!(optima, [Limit::Infinity, eight, Limit::MinusInfinity, nine]);
}

#[test]
fn unboundedness_is_found_behind_choices_and_functions() {
    for (assertion, objective) in [
        ("(or (and p (> x 5)) (and (not p) (< x (- 1000000000000000000000000000000))))", "x"),
        ("(and (distinct (f x) (f y)) (< 0 y 5))", "x"),
        ("(> x 0)", "(f x)"),
        ("(> x 0)", "(ite p x (* 5 (- y x)))"),
    ] {
        let problem = Problem::read(&format!("{INTEGERS} (assert {assertion})"), &[(objective, false)]);
        assert_eq!(problem.solve(), [Limit::MinusInfinity], "{assertion}");
    }
}

#[test]
fn a_far_optimum_is_not_taken_for_unbounded() {
    let far = 10i128.pow(30);
    let text = format!(
        "{INTEGERS} (assert (and (<= x {far}) (<= (- y x) {far}) (= (f z) z) (< (f z) (+ y {far}))))"
    );
    assert_eq!(Problem::read(&text, &[("(* 7 z)", true)]).solve(), finite([7 * (3 * far - 1)]));
}

#[test]
fn an_objective_must_be_a_difference_or_a_sum() {
    let problem = Problem::read(INTEGERS, &[("(+ x y)", false)]);
    let outside = Engine::default().admit_objective(&problem.terms, problem.objectives[0].term).unwrap_err();
    assert!(outside.construct.starts_with("an objective"));
}

/// The least weight of vertices that touch every edge of some triangles, which is all but the heaviest of each.
fn triangles(count: usize) -> Problem {
    let vertex = |triangle, corner| format!("v{triangle}_{corner}");
    let (mut text, mut summands) = (String::new(), String::new());
    for triangle in 0..count {
        for corner in 0..3 {
            text += &format!("(declare-const {} Bool)", vertex(triangle, corner));
            summands += &format!("(ite {} {} 0)", vertex(triangle, corner), 2 + (triangle + corner) % 3);
        }
        for corner in 0..3 {
            text +=
                &format!("(assert (or {} {}))", vertex(triangle, corner), vertex(triangle, (corner + 1) % 3));
        }
    }
    Problem::read(&text, &[(&format!("(+ {summands})"), false)])
}

#[test]
fn cores_and_the_relaxation_each_prove_the_bound_of_many_independent_costs() {
    let problem = triangles(40);
    for (off, threads) in [(Technique::Cores, 1), (Technique::Relaxation, 1), (Technique::Incumbent, 2)] {
        let (mut engine, mut config) = (problem.engine(), Config::default());
        config.set(off, false);
        config.threads = threads;
        engine.configure(config);
        let optimum =
            engine.optimise(&problem.terms, &[], &problem.objectives, &Arc::default(), &mut |_, _| {});
        assert_eq!(problem.optima(optimum, &problem.assertions).unwrap(), finite([200]));
    }
}

#[test]
fn bounds_only_close_and_a_stop_keeps_them_with_the_best_model() {
    let (problem, [optimal]) = (triangles(30), finite([150]));
    let mut engine = problem.engine();
    for patience in 1.. {
        let (stop, mut seen) = (Arc::new(AtomicBool::new(false)), Vec::<Bounds>::new());
        let optimum = engine.optimise(&problem.terms, &[], &problem.objectives, &stop, &mut |_, bounds| {
            assert!(seen.last().is_none_or(|last| last.lower <= bounds.lower && bounds.upper <= last.upper));
            seen.push(bounds.clone());
            stop.store(seen.len() >= patience, Ordering::Relaxed);
        });
        let [bounds] = &optimum.bounds[..] else { panic!("there is one objective") };
        let values = problem.values(&optimum.model.unwrap(), &problem.assertions).unwrap();
        assert!(Some(bounds) == seen.last() && bounds.lower <= optimal && optimal <= bounds.upper);
        assert_eq!(bounds.upper, Limit::Finite(values[0].clone()));
        if optimum.answer == Answer::Sat {
            return assert!(patience > 1 && bounds.lower == bounds.upper);
        }
    }
}
