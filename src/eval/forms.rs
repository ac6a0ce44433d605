//! The evaluator as builtins see it, and the forms that need a tree or the session.

use std::io::Write;
use std::sync::Arc;

use dashu_int::IBig;

use super::interruption::InterruptedSweep;
use super::{Evaluator, Session, saving};
use crate::arith::{Context, Fp};
use crate::builtins::frontend::Report;
use crate::builtins::{Caller, Frontend};
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Expr};
use crate::syntax::{Name, Result, Source};
use crate::value::{Calculator, Value};

impl Caller for Evaluator<'_> {
    fn context(&self) -> &Context {
        &self.context
    }

    fn source(&self) -> &Arc<Source> {
        &self.source
    }

    fn calculator(&self) -> Calculator<'_> {
        Evaluator::calculator(self)
    }

    fn host(&self) -> &dyn Frontend {
        self.host
    }

    fn host_mut(&mut self) -> &mut dyn Frontend {
        self.host
    }

    fn keep_interrupted(&mut self, rows: Value, is_written: bool) {
        self.session.interrupted = Some(InterruptedSweep { rows, is_written });
    }

    fn refuse_composite(&self) -> Result<()> {
        Evaluator::refuse_composite(self)
    }

    fn count(&self, n: IBig) -> Value {
        Evaluator::count(self, n)
    }

    fn true_integer(&self, n: IBig) -> Value {
        Evaluator::true_integer(self, n)
    }

    fn enclosing_field(&self) -> Option<Fp> {
        Evaluator::enclosing_field(self)
    }

    fn bounded(&self, value: Value) -> Result<Value> {
        Evaluator::bounded(self, value)
    }

    fn print(&mut self, values: &[Value]) -> Result<()> {
        self.usage.prints += 1;
        if self.usage.prints <= self.usage.prints_shown {
            return Ok(());
        }
        self.usage.prints_shown = self.usage.prints;
        self.host.print(values)
    }

    fn random_state(&mut self) -> &mut u64 {
        &mut self.session.random
    }

    fn empty_product(&mut self, list: &Expr) -> Result<Value> {
        Evaluator::empty_product(self, list)
    }

    fn note_once(&mut self, span: Span, text: &str) {
        Evaluator::note_once(self, span, &|_| text.into());
    }

    fn is_bound(&self, name: &str) -> bool {
        self.bound(name).is_some()
    }

    fn bindings(&self) -> Vec<(Name, Value)> {
        self.session
            .bindings()
            .map(|(name, value)| (name.clone(), value.clone()))
            .collect()
    }

    fn take_unequal(&mut self) -> Option<[Value; 2]> {
        self.unequal.take()
    }

    fn help(&mut self, topic: Option<&Expr>) -> Result<()> {
        let topic = topic.map(|topic| self.help_topic(topic)).transpose()?;
        self.show_help(topic.as_deref())
    }

    fn explain(&mut self, call: &Expr) -> Result<Value> {
        self.explained(call)
    }

    fn time(&mut self, expr: &Expr) -> Result<Value> {
        let now = self.host.clock();
        let start = now();
        let result = self.eval(expr)?;
        self.host
            .present(&Report::Time(now().saturating_sub(start)))?;
        Ok(result)
    }

    fn sum_of(&mut self, list: &Expr) -> Result<Value> {
        Evaluator::sum_of(self, list)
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

    fn load(&mut self, script: &Arc<Source>) -> Result<()> {
        if script.save_version().is_none() {
            return self.run_script(script, None, false);
        }
        // A saved session runs apart from this one, where `x` or `matrix` may have been rebound.
        let mut restored = Session::default();
        self.run_script(script, Some(&mut restored), false)?;
        saving::merge(&restored, self.session);
        Ok(())
    }

    fn save(&self, out: &mut dyn Write) -> Result<()> {
        saving::write(self.session, self.host, &self.context, out)
    }

    fn equation(&mut self, equation: &Argument) -> Result<Value> {
        Evaluator::equation(self, equation)
    }

    fn commutative(&mut self, expr: &Expr) -> Result<Value> {
        Evaluator::commutative(self, expr)
    }

    fn recurrence(&mut self, recurrence: &Argument, range: Option<&Argument>) -> Result<Value> {
        Evaluator::recurrence(self, recurrence, range)
    }

    fn declared(&self) -> Vec<Name> {
        self.session.declared().map(Name::from).collect()
    }

    fn declare(&mut self, variable: &str) {
        self.session.declare(variable);
    }
}
