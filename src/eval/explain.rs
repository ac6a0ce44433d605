//! `explain`: the steps that the engine records, as values in the variable of the call.

use super::Evaluator;
use crate::arith::{self, Fp, Intermediate, Poly, Shown};
use crate::builtins::frontend::{Report, Step};
use crate::operator::Operator;
use crate::syntax::Result;
use crate::syntax::tree::{Expr, Name};
use crate::value::{Algebraic, Ground, Shape, Value};

impl Evaluator<'_> {
    pub(super) fn explained(&mut self, call: &Expr) -> Result<Value> {
        let now = self.host.clock();
        let recording = self.context.explaining(now);
        let before = std::mem::replace(&mut self.context, recording.clone());
        let start = now();
        let result = self.eval(call);
        let time = now().saturating_sub(start);
        self.context = before;
        let result = result?;

        let mut variable = result.variable().cloned();
        call.for_each_name(&mut |name| {
            let own = self.session.is_variable(name).then_some(name);
            variable = variable
                .take()
                .or(self.bound(name).map_or(own, Value::variable).cloned());
        });
        let steps: Vec<_> = recording
            .steps()
            .into_iter()
            .map(|step| shown_step(step, &variable))
            .collect();
        self.host.present(&Report::Explanation {
            call: self.source.slice(call.span),
            steps: &steps,
            time,
        })?;
        Ok(result)
    }
}

fn shown_step(step: arith::Step, variable: &Option<Name>) -> Step {
    let (label, value) = match step {
        arith::Step::Algorithm { name, why, source } => {
            return Step::Algorithm { name, why, source };
        }
        arith::Step::Stage { name, time } => return Step::Stage { name, time },
        arith::Step::Detail { label, value } => (label, value),
    };
    let value = match value {
        None => None,
        Some(Shown::Modular(value)) => Some(shown_value(value, variable)),
        Some(Shown::Rational(value)) => Some(shown_value(value, variable)),
        Some(Shown::Recurrence(coeffs)) => {
            let in_n =
                |c: Poly<Fp>| Algebraic::new(Some("n".into()), Shape::Function(c.into())).into();
            return Step::Detail {
                label: format!("{label}, as the c_j in Σ c_j(n)·u(n + j) = 0"),
                value: Value::list(coeffs.into_iter().map(in_n)).ok(),
            };
        }
    };
    Step::Detail { label, value }
}

fn shown_value<F: Ground>(value: Intermediate<F>, variable: &Option<Name>) -> Value {
    let shape = match value {
        Intermediate::Function(f) => Shape::Function(f),
        Intermediate::Operator(symbol) => Shape::Operator(Operator::from_symbol(symbol)),
        Intermediate::InT(polynomial) => Shape::Charpoly(polynomial),
        Intermediate::Matrix(matrix) => Shape::Matrix(matrix),
    };
    Algebraic::new(variable.clone(), shape).into()
}
