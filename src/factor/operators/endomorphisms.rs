//! Endomorphisms of small degree, whose eigenvectors tell equivalent factors apart (Singer 1996).
//!
//! Let y be a row of basic solutions and W its Wronskian matrix. The operator Σ u_i·D^i acts on y
//! as the constant matrix C when the row u is y·C·W⁻¹. We seek the C for which u is a row of
//! rational functions of small degree. The rows of W⁻¹ come from the solutions of the adjoint.

use super::piece::degree;
use super::small::combination;
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};
use crate::operator::Operator;
use crate::solutions::series_solutions;

/// The search takes r^6 operations, so it stops at this order.
const LARGEST_ORDER: usize = 24;

/// The safety margin: each u_i gives this many more equations than the unknowns need, and its
/// numerator may have this much more degree than expected.
const MARGIN: usize = 16;

/// This many endomorphisms are tried. In a matrix algebra, about half have a proper eigenspace.
const TRIALS: usize = 24;

/// The first Taylor coefficients of solutions that probably belong to a small factor. The operator
/// is primitive and ordinary at 0. `reach` scales the degrees that are allowed.
pub(super) fn eigenvectors(
    operator: &Operator<Fp>,
    reach: usize,
    random: &mut fastrand::Rng,
    context: &Context,
) -> Result<Vec<Vec<u64>>> {
    let field = operator.field();
    let order = operator.nonzero_order()?;
    // A series solution has only p terms. When that is too few, we first give up the extra
    // equations, and then allow poles of lower order.
    let terms = usize::try_from(field.p())
        .unwrap_or(usize::MAX)
        .saturating_sub(order);
    let wanted = (reach + 2) * degree(operator) + reach * MARGIN;
    let count = terms
        .saturating_sub(wanted)
        .clamp(order + 2, 2 * order + MARGIN);
    let first = wanted.min(terms.saturating_sub(count));
    let lead = operator.leading().numerator().into_owned();
    if order > LARGEST_ORDER || first < lead.len() {
        return Ok(Vec::new());
    }
    let len = first + count + order;
    let poles = (first.saturating_sub(order) / lead.len()).clamp(1, reach + 1);
    let bottom = lead.pow(poles as u64);
    let solutions = series_solutions(operator, len as u64, context)?;
    let duals = dual_rows(operator, len, context)?;
    // The unknown (j, k) is the coefficient of y_j times the dual row k. The equations say that the
    // numerators of u have no terms from x^first on.
    let mut entries = Vec::new();
    for y in &solutions {
        let scaled = y.mul_trunc(&bottom, len);
        for z in duals.iter().flatten() {
            context.check()?;
            let product = &scaled * z;
            entries.extend((first..first + count).map(|n| product.coeff(n)));
        }
    }
    let equations = Matrix::from_entries(field, order * order, order * count, entries).transpose();
    let kernel = equations.kernel(context)?;
    if kernel.len() <= 1 {
        return Ok(Vec::new());
    }
    // The dual rows form G·W⁻¹ for a constant matrix G. W(0) is the diagonal matrix of the
    // factorials, which gives G.
    let factorial = |i: usize| (1..=i as u64).fold(1, |product, k| field.mul(&product, &k));
    let gauge = Matrix::from_fn(field, order, order, |k, i| {
        field.mul(&duals[k][i].coeff(0), &factorial(i))
    });
    for _ in 0..TRIALS {
        let action =
            &Matrix::from_entries(field, order, order, combination(field, &kernel, random))
                * &gauge;
        let factors = action.charpoly(context)?.irreducible_factors(context)?;
        let mut vectors = Vec::new();
        for (factor, _) in factors {
            let identity = Matrix::identity(field, order);
            let step = |sum: Matrix<Fp>, c: &u64| sum * &action + identity.scale(c);
            let image = factor
                .coeffs()
                .iter()
                .rev()
                .fold(Matrix::zero(field, order, order), step);
            if !image.is_zero() {
                vectors.push(combination(field, &image.kernel(context)?, random));
            }
        }
        if !vectors.is_empty() {
            return Ok(vectors);
        }
    }
    Ok(Vec::new())
}

/// The rows of the inverse of a Wronskian matrix. A solution z of the adjoint gives the row Z with
/// Z_(r−1) = l_r·z and Z_(i−1) = l_i·z − Z_i′.
fn dual_rows(operator: &Operator<Fp>, len: usize, context: &Context) -> Result<Vec<Vec<Poly<Fp>>>> {
    let row = |z: Poly<Fp>| {
        let mut row = Vec::new();
        let mut entry = Poly::zero(z.field());
        for l in operator.coeffs()[1..].iter().rev() {
            entry = l.numerator().mul_trunc(&z, len) - entry.derivative();
            row.push(entry.clone());
        }
        row.reverse();
        row
    };
    let solutions = series_solutions(&operator.adjoint(context)?, len as u64, context)?;
    Ok(solutions.into_iter().map(row).collect())
}
