//! Flags, exit statuses, pipes and signals.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

fn start(flags: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_solver"));
    command
        .args(flags)
        .env_remove("RUST_LOG")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn send(child: &mut Child, text: &str) {
    // A solver that rejects its flags has gone without reading.
    _ = child.stdin.as_mut().unwrap().write_all(text.as_bytes());
}

/// The exit status, standard output and standard error.
fn run(flags: &[&str], input: &str) -> (i32, String, String) {
    let mut child = start(flags);
    send(&mut child, input);
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn the_spellings_of_other_solvers_are_accepted() {
    let lines: [&[&str]; 11] = [
        &["-nw", "-in", "-smt2", "smt.random_seed=42", "nlsat.randomize=false", "memory_max_size=0"],
        &["smt.relevancy=0"],
        &["--incremental", "--smt2-model-format", "-t", "600", "-v", "0", "--verbosity=0"],
        &["-L", "smt2", "-q", "-m", "--tlimit=600000", "--tlimit-per", "600000"],
        &["--lang", "smt", "--nl-cov", "--no-symmetry-breaker", "--decision=internal", "--output-lang=smt2"],
        &["-v", "-q", "--option", "auto_config=false", "stats=false"],
        &["-in", "-smt2", "-T:600", "-t:600000", "-memory:100000", "-v:0"],
        &["--incremental", "--lang", "smt2", "--produce-models", "--interactive"],
        &["--lang=smt2.6", "-i", "-"],
        &["--timeout", "0", "--memory", "1.5T", "--seed", "3", "--threads", "2"],
        &["--disable", "symmetry,substitution", "--check-models", "--minimal-cores"],
    ];
    for flags in lines {
        assert_eq!(run(flags, "(check-sat)"), (0, "sat\n".into(), String::new()), "{flags:?}");
    }
}

#[test]
fn each_spelling_of_a_limit_has_its_solvers_unit() {
    let spellings: [(&[&str], &str); 6] = [
        (&["-t:7"], "7"),
        (&["timeout=7"], "7"),
        (&["-t", "7"], "7000"),
        (&["-t7"], "7000"),
        (&["--tlimit-per=7"], "7"),
        // This one limits the whole run.
        (&["--tlimit", "700000"], "0"),
    ];
    for (flags, milliseconds) in spellings {
        assert_eq!(run(flags, "(reset)(get-option :timeout)").1.trim(), milliseconds, "{flags:?}");
    }
}

#[test]
fn the_flags_of_other_solvers_take_effect() {
    let query = "(declare-const p Bool) (check-sat)";
    for flags in [&["-s"][..], &["stats=true"]] {
        assert!(run(flags, query).2.contains("milliseconds"), "{flags:?}");
    }
    assert!(run(&["-v", "2"], query).2.contains("checking"));
    assert_eq!(run(&["--print-success"], query).1, "success\nsat\n");
    assert_eq!(run(&["--dump-models"], query).1, run(&["--model"], query).1);
}

#[test]
fn a_slip_gets_advice() {
    let slips: [(&[&str], &str); 6] = [
        (&["a.smt2", "b.smt2"], "`solver bench a.smt2 b.smt2`"),
        (&["chekproof", "a.smt2", "a.alethe"], "did you mean `solver check-proof`?"),
        (&["bnech", "folder", "--against", "z3"], "did you mean `solver bench`?"),
        (&["solve", "a.smt2"], "try `solver FILE`"),
        (&["--timeout", "5", "bench", "folder"], "a subcommand comes before its flags"),
        (&["--timeuot=5"], "'--timeout'"),
    ];
    for (words, advice) in slips {
        let (status, out, err) = run(words, "");
        assert!(status == 2 && out.is_empty() && err.contains(advice), "{words:?}: {err}");
    }
    assert_eq!(run(&["help"], ""), run(&["--help"], ""));
    assert_eq!(run(&["help", "bench"], ""), run(&["bench", "--help"], ""));
}

/// Runs a line of shell in a new folder, with the solver as `$SOLVER`.
#[cfg(unix)]
fn shell(folder: &str, line: &str) -> String {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", &format!("exec 2>&1; {line}")]).env("SOLVER", env!("CARGO_BIN_EXE_solver"));
    String::from_utf8(command.current_dir(folder).output().unwrap().stdout).unwrap()
}

#[cfg(unix)]
#[test]
fn a_file_is_read_whatever_its_name_looks_like() {
    let line = r#"for name in help bnech seed=1 3; do
        echo '(assert false)(check-sat)' >$name; "$SOLVER" $name; "$SOLVER" -q -v $name
    done
    "$SOLVER" --proof n=1 help; ls n=1; "$SOLVER" n=2.smt2"#;
    let expected = "unsat\n".repeat(9) + "n=1\nsolver: cannot read n=2.smt2";
    assert!(shell("names", line).starts_with(&expected));
}

#[cfg(unix)]
#[test]
fn every_command_reads_a_compressed_file_and_refuses_a_damaged_one() {
    let line = r#"echo '(declare-const x Int)(assert (= x (+ x 1)))(check-sat)(exit)' | gzip >a.smt2.gz
        "$SOLVER" <a.smt2.gz; "$SOLVER" --proof a.alethe a.smt2.gz
        gzip a.alethe; "$SOLVER" check-proof a.smt2.gz a.alethe.gz; "$SOLVER" complete a.smt2.gz | head -n 1
        head -c $(($(wc -c <a.smt2.gz) - 1)) a.smt2.gz >cut.gz
        for words in cut.gz 'complete cut.gz' 'check-proof cut.gz a.alethe.gz'; do "$SOLVER" $words; echo $?; done"#;
    let refusal = "solver: cannot read cut.gz: the gzip archive is damaged: it ends too early\n2\n";
    assert_eq!(shell("archives", line), format!("unsat\nunsat\nvalid\ninconsistent\n{}", refusal.repeat(3)));
}

/// `script` of util-linux supplies the terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_file_with_no_query_gets_a_note_on_a_terminal_alone() {
    let notes = |line: &str| {
        let files = "echo '(assert true)' >idle.smt2; echo '(check-sat)' >query.smt2";
        shell("no-query", &format!("{files}; {line}")).matches("add (check-sat)").count()
    };
    let on_terminal = |words: &str| notes(&format!(r#"script -qec '"$SOLVER" {words}' /dev/null"#));
    assert_eq!(["idle.smt2", "query.smt2", "-q idle.smt2", "-nw idle.smt2"].map(on_terminal), [1, 0, 0, 0]);
    assert_eq!(notes(r#"script -qec 'yes "; more" | "$SOLVER" --timeout 20ms /dev/stdin' /dev/null"#), 0);
    assert_eq!(notes(r#""$SOLVER" idle.smt2"#), 0);
}

#[test]
fn models_go_to_standard_output_and_reports_to_standard_error() {
    let (status, out, err) = run(&["-model", "-st", "-v"], "(declare-const p Bool) (assert p) (check-sat)");
    assert_eq!((status, out.as_str()), (0, "sat\n(\n  (define-fun p () Bool true)\n)\n"));
    assert!(err.contains("checking 1 assertions") && err.contains("milliseconds"), "{err}");
}

#[test]
fn bad_usage_and_unreadable_files_exit_with_two() {
    let folder = env!("CARGO_TARGET_TMPDIR");
    let lines: [&[&str]; 14] = [
        &["no_such_option=1"],
        &["timeout=soon"],
        &["rlimit=1000"],
        &["--tlimit=soon"],
        &["--tlimit"],
        &["-L", "sygus"],
        &["--no-such-flag"],
        &["--timeout", "soon"],
        &["-T:-1"],
        &["--memory", "4X"],
        &["--threads", "0"],
        &["--disable", "nothing"],
        &["no-such-file.smt2"],
        &[folder],
    ];
    for flags in lines {
        let (status, out, err) = run(flags, "(check-sat)");
        assert!(status == 2 && out.is_empty() && !err.is_empty(), "{flags:?}: {status} {out} {err}");
    }
}

#[test]
fn an_error_names_the_file_and_responses_can_go_to_another() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let [script, log] = ["channel.smt2", "channel.log"].map(|name| folder.join(name).display().to_string());
    std::fs::write(&log, "kept\n").unwrap();
    std::fs::write(
        &script,
        format!("(assert p)\n(set-option :regular-output-channel \"{log}\") (check-sat)"),
    )
    .unwrap();
    assert_eq!(
        run(&[&script], ""),
        (1, format!("(error \"{script}:1:9: unknown symbol `p`\")\n"), String::new())
    );
    assert_eq!(std::fs::read_to_string(log).unwrap(), "kept\nsat\n");
}

#[test]
fn the_time_limit_ends_a_run_that_waits_for_input() {
    for (flags, input) in [(["--timeout", "50ms"], "(assert (and true"), (["--tlimit", "50"], "(")] {
        let mut child = start(&flags);
        send(&mut child, input);
        let mut out = String::new();
        child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
        assert_eq!((child.wait().unwrap().code(), out.as_str()), (Some(0), "unknown\n"));
    }
}

#[test]
fn a_closed_output_pipe_ends_the_run_quietly() {
    let mut child = start(&[]);
    drop(child.stdout.take());
    send(&mut child, "(check-sat) (check-sat)");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn an_interrupt_answers_unknown() {
    let mut child = start(&[]);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    send(&mut child, "(check-sat)");
    assert_eq!(lines.next().as_deref(), Some("sat"));
    let status = Command::new("sh").args(["-c", "kill -INT $0", &child.id().to_string()]).status().unwrap();
    assert!(status.success());
    // The signal may come just before the solver starts to wait, and then takes effect with this query.
    send(&mut child, "(check-sat)");
    assert_eq!(lines.next().as_deref(), Some("unknown"));
    drop(child.stdin.take());
    assert_eq!(child.wait().unwrap().code(), Some(0));
}
