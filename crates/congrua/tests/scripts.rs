//! The command language, response by response.

use std::io::{self, Read};
use std::time::Duration;

use congrua::{Error, Interpreter, Options};

const PRELUDE: &str = "(declare-sort U 0) (declare-const a U) (declare-const p Bool) (declare-const q Bool) \
    (declare-const x Int) (declare-const y Int) (declare-fun f (Int Bool) Int)\n";

fn responses(interpreter: Interpreter, script: impl Read) -> Vec<String> {
    let mut output = Vec::new();
    let summary = interpreter.run(script, &mut output).unwrap();
    let lines: Vec<_> = String::from_utf8(output).unwrap().lines().map(str::to_owned).collect();
    assert_eq!(summary.errors, lines.iter().filter(|line| line.starts_with("(error")).count());
    lines
}

/// An expected `error: text` stands for an error that contains the text.
#[track_caller]
fn expect(script: &str, expected: &[&str]) {
    let mut options = Options::default();
    options.check_models = true;
    let lines = responses(Interpreter::new(options), format!("{PRELUDE}{script}").as_bytes());
    let matches = |(line, wanted): (&String, &&str)| match wanted.strip_prefix("error: ") {
        Some(cause) => line.starts_with("(error \"script:") && line.contains(cause),
        None => line == wanted,
    };
    assert!(lines.len() == expected.len() && lines.iter().zip(expected).all(matches), "{lines:#?}");
}

/// Far too hard to finish: 40 pigeons, each kept from one hole so that no two are alike, in 39 holes.
fn hard_assertions() -> String {
    let (pigeons, holes) = (0..40, 0..39);
    let mut text = String::new();
    for i in pigeons.clone() {
        text.extend(holes.clone().map(|h| format!("(declare-const in{i}-{h} Bool)")));
        let places: String = holes.clone().filter(|&h| h != i).map(|h| format!(" in{i}-{h}")).collect();
        text += &format!("(assert (or{places}))");
        text.extend(
            (0..i).flat_map(|j| {
                holes.clone().map(move |h| format!("(assert (not (and in{i}-{h} in{j}-{h})))"))
            }),
        );
    }
    text
}

#[test]
fn values_repeat_their_terms_as_written() {
    expect(
        "(define-fun next ((n Int)) Int (+ n 1)) (assert (= x -2)) (check-sat) \
         (get-value ((next  x) (let ((z x)) (* z z)) a)) (get-value ((div x 0))) (get-value (|x|))",
        &[
            "sat",
            "(((next x) (- 1)) ((let ((z x)) (* z z)) 4) (a (as @U_0 U)))",
            "error: division by zero",
            "((|x| (- 2)))",
        ],
    );
}

#[test]
fn a_model_defines_each_declared_function_and_nothing_else() {
    let script = "(declare-fun |a b| (Int Bool) Int) (define-fun one ((n Int)) Bool (= n 1)) \
        (assert (one (|a b| -5 true))) (check-sat) (get-model)";
    let definition =
        "  (define-fun |a b| ((x!0 Int) (x!1 Bool)) Int (ite (and (= x!0 (- 5)) (= x!1 true)) 1 0))";
    assert_eq!(
        responses(Interpreter::new(Options::default()), script.as_bytes()),
        ["sat", "(", definition, ")"]
    );
}

#[test]
fn models_and_cores_last_until_the_assertions_change() {
    expect(
        "(get-model) (assert p) (check-sat) (assert c) (declare-const z Int) (get-value (p z)) (get-unsat-assumptions) \
         (assert q) (get-value (p)) (check-sat) (push 1) (get-assignment)",
        &[
            "error: no model",
            "sat",
            "error: `c`",
            "((p true) (z 0))",
            "error: no core",
            "error: no model",
            "sat",
            "error: no model",
        ],
    );
}

#[test]
fn assignments_and_assertions_follow_scopes() {
    expect(
        "(get-assertions) (set-option :produce-assertions true) (assert (or (! p :named |is p|) (< (! x :named n) x))) \
         (push 1) (assert (! q :named gone)) (pop 1) (assert (not ; no\n q)) (check-sat) (get-assignment) (get-assertions)",
        &[
            "error: :produce-assertions",
            "sat",
            "((|is p| true))",
            "((or (! p :named |is p|) (< (! x :named n) x))",
            " (not q))",
        ],
    );
}

#[test]
fn minimal_cores_drop_every_spare_member() {
    expect(
        "(set-option :produce-unsat-cores true) (set-option :minimal-unsat-cores true) \
         (assert (! (and p (< x y)) :named first)) (assert (! (= a a) :named idle)) \
         (assert (! (=> p q) :named step)) (assert (! (and p (not q)) :named last)) (check-sat) (get-unsat-core) \
         (reset-assertions) (declare-const r Bool) (declare-const s Bool) (assert (or r s)) \
         (check-sat-assuming ((not  r) true (not s))) (get-unsat-assumptions) (get-unsat-core)",
        &["unsat", "(step last)", "unsat", "((not r) (not s))", "()"],
    );
}

#[test]
fn options_that_shape_assertions_cannot_change_under_them() {
    expect(
        "(assert (! false :named n)) (set-option :produce-unsat-cores true) (check-sat) (get-unsat-core) \
         (set-option :random-seed -1) (set-option :random-seed 7) (get-option :random-seed) (get-option :none) \
         (set-option :regular-output-channel \"file\") (reset) (get-option :random-seed)",
        &[
            "error: before any",
            "unsat",
            "error: :produce-unsat-cores",
            "error: numeral",
            "7",
            "unsupported",
            "error: not allowed",
            "0",
        ],
    );
}

#[test]
fn one_push_of_many_levels_pops_level_by_level() {
    expect(
        "(push 1000000) (assert false) (pop 1) (check-sat) (assert false) (push 0) (pop 0) (check-sat) \
         (get-info :assertion-stack-levels) (pop 1000000) (push 99999999999999999999999) (pop 999999) (check-sat)",
        &["sat", "unsat", "(:assertion-stack-levels 999999)", "error: cannot pop", "error: limit", "sat"],
    );
}

#[test]
fn whatever_is_left_out_turns_sat_into_unknown() {
    let refused = [
        "(assert (and p\n(< 0 (* x y))))",
        "(assert (exists ((z Int)) false))",
        "(declare-const r Real) (assert (< r x r))",
        "(minimize (+ x y))",
        "(assert-soft (< (* x y) 0))",
        "(define-sort Word () (_ BitVec 8)) (declare-const w Word) (assert (distinct w w))",
        "(declare-datatypes ((T 0)) (((t) (next (before T))))) (assert (distinct t t))",
        "(define-fun-rec z () Int (+ z 1))",
        // Z3 or cvc5 accepts each of the rest.
        "(assert (distinct f f))",
        "(assert (= p 2))",
        "(assert (< (ite p x q) x))",
        "(assert (xor false))",
        "(assert (let () false))",
        "(assert (let ((z p) (z q)) false))",
        "(assert (equiv p (not p)))",
        "(assert (distinct 2x 2))",
        "(assert (distinct a (as @U_0 U)))",
        "(assert (! false :named x))",
        "(assert-not true)",
        "(declare-const a Int) (assert (< a a))",
        "(declare-const a (_ BitVec 8)) (assert (< a a))",
        "(define-fun f ((z U)) Bool false) (assert (f a))",
        "(declare-fun + (U U) U) (assert (< (+ x 1) x))",
        "(declare-const match Bool) (assert (distinct match match))",
        "(declare-const c,d Int) (assert (< c,d c,d))",
        "(declare-const b bool) (assert (distinct b b))",
        "(declare-var z Int) (assert (< z z))",
        "(declare-sort-parameter X) (declare-fun id (X) X) (assert (distinct (id a) (id a)))",
    ];
    for commands in refused {
        let script = format!(
            "{PRELUDE}(push 1) {commands} (check-sat) (get-info :reason-unknown) (assert false) (check-sat) (pop 1) (check-sat)"
        );
        let mut lines = responses(Interpreter::new(Options::default()), script.as_bytes());
        lines.retain(|line| !line.starts_with("(error") && line != "unsupported");
        assert_eq!(lines, ["unknown", "(:reason-unknown incomplete)", "unsat", "sat"], "{commands}");
    }
    expect("(declare-const r String) (check-sat)", &["error: `String`", "sat"]);
    expect("(define-fun z () Int\n  (* x y))\n(assert (< z 0))", &["error: 3:3: a product"]);
    expect("(check-sat-assuming ((< (* x y) 0))) (check-sat)", &["error: 2:25: a product", "sat"]);
}

#[test]
fn a_plain_mistake_has_no_effect_unless_a_peer_would_know_better() {
    expect(
        "(declare-const x Int) (assert (f x)) (assert (and x p)) (assert (= a x)) (assert (not)) (check-sat)",
        &["error: already", "error: expected 2", "error: sort", "error: sort", "error: expected 1", "sat"],
    );
    expect(
        "(set-logic HO_ALL) (assert (distinct (f x) (f x))) (check-sat)",
        &["error: expected 2", "unknown"],
    );
    expect(
        "(reset-assertions) (assert typo) (check-sat) (assert (and p (not p))) (check-sat)",
        &["error: `typo`", "sat", "error: `p`", "unknown"],
    );
}

#[test]
fn z3_s_commands_are_read() {
    expect(
        "(assert (= x 4)) (check-sat p (not  p)) (get-unsat-assumptions) (push 1) (model-add y () Int (+ z 1)) \
         (model-add z () Int 0) (model-add y () Int (+ z 1)) (model-add z () Int (* 2 x)) (model-del q) \
         (check-sat-using (or-else smt sat) :print false) (eval y :completion true) (pop 1) (check-sat) (eval y) \
         (model-add f ((n Int) (b Bool)) Int n) (model-add true () Bool p)",
        &["unsat", "(p (not p))", "error: `z`", "sat", "9", "sat", "0", "unsupported", "error: no constant"],
    );
}

#[test]
fn options_from_flags_outlast_a_reset() {
    let mut interpreter = Interpreter::new(Options::default());
    for (key, value) in [("unsat_core", "true"), ("smt.random_seed", "7"), ("smt.arith.solver", "2")] {
        interpreter.peer_option(key, value).unwrap();
    }
    assert!(matches!(interpreter.peer_option("model", "3"), Err(Error::OptionValue { .. })));
    for (key, value) in [("smt.no_such_option", "1"), ("opt.priority", "pareto"), ("rlimit", "9")] {
        assert!(matches!(interpreter.peer_option(key, value), Err(Error::UnknownOption(_))), "{key}");
    }
    let script = "(reset) (get-option :seed) (assert (! false :named n)) (check-sat) (get-unsat-core)";
    assert_eq!(responses(interpreter, script.as_bytes()), ["7", "unsat", "(n)"]);
}

#[test]
fn a_summary_counts_the_queries() {
    for (script, queries) in [("(assert true)", 0), ("(check-sat) (reset) (check-sat-assuming ())", 2)] {
        let summary = Interpreter::new(Options::default()).run(script.as_bytes(), io::sink()).unwrap();
        assert_eq!(summary.queries, queries);
    }
}

#[test]
fn success_is_printed_only_where_nothing_else_is() {
    expect(
        "(set-option :print-success true) (declare-const z Int) (assert p) (assert c) (check-sat) (reset) (push 1) (exit) (check-sat)",
        &["success", "success", "success", "error: `c`", "sat", "success"],
    );
}

#[test]
fn a_query_that_runs_out_of_time_leaves_the_solver_usable() {
    let script = format!(
        "(push 1) {} (set-option :timeout 20) (check-sat) (get-info :reason-unknown) (pop 1) (set-option :timeout 0) (check-sat)",
        hard_assertions()
    );
    expect(&script, &["unknown", "(:reason-unknown timeout)", "sat"]);
}

#[test]
fn limits_and_interruption_end_an_endless_script() {
    let script = || io::repeat(b' ');
    let timed = Interpreter::new(Options::default()).time_limit(Some(Duration::from_millis(20)));
    assert_eq!(responses(timed, script()), ["unknown"]);

    let mut options = Options::default();
    options.memory = Some(1);
    assert_eq!(responses(Interpreter::new(options), script()), ["unknown"]);

    let interpreter = Interpreter::new(Options::default());
    interpreter.interrupter().interrupt();
    assert_eq!(responses(interpreter, script()), ["unknown"]);
}

#[test]
fn a_stream_that_fails_is_an_error_value() {
    let run = Interpreter::new(Options::default()).run(&b"(check-sat)"[..], &mut [0_u8; 2][..]);
    assert!(matches!(run, Err(Error::Write(_))));
}
