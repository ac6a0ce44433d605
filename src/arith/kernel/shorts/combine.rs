//! Linear combinations of long rows, two rows in and two out at a time.

use super::taps::{Taps, tile};
use super::{ShortModulus, ShortSimd, Shorts, enter, with_simd};
use crate::arith::kernel::ResiduesMut;
use crate::arith::kernel::combine::{Inputs, input, input_count};

/// The inputs are processed in vertical strips of this many terms, which fit the first-level cache.
const STRIP_TERMS: usize = 8192;

/// On a narrower strip, the work for each row outweighs the products.
const LEAST_WIDTH: usize = 192;

impl Shorts {
    /// The 16-bit version of [`Kernel::combine`](crate::arith::kernel::Kernel::combine).
    pub fn combine(self, weights: &[u64], inputs: Inputs, outputs: &mut [ResiduesMut]) {
        with_simd!(self, |simd| self.combine_on(simd, weights, inputs, outputs))
    }

    fn combine_on<S: ShortSimd>(
        self,
        simd: S,
        weights: &[u64],
        inputs: Inputs,
        outputs: &mut [ResiduesMut],
    ) {
        let modulus = ShortModulus::new(simd, self);
        let count = input_count(inputs, outputs);
        let len = outputs.iter().map(ResiduesMut::len).max().unwrap_or(0);
        let width = (STRIP_TERMS / (count + 4))
            .max(LEAST_WIDTH)
            .min(len)
            .max(1)
            .next_multiple_of(tile::<S>());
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
                let first = two[0].as_shorts(start, 0, &mut first);
                let second = two[1].as_shorts(start, 0, &mut second);
                enter!(simd, || interleave(simd, first, second, pairs));
            }
            for (taps, two) in taps.iter().zip(outputs.chunks_mut(2)) {
                enter!(simd, || taps.sum(modulus, &[&strip], &mut sums));
                enter!(simd, || separate(simd, &sums, &mut first, &mut second));
                for (out, row) in two.iter_mut().zip([&first, &second]) {
                    out.store_short(start.min(out.len()), row);
                }
            }
        }
    }
}

/// Pairs the terms of two rows, in an order that [`separate`] undoes.
#[inline(always)]
fn interleave<S: ShortSimd>(simd: S, first: &[u16], second: &[u16], pairs: &mut [u16]) {
    let rows = first
        .chunks_exact(S::LANES)
        .zip(second.chunks_exact(S::LANES));
    for ((a, b), pairs) in rows.zip(pairs.chunks_exact_mut(2 * S::LANES)) {
        let [even, odd] = simd.interleave(simd.load(a), simd.load(b));
        simd.store(pairs, even);
        simd.store(&mut pairs[S::LANES..], odd);
    }
}

#[inline(always)]
fn separate<S: ShortSimd>(simd: S, pairs: &[u16], first: &mut [u16], second: &mut [u16]) {
    let rows = first
        .chunks_exact_mut(S::LANES)
        .zip(second.chunks_exact_mut(S::LANES));
    for ((a, b), pairs) in rows.zip(pairs.chunks_exact(2 * S::LANES)) {
        let [low, high] = simd.interleave(simd.load(pairs), simd.load(&pairs[S::LANES..]));
        simd.store(a, low);
        simd.store(b, high);
    }
}
