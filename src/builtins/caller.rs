//! What a builtin may ask of the evaluator that called it.

use std::path::Path;
use std::sync::Arc;

use super::Frontend;
use crate::arith::Fp;
use crate::syntax::source::Span;
use crate::syntax::tree::{Argument, Expr};
use crate::syntax::{Name, Result, Source};
use crate::value::{Calculator, Modulus, Value};

/// The evaluator stands above the builtins, so they know it only by this trait.
pub trait Caller {
    fn calculator(&self) -> Calculator<'_>;
    /// The text that holds the call.
    fn source(&self) -> &Arc<Source>;
    fn host(&self) -> &dyn Frontend;
    fn host_mut(&mut self) -> &mut dyn Frontend;
    /// Shows a note, unless this place has had one.
    fn note_once(&mut self, span: Span, text: &str);

    /// That of the enclosing `mod`.
    fn enclosing_modulus(&self) -> Option<&Modulus>;
    /// The field in which the enclosing `mod` wants a result that is a number of so many bits.
    fn field_for_number(&self, bits: f64) -> Option<Fp>;

    fn is_bound(&self, name: &str) -> bool;
    /// The variables that `var` or a file has declared.
    fn declared(&self) -> Vec<Name>;
    fn declare(&mut self, variable: &str);
    fn random_state(&mut self) -> &mut u64;

    fn carry_out(&mut self, request: Request) -> Result<Value>;
}

/// The work of a builtin that needs a tree or the whole session. Most give `none`.
pub enum Request<'a> {
    /// The value of an argument that was passed unevaluated.
    Evaluate(&'a Expr),
    Explain(&'a Expr),
    Sum(&'a Expr),
    /// The product of a list that has no items.
    EmptyProduct(&'a Expr),
    Equation(&'a Argument),
    /// A recurrence, and the range in which it holds.
    Recurrence(&'a Argument, Option<&'a Argument>),
    Commutative(&'a Expr),
    Help(Option<&'a Expr>),
    ShowBindings,
    Print(&'a [Value]),
    Load(&'a Arc<Source>),
    Lesson(&'a Arc<Source>),
    Save(&'a Path),
    /// The list of the two sides of the last comparison, if that was false.
    UnequalSides,
    /// Remembers the rows of a sweep that was interrupted, and whether a file has them already.
    KeepInterrupted {
        rows: Value,
        is_written: bool,
    },
}

impl dyn Caller + '_ {
    /// The prime of the enclosing `mod`.
    pub fn enclosing_field(&self) -> Option<Fp> {
        self.enclosing_modulus()?.field()
    }

    /// Fails inside a `mod` by a number that is not prime.
    pub fn refuse_composite(&self) -> Result<()> {
        self.enclosing_modulus()
            .map_or(Ok(()), Modulus::require_prime)
    }
}
