//! Finds the files that the command line names, and names them.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use input::{Format, is_script_name};
use walkdir::WalkDir;

use crate::digest::digest;
use crate::run::{Benchmark, GROUP_DEPTH};
use crate::script::{self, Outline};
use crate::store;

/// Reads every file once, in order of name.
pub fn gather(paths: &[PathBuf], root: Option<&Path>) -> Result<Vec<Benchmark>> {
    let root = root.map(absolute).transpose()?;
    let mut found = BTreeSet::new();
    for path in paths {
        let path = absolute(path)?;
        if path.is_dir() || is_script_name(&path) {
            add(&path, &mut found)?;
        } else {
            add_listed(&path, root.as_deref(), &mut found)?;
        }
    }
    ensure!(!found.is_empty(), "found no .smt2 file");
    let base = root.filter(|root| found.iter().all(|path| path.starts_with(root)));
    let base = base.unwrap_or_else(|| naming_base(&found));
    found.into_iter().map(|path| describe(path, &base)).collect()
}

/// Symbolic links are left alone where possible, so that files keep the names their user knows.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    let climbs = path.components().any(|part| part == Component::ParentDir);
    let resolved = if climbs { path.canonicalize() } else { std::path::absolute(path) };
    resolved.with_context(|| format!("cannot find {}", path.display()))
}

fn add(path: &Path, found: &mut BTreeSet<PathBuf>) -> Result<()> {
    if !fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?.is_dir() {
        found.insert(path.to_owned());
        return Ok(());
    }
    // A stored run holds scripts of its own, which are not benchmarks.
    let walk = WalkDir::new(path).follow_links(true).into_iter();
    for entry in walk.filter_entry(|entry| !store::is_scratch_folder(entry.path())) {
        let entry = entry?;
        if entry.file_type().is_file() && is_script_name(entry.path()) {
            found.insert(entry.into_path());
        }
    }
    Ok(())
}

fn add_listed(list: &Path, root: Option<&Path>, found: &mut BTreeSet<PathBuf>) -> Result<()> {
    let text = script::read(list).with_context(|| format!("cannot read {}", list.display()))?;
    let from = root.or(list.parent()).unwrap_or(list);
    for (index, line) in String::from_utf8_lossy(&text).lines().map(str::trim).enumerate() {
        if !line.is_empty() && !line.starts_with('#') {
            absolute(&from.join(line)).and_then(|path| add(&path, found)).with_context(|| {
                let hint = "names in a list start from --root, or from the list's folder";
                format!("{}:{} ({hint})", list.display(), index + 1)
            })?;
        }
    }
    Ok(())
}

/// The deepest folder that holds all files and leaves room for a suite and a family. A file thus keeps its
/// name whether it is run alone, with its family or with its suite.
fn naming_base(files: &BTreeSet<PathBuf>) -> PathBuf {
    let deepest = files.iter().max_by_key(|path| path.components().count());
    let mut candidates = deepest.into_iter().flat_map(|path| path.ancestors().skip(GROUP_DEPTH + 1));
    candidates.find(|base| files.iter().all(|path| path.starts_with(base))).unwrap_or(Path::new("/")).into()
}

fn describe(path: PathBuf, base: &Path) -> Result<Benchmark> {
    ensure!(path.to_str().is_some(), "the name {} is not UTF-8", path.display());
    let unreadable = || format!("cannot read {}", path.display());
    let bytes = fs::read(&path).with_context(unreadable)?;
    let (digest, packed_with) = (digest(&bytes), Format::of(&bytes).map(|format| format.name().to_owned()));
    let text = script::decode(input::unpack(bytes).with_context(unreadable)?);
    let Outline { expected, incremental, pareto } = script::outline(&text);
    let parts: Vec<_> = path.strip_prefix(base)?.iter().map(|part| part.to_string_lossy()).collect();
    Ok(Benchmark { name: parts.join("/"), path, digest, expected, incremental, pareto, packed_with })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_keep_a_suite_and_a_family() {
        let base = |paths: &[&str]| naming_base(&paths.iter().map(PathBuf::from).collect());
        assert_eq!(base(&["/c/UF/NEQ/a"]), Path::new("/c"));
        assert_eq!(base(&["/c/UF/NEQ/a", "/c/UF/SEQ/b"]), Path::new("/c"));
        assert_eq!(base(&["/c/UF/NEQ/a", "/c/IDL/x/y/b"]), Path::new("/c"));
        assert_eq!(base(&["/a"]), Path::new("/"));
    }
}
