//! The field Q, and its reduction modulo a prime.

mod gcd;
mod integers;
mod inverse;
mod kronecker;
#[cfg(test)]
mod tests;

use dashu_base::{BitTest, Inverse, Sign};
use dashu_int::{IBig, Word};
use dashu_ratio::RBig;

use super::poly::plain;
use super::{Context, Error, Field, Fp, Fraction, Poly, Result, Same};

/// A long integer is reduced in blocks of this many words, with one reduction for each block.
const REDUCED_BLOCK: usize = 32;

/// The field Q. Its elements are [`dashu_ratio`]'s rationals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rationals;

impl Field for Rationals {
    type Elem = RBig;

    fn shown(value: super::Intermediate<Self>) -> Option<super::Shown> {
        Some(super::Shown::Rational(value))
    }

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
        if a.is_int() && b.is_int() {
            return (a.numerator() + b.numerator()).into();
        }
        a + b
    }

    fn sub(&self, a: &RBig, b: &RBig) -> RBig {
        if a.is_int() && b.is_int() {
            return (a.numerator() - b.numerator()).into();
        }
        a - b
    }

    fn neg(&self, a: &RBig) -> RBig {
        -a
    }

    fn mul(&self, a: &RBig, b: &RBig) -> RBig {
        if a.is_int() && b.is_int() {
            return (a.numerator() * b.numerator()).into();
        }
        a * b
    }

    fn inv(&self, a: &RBig) -> Option<RBig> {
        (!a.is_zero()).then(|| a.inv())
    }

    fn add_scaled(&self, target: &mut [RBig], source: &[RBig], scale: &RBig) {
        for (t, s) in target.iter_mut().zip(source).filter(|(_, s)| !s.is_zero()) {
            let term = self.mul(s, scale);
            *t = if t.is_zero() {
                term
            } else {
                self.add(t, &term)
            };
        }
    }

    fn convolve(&self, a: &[RBig], b: &[RBig]) -> Vec<RBig> {
        if a.len().min(b.len()) == 1 {
            return plain::convolve(self, a, b);
        }
        integers::convolve(a, b)
    }

    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        integers::div_rem(a, b)
    }

    fn poly_gcd(a: &Poly<Self>, b: &Poly<Self>) -> Poly<Self> {
        gcd::gcd(a, b, &Context::default()).expect("nothing cancels or limits this context")
    }

    fn poly_pow(f: &Poly<Self>, n: u64) -> Poly<Self> {
        integers::pow(f, n)
    }

    fn as_rationals(&self) -> Option<Same<Self, Self>> {
        Some(Same::new(Self))
    }

    fn content(&self, polys: &[Poly<Self>]) -> RBig {
        integers::content(polys)
    }

    fn bytes(&self, a: &RBig) -> usize {
        size_of::<RBig>() + (a.numerator().bit_len() + a.denominator().bit_len()) / 8
    }
}

impl Fp {
    pub(crate) fn reduce_integer(&self, n: &IBig) -> u64 {
        let (sign, words) = n.as_sign_words();
        let horner = |rest: u64, word: &Word| {
            self.reduce_product(u128::from(rest) << Word::BITS | u128::from(*word))
        };
        let size = if words.len() < 2 * REDUCED_BLOCK {
            words.iter().rfold(0, horner)
        } else {
            let mut powers = [1; REDUCED_BLOCK + 1];
            for k in 0..REDUCED_BLOCK {
                powers[k + 1] = horner(powers[k], &0);
            }
            words.chunks(REDUCED_BLOCK).rfold(0, |rest, block| {
                let terms = block.iter().map(|word| u128::from(*word) as u64);
                let sum = self.dot(terms.zip(powers.iter().copied()));
                self.add(&sum, &self.mul(&rest, &powers[REDUCED_BLOCK]))
            })
        };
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
    ///
    /// ```
    /// # use dfq::{Fp, Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// assert_eq!(f.reduce(&Fp::new(7)?)?.to_string(), "2*x^2 + 6 mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn reduce(&self, field: &Fp) -> Result<Poly<Fp>> {
        let coeffs = self.coeffs().iter().map(|c| field.reduce_rational(c));
        Ok(Poly::new(field, coeffs.collect::<Result<_>>()?))
    }
}

impl Fraction<Rationals> {
    /// The image modulo p, unless p divides the denominator once both parts have integer coefficients.
    ///
    /// ```
    /// # use dfq::{Fp, Fraction, Poly, Rationals};
    /// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    /// let f = Fraction::new(poly(&[1]), poly(&[2, 2]))?;
    /// assert_eq!(f.reduce(&Fp::new(7)?)?.to_string(), "4/(x + 1) mod 7");
    /// assert!(f.reduce(&Fp::new(2)?).is_err());
    /// # Ok::<(), dfq::Error>(())
    /// ```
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
