//! Division by a long integer: Barrett's method, with a reciprocal from Newton's iteration.

use std::sync::OnceLock;

use dashu_base::{BitTest, DivRemEuclid, Sign};
use dashu_int::IBig;

use super::multiply;
use super::product::{Multiplier, Transformed, magnitude_bits};

/// Barrett's method pays when the divisor and the quotient both have this many bits
/// (`cargo bench --bench arithmetic`).
pub(super) const BARRETT_BITS: usize = 1 << 14;

/// Estimates carry this many bits beyond those that they need.
const GUARD_BITS: usize = 64;

/// A reciprocal has the length of the divisor, or that halved fewer than this many times.
const PRECISIONS: usize = 6;

/// A positive integer, with what divisions by it have in common. That is made when first needed.
pub(crate) struct Divisor {
    modulus: IBig,
    /// The modulus, transformed for products modulo 2^K − 1 with K a little above its length.
    transformed: OnceLock<(Multiplier, Transformed)>,
    reciprocals: [OnceLock<Reciprocal>; PRECISIONS],
}

/// About 2^(n + `precision`)/m, for a modulus m of n bits.
struct Reciprocal {
    precision: usize,
    multiplier: Multiplier,
    transformed: Transformed,
}

impl Divisor {
    pub fn new(modulus: IBig) -> Self {
        assert!(modulus > IBig::ZERO);
        Self {
            modulus,
            transformed: OnceLock::new(),
            reciprocals: Default::default(),
        }
    }

    pub fn modulus(&self) -> &IBig {
        &self.modulus
    }

    /// The remainder of any integer. It is not negative.
    pub fn rem(&self, n: &IBig) -> IBig {
        self.div_rem(n).1
    }

    /// The quotient, rounded down, and the remainder.
    pub fn div_rem(&self, n: &IBig) -> (IBig, IBig) {
        let bits = self.modulus.bit_len();
        let excess = magnitude_bits(n).saturating_sub(bits);
        if excess.min(bits) < BARRETT_BITS {
            let (quotient, rest) = n.div_rem_euclid(&self.modulus);
            return (quotient, rest.into());
        }
        let halvings = ((bits / excess).max(1).ilog2() as usize).min(PRECISIONS - 1);
        let reciprocal = self.reciprocals[halvings].get_or_init(|| {
            let precision = (bits >> halvings) + GUARD_BITS;
            let multiplier = Multiplier::new(2 * precision + 4, 1);
            Reciprocal {
                precision,
                transformed: multiplier.forward(&reciprocal(&self.modulus, precision)),
                multiplier,
            }
        });
        if excess <= reciprocal.precision {
            return self.barrett_step(n, reciprocal);
        }
        let cut = excess.div_ceil(reciprocal.precision) / 2 * reciprocal.precision;
        let high = n >> cut;
        let (high_quotient, high_rest) = self.div_rem(&high);
        let (low_quotient, rest) = self.div_rem(&(n - ((high - high_rest) << cut)));
        ((high_quotient << cut) + low_quotient, rest)
    }

    /// For a quotient within the precision. Its estimate q is off by a few units, so n − q·m is
    /// about as long as m, and a product modulo 2^K − 1 determines it.
    fn barrett_step(&self, n: &IBig, reciprocal: &Reciprocal) -> (IBig, IBig) {
        let bits = self.modulus.bit_len();
        let top = reciprocal.multiplier.forward(&(n >> (bits - 1)));
        let product = reciprocal
            .multiplier
            .sum(&[(&top, &reciprocal.transformed)]);
        let estimate = product >> (reciprocal.precision + 1);
        let (multiplier, modulus) = self.transformed.get_or_init(|| {
            let multiplier = Multiplier::new(bits + 2 * GUARD_BITS, 1);
            let modulus = multiplier.forward(&self.modulus);
            (multiplier, modulus)
        });
        let multiple = multiplier.sum(&[(&multiplier.forward(&estimate), modulus)]);
        let rest = folded(n - multiple, multiplier.capacity());
        let (correction, rest) = rest.div_rem_euclid(&self.modulus);
        (estimate + correction, rest.into())
    }
}

/// The residue of least magnitude modulo 2^`bits` − 1.
fn folded(n: IBig, bits: usize) -> IBig {
    let (sign, mut magnitude) = n.into_parts();
    while magnitude.bit_len() > bits {
        let (low, high) = magnitude.split_bits(bits);
        magnitude = low + high;
    }
    if magnitude.bit_len() < bits {
        return IBig::from_parts(sign, magnitude);
    }
    let complement = dashu_int::UBig::ones(bits) - magnitude;
    IBig::from_parts(sign * Sign::Negative, complement)
}

/// 2^(n + `precision`)/m within a few units, for m of n bits.
///
/// If y has half the precision and m·y = 1 − e after scaling, then y·(1 + e) has all of it.
fn reciprocal(modulus: &IBig, precision: usize) -> IBig {
    let bits = modulus.bit_len().min(precision + GUARD_BITS);
    let top = modulus >> (modulus.bit_len() - bits);
    if precision < BARRETT_BITS {
        return (IBig::ONE << (bits + precision)) / top;
    }
    let half = precision / 2 + GUARD_BITS;
    let rough = reciprocal(&top, half);
    let error = (IBig::ONE << (bits + half)) - multiply(&top, &rough);
    let dropped = (bits + half).saturating_sub(precision + GUARD_BITS);
    let correction = multiply(&rough, &(error >> dropped));
    (rough << (precision - half)) + (correction >> (bits + 2 * half - precision - dropped))
}
