//! Blocks, loops and `if`, and the scope of the names that they bind.

use super::Evaluator;
use super::comparison::Setting;
use super::names::is_same;
use super::shortcut::Head;
use super::statements::unpack;
use crate::syntax::error::Result;
use crate::syntax::source::Span;
use crate::syntax::tree::{Conditional, Expr, Jump, Name, Pattern, Statement};
use crate::value::Value;

/// What a statement shows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// As `Printing`, and the host hears of an assignment.
    Echoing,
    /// A bare expression prints.
    Printing,
    /// The statement is part of an expression. It prints nothing and leaves `%` alone.
    Valued,
}

/// How a statement ended.
pub(super) enum Flow {
    Next(Value),
    Jump(Jump),
}

impl Flow {
    fn into_value(self) -> Value {
        match self {
            Flow::Next(value) => value,
            Flow::Jump(_) => Value::Nothing,
        }
    }
}

impl Evaluator<'_> {
    /// Binds or unbinds a name in the current scope, and returns its old value there.
    pub(super) fn rebind(&mut self, name: &Name, value: Option<Value>) -> Option<Value> {
        // Outside functions and `mod`, only a comprehension has locals.
        let Some(start) = self.scope.or((!self.locals.is_empty()).then_some(0)) else {
            return self.session.rebind(name, value);
        };
        let found = self.locals[start..]
            .iter()
            .rposition(|(local, _)| is_same(local, name));
        match (found, value) {
            (Some(at), Some(value)) => {
                Some(std::mem::replace(&mut self.locals[start + at].1, value))
            }
            (Some(at), None) => Some(self.locals.remove(start + at).1),
            (None, value) => {
                self.locals.extend(value.map(|value| (name.clone(), value)));
                None
            }
        }
    }

    /// Runs `work` so that no name that it binds outlives it.
    pub(super) fn in_own_scope(
        &mut self,
        work: &dyn Fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let start = self.locals.len();
        let outer = self.scope.replace(start);
        let result = work(self);
        self.locals.truncate(start);
        self.scope = outer;
        result
    }

    pub(super) fn block_value(&mut self, block: &[Statement]) -> Result<Value> {
        self.comparing(Setting::Block, |this| this.block(block, Manner::Valued))
            .map(Flow::into_value)
    }

    pub(super) fn if_expression(&mut self, conditional: &Conditional) -> Result<Value> {
        self.comparing(Setting::Block, |this| {
            this.conditional(conditional, Manner::Valued)
        })
        .map(Flow::into_value)
    }

    fn block(&mut self, statements: &[Statement], manner: Manner) -> Result<Flow> {
        let manner = match manner {
            Manner::Echoing => Manner::Printing,
            other => other,
        };
        let mut flow = Flow::Next(Value::Nothing);
        for (index, statement) in statements.iter().enumerate() {
            flow = self
                .run(statement, manner)
                .map_err(|error| self.stopped_at(&statements[index..], error))?;
            if matches!(flow, Flow::Jump(_)) {
                break;
            }
        }
        Ok(flow)
    }

    pub(super) fn conditional(
        &mut self,
        conditional: &Conditional,
        manner: Manner,
    ) -> Result<Flow> {
        for (condition, block) in &conditional.branches {
            if self.truth(condition)? {
                return self.block(block, manner);
            }
        }
        self.block(&conditional.otherwise, manner)
    }

    #[inline(never)]
    pub(super) fn jump(&mut self, jump: Jump, span: Span) -> Flow {
        let word = match jump {
            Jump::Break => "break",
            Jump::Continue => "continue",
        };
        if self.bound(word).is_some() {
            self.note_once(span, &|_| {
                format!(
                    "`{word}` acts on the loop here; write `({word})` for the value of that name"
                )
            });
        }
        Flow::Jump(jump)
    }

    pub(super) fn while_loop(
        &mut self,
        condition: &Expr,
        body: &[Statement],
        manner: Manner,
    ) -> Result<()> {
        // Once the shortcut cannot do one round, it is not tried again.
        let mut is_short = true;
        loop {
            is_short =
                is_short && self.rounds_by_shortcut(Head::While(condition), body, manner) > 0;
            if !self.truth(condition)? {
                return Ok(());
            }
            self.context.check()?;
            if let Flow::Jump(Jump::Break) = self.block(body, manner)? {
                return Ok(());
            }
        }
    }

    /// The loop's names get their old values back afterwards.
    pub(super) fn for_loop(
        &mut self,
        pattern: &Pattern,
        list: &Expr,
        body: &[Statement],
        manner: Manner,
    ) -> Result<()> {
        let items = self.iterable(list)?;
        let names = pattern.names();
        // The names are bound in place, so that the scope keeps its order.
        let before: Vec<_> = names
            .iter()
            .map(|name| self.rebind(name, Some(Value::Nothing)))
            .collect();
        let mut rounds = || {
            let (mut next, mut is_short) = (0, true);
            loop {
                if let (Pattern::Name(name), true) = (pattern, is_short) {
                    let done = self.rounds_by_shortcut(Head::For(name, &items, next), body, manner);
                    (next, is_short) = (next + done, done > 0);
                }
                let Some(item) = items.item_at(next) else {
                    return Ok(());
                };
                next += 1;
                self.context.check()?;
                match pattern {
                    Pattern::Name(name) => drop(self.rebind(name, Some(item))),
                    _ => self.bind(self.placed(unpack(pattern, item), list.span)?, false)?,
                }
                if let Flow::Jump(Jump::Break) = self.block(body, manner)? {
                    return Ok(());
                }
            }
        };
        let outcome = rounds();
        for (name, value) in names.iter().zip(before) {
            self.rebind(name, value);
        }
        outcome
    }
}
