//! Ending with a complaint.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// Reports bad usage, or a file that cannot be read or written, and gives the exit status for those.
pub fn refuse(message: impl Display) -> ExitCode {
    _ = writeln!(io::stderr(), "solver: {message}");
    ExitCode::from(2)
}
