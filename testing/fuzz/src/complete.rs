//! Completes arbitrary bytes. Nothing may panic, the results must not depend on the strategy, and the main
//! engine must agree that they follow from the equations.

#![no_main]

use congrua_fuzz::responses;
use rewrite::completion::{Ordering, Strategy};
use rewrite::script::{self, Request, Stage};

fn complete(mut script: &[u8], request: &Request) -> Option<String> {
    let mut output = Vec::new();
    script::complete(&mut script, "script", request, &mut output).ok()?;
    Some(String::from_utf8(output).expect("results are UTF-8"))
}

/// A formula that the result says is false under the equations, if that is easy to read from it.
fn denial(result: &str) -> Option<String> {
    if result.starts_with("inconsistent\n") {
        return Some("true".into());
    }
    let rules = result.lines().filter_map(|line| line.split_once(" -> "));
    let broken: String = rules.map(|(left, right)| format!(" (distinct {left} {right})")).collect();
    (!result.contains(['|', '@'])).then(|| format!("(or false{broken})"))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let terms = text.lines().filter_map(|line| line.strip_prefix("; normalize "));
    let results = Request { rules: true, normalize: terms.map(Into::into).collect(), ..Request::default() };
    let Some(result) = complete(bytes, &results) else { return };

    for (ordering, rr_in) in
        [(Ordering::ClassSize, false), (Ordering::Linear, true), (Ordering::Linear, false)]
    {
        let varied = Request { strategy: Strategy { ordering, rr_in }, ..results.clone() };
        assert_eq!(complete(bytes, &varied).as_ref(), Some(&result));
    }
    assert!(complete(bytes, &Request { classes: true, ..Request::default() }).is_some());
    complete(bytes, &Request { extended: true, trace: true, counts: true, ..results.clone() });
    for stage in [Stage::Initial, Stage::Saturated, Stage::Final] {
        complete(bytes, &Request { picture: Some(stage), ..Request::default() });
    }

    // The query added here must be the first, and its text must mean what it says.
    let equations = text.split("(check-sat)").next().unwrap_or_default();
    let is_plain = !["check-sat", "exit", "echo", "|"].iter().any(|word| equations.contains(word));
    if is_plain && let Some(denial) = complete(equations.as_bytes(), &results).as_deref().and_then(denial) {
        let query = format!("{equations}\n(assert {denial})(check-sat)");
        assert_ne!(responses(query.as_bytes()), "sat\n", "{query}");
    }
});
