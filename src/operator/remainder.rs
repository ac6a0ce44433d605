//! The remainder of right division, without the quotient.

use super::Operator;
use super::module::Module;
use crate::arith::{Context, Error, Field, Poly, Result};

/// Up to this many terms, each power of D is reduced by squaring modulo a constant divisor.
const SQUARED_TERMS: usize = 16;

impl<F: Field> Operator<F> {
    /// The remainder of [`Self::right_div`]. It keeps one D^i mod B at a time, on polynomials.
    pub(crate) fn right_rem(&self, divisor: &Self, context: &Context) -> Result<Self> {
        let order = divisor.order().ok_or(Error::DivisionByZero)?;
        if self.coeffs().len() <= order {
            return Ok(self.clone());
        }
        if context.explains() && self.is_small() && divisor.is_small() {
            return Ok(self.right_div(divisor, context)?.1);
        }
        if let Some(modulus) = divisor.monic().as_constants() {
            if self.terms().count() <= SQUARED_TERMS {
                return self.rem_by_squaring(&modulus, context);
            }
            if let Some(constants) = self.as_constants() {
                return Ok(Self::from_constants(&constants.rem(&modulus)));
            }
        }
        context.algorithm("remainder by successive derivatives", "Ore 1933", || {
            "each D^i mod B follows from the one before, and no quotient is kept".into()
        });
        let (bottom, polys) = self.cleared();
        let (tops, growth) = Module::of(divisor).remainder(&polys, context)?;
        Self::over(tops, &(bottom * growth), context)
    }

    fn rem_by_squaring(&self, modulus: &Poly<F>, context: &Context) -> Result<Self> {
        context.algorithm("remainder by repeated squaring", "Fiduccia 1985", || {
            "the divisor has constant coefficients, which commute with D".into()
        });
        // Over Q, each power of D adds about the digits of a coefficient of the divisor.
        let digits = modulus.bytes() / modulus.len() - size_of::<F::Elem>();
        context.reserve(
            self.coeffs().len() as f64 * digits as f64,
            "this remainder",
            None,
        )?;
        self.terms()
            .try_fold(Self::zero(self.field()), |sum, (i, l)| {
                context.check()?;
                let power = Poly::x(self.field()).pow_mod(i as u64, modulus);
                Ok(sum + Self::from_constants(&power).scale(l))
            })
    }
}
