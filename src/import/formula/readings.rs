//! The composed and the commutative reading of a formula.

use super::Formula;
use crate::import::Product;
use crate::import::commuting::{Reading, is_made_of_theta, mixed_symbols};
use crate::import::equation::Scope;
use crate::import::names::Meaning;
use crate::syntax::error::excerpt;
use crate::syntax::tree::{Expr, Kind};
use crate::syntax::{Error, Result};
use crate::value::{Term, Value, prime_field};

impl Formula<'_> {
    /// The value, with `*` read as `product` says.
    pub fn read(&mut self, expr: &Expr, product: Product) -> Result<Value> {
        if let Kind::Mod(pair) = &expr.ungrouped().kind
            && let Ok(field) = self
                .value(&pair[1])
                .and_then(|modulus| prime_field(&modulus))
            && self.field.is_none()
        {
            self.field = Some(field);
            return self.read(&pair[0], product);
        }
        let value = match product {
            Product::Composed => self.value(expr),
            Product::Commutative => self.commutative(expr),
            Product::Unstated => self.either_reading(expr),
        }?;
        self.reader.placed(self.reduced(value), expr.span)
    }

    /// The commutative reading. Some terms may be in `theta` and others in `D`.
    fn commutative(&mut self, expr: &Expr) -> Result<Value> {
        let mut in_theta = false;
        expr.for_each_name(&mut |name| {
            in_theta |= match self.names.get(name) {
                Some(Meaning::Value(value)) => is_made_of_theta(value),
                meaning => matches!(meaning, Some(Meaning::Euler(_))),
            }
        });
        let reading = if in_theta {
            Reading::CommutingTheta
        } else {
            Reading::CommutingD
        };
        self.reading = reading;
        let value = self.value(expr);
        self.reading = Reading::Composed;
        match (value, &expr.ungrouped().kind) {
            (Err(error), Kind::Sum(terms)) if error.message == mixed_symbols().message => self
                .sum(terms, |this, term| this.commutative(term).map(Term::from))
                .and_then(|sum| self.dense(sum)),
            (value, _) => reading.conclude(value?, self.reader.context),
        }
    }

    fn either_reading(&mut self, expr: &Expr) -> Result<Value> {
        let commutative = self.commutative(expr);
        let site = self.noncommuting;
        if site.is_none() && commutative.is_ok() {
            return commutative;
        }
        let composed = self.value(expr)?;
        // With no commutative reading, the composed one stands if the order never mattered.
        let Some(site) = site.or(self.noncommuting) else {
            return Ok(composed);
        };
        if commutative.is_ok() && self.calculator().equal(&commutative?, &composed)? {
            return Ok(composed);
        }
        let term = self.reader.source.slice(site);
        let tail = term
            .char_indices()
            .rev()
            .nth(40)
            .map_or(term.to_owned(), |(at, _)| format!("…{}", &term[at..]));
        let error = Error::new(format!("the composed and the commutative reading of this file differ, at `{}`", excerpt(&tail)))
            .with_hint("pass product = \"commutative\" if Maple or another commutative system printed it, or product = \"composed\" if D*x means x*D + 1");
        self.reader.refuse(error, site)
    }
}
