//! The command line: paths, lists and peers.

use std::process::Command;

use crate::{Lab, stand_in};

#[test]
fn a_missing_peer_is_reported_before_anything_runs() {
    let lab = Lab::new("missing-peer");
    lab.benchmark("a", &["sat"], true);
    lab.race(&["honest"], &["--against", "./z3 -smt2"]).expect(2, "pip install z3-solver");
    assert!(!lab.0.join("out").exists() && !lab.0.join("runs").exists());
}

#[test]
fn bad_arguments_are_refused_with_their_cause() {
    let lab = Lab::new("bad-arguments");
    lab.benchmark("a", &["sat"], true);
    lab.race(&["honest", "honest"], &[]).expect(2, "the name `honest` is taken");
    lab.race(&["honest"], &["--against", "sh 'open"]).expect(2, "unclosed quote");
    lab.race(&["honest"], &["--against", "empty="]).expect(2, "holds no command");
    lab.race(&["honest"], &["--incremental-args", "z3=-x"]).expect(2, "names none of the solvers");
    lab.race(&["honest"], &["absent.smt2"]).expect(2, "absent.smt2");
    lab.write("list", "in/family/a.smt2\nabsent.smt2\n");
    lab.bench(&["list"]).expect(2, "list:2");
    lab.write("empty/notes.txt", "");
    lab.bench(&["empty"]).expect(2, "found no .smt2 file");
    lab.bench(&["report", "empty"]).expect(2, "holds no stored run");
    lab.write("out/results.csv", "precious");
    lab.race(&["honest"], &[]).expect(2, "no stored run");
    assert_eq!(lab.read("out/results.csv"), "precious");
}

#[test]
fn a_command_is_split_but_never_given_to_a_shell() {
    let lab = Lab::new("no-shell");
    lab.benchmark("once", &["sat"], true);
    lab.benchmark("twice", &["sat", "sat"], true);
    lab.race(&["arguments 'a b' $HOME * ; >made"], &["--incremental-args", "arguments=--push 'and pop'"])
        .expect(0, "No disagreements");
    let common = "arguments\na b\n$HOME\n*\n;\n>made\n";
    assert!(lab.read("arguments-once.smt2").starts_with(&format!("{common}/")));
    assert!(lab.read("arguments-twice.smt2").starts_with(&format!("{common}--push\nand pop\n/")));
    assert!(!lab.0.join("made").exists());
}

#[test]
fn a_list_names_files_from_a_root_and_each_file_runs_once() {
    let lab = Lab::new("list");
    for name in ["a", "b", "unlisted"] {
        lab.benchmark(name, &["sat"], true);
    }
    lab.write("lists/some.txt", "\u{feff}# a comment\r\nfamily/a.smt2\r\n\r\n./family/b.smt2");
    let honest = stand_in("honest");
    lab.bench(&["lists/some.txt", "in/family/a.smt2", "--root", "in", "--solver", &honest, "--out", "out"])
        .expect(0, "No disagreements");
    let mut names: Vec<_> = lab.records().iter().map(|record| record["file"].to_string()).collect();
    names.sort();
    assert_eq!(names, ["\"family/a.smt2\"", "\"family/b.smt2\""]);
}

#[test]
fn names_stay_text_in_a_spreadsheet_and_on_a_terminal() {
    let lab = Lab::new("names");
    lab.write("in/=1+1,\"x\"\u{1b}[2J.smt2", "; truth sat\n(set-info :status unsat)(check-sat)");
    let ran = lab.race(&["honest"], &["--root", "in"]).expect(1, "\\u{1b}[2J");
    assert!(!ran.stdout.contains('\u{1b}'));
    assert!(lab.read("out/results.csv").contains("\n1,\"'=1+1,\"\"x\"\"\u{1b}[2J.smt2\",1,honest,"));
}

#[test]
fn limits_are_spelt_as_for_the_main_command_but_must_be_finite() {
    let lab = Lab::new("units");
    lab.benchmark("a", &["sat"], true);
    lab.race(&["honest"], &["--timeout", "90500ms", "--cpu-timeout", "70s", "--memory", "1.5gib"])
        .expect(0, "90.5 s wall clock, 70 s CPU, 1536 MiB");
    lab.race(&["honest"], &["--timeout", "0"]).expect(2, "a batch needs a limit");
    lab.race(&["honest"], &["--memory", "1K"]).expect(2, "a batch needs a limit");
}

#[test]
fn solvers_get_the_text_of_a_compressed_file() {
    let lab = Lab::new("compressed");
    lab.benchmark("a", &["unsat"], true);
    let shell =
        |line: &str| Command::new("sh").args(["-c", line]).current_dir(&lab.0).output().unwrap().stdout;
    shell("gzip in/family/a.smt2");
    let ran = lab.race(&["honest", "lie"], &[]).expect(1, "a.smt2.gz: :status says unsat, honest says unsat");
    assert_eq!(lab.read("runs"), "honest a.smt2\nlie a.smt2\n");
    assert_eq!(std::fs::read_dir(lab.0.join("out/unpacked")).unwrap().count(), 0);
    assert_eq!(shell(&format!("export TMPDIR=.; {}", ran.stdout.lines().nth(2).unwrap())), b"sat\n");

    shell("head -c 40 in/family/a.smt2.gz >in/family/cut.smt2.gz");
    lab.race(&["honest"], &[]).expect(2, "cut.smt2.gz: the gzip archive is damaged");
}
