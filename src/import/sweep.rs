//! The rows of a sweep, from any file that `export` writes of them.

use super::Reader;
use super::cells::rows;
use super::entries::Catalogue;
use super::exports::{LONGEST_TITLE, bracketed, field_of, formula_in, scan_file};
use super::parser::parse;
use super::tokens::{Lexeme, Token};
use super::typeset::{catalogue_of, shown};
use crate::curvature::Verdict;
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Name, Result};
use crate::value::{Form, Value, prime_field};

const FIELDS: [&str; 4] = ["p", "solutions", "curvature", "charpoly"];

/// The records, in the order of the file.
pub fn read_sweep(reader: &Reader) -> Result<Value> {
    let tokens = match csv_tokens(reader)? {
        Some(tokens) => tokens,
        None => scan_file(reader, 0)?.tokens,
    };
    let no_sweep = || {
        Error::new(format!("{} holds no sweep", reader.source.name())).with_hint(
            "a sweep is a table or a list of records with `p`, `solutions` and `curvature`, as `export` writes it",
        )
    };
    if tokens.first().is_none_or(|first| first.symbol() != "[") {
        return Err(no_sweep());
    }
    let Kind::List(items) = &parse(reader, &tokens)?.kind else {
        return Err(no_sweep());
    };
    let mut catalogue = catalogue_of(reader, &tokens);
    let mut left_out: Vec<&Name> = Vec::new();
    Value::try_list(items.iter().map(|item| {
        reader.context.check()?;
        let Kind::Record(fields) = &item.kind else {
            return reader.refuse(no_sweep(), item.span);
        };
        for (name, cell) in fields {
            if !FIELDS.contains(&&**name) && !left_out.contains(&name) {
                left_out.push(name);
                reader.leave_out_named(cell.span, name);
            }
        }
        reader.placed(record(&mut catalogue, fields), item.span)
    }))
}

/// A row, if it is one that `sweep` could have made.
fn record(catalogue: &mut Catalogue, fields: &[(Name, Expr)]) -> Result<Value> {
    let reader = catalogue.reader;
    let cell = |key: &str| {
        let mut found = fields.iter().filter(|(name, _)| &**name == key);
        match (found.next(), found.next()) {
            (Some((_, cell)), None) => Ok(cell),
            (None, _) => Err(Error::new(format!("this row has no `{key}`"))),
            _ => Err(Error::new(format!("this row has `{key}` twice"))),
        }
    };
    let mut checked = |key: &'static str, wanted: &str, fits: &dyn Fn(&Value) -> bool| {
        let cell = cell(key)?;
        let rule = || format!("`{key}` must be {wanted}");
        let value = match &cell.ungrouped().kind {
            Kind::Name(word) | Kind::Text(word) if matches!(&**word, "" | "none" | "null") => {
                Value::Nothing
            }
            _ => shown(catalogue, cell).map_err(|error| match error.is_final {
                true => error,
                // The hint of a formula may name an option that only `read` has.
                false => error.with_hint(rule()),
            })?,
        };
        match fits(&value) {
            true => Ok((key, value)),
            false => reader.refuse(Error::new(rule()), cell.span),
        }
    };
    let is = |value: &Value, verdict: Verdict| matches!(value, Value::Text(name) if &**name == verdict.name());
    let p = checked("p", "a prime below 2^62", &|p| prime_field(p).is_ok())?;
    let curvature = checked(
        "curvature",
        "\"zero\", \"nilpotent\", \"not nilpotent\" or \"bad prime\"",
        &|value| Verdict::ALL.into_iter().any(|verdict| is(value, verdict)),
    )?;
    let (field, is_bad) = (prime_field(&p.1)?, is(&curvature.1, Verdict::BadPrime));
    let mut result = |key, wanted, fits: &dyn Fn(&Value) -> bool| match is_bad {
        true => checked(key, "empty at a bad prime", &|value| {
            matches!(value, Value::Nothing)
        }),
        false => checked(key, wanted, fits),
    };
    let solutions = result("solutions", "a natural number", &|value| {
        value.as_integer().is_some_and(|n| n >= 0.into())
    })?;
    let mut row = vec![p, solutions, curvature];
    if fields.iter().any(|(name, _)| &**name == "charpoly") {
        // That of an operator of order 0 is written as the number 1.
        row.push(result(
            "charpoly",
            "a polynomial in T modulo p",
            &|value| {
                value.field() == Some(field)
                    && (value.is_scalar() || value.form() == Some(Form::Charpoly))
            },
        )?);
    }
    Value::record(row)
}

/// The tokens of a list of records, if the text is a table whose header has `curvature`.
fn csv_tokens(reader: &Reader) -> Result<Option<Vec<Token>>> {
    let text = reader.source.text();
    let is_key = |cell: &str| {
        cell.trim_matches(['"', ' '])
            .eq_ignore_ascii_case("curvature")
    };
    let delimiter = text.lines().take(LONGEST_TITLE).find_map(|line| {
        let splits = |mark: &u8| line.split(char::from(*mark)).any(is_key);
        [b',', b';', b'\t'].into_iter().find(splits)
    });
    let Some(delimiter) = delimiter else {
        return Ok(None);
    };
    let rows = rows(reader, text, delimiter)?.into_iter();
    let mut rows = rows.filter(|row| !row.cells[0].text.starts_with("```"));
    let Some(header) = rows.find(|row| {
        let is_header = row.cells.iter().any(|cell| is_key(&cell.text));
        if !is_header {
            reader.leave_out(row.span);
        }
        is_header
    }) else {
        return Ok(None);
    };
    let mut records = Vec::new();
    for row in rows {
        if row.cells.len() > header.cells.len() {
            let error = Error::new("this row has more cells than the header");
            return reader.refuse(error, row.span);
        }
        let mut fields = Vec::new();
        for (column, key) in header.cells.iter().enumerate() {
            let key = key.text.to_lowercase();
            let is_formula = key != "curvature" && FIELDS.contains(&&*key);
            let cell = row.cells.get(column);
            let (content, span) = cell.map_or(("", row.span), |cell| (&cell.text, cell.span));
            let value = match cell {
                Some(cell) if is_formula && !content.is_empty() => formula_in(reader, cell)?,
                _ => vec![Token::implied(Lexeme::Text(content.into()), span)],
            };
            fields.push(field_of(&key, value, span));
        }
        records.push(bracketed(["{", "}"], fields, row.span));
    }
    Ok(Some(bracketed(
        ["[", "]"],
        records,
        Span::new(0, text.len()),
    )))
}
