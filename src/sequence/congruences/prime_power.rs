//! A modulus p^k, and fractions modulo it.

use dashu_base::{BitTest, ExtendedGcd, RemEuclid, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::arith::modular::Divisor;
use crate::arith::{Context, Error, Fp, Result};

/// The prime of a modulus is sought by division up to this length, and then among its roots.
const TRIAL_BITS: usize = 12;

/// p^k, with k > 0.
#[derive(Clone, Copy)]
pub(crate) struct PrimePower {
    pub field: Fp,
    pub exponent: usize,
}

impl PrimePower {
    /// `None` unless the number is a power of a prime below 2^62.
    pub fn of(modulus: &IBig, context: &Context) -> Result<Option<Self>> {
        let Some(modulus) = modulus.as_ubig().filter(|m| m.bit_len() > 1) else {
            return Ok(None);
        };
        let bits = modulus.bit_len();
        let of_prime = |p: u64| {
            let mut rest = modulus.clone();
            let field = Fp::new(p).ok()?;
            let exponent = rest.remove(&p.into())?;
            rest.is_one().then_some(Self { field, exponent })
        };
        if let Some(p) = (2..1 << TRIAL_BITS).find(|d: &u64| modulus % *d == 0) {
            return Ok(of_prime(p));
        }
        for exponent in (bits / 62).max(1)..=bits / TRIAL_BITS {
            context.check()?;
            let root = u64::try_from(modulus.nth_root(exponent)).ok();
            if let Some(power) = root.and_then(of_prime) {
                return Ok(Some(power));
            }
        }
        Ok(None)
    }

    /// p^(k + `extra`).
    pub(super) fn times(&self, extra: usize) -> IBig {
        self.prime_to(self.exponent + extra)
    }

    pub(super) fn prime_to(&self, exponent: usize) -> IBig {
        IBig::from(self.field.p()).pow(exponent)
    }

    pub(super) fn bits_of_prime(&self) -> f64 {
        (self.field.p() as f64).log2()
    }

    /// The valuation of n ≠ 0, and n without that power of p.
    pub(super) fn split(&self, n: &IBig) -> (usize, IBig) {
        let mut rest = n.unsigned_abs();
        let valuation = rest.remove(&self.field.p().into()).expect("n is not zero");
        (valuation, IBig::from_parts(n.sign(), rest))
    }

    /// top/bottom from 0 to p^k − 1, unless p divides its denominator. The valuation of `bottom` is
    /// `lost`, and both numbers need be known only modulo p^(k + `lost`).
    pub(super) fn quotient(&self, top: &IBig, bottom: &IBig, lost: usize) -> Option<IBig> {
        let power = Divisor::new(self.prime_to(lost));
        let (top, rest) = power.div_rem(top);
        let modulus = self.times(0);
        let (_, inverse, _) = power.div_rem(bottom).0.gcd_ext(&modulus);
        rest.is_zero()
            .then(|| (top * inverse).rem_euclid(modulus).into())
    }

    pub(super) fn residue(&self, term: &RBig) -> Option<IBig> {
        let bottom = term.denominator().clone().into();
        self.quotient(term.numerator(), &bottom, self.split(&bottom).0)
    }

    pub(super) fn in_denominator(&self, index: u64) -> Error {
        let p = self.field.p();
        Error::Domain(format!(
            "the term of index {index} has {p} in its denominator, so it has no value modulo a power of {p}"
        ))
    }
}
