//! Work runs on a pool of threads, while the calling thread releases the GIL and watches for signals.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use dfq::{Context, ScriptError};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::{Handle, bridge, exception};
use crate::host::{Event, Relay};
use crate::locked;

/// Enough for the deepest nesting that the language allows. Only the part in use takes memory.
pub const STACK_SIZE: usize = 64 << 20;

/// A short call ends before a sleeping thread would wake, so the caller first waits awake.
const SPIN: Duration = Duration::from_micros(200);

/// How often Python's signal handlers run.
const TICK: Duration = Duration::from_millis(40);

/// How long cancelled work may take to return. One huge product cannot look up from its work.
const GRACE: Duration = Duration::from_millis(150);

static BUDGET: LazyLock<u64> = LazyLock::new(dfq::default_memory_budget);

/// The pool of this process. A child of `fork` has none of its parent's threads, and starts its own.
fn pool() -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let process = std::process::id();
    let mut current = locked(&POOL);
    if let Some((_, pool)) = current.filter(|&(owner, _)| owner == process) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new()
        .stack_size(STACK_SIZE + (1 << 20))
        .build()
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(current.insert((process, Box::leak(Box::new(pool)))).1)
}

fn next_event(events: &mut Receiver<Event>, awake_until: Instant) -> Option<Event> {
    while Instant::now() < awake_until {
        if let Ok(event) = events.try_recv() {
            return Some(event);
        }
        std::thread::yield_now();
    }
    events.recv_timeout(TICK).ok()
}

/// Passes events on to Python, up to the end of the work or an exception.
fn relay(py: Python, events: &mut Receiver<Event>) -> PyResult<()> {
    let awake_until = Instant::now() + SPIN;
    loop {
        let waiting = &mut *events;
        let event = py.detach(move || next_event(waiting, awake_until));
        match event {
            Some(Event::End) => return Ok(()),
            Some(Event::Text(text)) => drop(bridge(py)?.call_method1("write", (text,))?),
            Some(Event::Note(text)) => drop(bridge(py)?.call_method1("warn", (text,))?),
            Some(Event::Show(value)) => drop(bridge(py)?.call_method1("show", (Handle(value),))?),
            Some(Event::Plot(sweep)) => drop(bridge(py)?.call_method1("plot", (Handle(sweep),))?),
            None => {}
        }
        py.check_signals()?;
    }
}

pub fn perform<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&mut Relay, &Context) -> Result<T, ScriptError> + Send + 'static,
) -> PyResult<T> {
    let context = Context::with_max_memory(*BUDGET);
    let (event_sender, mut events) = mpsc::channel();
    let (result_sender, result) = mpsc::sync_channel(1);
    let shared = context.clone();
    pool()?.spawn(move || {
        let mut host = Relay(event_sender);
        if let Ok(outcome) = catch_unwind(AssertUnwindSafe(|| work(&mut host, &shared))) {
            result_sender.send(outcome).ok();
        }
        host.send(Event::End);
    });
    if let Err(interrupt) = relay(py, &mut events) {
        context.cancel();
        py.detach(move || drop(result.recv_timeout(GRACE)));
        return Err(interrupt);
    }
    match result.try_recv() {
        Ok(outcome) => outcome.map_err(|error| exception(py, &error)),
        Err(_) => Err(PyRuntimeError::new_err(
            "internal error in dfq: please report it, with the input that led to it",
        )),
    }
}
