//! Steps that each rule must accept, and near misses that it must reject.

use checker::{Error, check};

const DECLARATIONS: &str = "(declare-sort U 0) (declare-const a U) (declare-const b U) (declare-const c U)
    (declare-fun f (U U) U) (declare-fun g (U U) U) (declare-const p Bool) (declare-const q Bool)
    (declare-const r Bool) (declare-const x Int) (declare-const y Int) (declare-const z Int)
    (declare-const u Real) (declare-const v Real) (declare-datatype E ((m) (n) (o))) (declare-const e E)";

/// Whether the step `s` is accepted after `prelude`, which must be.
fn accepts(problem: &str, prelude: &str, step: &str) -> bool {
    let (problem, proof) = (format!("{DECLARATIONS}{problem}"), format!("{prelude}(step s {step})"));
    match check(problem.as_bytes(), proof.as_bytes(), None) {
        Ok(_) | Err(Error::Incomplete) => true,
        Err(Error::Step { name, reason, .. }) if name == "s" && reason.contains(": ") => false,
        Err(error) => panic!("{step} did not reach its rule: {error}"),
    }
}

/// Each case is the literals of a clause, then optionally `:` and the arguments.
fn rule(name: &str, accepted: &[&str], rejected: &[&str]) {
    for (cases, expected) in [(accepted, true), (rejected, false), (&[""][..], false)] {
        for case in cases {
            let step = match case.split_once(" : ") {
                Some((clause, args)) => format!("(cl {clause}) :rule {name} :args ({args})"),
                None => format!("(cl {case}) :rule {name}"),
            };
            assert_eq!(accepts("", "", &step), expected, "{step}");
        }
    }
}

#[test]
fn constants_and_negation() {
    rule("true", &["true"], &["false", "p", "true p", "true : 1"]);
    rule("false", &["(not false)"], &["false", "(not true)", "(not false) p"]);
    rule(
        "not_not",
        &["(not (not (not p))) p", "(not (not (not (not p)))) (not p)"],
        &["(not (not p)) p", "(not (not (not p))) q", "(not (not (not p)))"],
    );
}

#[test]
fn conjunction_and_disjunction() {
    rule(
        "and_pos",
        &["(not (and p q r)) q : 1"],
        &[
            "(not (and p q)) q : 0",
            "(not (and p q)) q : 2",
            "(not (and p q)) q",
            "(not (or p q)) p : 0",
            "(and p q) p : 0",
        ],
    );
    rule(
        "or_neg",
        &["(or p q) (not p) : 0"],
        &["(or p q) p : 0", "(or p q) (not r) : 0", "(or p q) (not p) : -1"],
    );
    rule(
        "and_neg",
        &["(and p q) (not p) (not q)"],
        &["(and p q) (not p)", "(and p q) (not p) q", "(and p (not q)) (not p) q"],
    );
    rule("or_pos", &["(not (or p q)) p q"], &["(not (or p q)) p", "(not (or p q)) q p", "(or p q) p q"]);
}

/// Of all clauses over a connective and its operands, each rule takes one, and that one is a tautology.
#[test]
fn connectives_of_fixed_arity() {
    let literals = ["", "p", "(not p)", "q", "(not q)", "r", "(not r)"];
    let formulas =
        ["(=> p q)", "(xor p q)", "(= p q)", "(ite p q r)", "(=> p q r)", "(xor p q r)", "(= p q r)"];
    let heads: Vec<_> =
        formulas.iter().flat_map(|formula| [formula.to_string(), format!("(not {formula})")]).collect();
    for (name, clause) in [
        ("implies_pos", "(not (=> p q)) (not p) q"),
        ("implies_neg1", "(=> p q) p "),
        ("implies_neg2", "(=> p q) (not q) "),
        ("xor_pos1", "(not (xor p q)) p q"),
        ("xor_pos2", "(not (xor p q)) (not p) (not q)"),
        ("xor_neg1", "(xor p q) p (not q)"),
        ("xor_neg2", "(xor p q) (not p) q"),
        ("equiv_pos1", "(not (= p q)) p (not q)"),
        ("equiv_pos2", "(not (= p q)) (not p) q"),
        ("equiv_neg1", "(= p q) (not p) (not q)"),
        ("equiv_neg2", "(= p q) p q"),
        ("ite_pos1", "(not (ite p q r)) p r"),
        ("ite_pos2", "(not (ite p q r)) (not p) q"),
        ("ite_neg1", "(ite p q r) p (not r)"),
        ("ite_neg2", "(ite p q r) (not p) (not q)"),
    ] {
        let tails = literals[1..].iter().flat_map(|first| literals.map(|second| format!("{first} {second}")));
        let all = tails.flat_map(|tail| heads.iter().map(move |head| format!("{head} {tail}")));
        let accepted: Vec<_> =
            all.filter(|clause| accepts("", "", &format!("(cl {clause}) :rule {name}"))).collect();
        assert_eq!(accepted, [clause], "{name}");
    }
}

#[test]
fn shorthand() {
    rule(
        "distinct_elim",
        &[
            "(= (distinct a b) (not (= b a)))",
            "(= (distinct a b c) (and (not (= a b)) (not (= a c)) (not (= b c))))",
            "(= (distinct p q r) false)",
        ],
        &[
            "(= (distinct a b) (= a b))",
            "(= (distinct p q) false)",
            "(= (distinct a b c) false)",
            "(= (distinct p q r) true)",
            "(= (distinct a b c) (and (not (= a b)) (not (= a c))))",
            "(= (distinct a b c) (and (not (= a b)) (not (= a c)) (not (= b c)) p))",
            "(= (distinct a b c) (and (not (= a b)) (not (= a c)) (not (= a b))))",
        ],
    );
    rule(
        "nary_elim",
        &["(= (= a b c) (and (= a b) (= b c)))", "(= (=> p q r) (=> p (=> q r)))"],
        &[
            "(= (= a b c) (and (= a b)))",
            "(= (= a b c) (and (= a b) (= b b)))",
            "(= (=> p q r) (=> (=> p q) r))",
            "(= (=> p q r) (=> p (=> q p)))",
        ],
    );
}

#[test]
fn equality() {
    rule("eq_reflexive", &["(= a a)"], &["(= a b)", "(= a a b)", "(not (= a a))"]);
    rule(
        "eq_transitive",
        &["(not (= a b)) (not (= b c)) (= a c)", "(not (= b a)) (not (= c b)) (= a c)"],
        &[
            "(not (= a b)) (not (= b a)) (= a c)",
            "(not (= a b)) (= b c) (= a c)",
            "(not (= a b)) (not (= c c)) (= a c)",
            "(= a a)",
        ],
    );
    rule(
        "eq_congruent",
        &[
            "(not (= a b)) (not (= a c)) (= (f a c) (f b a))",
            "(not (= x y)) (not (= 1 1)) (= (+ x 1) (+ y 1))",
        ],
        &[
            "(not (= a b)) (not (= c c)) (= (f a c) (g b c))",
            "(not (= a b)) (= (f a c) (f b a))",
            "(not (= a b)) (not (= c c)) (= (f a c) (f b a))",
            "(not (= x x)) (not (= y y)) (= (+ x y) (+ x y z))",
            "(= a b)",
        ],
    );
    rule(
        "ite_intro",
        &["(= q (and q (ite p (= a (ite p a b)) (= (ite p a b) b))))"],
        &[
            "(= q (and r (ite p (= a (ite p a b)) (= b (ite p a b)))))",
            "(= q (and q (ite r (= a (ite p a b)) (= b (ite p a b)))))",
            "(= q (and q (ite p (= b (ite p a b)) (= a (ite p a b)))))",
            "(= q (and q (ite p (= a (ite p a b)) (= c (ite p a c)))))",
            "(= q (and q r))",
        ],
    );
}

#[test]
fn arithmetic() {
    rule(
        "la_generic",
        &[
            "(not (< x y)) (not (< y (+ x 1))) : 1 1",
            "(not (>= (- x y) 3)) (> x (+ y 2)) : 1 1",
            "(not (= x (+ y 1))) (not (= (- x) (- y))) : 1 1",
            "(not (= x y)) (<= x y) : (- 1) 1",
            "(not (<= (* 2 x) 3)) (<= x 1) : 1 2",
            "(not (> x 9223372036854775807)) (not (< x (- 9223372036854775807))) : 1 1",
        ],
        &[
            "(not (< x y)) (not (< y (+ x 2))) : 1 1",
            "(not (<= x y)) (not (<= y x)) : 1 1",
            "(not (< x y)) (not (< y z)) : 1 1",
            "(not (< x y)) (not (< y x)) : 0 0",
            "(not (< x y)) (not (< y x)) : 1",
            "(not (< x y)) (not (< y x)) : 1 x",
            "(not (<= x 0)) (not (<= x 5)) : (- 1) 1",
            "(not (= x y)) (<= x y) : 1 1",
            "(= x y) (not (< x y)) : 1 1",
            "(not (= x y)) (not (= y x)) : 1 1",
            "(not (< (* x y) 0)) : 1",
            "(< x (+ x 1) y) : 1",
            "(not (= a a)) : 1",
        ],
    );
    rule(
        "la_disequality",
        &["(or (= x y) (not (<= x y)) (not (<= y x)))"],
        &[
            "(or (= x y) (not (<= x y)) (not (<= x y)))",
            "(or (= x z) (not (<= x y)) (not (<= y x)))",
            "(or (= x y) (not (<= x y)))",
        ],
    );
    rule(
        "poly_simp",
        &["(= (* 2 x (- 3)) (* (- 6) x))", "(= (- (+ x 2) x) 2)", "(= (* x 0 y) 0)"],
        &["(= (* 2 x 3) (* 5 x))", "(= (* x y) 0)", "(= (+ x 1) x)", "(= a a)"],
    );
    rule(
        "div_simplify",
        &["(= (div (- 7) 2) (- 4))"],
        &["(= (div (- 7) 2) (- 3))", "(= (div 7 0) 0)", "(= (div x 2) 0)"],
    );
    rule(
        "mod_simplify",
        &["(= (mod (- 7) (- 2)) 1)"],
        &["(= (mod (- 7) 2) (- 1))", "(= (mod 7 0) 7)", "(= (div 2 2) 0)"],
    );
    rule("evaluate", &["(= (abs (- 7)) 7)"], &["(= (abs (- 7)) (- 7))", "(= (abs x) x)"]);
}

#[test]
fn resolution() {
    let problem = "(assert (or p q r)) (assert (not p)) (assert (not q)) (assert (not (not q)))";
    let prelude = "(assume all (or p q r)) (assume np (not p)) (assume nq (not q)) (assume nnq (not (not q)))
        (step split (cl (not (or p q r)) p q r) :rule or_pos)
        (step both (cl (= p q) p q) :rule equiv_neg2) (step neither (cl (= p q) (not p) (not q)) :rule equiv_neg1)";
    for (clause, premises, args, expected) in [
        ("r", "all split np nq", "", true),
        ("r q r", "split all np", "", true),
        ("", "nq nnq", "", true),
        ("", "nnq nq", "", true),
        ("q r", "all split np", "(or p q r) true p true", true),
        ("(not (or p q r)) q r", "np split", "p false", true),
        ("(= p q) p (not p)", "both neither", "q true", true),
        ("", "all split np nq", "", false),
        ("r p", "all split np nq", "", false),
        ("r", "all split np", "", false),
        ("r", "all np split nq", "", false),
        ("(= p q)", "both neither", "", false),
        ("(not p)", "np", "", false),
        ("", "", "", false),
        ("p q r", "all split", "(or p q r) false", false),
        ("p q r", "all split", "p true", false),
        ("p q r", "all split", "(or p q r) q", false),
        ("q r", "all split np", "(or p q r) true", false),
        ("(not (or p q r)) q r (not q)", "split nq", "p true", false),
    ] {
        let step = format!("(cl {clause}) :rule resolution :premises ({premises}) :args ({args})");
        assert_eq!(accepts(problem, prelude, &step), expected, "{step}");
    }
}

#[test]
fn a_repeated_pivot_needs_contraction() {
    let prelude = "(assume h p) (step twice (cl (and p p) (not p) (not p)) :rule and_neg)";
    for (step, expected) in [
        ("(cl (and p p) (not p)) :rule contraction :premises (twice)", true),
        ("(cl (and p p)) :rule contraction :premises (twice)", false),
        ("(cl (and p p) (not p) (not p)) :rule contraction :premises (twice)", false),
        ("(cl) :rule contraction", false),
        ("(cl (and p p)) :rule resolution :premises (twice h)", true),
        ("(cl (and p p)) :rule resolution :premises (h twice)", false),
    ] {
        assert_eq!(accepts("(assert p)", prelude, step), expected, "{step}");
    }
}

#[test]
fn other_rules_and_stray_premises_are_refused() {
    for name in ["hole", "lia_generic", "trust", "assume", "subproof"] {
        rule(name, &[], &["true"]);
    }
    assert!(!accepts("(assert p)", "(assume h p)", "(cl true) :rule true :premises (h)"));
}

#[test]
fn taking_premises_apart() {
    let (problem, prelude) = (
        "(assert (and p q)) (assert (or p q)) (assert (ite p q r)) (assert (= p q))",
        "(assume both (and p q)) (assume either (or p q)) (assume choice (ite p q r)) (assume same (= p q))",
    );
    for (step, expected) in [
        ("(cl q) :rule and :premises (both) :args (1)", true),
        ("(cl q) :rule and :premises (both) :args (0)", false),
        ("(cl r) :rule and :premises (both) :args (2)", false),
        ("(cl q) :rule and :premises (either) :args (1)", false),
        ("(cl q) :rule and :args (1)", false),
        ("(cl p q) :rule or :premises (either)", true),
        ("(cl p) :rule or :premises (either)", false),
        ("(cl p r) :rule or :premises (either)", false),
        ("(cl p q) :rule or :premises (both)", false),
        ("(cl p q) :rule or", false),
        ("(cl p r) :rule ite1 :premises (choice)", true),
        ("(cl p q) :rule ite1 :premises (choice)", false),
        ("(cl (not p) r) :rule ite1 :premises (choice)", false),
        ("(cl p r) :rule ite1", false),
        ("(cl (not p) q) :rule equiv1 :premises (same)", true),
        ("(cl p q) :rule equiv1 :premises (same)", false),
        ("(cl (not p) q) :rule equiv1 :premises (either)", false),
        ("(cl p (not q)) :rule equiv2 :premises (same)", true),
        ("(cl (not p) (not q)) :rule equiv2 :premises (same)", false),
        ("(cl p (not r)) :rule equiv2 :premises (same)", false),
        ("(cl (not p) q) :rule ite2 :premises (choice)", true),
        ("(cl (not p) r) :rule ite2 :premises (choice)", false),
        ("(cl p q) :rule ite2 :premises (choice)", false),
        ("(cl (not p) q) :rule ite2 :premises (both)", false),
    ] {
        assert_eq!(accepts(problem, prelude, step), expected, "{step}");
    }
}

#[test]
fn reals_have_no_next_number() {
    rule(
        "la_generic",
        &[
            "(not (< u v)) (not (<= v u)) : 1 1",
            "(not (<= (* 3.0 u) 1.0)) (not (> u (/ 1.0 3.0))) : 1 3",
            "(not (< x y)) (not (< (to_real y) (+ (to_real x) 1.0))) : 1 1",
        ],
        &[
            "(not (< u v)) (not (< v (+ u 1.0))) : 1 1",
            "(not (<= u v)) (not (<= v u)) : 1 1",
            "(not (<= u v)) (not (<= v u)) (not (< u 0.0)) : 1 1 0",
            "(not (< (/ u 0.0) 0.0)) : 1",
        ],
    );
    rule(
        "poly_simp",
        &["(= (/ (+ u u) 2.0) u)"],
        &["(= (/ u 2.0) u)", "(= (/ 1.0 0.0) 0.0)", "(= (/ u u) 1.0)"],
    );
}

#[test]
fn enumerations() {
    rule(
        "enumeration",
        &["(distinct m n o)", "(or (= e m) (= e n) (= e o))"],
        &[
            "(distinct m n e)",
            "(distinct m n o m)",
            "(distinct a b)",
            "(or (= e m) (= e n))",
            "(or (= e m) (= e n) (= e n))",
            "(or (= e m) (= e n) (= m o))",
            "(or (= a b) (= a c))",
            "(or)",
        ],
    );
}
