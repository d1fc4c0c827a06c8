//! Lies are found, shown first and can be reproduced.

use std::process::Command;

use crate::{Lab, stand_in};

#[test]
fn a_lie_against_the_status_comes_first_with_a_command_that_shows_it() {
    let lab = Lab::new("lie");
    lab.benchmark("it's $HOME", &["unsat"], true);
    let ran =
        lab.race(&["honest", "lie"], &[]).expect(1, ":status says unsat, honest says unsat, lie says sat");
    let lines: Vec<_> = ran.stdout.lines().collect();
    assert_eq!(lines[0], "DISAGREEMENTS: 1");
    let again = Command::new("sh").args(["-c", lines[2]]).current_dir(&lab.0).output().unwrap();
    assert_eq!(again.stdout, b"sat\n");
    assert!(lab.read("out/results.csv").ends_with("sat,unsat,disputed\n"));
    assert!(lab.read("out/results.csv").contains("unsat,unsat,solved\n"));
}

#[test]
fn without_a_status_both_sides_are_in_doubt() {
    let lab = Lab::new("dispute");
    lab.benchmark("a", &["sat", "unsat", "sat"], false);
    lab.race(&["honest", "lie-last"], &[]).expect(1, "query 3 of 3: honest says sat, lie-last says unsat");
    assert_eq!(lab.read("out/results.csv").matches("disputed").count(), 2);
    assert_eq!(lab.record("honest")["answers"], serde_json::json!(["sat", "unsat", "sat"]));
}

#[test]
fn a_lie_counts_even_if_the_run_then_times_out() {
    let lab = Lab::new("lie-then-hang");
    lab.benchmark("a", &["sat"], true);
    lab.race(&["lie-then-hang"], &["--timeout", "2"]).expect(1, "lie-then-hang says unsat");
}

#[test]
fn repeats_are_for_short_runs_and_hide_no_fault() {
    let lab = Lab::new("repeats");
    lab.benchmark("a", &["sat"], false);
    let vices = ["honest", "slow", "crash-on-repeat", "lie-on-repeat"];
    // On a busy machine no run may be short enough to repeat, so take the first attempt where all were.
    crate::eventually(|| {
        let _ = std::fs::remove_dir_all(lab.0.join("out"));
        lab.write("runs", "");
        lab.race(&vices, &["--best-of", "3"]);
        vices.map(|vice| lab.read("runs").matches(vice).count()) == [3, 1, 2, 2]
    });
    assert_eq!(lab.record("crash-on-repeat")["outcome"], "crash");
    lab.bench(&["report", "out"]).expect(1, "lie-on-repeat says sat, lie-on-repeat says unsat");
}

#[test]
fn two_optima_are_a_disagreement_and_two_spellings_are_not() {
    let race = |name, script, peer, status, phrase| {
        let lab = Lab::new(name);
        lab.write("in/family/a.smt2", &format!("; truth sat\n{script}(check-sat)(get-objectives)"));
        lab.race(&["optimum '(- 2)'", peer], &[]).expect(status, phrase);
        lab.bench(&["report", "out"]).expect(status, phrase);
        lab.read("out/results.csv").matches("disputed").count()
    };
    let dispute = "the optimum of objective 1 is -2 for optimum, but 2 for other-optimum";
    assert_eq!(race("optima", "", "other-optimum 2", 1, dispute), 2);
    assert_eq!(race("spellings", "", "other-optimum '(/ (- 4.0) 2.0)'", 0, "No disagreements"), 0);
    let pareto = "(set-option :opt.priority pareto)";
    assert_eq!(race("pareto", pareto, "other-optimum 2", 0, "No disagreements"), 0);
}

#[test]
fn a_repeat_with_another_optimum_is_a_disagreement() {
    let lab = Lab::new("optimum-on-repeat");
    lab.benchmark("a", &["sat"], false);
    crate::eventually(|| {
        let _ = std::fs::remove_dir_all(lab.0.join("out"));
        lab.write("runs", "");
        lab.race(&["optimum-by-run"], &["--best-of", "2"]);
        lab.read("runs").lines().count() == 2
    });
    lab.bench(&["report", "out"]).expect(1, "is 1 for optimum-by-run, but 2 for optimum-by-run");
}

#[test]
fn a_file_with_no_query_is_not_solved_and_in_no_ratio() {
    let lab = Lab::new("no-query");
    lab.benchmark("a", &[], true);
    let ran = lab.race(&["honest", "slow"], &[]).expect(0, "Files with no query, which are not scored: 1.");
    assert!(!ran.stdout.contains("Unfinished"));
    assert_eq!(lab.record("honest")["outcome"], "no-query");
    assert!(lab.read("out/summary.md").contains("| **all** | 0 | 0 | 0.00 | 0 | 0.00 | - |"));
}

const TWO_VALUES: &str = "(set-logic QF_UF)(declare-sort U 0)(declare-const a U)(declare-fun f (U) U)
    (push 1)(assert (= (f a) a))(pop 1)(assert (distinct (f a) a))(check-sat)";

fn model(value_of_f: &str) -> String {
    stand_in(&format!("model '((define-fun a () U U!val!0) (define-fun f ((x U)) U {value_of_f}))'"))
}

#[test]
fn this_solver_judges_a_peers_models() {
    let lab = Lab::new("models");
    lab.write("in/family/a.smt2", TWO_VALUES);
    let check = |out, peer: &str| lab.bench(&["in", "--validate-models", "--out", out, "--against", peer]);
    check("good", &model("U!val!1")).expect(0, "Models of model, by file: 1 valid");
    check("none", &stand_in("model nonsense")).expect(0, "Models of model, by file: 1 unchecked");
    let bad = check("bad", &model("x")).expect(1, "congrua refutes the model of model");
    let again = Command::new("sh").args(["-c", bad.stdout.lines().nth(2).unwrap()]).output().unwrap();
    assert_eq!(again.stdout, b"unsat\n");
}

#[test]
fn this_solvers_models_are_read() {
    let lab = Lab::new("own-models");
    lab.write("in/family/a.smt2", TWO_VALUES);
    let twin = format!("twin='{}'", env!("CARGO_BIN_EXE_solver"));
    lab.bench(&["in", "--validate-models", "--against", &twin])
        .expect(0, "Models of congrua, by file: 1 valid");
}
