//! Arithmetic modulo a prime below 2^49 on vectors of floats.

use super::simd::{ROUNDER, Simd};

/// Floats can multiply modulo a prime below this.
pub(super) const FLOAT_LIMIT: u64 = 1 << 49;

/// How a sum of products is kept below 2^51, where it is exact and can still be reduced.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Summation {
    /// One multiply-add a term, and one reduction at the end.
    Delayed,
    /// Each product is reduced: seven operations a term.
    Eager,
}

impl Summation {
    /// The summation for `terms` products of numbers up to p in absolute value, or `None` if floats
    /// cannot hold the sum.
    pub fn of(p: u64, terms: usize) -> Option<Self> {
        let room = (1u64 << 51) / p / terms.max(1) as u64;
        match room {
            _ if room >= p => Some(Self::Delayed),
            4.. => Some(Self::Eager),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Modulus<S: Simd> {
    pub simd: S,
    p: S::V,
    minus_p: S::V,
    inverse: S::V,
}

impl<S: Simd> Modulus<S> {
    #[inline(always)]
    pub fn new(simd: S, p: u64) -> Self {
        debug_assert!(p < FLOAT_LIMIT);
        let p = p as f64;
        Self {
            simd,
            p: simd.splat(p),
            minus_p: simd.splat(-p),
            inverse: simd.splat(1.0 / p),
        }
    }

    /// An integer q within 1/2 + |q|/2^51 of a/p, for |q| < 2^51.
    #[inline(always)]
    fn quotient(self, a: S::V) -> S::V {
        let rounder = self.simd.splat(ROUNDER);
        self.simd
            .sub(self.simd.mul_add(a, self.inverse, rounder), rounder)
    }

    /// A residue of size at most (p + 1)/2, for |a| ≤ 2^51, or |a| < 2^52 and p > 2.
    #[inline(always)]
    pub fn reduce(self, a: S::V) -> S::V {
        self.simd.mul_add(self.quotient(a), self.minus_p, a)
    }

    /// A residue of a·b of size at most p/2 + 3·|a·b|/2^53, for |a·b| < 2^51·p.
    #[inline(always)]
    pub fn mul(self, a: S::V, b: S::V) -> S::V {
        let rounded = self.simd.mul(a, b);
        self.simd
            .residual(a, b, rounded, self.quotient(rounded), self.minus_p)
    }

    /// The residue in `0..p`, for the inputs of [`Self::reduce`].
    #[inline(always)]
    pub fn canonical(self, a: S::V) -> S::V {
        self.lift(self.reduce(a))
    }

    /// The residue in `0..p`, for |a| < p.
    #[inline(always)]
    pub fn lift(self, a: S::V) -> S::V {
        self.simd.lift(a, self.p)
    }

    /// Returns sum + a·b. The product is reduced first if `EAGER` is true, as in
    /// [`Summation::Eager`].
    #[inline(always)]
    pub fn add_product<const EAGER: bool>(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        if EAGER {
            self.simd.add(sum, self.mul(a, b))
        } else {
            self.simd.mul_add(a, b, sum)
        }
    }
}
