//! What a builtin may ask of the evaluator that called it.

use std::io::Write;
use std::sync::Arc;

use dashu_int::IBig;

use super::{Frontend, Product};
use crate::arith::Context;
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
    fn is_bound(&self, name: &str) -> bool;

    fn bindings(&self) -> Vec<(Name, Value)>;
    /// The two sides of the last `==` that was false.
    fn take_unequal(&mut self) -> Option<[Value; 2]>;
    fn help(&mut self, topic: Option<&Expr>) -> Result<()>;
    fn explain(&mut self, call: &Expr) -> Result<Value>;
    fn time(&mut self, expr: &Expr) -> Result<Value>;
    fn sum_of(&mut self, list: &Expr) -> Result<Value>;
    fn lesson(&mut self, script: &Arc<Source>) -> Result<()>;
    fn load(&mut self, script: &Arc<Source>) -> Result<()>;
    fn save(&self, out: &mut dyn Write) -> Result<()>;

    fn equation(&mut self, equation: &Argument) -> Result<Value>;
    fn commutative(&mut self, expr: &Expr) -> Result<Value>;
    /// The operator with a label in a data file, or its only one.
    fn read(&mut self, file: Arc<Source>, label: Option<&str>, product: Product) -> Result<Value>;
    fn read_all(&mut self, file: Arc<Source>, product: Product) -> Result<Value>;
}
