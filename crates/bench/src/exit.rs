//! How the command ends.

/// The exit statuses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    Fine = 0,
    Findings = 1,
    Refused = 2,
    Unfinished = 3,
}
