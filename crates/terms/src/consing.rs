//! The index behind hash-consing, for any DAG whose nodes are numbered in creation order.
//!
//! A node is filed under its *anchor*, as a rule its newest argument. Most anchors have one node at most, which is
//! found without hashing and near memory that is in use anyway. Only the others crowd into a hash table.

use hashbrown::HashTable;
use ids::{GOLDEN, widen};

const VACANT: u32 = u32::MAX;
/// The anchor's nodes are all in the table.
const CROWDED: u32 = u32::MAX - 1;

/// Finds a node by its contents, which the caller keeps. Node numbers are below `u32::MAX - 1`.
#[derive(Clone, Debug, Default)]
pub struct ConsIndex {
    /// By anchor: its one node, `VACANT` or `CROWDED`.
    anchored: Vec<u32>,
    /// Entries carry their fingerprint so that growing the table does not visit the nodes.
    table: HashTable<(u32, u32)>,
}

/// Hashes a node's symbol and arguments.
#[inline(always)]
pub fn fingerprint(symbol: u64, args: impl IntoIterator<Item = u32>) -> u32 {
    let step = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(GOLDEN);
    (args.into_iter().fold(step(0, symbol), |hash, arg| step(hash, arg.into())) >> 32) as u32
}

impl ConsIndex {
    /// Must be called for every new node, filed or not.
    #[inline(always)]
    pub fn add_node(&mut self) {
        self.anchored.push(VACANT);
    }

    /// The node under `anchor` that `is_same` accepts.
    #[inline(always)]
    pub fn find(
        &self,
        anchor: usize,
        fingerprint: impl FnOnce() -> u32,
        is_same: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        match self.anchored[anchor] {
            CROWDED => {
                let found = self.table.find(widen(fingerprint()), |entry| is_same(entry.1 as usize));
                found.map(|entry| entry.1 as usize)
            }
            VACANT => None,
            only => is_same(only as usize).then_some(only as usize),
        }
    }

    /// Files a node that [`Self::find`] did not find.
    #[inline(always)]
    pub fn file(&mut self, anchor: usize, node: usize, fingerprint_of: impl Fn(usize) -> u32) {
        match self.anchored[anchor] {
            VACANT => self.anchored[anchor] = node as u32,
            _ => self.crowd(anchor, node, fingerprint_of),
        }
    }

    #[inline(never)]
    fn crowd(&mut self, anchor: usize, node: usize, fingerprint_of: impl Fn(usize) -> u32) {
        let earlier = std::mem::replace(&mut self.anchored[anchor], CROWDED);
        let mut insert = |node: u32| {
            let fingerprint = fingerprint_of(node as usize);
            self.table.insert_unique(widen(fingerprint), (fingerprint, node), |entry| widen(entry.0));
        };
        if earlier != CROWDED {
            insert(earlier);
        }
        insert(node as u32);
    }

    /// Takes a filed node out again.
    pub fn remove(&mut self, anchor: usize, node: usize, fingerprint: u32) {
        if self.anchored[anchor] != CROWDED {
            self.anchored[anchor] = VACANT;
        } else if let Ok(entry) = self.table.find_entry(widen(fingerprint), |entry| entry.1 as usize == node)
        {
            entry.remove();
        }
    }

    /// Forgets all but the first `nodes` nodes. Those that were filed must have been removed.
    pub fn truncate(&mut self, nodes: usize) {
        self.anchored.truncate(nodes);
    }
}
