//! The inverse of a polynomial modulo another. Over Q it is lifted from its images modulo primes.

use dashu_int::IBig;

use super::Rationals;
use crate::arith::{Context, Field, Fp, Poly, Result, lift_until_proved};

impl<F: Field> Poly<F> {
    /// `[s, c]` with s·`self` = c modulo a coprime polynomial of positive degree, for a constant c
    /// that is not zero. Over Q both have integer coefficients.
    pub(crate) fn scaled_inverse(&self, modulus: &Self, context: &Context) -> Result<[Self; 2]> {
        let Some(same) = self.field().as_rationals() else {
            let inverse = self.inverse_mod(modulus);
            return Ok([
                inverse.expect("the two are coprime"),
                Self::one(self.field()),
            ]);
        };
        let [f, modulus] = [self, modulus].map(|f| same.view_one(f));
        let image = |field: &Fp, _: &Context| {
            let (Ok(f), Ok(image)) = (f.reduce(field), modulus.reduce(field)) else {
                return Ok(None);
            };
            let inverse = (image.len() == modulus.len()).then(|| f.inverse_mod(&image));
            Ok(inverse.flatten().map(|s| ((), vec![s, Poly::one(field)])))
        };
        let proves = |pair: &[Poly<Rationals>], _: &IBig, _: &Context| {
            Ok((&pair[0] * f - &pair[1]).rem(modulus).is_zero())
        };
        let pair = (same.back)(lift_until_proved(context, &|_| 0, &image, &proves)?);
        Ok(pair.try_into().expect("an image has two polynomials"))
    }
}
