//! Alethe itself: terms, steps, the tautologies that all proofs share, and the text. It knows the SAT core's trace, and
//! nothing of the engine.

mod axioms;
mod gate;
mod ites;
mod layout;
mod ratio;
mod replayed;
mod rule;
mod steps;
mod store;
mod text;
mod write;

pub(crate) use gate::Gate;
pub(crate) use layout::Layout;
pub(crate) use ratio::Ratio;
pub(crate) use replayed::{Image, Replayed};
pub(crate) use rule::Rule;
pub(crate) use steps::{Builder, Cut, Step, Steps};
pub(crate) use store::{Literal, Store, slot};
pub(crate) use write::write;
