//! Tasks that run in parallel, and whose results reach the caller in order while others still run.
//!
//! The caller always holds the results of the first tasks, with no gap, and keeps them after a
//! cancellation.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::arith::{Context, Error, Result};

/// How often the waiting thread takes in results and looks for a cancellation.
const POLL: Duration = Duration::from_millis(20);

/// Takes the next results, on the thread of the caller. It can end the work early.
pub(crate) type Consumer<'a, T> = &'a mut dyn FnMut(Vec<T>) -> ControlFlow<()>;

/// Runs numbered tasks for [`in_order`].
pub(super) struct Workers<'a, T> {
    sender: Sender<(usize, T)>,
    /// Hands the finished results to the caller, if the work runs on the caller's thread.
    deliver: &'a mut dyn FnMut(),
}

impl<T: Send> Workers<'_, T> {
    /// Runs the tasks with these numbers, `at_once` of them at a time.
    pub fn run(
        &mut self,
        numbers: Range<usize>,
        at_once: usize,
        task: &(dyn Fn(usize) -> Result<T> + Sync),
    ) -> Result<()> {
        let next = AtomicUsize::new(numbers.start);
        let failure = Mutex::new(None);
        let sender = &self.sender;
        let threads = rayon::current_num_threads();
        let busy: Vec<_> = (0..threads).map(|_| AtomicBool::new(false)).collect();
        let work = |after_each: &mut dyn FnMut()| {
            // A thread that waits inside a task may pick up this loop. Running it there would hold
            // that task back, and with it all later results, until the very end.
            if rayon::current_thread_index().is_some_and(|k| busy[k].swap(true, Relaxed)) {
                return;
            }
            loop {
                let number = next.fetch_add(1, Relaxed);
                if number >= numbers.end {
                    return;
                }
                let send = |result| sender.send((number, result)).or(Err(Error::Cancelled));
                if let Err(error) = task(number).and_then(send) {
                    next.store(numbers.end, Relaxed);
                    let mut failure = failure.lock().unwrap_or_else(PoisonError::into_inner);
                    failure.get_or_insert(error);
                }
                after_each();
            }
        };
        rayon::in_place_scope(|scope| {
            for _ in 1..at_once.min(numbers.len()) {
                scope.spawn(|_| work(&mut || ()));
            }
            work(self.deliver);
        });
        (self.deliver)();
        let failure = failure.into_inner().unwrap_or_else(PoisonError::into_inner);
        failure.map_or(Ok(()), Err)
    }
}

/// Puts results back in the order of their numbers.
struct Sorter<'a, T> {
    /// It is dropped when the consumer wants no more, which stops the workers.
    receiver: Option<Receiver<(usize, T)>>,
    waiting: BTreeMap<usize, T>,
    delivered: usize,
    consumer: Consumer<'a, T>,
}

impl<T> Sorter<'_, T> {
    fn deliver(&mut self) {
        let Some(receiver) = &self.receiver else {
            return;
        };
        self.waiting.extend(receiver.try_iter());
        let ready: Vec<_> = (self.delivered..)
            .map_while(|number| self.waiting.remove(&number))
            .collect();
        self.delivered += ready.len();
        if !ready.is_empty() && (self.consumer)(ready).is_break() {
            self.receiver = None;
        }
    }
}

/// Gives `consumer` the results of the tasks that `schedule` runs, which are numbered from 0.
///
/// A cancellation is no error. A long product cannot stop, so a caller outside the thread pool does
/// not wait for the tasks that are then under way.
pub(super) fn in_order<T: Send + 'static>(
    context: &Context,
    schedule: impl FnOnce(&mut Workers<T>) -> Result<()> + Send + 'static,
    consumer: Consumer<T>,
) -> Result<()> {
    let (sender, receiver) = mpsc::channel();
    let mut sorter = Sorter {
        receiver: Some(receiver),
        waiting: BTreeMap::new(),
        delivered: 0,
        consumer,
    };
    // A thread of the pool, or the only thread there is, cannot stand by.
    let outcome = if cfg!(target_family = "wasm") || rayon::current_thread_index().is_some() {
        let deliver = &mut || sorter.deliver();
        schedule(&mut Workers { sender, deliver })
    } else {
        let (report, reports) = mpsc::channel();
        rayon::spawn(move || {
            let deliver = &mut || ();
            let work = AssertUnwindSafe(|| schedule(&mut Workers { sender, deliver }));
            report.send(panic::catch_unwind(work)).ok();
        });
        loop {
            let report = reports.recv_timeout(POLL);
            let is_cancelled = context.check().is_err();
            sorter.deliver();
            match report {
                Ok(outcome) => break outcome.unwrap_or_else(|panic| panic::resume_unwind(panic)),
                Err(_) if is_cancelled || sorter.receiver.is_none() => break Ok(()),
                Err(_) => {}
            }
        }
    };
    match outcome {
        Err(Error::Cancelled) => Ok(()),
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::parallel;

    fn results(
        count: usize,
        at_once: usize,
        context: &Context,
        task: impl Fn(usize) -> Result<usize> + Send + Sync + 'static,
    ) -> Result<Vec<usize>> {
        let mut all = Vec::new();
        let schedule = move |workers: &mut Workers<_>| workers.run(0..count, at_once, &task);
        in_order(context, schedule, &mut |ready| {
            all.extend(ready);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    #[test]
    fn results_keep_their_order_and_an_error_is_passed_on() {
        let context = Context::default();
        let check = || {
            assert_eq!(results(50, 3, &context, Ok), Ok((0..50).collect()));
            let failing = |k| (k != 7).then_some(k).ok_or(Error::ZeroOperator);
            assert_eq!(results(50, 3, &context, failing), Err(Error::ZeroOperator));
        };
        check();
        parallel::on_a_worker(check);
    }

    #[test]
    fn results_after_a_gap_are_left_out() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build();
        let later_one_is_done = AtomicBool::new(false);
        let task = move |k| {
            later_one_is_done.fetch_or(k == 9, Relaxed);
            while k == 3 && !later_one_is_done.load(Relaxed) {
                std::thread::yield_now();
            }
            (k != 3).then_some(k).ok_or(Error::Cancelled)
        };
        let run = || results(20, 2, &Context::default(), task);
        assert_eq!(pool.unwrap().install(run), Ok(vec![0, 1, 2]));
    }

    #[test]
    fn a_task_that_cannot_stop_is_not_waited_for() {
        let context = Context::default();
        let (release, stuck) = mpsc::channel::<()>();
        let stuck = Mutex::new(stuck);
        let canceller = context.clone();
        let results = results(4, 1, &context, move |k| {
            if k == 3 {
                canceller.cancel();
                let stuck = stuck.lock().unwrap();
                stuck.recv_timeout(Duration::from_secs(30)).ok();
            }
            Ok(k)
        });
        drop(release);
        assert_eq!(results, Ok(vec![0, 1, 2]));
    }
}
