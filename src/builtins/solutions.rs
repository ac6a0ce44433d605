//! Solutions in closed form, and series solutions.

use super::{Builtin, Call, Subject, exact, value};
use crate::arith::Field;
use crate::syntax::error::{Error, Result};
use crate::value::{Shape, Value, common_field, over_field};
use crate::{factor, solutions};

pub const SUBJECT: Subject = Subject {
    name: "solutions",
    summary: "Polynomial, rational, hyperexponential and series solutions",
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
            parameters: &[
                value("L"),
                exact("n").optional(),
                exact("small").named("false"),
            ],
            summary: "A basis of the polynomial solutions of degree at most n. They are monic, by rising degree, in reduced echelon form. Over Q there is no bound by default. Modulo p it is p*max(d, 1) - 1, or with `small = true` the degree that the exponents allow over Q.",
            cost: "quasi-linear in the size of the answer, and modulo p in p",
            example: "polynomial_solutions(D^2 - x*D + 4)",
            run: polynomial_solutions,
        },
        Builtin {
            name: "rational_solutions",
            parameters: &[value("L"), exact("small").named("false")],
            summary: "A basis over Q of the rational solutions. For a matrix A, of the vectors with Y' + A*Y = 0. An empty list proves that there is none. Modulo p it needs `small = true`.",
            cost: "the exponents, then n*(r + d) operations modulo each prime, for numerators of degree n",
            example: "rational_solutions(x^2*D^2 + x*D - 4)",
            run: rational_solutions,
        },
        Builtin {
            name: "particular_solution",
            parameters: &[value("L"), value("f"), exact("small").named("false")],
            summary: "A fraction y with L(y) = f, or none if there is none. Modulo p it needs `small = true`.",
            cost: "that of `rational_solutions` at the next order",
            example: "particular_solution(D + 2*x, 2 - 1/x^2)",
            run: particular_solution,
        },
        Builtin {
            name: "hyperexponential_solutions",
            parameters: &[value("L"), exact("small").named("false")],
            summary: "Fractions u such that the exp(∫u) are a basis of the span of all such solutions. Each D - u is a right factor, and an empty list proves that there is none of order 1 over Q(x). Modulo p it needs `small = true`.",
            cost: "that of `rational_solutions` for each of a few combinations of exponents, or else that of `factor`",
            example: "hyperexponential_solutions((x - 1)*D^2 - x*D + 1)",
            run: |call| {
                require_small(call, 1)?;
                over_field!(call.values(), |field| {
                    let (like, [operator]) = call.operators(field)?;
                    like.list(factor::hyperexponential_solutions(
                        &operator,
                        call.context(),
                    )?)
                })
            },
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

/// For a question about Q, whose option `small` is at this index. Modulo p that must be set, and
/// a note says what the answer is worth.
pub(super) fn require_small(call: &mut Call, index: usize) -> Result<()> {
    let is_small = call.flag(index)?;
    let Some(field) = common_field(call.values())? else {
        return call.caller.refuse_composite();
    };
    let p = field.characteristic();
    if !is_small {
        let error = Error::new(format!(
            "this is a question about Q, and the value is modulo {p}"
        ));
        let hint = "add `small = true` to read it as the image of one over Q; `solutions` and `factor` work in characteristic p";
        return Err(call.blame(0, error.with_hint(hint)));
    }
    call.caller.host_mut().note(&format!(
        "this is evidence about Q, not proof: modulo {p}, only the degrees were sought that exponents of small height allow"
    ));
    Ok(())
}

fn polynomial_solutions(call: &mut Call) -> Result<Value> {
    let is_about_q = call.flag(2)? || common_field(call.values())?.is_none();
    if is_about_q {
        require_small(call, 2)?;
    }
    // Only zero has a negative degree.
    let is_negative = call.has(1) && call.integer(1)? < 0.into();
    let bound = (call.has(1) && !is_negative).then(|| call.natural(1));
    let bound = bound.transpose()?;
    if !is_about_q {
        let (like, operator) = call.modular_operator()?;
        if is_negative {
            return Value::list([]);
        }
        return like.list(solutions::polynomial_solutions(
            &operator,
            bound,
            call.context(),
        )?);
    }
    over_field!(call.values(), |field| {
        let (like, [operator]) = call.operators(field)?;
        if is_negative {
            return Value::list([]);
        }
        like.list(solutions::small_polynomial_solutions(
            &operator,
            bound,
            call.context(),
        )?)
    })
}

fn rational_solutions(call: &mut Call) -> Result<Value> {
    require_small(call, 1)?;
    over_field!(call.values(), |field| {
        if !call.value(0).is_matrix() {
            let (like, [operator]) = call.operators(field)?;
            return like.list(solutions::rational_solutions(&operator, call.context())?);
        }
        let like = call.import(field, 0)?.expanded(call.context())?;
        let Shape::Matrix(matrix) = &like.shape else {
            return Err(call.expected(0, "an operator or a matrix"));
        };
        let basis = solutions::system_rational_solutions(matrix, call.context())?;
        Value::try_list(basis.into_iter().map(|vector| like.list(vector)))
    })
}

fn particular_solution(call: &mut Call) -> Result<Value> {
    if !call.value(1).is_function() {
        return Err(call.expected(1, "a number, a polynomial or a fraction"));
    }
    require_small(call, 2)?;
    over_field!(call.values(), |field| {
        let (like, [operator, f]) = call.operators(field)?;
        let found = solutions::particular_solution(&operator, &f.coeff(0), call.context())?;
        Ok(found.map_or(Value::Nothing, |y| like.part(y)))
    })
}
