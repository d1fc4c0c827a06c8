//! Runs arbitrary bytes as a script. Nothing may panic, and every model must check. The reader's shortcuts
//! must give the commands, terms, errors and responses that its grammar gives.

#![no_main]

use std::io::{self, Read};

use congrua_fuzz::responses;
use smtlib::{Command, Reader, print};
use terms::Terms;

/// Gives one byte at a time, which keeps the reader from taking any shortcut.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

/// Each assertion and error in full, since most differences in them would change no answer.
fn reading(script: impl Read, joins_chains: bool) -> String {
    let (mut terms, mut text) = (Terms::new(), String::new());
    let mut reader = Reader::new(script, &terms);
    reader.join_chains(joins_chains);
    while let Some(command) = reader.command(&mut terms).transpose() {
        text += &match command {
            Ok(Command::Done) => continue,
            Ok(Command::Assert(term, name)) => format!("{name:?} {}\n", print::shared_term(&terms, term)),
            Ok(other) => format!("{other:?}\n"),
            Err(error) => {
                // These depend on what is still in the buffer, so they only have to return.
                reader.excerpt(error.position);
                error.unknown.as_ref().and_then(|name| reader.near_miss(name));
                format!("{:?} {error}\n", error.kind)
            }
        };
    }
    text
}

fn depends_on_time(responses: &str) -> bool {
    responses.lines().any(|line| line == "unknown" || line.starts_with(';') || line.contains(":milliseconds"))
}

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    for joins_chains in [false, true] {
        assert_eq!(reading(script, joins_chains), reading(Trickle(script), joins_chains));
    }
    let (whole, trickled) = (responses(script), responses(Trickle(script)));
    if !depends_on_time(&whole) && !depends_on_time(&trickled) {
        assert_eq!(whole, trickled);
    }
});
