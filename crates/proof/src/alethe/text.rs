//! A buffer that takes short pieces of text in one move each.

use std::io::{self, Write};

const CHUNK: usize = 1 << 15;
const PHRASE: usize = 32;

/// A text of at most 32 bytes, padded to that.
#[derive(Clone, Copy)]
pub(super) struct Phrase([u8; PHRASE], usize);

impl Phrase {
    pub const fn new(parts: &[&str]) -> Self {
        let (mut phrase, mut part) = (Self([0; PHRASE], 0), 0);
        while part < parts.len() {
            let bytes = parts[part].as_bytes();
            phrase.0.split_at_mut(phrase.1).1.split_at_mut(bytes.len()).0.copy_from_slice(bytes);
            (phrase.1, part) = (phrase.1 + bytes.len(), part + 1);
        }
        phrase
    }
}

/// Up to seven bytes, and then their number. A longer name has none, and is kept as its serial number plus one.
#[derive(Clone, Copy, Default)]
pub(super) struct Word(u64);

impl Word {
    pub fn new(text: &[u8]) -> Option<Self> {
        (1..8).contains(&text.len()).then(|| {
            Self(
                text.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
                    | (text.len() as u64) << 56,
            )
        })
    }

    #[inline]
    pub fn exists(self) -> bool {
        self.0 != 0
    }

    #[inline]
    fn len(self) -> usize {
        (self.0 >> 56) as usize
    }
}

/// Gives names that are a stem and a serial number.
pub(super) struct Namer {
    stem: String,
    count: u32,
    last: Word,
}

impl Namer {
    pub fn new(stem: String) -> Self {
        Self { stem, count: 0, last: Word::default() }
    }

    #[inline]
    pub fn next(&mut self) -> Word {
        self.last = match self.last.len() {
            length @ 1.. if !self.count.is_multiple_of(10) => Word(self.last.0 + (1 << (8 * length - 8))),
            _ => self.spell(),
        };
        self.count += 1;
        self.last
    }

    fn spell(&self) -> Word {
        let mut digits = itoa::Buffer::new();
        let parts = [self.stem.as_bytes(), digits.format(self.count).as_bytes()];
        let text: smallvec::SmallVec<[u8; 16]> = parts.into_iter().flatten().copied().collect();
        Word::new(&text).unwrap_or(Word(u64::from(self.count) + 1))
    }
}

pub(super) struct Text<'a> {
    bytes: Box<[u8; CHUNK + PHRASE]>,
    end: usize,
    out: &'a mut dyn Write,
    /// After an error, nothing more is written.
    result: io::Result<()>,
}

impl<'a> Text<'a> {
    pub fn new(out: &'a mut dyn Write) -> Self {
        Self { bytes: Box::new([0; CHUNK + PHRASE]), end: 0, out, result: Ok(()) }
    }

    #[cold]
    fn flush(&mut self) {
        if self.result.is_ok() {
            self.result = self.out.write_all(&self.bytes[..self.end]);
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.flush();
        self.result
    }

    /// Keeps the first `length` of the bytes.
    #[inline(always)]
    fn put<const N: usize>(&mut self, bytes: &[u8; N], length: usize) {
        let mut end = self.end;
        if end >= CHUNK {
            self.flush();
            end = 0;
        }
        self.bytes[end..end + N].copy_from_slice(bytes);
        self.end = end + length;
    }

    #[inline(always)]
    pub fn bytes<const N: usize>(&mut self, bytes: &[u8; N]) {
        self.put(bytes, N);
    }

    #[inline(always)]
    pub fn phrase(&mut self, phrase: &Phrase) {
        self.put(&phrase.0, phrase.1);
    }

    pub fn any(&mut self, text: &str) {
        let (whole, rest) = text.as_bytes().as_chunks::<8>();
        whole.iter().for_each(|bytes| self.bytes(bytes));
        rest.iter().for_each(|&byte| self.bytes(&[byte]));
    }

    /// Writes a separator and a word, which is from `namer` if it is long.
    #[inline(always)]
    pub fn word(&mut self, separator: u8, word: Word, namer: &Namer) {
        match word.len() {
            0 => self.long_name(separator, word, namer),
            length => self.put(&(word.0 << 8 | u64::from(separator)).to_le_bytes(), length + 1),
        }
    }

    fn long_name(&mut self, separator: u8, word: Word, namer: &Namer) {
        self.bytes(&[separator]);
        self.any(&namer.stem);
        self.any(itoa::Buffer::new().format(word.0 - 1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_count_on_past_a_word_and_a_chunk() {
        let (mut out, mut namer) = (Vec::new(), Namer::new("q12.t".into()));
        let mut text = Text::new(&mut out);
        (0..20_000).for_each(|_| text.word(b' ', namer.next(), &namer));
        text.finish().unwrap();
        let expected: String = (0..20_000).map(|number| format!(" q12.t{number}")).collect();
        assert_eq!(out, expected.as_bytes());
    }
}
