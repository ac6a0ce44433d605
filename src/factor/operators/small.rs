//! Right factors of small degree, in about √p: each is guessed from one series solution.
//!
//! A guess only proposes. The factor is its greatest common right divisor with the operator.

use super::charpoly::{FactoredCharpoly, at_point};
use super::endomorphisms;
use super::piece::{Piece, Split, degree};
use crate::arith::fp::roots;
use crate::arith::{Context, Field, Fp, Fraction, Matrix, Poly, Result};
use crate::curvature::curvature_at;
use crate::local::{inverted, twisted};
use crate::operator::Operator;
use crate::sequence::{SURPLUS, fitting_operator};
use crate::solutions::series_solutions;

/// Factors are sought up to these multiples of the degree of the operator plus [`SPARE_DEGREE`].
const REACHES: [usize; 2] = [1, 4];

/// A factor may have apparent singularities that the operator lacks.
const SPARE_DEGREE: usize = 16;

/// This many random points are tried for an ordinary one.
const TRIED_POINTS: usize = 64;

/// The solutions at an ordinary point, which has been moved to 0.
struct Ordinary {
    point: u64,
    operator: Operator<Fp>,
}

pub(super) fn small_factor(piece: &Piece, context: &Context) -> Result<Option<Split>> {
    let p = piece.field().p();
    let order = piece.order();
    // A series has only p terms, which must leave a guess of degree 0 its surplus.
    if p < (2 * order + SURPLUS) as u64 {
        return Ok(None);
    }
    let operator = piece.operator.primitive();
    let quiet = context.quiet();
    let mut random = fastrand::Rng::with_seed(0);
    let lead = operator.leading();
    let Some(point) = (0..TRIED_POINTS)
        .map(|_| random.u64(..p))
        .find(|a| lead.eval(a) != Some(0))
    else {
        return Ok(None);
    };
    let ordinary = Ordinary {
        point,
        operator: operator.translate(&point, context)?,
    };
    let charpoly = piece.charpoly.as_ref().ok();
    let kernels = match charpoly {
        Some(charpoly) => kernel_vectors(&operator, charpoly, point, &mut random, context)?,
        None => Vec::new(),
    };
    context.stage("search for a small factor", 0, || {
        for reach in REACHES {
            let wanted = order * (reach * (degree(&operator) + SPARE_DEGREE) + 2) + SURPLUS;
            let len = (wanted as u64).min(p) as usize;
            if let Some(right) = ordinary.factor_of(&kernels, len, &quiet)? {
                let reason = "guessed from a solution in a kernel of the curvature at one point";
                return Ok(Some(Split::small(right, reason)));
            }
            // Without repeats the kernels are simple, so every factor has been within their reach.
            if charpoly.is_none_or(FactoredCharpoly::has_repeats) {
                if let Some(right) = by_exponents(&operator, len, &quiet)? {
                    return Ok(Some(Split::small(
                        right,
                        "guessed from a solution at a singular point",
                    )));
                }
                let starts =
                    endomorphisms::eigenvectors(&ordinary.operator, reach, &mut random, &quiet)?;
                if let Some(right) = ordinary.factor_of(&starts, len, &quiet)? {
                    return Ok(Some(Split::small(
                        right,
                        "guessed from an eigenvector of an endomorphism",
                    )));
                }
                let adjoint = operator.adjoint(&quiet)?;
                if let Some(found) = by_exponents(&adjoint, len, &quiet)? {
                    let right = adjoint.right_div(&found, &quiet)?.0.adjoint(&quiet)?;
                    return Ok(Some(Split::small(
                        right,
                        "guessed from a solution of the adjoint",
                    )));
                }
            }
            if len < wanted {
                break;
            }
        }
        Ok(None)
    })
}

/// For each factor N, the first Taylor coefficients of a solution that N(D^p) kills, unless it kills all.
fn kernel_vectors(
    operator: &Operator<Fp>,
    charpoly: &FactoredCharpoly,
    point: u64,
    random: &mut fastrand::Rng,
    context: &Context,
) -> Result<Vec<Vec<u64>>> {
    let field = operator.field();
    let value = curvature_at(operator, point, context)?;
    let mut vectors = Vec::new();
    for (factor, _) in &charpoly.0 {
        context.check()?;
        let kernel = at_point(factor, point, &value)
            .transpose()
            .kernel(context)?;
        if kernel.len() < value.rows() {
            let mut vector = combination(field, &kernel, random);
            let mut factorial = 1;
            for (c, k) in vector.iter_mut().zip(1..) {
                *c = field.mul(c, &field.inv(&factorial).expect("the order is below p"));
                factorial = field.mul(&factorial, &k);
            }
            vectors.push(vector);
        }
    }
    Ok(vectors)
}

/// A random combination, with no weight zero, of at least one vector.
pub(super) fn combination(
    field: &Fp,
    vectors: &[Vec<u64>],
    random: &mut fastrand::Rng,
) -> Vec<u64> {
    let weights = Matrix::from_fn(field, 1, vectors.len(), |_, _| random.u64(1..field.p()));
    let rows = Matrix::from_entries(field, vectors.len(), vectors[0].len(), vectors.concat());
    (weights * rows).row(0).to_vec()
}

impl Ordinary {
    /// A factor that kills a solution with one of these first Taylor coefficients.
    fn factor_of(
        &self,
        starts: &[Vec<u64>],
        len: usize,
        context: &Context,
    ) -> Result<Option<Operator<Fp>>> {
        if starts.is_empty() {
            return Ok(None);
        }
        let field = self.operator.field();
        let basis = series_solutions(&self.operator, len as u64, context)?;
        for start in starts {
            let series = basis
                .iter()
                .zip(start)
                .fold(Poly::zero(field), |sum, (y, c)| sum + y.scale(c));
            if let Some(factor) = guessed(&self.operator, series, len, context)? {
                return factor.translate(&field.neg(&self.point), context).map(Some);
            }
        }
        Ok(None)
    }
}

/// The proper right factor that a series solution suggests, if there is one.
fn guessed(
    operator: &Operator<Fp>,
    series: Poly<Fp>,
    len: usize,
    context: &Context,
) -> Result<Option<Operator<Fp>>> {
    let Some(fit) = fitting_operator(&[series], len, operator.nonzero_order()? - 1, context)?
    else {
        return Ok(None);
    };
    Ok(Some(operator.gcrd(&fit, context)?).filter(|common| common.order() > Some(0)))
}

/// The solution x^e·(1 + …) at a singular point belongs to each factor that has the exponent e,
/// unless another exponent lies just above (van Hoeij 1997).
fn by_exponents(
    operator: &Operator<Fp>,
    len: usize,
    context: &Context,
) -> Result<Option<Operator<Fp>>> {
    let field = operator.field();
    for point in roots(&operator.primitive().leading().numerator(), context)? {
        if let Some(factor) = at_origin(&operator.translate(&point, context)?, len, context)? {
            return factor.translate(&field.neg(&point), context).map(Some);
        }
    }
    let far = at_origin(&inverted(operator, context)?, len, context)?;
    far.map(|factor| inverted(&factor, context)).transpose()
}

fn at_origin(
    operator: &Operator<Fp>,
    len: usize,
    context: &Context,
) -> Result<Option<Operator<Fp>>> {
    let field = operator.field();
    for exponent in roots(&operator.indicial(&0, context)?, context)? {
        let u = Fraction::reduced(&Poly::constant(field, exponent), &Poly::x(field));
        let lowered = twisted(operator, &u, context)?;
        let basis = series_solutions(&lowered, len as u64, context)?;
        if let Some(series) = basis.into_iter().find(|y| y.valuation() == Some(0))
            && let Some(factor) = guessed(&lowered, series, len, context)?
        {
            return twisted(&factor, &-&u, context).map(Some);
        }
    }
    Ok(None)
}
