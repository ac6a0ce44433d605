//! The value that a formula in LaTeX shows.

use std::sync::Arc;

use super::Reader;
use super::derivatives::before_bracket;
use super::entries::Catalogue;
use super::latex::{DOTS, scan};
use super::names::Meaning;
use super::parser::parse;
use super::statements::{Head, head};
use super::tokens::{Lexeme, Token};
use crate::arith::{FunctionField, Poly, Rationals};
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Result};
use crate::value::{Algebraic, Calculator, Range, Shape, Value, prime_field};

pub fn from_latex(reader: &Reader) -> Result<Value> {
    let tokens = scan(reader)?;
    let mut catalogue = catalogue_of(reader, &tokens);
    let formula = catalogue.without_definitions(&tokens)?;
    shown(&mut catalogue, &parse(reader, without_name(formula))?)
}

/// The names of a text that shows a value of dfq, in which `T` and `O` have their meanings.
pub fn catalogue_of<'a>(reader: &'a Reader<'a>, tokens: &[Token]) -> Catalogue<'a> {
    let mut catalogue = Catalogue::new(reader, tokens);
    catalogue.is_typeset = true;
    let t = Algebraic::new(None, Shape::Charpoly(Poly::x(&FunctionField(Rationals))));
    catalogue
        .names
        .bind(&"T".into(), Meaning::Value(t.into()).into());
    let big_o = Meaning::Refused(Error::new(
        "`O` needs a power of the variable, as in O(x^9)",
    ));
    catalogue.names.bind(&"O".into(), big_o.into());
    catalogue
}

/// The formula of `L_2 = …`. In `y = y''` the left side is no name.
fn without_name(tokens: &[Token]) -> &[Token] {
    match head(tokens) {
        (Head::Assignment([name], "=" | ":="), length) if length < tokens.len() => {
            let formula = &tokens[length..];
            let recurs = formula.iter().any(|token| token.name() == name.name());
            let is_zero =
                matches!(formula, [Token { lexeme: Lexeme::Number(n), .. }] if n.is_zero());
            if recurs || is_zero { tokens } else { formula }
        }
        _ => tokens,
    }
}

/// The value of a formula, which may hold lists, records, strings and matrices.
pub fn shown(catalogue: &mut Catalogue, expr: &Expr) -> Result<Value> {
    let reader = catalogue.reader;
    let value = match &expr.ungrouped().kind {
        Kind::Mod(pair) => {
            let field =
                reader.placed(prime_field(&catalogue.value_here(&pair[1])?), pair[1].span)?;
            let outer = catalogue.modulus.replace(field);
            let value = shown(catalogue, &pair[0])?;
            catalogue.modulus = outer;
            value.reduce(&field)
        }
        Kind::List(items) => match &**items {
            [first, dots, last] if dots.name().is_some_and(|name| &**name == DOTS) => {
                let ends = catalogue
                    .value_here(first)?
                    .as_integer()
                    .zip(catalogue.value_here(last)?.as_integer());
                ends.map(|(first, last)| Value::Range(Arc::new(Range { first, last })))
                    .ok_or_else(|| Error::new("the ends of a range must be integers"))
            }
            _ => Value::try_list(items.iter().map(|item| shown(catalogue, item))),
        },
        Kind::Record(fields) => {
            let fields = fields
                .iter()
                .map(|(name, value)| Ok((name.clone(), shown(catalogue, value)?)));
            Value::record(fields.collect::<Result<Vec<_>>>()?)
        }
        Kind::Text(text) => Ok(match &**text {
            "none" => Value::Nothing,
            "true" | "false" => Value::Bool(&**text == "true"),
            _ => Value::from(&**text),
        }),
        _ => match before_bracket(expr.ungrouped()) {
            Some((head, rows)) if head.name().is_some_and(|name| &**name == "matrix") => {
                let rows = shown(catalogue, rows)?;
                let rows = rows
                    .items()
                    .into_iter()
                    .flatten()
                    .map(|row| row.items().into_iter().flatten().collect());
                Calculator {
                    context: reader.context,
                    commutative: false,
                }
                .matrix(rows.collect())
            }
            _ => catalogue.value_here(expr),
        },
    };
    reader.placed(value, expr.span)
}
