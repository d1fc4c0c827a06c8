//! The one table of all terms, which makes each unique and frees those that nothing else holds.
//!
//! The table holds every term, and lets go of a term before its arguments. So no drop ever cascades.

use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use hashbrown::{DefaultHashBuilder, HashTable};

use super::{Args, Head, Node, Sort, Term};

/// The fewest terms that are worth a sweep.
const FIRST_SWEEP: usize = 1 << 16;

#[derive(Default)]
struct Store {
    /// Oldest first, so arguments come before the terms over them.
    terms: Vec<Term>,
    /// A term's fingerprint and its position in `terms`.
    index: HashTable<(u64, usize)>,
    hasher: DefaultHashBuilder,
    next_id: u64,
    /// The size of what the last sweep kept, and of what has been made since, in terms and arguments.
    kept: usize,
    added: usize,
}

static STORE: LazyLock<Mutex<Store>> = LazyLock::new(Mutex::default);

/// The term with these parts. The caller has checked the sorts.
pub fn intern(head: Head, sort: Sort, args: Args) -> Term {
    STORE.lock().unwrap_or_else(PoisonError::into_inner).intern(head, sort, args)
}

impl Store {
    fn intern(&mut self, head: Head, sort: Sort, args: Args) -> Term {
        let fingerprint = self.hasher.hash_one((&head, &sort, &args));
        let is_same = |&(other, position): &(u64, usize)| {
            let node = || &self.terms[position].0;
            other == fingerprint && node().args == args && node().head == head && node().sort == sort
        };
        if let Some(&(_, position)) = self.index.find(fingerprint, is_same) {
            return self.terms[position].clone();
        }
        if self.added > self.kept.max(FIRST_SWEEP) {
            self.sweep();
        }
        self.added += 1 + args.len();
        self.next_id += 1;
        let term = Term(Arc::new(Node { id: self.next_id, fingerprint, head, sort, args }));
        self.file(term.clone());
        term
    }

    fn file(&mut self, term: Term) {
        let fingerprint = term.0.fingerprint;
        self.index.insert_unique(fingerprint, (fingerprint, self.terms.len()), |entry| entry.0);
        self.terms.push(term);
    }

    /// No other thread can get hold of a term that only the table has, since that takes the lock.
    fn sweep(&mut self) {
        let newest_first = std::mem::take(&mut self.terms).into_iter().rev();
        let held: Vec<_> = newest_first.filter(|term| Arc::strong_count(&term.0) > 1).collect();
        (self.kept, self.added) = (held.iter().map(|term| 1 + term.args().len()).sum(), 0);
        self.index = HashTable::with_capacity(2 * held.len());
        held.into_iter().rev().for_each(|term| self.file(term));
    }
}
