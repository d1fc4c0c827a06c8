//! Measures how fast files are read into terms: `cargo run --release --example throughput -- FILE...`

use std::error::Error;
use std::fs::File;
use std::time::Instant;

use smtlib::{Command, Reader};
use terms::Terms;

/// Returns the number of terms that are left at the end.
fn read(file: File) -> Result<usize, smtlib::Error> {
    let mut terms = Terms::new();
    let (mut reader, mut marks) = (Reader::new(file, &terms), Vec::new());
    while let Some(command) = reader.command_after_assertions(&mut terms, |_, _| true)? {
        match command {
            Command::Rescope { closed, opens } => {
                marks.drain(marks.len() - closed..).take(1).for_each(|mark| terms.truncate(mark));
                marks.extend(opens.then(|| terms.mark()));
            }
            Command::Reset | Command::ResetAssertions => marks.clear(),
            _ => {}
        }
    }
    Ok(terms.term_count())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut bytes, mut terms, start) = (0, 0, Instant::now());
    for path in std::env::args().skip(1) {
        let file = File::open(&path)?;
        bytes += file.metadata()?.len();
        terms += read(file).map_err(|error| format!("{path}:{error}"))?;
    }
    let (megabytes, seconds) = (bytes as f64 / 1e6, start.elapsed().as_secs_f64());
    println!("{megabytes:.1} MB, {terms} terms, {seconds:.3} s, {:.0} MB/s", megabytes / seconds);
    Ok(())
}
