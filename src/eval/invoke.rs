//! Calling a builtin: its arguments and its result meet the enclosing `mod` here.

use std::sync::Arc;

use super::Evaluator;
use crate::arith;
use crate::builtins::{self, Builtin, Call, Passing};
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Expr};
use crate::syntax::{Error, Result};
use crate::value::Value;

impl Evaluator<'_> {
    pub(super) fn invoke(
        &mut self,
        builtin: &'static Builtin,
        given: &[Argument],
        span: Span,
    ) -> Result<Value> {
        self.invoke_on(builtin, None, given, span)
    }

    /// As [`Self::invoke`]. With `first`, that is the value of the first argument.
    pub(super) fn invoke_on(
        &mut self,
        builtin: &'static Builtin,
        first: Option<&Value>,
        given: &[Argument],
        span: Span,
    ) -> Result<Value> {
        let arguments = builtins::arrange(builtin, given).map_err(Error::finally)?;
        let mut values = Vec::with_capacity(arguments.len());
        values.extend(first.cloned());
        for (index, argument) in arguments.iter().enumerate().skip(values.len()) {
            values.push(match argument {
                Some(argument) => self.argument(&argument.value, builtin.passing(index))?,
                None => Value::Nothing,
            });
        }
        self.context.check()?;
        let result =
            Call::run(self, builtin, arguments, values).map_err(|error| match &error.place {
                Some(place) if !Arc::ptr_eq(&place.source, &self.source) => {
                    error.called_from(&self.source, span)
                }
                _ => error,
            })?;
        // A file or the catalogue gives a value over Q even inside `mod`.
        if matches!(result, Value::Rational(_)) {
            self.reduced(result)
        } else {
            Ok(result)
        }
    }

    fn argument(&mut self, expr: &Expr, passing: Passing) -> Result<Value> {
        match passing {
            Passing::Unevaluated | Passing::Equation => Ok(Value::Nothing),
            Passing::Exact => self.exactly(true, |this| this.eval(expr)),
            Passing::Unreduced => match self.eval(expr)? {
                value if self.modulus.is_none() => Ok(value),
                value => value.map_leaves(&mut |leaf| self.enter(leaf.clone())),
            },
            Passing::UpToScale => self.or_over_q(&|this| {
                let value = this.argument(expr, Passing::Reduced)?;
                if this.modulus.is_some() && this.calculator().equal(&value, &Value::integer(0))? {
                    return Err(arith::Error::ZeroOperator.into());
                }
                Ok(value)
            }),
            Passing::Reduced => {
                let value = self.exactly(false, |this| this.eval(expr))?;
                self.placed(self.reduced(value), expr.span)
            }
        }
    }
}
