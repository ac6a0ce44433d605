//! Building statements.

use std::sync::Arc;

use super::error::{Error, Result};
use super::tree::{Conditional, Definition, Expr, Jump, Kind};
use super::tree::{Name, Pattern, Statement, StatementKind};
use super::{Builder, Pair, Rule, next, parts};

/// What surrounds the statement that is being built.
#[derive(Clone, Copy, Default)]
pub(super) struct Enclosing {
    /// `break` and `continue` have a loop to act on. Elsewhere they are names.
    in_loop: bool,
    /// The block is a function's body, or belongs to an `if` that is an expression.
    in_expression: bool,
}

impl<'a> Builder<'a> {
    pub(super) fn statements(
        &mut self,
        pairs: impl Iterator<Item = Pair<'a>>,
    ) -> Result<Vec<Statement>> {
        pairs
            .filter(|pair| pair.as_rule() == Rule::statement)
            .map(|pair| self.statement(pair))
            .collect()
    }

    fn statement(&mut self, pair: Pair<'a>) -> Result<Statement> {
        let span = self.span(&pair);
        let mut outer = parts(pair);
        let body = next(&mut outer);
        let silent = outer.next().is_some();
        let kind = match body.as_rule() {
            Rule::expression => match body.as_str().trim_end() {
                "break" if self.enclosing.in_loop => StatementKind::Jump(Jump::Break),
                "continue" if self.enclosing.in_loop => StatementKind::Jump(Jump::Continue),
                _ => StatementKind::Expression(self.expression(body)?),
            },
            Rule::conditional => StatementKind::If(self.conditional(body)?),
            Rule::definition | Rule::declaration if self.enclosing.in_expression => {
                let error = Error::new(
                    "functions and variables are declared outside any function or expression",
                )
                .with_hint("move this above, and pass it what it needs as arguments");
                return self.fail(error, span);
            }
            Rule::definition => StatementKind::Definition(self.definition(body)?),
            _ => self.simple_statement(body)?,
        };
        Ok(Statement { kind, span, silent })
    }

    fn simple_statement(&mut self, pair: Pair<'a>) -> Result<StatementKind> {
        let rule = pair.as_rule();
        let mut inner = parts(pair).filter(|part| part.as_rule() != Rule::equals);
        Ok(match rule {
            Rule::assignment => StatementKind::Assignment(
                self.pattern(next(&mut inner))?,
                self.expression(next(&mut inner))?,
            ),
            Rule::declaration => StatementKind::Declaration(self.distinct(inner)?),
            Rule::for_loop => StatementKind::For(
                self.pattern(next(&mut inner))?,
                self.expression(next(&mut inner))?,
                self.loop_body(next(&mut inner))?,
            ),
            Rule::while_loop => StatementKind::While(
                self.expression(next(&mut inner))?,
                self.loop_body(next(&mut inner))?,
            ),
            _ => {
                let topic = inner.next().map(|topic| topic.as_str().trim_end());
                StatementKind::Question(topic.map(|topic| self.name(topic)))
            }
        })
    }

    fn definition(&mut self, pair: Pair<'a>) -> Result<Arc<Definition>> {
        let mut inner = parts(pair).filter(|part| part.as_rule() != Rule::equals);
        let name = self.bindable(&next(&mut inner))?;
        let mut rest: Vec<_> = inner.collect();
        let body = next(&mut rest.pop().into_iter());
        let parameters = self.distinct(rest.into_iter())?;
        let body = match body.as_rule() {
            Rule::block => Expr {
                span: self.span(&body),
                kind: Kind::Block(
                    self.in_expression(|this| this.statements(parts(body)))?
                        .into(),
                ),
            },
            _ => self.expression(body)?,
        };
        Ok(Arc::new(Definition {
            name,
            parameters,
            body,
            source: self.source.clone(),
        }))
    }

    fn conditional(&mut self, pair: Pair<'a>) -> Result<Conditional> {
        let mut conditional = Conditional::default();
        let mut inner = parts(pair);
        while let Some(part) = inner.next() {
            if part.as_rule() == Rule::block {
                conditional.otherwise = self.statements(parts(part))?;
            } else {
                let condition = self.expression(part)?;
                let block = self.statements(parts(next(&mut inner)))?;
                conditional.branches.push((condition, block));
            }
        }
        Ok(conditional)
    }

    pub(super) fn if_expression(&mut self, pair: Pair<'a>) -> Result<Kind> {
        let conditional = self.in_expression(|this| this.conditional(pair))?;
        Ok(Kind::If(Box::new(conditional)))
    }

    fn loop_body(&mut self, block: Pair<'a>) -> Result<Vec<Statement>> {
        let outside = std::mem::replace(&mut self.enclosing.in_loop, true);
        let body = self.statements(parts(block));
        self.enclosing.in_loop = outside;
        body
    }

    fn in_expression<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let inside = Enclosing {
            in_loop: false,
            in_expression: true,
        };
        let outside = std::mem::replace(&mut self.enclosing, inside);
        let built = build(self);
        self.enclosing = outside;
        built
    }

    pub(super) fn pattern(&mut self, pair: Pair<'a>) -> Result<Pattern> {
        match pair.as_rule() {
            Rule::name => self.bindable(&pair).map(Pattern::Name),
            _ => self.distinct(parts(pair)).map(Pattern::List),
        }
    }

    fn distinct(&mut self, pairs: impl Iterator<Item = Pair<'a>>) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        for pair in pairs {
            let name = self.bindable(&pair)?;
            if names.contains(&name) {
                return self.fail(
                    Error::new(format!("`{name}` is named twice")),
                    self.span(&pair),
                );
            }
            names.push(name);
        }
        Ok(names)
    }

    fn bindable(&mut self, pair: &Pair<'a>) -> Result<Name> {
        let name = self.name(pair.as_str());
        if matches!(&*name, "D" | "theta") {
            let error = Error::new(format!("`{name}` is reserved and cannot be rebound"))
                .with_hint("`D` is the derivation and `theta` is x*D; choose another name");
            return self.fail(error, self.span(pair));
        }
        Ok(name)
    }
}
