//! Learned clauses on their way between solvers of one problem.

use crate::arena::Status;
use crate::{Lit, Solver};

/// Clauses of at most this glue and length are offered to other solvers.
const EXPORT_GLUE: usize = 6;
const EXPORT_LENGTH: usize = 100;

/// A clause that one solver offers to the others.
#[derive(Clone, Debug)]
pub struct SharedClause {
    lits: Vec<Lit>,
    glue: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Exports {
    /// Only variables before this one mean the same to the others.
    shared_vars: usize,
    clauses: Vec<SharedClause>,
}

impl Solver {
    /// From now on, keeps for [`Self::take_exports`] the good clauses over the first `vars` variables.
    pub fn share(&mut self, vars: usize) {
        self.exports = Exports { shared_vars: vars, clauses: Vec::new() };
    }

    pub(crate) fn export(&mut self, lits: &[Lit], glue: usize) {
        let is_shared = |lit: &Lit| lit.var().index() < self.exports.shared_vars;
        if glue <= EXPORT_GLUE && lits.len() <= EXPORT_LENGTH && lits.iter().all(is_shared) {
            self.exports.clauses.push(SharedClause { lits: lits.to_vec(), glue });
        }
    }

    /// The clauses kept for other solvers since the last call.
    pub fn take_exports(&mut self) -> Vec<SharedClause> {
        std::mem::take(&mut self.exports.clauses)
    }

    /// Adds a clause, at level zero. It ranks a little below this solver's own, and may be forgotten again.
    pub fn import(&mut self, clause: &SharedClause) {
        self.add(&clause.lits, Status::learned(clause.glue + 1));
    }
}
