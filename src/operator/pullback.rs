//! A rational change of the variable.

use super::Operator;
use crate::arith::field::assert_same_field;
use crate::arith::{Context, Error, Field, Fraction, Result};

impl<F: Field> Operator<F> {
    /// The primitive operator of the functions y(f(x)), for the solutions y.
    /// It is an error if the derivative of f is zero.
    ///
    /// ```
    /// # use dfq::{Context, Operator, Poly, Rationals};
    /// let exp = Operator::from_integers(&Rationals, &[&[-1], &[1]]);
    /// let square = Poly::from_integers(&Rationals, &[0, 0, 1]);
    /// let gauss = exp.pullback(&square.into(), &Context::default())?;
    /// assert_eq!(gauss.to_string(), "D - 2*x");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn pullback(&self, f: &Fraction<F>, context: &Context) -> Result<Self> {
        assert_same_field(self.field(), f.field());
        let field = self.field();
        let order = self.nonzero_order()?;
        let Some(inverse) = f.derivative().inverse() else {
            return Err(Error::Domain(
                "a pullback needs a function whose derivative is not zero".into(),
            ));
        };
        let coeffs = self.primitive_coeffs();
        let factors = (self.max_degree() + 2 * order + 1) as f64;
        let degree = factors * f.numerator_len().max(f.denominator_degree() + 1) as f64;
        let digits = Self::from(f.clone()).scalar_bytes() - size_of::<F::Elem>() as f64;
        let growth = if field.characteristic() == 0 {
            factors * (digits + 0.25)
        } else {
            0.0
        };
        let bytes = 3.0 * (order + 1) as f64 * degree * (self.scalar_bytes() + growth);
        context.reserve(bytes, "this pullback", None)?;

        // The old derivation is (1/f')·D.
        let mut power = Self::derivation(field, 0);
        let mut sum = Self::zero(field);
        context.stage("powers of the new derivation", order as u64 + 1, || {
            for (i, l) in coeffs.into_iter().enumerate() {
                if i > 0 {
                    let derive = |k| {
                        context.check()?;
                        let lower = usize::checked_sub(k, 1).map(|k| power.coeff(k));
                        let lower = lower.unwrap_or_else(|| Fraction::zero(field));
                        Ok((power.coeff(k).derivative() + lower) * &inverse)
                    };
                    power = Self::new(field, (0..=i).map(derive).collect::<Result<_>>()?);
                }
                let moved = Fraction::from(l).compose(f).expect("f is no constant");
                sum = &sum + &power.scale(&moved);
                context.advance(1)?;
            }
            Ok(())
        })?;
        Ok(sum.primitive())
    }
}
