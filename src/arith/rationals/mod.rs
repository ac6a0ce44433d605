//! The field Q, and its reduction modulo a prime.

use dashu::base::{BitTest, Gcd, Inverse, Sign, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use super::{Error, Field, Fp, Fraction, Poly, Result};

/// The field Q. Its elements are [`dashu`]'s rationals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rationals;

impl Field for Rationals {
    type Elem = RBig;

    fn characteristic(&self) -> u64 {
        0
    }

    fn integer(&self, n: i64) -> RBig {
        n.into()
    }

    fn is_zero(&self, a: &RBig) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &RBig, b: &RBig) -> RBig {
        a + b
    }

    fn sub(&self, a: &RBig, b: &RBig) -> RBig {
        a - b
    }

    fn neg(&self, a: &RBig) -> RBig {
        -a
    }

    fn mul(&self, a: &RBig, b: &RBig) -> RBig {
        a * b
    }

    fn inv(&self, a: &RBig) -> Option<RBig> {
        (!a.is_zero()).then(|| a.inv())
    }

    fn content(&self, polys: &[Poly<Self>]) -> RBig {
        let (mut top, mut bottom) = (UBig::ZERO, UBig::ONE);
        for c in polys.iter().flat_map(Poly::coeffs).filter(|c| !c.is_zero()) {
            if !top.is_one() {
                top = top.gcd(c.numerator().unsigned_abs());
            }
            bottom = &bottom / (&bottom).gcd(c.denominator()) * c.denominator();
        }
        let sign = polys
            .last()
            .map_or(Sign::Positive, |last| last.leading().sign());
        RBig::from_parts(IBig::from_parts(sign, top), bottom)
    }

    fn bytes(&self, a: &RBig) -> usize {
        size_of::<RBig>() + (a.numerator().bit_len() + a.denominator().bit_len()) / 8
    }
}

impl Fp {
    pub(crate) fn reduce_integer(&self, n: &IBig) -> u64 {
        let (sign, words) = n.as_sign_words();
        let size = words.iter().rev().fold(0, |rest, &word| {
            self.reduce_wide((rest as u128) << dashu::integer::Word::BITS | word as u128)
        });
        if sign == Sign::Negative {
            self.neg(&size)
        } else {
            size
        }
    }

    pub(crate) fn reduce_rational(&self, a: &RBig) -> Result<u64> {
        let top = self.reduce_integer(a.numerator());
        if a.denominator().is_one() {
            return Ok(top);
        }
        let inverse = self.inv(&(a.denominator() % self.p()));
        Ok(self.mul(&top, &inverse.ok_or(Error::DenominatorVanishes(self.p()))?))
    }
}

impl Poly<Rationals> {
    /// The image modulo p, unless p divides a denominator.
    pub fn reduce(&self, field: &Fp) -> Result<Poly<Fp>> {
        let coeffs = self.coeffs().iter().map(|c| field.reduce_rational(c));
        Ok(Poly::new(field, coeffs.collect::<Result<_>>()?))
    }
}

impl Fraction<Rationals> {
    /// The image modulo p, unless p divides the denominator once both parts have integer coefficients.
    pub fn reduce(&self, field: &Fp) -> Result<Fraction<Fp>> {
        if self.is_polynomial() {
            return Ok(self.numerator().reduce(field)?.into());
        }
        // A monic denominator hides its leading integer: 1/(7x + 1) has an image modulo 7.
        let parts = [self.numerator().into_owned(), self.denominator().clone()];
        let scale = Rationals.content(&parts).inv();
        let [top, bottom] = parts.map(|part| part.scale(&scale).reduce(field));
        Fraction::new(top?, bottom?).map_err(|_| Error::DenominatorVanishes(field.p()))
    }
}
