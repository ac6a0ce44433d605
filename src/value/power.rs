//! Powers of values.

use dashu_base::{BitTest, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::arithmetic::{promote, settle};
use super::size::WORKING_COPIES;
use super::{Algebraic, Calculator, Ground, Shape, SizeBound, Value, number_bits, over_field};
use crate::arith::{Field, Fraction};
use crate::syntax::error::{Error, Result};

impl Calculator<'_> {
    pub fn power(self, base: &Value, exponent: &IBig) -> Result<Value> {
        if let Value::Series(series) = base {
            return self.series_power(series, &exponent.clone().into());
        }
        if !base.is_algebraic() {
            return Err(Error::new(format!(
                "cannot raise {} to a power",
                base.described()
            )));
        }
        let base = if exponent.is_negative() {
            self.inverse(base)?
        } else {
            base.clone()
        };
        let n = exponent.unsigned_abs();
        if n.is_one() && !base.is_matrix() {
            return Ok(base);
        }
        over_field!([&base], |field| {
            let value = field.import(&base)?;
            let result = match base.as_scalar() {
                Some(scalar) => {
                    let power = field.import(&self.scalar_power(&scalar, &n)?)?.shape;
                    value.with(
                        power
                            .as_function()
                            .and_then(|f| promote(&f, &value.shape))
                            .unwrap_or(power),
                    )
                }
                None => self.algebraic_power(value, n)?,
            };
            Ok(settle(result, base.is_scalar()))
        })
    }

    fn scalar_power(self, base: &Value, n: &UBig) -> Result<Value> {
        // An exponent that acts like n on a group of the given order, and on zero.
        let reduced = |order: u64| {
            if n.is_zero() {
                0
            } else {
                (n - UBig::ONE) % order + 1
            }
        };
        match base {
            Value::Residue(field, c) => Ok(field.scalar(field.pow(c, reduced(field.p() - 1)))),
            Value::Number(c) => {
                let trivial = c.denominator().is_one() && c.numerator().unsigned_abs() <= UBig::ONE;
                let n = if trivial {
                    reduced(2).into()
                } else {
                    n.clone()
                };
                let bytes = WORKING_COPIES * n.to_f64().value() * number_bits(c) / 8.0;
                self.context.reserve(bytes, "this power", None)?;
                let n = usize::try_from(n).unwrap_or(usize::MAX);
                Ok(Value::Number(RBig::from_parts(
                    c.numerator().pow(n),
                    c.denominator().pow(n),
                )))
            }
            _ => Ok(base.clone()),
        }
    }

    fn algebraic_power<F: Ground>(
        self,
        mut base: Algebraic<F>,
        mut n: UBig,
    ) -> Result<Algebraic<F>> {
        let p = base.field().characteristic();
        // f(x)^p = f(x^p).
        if matches!(base.shape, Shape::Function(_))
            && p > 0
            && base.stride == 1
            && !n.is_zero()
            && &n % p == 0
        {
            (base.stride, n) = (p, n / p);
        }
        let size = SizeBound::of(&base.shape);
        let count = n.to_f64().value();
        let parts = match base.shape {
            Shape::Operator(_) | Shape::Charpoly(_) if size.parts > 1.0 => {
                (size.parts - 1.0) * count + 1.0
            }
            _ => size.parts,
        };
        if let Shape::Matrix(m) = &base.shape {
            m.require_square()?;
            if n.is_one() {
                return Ok(base);
            }
        } else {
            let mut power = size.power(count, parts);
            if matches!(base.shape, Shape::Operator(_)) {
                // Derivatives make new terms, even from one.
                power.terms = f64::INFINITY;
            }
            power.reserve::<F>("this power", self.context)?;
        }
        let shape = match (&base.shape, u64::try_from(&n)) {
            (Shape::Function(f), Ok(n)) => Shape::Function(f.pow(n)),
            (Shape::Operator(l), Ok(n)) if !self.commutative && l.order() > Some(0) => {
                Shape::Operator(l.pow(n, self.context)?)
            }
            _ => return self.by_squaring(&base, &n),
        };
        Ok(base.with(shape))
    }

    /// Each product checks its own size, so a matrix of finite order takes any exponent.
    fn by_squaring<F: Ground>(self, base: &Algebraic<F>, n: &UBig) -> Result<Algebraic<F>> {
        let field = base.field();
        if !base.shape.has_constant_coefficients() {
            let size = SizeBound::of(&base.shape);
            SizeBound { bits: 0.0, ..size }
                .power(self.growth(base, n)?, size.parts)
                .reserve::<F>("this power", self.context)?;
        }
        let one = promote(&Fraction::one(field), &base.shape).unwrap_or_else(|| base.shape.clone());
        let mut result = Value::from(base.with(one));
        let base = Value::from(base.clone());
        for bit in (0..n.bit_len()).rev() {
            result = self.multiply(&result, &result)?;
            if n.bit(bit) {
                result = self.multiply(&result, &base)?;
            }
            if field.characteristic() == 0 {
                self.foresee(&field.import(&result)?.shape, bit)?;
            }
        }
        field.import(&result)
    }

    /// Refuses early a power of a matrix over Q that has `squarings` to go. A trace above the size
    /// of the matrix shows an eigenvalue whose digits double each time.
    fn foresee<F: Ground>(self, power: &Shape<F>, squarings: usize) -> Result<()> {
        let Shape::Matrix(m) = power else {
            return Ok(());
        };
        let bits = m.trace().as_constant().map_or(0.0, |c| F::growing_bits(&c));
        let excess = bits - (2.0 * m.rows() as f64).log2();
        if excess > 0.0 {
            let bytes = WORKING_COPIES * excess * (squarings as f64).exp2() / 8.0;
            self.context.reserve(bytes, "this power", None)?;
        }
        Ok(())
    }

    /// By what factor the degrees of an n-th power grow: n, but for a matrix whose characteristic
    /// polynomial is constant, such as a nilpotent one, less than its size.
    fn growth<F: Ground>(self, base: &Algebraic<F>, n: &UBig) -> Result<f64> {
        let count = n.to_f64().value();
        match &base.shape {
            Shape::Matrix(m) if count > (m.rows() * m.rows()) as f64 => {
                let bounded =
                    Shape::Charpoly(m.charpoly(self.context)?).has_constant_coefficients();
                Ok(if bounded { m.rows() as f64 } else { count })
            }
            _ => Ok(count),
        }
    }
}
