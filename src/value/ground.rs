//! Moving between values and the engine's types, once for both ground fields.

use std::borrow::Cow;
use std::sync::Arc;

use dashu_ratio::RBig;

use super::{Algebraic, Expansion, SeriesValue, Shape, Value, number_bits};
use crate::arith::series::LaurentSeries;
use crate::arith::{Field, Fp, Fraction, Rationals};
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::Name;

/// Q or F_p.
pub trait Ground: Field {
    fn wrap(algebraic: Algebraic<Self>) -> Value;

    fn expansion(series: LaurentSeries<Self>) -> Expansion;

    fn wrap_series(variable: Option<Name>, series: LaurentSeries<Self>) -> Value {
        let expansion = Self::expansion(series);
        Value::Series(Arc::new(SeriesValue {
            variable,
            expansion,
        }))
    }

    /// A series over this field or over Q, as one over this field; `None` for any other value.
    fn series<'v>(&self, value: &'v Value) -> Result<Option<Cow<'v, LaurentSeries<Self>>>>;

    /// An element as a `Number` or a `Residue`.
    fn scalar(&self, c: Self::Elem) -> Value;

    fn element(&self, n: &RBig) -> Result<Self::Elem>;

    /// A value over this field or over Q, as one over this field. A number becomes a constant.
    fn import(&self, value: &Value) -> Result<Algebraic<Self>> {
        self.view(value).map(Cow::into_owned)
    }

    /// As [`Self::import`], with no copy of a value that is over this field.
    fn view<'v>(&self, value: &'v Value) -> Result<Cow<'v, Algebraic<Self>>>;

    /// The element that a value equals, if it is a constant.
    fn constant_of(&self, value: &Value) -> Result<Option<Self::Elem>> {
        let constant = value
            .as_scalar()
            .map(|scalar| self.import(&scalar))
            .transpose()?;
        Ok(constant.and_then(|constant| constant.shape.as_function()?.as_constant()))
    }

    /// The bits of an element that add up in a product.
    fn growing_bits(c: &Self::Elem) -> f64;
}

fn constant<F: Ground>(field: &F, c: F::Elem) -> Algebraic<F> {
    Algebraic::new(None, Shape::Function(Fraction::constant(field, c)))
}

fn import_number<F: Ground>(field: &F, value: &Value) -> Result<Algebraic<F>> {
    match value {
        Value::Number(n) => Ok(constant(field, field.element(n)?)),
        Value::Count(n) | Value::TrueInteger(n) => {
            Ok(constant(field, field.element(&n.clone().into())?))
        }
        Value::Function(_) | Value::Builtin(_) => {
            Err(Error::new("this function has not been called")
                .with_hint("give it its arguments, as in f(x)"))
        }
        Value::Series(_) => Err(Error::new("this needs an exact value, and found a series")
            .with_hint("truncate(f) drops its O")),
        _ => Err(Error::new(format!(
            "expected a number, function, operator or matrix, found {}",
            value.described()
        ))),
    }
}

fn not_over_q(field: &Fp) -> Error {
    Error::new(format!(
        "this needs a value over Q, not one modulo {}",
        field.p()
    ))
    .with_hint("leave out the `mod`")
}

impl Ground for Rationals {
    fn wrap(algebraic: Algebraic<Self>) -> Value {
        Value::Rational(Arc::new(algebraic))
    }

    fn expansion(series: LaurentSeries<Self>) -> Expansion {
        Expansion::Rational(series)
    }

    fn series<'v>(&self, value: &'v Value) -> Result<Option<Cow<'v, LaurentSeries<Self>>>> {
        let Value::Series(whole) = value else {
            return Ok(None);
        };
        match &whole.expansion {
            Expansion::Rational(series) => Ok(Some(Cow::Borrowed(series))),
            Expansion::Modular(series) => Err(not_over_q(series.field())),
        }
    }

    fn scalar(&self, c: RBig) -> Value {
        Value::Number(c)
    }

    fn element(&self, n: &RBig) -> Result<RBig> {
        Ok(n.clone())
    }

    fn view<'v>(&self, value: &'v Value) -> Result<Cow<'v, Algebraic<Self>>> {
        match (value, value.field()) {
            (Value::Rational(a), _) => Ok(Cow::Borrowed(a)),
            (_, Some(field)) => Err(not_over_q(&field)),
            _ => import_number(self, value).map(Cow::Owned),
        }
    }

    fn growing_bits(c: &RBig) -> f64 {
        number_bits(c)
    }
}

impl Ground for Fp {
    fn wrap(algebraic: Algebraic<Self>) -> Value {
        Value::Modular(Arc::new(algebraic))
    }

    fn expansion(series: LaurentSeries<Self>) -> Expansion {
        Expansion::Modular(series)
    }

    fn series<'v>(&self, value: &'v Value) -> Result<Option<Cow<'v, LaurentSeries<Self>>>> {
        let Value::Series(whole) = value else {
            return Ok(None);
        };
        common_field([value, &Value::Residue(*self, 0)])?;
        Ok(Some(match &whole.expansion {
            Expansion::Rational(series) => Cow::Owned(series.reduce(self)?),
            Expansion::Modular(series) => Cow::Borrowed(series),
        }))
    }

    fn scalar(&self, c: u64) -> Value {
        Value::Residue(*self, c)
    }

    fn element(&self, n: &RBig) -> Result<u64> {
        Ok(self.reduce_rational(n)?)
    }

    fn view<'v>(&self, value: &'v Value) -> Result<Cow<'v, Algebraic<Self>>> {
        common_field([value, &Value::Residue(*self, 0)])?;
        match value {
            Value::Modular(a) => Ok(Cow::Borrowed(a)),
            Value::Residue(_, c) => Ok(Cow::Owned(constant(self, *c))),
            Value::Rational(a) => Ok(Cow::Owned(Algebraic::new(
                a.variable.clone(),
                a.shape.try_map(self, |f| f.reduce(self))?,
            ))),
            _ => import_number(self, value).map(Cow::Owned),
        }
    }

    fn growing_bits(_: &u64) -> f64 {
        0.0
    }
}

/// The prime field in which values meet, those inside lists included; `None` for Q.
pub(crate) fn common_field<'a>(values: impl IntoIterator<Item = &'a Value>) -> Result<Option<Fp>> {
    let mut common: Option<Fp> = None;
    for value in values {
        let field = match value {
            Value::List(list) => common_field(list.items())?,
            _ => value.field(),
        };
        if let (Some(a), Some(b)) = (common, field)
            && a != b
        {
            return Err(Error::new(format!(
                "this mixes two different primes, {} and {}",
                a.p(),
                b.p()
            ))
            .with_hint("keep the value over Q, and reduce it for each prime: `L mod p`"));
        }
        common = common.or(field);
    }
    Ok(common)
}

/// Evaluates `body` with `field` bound to the [`Ground`] in which the values meet.
macro_rules! over_field {
    ($values:expr, |$field:ident| $body:expr) => {
        match $crate::value::common_field($values)? {
            Some(prime_field) => {
                let $field = &prime_field;
                $body
            }
            None => {
                let $field = &$crate::arith::Rationals;
                $body
            }
        }
    };
}
pub(crate) use over_field;
