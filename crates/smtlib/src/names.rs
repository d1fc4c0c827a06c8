//! Interned symbols, each with what it means in a term.
//!
//! A symbol is filed under its shortest spelling: bare if it can be, and between bars if not. Every key is
//! thus one whole token, so a run of bytes that is found here needs no lexing.

use hashbrown::HashTable;
use ids::scatter;
use terms::{Callee, Term};

ids::id! {
    /// An interned symbol.
    pub(crate) struct Name
}

/// A reserved word that can follow the parenthesis of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reserved {
    Let,
    Annotation,
    As,
    Indexed,
    Quantifier,
    Match,
}

pub(crate) const RESERVED: [(&str, Reserved); 7] = [
    ("let", Reserved::Let),
    ("!", Reserved::Annotation),
    ("as", Reserved::As),
    ("_", Reserved::Indexed),
    ("forall", Reserved::Quantifier),
    ("exists", Reserved::Quantifier),
    ("match", Reserved::Match),
];

/// An indexed function. Its indices are read as its first arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Indexed {
    Tester,
    AtMost,
    AtLeast,
    WeightedAtMost,
    WeightedAtLeast,
    WeightedEqual,
}

pub(crate) const INDEXED: [(&str, Indexed); 6] = [
    ("is", Indexed::Tester),
    ("at-most", Indexed::AtMost),
    ("at-least", Indexed::AtLeast),
    ("pble", Indexed::WeightedAtMost),
    ("pbge", Indexed::WeightedAtLeast),
    ("pbeq", Indexed::WeightedEqual),
];

/// What a symbol stands for in a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(crate) enum Meaning {
    /// A constant, a numeral, a variable or a definition without parameters.
    Term(Term),
    Callee(Callee),
    /// An index into the scope's macros.
    Macro(u32),
    Reserved(Reserved),
    /// No symbol has this meaning on its own.
    Indexed(Indexed),
    Unbound,
    /// Its declaration was refused.
    Refused,
    /// It is among the variables that are being bound right now.
    Binding,
}

/// The longest spelling that is its own key.
pub(crate) const SHORT: usize = 8;
/// Set in the key of any other spelling, above the rest of its tag and its index among long spellings.
const LONG: u64 = 1 << 63;

#[derive(Clone, Copy)]
struct Entry {
    key: u64,
    meaning: Meaning,
}

pub(crate) struct Names {
    table: HashTable<Name>,
    entries: Vec<Entry>,
    long_text: Vec<u8>,
    /// Long spelling `i` lies between bounds `i` and `i + 1`.
    long_bounds: Vec<usize>,
}

/// The hash of a spelling, from that of all but its last byte. Generators number their symbols and use them
/// in about that order, so those that differ in the last digit get nearby places and share cache lines.
#[inline(always)]
fn hash_of_parts(stem: u64, last: u8) -> u64 {
    /// The low bits choose the place, and the top seven tell neighbours apart.
    const STEP: u64 = 1 << 57 | 3;
    scatter(stem).wrapping_add(STEP.wrapping_mul(last.into()))
}

#[inline(always)]
fn short_hash(key: u64, length: usize) -> u64 {
    hash_of_parts(short_key(key.to_le_bytes(), length - 1), (key >> (8 * (length - 1))) as u8)
}

#[inline(always)]
fn long_hash(tag: u64) -> u64 {
    hash_of_parts(tag >> 7, tag as u8 & 0x7F)
}

#[inline]
fn short_length(key: u64) -> usize {
    SHORT - key.leading_zeros() as usize / 8
}

#[inline]
fn hash_of_key(key: u64) -> u64 {
    if key & LONG == 0 { short_hash(key, short_length(key)) } else { long_hash(key >> 32) }
}

/// The high half of a long spelling's key: 24 bits of its stem's hash above seven of its last byte.
#[inline(always)]
fn long_tag(text: &[u8]) -> u64 {
    let Some((&last, stem)) = text.split_last() else { return LONG >> 32 };
    let (words, tail) = stem.as_chunks::<8>();
    let end = match stem.last_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => tail.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let hash = words.iter().fold(stem.len() as u64, |hash, &word| scatter(hash ^ u64::from_le_bytes(word)));
    (scatter(hash ^ end) | LONG) >> 39 << 7 | u64::from(last & 0x7F)
}

/// The key of the first `length` bytes of `word`, which are printable ASCII.
#[inline(always)]
pub(crate) fn short_key(word: [u8; SHORT], length: usize) -> u64 {
    const MASKS: [u64; SHORT + 1] = {
        let (mut masks, mut length) = ([0; SHORT + 1], 1);
        while length <= SHORT {
            masks[length] = u64::MAX >> (64 - 8 * length);
            length += 1;
        }
        masks
    };
    u64::from_le_bytes(word) & MASKS[length]
}

impl Names {
    pub(crate) fn new() -> Self {
        const CAPACITY: usize = 224;
        let (table, entries) = (HashTable::with_capacity(CAPACITY), Vec::with_capacity(CAPACITY));
        Self { table, entries, long_text: Vec::new(), long_bounds: vec![0] }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    fn entry(&self, name: Name) -> &Entry {
        &self.entries[name.index()]
    }

    #[inline(always)]
    pub(crate) fn find_short(&self, key: u64, length: usize) -> Option<(Name, Meaning)> {
        let mut meaning = Meaning::Unbound;
        let name = self.table.find(short_hash(key, length), |&name| {
            meaning = self.entry(name).meaning;
            self.entry(name).key == key
        });
        name.map(|&name| (name, meaning))
    }

    #[inline(always)]
    pub(crate) fn find_long(&self, text: &[u8]) -> Option<(Name, Meaning)> {
        self.find_tagged(text, long_tag(text))
    }

    #[inline(always)]
    fn find_tagged(&self, text: &[u8], tag: u64) -> Option<(Name, Meaning)> {
        let matches = |key: u64| key >> 32 == tag && self.long_spelling(key) == text;
        self.table
            .find(long_hash(tag), |&name| matches(self.entry(name).key))
            .map(|&name| (name, self.meaning(name)))
    }

    /// Finds a long spelling, or adds it if `is_token` agrees.
    #[inline(always)]
    pub(crate) fn intern_long(
        &mut self,
        text: &[u8],
        is_token: impl Fn() -> bool,
    ) -> Option<(Name, Meaning)> {
        let tag = long_tag(text);
        self.find_tagged(text, tag)
            .or_else(|| is_token().then(|| (self.insert_long(text, tag), Meaning::Unbound)))
    }

    fn insert_long(&mut self, text: &[u8], tag: u64) -> Name {
        let key = tag << 32 | (self.long_bounds.len() - 1) as u64;
        self.long_text.extend_from_slice(text);
        self.long_bounds.push(self.long_text.len());
        self.insert(key)
    }

    #[inline]
    fn long_spelling(&self, key: u64) -> &[u8] {
        let index = key as u32 as usize;
        &self.long_text[self.long_bounds[index]..self.long_bounds[index + 1]]
    }

    /// The key of a spelling that is its own.
    fn key_of(text: &[u8]) -> Option<u64> {
        ((1..=SHORT).contains(&text.len()) && text.iter().all(u8::is_ascii_graphic))
            .then(|| text.iter().rev().fold(0, |key, &byte| key << 8 | u64::from(byte)))
    }

    pub(crate) fn find(&self, text: &[u8]) -> Option<Name> {
        let found =
            Self::key_of(text).map_or_else(|| self.find_long(text), |key| self.find_short(key, text.len()));
        found.map(|(name, _)| name)
    }

    /// `text` is one token: a simple symbol, a number or a quoted symbol.
    pub(crate) fn intern(&mut self, text: &[u8]) -> Name {
        self.find(text).unwrap_or_else(|| match Self::key_of(text) {
            Some(key) => self.insert(key),
            None => self.insert_long(text, long_tag(text)),
        })
    }

    /// Adds a key that is not there yet.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: u64) -> Name {
        if self.table.len() == self.table.capacity() {
            self.grow();
        }
        let name = Name(self.entries.len() as u32);
        self.entries.push(Entry { key, meaning: Meaning::Unbound });
        self.table.insert_unique(hash_of_key(key), name, |_| unreachable!("it has room"));
        name
    }

    /// Refills a larger table from the entries in order, which spares the cache a random walk over them.
    #[cold]
    fn grow(&mut self) {
        self.table = HashTable::new();
        self.table = HashTable::with_capacity(3 * self.entries.len());
        for (index, entry) in self.entries.iter().enumerate() {
            self.table
                .insert_unique(hash_of_key(entry.key), Name(index as u32), |_| unreachable!("it has room"));
        }
    }

    #[inline(always)]
    pub(crate) fn meaning(&self, name: Name) -> Meaning {
        self.entries[name.index()].meaning
    }

    /// Returns the meaning that it had.
    #[inline]
    pub(crate) fn rebind(&mut self, name: Name, meaning: Meaning) -> Meaning {
        std::mem::replace(&mut self.entries[name.index()].meaning, meaning)
    }

    #[inline]
    fn with_spelling<T>(&self, name: Name, visit: impl FnOnce(&[u8]) -> T) -> T {
        let key = self.entries[name.index()].key;
        let word = key.to_le_bytes();
        visit(match key & LONG {
            0 => &word[..short_length(key)],
            _ => self.long_spelling(key),
        })
    }

    pub(crate) fn spelling(&self, name: Name) -> Vec<u8> {
        self.with_spelling(name, <[u8]>::to_vec)
    }

    /// Calls `visit` with the symbol's text, without bars.
    #[inline]
    pub(crate) fn with_text<T>(&self, name: Name, visit: impl FnOnce(&str) -> T) -> T {
        self.with_spelling(name, |spelling| match spelling {
            [b'|', inner @ .., b'|'] => visit(&crate::encoding::decode(inner)),
            _ => {
                debug_assert!(spelling.is_ascii());
                // SAFETY: a spelling without bars is a simple symbol or a number, and so is ASCII.
                visit(unsafe { str::from_utf8_unchecked(spelling) })
            }
        })
    }

    pub(crate) fn text(&self, name: Name) -> String {
        self.with_text(name, str::to_owned)
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.entries.len() as u32).map(Name)
    }

    /// Forgets all but the first `count` names.
    pub(crate) fn truncate(&mut self, count: usize) {
        for (index, entry) in self.entries.iter().enumerate().skip(count) {
            if let Ok(slot) = self.table.find_entry(hash_of_key(entry.key), |name| name.index() == index) {
                slot.remove();
            }
            if entry.key & LONG != 0 {
                self.long_bounds.pop();
            }
        }
        self.entries.truncate(count);
        self.long_text.truncate(self.long_bounds[self.long_bounds.len() - 1]);
    }
}
