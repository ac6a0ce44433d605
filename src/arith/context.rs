//! The state that a caller shares with a running computation.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{Error, Result, Show, Shown};

/// Cancellation, progress, the memory budget and the record of steps.
///
/// Clones share their state, so another thread can watch or cancel a computation.
/// The default has no memory limit.
#[derive(Clone)]
pub struct Context {
    shared: Arc<Shared>,
    log: Option<Arc<Log>>,
    reports_progress: bool,
    max_memory: u64,
    watcher: Option<fn(&Context)>,
}

#[derive(Default)]
struct Shared {
    cancelled: AtomicBool,
    task: Mutex<Option<(&'static str, u64)>>,
    done: AtomicU64,
    /// The innermost stage that is running, whether or not it reports progress.
    stage: Mutex<Option<&'static str>>,
}

/// How far the current stage has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The name of the stage.
    pub task: &'static str,
    /// Units of work finished. The units of a stage take about equal time.
    pub done: u64,
    /// Units of work in the stage.
    pub total: u64,
}

/// One entry in the record that `explain` shows.
#[derive(Clone)]
pub(crate) enum Step {
    /// An algorithm was chosen.
    Algorithm {
        name: String,
        why: String,
        /// The result in the literature.
        source: &'static str,
    },
    /// A stage has ended.
    Stage { name: &'static str, time: Duration },
    /// A remark, or an intermediate value with its label.
    Detail { label: String, value: Option<Shown> },
}

struct Log {
    steps: Mutex<Vec<Step>>,
    clock: Clock,
}

/// Gives the time since some fixed moment.
pub type Clock = fn() -> Duration;

/// The clock of the operating system. WebAssembly has no such clock, so there the time is always
/// zero.
pub(crate) fn system_clock() -> Duration {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return Duration::ZERO;
    }
    START.elapsed()
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Default for Context {
    fn default() -> Self {
        Self::with_max_memory(isize::MAX as u64)
    }
}

impl Context {
    /// A context that refuses any request estimated at more than `bytes`.
    ///
    /// ```
    /// # use dfq::{Context, Error, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// let refusal = airy.pow(1_000_000, &Context::with_max_memory(1 << 20));
    /// assert!(matches!(refusal, Err(Error::Memory { .. })));
    /// ```
    pub fn with_max_memory(bytes: u64) -> Self {
        Self {
            shared: Arc::default(),
            log: None,
            reports_progress: true,
            // No allocation can be larger, so a size that fits the budget fits a `usize`.
            max_memory: bytes.min(isize::MAX as u64),
            watcher: None,
        }
    }

    /// A copy of this context that calls `watcher` at every point where the work could stop. A host
    /// with a single thread can read the progress and cancel from that function. It is called
    /// often, so it must be quick.
    ///
    /// ```
    /// use dfq::{Context, Fp, Operator, Poly};
    ///
    /// let field = Fp::new(101)?;
    /// let airy = [&[0, -1][..], &[], &[1]].map(|l| Poly::from_integers(&field, l));
    /// let context = Context::default().watched_by(Context::cancel);
    /// assert!(dfq::is_nilpotent(&Operator::from_polys(&field, airy.into()), &context).is_err());
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn watched_by(self, watcher: fn(&Context)) -> Self {
        Self {
            watcher: Some(watcher),
            ..self
        }
    }

    /// Makes every computation on this context end with [`Error::Cancelled`].
    ///
    /// ```
    /// # use dfq::{Context, Error, Operator, Rationals};
    /// let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    /// let context = Context::default();
    /// context.clone().cancel();
    /// assert_eq!(airy.pow(2, &context), Err(Error::Cancelled));
    /// ```
    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    /// The stage that is running, if it can tell how far it has come.
    ///
    /// ```
    /// # use dfq::Context;
    /// let context = Context::default();
    /// assert_eq!(context.progress(), None);
    /// ```
    pub fn progress(&self) -> Option<Progress> {
        let (task, total) = (*locked(&self.shared.task))?;
        let done = self.shared.done.load(Relaxed).min(total);
        Some(Progress { task, done, total })
    }

    /// Runs `work` on a context that has been cancelled, to save what was found. Only another
    /// cancellation stops it.
    pub(crate) fn despite_cancellation<T>(&self, work: impl FnOnce() -> T) -> T {
        self.shared.cancelled.store(false, Relaxed);
        let result = work();
        self.cancel();
        result
    }

    pub(crate) fn stage_name(&self) -> Option<&'static str> {
        *locked(&self.shared.stage)
    }

    pub(crate) fn max_memory(&self) -> u64 {
        self.max_memory
    }

    pub(crate) fn check(&self) -> Result<()> {
        if let Some(watcher) = self.watcher {
            watcher(self);
        }
        if self.shared.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    /// Refuses work whose estimated peak is over the budget.
    pub(crate) fn reserve(
        &self,
        bytes: f64,
        what: &str,
        instead: Option<&'static str>,
    ) -> Result<()> {
        if bytes <= self.max_memory as f64 {
            return self.check();
        }
        Err(Error::Memory {
            what: what.into(),
            needed: bytes,
            budget: self.max_memory,
            instead,
        })
    }

    /// A context for an inner computation. It shares the cancellation and the budget, but it
    /// reports no progress and records no steps.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            log: None,
            reports_progress: false,
            ..self.clone()
        }
    }

    /// For an inner computation that shows its progress, but whose steps would tell nothing.
    pub(crate) fn unexplained(&self) -> Self {
        Self {
            log: None,
            ..self.clone()
        }
    }

    /// Runs a timed stage of `total` units of work, which `work` reports by [`Self::advance`].
    /// With a total of zero the stage is only timed.
    pub(crate) fn stage<T>(
        &self,
        name: &'static str,
        total: u64,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        self.check()?;
        let start = self.log.as_ref().map(|log| (log.clock, (log.clock)()));
        let counted = self.reports_progress && total > 0;
        if counted {
            self.shared.done.store(0, Relaxed);
            *locked(&self.shared.task) = Some((name, total));
        }
        let outer = self
            .reports_progress
            .then(|| locked(&self.shared.stage).replace(name));
        let result = work();
        if let Some(outer) = outer {
            *locked(&self.shared.stage) = outer;
        }
        if counted {
            *locked(&self.shared.task) = None;
        }
        if let Some((now, start)) = start {
            self.record(|| Step::Stage {
                name,
                time: now().saturating_sub(start),
            });
        }
        result
    }

    /// Reports finished work, and checks for cancellation.
    pub(crate) fn advance(&self, units: u64) -> Result<()> {
        if self.reports_progress {
            self.shared.done.fetch_add(units, Relaxed);
        }
        self.check()
    }

    /// The same context with a new, empty record of steps.
    pub(crate) fn explaining(&self, clock: Clock) -> Self {
        Self {
            log: Some(Arc::new(Log {
                steps: Mutex::default(),
                clock,
            })),
            ..self.clone()
        }
    }

    pub(crate) fn explains(&self) -> bool {
        self.log.is_some()
    }

    pub(crate) fn steps(&self) -> Vec<Step> {
        self.log
            .as_deref()
            .map(|log| locked(&log.steps).clone())
            .unwrap_or_default()
    }

    fn record(&self, step: impl FnOnce() -> Step) {
        if let Some(log) = &self.log {
            let step = step();
            locked(&log.steps).push(step);
        }
    }

    /// Records the choice of an algorithm. `why` runs only for `explain`.
    pub(crate) fn algorithm(&self, name: &str, source: &'static str, why: impl FnOnce() -> String) {
        self.record(|| Step::Algorithm {
            name: name.into(),
            why: why(),
            source,
        });
    }

    /// Records a remark.
    pub(crate) fn note(&self, text: impl FnOnce() -> String) {
        self.record(|| Step::Detail {
            label: text(),
            value: None,
        });
    }

    /// Records a labelled value. Callers do so for small inputs only.
    pub(crate) fn show<T: Show>(&self, labelled: impl FnOnce() -> (String, T)) {
        self.record(|| {
            let (label, value) = labelled();
            Step::Detail {
                label,
                value: value.shown(),
            }
        });
    }
}
