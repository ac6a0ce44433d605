//! One step after another: on scalars, or with points or stretches of the way in the vector lanes.

use rayon::prelude::*;

use super::Recurrence;
use crate::arith::kernel::{Kernel, Lane, Summation};
use crate::arith::{Context, Field, Fp, Matrix, Result};

/// Cycles of work between two checks for cancellation, and the least worth a thread.
const SLICE_CYCLES: f64 = 2e6;

impl Recurrence {
    fn summation(&self) -> Option<Summation> {
        Summation::of(self.field.p(), self.order().max(self.degree() + 1))
            .filter(|_| self.lead.is_none())
    }

    /// The products in one step.
    fn step_products(&self, cols: usize) -> f64 {
        let weights = self.tail.iter().flatten().filter(|c| **c != 0).count();
        (weights + 4 * (self.order() + self.degree()) + cols * (self.order() + 3)) as f64
    }

    /// Cycles in a step of [`Self::plain_steps`] (`cargo bench --bench arithmetic`).
    pub(super) fn plain_step_cost(&self, cols: usize) -> f64 {
        3.0 * (self.step_products(cols) + (self.order() * self.degree()) as f64) + 40.0
    }

    /// Cycles in a step of all lanes of a vector (`cargo bench --bench arithmetic`).
    fn vector_step_cost(&self, summation: Summation, cols: usize) -> f64 {
        self.step_products(cols)
            * if summation == Summation::Delayed {
                1.0
            } else {
                4.0
            }
            + 40.0
    }

    /// The steps without their divisions: the state times ∏ c_m(n), and that product.
    pub(super) fn plain_steps(
        &self,
        state: &Matrix<Fp>,
        from: u64,
        steps: u64,
    ) -> (Matrix<Fp>, u64) {
        let (field, order, cols) = (&self.field, self.order(), state.cols());
        let mut columns = state.transpose().entries().to_vec();
        let (mut falling, mut values, mut scale) = (vec![1; self.degree() + 1], vec![0; order], 1);
        for n in from..from + steps {
            for k in 1..falling.len() {
                falling[k] = field.mul(&falling[k - 1], &field.integer(n as i64 + 1 - k as i64));
            }
            let value = |c: &Vec<u64>| field.dot(c.iter().copied().zip(falling.iter().copied()));
            values
                .iter_mut()
                .zip(&self.tail)
                .for_each(|(slot, c)| *slot = value(c));
            let lead = self.lead.as_ref().map(value);
            for column in columns.chunks_mut(order) {
                let next = field.dot(values.iter().copied().zip(column.iter().copied()));
                column.copy_within(1.., 0);
                if let Some(lead) = lead {
                    column.iter_mut().for_each(|u| *u = field.mul(u, &lead));
                }
                column[order - 1] = next;
            }
            scale = field.mul(&scale, &lead.unwrap_or(1));
        }
        (
            Matrix::from_entries(field, cols, order, columns).transpose(),
            scale,
        )
    }

    fn lane(&self, state: &Matrix<Fp>, position: u64) -> Lane<'_> {
        Lane {
            coeffs: &self.tail,
            position,
            state: state.clone(),
        }
    }
}

/// Undoes the scaling of [`Recurrence::plain_steps`].
pub(super) fn unscaled((state, scale): (Matrix<Fp>, u64)) -> Matrix<Fp> {
    state.scale(
        &state
            .field()
            .inv(&scale)
            .expect("the leading coefficient does not vanish on the way"),
    )
}

/// The cycles it takes to advance each of `count` states in its own lane, and to cut the way of
/// each into stretches, whose whole transfer matrices fill the lanes.
fn vector_costs(
    recurrence: &Recurrence,
    summation: Summation,
    cols: usize,
    steps: u64,
    count: usize,
) -> (f64, f64) {
    let (lanes, order) = (Kernel::current().lanes(), recurrence.order());
    let by_states = (count.div_ceil(lanes) as f64)
        * steps as f64
        * recurrence.vector_step_cost(summation, cols);
    let stretch =
        (steps / lanes as u64 + 100) as f64 * recurrence.vector_step_cost(summation, order);
    (
        by_states,
        count as f64 * (stretch + (4 * lanes * order * order * cols) as f64),
    )
}

pub(super) fn cost(recurrence: &Recurrence, cols: usize, steps: u64, count: usize) -> f64 {
    let Some(summation) = recurrence.summation() else {
        return recurrence.plain_step_cost(cols) * steps as f64 * count as f64;
    };
    let (by_states, by_stretches) = vector_costs(recurrence, summation, cols, steps, count);
    by_states.min(by_stretches)
}

/// Runs `work` on the first step and the length of each slice of the way.
fn in_slices(
    steps: u64,
    step_cost: f64,
    mut work: impl FnMut(u64, u64) -> Result<()>,
) -> Result<()> {
    let slice = (SLICE_CYCLES / step_cost) as u64 + 256;
    (0..steps)
        .step_by(slice as usize)
        .try_for_each(|done| work(done, slice.min(steps - done)))
}

pub(super) fn advance_all(
    all: &[Recurrence],
    state: &Matrix<Fp>,
    from: u64,
    steps: u64,
    context: &Context,
) -> Result<Vec<Matrix<Fp>>> {
    let Some(first) = all.first() else {
        return Ok(Vec::new());
    };
    let Some(summation) = first.summation() else {
        return all
            .par_iter()
            .map(|one| on_scalars(one, state, from, steps, context))
            .collect();
    };
    let (by_states, by_stretches) = vector_costs(first, summation, state.cols(), steps, all.len());
    if by_stretches < by_states {
        return all
            .iter()
            .map(|one| in_stretches(one, summation, state, from, steps, context))
            .collect();
    }
    let mut lanes: Vec<_> = all.iter().map(|one| one.lane(state, from)).collect();
    unroll(
        &mut lanes,
        summation,
        steps,
        first.vector_step_cost(summation, state.cols()),
        context,
    )?;
    Ok(lanes.into_iter().map(|lane| lane.state).collect())
}

pub(super) fn on_scalars(
    recurrence: &Recurrence,
    state: &Matrix<Fp>,
    from: u64,
    steps: u64,
    context: &Context,
) -> Result<Matrix<Fp>> {
    let mut state = state.clone();
    in_slices(
        steps,
        recurrence.plain_step_cost(state.cols()),
        |done, len| {
            state = unscaled(recurrence.plain_steps(&state, from + done, len));
            context.advance(len)
        },
    )?;
    Ok(state)
}

fn unroll(
    lanes: &mut [Lane],
    summation: Summation,
    steps: u64,
    step_cost: f64,
    context: &Context,
) -> Result<()> {
    let kernel = Kernel::current().for_problems(lanes.len());
    let run = |vector: &mut [Lane]| {
        in_slices(steps, step_cost, |_, len| {
            kernel.unroll(summation, vector, len);
            context.advance(len * vector.len() as u64)
        })
    };
    if lanes.len() > kernel.lanes() && 10.0 * step_cost * steps as f64 > SLICE_CYCLES {
        lanes.par_chunks_mut(kernel.lanes()).try_for_each(run)
    } else {
        lanes.chunks_mut(kernel.lanes()).try_for_each(run)
    }
}

fn in_stretches(
    recurrence: &Recurrence,
    summation: Summation,
    state: &Matrix<Fp>,
    from: u64,
    steps: u64,
    context: &Context,
) -> Result<Matrix<Fp>> {
    let (identity, width) = (
        Matrix::identity(&recurrence.field, recurrence.order()),
        Kernel::current().lanes() as u64,
    );
    let step_cost = recurrence.vector_step_cost(summation, recurrence.order());
    let is_long = (steps / width) as f64 * step_cost > SLICE_CYCLES;
    let count = width
        * if is_long {
            rayon::current_num_threads() as u64
        } else {
            1
        };
    let len = steps / count;
    let mut lanes: Vec<_> = (0..count)
        .map(|i| recurrence.lane(&identity, from + i * len))
        .collect();
    unroll(&mut lanes, summation, len, step_cost, context)?;
    let state = lanes
        .iter()
        .fold(state.clone(), |state, lane| &lane.state * &state);
    on_scalars(
        recurrence,
        &state,
        from + count * len,
        steps % count,
        context,
    )
}
