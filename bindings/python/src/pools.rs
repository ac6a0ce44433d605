//! Each call has a pool of threads to itself, so that a short call never queues behind a long one.

use std::collections::BTreeMap;
use std::sync::Mutex;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::locked;

/// Enough for the deepest nesting that the language allows. Only the part in use takes memory.
pub const STACK_SIZE: usize = 64 << 20;

/// So many pools have a thread for each core. When they are all busy, so are the cores, and each
/// further pool has one thread.
const WIDE_POOLS: usize = 2;

struct Pools {
    process: u32,
    started: usize,
    /// By their numbers, so the wide ones come first.
    idle: BTreeMap<usize, &'static ThreadPool>,
}

static POOLS: Mutex<Pools> = Mutex::new(Pools::of(0));

impl Pools {
    const fn of(process: u32) -> Pools {
        Pools {
            process,
            started: 0,
            idle: BTreeMap::new(),
        }
    }
}

/// A pool that no other call gets until this is dropped.
pub struct Lease {
    number: usize,
    pub pool: &'static ThreadPool,
}

impl Lease {
    pub fn new() -> PyResult<Lease> {
        let mut pools = locked(&POOLS);
        let process = std::process::id();
        // A child of `fork` has none of its parent's threads, and starts its own.
        if pools.process != process {
            *pools = Pools::of(process);
        }
        if let Some((number, pool)) = pools.idle.pop_first() {
            return Ok(Lease { number, pool });
        }
        let number = pools.started;
        let mut builder = ThreadPoolBuilder::new().stack_size(STACK_SIZE + (1 << 20));
        if number >= WIDE_POOLS {
            builder = builder.num_threads(1);
        }
        let pool = builder
            .build()
            .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        // A thread reserves room for its allocations as it starts, and the budget must see that.
        pool.broadcast(|_| ());
        pools.started += 1;
        let pool = Box::leak(Box::new(pool));
        Ok(Lease { number, pool })
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        locked(&POOLS).idle.insert(self.number, self.pool);
    }
}
