//! Valuations at a polynomial or at an integer, and the lift of a fraction from F_p to Q.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::Fraction;
use crate::arith::{Context, Field, Fp, Poly, Rationals, Result};

impl<F: Field> Poly<F> {
    /// The largest e up to `most` such that q^e divides this polynomial, and the quotient by q^e.
    /// It removes q once and then the powers of q², so it takes about 2·log e divisions.
    pub(crate) fn without_factor(
        &self,
        q: &Self,
        most: u64,
        context: &Context,
    ) -> Result<(u64, Self)> {
        context.check()?;
        let divide = |f: &Self| Some(f.div_rem(q)).filter(|(_, rest)| rest.is_zero());
        let Some((quotient, _)) = (most > 0).then(|| divide(self)).flatten() else {
            return Ok((0, self.clone()));
        };
        let (pairs, quotient) = quotient.without_factor(&(q * q), (most - 1) / 2, context)?;
        let found = 2 * pairs + 1;
        Ok(match (found < most).then(|| divide(&quotient)).flatten() {
            Some((quotient, _)) => (found + 1, quotient),
            None => (found, quotient),
        })
    }
}

impl<F: Field> Fraction<F> {
    /// The exponent of q in the numerator less that in the denominator. The fraction is not zero,
    /// and q has positive degree.
    pub(crate) fn valuation_at(&self, q: &Poly<F>, context: &Context) -> Result<i64> {
        let (above, _) = self.numerator().without_factor(q, u64::MAX, context)?;
        let (below, _) = self.denominator().without_factor(q, u64::MAX, context)?;
        Ok(above as i64 - below as i64)
    }
}

impl Fraction<Rationals> {
    /// Gauss's valuation at an integer q ≥ 2: the least exponent of q among the coefficients of the
    /// numerator, less that of the denominator. The fraction is not zero.
    pub(crate) fn gauss_valuation(&self, q: &UBig) -> i64 {
        let exponent = |n: &UBig| n.clone().remove(q).unwrap_or(0) as i64;
        let of_number =
            |c: &RBig| exponent(&c.numerator().unsigned_abs()) - exponent(c.denominator());
        let of_polynomial = |f: &Poly<Rationals>| {
            let present = f.coeffs().iter().filter(|c| !c.is_zero());
            present.map(of_number).min().unwrap_or(0)
        };
        of_polynomial(&self.numerator()) - of_polynomial(self.denominator())
    }
}

impl Fraction<Fp> {
    /// The fraction over Q whose numerator and denominator have these coefficients, read as integers
    /// from 0 to p − 1. It needs no gcd: polynomials that are coprime modulo p, one of them monic,
    /// are coprime over Q.
    pub(crate) fn lifted(&self) -> Fraction<Rationals> {
        let lifted =
            |f: &Poly<Fp>| Poly::new(&Rationals, f.coeffs().iter().map(|&c| c.into()).collect());
        Fraction::from_coprime(lifted(&self.numerator()), lifted(self.denominator()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::fp;

    #[test]
    fn valuations_stop_at_their_cap() {
        let q = Poly::from_integers(&fp(7), &[1, 0, 1]);
        let unit = Poly::x(q.field());
        for (power, most) in (0..12).flat_map(|power| (0..12).map(move |most| (power, most))) {
            let found = power.min(most);
            assert_eq!(
                (q.pow(power) * &unit).without_factor(&q, most, &Context::default()),
                Ok((found, q.pow(power - found) * &unit))
            );
        }
    }
}
