//! Whole proofs: what they may assume, which query they are of, and malformed text.

const PROBLEM: &str = "(declare-const p Bool) (assert p) (assert (not p)) (check-sat)";
const PROOF: &str = "(assume a p)\n(assume b (not p))\n(step c (cl) :rule resolution :premises (a b))\n";

fn check(problem: &str, proof: &str, query: Option<usize>) -> Result<Vec<usize>, String> {
    checker::check(problem.as_bytes(), proof.as_bytes(), query).map_err(|error| error.to_string())
}

#[test]
fn a_solver_s_whole_output_is_accepted() {
    for proof in [PROOF.to_owned(), format!("unsat\n(\n{PROOF})\n"), format!("; query 1\r\n{PROOF}")] {
        assert_eq!(check(PROBLEM, &proof, None), Ok(vec![1]));
    }
    assert_eq!(check(&PROBLEM.replace("(check-sat)", ""), PROOF, None), Ok(vec![1]));
}

#[test]
fn the_first_fault_is_named() {
    for (good, bad, message) in [
        (
            "(assume a p)",
            "(assume a false)",
            "1:1: step a: the assumption is not an assertion of the problem",
        ),
        ("(assume b", "(assume a", "2:1: step a: the name is used twice"),
        ("(a b)", "(a c)", "3:1: step c: the premise c is not an earlier step"),
        ("resolution", "hole", "3:1: step c: hole: the rule is unknown"),
        ("(step c (cl) :rule resolution :premises (a b))", "", "the proof does not reach the empty clause"),
        ("(a b))", "(a b)) (step d (cl p) :rule true)", "step d: true: the clause does not have the form"),
        ("(cl)", "(cl 1)", "step c: a literal is not a formula"),
        ("(cl)", "(cl q)", "3:13: step c: "),
        ("(a b))", "(a b) :discharge (a))", "step c: unexpected `:discharge`"),
        ("(assume a p)", "(define-fun a () Bool p)", "expected `assume` or `step`, found `define-fun`"),
        ("(assume a p)", "(assume a (! (not p) :named p))", "step a: "),
        ("(assume a p)", "sat (assume a p)", "expected `unsat`, found `sat`"),
    ] {
        let error = check(PROBLEM, &PROOF.replace(good, bad), None).unwrap_err();
        assert!(error.contains(message), "{bad}: {error}");
    }
}

#[test]
fn no_truncated_proof_is_accepted() {
    for whole in [PROOF.trim_end().to_owned(), format!("({PROOF})")] {
        for length in 0..whole.len() {
            assert!(check(PROBLEM, &whole[..length], None).is_err(), "{length}");
        }
    }
    assert!(check(PROBLEM, &format!("({PROOF}) (assume d p)"), None).is_err());
}

#[test]
fn assumptions_must_be_in_force_together() {
    let popped =
        "(declare-const p Bool) (push 1) (assert p) (check-sat) (pop 1) (assert (not p)) (check-sat)";
    let late = "(declare-const p Bool) (assert p) (check-sat) (assert (not p))";
    let assumed_apart = "(declare-const p Bool) (check-sat-assuming (p)) (check-sat-assuming ((not p)))";
    for problem in [popped, late, assumed_apart] {
        assert!(check(problem, PROOF, None).unwrap_err().contains("step b: the assumption is not"));
    }
}

#[test]
fn a_proof_belongs_to_a_query() {
    let problem = "(declare-const p Bool) (assert p) (check-sat) (check-sat-assuming ((not p))) (check-sat)
        (assert (not p)) (check-sat)";
    assert_eq!(check(problem, PROOF, None), Ok(vec![2]));
    assert_eq!(check(problem, PROOF, Some(4)), Ok(vec![4]));
    assert!(check(problem, PROOF, Some(3)).is_err());
    assert_eq!(check(problem, PROOF, Some(5)).unwrap_err(), "the problem has no query 5");
    let both = format!("; query 2\n{PROOF}; query 4\n{PROOF}");
    assert_eq!(check(problem, &both, None), Ok(vec![2, 4]));
    assert_eq!(check(problem, &both, Some(3)).unwrap_err(), "there is no proof of query 3");
    assert!(
        check(problem, &both.replace("query 4", "query 3"), None).unwrap_err().starts_with("7:1: step b")
    );
}

#[test]
fn only_the_standard_s_shorthand_may_be_spelt_out() {
    let problem = "(declare-const x Int) (declare-const p Bool) (assert (xor p (< 0 x 9) p))";
    for (assumption, expected) in [
        ("(xor p (< 0 x 9) p)", true),
        ("(xor (xor p (and (< 0 x) (< x 9))) p)", true),
        ("(xor (xor p (and (< 0 x) (< 0 9))) p)", false),
        ("(xor p (and (< 0 x) (< x 9)))", false),
        ("(< 0 x 9)", false),
    ] {
        let error = check(problem, &format!("(assume a {assumption})"), None).unwrap_err();
        assert_eq!(error.contains("does not reach"), expected, "{assumption}");
    }
}

#[test]
fn scopes_and_options_mean_what_they_do_to_the_solver() {
    let late = (include_str!("satisfiable/late-option.smt2"), include_str!("satisfiable/late-option.alethe"));
    assert!(check(late.0, late.1, None).unwrap_err().contains("must be set before"));
    let short =
        (include_str!("satisfiable/short-option.smt2"), include_str!("satisfiable/short-option.alethe"));
    assert!(check(short.0, short.1, None).unwrap_err().contains("step b"));
    // With no model the solver takes `n` back, and so drops the second assertion.
    let named = "(declare-const p Bool) (get-value ((! p :named n))) (assert p) (assert (not n)) (check-sat)";
    assert!(check(named, PROOF, None).unwrap_err().contains("only a run can tell"));
}

#[test]
fn a_later_query_is_noticed_even_past_an_error() {
    assert!(!checker::has_several_queries(format!("{PROBLEM} (get-proof) (exit) (check-sat)").as_bytes()));
    assert!(checker::has_several_queries(format!("{PROBLEM} (pop 1) (check-sat)").as_bytes()));
}
