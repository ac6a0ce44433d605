//! Numbers between commas, blanks or line ends.

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::import::Reader;
use crate::import::tokens::{Gap, Lexeme, Token, span_of, unquoted};
use crate::syntax::error::excerpt;
use crate::syntax::source::Span;
use crate::syntax::{Error, Result};
use crate::value::Value;

/// A number, and what stands between it and the one before.
struct Item {
    value: RBig,
    span: Span,
    gap: Gap,
    after_comma: bool,
}

/// `column` and `index` have no meaning for a file that is no table.
pub fn refuse_columns(reader: &Reader) -> Result<()> {
    if reader.options.column.is_none() && reader.options.index.is_none() {
        return Ok(());
    }
    let error = Error::new(format!(
        "{} is read as one list, which has no columns",
        reader.source.name()
    ));
    Err(error.with_hint("leave out `column` and `index`"))
}

/// Tables of counts often go on with estimates, where the exact terms end at the line of `span`.
pub fn with_advice_to_cut(reader: &Reader, error: Error, span: Span, exact_terms: usize) -> Error {
    let is_rounded = error.message.ends_with("dfq computes exactly");
    if !is_rounded || exact_terms == 0 {
        return error;
    }
    let before = &reader.source.text()[..span.range().start];
    let mut before_on_line = before.chars().rev().take_while(|&c| c != '\n');
    let place = match before_on_line.any(char::is_numeric) {
        true => "before this term".into(),
        false => format!("at line {}", reader.line_of(span)),
    };
    error.with_hint(format!("if the terms are estimates from here on, cut the file {place}; otherwise write this one exactly"))
}

fn numbers(reader: &Reader, mut tokens: &[Token]) -> Result<Vec<Item>> {
    let mut terms = Vec::new();
    let mut comma_gap = None;
    let find = |symbol| tokens.iter().find(|token| token.symbol() == symbol);
    if let (Some(comma), Some(_)) = (find(","), find(";")) {
        let error = Error::new("between semicolons, this comma could stand inside a number");
        return reader.refuse(error.with_hint("separate all terms alike"), comma.span);
    }
    while let [first, rest @ ..] = tokens {
        reader.context.check()?;
        match first.symbol() {
            "," | ";" if comma_gap.is_none() && !terms.is_empty() => {
                (comma_gap, tokens) = (Some(first.gap), rest)
            }
            "..." if rest.is_empty() => break,
            _ => {
                let (value, length) = number(reader, tokens)
                    .map_err(|error| with_advice_to_cut(reader, error, first.span, terms.len()))?;
                let span = span_of(&tokens[..length]);
                let is_signed = matches!(first.symbol(), "+" | "-");
                let in_sum = comma_gap.is_none()
                    && first.gap < Gap::Line
                    && (first.gap == Gap::None || is_signed && rest[0].gap > Gap::None);
                if in_sum && !terms.is_empty() {
                    return reader.refuse(
                        Error::new(
                            "this could go on from the number before it, or be the next term",
                        )
                        .with_hint("put commas between the terms"),
                        span,
                    );
                }
                terms.push(Item {
                    value,
                    span,
                    gap: first.gap.max(comma_gap.unwrap_or(Gap::None)),
                    after_comma: comma_gap.take().is_some(),
                });
                tokens = &tokens[length..];
            }
        }
    }
    Ok(terms)
}

/// The integer or fraction that some tokens start with, and how many it takes.
pub fn number(reader: &Reader, tokens: &[Token]) -> Result<(RBig, usize)> {
    // JSON and spreadsheets put long numbers and fractions in quotes.
    if let Some(inside) = unquoted(reader, &tokens[0])?
        && !inside[0].is_text()
        && let Ok((value, length)) = number(reader, &inside)
        && length == inside.len()
    {
        return Ok((value, 1));
    }
    let start = usize::from(matches!(tokens[0].symbol(), "+" | "-"));
    let natural = |at: usize| {
        let token = &tokens[at.min(tokens.len() - 1)];
        let shown = reader.source.slice(token.span);
        let error = match &token.lexeme {
            Lexeme::Number(n) if shown.starts_with('0') && !n.is_zero() || shown.starts_with("00") => {
                Error::new("this number starts with 0, and may be the rest of the one before it").with_hint("remove the marks between thousands")
            }
            Lexeme::Number(n) if at < tokens.len() => return Ok(n.clone()),
            Lexeme::Fault(error) => error.clone(),
            _ => Error::new(format!("expected a number, found `{}`", excerpt(shown)))
                .with_hint("the file holds a table, numbers between commas or blanks, or a series that ends in its O(x^n); `#` starts a comment"),
        };
        reader.refuse(error, token.span)
    };
    let top = IBig::from(natural(start)?);
    let top = if tokens[0].symbol() == "-" { -top } else { top };
    if tokens
        .get(start + 1)
        .is_none_or(|token| token.symbol() != "/")
    {
        return Ok((top.into(), start + 1));
    }
    match natural(start + 2)? {
        bottom if bottom.is_zero() => reader.refuse(
            crate::arith::Error::DivisionByZero.into(),
            span_of(&tokens[..start + 3]),
        ),
        bottom => Ok((RBig::from_parts(top, bottom), start + 3)),
    }
}

pub fn terms(reader: &Reader, tokens: &[Token], is_bracketed: bool) -> Result<Vec<Value>> {
    let terms = numbers(reader, tokens)?;
    let later = || terms.iter().skip(1);
    let is_thousands = |term: &Item| {
        term.span.range().len() == 3
            && reader
                .source
                .slice(term.span)
                .bytes()
                .all(|byte| byte.is_ascii_digit())
    };
    // 1,430 or 1 430 among terms that are otherwise kept apart in another way.
    for (after_comma, gap) in [(true, Gap::None), (false, Gap::Space)] {
        let marked =
            || later().filter(move |term| (term.after_comma, term.gap) == (after_comma, gap));
        let others = || later().filter(|term| (term.after_comma, term.gap) != (after_comma, gap));
        if let Some(first) = marked().next()
            && marked().all(is_thousands)
            && others().any(|term| !is_thousands(term))
        {
            let error =
                Error::new("this could be a term, or the thousands of the number before it");
            return reader.refuse(
                error.with_hint("remove the marks between thousands, or separate all terms alike"),
                first.span,
            );
        }
    }
    // A terminal or a mail wraps a long list anywhere.
    let has_commas = later().any(|term| term.after_comma);
    if let Some(term) = later().find(|term| has_commas && !term.after_comma && term.gap < Gap::Line)
    {
        let error = Error::new("only a blank stands before this number, and commas before others");
        return reader.refuse(
            error.with_hint(
                "separate all terms alike, or put each row of a table on a line of its own",
            ),
            term.span,
        );
    }
    let ends_lines_in_commas = later().any(|term| term.after_comma && term.gap >= Gap::Line);
    let cut = later().find(|term| has_commas && !term.after_comma && term.gap >= Gap::Line);
    match cut {
        Some(cut) if is_bracketed || ends_lines_in_commas => {
            let error = Error::new("this could be the next term, or the rest of the number on the line above");
            return reader.refuse(
                error.with_hint("end that line with a comma, or with a backslash to join the digits"),
                cut.span,
            );
        }
        Some(_) => reader.note(
            "a line that ends with no comma is read as the end of a term; if its digits go on, end it with a backslash".into(),
        ),
        None => {}
    }
    Ok(terms
        .into_iter()
        .map(|term| Value::Number(term.value))
        .collect())
}
