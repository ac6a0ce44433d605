//! The eigenring: the matrices with B' = BA − AB, for the companion matrix A.
//!
//! Its dimension over F_p(x^p) is that of the commutant of the curvature over F_p(x).

mod commutant;
mod constant;
mod pencil;
#[cfg(test)]
mod tests;

use pencil::Pencil;

use super::first_order::trace_root;
use super::second_order::SecondOrderEquation;
use super::{Connection, Method, curvature, solution_dim};
use crate::arith::{Context, Fp, Fraction, FunctionField, Matrix, Result};
use crate::operator::Operator;

const SOURCE: &str = "Bostan and Schost (2009), section 5";

/// A basis over F_p(x^p) of the matrices with B' = BA − AB, for the companion matrix A.
/// It takes time quasi-linear in p.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// let square = Operator::from_integers(&Fp::new(7)?, &[&[], &[], &[1]]);
/// assert_eq!(dfq::eigenring(&square, &Context::default())?.len(), 4);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn eigenring(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Vec<Matrix<FunctionField<Fp>>>> {
    let field = operator.field();
    let order = operator.nonzero_order()?;
    let identity = || Matrix::identity(&FunctionField(*field), order);
    if is_scalar_ring(order, context) {
        return Ok((0..order).map(|_| identity()).collect());
    }
    if let Ok(equation) = SecondOrderEquation::new(operator) {
        return Ok([vec![identity()], equation.traceless_basis(context)?].concat());
    }
    let connection = Connection::of_operator(operator)?;
    let len = connection.degree() as f64 * field.p() as f64;
    let reserve =
        |coeffs: f64| context.reserve(8.0 * coeffs, "this eigenring", Some("eigenring_dim"));
    reserve((order as f64).powi(3) * len.min(field.p() as f64))?;
    if commutant::dimension(operator, &connection, context)? > order {
        return match connection.degree() {
            0 if field.p() > 2 * order as u64 => constant::basis(&connection, context),
            _ => Pencil::new(&connection, context)?.basis(context),
        };
    }
    reserve((order as f64).powi(4) * len)?;
    context.algorithm("powers of the curvature", SOURCE, || {
        "the curvature is cyclic, so only its polynomials commute with it".into()
    });
    Ok([vec![identity()], powers(operator, &connection, context)?].concat())
}

/// The size of the basis of [`eigenring`], in about √p operations.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// let airy = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[], &[1]]);
/// assert_eq!(dfq::eigenring_dim(&airy, &Context::default())?, 2);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn eigenring_dim(operator: &Operator<Fp>, context: &Context) -> Result<usize> {
    let order = operator.nonzero_order()?;
    if is_scalar_ring(order, context) {
        return Ok(order);
    }
    if let Ok(equation) = SecondOrderEquation::new(operator) {
        context.algorithm("the eigenring in order 2", SOURCE, || {
            "it has dimension 4 if the curvature is scalar, and 2 if not".into()
        });
        let trace = trace_root(operator, &context.quiet())?;
        return equation.gamma(solution_dim(operator, context)?, &trace, context);
    }
    commutant::dimension(operator, &Connection::of_operator(operator)?, context)
}

fn is_scalar_ring(order: usize, context: &Context) -> bool {
    if order <= 1 {
        context.algorithm("constants", SOURCE, || {
            "below order 2 the equation is B' = 0".into()
        });
    }
    order <= 1
}

/// The powers 1 to r − 1 of l^p·A_p. Their entries are polynomials, so no large gcd is needed. Only
/// the first column of each takes a matrix product, and each later column is a step v ↦ v' + A·v
/// from the one before.
fn powers(
    operator: &Operator<Fp>,
    connection: &Connection,
    context: &Context,
) -> Result<Vec<Matrix<FunctionField<Fp>>>> {
    let order = connection.size();
    let companion = operator.companion()?;
    let functions = companion.field();
    let p = operator.field().p();
    let whole = curvature(operator, Method::Auto, context)?.into_matrix(context)?;
    let steps = ((order - 1) * order) as u64;
    context.stage("powers of the curvature", steps, || {
        let scale = connection
            .lead
            .inflate(usize::try_from(p).unwrap_or(usize::MAX));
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
