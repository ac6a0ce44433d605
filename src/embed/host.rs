//! What a program gives to the scripts that it runs.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::Object;
use crate::arith::{Clock, Context, system_clock};
use crate::builtins::frontend::{Fill, Format, Frontend, Report};
use crate::render::{self, Paint, View};
use crate::syntax::limits::ORDINARY_STACK_SIZE;
use crate::syntax::{Announcement, Error, Result, Source, cause, unreadable};
use crate::value::Value;

/// All that a script can reach outside its [`Session`](crate::Session): output, files and a clock.
/// The language starts no thread. The engine works on the rayon pool from which the host calls it.
///
/// Only [`text`](Self::text) is required. Such a host has no files.
///
/// ```
/// struct Printer;
///
/// impl dfq::Host for Printer {
///     fn text(&mut self, text: &str) {
///         print!("{text}");
///     }
/// }
///
/// let context = dfq::Context::default();
/// let mut session = dfq::Session::default();
/// session.run("curvature(D^2 - x mod 5)", &mut Printer, &context)?;
/// assert!(session.run("save(\"work.dfq\")", &mut Printer, &context).is_err());
/// # Ok::<(), dfq::ScriptError>(())
/// ```
pub trait Host {
    /// Whole lines from `print`, `help`, `vars`, `explain` and `time`.
    fn text(&mut self, text: &str);

    /// The value of a bare expression.
    fn show(&mut self, value: &Object) {
        self.text(&value.pretty(self.width()));
    }

    /// The sweep that `plot` was given.
    fn plot(&mut self, sweep: &Object) {
        self.text(&render::report(&Report::Plot(&sweep.0), view(self.width())));
    }

    /// A remark that is no result, such as which of two readings was taken.
    fn note(&mut self, text: &str) {
        self.text(&format!("note: {text}\n"));
    }

    /// A statement outside any block has bound a name, and did not end in `:`.
    fn assigned(&mut self, _name: &str, _value: &Object) {}

    /// The condition of an `assert`, given as it was written, was true.
    fn assertion_held(&mut self, _condition: &str) {}

    /// `help` was called with no topic. The text names the keys of the terminal, so a host with
    /// other keys may show its own.
    fn overview(&mut self, text: &str) {
        self.text(text);
    }

    /// `lesson` is about to run a statement.
    fn echo(&mut self, statement: &str) {
        self.text(&format!("dfq> {statement}\n"));
    }

    /// The columns that text may take.
    fn width(&self) -> usize {
        80
    }

    /// The content of a file, in any encoding that dfq reads.
    fn read_file(&self, _path: &Path) -> io::Result<Vec<u8>> {
        Err(no_files())
    }

    /// Replaces a file by what `fill` writes. If that fails, the old file should stay whole.
    fn write_file(
        &self,
        _path: &Path,
        _fill: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        Err(no_files())
    }

    /// Adds to the end of a file, and makes the file if there is none. The checkpoint of a sweep
    /// grows in this way. The default reads the whole file and writes it again, which is slow for
    /// a long one.
    fn append_file(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let old = match self.read_file(path) {
            Ok(_) if bytes.is_empty() => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            old => old?,
        };
        self.write_file(path, &mut |out| {
            out.write_all(&old)?;
            out.write_all(bytes)
        })
    }

    /// The clock of `time` and `explain`. On WebAssembly the default stands still.
    fn clock(&self) -> Clock {
        system_clock
    }

    /// The bytes of stack that a script may use. Deeper nesting or recursion is an error.
    /// The default, 1 MiB, fits a thread of Rust's default size.
    fn stack_size(&self) -> usize {
        ORDINARY_STACK_SIZE
    }
}

fn no_files() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "this host has no files")
}

fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot write {}: {}", path.display(), cause(error)))
}

pub(super) fn view(width: usize) -> View {
    View::new(width, Paint::new(false))
}

/// A host that keeps what it is told, and has no files.
///
/// ```
/// let mut transcript = dfq::Transcript::default();
/// dfq::Session::default().run("D*x", &mut transcript, &dfq::Context::default())?;
/// assert_eq!(transcript.output, "x*D + 1\n");
/// # Ok::<(), dfq::ScriptError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Transcript {
    /// Results and printed lines.
    pub output: String,
    /// The notes, in order.
    pub notes: Vec<String>,
}

impl Host for Transcript {
    fn text(&mut self, text: &str) {
        self.output += text;
    }

    fn note(&mut self, text: &str) {
        self.notes.push(text.into());
    }
}

/// A [`Host`] as the evaluator sees it.
pub(super) struct Hosted<'a> {
    pub host: &'a mut dyn Host,
    pub context: &'a Context,
}

impl Frontend for Hosted<'_> {
    fn show(&mut self, value: &Value) -> Result<()> {
        self.host.show(&Object(value.clone()));
        Ok(())
    }

    fn print(&mut self, values: &[Value]) -> Result<()> {
        let bytes = values.iter().map(Value::bytes).sum();
        self.context.reserve(bytes, "this text", None)?;
        let mut line = Vec::new();
        for (index, value) in values.iter().enumerate() {
            line.extend((index > 0).then_some(b' '));
            match value {
                Value::Text(text) => line.extend(text.as_bytes()),
                _ => self.write(value, Format::Plain, &mut line)?,
            }
        }
        line.push(b'\n');
        self.host.text(&String::from_utf8_lossy(&line));
        Ok(())
    }

    fn assigned(&mut self, name: &str, value: &Value) -> Result<()> {
        self.host.assigned(name, &Object(value.clone()));
        Ok(())
    }

    fn note(&mut self, text: &str) {
        self.host.note(text);
    }

    fn assertion_held(&mut self, condition: &str) {
        self.host.assertion_held(condition);
    }

    fn announce(&mut self, statement: &Announcement) -> Result<()> {
        if statement.in_lesson && !render::is_narration(statement.text) {
            self.host.echo(statement.text.trim_end());
        }
        Ok(())
    }

    fn present(&mut self, report: &Report) -> Result<()> {
        let view = view(self.host.width());
        match report {
            Report::Plot(sweep) => self.host.plot(&Object((*sweep).clone())),
            Report::Overview => self.host.overview(&render::report(report, view)),
            _ => self.host.text(&render::report(report, view)),
        }
        Ok(())
    }

    fn write(&self, value: &Value, format: Format, out: &mut dyn Write) -> Result<()> {
        render::write_until_cancelled(value, format, out, self.context)
    }

    fn read_file(&self, path: &Path) -> Result<Arc<Source>> {
        let content = self
            .host
            .read_file(path)
            .map_err(|error| unreadable(&path.display().to_string(), &error))?;
        Source::from_file(path, content.as_slice())
    }

    fn write_file(&self, path: &Path, fill: Fill) -> Result<()> {
        let mut failure = None;
        let outcome = self.host.write_file(path, &mut |out| {
            fill(out).map_err(|error| io::Error::other(failure.insert(error).message.clone()))
        });
        self.context.check()?;
        failure.map_or(Ok(()), Err)?;
        outcome.map_err(|error| unwritable(path, &error))
    }

    fn append_file(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        let outcome = self.host.append_file(path, bytes);
        outcome.map_err(|error| unwritable(path, &error))
    }

    fn clock(&self) -> Clock {
        self.host.clock()
    }
}
