//! The interface between the search and a theory solver.

use crate::{Citation, Lit, Trail};

/// The theory implied a literal that is false. Made by [`Trail::imply`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// The false literal; [`Lit::FALSE`] when the asserted literals clash among themselves.
    pub lit: Lit,
    /// What the theory needs to explain it.
    pub hint: u32,
}

/// Which of the reasoners within a theory implies a literal. The trail stamps it on each hint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Speaker(pub(crate) u32);

impl Speaker {
    /// The greatest hint that a reasoner may give.
    pub const LAST_HINT: u32 = u32::MAX >> 3;

    /// One of eight. The first leaves hints as they are.
    pub const fn nth(index: u32) -> Self {
        assert!(index < 8);
        Self(index * (Self::LAST_HINT + 1))
    }

    /// The speaker of a stamped hint, and the hint as that one gave it.
    #[inline]
    pub fn of(stamped: u32) -> (Self, u32) {
        (Self(stamped & !Self::LAST_HINT), stamped & Self::LAST_HINT)
    }
}

/// A backtrackable decision procedure for conjunctions of literals.
///
/// Atoms and lemmas are added only at level zero. A theory that wants some says so, the search returns
/// [`Outcome::Paused`](crate::Outcome::Paused), and its owner adds them and resumes it.
pub trait Theory {
    /// Takes each literal of the trail once, in order, the theory's own implications included.
    fn assert(&mut self, lit: Lit, trail: &mut Trail) -> Result<(), Conflict>;

    /// Does the work that `assert` put off. Called whenever nothing else is left to propagate.
    fn propagate(&mut self, _trail: &mut Trail) -> Result<(), Conflict> {
        Ok(())
    }

    /// Appends true literals that imply `lit`, which was given to [`Trail::imply`] with this hint.
    /// If `lit` is true, they all precede it on the trail.
    fn explain(&mut self, lit: Lit, hint: u32, trail: &Trail, premises: &mut Vec<Lit>);

    /// Names, for a trace, the argument behind an explanation that still stands.
    fn cite(&mut self, _lit: Lit, _hint: u32, _trail: &Trail) -> Citation {
        Citation::default()
    }

    /// Whether a full assignment without conflict has a model. If not, the theory has lemmas to add.
    fn final_check(&mut self, _trail: &Trail) -> bool {
        true
    }

    /// Whether the next restart should pause the search for lemmas.
    fn wants_pause(&self) -> bool {
        false
    }

    /// The literal to decide, given the search's own choice: that one or its negation.
    fn phase(&self, choice: Lit) -> Lit {
        choice
    }

    /// A decision level opens.
    fn push_level(&mut self);

    /// Undoes everything since level `level + 1` opened.
    fn backtrack(&mut self, level: usize);
}

/// Plain propositional logic.
impl Theory for () {
    fn assert(&mut self, _: Lit, _: &mut Trail) -> Result<(), Conflict> {
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: u32, _: &Trail, _: &mut Vec<Lit>) {
        unreachable!("the empty theory implies nothing")
    }

    fn push_level(&mut self) {}

    fn backtrack(&mut self, _: usize) {}
}
