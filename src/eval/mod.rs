//! From tree to value.

mod blocks;
mod calls;
mod collections;
mod comparison;
mod equation;
mod explain;
mod forms;
mod formula;
mod help;
mod interruption;
mod invoke;
mod modulus;
mod monomials;
mod names;
mod notes;
mod reading;
mod remainders;
pub(crate) mod saving;
mod session;
mod shortcut;
mod statements;
mod terms;
#[cfg(test)]
mod tests;
mod updates;

use std::cell::Cell;
use std::path::PathBuf;
use std::sync::Arc;

use dashu_int::IBig;

use crate::arith::{Context, Fp};
use crate::builtins::Frontend;
use crate::syntax::Source;
use crate::syntax::error::{Error, Result};
use crate::syntax::limits::{MAX_DEPTH, stack_is_spent};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind, Name};
use crate::value::Value;
use crate::value::{Calculator, Modulus, Range, SeriesValue, not_an_integer};
use modulus::{Enclosure, Numbers, as_remainder};
use reading::Reading;
pub use session::Session;

pub struct Evaluator<'a> {
    pub session: &'a mut Session,
    pub host: &'a mut dyn Frontend,
    pub context: Context,
    /// The text that the running tree was parsed from.
    pub source: Arc<Source>,
    /// The two sides of the last `==` that was false, for `assert` to show.
    pub unequal: Option<[Value; 2]>,
    /// Parameters, and the names of blocks and comprehensions; those from `frame` on are in sight.
    locals: Vec<(Name, Value)>,
    frame: usize,
    /// Where the locals start that an assignment may change. `None` outside functions and `mod`.
    scope: Option<usize>,
    /// The prime by which values are reduced as they enter.
    modulus: Option<Fp>,
    numbers: Numbers,
    enclosure: Enclosure,
    /// The modulus of the last `mod`, if that is composite, or left a count alone.
    integer_left: Option<Modulus>,
    reading: Reading,
    usage: Usage,
    /// False only in the test that compares shortcuts with the general way.
    takes_shortcuts: bool,
    /// The last prime that a shortcut met, which spares a loop the tests of primality.
    last_field: Cell<Option<Fp>>,
}

/// What is in progress, to hold against the limits.
#[derive(Clone, Default)]
struct Usage {
    depth: usize,
    calls: usize,
    scripts: Vec<Option<PathBuf>>,
    failed_retries: usize,
    /// The calls of `print` so far, and how many of them have reached the host. A second run of
    /// an expression counts its calls again.
    prints: usize,
    prints_shown: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        session: &'a mut Session,
        host: &'a mut dyn Frontend,
        context: &Context,
        source: &Arc<Source>,
    ) -> Self {
        Evaluator {
            session,
            host,
            context: context.clone(),
            source: source.clone(),
            unequal: None,
            locals: Vec::new(),
            frame: 0,
            modulus: None,
            numbers: Numbers::Reducible,
            scope: None,
            enclosure: Enclosure::default(),
            integer_left: None,
            reading: Reading::Composed,
            usage: Usage::default(),
            takes_shortcuts: true,
            last_field: Cell::new(None),
        }
    }

    pub fn calculator(&self) -> Calculator<'_> {
        Calculator {
            context: &self.context,
            commutative: self.reading != Reading::Composed,
        }
    }

    /// Runs `work` one level deeper, and places its errors at `span`.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.usage.depth += 1;
        let result = if self.usage.depth > MAX_DEPTH || stack_is_spent() {
            Err(too_deep(self.usage.depth))
        } else {
            work(self)
        };
        self.usage.depth -= 1;
        self.placed(result, span)
    }

    pub fn placed<T>(&self, result: Result<T>, span: Span) -> Result<T> {
        result.map_err(|error| error.at(&self.source, span))
    }

    /// Inside `mod`, the result may still hold numbers over Q: see [`Self::reduced`].
    pub fn eval(&mut self, expr: &Expr) -> Result<Value> {
        match self.shortcut(expr) {
            Some(value) => Ok(value),
            None => self.nested(expr.span, |this| this.dispatch(expr)),
        }
    }

    fn dispatch(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.kind {
            Kind::Number(n) => Ok(Value::integer(n.clone())),
            Kind::Sum(terms) => self.sum(terms),
            Kind::Name(_)
            | Kind::Group(_)
            | Kind::Product(_)
            | Kind::Negate(_)
            | Kind::Power(_)
            | Kind::Call(..) => {
                let term = self.term(expr)?;
                self.densify(term, None)
            }
            Kind::Mod(pair) => self.modulo(&pair[0], &pair[1]),
            Kind::If(conditional) => self.if_expression(conditional),
            Kind::Block(block) => self.block_value(block),
            Kind::Compare(first, rest) => self.compare(first, rest).map(Value::Bool),
            Kind::Comprehension(item, clauses) => self.comprehension(item, clauses),
            _ => self.rarer_kind(expr),
        }
    }

    /// Apart from `dispatch`, whose stack frame every level of a recursion pays for.
    #[inline(never)]
    fn rarer_kind(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.kind {
            Kind::Text(text) => Ok(Value::from(&**text)),
            Kind::Bool(truth) => Ok(Value::Bool(*truth)),
            Kind::Last => {
                let missing = || Error::new("`%` is the last result, and there is none yet");
                self.enter(self.session.last.clone().ok_or_else(missing)?)
            }
            Kind::List(items) => self.list(items),
            Kind::Record(fields) => self.record(fields),
            Kind::Index(whole, indices) => self.index(whole, indices),
            Kind::Field(whole, name) => self.field(whole, name),
            Kind::Range(ends) => {
                let first = self.integer(&ends[0], "the start of a range")?;
                let last = self.integer(&ends[1], "the end of a range")?;
                Ok(Value::Range(Arc::new(Range { first, last })))
            }
            Kind::Not(operand) => Ok(Value::Bool(!self.truth(operand)?)),
            Kind::And(operands) => Ok(Value::Bool(!self.any_is(operands, false, &Self::truth)?)),
            Kind::Or(operands) => Ok(Value::Bool(self.any_is(operands, true, &Self::truth)?)),
            kind => Err(out_of_place(kind)),
        }
    }

    /// Evaluates an exponent, an index or the like, which stays an integer inside `mod`.
    fn integer(&mut self, expr: &Expr, role: &str) -> Result<IBig> {
        let value = self.with_numbers(Numbers::Counting, |this| this.eval(expr))?;
        let value = as_remainder(expr, value);
        self.placed(
            value
                .as_integer()
                .ok_or_else(|| not_an_integer(role, &value)),
            expr.span,
        )
    }

    /// A power of a series, whose exponent may be rational.
    #[inline(never)]
    fn series_power(&mut self, base: &SeriesValue, exponent: &Expr) -> Result<Value> {
        let value = self.with_numbers(Numbers::Counting, |this| this.eval(exponent))?;
        let value = as_remainder(exponent, value);
        let Some(Value::Number(n)) = value.as_scalar() else {
            let error = Error::new(format!(
                "the exponent of a series must be a rational number, and this is {}",
                value.described()
            ));
            return Err(error
                .with_hint("f^g is exp(g*log(f))")
                .at(&self.source, exponent.span));
        };
        let power = self.calculator().series_power(base, &n)?;
        if let Some(text) = base.choice_of_root(&n) {
            self.note_once(exponent.span, &|_| text.clone());
        }
        Ok(power)
    }

    fn truth(&mut self, expr: &Expr) -> Result<bool> {
        if let Some(truth) = self.shortcut_truth(expr) {
            return Ok(truth);
        }
        match self.nested(expr.span, |this| this.dispatch(expr))? {
            Value::Bool(truth) => Ok(truth),
            other => Err(Error::new(format!(
                "a condition must be true or false, and this is {}",
                other.described()
            ))
            .with_hint("compare it with something, as in `a != 0`")
            .at(&self.source, expr.span)),
        }
    }

    fn any_is(
        &mut self,
        operands: &[Expr],
        wanted: bool,
        truth: &dyn Fn(&mut Self, &Expr) -> Result<bool>,
    ) -> Result<bool> {
        for operand in operands {
            if truth(self, operand)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[cold]
fn too_deep(depth: usize) -> Error {
    let limit = if depth > MAX_DEPTH {
        format!("{MAX_DEPTH} levels")
    } else {
        "the stack".into()
    };
    Error::new(format!(
        "recursion and nesting together pass the limit of {limit}"
    ))
    .with_hint("check that the recursion ends, or use a loop")
    .finally()
}

/// The error for a form that has no value by itself.
fn out_of_place(kind: &Kind) -> Error {
    let (message, hint) = match kind {
        Kind::Derivative(..) => (
            "`'` marks a derivative only inside `ode(…)`",
            "write diff(f)",
        ),
        Kind::Equation(_) => (
            "`=` makes an equation only inside `ode(…)`",
            "write `==` to compare",
        ),
        Kind::Repeat(_) => (
            "`$` repeats a variable only inside `ode(…)`",
            "write diff(f, k)",
        ),
        Kind::Onward(_) => (
            "only a list is cut by a range with no end",
            "give the end, as in 1..n",
        ),
        _ => (
            "these brackets group items only in an equation",
            "write a list as [a, b], and a record as {name: a}",
        ),
    };
    Error::new(message).with_hint(hint)
}
