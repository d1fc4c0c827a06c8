//! Gives every solver the plain text of a compressed file: most read no other, and none is timed unpacking.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::run::Benchmark;
use crate::store;

/// An unpacked file, which is deleted with this.
pub struct PlainCopy {
    folder: PathBuf,
    pub path: PathBuf,
}

impl PlainCopy {
    /// `None` if the file is plain. The same `key` replaces the copy that a killed run has left.
    pub fn of(file: &Benchmark, run_folder: &Path, key: &str) -> Result<Option<Self>> {
        if file.packed_with.is_none() {
            return Ok(None);
        }
        let folder = run_folder.join(store::UNPACKED).join(key);
        let copy = Self { path: folder.join(input::plain_name(&file.path)), folder };
        let write = || {
            fs::create_dir_all(&copy.folder)?;
            let mut text = input::Unpacked::new(fs::File::open(&file.path)?);
            std::io::copy(&mut text, &mut fs::File::create(&copy.path)?)
        };
        write()
            .with_context(|| format!("cannot unpack {} to {}", file.path.display(), copy.path.display()))?;
        Ok(Some(copy))
    }
}

impl Drop for PlainCopy {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}
