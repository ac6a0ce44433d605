//! Work on several threads.
//!
//! Each use of one of rayon's adaptors compiles its whole scheduler anew. These functions pass
//! their work through `dyn`, so that the scheduler is compiled once. An item costs a lock and a
//! task, so it should take microseconds or more.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::Result;

/// A place from which one task takes its input, or in which it leaves its result.
struct Slot<T>(Mutex<Option<T>>);

impl<T> Slot<T> {
    fn new(value: Option<T>) -> Self {
        Self(Mutex::new(value))
    }

    fn replace(&self, value: Option<T>) -> Option<T> {
        let mut slot = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        std::mem::replace(&mut slot, value)
    }

    fn take(&self) -> T {
        self.replace(None).expect("each task runs once")
    }
}

#[inline(never)]
fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(task);
}

/// Calls `work` on every item.
pub(crate) fn for_each<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    let items: Vec<_> = items.into_iter().map(Some).map(Slot::new).collect();
    run(items.len(), &|i| work(items[i].take()));
}

/// The results of `work`, in the order of the items.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let slots = |item| (Slot::new(Some(item)), Slot::new(None));
    let slots: Vec<_> = items.into_iter().map(slots).collect();
    run(slots.len(), &|i| {
        slots[i].1.replace(Some(work(slots[i].0.take())));
    });
    slots.iter().map(|(_, result)| result.take()).collect()
}

/// Like [`map`], for work that can fail. After an error no further item is started.
pub(crate) fn try_map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> Result<U> + Sync,
) -> Result<Vec<U>> {
    let failed = AtomicBool::new(false);
    let results = map(items, |item| {
        (!failed.load(Relaxed)).then(|| work(item).inspect_err(|_| failed.store(true, Relaxed)))
    });
    results.into_iter().flatten().collect()
}

/// Runs `work` on a thread of the pool. If it ran outside the pool, each parallel call in it would
/// wait twice for a sleeping thread to wake: once for a worker, and once for the caller.
pub(crate) fn on_a_worker<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    join(work, || ()).0
}

/// Runs two tasks and returns both results. The first starts at once, and the second as soon as a
/// thread is free.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (first, second) = (Slot::new(Some(first)), Slot::new(Some(second)));
    let results = (Slot::new(None), Slot::new(None));
    run(2, &|i| match i {
        0 => drop(results.0.replace(Some(first.take()()))),
        _ => drop(results.1.replace(Some(second.take()()))),
    });
    (results.0.take(), results.1.take())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Error;

    #[test]
    fn results_keep_their_order_and_errors_come_through() {
        assert_eq!(map(0..100, |i| i * i)[..4], [0, 1, 4, 9]);
        assert_eq!(join(|| 1, || "two"), (1, "two"));
        let mut values = [1, 2, 3];
        for_each(&mut values, |value| *value *= 2);
        assert_eq!(values, [2, 4, 6]);
        assert_eq!(try_map(0..3, Ok).unwrap(), [0, 1, 2]);
        let failing = try_map(0..100, |i| match i {
            57 => Err(Error::DivisionByZero),
            _ => Ok(i),
        });
        assert!(matches!(failing, Err(Error::DivisionByZero)));
    }
}
