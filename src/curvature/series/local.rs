//! The series of the numerators at ordinary points.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::poles::{Pole, PoleBounds};
use crate::arith::kernel::{Filter, Grouping, Kernel, LocalSystem, ResiduesMut, SystemSize};
use crate::arith::{Context, Field, Fp, LowProduct, Matrix, Packed, Poly, Result, parallel};
use crate::curvature::Connection;
use crate::curvature::expansion::{self, FactorialTable};

/// Up to this degree, multiplying a series by a fraction is faster term by term than by transforms.
/// The figure is for floats, and is about where the two costs in `fp/product.rs` meet.
const FILTERED_DEGREE: usize = 400;

/// The polynomial q moved to the point a and scaled to be 1 there: q(x + a)/q(a).
fn unit_at(q: &Poly<Fp>, a: u64) -> Poly<Fp> {
    let scale = q.field().inv(&q.eval(&a)).expect("the point is ordinary");
    q.translate(&a).scale(&scale)
}

/// The system at the point a whose solution, once multiplied by the [`Cofactor`], is the curvature
/// times its denominator.
fn system(connection: &Connection, poles: &PoleBounds, a: u64, value: &Matrix<Fp>) -> LocalSystem {
    let field = connection.field();
    let powers = poles
        .finite
        .iter()
        .map(|(q, pole)| field.pow(&q.eval(&a), pole.order()));
    let denominator = powers.fold(1, |product, power| field.mul(&product, &power));
    let mut system = connection.local_system(a, value.scale(&denominator));
    for (q, pole) in &poles.finite {
        if let Pole::Twisted { order, .. } = pole {
            let q = unit_at(q, a);
            let (top, bottom) = &system.twist;
            system.twist = (
                top * &q + bottom * &q.derivative().scale(&field.reduce(*order)),
                bottom * &q,
            );
        }
    }
    system
}

/// The systems at the points, from the values of the curvature there.
pub(super) fn systems(
    connection: &Connection,
    poles: &PoleBounds,
    points: &[u64],
    values: &[Matrix<Fp>],
) -> Vec<LocalSystem> {
    let pairs = points.iter().zip(values);
    parallel::map(pairs, |(&a, value)| system(connection, poles, a, value))
}

/// The kernel for `count` systems of this connection, and how many it takes at once.
pub(super) fn grouping(connection: &Connection, count: usize) -> Grouping {
    let size = SystemSize {
        order: connection.size(),
        is_companion: connection.is_companion,
    };
    Kernel::current().grouping(connection.field(), size, count)
}

/// The columns of a table, from its rows.
fn transposed<T>(rows: impl IntoIterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    let mut columns = Vec::new();
    for row in rows {
        columns.resize_with(row.len(), Vec::new);
        for (column, item) in columns.iter_mut().zip(row) {
            column.push(item);
        }
    }
    columns
}

/// The blocks of p terms of some numerators, by block and then by entry.
pub(super) fn blocks(numerators: &mut [Packed], p: usize) -> Vec<Vec<ResiduesMut<'_>>> {
    transposed(
        numerators
            .iter_mut()
            .map(|entry| entry.residues_mut().chunks(p)),
    )
}

/// Writes p terms of the solution of each system to `outputs`, which go by system and then by
/// entry. It reports p units of progress for each system.
pub(super) fn expand(
    connection: &Connection,
    systems: &[LocalSystem],
    outputs: Vec<Vec<ResiduesMut>>,
    factorials: &FactorialTable,
    context: &Context,
) -> Result<()> {
    let grouping = grouping(connection, systems.len());
    let mut outputs = outputs.into_iter();
    let groups = systems.chunks(grouping.systems).map(|group| {
        let by_entry = transposed(outputs.by_ref().take(group.len()));
        (group, by_entry.into_iter().flatten().collect::<Vec<_>>())
    });
    parallel::try_map(groups, |(group, mut outputs)| {
        let expansion = grouping.kernel.horizontal(group, connection.is_companion);
        let mut expansion = expansion.ok_or_else(expansion::too_large)?;
        expansion::expand(&mut *expansion, group, factorials, &mut outputs, context)
    })?;
    Ok(())
}

/// Tells whether chores that can wait should stop.
pub(super) type Stop<'a> = &'a dyn Fn() -> bool;

/// Runs `work`, and meanwhile `chores` on a spare thread.
pub(super) fn beside<T: Send, U: Send>(
    work: impl FnOnce() -> Result<T> + Send,
    chores: impl FnOnce(Stop) -> U + Send,
    context: &Context,
) -> Result<(T, U)> {
    let is_done = AtomicBool::new(false);
    let work = || {
        let outcome = work();
        is_done.store(true, Relaxed);
        outcome
    };
    let stop = || is_done.load(Relaxed) || context.check().is_err();
    let (outcome, result) = parallel::join(work, || chores(&stop));
    Ok((outcome?, result))
}

/// The fraction that the denominator of the curvature equals modulo (x − a)^p, apart from a
/// constant and from the twisted factors. A power q^p is constant modulo (x − a)^p, so a factor
/// q^(p−k) of the denominator counts as 1/q^k.
pub(super) struct Cofactor {
    /// The numerator of the fraction: the product of the factors whose roots are apparent
    /// singularities.
    apparent: Poly<Fp>,
    /// The denominator of the fraction, as polynomials q with their exponents k.
    divisors: Vec<(Poly<Fp>, u64)>,
}

impl Cofactor {
    pub fn new(field: &Fp, poles: &PoleBounds) -> Self {
        let mut apparent = Poly::one(field);
        let mut divisors = Vec::new();
        for (q, pole) in &poles.finite {
            match *pole {
                Pole::Apparent => apparent = apparent * q,
                Pole::Exact(order) | Pole::Bounded(order) => {
                    divisors.push((q.clone(), order.next_multiple_of(field.p()) - order));
                }
                Pole::Twisted { .. } => {}
            }
        }
        Self {
            apparent,
            divisors: Poly::group_by_exponent(divisors),
        }
    }

    /// The polynomial that the cofactor divides by, scaled to be 1 at 0, which is ordinary.
    /// `None` if there are apparent singularities, so that the cofactor also multiplies.
    pub fn reciprocal(&self) -> Option<Poly<Fp>> {
        let field = self.apparent.field();
        let product = || unit_at(&Poly::product_of_powers(field, &self.divisors), 0);
        self.apparent.is_one().then(product)
    }

    /// Multiplies the series at `a` by the cofactor, scaled to be 1 there.
    pub fn multiply(&self, a: u64, entries: Vec<ResiduesMut>, context: &Context) -> Result<()> {
        let field = self.apparent.field();
        let len = entries[0].len();
        let top = unit_at(&self.apparent, a).truncate(len);
        let bottom = self
            .divisors
            .iter()
            .fold(Poly::one(field), |product, (q, k)| {
                product.mul_trunc(&unit_at(q, a).pow(*k), len)
            });
        if top.is_one() && bottom.is_one() {
            return Ok(());
        }
        let kernel = Kernel::current();
        let speed = if kernel.has_shorts(field) { 2 } else { 1 };
        if top.len() + bottom.len() <= speed * FILTERED_DEGREE {
            let mut product = Packed::zeros(field, if top.is_one() { 0 } else { len });
            for mut entry in entries {
                context.check()?;
                if top.is_one() {
                    kernel.divide(field, entry, bottom.coeffs());
                } else {
                    let filter = Filter::new(top.coeffs(), entry.as_residues());
                    kernel.filter(field, &[filter], bottom.coeffs(), product.residues_mut());
                    entry.copy_from(product.residues());
                }
            }
            return Ok(());
        }
        let inverse = bottom.inverse_series(len).expect("the constant term is 1");
        let series = top.mul_trunc(&inverse, len);
        let mut terms: Vec<_> = (0..len).map(|n| series.coeff(n) as u32).collect();
        let by_series = LowProduct::new(field, &terms, entries.len());
        let mut room = Vec::new();
        for mut entry in entries {
            context.check()?;
            ResiduesMut::from(&mut terms[..]).copy_from(entry.as_residues());
            by_series.multiply(&mut terms, &mut room);
            entry.copy_from(terms[..].into());
        }
        Ok(())
    }
}
