//! Division and truncated series, over any ring. A divisor's leading coefficient must be a unit.

use super::{Poly, plain};
use crate::arith::Ring;
use crate::arith::field::assert_same_field;

impl<F: Ring> Poly<F> {
    /// Quotient and remainder, quasi-linear over F_p. It panics if the divisor is zero.
    ///
    /// ```
    /// # use dfq::{Poly, Rationals};
    /// let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    /// let (quotient, rest) = f.div_rem(&Poly::from_integers(&Rationals, &[1, 1]));
    /// assert_eq!(quotient.to_string(), "2*x - 2");
    /// assert_eq!(rest.to_string(), "1");
    /// ```
    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        assert_same_field(&self.field, &divisor.field);
        assert!(!divisor.is_zero(), "division by the zero polynomial");
        if self.len() < divisor.len() {
            return (Self::zero(&self.field), self.clone());
        }
        if divisor.is_one() {
            return (self.clone(), Self::zero(&self.field));
        }
        F::poly_div_rem(self, divisor)
    }

    /// For 0 ≤ deg `divisor` ≤ deg `self`, through the series inverse of the reversed divisor.
    pub(crate) fn div_rem_by_series(&self, divisor: &Self) -> (Self, Self) {
        let degree = divisor.len() - 1;
        let len = self.len() - degree;
        // The steps of Euclid's algorithm have such quotients.
        if len <= 2 {
            return plain::div_rem(self, divisor);
        }
        let inverse = divisor.reverse(degree + 1).inverse_series(len);
        let inverse = inverse.expect("the leading coefficient is a unit");
        let reversed = self.reverse(self.len()).mul_trunc(&inverse, len);
        let quotient = reversed.reverse(len);
        let rest = self.truncate(degree) - quotient.mul_trunc(divisor, degree);
        (quotient, rest)
    }

    pub(crate) fn rem(&self, divisor: &Self) -> Self {
        self.div_rem(divisor).1
    }

    /// The quotient, for a divisor that is known to divide.
    pub(crate) fn div_exact(&self, divisor: &Self) -> Self {
        let (quotient, rest) = self.div_rem(divisor);
        debug_assert!(rest.is_zero());
        quotient
    }

    /// The product modulo x^n.
    pub(crate) fn mul_trunc(&self, other: &Self, n: usize) -> Self {
        let mut coeffs = (self.truncate(n) * other.truncate(n)).coeffs;
        coeffs.truncate(n);
        Self::new(&self.field, coeffs)
    }

    /// The inverse modulo x^n by Newton's iteration, or `None` if the constant term is not a unit.
    pub(crate) fn inverse_series(&self, n: usize) -> Option<Self> {
        if n <= 1 {
            return Some(Self::constant(&self.field, self.field.inv(&self.coeff(0))?).truncate(n));
        }
        let known = n.div_ceil(2);
        let inverse = self.inverse_series(known)?;
        let error = (self.truncate(n) * &inverse).slice(known..n);
        let correction = error.mul_trunc(&inverse, n - known).shift_up(known);
        Some(inverse - correction)
    }
}
