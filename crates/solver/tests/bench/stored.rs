//! The stored form, and the figures made from it. `version-1/` stands for the runs that users keep: every
//! later release must read it as it is.

use std::fs;

use crate::{Lab, beside_the_tests};

const LOCAL: &str = "results/local.jsonl";

/// Copies the stored run, with one replacement in one of its files.
fn copy_version_1(lab: &Lab, folder: &str, (file, from, to): (&str, &str, &str)) {
    for name in ["run.json", LOCAL, "results/array-1-task-0.jsonl"] {
        let mut text = fs::read_to_string(beside_the_tests("version-1").join(name)).unwrap();
        if name == file {
            assert!(text.contains(from));
            text = text.replace(from, to);
        }
        lab.write(&format!("{folder}/{name}"), &text);
    }
}

#[test]
fn version_1_is_read_and_scored() {
    let lab = Lab::new("version-1");
    copy_version_1(&lab, "out", Default::default());
    let ran =
        lab.bench(&["report", "out"]).expect(1, "IDL/z/e.smt2: query 2 of 2: ours refutes the model of q");
    assert!(ran.stdout.contains("Models of ours, by file: 1 valid, 1 unchecked (the file has quantifiers)"));
    // With 1 ms added, ours, p and q take 2, 8 and 4 ms on a, and 1, 4 and 16 ms on b. Nobody solves c, so
    // it is in no ratio. On d only p is in time, with 2.0001 s against 20.001; on e ours and p take 100 and
    // 400 ms.
    let table = "\
| family | files | ours | PAR-2 | p | PAR-2 | q | PAR-2 | best | PAR-2 | vs p | vs q | vs best |
| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |
| **IDL** | 1 | 1 | 0.10 | 1 | 0.40 | 0 | 20.00 | 1 | 0.40 | 0.25 | 0.0050 | 0.25 |
| z | 1 | 1 | 0.10 | 1 | 0.40 | 0 | 20.00 | 1 | 0.40 | 0.25 | 0.0050 | 0.25 |
| **UF** | 4 | 2 | 40.00 | 3 | 22.01 | 2 | 40.02 | 3 | 22.01 | 0.85 | 0.18 | 1.08 |
| x | 2 | 2 | 0.00 | 2 | 0.01 | 2 | 0.02 | 2 | 0.01 | 0.25 | 0.18 | 0.35 |
| y | 2 | 0 | 40.00 | 1 | 22.00 | 0 | 40.00 | 1 | 22.00 | 10.00 | - | 10.00 |
| **all** | 5 | 3 | 40.10 | 4 | 22.41 | 2 | 60.02 | 4 | 22.40 | 0.63 | 0.054 | 0.75 |
";
    assert!(lab.read("out/summary.md").starts_with(table), "{}", lab.read("out/summary.md"));
    let csv = lab.read("out/results.csv");
    for line in [
        "pair id,benchmark,benchmark id,solver,solver id,configuration,configuration id,status,cpu time,\
         wallclock time,memory usage,result,expected,outcome",
        "4,UF/x/a.smt2,2,ours,1,default,1,complete,0.001000,0.001000,2048,sat,sat,solved",
        "11,UF/y/c.smt2,4,p,2,'-v,2,memout,1.000000,1.000000,2048,starexec-unknown,starexec-unknown,memory-out",
    ] {
        assert!(csv.lines().any(|written| written == line), "{csv}");
    }
    assert!(csv.contains(",timeout (wallclock),") && csv.contains(",timeout (cpu),"));
    assert!(lab.read("out/cactus.svg").contains("p (4)"));
}

#[test]
fn version_1_is_resumed_and_its_file_with_no_query_is_not_solved() {
    let lab = Lab::new("version-1-resumed");
    lab.benchmark("no-query", &[], true);
    lab.race(&["honest"], &[]).expect(0, "No disagreements");
    for (name, from, to) in
        [("run.json", "\"version\": 2", "\"version\": 1"), (LOCAL, ":\"no-query\"", ":\"solved\"")]
    {
        let (name, text) = (format!("out/{name}"), lab.read(&format!("out/{name}")));
        assert!(text.contains(from));
        lab.write(&name, &text.replace(from, to));
    }
    lab.benchmark("added", &["sat"], true);
    lab.race(&["honest"], &[]).expect(0, "resuming: 1 of 2");
    assert!(lab.read("out/results.csv").ends_with(",no-query\n"));
}

#[test]
fn a_later_version_is_refused() {
    let lab = Lab::new("version-3");
    copy_version_1(&lab, "out", ("run.json", "\"version\": 1", "\"version\": 3"));
    lab.bench(&["report", "out"]).expect(2, "has format version 3");
}

#[test]
fn a_run_with_no_result_has_reports() {
    let lab = Lab::new("no-result");
    copy_version_1(&lab, "out", Default::default());
    fs::remove_dir_all(lab.0.join("out/results")).unwrap();
    lab.bench(&["report", "out"]).expect(3, "0 of 5 files are scored");
    assert!(lab.read("out/report.html").contains("<svg"));
}

#[test]
fn comparison_finds_regressions_but_not_noise() {
    let lab = Lab::new("compare");
    copy_version_1(&lab, "old", Default::default());
    let compare = |from, to, options: &[&str]| {
        copy_version_1(&lab, "new", (LOCAL, from, to));
        lab.bench(&[&["compare", "old", "new"], options].concat())
    };
    compare(":0.001,", ":0.02,", &[]).expect(0, "Regressions: 0");
    compare(":0.001,", ":0.2,", &[]).expect(1, "Regressions: 1\n  UF/x/a.smt2: 0.001 s -> 0.200 s");
    lab.bench(&["compare", "new", "old"]).expect(0, "Improvements: 1");
    compare(":0.001,", ":0.2,", &["--slower", "500"]).expect(0, "Regressions: 0");
    compare(":0.001,", ":0.2,", &["--solver", "p"]).expect(0, "Regressions: 0");
    compare("\"solved\"", "\"crash\"", &[]).expect(1, "UF/x/a.smt2: 0.001 s -> crash");
    compare("[\"unsat\"]", "[\"sat\"]", &[]).expect(1, "UF/x/b.smt2: new says sat, old says unsat");
}
