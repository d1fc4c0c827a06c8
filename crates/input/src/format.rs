//! The compressed formats, their signatures and their names.

use std::io::{BufRead, Read};
use std::path::Path;

use crate::zstd::Frames;

/// A way to compress a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// `.gz`
    Gzip,
    /// `.xz`
    Xz,
    /// `.zst`
    Zstd,
}

/// Four bytes are enough to tell these from text, and no command is that short.
const SIGNATURES: [(&[u8], Format); 4] = [
    (b"\x1F\x8B", Format::Gzip),
    (b"\xFD7zX", Format::Xz),
    (b"\x28\xB5\x2F\xFD", Format::Zstd),
    // The skippable frame that `pzstd` starts with.
    (b"\x50\x2A\x4D\x18", Format::Zstd),
];

/// The most text that an archive may ask a decoder to remember. `zstd --long=31` needs this much.
const LARGEST_WINDOW: u64 = 2 << 30;

impl Format {
    /// The format of a file that starts with these bytes.
    pub fn of(start: &[u8]) -> Option<Self> {
        SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)).map(|&(_, format)| format)
    }

    /// Whether more bytes could still complete a signature.
    pub(crate) fn is_undecided(start: &[u8]) -> bool {
        SIGNATURES.iter().any(|(signature, _)| signature.len() > start.len() && signature.starts_with(start))
    }

    /// Also the name of its usual program.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Like the usual programs, each takes several archives in a row as one.
    pub(crate) fn decoder<'a>(self, source: impl BufRead + 'a) -> Box<dyn Read + 'a> {
        match self {
            Self::Gzip => Box::new(flate2::bufread::MultiGzDecoder::new(source)),
            Self::Xz => {
                Box::new(lzma_rust2::XzReader::new_mem_limit(source, true, (LARGEST_WINDOW >> 10) as u32))
            }
            Self::Zstd => Box::new(Frames::new(source, LARGEST_WINDOW)),
        }
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// A file's name, without its folders and without any `.gz`, `.xz` or `.zst`.
pub fn plain_name(path: &Path) -> &Path {
    let is_packed = ["gz", "xz", "zst"].iter().any(|extension| has_extension(path, extension));
    Path::new(if is_packed { path.file_stem() } else { path.file_name() }.unwrap_or_default())
}

/// Whether a name ends in `.smt2`, or would when unpacked.
pub fn is_script_name(path: &Path) -> bool {
    has_extension(plain_name(path), "smt2")
}
