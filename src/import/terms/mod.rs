//! The terms of a sequence: an OEIS b-file, a list of numbers, or a printed series.

mod series;

use series::series;

use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::import::Reader;
use crate::import::statements::{Head, head};
use crate::import::tokens::{Gap, Lexeme, Token, scan, span_of, unquoted};
use crate::syntax::error::excerpt;
use crate::syntax::source::Span;
use crate::syntax::{Error, Result};
use crate::value::Value;

/// So many lines of an index and a term, with the indices rising by 1, begin a b-file.
const B_FILE_LINES: usize = 3;

/// A number, and what stands between it and the one before.
struct Term {
    value: RBig,
    span: Span,
    gap: Gap,
    after_comma: bool,
}

/// The list whose item n is the coefficient of x^n.
pub fn read_terms(reader: &Reader) -> Result<Value> {
    let (tokens, _) = scan(reader, 0..reader.source.text().len())?;
    let tokens = without_wrapping(&tokens);
    if tokens.is_empty() {
        return Err(Error::new(format!(
            "{} holds no terms",
            reader.source.name()
        )));
    }
    if tokens.iter().any(|token| token.word() == "O") {
        return series(reader, tokens);
    }
    let (tokens, modulus) = match tokens {
        [
            list @ ..,
            word,
            Token {
                lexeme: Lexeme::Number(p),
                span,
                ..
            },
        ] if word.word() == "mod" => (
            list,
            Some(reader.placed(crate::value::prime_field(&Value::integer(p.clone())), *span)?),
        ),
        _ => (tokens, None),
    };
    let (terms, is_bracketed) = match tokens {
        [open, inside @ .., close] if open.nesting() > 0 && close.nesting() < 0 => {
            (numbers(reader, inside)?, true)
        }
        _ => (numbers(reader, tokens)?, false),
    };
    let values = match is_bracketed || !is_table(&terms) {
        true => list(reader, terms, is_bracketed)?,
        false => b_file(reader, terms)?,
    };
    let list = Value::list(values.into_iter().map(Value::Number))?;
    match modulus {
        Some(field) => list.reduce(&field),
        None => Ok(list),
    }
}

/// The tokens without a name or a heading before them, and a terminator after them.
fn without_wrapping(mut tokens: &[Token]) -> &[Token] {
    let is_oeis_number = |word: &str| {
        word.len() == 7
            && word
                .strip_prefix('A')
                .is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let first_line = tokens
        .iter()
        .skip(1)
        .take_while(|token| token.gap < Gap::Line)
        .count()
        + 1;
    tokens = match (head(tokens), tokens) {
        ((Head::Assignment(_, "=" | ":="), length), _) => &tokens[length..],
        (_, [number, comma, rest @ ..])
            if is_oeis_number(number.word()) && comma.symbol() == "," =>
        {
            rest
        }
        // The heading of a table, such as n,a(n).
        (_, [n, ..]) if n.word() == "n" && !tokens[..first_line].iter().any(Token::is_number) => {
            &tokens[first_line..]
        }
        _ => tokens,
    };
    while let [rest @ .., last] = tokens
        && matches!(last.symbol(), ";" | ":" | "$")
    {
        tokens = rest;
    }
    tokens
}

fn numbers(reader: &Reader, mut tokens: &[Token]) -> Result<Vec<Term>> {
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
                let (value, length) = number(reader, tokens)?;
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
                terms.push(Term {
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
fn number(reader: &Reader, tokens: &[Token]) -> Result<(RBig, usize)> {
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
                .with_hint("the file holds a b-file, numbers between commas or blanks, or a series that ends in its O(x^n); `#` starts a comment"),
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

fn rows(terms: &[Term]) -> impl Iterator<Item = &[Term]> {
    terms.chunk_by(|_, next| next.gap < Gap::Line)
}

/// Whether the lines are those of a b-file, sound or damaged: pairs, and no wrapped list.
fn is_table(terms: &[Term]) -> bool {
    let is_pair = |row: &[Term]| row.len() == 2 && !row[0].after_comma;
    let first: Vec<_> = rows(terms).take(B_FILE_LINES).collect();
    let rises = first
        .windows(2)
        .all(|pair| pair[1][0].value == &pair[0][0].value + RBig::ONE);
    first.len() > 1
        && (rows(terms).all(is_pair)
            || first.iter().all(|row| is_pair(row)) && rises
            || first.len() == B_FILE_LINES
                && rises
                && first[0].len() > 1
                && !first[1][0].after_comma)
}

fn b_file(reader: &Reader, terms: Vec<Term>) -> Result<Vec<RBig>> {
    let mut values = Vec::new();
    for row in rows(&terms) {
        let (index, span) = (&row[0].value, row[0].span);
        let [_, term] = row else {
            let error = Error::new(format!(
                "a line of a b-file has an index and a term, and this one has {} numbers",
                row.len()
            ));
            return reader.refuse(
                error.with_hint("put a plain list in square brackets, with commas"),
                span,
            );
        };
        if values.is_empty() {
            let Some(offset) = index
                .denominator()
                .is_one()
                .then(|| usize::try_from(index.numerator()).ok())
                .flatten()
            else {
                let error = Error::new(
                    "the first index of a b-file is the exponent of its first term, and this is no exponent of a power series",
                );
                return reader.refuse(
                    error.with_hint("remove the indices, or shift them to start at 0"),
                    span,
                );
            };
            reader.placed(reserve(reader, offset), span)?;
            values.resize(offset, RBig::ZERO);
        }
        if *index != RBig::from(values.len()) {
            let error = Error::new(format!(
                "the index {} is missing here, if these lines are a b-file",
                values.len()
            ));
            return reader.refuse(
                error.with_hint(
                    "a b-file has every index in turn; put a plain list in square brackets",
                ),
                span,
            );
        }
        values.push(term.value.clone());
    }
    Ok(values)
}

fn reserve(reader: &Reader, terms: usize) -> Result<()> {
    Ok(reader.context.reserve(
        2.0 * terms as f64 * size_of::<Value>() as f64,
        "this list",
        None,
    )?)
}

fn list(reader: &Reader, terms: Vec<Term>, is_bracketed: bool) -> Result<Vec<RBig>> {
    let later = || terms.iter().skip(1);
    let is_thousands = |term: &Term| {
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
    Ok(terms.into_iter().map(|term| term.value).collect())
}
