//! What a builtin may ask of the evaluator that called it.

use std::io::Write;
use std::sync::Arc;

use dashu_int::IBig;

use super::Frontend;
use crate::arith::{Context, Fp};
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Expr};
use crate::syntax::{Name, Result, Source};
use crate::value::{Calculator, Value};

/// Most builtins take values and give a value, and need only the first group of methods. The
/// others are forms: they need a tree or the session, so the evaluator carries them out.
pub trait Caller {
    fn context(&self) -> &Context;
    /// The text that holds the call.
    fn source(&self) -> &Arc<Source>;
    fn calculator(&self) -> Calculator<'_>;
    fn host(&self) -> &dyn Frontend;
    fn host_mut(&mut self) -> &mut dyn Frontend;
    /// An integer result that `mod` leaves alone.
    fn count(&self, n: IBig) -> Value;
    /// An integer result that is compared as such inside `mod`, and reduced when it leaves.
    fn true_integer(&self, n: IBig) -> Value;
    /// The prime of the enclosing `mod`.
    fn enclosing_field(&self) -> Option<Fp>;
    /// Fails inside a `mod` by a number that is not prime.
    fn refuse_composite(&self) -> Result<()>;
    /// Inside `mod`, reduces a number that has grown large.
    fn bounded(&self, value: Value) -> Result<Value>;
    /// Shows a note, unless this place has had one.
    fn note_once(&mut self, span: Span, text: &str);
    fn is_bound(&self, name: &str) -> bool;
    /// Remembers the rows of a sweep that was interrupted, and whether a file has them already.
    fn keep_interrupted(&mut self, rows: Value, is_written: bool);

    fn bindings(&self) -> Vec<(Name, Value)>;
    /// The two sides of the last `==` that was false.
    fn take_unequal(&mut self) -> Option<[Value; 2]>;
    fn print(&mut self, values: &[Value]) -> Result<()>;
    fn random_state(&mut self) -> &mut u64;
    /// The product of `list`, which has no items.
    fn empty_product(&mut self, list: &Expr) -> Result<Value>;
    fn help(&mut self, topic: Option<&Expr>) -> Result<()>;
    fn explain(&mut self, call: &Expr) -> Result<Value>;
    fn time(&mut self, expr: &Expr) -> Result<Value>;
    fn sum_of(&mut self, list: &Expr) -> Result<Value>;
    fn lesson(&mut self, script: &Arc<Source>) -> Result<()>;
    fn load(&mut self, script: &Arc<Source>) -> Result<()>;
    fn save(&self, out: &mut dyn Write) -> Result<()>;

    fn equation(&mut self, equation: &Argument) -> Result<Value>;
    fn commutative(&mut self, expr: &Expr) -> Result<Value>;
    fn recurrence(&mut self, recurrence: &Argument, range: Option<&Argument>) -> Result<Value>;
    /// The variables that `var` or a file has declared.
    fn declared(&self) -> Vec<Name>;
    fn declare(&mut self, variable: &str);
}
