//! A name before brackets: a call, an application, a substitution or a product.

use std::sync::Arc;

use super::Evaluator;
use super::reading::Reading;
use super::terms::{Factors, Term};
use crate::builtins;
use crate::syntax::error::{Error, Result, excerpt};
use crate::syntax::limits::MAX_RECURSION;
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Definition, Expr, Kind, Name};
use crate::value::Value;

impl Evaluator<'_> {
    /// A builtin can be called whatever its name is bound to, unless that is a function too. But a
    /// script may be older than the builtin: `factor := x - 4; factor(5)` still substitutes.
    pub(super) fn function_named(&self, name: &str, has_one_argument: bool) -> Option<Value> {
        match self.bound(name) {
            Some(function @ (Value::Function(_) | Value::Builtin(_))) => Some(function.clone()),
            Some(value)
                if has_one_argument && value.is_algebraic() && !builtins::is_established(name) =>
            {
                None
            }
            _ if self.is_indeterminate(name) => None,
            _ => builtins::find(name).map(|builtin| Value::Builtin(builtin.name)),
        }
    }

    pub(super) fn is_function_name(&self, name: &str) -> bool {
        self.function_named(name, true).is_some()
    }

    pub(super) fn call(
        &mut self,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Factors> {
        let mut head = match callee.name() {
            Some(name) => match self
                .function_named(name, matches!(arguments, [Argument { name: None, .. }]))
            {
                Some(function) => Term::Value(function),
                None if self.is_known(name) => self.term(callee)?,
                None => return Err(self.unknown(name, true).at(&self.source, callee.span)),
            }
            .into(),
            None => self.factors(callee)?,
        };
        head.last = match &head.last {
            Term::Value(Value::Function(definition)) => {
                Term::Value(self.call_defined(definition, arguments, span)?)
            }
            Term::Value(Value::Builtin(builtin)) => {
                Term::Value(self.invoke(builtins::declared(builtin), arguments, span)?)
            }
            _ => return self.before_bracket(head, callee, arguments, span),
        };
        Ok(head)
    }

    fn is_known(&self, name: &str) -> bool {
        self.bound(name).is_some()
            || self.is_indeterminate(name)
            || self.derived_variable(name).is_some()
            || matches!(name, "D" | "theta")
    }

    #[inline(never)]
    fn before_bracket(
        &mut self,
        head: Factors,
        callee: &Expr,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Factors> {
        let Factors {
            mut leading,
            last: head,
        } = head;
        let text = |this: &Self| excerpt(this.source.slice(callee.span));
        if let Term::Value(value) = &head
            && !value.is_algebraic()
        {
            let error = Error::new(format!(
                "`{}` is {}, not a function",
                text(self),
                value.described()
            ));
            return Err(if value.item_count().is_some() {
                error.with_hint("index it with square brackets, from 0")
            } else {
                error
            });
        }
        let [
            Argument {
                name: None,
                value: bracketed,
            },
        ] = arguments
        else {
            let error = Error::new(format!(
                "`{}` is no function, and takes one value in brackets",
                text(self)
            ));
            return Err(error.with_hint("an entry of a matrix is M[i, j]"));
        };
        let argument = self.term(bracketed)?;
        self.note_hidden_builtin(callee, span);
        let named = !matches!(callee.kind, Kind::Call(..));
        let multiplies = if head.is_operator() {
            if !named {
                self.refuse_ambiguity(callee.span, &argument, span.after(callee.span))?;
            }
            argument.is_operator() || self.reading != Reading::Composed
        } else {
            !leading.is_empty()
                || callee
                    .name()
                    .is_some_and(|name| self.is_indeterminate(name))
                || matches!(&head, Term::Value(value) if value.is_scalar())
        };
        if multiplies {
            if let (Term::Value(factor), true) = (&head, leading.is_empty()) {
                self.note_number_before_bracket(callee, factor, bracketed, span);
            }
            leading.push(head);
            return Ok(Factors {
                leading,
                last: argument,
            });
        }
        if !named {
            return Err(
                Error::new("the result of a call before brackets is ambiguous").with_hint(format!(
                    "write `*` to multiply, or subs({}, …) to substitute",
                    text(self)
                )),
            );
        }
        let head = self.densify(head, None)?;
        let argument = self.densify(argument, head.field())?;
        if argument.as_scalar().is_none() {
            self.note_spaced_bracket(callee, &head, bracketed, span);
        }
        Ok(Term::Value(self.calculator().call(&head, &argument)?).into())
    }

    fn call_defined(
        &mut self,
        definition: &Arc<Definition>,
        arguments: &[Argument],
        span: Span,
    ) -> Result<Value> {
        let bound = self.parameter_values(definition, arguments)?;
        let frame = std::mem::replace(&mut self.frame, self.locals.len());
        let scope = self.scope.replace(self.frame);
        let caller = std::mem::replace(&mut self.source, definition.source.clone());
        self.locals.extend(bound);
        self.usage.calls += 1;
        let result = self.eval(&definition.body);
        self.usage.calls -= 1;
        self.locals.truncate(self.frame);
        self.frame = frame;
        self.scope = scope;
        self.source = caller;
        result.map_err(|error| error.called_from(&self.source, span))
    }

    #[inline(never)]
    fn parameter_values(
        &mut self,
        definition: &Definition,
        arguments: &[Argument],
    ) -> Result<Vec<(Name, Value)>> {
        let Definition {
            name, parameters, ..
        } = definition;
        let misfit = |message: String| {
            Error::new(message)
                .with_hint(format!("it is defined as {}", excerpt(&definition.text())))
                .finally()
        };
        if arguments.len() != parameters.len() {
            let plural = if parameters.len() == 1 { "" } else { "s" };
            return Err(misfit(format!(
                "`{name}` takes {} argument{plural}, and got {}",
                parameters.len(),
                arguments.len()
            )));
        }
        if self.usage.calls == MAX_RECURSION {
            return Err(Error::new(format!(
                "`{name}` calls itself deeper than the recursion limit of {MAX_RECURSION}"
            ))
            .with_hint("check that the recursion ends, or use a `for` loop")
            .finally());
        }
        self.context.check()?;
        let mut bound: Vec<(_, Value)> = Vec::with_capacity(parameters.len());
        for (argument, positional) in arguments.iter().zip(parameters) {
            let parameter = argument.name.as_ref().unwrap_or(positional);
            if !parameters.contains(parameter) || bound.iter().any(|(given, _)| given == parameter)
            {
                return Err(misfit(format!(
                    "`{name}` has no further parameter `{parameter}`"
                )));
            }
            bound.push((parameter.clone(), self.eval(&argument.value)?));
        }
        Ok(bound)
    }
}
