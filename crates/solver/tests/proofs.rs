//! `--proof`, `(get-proof)` and `solver check-proof`, as a user meets them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const CYCLE: &str = "(declare-const x Int) (declare-const y Int) (assert (< x y)) (assert (< y x))";

/// A fresh folder that holds `problem.smt2`.
fn folder(name: &str, problem: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("proofs").join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("problem.smt2"), problem).unwrap();
    folder
}

/// The exit status, then standard output and standard error together.
fn run(folder: &Path, arguments: &str) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_solver"))
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_proof_is_written_checked_and_rejected_once_damaged() {
    let folder = folder("damaged", &format!("{CYCLE} (check-sat)"));
    assert_eq!(run(&folder, "--proof proof problem.smt2"), (0, "unsat\n".into()));
    assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (0, "valid\n".into()));
    let proof = fs::read_to_string(folder.join("proof")).unwrap();
    fs::write(folder.join("proof"), proof.replace(":args (1 1)", ":args (1 2)")).unwrap();
    let verdict = "invalid: proof:4:1: step t2: la_generic: the variables do not cancel\n";
    assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (1, verdict.into()));
    assert_eq!(run(&folder, "check-proof problem.smt2 absent").0, 2);
}

#[test]
fn every_unsat_query_is_proved_and_models_and_cores_still_come() {
    let script = "(set-option :produce-unsat-cores true) (declare-const x Int) (declare-const p Bool)
        (assert (! (< 2 x 4) :named three)) (assert (! (or p (not p)) :named idle)) (check-sat) (get-value (x))
        (push 1) (declare-const y Int) (assert (< x y 4)) (check-sat) (get-unsat-core) (pop 1)
        (declare-const y Bool) (assert (= y (> x 3))) (check-sat-assuming (p y)) (get-unsat-assumptions)
        (reset) (assert false) (check-sat)";
    let folder = folder("session", script);
    let responses = "sat\n((x 3))\nunsat\n(three)\nunsat\n(y)\nunsat\n";
    assert_eq!(run(&folder, "--check-models --proof proof problem.smt2"), (0, responses.into()));
    let verdict = "valid\n; query 2 is unsat\n; query 3 is unsat\n; query 4 is unsat\n";
    assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (0, verdict.into()));
    assert_eq!(run(&folder, "check-proof --query 1 problem.smt2 proof").0, 1);
}

#[test]
fn the_response_to_get_proof_is_a_proof() {
    let folder =
        folder("response", &format!("(set-option :produce-proofs true) {CYCLE} (check-sat) (get-proof)"));
    for flags in ["", "--engine cdcl --threads 2 ", "--proof other "] {
        let (status, responses) = run(&folder, &format!("{flags}problem.smt2"));
        assert!(status == 0 && responses.starts_with("unsat\n(\n(assume "), "{responses}");
        fs::write(folder.join("proof"), responses).unwrap();
        assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (0, "valid\n".into()));
    }
}

#[test]
fn proofs_start_from_chains_as_written() {
    const LATE: &str = "(set-option :produce-proofs true) (check";
    let problem = "(declare-const p Bool) (assert (and (and p (or (or p p) p)) (not p))) (check-sat)";
    let asked = folder("chains-asked", &format!("(set-option :produce-proofs true) {problem} (get-proof)"));
    fs::write(asked.join("proof"), run(&asked, "problem.smt2").1).unwrap();
    let flagged = folder("chains-flagged", &format!("(reset) {problem}"));
    assert_eq!(run(&flagged, "--proof proof problem.smt2"), (0, "unsat\n".into()));
    let late = folder("chains-late", &format!("{} (get-proof)", problem.replace("(check", LATE)));
    fs::write(late.join("proof"), run(&late, "problem.smt2").1).unwrap();
    for folder in [asked, flagged, late] {
        assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (0, "valid\n".into()));
    }
    let popped =
        folder("chains-popped", &format!("(push 1) {problem} (pop 1) (set-option :produce-proofs true)"));
    assert_eq!(run(&popped, "problem.smt2"), (0, "unsat\n".into()));
}

#[test]
fn get_proof_at_the_wrong_time_is_an_error() {
    for (script, message) in [
        (format!("{CYCLE} (check-sat)"), "proofs are off"),
        ("(set-option :produce-proofs true) (check-sat)".into(), "was not unsat"),
        (format!("(set-option :produce-proofs true) {CYCLE} (check-sat) (push 1)"), "have changed"),
    ] {
        let (status, responses) = run(&folder("untimely", &format!("{script} (get-proof)")), "problem.smt2");
        assert!(status == 1 && responses.contains(message), "{responses}");
    }
}

#[test]
fn the_flags_for_a_proof_come_in_any_order() {
    for arguments in [
        "--proof out.alethe problem.smt2",
        "problem.smt2 --proof out.alethe --symmetry-in-proofs",
        "--symmetry-in-proofs --proof=out.alethe problem.smt2",
    ] {
        let folder = folder("order", &format!("{CYCLE} (check-sat)"));
        assert_eq!(run(&folder, arguments), (0, "unsat\n".into()));
        assert_eq!(run(&folder, "check-proof problem.smt2 out.alethe"), (0, "valid\n".into()));
        assert_eq!(run(&folder, "problem.smt2 --proof").0, 2);
    }
}

#[test]
fn sat_leaves_no_stale_proof() {
    let folder = folder("stale", "(check-sat)");
    fs::write(folder.join("proof"), "old").unwrap();
    assert_eq!(run(&folder, "--proof proof problem.smt2"), (0, "sat\n".into()));
    assert_eq!(fs::read(folder.join("proof")).unwrap(), b"");
    assert_eq!(run(&folder, "check-proof problem.smt2 proof").0, 1);
}

#[test]
fn a_script_is_never_overwritten() {
    let folder = folder("slips", CYCLE);
    fs::write(folder.join("script"), CYCLE).unwrap();
    for arguments in [
        "--proof problem.smt2",
        "--proof ./script script",
        "--proof absent/proof script",
        "--proof script absent",
    ] {
        assert_eq!(run(&folder, arguments).0, 2, "{arguments}");
    }
    for name in ["problem.smt2", "script"] {
        assert_eq!(fs::read_to_string(folder.join(name)).unwrap(), CYCLE);
    }
}

#[test]
fn every_unsat_is_checked() {
    let script =
        "(declare-const r Real) (declare-datatype E ((a) (b))) (declare-const e E) (declare-const p Bool)
        (check-sat-assuming ((< 0 r 1) p)) (check-sat-assuming ((< 0 r 1) p (not p))) (get-unsat-assumptions)
        (check-sat-assuming ((< 0 r 0))) (check-sat-assuming ((distinct e a b)))";
    let folder = folder("checked", &format!("{script} {CYCLE} (check-sat)"));
    let responses = "sat\nunsat\n(p (not p))\nunsat\nunsat\nunsat\n";
    for flags in ["--check-proofs", "--check-proofs --proof proof"] {
        assert_eq!(run(&folder, &format!("{flags} problem.smt2")), (0, responses.into()));
    }
    let (status, verdict) = run(&folder, "check-proof problem.smt2 proof");
    assert_eq!((status, verdict.lines().count()), (0, 5), "{verdict}");
}

#[test]
fn an_unsat_that_cannot_be_proved_is_withheld() {
    let names: Vec<_> = (0..4000).map(|index| format!("c{index}")).collect();
    let declarations: String = names.iter().map(|name| format!("(declare-const {name} Int)")).collect();
    let script =
        format!("{declarations} (assert (distinct {})) (assert (= c1 c2)) (check-sat)", names.join(" "));
    let (status, responses) = run(&folder("withheld", &script), "--check-proofs problem.smt2");
    assert!(status == 1 && responses.contains("so the answer unsat cannot be checked"), "{responses}");
}

#[test]
fn the_rules_for_symmetry_need_their_flag() {
    let folder = folder("symmetric", &generate::families::group(5, true).to_string());
    for (flags, has_own_rules) in [("", false), ("--symmetry-in-proofs ", true)] {
        assert_eq!(run(&folder, &format!("{flags}--proof proof problem.smt2")), (0, "unsat\n".into()));
        assert_eq!(fs::read_to_string(folder.join("proof")).unwrap().contains(":rule leader"), has_own_rules);
        assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (0, "valid\n".into()));
    }
}

#[test]
fn a_plain_proof_comes_from_the_closure_where_naming_values_is_slow() {
    let each = |text: &dyn Fn(usize) -> String| (0..45).map(text).collect::<Vec<_>>().join(" ");
    let range = |term: &str| format!("(assert (or {}))", each(&|i| format!("(= {term} c{i})")));
    let cycle = |length: usize| format!("(assert (= {}x{} x))", "(f ".repeat(length), ")".repeat(length));
    let script = [
        "(declare-sort U 0) (declare-fun f (U) U) (declare-const x U)".into(),
        each(&|i| format!("(declare-const c{i} U)")),
        format!("(assert (distinct {}))", each(&|i| format!("c{i}"))),
        range("x") + &each(&|i| range(&format!("(f c{i})"))),
        cycle(47) + &cycle(49) + "(assert (distinct (f x) x)) (check-sat)",
    ];
    let folder = folder("turns", &script.concat());
    assert_eq!(run(&folder, "--proof proof problem.smt2"), (0, "unsat\n".into()));
    assert_eq!(run(&folder, "check-proof problem.smt2 proof"), (0, "valid\n".into()));
    assert!(!fs::read_to_string(folder.join("proof")).unwrap().contains("c0"));
}

#[test]
fn reasoning_about_integers_proves_nothing_about_reals() {
    let script = |sort| {
        format!(
            "(declare-const x {sort}) (declare-const y {sort}) (assert (< x y)) (assert (< y (+ x 1)))(check-sat)"
        )
    };
    let folder = folder("dense", &script("Int"));
    assert_eq!(run(&folder, "--proof proof problem.smt2"), (0, "unsat\n".into()));
    fs::write(folder.join("problem.smt2"), script("Real")).unwrap();
    assert_eq!(run(&folder, "--proof none problem.smt2"), (0, "sat\n".into()));
    let (status, verdict) = run(&folder, "check-proof problem.smt2 proof");
    assert!(status == 1 && verdict.contains("la_generic"), "{verdict}");
}

/// Each line is an unsatisfiable script.
#[test]
fn rare_arguments_are_justified() {
    for script in include_str!("rare_arguments.txt").lines().filter(|line| !line.starts_with(';')) {
        for flags in ["", "--symmetry-in-proofs ", "--disable common-equalities,common-bounds "] {
            let folder = folder("rare", script);
            let (status, responses) = run(&folder, &format!("{flags}--proof proof problem.smt2"));
            assert!(status == 0 && responses.ends_with("unsat\n"), "{script}\n{responses}");
            assert_eq!(run(&folder, "check-proof problem.smt2 proof").0, 0, "{script}");
        }
    }
}
