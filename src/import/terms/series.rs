//! A series as a system prints it, up to its O(x^n).

use super::{list_of, pad};
use crate::import::derivatives::is_named;
use crate::import::entries::{Catalogue, names_in};
use crate::import::formula::Formula;
use crate::import::names::{Meaning, Names};
use crate::import::parser::parse;
use crate::import::tokens::Token;
use crate::import::{Product, Reader};
use crate::syntax::error::excerpt;
use crate::syntax::tree::{Expr, Kind, Sign};
use crate::syntax::{Error, Result};
use crate::value::{Ground, Value, over_field};
use std::collections::HashMap;

/// The variable and the exponent of `O(x^n)` or `O[x]^n`.
fn precision(term: &Expr) -> Option<(&Expr, Option<&Expr>)> {
    fn inside_o(expr: &Expr) -> Option<&Expr> {
        crate::import::derivatives::before_bracket(expr)
            .filter(|(head, _)| head.name().is_some_and(|name| &**name == "O"))
            .map(|(_, inside)| inside)
    }
    let (base, exponent) = match (&term.kind, inside_o(term)) {
        (Kind::Power(pair), _) => (inside_o(&pair[0])?, Some(&pair[1])),
        (
            _,
            Some(Expr {
                kind: Kind::Power(pair),
                ..
            }),
        ) => (&pair[0], Some(&pair[1])),
        (_, inside) => (inside?, None),
    };
    base.name().map(|_| (base, exponent))
}

pub(super) fn series(reader: &Reader, tokens: &[Token]) -> Result<Value> {
    let mut whole = parse(reader, tokens)?;
    if let Kind::Index(head, arguments) = &whole.kind
        && is_named(head, &["SeriesData"])
    {
        return reader.placed(
            series_data(&mut Catalogue::new(reader, tokens), arguments),
            whole.span,
        );
    }
    // Maple's `lprint` writes series(…, x, n).
    whole = match whole.kind {
        Kind::Call(head, arguments)
            if head.name().is_some_and(|name| &**name == "series")
                && matches!(arguments.get(1), Some(at) if at.value.name().is_some()) =>
        {
            arguments.into_vec().swap_remove(0).value
        }
        kind => Expr {
            kind,
            span: whole.span,
        },
    };
    let span = whole.span;
    let mut terms = match whole.kind {
        Kind::Sum(terms) => terms.into_vec(),
        kind => vec![(Sign::Plus, Expr { kind, span })],
    };
    let last = terms.pop().map(|(_, last)| last);
    let Some((variable, exponent)) = last.as_ref().and_then(precision) else {
        let error = Error::new("a series must end in O(x^n), at the origin");
        return reader.refuse(error, last.as_ref().map_or(span, |last| last.span));
    };
    let sum = Expr {
        kind: Kind::Sum(terms.into()),
        span,
    };
    let names = Names::new(reader, tokens);
    let meaning = |name: &crate::syntax::Name| match names.customary(name) {
        _ if Some(name) == variable.name() => Meaning::Variable(name.clone()),
        cast @ Meaning::Ring(_) => cast,
        _ => Meaning::Refused(Error::new(format!(
            "`{}` is not the variable of this series",
            excerpt(name)
        ))),
    };
    let meanings: HashMap<_, _> = names_in(&sum)
        .into_iter()
        .chain(exponent.map(names_in).unwrap_or_default())
        .map(|name| (name.clone(), meaning(name)))
        .collect();
    let mut formula = Formula::new(reader, &meanings, None);
    let length = match exponent {
        Some(exponent) => formula
            .value(exponent)?
            .as_integer()
            .and_then(|n| usize::try_from(n).ok()),
        None => Some(1),
    };
    let value = formula.read(&sum, Product::Composed)?;
    over_field!([&value], |field| {
        let whole = field.import(&value)?.expanded(reader.context)?;
        let function = whole
            .shape
            .as_function()
            .filter(|function| function.is_polynomial());
        let Some((function, length)) = function
            .zip(length)
            .filter(|(function, length)| function.numerator_len() <= *length)
        else {
            return reader.refuse(
                Error::new(
                    "the exponents of a series must be at least 0, and below that of its O(x^n)",
                ),
                span,
            );
        };
        let polynomial = function.numerator();
        let mut terms = polynomial
            .coeffs()
            .iter()
            .cloned()
            .map(|c| field.scalar(c))
            .collect();
        reader.placed(pad(reader, &mut terms, length), span)?;
        list_of(terms)
    })
}

/// Mathematica's `SeriesData[x, 0, {…}, first, end, 1]`, whose list may lack its last zeros.
fn series_data(catalogue: &mut Catalogue, arguments: &[Expr]) -> Result<Value> {
    let reader = catalogue.reader;
    let mut natural = |expr| {
        let value = catalogue.value_here(expr).ok()?;
        usize::try_from(value.as_integer()?).ok()
    };
    if let [_, point, list, first, end, denominator] = arguments
        && let Kind::Tuple(coefficients) = &list.kind
        && (natural(point), natural(denominator)) == (Some(0), Some(1))
        && let Some((first, end)) = natural(first).zip(natural(end))
        && first.saturating_add(coefficients.len()) <= end
    {
        let mut terms = Vec::new();
        pad(reader, &mut terms, end)?;
        for (term, coefficient) in terms[first..].iter_mut().zip(coefficients) {
            let number = catalogue.value_here(coefficient)?.as_scalar();
            *term = reader.placed(
                number.ok_or_else(|| Error::new("a term must be a number")),
                coefficient.span,
            )?;
        }
        return list_of(terms);
    }
    Err(Error::new(
        "a series must be at the origin, and its exponents must be integers, at least 0",
    ))
}
