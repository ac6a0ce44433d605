//! The parts of operators and functions, division, derivatives and substitution.

use dashu_int::IBig;

use super::{Builtin, Call, Subject, exact, series, unreduced, up_to_scale, value};
use crate::arith::{Field, Fraction};
use crate::syntax::error::{Error, Result};
use crate::value::Value;
use crate::value::{Algebraic, Ground, Shape, Side, over_field};

pub const SUBJECT: Subject = Subject {
    name: "basics",
    summary: "Parts of operators and functions; division, derivatives, substitution",
    builtins: &[
        Builtin {
            name: "order",
            parameters: &[value("L")],
            summary: "The highest power of D. It is -1 for zero.",
            cost: "constant",
            example: "order(x*D^2 + 1)",
            run: order,
        },
        Builtin {
            name: "degree",
            parameters: &[value("v")],
            summary: "The degree in the variable. It is -1 for zero; for a fraction the larger of those of its two parts; \
                      for an operator the largest among its coefficients; for a characteristic polynomial that in T. \
                      A list or a matrix gives the degree of each entry.",
            cost: "constant for each coefficient or entry",
            example: "degree(x^3*D + x)",
            run: |call| {
                call.value(0).map_leaves(&mut |leaf| {
                    over_field!([leaf], |field| degree(call, field.import(leaf)?))
                })
            },
        },
        Builtin {
            name: "leading",
            parameters: &[value("v")],
            summary: "The coefficient of the highest power of D, of the variable, or of T.",
            cost: "constant for a polynomial, linear for an operator",
            example: "leading((x^2 + 1)*D^2 + x)",
            run: |call| over_field!(call.values(), |field| leading(call, field)),
        },
        Builtin {
            name: "coeffs",
            parameters: &[value("v")],
            summary: "The coefficients, lowest first: in D for an operator, in the variable for a polynomial, in T for a characteristic polynomial. \
                      Those of a series run from x^0 to its precision, zeros included.",
            cost: "linear",
            example: "coeffs(x*D^2 + 3)",
            run: |call| match call.value(0).clone() {
                Value::Series(whole) => series::coefficients(call, &whole),
                _ => over_field!(call.values(), |field| coeffs(call, field)),
            },
        },
        Builtin {
            name: "numerator",
            parameters: &[unreduced("f")],
            summary: "The numerator in lowest terms, over a monic denominator.",
            cost: "linear",
            example: "numerator((x^2 - 1)/(2*x^2 + 2*x))",
            run: |call| fraction_part(call, true),
        },
        Builtin {
            name: "denominator",
            parameters: &[unreduced("f")],
            summary: "The monic denominator in lowest terms.",
            cost: "quasi-linear",
            example: "denominator((x^2 - 1)/(2*x^2 + 2*x))",
            run: |call| fraction_part(call, false),
        },
        Builtin {
            name: "monic",
            parameters: &[value("v")],
            summary: "An operator or a polynomial, divided on the left by its leading coefficient.",
            cost: "a gcd for each coefficient",
            example: "monic(x*D^2 + 1)",
            run: |call| {
                let lead = over_field!(call.values(), |field| leading(call, field))?;
                let calculator = call.calculator();
                let whole = call.value(0);
                if calculator.equal(&lead, &Value::integer(0))? {
                    return Ok(whole.clone());
                }
                calculator.multiply(&calculator.inverse(&lead)?, whole)
            },
        },
        Builtin {
            name: "primitive",
            parameters: &[up_to_scale("L")],
            summary: "The left multiple of L with coprime polynomial coefficients. Over Q they have coprime integer \
                      coefficients and a positive leading one; modulo p the leading coefficient is monic. \
                      Inside `mod`, an L that cannot be reduced, or would vanish, is made primitive over Q first.",
            cost: "r gcds",
            example: "primitive(x/2*D + x^2/3)",
            run: |call| over_field!(call.values(), |field| primitive(call, field)),
        },
        Builtin {
            name: "rdiv",
            parameters: &[value("A"), value("B")],
            summary: "Right division: [Q, R] with A == Q*B + R and R of lower order than B. Two polynomials divide as polynomials.",
            cost: "an operator product for each term of Q",
            example: "[Q, R] := rdiv(D^3, x*D - 1)\nQ*(x*D - 1) + R",
            run: |call| divide(call, Side::Right),
        },
        Builtin {
            name: "ldiv",
            parameters: &[value("A"), value("B")],
            summary: "Left division: [Q, R] with A == B*Q + R and R of lower order than B.",
            cost: "an operator product for each term of Q",
            example: "ldiv(D^2, D - x)",
            run: |call| divide(call, Side::Left),
        },
        Builtin {
            name: "apply",
            parameters: &[value("L"), value("f")],
            summary: "The operator applied to a function or a series, or to each entry of a list or a matrix. For a named operator, L(f) does the same.",
            cost: "r derivatives and products",
            example: "apply(x*D - 3, x^3 + x)",
            run: |call| {
                if !call.value(0).is_operator() && !call.value(0).is_function() {
                    return Err(call.expected(0, "an operator"));
                }
                call.calculator().apply(call.value(0), call.value(1))
            },
        },
        Builtin {
            name: "diff",
            parameters: &[value("f"), exact("k").optional()],
            summary: "The derivative, or the k-th one. It goes entry by entry on a list or a matrix, and coefficient by coefficient on an operator.",
            cost: "linear for a polynomial, a gcd for a fraction; k times",
            example: "diff(1/x, 2)",
            run: diff,
        },
        Builtin {
            name: "subs",
            parameters: &[value("v"), value("a")],
            summary: "v with a in place of its variable, entry by entry on a list or a matrix. For a named v, v(a) does the same. \
                      A polynomial also takes an operator or a matrix.",
            cost: "for a number, linear modulo p and quadratic over Q; quasi-linear in the result for a polynomial",
            example: "subs((x + 1)/(x - 1), 3)",
            run: |call| call.calculator().substitute(call.value(0), call.value(1)),
        },
    ],
};

fn order(call: &mut Call) -> Result<Value> {
    let whole = call.value(0);
    if !whole.is_operator() && !whole.is_function() {
        return Err(call.expected(0, "an operator"));
    }
    match whole.order() {
        Some(order) => call.count(order),
        None => call.count(if call.calculator().equal(whole, &Value::integer(0))? {
            -1
        } else {
            0
        }),
    }
}

fn degree<F: Ground>(call: &Call, whole: Algebraic<F>) -> Result<Value> {
    let of_function = |f: &Fraction<F>| match f.numerator_len() {
        0 => IBig::NEG_ONE,
        len => IBig::from(f.denominator_degree().max(len - 1)) * whole.stride,
    };
    match &whole.shape {
        // Rows, not a matrix, which `mod` would reduce.
        Shape::Matrix(m) => Value::try_list(
            (0..m.rows())
                .map(|i| Value::try_list(m.row(i).iter().map(|f| call.count(of_function(f))))),
        ),
        Shape::Charpoly(c) => call.count(IBig::from(c.len()) - 1),
        shape => call.count(
            shape
                .parts()
                .iter()
                .map(of_function)
                .max()
                .unwrap_or(IBig::NEG_ONE),
        ),
    }
}

fn leading<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let whole = call.import(field, 0)?;
    match &whole.shape {
        Shape::Function(f) => Ok(field.scalar(f.numerator().leading())),
        Shape::Matrix(_) => Err(call.expected(0, "an operator or a polynomial")),
        shape => Ok(whole.part(
            shape
                .parts()
                .last()
                .cloned()
                .unwrap_or_else(|| Fraction::zero(field)),
        )),
    }
}

fn coeffs<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let whole = call.import(field, 0)?;
    match &whole.shape {
        Shape::Function(f) if f.is_polynomial() => {
            let count = (f.numerator_len().max(1) - 1) as f64 * whole.stride as f64;
            call.context().reserve(
                count * size_of::<Value>() as f64,
                "this list of coefficients",
                None,
            )?;
            let expanded = whole.expanded(call.context())?;
            Value::list(
                expanded.shape.parts()[0]
                    .numerator()
                    .coeffs()
                    .iter()
                    .map(|c| field.scalar(c.clone())),
            )
        }
        Shape::Operator(_) | Shape::Charpoly(_) => call.value(0).parts(),
        _ => Err(call.expected(0, "an operator or a polynomial")),
    }
}

fn fraction_part(call: &Call, top: bool) -> Result<Value> {
    call.value(0).map_leaves(&mut |leaf| match leaf {
        Value::Number(n) if top => Ok(Value::integer(n.numerator().clone())),
        Value::Number(n) => Ok(Value::integer(n.denominator().clone())),
        _ if leaf.is_number() => Ok(if top { leaf.clone() } else { Value::integer(1) }),
        Value::Residue(field, c) => Ok(field.scalar(if top { *c } else { field.one() })),
        _ if leaf.order() > Some(0) => Err(call
            .expected(0, "a function")
            .with_hint("primitive(L) clears the denominators of an operator")),
        _ => over_field!([leaf], |field| {
            let whole = field.import(leaf)?;
            let part = |f: &Fraction<_>| {
                if top {
                    f.numerator().into_owned()
                } else {
                    f.denominator().clone()
                }
                .into()
            };
            match (&whole.shape, whole.shape.as_function()) {
                (_, Some(f)) => Ok(whole.part(part(&f))),
                (Shape::Matrix(_), _) => Ok(whole.with(whole.shape.map(part)).into()),
                _ => Err(call.expected(0, "a function")),
            }
        }),
    })
}

fn primitive<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let (like, [operator]) = call.operators(field)?;
    match &like.shape {
        // A polynomial loses only its content, as in other systems.
        Shape::Function(f) if f.is_polynomial() && !f.is_zero() => {
            let content = field.scalar(field.content(&[f.numerator().into_owned()]));
            call.calculator().divide(call.value(0), &content)
        }
        _ => Ok(like.with(Shape::Operator(operator.primitive())).into()),
    }
}

fn divide(call: &Call, side: Side) -> Result<Value> {
    Value::list(
        call.calculator()
            .divide_with_remainder(call.value(0), call.value(1), side)?,
    )
}

fn diff(call: &mut Call) -> Result<Value> {
    let k = match call.has(1).then(|| call.expr(1).name()) {
        None => 1,
        // diff(f, x), as other systems write it.
        Some(Some(name))
            if call.value(1).variable() == Some(name) && !call.caller.is_bound(name) =>
        {
            if let Some(own) = call.value(0).variable().filter(|own| *own != name) {
                return Err(call.blame(
                    1,
                    Error::new(format!("this function is in `{own}`, not in `{name}`")),
                ));
            }
            1
        }
        Some(_) => call.natural(1)?,
    };
    call.calculator().differentiate(call.value(0), k)
}
