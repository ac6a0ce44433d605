//! Work over Q by way of primes, and the arithmetic of long integers that it needs.
//!
//! An answer is computed modulo several primes, joined by the Chinese remainder theorem, read as
//! fractions, and then proved. Every step is quasi-linear in the size of the answer.

mod divisor;
mod fraction;
mod images;
mod lift;
mod product;
mod reconstruct;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use divisor::Divisor;
pub(crate) use fraction::small_fraction;
pub(super) use lift::lift_on_threads;
pub(crate) use lift::{holds_modulo_further_primes, lift_integers, lift_over, lift_until_proved};
pub(crate) use product::{matrix_product, multiply};
pub(crate) use reconstruct::reconstruct_multiple;
pub use reconstruct::{Reconstruction, SPARE_BITS, reconstruct_fraction, reconstruct_polynomial};
pub(crate) use tree::ProductTree;

use super::{Fp, is_prime};

/// Each lifting field adds at least this many bits to the modulus.
pub(crate) const LIFTING_BITS: usize = 61;

/// The fields that images are taken in, unless the caller chooses others.
pub(crate) fn lifting_fields() -> impl Iterator<Item = Fp> {
    primes_below(Fp::LIMIT)
}

/// The prime fields below a limit, from the largest down.
pub(crate) fn primes_below(limit: u64) -> impl Iterator<Item = Fp> {
    let candidates = (0..limit.min(Fp::LIMIT)).rev();
    candidates.filter(|&n| is_prime(n)).map(Fp::of_prime)
}
