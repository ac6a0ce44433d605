//! Matrices of numbers and functions.

use super::{Builtin, Call, Subject, exact, value};
use crate::arith::{Context, FunctionField, Matrix, Rationals};
use crate::syntax::error::{Error, Result};
use crate::value::Value;
use crate::value::{Algebraic, FRACTION_BYTES, Shape, over_field};

const ELIMINATION: &str =
    "n^4*d, from n*d values; more for a small p, and over Q once for each prime";

/// Runs `body` on the square matrix in the first argument. `like` has its variable and stride.
macro_rules! on_square {
    (|$like:ident, $matrix:ident, $context:ident| $body:expr) => {
        |call| {
            over_field!(call.values(), |field| {
                let ($like, $matrix) = call.matrix(field)?;
                $matrix.require_square()?;
                let $context: &Context = call.context();
                Ok($like.with($body).into())
            })
        }
    };
}

pub const SUBJECT: Subject = Subject {
    name: "matrices",
    summary: "Matrices of numbers and functions",
    builtins: &[
        Builtin {
            name: "matrix",
            parameters: &[value("rows")],
            summary: "The matrix with these rows. M[i, j] is an entry and M[i] a row, from 0; a list multiplies it as a vector.",
            cost: "linear",
            example: "M := matrix([[1, x], [0, 1/x]])\nM^-1",
            run: matrix,
        },
        Builtin {
            name: "identity",
            parameters: &[exact("n")],
            summary: "The identity matrix of size n.",
            cost: "n^2",
            example: "identity(3)",
            run: |call| {
                let n = call.size(0)?;
                call.context().reserve(
                    (n as f64).powi(2) * FRACTION_BYTES as f64,
                    "this matrix",
                    None,
                )?;
                Ok(Algebraic::new(
                    None,
                    Shape::Matrix(Matrix::identity(&FunctionField(Rationals), n)),
                )
                .into())
            },
        },
        Builtin {
            name: "companion",
            parameters: &[value("L")],
            summary: "The companion matrix: ones below the diagonal, and -l_i/l_r down the last column.",
            cost: "r gcds, and r^2 entries",
            example: "companion(x*D^2 + D - 1)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, [operator]) = call.operators(field)?;
                    let entries = (operator.coeffs().len() as f64).powi(2);
                    call.context().reserve(
                        entries * size_of::<[usize; 2]>() as f64,
                        "this matrix",
                        None,
                    )?;
                    Ok(like.with(Shape::Matrix(operator.companion()?)).into())
                })
            },
        },
        Builtin {
            name: "transpose",
            parameters: &[value("M")],
            summary: "The transpose.",
            cost: "n^2",
            example: "transpose(matrix([[1, x], [0, 1]]))",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, matrix) = call.matrix(field)?;
                    Ok(like.with(Shape::Matrix(matrix.transpose())).into())
                })
            },
        },
        Builtin {
            name: "trace",
            parameters: &[value("M")],
            summary: "The sum of the diagonal. For a curvature, `curvature_trace` needs no matrix.",
            cost: "n sums, and a copy of the n^2 entries",
            example: "trace(matrix([[x, 1], [1, 1/x]]))",
            run: on_square!(|like, matrix, _context| Shape::Function(matrix.trace())),
        },
        Builtin {
            name: "det",
            parameters: &[value("M")],
            summary: "The determinant.",
            cost: ELIMINATION,
            example: "det(matrix([[x, 1], [1, x]]))",
            run: on_square!(|like, matrix, context| Shape::Function(matrix.det(context)?)),
        },
        Builtin {
            name: "inverse",
            parameters: &[value("M")],
            summary: "The inverse of a square matrix, a function or a number. It is the same as M^-1.",
            cost: "that of `det`, and n^2 gcds of degree n*d",
            example: "inverse(matrix([[1, x], [x, 1]]))",
            run: |call| {
                if !call.value(0).is_algebraic() {
                    let error = call.expected(0, "a matrix, a function or a number");
                    return Err(match call.value(0).item_count() {
                        Some(_) => error.with_hint("`matrix(rows)` makes one from a list of rows"),
                        None => error,
                    });
                }
                let inverse = call.calculator().inverse(call.value(0));
                inverse.map_err(|error| call.blame(0, error))
            },
        },
        Builtin {
            name: "rank",
            parameters: &[value("M")],
            summary: "The rank over the rational functions. For a curvature, `curvature_rank` needs no matrix.",
            cost: "n^3 if the rank is full, else that of `kernel`",
            example: "rank(matrix([[1, x], [x, x^2]]))",
            run: |call| {
                over_field!(call.values(), |field| call
                    .count(call.matrix(field)?.1.rank(call.context())?))
            },
        },
        Builtin {
            name: "kernel",
            parameters: &[value("M")],
            summary: "A basis of the vectors v with M*v zero, as a list of lists.",
            cost: "n^3*e for an answer of degree e, at most n*d; more for a small p, and over Q once for each prime",
            example: "kernel(matrix([[1, x], [x, x^2]]))",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, matrix) = call.matrix(field)?;
                    Value::try_list(
                        matrix
                            .kernel(call.context())?
                            .into_iter()
                            .map(|vector| like.list(vector)),
                    )
                })
            },
        },
        Builtin {
            name: "charpoly",
            parameters: &[value("M")],
            summary: "The characteristic polynomial det(T - M). For a named one, c(a) puts a in place of T, and subs(c, a) in place of x.",
            cost: ELIMINATION,
            example: "charpoly(matrix([[0, x], [1, 0]]))",
            run: on_square!(|like, matrix, context| Shape::Charpoly(matrix.charpoly(context)?)),
        },
    ],
};

fn matrix(call: &mut Call) -> Result<Value> {
    if call.value(0).is_matrix() {
        return Ok(call.value(0).clone());
    }
    let not_rows = || {
        call.expected(0, "a list of rows")
            .with_hint("write matrix([[a, b], [c, d]])")
    };
    let rows = call
        .value(0)
        .to_list(call.context())?
        .ok_or_else(not_rows)?;
    let count = |row: &Value| row.item_count().map_or(0.0, |n| n.to_f64().value());
    let entries: f64 = rows.items().iter().map(count).sum();
    // The transpose would have columns and no rows, which no text reads back as.
    if rows.items().first().and_then(Value::item_count) == Some(0.into()) {
        return Err(call.blame(0, Error::new("a row needs at least one entry")));
    }
    call.context()
        .reserve(entries * FRACTION_BYTES as f64, "this matrix", None)?;
    let row = |row: &Value| {
        Ok(row
            .to_list(call.context())?
            .ok_or_else(not_rows)?
            .items()
            .to_vec())
    };
    call.calculator()
        .matrix(rows.items().iter().map(row).collect::<Result<_>>()?)
}
