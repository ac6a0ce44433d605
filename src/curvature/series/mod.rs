//! The whole curvature in time quasi-linear in p, after Bostan, Caruso and Schost (2015).
//!
//! A_p commutes with D + A, so its value at a point a gives its series modulo (x − a)^p term by
//! term. As (x − a)^p = x^p − a, gluing the series is interpolation in x^p. The cost is
//! O(r²·d²·p) for the series and O(r·d·p·log p) for the shifts; a system takes r times more.

mod local;
mod poles;
mod shift;
#[cfg(test)]
mod tests;
mod values;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::expansion::FactorialTable;
use super::{Connection, Numerators};
use crate::arith::kernel::{Arena, Expansion, Kernel, SystemSize};
use crate::arith::{Context, Error, Field, Fp, LowProduct, Matrix, Packed, Poly, Result, parallel};
use local::{Cofactor, LocalEntries};
use poles::{Pole, PoleBounds};
use shift::Shift;

pub(super) const SOURCE: &str =
    "Bostan, Caruso and Schost (2015), with a recurrence for Newton's iteration";

/// The memory taken beside the answer, at this many points.
pub(super) fn working_bytes(connection: &Connection, points: f64) -> f64 {
    let field = connection.field();
    let entries = (connection.size() * connection.columns.len()) as f64;
    let threads = rayon::current_num_threads() as f64;
    let tables = (points * entries + 2.0 + threads) * field.p() as f64 * size_of::<u32>() as f64;
    let shifts = LowProduct::bytes(field, field.p().min(Packed::LIMIT))
        * (threads.min(points) + threads.min(points * entries));
    let expansion = Expansion::bytes(
        connection.size(),
        connection.columns.len(),
        connection.degree(),
    );
    tables + shifts + threads.min(points) * expansion
}

/// The denominator to work over, and the points that determine the numerators over it.
pub(super) struct Plan<'a> {
    connection: &'a Connection,
    factors: Vec<(Poly<Fp>, u64)>,
    poles: PoleBounds,
    /// As many as are needed, or all that F_p has.
    points: Vec<u64>,
    needed: usize,
}

impl<'a> Plan<'a> {
    /// For an answer that fits in memory. `apparent` is the product of the apparent factors of l.
    pub fn new(connection: &'a Connection, apparent: &Poly<Fp>, context: &Context) -> Result<Self> {
        let factors = connection.lead.irreducible_factors(context)?;
        let poles = PoleBounds::new(connection, &factors, apparent);
        let len = poles.certain().numerator_len().max(1);
        let needed = (len as u64).div_ceil(connection.field().p()) as usize;
        Ok(Self {
            connection,
            factors,
            poles,
            points: connection.ordinary_points().take(needed).collect(),
            needed,
        })
    }

    /// Fails if F_p has too few ordinary points.
    pub fn require_points(&self) -> Result<()> {
        if self.points.len() == self.needed {
            return Ok(());
        }
        Err(Error::Domain(format!(
            "the series method needs {} ordinary point{} in F_{}, where the leading coefficient is not zero, and finds {}",
            self.needed,
            if self.needed == 1 { "" } else { "s" },
            self.connection.field().p(),
            self.points.len()
        )))
    }

    pub fn numerators(mut self, context: &Context) -> Result<Numerators> {
        self.require_points()?;
        let connection = self.connection;
        let size = connection.size();
        let len = self.poles.certain().numerator_len().max(1);
        context.note(|| {
            format!(
                "the ordinary points {:?} determine numerators of degree {}",
                self.points,
                len - 1
            )
        });
        // Each further column is longer than the one before by at most the degree.
        let further = size - connection.columns.len();
        let longest = self.poles.numerator_len() + further * connection.degree();
        let mut arena = Packed::arena(connection.field(), further * size, longest);
        // Numerators within their degree bound are right: times the factors that were expected to
        // cancel, they have the remainders of the true ones, and a degree that those determine.
        let mut entries = self.glued_series(&mut arena, context)?;
        if entries
            .iter()
            .any(|entry| entry.len() > self.poles.numerator_len())
        {
            self.poles = self.poles.certain();
            arena = Arena::default();
            entries = self.glued_series(&mut arena, context)?;
        }
        let mut entries = entries.into_iter();
        let column = |_| entries.by_ref().take(size).collect();
        let poles = self.poles.finite.iter().map(|(_, pole)| *pole);
        Ok(Numerators {
            columns: connection.columns.iter().map(column).collect(),
            factors: self.factors,
            exponents: poles.clone().map(Pole::order).collect(),
            is_exact: poles.map(|pole| matches!(pole, Pole::Exact(_))).collect(),
            arena,
        })
    }

    /// The curvature times the denominator, modulo x^p − a at every point, by columns.
    /// `further` is the room for the columns that follow.
    fn glued_series(&self, further: &mut Arena, context: &Context) -> Result<Vec<Packed>> {
        let Self {
            connection,
            poles,
            points,
            ..
        } = self;
        let field = connection.field();
        let terms = points.len() as u64 * field.p();
        let entries = connection.size() * connection.columns.len();
        let shifted = points.iter().filter(|a| **a != 0).count() * entries;
        let size = SystemSize {
            order: connection.size(),
            degree: connection.degree(),
            is_companion: connection.is_companion,
        };
        let grouping = Kernel::current().grouping(field, size, points.len());
        // If the series leave no thread idle, the shift is prepared beside the values.
        let is_busy = points.len().div_ceil(grouping.systems) >= rayon::current_num_threads();
        let early = |factorials: &FactorialTable| {
            (is_busy && shifted > 0).then(|| Shift::new(field, factorials, shifted))
        };
        let (factorials, early_shift, values) =
            context.stage("values at the points", terms, || {
                values::with_factorials(connection, points, early, context)
            })?;

        let p = factorials.direct.len();
        let mut glued = Packed::arena(field, entries, points.len() * p);
        let prepare_shift = || Shift::new(field, &factorials, shifted);
        context.note(|| format!("the series run on the {}", grouping.name));
        let (mut local, shift) = context.stage("series at the points", terms, || {
            let arena = Packed::arena(field, points.len() * entries, p);
            let groups = points
                .chunks(grouping.systems)
                .zip(values.chunks(grouping.systems));
            let is_done = AtomicBool::new(false);
            let expand = || {
                let local = parallel::try_map(groups, |group| {
                    let tables = (&factorials, &arena);
                    local::series(grouping.kernel, connection, poles, group, tables, context)
                });
                is_done.store(true, Relaxed);
                local
            };
            // A group of series is one chain of steps. A thread that has none does what the
            // later stages need and the series do not give.
            let prepare = || {
                let stop = || is_done.load(Relaxed) || context.check().is_err();
                let mut shift = (shifted > 0 && !stop()).then(prepare_shift);
                shift.iter_mut().for_each(|shift| shift.fault_in(&stop));
                glued.fault_in(&stop);
                further.fault_in(&stop);
                shift
            };
            let (local, shift) = if is_busy {
                (expand(), early_shift)
            } else {
                parallel::join(expand, prepare)
            };
            Ok((local?.into_iter().flatten().collect::<Vec<_>>(), shift))
        })?;

        context.stage("shifts back to powers of x", shifted as u64, || {
            let cofactor = Cofactor::new(field, poles);
            parallel::try_map(points.iter().zip(&mut local), |(&a, entries)| {
                cofactor.multiply(a, entries, context)
            })?;
            match shifted {
                0 => Ok(()),
                _ => shift.unwrap_or_else(prepare_shift).apply(
                    &factorials,
                    points,
                    &mut local,
                    context,
                ),
            }
        })?;
        drop(factorials);
        context.stage("interpolation in x^p", entries as u64, || {
            glue(field, points, &local, &glued, context)
        })
    }
}

/// The polynomials with the given remainders modulo each x^p − a.
fn glue(
    field: &Fp,
    points: &[u64],
    local: &[LocalEntries],
    arena: &Arena,
    context: &Context,
) -> Result<Vec<Packed>> {
    let weights = lagrange_weights(field, points);
    parallel::try_map(0..local[0].len(), |entry| {
        let remainders: Vec<_> = local
            .iter()
            .map(|entries| entries[entry].residues())
            .collect();
        let p = remainders[0].len();
        let mut numerator = Packed::zeros_in(arena, field, points.len() * p);
        let mut blocks = numerator.residues_mut().chunks(p);
        Kernel::current().combine(field, weights.entries(), &remainders, &mut blocks);
        context.advance(1).map(|()| numerator.trimmed())
    })
}

/// The inverse of the Vandermonde matrix: its columns are Lagrange's polynomials.
fn lagrange_weights(field: &Fp, points: &[u64]) -> Matrix<Fp> {
    let linear = |a: &u64| Poly::new(field, vec![field.neg(a), 1]);
    let vanishing = points
        .iter()
        .fold(Poly::one(field), |product, a| product * linear(a));
    let lagrange = |a: &u64| {
        let others = vanishing.div_exact(&linear(a));
        others.scale(&field.inv(&others.eval(a)).expect("the points differ"))
    };
    let columns: Vec<_> = points.iter().map(lagrange).collect();
    Matrix::from_fn(field, points.len(), points.len(), |k, i| {
        columns[i].coeff(k)
    })
}
