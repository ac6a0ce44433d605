//! Single coefficients, polynomials from lists, series, and the way back from F_p to Q.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Builtin, Call, Subject, exact, value};
use crate::arith::series::{LARGEST_EXPONENT, LaurentSeries};
use crate::arith::{Context, Fp, Fraction, FunctionField, Poly, Rationals};
use crate::syntax::error::{Error, Result};
use crate::value::{Algebraic, Expansion, Ground, Shape, Value, common_field, over_field};

pub const SUBJECT: Subject = Subject {
    name: "coefficients",
    summary: "Coefficients, series and valuations; from F_p back to Q",
    builtins: &[
        Builtin {
            name: "coeff",
            parameters: &[value("v"), exact("k")],
            summary: "The coefficient of the k-th power of D, of the variable, or of T. It is 0 past the end, but an error past the precision of a series.",
            cost: "constant",
            example: "coeff(x*D^2 + 3, 2)",
            run: |call| {
                let k = call.integer(1)?;
                call.value(0).map_leaves(&mut |leaf| {
                    over_field!([leaf], |field| coeff(call, field, leaf, &k))
                })
            },
        },
        Builtin {
            name: "polynomial",
            parameters: &[value("list")],
            summary: "The polynomial in x with these coefficients, lowest first. It undoes `coeffs`: \
                      if some are functions, the polynomial is in T.",
            cost: "linear",
            example: "polynomial([1, 0, 2])",
            run: |call| over_field!(call.values(), |field| polynomial(call, field)),
        },
        Builtin {
            name: "series",
            parameters: &[value("f"), exact("n")],
            summary: "The expansion of a fraction at 0, cut before x^n. At a pole it starts with negative powers. \
                      It goes entry by entry on a list or a matrix. The result is exact: f + O(x^n) is a series that remembers its precision.",
            cost: "a few products of length n",
            example: "series(1/(1 - x - x^2), 6)",
            run: |call| {
                let n = call.size(1)?;
                call.value(0).map_leaves(&mut |leaf| {
                    over_field!([leaf], |field| series(call, field, leaf, n))
                })
            },
        },
        Builtin {
            name: "valuation",
            parameters: &[exact("v"), exact("q")],
            summary: "The exponent of q in v, negative if it divides the denominator. For a number v, q is an integer; \
                      for a function, q is a polynomial; for a series, its variable. For a polynomial over Q and an integer q, it is the least \
                      among the coefficients.",
            cost: "two divisions for each bit of the result",
            example: "[valuation(48, 2), valuation(x^2/(x - 1)^3, x - 1)]",
            run: |call| {
                call.value(0)
                    .map_leaves(&mut |leaf| call.true_integer(valuation(call, leaf)?))
            },
        },
        Builtin {
            name: "modulus",
            parameters: &[value("v")],
            summary: "The prime that v lives modulo, or `none` over Q.",
            cost: "constant, and linear for a list",
            example: "modulus(x*D mod 7)",
            run: |call| match common_field(call.values())? {
                Some(field) => call.count(field.p()),
                None => Ok(Value::Nothing),
            },
        },
        Builtin {
            name: "lift",
            parameters: &[exact("v")],
            summary: "The same value over Q, with coefficients from 0 to p - 1. A residue becomes an integer. \
                      It goes item by item on a list or a record.",
            cost: "linear",
            example: "lift(1/2 mod 7) + 10",
            run: |call| call.value(0).map_leaves(&mut |leaf| lift(call, leaf)),
        },
    ],
};

fn coeff<F: Ground>(call: &Call, field: &F, whole: &Value, k: &IBig) -> Result<Value> {
    let unfit = || call.expected(0, "an operator or a polynomial");
    if let Value::Series(whole) = whole {
        return super::series::coefficient(call, whole, k);
    }
    if !whole.is_algebraic() {
        return Err(unfit());
    }
    let whole = field.view(whole)?;
    match &whole.shape {
        Shape::Function(f) if f.is_polynomial() => {
            let stride = IBig::from(whole.stride);
            let index = usize::try_from(k / &stride)
                .ok()
                .filter(|_| (k % &stride).is_zero());
            Ok(
                field
                    .scalar(index.map_or_else(|| field.zero(), |index| f.numerator().coeff(index))),
            )
        }
        Shape::Function(_) => {
            Err(unfit().with_hint("make a fraction a series: coeff(f + O(x^(k + 1)), k)"))
        }
        Shape::Matrix(_) => Err(unfit()),
        shape => {
            let found = usize::try_from(k).ok().and_then(|k| shape.parts().get(k));
            Ok(whole.part(found.cloned().unwrap_or_else(|| Fraction::zero(field))))
        }
    }
}

fn polynomial<F: Ground>(call: &Call, field: &F) -> Result<Value> {
    let list = call.list(0)?;
    let constants = list.items().iter().map(|item| field.constant_of(item));
    if let Some(coeffs) = constants.collect::<Result<Option<Vec<_>>>>()? {
        let shape = Shape::Function(Poly::new(field, coeffs).into());
        return Ok(Algebraic::new(Some("x".into()), shape).into());
    }
    let (like, coeffs) = call
        .calculator()
        .functions(field, list.items())
        .map_err(|error| call.blame(0, error))?;
    let functions = FunctionField(field.clone());
    Ok(like
        .with(Shape::Charpoly(Poly::new(&functions, coeffs)))
        .into())
}

fn series<F: Ground>(call: &Call, field: &F, whole: &Value, n: usize) -> Result<Value> {
    if let Value::Series(whole) = whole {
        return super::series::cut(call, whole, n);
    }
    if !whole.is_function() && !whole.is_matrix() {
        return Err(call
            .expected(0, "a function")
            .with_hint("series_solutions(L, n) solves an operator in series"));
    }
    let whole = field.import(whole)?;
    // A function of x^p is expanded in x^p.
    let n = usize::try_from(whole.stride).map_or(n.min(1), |stride| n.div_ceil(stride));
    let precision = i64::try_from(n).unwrap_or(i64::MAX).min(LARGEST_EXPONENT);
    let shape = whole.shape.try_map(field, |f| {
        LaurentSeries::from_fraction(f, precision, call.context())?.truncate(call.context())
    })?;
    Ok(whole.with(shape).into())
}

fn valuation(call: &Call, whole: &Value) -> Result<IBig> {
    if let Value::Series(whole) = whole {
        return super::series::valuation(call, whole);
    }
    if !whole.is_function() {
        return Err(call.expected(0, "a number or a function"));
    }
    if call.calculator().equal(whole, &Value::integer(0))? {
        return Err(call.blame(0, Error::new("the valuation of zero is infinite")));
    }
    let q = call.value(1);
    if !q.is_scalar() {
        return over_field!([whole, q], |field| valuation_at_polynomial(
            call, field, whole
        ));
    }
    let q = call.integer(1)?.unsigned_abs();
    if q <= UBig::ONE {
        return Err(call
            .blame(1, Error::new("an integer `q` must be at least 2"))
            .with_hint("the order of vanishing at a point a is valuation(f, x - a)"));
    }
    let whole = Rationals
        .import(whole)
        .map_err(|error| call.blame(0, error))?;
    Ok(whole.shape.parts()[0].gauss_valuation(&q).into())
}

fn valuation_at_polynomial<F: Ground>(call: &Call, field: &F, whole: &Value) -> Result<IBig> {
    let unfit = || call.expected(1, "an integer or a polynomial of positive degree");
    if !call.value(1).is_function() {
        return Err(unfit());
    }
    let pair = call.calculator().expanded(field, [whole, call.value(1)])?;
    let f = &pair[0].shape.parts()[0];
    let q = &pair[1].shape.parts()[0];
    if !q.is_polynomial() || q.numerator_len() < 2 {
        return Err(unfit());
    }
    Ok(f.valuation_at(&q.numerator(), call.context())?.into())
}

fn lift(call: &Call, leaf: &Value) -> Result<Value> {
    let enclosing = call.caller.enclosing_field();
    match (leaf, leaf.as_scalar(), enclosing) {
        // The lift of a residue would be undone by its own `mod`, so it leaves that as a count does.
        (_, Some(Value::Residue(field, c)), _) if enclosing == Some(field) => call.count(c),
        (_, Some(Value::Residue(_, c)), _) => call.true_integer(c),
        (Value::Count(_), ..) => Ok(leaf.clone()),
        (_, Some(Value::Number(n)), _) if n.is_int() => call.true_integer(n.numerator().clone()),
        (_, Some(Value::Number(n)), Some(field)) => call.count(field.reduce_rational(&n)?),
        (Value::Modular(whole), ..) => lift_coefficients(whole, call.context()),
        (Value::Series(whole), ..) if let Expansion::Modular(series) = &whole.expansion => {
            Ok(whole.with(series.try_map(&Rationals, |&c| Ok(c.into()))?))
        }
        _ if leaf.is_algebraic() || call.value(0).item_count().is_some() => Ok(leaf.clone()),
        _ if matches!(call.value(0), Value::Record(_)) => Ok(leaf.clone()),
        _ => Err(call.expected(0, "a number, a function, an operator or a matrix")),
    }
}

fn lift_coefficients(whole: &Algebraic<Fp>, context: &Context) -> Result<Value> {
    let whole = whole.clone().expanded(context)?;
    let slots: usize = whole
        .shape
        .parts()
        .iter()
        .map(|f| f.numerator_len() + f.denominator_degree())
        .sum();
    context.reserve(slots as f64 * size_of::<RBig>() as f64, "this lift", None)?;
    let lifted = |f: &Fraction<Fp>| context.check().map(|()| f.lifted());
    let shape = whole.shape.try_map(&Rationals, lifted)?;
    Ok(Algebraic::new(whole.variable, shape).into())
}
