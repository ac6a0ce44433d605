//! Weighted sums of many shifted copies of one array of terms. This is the inner loop of the
//! filters and of the linear combinations.

use std::arch::x86_64::*;

use super::{LANES, ShortModulus, Shorts, add_products, load, pair, store};

/// This many vectors of results are summed together.
const VECTORS: usize = 4;

/// The number of results that are summed together.
pub(super) const TILE: usize = VECTORS * LANES;

/// One shifted copy of the terms, which begins at `start`. Each pair of its terms enters an even
/// result with the pair of weights `even`, and the next result with the pair `odd`.
struct ShiftedCopy {
    start: usize,
    even: i32,
    odd: i32,
}

/// The shifted copies, in groups that are small enough to be added to a folded sum without
/// overflow.
pub(super) struct Taps {
    shorts: Shorts,
    groups: Vec<Vec<ShiftedCopy>>,
    used: u64,
}

impl Taps {
    pub fn new(shorts: Shorts) -> Self {
        Self {
            shorts,
            groups: Vec::new(),
            used: shorts.room(),
        }
    }

    pub fn push(&mut self, start: usize, weights: [[u64; 2]; 2]) {
        let scaled = weights.map(|two| two.map(|c| self.shorts.scaled(c)));
        let [even, odd] = scaled.map(|[low, high]| (low.abs() + high.abs()) as u64);
        let size = even.max(odd) * self.shorts.field.p();
        if size == 0 {
            return;
        }
        if self.used + size > self.shorts.room() {
            self.groups.push(Vec::new());
            self.used = 0;
        }
        self.used += size;
        let [even, odd] = scaled.map(|[low, high]| pair(low, high));
        self.groups
            .last_mut()
            .expect("the first copy starts a group")
            .push(ShiftedCopy { start, even, odd });
    }

    /// Writes whole tiles of residues in `0..p`. The terms are signed, and below p in size.
    #[target_feature(enable = "avx2")]
    pub fn sum(&self, modulus: ShortModulus, terms: &[u16], results: &mut [u16]) {
        for (first, results) in (0..).step_by(TILE).zip(results.as_chunks_mut::<TILE>().0) {
            let mut sums = [[_mm256_setzero_si256(); 2]; VECTORS];
            for group in &self.groups {
                for copy in group {
                    let (even, odd) = (_mm256_set1_epi32(copy.even), _mm256_set1_epi32(copy.odd));
                    let terms = terms[first + copy.start..][..TILE].chunks_exact(LANES);
                    for (sums, terms) in sums.iter_mut().zip(terms) {
                        let terms = load(terms);
                        *sums = [
                            add_products(sums[0], terms, even),
                            add_products(sums[1], terms, odd),
                        ];
                    }
                }
                for two in &mut sums {
                    *two = modulus.fold_all(*two);
                }
            }
            for ([even, odd], results) in sums.into_iter().zip(results.chunks_exact_mut(LANES)) {
                store(results, modulus.lift(modulus.narrow(even, odd)));
            }
        }
    }
}
