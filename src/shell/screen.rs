//! The streams that a running script shares with the progress bar.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::progress::Meter;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Results,
    Notes,
}

impl Stream {
    /// The width of the terminal that the stream goes to, if it goes to one.
    pub fn columns(self) -> Option<usize> {
        let terminal = match self {
            Stream::Results => console::Term::stdout(),
            Stream::Notes => console::Term::stderr(),
        };
        terminal.size_checked().map(|(_, columns)| columns.into())
    }
}

pub struct Screen {
    meter: Mutex<Meter>,
    muted: AtomicBool,
    results_on_terminal: bool,
}

impl Screen {
    pub fn new(meter: Meter) -> Screen {
        Screen {
            meter: meter.into(),
            muted: false.into(),
            results_on_terminal: io::stdout().is_terminal(),
        }
    }

    /// From now on every write fails.
    pub fn mute(&self) {
        self.muted.store(true, Relaxed);
    }

    /// The meter, unless the terminal is in use. It never waits, since a write can block for good.
    pub fn meter(&self) -> Option<MutexGuard<'_, Meter>> {
        self.meter.try_lock().ok()
    }

    /// Runs `work` with the bar off the terminal.
    pub fn without_bar<T>(&self, work: impl FnOnce() -> T) -> T {
        let mut meter = self.meter.lock().unwrap_or_else(PoisonError::into_inner);
        meter.hide();
        let result = work();
        meter.postpone();
        result
    }

    pub fn writer(&self, stream: Stream) -> impl Write + '_ {
        Writer {
            screen: self,
            stream,
        }
    }
}

struct Writer<'a> {
    screen: &'a Screen,
    stream: Stream,
}

impl Write for Writer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        /// A slow terminal takes this much soon enough for Ctrl-C to end the output.
        const TERMINAL_PIECE: usize = 4096;
        if self.screen.muted.load(Relaxed) {
            return Err(io::Error::other("interrupted"));
        }
        let results = |bytes| {
            io::stdout()
                .write_all(bytes)
                .and_then(|()| io::stdout().flush())
                .map(|()| bytes.len())
        };
        match self.stream {
            Stream::Results if self.screen.results_on_terminal => {
                // Whole characters only, which a Windows console insists on.
                let starts_letter = |&at: &usize| bytes[at] & 0xc0 != 0x80;
                let end = (TERMINAL_PIECE..bytes.len())
                    .find(starts_letter)
                    .unwrap_or(bytes.len());
                self.screen.without_bar(|| results(&bytes[..end]))
            }
            Stream::Results => results(bytes),
            Stream::Notes => self.screen.without_bar(|| io::stderr().write(bytes)),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
