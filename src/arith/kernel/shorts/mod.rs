//! Kernels on 16-bit integers, for odd primes below 2^15. One instruction of AVX2 computes sixteen
//! products of such integers, but only four of floats.
//!
//! These kernels share only the loops of `unroll` with those on floats. The instruction adds
//! neighbouring products into 32 bits, so the terms of each sum must lie in pairs, and a sum is
//! twice as wide as a term. With the layout of the floats every product would have to be reduced,
//! which takes five instructions in place of two.
//!
//! Modular products use Montgomery's reduction with R = 2^16, so one factor is stored multiplied by
//! R. Such a factor is called scaled.

mod combine;
mod filter;
mod horizontal;
mod polyphase;
mod taps;
mod twist;
mod unroll;
mod weigh;

use std::arch::x86_64::*;

use super::Kernel;
use crate::arith::{Field, Fp};
pub(super) use horizontal::GROUP;
pub(super) use polyphase::Polyphase;

/// Sixteen residues, or eight sums of products.
type Vector = __m256i;

/// Sums that are kept in registers.
type Tile<const I: usize, const J: usize> = [[Vector; J]; I];

const LANES: usize = 16;

/// The number of problems in a vector, when each has one 32-bit sum.
pub(super) const SYSTEMS: usize = 8;

/// A proof that the processor has AVX2 and that the prime fits.
#[derive(Clone, Copy)]
pub(super) struct Shorts {
    field: Fp,
}

impl Kernel {
    pub(super) fn shorts(self, field: &Fp) -> Option<Shorts> {
        self.has_shorts(field).then_some(Shorts { field: *field })
    }
}

impl Shorts {
    /// The scaled residue c·R modulo p, between −p/2 and p/2.
    fn scaled(self, c: u64) -> i16 {
        let p = self.field.p() as i16;
        let c = self.field.reduce(c << 16) as i16;
        if c > p / 2 { c - p } else { c }
    }

    /// The residue c/R modulo p.
    fn unscaled(self, c: u64) -> u64 {
        (0..16).fold(c, |c, _| self.field.mul(&c, &self.field.p().div_ceil(2)))
    }

    /// How much may be added to the sum of two folded sums without overflowing 32 bits.
    fn room(self) -> u64 {
        (1 << 31) - ((self.field.p() + 2) << 15)
    }

    /// How many pairs of products a folded sum can take, and still narrow to 16 bits without a fold.
    fn burst_before_narrowing(self) -> usize {
        let p = self.field.p();
        ((self.room() - ((p + 5) << 14)) / (self.largest() * p)) as usize
    }

    /// A bound for the absolute value of a result of [`ShortModulus::narrow`], and of
    /// [`ShortModulus::mul`] by a scaled residue.
    fn largest(self) -> u64 {
        (3 * self.field.p() + 1) / 4
    }

    /// Packs `count` scaled values of each problem into vectors, two to a lane. Spare lanes hold
    /// zeros.
    fn gather<T>(
        self,
        problems: &[T],
        count: usize,
        value: &dyn Fn(&T, usize) -> u64,
    ) -> Vec<Vector> {
        assert!(problems.len() <= SYSTEMS);
        let vector = |i: usize| {
            let half = |lane: usize, i| {
                problems
                    .get(lane)
                    .map_or(0, |problem| self.scaled(value(problem, i)))
            };
            vector(std::array::from_fn(|lane| {
                pair(half(lane, i), half(lane, i + 1))
            }))
        };
        (0..count).step_by(2).map(vector).collect()
    }
}

fn vector(lanes: [i32; SYSTEMS]) -> Vector {
    // SAFETY: any 256 bits are a vector.
    unsafe { std::mem::transmute(lanes) }
}

fn zeros(count: usize) -> Vec<Vector> {
    vec![vector([0; SYSTEMS]); count]
}

/// Like [`std::array::from_fn`], which cannot inline a closure with vector instructions.
#[target_feature(enable = "avx2")]
#[inline]
fn array<T: Copy, const N: usize>(item: impl Fn(usize) -> T) -> [T; N] {
    let mut items = [item(0); N];
    for (i, slot) in items.iter_mut().enumerate().skip(1) {
        *slot = item(i);
    }
    items
}

/// Packs two residues into one 32-bit lane.
fn pair(low: i16, high: i16) -> i32 {
    (high as i32) << 16 | low as u16 as i32
}

#[target_feature(enable = "avx2")]
#[inline]
fn load<T>(from: &[T]) -> Vector {
    assert!(size_of_val(from) >= size_of::<Vector>());
    // SAFETY: the slice is long enough, and callers pass integers, which have no padding.
    unsafe { _mm256_loadu_si256(from.as_ptr().cast()) }
}

#[target_feature(enable = "avx2")]
#[inline]
fn store(to: &mut [u16], vector: Vector) {
    // SAFETY: the slicing checks the length.
    unsafe { _mm256_storeu_si256(to[..LANES].as_mut_ptr().cast(), vector) }
}

/// A pair of residues, in every lane.
#[target_feature(enable = "avx2")]
#[inline]
fn broadcast(pair: &[u16; 2]) -> Vector {
    // SAFETY: two halves are a word, which may be read at any address. One load broadcasts it.
    _mm256_set1_epi32(unsafe { pair.as_ptr().cast::<i32>().read_unaligned() })
}

/// sum + a_0·b_0 + a_1·b_1 in each of the eight lanes.
#[target_feature(enable = "avx2")]
#[inline]
fn add_products(sum: Vector, a: Vector, b: Vector) -> Vector {
    _mm256_add_epi32(sum, _mm256_madd_epi16(a, b))
}

/// In each lane, the low residue of `low` together with the high residue of `high`.
#[target_feature(enable = "avx2")]
#[inline]
fn join(low: Vector, high: Vector) -> Vector {
    _mm256_blend_epi16::<0b1010_1010>(low, high)
}

#[derive(Clone, Copy)]
struct ShortModulus {
    p: Vector,
    /// The inverse of p modulo R.
    inverse: Vector,
    /// The pair (1, R modulo p), by which the two halves of a sum are multiplied to fold it.
    radix: Vector,
    /// Multiplying by one of these pairs selects the low or the high residue of a lane, as a sum
    /// that holds it times R.
    pick: [Vector; 2],
    /// How many pairs of products a folded sum can take.
    burst: usize,
}

impl ShortModulus {
    #[target_feature(enable = "avx2")]
    #[inline]
    fn new(shorts: Shorts) -> Self {
        let p = shorts.field.p() as i16;
        let inverse = (0..3).fold(p, |v, _| {
            v.wrapping_mul(2i16.wrapping_sub(p.wrapping_mul(v)))
        });
        Self {
            p: _mm256_set1_epi16(p),
            inverse: _mm256_set1_epi16(inverse),
            radix: _mm256_set1_epi32(pair(1, shorts.scaled(1))),
            pick: [
                _mm256_set1_epi32(pair(shorts.scaled(1), 0)),
                _mm256_set1_epi32(pair(0, shorts.scaled(1))),
            ],
            burst: (shorts.room() / (shorts.largest() * shorts.field.p())) as usize,
        }
    }

    /// (high·R + low)/R, of size at most |high| + p/2 + 1.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn divide(self, high: Vector, low: Vector) -> Vector {
        _mm256_sub_epi16(
            high,
            _mm256_mulhi_epi16(_mm256_mullo_epi16(low, self.inverse), self.p),
        )
    }

    /// a·b/R, of size at most |a·b|/R + p/2.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        self.divide(_mm256_mulhi_epi16(a, b), _mm256_mullo_epi16(a, b))
    }

    /// Sums with the same residues, of size at most 2^14·(p + 1).
    #[target_feature(enable = "avx2")]
    #[inline]
    fn fold(self, sums: Vector) -> Vector {
        // Rounding the high half makes the low half a signed number.
        let half = _mm256_set1_epi32(1 << 15);
        _mm256_madd_epi16(
            _mm256_xor_si256(_mm256_add_epi32(sums, half), half),
            self.radix,
        )
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    fn fold_all<const N: usize>(self, mut sums: [Vector; N]) -> [Vector; N] {
        for sum in &mut sums {
            *sum = self.fold(*sum);
        }
        sums
    }

    /// Divides two vectors of folded sums by R, and interleaves the residues. Their absolute value
    /// is at most (3·p + 1)/4. Larger sums give residues of size up to |sum|/R + p/2 + 1.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn narrow(self, even: Vector, odd: Vector) -> Vector {
        let high = join(_mm256_srli_epi32::<16>(even), odd);
        self.divide(high, join(even, _mm256_slli_epi32::<16>(odd)))
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    fn fold_tile<const I: usize, const J: usize>(self, mut sums: Tile<I, J>) -> Tile<I, J> {
        for row in &mut sums {
            *row = self.fold_all(*row);
        }
        sums
    }

    /// The length of a burst, or no limit if the sums are known to be short.
    fn burst_unless(self, is_short: bool) -> usize {
        if is_short { usize::MAX } else { self.burst }
    }

    /// Adds to sum (i, j) the products of the `factors` that each x and its index give for it. The
    /// sums are folded between two bursts, but not after the last.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn add_products<X, const I: usize, const J: usize>(
        self,
        mut sums: Tile<I, J>,
        xs: &[X],
        burst: usize,
        factors: impl Fn(usize, &X, usize, usize) -> (Vector, Vector),
    ) -> Tile<I, J> {
        let mut start = 0;
        loop {
            let end = start + burst.min(xs.len() - start);
            for k in start..end {
                // SAFETY: a burst ends within the slice. The hint spares the factors their checks.
                unsafe { std::hint::assert_unchecked(k < xs.len()) };
                for (i, row) in sums.iter_mut().enumerate() {
                    for (j, sum) in row.iter_mut().enumerate() {
                        let (a, b) = factors(k, &xs[k], i, j);
                        *sum = add_products(*sum, a, b);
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
    #[target_feature(enable = "avx2")]
    #[inline]
    fn sub(self, a: Vector, b: Vector, is_tight: bool) -> Vector {
        match is_tight {
            true => _mm256_sub_epi16(self.lift(a), self.lift(b)),
            false => _mm256_sub_epi16(a, b),
        }
    }

    /// The residues of size at most p/2, from those in `0..p`.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn balance(self, a: Vector) -> Vector {
        let is_large = _mm256_cmpgt_epi16(a, _mm256_srli_epi16::<1>(self.p));
        _mm256_sub_epi16(a, _mm256_and_si256(is_large, self.p))
    }

    /// The residues in `0..p`, for |a| < p.
    #[target_feature(enable = "avx2")]
    #[inline]
    fn lift(self, a: Vector) -> Vector {
        _mm256_min_epu16(a, _mm256_add_epi16(a, self.p))
    }
}
