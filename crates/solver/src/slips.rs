//! Command lines that people type by mistake, and what to tell them. A file that exists is never a slip.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Command;

/// How alike a word and a subcommand must be for a suggestion, by Jaro's measure. This is clap's own bar.
const SIMILAR: f64 = 0.7;

/// Turns `help [SUBCOMMAND]` into `[SUBCOMMAND] --help`.
pub fn accept_help(words: &mut Vec<OsString>) {
    if words.get(1).is_some_and(|word| word == "help" && !Path::new(word).is_file()) {
        words.remove(1);
        words.push("--help".into());
    }
}

/// The advice for a first word that looks like a subcommand, but is none.
pub fn unknown_subcommand(ours: &Command, words: &[OsString]) -> Option<String> {
    let word = words.get(1)?.to_str()?;
    let is_bare = !word.starts_with('-') && !word.contains(['.', '/', '=']);
    if !is_bare || ours.find_subcommand(word).is_some() || Path::new(word).exists() {
        return None;
    }
    let names = || ours.get_subcommands().map(Command::get_name);
    let nearest = names().map(|name| (strsim::jaro(word, name), name)).max_by(|a, b| a.0.total_cmp(&b.0));
    let advice = match nearest {
        Some((similarity, name)) if similarity > SIMILAR => format!("did you mean `solver {name}`?"),
        _ => format!("try `solver FILE`, or one of {}", names().collect::<Vec<_>>().join(", ")),
    };
    Some(format!("`{word}` is neither a file nor a subcommand; {advice}"))
}

/// The advice for operands that are not one script.
pub fn wrong_files(ours: &Command, files: &[PathBuf]) -> Option<String> {
    match files {
        [word, ..] if ours.find_subcommand(word).is_some() && !word.is_file() => {
            Some(format!("a subcommand comes before its flags: `solver {} …`", word.display()))
        }
        [first, second, rest @ ..] => {
            let more = if rest.is_empty() { "" } else { " …" };
            let files = format!("{} {}{more}", first.display(), second.display());
            Some(format!(
                "one run takes one script; to run each, use `solver bench {files}`, \
                 and to run them as one, `cat {files} | solver`"
            ))
        }
        _ => None,
    }
}
