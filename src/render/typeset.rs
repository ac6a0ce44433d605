//! Values for a page or a notebook: formulas, tables and text. A huge one is shortened.

use super::inline::Draft;
use super::pen::{Notation, Pen};
use super::selection::ends;
use super::table::Table;
use super::{Paint, View, describe, pretty};
use crate::value::Value;

/// The bytes of plain text up to which a formula is typeset: a few lines on a page.
const FORMULA_ROOM: usize = 1_200;

/// The same for a cell of a table.
const CELL_ROOM: usize = 300;

const TABLE_ROWS: usize = 60;
const TABLE_COLUMNS: usize = 24;

/// The columns of the text that stands for a huge value.
const TEXT_WIDTH: usize = 80;

/// How a value is best shown where formulas can be typeset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Typeset {
    /// LaTeX for math mode, which KaTeX and MathJax read.
    Formula(String),
    /// Text, to be shown as it is.
    Text(String),
    /// A list of records.
    Table {
        /// The names of the fields.
        columns: Vec<String>,
        /// The cells. A row of `…` stands for those that are left out of a long table.
        rows: Vec<Vec<Typeset>>,
        /// The size of the whole table, if rows are left out.
        caption: Option<String>,
    },
}

pub fn typeset(value: &Value) -> Typeset {
    if let Some(table) = Table::of(value).filter(|table| table.columns.len() <= TABLE_COLUMNS) {
        return tabulated(value, &table);
    }
    formula(value, FORMULA_ROOM).unwrap_or_else(|| {
        let text = pretty(value, View::new(TEXT_WIDTH, Paint::new(false)));
        Typeset::Text(text.trim_end().into())
    })
}

/// The value if its text takes at most `room` bytes, and else what it is.
pub fn brief(value: &Value, room: usize) -> String {
    Draft::whole(room, |pen| pen.value(value))
        .unwrap_or_else(|| format!("<{}>", describe::summary(value)))
}

fn formula(value: &Value, room: usize) -> Option<Typeset> {
    if matches!(
        value,
        Value::Text(_) | Value::Function(_) | Value::Builtin(_)
    ) {
        return None;
    }
    Draft::whole(room, |pen| pen.value(value))?;
    let mut latex = Vec::new();
    Pen::new(&mut latex, Notation::Latex, None)
        .value(value)
        .ok()?;
    String::from_utf8(latex).ok().map(Typeset::Formula)
}

fn tabulated(value: &Value, table: &Table) -> Typeset {
    let cell = |cell: Option<&Value>| match cell {
        None => Typeset::Text(String::new()),
        Some(Value::Text(text)) if text.len() <= CELL_ROOM => Typeset::Text(text.to_string()),
        Some(value) => {
            formula(value, CELL_ROOM).unwrap_or_else(|| Typeset::Text(brief(value, CELL_ROOM)))
        }
    };
    let mut shortened = false;
    let rows = ends(table.rows.iter(), Some(TABLE_ROWS), &mut shortened)
        .map(|row| match row {
            Some(row) => table.cells(row).map(cell).collect(),
            None => vec![Typeset::Text("…".into()); table.columns.len()],
        })
        .collect();
    Typeset::Table {
        columns: table.columns.iter().map(|&name| name.into()).collect(),
        rows,
        caption: shortened.then(|| describe::summary(value)),
    }
}
