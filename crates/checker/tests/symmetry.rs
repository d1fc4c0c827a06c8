//! The rules `leader` and `symmetry`, and the ways in which they could be misused.

use checker::{Error, check};

const PROBLEM: &str = "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
    (declare-const t U) (declare-fun f (U) U) (declare-const x Int) (declare-const y Int)
    (assert (or (= t a) (= t b))) (assert (not (= t a))) (assert (< x y))";

const ASSUMED: &str = "(assume range (or (= t a) (= t b))) (assume side (not (= t a))) (assume less (< x y))";
const LEADER: &str = "(step l (cl true) :rule leader :premises (range) :args (true (= t a) (= t b)))";
const FIRST: &str = "(ite (= (= t a) (= t b)) true (= t a))";

/// What is wrong with the steps, apart from their not being a refutation.
fn fault(steps: &str) -> Option<String> {
    match check(PROBLEM.as_bytes(), format!("{ASSUMED}{steps}").as_bytes(), None) {
        Err(Error::Incomplete) => None,
        result => Some(result.unwrap_err().to_string()),
    }
}

fn symmetry(clause: &str, args: &str) -> String {
    format!("(step s (cl {clause}) :rule symmetry :premises (l) :args ({args}))")
}

fn assert_rejected(steps: &str, reason: &str) {
    let fault = fault(steps).unwrap_or_else(|| panic!("{steps}"));
    assert!(fault.contains(reason), "{steps}: {fault}");
}

#[test]
fn a_model_comes_no_later_than_its_image() {
    for clause in [FIRST, "true", "(ite (= (= t a) (= b t)) true (= t a))"] {
        assert_eq!(fault(&format!("{LEADER}{}", symmetry(clause, "a b b a"))), None, "{clause}");
    }
}

#[test]
fn the_renaming_must_keep_the_facts() {
    for (premises, clause, args) in [
        ("range", "(ite (= (= t a) (= t c)) true (= t a))", "a c c a"),
        ("range", "true", "b a"),
        ("range side", FIRST, "a b b a"),
        ("range less", "true", "x y y x"),
    ] {
        let leader = LEADER.replace("(range)", &format!("({premises})"));
        assert_rejected(&format!("{leader}{}", symmetry(clause, args)), "does not keep");
    }
    let both =
        format!("{}{}", symmetry("true", "a b b a").replace("step s", "step r"), symmetry("true", "b c c b"));
    assert_rejected(&format!("{LEADER}{both}"), "does not keep");
}

#[test]
fn only_constants_of_one_sort_are_renamed() {
    for args in ["a b b", "a x x a", "(f a) b b (f a)", "x 0 0 x", "true false false true"] {
        assert_rejected(&format!("{LEADER}{}", symmetry("true", args)), "pairs of constants");
    }
}

#[test]
fn the_clause_must_follow_the_order() {
    for clause in [
        "(ite (= (= t b) (= t a)) true (= t b))",
        "(ite (= (= t a) (= t b)) true (= t b))",
        "(ite (= (= t a) (= t c)) true (= t a))",
        "(ite (= (= t a) (= t b)) false (= t a))",
        "(= t a)",
        "",
    ] {
        assert_rejected(&format!("{LEADER}{}", symmetry(clause, "a b b a")), "symmetry: ");
    }
}

#[test]
fn there_is_one_order() {
    let opposite = "(step k (cl true) :rule leader :premises (range) :args (true (= t b) (= t a)))";
    assert_rejected(&format!("{LEADER}{opposite}"), "the last `leader`");
    assert_rejected(
        &format!("(step l (cl true) :rule true){}", symmetry(FIRST, "a b b a")),
        "must be a `leader`",
    );
    assert_rejected(&LEADER.replace("(cl true)", "(cl)"), "leader: ");
    let cases = "(step cases (cl (= t a) (= t b)) :rule or :premises (range))";
    assert_rejected(&format!("{cases}{}", LEADER.replace("(range)", "(cases)")), "not a unit");
}

#[test]
fn each_case_has_its_own_order() {
    let leaders = |first: &str| {
        format!(
            "(step k (cl true) :rule leader :premises (range) :args ({first} (= t b) (= t a)))
            (step l (cl true) :rule leader :premises (k) :args ((= x y) (= t a) (= t b)))"
        )
    };
    let step = |excuses: &str| symmetry(&format!("{excuses} {FIRST}"), "a b b a");
    assert_eq!(fault(&(leaders("(< x y)") + &step("(< x y) (not (= x y))"))), None);
    for excuses in ["", "(< x y)", "(not (= x y))", "(not (< x y)) (not (= x y))", "(< x y) (= x y)"] {
        assert_rejected(&(leaders("(< x y)") + &step(excuses)), "does not have the form");
    }
    assert_rejected(&(leaders("(= t b)") + &step("(= t b) (not (= x y))")), "does not keep the cases");
    assert_rejected(&(leaders("true") + &step("(not (= x y))")), "does not have the form");
}

/// The problem is satisfiable, but not by the first model of the range.
#[test]
fn no_other_assumption_may_join_in() {
    let steps = format!(
        "{LEADER}{}
        (step i (cl (not {FIRST}) (= (= t a) (= t b)) (= t a)) :rule ite_pos1)
        (step j (cl (= (= t a) (= t b)) (= t a)) :rule resolution :premises (s i))",
        symmetry(FIRST, "a b b a")
    );
    assert_eq!(fault(&steps), None);
    let mixed = "(step k (cl (= (= t a) (= t b))) :rule resolution :premises (j side))";
    assert_rejected(&format!("{steps}{mixed}"), "need not have it");
}
