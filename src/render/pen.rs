//! Where a formula is written, in which notation, and how much of it.

use std::io::{Result, Write};

use super::latex::{self, Lines};
use super::selection::{Items, ends};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Text,
    Latex,
}

/// How much a shortened formula keeps.
#[derive(Clone, Copy)]
pub struct Brevity {
    /// Items of a list, or powers of `D`.
    pub items: usize,
    /// Terms of a polynomial.
    pub terms: usize,
    /// Digits of a number; at least 40.
    pub digits: usize,
}

pub enum Paper<'a> {
    /// One line, however long.
    Stream(&'a mut dyn Write, Notation),
    /// LaTeX, broken into lines.
    Lines(Lines<'a>),
}

pub struct Pen<'a> {
    pub paper: Paper<'a>,
    pub brevity: Option<Brevity>,
    /// Kept from one long polynomial to the next.
    pub buffers: Vec<Vec<u8>>,
    /// Whether anything has been left out.
    pub shortened: bool,
}

impl<'a> Pen<'a> {
    pub fn new(out: &'a mut dyn Write, notation: Notation, brevity: Option<Brevity>) -> Self {
        Self::on(Paper::Stream(out, notation), brevity)
    }

    pub fn in_lines(lines: Lines<'a>) -> Self {
        Self::on(Paper::Lines(lines), None)
    }

    fn on(paper: Paper<'a>, brevity: Option<Brevity>) -> Self {
        Self {
            paper,
            brevity,
            buffers: Vec::new(),
            shortened: false,
        }
    }

    pub fn is_latex(&self) -> bool {
        !matches!(self.paper, Paper::Stream(_, Notation::Text))
    }

    pub fn put(&mut self, text: &str) -> Result<()> {
        match &mut self.paper {
            Paper::Stream(out, _) => out.write_all(text.as_bytes()),
            Paper::Lines(lines) => lines.put(text),
        }
    }

    pub fn either(&mut self, text: &str, latex: &str) -> Result<()> {
        self.put(if self.is_latex() { latex } else { text })
    }

    /// The form of a bracket. One that grows with its content cannot be closed on a later line.
    pub fn bracket<'b>(&self, text: &'b str, growing: &'b str, fixed: &'b str) -> &'b str {
        match self.paper {
            Paper::Stream(_, Notation::Text) => text,
            Paper::Stream(_, Notation::Latex) => growing,
            Paper::Lines(_) => fixed,
        }
    }

    pub fn allow_break(&mut self) -> Result<()> {
        match &mut self.paper {
            Paper::Stream(..) => Ok(()),
            Paper::Lines(lines) => lines.allow_break(),
        }
    }

    pub fn end_line(&mut self) -> Result<()> {
        match &mut self.paper {
            Paper::Stream(..) => Ok(()),
            Paper::Lines(lines) => lines.end_line(),
        }
    }

    /// Writes what cannot be broken, such as a fraction with a bar. Returns false, having written
    /// nothing, if it fits on no line.
    pub fn unbroken(&mut self, write: impl FnOnce(&mut Pen) -> Result<()>) -> Result<bool> {
        match &mut self.paper {
            Paper::Stream(..) => write(self)?,
            Paper::Lines(lines) => match latex::one_line(lines.room(), write) {
                Some(latex) => lines.put(&latex)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// The items to write, with `None` in place of those left out.
    pub fn select<I: Items>(&mut self, items: I) -> impl Iterator<Item = Option<I::Item>> + use<I> {
        ends(
            items,
            self.brevity.map(|brevity| brevity.items),
            &mut self.shortened,
        )
    }
}
