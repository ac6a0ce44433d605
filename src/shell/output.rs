//! Which stream each thing goes to, and in what form.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use console::Key;

use super::disk;
use super::options::{Format, Options};
use super::runner::Job;
use super::screen::Stream;
use super::signals;
use crate::arith;
use crate::builtins::Frontend;
use crate::builtins::frontend::{self, Fill, Report};
use crate::render::{self, Paint, Role, View};
use crate::syntax::{Announcement, Error, ErrorKind, Result, Source, cause};
use crate::value::Origin;
use crate::value::Value;

pub const PROMPT: &str = "dfq> ";

const DEFAULT_WIDTH: usize = 80;

/// Notes in a log stay on one line, where a search finds them.
const UNWRAPPED: usize = 1 << 20;

const BUFFER: usize = 1 << 16;

/// Where a script comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// `--set`.
    Setting,
    Script,
    /// The prompt.
    Typed,
}

/// The options that shape output.
#[derive(Clone, Copy)]
pub struct Output {
    format: Format,
    pub results_paint: Paint,
    pub notes_paint: Paint,
    echo: bool,
    step: bool,
}

impl Output {
    pub fn new(options: &Options) -> Output {
        let default = if io::stdout().is_terminal() {
            Format::Pretty
        } else {
            Format::Plain
        };
        let notes_paint = options.color.for_stream(&io::stderr());
        console::set_colors_enabled_stderr(notes_paint.is_on());
        Output {
            format: options.format.unwrap_or(default),
            results_paint: options.color.for_stream(&io::stdout()),
            notes_paint,
            echo: options.echo || options.step,
            step: options.step,
        }
    }

    pub fn view(self, stream: Stream) -> View {
        let declared = || {
            std::env::var("COLUMNS")
                .ok()?
                .parse::<u16>()
                .ok()
                .map(usize::from)
        };
        match stream {
            Stream::Results => View::new(
                stream.columns().or_else(declared).unwrap_or(DEFAULT_WIDTH),
                self.results_paint,
            ),
            Stream::Notes => View::new(stream.columns().unwrap_or(UNWRAPPED), self.notes_paint),
        }
    }

    /// The stream for help and echoes: never that of a format which a program will read.
    fn reading_stream(self) -> Stream {
        if matches!(self.format, Format::Pretty | Format::Plain) {
            Stream::Results
        } else {
            Stream::Notes
        }
    }

    /// The format of a value that is written in full.
    fn data_format(self) -> frontend::Format {
        match self.format {
            Format::Pretty | Format::Plain => frontend::Format::Plain,
            Format::Latex => frontend::Format::TexFile,
            Format::Json => frontend::Format::Json,
            Format::Csv => frontend::Format::Csv,
        }
    }

    fn note_text(self, text: &str) -> String {
        render::remark(Role::Middling, "note:", text, self.view(Stream::Notes))
    }

    /// For when nothing runs. If standard error is closed, there is nobody left to tell.
    pub fn note(self, text: &str) {
        io::stderr().write_all(self.note_text(text).as_bytes()).ok();
    }

    pub fn error(self, error: &Error) {
        let view = self.view(Stream::Notes);
        let text = match error.kind {
            ErrorKind::Failed => render::error(error, view),
            ErrorKind::Interrupted => {
                // The terminal has echoed ^C.
                let start = if io::stderr().is_terminal() { "\r" } else { "" };
                let hint = error
                    .hint
                    .as_ref()
                    .map_or(String::new(), |hint| self.note_text(hint));
                format!(
                    "{start}{}{hint}",
                    view.paragraph(Role::Middling, &error.message)
                )
            }
            ErrorKind::ClosedOutput => {
                let place = error.place.as_ref().map_or(String::new(), |place| {
                    let line = place.line_and_column().0;
                    format!(" at line {line} of {}", place.source.name())
                });
                self.note_text(&format!(
                    "the script was cut short{place}, because the pipe that it wrote to was closed"
                ))
            }
        };
        io::stderr().write_all(text.as_bytes()).ok();
    }
}

/// Shows what one job produces.
pub struct Presenter<'a> {
    output: Output,
    manner: Manner,
    job: &'a Job,
    results: BufWriter<Box<dyn Write + 'a>>,
}

impl<'a> Presenter<'a> {
    pub fn new(output: Output, manner: Manner, job: &'a Job) -> Self {
        let results =
            BufWriter::with_capacity(BUFFER, Box::new(job.screen.writer(Stream::Results)) as _);
        Presenter {
            output,
            manner,
            job,
            results,
        }
    }

    fn say(&self, stream: Stream, text: impl FnOnce(View) -> String) -> Result<()> {
        Ok(self
            .job
            .screen
            .writer(stream)
            .write_all(text(self.output.view(stream)).as_bytes())?)
    }

    fn end_line(&mut self) -> Result<()> {
        self.results.write_all(b"\n")?;
        Ok(self.results.flush()?)
    }

    fn wait_for_key(&self) -> Result<()> {
        if !io::stdin().is_terminal() {
            return Ok(());
        }
        let terminal = if io::stderr().is_terminal() {
            console::Term::stderr()
        } else {
            console::Term::stdout()
        };
        let read = || signals::in_raw_mode(|| terminal.read_key_raw());
        match self.job.screen.without_bar(read) {
            Ok(Key::CtrlC | Key::Char('\u{4}')) | Err(_) => Err(arith::Error::Cancelled.into()),
            Ok(_) => Ok(()),
        }
    }
}

impl Frontend for Presenter<'_> {
    fn show(&mut self, value: &Value) -> Result<()> {
        if self.output.format == Format::Pretty {
            return self.say(Stream::Results, |view| render::pretty(value, view));
        }
        if matches!(value, Value::List(list) if list.origin == Origin::PartialSweep) {
            self.note("this sweep is partial: it was interrupted");
        }
        let format = self.output.data_format();
        if format == frontend::Format::Plain {
            return self.print(std::slice::from_ref(value));
        }
        render::write(value, format, &mut self.results)?;
        if format == frontend::Format::TexFile {
            self.end_line()
        } else {
            Ok(self.results.flush()?)
        }
    }

    fn print(&mut self, values: &[Value]) -> Result<()> {
        let format = match self.output.format {
            Format::Json => return values.iter().try_for_each(|value| self.show(value)),
            Format::Csv => return Ok(render::csv_row(values, &mut self.results)?),
            Format::Latex => frontend::Format::TexFile,
            Format::Pretty | Format::Plain => frontend::Format::Plain,
        };
        for (i, value) in values.iter().enumerate() {
            self.results.write_all(if i == 0 { b"" } else { b" " })?;
            match value {
                Value::Text(text) => self.results.write_all(text.as_bytes())?,
                _ => render::write(value, format, &mut self.results)?,
            }
        }
        self.end_line()
    }

    fn assigned(&mut self, name: &str, value: &Value) -> Result<()> {
        if self.manner != Manner::Typed {
            return Ok(());
        }
        self.say(self.output.reading_stream(), |view| {
            render::assignment(name, value, view)
        })
    }

    fn note(&mut self, text: &str) {
        self.say(Stream::Notes, |_| self.output.note_text(text))
            .ok();
    }

    fn announce(&mut self, statement: &Announcement) -> Result<()> {
        let echoed = statement.in_lesson || self.output.echo && self.manner == Manner::Script;
        let tells = statement.in_lesson || self.output.format == Format::Pretty;
        if !echoed || tells && render::is_narration(statement.text) {
            return Ok(());
        }
        self.say(self.output.reading_stream(), |view| {
            let comments = statement
                .preamble
                .lines()
                .map(str::trim)
                .filter(|line| line.starts_with('#'));
            let comments: String = comments
                .map(|line| view.paint.apply(Role::Aside, line) + "\n")
                .collect();
            let text = render::highlight(statement.text.trim_end(), None, view.paint)
                .replace('\n', "\n     ");
            format!(
                "{comments}{}{text}\n",
                view.paint.apply(Role::Prompt, PROMPT)
            )
        })?;
        if self.output.step {
            self.wait_for_key()
        } else {
            Ok(())
        }
    }

    fn present(&mut self, report: &Report) -> Result<()> {
        let stream = if matches!(report, Report::Time(_)) {
            Stream::Notes
        } else {
            self.output.reading_stream()
        };
        self.say(stream, |view| render::report(report, view))
    }

    fn write(&self, value: &Value, format: frontend::Format, out: &mut dyn Write) -> Result<()> {
        render::write_until_cancelled(value, format, out, &self.job.context)
    }

    fn locate(&self, script: &Source, path: &str) -> PathBuf {
        disk::locate(script, path)
    }

    fn canonical(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn read_file(&self, path: &Path) -> Result<Arc<Source>> {
        disk::read(path)
    }

    fn write_file(&self, path: &Path, fill: Fill) -> Result<()> {
        match disk::standard_stream(path) {
            Some(stream) => disk::write_to(&mut self.job.screen.writer(stream), path, fill),
            None => disk::write_whole(path, &self.job.context, fill),
        }
    }

    fn append_file(&self, path: &Path, bytes: &[u8]) -> Result<()> {
        disk::append(path, bytes).map_err(|error| disk::unwritable(path, &cause(&error)))
    }

    fn stream_format(&self, path: &Path) -> Option<frontend::Format> {
        disk::is_stream(path).then(|| self.output.data_format())
    }
}
