//! The whole curvature in time quasi-linear in p, after Bostan, Caruso and Schost (2015).
//!
//! A_p commutes with D + A, so its value at a point a gives its series modulo (x − a)^p term by
//! term. As (x − a)^p = x^p − a, gluing the series is interpolation in x^p. The cost is
//! O(r²·d²·p) for the series and O(r·d·p·log p) for the shifts; a system takes r times more.

use rayon::prelude::*;

use super::expansion::{self, Factorials};
use super::point_values::{self, PointValues};
use super::shift::Shift;
use super::{Connection, Numerators};
use crate::arith::kernel::{Expansion, Kernel, Residues, prefer_huge_pages};
use crate::arith::{Context, Error, Field, Fp, LowProduct, Matrix, Packed, Result};

pub(super) const SOURCE: &str =
    "Bostan, Caruso and Schost (2015), with a recurrence for Newton's iteration";

/// For each entry, its p terms at one point.
type LocalEntries = Vec<Vec<u32>>;

/// The largest degree of a numerator.
fn degree_bound(connection: &Connection) -> u128 {
    connection.degree() as u128 * connection.pole_order() as u128
}

fn points_needed(connection: &Connection) -> usize {
    (degree_bound(connection) / connection.field().p() as u128) as usize + 1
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
    let (field, points) = (connection.field(), points(connection)?);
    let (terms, entries) = (
        points.len() as u64 * field.p(),
        connection.size() * connection.columns.len(),
    );
    context.note(|| {
        format!(
            "the ordinary points {points:?} determine numerators of degree {}",
            degree_bound(connection)
        )
    });
    let (factorials, values) = context.stage("values at the points", terms, || {
        if connection.is_companion {
            let values = || PointValues::new(connection, &points, context)?.at(&points, context);
            let (factorials, values) = rayon::join(|| Factorials::new(field), values);
            Ok((factorials, values?))
        } else {
            let factorials = Factorials::new(field);
            let values = point_values::of_system(connection, &points, &factorials, context)?;
            Ok((factorials, values))
        }
    })?;
    let (mut local, early) = context.stage("series at the points", terms, || {
        let kernel = Kernel::current().for_problems(points.len());
        let groups = points
            .par_chunks(kernel.lanes())
            .zip(values.par_chunks(kernel.lanes()));
        // A thread that has no series to expand prepares the shift of the last point.
        let is_spare = groups.len() % rayon::current_num_threads() != 0;
        let prepare = || is_spare.then(|| Shift::new(field, points[points.len() - 1], &factorials));
        let groups = groups.map(|(points, values)| {
            local_series(kernel, connection, points, values, &factorials, context)
        });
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
                .zip(&points)
                .zip(shifts)
                .try_for_each(|((entries, &a), shift)| {
                    shift
                        .unwrap_or_else(|| Shift::new(field, a, &factorials))
                        .apply(entries, context)
                })
        },
    )?;
    drop(factorials);
    let glued = context.stage("interpolation in x^p", entries as u64, || {
        glue(connection, &points, &local, context)
    })?;
    Ok(Numerators::by_columns(connection, glued))
}

/// The series of the numerators at each point: term n times n!, from the top down.
fn local_series(
    kernel: Kernel,
    connection: &Connection,
    points: &[u64],
    values: &[Matrix<Fp>],
    factorials: &Factorials,
    context: &Context,
) -> Result<Vec<LocalEntries>> {
    let (field, pole_order) = (connection.field(), connection.pole_order());
    let p = field.p() as usize;
    // l^p is constant modulo (x − a)^p, so l^e is l(a)^e over the (p − e)-th power of l/l(a).
    let system = |(&a, value): (&u64, &Matrix<Fp>)| {
        let start = value.scale(&field.pow(&connection.lead.eval(&a), pole_order));
        connection.local_system(a, start, field.p() - pole_order)
    };
    let systems: Vec<_> = points.iter().zip(values).map(system).collect();
    let blank = |_| {
        let mut terms = vec![0; p];
        prefer_huge_pages(&mut terms);
        terms
    };
    let entries = connection.size() * connection.columns.len();
    let mut local: Vec<LocalEntries> = points
        .iter()
        .map(|_| (0..entries).map(blank).collect())
        .collect();
    expansion::expand(
        kernel,
        connection,
        &systems,
        true,
        factorials,
        context,
        |expansion, degrees| {
            for entry in 0..entries {
                for (lane, entries) in local.iter_mut().enumerate() {
                    let slots = entries[entry][p - degrees.end..p - degrees.start]
                        .iter_mut()
                        .rev();
                    slots
                        .zip(expansion.output(lane, entry))
                        .for_each(|(slot, term)| *slot = term);
                }
            }
        },
    )?;
    Ok(local)
}

/// The polynomials with the given remainders modulo each x^p − a.
fn glue(
    connection: &Connection,
    points: &[u64],
    local: &[LocalEntries],
    context: &Context,
) -> Result<Vec<Packed>> {
    let field = connection.field();
    let vandermonde = Matrix::from_fn(field, points.len(), points.len(), |i, k| {
        field.pow(&points[i], k as u64)
    });
    let weights = vandermonde.inverse(context)?.expect("the points differ");
    let glued = (0..local[0].len()).into_par_iter().map(|entry| {
        let remainders: Vec<_> = local
            .iter()
            .map(|entries| Residues::from(&entries[entry][..]))
            .collect();
        let mut numerator = Packed::zeros(field, degree_bound(connection) as usize + 1);
        let mut blocks = numerator.residues_mut().chunks(field.p() as usize);
        Kernel::current().combine(field, weights.entries(), &remainders, &mut blocks);
        context.advance(1).map(|()| numerator.trimmed())
    });
    glued.collect()
}
