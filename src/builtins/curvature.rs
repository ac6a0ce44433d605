//! The p-curvature and its invariants.

use super::{Builtin, Call, Subject, value};
use crate::arith::{Fp, FunctionField, Matrix};
use crate::curvature::{self, Connection, Invariants, eigenring, first_order, second_order};
use crate::syntax::error::{Error, Result};
use crate::value::Value;
use crate::value::{Algebraic, Ground, Shape};

const METHODS: &[&str] = &["auto", "division", "katz", "subquadratic", "series"];
const DECIDING: &str = "about d*√p at each of at most d + 1 points, less the apparent singularities; often the first decides";

pub const SUBJECT: Subject = Subject {
    name: "curvature",
    summary: "The p-curvature and its invariants",
    builtins: &[
        Builtin {
            name: "curvature",
            parameters: &[value("L"), value("method").named("\"auto\"").among(METHODS)],
            summary: "The p-curvature: entry (i, j) is the coefficient of D^i in D^(p+j) mod L. \
                      For a square matrix A it is that of D + A; for Y' = M*Y pass -M. \
                      The method is \"auto\", \"division\" (the definition), \"katz\", \"subquadratic\" or \"series\".",
            cost: "quasi-linear in p, for r^2*d*p coefficients, and quadratic in a large d; log p in first order",
            example: "L := (x^2 + 1)*D^2 + x*D + 3 mod 7\ncurvature(L)",
            run: whole_curvature,
        },
        Builtin {
            name: "curvature_at",
            parameters: &[value("L"), value("a")],
            summary: "The curvature at an ordinary point a, without the whole matrix.",
            cost: "about √p",
            example: "curvature_at(D^2 - x mod 10007, 1)",
            run: |call| {
                let (like, operator) = call.modular_operator()?;
                let matrix = curvature::curvature_at(
                    &operator,
                    call.scalar(like.field(), 1)?,
                    call.context(),
                )?;
                Ok(like.with(Shape::constant_matrix(&matrix)).into())
            },
        },
        Builtin {
            name: "curvature_trace",
            parameters: &[value("L")],
            summary: "The trace of the curvature, a function of x^p, in any order. A square matrix A stands for D + A.",
            cost: "log p",
            example: "curvature_trace(D^2 + x*D + 1 mod 2^61 - 1)",
            run: |call| {
                let (like, connection) = connection(call)?;
                let root = first_order::system_trace_root(&connection, call.context())?;
                Ok(like.at_pth_power().part(root))
            },
        },
        Builtin {
            name: "curvature_charpoly",
            parameters: &[value("L")],
            summary: "The characteristic polynomial of the curvature. Its coefficients are functions of x^p. A square matrix A stands for D + A.",
            cost: "about d*√p at each of at most d + 1 points, less the apparent singularities",
            example: "curvature_charpoly(D^2 - x mod 10007)",
            run: |call| {
                let (like, connection) = connection(call)?;
                let context = call.context();
                let root = Invariants {
                    connection,
                    context,
                }
                .charpoly()?;
                Ok(like.at_pth_power().with(Shape::Charpoly(root)).into())
            },
        },
        Builtin {
            name: "curvature_rank",
            parameters: &[value("L")],
            summary: "The rank of the curvature: the order minus the dimension of the solutions. A square matrix A stands for D + A.",
            cost: DECIDING,
            example: "curvature_rank(theta^2 mod 101)",
            run: |call| call.count(invariants(call)?.rank()?),
        },
        Builtin {
            name: "is_nilpotent",
            parameters: &[value("L")],
            summary: "Whether the curvature is nilpotent. The answer is exact. A square matrix A stands for D + A.",
            cost: DECIDING,
            example: "is_nilpotent(hypergeometric([1/2, 1/2], [1]) mod 101)",
            run: |call| Ok(invariants(call)?.is_nilpotent()?.into()),
        },
        Builtin {
            name: "has_zero_curvature",
            parameters: &[value("L")],
            summary: "Whether the curvature is zero, so that L has a full basis of solutions. The answer is exact. A square matrix A stands for D + A.",
            cost: DECIDING,
            example: "has_zero_curvature(theta^2 - 2 mod 7)",
            run: |call| Ok(invariants(call)?.is_zero()?.into()),
        },
        Builtin {
            name: "is_log_derivative",
            parameters: &[value("u")],
            summary: "Whether u is f'/f for a rational function f modulo p.",
            cost: "log p",
            example: "is_log_derivative(3/x + 2*x/(x^2 + 1) mod 101)",
            run: is_log_derivative,
        },
        Builtin {
            name: "pth_root",
            parameters: &[value("c")],
            summary: "The f with c = f(x^p), entry by entry on a list or a matrix. Such values are held by f, so a prime near 2^62 costs nothing.",
            cost: "linear in f",
            example: "pth_root(curvature(D - x mod 2^61 - 1))",
            run: |call| call.value(0).map_leaves(&mut |leaf| pth_root(call, leaf)),
        },
        Builtin {
            name: "eigenring",
            parameters: &[value("L")],
            summary: "A basis over F_p(x^p) of the matrices B with B' = B*A - A*B, where A is the companion matrix.",
            cost: "quasi-linear in p",
            example: "eigenring(D^2 - x mod 3)",
            run: |call| {
                let (like, operator) = call.modular_operator()?;
                let basis = eigenring::eigenring(&operator, call.context())?;
                Value::list(
                    basis
                        .into_iter()
                        .map(|matrix| like.with(Shape::Matrix(matrix)).into()),
                )
            },
        },
        Builtin {
            name: "eigenring_dim",
            parameters: &[value("L")],
            summary: "The dimension of the eigenring over F_p(x^p).",
            cost: "about √p",
            example: "eigenring_dim(D^2 - x mod 101)",
            run: |call| {
                call.count(eigenring::eigenring_dim(
                    &call.modular_operator()?.1,
                    call.context(),
                )?)
            },
        },
        Builtin {
            name: "second_order",
            parameters: &[value("L")],
            summary: "What the eigenring says of the curvature, in order 2 and for odd p. The record has `gamma` and `beta`, the dimensions \
                      of the eigenring and of the solutions; `trace`; `candidates`, a list of matrices; and `status`: \
                      \"exact\", \"two candidates\", \"up to a constant\" or \"undetermined\".",
            cost: "about √p for the dimensions, quasi-linear in p for the candidates",
            example: "second_order(x*D^2 + D mod 5)",
            run: theorem_four,
        },
    ],
};

fn whole_curvature(call: &mut Call) -> Result<Value> {
    let method = if call.has(1) {
        call.text(1)?.parse()?
    } else {
        curvature::Method::Auto
    };
    if !call.value(0).is_matrix() {
        let (like, operator) = call.modular_operator()?;
        return Ok(like
            .with_curvature(curvature::curvature(&operator, method, call.context())?)
            .into());
    }
    let (like, matrix) = system(call, &call.prime_field()?)?;
    let whole = curvature::system_curvature(&matrix, method, call.context())?;
    Ok(like.with_curvature(whole).into())
}

/// The first argument as the A of D + A, and a value in its variable.
pub(super) fn system<F: Ground>(
    call: &Call,
    field: &F,
) -> Result<(Algebraic<F>, Matrix<FunctionField<F>>)> {
    let like = call.import(field, 0)?.expanded(call.context())?;
    let Shape::Matrix(matrix) = like.shape.clone() else {
        return Err(call.expected(0, "an operator or a square matrix"));
    };
    matrix
        .require_square()
        .map_err(|error| call.blame(0, error.into()))?;
    Ok((like, matrix))
}

/// The first argument, an operator or a matrix modulo a prime, and a value in its variable.
fn connection(call: &Call) -> Result<(Algebraic<Fp>, Connection)> {
    if call.value(0).is_matrix() {
        let (like, matrix) = system(call, &call.prime_field()?)?;
        return Ok((like, Connection::of_system(&matrix)?));
    }
    let (like, operator) = call.modular_operator()?;
    Ok((like, Connection::of_operator(&operator)?))
}

fn invariants<'c>(call: &'c Call) -> Result<Invariants<'c>> {
    Ok(Invariants {
        connection: connection(call)?.1,
        context: call.context(),
    })
}

fn is_log_derivative(call: &mut Call) -> Result<Value> {
    if !call.value(0).is_function() {
        return Err(call.expected(0, "a function"));
    }
    let (_, u) = call
        .calculator()
        .expanded_functions(&call.prime_field()?, call.values())?;
    Ok(first_order::is_log_derivative(&u[0], call.context())?.into())
}

fn pth_root(call: &Call, leaf: &Value) -> Result<Value> {
    match leaf {
        Value::Modular(whole) => {
            let compact = whole.compacted().ok_or_else(|| {
                let power = format!("{}^{}", whole.variable_name(), whole.field().p());
                call.blame(
                    0,
                    Error::new(format!(
                        "this {} is not a function of {power}",
                        leaf.type_name()
                    )),
                )
            })?;
            Ok(Algebraic {
                stride: 1,
                ..compact
            }
            .into())
        }
        _ if leaf.as_scalar().is_some() => Ok(leaf.clone()),
        _ => Err(call
            .expected(0, "a function modulo a prime")
            .with_hint("choose a prime with `mod`")),
    }
}

fn theorem_four(call: &mut Call) -> Result<Value> {
    let (like, operator): (Algebraic<Fp>, _) = call.modular_operator()?;
    let found = second_order::second_order(&operator, call.context())?;
    let candidates = found
        .candidates
        .into_iter()
        .map(|candidate| like.with_curvature(candidate).into());
    Value::record([
        ("gamma", call.count(found.gamma)?),
        ("beta", call.count(found.beta)?),
        ("trace", like.at_pth_power().part(found.trace_root)),
        ("candidates", Value::list(candidates)?),
        ("status", found.status.name().into()),
    ])
}
