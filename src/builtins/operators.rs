//! Making operators, and making new ones from old.

use super::{Builtin, Call, Subject, value};
use crate::arith::Poly;
use crate::operator::Operator;
use crate::syntax::error::Result;
use crate::value::Value;
use crate::value::{Algebraic, Ground, Shape, SizeBound, over_field};

/// Runs `body`, which gives an operator, on the operators in the first arguments.
macro_rules! on_operators {
    (|$call:ident, $field:ident, $operators:pat_param| $body:expr) => {
        |$call| {
            over_field!($call.values(), |$field| {
                let (like, $operators) = $call.operators($field)?;
                Ok(like.with(Shape::Operator($body?)).into())
            })
        }
    };
}
pub(super) use on_operators;

pub const SUBJECT: Subject = Subject {
    name: "operators",
    summary: "Making operators, and new ones from old; over Q and modulo p",
    builtins: &[
        Builtin {
            name: "operator",
            parameters: &[value("list")],
            summary: "The operator with these coefficients of 1, D, D^2, and so on. It undoes `coeffs`. \
                      An item may itself be a list: the coefficients of a polynomial, lowest first.",
            cost: "linear",
            example: "operator([[1, -2], 0, x^2])",
            run: |call| over_field!(call.values(), |field| operator(call, field)),
        },
        Builtin {
            name: "adjoint",
            parameters: &[value("L")],
            summary: "The adjoint: D becomes -D, and products reverse.",
            cost: "r^2 derivatives, and at most r*d for polynomial coefficients",
            example: "adjoint(x*D^2 + x^2*D)",
            run: on_operators!(|call, field, [l]| l.adjoint(call.context())),
        },
        Builtin {
            name: "translate",
            parameters: &[value("L"), value("a")],
            summary: "L with x + a in place of x.",
            cost: "r + 1 Taylor shifts",
            example: "translate(x^2*D - 1, 1)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, [l]) = call.operators(field)?;
                    let shifted = l.translate(&shift(call, field, &like)?, call.context())?;
                    Ok(if call.value(0).is_operator() {
                        like.with(Shape::Operator(shifted)).into()
                    } else {
                        like.part(shifted.coeff(0))
                    })
                })
            },
        },
        Builtin {
            name: "pullback",
            parameters: &[value("L"), value("f")],
            summary: "The primitive operator of the functions y(f(x)), for the solutions y of L and a fraction f. \
                      It is in the variable of f.",
            cost: "r^2 products and gcds, of degree (d + 2*r) times that of f",
            example: "pullback(D^2 - x, 1/x)",
            run: |call| over_field!(call.values(), |field| pullback(call, field)),
        },
        Builtin {
            name: "euler",
            parameters: &[value("L")],
            summary: "The coefficients of x^r*L in powers of theta, lowest first.",
            cost: "r^2 sums",
            example: "euler(D^2 - x)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, [l]) = call.operators(field)?;
                    like.list(l.euler(call.context())?)
                })
            },
        },
        Builtin {
            name: "hypergeometric",
            parameters: &[value("tops"), value("bottoms")],
            summary: "The hypergeometric operator theta*∏(theta + b - 1) - x*∏(theta + a), for a in tops and b in bottoms.",
            cost: "r^2",
            example: "hypergeometric([1/2, 1/2], [1])",
            run: |call| over_field!(call.values(), |field| hypergeometric(call, field)),
        },
        Builtin {
            name: "any_variable",
            parameters: &[value("L")],
            summary: "L in whichever variable it meets, as `theta` is. `save` writes such values this way.",
            cost: "linear",
            example: "any_variable(D^2 - x) + t",
            run: |call| {
                over_field!(call.values(), |field| {
                    let mut whole = call.import(field, 0)?;
                    whole.variable = None;
                    Ok(whole.into())
                })
            },
        },
    ],
};

/// The point in the second argument, if the budget allows a Taylor shift of `whole` to it.
pub(super) fn shift<F: Ground>(call: &Call, field: &F, whole: &Algebraic<F>) -> Result<F::Elem> {
    let point = call.scalar(field, 1)?;
    if field.characteristic() == 0 && !field.is_zero(&point) {
        let mut size = SizeBound::of(&whole.shape);
        size.terms *= size.degree + 1.0;
        size.bits += size.degree * (1.0 + F::growing_bits(&point));
        size.reserve::<F>("this shift", call.context())?;
    }
    Ok(point)
}

fn hypergeometric<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let numbers = |index| -> Result<Vec<_>> {
        let number = |item: &Value| {
            field
                .constant_of(item)?
                .ok_or_else(|| call.expected(index, "a list of numbers"))
        };
        call.list(index)?.items().iter().map(number).collect()
    };
    let operator = Operator::hypergeometric(field, &numbers(0)?, &numbers(1)?, call.context())?;
    Ok(Algebraic::new(None, Shape::Operator(operator)).into())
}

fn operator<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let wrong = || call.expected(0, "a list of functions, or of lists of numbers");
    let mut items = call.list(0)?.items().to_vec();
    let mut polys = Vec::new();
    for (i, item) in items.iter_mut().enumerate() {
        if let Some(list) = item.to_list(call.context())? {
            let number = |c: &Value| field.constant_of(c)?.ok_or_else(wrong);
            let coeffs = list.items().iter().map(number).collect::<Result<_>>()?;
            polys.push((i, Poly::new(field, coeffs)));
            *item = Value::integer(0);
        }
    }
    let (mut like, mut coeffs) = call
        .calculator()
        .expanded_functions(field, &items)
        .map_err(|error| call.blame(0, error))?;
    for (i, poly) in polys {
        if !poly.is_constant() {
            like.variable.get_or_insert_with(|| "x".into());
        }
        coeffs[i] = poly.into();
    }
    Ok(like
        .with(Shape::Operator(Operator::new(field, coeffs)))
        .into())
}

fn pullback<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let (_, [l]) = call.operators(field)?;
    if !call.value(1).is_function() {
        return Err(call.expected(1, "a polynomial or a fraction"));
    }
    let (like, f) = call
        .calculator()
        .expanded_functions(field, &call.values()[1..2])?;
    if f[0].derivative().is_zero() {
        return Err(call
            .expected(1, "a function whose derivative is not zero")
            .with_hint("y(f) would be a constant"));
    }
    Ok(like
        .with(Shape::Operator(l.pullback(&f[0], call.context())?))
        .into())
}
