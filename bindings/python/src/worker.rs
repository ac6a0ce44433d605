//! Work runs on a pool of threads, while the calling thread releases the GIL and watches for signals.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use dfq::{Context, ScriptError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::convert::{Handle, bridge, exception, to_python};
use crate::host::{Event, Relay};
use crate::memory::{self, Gauge};
use crate::pools::Lease;

/// A short call ends before a sleeping thread would wake, so the caller first waits awake.
const SPIN: Duration = Duration::from_micros(200);

/// How often Python's signal handlers run.
const TICK: Duration = Duration::from_millis(40);

/// How long cancelled work may take to return. One huge product cannot look up from its work.
const GRACE: Duration = Duration::from_millis(150);

/// The same for a sweep, whose finished rows are worth waiting for.
const SWEEP_GRACE: Duration = Duration::from_secs(10);

/// The calling thread's end of some work.
struct Job {
    events: Receiver<Event>,
    context: Context,
    gauge: Gauge,
    /// Whether the work was cancelled for the memory that it took.
    outgrown: bool,
}

impl Job {
    /// Waits for about a tick. It needs no GIL, so other threads cannot delay the watch on memory.
    fn next_event(&mut self, awake_until: Instant) -> Option<Event> {
        while Instant::now() < awake_until {
            if let Ok(event) = self.events.try_recv() {
                return Some(event);
            }
            std::thread::yield_now();
        }
        let end = Instant::now() + TICK;
        while Instant::now() < end {
            if self.gauge.is_exceeded() {
                self.outgrown = true;
                self.context.cancel();
            }
            if let Ok(event) = self.events.recv_timeout(memory::READING_LIFETIME) {
                return Some(event);
            }
        }
        None
    }

    /// Passes events on to Python, up to the end of the work or an exception.
    fn relay(&mut self, py: Python) -> PyResult<()> {
        let awake_until = Instant::now() + SPIN;
        loop {
            match py.detach(|| self.next_event(awake_until)) {
                Some(Event::End) => return Ok(()),
                Some(Event::Text(text)) => drop(bridge(py)?.call_method1("write", (text,))?),
                Some(Event::Note(text)) => drop(bridge(py)?.call_method1("warn", (text,))?),
                Some(Event::Show(value)) => {
                    bridge(py)?.call_method1("show", (Handle(value),))?;
                }
                Some(Event::Plot(sweep)) => {
                    bridge(py)?.call_method1("plot", (Handle(sweep),))?;
                }
                Some(Event::Rows(rows)) => {
                    bridge(py)?.call_method1("keep_rows", (to_python(py, &rows)?,))?;
                }
                None => {}
            }
            py.check_signals()?;
        }
    }

    /// Cancels the work after an exception, and gives that the rows of a sweep that it cut short.
    /// A second exception ends the wait.
    fn abandon(&mut self, py: Python, interruption: &PyErr) -> PyResult<()> {
        let is_sweeping = self.context.is_sweeping();
        let grace = if is_sweeping { SWEEP_GRACE } else { GRACE };
        self.context.cancel();
        let start = Instant::now();
        // A sweep that has no row yet must not leave those of an earlier one in their place.
        let mut kept = is_sweeping.then(|| PyList::empty(py).into_any());
        while start.elapsed() < grace {
            match py.detach(|| self.next_event(start)) {
                Some(Event::End) => break,
                Some(Event::Rows(rows)) => kept = Some(to_python(py, &rows)?),
                _ => py.check_signals()?,
            }
        }
        if let Some(rows) = kept {
            bridge(py)?.call_method1("keep_rows", (rows, interruption.value(py)))?;
        }
        Ok(())
    }
}

pub fn perform<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&mut Relay, &Context) -> Result<T, ScriptError> + Send + 'static,
) -> PyResult<T> {
    let lease = Lease::new()?;
    let gauge = Gauge::new();
    let context = Context::with_max_memory(gauge.budget);
    let (event_sender, events) = mpsc::channel();
    let (result_sender, result) = mpsc::sync_channel(1);
    let mut job = Job {
        events,
        context: context.clone(),
        gauge,
        outgrown: false,
    };
    lease.pool.spawn(move || {
        let mut host = Relay(event_sender);
        if let Ok(outcome) = catch_unwind(AssertUnwindSafe(|| work(&mut host, &context))) {
            result_sender.send(outcome).ok();
        }
        // The caller's next call must find this pool idle.
        drop(lease);
        host.send(Event::End);
    });
    if let Err(interruption) = job.relay(py) {
        job.abandon(py, &interruption)?;
        return Err(interruption);
    }
    match result.try_recv() {
        // A cancelled sweep returns its first rows, which must not pass for all of them.
        Ok(_) if job.outgrown => Err(out_of_memory(py, gauge.budget)?),
        Ok(outcome) => outcome.map_err(|error| exception(py, &error)),
        Err(_) => Err(PyRuntimeError::new_err(
            "internal error in dfq: please report it, with the input that led to it",
        )),
    }
}

fn out_of_memory(py: Python, budget: u64) -> PyResult<PyErr> {
    let message = format!(
        "this computation has outgrown the budget of {} MiB of memory, or what is free",
        budget >> 20
    );
    let hint = format!("{} sets the budget", memory::SETTING);
    let error = bridge(py)?.call_method1("Error", (message, hint))?;
    Ok(PyErr::from_value(error))
}
