//! Completes the equations of an SMT-LIB script and prints the results: the work of `solver complete`.
//!
//! Equations without integer offsets go to the SER graph, and the others to the main engine's closure.

mod failure;
mod graph;
mod linear;
mod offsets;
mod problem;
mod report;
mod request;

use std::io::{BufWriter, Read, Write};

pub use failure::{Failure, Place};
use problem::Problem;
use report::Sections;
pub use request::{Request, Stage};

/// Reads `source` up to its first query, and writes what `request` asks for. Results that cite an
/// assertion call the script `name`.
pub fn complete(
    source: &mut dyn Read,
    name: &str,
    request: &Request,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let mut problem = Problem::read(source, &request.normalize)?;
    let mut out = Sections::new(BufWriter::new(out), request.section_count() > 1);
    if !problem.has_offsets {
        graph::complete(&mut problem, request, &mut out)?;
    } else if request.shows_graph() {
        return Err(Failure::NoGraph);
    } else {
        offsets::complete(&mut problem, request, name, &mut out)?;
    }
    Ok(out.finish()?)
}
