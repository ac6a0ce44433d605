//! Matrices of operators over F_p: the product and the application of Bostan and Schost's section 6.

mod forms;
mod giant_steps;
mod product;
#[cfg(test)]
mod tests;

pub(crate) use giant_steps::GiantSteps;

use super::cleared::max_len;
use crate::arith::{Context, Fp, Poly, Result, parallel};

/// Work is cut into at most this many tasks, enough to keep many threads evenly busy.
const TASKS: usize = 256;

/// A square matrix of operators with polynomial coefficients, of positive size.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OperatorMatrix {
    pub size: usize,
    /// Row after row, the coefficients of 1, D, D², …: equally many in each entry, and at least one.
    pub entries: Vec<Vec<Poly<Fp>>>,
}

impl OperatorMatrix {
    pub(super) fn scalar(coeffs: Vec<Poly<Fp>>) -> Self {
        Self {
            size: 1,
            entries: vec![coeffs],
        }
    }

    fn field(&self) -> &Fp {
        self.entries[0][0].field()
    }

    pub fn order(&self) -> usize {
        self.entries[0].len() - 1
    }

    fn degree(&self) -> usize {
        self.entries
            .iter()
            .map(|entry| max_len(entry))
            .fold(1, usize::max)
            - 1
    }
}

/// `work(0)`, …, `work(count − 1)`, on all threads.
fn in_parallel<T: Send>(
    count: usize,
    context: &Context,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    // Some items take under a microsecond, so a task takes a run of them.
    let run = count.div_ceil(TASKS).max(1);
    let task = |start: usize| {
        let items = (start..count.min(start + run)).map(|i| context.check().and_then(|()| work(i)));
        items.collect::<Result<Vec<_>>>()
    };
    let runs = parallel::try_map((0..count).step_by(run), task)?;
    Ok(runs.into_iter().flatten().collect())
}

/// Each of `tops` divided by `bottom`, which is not zero at 0, modulo x^len.
fn series(
    tops: Vec<Poly<Fp>>,
    bottom: &Poly<Fp>,
    len: usize,
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    if bottom.is_one() {
        return Ok(tops);
    }
    let inverse = bottom.inverse_series(len).expect("the origin is no pole");
    in_parallel(
        tops.len(),
        context,
        |i| Ok(tops[i].mul_trunc(&inverse, len)),
    )
}
