//! One step after another: on scalars, or with points or stretches of the way in the vector lanes.

use super::Recurrence;
use crate::arith::kernel::{FallingSum, Kernel, Lane, LaneKernel};
use crate::arith::{Context, Field, Fp, Matrix, Result, parallel};

/// Cycles of work between two checks for cancellation, and the least worth a thread.
const SLICE_CYCLES: f64 = 2e6;

/// Where single steps run.
#[derive(Clone, Copy, Debug)]
pub(super) enum LaneUse {
    Scalars,
    /// Each recurrence in a lane of its own.
    Lanes(LaneKernel),
    /// The way of each is cut into stretches, whose whole transfer matrices fill the lanes.
    Stretches(LaneKernel),
}

impl Recurrence {
    /// The kernel for `count` recurrences like this one, unless it divides or the prime is too large.
    pub(super) fn lane_kernel(&self, kernel: Kernel, count: usize) -> Option<LaneKernel> {
        let terms = self.order().max(self.degree() + 1);
        kernel
            .for_unrolling(&self.field, terms, count)
            .filter(|_| self.lead.is_none())
    }

    fn coefficient_count(&self) -> f64 {
        self.tail.iter().map(|c| c.coeffs.len()).sum::<usize>() as f64
    }

    /// The products in one step, with the reductions counted as some.
    fn step_products(&self, cols: usize) -> f64 {
        let order = self.order() as f64;
        self.coefficient_count()
            + 4.0 * (order + self.degree() as f64)
            + cols as f64 * (order + 6.0)
    }

    /// Cycles in a step of [`Self::plain_steps`] (`cargo bench --bench arithmetic`).
    pub(super) fn plain_step_cost(&self, cols: usize) -> f64 {
        3.0 * (self.step_products(cols) + self.coefficient_count()) + 40.0
    }

    /// Cycles in a step of all lanes of a vector.
    fn vector_step_cost(&self, kernel: LaneKernel, cols: usize) -> f64 {
        self.step_products(cols) * kernel.product_cost() + 30.0
    }

    /// The steps without their divisions: the state times ∏ c_m(n), and that product.
    pub fn plain_steps(&self, state: &Matrix<Fp>, from: u64, steps: u64) -> (Matrix<Fp>, u64) {
        let field = &self.field;
        let order = self.order();
        let mut columns = state.transpose().entries().to_vec();
        let mut falling = vec![1; self.degree() + 1];
        let mut values = vec![0; order];
        let mut scale = 1;
        for n in from..from + steps {
            for k in 1..falling.len() {
                falling[k] = field.mul(&falling[k - 1], &field.integer(n as i64 + 1 - k as i64));
            }
            let value = |c: &FallingSum| field.dot_product(c.coeffs.iter().zip(&falling[c.low..]));
            for (slot, c) in values.iter_mut().zip(&self.tail) {
                *slot = value(c);
            }
            let lead = self.lead.as_ref().map(value);
            for column in columns.chunks_mut(order) {
                let next = field.dot_product(values.iter().zip(&*column));
                column.copy_within(1.., 0);
                if let Some(lead) = lead {
                    column.iter_mut().for_each(|u| *u = field.mul(u, &lead));
                }
                column[order - 1] = next;
            }
            scale = field.mul(&scale, &lead.unwrap_or(1));
        }
        let columns = Matrix::from_entries(field, state.cols(), order, columns);
        (columns.transpose(), scale)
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
    let inverse = state.field().inv(&scale);
    state.scale(&inverse.expect("the leading coefficient does not vanish on the way"))
}

impl LaneUse {
    /// The cheapest for `count` recurrences of this shape, and its cycles.
    pub fn best(recurrence: &Recurrence, cols: usize, steps: u64, count: usize) -> (Self, f64) {
        let kernel = |count| recurrence.lane_kernel(Kernel::current(), count);
        let (Some(few), Some(wide)) = (kernel(count), kernel(usize::MAX)) else {
            let cost = recurrence.plain_step_cost(cols) * steps as f64 * count as f64;
            return (Self::Scalars, cost);
        };
        let vectors = count.div_ceil(wide.lanes()) as f64;
        let by_lanes = vectors * steps as f64 * recurrence.vector_step_cost(wide, cols);
        let order = recurrence.order();
        let stretch =
            (steps / wide.lanes() as u64 + 100) as f64 * recurrence.vector_step_cost(wide, order);
        let joining = (4 * wide.lanes() * cols) as f64 * (order as f64).powi(2);
        let by_stretches = count as f64 * (stretch + joining);
        if by_stretches < by_lanes {
            (Self::Stretches(wide), by_stretches)
        } else {
            (Self::Lanes(few), by_lanes)
        }
    }

    /// How many recurrences one thread takes for the price of one.
    pub fn width(self) -> usize {
        match self {
            Self::Lanes(kernel) => kernel.lanes(),
            _ => 1,
        }
    }

    /// The memory of the recurrences under way, with their states as matrices and as vectors.
    pub fn bytes(self, recurrence: &Recurrence, cols: usize, count: usize) -> f64 {
        let threads = rayon::current_num_threads();
        let (running, cols) = match self {
            Self::Stretches(kernel) => (threads * kernel.lanes(), recurrence.order()),
            _ => (
                count
                    .min(threads * self.width())
                    .next_multiple_of(self.width()),
                cols,
            ),
        };
        let words = recurrence.coefficient_count() + recurrence.order() as f64 * cols as f64;
        3.0 * running as f64 * words * size_of::<u64>() as f64
    }

    pub fn name(self) -> String {
        match self {
            Self::Scalars => "64-bit integers, with no vector kernel".into(),
            Self::Lanes(kernel) | Self::Stretches(kernel) => kernel.name(),
        }
    }

    /// As [`Recurrence::advance_all`].
    pub fn advance_all(
        self,
        all: &[(&Recurrence, &Matrix<Fp>)],
        from: u64,
        steps: u64,
        context: &Context,
    ) -> Result<Vec<Matrix<Fp>>> {
        match self {
            Self::Scalars => parallel::try_map(all, |(one, state)| {
                on_scalars(one, state, from, steps, context)
            }),
            Self::Stretches(kernel) => all
                .iter()
                .map(|(one, state)| in_stretches(one, kernel, state, from, steps, context))
                .collect(),
            Self::Lanes(kernel) => {
                let mut lanes: Vec<_> = all
                    .iter()
                    .map(|(one, state)| one.lane(state, from))
                    .collect();
                let step_cost = |(one, state): &(&Recurrence, &Matrix<Fp>)| {
                    one.vector_step_cost(kernel, state.cols())
                };
                let cost = all.first().map_or(0.0, step_cost) * steps as f64;
                in_lanes(
                    &mut lanes,
                    kernel,
                    steps,
                    10.0 * cost > SLICE_CYCLES,
                    context,
                )?;
                Ok(lanes.into_iter().map(|lane| lane.state).collect())
            }
        }
    }
}

fn on_scalars(
    recurrence: &Recurrence,
    state: &Matrix<Fp>,
    from: u64,
    steps: u64,
    context: &Context,
) -> Result<Matrix<Fp>> {
    let slice = (SLICE_CYCLES / recurrence.plain_step_cost(state.cols())) as usize + 8;
    (0..steps)
        .step_by(slice)
        .try_fold(state.clone(), |state, done| {
            let len = (steps - done).min(slice as u64);
            let state = unscaled(recurrence.plain_steps(&state, from + done, len));
            context.advance(len).map(|()| state)
        })
}

fn in_lanes(
    lanes: &mut [Lane],
    kernel: LaneKernel,
    steps: u64,
    is_long: bool,
    context: &Context,
) -> Result<()> {
    let run = |vector: &mut [Lane]| {
        let count = vector.len() as u64;
        kernel.unroll(vector, steps, &mut |done| context.advance(done * count))
    };
    let mut vectors = lanes.chunks_mut(kernel.lanes());
    if is_long {
        parallel::try_map(vectors, run).map(drop)
    } else {
        vectors.try_for_each(run)
    }
}

fn in_stretches(
    recurrence: &Recurrence,
    kernel: LaneKernel,
    state: &Matrix<Fp>,
    from: u64,
    steps: u64,
    context: &Context,
) -> Result<Matrix<Fp>> {
    let identity = Matrix::identity(&recurrence.field, recurrence.order());
    let step_cost = recurrence.vector_step_cost(kernel, recurrence.order());
    let is_long = (steps / kernel.lanes() as u64) as f64 * step_cost > SLICE_CYCLES;
    let threads = if is_long {
        rayon::current_num_threads()
    } else {
        1
    };
    let count = (kernel.lanes() * threads) as u64;
    let len = steps / count;
    let mut lanes: Vec<_> = (0..count)
        .map(|i| recurrence.lane(&identity, from + i * len))
        .collect();
    in_lanes(&mut lanes, kernel, len, is_long, context)?;
    let join = |state: Matrix<Fp>, lane: &Lane| context.check().map(|()| &lane.state * &state);
    let state = lanes.iter().try_fold(state.clone(), join)?;
    on_scalars(
        recurrence,
        &state,
        from + count * len,
        steps % count,
        context,
    )
}
