//! Polynomial matrices over F_p, from their values at a geometric progression.

use std::sync::atomic::Ordering::Relaxed;

use super::{Invariant, PointCount, PolyMatrix};
use crate::arith::kernel::PivotedMatrix;
use crate::arith::poly::{make_primitive, max_len, normalize};
use crate::arith::{Context, Echelon, Field, Fp, Inserted, Matrix, Points, Poly, Result, parallel};

/// An entry of up to this many terms is summed at each point, and a longer one is transformed.
pub(super) const SUMMED_TERMS: usize = 64;

/// Work of fewer products than this is over in milliseconds, and is no stage of its own.
const STAGE_PRODUCTS: f64 = 1e7;

/// A task takes about this many products.
const TASK_PRODUCTS: usize = 200_000;

/// The points beyond those that determine a fraction, which tell it from chance.
const SPARE_POINTS: usize = 4;

/// Where the points for any kernel are at most this many times the fewest, doubling saves too little.
const NEAR_BOUND: usize = 4;

/// From this many rows on, the first relation is found at several points at once, on vectors.
pub(super) const VECTOR_ROWS: usize = 6;

/// That holds for entries of up to this many terms, since it sums them at each point.
const VECTOR_TERMS: usize = 512;

/// On vectors, a task takes this many points.
const VECTOR_TASK_POINTS: usize = 64;

/// The kernel at a point, after its [`free_columns`].
type PointKernel = (Vec<usize>, Vec<Vec<u64>>);

impl<F: Field> PolyMatrix<F> {
    /// Whether the first `limit` vectors of the kernel are worth seeking on vectors.
    pub(super) fn suits_vectors(&self, limit: usize) -> bool {
        let has_shape = (VECTOR_ROWS + 1..=self.rows + 1).contains(&self.cols);
        limit == 1 && has_shape && max_len(&self.entries) <= VECTOR_TERMS
    }
}

/// An entry, ready to give its values.
enum Entry<'a> {
    /// The coefficients from the valuation on.
    Terms(&'a [u64]),
    Values(Vec<u64>),
}

impl PolyMatrix<Fp> {
    /// `work` on the value at each point. No entry has more coefficients than there are points.
    fn at_points<T: Send>(
        &self,
        points: &Points,
        context: &Context,
        work: impl Fn(Matrix<Fp>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let field = &self.field;
        let count = points.count();
        let valuation = |f: &Poly<Fp>| f.valuation().unwrap_or(0);
        let is_long = |f: &&Poly<Fp>| f.len() - valuation(f) > SUMMED_TERMS;
        let long = self.entries.iter().filter(is_long).count();
        let bytes = 8.0 * long as f64 * count as f64;
        context.reserve(bytes, "evaluating this matrix", None)?;
        let entries = parallel::try_map(&self.entries, |f| {
            context.check()?;
            Ok(if is_long(&f) {
                Entry::Values(points.evaluate(f.coeffs()))
            } else {
                Entry::Terms(&f.coeffs()[valuation(f)..])
            })
        })?;
        // The summed terms need these powers of a point, and no others.
        let mut is_needed = vec![false; max_len(&self.entries)];
        for f in self.entries.iter().filter(|f| !is_long(f)) {
            is_needed[valuation(f)..f.len()].fill(true);
        }
        let exponents: Vec<_> = (0..is_needed.len()).filter(|&k| is_needed[k]).collect();
        let place = |k: usize| exponents.partition_point(|&e| e < k);
        let places: Vec<_> = self.entries.iter().map(|f| place(valuation(f))).collect();
        let abscissas = points.abscissas();

        let products = self.entries.len() as f64 * self.rows.min(self.cols) as f64;
        let counted = if products * count as f64 >= STAGE_PRODUCTS {
            context.clone()
        } else {
            context.quiet()
        };
        let run = (TASK_PRODUCTS / (products as usize).max(1)).max(1);
        let task = |start: usize| {
            // The k-th power of the point q^t is the t-th power of the point q^k.
            let power = |&k: &usize| field.pow(&abscissas[start], k as u64);
            let mut powers: Vec<_> = exponents.iter().map(power).collect();
            let at_point = |t: usize| {
                let values = entries
                    .iter()
                    .zip(&places)
                    .map(|(entry, &place)| match entry {
                        Entry::Values(values) => values[t],
                        Entry::Terms(terms) => {
                            field.dot(terms.iter().copied().zip(powers[place..].iter().copied()))
                        }
                    });
                let value = Matrix::from_entries(field, self.rows, self.cols, values.collect());
                for (power, &k) in powers.iter_mut().zip(&exponents) {
                    *power = field.mul(power, &abscissas[k]);
                }
                work(value)
            };
            let results = (start..count.min(start + run)).map(at_point);
            let results = results.collect::<Result<Vec<_>>>()?;
            counted.advance(results.len() as u64)?;
            Ok(results)
        };
        let runs = counted.stage("values of the matrix at points", count as u64, || {
            parallel::try_map((0..count).step_by(run), task)
        })?;
        Ok(runs.into_iter().flatten().collect())
    }

    /// `None` if F_p has too few points.
    pub(super) fn invariant_from_values(
        &self,
        which: Invariant,
        context: &Context,
    ) -> Result<Option<Vec<Poly<Fp>>>> {
        let Some(points) = Points::new(&self.field, self.minor_degree() + 1) else {
            return Ok(None);
        };
        let values = self.at_points(&points, context, |value| match which {
            Invariant::Determinant => Ok(vec![value.det(context)?]),
            Invariant::Charpoly => Ok(value.charpoly(context)?.into_coeffs()),
        })?;
        let interpolate = |k: usize| {
            context.check()?;
            let values = values.iter().map(|list| list[k]).collect();
            Ok(Poly::new(&self.field, points.interpolate(values)))
        };
        parallel::try_map(0..which.len(self.rows), interpolate).map(Some)
    }

    /// Doubles the number of points until they prove a kernel, so the cost follows the degree of
    /// the answer and not that of a minor. `None` if F_p runs out of points first.
    pub(super) fn kernel_from_values(
        &self,
        limit: usize,
        known: &PointCount,
        context: &Context,
    ) -> Result<Option<Vec<Vec<Poly<Fp>>>>> {
        let field = &self.field;
        let len = max_len(&self.entries);
        if len <= 1 {
            let kernel = self.eval(&0).kernel(context)?.into_iter().take(limit);
            let constants = |v: Vec<u64>| v.into_iter().map(|c| Poly::constant(field, c)).collect();
            return Ok(Some(kernel.map(constants).collect()));
        }
        let enough = 2 * self.minor_degree() + 4 * SPARE_POINTS;
        let least = 2 * len + len / 4 + SPARE_POINTS;
        let is_near = enough <= NEAR_BOUND * least && (enough as u64) < field.p();
        let mut count = match known.0.load(Relaxed) {
            0 if is_near => enough,
            known => known.max(least),
        };
        while let Some(points) = Points::new(field, count) {
            if let Some(kernel) = self.kernel_at(&points, limit, context)? {
                let longest = kernel.iter().map(|vector| max_len(vector)).max();
                let needed = 2 * longest.unwrap_or(0) + SPARE_POINTS;
                known.0.store(needed, Relaxed);
                return Ok(Some(kernel));
            }
            count = if count < enough {
                enough.min(2 * count)
            } else {
                2 * count
            };
        }
        Ok(None)
    }

    /// The first `limit` vectors of the kernel at each point.
    fn kernels_at_points(
        &self,
        points: &Points,
        limit: usize,
        context: &Context,
    ) -> Result<Vec<PointKernel>> {
        let described = |kernel: Vec<Vec<u64>>| (free_columns(&kernel, |c| *c == 0), kernel);
        let eliminate = |value: Matrix<Fp>| {
            let mut kernel = value.kernel(context)?;
            kernel.truncate(limit);
            let words = kernel.len() as f64 * self.cols as f64 * points.count() as f64;
            context.reserve(16.0 * words, "this kernel", None)?;
            Ok(described(kernel))
        };
        let abscissas = points.abscissas();
        let pivoted = self
            .suits_vectors(limit)
            .then(|| self.pivoted(abscissas[abscissas.len() - 1]));
        let Some(pivoted) = pivoted.flatten() else {
            return self.at_points(points, context, eliminate);
        };
        let task = |run: &[u64]| {
            context.check()?;
            let kernel = |(point, found): (&u64, Option<_>)| match found {
                Some(vector) => Ok(described(vec![vector])),
                None => eliminate(self.eval(point)),
            };
            let found = run.iter().zip(pivoted.kernels_at(run));
            found.map(kernel).collect::<Result<Vec<_>>>()
        };
        let runs = parallel::try_map(abscissas.chunks(VECTOR_TASK_POINTS), task)?;
        Ok(runs.into_iter().flatten().collect())
    }

    /// The matrix with its rows in the order of their pivots at a point, if there the last column is
    /// the only one without a pivot.
    fn pivoted(&self, point: u64) -> Option<PivotedMatrix> {
        let field = &self.field;
        let powers = std::iter::successors(Some(1), |power| Some(field.mul(power, &point)));
        let powers: Vec<_> = powers.take(max_len(&self.entries)).collect();
        let value = |f: &Poly<Fp>| field.dot_product(f.coeffs().iter().zip(&powers));
        let mut echelon = Echelon::new(field, self.cols);
        let mut leads = Vec::new();
        for i in 0..self.rows {
            leads.push(
                match echelon.insert(self.row(i).iter().map(value).collect()) {
                    Inserted::Row { lead, .. } => lead,
                    _ => self.cols,
                },
            );
        }
        if (0..self.cols).any(|j| leads.contains(&j) == (j + 1 == self.cols)) {
            return None;
        }
        let mut order: Vec<_> = (0..self.rows).collect();
        order.sort_by_key(|&i| leads[i]);
        let rows: Vec<_> = order.into_iter().map(|i| self.row(i)).collect();
        PivotedMatrix::new(field, &rows)
    }

    /// The kernel, if these points prove it.
    ///
    /// The columns that are independent at one point are independent. Each other column gets a
    /// vector v, interpolated so that M·v vanishes at every point; it is zero if its degree is
    /// lower than their number. At a point where the rank falls, v is made to vanish.
    fn kernel_at(
        &self,
        points: &Points,
        limit: usize,
        context: &Context,
    ) -> Result<Option<Vec<Vec<Poly<Fp>>>>> {
        let field = &self.field;
        let count = points.count();
        let vectors = self.cols.saturating_sub(self.rows).clamp(1, limit);
        let words = vectors as f64 * self.cols as f64 * count as f64;
        context.reserve(16.0 * words, "this kernel", None)?;
        let kernels = self.kernels_at_points(points, limit, context)?;
        let best = kernels.iter().map(|(free, _)| free).max();
        let best = best.expect("there are points");
        let good = |t: usize| (kernels[t].0 == *best).then(|| &kernels[t].1);
        if best.len() == 1 {
            return Ok(Some(Vec::new()));
        }

        // A random combination has the common denominator, and a random value forces a root on it.
        let mut random = fastrand::Rng::with_seed(count as u64);
        let mut element = || random.u64(..field.p());
        let weights: Vec<_> = (0..(best.len() - 1) * self.cols)
            .map(|_| element())
            .collect();
        let combination = (0..count).map(|t| match good(t) {
            Some(kernel) => field.dot(weights.iter().copied().zip(kernel.concat())),
            None => element(),
        });
        let combination = Poly::new(field, points.interpolate(combination.collect()));
        let [top, bottom] = combination.as_small_fraction(points.vanishing());
        if top.len() + bottom.len() + SPARE_POINTS / 2 > count {
            return Ok(None);
        }
        let scales = points.evaluate(bottom.coeffs());
        if (0..count).any(|t| good(t).is_none() && scales[t] != 0) {
            return Ok(None);
        }
        let entry = |index: usize| {
            context.check()?;
            let value = |t: usize| {
                good(t).map_or(0, |kernel| {
                    field.mul(&kernel[index / self.cols][index % self.cols], &scales[t])
                })
            };
            let values: Vec<_> = (0..count).map(value).collect();
            Ok(if values.iter().all(|&c| c == 0) {
                Poly::zero(field)
            } else {
                Poly::new(field, points.interpolate(values))
            })
        };
        let entries = parallel::try_map(0..weights.len(), entry)?;
        if max_len(&entries) + max_len(&self.entries) - 1 > count {
            return Ok(None);
        }
        // The denominator is the least that fits, so a lone vector has no content but forced roots.
        let is_primitive = best.len() == 2 && (0..count).all(|t| good(t).is_some());
        let mut kernel: Vec<_> = entries.chunks(self.cols).map(<[_]>::to_vec).collect();
        for vector in &mut kernel {
            context.check()?;
            if is_primitive {
                normalize(vector);
            } else {
                make_primitive(vector);
            }
        }
        Ok(Some(kernel))
    }
}

/// Where each vector of a kernel ends, and then `usize::MAX`. A value or an image of a matrix can
/// only make this list smaller.
pub(super) fn free_columns<T>(kernel: &[Vec<T>], is_zero: impl Fn(&T) -> bool) -> Vec<usize> {
    let end = |vector: &Vec<T>| vector.iter().rposition(|entry| !is_zero(entry));
    kernel.iter().filter_map(end).chain([usize::MAX]).collect()
}
