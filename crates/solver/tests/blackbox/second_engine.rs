//! `--engine ca`, judged by the default engine.

use generate::families;
use generate::random::{Kind, Size};
use generate::sexp;

use crate::random::{fresh_judge, try_all};
use crate::{examples, solver};

#[test]
fn gives_the_responses_of_the_uninterpreted_cases() {
    examples::check_all("../../testing/blackbox/cases/uf", &["--engine", "ca"]);
}

#[test]
fn agrees_on_random_problems_and_sessions() {
    let kinds = [Kind::Tiny, Kind::Equalities, Kind::Definitions, Kind::Diamonds, Kind::NearlySymmetric];
    let cases = (0..20).flat_map(|seed| kinds.map(|kind| (kind, seed)));
    let texts = cases.map(|(kind, seed)| match seed % 4 {
        0 => kind.session(Size::Small, seed),
        _ => kind.problem(Size::Small, seed).to_string(),
    });
    let scripts: Vec<_> =
        texts.filter(|text| !text.contains("Int")).map(|text| sexp::parse(&text).unwrap()).collect();
    assert!(scripts.len() > 40, "{}", scripts.len());
    try_all(&mut fresh_judge(), "--engine ca", &scripts);
}

#[test]
fn stops_at_a_limit_and_goes_on() {
    let rest = "(get-info :reason-unknown) (set-option :timeout 0) (assert false) (check-sat)";
    let script = format!("{}{rest}", families::diamonds(60));
    let output = solver("--engine ca --query-timeout 50ms").output(&script).unwrap();
    assert_eq!(output, "unknown\n(:reason-unknown timeout)\nunsat\n");
}

#[test]
fn refuses_integers_and_then_never_says_sat() {
    let script = "(declare-const x Int)\n(assert (< x x)) (check-sat)";
    let expected = "(error \"<stdin>:2:9: the ca engine decides only QF_UF; integers need the default engine\")\nunknown\n";
    assert_eq!(solver("--engine ca").output(script).unwrap(), expected);
}
