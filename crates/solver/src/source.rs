//! The script that a command reads.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::ExitCode;

use input::Unpacked;

use crate::status::refuse;

/// A file, or else standard input.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub path: Option<&'a Path>,
}

impl<'a> Source<'a> {
    pub fn new(argument: Option<&'a Path>) -> Self {
        Self { path: argument.filter(|path| path.as_os_str() != "-") }
    }

    pub fn name(self) -> Cow<'a, str> {
        self.path.map_or("<stdin>".into(), Path::to_string_lossy)
    }

    /// The text, and the size of its file, which is zero for a pipe.
    pub fn open(self) -> io::Result<(Unpacked<'static>, u64)> {
        let Some(path) = self.path else { return Ok((Unpacked::new(io::stdin().lock()), 0)) };
        let file = File::open(path)?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        Ok((Unpacked::new(file), size))
    }

    pub fn unreadable(self, cause: impl Display) -> ExitCode {
        refuse(format_args!("cannot read {}: {cause}", self.name()))
    }
}
