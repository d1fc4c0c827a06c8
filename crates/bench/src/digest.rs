//! Tells whether contents have changed.

use xxhash_rust::xxh3::xxh3_128;

pub fn digest(bytes: &[u8]) -> String {
    format!("{:032x}", xxh3_128(bytes))
}
