//! What to print.

use crate::completion::Strategy;

/// The results that are wanted, and how to derive them.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The reduced system over the original signature.
    pub rules: bool,
    /// The D-rules and C-rules of the system over the extended signature.
    pub extended: bool,
    /// The congruence classes of the equations' subterms.
    pub classes: bool,
    /// The normal forms of these terms, in SMT-LIB's syntax.
    pub normalize: Vec<String>,
    /// Each step of the derivation.
    pub trace: bool,
    /// How often each rule was applied.
    pub counts: bool,
    /// A picture of the graph, in place of all else.
    pub picture: Option<Stage>,
    /// Changes the derivation, but never the reduced system or a normal form.
    pub strategy: Strategy,
}

/// A moment in the life of an SER graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Before any rule.
    Initial,
    /// After Orient, SR, RRout, RRin and Merge.
    Saturated,
    /// After Compression and the Selections.
    Final,
}

impl Request {
    pub(super) fn shows_graph(&self) -> bool {
        self.extended || self.trace || self.counts || self.picture.is_some()
    }

    pub(super) fn section_count(&self) -> usize {
        let normalizes = !self.normalize.is_empty();
        let wanted = [self.trace, self.extended, self.rules, self.classes, normalizes, self.counts];
        wanted.into_iter().filter(|&is_wanted| is_wanted).count()
    }
}
