//! The file that keeps what was typed.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use etcetera::BaseStrategy;
use rustyline::error::ReadlineError;
use rustyline::history::History;

use crate::syntax::cause;

pub const MAX_ENTRIES: usize = 5_000;

/// A longer paste is data, and would slow every later start.
pub const MAX_ENTRY_BYTES: usize = 1 << 17;

/// Each entry is appended under a lock before it runs, so a crash loses nothing and two shells
/// can share the file. Methods return the note to show if it fails; after that it is left alone.
pub struct HistoryFile(Option<PathBuf>);

impl HistoryFile {
    /// `DFQ_HISTORY` names the file, or none if it is empty. Piped input is not kept.
    pub fn locate(on_terminal: bool) -> Self {
        if !on_terminal {
            return Self(None);
        }
        if let Some(path) = std::env::var_os("DFQ_HISTORY") {
            return Self((!path.is_empty()).then(|| path.into()));
        }
        let folders = etcetera::choose_base_strategy().ok();
        let folder =
            folders.map(|folders| folders.state_dir().unwrap_or_else(|| folders.data_dir()));
        Self(folder.map(|folder| folder.join("dfq").join("history")))
    }

    pub fn load(&mut self, history: &mut dyn History) -> Option<String> {
        match history.load(self.0.as_ref()?) {
            Err(ReadlineError::Io(error)) if error.kind() == ErrorKind::NotFound => None,
            result => self.give_up(result.err()?),
        }
    }

    pub fn append(&mut self, history: &mut dyn History) -> Option<String> {
        let path = self.0.as_ref()?;
        let mut append = || {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            // Left to create the file, the editor would empty it first, without the lock.
            fs::File::options().create(true).append(true).open(path)?;
            history.append(path)
        };
        let error = append().err()?;
        self.give_up(error)
    }

    fn give_up(&mut self, error: ReadlineError) -> Option<String> {
        let reason = match error {
            ReadlineError::Io(error) => cause(&error),
            other => other.to_string(),
        };
        Some(format!(
            "history will not be kept in {}: {reason}",
            self.0.take()?.display()
        ))
    }
}
