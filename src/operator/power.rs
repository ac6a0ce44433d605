//! Powers of an operator.

use super::Operator;
use crate::arith::field::as_length;
use crate::arith::{Context, Field, Fraction, Poly, Result};

impl<F: Field> Operator<F> {
    /// The n-th power. One that would exceed the memory budget is refused before it starts.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Rationals};
    /// let theta = Operator::from_integers(&Rationals, &[&[], &[0, 1]]);
    /// assert_eq!(theta.pow(2, &Context::default())?.to_string(), "x^2*D^2 + x*D");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn pow(&self, n: u64, context: &Context) -> Result<Self> {
        let field = self.field();
        if n == 0 {
            return Ok(Self::derivation(field, 0));
        }
        if n == 1 || self.is_zero() {
            return Ok(self.clone());
        }
        context.reserve(
            self.power_bytes(n as f64),
            "this power of an operator",
            None,
        )?;
        if let [f] = self.coeffs() {
            return Ok(f.pow(n).into());
        }
        if let Some(constants) = self.as_constants() {
            let order = constants.len() - 1;
            if constants.valuation() == Some(order) {
                return Ok(Self::monomial(self.leading().pow(n), order * as_length(n)));
            }
            return Ok(Self::from_constants(&constants.pow(n)));
        }
        if let Some((scale, shift)) = self.as_shifted_theta() {
            let power = Self::theta_product(field, (0..n).map(|_| shift.clone()), context)?;
            return Ok(power.scale(&Fraction::constant(field, field.pow(&scale, n))));
        }
        self.general_power(n, context)
    }

    /// `(c, a)`, if this is c·(θ + a).
    fn as_shifted_theta(&self) -> Option<(F::Elem, F::Elem)> {
        let (field, [low, high]) = (self.field(), self.coeffs()) else {
            return None;
        };
        let scale = (high * &Fraction::from(Poly::x(field)).inverse()?).as_constant()?;
        let shift = field.mul(&low.as_constant()?, &field.inv(&scale)?);
        Some((scale, shift))
    }

    /// For n ≥ 1. Modulo p a square costs little more than a product by L. Over Q it costs more
    /// than all n/2 of them, whose left factor has short coefficients.
    fn general_power(&self, n: u64, context: &Context) -> Result<Self> {
        let quiet = context.quiet();
        if n < 4 || self.field().characteristic() == 0 {
            let below = (2..n).try_fold(self.clone(), |power, _| self.compose(&power, &quiet))?;
            return if n == 1 {
                Ok(below)
            } else {
                self.compose(&below, context)
            };
        }
        let half = self.general_power(n / 2, &quiet)?;
        let square = half.compose(&half, context)?;
        if n.is_multiple_of(2) {
            Ok(square)
        } else {
            self.compose(&square, &quiet)
        }
    }

    /// An estimate of the size of the n-th power.
    fn power_bytes(&self, n: f64) -> f64 {
        let order = (self.coeffs().len() - 1) as f64;
        let degree = self.max_degree() as f64;
        let len = n * order + 1.0;
        let terms = self.terms().count() as f64;
        let filled = if terms == 1.0 && degree == 0.0 {
            1.0
        } else {
            len
        };
        let mut scalar = size_of::<F::Elem>() as f64;
        let is_unit = |l: &Fraction<F>| l.is_one() || (-l).is_one();
        if self.field().characteristic() == 0 && !(terms == 1.0 && is_unit(&self.leading())) {
            let own = (self.scalar_bytes() - scalar).max(terms.log2().max(1.0) / 16.0);
            let factorials = order.min(degree) * n.log2() / 64.0;
            // A power of a function of θ has one term in each coefficient.
            let spread = if self.as_shifted_theta().is_some() {
                n
            } else {
                1.0
            };
            scalar += n * (own + factorials) / spread;
        }
        // Each coefficient has two polynomials, behind shared pointers.
        let frame = 4.0 * size_of::<Poly<F>>() as f64;
        len * size_of::<Fraction<F>>() as f64 + filled * (frame + (n * degree + 1.0) * scalar)
    }
}
