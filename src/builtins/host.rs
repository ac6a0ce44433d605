//! What the language needs from the program around it: every way of showing a value.

use std::io::Write;
use std::time::Duration;

use super::{Builtin, Subject, Topic};
use crate::syntax::Name;
use crate::syntax::error::Result;
use crate::value::Value;

/// Shows what a running script produces.
pub trait Host {
    /// The value of a bare expression.
    fn show(&mut self, value: &Value) -> Result<()>;

    /// The arguments of `print`, on one line, strings without their quotes.
    fn print(&mut self, values: &[Value]) -> Result<()>;

    /// A name was bound by a statement of the outermost text, outside any block, with no `:`.
    fn assigned(&mut self, name: &str, value: &Value) -> Result<()>;

    /// A remark that is no result.
    fn note(&mut self, text: &str);

    /// A statement is about to run. Statements in blocks and in loaded files are not announced.
    fn announce(&mut self, statement: &Announcement) -> Result<()>;

    /// The answer to `help`, `vars`, `explain`, `time` or `plot`.
    fn present(&mut self, report: &Report) -> Result<()>;

    /// Writes a value in a format. `Plain` and `Latex` end with no line break.
    fn write(&self, value: &Value, format: Format, out: &mut dyn Write) -> Result<()>;

    /// The lessons, in order.
    fn lessons(&self) -> &'static [Lesson];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Text that reads back as an equal value, `mod p` included.
    Plain,
    Latex,
    Json,
    Csv,
    /// The plot of a sweep.
    Svg,
}

pub struct Announcement<'a> {
    /// The text since the statement before: comments and blank lines.
    pub preamble: &'a str,
    pub text: &'a str,
    /// It belongs to a lesson that `lesson(n)` runs.
    pub in_lesson: bool,
}

pub struct Lesson {
    pub title: &'static str,
    pub text: &'static str,
}

pub enum Report<'a> {
    /// `help`: all of [`SUBJECTS`](super::builtins::SUBJECTS) and [`TOPICS`](super::builtins::TOPICS).
    Overview,
    Subject(&'static Subject),
    Builtin(&'static Builtin),
    Topic(&'static Topic),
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
