//! A list of records as `tabular`s that each fit a page, and need no package.

use std::io::{Result, Write};

use super::lines::{Lines, text_lines};
use super::measure::{BoxSize, EM};
use super::text::escaped;
use super::{PAGE_WIDTH, one_line};
use crate::render::pen::Pen;
use crate::render::table::Table;
use crate::value::Value;

/// The lines of a `tabular`, which are closer than those of a display.
const PAGE_LINES: usize = 40;

/// The space on the two sides of a column.
const PADDING: usize = 6 * EM / 5;

/// Columns move to another `tabular` before any is squeezed below this width.
const LEAST_COLUMN: usize = 12 * EM;

pub fn write(table: &Table, out: &mut dyn Write) -> Result<()> {
    let widths = natural_widths(table);
    for (i, band) in bands(&widths).iter().enumerate() {
        let limit = column_limit(band.iter().map(|&j| widths[j]));
        let header: Vec<_> = band
            .iter()
            .map(|&j| text_lines(table.columns[j], limit))
            .collect();
        let mut pages = Pages {
            head: head(&header),
            out,
            used: 0,
        };
        pages.begin(i > 0)?;
        for row in &table.rows {
            let values: Vec<_> = table.cells(row).collect();
            let cells = band.iter().map(|&j| cell(values[j], limit));
            pages.row(&cells.collect::<Result<Vec<_>>>()?)?;
        }
        pages.end()?;
    }
    Ok(())
}

fn natural_widths(table: &Table) -> Vec<usize> {
    let text_width = |text: &str| BoxSize::of_text(&escaped(text)).width;
    let mut widths: Vec<usize> = table.columns.iter().map(|name| text_width(name)).collect();
    for row in &table.rows {
        for (width, cell) in widths.iter_mut().zip(table.cells(row)) {
            *width = (*width).max(match cell {
                None => 0,
                Some(Value::Text(text)) => text_width(text),
                Some(_) if *width >= PAGE_WIDTH => 0,
                Some(value) => one_line(PAGE_WIDTH, |pen| pen.value(value))
                    .map_or(PAGE_WIDTH, |latex| BoxSize::of_math(&latex).width),
            });
        }
    }
    widths
}

fn fits(widths: impl Iterator<Item = usize>, limit: usize) -> bool {
    widths
        .map(|width| width.min(limit) + PADDING)
        .sum::<usize>()
        <= PAGE_WIDTH
}

/// The columns that stand side by side. Each band repeats the first column, which names the rows.
fn bands(widths: &[usize]) -> Vec<Vec<usize>> {
    let mut bands = Vec::new();
    let mut band = vec![0];
    for j in 1..widths.len() {
        if !fits(band.iter().chain([&j]).map(|&j| widths[j]), LEAST_COLUMN) {
            bands.push(std::mem::replace(&mut band, vec![0]));
        }
        band.push(j);
    }
    bands.push(band);
    bands
}

/// The widest that columns may be for all to fit.
fn column_limit(widths: impl Iterator<Item = usize> + Clone) -> usize {
    (LEAST_COLUMN..=PAGE_WIDTH)
        .rfind(|&limit| fits(widths.clone(), limit))
        .unwrap_or(LEAST_COLUMN)
}

/// The lines of a cell.
fn cell(value: Option<&Value>, width: usize) -> Result<Vec<String>> {
    let value = match value {
        None => return Ok(Vec::new()),
        Some(Value::Text(text)) => return Ok(text_lines(text, width)),
        Some(value) => value,
    };
    if let Some(latex) = one_line(width, |pen| pen.value(value)) {
        return Ok(vec![format!("${latex}$")]);
    }
    let mut lines = Vec::new();
    let mut emit = |line: &str, _| {
        // The empty group makes a sign at the start of a line a binary one.
        let start = if lines.is_empty() { "" } else { "{}" };
        lines.push(format!("${start}{line}$"));
        Ok(())
    };
    let mut pen = Pen::in_lines(Lines::new(width, &mut emit));
    pen.value(value)?;
    pen.end_line()?;
    Ok(lines)
}

/// A row whose cells have several lines becomes as many rows, between which a page can end.
fn lines_of(cells: &[Vec<String>]) -> impl Iterator<Item = Vec<&str>> {
    let count = cells.iter().map(Vec::len).max().unwrap_or(0).max(1);
    (0..count).map(move |i| {
        cells
            .iter()
            .map(|cell| cell.get(i).map_or("", String::as_str))
            .collect()
    })
}

fn head(header: &[Vec<String>]) -> String {
    let names: String = lines_of(header)
        .map(|line| line.join(" & ") + " \\\\\n")
        .collect();
    let columns = "l".repeat(header.len());
    format!("\\begin{{tabular}}{{{columns}}}\n{names}\\hline\n")
}

struct Pages<'a> {
    head: String,
    out: &'a mut dyn Write,
    /// The lines on this page.
    used: usize,
}

impl Pages<'_> {
    fn begin(&mut self, follows: bool) -> Result<()> {
        self.used = self.head.lines().count() - 2;
        let gap = if follows { "\n\n\\medskip\n" } else { "" };
        write!(self.out, "{gap}{}", self.head)
    }

    fn end(&mut self) -> Result<()> {
        write!(self.out, "\\end{{tabular}}")
    }

    fn row(&mut self, cells: &[Vec<String>]) -> Result<()> {
        for line in lines_of(cells) {
            let heights = line.iter().map(|cell| BoxSize::of_math(cell).height);
            let height = heights.max().unwrap_or(1);
            if self.used + height > PAGE_LINES {
                self.end()?;
                self.begin(true)?;
            }
            self.used += height;
            writeln!(self.out, "{} \\\\", line.join(" & "))?;
        }
        Ok(())
    }
}
