//! Damages good proofs. Whatever the checker still accepts must be right by the engine's account.

mod common;

use std::sync::LazyLock;

use common::{is_satisfiable, kinds, prove};
use fastrand::Rng;
use generate::random::{Kind, Size};
use generate::sexp::{self, Sexp};

const SEEDS: u64 = 8;

/// Unsatisfiable problems with their proofs.
static PROVED: LazyLock<Vec<(String, Vec<Sexp>)>> = LazyLock::new(|| {
    let problems =
        kinds().flat_map(|kind| (0..SEEDS).map(|seed| kind.problem(Size::Small, seed).to_string()));
    problems
        .filter_map(|problem| prove(&problem).map(|proof| (problem, sexp::parse(&proof).unwrap())))
        .collect()
});

fn is_accepted(problem: &str, proof: &[Sexp]) -> bool {
    checker::check(problem.as_bytes(), sexp::lines(proof).as_bytes(), None).is_ok()
}

fn parse(text: &str) -> Sexp {
    sexp::parse(text).unwrap().remove(0)
}

fn items(list: &mut Sexp) -> &mut Vec<Sexp> {
    let Sexp::List(items) = list else { panic!("{list} is not a list") };
    items
}

/// The list after a keyword of a step.
fn attribute<'a>(step: &'a mut Sexp, keyword: &str) -> Option<&'a mut Vec<Sexp>> {
    let position = step.items().iter().position(|item| item.name() == keyword)?;
    Some(items(&mut items(step)[position + 1]))
}

/// Applies `mutate` to random steps, and returns the damaged proofs with their problems.
fn mutants(mutate: impl Fn(&mut Sexp, &mut Rng) -> Option<()>) -> Vec<(&'static str, Vec<Sexp>)> {
    let (mut rng, mut mutants) = (Rng::with_seed(0), Vec::new());
    for (problem, proof) in PROVED.iter() {
        let mut positions: Vec<_> = (0..proof.len()).filter(|&at| proof[at].head() == "step").collect();
        rng.shuffle(&mut positions);
        let mutant = |position: usize| {
            let mut step = proof[position].clone();
            mutate(&mut step, &mut rng)?;
            Some((problem.as_str(), [&proof[..position], &[step], &proof[position + 1..]].concat()))
        };
        mutants.extend(positions.into_iter().filter_map(mutant).take(5));
    }
    assert!(mutants.len() >= 50, "{}", mutants.len());
    mutants
}

fn assert_all_rejected(mutants: Vec<(&str, Vec<Sexp>)>) {
    for (problem, proof) in mutants {
        assert!(!is_accepted(problem, &proof), "{problem}\n{}", sexp::lines(&proof));
    }
}

#[test]
fn undamaged_proofs_are_accepted() {
    assert!(PROVED.iter().all(|(problem, proof)| is_accepted(problem, proof)));
}

#[test]
fn dropping_a_premise() {
    assert_all_rejected(mutants(|step, rng| {
        let premises = attribute(step, ":premises")?;
        premises.remove(rng.usize(..premises.len()));
        Some(())
    }));
}

#[test]
fn flipping_a_literal() {
    assert_all_rejected(mutants(|step, rng| {
        let literal = rng.choice(&mut items(&mut items(step)[2])[1..])?;
        *literal = parse(&format!("(not {literal})"));
        Some(())
    }));
}

#[test]
fn changing_a_coefficient() {
    let mut mutants = mutants(|step, rng| {
        // A lone literal is contradictory at any scale.
        (step.items()[4].name() == "la_generic" && step.items()[2].args().len() > 1).then_some(())?;
        *rng.choice(attribute(step, ":args")?)? = parse("1000003");
        Some(())
    });
    // So is a bound on how far the origin of a schedule is from itself.
    let shops = [Kind::Schedules, Kind::OptionalShops]
        .map(|kind| (0..SEEDS).map(move |seed| kind.problem(Size::Small, seed).to_string()));
    let shops: Vec<_> = shops.into_iter().flatten().collect();
    mutants.retain(|(problem, _)| !shops.iter().any(|shop| shop == problem));
    assert_all_rejected(mutants);
}

/// The same numeral changes in the problem and the proof, so the assumptions still match.
#[test]
fn changing_a_constant_throughout() {
    let declarations = "(declare-const x Int) (declare-const y Int) (declare-fun f (Int) Int)";
    for assertion in [
        "(and (< (+ x 70) y) (< y (+ x 71)))",
        "(and (= x (+ y 70)) (distinct (f (+ x 1)) (f (+ y 71))))",
        "(and (< 69 x 71) (distinct (f x) (f 70)))",
        "(and (> (* 2 x) 70) (< x 36))",
        "(= (* 5 x) 71)",
        "(distinct (mod 71 5) 1)",
    ] {
        let problem = format!("{declarations}(assert {assertion})");
        let proof = prove(&problem).unwrap();
        let (old, new) = if assertion.contains("71") { ("71", "75") } else { ("70", "60") };
        let [problem, proof] =
            [problem, proof].map(|text| text.replace(&format!(" {old}"), &format!(" {new}")));
        assert!(is_satisfiable(&problem), "{problem}");
        let error = checker::check(problem.as_bytes(), proof.as_bytes(), None).unwrap_err().to_string();
        assert!(error.contains("la_generic") || error.contains("mod_simplify"), "{error}");
    }
}

#[test]
fn swapping_the_problem() {
    let (mut rng, mut spoiled) = (Rng::with_seed(0), 0);
    for (index, (problem, proof)) in PROVED.iter().enumerate() {
        assert!(!is_accepted(&PROVED[(index + 1) % PROVED.len()].0, proof) || proof.len() < 4);
        let mut commands = sexp::parse(problem).unwrap();
        let assertions: Vec<_> = (0..commands.len()).filter(|&at| commands[at].head() == "assert").collect();
        commands.remove(rng.choice(assertions).unwrap());
        let weaker = sexp::lines(&commands);
        if is_satisfiable(&weaker) {
            spoiled += 1;
            assert!(!is_accepted(&weaker, proof), "{weaker}");
        }
    }
    assert!(spoiled > 0, "{spoiled}");
}
