//! What a warden is asked to do.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::run::Limits;

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub command: Vec<String>,
    pub limits: Limits,
    /// How many answers a complete run gives.
    pub queries: usize,
    /// A file for standard output, when more than an excerpt is needed.
    pub transcript: Option<PathBuf>,
}
