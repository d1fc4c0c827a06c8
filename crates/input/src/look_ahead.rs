//! Keeps a reader well behind the decoder.
//!
//! An archive's checksum is at its end, and a script's query is near there too. Without a gap, a damaged
//! problem would be answered before the damage is seen, or `(exit)` would hide it for good.

use std::io::{self, BufRead, Cursor, Read};

/// A byte is handed on only when this many after it, or the end, have been decoded without an error.
const GAP: u64 = 256 << 10;

pub(crate) struct LookAhead<R> {
    source: R,
    ready: Cursor<Vec<u8>>,
    /// The text after `ready`; `None` before the first read.
    held: Option<Vec<u8>>,
}

impl<R: Read> LookAhead<R> {
    pub(crate) fn new(source: R) -> Self {
        Self { source, ready: Cursor::default(), held: None }
    }

    /// The text that is not yet consumed, which is empty only at the end.
    pub(crate) fn ready(&mut self) -> io::Result<&[u8]> {
        if self.ready.fill_buf()?.is_empty() {
            let next = self.held.take().map_or_else(|| self.stretch(), Ok)?;
            let is_last = (next.len() as u64) < GAP;
            self.held = Some(if is_last { Vec::new() } else { self.stretch()? });
            self.ready = Cursor::new(next);
        }
        self.ready.fill_buf()
    }

    fn stretch(&mut self) -> io::Result<Vec<u8>> {
        let mut text = Vec::new();
        self.source.by_ref().take(GAP).read_to_end(&mut text).map(|_| text)
    }
}

impl<R: Read> Read for LookAhead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ready()?;
        self.ready.read(buffer)
    }
}
