//! Series as values, and their arithmetic with numbers, functions and operators.

use std::borrow::Cow;

use dashu_base::Gcd;
use dashu_int::UBig;
use dashu_ratio::RBig;

use super::{Algebraic, Calculator, Ground, List, Shape, Value, over_field, shared_variable};
use crate::arith::series::LaurentSeries;
use crate::arith::{Field, Fp, Fraction, Poly, Rationals};
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::Name;

/// A series with the name of its variable.
#[derive(Debug)]
pub struct SeriesValue {
    /// `None` until the value meets a variable, as for `O(1)`.
    pub variable: Option<Name>,
    pub expansion: Expansion,
}

#[derive(Debug)]
pub enum Expansion {
    Rational(LaurentSeries<Rationals>),
    Modular(LaurentSeries<Fp>),
}

/// Evaluates `body` with `series` bound to the [`LaurentSeries`] of a [`SeriesValue`].
macro_rules! with_series {
    ($value:expr, |$series:ident| $body:expr) => {
        match &$value.expansion {
            $crate::value::Expansion::Rational($series) => $body,
            $crate::value::Expansion::Modular($series) => $body,
        }
    };
}
pub(crate) use with_series;

impl SeriesValue {
    pub fn field(&self) -> Option<Fp> {
        match &self.expansion {
            Expansion::Rational(_) => None,
            Expansion::Modular(series) => Some(*series.field()),
        }
    }

    pub fn precision(&self) -> i64 {
        with_series!(self, |series| series.precision())
    }

    /// Another series in the same variable.
    pub fn with<F: Ground>(&self, series: LaurentSeries<F>) -> Value {
        F::wrap_series(self.variable.clone(), series)
    }

    /// The coefficients from x^0 to the precision, zeros included.
    pub fn coefficients(&self, calculator: Calculator) -> Result<List> {
        let bytes = self.precision() as f64 * size_of::<Value>() as f64;
        let context = calculator.context;
        context.reserve(bytes, "this list of coefficients", None)?;
        with_series!(self, |series| {
            let known = (0..).map_while(|k| series.coeff(k));
            List::new(known.map(|c| series.field().scalar(c)).collect())
        })
    }

    /// The exponent of the first term, if that is negative.
    pub fn pole(&self) -> Option<i64> {
        with_series!(self, |series| series.valuation()).filter(|&first| first < 0)
    }

    /// The note for this series to the power `exponent`, if the first coefficient of that power
    /// was chosen among several roots modulo p.
    pub fn choice_of_root(&self, exponent: &RBig) -> Option<String> {
        let Expansion::Modular(series) = &self.expansion else {
            return None;
        };
        let p = series.field().p();
        let (_, first) = series.terms().next()?;
        let count = exponent.denominator().gcd(&UBig::from(p - 1));
        (*first != 1 && !count.is_one()).then(|| {
            format!(
                "the first coefficient {first} has {count} roots modulo {p}, and the least residue was taken; \
                 it need not be the image of the root over Q"
            )
        })
    }
}

/// One side of an operation on series.
enum Operand<'v, F: Field> {
    Series(Cow<'v, LaurentSeries<F>>),
    Exact(Fraction<F>),
}

impl Calculator<'_> {
    /// Two values over one field, of which one at least is a series.
    fn operands<'v, F: Ground>(
        self,
        field: &F,
        values: [&'v Value; 2],
    ) -> Result<[Operand<'v, F>; 2]> {
        let [a, b] = values.map(|value| {
            if let Some(series) = field.series(value)? {
                return Ok(Operand::Series(series));
            }
            let exact = field.import(value)?.expanded(self.context)?;
            match exact.shape {
                Shape::Function(f) => Ok(Operand::Exact(f)),
                _ => Err(Error::new(format!(
                    "a series does not combine with {}",
                    value.described()
                ))
                .with_hint("L(f) applies an operator to a series, and truncate(f) drops its O")),
            }
        });
        Ok([a?, b?])
    }

    pub(super) fn add_series(self, a: &Value, b: &Value) -> Result<Value> {
        let variable = variable_of(a, b)?;
        over_field!([a, b], |field| {
            let sum = match self.operands(field, [a, b])? {
                [Operand::Series(f), Operand::Series(g)] => f.add(&g, self.context),
                [Operand::Series(f), Operand::Exact(g)]
                | [Operand::Exact(g), Operand::Series(f)] => f.add_fraction(&g, self.context),
                [Operand::Exact(_), Operand::Exact(_)] => return self.add(a, b),
            };
            Ok(Ground::wrap_series(variable, sum?))
        })
    }

    pub(super) fn multiply_series(self, a: &Value, b: &Value) -> Result<Value> {
        let variable = variable_of(a, b)?;
        over_field!([a, b], |field| {
            let product = match self.operands(field, [a, b])? {
                [Operand::Series(f), Operand::Series(g)] => f.mul(&g, self.context),
                [Operand::Exact(g), _] | [_, Operand::Exact(g)] if g.is_zero() => {
                    return Ok(Algebraic::new(variable, Shape::Function(g)).into());
                }
                [Operand::Series(f), Operand::Exact(g)]
                | [Operand::Exact(g), Operand::Series(f)] => f.mul_fraction(&g, self.context),
                [Operand::Exact(_), Operand::Exact(_)] => return self.multiply(a, b),
            };
            Ok(Ground::wrap_series(variable, product?))
        })
    }

    /// The power 0 is exactly 1, so that it limits the precision of no sum.
    pub fn series_power(self, base: &SeriesValue, exponent: &RBig) -> Result<Value> {
        with_series!(base, |series| Ok(if exponent.is_zero() {
            let one = Shape::Function(Fraction::one(series.field()));
            Algebraic::new(base.variable.clone(), one).into()
        } else {
            base.with(series.rational_pow(exponent, self.context)?)
        }))
    }

    /// Whether all the terms that both values know are equal.
    pub(super) fn equal_series(self, a: &Value, b: &Value) -> Result<bool> {
        if [a, b]
            .iter()
            .any(|side| !side.is_series() && !side.is_function())
        {
            return Ok(false);
        }
        Ok(match self.add(a, &self.negate(b)?)? {
            Value::Series(gap) => with_series!(gap, |series| series.valuation().is_none()),
            _ => false,
        })
    }

    pub(super) fn substitute_series(self, target: &Value, argument: &Value) -> Result<Value> {
        over_field!([target, argument], |field| {
            let composed = match self.operands(field, [target, argument])? {
                [Operand::Series(f), Operand::Series(g)] => f.compose(&g, self.context),
                [Operand::Series(f), Operand::Exact(g)] if g.is_zero() => {
                    let constant = f.coeff(0).filter(|_| f.valuation().is_none_or(|k| k >= 0));
                    return constant.map(|c| field.scalar(c)).ok_or_else(|| {
                        Error::new("this series has no value at 0: it has a pole, or its constant term is not known")
                    });
                }
                [Operand::Series(f), Operand::Exact(g)] => f.compose_fraction(&g, self.context),
                [Operand::Exact(f), Operand::Series(_)] if let Some(c) = f.as_constant() => {
                    return Ok(field.scalar(c));
                }
                [Operand::Exact(f), Operand::Series(g)] => g.substitute_into(&f, self.context),
                [Operand::Exact(_), Operand::Exact(_)] => return self.substitute(target, argument),
            };
            Ok(Ground::wrap_series(argument.variable().cloned(), composed?))
        })
    }

    pub(super) fn differentiate_series(self, target: &SeriesValue, k: u64) -> Result<Value> {
        with_series!(target, |series| {
            let mut derivative = series.clone();
            for _ in 0..k {
                self.context.check()?;
                derivative = derivative.derivative()?;
            }
            Ok(target.with(derivative))
        })
    }

    pub(super) fn apply_to_series(self, operator: &Value, target: &Value) -> Result<Value> {
        // Constant coefficients would not show that the derivation is in another variable.
        shared_variable(operator.variable(), target.variable())?;
        let mut sum = self.multiply(&Value::integer(0), target)?;
        let mut derivative = target.clone();
        for coefficient in operator.parts()?.items().into_iter().flatten() {
            sum = self.add(&sum, &self.multiply(&coefficient, &derivative)?)?;
            derivative = self.differentiate(&derivative, 1)?;
        }
        Ok(sum)
    }
}

/// The variable of a sum or a product. That of a constant does not count.
fn variable_of(a: &Value, b: &Value) -> Result<Option<Name>> {
    let [a, b] = [a, b].map(|value| value.variable().filter(|_| value.as_scalar().is_none()));
    shared_variable(a, b)
}

impl Calculator<'_> {
    /// The series O(x^n), if `power` is a multiple of x^n.
    pub fn big_o(self, power: &Value) -> Result<Option<Value>> {
        if !power.is_function() {
            return Ok(None);
        }
        over_field!([power], |field| {
            let power = field.import(power)?;
            let f = &power.shape.parts()[0];
            if f.is_zero() || !f.numerator().is_monomial() || !f.denominator().is_monomial() {
                return Ok(None);
            }
            let exponent = (f.numerator_len() - 1) as i64 - f.denominator_degree() as i64;
            let precision = exponent.saturating_mul(power.stride as i64);
            let unknown = LaurentSeries::new(Poly::zero(field), 0, precision)?;
            Ok(Some(Ground::wrap_series(power.variable, unknown)))
        })
    }
}
