//! The budget of a call, and the watch on what it really takes. Python's own data and the values
//! of earlier calls lie in the same process, so both start from the memory that is still free.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::locked;

/// How hints name the way to set the budget.
pub const SETTING: &str = "dfq.set_max_memory";

/// What a call may take beside its values: stacks, tables and buffers.
const SLACK: u64 = 64 << 20;

/// The default budget when next to nothing is free.
const LEAST_BUDGET: u64 = 1 << 20;

/// To ask the system costs more than a short call, so its answer is kept for this long.
pub const READING_LIFETIME: Duration = Duration::from_millis(10);

static CHOSEN_BUDGET: Mutex<Option<u64>> = Mutex::new(None);

fn spare_memory() -> u64 {
    static READING: Mutex<Option<(Instant, u64)>> = Mutex::new(None);
    let last = *locked(&READING);
    if let Some((_, bytes)) = last.filter(|(time, _)| time.elapsed() < READING_LIFETIME) {
        return bytes;
    }
    let bytes = dfq::spare_memory();
    *locked(&READING) = Some((Instant::now(), bytes));
    bytes
}

#[pyfunction]
pub fn max_memory() -> u64 {
    Gauge::new().budget
}

#[pyfunction]
pub fn set_max_memory(size: Option<u64>) {
    *locked(&CHOSEN_BUDGET) = size;
}

/// Notices work that has slipped past the estimates, before an allocation fails and ends Python.
#[derive(Clone, Copy)]
pub struct Gauge {
    pub budget: u64,
    /// The work must stop when less than this is free.
    least_spare: u64,
}

impl Gauge {
    pub fn new() -> Gauge {
        let spare = spare_memory();
        let budget = locked(&CHOSEN_BUDGET).unwrap_or((spare / 4 * 3).max(LEAST_BUDGET));
        let allowed = budget.saturating_add(budget / 16 + SLACK);
        Gauge {
            budget,
            least_spare: spare.saturating_sub(allowed).max(spare / 8),
        }
    }

    pub fn is_exceeded(&self) -> bool {
        spare_memory() < self.least_spare
    }
}
