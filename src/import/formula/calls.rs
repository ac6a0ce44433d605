//! A name before brackets: a product, a substitution, a cast, or a list of coefficients.

use super::Formula;
use crate::import::equation::Scope;
use crate::import::names::Meaning;
use crate::import::not_data;
use crate::import::rings::Ring;
use crate::syntax::tree::{Argument, Expr, Kind};
use crate::syntax::{Error, Result};
use crate::value::{Accumulator, Term, Value};

impl Formula<'_> {
    pub(super) fn call(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        pieces: &mut Vec<Term>,
    ) -> Result<Term> {
        let name = callee.name().map_or("", |name| name);
        match (callee.name().map(|name| self.meaning(name)), arguments) {
            (Some(Meaning::Ring(_)), [top, bottom])
                if matches!(name, "QQ" | "Rational" | "Fraction") =>
            {
                self.quotient(&top.value, &bottom.value)
            }
            (Some(Meaning::Ring(ring)), [only]) => self.cast(ring, &only.value),
            (Some(Meaning::Refused(_)), [value, modulus]) if name == "Mod" => {
                self.modulo(&value.value, &modulus.value)
            }
            (Some(Meaning::Refused(error)), [power]) if name == "O" => {
                let power = self.value(&power.value)?;
                Ok(self
                    .calculator()
                    .big_o(&power)?
                    .ok_or_else(|| error.clone())?
                    .into())
            }
            // FriCAS writes its derivation so.
            (Some(derivation @ Meaning::Derivation(_)), []) => self.symbol(derivation),
            (
                Some(Meaning::Refused(_)),
                [
                    Argument {
                        value:
                            Expr {
                                kind: Kind::Sum(_), ..
                            },
                        ..
                    },
                ],
            ) if name.len() <= 2 => self.term(callee),
            (Some(Meaning::Refused(_)), _) | (_, [] | [_, _, ..]) => {
                self.reader.refuse(not_data(), callee.span)
            }
            (meaning, [only]) => {
                self.pieces(callee, pieces)?;
                let inside = self.term(&only.value)?;
                let is_spaced =
                    !self.reader.source.text()[callee.span.range().end..].starts_with('(');
                let head = &pieces[pieces.len() - 1];
                if self.applies_operators
                    && head.has_derivation()
                    && !inside.has_derivation()
                    && !is_spaced
                {
                    return Err(Error::new(
                        "this applies an operator to a function in Sage, and multiplies elsewhere",
                    )
                    .with_hint(
                        "write the result, or pass product = \"composed\" for the product",
                    ));
                }
                match meaning {
                    Some(Meaning::Value(function))
                        if function.is_function() && !function.is_scalar() =>
                    {
                        if is_spaced || inside.has_derivation() {
                            return Err(Error::new(format!("this could multiply `{name}` by the bracket, or substitute into it"))
                                .with_hint("write `*` to multiply, or remove the space to substitute a function"));
                        }
                        if self.precedes_factor(&only.value) && only.value.name().is_none() {
                            return Err(Error::new(format!("this could multiply `{name}` by the bracket, or substitute into it"))
                                .with_hint("write `*` before the bracket to multiply, or after it to substitute"));
                        }
                        pieces.pop();
                        Ok(self
                            .calculator()
                            .substitute(function, &self.dense(inside)?)?
                            .into())
                    }
                    Some(Meaning::Value(operator))
                        if operator.order() > Some(1) && !is_spaced && inside.has_derivation() =>
                    {
                        Err(Error::new(format!(
                            "this could multiply `{name}` by the bracket, or substitute into it"
                        ))
                        .with_hint("write `*` to multiply, or write the substitution out"))
                    }
                    _ => Ok(inside),
                }
            }
        }
    }

    /// Whether a factor follows the bracket around `inside` with no sign between them. Mathematica
    /// writes so, and never substitutes with round brackets.
    fn precedes_factor(&self, inside: &Expr) -> bool {
        let after = self.reader.source.text()[inside.span.range().end..].trim_start();
        let next = after
            .strip_prefix(')')
            .unwrap_or("")
            .trim_start_matches(' ');
        next.starts_with(|c: char| c.is_alphabetic() || "(∂\\".contains(c))
            && !next.starts_with("mod ")
    }

    fn quotient(&mut self, top: &Expr, bottom: &Expr) -> Result<Term> {
        let (top, bottom) = (self.value(top)?, self.value(bottom)?);
        Ok(self.calculator().divide(&top, &bottom)?.into())
    }

    /// The value of a cast such as `QQ(1)`, `QQ((1, 2))`, `Dops(e)`, or `R([1, 2])` for 1 + 2x.
    fn cast(&mut self, ring: &Ring, inside: &Expr) -> Result<Term> {
        let inner = ring.variable.clone().map(Meaning::Variable);
        match (&inside.kind, &ring.generators[..]) {
            (Kind::Tuple(pair), []) if pair.len() == 2 => self.quotient(&pair[0], &pair[1]),
            (Kind::List(items), [(_, generator)]) => self.by_coefficients(
                items,
                generator,
                inner.as_ref().filter(|_| generator.is_derivation()),
            ),
            _ => self.term(inside),
        }
    }

    /// The operator with these coefficients, lowest first. Each may be a list of its own.
    pub fn operator_of(
        &mut self,
        items: &[Expr],
        derivation: &Meaning,
        variable: &Meaning,
    ) -> Result<Value> {
        let sum = self.by_coefficients(items, derivation, Some(variable))?;
        self.reduced(self.dense(sum)?)
    }

    fn by_coefficients(
        &mut self,
        items: &[Expr],
        generator: &Meaning,
        inner: Option<&Meaning>,
    ) -> Result<Term> {
        let mut total = Accumulator::default();
        for (k, item) in items.iter().enumerate() {
            let coefficient = match (&item.kind, inner) {
                (Kind::List(list) | Kind::Tuple(list), Some(variable)) => {
                    self.by_coefficients(list, variable, None)?
                }
                _ => self.term(item)?,
            };
            if coefficient.has_derivation()
                || !generator.is_derivation() && inner.is_none() && coefficient.has_variable()
            {
                let error = Error::new(
                    "this is no coefficient: the list could hold several operators, or a matrix",
                );
                return self.reader.refuse(
                    error.with_hint("a list of coefficients holds functions, or lists of numbers; `read_matrix` reads a matrix"),
                    item.span,
                );
            }
            let power = self.raise(self.symbol(generator)?, &k.into(), item.span)?;
            let term = self
                .multiply(coefficient, power, item.span)
                .and_then(|term| self.terms().add(&mut total, term));
            self.reader.placed(term, item.span)?;
        }
        self.terms().total(total).map(Term::from)
    }
}
