//! LaTeX that fits the pages of an `article`, and needs no package but `amsmath`.

mod lines;
mod measure;
mod tabular;
mod text;

use std::io::{Result, Write};

pub use lines::Lines;
pub use text::{escaped, symbol};

use super::pen::{Notation, Pen};
use super::table::Table;
use crate::value::Value;
use measure::{BoxSize, EM};

/// An `article` has lines of 33 em at least, and a paragraph is indented by 1.5 em.
const PAGE_WIDTH: usize = 32 * EM;

/// The lines of a display that fit a page.
const PAGE_LINES: usize = 32;

/// No formula that fits a page without breaks has more text than this.
const UNBROKEN_BYTES: usize = 1 << 14;

/// What will set the LaTeX. Only a formula that is longer than a page depends on it.
#[derive(Clone, Copy)]
pub enum Typesetter {
    /// KaTeX, MathJax, or TeX between `$` and `$`.
    Any,
    Tex,
}

impl Typesetter {
    /// What stands between two `aligned`, inside which TeX ends no page.
    fn page_break(self) -> &'static str {
        match self {
            Typesetter::Any => "\\\\",
            // A display ignores `\\`, so there one is closed and another opened.
            Typesetter::Tex => "\\ifinner\\else$$ $$\\fi \\\\",
        }
    }
}

/// A formula for math mode, or `tabular`s for a list of records.
pub fn write(value: &Value, typesetter: Typesetter, out: &mut dyn Write) -> Result<()> {
    if let Some(table) = Table::of(value) {
        return tabular::write(&table, out);
    }
    if let Some(latex) = one_line(PAGE_WIDTH, |pen| pen.value(value)) {
        return out.write_all(latex.as_bytes());
    }
    let mut used = 0;
    let mut emit = |line: &str, height: usize| {
        if used == 0 {
            write!(out, "\\begin{{aligned}}")?;
        } else if used + height > PAGE_LINES {
            used = 0;
            let gap = typesetter.page_break();
            write!(out, "\n\\end{{aligned}} {gap}\n\\begin{{aligned}}")?;
        } else {
            write!(out, " \\\\")?;
        }
        used += height;
        write!(out, "\n& {line}")
    };
    let mut pen = Pen::in_lines(Lines::new(PAGE_WIDTH, &mut emit));
    pen.value(value)?;
    pen.end_line()?;
    write!(out, "\n\\end{{aligned}}")
}

/// What `write` writes without a break, if it fits a page of this width.
pub fn one_line(width: usize, write: impl FnOnce(&mut Pen) -> Result<()>) -> Option<String> {
    let mut out = super::inline::Bounded::new(UNBROKEN_BYTES);
    write(&mut Pen::new(&mut out, Notation::Latex, None)).ok()?;
    let latex = String::from_utf8(out.bytes).ok()?;
    let size = BoxSize::of_math(&latex);
    (size.width <= width && size.height <= PAGE_LINES).then_some(latex)
}
