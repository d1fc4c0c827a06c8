//! The table from signatures to the application or atom that stands for them.
//!
//! A merge leaves old signatures behind. They name a node that is no longer a representative, so
//! nothing finds them until backtracking makes them right again.

use std::hash::{Hash, Hasher};

use hashbrown::hash_map::{Entry, HashMap};
use ids::WordHasher;
use offset::Offset;

use crate::Node;

/// Two representatives and an offset.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature<O>(pub Node, pub Node, pub O);

impl<O: Offset> Hash for Signature<O> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.0.0) << 32 | u64::from(self.1.0));
        self.2.hash(hasher);
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lookup<O> {
    table: HashMap<Signature<O>, u32, WordHasher>,
}

impl<O: Offset> Lookup<O> {
    #[inline]
    pub fn get(&self, signature: &Signature<O>) -> Option<u32> {
        self.table.get(signature).copied()
    }

    /// Returns the item that has the signature already, or else gives it to `item`.
    #[inline]
    pub fn claim(&mut self, signature: Signature<O>, item: u32) -> Option<u32> {
        match self.table.entry(signature) {
            Entry::Occupied(entry) => Some(*entry.get()),
            Entry::Vacant(entry) => {
                entry.insert(item);
                None
            }
        }
    }

    #[inline]
    pub fn remove(&mut self, signature: &Signature<O>) {
        self.table.remove(signature);
    }
}
