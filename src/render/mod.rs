//! Every way of writing a value, an error or a report.

mod classes;
mod data;
mod describe;
mod diagnostic;
mod digits;
mod formula;
mod grid;
mod help;
mod highlight;
mod inline;
mod latex;
mod local_solution;
mod paint;
mod pen;
mod pretty;
mod report;
mod scalar;
mod selection;
mod sweep;
mod table;
mod typeset;
mod wrap;

use std::io::{self, Write};

pub use data::csv_row;
pub use diagnostic::{error, remark};
pub use highlight::{Token, highlight, is_narration, is_word_part, tokens};
pub use paint::{Paint, Role};
pub use pretty::{assignment, pretty};
pub use report::report;
pub use typeset::{Typeset, brief, typeset};
pub use wrap::clipped;

use crate::arith::Context;
use crate::builtins::frontend::Format;
use crate::syntax::{Error, Result};
use crate::value::Value;
use latex::Typesetter;

/// Narrower views are laid out as if they had this width.
const LEAST_WIDTH: usize = 12;

/// Writes all of a value. Plain text and LaTeX end with no line break, the others with one.
pub fn write(value: &Value, format: Format, out: &mut dyn Write) -> Result<()> {
    match format {
        Format::Plain => data::plain(value, out)?,
        Format::Latex => latex::write(value, Typesetter::Any, out)?,
        Format::TexFile => latex::write(value, Typesetter::Tex, out)?,
        Format::Json => data::json_line(value, out)?,
        Format::Csv => data::csv(value, out)?,
        Format::Svg => {
            let refusal = || {
                Error::new(format!(
                    "SVG shows a sweep, and this is {}",
                    value.described()
                ))
            };
            sweep::svg(
                value
                    .as_sweep()
                    .ok_or_else(|| refusal().with_hint("make one with sweep(L, 2..1000)"))?,
                out,
            )?
        }
    }
    Ok(())
}

/// As [`write`], and it stops when the context is cancelled.
pub fn write_until_cancelled(
    value: &Value,
    format: Format,
    out: &mut dyn Write,
    context: &Context,
) -> Result<()> {
    let written = write(value, format, &mut Cancellable { out, context });
    context.check()?;
    written
}

/// A writer that fails once the context is cancelled.
pub struct Cancellable<'a> {
    pub out: &'a mut dyn Write,
    pub context: &'a Context,
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.context.check().map_err(io::Error::other)?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The room and the colours of a place where text is read.
#[derive(Clone, Copy, Debug)]
pub struct View {
    width: usize,
    pub paint: Paint,
}

impl View {
    pub fn new(width: usize, paint: Paint) -> View {
        View {
            width: width.max(LEAST_WIDTH),
            paint,
        }
    }

    fn indented(self, indent: usize) -> View {
        View::new(self.width.saturating_sub(indent), self.paint)
    }

    /// Prose in lines that fit.
    pub fn paragraph(self, role: Role, text: &str) -> String {
        wrap::prose(text, self.width)
            .iter()
            .map(|line| self.paint.apply(role, line) + "\n")
            .collect()
    }

    /// Indents the lines of `body`, with `label` in the margin of the first.
    fn labelled(self, role: Role, label: &str, indent: usize, body: &str) -> String {
        let gap = indent.saturating_sub(wrap::width_of(label));
        let body = body
            .trim_end_matches('\n')
            .replace('\n', &format!("\n{:indent$}", ""));
        format!("{}{:gap$}{body}\n", self.paint.apply(role, label), "")
    }
}
