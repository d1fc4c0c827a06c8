//! Shows a stored run: on the terminal, as a spreadsheet, as a page and as a picture.

mod markup;
mod page;
mod plot;
mod spreadsheet;
pub mod terminal;

use std::path::Path;

use anyhow::Result;

use crate::console::{note, print};
use crate::exit::Exit;
use crate::score::Scores;
use crate::store::{self, REPORTS};

/// Prints the summary and writes the reports.
pub fn write_all(folder: &Path) -> Result<Exit> {
    let run = store::load(folder)?;
    let scores = Scores::of(&run);
    print(&terminal::summary(&run, &scores));
    let cactus = plot::cactus(&run, &scores)?;
    let contents = [
        spreadsheet::write(&run, &scores)?,
        page::write(&run, &scores, &cactus)?.into_bytes(),
        cactus.into_bytes(),
        terminal::markdown(&run, &scores).into_bytes(),
    ];
    for (name, bytes) in REPORTS.iter().zip(contents) {
        store::write_atomically(&folder.join(name), &bytes)?;
    }
    print(&format!("Wrote {} in {}\n", REPORTS.join(", "), folder.display()));
    let missing = run.pending().len();
    if missing > 0 {
        note(&format!(
            "unfinished: {missing} of {} results are missing; the same command resumes",
            run.pair_count()
        ));
    }
    Ok(match (scores.findings.len(), missing) {
        (1.., _) => Exit::Findings,
        (0, 1..) => Exit::Unfinished,
        (0, 0) => Exit::Fine,
    })
}
