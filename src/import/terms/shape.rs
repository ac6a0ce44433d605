//! Whether a file of terms is a table, and where its title and its header end.
//!
//! This is decided once, from how the cells look, so that a damaged cell cannot turn a table into
//! a list of its indices and terms.

use super::columns::{Table, TableCell, is_like_indices, step_of};
use super::no_terms;
use crate::import::cells::{Row, rows};
use crate::import::trivia::{Trivia, comment_length, spreadsheet_error, unindented};
use crate::import::{LineBreaks, Reader};
use crate::syntax::source::Span;
use crate::syntax::{Error, Result};

/// So many rows, whose first cells count up, begin a table even if the rows differ in length.
const TELLING_ROWS: usize = 3;

/// What programs write for a number that they do not have.
const MISSING_NUMBERS: [&str; 8] = [
    "na",
    "n/a",
    "nan",
    "inf",
    "infinity",
    "none",
    "null",
    "indeterminate",
];

pub enum FileShape {
    Table(Table),
    /// A list or a series, which starts at this byte, after its title.
    Formula {
        start: usize,
    },
}

pub fn of(reader: &Reader) -> Result<FileShape> {
    let mut text = without_comments(reader);
    if ends_as_formula(&text) {
        return Ok(FileShape::Formula { start: 0 });
    }
    let delimiter = delimiter_of(&text);
    text = text
        .split_inclusive('\n')
        .map(|line| without_stray_marks(line, delimiter))
        .collect();
    let mut titles = rows(reader, &text, delimiter)?;
    let last_width = titles.last().map_or(0, |row| row.cells.len());
    let Some(first) = titles.iter().position(|row| is_data(row, last_width)) else {
        return match text.contains(|c: char| c.is_numeric()) {
            true => Ok(FileShape::Formula { start: 0 }),
            false => Err(no_terms(reader)),
        };
    };
    let body = titles.split_off(first);
    let header = titles.iter().rposition(|row| is_header(row, &body[0]));
    if !is_table(reader, &body, header.is_some()) {
        if !titles.iter().all(is_title_of_list) {
            return Ok(FileShape::Formula { start: 0 });
        }
        titles.iter().for_each(|title| reader.leave_out(title.span));
        let start = titles.last().map_or(0, |title| title.span.range().end);
        return Ok(FileShape::Formula { start });
    }
    let header = header.map(|at| titles.remove(at));
    titles.iter().for_each(|title| reader.leave_out(title.span));
    let mut cells = body.iter().flat_map(|row| &row.cells);
    if let Some(cell) = cells.find(|cell| cell.text.contains('\n')) {
        return reader.refuse(
            Error::new("the quotes of this cell do not close on its line"),
            cell.span,
        );
    }
    Ok(FileShape::Table(table(header, body)))
}

fn table(header: Option<Row>, body: Vec<Row>) -> Table {
    let header = header.map_or(Vec::new(), |row| row.cells);
    // R's write.table gives the column of its row names no header, and write.csv an empty one.
    let is_short = !header.is_empty() && header.len() < body[0].cells.len();
    let has_row_names = is_short
        || header
            .first()
            .is_some_and(|first| first.text.is_empty() && first.is_quoted);
    let unnamed = is_short.then(String::new);
    let header: Vec<_> = unnamed
        .into_iter()
        .chain(header.into_iter().map(|cell| cell.text))
        .collect();
    let width = header.len().max(body[0].cells.len()).max(2);
    let row = |row: Row| {
        let end = row.span.range().end;
        let empty = width.saturating_sub(row.cells.len()).min(row.padding);
        let spans = row.cells.iter().map(|cell| cell.span);
        let spans = spans.chain(std::iter::repeat_n(Span::new(end, end), empty));
        (
            row.span,
            spans.map(|span| TableCell { span, value: None }).collect(),
        )
    };
    Table {
        header,
        width,
        rows: body.into_iter().map(row).collect(),
        has_row_names,
    }
}

/// The text with spaces for its comments, code fences and unusual blanks, and with digits for each
/// backslash and line break that join two lines. Every other byte keeps its place.
fn without_comments(reader: &Reader) -> String {
    let text = reader.source.text();
    let trivia = Trivia::new(text, LineBreaks::Unstated);
    let mut plain = String::with_capacity(text.len());
    let mut starts_line = true;
    let mut is_quoted = false;
    while let Some(c) = text[plain.len()..].chars().next() {
        let rest = &text[plain.len()..];
        let may_start_comment = !is_quoted
            && (starts_line || plain.ends_with(|c: char| matches!(c, ' ' | '\t' | '0'..='9')));
        let (filler, length) = match c {
            '0'..='9' | '\t' | '\n' | ' ' => (' ', 0),
            '`' if rest.starts_with("```") => (' ', rest.find('\n').unwrap_or(rest.len())),
            '\\' if let Some(next) = trivia.splice(plain.len(), true) => ('0', next - plain.len()),
            _ if unindented(rest).len() < rest.len() => (' ', rest.len() - unindented(rest).len()),
            _ if may_start_comment => (' ', comment_length(rest, starts_line).unwrap_or(0)),
            _ => (' ', 0),
        };
        if length > 0 {
            plain.extend(std::iter::repeat_n(filler, length));
            continue;
        }
        plain.push(c);
        is_quoted = c != '\n' && is_quoted != (c == '"');
        starts_line = c == '\n' || starts_line && c.is_whitespace();
    }
    plain
}

/// Whether the last line closes a list or a series, and so is no row of a table.
fn ends_as_formula(text: &str) -> bool {
    let is_filled = |line: &&str| line.contains(|c: char| !c.is_whitespace() && !";:$".contains(c));
    let last = text.lines().rfind(is_filled).unwrap_or("").trim_start();
    let mut unquoted = last.split('"').step_by(2);
    unquoted.any(|part| part.contains([']', '}']) || part.contains("O(") || part.contains("Mod("))
        || last.starts_with('(')
        || last.matches(')').count() > last.matches('(').count()
}

/// The mark that separates the cells of most lines with a digit. A space stands for any blanks.
fn delimiter_of(text: &str) -> u8 {
    let first_with_tab = text.lines().find(|line| line.trim().contains('\t'));
    let has_words = first_with_tab.is_some_and(|line| line.contains(char::is_alphabetic));
    // Between numbers a tab is one more blank, but the words of a header may have spaces.
    let marks: &[u8] = if has_words { b"\t;, " } else { b";, \t" };
    let mut votes = [0usize; 4];
    for line in text
        .lines()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
    {
        let line: String = line
            .trim()
            .split('"')
            .step_by(2)
            .collect::<Vec<_>>()
            .join("0");
        let mark_in = |part: &str| marks.iter().position(|mark| part.as_bytes().contains(mark));
        if let Some(mark) =
            mark_in(line.trim_end_matches([',', ';', ' '])).or_else(|| mark_in(&line))
        {
            votes[mark] += 1;
        }
    }
    match marks[(0..marks.len())
        .rev()
        .max_by_key(|&mark| votes[mark])
        .unwrap_or(0)]
    {
        b'\t' if !has_words => b' ',
        mark => mark,
    }
}

/// The line with spaces for the commas and semicolons at its end that are no delimiters.
fn without_stray_marks(line: &str, delimiter: u8) -> String {
    let kept = line.trim_end_matches([',', ';', ' ', '\t', '\n']);
    let is_stray = |c: char| matches!(c, ',' | ';') && c != char::from(delimiter);
    let line = kept.to_owned() + &line[kept.len()..].replace(is_stray, " ");
    if delimiter == b' ' {
        line.replace('\t', " ")
    } else {
        line
    }
}

/// Whether a cell stands for a number, be it exact, rounded or missing.
fn is_numeric(text: &str) -> bool {
    let unsigned = text.trim_start_matches(|c: char| !c.is_alphanumeric());
    let is_word = |c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E');
    unsigned.starts_with(char::is_numeric) && !unsigned.contains(is_word)
        || spreadsheet_error(text).is_some()
        || MISSING_NUMBERS
            .iter()
            .any(|word| word.eq_ignore_ascii_case(unsigned))
}

fn is_data(row: &Row, width: usize) -> bool {
    // pandas heads columns that have no names with ",0,1".
    let mut after_first = row.cells[1..].iter().enumerate();
    let is_numbered_header =
        row.cells[0].text.is_empty() && after_first.all(|(k, cell)| cell.text == k.to_string());
    let has_number = row.cells.iter().any(|cell| is_numeric(&cell.text));
    !is_numbered_header
        && (is_numeric(&row.cells[0].text) || has_number && row.cells.len() == width)
}

fn is_header(row: &Row, first: &Row) -> bool {
    let width = first.cells.len();
    let is_of_r =
        row.cells.len() + 1 == width && row.cells[0].is_quoted && first.cells[0].is_quoted;
    let fits = row.cells.len() > 1 && (width..=width + first.padding).contains(&row.cells.len());
    (fits || is_of_r)
        && row
            .cells
            .iter()
            .any(|cell| cell.text.contains(char::is_alphanumeric))
}

/// Whether a row above a list can be no part of it.
fn is_title_of_list(row: &Row) -> bool {
    !row.cells[0].text.starts_with(char::is_numeric)
        && row
            .cells
            .iter()
            .all(|cell| !is_numeric(&cell.text) && !cell.text.contains(['=', '[', '{']))
}

fn is_table(reader: &Reader, body: &[Row], has_header: bool) -> bool {
    let options = &reader.options;
    if options.is_table == Some(false) || !has_header && body.iter().all(|row| row.cells.len() == 1)
    {
        return false;
    }
    if has_header
        || options.is_table == Some(true)
        || options.column.is_some()
        || options.index.is_some()
    {
        return true;
    }
    let [above @ .., last] = body else {
        return false;
    };
    let column = |k: usize, rows: &[Row]| {
        let numbers = rows.iter().map(|row| row.cells[k].text.parse().ok());
        numbers.collect::<Option<Vec<usize>>>().unwrap_or_default()
    };
    let width = last.cells.len();
    let is_rectangle = !above.is_empty() && above.iter().all(|row| row.cells.len() == width);
    let is_indexed = match is_rectangle {
        true => (0..width).any(|k| is_like_indices(&column(k, body))),
        false => body.get(..TELLING_ROWS).is_some_and(|first| {
            let step = step_of(&column(0, first));
            step == Some(1) || step.is_some() && first.iter().all(|row| row.cells.len() == 2)
        }),
    };
    // A list that is wrapped has a comma at the end of every line but the last.
    if last.padding == 0 && above.iter().all(|row| row.padding > 0) {
        if is_indexed {
            reader.note("these lines are read as one list, since a comma ends all but the last; pass layout = \"lines\" if they are a table".into());
        }
        return false;
    }
    is_indexed || is_rectangle && width == 2 && last.padding == 0
}
