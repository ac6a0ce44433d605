//! The arithmetic of linear unrolling on 16 bits, with two consecutive terms in a lane.

use std::arch::x86_64::*;

use super::{ShortModulus, Shorts, Vector, pair, vector};
use crate::arith::Result;
use crate::arith::kernel::lanes::Accumulator;
use crate::arith::kernel::unroll::{LEAST_BURST, Lane, LaneArithmetic, OnSteps, unroll};

/// Arithmetic on residues between −p/2 and p/2. In that range a folded sum can take three pairs of
/// products, even for primes near 2^15.
#[derive(Clone, Copy)]
struct Centred {
    shorts: Shorts,
    modulus: ShortModulus,
    /// The number (p − 1)/2 in every lane.
    half: Vector,
    burst: usize,
    reducible: usize,
}

impl Shorts {
    /// The 16-bit version of [`LaneKernel::unroll`](crate::arith::kernel::LaneKernel::unroll).
    pub fn unroll(self, lanes: &mut [Lane], steps: u64, report: OnSteps) -> Result<()> {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { self.unroll_on_avx2(lanes, steps, report) }
    }

    #[target_feature(enable = "avx2")]
    fn unroll_on_avx2(self, lanes: &mut [Lane], steps: u64, report: OnSteps) -> Result<()> {
        let half = self.field.p() / 2;
        // A fold adds 2^15 on its way, and leaves at most 2^14·(p + 1).
        let room = i32::MAX as u64 - (1 << 15) - ((self.field.p() + 1) << 14);
        let arithmetic = Centred {
            shorts: self,
            modulus: ShortModulus::new(self),
            half: _mm256_set1_epi16(half as i16),
            burst: (room / (2 * half * half)) as usize,
            // Such a sum divided by R is below p/2, and narrowing adds at most as much.
            reducible: (((half - 1) << 16) / (2 * half * half)) as usize,
        };
        assert!(arithmetic.burst >= LEAST_BURST);
        unroll(arithmetic, lanes, steps, report)
    }
}

impl Centred {
    /// The residues between −p/2 and p/2, for |a| < p.
    #[inline(always)]
    fn centre(self, a: Vector) -> Vector {
        // SAFETY: only code that runs on AVX2 makes a `Centred`.
        unsafe {
            let a = self.modulus.lift(a);
            let is_high = _mm256_cmpgt_epi16(a, self.half);
            _mm256_sub_epi16(a, _mm256_and_si256(is_high, self.modulus.p))
        }
    }
}

impl Accumulator for Centred {
    type V = Vector;
    const IS_TUNED: bool = true;

    #[inline(always)]
    fn add_product(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        // SAFETY: only code that runs on AVX2 makes a `Centred`.
        unsafe { _mm256_add_epi32(sum, _mm256_madd_epi16(a, b)) }
    }

    #[inline(always)]
    fn burst(self) -> usize {
        self.burst
    }

    #[inline(always)]
    fn fold(self, sum: Vector) -> Vector {
        // SAFETY: only code that runs on AVX2 makes a `Centred`.
        unsafe { self.modulus.fold(sum) }
    }
}

impl LaneArithmetic for Centred {
    const TERMS: usize = 2;

    #[inline(always)]
    fn encode(self, scale: usize, value: impl Fn(usize, usize) -> u64) -> Vector {
        let field = self.shorts.field;
        let short = |c: u64| match field.reduce(c << (16 * scale)) {
            c if c > field.p() / 2 => c as i16 - field.p() as i16,
            c => c as i16,
        };
        vector(std::array::from_fn(|lane| {
            pair(short(value(lane, 0)), short(value(lane, 1)))
        }))
    }

    #[inline(always)]
    fn decode(self, vector: Vector, lane: usize, term: usize) -> i64 {
        // SAFETY: any 256 bits are sixteen integers.
        let shorts: [i16; 16] = unsafe { std::mem::transmute(vector) };
        shorts[2 * lane + term].into()
    }

    #[inline(always)]
    fn reduce(self, before: Vector, last: Vector) -> Vector {
        // SAFETY: only code that runs on AVX2 makes a `Centred`.
        self.centre(unsafe { self.modulus.narrow(before, last) })
    }

    #[inline(always)]
    fn reducible(self) -> usize {
        self.reducible
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        // SAFETY: only code that runs on AVX2 makes a `Centred`.
        self.centre(unsafe { _mm256_add_epi16(a, b) })
    }

    #[inline(always)]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        // SAFETY: only code that runs on AVX2 makes a `Centred`.
        self.centre(unsafe { self.modulus.mul(a, b) })
    }
}
