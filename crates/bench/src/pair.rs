//! Measures one pair of file and solver.

use std::path::Path;

use anyhow::Result;

use crate::plain_copy::PlainCopy;
use crate::run::{Manifest, Outcome, Pair, Record, SHORT_SECONDS};
use crate::validate;
use crate::warden::{Request, Warden};

pub fn measure(warden: &Warden, manifest: &Manifest, folder: &Path, pair: Pair) -> Result<Record> {
    let (file, solver) = (&manifest.files[pair.file], &manifest.solvers[pair.solver]);
    let copy = PlainCopy::of(file, folder, &manifest.key(pair))?;
    let request = Request {
        command: solver.command(copy.as_ref().map_or(&file.path, |copy| &copy.path), file.incremental),
        limits: manifest.limits,
        queries: file.expected.len(),
        transcript: None,
    };
    let mut measured = warden.run(&request)?;
    let (mut contrary_answers, mut contrary_optima) = (Vec::new(), Vec::new());
    for _ in 1..manifest.best_of {
        if measured.outcome != Outcome::Solved || measured.wall_seconds >= SHORT_SECONDS {
            break;
        }
        // A repeat may improve the time, but must never hide a fault.
        let repeat = warden.run(&request)?;
        if repeat.claims().iter().zip(measured.claims()).any(|(a, b)| a.contradicts(*b)) {
            contrary_answers = repeat.claims().to_vec();
            break;
        }
        if repeat.outcome == Outcome::Solved && repeat.optima != measured.optima {
            contrary_optima = repeat.optima;
            break;
        }
        if repeat.outcome != Outcome::Solved || repeat.wall_seconds < measured.wall_seconds {
            measured = repeat;
        }
    }
    let models = match manifest.validate_models {
        true => validate::check_models(warden, manifest, folder, pair, measured.claims())?,
        false => None,
    };
    Ok(Record {
        file: file.name.clone(),
        solver: solver.name.clone(),
        measured,
        contrary_answers,
        contrary_optima,
        models,
    })
}
