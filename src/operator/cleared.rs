//! Coefficients as polynomials over one denominator, so that gcds wait until the end.

use super::Operator;
use crate::arith::poly::normalize;
pub(super) use crate::arith::poly::{cofactors, make_primitive, max_len};
use crate::arith::{Context, Field, Fraction, Poly, Result};

impl<F: Field> Operator<F> {
    /// `(b, coefficients of b·L)`. Over Q all have integer coefficients.
    pub(crate) fn cleared(&self) -> (Poly<F>, Vec<Poly<F>>) {
        let (common, mut polys) = Fraction::common_denominator(self.field(), self.coeffs());
        polys.push(common);
        normalize(&mut polys);
        (polys.pop().expect("the denominator is there"), polys)
    }

    /// The operator with these numerators over `bottom`, which is not zero.
    pub(super) fn over(polys: Vec<Poly<F>>, bottom: &Poly<F>, context: &Context) -> Result<Self> {
        let field = bottom.field();
        if bottom.is_one() {
            return Ok(Self::from_polys(field, polys));
        }
        Ok(Self::new(
            field,
            Fraction::all_over(polys, bottom, context)?,
        ))
    }

    /// The monic operator with these coefficients, the last not zero.
    pub(crate) fn monic_from(polys: Vec<Poly<F>>, context: &Context) -> Result<Self> {
        let lead = polys.last().expect("the operator is not zero").clone();
        Self::over(polys, &lead, context)
    }

    /// The coefficients of [`Self::primitive`].
    pub(crate) fn primitive_coeffs(&self) -> Vec<Poly<F>> {
        let (_, mut polys) = self.cleared();
        // A constant coefficient makes the gcd divide the least common denominator, so it is 1.
        if self.terms().any(|(_, l)| l.as_constant().is_some()) {
            normalize(&mut polys);
        } else {
            make_primitive(&mut polys);
        }
        polys
    }

    /// The left multiple with coprime polynomial coefficients: over Q they have coprime integer
    /// coefficients and a positive leading one, modulo p the leading coefficient is monic.
    ///
    /// ```
    /// # use dfq::{Operator, Rationals};
    /// let operator = Operator::from_integers(&Rationals, &[&[0, 2], &[0, 0, 4]]);
    /// assert_eq!(operator.primitive().to_string(), "2*x*D + 1");
    /// ```
    pub fn primitive(&self) -> Self {
        Self::from_polys(self.field(), self.primitive_coeffs())
    }
}

/// The denominators b, b·ρ, b·ρ², … of successive derivatives, where ρ = b/gcd(b, b').
pub(super) struct Denominators<F: Field> {
    /// ρ.
    pub radical: Poly<F>,
    /// ρ times the logarithmic derivative of the current denominator.
    log_derivative: Poly<F>,
}

impl<F: Field> Denominators<F> {
    pub fn of(bottom: &Poly<F>) -> Self {
        let [log_derivative, radical] = cofactors(&bottom.derivative(), bottom);
        Self {
            radical,
            log_derivative,
        }
    }

    /// The derivative of `top` over the current denominator, as a numerator over the next.
    pub fn derive(&self, top: &Poly<F>) -> Poly<F> {
        top.derivative() * &self.radical - top * &self.log_derivative
    }

    pub fn advance(&mut self) {
        self.log_derivative = &self.log_derivative + &self.radical.derivative();
    }
}
