//! Rows and columns in a frame that fits the width.

use comfy_table::{CellAlignment, LineStyle, Table, presets};

use super::View;
use super::selection::ends;
use super::wrap::{self, width_of};

/// The frame and padding that go with each column.
pub const COLUMN_FRAME: usize = 3;

/// Columns are left out before any is squeezed below this width.
const LEAST_COLUMN: usize = 10;

#[derive(Clone)]
pub enum Cell {
    Number(String),
    Formula(String),
    Prose(String),
    /// It stands for what is left out.
    Gap,
}

impl Cell {
    fn width(&self) -> usize {
        match self {
            Cell::Number(text) | Cell::Formula(text) | Cell::Prose(text) => {
                text.lines().map(width_of).max().unwrap_or(0)
            }
            Cell::Gap => 1,
        }
    }

    fn fitted(&self, width: usize) -> comfy_table::Cell {
        let (lines, alignment) = match self {
            Cell::Number(text) => (wrap::formula(text, width), CellAlignment::Right),
            Cell::Formula(text) => (wrap::formula(text, width), CellAlignment::Left),
            Cell::Prose(text) => (
                wrap::prose(&wrap::printable(text), width),
                CellAlignment::Left,
            ),
            Cell::Gap => (vec!["…".into()], CellAlignment::Center),
        };
        comfy_table::Cell::new(lines.join("\n")).set_alignment(alignment)
    }
}

/// The widest that columns may be for all to fit in `room`.
fn column_limit(widths: &[usize], room: usize) -> usize {
    let total = |limit: usize| {
        widths
            .iter()
            .map(|&width| width.min(limit) + COLUMN_FRAME)
            .sum::<usize>()
            + 1
    };
    (1..=room)
        .rev()
        .find(|&limit| total(limit) <= room)
        .unwrap_or(1)
}

/// Draws rows of equal length. Sets `shortened` if columns had to be left out.
pub fn draw(
    header: Option<&[&str]>,
    rows: &[Vec<Cell>],
    view: View,
    shortened: &mut bool,
) -> String {
    let header: Option<Vec<Cell>> =
        header.map(|names| names.iter().map(|&name| Cell::Prose(name.into())).collect());
    let all = || header.iter().chain(rows);
    let count = all().next().map_or(0, Vec::len);
    let natural: Vec<usize> = (0..count)
        .map(|j| all().map(|row| row[j].width()).max().unwrap_or(0))
        .collect();
    let mut kept = count.min(view.width / COLUMN_FRAME);
    let (columns, limit) = loop {
        let columns: Vec<Option<usize>> = ends(0..count, Some(kept), shortened).collect();
        let widths: Vec<usize> = columns
            .iter()
            .map(|column| column.map_or(1, |j| natural[j]))
            .collect();
        let limit = column_limit(&widths, view.width);
        if limit >= LEAST_COLUMN || kept <= 1 {
            break (columns, limit);
        }
        kept -= 1;
    };
    let fitted = |row: &[Cell]| -> Vec<comfy_table::Cell> {
        columns
            .iter()
            .map(|column| column.map_or(&Cell::Gap, |j| &row[j]).fitted(limit))
            .collect()
    };
    let wrapped = columns.iter().flatten().any(|&j| natural[j] > limit);
    let ruled = presets::UTF8_FULL.with_solid_inner_borders();
    let style = if wrapped {
        ruled
    } else {
        ruled.row_separator(LineStyle::none())
    };
    let mut table = Table::new();
    table.load_style(style);
    #[cfg(feature = "shell")]
    if view.paint.is_on() {
        table.force_no_tty().enforce_styling();
    } else {
        table.force_no_tty();
    }
    if let Some(header) = &header {
        let cells = fitted(header).into_iter();
        // Bold type needs a terminal crate.
        #[cfg(feature = "shell")]
        let cells = cells.map(|cell| cell.add_attribute(comfy_table::Attribute::Bold));
        table.set_header(cells);
    }
    table.add_rows(rows.iter().map(|row| fitted(row)));
    format!("{table}\n")
}
