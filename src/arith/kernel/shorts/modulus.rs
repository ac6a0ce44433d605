//! Arithmetic modulo p on vectors of 16-bit residues, and on the sums of their products.
//!
//! Modular products use Montgomery's reduction with R = 2^16, so one factor is stored multiplied by
//! R. Such a factor is called scaled.

use super::{ShortSimd, Shorts, pair};

/// Sums that are kept in registers.
pub(super) type Tile<V, const I: usize, const J: usize> = [[V; J]; I];

#[derive(Clone, Copy)]
pub(super) struct ShortModulus<S: ShortSimd> {
    pub simd: S,
    pub p: S::V,
    /// The number (p − 1)/2.
    half: S::V,
    /// The inverse of p modulo R.
    inverse: S::V,
    /// The pair (1, R modulo p), by which the two halves of a sum are multiplied to fold it.
    radix: S::V,
    /// Multiplying by one of these pairs selects the low or the high residue of a lane, as a sum
    /// that holds it times R.
    pub pick: [S::V; 2],
    /// How many pairs of products a folded sum can take.
    pub burst: usize,
}

impl<S: ShortSimd> ShortModulus<S> {
    #[inline(always)]
    pub fn new(simd: S, shorts: Shorts) -> Self {
        let p = shorts.field.p() as i16;
        let inverse = (0..3).fold(p, |v, _| {
            v.wrapping_mul(2i16.wrapping_sub(p.wrapping_mul(v)))
        });
        Self {
            simd,
            p: simd.splat(p),
            half: simd.splat(p / 2),
            inverse: simd.splat(inverse),
            radix: simd.splat_pair(pair(1, shorts.scaled(1))),
            pick: [
                simd.splat_pair(pair(shorts.scaled(1), 0)),
                simd.splat_pair(pair(0, shorts.scaled(1))),
            ],
            burst: (shorts.room() / (shorts.largest() * shorts.field.p())) as usize,
        }
    }

    /// (high·R + low)/R, of size at most |high| + p/2 + 1.
    #[inline(always)]
    fn divide(self, high: S::V, low: S::V) -> S::V {
        self.simd.sub(
            high,
            self.simd
                .mul_high(self.simd.mul_low(low, self.inverse), self.p),
        )
    }

    /// a·b/R, of size at most |a·b|/R + p/2.
    #[inline(always)]
    pub fn mul(self, a: S::V, b: S::V) -> S::V {
        self.divide(self.simd.mul_high(a, b), self.simd.mul_low(a, b))
    }

    /// Sums with the same residues, of size at most 2^14·(p + 1).
    #[inline(always)]
    pub fn fold(self, sums: S::V) -> S::V {
        // Rounding the high half makes the low half a signed number.
        let half = self.simd.splat_pair(1 << 15);
        self.simd.products(
            self.simd.xor(self.simd.add_sums(sums, half), half),
            self.radix,
        )
    }

    #[inline(always)]
    pub fn fold_all<const N: usize>(self, mut sums: [S::V; N]) -> [S::V; N] {
        for sum in &mut sums {
            *sum = self.fold(*sum);
        }
        sums
    }

    /// Divides two vectors of folded sums by R, and interleaves the residues. Their absolute value
    /// is at most (3·p + 1)/4. Larger sums give residues of size up to |sum|/R + p/2 + 1.
    #[inline(always)]
    pub fn narrow(self, even: S::V, odd: S::V) -> S::V {
        let [low, high] = self.simd.interleave(even, odd);
        self.divide(high, low)
    }

    #[inline(always)]
    pub fn fold_tile<const I: usize, const J: usize>(
        self,
        mut sums: Tile<S::V, I, J>,
    ) -> Tile<S::V, I, J> {
        for row in &mut sums {
            *row = self.fold_all(*row);
        }
        sums
    }

    /// The length of a burst, or no limit if the sums are known to be short.
    pub fn burst_unless(self, is_short: bool) -> usize {
        if is_short { usize::MAX } else { self.burst }
    }

    /// Adds to sum (i, j) the products of the `factors` that each x and its index give for it. The
    /// sums are folded between two bursts, but not after the last.
    #[inline(always)]
    pub fn add_products<X, const I: usize, const J: usize>(
        self,
        mut sums: Tile<S::V, I, J>,
        xs: &[X],
        burst: usize,
        factors: impl Fn(usize, &X, usize, usize) -> (S::V, S::V),
    ) -> Tile<S::V, I, J> {
        let mut start = 0;
        loop {
            let end = start + burst.min(xs.len() - start);
            for k in start..end {
                // SAFETY: a burst ends within the slice. The hint spares the factors their checks.
                unsafe { std::hint::assert_unchecked(k < xs.len()) };
                for (i, row) in sums.iter_mut().enumerate() {
                    for (j, sum) in row.iter_mut().enumerate() {
                        let (a, b) = factors(k, &xs[k], i, j);
                        *sum = self.simd.add_products(*sum, a, b);
                    }
                }
            }
            if end == xs.len() {
                return sums;
            }
            (sums, start) = (self.fold_tile(sums), end);
        }
    }

    /// a − b. If `is_tight`, the operands and the result are below p in size.
    #[inline(always)]
    pub fn sub(self, a: S::V, b: S::V, is_tight: bool) -> S::V {
        match is_tight {
            true => self.simd.sub(self.lift(a), self.lift(b)),
            false => self.simd.sub(a, b),
        }
    }

    /// The residues of size at most p/2, from those in `0..p`.
    #[inline(always)]
    pub fn balance(self, a: S::V) -> S::V {
        let raised = self.simd.add(a, self.half);
        self.simd.sub(
            self.simd
                .unsigned_min(raised, self.simd.sub(raised, self.p)),
            self.half,
        )
    }

    /// The residues in `0..p`, for |a| < p.
    #[inline(always)]
    pub fn lift(self, a: S::V) -> S::V {
        self.simd.unsigned_min(a, self.simd.add(a, self.p))
    }
}
