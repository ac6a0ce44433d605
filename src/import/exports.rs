//! The tokens of a whole file. JSON, CSV and printed matrices become those of lists and records.

use super::cells::{Cell, Row, rows};
use super::names::Names;
use super::tokens::{Gap, Lexeme, Token, outermost, scan, span_of, unquoted};
use super::{Reader, latex};
use crate::syntax::source::Span;
use crate::syntax::{Error, Result, is_name};

/// One of these begins some command of any operator in LaTeX.
const TEX_COMMANDS: [&str; 14] = [
    "frac", "dfrac", "tfrac", "theta", "Theta", "vartheta", "delta", "partial", "left", "begin",
    "cdot", "times", "math", "pmod",
];

/// The number of tokens in `{"type": …, "modulus": …, "text": …}`.
const JSON_VALUE_LENGTH: usize = 13;

/// The header of a CSV file is sought in so many lines.
pub const LONGEST_TITLE: usize = 10;

#[derive(Default)]
pub struct ScannedFile {
    pub tokens: Vec<Token>,
    /// The `#` comments that stand alone on a line.
    pub headings: Vec<Span>,
    pub is_typeset: bool,
}

/// The tokens of the text from the byte `start` on.
pub fn scan_file(reader: &Reader, start: usize) -> Result<ScannedFile> {
    let (mut tokens, headings) = scan(reader, start..reader.source.text().len())?;
    if is_latex(reader, &tokens) {
        return Ok(ScannedFile {
            tokens: latex::scan_file(reader)?,
            headings: Vec::new(),
            is_typeset: true,
        });
    }
    if tokens.iter().any(Token::is_text) {
        tokens = with_json_values_opened(reader, &tokens)?;
    }
    if reader.wants_matrices() {
        tokens = with_printed_matrices_as_lists(&tokens);
    }
    Ok(ScannedFile {
        tokens,
        headings,
        is_typeset: false,
    })
}

/// Whether a file has a command or an exponent of TeX, outside its comments and strings.
fn is_latex(reader: &Reader, tokens: &[Token]) -> bool {
    tokens.windows(2).any(|pair| match pair[0].lexeme {
        Lexeme::Fault(_) => {
            reader.source.slice(pair[0].span) == "\\"
                && pair[0].span.range().end == pair[1].span.range().start
                && TEX_COMMANDS
                    .iter()
                    .any(|command| pair[1].word().starts_with(command))
        }
        _ => pair[0].symbol() == "^" && pair[1].symbol() == "{",
    })
}

/// Some items between commas, in a pair of brackets.
pub fn bracketed(
    [open, close]: [&'static str; 2],
    items: Vec<Vec<Token>>,
    span: Span,
) -> Vec<Token> {
    let symbol = |symbol| Token::implied(Lexeme::Symbol(symbol), span);
    let mut tokens = vec![symbol(open)];
    for (position, mut item) in items.into_iter().enumerate() {
        if position > 0 {
            tokens.push(Token {
                gap: Gap::Space,
                ..symbol(",")
            });
        }
        tokens.append(&mut item);
    }
    tokens.push(symbol(close));
    tokens
}

/// dfq's JSON holds a formula as the `text` of an object, which is replaced by that formula.
fn with_json_values_opened(reader: &Reader, mut tokens: &[Token]) -> Result<Vec<Token>> {
    let mut opened = Vec::with_capacity(tokens.len());
    while let Some(first) = tokens.first() {
        let object = tokens
            .get(..JSON_VALUE_LENGTH)
            .filter(|object| first.symbol() == "{" && object[object.len() - 1].symbol() == "}");
        let field = |key: &str| {
            let is_key =
                |token: &Token| matches!(&token.lexeme, Lexeme::Text(text) if **text == *key);
            let mut fields = object?[1..].chunks_exact(4);
            fields
                .find(|field| is_key(&field[0]))
                .map(|field| &field[2])
        };
        if let Some(text) = field("type").and(field("modulus")).and(field("text"))
            && let Some(formula) = unquoted(reader, text)?
        {
            let mut group = bracketed(["(", ")"], vec![formula], text.span);
            group[0].gap = first.gap;
            opened.append(&mut group);
            tokens = &tokens[JSON_VALUE_LENGTH..];
        } else {
            opened.push(first.clone());
            tokens = &tokens[1..];
        }
    }
    Ok(opened)
}

/// Sage and PARI print a matrix with a line `[a b]` for each row. It ends when it is square.
fn with_printed_matrices_as_lists(tokens: &[Token]) -> Vec<Token> {
    let mut lines = tokens.chunk_by(|_, next| next.gap < Gap::Line).peekable();
    let mut result: Vec<Token> = Vec::with_capacity(tokens.len());
    let mut depth = 0;
    while let Some(line) = lines.next() {
        let Some(first_row) = printed_row(line).filter(|_| depth == 0) else {
            depth += line.iter().map(Token::nesting).sum::<isize>();
            result.extend_from_slice(line);
            continue;
        };
        let width = first_row.len();
        let mut span = span_of(line);
        let mut rows = vec![bracketed(["[", "]"], first_row, span)];
        while rows.len() < width
            && let Some(row) = lines.peek().and_then(|line| printed_row(line))
            && let Some(line) = lines.next()
        {
            rows.push(bracketed(["[", "]"], row, span_of(line)));
            span = span.to(span_of(line));
        }
        let mut matrix = bracketed(["[", "]"], rows, span);
        matrix[0].gap = line[0].gap;
        result.append(&mut matrix);
    }
    result
}

/// The entries of a line such as `[x + 1  -x]`. A sign inside an entry has a space on both sides,
/// or on neither.
fn printed_row(line: &[Token]) -> Option<Vec<Vec<Token>>> {
    let [open, inside @ .., close] = line else {
        return None;
    };
    let is_row = (open.symbol(), close.symbol()) == ("[", "]")
        && !inside.is_empty()
        && !inside
            .iter()
            .any(|token| matches!(token.symbol(), "[" | "]"))
        && !outermost(inside).any(|(_, token)| matches!(token.symbol(), "," | ";"));
    if !is_row {
        return None;
    }
    let mut entries: Vec<Vec<Token>> = Vec::new();
    let mut depth = 0;
    for (at, token) in inside.iter().enumerate() {
        let starts_operand = match token.symbol() {
            "-" => inside.get(at + 1).is_some_and(|next| next.gap == Gap::None),
            symbol => matches!(symbol, "" | "("),
        };
        if at == 0
            || depth == 0
                && token.gap == Gap::Space
                && starts_operand
                && inside[at - 1].ends_operand()
        {
            entries.push(Vec::new());
        }
        depth += token.nesting();
        entries.last_mut()?.push(token.clone());
    }
    Some(entries)
}

/// A CSV file as a list: the rows of a matrix, or a record for each row below a header.
pub fn scan_csv(reader: &Reader) -> Result<Option<ScannedFile>> {
    let text = reader.source.text();
    let extension = reader.source.path().and_then(|path| path.extension());
    let is_csv = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let names = Names::new(reader, &[]);
    let derives = |name: &str| names.customary(&name.into()).is_derivation();
    let is_header = |line: &str| {
        let cells = || {
            line.split([',', ';', '\t'])
                .map(|cell| cell.trim_matches(['"', ' ']))
        };
        let are_words = cells().all(|cell| cell.is_empty() || is_name(cell) && !derives(cell));
        match cells().any(|cell| cell.eq_ignore_ascii_case("operator")) {
            true => is_csv || are_words,
            false => is_csv && are_words && cells().filter(|cell| !cell.is_empty()).count() > 1,
        }
    };
    let mut lines = text.lines().take(if is_csv { LONGEST_TITLE } else { 1 });
    let first = match reader.wants_matrices() {
        true => lines.find(|_| is_csv),
        // The lines above a header are its title only if they hold no operator.
        false => lines
            .find(|line| is_header(line) || line.split(|c: char| !c.is_alphanumeric()).any(derives))
            .filter(|line| is_header(line)),
    };
    let Some(first) = first else {
        return Ok(None);
    };
    let delimiter = [b';', b'\t']
        .into_iter()
        .find(|mark| first.as_bytes().contains(mark));
    let mut rows = rows(reader, text, delimiter.unwrap_or(b','))?;
    rows.retain(|row| !row.cells[0].text.starts_with("```"));
    let items: Result<Vec<_>> = if reader.wants_matrices() {
        let entries = |row: &Row| {
            row.cells
                .iter()
                .map(|cell| formula_in(reader, cell))
                .collect::<Result<_>>()
        };
        rows.iter()
            .map(|row| Ok(bracketed(["[", "]"], entries(row)?, row.span)))
            .collect()
    } else {
        let start = first.as_ptr().addr() - text.as_ptr().addr();
        let (titles, table) =
            rows.split_at(rows.partition_point(|row| row.span.range().start < start));
        titles.iter().for_each(|title| reader.leave_out(title.span));
        table
            .iter()
            .skip(1)
            .map(|row| record_of(reader, &table[0], row, &derives))
            .collect()
    };
    let tokens = match items? {
        items if items.is_empty() => Vec::new(),
        items => bracketed(["[", "]"], items, Span::new(0, text.len())),
    };
    Ok(Some(ScannedFile {
        tokens,
        ..ScannedFile::default()
    }))
}

pub fn formula_in(reader: &Reader, cell: &Cell) -> Result<Vec<Token>> {
    if cell.text.is_empty() {
        return reader.refuse(
            Error::new("expected a formula, and this cell is empty"),
            cell.span,
        );
    }
    let (tokens, _) = scan(reader, cell.span.range())?;
    Ok(bracketed(["(", ")"], vec![tokens], cell.span))
}

/// A row as a record. A cell is a formula under the header `operator`, or if the table has no such
/// column and the cell has a derivation. Any other is a string.
fn record_of(
    reader: &Reader,
    header: &Row,
    row: &Row,
    derives: &dyn Fn(&str) -> bool,
) -> Result<Vec<Token>> {
    let operators = header
        .cells
        .iter()
        .position(|key| key.text.eq_ignore_ascii_case("operator"));
    if row.cells.len() > header.cells.len() || operators >= Some(row.cells.len()) {
        let error = Error::new("this row does not have the cells that the header names");
        return reader.refuse(
            error.with_hint("put a cell that holds a comma in quotes"),
            row.span,
        );
    }
    let mut fields = Vec::new();
    for (column, (key, cell)) in header.cells.iter().zip(&row.cells).enumerate() {
        let is_name = key.text.eq_ignore_ascii_case("name");
        let has_derivation = || cell.text.split(|c: char| !c.is_alphanumeric()).any(derives);
        let value = if operators.map_or(!is_name && has_derivation(), |at| at == column) {
            formula_in(reader, cell)?
        } else {
            // An apostrophe keeps a spreadsheet from running a label that starts like a formula.
            let label = cell
                .text
                .strip_prefix('\'')
                .filter(|label| label.starts_with(['=', '+', '-', '@']));
            vec![Token::implied(
                Lexeme::Text(label.unwrap_or(&cell.text).into()),
                cell.span,
            )]
        };
        let key = if is_name || operators == Some(column) {
            &key.text.to_lowercase()
        } else {
            &key.text
        };
        fields.push(field_of(key, value, cell.span));
    }
    Ok(bracketed(["{", "}"], fields, row.span))
}

/// The tokens of `key: value` in a record.
pub fn field_of(key: &str, value: Vec<Token>, span: Span) -> Vec<Token> {
    let start = [Lexeme::Text(key.into()), Lexeme::Symbol(":")];
    let start = start.map(|lexeme| Token::implied(lexeme, span));
    start.into_iter().chain(value).collect()
}
