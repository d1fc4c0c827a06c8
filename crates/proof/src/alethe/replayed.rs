//! The steps that stand for those of the search's trace.

use std::sync::Arc;

use sat::{Chains, StepId};

use super::Step;

/// A step of the proof, doubled, plus one if it is *exact*: its clause is that of the trace, literal for literal, but
/// for those that mean `false`. A chain of exact premises can be written as it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Image(u32);

impl Image {
    pub const NONE: Self = Self(u32::MAX);

    #[inline]
    pub fn new(step: Step, is_exact: bool) -> Self {
        Self(2 * step.index() as u32 + u32::from(is_exact))
    }

    #[inline]
    pub fn step(self) -> Step {
        Step::from_index(self.0 as usize / 2)
    }

    #[inline]
    pub fn is_exact(self) -> bool {
        self.0 % 2 == 1
    }
}

#[derive(Debug, Default)]
pub(crate) struct Replayed {
    chains: Arc<Chains>,
    /// By step of the trace.
    pub images: Vec<Image>,
}

impl Replayed {
    pub fn new(chains: Arc<Chains>) -> Self {
        Self { images: vec![Image::NONE; chains.step_count()], chains }
    }

    /// Those of a step of the trace, which must all have images.
    #[inline]
    pub fn premises(&self, step: StepId) -> impl Iterator<Item = Step> {
        self.chains.premises(step).map(|premise| self.images[premise.index()].step())
    }
}
