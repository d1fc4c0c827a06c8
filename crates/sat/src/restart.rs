//! When to restart: as soon as recent clauses are worse than usual (Audemard and Simon, 2012).

use crate::{Solver, Theory};

const FAST_WINDOW: f64 = 32.0;
const SLOW_WINDOW: f64 = 8192.0;
/// How much worse than the slow average of glue the fast one must be.
const MARGIN: f64 = 1.2;
/// Conflicts between two restarts that other work waits for.
pub const LEAST_RUN: u64 = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Restarts {
    fast_glue: f64,
    slow_glue: f64,
    conflicts: u64,
    run: u64,
}

impl Restarts {
    pub fn learned(&mut self, glue: usize) {
        self.conflicts += 1;
        self.run += 1;
        let samples = self.conflicts as f64;
        self.fast_glue += (glue as f64 - self.fast_glue) / samples.min(FAST_WINDOW);
        self.slow_glue += (glue as f64 - self.slow_glue) / samples.min(SLOW_WINDOW);
    }

    /// `wanted` says that other work waits for a restart, which then comes as early as it may.
    pub fn is_due(&self, wanted: bool, least_run: u64) -> bool {
        (wanted && self.run >= LEAST_RUN)
            || (self.run >= least_run && self.fast_glue > MARGIN * self.slow_glue)
    }
}

impl Solver {
    /// Keeps only the levels of the assumptions.
    pub(crate) fn restart(&mut self, theory: &mut impl Theory, assumptions: usize) {
        self.statistics.restarts += 1;
        self.restarts.run = 0;
        self.backtrack(theory, assumptions);
    }
}
