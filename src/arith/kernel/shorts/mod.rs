//! Kernels on 16-bit integers, for odd primes below 2^15. One instruction computes four times as
//! many products of such integers as of floats. Each kernel is written once over [`ShortSimd`].
//!
//! These kernels share only the loops of `unroll` with those on floats. The instruction adds
//! neighbouring products into 32 bits, so the terms of each sum must lie in pairs, and a sum is
//! twice as wide as a term. With the layout of the floats every product would have to be reduced,
//! which takes five instructions in place of two.

mod combine;
mod filter;
mod horizontal;
mod modulus;
mod polyphase;
mod simd;
mod taps;
mod twist;
mod unroll;
mod weigh;

use super::Kernel;
use super::x86::{Avx2, Avx512};
use crate::arith::{Field, Fp};
pub(super) use horizontal::GROUP;
use modulus::{ShortModulus, Tile};
use simd::ShortSimd;

/// A proof that the prime fits, and the instructions to work with.
#[derive(Clone, Copy)]
pub(super) struct Shorts {
    field: Fp,
    width: Width,
}

#[derive(Clone, Copy)]
enum Width {
    Avx2(Avx2),
    Avx512(Avx512),
}

impl Kernel {
    pub(super) fn shorts(self, field: &Fp) -> Option<Shorts> {
        let width = match self {
            Self::Portable => return None,
            Self::Avx2(simd) => Width::Avx2(simd),
            Self::Avx512(simd) => Width::Avx512(simd),
        };
        let field = *field;
        self.has_shorts(&field).then_some(Shorts { field, width })
    }
}

/// Evaluates the body with the [`ShortSimd`] of these [`Shorts`].
macro_rules! with_simd {
    ($shorts:expr, |$simd:ident| $body:expr) => {
        match $shorts.width {
            super::Width::Avx2($simd) => $body,
            super::Width::Avx512($simd) => $body,
        }
    };
}
use with_simd;

/// The entry point of a kernel: the body is compiled with the instructions of `simd`.
macro_rules! enter {
    ($simd:expr, || $body:expr) => {
        super::super::x86::InstructionSet::enter(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
use enter;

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
}

/// The array whose item i is the body. [`std::array::from_fn`] may fail to inline its closure.
macro_rules! array {
    (|$i:ident| $item:expr) => {
        super::from_fn(
            #[inline(always)]
            |$i| $item,
        )
    };
}
use array;

#[inline(always)]
fn from_fn<T: Copy, const N: usize>(item: impl Fn(usize) -> T) -> [T; N] {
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
