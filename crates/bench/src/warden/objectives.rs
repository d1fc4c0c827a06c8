//! Reads the response `(objectives (TERM VALUE) …)` in bounded memory. The terms may be of any length.

use crate::optimum;

pub const OPENING: &[u8] = b"(objectives";
const LONGEST_VALUE: usize = 4096;
const MOST_OBJECTIVES: usize = 1024;

/// The part of a response after [`OPENING`].
#[derive(Default)]
pub struct Objectives {
    values: Vec<Option<String>>,
    /// Zero between entries, and one between the items of an entry.
    depth: usize,
    quote: Option<u8>,
    /// The entry's latest item. Its last is the value.
    item: Vec<u8>,
    has_item_ended: bool,
}

impl Objectives {
    /// Gives the values when the response closes.
    pub fn feed(&mut self, bytes: &[u8]) -> Option<Vec<Option<String>>> {
        for &byte in bytes {
            match (self.quote, byte, self.depth) {
                (Some(quote), ..) => self.quote = Some(quote).filter(|&quote| quote != byte),
                (_, b')', 0) => return Some(std::mem::take(&mut self.values)),
                (_, b'(', 0) => (self.depth, self.item) = (1, Vec::new()),
                (_, b')', 1) => self.end_entry(),
                (.., 0 | 1) if byte.is_ascii_whitespace() => self.has_item_ended = true,
                _ => self.extend_item(byte),
            }
        }
        None
    }

    fn extend_item(&mut self, byte: u8) {
        if self.depth == 1 && (self.has_item_ended || byte == b'(') {
            self.item.clear();
        }
        if self.item.len() <= LONGEST_VALUE {
            self.item.push(byte);
        }
        match byte {
            b'(' => self.depth += 1,
            b')' => self.depth -= 1,
            b'|' | b'"' => self.quote = Some(byte),
            _ => {}
        }
        self.has_item_ended = byte == b')';
    }

    fn end_entry(&mut self) {
        self.depth = 0;
        if self.values.len() < MOST_OBJECTIVES {
            self.values.push(optimum::normalise(&self.item).filter(|_| self.item.len() <= LONGEST_VALUE));
        }
    }
}
