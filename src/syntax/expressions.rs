//! Building expressions.

use std::collections::HashSet;

use super::error::{Error, Result};
use super::source::Span;
use super::tree::{Argument, Clause, Expr, Join, Kind, Name, Sign};
use super::{Builder, Pair, Rule, next, parts};

impl<'a> Builder<'a> {
    pub(super) fn expression(&mut self, pair: Pair<'a>) -> Result<Expr> {
        if pair.as_rule() == Rule::tuple {
            return self.tuple(pair);
        }
        let depth = self.depth;
        self.descend(self.span(&pair))?;
        let result = self.level(pair);
        self.depth = depth;
        result
    }

    /// Any level of precedence from an expression down to a factor.
    pub(super) fn level(&mut self, mut pair: Pair<'a>) -> Result<Expr> {
        loop {
            match pair.as_rule() {
                Rule::monomial => return Ok(self.monomial(pair.as_str(), pair.as_span().start())),
                Rule::factor => return self.factor(pair),
                _ => {}
            }
            let mut inner = pair.clone().into_inner();
            if inner.len() > 1 {
                break;
            }
            pair = next(&mut inner);
        }
        match pair.as_rule() {
            Rule::range | Rule::sum | Rule::product => self.arithmetic(pair),
            _ => self.clauses(pair),
        }
    }

    fn arithmetic(&mut self, pair: Pair<'a>) -> Result<Expr> {
        let rule = pair.as_rule();
        let span = self.span(&pair);
        let mut inner = parts(pair);
        let kind = match rule {
            Rule::range => Kind::Range(Box::new([
                self.level(next(&mut inner))?,
                self.level(next(&mut inner))?,
            ])),
            Rule::sum => {
                let mut terms = vec![(Sign::Plus, self.level(next(&mut inner))?)];
                while let Some(symbol) = inner.next() {
                    let sign = if symbol.as_rule() == Rule::plus {
                        Sign::Plus
                    } else {
                        Sign::Minus
                    };
                    terms.push((sign, self.level(next(&mut inner))?));
                }
                Kind::Sum(terms.into())
            }
            _ => self.product(inner)?,
        };
        Ok(Expr { kind, span })
    }

    fn product(&mut self, inner: impl Iterator<Item = Pair<'a>>) -> Result<Kind> {
        let mut factors: Vec<(Join, Expr)> = Vec::new();
        let mut join = Join::Times;
        for part in inner {
            match part.as_rule() {
                Rule::times => join = Join::Times,
                Rule::over => join = Join::Over,
                _ => {
                    let starts_with_digit = part.as_str().starts_with(|c: char| c.is_ascii_digit());
                    let factor = self.factor(part)?;
                    if let Some((_, previous)) = factors.last()
                        && join == Join::Beside
                        && starts_with_digit
                        && ends_in_number(previous)
                    {
                        let error = Error::new("two numbers stand side by side").with_hint(
                            "write `*` to multiply them, or remove the space to join them",
                        );
                        return self.fail(error, previous.span.to(factor.span));
                    }
                    factors.push((join, factor));
                    join = Join::Beside;
                }
            }
        }
        Ok(Kind::Product(factors.into()))
    }

    fn factor(&mut self, pair: Pair<'a>) -> Result<Expr> {
        let depth = self.depth;
        let result = self.signed_power(&mut pair.into_inner());
        self.depth = depth;
        result
    }

    /// Signs, an operand with its suffixes, and after a caret the same again.
    fn signed_power(&mut self, inner: &mut impl Iterator<Item = Pair<'a>>) -> Result<Expr> {
        let first = next(inner);
        let start = self.span(&first);
        if let sign @ (Rule::plus | Rule::minus) = first.as_rule() {
            self.descend(start)?;
            let operand = self.signed_power(inner)?;
            return Ok(match sign {
                Rule::plus => operand,
                _ => Expr {
                    span: start.to(operand.span),
                    kind: Kind::Negate(Box::new(operand)),
                },
            });
        }
        let mut result = Expr {
            kind: self.primary(first, start)?,
            span: start,
        };
        while let Some(suffix) = inner.next() {
            let span = self.span(&suffix);
            self.descend(span)?;
            result = match suffix.as_rule() {
                Rule::caret if suffix.as_str() == "@@" && self.source.slice(result.span) != "D" => {
                    return self.fail(Error::new("`@@` repeats only `D`, as in (D@@2)(y)"), span);
                }
                Rule::caret => binary(Kind::Power, result, self.signed_power(inner)?),
                Rule::superscript => binary(
                    Kind::Power,
                    result,
                    super::tokens::superscript(suffix.as_str(), span),
                ),
                _ => Expr {
                    kind: self.suffix(Box::new(result), suffix)?,
                    span: start.to(span),
                },
            };
        }
        Ok(result)
    }

    fn suffix(&mut self, operand: Box<Expr>, pair: Pair<'a>) -> Result<Kind> {
        // The brackets of a call or an index are one level, which `expression` counts.
        self.depth -= 1;
        let kind = match pair.as_rule() {
            Rule::call => Kind::Call(
                operand,
                parts(pair)
                    .map(|part| self.argument(part))
                    .collect::<Result<_>>()?,
            ),
            Rule::index => Kind::Index(operand, self.indices(pair)?),
            Rule::field => Kind::Field(operand, self.name(next(&mut parts(pair)).as_str())),
            _ => Kind::Derivative(operand, pair.as_str().chars().map(super::primes_in).sum()),
        };
        self.depth += 1;
        Ok(kind)
    }

    fn indices(&mut self, pair: Pair<'a>) -> Result<Box<[Expr]>> {
        let mut indices: Vec<Expr> = Vec::new();
        for part in parts(pair) {
            let index = match indices.pop_if(|_| part.as_rule() == Rule::onward) {
                Some(first) => Expr {
                    span: first.span.to(self.span(&part)),
                    kind: Kind::Onward(Box::new(first)),
                },
                None => self.expression(part)?,
            };
            indices.push(index);
        }
        Ok(indices.into())
    }

    fn argument(&mut self, pair: Pair<'a>) -> Result<Argument> {
        let mut inner = parts(pair).peekable();
        let name = inner
            .next_if(|part| part.as_rule() == Rule::name)
            .map(|name| self.name(name.as_str()));
        inner.next_if(|part| part.as_rule() == Rule::equals);
        let mut value = self.expression(next(&mut inner))?;
        if let Some(symbol) = inner.next() {
            let kind = if symbol.as_rule() == Rule::dollar {
                Kind::Repeat
            } else {
                Kind::Equation
            };
            value = binary(kind, value, self.expression(next(&mut inner))?);
        }
        Ok(Argument { name, value })
    }

    fn primary(&mut self, pair: Pair<'a>, span: Span) -> Result<Kind> {
        Ok(match pair.as_rule() {
            Rule::name => Kind::Name(self.name(pair.as_str())),
            Rule::number => super::tokens::number(pair.as_str()),
            Rule::decimal => return self.fail(super::tokens::decimal_error(pair.as_str()), span),
            Rule::string => Kind::Text(self.string(&pair)?.into()),
            Rule::boolean => Kind::Bool(pair.as_str() == "true"),
            Rule::last => Kind::Last,
            Rule::group => Kind::Group(Box::new(self.expression(next(&mut parts(pair)))?)),
            Rule::list => self.list(pair)?,
            Rule::conditional => self.if_expression(pair)?,
            _ => self.record(pair)?,
        })
    }

    fn list(&mut self, pair: Pair<'a>) -> Result<Kind> {
        let mut items = Vec::new();
        let mut clauses = Vec::new();
        let depth = self.depth;
        for part in parts(pair) {
            let rule = part.as_rule();
            if rule == Rule::expression {
                items.push(self.expression(part)?);
                continue;
            }
            if !clauses.is_empty() {
                self.descend(self.span(&part))?;
            }
            let mut inner = parts(part);
            clauses.push(match rule {
                Rule::each => Clause::For(
                    self.pattern(next(&mut inner))?,
                    self.expression(next(&mut inner))?,
                ),
                _ => Clause::If(self.expression(next(&mut inner))?),
            });
        }
        self.depth = depth;
        Ok(if clauses.is_empty() {
            Kind::List(items.into())
        } else {
            Kind::Comprehension(Box::new(items.remove(0)), clauses.into())
        })
    }

    fn record(&mut self, pair: Pair<'a>) -> Result<Kind> {
        let mut fields = Vec::new();
        let mut seen = HashSet::new();
        let mut inner = parts(pair);
        while let Some(key) = inner.next() {
            let name = if key.as_rule() == Rule::string {
                self.string(&key)?.into()
            } else {
                self.name(key.as_str())
            };
            if !seen.insert(Name::clone(&name)) {
                return self.fail(
                    Error::new(format!("the field `{name}` is given twice")),
                    self.span(&key),
                );
            }
            fields.push((name, self.expression(next(&mut inner))?));
        }
        Ok(Kind::Record(fields.into()))
    }
}

pub(super) fn binary(kind: fn(Box<[Expr; 2]>) -> Kind, left: Expr, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: kind(Box::new([left, right])),
    }
}

fn ends_in_number(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Number(_) => true,
        Kind::Negate(inner) => ends_in_number(inner),
        Kind::Power(pair) => ends_in_number(&pair[1]),
        _ => false,
    }
}
