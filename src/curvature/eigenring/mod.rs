//! The eigenring: the matrices with B' = BA − AB, for the companion matrix A.
//!
//! Its dimension over F_p(x^p) is that of the commutant of the curvature over F_p(x).

mod pencil;
#[cfg(test)]
mod tests;

use pencil::Pencil;

use super::first_order::trace_root;
use super::second_order::Equation;
use super::{Connection, Method, curvature, curvature_at};
use crate::arith::{Context, Field, Fp, Fraction, Functions, Matrix, Result};
use crate::operator::Operator;
use crate::solutions::solution_dim;

const SOURCE: &str = "Bostan and Schost (2009), section 5";

/// The points tried for one where the curvature is cyclic. The pencil answers if none is.
const CYCLIC_TRIALS: usize = 4;

/// A basis over F_p(x^p), in time quasi-linear in p.
pub(crate) fn eigenring(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Vec<Matrix<Functions<Fp>>>> {
    let (field, order) = (operator.field(), operator.nonzero_order()?);
    let identity = || Matrix::identity(&Functions(*field), order);
    if is_scalar_ring(order, context) {
        return Ok((0..order).map(|_| identity()).collect());
    }
    if let Some(equation) = third_order_route(operator, context) {
        return Ok([vec![identity()], equation.traceless_basis(context)?].concat());
    }
    let connection = Connection::of_operator(operator)?;
    let coeffs = (order as f64).powi(4) * connection.degree() as f64 * field.p() as f64;
    for a in connection.ordinary_points().take(CYCLIC_TRIALS) {
        if is_cyclic(&curvature_at(operator, a, &context.quiet())?, context)? {
            context.reserve(8.0 * coeffs, "this eigenring", Some("eigenring_dim"))?;
            context.algorithm("powers of the curvature", SOURCE, || {
                format!("the curvature is cyclic at {a}, so only its polynomials commute with it")
            });
            return Ok([vec![identity()], powers(operator, &connection, context)?].concat());
        }
    }
    Pencil::new(&connection, context)?.basis(context)
}

/// The size of that basis, in about √p operations.
pub(crate) fn eigenring_dim(operator: &Operator<Fp>, context: &Context) -> Result<usize> {
    let order = operator.nonzero_order()?;
    if is_scalar_ring(order, context) {
        return Ok(order);
    }
    if let Some(equation) = third_order_route(operator, context) {
        let trace = trace_root(operator, &context.quiet())?;
        return equation.gamma(solution_dim(operator, context)?, &trace, context);
    }
    let connection = Connection::of_operator(operator)?;
    // Near an ordinary point the curvature is conjugate to its value there, to order p. So a minor
    // of size k of B ↦ A_p·B − B·A_p, of degree at most kdp, vanishes at no more than kd such points.
    let (entries, mut rank) = (order * order, 0);
    for (a, tried) in connection.ordinary_points().zip(1..) {
        let value = curvature_at(operator, a, &context.quiet())?;
        rank = rank.max(commutator_rank(&value, context)?);
        if rank + order == entries || tried > (rank + 1) * connection.degree() {
            context.algorithm("commutant of the curvature", SOURCE, || {
                format!("its dimension is the least at any point, and {tried} points decide that")
            });
            return Ok(entries - rank);
        }
    }
    if solution_dim(operator, context)? == order {
        context.note(|| "the curvature is zero, and so commutes with every matrix".into());
        return Ok(entries);
    }
    Pencil::new(&connection, context)?.dimension(context)
}

fn is_scalar_ring(order: usize, context: &Context) -> bool {
    if order <= 1 {
        context.algorithm("constants", SOURCE, || {
            "below order 2 the equation is B' = 0".into()
        });
    }
    order <= 1
}

fn third_order_route(operator: &Operator<Fp>, context: &Context) -> Option<Equation> {
    let equation = Equation::new(operator).ok()?;
    context.algorithm("third-order equation", SOURCE, || {
        "in order 2 the trace and the lower left entry determine a matrix of the eigenring".into()
    });
    Some(equation)
}

/// Whether the first r powers are independent.
fn is_cyclic(matrix: &Matrix<Fp>, context: &Context) -> Result<bool> {
    let (field, order) = (matrix.field(), matrix.rows());
    context.reserve(16.0 * (order as f64).powi(3), "this eigenring", None)?;
    let (mut power, mut entries) = (Matrix::identity(field, order), Vec::new());
    for _ in 0..order {
        context.check()?;
        entries.extend_from_slice(power.entries());
        power = power * matrix;
    }
    Ok(Matrix::from_entries(field, order, order * order, entries).rank(context)? == order)
}

/// The rank of B ↦ M·B − B·M.
fn commutator_rank(matrix: &Matrix<Fp>, context: &Context) -> Result<usize> {
    let entries = matrix.entries().len();
    if is_cyclic(matrix, context)? {
        return Ok(entries - matrix.rows());
    }
    context.reserve(
        16.0 * (entries as f64).powi(2),
        "the commutant",
        Some("curvature_rank"),
    )?;
    commutator(matrix).rank(context)
}

/// The matrix of B ↦ M·B − B·M.
fn commutator<K: Field>(matrix: &Matrix<K>) -> Matrix<K> {
    let (field, order, zero) = (matrix.field(), matrix.rows(), matrix.field().zero());
    Matrix::from_fn(field, order * order, order * order, |row, col| {
        let (i, j, k, l) = (row / order, row % order, col / order, col % order);
        let left = if j == l { &matrix[(i, k)] } else { &zero };
        let right = if i == k { &matrix[(l, j)] } else { &zero };
        field.sub(left, right)
    })
}

/// The powers 1 to r − 1 of l^p·A_p. They are polynomial, which spares every large gcd, and each
/// column after the first is a step v ↦ v' + A·v from the one before.
fn powers(
    operator: &Operator<Fp>,
    connection: &Connection,
    context: &Context,
) -> Result<Vec<Matrix<Functions<Fp>>>> {
    let (order, companion) = (connection.size(), operator.companion()?);
    let (functions, p) = (companion.field(), operator.field().p());
    let whole = curvature(operator, Method::Auto, context)?.into_matrix(context)?;
    let steps = ((order - 1) * order) as u64;
    context.stage("powers of the curvature", steps, || {
        let scale = connection.lead.inflate(p as usize);
        let cleared = |f: &Fraction<Fp>| scale.div_exact(f.denominator()) * &*f.numerator();
        let mut first = Matrix::from_fn(functions, order, 1, |i, _| cleared(&whole[(i, 0)]).into());
        let mut powers: Vec<Matrix<_>> = Vec::new();
        for _ in 1..order {
            if let Some(base) = powers.first() {
                first = base * &first;
            }
            context.advance(1)?;
            let mut columns = vec![first.clone()];
            for j in 1..order {
                let last = &columns[j - 1];
                columns.push(last.map(functions, Fraction::derivative) + &companion * last);
                context.advance(1)?;
            }
            powers.push(Matrix::from_fn(functions, order, order, |i, j| {
                columns[j][(i, 0)].clone()
            }));
        }
        Ok(powers)
    })
}
