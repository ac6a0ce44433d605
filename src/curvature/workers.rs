//! Independent tasks whose finished results outlive a cancellation.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use crate::arith::{Context, Error, Result, parallel};

/// How often the waiting thread looks for a cancellation.
const POLL: Duration = Duration::from_millis(20);

/// The results of the tasks `0..count`, in their order, from `workers` tasks at a time.
/// After a cancellation they are those that had finished.
pub(super) fn finished<T: Send + 'static>(
    count: usize,
    workers: usize,
    context: &Context,
    task: impl Fn(usize) -> Result<T> + Send + Sync + 'static,
) -> Result<Vec<T>> {
    let results = Arc::new(Mutex::new(BTreeMap::new()));
    let shared = results.clone();
    let next = AtomicUsize::new(0);
    let work = move |_| loop {
        let index = next.fetch_add(1, Relaxed);
        if index >= count {
            return Ok(());
        }
        match task(index) {
            Ok(result) => {
                let mut results = shared.lock().unwrap_or_else(PoisonError::into_inner);
                results.insert(index, result);
            }
            Err(Error::Cancelled) => return Ok(()),
            Err(error) => {
                next.store(count, Relaxed);
                return Err(error);
            }
        }
    };
    until_cancelled(context, move || {
        parallel::try_map(0..workers, work).map(drop)
    })?;
    let mut results = results.lock().unwrap_or_else(PoisonError::into_inner);
    Ok(std::mem::take(&mut *results).into_values().collect())
}

/// Runs `work` on the pool. A long product cannot stop, so after a cancellation it ends unwatched.
fn until_cancelled(
    context: &Context,
    work: impl FnOnce() -> Result<()> + Send + 'static,
) -> Result<()> {
    // A thread of the pool, or the only thread there is, cannot stand by.
    if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
        return work();
    }
    let (sender, receiver) = mpsc::channel();
    rayon::spawn(move || drop(sender.send(panic::catch_unwind(AssertUnwindSafe(work)))));
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(outcome) => return outcome.unwrap_or_else(|panic| panic::resume_unwind(panic)),
            Err(_) if context.check().is_err() => return Ok(()),
            Err(_) => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_an_error_is_passed_on() {
        let context = Context::default();
        assert_eq!(finished(50, 3, &context, Ok), Ok((0..50).collect()));
        let failing = |k| {
            if k == 7 {
                Err(Error::ZeroOperator)
            } else {
                Ok(k)
            }
        };
        assert_eq!(finished(50, 3, &context, failing), Err(Error::ZeroOperator));
    }

    #[test]
    fn a_task_that_cannot_stop_is_not_waited_for() {
        let context = Context::default();
        let (release, stuck) = mpsc::channel::<()>();
        let stuck = Mutex::new(stuck);
        let canceller = context.clone();
        let results = finished(4, 1, &context, move |k| {
            if k == 3 {
                canceller.cancel();
                stuck
                    .lock()
                    .unwrap()
                    .recv_timeout(Duration::from_secs(30))
                    .ok();
            }
            Ok(k)
        });
        drop(release);
        assert_eq!(results, Ok(vec![0, 1, 2]));
    }
}
