//! Series that are divided by a polynomial as their terms come, with another problem in each lane.

use std::arch::x86_64::*;

use super::{Modulus, Shorts, Vector, join, zeros};
use crate::arith::kernel::lanes::{Rows, rewind};
use crate::arith::{Field, Fp, Poly};

/// Steps between two moves of the histories back to the front of their buffers. It is even.
pub(super) const RUN: usize = 32;

pub(super) struct Quotients {
    /// Minus the divisor by pairs of falling degrees, without its constant term, which is 1.
    taps: Vec<Vector>,
    /// Each term paired with the one before it, by the parity of its degree, then by series.
    histories: [Vec<Vector>; 2],
    /// The pairs of a history that outlast a run.
    kept: usize,
    /// Before a step, the terms of the dividends times R. After it, those of the quotients, in the high halves.
    pub sums: Vec<Vector>,
}

impl Quotients {
    /// For `count` series, of which [`Self::latest`] may be asked for `reach` pairs.
    pub fn new<T>(
        shorts: Shorts,
        problems: &[T],
        divisor: fn(&T) -> &Poly<Fp>,
        count: usize,
        reach: usize,
    ) -> Self {
        let pairs = problems
            .iter()
            .map(|problem| divisor(problem).len() / 2)
            .fold(0, usize::max);
        let kept = pairs.max(reach);
        Self {
            taps: shorts.gather(problems, 2 * pairs, &|problem, k| {
                shorts.field.neg(&divisor(problem).coeff(2 * pairs - k))
            }),
            histories: [0; 2].map(|_| zeros(count * ((kept + RUN / 2) | 1))),
            kept,
            sums: zeros(count),
        }
    }

    #[inline(always)]
    fn stride(&self) -> usize {
        (self.kept + RUN / 2) | 1
    }

    /// The last `len` pairs up to step t of the run, for the series from `first` on.
    #[inline(always)]
    pub fn latest(&self, t: usize, first: usize, len: usize) -> Rows<'_, Vector> {
        let start = first * self.stride() + self.kept + t / 2 + 1 - len;
        Rows::new(
            &self.histories[t % 2][start..],
            self.stride(),
            self.sums.len() - first,
        )
    }

    #[target_feature(enable = "avx2")]
    pub fn step(&mut self, modulus: Modulus, t: usize) {
        let (stride, len, end) = (self.stride(), self.taps.len(), self.kept + t.div_ceil(2));
        let [even, odd] = &mut self.histories;
        let (own, before) = if t.is_multiple_of(2) {
            (even, odd)
        } else {
            (odd, even)
        };
        let known = Rows::new(&before[end - len..], stride, self.sums.len());
        modulus.sum_products((&mut self.sums, 1), known, Rows::new(&self.taps, 0, 1), len);
        for (i, sum) in self.sums.iter_mut().enumerate() {
            let folded = modulus.fold(*sum);
            *sum = modulus.divide(folded, _mm256_slli_epi32::<16>(folded));
            own[i * stride + self.kept + t / 2] =
                join(_mm256_srli_epi32::<16>(before[i * stride + end - 1]), *sum);
        }
    }

    /// After a whole run.
    pub fn rewind(&mut self) {
        let stride = self.stride();
        for history in &mut self.histories {
            rewind(history, stride, RUN / 2, self.kept);
        }
    }
}
