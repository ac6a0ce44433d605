//! Equations and recurrences whose coefficients may use the session's bindings.

use std::sync::Arc;

use dashu_int::IBig;

use super::Evaluator;
use crate::builtins;
use crate::import::{self, Role, Scope, Unknown};
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Expr};
use crate::syntax::{Error, Name, Result, Source};
use crate::value::{Calculator, Value};

impl Evaluator<'_> {
    pub fn equation(&mut self, Argument { name, value }: &Argument) -> Result<Value> {
        // The grammar takes `y = …` for a named argument.
        let unknown =
            Unknown::of(name.as_ref(), value, &|name| self.role(name))?.ok_or_else(|| {
                Error::new("the equation has no unknown")
                    .with_hint("write it as in ode(x*y'' + y' = x*y)")
            })?;
        if let Some(variable) = unknown
            .variable
            .as_ref()
            .filter(|name| self.role(name) == Role::Free)
        {
            self.session.declare(variable);
        }
        import::operator_of_equation(self, name.as_ref(), value, &unknown)
    }

    pub fn recurrence(
        &mut self,
        Argument { name, value }: &Argument,
        range: Option<&Argument>,
    ) -> Result<Value> {
        if name.is_some() || range.is_some_and(|range| range.name.is_some()) {
            return Err(Error::new("a name before `=` needs its index here")
                .with_hint("write it as in rec(a(n) = 2*a(n - 1), n >= 1)"));
        }
        let range: Vec<_> = range.iter().map(|range| &range.value).collect();
        let sequence = import::sequence_in(value, &|name| self.role(name))?;
        let index = sequence.variable.clone().unwrap_or_default();
        // The index is a variable in here, whatever it is bound to.
        let session = self.session.clone();
        let frame = self.frame;
        let visible: Vec<_> = self.locals[frame..]
            .iter()
            .filter(|(local, _)| *local != index)
            .cloned()
            .collect();
        self.frame = self.locals.len();
        self.locals.extend(visible);
        self.session.rebind(&index, None);
        self.session.declare(&index);
        let operator = import::operator_of_recurrence(self, value, &range, &sequence);
        let noted = std::mem::take(&mut self.session.noted);
        self.locals.truncate(self.frame);
        self.frame = frame;
        *self.session = session;
        self.session.noted = noted;
        operator
    }

    fn role(&self, name: &str) -> Role {
        match self.bound(name) {
            Some(Value::Function(_) | Value::Builtin(_)) => Role::Coefficient,
            Some(value) if value.is_algebraic() => Role::Coefficient,
            Some(_) => Role::Data,
            None if self.session.is_variable(name) => Role::Variable,
            None if matches!(name, "D" | "theta") || self.derived_variable(name).is_some() => {
                Role::Coefficient
            }
            None if builtins::find(name).is_some() => Role::Coefficient,
            None => Role::Free,
        }
    }
}

impl Scope for Evaluator<'_> {
    fn source(&self) -> &Arc<Source> {
        &self.source
    }

    fn calculator(&self) -> Calculator<'_> {
        Evaluator::calculator(self)
    }

    fn factors(&mut self, expr: &Expr) -> Result<Vec<Value>> {
        let factors = Evaluator::factors(self, expr)?;
        let all = factors.leading.into_iter().chain([factors.last]);
        all.map(|factor| self.densify(factor, None)).collect()
    }

    fn integer(&mut self, expr: &Expr, role: &str) -> Result<IBig> {
        Evaluator::integer(self, expr, role)
    }

    fn variable(&self, name: &str) -> Option<Name> {
        (self.role(name) == Role::Variable).then(|| name.into())
    }

    fn note(&mut self, span: Span, text: String) {
        self.note_once(span, &|_| text.clone());
    }

    fn is_function(&self, name: &str) -> bool {
        self.is_function_name(name) || self.role(name) == Role::Free
    }
}
