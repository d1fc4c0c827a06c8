//! The line on a terminal that shows the bounds of an objective closing.

use std::io::{self, Write};

use terms::Bounds;

/// Returns to the start of the line, and clears it.
const ERASE: &str = "\r\x1B[K";
/// A line that wrapped could not be erased.
const WIDTH: usize = 78;
const NAME_WIDTH: usize = 24;

pub(super) struct Meter {
    is_on: bool,
    is_drawn: bool,
}

impl Meter {
    pub(super) fn new(is_on: bool) -> Self {
        Self { is_on, is_drawn: false }
    }

    pub(super) fn show(&mut self, name: &str, Bounds { lower, upper, .. }: &Bounds) {
        if self.is_on {
            let name = if name.is_empty() { "cost" } else { name }.replace(char::is_control, " ");
            let line = format!("; {lower} <= {name:.NAME_WIDTH$} <= {upper}");
            _ = io::stderr().write_all(format!("{ERASE}{line:.WIDTH$}").as_bytes());
            self.is_drawn = true;
        }
    }

    pub(super) fn erase(self) {
        if self.is_drawn {
            _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}
