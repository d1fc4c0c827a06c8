//! Commands as a shell would read and find them, with no shell.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use anyhow::{Context, Result};

/// Splits by a shell's quoting rules, and expands nothing.
pub fn split(text: &str) -> Result<Vec<String>> {
    shlex::split(text).with_context(|| format!("`{text}` has an unclosed quote"))
}

/// A line that a shell splits back into these words.
pub fn join(words: &[String]) -> String {
    let quoter = shlex::Quoter::new().allow_nul(true);
    quoter.join(words.iter().map(String::as_str)).unwrap_or_default()
}

pub fn find_program(word: &str) -> Option<PathBuf> {
    let is_executable = |path: &PathBuf| {
        fs::metadata(path).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    if word.contains('/') {
        return Some(PathBuf::from(word)).filter(is_executable);
    }
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(word)).find(is_executable)
}
