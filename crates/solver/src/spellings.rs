//! The flags that drivers pass to Z3, Yices and cvc5, where clap has no way to take them as ours.

use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, Command};
use congrua::{Error, Interpreter, Options};

/// A flag that asks for what is always so.
const NOTHING: &str = "--incremental";

/// Rewrites the command line, unless it is a subcommand's, whose values can be another solver's flags.
pub fn translate(ours: &Command, words: Vec<OsString>) -> Vec<OsString> {
    if words.get(1).is_some_and(|word| ours.find_subcommand(word).is_some()) {
        return words;
    }
    let mut words = words.into_iter().peekable();
    let mut translated: Vec<_> = words.next().into_iter().collect();
    while let Some(word) = words.next_if(|word| word != "--") {
        let flag = word.to_str().unwrap_or_default();
        let (name, mut value) = split(flag);
        let next = words.next_if(|next| value.is_none() && is_peers_value(name, next));
        value = value.or(next.as_ref().and_then(|next| next.to_str()));
        let own = find(ours, name);
        let awaits_value = value.is_none() && own.is_some_and(|own| own.get_action().takes_values());
        let spelt = our_flag(name, value).or_else(|| own.is_none().then(|| as_option(name, value))?);
        match spelt.filter(|_| !is_file(flag)) {
            Some(spelt) => translated.push(spelt.into()),
            None => translated.extend([word].into_iter().chain(next)),
        }
        translated.extend(words.next_if(|_| awaits_value));
    }
    translated.extend(words);
    translated
}

/// Z3 writes `-name:value` and `name=value`, and the others `--name=value`.
fn split(flag: &str) -> (&str, Option<&str>) {
    let separator = if flag.starts_with('-') && !flag.starts_with("--") { ':' } else { '=' };
    flag.split_once(separator).map_or((flag, None), |(name, value)| (name, Some(value)))
}

/// A file's name may have `=` in it.
fn is_file(word: &str) -> bool {
    let path = Path::new(word);
    !word.starts_with('-') && (word.contains('/') || input::is_script_name(path) || path.exists())
}

fn is_peers_value(name: &str, next: &OsString) -> bool {
    match name {
        "--tlimit" | "--tlimit-per" | "--verbosity" => true,
        // Ours takes no value, but Yices's does.
        "-v" => next.to_str().is_some_and(|level| level.parse::<u32>().is_ok() && !is_file(level)),
        _ => false,
    }
}

fn find<'a>(ours: &'a Command, name: &str) -> Option<&'a Arg> {
    ours.get_arguments().find(|own| match name.strip_prefix("--") {
        Some(long) => {
            own.get_long() == Some(long) || own.get_all_aliases().is_some_and(|all| all.contains(&long))
        }
        None => own.get_short().is_some_and(|short| name.chars().eq(['-', short])),
    })
}

fn our_flag(name: &str, value: Option<&str>) -> Option<String> {
    Some(match (name, value) {
        ("-in" | "-smt2", None) | ("stats", Some("false")) => NOTHING.to_owned(),
        ("-st", None) | ("stats", Some("true")) => "--stats".to_owned(),
        ("-model", None) => "--model".to_owned(),
        ("-nw", None) => "--no-warnings".to_owned(),
        ("-version", None) => "--version".to_owned(),
        ("-T", Some(seconds)) => format!("--timeout={seconds}"),
        ("--tlimit", Some(milliseconds)) => format!("--timeout={milliseconds}ms"),
        ("-t" | "--tlimit-per", Some(milliseconds)) => format!("--query-timeout={milliseconds}ms"),
        ("-memory" | "memory_max_size", Some(megabytes)) => format!("--memory={megabytes}"),
        ("-v" | "--verbosity", Some(level)) => {
            (if level.parse::<i64>().ok()? > 0 { "--verbose" } else { NOTHING }).to_owned()
        }
        _ => return None,
    })
}

/// Z3's `key=value`, and cvc5's `--key=value`, `--key` and `--no-key`, each say what `set-option` would.
/// A flag that is no solver's option is left for clap to refuse, since it can suggest one of ours.
fn as_option(name: &str, value: Option<&str>) -> Option<String> {
    let Some(key) = name.strip_prefix("--") else {
        return value.filter(|_| !name.starts_with('-')).map(|value| format!("--option={name}={value}"));
    };
    let (key, value) = match (key.strip_prefix("no-"), value) {
        (Some(key), None) => (key, "false"),
        _ => (key, value.unwrap_or("true")),
    };
    let result = Interpreter::new(Options::default()).peer_option(key, value);
    (!matches!(result, Err(Error::UnknownOption(_)))).then(|| format!("--option={key}={value}"))
}
