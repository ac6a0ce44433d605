//! The whole curvature in time quasi-linear in p, after Bostan, Caruso and Schost (2015).
//!
//! Let m be a common denominator of the first column of A_p, and N the numerators over it, of
//! degree below K·p. (For a system, read all the columns for the first.) We find N modulo
//! (x − a)^p at K ordinary points a, and glue these remainders.
//!
//! **The series.** A_p commutes with D + A, which means A_p′ = A_p·A − A·A_p. So B = m·A_p solves
//! B′ = B·A − A·B + (m′/m)·B. At an ordinary point a, comparing the terms of degree n in x − a gives
//! (n + 1)·B_(n+1) from the earlier terms. We may divide by n + 1 up to n = p − 2, so the value
//! A_p(a) determines B modulo (x − a)^p. A term costs O(r²·d) products.
//!
//! **The gluing.** In characteristic p, (x − a)^p = x^p − a. Write N = Σ_(k<K) x^(kp)·N_k with
//! deg N_k < p. Its remainder by x^p − a is Σ a^k·N_k. So once each series is shifted back to
//! powers of x, one inverse Vandermonde matrix gives the N_k, coefficient by coefficient.
//!
//! The series cost O(r²·d²·p) in all, and the shifts O(r·d·p·log p). A system takes r times more.
//! Where 0 is ordinary, a second pass of the recurrence can replace the shifts: see `second_pass`.
//! Where F_p has fewer than K ordinary points, Katz's recurrence gives the remainder of N by
//! μ(x^p), for a polynomial μ whose roots stand in for the missing points.

mod local;
mod poles;
mod second_pass;
mod shift;
#[cfg(test)]
pub(super) mod tests;

use super::expansion::{self, FactorialTable};
use super::{Connection, Numerators, PointValues, katz};
use crate::arith::kernel::{Arena, Expansion, Kernel};
use crate::arith::{Context, Error, Field, Fp, LowProduct, Matrix, Packed, Poly, Result, parallel};
use local::{Cofactor, Stop, blocks};
use poles::{Pole, PoleBounds};
use second_pass::SecondPass;
use shift::Shift;

pub(super) const SOURCE: &str =
    "Bostan, Caruso and Schost (2015), with a recurrence for Newton's iteration";

/// A second pass can beat the shifts if the order is at most the degree, and their product is at
/// most this. Its cost for a term grows with that product, and the cost of a shift does not
/// (`cargo bench --bench targets -- routes`).
const SECOND_PASS_SIZE: usize = 100;

/// While p is below this times the order, the transforms of the shifts are short enough to win.
const SECOND_PASS_PRIME: u64 = 20_000;

/// The restarts of a second pass cost the same at any prime. They are repaid once p is this times
/// the square of the order times the degree.
const RESTART_PRIME: u64 = 25;

/// The series at one point cost about this times r/(p·d) of all of Katz's recurrence, as timed in
/// order 3 at p = 503 and degree 490.
const POINT_COST: f64 = 24.0;

/// `explain` lists the points up to this many.
const SHOWN_POINTS: usize = 12;

/// The memory that the method takes in addition to its answer, with this many points.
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

/// How the series at the points become coefficients of powers of x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Gluing {
    Shifts,
    /// A second pass where it applies, and the shifts elsewhere.
    SecondPass,
}

/// The denominator to work over, and the points that determine the numerators over it.
pub(super) struct Plan<'a> {
    connection: &'a Connection,
    factors: Vec<(Poly<Fp>, u64)>,
    poles: PoleBounds,
    /// The first `needed` ordinary points, or all that F_p has.
    points: Vec<u64>,
    needed: usize,
}

impl<'a> Plan<'a> {
    /// The caller has checked that the answer fits in memory. `apparent` is the product of the
    /// factors of l whose roots are apparent singularities.
    pub fn new(connection: &'a Connection, apparent: &Poly<Fp>, context: &Context) -> Result<Self> {
        let factors = connection.lead.irreducible_factors(context)?;
        let poles = PoleBounds::new(connection, &factors, apparent);
        let len = poles.numerator_len().max(1);
        let needed = (len as u64).div_ceil(connection.field().p()) as usize;
        Ok(Self {
            connection,
            factors,
            poles,
            points: connection.ordinary_points().take(needed).collect(),
            needed,
        })
    }

    /// The number of ordinary points that F_p lacks.
    pub fn missing(&self) -> usize {
        self.needed - self.points.len()
    }

    /// Fails if F_p has too few ordinary points.
    pub fn require_points(&self) -> Result<()> {
        if self.missing() == 0 {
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

    /// Whether the points of F_p, if they are too few, still save more than they cost. Katz's
    /// recurrence for m missing points skips the share (1 − m/d)² of its work.
    pub fn beats_katz(&self) -> bool {
        let connection = self.connection;
        let degree = connection.degree() as f64;
        let saved = (1.0 - self.missing() as f64 / degree).powi(2);
        let series = POINT_COST * (connection.size() * self.points.len()) as f64
            / (connection.field().p() as f64 * degree);
        self.points.len() > self.missing() && saved > series
    }

    pub fn fastest_gluing(&self) -> Gluing {
        let (order, degree) = (self.connection.size(), self.connection.degree());
        let is_small = order <= degree && order * degree <= SECOND_PASS_SIZE;
        let p = self.connection.field().p();
        let repays = || p >= RESTART_PRIME * ((order * degree) as u64).pow(2);
        if is_small && p >= SECOND_PASS_PRIME * order as u64 && repays() {
            Gluing::SecondPass
        } else {
            Gluing::Shifts
        }
    }

    /// It needs at least one ordinary point in F_p.
    pub fn numerators(self, gluing: Gluing, context: &Context) -> Result<Numerators> {
        let connection = self.connection;
        let size = connection.size();
        context.note(|| {
            let degree = self.poles.numerator_len().saturating_sub(1);
            let points = match self.needed {
                ..=SHOWN_POINTS if self.missing() == 0 => {
                    format!("the ordinary points {:?}", self.points)
                }
                count => format!("{count} ordinary points"),
            };
            format!("{points} determine numerators of degree {degree}")
        });
        // Each further column is longer than the one before by at most the degree.
        let further = size - connection.columns.len();
        let longest = self.poles.numerator_len() + further * connection.degree();
        let mut arena = Packed::arena(connection.field(), further * size, longest);
        let second_pass = (gluing == Gluing::SecondPass && self.missing() == 0 && self.needed > 1)
            .then(|| SecondPass::new(connection, &self.poles, &self.points))
            .flatten();
        let entries = match second_pass {
            Some(second_pass) => {
                context.note(|| {
                    "0 is ordinary, so a second pass of the recurrence replaces the shifts".into()
                });
                let (factorials, (), values) = self.values(|_, _| (), context)?;
                second_pass.numerators(&values, &factorials, &mut arena, context)?
            }
            None => self.by_shifts(&mut arena, context)?,
        };
        let mut entries = entries.into_iter();
        let column = |_| entries.by_ref().take(size).collect();
        let poles = self.poles.finite.iter().map(|(_, pole)| *pole);
        Ok(Numerators {
            columns: connection.columns.iter().map(column).collect(),
            factors: self.factors,
            exponents: poles.clone().map(Pole::order).collect(),
            leading: poles
                .map(|pole| pole.leading(connection.field().p()))
                .collect(),
            arena,
        })
    }

    /// The table of factorials, the result of `prepare` on that table, and A_p(a) at each point.
    /// For an operator the values need no table, so the two are computed side by side.
    fn values<T: Send>(
        &self,
        prepare: impl FnOnce(&FactorialTable, Stop) -> T + Send,
        context: &Context,
    ) -> Result<(FactorialTable, T, Vec<Matrix<Fp>>)> {
        let connection = self.connection;
        let points = &self.points;
        let factorials = |stop: Stop| {
            let table = FactorialTable::new(connection.field());
            let prepared = prepare(&table, stop);
            (table, prepared)
        };
        let terms = points.len() as u64 * connection.field().p();
        context.stage("values at the points", terms, || {
            let (values, (table, prepared)) = if connection.is_companion {
                let values = || PointValues::new(connection, points, context)?.at(points, context);
                local::beside(values, factorials, context)?
            } else {
                let tables = factorials(&|| true);
                (
                    expansion::values(connection, points, &tables.0, context)?,
                    tables,
                )
            };
            let grouping = local::grouping(connection, points.len());
            context.note(|| format!("the series run on the {}", grouping.name));
            Ok((table, prepared, values))
        })
    }

    /// The numerators, column after column. `further` is the memory for the columns that are
    /// derived from them, which an idle thread touches in advance.
    fn by_shifts(&self, further: &mut Arena, context: &Context) -> Result<Vec<Packed>> {
        let Self {
            connection,
            poles,
            points,
            ..
        } = self;
        let field = connection.field();
        let entries = connection.size() * connection.columns.len();
        let shifted = points.iter().filter(|a| **a != 0).count() * entries;
        // If the series will keep every thread busy, the shift is prepared earlier, while the
        // values are computed.
        let groups = points
            .len()
            .div_ceil(local::grouping(connection, points.len()).systems);
        let is_busy = groups >= rayon::current_num_threads();
        // The series at the k-th point borrows the room of N_k, and the remainders by μ follow.
        let (modulus, completion) = self.completion(context)?;
        let p = field.p() as usize;
        let len = (points.len() + modulus.len() - 1) * p;
        let mut arena = Packed::arena(field, entries, len);
        let early = |factorials: &FactorialTable, stop: Stop| {
            let shift = (is_busy && shifted > 0).then(|| Shift::new(field, factorials, shifted));
            arena.fault_in(stop);
            further.fault_in(stop);
            shift
        };
        let (factorials, early_shift, values) = self.values(early, context)?;

        let prepare_shift = || Shift::new(field, &factorials, shifted);
        let blank = |_| Packed::zeros_in(&arena, field, len);
        let mut numerators: Vec<_> = (0..entries).map(blank).collect();
        drop(arena);
        let shift = context.stage("series at the points", (points.len() * p) as u64, || {
            let systems = local::systems(connection, poles, points, &values);
            let outputs = blocks(&mut numerators, p);
            let expand = || local::expand(connection, &systems, outputs, &factorials, context);
            // A group of series is one chain of steps, which threads cannot share. A thread without
            // a group prepares the shift, and touches the memory of the later stages.
            let prepare = |stop: Stop| {
                let mut shift = (shifted > 0 && !stop()).then(prepare_shift);
                shift.iter_mut().for_each(|shift| shift.fault_in(stop));
                further.fault_in(stop);
                shift
            };
            match is_busy {
                true => expand().map(|()| early_shift),
                false => Ok(local::beside(expand, prepare, context)?.1),
            }
        })?;

        context.stage("shifts back to powers of x", shifted as u64, || {
            let cofactor = Cofactor::new(field, poles);
            parallel::try_map(
                points.iter().zip(blocks(&mut numerators, p)),
                |(&a, entries)| cofactor.multiply(a, entries, context),
            )?;
            if shifted > 0 {
                let shift = shift.unwrap_or_else(prepare_shift);
                shift.apply(&factorials, points, blocks(&mut numerators, p), context)?;
            }
            Ok(())
        })?;
        drop(factorials);
        context.stage("interpolation in x^p", entries as u64, || {
            let weights = lagrange_weights(field, points, &modulus);
            parallel::try_map(
                numerators.into_iter().enumerate(),
                |(entry, mut numerator)| {
                    let mut blocks = numerator.residues_mut().chunks(p);
                    for (k, block) in blocks[points.len()..].iter_mut().enumerate() {
                        block.copy_from(completion[entry].residues().slice(k * p..(k + 1) * p));
                    }
                    Kernel::current().combine_in_place(field, weights.entries(), &mut blocks);
                    context.advance(1).map(|()| numerator.trimmed())
                },
            )
        })
    }

    /// A polynomial μ whose roots stand in for the missing points, and the numerators modulo
    /// μ(x^p). If no point is missing, μ is 1 and the list is empty.
    ///
    /// Katz's recurrence works over a power of l, which has each factor q some k times more than
    /// our denominator. To divide by q^k, take j with j·p ≥ k. Then q^(−k) = q^(jp − k)/q(x^p)^j,
    /// and inverting q(x^p) modulo μ(x^p) is inverting q modulo μ.
    fn completion(&self, context: &Context) -> Result<(Poly<Fp>, Vec<Packed>)> {
        let connection = self.connection;
        let field = connection.field();
        if self.missing() == 0 {
            return Ok((Poly::one(field), Vec::new()));
        }
        let p = field.p();
        let extension = connection.ordinary_extension(self.missing(), context)?;
        let modulus = extension.modulus();
        let reduced = |f: Poly<Fp>| modulus.remainder_by_pth_power(f.coeffs().into());
        let mut divisor = extension.one();
        let mut powers = Vec::new();
        for ((q, multiplicity), (_, pole)) in self.factors.iter().zip(&self.poles.finite) {
            let surplus = multiplicity * connection.pole_order() - pole.order();
            let power = extension.pow(&extension.reduce(q), surplus.div_ceil(p));
            divisor = extension.mul(&divisor, &power);
            powers.push((q.clone(), surplus.next_multiple_of(p) - surplus));
        }
        let inverse = extension.inv(&divisor).expect("the point is ordinary");
        let ratio = Poly::group_by_exponent(powers)
            .iter()
            .fold(inverse.inflate(p as usize), |product, (q, k)| {
                reduced(product * q.pow(*k))
            });
        let columns = katz::columns(connection, Some(modulus), context)?;
        let entries = parallel::try_map(columns.iter().flatten(), |entry| {
            context.check()?;
            Ok(Packed::from(&reduced(entry.unpack(field) * &ratio)))
        })?;
        Ok((modulus.clone(), entries))
    }
}

/// The matrix that gives the coefficients of a polynomial from its values at the points, followed
/// by the coefficients of its remainder by `modulus`. For the modulus 1, that is the inverse of the
/// Vandermonde matrix. The modulus has no root among the points.
fn lagrange_weights(field: &Fp, points: &[u64], modulus: &Poly<Fp>) -> Matrix<Fp> {
    let at_points = Poly::vanishing(field, points);
    let mut columns = (&at_points * modulus).lagrange_basis(points);
    if !modulus.is_constant() {
        let mut factor = at_points.inverse_mod(modulus).expect("they are coprime");
        for _ in 1..modulus.len() {
            columns.push(&factor * &at_points);
            factor = factor.shift_up(1).rem(modulus);
        }
    }
    let size = columns.len();
    Matrix::from_fn(field, size, size, |k, i| columns[i].coeff(k))
}
