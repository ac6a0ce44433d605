//! The formats that other programs read: plain, JSON and CSV. None is ever shortened.

use std::io::{self, Write};

use super::inline::modulus;
use super::pen::{Notation, Pen};
use super::table::Table;
use crate::syntax::{Error, Result};
use crate::value::Value;
use crate::value::{Algebraic, Shape};

pub fn plain(value: &Value, out: &mut dyn Write) -> io::Result<()> {
    Pen::new(out, Notation::Text, None).value(value)
}

/// JSON has no ranges and writes them out: this many numbers take about a gigabyte.
const MAX_JSON_RANGE: u64 = 100_000_000;

/// One line, with its break.
pub fn json_line(value: &Value, out: &mut dyn Write) -> Result<()> {
    if has_huge_range(value) {
        return Err(Error::new(
            "JSON writes a range out, and this has more than the limit of 10^8 items",
        )
        .with_hint("write its ends instead, as in {first: a, last: b}"));
    }
    json(value, out)?;
    Ok(out.write_all(b"\n")?)
}

fn has_huge_range(value: &Value) -> bool {
    match value {
        Value::Range(range) => range.count() > MAX_JSON_RANGE.into(),
        Value::List(list) => list.items().iter().any(has_huge_range),
        Value::Record(record) => record
            .fields()
            .iter()
            .any(|(_, field)| has_huge_range(field)),
        _ => false,
    }
}

fn json(value: &Value, out: &mut dyn Write) -> io::Result<()> {
    let string =
        |text: &str, out: &mut dyn Write| serde_json::to_writer(out, text).map_err(io::Error::from);
    if let Some(items) = value.items() {
        out.write_all(b"[")?;
        for (i, item) in items.enumerate() {
            out.write_all(if i == 0 { b"" } else { b"," })?;
            json(&item, out)?;
        }
        return out.write_all(b"]");
    }
    match value {
        Value::Nothing => out.write_all(b"null"),
        Value::Text(text) => string(text, out),
        Value::Number(n) if !n.denominator().is_one() => write!(out, "\"{n}\""),
        Value::Bool(_)
        | Value::Number(_)
        | Value::Count(_)
        | Value::TrueInteger(_)
        | Value::Residue(..) => Pen::new(out, Notation::Text, None).bare(value),
        Value::Record(record) => {
            out.write_all(b"{")?;
            for (i, (name, value)) in record.fields().iter().enumerate() {
                out.write_all(if i == 0 { b"" } else { b"," })?;
                string(name, out)?;
                out.write_all(b":")?;
                json(value, out)?;
            }
            out.write_all(b"}")
        }
        _ => {
            let modulus = modulus(value).map_or("null".into(), |p| p.to_string());
            write!(
                out,
                r#"{{"type":"{}","modulus":{modulus},"text":"#,
                value.type_name()
            )?;
            if let Value::Function(definition) = value {
                string(&definition.text(), out)?;
            } else {
                // A formula has no character to escape, so it can be streamed.
                out.write_all(b"\"")?;
                plain(value, out)?;
                out.write_all(b"\"")?;
            }
            out.write_all(b"}")
        }
    }
}

/// A list of records or one record, under a header; or the rows of a matrix.
pub fn csv(value: &Value, out: &mut dyn Write) -> Result<()> {
    let table = Table::of(value).or_else(|| match value {
        Value::List(list) => Table::of_rows(list.items()),
        _ => Table::of_rows(std::slice::from_ref(value)),
    });
    let mut rows = Rows::new(out);
    match (value, table) {
        (_, Some(table)) => {
            let header: Vec<Value> = table.columns.iter().map(|&name| name.into()).collect();
            rows.write(header.iter().map(Some))?;
            table
                .rows
                .iter()
                .try_for_each(|row| rows.write(table.cells(row)))?;
        }
        (Value::List(list), _) if list.items().is_empty() => {}
        (Value::Rational(a), _) if matches!(a.shape, Shape::Matrix(_)) => rows.matrix(a)?,
        (Value::Modular(a), _) if matches!(a.shape, Shape::Matrix(_)) => rows.matrix(a)?,
        _ => {
            return Err(Error::new(format!(
                "CSV takes a list of records, and this is {}",
                value.described()
            ))
            .with_hint("name the columns, as in [{value: v}], or use JSON"));
        }
    }
    Ok(rows.0.flush()?)
}

pub fn csv_row(values: &[Value], out: &mut dyn Write) -> io::Result<()> {
    let mut rows = Rows::new(out);
    rows.write(values.iter().map(Some))?;
    rows.0.flush()
}

struct Rows<'a>(csv::Writer<&'a mut dyn Write>);

impl<'a> Rows<'a> {
    fn new(out: &'a mut dyn Write) -> Self {
        Rows(csv::Writer::from_writer(out))
    }

    fn write<'v>(&mut self, cells: impl Iterator<Item = Option<&'v Value>>) -> io::Result<()> {
        let fields = cells
            .map(|cell| cell.map_or(Ok(Vec::new()), field))
            .collect::<io::Result<Vec<_>>>()?;
        // The crate's own conversion hides the kind, which tells a closed pipe.
        self.0
            .write_record(fields)
            .map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            })
    }

    fn matrix<F: crate::value::Ground>(&mut self, value: &Algebraic<F>) -> io::Result<()> {
        let Shape::Matrix(matrix) = &value.shape else {
            return Ok(());
        };
        (0..matrix.rows()).try_for_each(|i| {
            let row: Vec<Value> = matrix
                .row(i)
                .iter()
                .map(|entry| value.part(entry.clone()))
                .collect();
            self.write(row.iter().map(Some))
        })
    }
}

/// A spreadsheet would run a cell that starts like a formula. A label gets the apostrophe that
/// marks text there, and an expression gets brackets, so that it still reads back.
fn field(value: &Value) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    match value {
        Value::Text(label) => {
            let active = label.trim_start().starts_with(['=', '+', '-', '@'])
                || label.starts_with(['\t', '\r']);
            write!(text, "{}{label}", if active { "'" } else { "" })?;
        }
        Value::Number(_) | Value::Count(_) | Value::TrueInteger(_) | Value::Residue(..) => {
            Pen::new(&mut text, Notation::Text, None).bare(value)?
        }
        _ => {
            plain(value, &mut text)?;
            if text.starts_with(b"-") {
                text.insert(0, b'(');
                text.push(b')');
            }
        }
    }
    Ok(text)
}
