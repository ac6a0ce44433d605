//! What the language needs from the program around it: output, files and a clock.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::search::Entry;
use super::{Builtin, Subject, Topic};
use crate::arith::Clock;
use crate::syntax::Name;
use crate::syntax::error::{Error, Result};
use crate::syntax::{Announcement, Source};
use crate::value::Value;

/// All that a running script can reach outside its session.
pub trait Frontend {
    /// The value of a bare expression.
    fn show(&mut self, value: &Value) -> Result<()>;

    /// The arguments of `print`, on one line, strings without their quotes.
    fn print(&mut self, values: &[Value]) -> Result<()>;

    /// A name was bound by a statement of the outermost text, outside any block, with no `:`.
    fn assigned(&mut self, name: &str, value: &Value) -> Result<()>;

    /// A remark that is no result.
    fn note(&mut self, text: &str);

    /// The condition of an `assert`, given as it was written, was true.
    fn assertion_held(&mut self, _condition: &str) {}

    /// A statement is about to run. Statements in blocks and in loaded files are not announced.
    fn announce(&mut self, statement: &Announcement) -> Result<()>;

    /// The answer to `help`, `vars`, `explain`, `time` or `plot`.
    fn present(&mut self, report: &Report) -> Result<()>;

    /// Writes a value in a format. `Plain` and `Latex` end with no line break.
    fn write(&self, value: &Value, format: Format, out: &mut dyn Write) -> Result<()>;

    /// The file that `script` means by `path`.
    fn locate(&self, script: &Source, path: &str) -> PathBuf {
        script.resolve(path)
    }

    /// One name for all the paths of a file, by which a cycle of `load`s is found.
    fn canonical(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn read_file(&self, path: &Path) -> Result<Arc<Source>>;

    /// Replaces a file by what `fill` writes. On any failure the old file stays whole.
    fn write_file(&self, path: &Path, fill: Fill) -> Result<()>;

    /// Adds to the end of a file, which it makes if there is none. It works after a cancellation too.
    fn append_file(&self, path: &Path, _bytes: &[u8]) -> Result<()> {
        Err(Error::new(format!("cannot add to {} here", path.display())))
    }

    /// The format of `export` to a stream such as `/dev/stdout`, which has no extension to name one.
    fn stream_format(&self, _path: &Path) -> Option<Format> {
        None
    }

    /// The clock of `time` and `explain`.
    fn clock(&self) -> Clock {
        crate::arith::system_clock
    }
}

/// Writes the content of a file.
pub type Fill<'a> = &'a mut dyn FnMut(&mut dyn Write) -> Result<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Text that reads back as an equal value, `mod p` included.
    Plain,
    Latex,
    /// LaTeX that only TeX reads, and that can therefore end a page inside a display.
    TexFile,
    Json,
    Csv,
    /// The plot of a sweep.
    Svg,
}

pub enum Report<'a> {
    /// `help`: all of [`SUBJECTS`](super::builtins::SUBJECTS) and [`TOPICS`](super::builtins::TOPICS).
    Overview,
    Subject(&'static Subject),
    Builtin(&'static Builtin),
    Topic(&'static Topic),
    /// What a query of `help` stands for.
    Remark(&'a str),
    /// The pages that a search has found, a line for each.
    Matches(&'a [Entry]),
    /// `vars`, by name.
    Bindings(&'a [(Name, Value)]),
    /// `explain`. The result of the call is shown after it, as any value is.
    Explanation {
        call: &'a str,
        steps: &'a [Step],
        time: Duration,
    },
    /// `time`.
    Time(Duration),
    /// `plot`, of a list that [`Value::as_sweep`] accepts.
    Plot(&'a Value),
}

/// What the engine recorded while a call ran.
pub enum Step {
    Algorithm {
        name: String,
        why: String,
        source: &'static str,
    },
    Stage {
        name: &'static str,
        time: Duration,
    },
    Detail {
        label: String,
        value: Option<Value>,
    },
}
