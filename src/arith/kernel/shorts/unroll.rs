//! The arithmetic of linear unrolling on 16 bits, with two consecutive terms in a lane.

use super::{ShortModulus, ShortSimd, Shorts, enter, pair, with_simd};
use crate::arith::Result;
use crate::arith::kernel::lanes::Accumulator;
use crate::arith::kernel::unroll::{LEAST_BURST, Lane, LaneArithmetic, OnSteps, unroll};
use crate::arith::kernel::x86::{Avx2, InstructionSet};

/// There are seldom enough recurrences to fill wider vectors on every thread.
type Vector = <Avx2 as ShortSimd>::V;

/// Arithmetic on residues between −p/2 and p/2. In that range a folded sum can take three pairs of
/// products, even for primes near 2^15.
#[derive(Clone, Copy)]
struct Centred {
    shorts: Shorts,
    modulus: ShortModulus<Avx2>,
    burst: usize,
    reducible: usize,
}

impl Shorts {
    /// The 16-bit version of [`LaneKernel::unroll`](crate::arith::kernel::LaneKernel::unroll).
    pub fn unroll(self, lanes: &mut [Lane], steps: u64, report: OnSteps) -> Result<()> {
        let simd = with_simd!(self, |simd| simd.avx2());
        let half = self.field.p() / 2;
        // A fold adds 2^15 on its way, and leaves at most 2^14·(p + 1).
        let room = i32::MAX as u64 - (1 << 15) - ((self.field.p() + 1) << 14);
        let arithmetic = Centred {
            shorts: self,
            modulus: ShortModulus::new(simd, self),
            burst: (room / (2 * half * half)) as usize,
            // Such a sum divided by R is below p/2, and narrowing adds at most as much.
            reducible: (((half - 1) << 16) / (2 * half * half)) as usize,
        };
        assert!(arithmetic.burst >= LEAST_BURST);
        enter!(simd, || unroll(arithmetic, lanes, steps, report))
    }
}

impl Centred {
    /// The residues between −p/2 and p/2, for |a| < p.
    #[inline(always)]
    fn centre(self, a: Vector) -> Vector {
        self.modulus.balance(self.modulus.lift(a))
    }
}

impl Accumulator for Centred {
    type V = Vector;
    const IS_TUNED: bool = true;

    #[inline(always)]
    fn add_product(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        self.modulus.simd.add_products(sum, a, b)
    }

    #[inline(always)]
    fn burst(self) -> usize {
        self.burst
    }

    #[inline(always)]
    fn fold(self, sum: Vector) -> Vector {
        self.modulus.fold(sum)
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
        let simd = self.modulus.simd;
        simd.vector(|lane| pair(short(value(lane, 0)), short(value(lane, 1))))
    }

    #[inline(always)]
    fn decode(self, vector: Vector, lane: usize, term: usize) -> i64 {
        let mut shorts = [0; Avx2::LANES];
        self.modulus.simd.store(&mut shorts, vector);
        (shorts[2 * lane + term] as i16).into()
    }

    #[inline(always)]
    fn reduce(self, before: Vector, last: Vector) -> Vector {
        self.centre(self.modulus.narrow(before, last))
    }

    #[inline(always)]
    fn reducible(self) -> usize {
        self.reducible
    }

    #[inline(always)]
    fn add(self, a: Vector, b: Vector) -> Vector {
        self.centre(self.modulus.simd.add(a, b))
    }

    #[inline(always)]
    fn mul(self, a: Vector, b: Vector) -> Vector {
        self.centre(self.modulus.mul(a, b))
    }
}
