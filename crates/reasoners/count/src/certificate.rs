//! How the relaxation came by a conflict, for a proof of it.

use sat::Lit;

use crate::program::Program;

/// What a row of the relaxation was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The row of this number.
    Row(u32),
    /// A choice of at most one literal.
    Choice,
    /// The clause that denies the guards and the literals.
    Clause,
}

/// A constraint as the trail left it.
#[derive(Clone, Debug)]
pub struct Source {
    /// The constraint.
    pub basis: Basis,
    /// Its literals that were true.
    pub guards: Vec<Lit>,
    /// Those that were open.
    pub lits: Vec<Lit>,
}

/// A row of the relaxation. If the guards of its sources hold, the true summands weigh at most `capacity`.
#[derive(Clone, Debug)]
pub struct Relaxed {
    /// Literals with their weights.
    pub summands: Vec<(Lit, i64)>,
    /// Their limit.
    pub capacity: i64,
    /// Whether each two summands are in one source that allows just one. If not, its only source is the same row,
    /// but for weights that were greater than need be.
    pub is_clique: bool,
    /// What it rests on.
    pub sources: Vec<Source>,
}

impl Relaxed {
    pub(crate) fn new(program: &Program, index: usize) -> Self {
        let (row, (is_clique, sources)) = (program.row(index), program.sources(index));
        let summands = row.summands.iter().map(|summand| (summand.lit, summand.weight)).collect();
        Self { summands, capacity: row.capacity, is_clique, sources }
    }
}

/// Rows by their places in the caller's list, each with how often it is taken.
pub type Certificate = Vec<(u32, u32)>;
