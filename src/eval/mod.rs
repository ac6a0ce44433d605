//! From tree to value.

mod calls;
mod collections;
mod data;
mod equation;
mod explain;
mod forms;
mod formula;
mod help;
mod invoke;
mod modulus;
mod monomials;
mod names;
mod reading;
pub(crate) mod saving;
mod session;
mod statements;
mod terms;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

use dashu_int::IBig;

use crate::arith::{Context, Fp};
use crate::builtins::Frontend;
use crate::syntax::Source;
use crate::syntax::error::{Error, Result};
use crate::syntax::limits::{MAX_DEPTH, stack_is_spent};
use crate::syntax::source::Span;
use crate::syntax::tree::{Expr, Kind, Name, Relation};
use crate::value::Value;
use crate::value::{Calculator, Range, not_an_integer};
use modulus::Numbers;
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
    /// Parameters and names of comprehensions; those from `frame` on are in sight.
    locals: Vec<(Name, Value)>,
    frame: usize,
    /// The prime of the enclosing `mod`.
    modulus: Option<Fp>,
    numbers: Numbers,
    /// The expression is the condition of a comprehension, and no `mod` of its own encloses it.
    in_filter: bool,
    reading: Reading,
    /// The first product in which the order of the factors mattered.
    noncommuting: Option<Span>,
    /// The tree is a data file's, which may call nothing.
    in_data: bool,
    usage: Usage,
}

/// What is in progress, to hold against the limits.
#[derive(Clone, Default)]
struct Usage {
    depth: usize,
    calls: usize,
    scripts: Vec<Option<PathBuf>>,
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
            in_filter: false,
            reading: Reading::Composed,
            noncommuting: None,
            in_data: false,
            usage: Usage::default(),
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
        let result = if self.usage.depth > MAX_DEPTH {
            Err(Error::new(format!(
                "recursion and nesting together pass the limit of {MAX_DEPTH} levels"
            )))
        } else if stack_is_spent() {
            Err(
                Error::new("recursion and nesting together pass the limit of the stack")
                    .with_hint("check that the recursion ends, or use a loop"),
            )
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
        self.nested(expr.span, |this| this.dispatch(expr))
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
            _ if self.in_data => Err(data::not_data()),
            Kind::Text(text) => Ok(Value::Text(text.clone())),
            Kind::Bool(truth) => Ok(Value::Bool(*truth)),
            Kind::Last => {
                let last =
                    self.session.last.clone().ok_or_else(|| {
                        Error::new("`%` is the last result, and there is none yet")
                    })?;
                self.enter(last)
            }
            Kind::List(items) => self.list(items),
            Kind::Comprehension(item, clauses) => self.comprehension(item, clauses),
            Kind::Record(fields) => {
                let fields = fields
                    .iter()
                    .map(|(name, value)| Ok((name.clone(), self.eval(value)?)));
                let record = Value::record(fields.collect::<Result<Vec<_>>>()?)?;
                self.context.reserve(record.bytes(), "this record", None)?;
                Ok(record)
            }
            Kind::Index(whole, indices) => self.index(whole, indices),
            Kind::Field(whole, name) => self.field(whole, name),
            Kind::Range(ends) => {
                let (first, last) = (
                    self.integer(&ends[0], "the start of a range")?,
                    self.integer(&ends[1], "the end of a range")?,
                );
                Ok(Value::Range(Arc::new(Range { first, last })))
            }
            Kind::Compare(first, rest) => self.compare(first, rest).map(Value::Bool),
            Kind::Not(operand) => Ok(Value::Bool(!self.truth(operand)?)),
            Kind::And(operands) => self
                .any_is(operands, false)
                .map(|found| Value::Bool(!found)),
            Kind::Or(operands) => self.any_is(operands, true).map(Value::Bool),
            Kind::Derivative(..) => Err(Error::new("`'` marks a derivative only inside `ode(…)`")
                .with_hint("write diff(f)")),
            Kind::Equation(_) => Err(Error::new("`=` makes an equation only inside `ode(…)`")
                .with_hint("write `==` to compare")),
            Kind::Repeat(_) => Err(Error::new("`$` repeats a variable only inside `ode(…)`")
                .with_hint("write diff(f, k)")),
            Kind::Tuple(_) => Err(Error::new("these brackets group items only in an equation")
                .with_hint("write a list as [a, b], and a record as {name: a}")),
        }
    }

    /// Evaluates an exponent, an index or the like, which stays an integer inside `mod`.
    fn integer(&mut self, expr: &Expr, role: &str) -> Result<IBig> {
        let value = self.with_numbers(Numbers::Counting, |this| this.eval(expr))?;
        self.placed(
            value
                .as_integer()
                .ok_or_else(|| not_an_integer(role, &value)),
            expr.span,
        )
    }

    fn truth(&mut self, expr: &Expr) -> Result<bool> {
        match self.eval(expr)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(Error::new(format!(
                "a condition must be true or false, and this is {}",
                other.described()
            ))
            .with_hint("compare it with something, as in `a != 0`")
            .at(&self.source, expr.span)),
        }
    }

    fn any_is(&mut self, operands: &[Expr], wanted: bool) -> Result<bool> {
        for operand in operands {
            if self.truth(operand)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `a < b <= c` holds if each link does.
    fn compare(&mut self, first: &Expr, rest: &[(Relation, Expr)]) -> Result<bool> {
        let ordered = rest
            .iter()
            .any(|(relation, _)| !matches!(relation, Relation::Equal | Relation::Unequal));
        let is_plain =
            |expr: &Expr| matches!(expr.ungrouped().kind, Kind::Name(_) | Kind::Number(_));
        let of_indices =
            self.in_filter && is_plain(first) && rest.iter().all(|(_, expr)| is_plain(expr));
        let mut left = self.exactly(ordered, |this| this.eval(first))?;
        for (relation, expr) in rest {
            let right = self.exactly(ordered, |this| this.eval(expr))?;
            let holds = match relation {
                Relation::Equal => self.is_equal([&left, &right], of_indices)?,
                Relation::Unequal => !self.is_equal([&left, &right], of_indices)?,
                Relation::Less => left.ordering(&right)?.is_lt(),
                Relation::AtMost => left.ordering(&right)?.is_le(),
                Relation::Greater => left.ordering(&right)?.is_gt(),
                Relation::AtLeast => left.ordering(&right)?.is_ge(),
            };
            if !holds {
                self.unequal = Some([left, right]);
                return Ok(false);
            }
            left = right;
        }
        self.unequal = None;
        Ok(true)
    }

    /// Inside `mod` this is a congruence, but for counts and the indices of a comprehension.
    fn is_equal(&self, sides: [&Value; 2], of_indices: bool) -> Result<bool> {
        let is_count = |side: &&Value| matches!(side, Value::Count(_));
        let is_number = |side: &&Value| matches!(side, Value::Count(_) | Value::Number(_));
        if sides.iter().all(is_number) && (of_indices || sides.iter().any(is_count)) {
            return Ok(sides[0].ordering(sides[1])?.is_eq());
        }
        self.calculator().equal(
            &self.reduced(sides[0].clone())?,
            &self.reduced(sides[1].clone())?,
        )
    }
}
