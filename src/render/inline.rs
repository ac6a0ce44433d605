//! Any value on one line, as text that reads back or as LaTeX.

use std::io::{self, Result, Write};

use super::formula::Base;
use super::latex;
use super::local_solution::SolutionFormula;
use super::pen::{Brevity, Notation, Paper, Pen};
use super::scalar::Scalar;
use crate::arith::{Fp, Fraction, FunctionField, Matrix, Rationals};
use crate::syntax::{is_name, quote};
use crate::value::Value;
use crate::value::{Algebraic, Record, Shape, with_series};

/// The most columns that LaTeX's `pmatrix` takes.
const PMATRIX_COLUMNS: usize = 10;

/// The prime that everything in a value is taken modulo.
pub fn modulus(value: &Value) -> Option<u64> {
    let Value::List(list) = value else {
        return value.field().map(|field| field.p());
    };
    let (first, rest) = list.items().split_first()?;
    modulus(first).filter(|&p| rest.iter().all(|item| modulus(item) == Some(p)))
}

pub fn base<F: Scalar>(value: &Algebraic<F>) -> Base<'_> {
    Base {
        name: value.variable_name(),
        step: value.stride,
    }
}

impl Pen<'_> {
    pub fn value(&mut self, value: &Value) -> Result<()> {
        let Some(p) = modulus(value) else {
            return self.body(value, Self::value);
        };
        self.bare(value)?;
        self.allow_break()?;
        self.either(&format!(" mod {p}"), &format!(" \\pmod{{{p}}}"))
    }

    /// A value without its `mod p`.
    pub fn bare(&mut self, value: &Value) -> Result<()> {
        self.body(value, Self::bare)
    }

    fn body(&mut self, value: &Value, item: fn(&mut Self, &Value) -> Result<()>) -> Result<()> {
        match value {
            Value::Nothing => self.words("none"),
            Value::Bool(truth) => self.words(&truth.to_string()),
            Value::Text(text) if self.is_latex() => self.words(text),
            Value::Text(text) => self.put(&quote(text)),
            Value::Number(n) => self.number::<Rationals>(n),
            Value::Count(n) | Value::TrueInteger(n) => self.number::<Rationals>(&n.clone().into()),
            Value::Residue(_, c) => self.number::<Fp>(c),
            Value::Rational(value) => self.algebraic(value),
            Value::Modular(value) => self.algebraic(value),
            Value::Series(whole) => {
                let name = whole.variable.as_deref().unwrap_or("x");
                with_series!(whole, |series| self.series(series, name))
            }
            Value::Range(range) if self.is_latex() && range.first > range.last => {
                self.listed(|_| Ok(()))
            }
            Value::Range(range) => {
                self.number::<Rationals>(&range.first.clone().into())?;
                self.either("..", ", \\ldots, ")?;
                self.number::<Rationals>(&range.last.clone().into())
            }
            Value::List(list) => self.listed(|pen| {
                pen.separated(list.items(), ", ", |pen, value| pen.inner(value, item))
            }),
            // Plain text is whole and must read back, so it keeps the fields of a local solution.
            Value::Record(_)
                if (self.is_latex() || self.brevity.is_some())
                    && let Some(solution) = SolutionFormula::of(value) =>
            {
                solution.write(self)
            }
            Value::Record(record) => self.record(record),
            Value::Function(definition) => self.words(&definition.text().replace('\n', " ")),
            Value::Builtin(builtin) => self.words(builtin),
        }
    }

    /// An item or a field. The commas of a range in LaTeX would run into those around it.
    fn inner(&mut self, value: &Value, write: fn(&mut Self, &Value) -> Result<()>) -> Result<()> {
        match value {
            Value::Range(range) if self.is_latex() && range.first <= range.last => {
                self.listed(|pen| write(pen, value))
            }
            _ => write(self, value),
        }
    }

    fn listed(&mut self, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.put(self.bracket("[", "\\left[", "["))?;
        inside(self)?;
        self.put(self.bracket("]", "\\right]", "]"))
    }

    fn words(&mut self, text: &str) -> Result<()> {
        match &mut self.paper {
            Paper::Stream(_, Notation::Text) => self.put(text),
            Paper::Stream(..) => self.put(&format!("\\text{{{}}}", latex::escaped(text))),
            Paper::Lines(lines) => lines.text(text),
        }
    }

    fn separated<T>(
        &mut self,
        items: &[T],
        separator: &str,
        mut write: impl FnMut(&mut Self, &T) -> Result<()>,
    ) -> Result<()> {
        for (i, item) in self.select(items.iter()).enumerate() {
            if i > 0 {
                self.put(separator)?;
                self.allow_break()?;
            }
            match item {
                Some(item) => write(self, item)?,
                None => self.put("…")?,
            }
        }
        Ok(())
    }

    fn record(&mut self, record: &Record) -> Result<()> {
        self.put(self.bracket("{", "\\left\\{", "\\{"))?;
        self.separated(record.fields(), ", ", |pen, (name, value)| {
            if is_name(name) || pen.is_latex() {
                pen.words(name)?
            } else {
                pen.put(&quote(name))?
            }
            pen.put(": ")?;
            pen.inner(value, Self::value)
        })?;
        self.put(self.bracket("}", "\\right\\}", "\\}"))
    }

    fn algebraic<F: Scalar>(&mut self, value: &Algebraic<F>) -> Result<()> {
        let base = base(value);
        match &value.shape {
            Shape::Function(f) => self.fraction(f, base),
            Shape::Operator(operator) => {
                let derivation = match base.name {
                    name if self.is_latex() => format!("\\partial_{{{}}}", latex::symbol(name)),
                    "x" => "D".into(),
                    name => format!("D{name}"),
                };
                self.polynomial_in(operator.coeffs(), base, &derivation)
            }
            Shape::Charpoly(poly) => self.polynomial_in(poly.coeffs(), base, "T"),
            Shape::Matrix(matrix) if self.unbroken(|pen| pen.matrix(matrix, base))? => Ok(()),
            Shape::Matrix(matrix) => self.matrix_by_rows(matrix, base),
        }
    }

    /// A matrix that is too large for a page, as a list of rows. Each starts a line, and so does
    /// each entry that is longer than one.
    fn matrix_by_rows<F: Scalar>(
        &mut self,
        matrix: &Matrix<FunctionField<F>>,
        base: Base,
    ) -> Result<()> {
        let rows: Vec<&[Fraction<F>]> = (0..matrix.rows()).map(|i| matrix.row(i)).collect();
        self.put("\\operatorname{matrix}([")?;
        self.separated(&rows, ", ", |pen, row| {
            pen.end_line()?;
            pen.put("[")?;
            for (j, entry) in row.iter().enumerate() {
                if j > 0 {
                    pen.put(", ")?;
                    pen.allow_break()?;
                }
                if !pen.unbroken(|pen| pen.fraction(entry, base))? {
                    if j > 0 {
                        pen.end_line()?;
                    }
                    pen.fraction(entry, base)?;
                }
            }
            pen.put("]")
        })?;
        self.put("])")
    }

    fn matrix<F: Scalar>(&mut self, matrix: &Matrix<FunctionField<F>>, base: Base) -> Result<()> {
        let rows: Vec<&[Fraction<F>]> = (0..matrix.rows()).map(|i| matrix.row(i)).collect();
        let (open, close, between_rows, between_entries) = match matrix.cols() {
            _ if !self.is_latex() => ("matrix([".into(), "])", ", ", ", "),
            ..=PMATRIX_COLUMNS => (
                "\\begin{pmatrix} ".into(),
                " \\end{pmatrix}",
                " \\\\ ",
                " & ",
            ),
            n => (
                // KaTeX does not know the short form `*{n}{c}`.
                format!("\\left(\\begin{{array}}{{{}}} ", "c".repeat(n)),
                " \\end{array}\\right)",
                " \\\\ ",
                " & ",
            ),
        };
        self.put(&open)?;
        self.separated(&rows, between_rows, |pen, row| {
            pen.either("[", "")?;
            pen.separated(row, between_entries, |pen, entry| pen.fraction(entry, base))?;
            pen.either("]", "")
        })?;
        self.put(close)
    }
}

/// Text of bounded length, made at a bounded cost.
pub struct Draft {
    pub text: String,
    pub shortened: bool,
}

impl Draft {
    /// What `write` writes, cut off after `room` bytes.
    pub fn new(room: usize, brevity: Brevity, write: impl FnOnce(&mut Pen) -> Result<()>) -> Draft {
        let mut out = Bounded::new(room);
        let mut pen = Pen::new(&mut out, Notation::Text, Some(brevity));
        let cut = write(&mut pen).is_err();
        let shortened = cut || pen.shortened;
        let text = out
            .bytes
            .utf8_chunks()
            .next()
            .map_or("", |chunk| chunk.valid());
        Draft {
            text: format!("{text}{}", if cut { "…" } else { "" }),
            shortened,
        }
    }

    /// All that `write` writes, if it takes at most `room` bytes.
    pub fn whole(room: usize, write: impl FnOnce(&mut Pen) -> Result<()>) -> Option<String> {
        let draft = Draft::new(
            room,
            Brevity {
                items: room,
                terms: room,
                digits: room.max(40),
            },
            write,
        );
        (!draft.shortened).then_some(draft.text)
    }
}

/// A buffer that takes `room` bytes.
pub struct Bounded {
    pub bytes: Vec<u8>,
    room: usize,
}

impl Bounded {
    pub fn new(room: usize) -> Bounded {
        Bounded {
            bytes: Vec::new(),
            room,
        }
    }
}

impl Write for Bounded {
    /// Once full it takes nothing, which `write_all` reports as an error.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(self.room - self.bytes.len());
        self.bytes.extend(&bytes[..taken]);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
