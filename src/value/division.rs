//! Division with a remainder.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{Algebraic, Calculator, Ground, Shape, Value, over_field};
use crate::arith::{Field, Fp, Fraction, FunctionField, Matrix, Poly};
use crate::curvature::{Method, curvature};
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};

/// Where the divisor stands in the product with the quotient.
#[derive(Clone, Copy)]
pub enum Side {
    Left,
    Right,
}

impl<F: Ground> Algebraic<F> {
    /// Of a square matrix of the given size.
    fn first_column(&self, size: usize) -> Self {
        let functions = FunctionField(self.field().clone());
        let entry = |i: usize, _| self.shape.parts()[i * size].clone();
        self.with(Shape::Matrix(Matrix::from_fn(&functions, size, 1, entry)))
    }

    /// An operator as it is, and a function as an operator of order 0. The stride must be 1.
    pub(crate) fn to_operator(&self) -> Result<Operator<F>> {
        match &self.shape {
            Shape::Operator(l) => Ok(l.clone()),
            Shape::Function(f) => Ok(f.clone().into()),
            other => Err(Error::new(format!(
                "expected an operator, found a {}",
                other.type_name()
            ))),
        }
    }
}

/// f modulo a polynomial that is not zero, and of positive degree if f has a denominator.
fn residue_class<F: Field>(f: &Fraction<F>, modulus: &Poly<F>) -> Result<Poly<F>> {
    let rest = f.numerator().rem(modulus);
    if f.is_polynomial() {
        return Ok(rest);
    }
    let inverse = f.denominator().inverse_mod(modulus).ok_or_else(|| {
        Error::new("division by zero: the fraction has a pole at a root of the modulus")
    })?;
    Ok((rest * inverse).rem(modulus))
}

impl Calculator<'_> {
    /// Values over one field, in one variable, with a stride of 1.
    pub fn expanded<F: Ground, const N: usize>(
        self,
        field: &F,
        values: [&Value; N],
    ) -> Result<Vec<Algebraic<F>>> {
        let import = |value| field.import(value)?.expanded(self.context);
        let mut imported = values.into_iter().map(import).collect::<Result<Vec<_>>>()?;
        Algebraic::align(&mut imported, self.context)?;
        Ok(imported)
    }

    /// The quotient and the remainder: as polynomials if both are, and else as operators.
    pub fn divide_with_remainder(self, a: &Value, b: &Value, side: Side) -> Result<[Value; 2]> {
        over_field!([a, b], |field| {
            let pair = self.expanded(field, [a, b])?;
            let shapes = match (&pair[0].shape, &pair[1].shape) {
                (Shape::Function(f), Shape::Function(g))
                    if f.is_polynomial() && g.is_polynomial() && !g.is_zero() =>
                {
                    let (quotient, rest) = f.numerator().div_rem(&g.numerator());
                    [quotient, rest].map(|part| Shape::Function(part.into()))
                }
                _ => {
                    let (l, m) = (pair[0].to_operator()?, pair[1].to_operator()?);
                    let (quotient, rest) = match side {
                        Side::Left => l.left_div(&m, self.context)?,
                        Side::Right => l.right_div(&m, self.context)?,
                    };
                    [quotient, rest].map(Shape::Operator)
                }
            };
            Ok(shapes.map(|shape| pair[0].with(shape).into()))
        })
    }

    /// The remainder of right division, without the quotient. Modulo a polynomial of positive
    /// degree, the denominator of a fraction is inverted.
    pub fn remainder(self, a: &Value, b: &Value) -> Result<Value> {
        over_field!([a, b], |field| {
            let pair = self.expanded(field, [a, b])?;
            let rest = match (&pair[0].shape, &pair[1].shape) {
                (Shape::Function(f), Shape::Function(g))
                    if g.is_polynomial()
                        && !g.is_zero()
                        && (f.is_polynomial() || g.numerator_len() > 1) =>
                {
                    Shape::Function(residue_class(f, &g.numerator())?.into())
                }
                (Shape::Function(_) | Shape::Charpoly(_), Shape::Charpoly(g)) => {
                    if g.is_zero() {
                        return Err(crate::arith::Error::DivisionByZero.into());
                    }
                    Shape::Charpoly(Poly::new(g.field(), pair[0].shape.parts().to_vec()).rem(g))
                }
                _ => Shape::Operator(
                    pair[0]
                        .to_operator()?
                        .right_rem(&pair[1].to_operator()?, self.context)?,
                ),
            };
            Ok(pair[0].with(rest).into())
        })
    }

    /// base^n modulo a polynomial over F_p, in log n products; `None` for other arguments.
    pub fn power_modulo(self, base: &Value, n: &IBig, divisor: &Value) -> Result<Option<Value>> {
        let (Some(field), Ok(n), true) = (
            divisor.field(),
            UBig::try_from(n.clone()),
            base.is_function(),
        ) else {
            return Ok(None);
        };
        let pair = self.expanded(&field, [base, divisor])?;
        let (f, g) = (&pair[0].shape.parts()[0], &pair[1].shape.parts()[0]);
        if !f.is_polynomial() || !g.is_polynomial() || g.numerator_len() < 2 {
            return Ok(None);
        }
        self.context
            .algorithm("remainder by repeated squaring", "classical", || {
                "each square is divided at once, so no degree passes twice the divisor's".into()
            });
        let modulus = g.numerator();
        let base = f.numerator().rem(&modulus);
        let mut power = Poly::one(&field);
        for bit in (0..n.bit_len()).rev() {
            self.context.check()?;
            power = (&power * &power).rem(&modulus);
            if n.bit(bit) {
                power = (&power * &base).rem(&modulus);
            }
        }
        Ok(Some(pair[0].part(power.into())))
    }

    /// D^n modulo an operator of positive order, where it need not be written out: if the divisor
    /// has constant coefficients, or if n is at least p.
    pub fn derivation_modulo(self, n: &UBig, divisor: &Value) -> Result<Option<Value>> {
        let squared = over_field!([divisor], |field| {
            let divisor = field.import(divisor)?;
            let rest = divisor.to_operator()?.rem_of_derivation(n, self.context)?;
            rest.map(|rest| Value::from(divisor.with(Shape::Operator(rest))))
        });
        match divisor.field() {
            Some(field) if squared.is_none() && *n >= field.p().into() => self
                .derivation_by_curvature(n, &field.import(divisor)?)
                .map(Some),
            _ => Ok(squared),
        }
    }

    /// D^p is central, so for n = kp + j, D^n is D^j times the first column of the k-th power of
    /// the curvature.
    fn derivation_by_curvature(self, n: &UBig, divisor: &Algebraic<Fp>) -> Result<Value> {
        let field = *divisor.field();
        let l = divisor.to_operator()?;
        let curvature = divisor
            .with_curvature(curvature(&l, Method::Auto, self.context)?)
            .into();
        let power = self.power(&curvature, &(n / field.p()).into())?;
        let column = field.import(&power)?.first_column(l.coeffs().len() - 1);
        let column = match column.clone().expanded(self.context) {
            Ok(expanded) => expanded.shape.parts().to_vec(),
            // In first order the remainder is a function of x^p, which an operator could not hold.
            Err(_) if l.order() == Some(1) && n % field.p() == 0 => {
                return Ok(column.part(column.shape.parts()[0].clone()));
            }
            Err(error) => return Err(error),
        };
        let mut rest = Operator::new(&field, column);
        for _ in 0..n % field.p() {
            self.context.check()?;
            rest = rest.derive().right_rem(&l, self.context)?;
        }
        Ok(divisor.with(Shape::Operator(rest)).into())
    }
}
