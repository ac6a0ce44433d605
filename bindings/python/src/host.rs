//! The host of a script that Python runs: the disk, and output that goes to the calling thread.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use dfq::{Host, Object, Session};

use crate::pools::STACK_SIZE;

pub enum Event {
    Text(String),
    Note(String),
    Show(Object),
    Plot(Object),
    /// The rows that a cancelled sweep had finished.
    Rows(Object),
    /// The work has ended, and its result is waiting.
    End,
}

pub struct Relay(pub Sender<Event>);

impl Relay {
    /// After an interrupt nobody listens any more.
    pub fn send(&self, event: Event) {
        self.0.send(event).ok();
    }

    pub fn send_interrupted_sweep(&self, session: &Session) {
        if let Some(rows) = session.interrupted_sweep() {
            self.send(Event::Rows(rows));
        }
    }
}

fn with_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

impl Host for Relay {
    fn text(&mut self, text: &str) {
        self.send(Event::Text(text.into()));
    }

    fn show(&mut self, value: &Object) {
        self.send(Event::Show(value.clone()));
    }

    fn plot(&mut self, sweep: &Object) {
        self.send(Event::Plot(sweep.clone()));
    }

    fn note(&mut self, text: &str) {
        self.send(Event::Note(text.into()));
    }

    fn read_file(&self, path: &Path) -> io::Result<Vec<u8>> {
        let path = with_home(path);
        // A device may never end.
        if !std::fs::metadata(&path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        std::fs::read(path)
    }

    fn write_file(
        &self,
        path: &Path,
        fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        dfq::replace_file(&with_home(path), fill)
    }

    fn append_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        dfq::append_file(&with_home(path), bytes)
    }

    fn stack_size(&self) -> usize {
        STACK_SIZE
    }
}
