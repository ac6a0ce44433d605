//! The whole curvature in time quasi-linear in p, after Bostan, Caruso and Schost (2015).
//!
//! A_p commutes with D + A, so its value at a point a gives its series modulo (x − a)^p term by
//! term. As (x − a)^p = x^p − a, gluing the series is interpolation in x^p. The cost is
//! O(r²·d²·p) for the series and O(r·d·p·log p) for the shifts; a system takes r times more.

use rayon::prelude::*;

use super::expansion::{self, Factorials};
use super::point_values::{self, PointValues};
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
    let mut local = context.stage("series at the points", terms, || {
        let lanes = expansion::kernel_for(points.len()).lanes();
        let groups = points.par_chunks(lanes).zip(values.par_chunks(lanes));
        let groups = groups
            .map(|(points, values)| local_series(connection, points, values, &factorials, context));
        Ok(groups
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect::<Vec<_>>())
    })?;
    context.stage(
        "shifts back to powers of x",
        (points.len() * entries) as u64,
        || {
            local
                .par_iter_mut()
                .zip(&points)
                .try_for_each(|(entries, &a)| shift_back(field, entries, a, &factorials, context))
        },
    )?;
    let glued = context.stage("interpolation in x^p", entries as u64, || {
        glue(connection, &points, &local, context)
    })?;
    Ok(Numerators::by_columns(connection, glued))
}

/// The series of the numerators at each point: term n times n!, from the top down.
fn local_series(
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

/// Takes the output of [`local_series`] to coefficients of powers of x, by a product with exp(−a·x).
fn shift_back(
    field: &Fp,
    entries: &mut LocalEntries,
    a: u64,
    factorials: &Factorials,
    context: &Context,
) -> Result<()> {
    let exponential =
        (a != 0).then(|| LowProduct::new(field, &exponential(field, field.neg(&a), factorials)));
    let share = entries.len().div_ceil(rayon::current_num_threads());
    entries.par_chunks_mut(share).try_for_each(|entries| {
        let (mut room, mut piece) = (Vec::new(), Vec::new());
        entries.iter_mut().try_for_each(|terms| {
            if let Some(exponential) = &exponential {
                exponential.multiply(terms, &mut room);
            }
            terms.reverse();
            for (terms, inverses) in terms
                .chunks_mut(PIECE)
                .zip(factorials.inverse.chunks(PIECE))
            {
                terms.clone_into(&mut piece);
                Kernel::current().multiply_termwise(
                    field,
                    piece[..].into(),
                    inverses.into(),
                    terms.into(),
                );
            }
            context.advance(1)
        })
    })
}

/// Terms scaled at a time.
const PIECE: usize = 1 << 14;

/// The terms c^n/n! for n < p.
fn exponential(field: &Fp, c: u64, factorials: &Factorials) -> Vec<u32> {
    let (kernel, mut terms) = (Kernel::current(), vec![0u32; factorials.inverse.len()]);
    prefer_huge_pages(&mut terms);
    let powers: Vec<u64> = std::iter::successors(Some(1), |power| Some(field.mul(power, &c)))
        .take(1024)
        .collect();
    let (mut scaled, leap, mut first) = (powers.clone(), field.pow(&c, powers.len() as u64), 1);
    for (terms, inverses) in terms
        .chunks_mut(powers.len())
        .zip(factorials.inverse.chunks(powers.len()))
    {
        kernel.combine(
            field,
            &[first],
            &[powers[..].into()],
            &mut [(&mut scaled[..]).into()],
        );
        kernel.multiply_termwise(field, scaled[..].into(), inverses.into(), terms.into());
        first = field.mul(&first, &leap);
    }
    terms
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
