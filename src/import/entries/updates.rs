//! Statements that change the meaning of others: `L += …`, and `…, where D = z*d/dz`.

use std::mem::discriminant;

use super::{Catalogue, EntryOrigin, names_in};
use crate::import::names::{Meaning, as_key};
use crate::import::statements::{Head, head};
use crate::import::tokens::{Gap, Lexeme, Token, outermost, span_of};
use crate::syntax::tree::{Expr, Join, Kind, Sign};
use crate::syntax::{Error, Name, Result};

fn grouped(expr: Expr) -> Expr {
    Expr {
        span: expr.span,
        kind: Kind::Group(Box::new(expr)),
    }
}

/// The formula of `L += change`.
pub fn updated(old: Expr, symbol: &str, change: Expr) -> Expr {
    let span = old.span.to(change.span);
    if symbol == "*=" {
        let kind = Kind::Product([(Join::Times, old), (Join::Times, grouped(change))].into());
        return Expr { kind, span };
    }
    let mut terms = summands(old);
    match symbol {
        "+=" => terms.append(&mut summands(change)),
        _ => terms.push((Sign::Minus, grouped(change))),
    }
    let kind = Kind::Sum(terms.into());
    Expr { kind, span }
}

fn summands(expr: Expr) -> Vec<(Sign, Expr)> {
    match expr.kind {
        Kind::Sum(terms) => terms.into(),
        _ => vec![(Sign::Plus, expr)],
    }
}

/// Whether a token joins a formula to the definition after it.
fn is_link(token: &Token) -> bool {
    let word = match &token.lexeme {
        Lexeme::Name(word) | Lexeme::Text(word) => word.trim_matches([' ', ',']),
        _ => token.symbol(),
    };
    matches!(word, "," | ";" | "where" | "with" | "and")
}

impl Catalogue<'_> {
    /// Makes `change` a term of the entry of `name`, so that many lines of `L += …` are one sum and
    /// take linear time. It gives `change` back if some name means another thing in the two, or if
    /// another entry needs the old value.
    pub(super) fn extend_sum(&mut self, name: &Name, symbol: &str, change: Expr) -> Option<Expr> {
        let Meaning::Entry(index) = self.names.find(name).meaning else {
            return Some(change);
        };
        let mut context = self.declarations(names_in(&change));
        let is_differential = self.is_differential(&change);
        let entry = &mut self.entries[index];
        let old = &entry.context;
        let agree = context.names.iter().all(|(name, binding)| {
            old.names
                .iter()
                .all(|(other, earlier)| other != name || earlier.is_same(binding))
        });
        let joins = symbol != "*="
            && agree
            && entry.users == 0
            && entry.value.is_none()
            && entry.formula.is_ok()
            && (old.field, old.modulus, old.product)
                == (context.field, context.modulus, context.product)
            && !context.uses().any(|used| used == index);
        if !joins {
            return Some(change);
        }
        context
            .names
            .retain(|(name, _)| old.names.iter().all(|(other, _)| other != name));
        let placeholder = Ok(Expr {
            kind: Kind::Last,
            span: entry.span,
        });
        entry.span = entry.span.to(change.span);
        entry.formula = std::mem::replace(&mut entry.formula, placeholder)
            .map(|old| updated(old, symbol, change));
        entry.is_differential |= is_differential;
        context
            .uses()
            .for_each(|used| self.entries[used].users += 1);
        self.entries[index].context.names.append(&mut context.names);
        None
    }

    /// Obeys the definitions with which a paper ends a formula, and gives the tokens before them.
    pub fn without_definitions<'t>(&mut self, mut tokens: &'t [Token]) -> Result<&'t [Token]> {
        while !matches!(head(tokens).0, Head::Unpacking(_) | Head::Ring(..))
            && let Some((at, _)) = outermost(tokens)
                .filter(|(_, token)| matches!(token.symbol(), "=" | ":="))
                .last()
            && let ([before @ .., target], definition @ [_, ..]) =
                (&tokens[..at], &tokens[at + 1..])
            && let Some(name) = target.name()
        {
            let formula = &before[..before
                .iter()
                .rposition(|token| !is_link(token))
                .map_or(0, |last| last + 1)];
            let is_apart =
                formula.len() < before.len() || self.is_typeset && target.gap == Gap::Space;
            if !is_apart
                || !formula[head(formula).1..]
                    .iter()
                    .any(|token| token.name() == Some(name))
            {
                break;
            }
            let first = self.entries.len();
            self.assign(std::slice::from_ref(target), ":=", definition)?;
            for entry in &mut self.entries[first..] {
                entry.origin = EntryOrigin::Hidden;
                if !entry.is_differential && !entry.context.names.is_empty() {
                    let error = Error::new(format!(
                        "this could define a coefficient `{name}`, or change the variable"
                    ));
                    let hint = format!(
                        "delete it; then `names` gives `{name}` a value, or `pullback` changes the variable"
                    );
                    return self
                        .reader
                        .refuse(error.with_hint(hint), span_of(&tokens[at - 1..]));
                }
            }
            tokens = formula;
        }
        Ok(tokens)
    }

    /// Refuses `D = z*d/dz`, the entry `index`, below entries that have taken `D` for d/dz.
    pub(super) fn refuse_late_definition(&mut self, name: &Name, index: usize) -> Result<()> {
        let customary = self.names.customary(name);
        let mut earlier = self
            .entries
            .iter()
            .take(index)
            .flat_map(|entry| &entry.context.names);
        if !customary.is_derivation()
            || self.names.is_given(name)
            || index >= self.entries.len()
            || !earlier.any(|(used, _)| used == name)
        {
            return Ok(());
        }
        let defined = self
            .value(index)
            .map(|value| Meaning::of(value, self.reader.context));
        let cure = match defined {
            Ok(defined) if discriminant(&defined) == discriminant(&customary) => return Ok(()),
            Ok(Meaning::Euler(_)) => "theta",
            Ok(Meaning::Derivation(_)) => "D",
            _ => return Ok(()),
        };
        let key = as_key(name);
        Err(Error::new(format!(
            "this defines `{name}`, which the entries above have used already"
        ))
        .with_hint(format!(
            "move it above them, or pass names = {{{key}: {cure}}}"
        )))
    }
}
