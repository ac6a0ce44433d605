//! Running statements and scripts.

use std::sync::Arc;

use super::Evaluator;
use super::Session;
use super::blocks::{Flow, Manner};
use crate::builtins;
use crate::syntax::Source;
use crate::syntax::error::{Error, Result};
use crate::syntax::limits::MAX_LOADS;
use crate::syntax::parse_script;
use crate::syntax::tree::{Expr, Kind, Name, Pattern, Statement, StatementKind};
use crate::value::Value;

impl Evaluator<'_> {
    /// With `echo`, the host hears of an assignment.
    pub fn statement(&mut self, statement: &Statement, echo: bool) -> Result<()> {
        let manner = if echo {
            Manner::Echoing
        } else {
            Manner::Printing
        };
        self.run(statement, manner).map(drop)
    }

    pub(super) fn run(&mut self, statement: &Statement, manner: Manner) -> Result<Flow> {
        if let StatementKind::Assignment(Pattern::Name(name), expr) = &statement.kind
            && manner != Manner::Echoing
            && self.assigns_by_shortcut(name, expr, manner)
        {
            return Ok(Flow::Next(Value::Nothing));
        }
        self.nested(statement.span, |this| {
            this.context.check()?;
            let flow = this.perform(statement, manner)?;
            this.unequal = None;
            // An interrupted sweep returns its rows; the script must stop all the same.
            this.context.check()?;
            Ok(flow)
        })
    }

    fn perform(&mut self, statement: &Statement, manner: Manner) -> Result<Flow> {
        match &statement.kind {
            StatementKind::Expression(expr) if manner == Manner::Valued => {
                self.eval(expr).map(Flow::Next)
            }
            StatementKind::If(conditional) => self.conditional(conditional, manner),
            StatementKind::Jump(jump) => Ok(self.jump(*jump, statement.span)),
            _ => self
                .act(statement, manner)
                .map(|()| Flow::Next(Value::Nothing)),
        }
    }

    /// A statement that has no value.
    #[inline(never)]
    fn act(&mut self, statement: &Statement, manner: Manner) -> Result<()> {
        let echo = manner == Manner::Echoing && !statement.silent;
        match &statement.kind {
            StatementKind::Expression(expr) => self.bare_expression(expr, statement.silent),
            StatementKind::Assignment(pattern, expr) => {
                let extended = match pattern {
                    Pattern::Name(name) if self.takes_shortcuts => {
                        self.extended(name, expr, manner)?
                    }
                    _ => None,
                };
                let value = extended.map_or_else(|| self.eval(expr), Ok)?;
                let bound = self.placed(unpack(pattern, value.clone()), expr.span)?;
                if manner != Manner::Valued {
                    self.session.last = Some(value);
                }
                self.bind(bound, echo)
            }
            StatementKind::Definition(definition) => {
                let function = Value::Function(definition.clone());
                self.bind(vec![(definition.name.clone(), function)], echo)
            }
            StatementKind::Declaration(names) => {
                names.iter().try_for_each(|name| self.declare(name))
            }
            StatementKind::Question(topic) => self.show_help(topic.as_deref()),
            StatementKind::For(pattern, list, body) => self.for_loop(pattern, list, body, manner),
            StatementKind::While(condition, body) => self.while_loop(condition, body, manner),
            StatementKind::If(_) | StatementKind::Jump(_) => {
                self.perform(statement, manner).map(drop)
            }
        }
    }

    fn bare_expression(&mut self, expr: &Expr, silent: bool) -> Result<()> {
        let value = match self.eval(expr)? {
            // `help` and `vars` need no brackets; the name of any other builtin asks what it does.
            Value::Builtin(builtin) if builtins::declared(builtin).needs_arguments() => {
                return self.show_help(Some(builtin));
            }
            Value::Builtin(builtin) => self.invoke(builtins::declared(builtin), &[], expr.span)?,
            value => value,
        };
        if matches!(value, Value::Nothing) && !self.answers_none(expr) {
            return Ok(());
        }
        self.session.last = Some(value.clone());
        if silent {
            Ok(())
        } else {
            self.host.show(&value)
        }
    }

    /// Whether `none` is the answer of a builtin such as `guess`, where it must be seen. From
    /// `print` and the other builtins of version 0.1 it means that there is nothing to show.
    fn answers_none(&self, expr: &Expr) -> bool {
        match &expr.ungrouped().kind {
            Kind::Mod(pair) => self.answers_none(&pair[0]),
            Kind::Call(callee, _) => matches!(
                callee.name().and_then(|name| self.function_named(name, false)),
                Some(Value::Builtin(name)) if !builtins::is_established(name)
            ),
            _ => false,
        }
    }

    pub(super) fn bind(&mut self, bound: Vec<(Name, Value)>, echo: bool) -> Result<()> {
        for (name, value) in &bound {
            self.rebind(name, Some(value.clone()));
        }
        bound
            .iter()
            .filter(|_| echo)
            .try_for_each(|(name, value)| self.host.assigned(name, value))
    }

    fn declare(&mut self, name: &Name) -> Result<()> {
        if let Some(variable) = self.derived_variable(name) {
            return Err(Error::new(format!(
                "`{name}` is the derivation in `{variable}`, and cannot be a variable"
            )));
        }
        // `T` is no variable like the others, and needs only to be freed.
        if &**name != "T" || self.session.get(name).is_none() {
            self.session.declare(name);
        }
        self.session.rebind(name, None);
        Ok(())
    }

    /// Runs another script, in `session` or else in this one, outside any `mod` or function.
    pub fn run_script(
        &mut self,
        source: &Arc<Source>,
        session: Option<&mut Session>,
        is_lesson: bool,
    ) -> Result<()> {
        let identity = |source: &Source| source.path().map(|path| self.host.canonical(path));
        let mut usage = self.usage.clone();
        usage.scripts.push(identity(&self.source));
        if let Some(path) =
            identity(source).filter(|path| usage.scripts.contains(&Some(path.clone())))
        {
            return Err(Error::new(format!(
                "{} is already being loaded: scripts load each other in a cycle",
                path.display()
            ))
            .with_hint("end the recursion by removing one of the calls of `load`"));
        }
        if usage.scripts.len() > MAX_LOADS {
            return Err(Error::new(format!(
                "scripts load each other deeper than the limit of {MAX_LOADS}"
            )));
        }
        let script = parse_script(source, &self.context)?;
        let session = match session {
            Some(session) => session,
            None => &mut *self.session,
        };
        let mut inner = Evaluator {
            usage,
            ..Evaluator::new(session, self.host, &self.context, source)
        };
        for (index, statement) in script.statements.iter().enumerate() {
            if is_lesson {
                inner.host.announce(&script.announcement(index, true))?;
            }
            inner
                .statement(statement, false)
                .map_err(|error| inner.stopped_at(&script.statements[index..], error))?;
        }
        Ok(())
    }
}

/// The names of a pattern with their parts of `value`.
pub(super) fn unpack(pattern: &Pattern, value: Value) -> Result<Vec<(Name, Value)>> {
    match (pattern, value.item_count()) {
        (Pattern::Name(name), _) => Ok(vec![(name.clone(), value)]),
        (Pattern::List(names), Some(count)) if count == names.len().into() => Ok(names
            .iter()
            .cloned()
            .zip(value.items().into_iter().flatten())
            .collect()),
        (Pattern::List(names), count) => {
            let found =
                count.map_or_else(|| value.described(), |count| format!("a list of {count}"));
            Err(Error::new(format!(
                "expected a list of {} to unpack, found {found}",
                names.len()
            )))
        }
    }
}
