//! Tables of names, which a loop consults at every step.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub type NameMap<K, V> = HashMap<K, V, BuildHasherDefault<NameHasher>>;

/// One product for each byte. Names are mostly a letter or two, and for those the standard hash
/// takes longer than all the rest of a statement.
#[derive(Default)]
pub struct NameHasher(u64);

impl Hasher for NameHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        /// The odd number nearest to 2^64 divided by the golden ratio.
        const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
        for &byte in bytes {
            self.0 = (self.0.rotate_left(5) ^ u64::from(byte)).wrapping_mul(MULTIPLIER);
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
