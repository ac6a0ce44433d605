//! Series: f + O(x^n), and the functions that only they have.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Builtin, Call, Subject, value};
use crate::arith::Poly;
use crate::arith::series::LaurentSeries;
use crate::syntax::error::{Error, Result};
use crate::value::{Algebraic, Form, Ground, SeriesValue, Shape, Value, over_field, with_series};

/// Applies `operation` to the series that is the first argument, or to each in a list. A number
/// counts as a constant series, and gives a number.
macro_rules! on_series {
    ($call:ident, |$series:ident| $operation:expr) => {
        each_series($call, &|whole| {
            with_series!(whole, |$series| Ok(whole.with($operation?)))
        })
    };
}

pub const SUBJECT: Subject = Subject {
    name: "series",
    summary: "Series f + O(x^n), which also take + - * / ^, f(g), diff, L(f), coeff and coeffs",
    builtins: &[
        Builtin {
            name: "O",
            parameters: &[value("power")],
            summary: "The unknown terms from a power of the variable on: f + O(x^n) is a Laurent series, known before x^n. \
                      Arithmetic on series keeps the precision that is certain, and `==` compares what both sides know.",
            cost: "linear",
            example: "1/(x - x^2) + O(x^4)",
            run: big_o,
        },
        Builtin {
            name: "precision",
            parameters: &[value("f")],
            summary: "The n of a series f + O(x^n). It is `none` for an exact function.",
            cost: "constant",
            example: "precision(x^2*(1 + x + O(x^5)))",
            run: |call| {
                call.value(0).map_leaves(&mut |leaf| match leaf {
                    Value::Series(series) => call.count(series.precision()),
                    _ if leaf.is_function() => Ok(Value::Nothing),
                    _ => Err(call.expected(0, "a series")),
                })
            },
        },
        Builtin {
            name: "truncate",
            parameters: &[value("f")],
            summary: "The known terms of a series, without the O: a polynomial, or a fraction if it has a pole.",
            cost: "linear",
            example: "truncate(1/(1 - x) + O(x^4))",
            run: |call| {
                call.value(0).map_leaves(&mut |leaf| match leaf {
                    Value::Series(series) => truncate(call, series),
                    _ if leaf.is_function() => Ok(leaf.clone()),
                    _ => Err(call.expected(0, "a series")),
                })
            },
        },
        Builtin {
            name: "integral",
            parameters: &[value("f")],
            summary: "The integral of a series or a polynomial, with the constant term 0. \
                      A term in 1/x is an error, and so is a result that reaches x^p modulo p.",
            cost: "linear",
            example: "integral(1/(1 + x^2) + O(x^6))",
            run: |call| call.value(0).map_leaves(&mut |leaf| integral(call, leaf)),
        },
        Builtin {
            name: "exp",
            parameters: &[value("f")],
            summary: "The exponential of a series that vanishes at 0. Modulo p it ends where it would divide by p.",
            cost: "a few products of length n",
            example: "exp(x + O(x^5))",
            run: |call| on_series!(call, |f| f.exp(call.context())),
        },
        Builtin {
            name: "log",
            parameters: &[value("f")],
            summary: "The logarithm of a series that starts with 1. Modulo p it ends where it would divide by p.",
            cost: "a few products of length n",
            example: "log(1 + x + O(x^5))",
            run: |call| on_series!(call, |f| f.log(call.context())),
        },
        Builtin {
            name: "sqrt",
            parameters: &[value("f")],
            summary: "The square root of a series whose first term is a square, which is f^(1/2). \
                      Its first coefficient is positive over Q, and the least residue modulo p.",
            cost: "a few products of length n",
            example: "sqrt(1 - 4*x + O(x^5))",
            run: sqrt,
        },
        Builtin {
            name: "reversion",
            parameters: &[value("f")],
            summary: "The inverse of a series under composition: the g with f(g) == x. The first term of f must be a multiple of x.",
            cost: "log n products of length n, in any characteristic",
            example: "reversion(x - x^2 + O(x^7))",
            run: |call| on_series!(call, |f| f.reversion(call.context())),
        },
    ],
};

fn big_o(call: &mut Call) -> Result<Value> {
    call.calculator().big_o(call.value(0))?.ok_or_else(|| {
        call.expected(0, "a power of the variable").with_hint(
            "write O(x^10); a series is taken at 0, and subs(f, x + a) moves a point there",
        )
    })
}

fn truncate(call: &Call, whole: &SeriesValue) -> Result<Value> {
    with_series!(whole, |series| {
        let shape = Shape::Function(series.truncate(call.context())?);
        Ok(Algebraic::new(whole.variable.clone(), shape).into())
    })
}

/// A polynomial as a series that knows all its terms, in x if it has no variable.
fn as_series(call: &Call, polynomial: &Value) -> Result<Value> {
    over_field!([polynomial], |field| {
        let whole = field.import(polynomial)?.expanded(call.context())?;
        let terms = whole.shape.parts()[0].numerator().into_owned();
        let precision = terms.len().max(1) as i64;
        let variable = whole.variable.or(Some("x".into()));
        let series = LaurentSeries::new(terms, 0, precision)?;
        Ok(Ground::wrap_series(variable, series))
    })
}

fn needs_a_series(call: &Call) -> Error {
    call.expected(0, "a series")
        .with_hint("give the argument a precision, as in exp(x + O(x^10))")
}

fn each_series(call: &Call, operation: &dyn Fn(&SeriesValue) -> Result<Value>) -> Result<Value> {
    call.value(0).map_leaves(&mut |leaf| {
        let constant = leaf.as_scalar().filter(|_| leaf.is_function());
        let whole = match &constant {
            Some(constant) => as_series(call, constant)?,
            None => leaf.clone(),
        };
        let Value::Series(whole) = whole else {
            return Err(needs_a_series(call));
        };
        let result = operation(&whole).map_err(|error| call.blame(0, error))?;
        match constant {
            Some(_) => call.calculator().substitute(&result, &Value::integer(0)),
            None => Ok(result),
        }
    })
}

fn integral(call: &Call, leaf: &Value) -> Result<Value> {
    match leaf {
        Value::Series(whole) => with_series!(whole, |series| Ok(whole.with(series.integral()?))),
        _ if leaf.is_scalar() || leaf.form() == Some(Form::Polynomial) => {
            match integral(call, &as_series(call, leaf)?)? {
                Value::Series(whole) => truncate(call, &whole),
                exact => Ok(exact),
            }
        }
        _ => Err(call
            .expected(0, "a series or a polynomial")
            .with_hint("give a fraction a precision, as in integral(1/(1 + x) + O(x^10))")),
    }
}

fn sqrt(call: &mut Call) -> Result<Value> {
    let argument = call.value(0);
    if argument.is_function() && call.calculator().equal(argument, &Value::integer(0))? {
        return Ok(argument.clone());
    }
    let half = RBig::from_parts(IBig::ONE, 2u8.into());
    let choice = std::cell::Cell::new(None);
    let root = each_series(call, &|whole| {
        choice.set(whole.choice_of_root(&half).or(choice.take()));
        call.calculator().series_power(whole, &half)
    })?;
    if let Some(text) = choice.take() {
        call.caller.note_once(call.expr(0).span, &text);
    }
    Ok(root)
}

/// `coeff` of a series.
pub(super) fn coefficient(call: &Call, whole: &SeriesValue, k: &IBig) -> Result<Value> {
    let index = i64::try_from(k.clamp(&i64::MIN.into(), &i64::MAX.into())).unwrap_or_default();
    with_series!(whole, |series| series
        .coeff(index)
        .map(|c| series.field().scalar(c)))
    .ok_or_else(|| {
        let error = Error::new(format!(
            "this coefficient is not known: the series ends before the index {}",
            whole.precision()
        ));
        call.blame(1, error.with_hint("start from a higher precision"))
    })
}

/// `coeffs` of a series, with a note if that leaves a pole out.
pub(super) fn coefficients(call: &mut Call, whole: &SeriesValue) -> Result<Value> {
    if let Some(first) = whole.pole() {
        let text = format!(
            "`coeffs` starts at the index 0, and leaves out the terms from the index {first} to -1; coeff(f, k) gives those"
        );
        call.caller.note_once(call.expr(0).span, &text);
    }
    whole.coefficients(call.calculator()).map(Value::from)
}

/// `series` of a series: its terms before x^n, if they are known.
pub(super) fn cut(call: &Call, whole: &SeriesValue, n: usize) -> Result<Value> {
    coefficient(call, whole, &(IBig::from(n) - 1))?;
    with_series!(whole, |series| {
        let unknown = LaurentSeries::new(Poly::zero(series.field()), 0, n as i64)?;
        let shape = series.add(&unknown, call.context())?;
        let shape = Shape::Function(shape.truncate(call.context())?);
        Ok(Algebraic::new(whole.variable.clone(), shape).into())
    })
}

/// `valuation` of a series, which is taken at its variable.
pub(super) fn valuation(call: &Call, whole: &SeriesValue) -> Result<IBig> {
    let q = call.value(1);
    let is_variable = q.is_function()
        && over_field!([q], |field| {
            let q = field.import(q)?;
            q.stride == 1 && q.shape == Shape::Function(Poly::x(field).into())
        });
    if !is_variable {
        return Err(call.expected(1, "the variable of the series"));
    }
    crate::value::shared_variable(whole.variable.as_ref(), q.variable())?;
    let first = with_series!(whole, |series| series.valuation());
    first.map(IBig::from).ok_or_else(|| {
        let error = Error::new(format!(
            "this valuation is not known: every coefficient is zero before the index {}",
            whole.precision()
        ));
        call.blame(0, error)
    })
}
