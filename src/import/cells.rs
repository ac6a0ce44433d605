//! A text as rows of cells, before any cell is read.

use super::Reader;
use crate::syntax::Result;
use crate::syntax::source::Span;

/// The memory of a cell and of its share of a row, without its text.
const CELL_BYTES: f64 = 120.0;

pub struct Cell {
    pub text: String,
    /// Its place, without the blanks and the quotes around it.
    pub span: Span,
    pub is_quoted: bool,
}

pub struct Row {
    /// The last one is not empty.
    pub cells: Vec<Cell>,
    /// The number of empty cells after those.
    pub padding: usize,
    pub span: Span,
}

/// The rows that are not empty. `text` has the length of the reader's text, and its cells stand
/// at the same places. With a space for the delimiter, several spaces count as one.
pub fn rows(reader: &Reader, text: &str, delimiter: u8) -> Result<Vec<Row>> {
    let ends = text
        .as_bytes()
        .windows(2)
        .filter(|pair| pair[1] == b'\n' || pair[1] == delimiter && pair[0] != b' ');
    let bytes = CELL_BYTES * ends.count() as f64 + 3.0 * text.len() as f64;
    reader.context.reserve(bytes, "this table", None)?;
    let records = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
        .into_records();
    let mut rows = Vec::new();
    // A flexible reader of a string in memory has no way to fail.
    for record in records.flatten() {
        reader.context.check()?;
        let start = record.position().map_or(0, |at| at.byte() as usize);
        let start = text.len() - text[start..].trim_start_matches('\n').len();
        let mut rest = &text[start..];
        let mut cells = Vec::new();
        for field in &record {
            let at = text.len() - rest.len();
            let (written, after) = rest.split_at(written_length(rest, field, delimiter));
            rest = after.strip_prefix(char::from(delimiter)).unwrap_or(after);
            if delimiter != b' ' || !written.is_empty() {
                cells.push(cell(field, written, at));
            }
        }
        let width = cells.len();
        while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
        if !cells.is_empty() {
            rows.push(Row {
                padding: width - cells.len(),
                cells,
                span: Span::new(start, text.len() - rest.len()),
            });
        }
    }
    Ok(rows)
}

/// The length of a field with its quotes, at the start of `text`. The csv crate tells the place of
/// a row, and not of a field.
fn written_length(text: &str, field: &str, delimiter: u8) -> usize {
    if !text.starts_with('"') {
        return text.floor_char_boundary(field.len());
    }
    let mut is_inside = false;
    let end = text.bytes().position(|byte| {
        is_inside ^= byte == b'"';
        !is_inside && (byte == delimiter || byte == b'\n')
    });
    end.unwrap_or(text.len())
}

fn cell(field: &str, written: &str, at: usize) -> Cell {
    let is_padding = |c: char| c == '"' || c.is_whitespace();
    let content = written.trim_start_matches(is_padding);
    let start = at + written.len() - content.len();
    // After a space, the csv crate takes quotes for a part of the field.
    let text = match written.starts_with('"') {
        true => field.trim(),
        false => field.trim_matches(is_padding),
    };
    Cell {
        text: text.into(),
        span: Span::new(start, start + content.trim_end_matches(is_padding).len()),
        is_quoted: written.trim_start().starts_with('"'),
    }
}
