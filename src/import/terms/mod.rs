//! The terms of a sequence: a table, an OEIS entry, a list of numbers, or a printed series.

mod columns;
mod list;
mod series;
mod shape;

pub use columns::Column;
use columns::{Table, TableCell};
use shape::FileShape;

use crate::import::Reader;
use crate::import::entries::Catalogue;
use crate::import::exports::scan_file;
use crate::import::parser::parse;
use crate::import::statements::{Head, head};
use crate::import::tokens::{Lexeme, Token, scan};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Result};
use crate::value::{Value, common_field, prime_field};

/// The list whose item n is the coefficient of x^n.
pub fn read_terms(reader: &Reader) -> Result<Value> {
    let terms = match oeis_entry(reader)? {
        Some(terms) => terms,
        None => match shape::of(reader)? {
            FileShape::Table(table) => table.terms(reader)?,
            FileShape::Formula { start } => return formula(reader, start),
        },
    };
    list_of(terms)
}

/// The terms as a list over one field.
fn list_of(terms: Vec<Value>) -> Result<Value> {
    let list = Value::list(terms)?;
    match common_field([&list])? {
        Some(field) => list.reduce(&field),
        None => Ok(list),
    }
}

fn no_terms(reader: &Reader) -> Error {
    Error::new(format!("{} holds no terms", reader.source.name()))
}

/// Adds zeros until there are `length` terms.
fn pad(reader: &Reader, terms: &mut Vec<Value>, length: usize) -> Result<()> {
    let bytes = 2.0 * length as f64 * size_of::<Value>() as f64;
    reader.context.reserve(bytes, "this list", None)?;
    terms.resize(length, Value::integer(0));
    Ok(())
}

/// The terms of an entry in the internal format of the OEIS, whose lines start as `%S A000108`.
fn oeis_entry(reader: &Reader) -> Result<Option<Vec<Value>>> {
    let mut lines: Vec<(char, &str, Span)> = Vec::new();
    let mut end = 0;
    for line in reader.source.text().split_inclusive('\n') {
        end += line.len();
        if let [b'%', kind, b' ', ..] = line.as_bytes()
            && let Some(number) = line.get(3..10).filter(|word| is_oeis_number(word))
        {
            lines.push((
                char::from(*kind),
                number,
                Span::new(end - line.len() + 10, end),
            ));
        }
    }
    let of_kinds =
        |kinds: &'static str| lines.iter().filter(move |(kind, ..)| kinds.contains(*kind));
    let Some((_, number, _)) = of_kinds("S").next() else {
        return Ok(None);
    };
    if let Some((.., span)) = lines.iter().find(|(_, other, _)| other != number) {
        let error = Error::new("a second entry of the OEIS starts here");
        return reader.refuse(error.with_hint("keep one entry in the file"), *span);
    }
    list::refuse_columns(reader)?;
    // An old entry with negative terms has their absolute values in %S, %T and %U.
    let kinds = if of_kinds("V").next().is_some() {
        "VWX"
    } else {
        "STU"
    };
    let mut tokens = Vec::new();
    for (.., span) in of_kinds(kinds) {
        tokens.append(&mut scan(reader, span.range())?.0);
    }
    let mut terms = Vec::new();
    match of_kinds("O").next() {
        Some((.., span)) => {
            let offset = reader.source.slice(*span).split(',').next().unwrap_or("");
            let offset = offset.trim().parse().map_err(|_| columns::no_exponent());
            reader.placed(
                offset.and_then(|offset| pad(reader, &mut terms, offset)),
                *span,
            )?;
        }
        None => reader.note("this entry has no offset, so its terms start at x^0".into()),
    }
    terms.append(&mut list::terms(reader, &tokens, true)?);
    reader.note(format!(
        "only the terms and the offset of {number} are read"
    ));
    Ok(Some(terms))
}

fn is_oeis_number(word: &str) -> bool {
    word.strip_prefix('A')
        .is_some_and(|digits| digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

/// The terms of a list or a series, which starts at the byte `start`.
fn formula(reader: &Reader, start: usize) -> Result<Value> {
    let file = scan_file(reader, start)?;
    let (tokens, field) = match without_wrapping(reader, &file.tokens) {
        [
            list @ ..,
            word,
            Token {
                lexeme: Lexeme::Number(p),
                span,
                ..
            },
        ] if word.word() == "mod" => {
            let field = prime_field(&Value::integer(p.clone()));
            (list, Some(reader.placed(field, *span)?))
        }
        tokens => (tokens, None),
    };
    let (inside, is_bracketed) = match tokens {
        [] => return Err(no_terms(reader)),
        [open, inside @ .., close] if open.nesting() > 0 && close.nesting() < 0 => (inside, true),
        _ => (tokens, false),
    };
    let is_nested = |token: &Token| token.word() == "Mod" || is_bracketed && token.nesting() > 0;
    let list = if tokens
        .iter()
        .any(|token| matches!(token.word(), "O" | "SeriesData"))
    {
        list::refuse_columns(reader)?;
        series::series(reader, tokens)?
    } else if file.is_typeset || inside.iter().any(is_nested) {
        list_of(nested_table(reader, tokens)?.terms(reader)?)?
    } else {
        list::refuse_columns(reader)?;
        list_of(list::terms(reader, inside, is_bracketed)?)?
    };
    match field {
        Some(field) => list.reduce(&field),
        None => Ok(list),
    }
}

/// The tokens without a name before them, and a terminator after them.
fn without_wrapping<'t>(reader: &Reader, mut tokens: &'t [Token]) -> &'t [Token] {
    tokens = match (head(tokens), tokens) {
        ((Head::Assignment(_, "=" | ":="), length), _) => &tokens[length..],
        (_, [number, comma, rest @ ..])
            if is_oeis_number(number.word()) && comma.symbol() == "," =>
        {
            rest
        }
        _ => tokens,
    };
    if let [open, inside @ .., close] = tokens
        && open.symbol() == "("
        && open.span == close.span
    {
        // The brackets that stand for an object of JSON, around a series.
        tokens = inside;
    }
    // PARI ends a column vector with a tilde.
    while let [rest @ .., last] = tokens
        && matches!(reader.source.slice(last.span), ";" | ":" | "$" | "~")
    {
        tokens = rest;
    }
    tokens
}

/// A list of records or of rows, as a table. A list of formulas is a table of one column.
fn nested_table(reader: &Reader, tokens: &[Token]) -> Result<Table> {
    let whole = parse(reader, tokens)?;
    let (Kind::List(items) | Kind::Tuple(items)) = &whole.kind else {
        return reader.refuse(
            Error::new("expected a list of terms, with commas between them"),
            whole.span,
        );
    };
    let mut catalogue = Catalogue::new(reader, tokens);
    let mut cell = |expr: &Expr| TableCell {
        span: expr.span,
        value: match &expr.ungrouped().kind {
            // These are read from their text, where the (5) of an accountant is no 5.
            Kind::Number(_) | Kind::Text(_) | Kind::Name(_) => None,
            _ => Some(catalogue.value_here(expr)),
        },
    };
    let keys = |item: &Expr| match &item.kind {
        Kind::Record(fields) => fields.iter().map(|(key, _)| key.to_string()).collect(),
        _ => Vec::new(),
    };
    let header = keys(items.first().ok_or_else(|| no_terms(reader))?);
    let mut rows = Vec::new();
    for item in items {
        if keys(item) != header {
            return reader.refuse(
                Error::new("this item does not have the fields of the first"),
                item.span,
            );
        }
        let cells: Vec<_> = match &item.kind {
            Kind::Record(fields) => fields.iter().map(|(_, value)| cell(value)).collect(),
            Kind::List(row) | Kind::Tuple(row) => row.iter().map(&mut cell).collect(),
            _ => vec![cell(item)],
        };
        match reader.options.is_table {
            Some(false) => rows.extend(cells.into_iter().map(|cell| (item.span, vec![cell]))),
            _ => rows.push((item.span, cells)),
        }
    }
    let width = rows
        .first()
        .map(|(_, cells)| cells.len())
        .filter(|&width| width > 0);
    let width = width.ok_or_else(|| no_terms(reader))?;
    Ok(Table {
        width,
        header: if header.len() == width {
            header
        } else {
            Vec::new()
        },
        rows,
        has_row_names: false,
    })
}
