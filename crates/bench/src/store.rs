//! A run's folder: the manifest, and journals of records.
//!
//! A journal holds one JSON record a line and has a single writer, so it is safe on a network file system.
//! A record counts once its newline is written: a kill can tear only the last line, which readers ignore
//! and the next writer cuts off.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use crate::run::{Manifest, Outcome, Record, Run, TIME_LIMITS, VERSION};

const MANIFEST: &str = "run.json";
const JOURNALS: &str = "results";
pub const MODELS: &str = "models";
pub const UNPACKED: &str = "unpacked";
pub const REPORTS: [&str; 4] = ["results.csv", "report.html", "cactus.svg", "summary.md"];

/// A run's folder, held against other `solver bench` commands.
pub struct Store {
    folder: PathBuf,
    _lock: File,
}

impl Store {
    pub fn create_or_resume(folder: &Path, manifest: &Manifest) -> Result<Self> {
        let shown = folder.display();
        fs::create_dir_all(folder).with_context(|| format!("cannot create {shown}"))?;
        let lock = File::options().create(true).append(true).open(folder.join(".lock"));
        let lock = lock.with_context(|| format!("cannot write in {shown}"))?;
        // Other errors mean that the file system has no locks, as on some clusters.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            bail!("another `solver bench` is working in {shown}");
        }
        if folder.join(MANIFEST).exists() {
            require_extension(&read_manifest(folder)?, manifest).with_context(|| {
                format!("{shown} holds a different run; choose another --out, or delete it to start afresh")
            })?;
        } else if let Some(name) = REPORTS.iter().chain(&[JOURNALS]).find(|n| folder.join(n).exists()) {
            bail!("{shown} has `{name}` but no stored run; choose another --out");
        }
        write_atomically(&folder.join(MANIFEST), &serde_json::to_vec_pretty(manifest)?)?;
        fs::create_dir_all(folder.join(JOURNALS))?;
        Ok(Self { folder: folder.canonicalize()?, _lock: lock })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }
}

/// Whether this is where a run keeps scripts of its own.
pub fn is_scratch_folder(path: &Path) -> bool {
    (path.ends_with(MODELS) || path.ends_with(UNPACKED)) && path.with_file_name(MANIFEST).exists()
}

/// A run may gain files and solvers, and they may move. Nothing that shaped a stored result may change.
fn require_extension(stored: &Manifest, wanted: &Manifest) -> Result<()> {
    ensure!(stored.limits == wanted.limits, "its limits are {}", stored.limits);
    ensure!(stored.best_of == wanted.best_of, "it has --best-of {}", stored.best_of);
    ensure!(stored.validate_models == wanted.validate_models, "it differs in --validate-models");
    for old in &stored.solvers {
        let name = &old.name;
        let new = wanted.solvers.iter().find(|new| new.name == *name);
        let new = new.with_context(|| format!("it also has the solver `{name}`"))?;
        ensure!(old.digest == new.digest, "it ran a different binary as `{name}`");
        ensure!(
            old.arguments == new.arguments && old.incremental_arguments == new.incremental_arguments,
            "it gave `{name}` different arguments"
        );
    }
    let digests: HashMap<_, _> = wanted.files.iter().map(|file| (&file.name, &file.digest)).collect();
    for old in &stored.files {
        let digest = digests.get(&old.name).with_context(|| format!("it also has the file {}", old.name))?;
        ensure!(**digest == old.digest, "the file {} has changed", old.name);
    }
    Ok(())
}

pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let scratch = path.with_added_extension(format!("{}.partial", std::process::id()));
    let write = || {
        let mut file = File::create(&scratch)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(&scratch, path)
    };
    write().with_context(|| format!("cannot write {}", path.display()))?;
    sync_name(path);
    Ok(())
}

/// Makes a new file's name survive a power cut, on file systems that can sync a folder.
fn sync_name(path: &Path) {
    if let Some(folder) = path.parent() {
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
}

pub fn read_manifest(folder: &Path) -> Result<Manifest> {
    #[derive(Deserialize)]
    struct Header {
        version: u32,
    }
    let path = folder.join(MANIFEST);
    let bytes = fs::read(&path).with_context(|| format!("{} holds no stored run", folder.display()))?;
    let damaged = || format!("{} is damaged", path.display());
    let Header { version } = serde_json::from_slice(&bytes).with_context(damaged)?;
    ensure!(
        (1..=VERSION).contains(&version),
        "{} has format version {version}; this program reads 1 to {VERSION}",
        path.display()
    );
    let manifest: Manifest = serde_json::from_slice(&bytes).with_context(damaged)?;
    let plausible = !manifest.solvers.is_empty() && TIME_LIMITS.contains(&manifest.limits.wall_seconds);
    ensure!(plausible, damaged());
    Ok(manifest)
}

pub fn load(folder: &Path) -> Result<Run> {
    let manifest = read_manifest(folder)?;
    let files: HashMap<_, _> = manifest.files.iter().enumerate().map(|(i, file)| (&file.name, i)).collect();
    let mut records = vec![vec![None; manifest.solvers.len()]; manifest.files.len()];
    for path in journals(folder)? {
        for mut record in read_journal(&path)?.0 {
            let solver = manifest.solvers.iter().position(|solver| solver.name == record.solver);
            let (Some(&file), Some(solver)) = (files.get(&record.file), solver) else {
                bail!(
                    "{} has a result from another run: {} on {}",
                    path.display(),
                    record.solver,
                    record.file
                );
            };
            if record.measured.outcome == Outcome::Solved && manifest.files[file].expected.is_empty() {
                record.measured.outcome = Outcome::NoQuery;
            }
            records[file][solver].get_or_insert(record);
        }
    }
    Ok(Run { folder: folder.canonicalize()?, manifest, records })
}

fn journals(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    if folder.join(JOURNALS).exists() {
        for entry in fs::read_dir(folder.join(JOURNALS))? {
            paths.push(entry?.path());
        }
    }
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "jsonl"));
    paths.sort();
    Ok(paths)
}

/// The whole records, and the bytes that they take.
fn read_journal(path: &Path) -> Result<(Vec<Record>, u64)> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    let records = bytes[..whole].split_inclusive(|&byte| byte == b'\n').enumerate().map(|(index, line)| {
        serde_json::from_slice(line).with_context(|| {
            format!("{}:{} is damaged; delete that line to run its pair again", path.display(), index + 1)
        })
    });
    Ok((records.collect::<Result<_>>()?, whole as u64))
}

/// The writing end of a journal.
pub struct Journal {
    file: File,
}

impl Journal {
    /// Also returns the records already there.
    pub fn open(folder: &Path, name: &str) -> Result<(Self, Vec<Record>)> {
        let path = folder.join(JOURNALS).join(format!("{name}.jsonl"));
        let file = File::options().create(true).append(true).open(&path);
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        sync_name(&path);
        let (records, whole) = read_journal(&path)?;
        file.set_len(whole)?;
        Ok((Self { file }, records))
    }

    /// After a failure the journal may end in a torn line, and must be opened again before further use.
    pub fn append(&mut self, record: &Record) -> Result<()> {
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        self.file.write_all(&line).and_then(|()| self.file.sync_data()).context("cannot store a result")
    }
}
