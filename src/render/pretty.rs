//! Values laid out for a terminal. A huge one is shortened, at a cost that does not grow with its text.

use super::grid::{self, COLUMN_FRAME, Cell};
use super::inline::{Draft, base, modulus};
use super::local_solution::SolutionFormula;
use super::paint::Role;
use super::pen::{Brevity, Pen};
use super::scalar::Scalar;
use super::selection::ends;
use super::table::Table;
use super::wrap::{self, width_of};
use super::{View, describe, sweep};
use crate::arith::{Fraction, FunctionField, Matrix};
use crate::value::Value;
use crate::value::{Algebraic, Form, Origin, Record, Shape};

/// The bytes of formulas that one value may take: about a screen.
const SCREEN: usize = 2_000;

/// No part of a value gets less room than this.
const LEAST_ROOM: usize = 160;

const TABLE_ROWS: usize = 60;
const SWEEP_ROWS: usize = 24;
const MATRIX_SIDE: usize = 24;

/// Items, fields or entries that are listed one below the other.
const LISTED: usize = 16;

/// A matrix whose long entries would get narrower columns than this is listed entry by entry.
const LEAST_ENTRY_WIDTH: usize = 22;

/// Lists and records inside this many others are written on one line.
const MAX_DEPTH: usize = 2;

/// The lines that show a value, with a remark if they do not show all of it.
pub fn pretty(value: &Value, view: View) -> String {
    let mut layout = Arranger { shortened: false };
    let mut text = layout.block(value, view, SCREEN, 0);
    if layout.shortened {
        let remark = format!(
            "Shortened: {}.\nFor all of it: print(%) or export(%, \"result.dfq\").",
            describe::summary(value)
        );
        text += &view.paragraph(Role::Aside, &remark);
    }
    text + &sweep_summary(value, view)
}

/// A value inside a report, where it cannot be asked for in full.
pub fn excerpt(value: &Value, view: View) -> String {
    Arranger { shortened: false }.block(value, view, SCREEN / 2, 0)
}

/// The echo of an assignment: the value if it takes a line or two, else what it is.
pub fn assignment(name: &str, value: &Value, view: View) -> String {
    let lines = if value.form() == Some(Form::Matrix) {
        1
    } else {
        2
    };
    let room = (lines * view.width).saturating_sub(width_of(name) + " := ".len());
    let line = match Draft::whole(room, |pen| pen.value(value)) {
        Some(text) if matches!(value, Value::Function(_)) => text,
        Some(text) if Table::of(value).is_none() => format!("{name} := {text}"),
        _ => format!("{name}: {}", describe::summary(value)),
    };
    view.paragraph(Role::Aside, &wrap::formula(&line, view.width).join("\n"))
        + &sweep_summary(value, view)
}

fn is_sweep(value: &Value) -> bool {
    matches!(value, Value::List(list) if list.origin != Origin::Plain)
}

fn sweep_summary(value: &Value, view: View) -> String {
    value
        .as_sweep()
        .filter(|_| is_sweep(value))
        .map_or(String::new(), |list| sweep::summary(list, view))
}

struct Arranger {
    shortened: bool,
}

impl Arranger {
    fn block(&mut self, value: &Value, view: View, room: usize, depth: usize) -> String {
        let line = || Draft::whole(view.width, |pen| pen.value(value));
        match value {
            Value::Text(text) if depth == 0 => self.text(text, 8 * room) + "\n",
            Value::Rational(a) if let Shape::Matrix(m) = &a.shape => self.matrix(a, m, view, room),
            Value::Modular(a) if let Shape::Matrix(m) = &a.shape => self.matrix(a, m, view, room),
            _ if depth >= MAX_DEPTH => self.lines(value, view, room),
            _ if let Some(table) = Table::of(value) => self.table(
                &table,
                if is_sweep(value) {
                    SWEEP_ROWS
                } else {
                    TABLE_ROWS
                },
                view,
            ),
            Value::List(list)
                if list.items().iter().any(|item| stands_alone(item, view)) && line().is_none() =>
            {
                let labelled = list
                    .items()
                    .iter()
                    .enumerate()
                    .map(|(i, item)| (format!("[{i}]"), item));
                self.listing(labelled, view, room, depth)
            }
            Value::Record(record) if line().is_none() && SolutionFormula::of(value).is_none() => {
                self.record(record, view, room, depth)
            }
            _ => self.lines(value, view, room),
        }
    }

    fn text(&mut self, text: &str, room: usize) -> String {
        let end = text
            .char_indices()
            .nth(room)
            .map_or(text.len(), |(at, _)| at);
        self.shortened |= end < text.len();
        wrap::printable(&text[..end]) + if end < text.len() { "…" } else { "" }
    }

    /// All that `write` writes if it fits in `room`, else the ends of its `parts` sums.
    fn formula(
        &mut self,
        room: usize,
        parts: usize,
        write: impl Fn(&mut Pen) -> std::io::Result<()>,
    ) -> String {
        let room = room.max(LEAST_ROOM);
        Draft::whole(room, &write).unwrap_or_else(|| {
            let terms = (room / 80 / parts.max(1)).clamp(4, 20);
            let draft = Draft::new(
                2 * room,
                Brevity {
                    items: (room / 50).max(8),
                    terms,
                    digits: 40,
                },
                write,
            );
            self.shortened |= draft.shortened;
            draft.text
        })
    }

    fn inline(&mut self, value: &Value, room: usize) -> String {
        let parts = match value {
            Value::Rational(a) => a.shape.parts().len(),
            Value::Modular(a) => a.shape.parts().len(),
            Value::List(list) => list.items().len(),
            _ => 1,
        };
        self.formula(room, parts, |pen| pen.value(value))
    }

    fn lines(&mut self, value: &Value, view: View, room: usize) -> String {
        let text = wrap::formula(&self.inline(value, room), view.width).join("\n");
        let prime = modulus(value).map_or(String::new(), |p| format!("mod {p}"));
        match text.strip_suffix(&prime) {
            Some(rest) => format!("{rest}{}\n", view.paint.apply(Role::Aside, &prime)),
            None => text + "\n",
        }
    }

    fn record(&mut self, record: &Record, view: View, room: usize, depth: usize) -> String {
        let label = |name: &str| wrap::clipped(&wrap::printable(name), view.width / 4) + ":";
        self.listing(
            record
                .fields()
                .iter()
                .map(|(name, value)| (label(name), value)),
            view,
            room,
            depth,
        )
    }

    /// Values one below the other, each after its label.
    fn listing<'v>(
        &mut self,
        items: impl DoubleEndedIterator<Item = (String, &'v Value)> + Clone,
        view: View,
        room: usize,
        depth: usize,
    ) -> String {
        let items: Vec<_> = ends(items, Some(LISTED), &mut self.shortened).collect();
        let indent = items
            .iter()
            .flatten()
            .map(|(label, _)| width_of(label) + 1)
            .max()
            .unwrap_or(0);
        let room = 2 * room / items.len().max(2);
        let entry = |item: Option<(String, &Value)>| match item {
            Some((label, value)) => view.labelled(
                Role::Aside,
                &label,
                indent,
                &self.block(value, view.indented(indent), room, depth + 1),
            ),
            None => "…\n".into(),
        };
        items.into_iter().map(entry).collect()
    }

    fn table(&mut self, table: &Table, limit: usize, view: View) -> String {
        let rows: Vec<_> = ends(table.rows.iter(), Some(limit), &mut self.shortened).collect();
        let room = 2 * SCREEN / rows.len().max(2);
        let mut cell = |value: Option<&Value>| match value {
            None => Cell::Prose(String::new()),
            Some(Value::Text(text)) => Cell::Prose(self.text(text, SCREEN / 4)),
            Some(value @ (Value::Number(_) | Value::Count(_) | Value::Residue(..))) => {
                Cell::Number(self.inline(value, 0))
            }
            Some(value) => Cell::Formula(self.inline(value, room)),
        };
        let mut cells = |row: &Option<&&Record>| match row {
            Some(row) => table.cells(row).map(&mut cell).collect(),
            None => vec![Cell::Gap; table.columns.len()],
        };
        let rows: Vec<Vec<Cell>> = rows.iter().map(&mut cells).collect();
        grid::draw(Some(&table.columns), &rows, view, &mut self.shortened)
    }

    fn matrix<F: Scalar>(
        &mut self,
        value: &Algebraic<F>,
        matrix: &Matrix<FunctionField<F>>,
        view: View,
        room: usize,
    ) -> String {
        let (entries, columns) = (matrix.entries(), matrix.cols());
        if entries.is_empty() {
            return format!("{}×{columns} matrix\n", matrix.rows());
        }
        let short = |f: &Fraction<F>| {
            Draft::whole(LEAST_ENTRY_WIDTH, |pen| pen.fraction(f, base(value))).is_some()
        };
        let framed =
            columns * (LEAST_ENTRY_WIDTH + COLUMN_FRAME) < view.width || entries.iter().all(short);
        let room = room / entries.len().min(LISTED);
        let formula = |layout: &mut Self, k: usize| {
            layout.formula(room, 1, |pen| pen.fraction(&entries[k], base(value)))
        };
        let text = if framed {
            let constant = entries.iter().all(|f| f.as_constant().is_some());
            let rows: Vec<_> =
                ends(0..matrix.rows(), Some(MATRIX_SIDE), &mut self.shortened).collect();
            let mut cell = |i: Option<usize>, j| match i.map(|i| formula(self, i * columns + j)) {
                Some(text) if constant => Cell::Number(text),
                Some(text) => Cell::Formula(text),
                None => Cell::Gap,
            };
            let rows: Vec<Vec<Cell>> = rows
                .iter()
                .map(|&i| (0..columns).map(|j| cell(i, j)).collect())
                .collect();
            grid::draw(None, &rows, view, &mut self.shortened)
        } else {
            let label = |k: usize| format!("[{}, {}]", k / columns, k % columns);
            let indent = label(entries.len() - 1).len() + 1;
            let shown = ends(0..entries.len(), Some(LISTED), &mut self.shortened);
            let entry = |k: Option<usize>| match k {
                Some(k) => {
                    let lines = wrap::formula(&formula(self, k), view.indented(indent).width);
                    view.labelled(Role::Aside, &label(k), indent, &lines.join("\n"))
                }
                None => "…\n".into(),
            };
            shown.map(entry).collect()
        };
        match value.field().characteristic() {
            0 => text,
            p => text + &view.paragraph(Role::Aside, &format!("mod {p}")),
        }
    }
}

/// Whether an item of a list is too big to share its lines with the others.
fn stands_alone(item: &Value, view: View) -> bool {
    item.form() == Some(Form::Matrix)
        || Draft::whole(view.width / 3, |pen| pen.bare(item)).is_none()
}
