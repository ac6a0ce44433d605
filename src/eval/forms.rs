//! The evaluator as builtins see it, and the forms that need a tree or the session.

use std::sync::Arc;

use super::interruption::InterruptedSweep;
use super::{Evaluator, Session, saving};
use crate::arith::Fp;
use crate::builtins::frontend::Report;
use crate::builtins::{Caller, Frontend, Request};
use crate::syntax::source::Span;
use crate::syntax::{Name, Result, Source};
use crate::value::{Calculator, Modulus, Value};

impl Caller for Evaluator<'_> {
    fn calculator(&self) -> Calculator<'_> {
        Evaluator::calculator(self)
    }

    fn source(&self) -> &Arc<Source> {
        &self.source
    }

    fn host(&self) -> &dyn Frontend {
        self.host
    }

    fn host_mut(&mut self) -> &mut dyn Frontend {
        self.host
    }

    fn note_once(&mut self, span: Span, text: &str) {
        Evaluator::note_once(self, span, &|_| text.into());
    }

    fn enclosing_modulus(&self) -> Option<&Modulus> {
        self.enclosure.modulus.as_ref()
    }

    fn field_for_number(&self, bits: f64) -> Option<Fp> {
        self.field_for_builtin(bits)
    }

    fn is_bound(&self, name: &str) -> bool {
        self.bound(name).is_some()
    }

    fn declared(&self) -> Vec<Name> {
        self.session.declared().map(Name::from).collect()
    }

    fn declare(&mut self, variable: &str) {
        self.session.declare(variable);
    }

    fn random_state(&mut self) -> &mut u64 {
        &mut self.session.random
    }

    fn carry_out(&mut self, request: Request) -> Result<Value> {
        match request {
            Request::Evaluate(expr) => return self.eval(expr),
            Request::Explain(call) => return self.explained(call),
            Request::Sum(list) => return self.sum_of(list),
            Request::EmptyProduct(list) => return self.empty_product(list),
            Request::Equation(equation) => return self.equation(equation),
            Request::Recurrence(recurrence, range) => return self.recurrence(recurrence, range),
            Request::Commutative(expr) => return self.commutative(expr),
            Request::UnequalSides => {
                return self.unequal.take().map_or(Ok(Value::Nothing), Value::list);
            }
            Request::Help(topic) => {
                let topic = topic.map(|topic| self.help_topic(topic)).transpose()?;
                self.show_help(topic.as_deref())?;
            }
            Request::ShowBindings => {
                let bindings = self.session.bindings();
                let bindings = bindings.map(|(name, value)| (name.clone(), value.clone()));
                let bindings: Vec<_> = bindings.collect();
                self.host.present(&Report::Bindings(&bindings))?;
            }
            Request::Print(values) => self.print(values)?,
            Request::Load(script) => self.load(script)?,
            Request::Lesson(script) => self.lesson(script)?,
            Request::Save(path) => self.host.write_file(path, &mut |out| {
                saving::write(self.session, self.host, &self.context, out)
            })?,
            Request::KeepInterrupted { rows, is_written } => {
                self.session.interrupted = Some(InterruptedSweep { rows, is_written });
            }
        }
        Ok(Value::Nothing)
    }
}

impl Evaluator<'_> {
    fn print(&mut self, values: &[Value]) -> Result<()> {
        self.usage.prints += 1;
        if self.usage.prints <= self.usage.prints_shown {
            return Ok(());
        }
        self.usage.prints_shown = self.usage.prints;
        self.host.print(values)
    }

    fn lesson(&mut self, script: &Arc<Source>) -> Result<()> {
        // A lesson runs apart, since the user may have rebound `x` or a function that it calls.
        let mut lesson = Session::default();
        self.run_script(script, Some(&mut lesson), true)?;
        let kept = self.session.adopt(&lesson);
        if !kept.is_empty() {
            let names = kept.join("`, `");
            self.host.note(&format!(
                "these names keep your values, not the lesson's: `{names}`"
            ));
        }
        Ok(())
    }

    pub fn load(&mut self, script: &Arc<Source>) -> Result<()> {
        if script.save_version().is_none() {
            return self.run_script(script, None, false);
        }
        // A saved session runs apart from this one, where `x` or `matrix` may have been rebound.
        let mut restored = Session::default();
        self.run_script(script, Some(&mut restored), false)?;
        saving::merge(&restored, self.session);
        Ok(())
    }
}
