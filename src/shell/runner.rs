//! Runs scripts on a thread of their own, which this one watches, cancels or abandons.

use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::memory::{self, Gauge};
use super::options::Options;
use super::output::{Manner, Output, Presenter};
use super::progress::Meter;
use super::screen::Screen;
use super::signals;
use crate::arith::{Context, byte_size};
use crate::eval::Session;
use crate::syntax::{Error, ErrorKind, Result, STACK_SIZE, Source};

/// How often the progress bar is drawn, and the memory in use is looked at.
const TICK: Duration = Duration::from_millis(100);

/// How long cancelled work may take to return. One huge product cannot look up from its work.
const GRACE: Duration = Duration::from_millis(150);

/// A cancelled sweep hands back its finished primes, which may be hours of work. On a busy machine
/// they are worth a longer wait, which a second Ctrl-C ends.
const SWEEP_GRACE: Duration = Duration::from_secs(10);

/// What the latest panic said, and where.
static PANIC: Mutex<String> = Mutex::new(String::new());

enum Event {
    Interrupt,
    /// The job with this number has ended.
    Ended(u64, Result<()>),
    /// A line of standard input, which is empty at its end.
    Line(io::Result<String>),
}

/// What a running script shares with the thread that watches it.
pub struct Job {
    pub context: Context,
    pub screen: Screen,
    /// The bindings to go on from.
    snapshot: Mutex<Session>,
}

impl Job {
    fn swap(&self, session: Session) -> Session {
        std::mem::replace(
            &mut self.snapshot.lock().unwrap_or_else(PoisonError::into_inner),
            session,
        )
    }
}

pub struct Runner {
    pub session: Session,
    pub output: Output,
    budget: u64,
    /// Whether the shell goes on after a script that fails.
    interactive: bool,
    jobs: u64,
    /// Whether a thread is waiting for a line of standard input.
    awaits_line: bool,
    sender: Sender<Event>,
    events: Receiver<Event>,
}

impl Runner {
    /// Takes over the signals and the report of panics.
    pub fn new(options: &Options, output: Output) -> Runner {
        let runner = Runner::detached(options, output);
        let sender = runner.sender.clone();
        signals::listen(move || drop(sender.send(Event::Interrupt)));
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| match thread::current().name() {
            Some("main") => report(info),
            _ => {
                *PANIC.lock().unwrap_or_else(PoisonError::into_inner) =
                    info.to_string().replace('\n', " ")
            }
        }));
        runner
    }

    fn detached(options: &Options, output: Output) -> Runner {
        let (sender, events) = mpsc::channel();
        let budget = options
            .max_memory
            .unwrap_or_else(|| memory::default_budget(options.threads.map(usize::from)));
        Runner {
            session: Session::default(),
            output,
            budget,
            interactive: options.interactive,
            jobs: 0,
            awaits_line: false,
            sender,
            events,
        }
    }

    /// Forgets any Ctrl-C that came while nothing ran.
    pub fn forget_interrupts(&self) {
        self.events.try_iter().for_each(drop);
    }

    /// The next line of standard input, or `None` at Ctrl-C if it is `interruptible`. A read goes on
    /// after a signal, so it has a thread of its own.
    pub fn next_line(&mut self, interruptible: bool) -> Option<io::Result<String>> {
        let read = || {
            let mut line = String::new();
            io::stdin().read_line(&mut line).map(|_| line)
        };
        if !interruptible {
            return Some(read());
        }
        if !self.awaits_line {
            let sender = self.sender.clone();
            let reader = move || drop(sender.send(Event::Line(read())));
            if thread::Builder::new().spawn(reader).is_err() {
                return Some(read());
            }
            self.awaits_line = true;
        }
        loop {
            match self.events.recv().ok()? {
                Event::Interrupt => return None,
                Event::Ended(..) => {}
                Event::Line(line) => {
                    self.awaits_line = false;
                    return Some(line);
                }
            }
        }
    }

    /// Runs the script that `source` reads, up to its first error. What it bound stays bound.
    pub fn run(
        &mut self,
        manner: Manner,
        source: impl FnOnce() -> Result<Arc<Source>> + Send + 'static,
    ) -> Result<()> {
        self.interactive |= manner == Manner::Typed;
        let output = self.output;
        // A snapshot makes the next assignment copy the table of names, so scripts take none.
        let snapshots = self.interactive;
        self.supervise(move |job, session| {
            let script =
                crate::syntax::parse_script(&job.screen.without_bar(source)?, &job.context)?;
            let mut host = Presenter::new(output, manner, job);
            for index in 0..script.statements.len() {
                job.context.check()?;
                session.execute(&script, index, &mut host, &job.context)?;
                if snapshots {
                    job.swap(session.clone());
                }
            }
            Ok(())
        })
    }

    fn supervise(
        &mut self,
        work: impl FnOnce(&Job, &mut Session) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        if signals::must_end() {
            return Err(crate::arith::Error::Cancelled.into());
        }
        let job = Arc::new(Job {
            context: Context::with_max_memory(self.budget),
            screen: Screen::new(Meter::new(self.output.notes_paint)),
            snapshot: self.session.clone().into(),
        });
        let gauge = Gauge::new(self.budget);
        self.jobs += 1;
        let (shared, mut session, sender, number) = (
            job.clone(),
            self.session.clone(),
            self.sender.clone(),
            self.jobs,
        );
        let worker = move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&shared, &mut session)));
            // After a panic a loop's variable may still hide a binding, so the snapshot stands.
            let stale = outcome.is_ok().then(|| shared.swap(session));
            sender
                .send(Event::Ended(
                    number,
                    outcome.unwrap_or_else(|_| Err(internal_error())),
                ))
                .ok();
            drop(stale);
        };
        thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn(worker)
            .map_err(|error| {
                Error::new(format!(
                    "cannot start a thread: {}",
                    crate::syntax::cause(&error)
                ))
                .with_hint("dfq needs about 400 MB of address space: raise `ulimit -v`")
            })?;
        let mut outgrown = false;
        let mut was_sweeping = false;
        let outcome = self.watch(&job, &mut was_sweeping, || {
            outgrown = gauge.is_exceeded();
            outgrown
        });
        job.screen.mute();
        job.screen.meter().iter_mut().for_each(|meter| meter.hide());
        self.session = job.swap(Session::default());
        self.account_for_rows(was_sweeping, self.interactive && !signals::must_end());
        outcome.map_err(|error| {
            if outgrown {
                self.out_of_memory(&error)
            } else {
                error
            }
        })
    }

    fn out_of_memory(&self, interruption: &Error) -> Error {
        let budget = byte_size(self.budget as f64);
        let error = Error::new(format!(
            "this computation has outgrown the budget of {budget} of memory"
        ))
        .with_hint("--max-memory sets the budget");
        match &interruption.place {
            Some(place) => error.at(&place.source, place.span),
            None => error,
        }
    }

    /// Says what has become of the rows of an interrupted sweep, unless they were written or bound.
    fn account_for_rows(&mut self, was_sweeping: bool, goes_on: bool) {
        let Some(sweep) = self.session.interrupted.take() else {
            if was_sweeping {
                self.output
                    .note("the sweep handed back no rows; only a `checkpoint` file can have any");
            }
            return;
        };
        let is_bound = self.session.bindings().any(|(_, value)| sweep.is(value));
        if sweep.is_written || goes_on && is_bound {
            return;
        }
        if goes_on {
            self.session.last = Some(sweep.rows);
            return self
                .output
                .note("`%` holds the rows that the sweep has found");
        }
        let count = sweep.rows.item_count().unwrap_or_default();
        self.output.note(&format!(
            "the rows that the sweep had found were dropped, {count} in all; to keep them, let an \
             `export` follow the sweep, or give it `checkpoint = \"rows.jsonl\"`"
        ));
    }

    /// Waits for the job, and cancels it at Ctrl-C or as soon as `must_stop` says so.
    fn watch(
        &self,
        job: &Job,
        was_sweeping: &mut bool,
        mut must_stop: impl FnMut() -> bool,
    ) -> Result<()> {
        let draws = std::io::stderr().is_terminal();
        let mut deadline: Option<Instant> = None;
        loop {
            let wait = deadline.map_or(TICK, |deadline| {
                deadline.saturating_duration_since(Instant::now())
            });
            let event = match self.events.recv_timeout(wait) {
                Err(_) if deadline.is_none() && must_stop() => Ok(Event::Interrupt),
                event => event,
            };
            match (event, deadline) {
                (Ok(Event::Ended(number, _)), _) if number != self.jobs => {}
                (Ok(Event::Ended(_, outcome)), None) => return outcome,
                (Ok(Event::Ended(_, Err(error))), _) if error.kind == ErrorKind::Interrupted => {
                    return Err(error);
                }
                (Ok(Event::Interrupt), None) => {
                    *was_sweeping = job.context.is_sweeping();
                    job.context.cancel();
                    deadline =
                        Some(Instant::now() + if *was_sweeping { SWEEP_GRACE } else { GRACE });
                }
                (Ok(Event::Interrupt), Some(end)) => {
                    deadline = Some(end.min(Instant::now() + GRACE))
                }
                (Err(RecvTimeoutError::Timeout), None) => {
                    if let Some(mut meter) = job.screen.meter().filter(|_| draws) {
                        meter.update(job.context.progress(), job.context.stage_name());
                    }
                }
                _ => return Err(crate::arith::Error::Cancelled.into()),
            }
        }
    }
}

fn internal_error() -> Error {
    Error::new(format!(
        "internal error: {}",
        PANIC.lock().unwrap_or_else(PoisonError::into_inner)
    ))
    .with_hint("this is a fault in dfq: please report it, with the input that led to it")
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    fn run(runner: &mut Runner, text: &'static str) -> Result<()> {
        runner.run(Manner::Setting, move || Ok(Source::new("test", text)))
    }

    fn runner() -> Runner {
        let options = Options::parse_from(["dfq"]);
        let mut runner = Runner::detached(&options, Output::new(&options));
        run(&mut runner, "kept := 5").unwrap();
        runner
    }

    #[test]
    fn a_panic_is_an_error_and_loses_no_binding() {
        let mut runner = runner();
        let error = runner.supervise(|_, session| {
            *session = Session::default();
            panic!("a fault")
        });
        assert!(error.unwrap_err().message.starts_with("internal error"));
        run(&mut runner, "assert(kept == 5)").unwrap();
    }

    #[test]
    fn work_that_ignores_an_interrupt_is_left_behind() {
        let mut runner = runner();
        let (interrupt, (release, stuck)) = (runner.sender.clone(), mpsc::channel::<()>());
        let error = runner.supervise(move |_, session| {
            interrupt.send(Event::Interrupt).unwrap();
            stuck.recv().ok();
            *session = Session::default();
            Err(Error::new("too late"))
        });
        assert_eq!(error.unwrap_err().kind, ErrorKind::Interrupted);
        drop(release);
        run(&mut runner, "assert(kept == 5)").unwrap();
        run(&mut runner, "assert(kept == 5)").unwrap();
    }
}
