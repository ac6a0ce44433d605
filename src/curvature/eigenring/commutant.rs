//! The dimension of the commutant of the curvature, from its values at points.
//!
//! A minor of size k of B ↦ A_p·B − B·A_p has at most k times the poles of an entry of A_p, so it
//! vanishes at few ordinary points, in F_p or beyond it, unless it is zero. See `docs/paper.md`.

use super::SOURCE;
use crate::arith::{Context, Extension, Field, Fp, Fraction, Matrix, Result};
use crate::curvature::bounds::{PointBounds, apparent_factor};
use crate::curvature::point_values::PointValues;
use crate::curvature::{Connection, Method, curvature};
use crate::operator::Operator;

/// The rank of the map B ↦ A_p·B − B·A_p, as far as the points seen so far show it.
struct CommutatorRank {
    order: usize,
    /// The poles of an entry of the curvature add up to at most p times this.
    degree: usize,
    points: usize,
    /// The largest rank of that map at any of the points.
    rank: usize,
}

impl CommutatorRank {
    /// The number of points that will decide, unless the rank rises.
    fn needed(&self) -> usize {
        (self.rank + 1) * self.degree + 1
    }

    fn decides(&self) -> bool {
        self.rank + self.order == self.order.pow(2) || self.points >= self.needed()
    }

    /// Records the value at a point that has this many conjugates, itself included.
    fn include<K: Field>(
        &mut self,
        value: &Matrix<K>,
        conjugates: usize,
        context: &Context,
    ) -> Result<()> {
        let entries = self.order.pow(2);
        let bytes = 2 * (size_of::<K::Elem>() + 8 * conjugates);
        let reserve = |count: f64| {
            context.reserve(
                count * bytes as f64,
                "the commutant",
                Some("curvature_rank"),
            )
        };
        reserve((self.order as f64).powi(3))?;
        let rank = match minimal_degree(value, context)? {
            1 => 0,
            degree if degree == self.order => entries - self.order,
            _ => {
                reserve((entries as f64).powi(2))?;
                commutator(value).rank(context)?
            }
        };
        self.rank = self.rank.max(rank);
        self.points += conjugates;
        Ok(())
    }
}

/// The dimension of the commutant, for an order above 1. One point usually shows that the curvature
/// is cyclic, and no case takes more than about r²·d points.
pub(super) fn dimension(
    operator: &Operator<Fp>,
    connection: &Connection,
    context: &Context,
) -> Result<usize> {
    let field = connection.field();
    let order = connection.size();
    let coeffs = connection.coeffs();
    let bounds = PointBounds::new(&coeffs, &apparent_factor(&coeffs, context)?, context)?;
    let degree = connection.degree().min(bounds.points_for_minors(1));
    let mut found = CommutatorRank {
        order,
        degree,
        points: 0,
        rank: 0,
    };
    let quiet = context.quiet();
    context.algorithm("commutant of the curvature", SOURCE, || {
        "it has the dimension of the eigenring, which is the least that it has at any point".into()
    });
    let mut points = connection.ordinary_points();
    let mut batch = 1;
    context.stage("values at ordinary points", 0, || {
        while !found.decides() {
            let next: Vec<_> = points
                .by_ref()
                .take(batch.min(found.needed() - found.points))
                .collect();
            if next.is_empty() {
                break;
            }
            let values = PointValues::new(connection, &next, &quiet)?;
            for value in values.at(&next, &quiet)? {
                found.include(&value, 1, context)?;
            }
            batch = values.stepping.batch(rayon::current_num_threads());
        }
        Ok(())
    })?;
    if !found.decides() {
        // F_p has run out of points. So p is below about r²·d, and the whole curvature is cheap.
        let whole = curvature(operator, Method::Auto, &quiet)?.into_matrix(context)?;
        context.stage("values in extensions of F_p", 0, || {
            for conjugates in 2.. {
                let extension = Extension::of_degree(field, conjugates, context)?;
                let modulus = extension.modulus();
                if !connection.lead.rem(modulus).is_zero() {
                    let value = |f: &Fraction<Fp>| {
                        let inverse = extension
                            .inv(f.denominator())
                            .expect("the point is ordinary");
                        context
                            .check()
                            .map(|()| extension.mul(&f.numerator().rem(modulus), &inverse))
                    };
                    found.include(&whole.try_map(&extension, value)?, conjugates, context)?;
                }
                if found.decides() {
                    break;
                }
            }
            Ok(())
        })?;
    }
    context.note(|| format!("points needed to decide: {}", found.points));
    Ok(order.pow(2) - found.rank)
}

/// The degree of the minimal polynomial.
fn minimal_degree<K: Field>(matrix: &Matrix<K>, context: &Context) -> Result<usize> {
    let field = matrix.field();
    let order = matrix.rows();
    let mut power = Matrix::identity(field, order);
    let mut entries = Vec::new();
    for _ in 0..order {
        context.check()?;
        entries.extend_from_slice(power.entries());
        power = power * matrix;
    }
    Matrix::from_entries(field, order, order * order, entries).rank(context)
}

/// The matrix of B ↦ M·B − B·M.
pub(super) fn commutator<K: Field>(matrix: &Matrix<K>) -> Matrix<K> {
    let field = matrix.field();
    let order = matrix.rows();
    let zero = matrix.field().zero();
    Matrix::from_fn(field, order * order, order * order, |row, col| {
        let i = row / order;
        let j = row % order;
        let k = col / order;
        let l = col % order;
        let left = if j == l { &matrix[(i, k)] } else { &zero };
        let right = if i == k { &matrix[(l, j)] } else { &zero };
        field.sub(left, right)
    })
}
