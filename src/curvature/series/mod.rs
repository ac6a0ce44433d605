//! The whole curvature in time quasi-linear in p, after Bostan, Caruso and Schost (2015).
//!
//! A_p commutes with D + A, so its value at a point a gives its series modulo (x − a)^p term by
//! term. As (x − a)^p = x^p − a, gluing the series is interpolation in x^p. The cost is
//! O(r²·d²·p) for the series and O(r·d·p·log p) for the shifts; a system takes r times more.

mod local;
mod poles;
mod shift;

use rayon::prelude::*;

use super::expansion::Factorials;
use super::point_values::{self, PointValues};
use super::{Connection, Numerators};
use crate::arith::kernel::{Expansion, Kernel, Residues};
use crate::arith::{Context, Error, Field, Fp, LowProduct, Matrix, Packed, Poly, Result};
use local::LocalEntries;
use poles::{Pole, Poles};
use shift::Shift;

pub(super) const SOURCE: &str =
    "Bostan, Caruso and Schost (2015), with a recurrence for Newton's iteration";

/// The most points that an operator or a system of this shape can need.
fn points_needed(connection: &Connection) -> usize {
    let degree = connection.degree() as u128 * connection.pole_order() as u128;
    (degree / connection.field().p() as u128) as usize + 1
}

/// Ordinary points that determine the numerators.
pub(super) fn points(connection: &Connection) -> Result<Vec<u64>> {
    let needed = points_needed(connection);
    let points: Vec<_> = connection.ordinary_points().take(needed).collect();
    if points.len() < needed {
        return Err(Error::Domain(format!(
            "the series method needs {needed} ordinary point{} in F_{}, where the leading coefficient is not zero, and finds {}",
            if needed == 1 { "" } else { "s" },
            connection.field().p(),
            points.len()
        )));
    }
    Ok(points)
}

/// The memory taken beside the answer.
pub(super) fn working_bytes(connection: &Connection) -> f64 {
    let (field, size, dense) = (
        connection.field(),
        connection.size(),
        connection.columns.len(),
    );
    let (points, threads) = (
        points_needed(connection) as f64,
        rayon::current_num_threads() as f64,
    );
    let tables = (points * (size * dense) as f64 + 2.0 + threads)
        * field.p() as f64
        * size_of::<u32>() as f64;
    let shifts = LowProduct::bytes(field, field.p().min(Packed::LIMIT) as usize)
        * (threads + threads.min(points));
    tables + shifts + threads.min(points) * Expansion::bytes(size, dense, connection.degree())
}

pub(super) fn numerators(connection: &Connection, context: &Context) -> Result<Numerators> {
    let (mut points, factors) = (
        points(connection)?,
        connection.lead.irreducible_factors(context)?,
    );
    let mut poles = Poles::new(connection, &factors);
    let len = poles.certain().numerator_len().max(1);
    points.truncate(len.div_ceil(connection.field().p() as usize));
    context.note(|| {
        format!(
            "the ordinary points {points:?} determine numerators of degree {}",
            len - 1
        )
    });
    // Numerators within their degree bound are right: times the factors that were expected to
    // cancel, they have the remainders of the true ones, and a degree that those determine.
    let mut entries = glued_series(connection, &poles, &points, context)?;
    if entries
        .iter()
        .any(|entry| entry.len() > poles.numerator_len())
    {
        poles = poles.certain();
        entries = glued_series(connection, &poles, &points, context)?;
    }
    let mut entries = entries.into_iter();
    let column = |_| entries.by_ref().take(connection.size()).collect();
    Ok(Numerators {
        columns: connection.columns.iter().map(column).collect(),
        factors,
        exponents: poles.finite.iter().map(|(_, pole)| pole.order()).collect(),
    })
}

/// The curvature times the denominator of `poles`, modulo x^p − a at every point, by columns.
fn glued_series(
    connection: &Connection,
    poles: &Poles,
    points: &[u64],
    context: &Context,
) -> Result<Vec<Packed>> {
    let field = connection.field();
    let (terms, entries) = (
        points.len() as u64 * field.p(),
        connection.size() * connection.columns.len(),
    );
    let (factorials, values) = context.stage("values at the points", terms, || {
        if connection.is_companion {
            let values = || PointValues::new(connection, points, context)?.at(points, context);
            let (factorials, values) = rayon::join(|| Factorials::new(field), values);
            Ok((factorials, values?))
        } else {
            let factorials = Factorials::new(field);
            let values = point_values::of_system(connection, points, &factorials, context)?;
            Ok((factorials, values))
        }
    })?;
    let (mut local, early) = context.stage("series at the points", terms, || {
        let (width, kernel) =
            Kernel::current().horizontal_group(field, connection.is_companion, points.len());
        let groups = points.par_chunks(width).zip(values.par_chunks(width));
        // A thread that has no series to expand prepares the shift of the last point.
        let is_spare = groups.len() % rayon::current_num_threads() != 0;
        let prepare = || is_spare.then(|| Shift::new(field, points[points.len() - 1], &factorials));
        let groups = groups
            .map(|group| local::series(kernel, connection, poles, group, &factorials, context));
        let (groups, early) = rayon::join(|| groups.collect::<Result<Vec<_>>>(), prepare);
        Ok((groups?.into_iter().flatten().collect::<Vec<_>>(), early))
    })?;
    context.stage(
        "shifts back to powers of x",
        (points.len() * entries) as u64,
        || {
            let mut shifts: Vec<_> = points[1..].iter().map(|_| None).collect();
            shifts.push(early);
            local
                .par_iter_mut()
                .zip(points)
                .zip(shifts)
                .try_for_each(|((entries, &a), shift)| {
                    shift
                        .unwrap_or_else(|| Shift::new(field, a, &factorials))
                        .apply(entries, context)
                })
        },
    )?;
    drop(factorials);
    let apparent = poles
        .finite
        .iter()
        .filter(|(_, pole)| *pole == Pole::Apparent);
    let apparent = apparent.fold(Poly::one(field), |product, (q, _)| product * q);
    context.stage("interpolation in x^p", entries as u64, || {
        if !apparent.is_one() {
            local
                .par_iter_mut()
                .zip(points)
                .try_for_each(|(entries, &a)| {
                    entries.iter_mut().try_for_each(|entry| {
                        context
                            .check()
                            .map(|()| local::multiply(entry, &apparent, a))
                    })
                })?;
        }
        glue(field, points, &local, context)
    })
}

/// The polynomials with the given remainders modulo each x^p − a.
fn glue(
    field: &Fp,
    points: &[u64],
    local: &[LocalEntries],
    context: &Context,
) -> Result<Vec<Packed>> {
    let vandermonde = Matrix::from_fn(field, points.len(), points.len(), |i, k| {
        field.pow(&points[i], k as u64)
    });
    let weights = vandermonde.inverse(context)?.expect("the points differ");
    let glued = (0..local[0].len()).into_par_iter().map(|entry| {
        let remainders: Vec<_> = local
            .iter()
            .map(|entries| Residues::from(&entries[entry][..]))
            .collect();
        let mut numerator = Packed::zeros(field, points.len() * field.p() as usize);
        let mut blocks = numerator.residues_mut().chunks(field.p() as usize);
        Kernel::current().combine(field, weights.entries(), &remainders, &mut blocks);
        context.advance(1).map(|()| numerator.trimmed())
    });
    glued.collect()
}
