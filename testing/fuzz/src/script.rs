//! Runs arbitrary bytes as a script. Nothing may panic, every model must check, and the responses must not
//! depend on how the bytes arrive.

#![no_main]

use std::io::{self, Read};
use std::time::Duration;

use congrua::{Interpreter, Options};

/// Gives one byte at a time, which keeps the reader from taking any shortcut.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

fn responses(script: impl Read, explains_errors: bool) -> String {
    let mut options = Options::default();
    options.check_models = true;
    let interpreter = Interpreter::new(options).explain_errors(explains_errors);
    let mut output = Vec::new();
    let limited = interpreter.time_limit(Some(Duration::from_secs(2)));
    limited.run(script, &mut output).expect("memory can be read and written");
    String::from_utf8(output).expect("responses are UTF-8")
}

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let (whole, trickled) = (responses(script, true), responses(Trickle(script), false));
    assert!(!whole.contains("please report"), "{whole}");
    let depends_on_time = |text: &str| {
        text.lines().any(|line| line == "unknown" || line.starts_with(';') || line.contains(":milliseconds"))
    };
    if !depends_on_time(&whole) && !depends_on_time(&trickled) {
        assert_eq!(whole, trickled);
    }
});
