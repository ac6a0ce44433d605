//! Building statements, and the entries of data files.

use std::sync::Arc;

use super::error::{Error, Result};
use super::tree::{Definition, Entry, Name, Pattern, Statement, StatementKind};
use super::{Builder, Pair, Rule, next, parts};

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
        let rule = body.as_rule();
        if rule == Rule::expression {
            return Ok(Statement {
                kind: StatementKind::Expression(self.expression(body)?),
                span,
                silent,
            });
        }
        let mut inner = parts(body).filter(|part| part.as_rule() != Rule::equals);
        let kind = match rule {
            Rule::assignment => StatementKind::Assignment(
                self.pattern(next(&mut inner))?,
                self.expression(next(&mut inner))?,
            ),
            Rule::definition => {
                let name = self.bindable(&next(&mut inner))?;
                let mut rest: Vec<_> = inner.collect();
                let body = next(&mut rest.pop().into_iter());
                let parameters = self.distinct(rest.into_iter())?;
                let (body, source) = (self.expression(body)?, self.source.clone());
                StatementKind::Definition(Arc::new(Definition {
                    name,
                    parameters,
                    body,
                    source,
                }))
            }
            Rule::declaration => StatementKind::Declaration(self.distinct(inner)?),
            Rule::question => {
                StatementKind::Question(inner.next().map(|topic| self.name(topic.as_str())))
            }
            Rule::for_loop => StatementKind::For(
                self.pattern(next(&mut inner))?,
                self.expression(next(&mut inner))?,
                self.statements(parts(next(&mut inner)))?,
            ),
            _ => {
                let (mut branches, mut otherwise) = (Vec::new(), Vec::new());
                while let Some(part) = inner.next() {
                    if part.as_rule() == Rule::block {
                        otherwise = self.statements(parts(part))?;
                    } else {
                        branches.push((
                            self.expression(part)?,
                            self.statements(parts(next(&mut inner)))?,
                        ));
                    }
                }
                StatementKind::If(branches, otherwise)
            }
        };
        Ok(Statement { kind, span, silent })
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

    pub(super) fn entries(&mut self, pairs: impl Iterator<Item = Pair<'a>>) -> Result<Vec<Entry>> {
        let mut headings = self.layout.headings.iter().peekable();
        let mut entries: Vec<Entry> = Vec::new();
        for pair in pairs.filter(|pair| pair.as_rule() == Rule::entry) {
            let start = self.span(&pair).range().start;
            let previous_end = entries
                .last()
                .map_or(0, |entry| entry.value.span.range().end);
            let (mut label, mut assigns) = (None, false);
            while let Some(&heading) = headings.next_if(|heading| heading.range().start < start) {
                let text = self.source.slice(heading).trim_start_matches('#').trim();
                if heading.range().start >= previous_end && !text.is_empty() {
                    label = Some(text.to_owned());
                }
            }
            for part in parts(pair) {
                match part.as_rule() {
                    Rule::string => label = Some(self.string(&part)?),
                    Rule::label => (label, assigns) = (Some(part.as_str().to_owned()), true),
                    Rule::expression => entries.push(Entry {
                        label: label.take(),
                        assigns,
                        value: self.expression(part)?,
                    }),
                    _ => {}
                }
            }
        }
        Ok(entries)
    }
}
