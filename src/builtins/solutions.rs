//! Polynomial and series solutions.

use super::{Builtin, Call, Subject, exact, value};
use crate::solutions;
use crate::syntax::error::Result;
use crate::value::Value;
use crate::value::over_field;

pub const SUBJECT: Subject = Subject {
    name: "solutions",
    summary: "Polynomial solutions modulo p, and series solutions",
    builtins: &[
        Builtin {
            name: "has_solutions",
            parameters: &[value("L")],
            summary: "Whether L has a rational solution modulo p, other than zero.",
            cost: "about √p",
            example: "has_solutions(x*D - 3 mod 7)",
            run: |call| {
                Ok(crate::has_solutions(&call.modular_operator()?.1, call.context())?.into())
            },
        },
        Builtin {
            name: "solution_dim",
            parameters: &[value("L")],
            summary: "The dimension of the rational solutions over F_p(x^p). It is the order minus the rank of the curvature.",
            cost: "about √p",
            example: "solution_dim(theta^2 - 2 mod 7)",
            run: |call| {
                call.count(crate::solution_dim(
                    &call.modular_operator()?.1,
                    call.context(),
                )?)
            },
        },
        Builtin {
            name: "solutions",
            parameters: &[value("L")],
            summary: "A basis of the solutions over F_p(x^p). They are monic polynomials by rising degree, each of least degree in its class of degrees modulo p.",
            cost: "quasi-linear in p",
            example: "solutions(x*(1 - x)*D^2 + (1 - 2*x)*D - 1/4 mod 11)",
            run: |call| {
                let (like, operator) = call.modular_operator()?;
                like.list(solutions::solutions(&operator, call.context())?)
            },
        },
        Builtin {
            name: "polynomial_solutions",
            parameters: &[value("L"), exact("n").optional()],
            summary: "A basis over F_p of the polynomial solutions of degree at most n. By default n is p*max(d, 1) - 1.",
            cost: "quasi-linear in p and in the size of the answer",
            example: "polynomial_solutions(x*D - 1 mod 3, 7)",
            run: polynomial_solutions,
        },
        Builtin {
            name: "series_solutions",
            parameters: &[value("L"), exact("n")],
            summary: "An echelon basis of the power series solutions at 0, cut before x^n. At an ordinary origin these are the r series x^i + O(x^r), and at a singular one there may be fewer. Modulo p, n is at most p, and only the equations on the first n coefficients count.",
            cost: "n*r*(r + d) operations on numbers",
            example: "series_solutions(D^2 + 1, 6)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, [operator]) = call.operators(field)?;
                    like.list(solutions::series_solutions(
                        &operator,
                        call.natural(1)?,
                        call.context(),
                    )?)
                })
            },
        },
        Builtin {
            name: "wronskian",
            parameters: &[value("list")],
            summary: "The determinant of the functions and their derivatives. It is zero exactly when they are dependent over the constants.",
            cost: "a determinant of size n",
            example: "wronskian([x, x^3])",
            run: |call| {
                over_field!(call.values(), |field| {
                    let list = call.list(0)?;
                    let (like, functions) =
                        call.calculator().expanded_functions(field, list.items())?;
                    Ok(like.part(solutions::wronskian(field, &functions, call.context())?))
                })
            },
        },
    ],
};

fn polynomial_solutions(call: &mut Call) -> Result<Value> {
    let (like, operator) = call.modular_operator()?;
    // Only zero has a negative degree.
    if call.has(1) && call.integer(1)? < 0.into() {
        return Value::list([]);
    }
    let bound = call.has(1).then(|| call.natural(1)).transpose()?;
    like.list(solutions::polynomial_solutions(
        &operator,
        bound,
        call.context(),
    )?)
}
