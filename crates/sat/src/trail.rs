//! The partial assignment, in the order it was made.

use crate::arena::ClauseRef;
use crate::{Conflict, Lit, Speaker, Var};

/// Why a literal is on the trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision, or a unit clause.
    None,
    /// A binary clause with this other literal.
    Binary(Lit),
    /// A longer clause.
    Clause(ClauseRef),
    /// The theory, with its hint; not yet explained.
    Theory(u32),
    /// The theory, with the explanation cached at this place.
    Explained(u32),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Assigned {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
}

/// The literals that hold, with their levels and reasons.
#[derive(Clone, Debug)]
pub struct Trail {
    /// By literal: 1 for true, -1 for false, 0 for unassigned.
    values: Vec<i8>,
    /// By variable; stale while it is unassigned.
    assigned: Vec<Assigned>,
    lits: Vec<Lit>,
    level_starts: Vec<u32>,
    speaker: Speaker,
}

impl Default for Trail {
    fn default() -> Self {
        let mut trail = Self {
            values: vec![],
            assigned: vec![],
            lits: vec![],
            level_starts: vec![],
            speaker: Speaker::default(),
        };
        trail.new_var();
        trail.assign(Lit::TRUE, Reason::None);
        trail
    }
}

impl Trail {
    /// Makes an unassigned variable.
    #[inline]
    pub fn new_var(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.assigned.push(Assigned { level: 0, position: 0, reason: Reason::None });
        Var::from_index(self.assigned.len() - 1)
    }

    /// The number of variables, that of [`Lit::TRUE`] included.
    #[inline]
    pub fn var_count(&self) -> usize {
        self.assigned.len()
    }

    /// Whether the literal holds.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) > 0
    }

    /// Whether its negation holds.
    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) < 0
    }

    /// Whether the variable has a value.
    #[inline]
    pub fn is_assigned(&self, var: Var) -> bool {
        self.value(var.positive()) != 0
    }

    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> i8 {
        self.values[lit.index()]
    }

    /// The true literals, oldest first.
    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// The number of open decision levels.
    #[inline]
    pub fn level(&self) -> usize {
        self.level_starts.len()
    }

    /// The level at which an assigned variable got its value.
    #[inline]
    pub fn level_of(&self, var: Var) -> usize {
        self.assigned[var.index()].level as usize
    }

    /// The index in [`Self::lits`] of an assigned variable.
    #[inline]
    pub fn position(&self, var: Var) -> usize {
        self.assigned[var.index()].position as usize
    }

    /// The position that the premises of an implied or conflicting literal must precede.
    #[inline]
    pub fn horizon(&self, implied: Lit) -> usize {
        if self.is_true(implied) { self.position(implied.var()) } else { self.lits.len() }
    }

    /// Names the reasoner that the calls from now on come from.
    #[inline]
    pub fn speak_as(&mut self, speaker: Speaker) {
        self.speaker = speaker;
    }

    /// Whether the present speaker implied an assigned variable, and has not been asked why.
    #[inline]
    pub fn is_own_implication(&self, var: Var) -> bool {
        self.hint(var).is_some_and(|hint| Speaker::of(hint).0 == self.speaker)
    }

    /// Whether an assigned variable was decided or assumed, or is a unit.
    #[inline]
    pub fn is_decision(&self, var: Var) -> bool {
        *self.reason(var) == Reason::None
    }

    /// The hint with which an assigned variable was implied, until the search has it explained.
    #[inline]
    pub fn hint(&self, var: Var) -> Option<u32> {
        if let Reason::Theory(hint) = *self.reason(var) { Some(hint) } else { None }
    }

    /// Makes `lit` true on the theory's word. The hint comes back if an explanation is needed.
    #[inline]
    pub fn imply(&mut self, lit: Lit, hint: u32) -> Result<(), Conflict> {
        match self.value(lit) {
            0 => self.imply_unassigned(lit, hint),
            ..0 => return Err(Conflict { lit, hint: hint | self.speaker.0 }),
            _ => {}
        }
        Ok(())
    }

    /// [`Self::imply`] for a literal that has no value yet.
    #[inline]
    pub fn imply_unassigned(&mut self, lit: Lit, hint: u32) {
        debug_assert!(hint <= Speaker::LAST_HINT);
        self.assign(lit, Reason::Theory(hint | self.speaker.0));
    }

    /// Makes an unassigned literal true because the theory says that one true literal implies it.
    #[inline]
    pub fn imply_by(&mut self, lit: Lit, premise: Lit) {
        self.assign(lit, Reason::Binary(!premise));
    }

    /// Makes an unassigned literal true at the present level, with no reason.
    #[inline]
    pub fn assume(&mut self, lit: Lit) {
        self.assign(lit, Reason::None);
    }

    /// Opens a decision level.
    #[inline]
    pub fn push_level(&mut self) {
        self.level_starts.push(self.lits.len() as u32);
    }

    /// Closes the levels above `level`, showing each literal that it unassigns to `unassigned`.
    #[inline]
    pub fn backtrack(&mut self, level: usize, mut unassigned: impl FnMut(Lit)) {
        let start = self.end_of_level(level);
        for &lit in &self.lits[start..] {
            self.values[lit.var().positive().index()..][..2].fill(0);
            unassigned(lit);
        }
        self.lits.truncate(start);
        self.level_starts.truncate(level);
    }

    /// The number of literals at `level` and below.
    #[inline]
    pub(crate) fn end_of_level(&self, level: usize) -> usize {
        self.level_starts.get(level).map_or(self.lits.len(), |&start| start as usize)
    }

    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert_eq!(self.value(lit), 0);
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        let (level, position) = (self.level() as u32, self.lits.len() as u32);
        self.assigned[lit.var().index()] = Assigned { level, position, reason };
        self.lits.push(lit);
    }

    #[inline]
    pub(crate) fn reason(&self, var: Var) -> &Reason {
        &self.assigned[var.index()].reason
    }

    #[inline]
    pub(crate) fn set_reason(&mut self, var: Var, reason: Reason) {
        self.assigned[var.index()].reason = reason;
    }
}
