//! Ids are `u32` newtypes into flat vectors. This crate defines them, and hashes tuples of them.

mod packed;

pub use packed::Packed;

/// Defines a `u32` newtype that indexes flat vectors. Its field is private to the module that calls this.
#[macro_export]
macro_rules! id {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            /// The position in creation order, from zero and without gaps.
            #[inline]
            $visibility fn index(self) -> usize {
                self.0 as usize
            }

            /// The inverse of [`Self::index`].
            #[inline]
            $visibility fn from_index(index: usize) -> Self {
                Self(index as u32)
            }
        }
    };
}

/// Makes the lowest bit of a `u32` newtype its sign.
#[macro_export]
macro_rules! signed {
    ($name:ident) => {
        impl $name {
            /// The negation if `negate`, or else the same.
            #[inline]
            pub fn negated_if(self, negate: bool) -> Self {
                Self(self.0 ^ u32::from(negate))
            }

            /// Whether it has the sign of a negation.
            #[inline]
            pub fn is_negated(self) -> bool {
                self.0 & 1 == 1
            }
        }

        impl std::ops::Not for $name {
            type Output = Self;

            #[inline]
            fn not(self) -> Self {
                self.negated_if(true)
            }
        }
    };
}

/// 2⁶⁴ over the golden ratio: multiplying by it spreads neighbouring numbers over the high bits.
pub const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;

/// The two halves of a full product, folded together.
#[inline(always)]
fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    (product >> 64) as u64 ^ product as u64
}

/// Spreads a word over all bits.
#[inline(always)]
pub fn scatter(word: u64) -> u64 {
    fold(word, GOLDEN)
}

/// Hashes an ordered pair. Sums of such hashes serve for sets.
#[inline(always)]
pub fn mix(left: u64, right: u64) -> u64 {
    fold(left ^ 0x2545_F491_4F6C_DD1D, right ^ GOLDEN)
}

/// A short hash as a table takes it: that reads both ends of a word.
#[inline(always)]
pub fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// One folded multiplication a word, with no seed.
#[derive(Clone, Copy, Debug, Default)]
pub struct WordHasher(u64);

impl std::hash::Hasher for WordHasher {
    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = scatter(self.0 ^ word);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

impl std::hash::BuildHasher for WordHasher {
    type Hasher = Self;

    #[inline]
    fn build_hasher(&self) -> Self {
        *self
    }
}
