//! The transform primes, and their tables of roots of unity.

use std::sync::{Arc, Mutex, PoisonError};

use super::balanced;
use crate::arith::kernel::modulus::Modulus;
use crate::arith::kernel::simd::{MAX_LANES, vectorized};
use crate::arith::kernel::{Buffer, Kernel};
use crate::arith::{Field, Fp};

/// The largest primes below 2^49 that are 1 modulo 2^36.
pub(crate) const PRIMES: [Fp; 4] = [
    Fp::of_prime(0x1_FF50_0000_0001),
    Fp::of_prime(0x1_FE70_0000_0001),
    Fp::of_prime(0x1_FE00_0000_0001),
    Fp::of_prime(0x1_FD70_0000_0001),
];

/// A quadratic non-residue modulo each prime. Its powers give the roots of unity.
const NON_SQUARES: [u64; 4] = [5, 3, 7, 5];

/// Block j of any level is split by the root w_j: x^2m − w_j² = (x^m − w_j)(x^m + w_j).
/// So w_2j² = w_j, and w_(i+j) = w_i·w_j when i and j have no bit in common.
pub(super) struct RootTable {
    /// The three sequences w_j, w_2j and w_4j, as residues between −q/2 and q/2.
    pub levels: [Buffer; 3],
}

pub(super) struct Roots {
    pub field: Fp,
    pub forward: RootTable,
    pub inverse: RootTable,
}

impl Roots {
    /// Tables of at least `len` roots. A longer table starts with the shorter, so one serves all.
    pub fn shared(kernel: Kernel, prime: usize, len: usize) -> Arc<Self> {
        static LONGEST: [Mutex<Option<Arc<Roots>>>; 4] = [const { Mutex::new(None) }; 4];
        let mut longest = LONGEST[prime]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if let Some(roots) = longest
            .as_ref()
            .filter(|roots| roots.forward.levels[0].len() >= len)
        {
            return roots.clone();
        }
        let field = PRIMES[prime];
        let generator = NON_SQUARES[prime];
        let table = |generator| RootTable {
            levels: [0, 1, 2].map(|level| powers(kernel, &field, generator, level, len)),
        };
        let (forward, inverse) = (
            table(generator),
            table(field.inv(&generator).expect("it is not zero")),
        );
        longest
            .insert(Arc::new(Self {
                field,
                forward,
                inverse,
            }))
            .clone()
    }
}

/// The roots w_(j·2^level) for j < len.
fn powers(kernel: Kernel, field: &Fp, generator: u64, level: u32, len: usize) -> Buffer {
    let finest = field.pow(&generator, (field.p() - 1) >> (len.ilog2() + level + 1));
    let mut by_bit: Vec<u64> = std::iter::successors(Some(finest), |w| Some(field.mul(w, w)))
        .take(len.ilog2() as usize)
        .collect();
    by_bit.reverse();
    let mut table = Buffer::zeros(len);
    for (j, slot) in table[..MAX_LANES].iter_mut().enumerate() {
        let factors = by_bit
            .iter()
            .enumerate()
            .filter(|(bit, _)| j >> bit & 1 == 1);
        *slot = balanced(
            field,
            factors.fold(1, |product, (_, w)| field.mul(&product, w)),
        );
    }
    for (bit, w) in by_bit.iter().enumerate().skip(MAX_LANES.ilog2() as usize) {
        let (known, rest) = table.split_at_mut(1 << bit);
        scale(kernel, field.p(), known, balanced(field, *w), rest);
    }
    table
}

vectorized! {
    fn scale<'a>(simd, q: u64, source: &'a [f64], factor: f64, target: &'a mut [f64]) {
        let modulus = Modulus::new(simd, q);
        for (to, from) in simd.vectors_mut(target).iter_mut().zip(simd.vectors(source)) {
            *to = modulus.reduce(modulus.mul(*from, simd.splat(factor)));
        }
    }
}
