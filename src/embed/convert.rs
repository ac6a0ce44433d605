//! Between texts, the values of the language and the types of the engine.

use std::str::FromStr;

use super::{Object, Script, ScriptError, Transcript};
use crate::arith::series::LaurentSeries;
use crate::arith::{Context, Fp, Fraction, FunctionField, Matrix, Poly, Rationals};
use crate::builtins::Builtin;
use crate::eval::Session;
use crate::operator::Operator;
use crate::syntax::{Error, Result};
use crate::value::{Algebraic, Ground, Shape, Value};

/// Parsing takes no context, and a short text such as `x^(10^12)` must not exhaust the memory.
const PARSING_BUDGET: u64 = 1 << 30;

impl FromStr for Object {
    type Err = ScriptError;

    /// Evaluates one expression in a new session, with no files and 1 GiB of memory.
    fn from_str(text: &str) -> std::result::Result<Object, ScriptError> {
        let context = Context::with_max_memory(PARSING_BUDGET);
        let formula = Script::parse("input", text, &context)?;
        Session::default().evaluate(&formula, &[], &mut Transcript::default(), &context)
    }
}

impl From<i64> for Object {
    fn from(n: i64) -> Object {
        Object(Value::integer(n))
    }
}

impl From<&'static Builtin> for Object {
    fn from(builtin: &'static Builtin) -> Object {
        Object(Value::Builtin(builtin.name))
    }
}

fn over_q(value: &Value) -> Result<Rationals> {
    match value.field() {
        None => Ok(Rationals),
        Some(field) => Err(Error::new(format!(
            "expected a value over Q, and this is modulo {}",
            field.p()
        ))),
    }
}

fn modulo_p(value: &Value) -> Result<Fp> {
    value.field().ok_or_else(|| {
        Error::new("expected a value modulo a prime, and this has none")
            .with_hint("end it with `mod 101`, say")
    })
}

fn extract<F: Ground, T>(
    value: &Value,
    field: fn(&Value) -> Result<F>,
    wanted: &str,
    take: fn(Shape<F>) -> Option<T>,
) -> Result<T> {
    let misfit = || {
        Error::new(format!(
            "expected {wanted}, and this is {}",
            value.described()
        ))
    };
    if !value.is_algebraic() {
        return Err(misfit());
    }
    let context = Context::with_max_memory(PARSING_BUDGET);
    take(field(value)?.import(value)?.expanded(&context)?.shape).ok_or_else(misfit)
}

fn polynomial<F: Ground>(shape: Shape<F>) -> Option<Poly<F>> {
    let function = shape.as_function().filter(Fraction::is_polynomial)?;
    Some(function.numerator().into_owned())
}

fn operator<F: Ground>(shape: Shape<F>) -> Option<Operator<F>> {
    match shape {
        Shape::Operator(operator) => Some(operator),
        other => other.as_function().map(Operator::from),
    }
}

fn matrix<F: Ground>(shape: Shape<F>) -> Option<Matrix<FunctionField<F>>> {
    match shape {
        Shape::Matrix(matrix) => Some(matrix),
        _ => None,
    }
}

fn series<F: Ground>(value: &Value, field: fn(&Value) -> Result<F>) -> Result<LaurentSeries<F>> {
    let misfit = || {
        Error::new(format!(
            "expected a series, and this is {}",
            value.described()
        ))
    };
    Ok(field(value)?
        .series(value)?
        .ok_or_else(misfit)?
        .into_owned())
}

macro_rules! conversions {
    ($ground:ty, $field:expr) => {
        conversions!(
            Poly<$ground>,
            $field,
            "a polynomial",
            polynomial,
            |f: Poly<_>| Shape::Function(f.into())
        );
        conversions!(
            Fraction<$ground>,
            $field,
            "a fraction",
            |shape| shape.as_function(),
            Shape::Function
        );
        conversions!(
            Operator<$ground>,
            $field,
            "an operator",
            operator,
            Shape::Operator
        );
        conversions!(
            Matrix<FunctionField<$ground>>,
            $field,
            "a matrix",
            matrix,
            Shape::Matrix
        );
        conversions!(
            LaurentSeries<$ground>,
            |value| series(value, $field),
            |series| Ground::wrap_series(Some("x".into()), series)
        );
    };
    ($type:ty, $field:expr, $wanted:literal, $take:expr, $shape:expr) => {
        conversions!(
            $type,
            |value| extract(value, $field, $wanted, $take),
            |value| Value::from(Algebraic::new(Some("x".into()), $shape(value)))
        );
    };
    ($type:ty, $from_value:expr, $into_value:expr) => {
        impl From<$type> for Object {
            fn from(value: $type) -> Object {
                let into_value: fn($type) -> Value = $into_value;
                Object(into_value(value))
            }
        }

        impl TryFrom<&Object> for $type {
            type Error = ScriptError;

            fn try_from(value: &Object) -> std::result::Result<Self, ScriptError> {
                let from_value: fn(&Value) -> Result<Self> = $from_value;
                from_value(&value.0).map_err(ScriptError)
            }
        }

        impl FromStr for $type {
            type Err = ScriptError;

            fn from_str(text: &str) -> std::result::Result<Self, ScriptError> {
                Self::try_from(&text.parse::<Object>()?)
            }
        }
    };
}

conversions!(Rationals, over_q);
conversions!(Fp, modulo_p);
