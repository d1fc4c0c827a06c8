//! Checks arbitrary bytes: a script, and after a line `;;;` its proofs. Nothing may panic, and no query that
//! the solver finds satisfiable may have a proof.

#![no_main]

use congrua_fuzz::responses;

const DIVIDER: &[u8] = b"\n;;;\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(end) = bytes.windows(DIVIDER.len()).position(|window| window == DIVIDER) else { return };
    let (script, proofs) = (&bytes[..end], &bytes[end + DIVIDER.len()..]);
    let Ok(proved) = checker::check(script, proofs, None) else { return };

    let responses = responses(script);
    let answers: Vec<_> =
        responses.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line)).collect();
    // The answers can be numbered only if every query got one.
    if answers.len() == String::from_utf8_lossy(script).matches("check-sat").count() {
        assert!(proved.iter().all(|query| answers.get(query - 1) != Some(&"sat")), "{proved:?}\n{responses}");
    }
});
