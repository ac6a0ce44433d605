//! Right factors of small degree, in about √p: each is guessed from one series solution.
//!
//! A guess only proposes. The factor is its greatest common right divisor with the operator.

use super::charpoly::{FactoredCharpoly, at_point};
use super::piece::{Piece, Split, degree};
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};
use crate::curvature::curvature_at;
use crate::factor::bounded::small_right_factor;
use crate::operator::Operator;
use crate::sequence::{SURPLUS, fitting_operator};
use crate::solutions::series_solutions;

/// Factors are sought up to these multiples of the degree of the operator plus [`SPARE_DEGREE`].
const REACHES: [usize; 2] = [1, 4];

/// A factor may have apparent singularities that the operator lacks.
const SPARE_DEGREE: usize = 16;

/// The search for relations may take this much work for each coefficient of the whole curvature,
/// which is what a large factor would cost.
const WORK_PER_TERM: f64 = 256.0;

/// The search for relations ends at this much work, after a few seconds.
const LARGEST_WORK: f64 = 1e10;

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
        let size = degree(&operator) + SPARE_DEGREE;
        let mut guess = None;
        for reach in REACHES {
            let wanted = order * (reach * size + 2) + SURPLUS;
            let len = (wanted as u64).min(p) as usize;
            guess = ordinary.factor_of(&kernels, len, &quiet)?;
            if guess.is_some() || len < wanted {
                break;
            }
        }
        // Without repeats the kernels are simple, so every factor has been within their reach.
        // With repeats a kernel mixes several factors, and its guess may be far from the smallest.
        let is_large = |right: &Operator<Fp>| degree(right) > degree(&operator);
        if charpoly.is_none_or(FactoredCharpoly::has_repeats) && guess.as_ref().is_none_or(is_large)
        {
            let reach = guess.as_ref().map_or(REACHES[1] * size, degree);
            let terms = p as f64 * (order * order * size) as f64;
            let limit = (terms * WORK_PER_TERM).min(LARGEST_WORK);
            if let Some(right) = small_right_factor(&operator, reach, limit, &quiet)? {
                let reason = "from the relations among the solutions";
                return Ok(Some(Split::small(right, reason)));
            }
        }
        let reason = "guessed from a solution in a kernel of the curvature at one point";
        Ok(guess.map(|right| Split::small(right, reason)))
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
fn combination(field: &Fp, vectors: &[Vec<u64>], random: &mut fastrand::Rng) -> Vec<u64> {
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
