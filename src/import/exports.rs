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
fn bracketed([open, close]: [&'static str; 2], items: Vec<Vec<Token>>, span: Span) -> Vec<Token> {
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
    let first_line = text.lines().next().unwrap_or("");
    let delimiter = [b';', b'\t']
        .into_iter()
        .find(|mark| first_line.as_bytes().contains(mark));
    let delimiter = delimiter.unwrap_or(b',');
    let extension = reader.source.path().and_then(|path| path.extension());
    let is_csv = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let names = Names::new(reader, &[]);
    let derives = |name: &str| names.customary(&name.into()).is_derivation();
    let mut header = first_line
        .split(char::from(delimiter))
        .map(|cell| cell.trim_matches(['"', ' ']));
    let is_table = match reader.wants_matrices() {
        true => is_csv,
        false => {
            header
                .clone()
                .any(|cell| cell.eq_ignore_ascii_case("operator"))
                || is_csv
                    && header.clone().count() > 1
                    && header.all(|cell| is_name(cell) && !derives(cell))
        }
    };
    if !is_table {
        return Ok(None);
    }
    let rows = rows(reader, text, delimiter)?;
    let formula = |cell: &Cell| {
        let (mut tokens, _) = scan(reader, cell.span.range())?;
        tokens
            .iter_mut()
            .take(1)
            .for_each(|first| first.gap = Gap::None);
        Ok(bracketed(["(", ")"], vec![tokens], cell.span))
    };
    let field = |(key, cell): (&Cell, &Cell)| {
        let key_text = key.text.to_lowercase();
        let key_text = if matches!(&*key_text, "name" | "operator") {
            &key_text
        } else {
            &key.text
        };
        let mut value = formula(cell).or_else(|error| {
            if key_text == "operator" {
                Err(error)
            } else {
                Ok(Vec::new())
            }
        })?;
        if key_text != "operator"
            && (key_text == "name" || !value.iter().any(|token| derives(token.word())))
        {
            // An apostrophe keeps a spreadsheet from running a label that starts like a formula.
            let label = cell
                .text
                .strip_prefix('\'')
                .filter(|label| label.starts_with(['=', '+', '-', '@']));
            value = vec![Token::implied(
                Lexeme::Text(label.unwrap_or(&cell.text).into()),
                cell.span,
            )];
        }
        let start = [Lexeme::Text(key_text.as_str().into()), Lexeme::Symbol(":")];
        Ok(start
            .map(|lexeme| Token::implied(lexeme, cell.span))
            .into_iter()
            .chain(value)
            .collect())
    };
    let item = |row: &Row| match reader.wants_matrices() {
        true => Ok(bracketed(
            ["[", "]"],
            row.cells.iter().map(formula).collect::<Result<_>>()?,
            row.span,
        )),
        false if row.cells.len() > rows[0].cells.len() => reader.refuse(
            Error::new("this row has more cells than the header")
                .with_hint("put a cell that holds a comma in quotes"),
            row.span,
        ),
        false => {
            let fields = rows[0].cells.iter().zip(&row.cells).map(field);
            Ok(bracketed(
                ["{", "}"],
                fields.collect::<Result<_>>()?,
                row.span,
            ))
        }
    };
    let items = rows
        .iter()
        .skip(usize::from(!reader.wants_matrices()))
        .map(item);
    Ok(Some(ScannedFile {
        tokens: bracketed(
            ["[", "]"],
            items.collect::<Result<_>>()?,
            Span::new(0, text.len()),
        ),
        ..ScannedFile::default()
    }))
}
