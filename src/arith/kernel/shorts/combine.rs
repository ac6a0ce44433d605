//! Linear combinations of long rows, two rows in and two out at a time.

use super::taps::{TILE, Taps};
use super::{Modulus, Shorts};
use crate::arith::kernel::{Residues, ResiduesMut};

/// Terms in the strip of the inputs that is worked on, so that it stays in the first-level cache.
const STRIP_TERMS: usize = 8192;

impl Shorts {
    /// As [`Kernel::combine`](crate::arith::kernel::Kernel::combine).
    pub fn combine(self, weights: &[u64], inputs: &[Residues], outputs: &mut [ResiduesMut]) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { self.combine_on_avx2(weights, inputs, outputs) }
    }

    #[target_feature(enable = "avx2")]
    fn combine_on_avx2(self, weights: &[u64], inputs: &[Residues], outputs: &mut [ResiduesMut]) {
        let (modulus, count) = (Modulus::new(self), inputs.len());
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
                    k * width,
                    [i, i + 1].map(|i| [weight(i, k), weight(i, k + 1)]),
                );
            }
            taps
        };
        let taps: Vec<_> = (0..outputs.len()).step_by(2).map(two_rows).collect();
        let (mut strip, mut sums) = (
            vec![0; count.next_multiple_of(2) * width],
            vec![0; 2 * width],
        );
        let mut rows = [vec![0; width], vec![0; width]];
        for start in (0..len).step_by(width) {
            for (two, interleaved) in inputs.chunks(2).zip(strip.chunks_mut(2 * width)) {
                for (input, row) in two.iter().zip(&mut rows) {
                    input.load_short(start, row);
                }
                for ((pair, a), b) in interleaved
                    .as_chunks_mut()
                    .0
                    .iter_mut()
                    .zip(&rows[0])
                    .zip(&rows[1])
                {
                    *pair = [*a, *b];
                }
            }
            for (taps, two) in taps.iter().zip(outputs.chunks_mut(2)) {
                taps.sum(modulus, &strip, &mut sums);
                let [first, second] = &mut rows;
                for ((pair, a), b) in sums.as_chunks().0.iter().zip(first).zip(second) {
                    [*a, *b] = *pair;
                }
                for (out, row) in two.iter_mut().zip(&rows) {
                    out.store_short(start.min(out.len()), row);
                }
            }
        }
    }
}
