//! New atoms and lemmas for the steps that explanations keep repeating.
//!
//! Learned clauses can only speak of atoms that exist. With none for `a = c`, every way from `a` to `c`
//! is refuted apart, which takes exponentially long on chains of choices (Bjørner and de Moura, 2014).
//! Likewise a congruence axiom as a clause propagates from results back to arguments, which the
//! closure never does (dynamic Ackermannisation).

use hashbrown::HashMap;
use offset::Offset;

use crate::lookup::Signature;
use crate::{Closure, Equality, Node};
use ids::WordHasher;

/// Uses of a step before it is suggested.
const TRANSITIVITY_USES: u32 = 100;
const ACKERMANN_USES: u32 = 8;
/// When this many steps are being counted, the counts start again.
const MOST_COUNTED: usize = 1 << 16;

/// Something that the closure would like its owner to add.
#[derive(Clone, Debug)]
pub enum Suggestion<O> {
    /// An atom.
    Atom(Equality<O>),
    /// The axiom that these two applications are equal if their arguments are.
    Congruence(Node, Node),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Suggestions<O> {
    transitivity: Counts<O>,
    congruence: Counts<O>,
    waiting: Vec<Suggestion<O>>,
}

#[derive(Clone, Debug, Default)]
struct Counts<O>(HashMap<Signature<O>, u32, WordHasher>);

impl<O: Offset> Counts<O> {
    /// Counts one use, and says whether that reaches the threshold.
    #[inline]
    fn reaches(&mut self, step: Signature<O>, threshold: u32) -> bool {
        if self.0.len() >= MOST_COUNTED {
            self.0.retain(|_, count| *count >= threshold);
            if self.0.len() >= MOST_COUNTED / 2 {
                self.0.clear();
            }
        }
        let count = self.0.entry(step).or_default();
        *count = count.saturating_add(1);
        *count == threshold
    }
}

impl<O> Suggestions<O> {
    pub fn are_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }
}

impl<O: Offset> Closure<O> {
    /// The suggestions since the last call.
    pub fn take_suggestions(&mut self) -> Vec<Suggestion<O>> {
        std::mem::take(&mut self.suggestions.waiting)
    }

    /// An explanation went from `left` to `right` in two steps.
    #[inline]
    pub(crate) fn note_transitivity(&mut self, left: Node, right: Node) {
        if self.options.transitivity && !self.representative(left).is_truth_value() {
            let offset = self.offset(left).minus(self.offset(right));
            let equality = Equality { left, right, offset }.oriented();
            let step = Signature(equality.left, equality.right, equality.offset.clone());
            if self.suggestions.transitivity.reaches(step, TRANSITIVITY_USES) {
                self.suggestions.waiting.push(Suggestion::Atom(equality));
            }
        }
    }

    #[inline]
    pub(crate) fn note_congruence(&mut self, left: Node, right: Node) {
        let step = Signature(left.min(right), left.max(right), O::default());
        if self.options.ackermann && self.suggestions.congruence.reaches(step, ACKERMANN_USES) {
            self.suggestions.waiting.push(Suggestion::Congruence(left, right));
        }
    }
}
