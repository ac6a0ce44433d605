//! Linear combinations of long rows, two rows in and two out at a time.

use std::arch::x86_64::*;

use super::taps::{TILE, Taps};
use super::{LANES, ShortModulus, Shorts, load, store};
use crate::arith::kernel::ResiduesMut;
use crate::arith::kernel::combine::{Inputs, input, input_count};

/// The inputs are processed in vertical strips of this many terms, which fit the first-level cache.
const STRIP_TERMS: usize = 8192;

impl Shorts {
    /// The 16-bit version of [`Kernel::combine`](crate::arith::kernel::Kernel::combine).
    pub fn combine(self, weights: &[u64], inputs: Inputs, outputs: &mut [ResiduesMut]) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { self.combine_on_avx2(weights, inputs, outputs) }
    }

    #[target_feature(enable = "avx2")]
    fn combine_on_avx2(self, weights: &[u64], inputs: Inputs, outputs: &mut [ResiduesMut]) {
        let modulus = ShortModulus::new(self);
        let count = input_count(inputs, outputs);
        let len = outputs.iter().map(ResiduesMut::len).max().unwrap_or(0);
        let width = (STRIP_TERMS / (count + 4))
            .max(2 * TILE)
            .min(len)
            .max(1)
            .next_multiple_of(TILE);
        let weight = |i: usize, k: usize| {
            weights
                .get(i * count + k)
                .filter(|_| k < count)
                .map_or(0, |c| *c)
        };
        let two_rows = |i: usize| {
            let mut taps = Taps::new(self);
            for k in (0..count).step_by(2) {
                taps.push(
                    0,
                    k * width,
                    [i, i + 1].map(|i| [weight(i, k), weight(i, k + 1)]),
                );
            }
            taps
        };
        let taps: Vec<_> = (0..outputs.len()).step_by(2).map(two_rows).collect();
        let mut strip = vec![0; count.next_multiple_of(2) * width];
        let mut sums = vec![0; 2 * width];
        let [mut first, mut second] = [0; 2].map(|_| vec![0; width]);
        for start in (0..len).step_by(width) {
            for (k, pairs) in (0..).step_by(2).zip(strip.chunks_mut(2 * width)) {
                let two = [k, (k + 1).min(count - 1)].map(|k| input(inputs, outputs, k));
                for input in two {
                    input.slice(start + width..start + 2 * width).prefetch();
                }
                interleave(
                    two[0].as_shorts(start, 0, &mut first),
                    two[1].as_shorts(start, 0, &mut second),
                    pairs,
                );
            }
            for (taps, two) in taps.iter().zip(outputs.chunks_mut(2)) {
                taps.sum(modulus, &[&strip], &mut sums);
                separate(&sums, &mut first, &mut second);
                for (out, row) in two.iter_mut().zip([&first, &second]) {
                    out.store_short(start.min(out.len()), row);
                }
            }
        }
    }
}

/// Pairs the terms of two rows, in an order that [`separate`] undoes.
#[target_feature(enable = "avx2")]
#[inline]
fn interleave(first: &[u16], second: &[u16], pairs: &mut [u16]) {
    let rows = first
        .as_chunks::<LANES>()
        .0
        .iter()
        .zip(second.as_chunks::<LANES>().0);
    for ((a, b), pairs) in rows.zip(pairs.as_chunks_mut::<{ 2 * LANES }>().0) {
        let (a, b) = (load(a), load(b));
        store(pairs, _mm256_unpacklo_epi16(a, b));
        store(&mut pairs[LANES..], _mm256_unpackhi_epi16(a, b));
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn separate(pairs: &[u16], first: &mut [u16], second: &mut [u16]) {
    let mask = _mm256_set1_epi32(0xFFFF);
    let rows = first
        .as_chunks_mut::<LANES>()
        .0
        .iter_mut()
        .zip(second.as_chunks_mut::<LANES>().0);
    for ((a, b), pairs) in rows.zip(pairs.as_chunks::<{ 2 * LANES }>().0) {
        let (low, high) = (load(pairs), load(&pairs[LANES..]));
        store(
            a,
            _mm256_packus_epi32(_mm256_and_si256(low, mask), _mm256_and_si256(high, mask)),
        );
        store(
            b,
            _mm256_packus_epi32(_mm256_srli_epi32::<16>(low), _mm256_srli_epi32::<16>(high)),
        );
    }
}
