//! What becomes of the rows of an interrupted sweep, which may be hours of work.
//!
//! The script stops, but the `export` or `save` that was about to write those rows still runs.

use std::sync::Arc;

use super::Evaluator;
use crate::builtins::{self, Builtin, Call};
use crate::syntax::tree::{Argument, Expr, Kind, Statement, StatementKind};
use crate::syntax::{Error, ErrorKind, Result};
use crate::value::Value;

/// The rows that a sweep had found when it was interrupted.
#[derive(Clone)]
pub(crate) struct InterruptedSweep {
    pub rows: Value,
    /// Whether the rows have reached the output or a file.
    pub is_written: bool,
}

impl InterruptedSweep {
    /// Whether `value` is these very rows, and not those of an earlier sweep.
    pub fn is(&self, value: &Value) -> bool {
        matches!((&self.rows, value), (Value::List(a), Value::List(b)) if Arc::ptr_eq(a, b))
    }
}

impl Evaluator<'_> {
    /// Passes on the error with which the first of `statements` has ended. If that is the
    /// interruption of a sweep, those of them that write its rows run first.
    #[cold]
    pub(super) fn stopped_at(&mut self, statements: &[Statement], error: Error) -> Error {
        let (ErrorKind::Interrupted, Some(sweep)) = (error.kind, self.session.interrupted.clone())
        else {
            return error;
        };
        let context = self.context.clone();
        match context.despite_cancellation(|| self.write_rows(&sweep, statements)) {
            Ok(is_written) => {
                self.session.interrupted = Some(InterruptedSweep {
                    is_written: is_written || sweep.is_written,
                    ..sweep
                });
                error
            }
            Err(failure) => failure,
        }
    }

    /// Other expressions are passed over. An `assert` may be there to guard the file, and any other
    /// kind of statement may change what is written, so the search ends at those.
    fn write_rows(&mut self, sweep: &InterruptedSweep, statements: &[Statement]) -> Result<bool> {
        let mut is_written = false;
        for (position, statement) in statements.iter().enumerate() {
            let is_interrupted = position == 0;
            let expr = match &statement.kind {
                StatementKind::Expression(expr) => expr,
                _ if is_interrupted => continue,
                _ => break,
            };
            let is_last_result = self.session.last().is_some_and(|last| sweep.is(last));
            is_written |= is_interrupted && is_last_result && !statement.silent;
            if !is_interrupted && !statement.silent && self.names_rows(expr, sweep) {
                self.host.show(&sweep.rows)?;
                is_written = true;
            }
            let Some((builtin, given)) = self.builtin_call(expr) else {
                continue;
            };
            let arguments = builtins::arrange(builtin, given)?;
            let holds_rows = |this: &Self, first: &Expr| match this.builtin_call(first) {
                Some((inner, _)) => is_interrupted && inner.name.starts_with("sweep"),
                None => this.names_rows(first, sweep),
            };
            let is_bound = self.session.bindings().any(|(_, value)| sweep.is(value));
            let (values, path) = match (builtin.name, &arguments[..]) {
                ("assert" | "load", _) => break,
                ("export", [Some(first), Some(path)]) if holds_rows(self, &first.value) => {
                    let path = self.eval(&path.value)?;
                    (vec![sweep.rows.clone(), path.clone()], path)
                }
                ("save", [Some(path)]) if is_bound => {
                    let path = self.eval(&path.value)?;
                    (vec![path.clone()], path)
                }
                _ => continue,
            };
            let outcome = Call::run(self, builtin, arguments, values);
            self.placed(outcome, expr.span)?;
            if let Value::Text(path) = path {
                self.host.note(&format!(
                    "{path} holds a partial sweep: the rows up to the interruption"
                ));
            }
            is_written = true;
        }
        Ok(is_written)
    }

    fn names_rows(&self, expr: &Expr, sweep: &InterruptedSweep) -> bool {
        let value = expr.name().and_then(|name| self.bound(name));
        value.is_some_and(|value| sweep.is(value))
    }

    fn builtin_call<'e>(&self, expr: &'e Expr) -> Option<(&'static Builtin, &'e [Argument])> {
        let Kind::Call(callee, arguments) = &expr.kind else {
            return None;
        };
        match self.function_named(callee.name()?, false)? {
            Value::Builtin(name) => Some((builtins::declared(name), arguments)),
            _ => None,
        }
    }
}
