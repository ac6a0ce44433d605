//! The matrix factorial in about √steps operations (Bostan, Gaudry and Schost, 2007).
//!
//! Let F_k(i) be the matrix of the k steps from n = from + i·k on. Its entries are polynomials
//! in i, held by their values at 0, 1, 2, …, and F_2k(i) = F_k(2i + 1)·F_k(2i).

use super::Recurrence;
use super::linear::{self, LaneUse};
use crate::arith::kernel::Kernel;
use crate::arith::{Context, Convolver, Extrapolation, Field, Fp, Matrix, Result, parallel};

/// Cycles in a butterfly, in scaling a value, and in a product and a reduction of a small matrix
/// product (`cargo bench --bench arithmetic`).
const BUTTERFLY: f64 = 0.8;
const SCALING: f64 = 8.0;
const PRODUCT: f64 = 2.0;
const REDUCTION: f64 = 20.0;

/// Matrices that are held at a time, and that go to a thread at a time.
const BATCH: usize = 1024;
const TASK: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct GiantSteps {
    /// The first k, reached by single steps.
    base: u64,
    doublings: u32,
    pub cost: f64,
    pub bytes: f64,
}

/// The values of each entry of F_k, row after row, and last of the factor that F_k is scaled by.
type Samples = Vec<Vec<u64>>;

impl Recurrence {
    /// (a, b) such that F_k has degree at most a·k + b.
    fn growth(&self) -> (u64, u64) {
        let graded = self
            .tail
            .iter()
            .rev()
            .enumerate()
            .all(|(lag, c)| c.end() <= lag + 2);
        // Then the weight of u_n in u_(n+k) has degree at most k.
        if graded && self.lead.is_none() && self.degree() > 1 {
            (1, self.order() as u64)
        } else {
            (self.degree() as u64, 0)
        }
    }

    fn sample_count(&self, block: u64) -> usize {
        let (per_step, offset) = self.growth();
        (per_step * block + offset + 1) as usize
    }

    fn entry_count(&self) -> usize {
        self.order().pow(2) + usize::from(self.lead.is_some())
    }

    fn gather(&self, samples: &[Vec<u64>], i: usize) -> (Matrix<Fp>, u64) {
        let (entries, scale) = samples.split_at(self.order().pow(2));
        let matrix = Matrix::from_entries(
            &self.field,
            self.order(),
            self.order(),
            entries.iter().map(|values| values[i]).collect(),
        );
        (matrix, scale.first().map_or(1, |values| values[i]))
    }

    /// The samples of the scaled matrices `matrix(0)`, …, `matrix(count − 1)`.
    fn scatter(
        &self,
        count: usize,
        context: &Context,
        matrix: impl Fn(usize) -> (Matrix<Fp>, u64) + Sync,
    ) -> Result<Samples> {
        let mut samples = vec![Vec::with_capacity(count); self.entry_count()];
        for start in (0..count).step_by(BATCH) {
            let end = count.min(start + BATCH);
            let task = |first: usize| {
                let one = |i| context.check().map(|()| matrix(i));
                (first..end.min(first + TASK))
                    .map(one)
                    .collect::<Result<Vec<_>>>()
            };
            let batch = parallel::try_map((start..end).step_by(TASK), task)?;
            for (matrix, scale) in batch.into_iter().flatten() {
                samples
                    .iter_mut()
                    .zip(matrix.entries().iter().chain([&scale]))
                    .for_each(|(values, value)| values.push(*value));
            }
        }
        Ok(samples)
    }
}

fn then((first, a): (Matrix<Fp>, u64), (second, b): (Matrix<Fp>, u64)) -> (Matrix<Fp>, u64) {
    (second * &first, first.field().mul(&a, &b))
}

impl GiantSteps {
    pub fn block(&self) -> u64 {
        self.base << self.doublings
    }

    /// The cheapest plan, if the field has the points for one.
    pub fn best(recurrence: &Recurrence, cols: usize, steps: u64) -> Option<Self> {
        let lengths = (6..=34.min(usize::BITS - 2))
            .map(|log| 1u64 << log)
            .take_while(|len| {
                (len / 16).saturating_pow(2) <= steps.saturating_mul(recurrence.growth().0)
            });
        lengths
            .filter_map(|len| Self::for_transforms(recurrence, cols, steps, len))
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// The plan whose last samples just fill half a transform of length `len`.
    pub fn for_transforms(
        recurrence: &Recurrence,
        cols: usize,
        steps: u64,
        len: u64,
    ) -> Option<Self> {
        let (per_step, offset) = recurrence.growth();
        let longest = (len / 2).checked_sub(offset + 1)? / per_step;
        let doublings = longest.checked_ilog2()?.saturating_sub(3);
        let base = longest >> doublings;
        let block = base << doublings;
        let p = recurrence.field.p();
        if block > steps || len > p || steps / block > p {
            return None;
        }
        let order = recurrence.order() as f64;
        let entries = recurrence.entry_count() as f64;
        let samples = len as f64 / 2.0;
        let giants = (steps / block) as f64;
        let primes = Convolver::primes(&recurrence.field, len as usize) as f64;
        let transforms =
            (4.0 + (giants / samples).ceil()) * primes * Convolver::cost(len as usize) as f64;
        let extrapolating =
            (entries + 1.0) * (transforms * BUTTERFLY + (4.0 * samples + giants) * SCALING);
        let multiplying =
            (2.0 * samples * order + giants * cols as f64) * order * (order * PRODUCT + REDUCTION);
        let starting = (recurrence.sample_count(base) as u64 * base) as f64
            * recurrence.plain_step_cost(recurrence.order());
        let overhead = (2.0 * samples + giants) * 300.0 + doublings as f64 * 1e5;
        let cost = extrapolating
            + multiplying
            + starting
            + overhead
            + LaneUse::best(recurrence, cols, steps % block, 1).1;
        let words =
            (entries + 2.0 + rayon::current_num_threads() as f64) * samples * (3.0 + 2.0 * primes)
                + giants;
        Some(Self {
            base,
            doublings,
            cost,
            bytes: words * size_of::<u64>() as f64,
        })
    }

    pub fn advance(
        &self,
        recurrence: &Recurrence,
        state: &Matrix<Fp>,
        from: u64,
        steps: u64,
        context: &Context,
    ) -> Result<Matrix<Fp>> {
        let field = &recurrence.field;
        let block = self.block();
        let samples = self.last_samples(recurrence, from, steps / 2, context)?;
        let known = samples[0].len();
        let giants = (steps / block) as usize;
        let mut reached = (state.clone(), 1);
        let mut take = |samples: &[Vec<u64>]| {
            let count = samples[0].len().min(giants);
            for i in 0..count {
                let (matrix, scale) = recurrence.gather(samples, i);
                reached = (matrix * &reached.0, field.mul(&scale, &reached.1));
            }
            context.advance(count as u64 * block / 2)
        };
        take(&samples)?;
        Extrapolation::new(Kernel::current(), field, known, giants.max(known)).extend(
            samples,
            context,
            |more| take(&more),
        )?;
        let state = linear::unscaled(reached);
        let done = giants as u64 * block;
        let (layout, _) = LaneUse::best(recurrence, state.cols(), steps - done, 1);
        let mut states =
            layout.advance_all(&[(recurrence, &state)], from + done, steps - done, context)?;
        Ok(states.swap_remove(0))
    }

    /// The samples of F_block, for `progress` units of progress.
    fn last_samples(
        &self,
        recurrence: &Recurrence,
        from: u64,
        progress: u64,
        context: &Context,
    ) -> Result<Samples> {
        let field = &recurrence.field;
        let identity = Matrix::identity(&recurrence.field, recurrence.order());
        let mut samples = recurrence.scatter(recurrence.sample_count(self.base), context, |i| {
            recurrence.plain_steps(&identity, from + i as u64 * self.base, self.base)
        })?;
        for level in 1..=self.doublings {
            let count = recurrence.sample_count(self.base << level);
            Extrapolation::new(Kernel::current(), field, samples[0].len(), 2 * count).extend(
                samples.clone(),
                context,
                |more| {
                    samples
                        .iter_mut()
                        .zip(more)
                        .for_each(|(values, more)| values.extend(more));
                    Ok(())
                },
            )?;
            samples = recurrence.scatter(count, context, |i| {
                then(
                    recurrence.gather(&samples, 2 * i),
                    recurrence.gather(&samples, 2 * i + 1),
                )
            })?;
            context.advance(progress >> (self.doublings + 1 - level))?;
        }
        Ok(samples)
    }
}
