//! The quick way over buffered text: sixteen bytes at a time, with the cursor in a register.

use crate::error::Position;
use crate::lexer::is_symbol_byte;
use crate::names::{self, Meaning, Name, Names};

/// How many bytes are looked at in one step.
pub(crate) const WINDOW: usize = 16;

/// A place in the buffer and in the source.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) at: usize,
    pub(crate) line: u32,
    /// `at` minus this is the column. It wraps once the line's start has left the buffer.
    pub(crate) margin: usize,
}

impl Place {
    #[inline(always)]
    pub(crate) fn position(&self) -> Position {
        Position { line: self.line, column: self.at.wrapping_sub(self.margin) as u32 }
    }
}

/// A tentative cursor. It never reads from the source, and stops at anything unusual.
///
/// Invariant: `place.at <= end`, where `text` has a zero at `end` and is `WINDOW` bytes longer. No step
/// passes a zero.
#[derive(Clone, Copy)]
pub(crate) struct Scan<'t> {
    text: &'t [u8],
    place: Place,
}

/// A known symbol or numeral at the cursor.
#[derive(Clone, Copy)]
pub(crate) struct Word<'t> {
    pub(crate) name: Name,
    pub(crate) meaning: Meaning,
    /// The cursor past it.
    pub(crate) after: Scan<'t>,
}

/// The number of bytes before the first parenthesis, blank, control or non-ASCII byte.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn run_length(window: &[u8; WINDOW]) -> usize {
    use std::arch::x86_64::*;
    // SAFETY: every x86-64 has SSE2, and the load reads exactly the window.
    let stops = unsafe {
        let bytes = _mm_loadu_si128(window.as_ptr().cast());
        let unprintable = _mm_cmplt_epi8(bytes, _mm_set1_epi8(b'!' as i8));
        let parentheses = _mm_cmpeq_epi8(_mm_or_si128(bytes, _mm_set1_epi8(1)), _mm_set1_epi8(b')' as i8));
        _mm_movemask_epi8(_mm_or_si128(unprintable, parentheses))
    };
    (stops | 1 << WINDOW).trailing_zeros() as usize
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn run_length(window: &[u8; WINDOW]) -> usize {
    window.iter().take_while(|&&byte| (b'!'..0x80).contains(&byte) && byte | 1 != b')').count()
}

/// The run at the start of `text`, if the byte that ends it is not the zero at the end.
#[inline(always)]
fn long_run(text: &[u8]) -> Option<&[u8]> {
    let mut length = 0;
    loop {
        let step = run_length(text[length..].first_chunk()?);
        length += step;
        if step < WINDOW {
            return (length > 0 && text[length] != 0).then(|| &text[..length]);
        }
    }
}

#[inline(never)]
fn find_long(text: &[u8], names: &Names) -> Option<((Name, Meaning), usize)> {
    let run = long_run(text)?;
    Some((names.find_long(run)?, run.len()))
}

#[inline(never)]
fn intern_long(text: &[u8], names: &mut Names) -> Option<((Name, Meaning), usize)> {
    let run = long_run(text).filter(|run| run.len() > names::SHORT)?;
    let is_valid = || run.iter().fold(true, |all, &byte| all & is_symbol_byte(byte));
    Some((names.intern_long(run, is_valid)?, run.len()))
}

impl<'t> Scan<'t> {
    /// `text` is the buffered text, a zero, and `WINDOW - 1` more bytes.
    #[inline(always)]
    pub(crate) fn new(text: &'t [u8], place: Place) -> Self {
        let end = text.len().checked_sub(WINDOW);
        assert!(end.is_some_and(|end| place.at <= end && text[end] == 0));
        Self { text, place }
    }

    #[inline(always)]
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    #[inline(always)]
    fn window(&self) -> &'t [u8; WINDOW] {
        debug_assert!(self.place.at + WINDOW <= self.text.len());
        // SAFETY: by the invariant, `text` has `WINDOW` bytes from `place.at` on.
        unsafe { &*self.text.as_ptr().add(self.place.at).cast() }
    }

    /// Passes spaces, tabs, LF and CRLF, and returns the next byte, which is zero at the end.
    #[inline(always)]
    pub(crate) fn next_byte(&mut self) -> u8 {
        // Whether one space comes next is too hard to predict to branch on.
        self.place.at += usize::from(self.window()[0] == b' ');
        loop {
            match self.window()[0] {
                byte if byte > b' ' => return byte,
                b'\n' => {
                    (self.place.line, self.place.margin) = (self.place.line.saturating_add(1), self.place.at)
                }
                b' ' | b'\t' => {}
                b'\r' if self.window()[1] == b'\n' => {}
                byte => return byte,
            }
            self.place.at += 1;
        }
    }

    /// Passes `text` if it comes next. It is printable ASCII.
    #[inline(always)]
    pub(crate) fn eat<const N: usize>(&mut self, text: &[u8; N]) -> bool {
        let found = text.iter().all(|&byte| byte != 0) && self.window().first_chunk() == Some(text);
        if found {
            self.place.at += text.len();
        }
        found
    }

    /// Passes `word` if it comes next, with a blank after it.
    #[inline(always)]
    pub(crate) fn eat_word<const N: usize>(&mut self, word: &[u8; N]) -> bool {
        matches!(self.window()[word.len()], b' ' | b'\n') && self.eat(word)
    }

    /// The key and length of the run at the cursor, if it is short and surely whole.
    #[inline(always)]
    fn short_run(&self) -> Option<(u64, usize)> {
        let window = self.window();
        let length = run_length(window);
        ((1..=names::SHORT).contains(&length) && window[length] != 0)
            .then(|| (names::short_key(window.as_chunks().0[0], length), length))
    }

    /// `length` is that of the run at the cursor, which holds no zero.
    #[inline(always)]
    fn word(mut self, ((name, meaning), length): ((Name, Meaning), usize)) -> Word<'t> {
        self.place.at += length;
        Word { name, meaning, after: self }
    }

    /// The token at the cursor, if it has been seen before.
    #[inline(always)]
    pub(crate) fn known(self, names: &Names) -> Option<Word<'t>> {
        Some(self.word(match self.short_run() {
            Some((key, length)) => (names.find_short(key, length)?, length),
            None => find_long(&self.text[self.place.at..], names)?,
        }))
    }

    /// The symbol at the cursor, unless it needs the lexer.
    #[inline(always)]
    pub(crate) fn symbol(self, names: &mut Names) -> Option<Word<'t>> {
        let window = self.window();
        if window[0].is_ascii_digit() {
            return None;
        }
        Some(self.word(match self.short_run() {
            Some((key, length)) => {
                // Testing the padding too spares a loop whose length cannot be predicted.
                let padded = key | u64::from_le_bytes([b'a'; 8]) & !names::short_key([0xFF; 8], length);
                let is_valid =
                    || padded.to_le_bytes().iter().fold(true, |all, &byte| all & is_symbol_byte(byte));
                match names.find_short(key, length) {
                    Some(found) => (found, length),
                    None if is_valid() => ((names.insert(key), Meaning::Unbound), length),
                    None => return None,
                }
            }
            None => intern_long(&self.text[self.place.at..], names)?,
        }))
    }
}
