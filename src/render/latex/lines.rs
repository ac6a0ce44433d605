//! Breaking LaTeX into lines. TeX does not break a display, and drops what runs off the page.

use std::io::Result;

use super::measure::{BoxSize, DIGIT, EM};
use super::text::escaped;

/// What may stand on a line beside a word that cannot be broken: a sign and a few brackets.
const MARGIN: usize = 3 * EM;

/// Takes each finished line, with its height.
pub type Emit<'a> = &'a mut dyn FnMut(&str, usize) -> Result<()>;

/// Lines of math, filled word by word. No group spans two words, so each line is a formula.
pub struct Lines<'a> {
    emit: Emit<'a>,
    width: usize,
    line: String,
    size: BoxSize,
    /// What was written since the last place to break.
    word: String,
}

impl<'a> Lines<'a> {
    pub fn new(width: usize, emit: Emit<'a>) -> Self {
        Lines {
            emit,
            width,
            line: String::new(),
            size: BoxSize::default(),
            word: String::new(),
        }
    }

    /// The width of the widest part that is left unbroken.
    pub fn room(&self) -> usize {
        self.width - MARGIN
    }

    /// Writes a part that cannot be broken. It leaves its word only if they fit on no line together.
    pub fn put(&mut self, latex: &str) -> Result<()> {
        // No character is wider than two ems, so that most words need no measuring here.
        let may_overflow = (self.word.len() + latex.len()) * 2 * EM > self.width;
        if may_overflow
            && BoxSize::of_math(&self.word).width + BoxSize::of_math(latex).width > self.width
        {
            self.allow_break()?;
        }
        self.word.push_str(latex);
        Ok(())
    }

    pub fn allow_break(&mut self) -> Result<()> {
        let word = BoxSize::of_math(&self.word);
        if self.size.width + word.width > self.width {
            self.emit_line()?;
        }
        self.line.push_str(&self.word);
        self.size = self.size.beside(word);
        self.word.clear();
        Ok(())
    }

    pub fn end_line(&mut self) -> Result<()> {
        self.allow_break()?;
        self.emit_line()
    }

    fn emit_line(&mut self) -> Result<()> {
        if !self.line.trim().is_empty() {
            (self.emit)(self.line.trim(), self.size.height)?;
        }
        self.line.clear();
        self.size = BoxSize::default();
        Ok(())
    }

    /// A number that is longer than a line goes on after a backslash, as in dfq's own input.
    pub fn digits(&mut self, mut digits: &str) -> Result<()> {
        let count = self.room() / DIGIT;
        while digits.len() > count {
            let (first, rest) = digits.split_at(count);
            self.put(&format!("{first}\\backslash"))?;
            self.end_line()?;
            digits = rest;
        }
        self.put(digits)
    }

    pub fn text(&mut self, label: &str) -> Result<()> {
        for (i, line) in text_lines(label, self.room()).iter().enumerate() {
            if i > 0 {
                self.end_line()?;
            }
            self.put(&format!("\\text{{{line}}}"))?;
        }
        Ok(())
    }
}

/// A label as escaped lines, broken at spaces where it has them.
pub fn text_lines(label: &str, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut start = 0;
    let mut used = 0;
    // The end of the last space on this line, and the width up to there.
    let mut space = None;
    for (at, letter) in label.char_indices() {
        let next = BoxSize::of_text(&escaped(letter.encode_utf8(&mut [0; 4]))).width;
        while used > 0 && used + next > width {
            let (end, taken) = space.take().unwrap_or((at, used));
            lines.push(escaped(&label[start..end]));
            start = end;
            used -= taken;
        }
        used += next;
        if letter == ' ' {
            space = Some((at + 1, used));
        }
    }
    lines.push(escaped(&label[start..]));
    lines
}
