//! The file that keeps what was typed, in the format of rustyline.
//!
//! It is only ever added to, or replaced in one step. Rustyline itself would empty a full or
//! shared file and write it anew, which a crash or a full disk cuts short.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use super::replace::{self, Draft};
use crate::syntax::cause;

pub const MAX_ENTRIES: usize = 5_000;

/// A longer paste is data, and would slow every later start.
pub const MAX_ENTRY_BYTES: usize = 1 << 17;

/// After this line each entry takes one line, with its backslashes and line breaks escaped.
const HEADER: &str = "#V2\n";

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

    /// The latest entries. Any before them are dropped from the file.
    pub fn load(&mut self) -> Result<Vec<String>, String> {
        match self.0.as_deref().map(load) {
            Some(Ok(entries)) => Ok(entries),
            Some(Err(error)) if error.kind() != ErrorKind::NotFound => Err(self.give_up(&error)),
            _ => Ok(Vec::new()),
        }
    }

    pub fn append(&mut self, entry: &str) -> Result<(), String> {
        let outcome = self.0.as_deref().map_or(Ok(()), |path| append(path, entry));
        outcome.map_err(|error| self.give_up(&error))
    }

    fn give_up(&mut self, error: &io::Error) -> String {
        let path = self.0.take().unwrap_or_default();
        format!(
            "history will not be kept in {}: {}",
            path.display(),
            cause(error)
        )
    }
}

/// Opens and locks the file that is at `path` once the lock is held: the shell that held it before
/// may have replaced the file.
fn locked(
    path: &Path,
    options: &fs::OpenOptions,
    lock: fn(&File) -> io::Result<()>,
) -> io::Result<File> {
    /// Each failure means that another shell has replaced the file once more.
    const TRIES: usize = 1000;
    for _ in 0..TRIES {
        let file = options.open(path)?;
        lock(&file)?;
        if identity(&file.metadata()?) == identity(&fs::metadata(path)?) {
            return Ok(file);
        }
    }
    Err(ErrorKind::ResourceBusy.into())
}

#[cfg(unix)]
fn identity(file: &fs::Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (file.dev(), file.ino())
}

#[cfg(not(unix))]
fn identity(file: &fs::Metadata) -> (u64, Option<std::time::SystemTime>) {
    (file.len(), file.modified().ok())
}

fn load(path: &Path) -> io::Result<Vec<String>> {
    // A network file system gives an exclusive lock to writers only.
    let writable = locked(path, replace::options(true).append(true), File::lock);
    let may_shorten = writable.is_ok();
    let file = writable.or_else(|_| locked(path, &replace::options(true), File::lock_shared))?;
    let mut bytes = Vec::new();
    (&file)
        .take(file.metadata()?.len())
        .read_to_end(&mut bytes)?;
    let mut entries = entries(&String::from_utf8_lossy(&bytes));
    let surplus = entries.len().saturating_sub(MAX_ENTRIES);
    entries.drain(..surplus);
    let is_current = bytes.is_empty() || bytes.starts_with(HEADER.as_bytes());
    if may_shorten && (surplus > 0 || !is_current) {
        // If this fails, the file is as it was, and still of use.
        rewrite(path, &entries).ok();
    }
    Ok(entries)
}

fn rewrite(path: &Path, entries: &[String]) -> io::Result<()> {
    let mut draft = Draft::of(&fs::canonicalize(path)?)?;
    if !draft.is_atomic() {
        return Ok(());
    }
    let lines: String = entries.iter().map(|entry| line(entry)).collect();
    draft
        .file
        .write_all((HEADER.to_owned() + &lines).as_bytes())?;
    draft.commit()
}

fn append(path: &Path, entry: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut file = locked(
        path,
        replace::options(true).append(true).create(true),
        File::lock,
    )?;
    let length = file.metadata()?.len();
    let mut start = HEADER;
    if length > 0 {
        let mut last = [0];
        file.seek(SeekFrom::End(-1))?;
        file.read_exact(&mut last)?;
        start = if last == *b"\n" { "" } else { "\n" };
    }
    let written = file.write_all((start.to_owned() + &line(entry)).as_bytes());
    // Half an entry would be another input.
    written.inspect_err(|_| drop(file.set_len(length)))
}

fn line(entry: &str) -> String {
    entry.replace('\\', "\\\\").replace('\n', "\\n") + "\n"
}

/// A file without the header has no escapes.
fn entries(text: &str) -> Vec<String> {
    let is_escaped = text.lines().next() == Some(HEADER.trim_end());
    let entry = |line: &str| {
        if !is_escaped {
            return line.to_owned();
        }
        let parts = line.split("\\\\").map(|part| part.replace("\\n", "\n"));
        parts.collect::<Vec<_>>().join("\\")
    };
    let lines = text.lines().skip(is_escaped.into());
    lines.filter(|line| !line.is_empty()).map(entry).collect()
}

#[cfg(test)]
mod tests {
    use rustyline::history::{FileHistory, History};

    use super::*;

    #[test]
    fn the_format_is_that_of_rustyline() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        let typed = ["a\nb", "\"\\n\"", "12\\\n34", "\\\\n\\", "θ"];
        for entry in typed {
            append(&path, entry).unwrap();
        }
        let mut theirs = FileHistory::new();
        theirs.load(&path).unwrap();
        assert!(theirs.iter().eq(typed));
        assert_eq!(load(&path).unwrap(), typed);
    }

    #[test]
    fn a_damaged_entry_costs_no_other() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        fs::write(&path, b"#V2\n1\n\xff\n2").unwrap();
        append(&path, "3").unwrap();
        assert_eq!(load(&path).unwrap(), ["1", "\u{fffd}", "2", "3"]);
    }

    #[test]
    fn no_entry_is_lost_while_another_shell_shortens_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        fs::write(&path, HEADER.to_owned() + &"old\n".repeat(MAX_ENTRIES)).unwrap();
        let typed: Vec<String> = (0..40).map(|k| k.to_string()).collect();
        std::thread::scope(|scope| {
            for half in typed.chunks(20) {
                scope.spawn(|| {
                    for entry in half.iter() {
                        append(&path, entry).unwrap();
                        load(&path).unwrap();
                    }
                });
            }
        });
        let kept = entries(&fs::read_to_string(&path).unwrap());
        assert_eq!(kept.len(), MAX_ENTRIES);
        assert!(typed.iter().all(|entry| kept.contains(entry)));
    }
}
