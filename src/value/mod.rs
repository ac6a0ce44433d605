//! Values, and arithmetic on them.

mod algebraic;
mod arithmetic;
mod collections;
mod division;
mod equality;
mod fingerprint;
mod ground;
mod integers;
mod names;
mod power;
mod series;
mod size;
mod sparse;
mod substitution;
mod terms;
mod text;

use std::sync::Arc;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use crate::arith::{Fp, Rationals};
use crate::syntax::error::Result;
use crate::syntax::tree::{Definition, Name};
pub use algebraic::{Algebraic, Form, Shape, shared_variable};
pub use arithmetic::Calculator;
pub use collections::{List, Origin, Range, Record};
pub use division::Side;
pub use fingerprint::Fingerprints;
pub use ground::Ground;
pub(super) use ground::{common_field, over_field};
pub use integers::{Modulus, not_an_integer, prime_field};
pub use names::NameMap;
pub(super) use series::with_series;
pub use series::{Expansion, SeriesValue};
pub(super) use size::{FRACTION_BYTES, SizeBound, number_bits};
pub use sparse::{Monomial, SparseSum};
pub use terms::{Accumulator, Term, TermCalculator};
pub use text::Text;

/// What an expression evaluates to. Cloning is cheap.
///
/// A value keeps its type: a constant polynomial does not turn into a number, nor an operator of
/// order 0 into a function, since `f(2)` means another thing for each. They still compare equal.
#[derive(Clone, Debug)]
pub enum Value {
    /// `none`: the result of `print` and its like, and a field that has no value.
    /// As a bare expression it shows nothing.
    Nothing,
    Bool(bool),
    Text(Text),
    /// An integer or a rational.
    Number(RBig),
    /// An order, degree or other count made inside `mod`, which leaves it an integer.
    /// It becomes a `Number` on the way out.
    Count(IBig),
    /// A result of `irem`, `gcd` and their like inside `mod`. It is compared as an integer, and
    /// reduced on the way out.
    TrueInteger(IBig),
    Residue(Fp, u64),
    Rational(Arc<Algebraic<Rationals>>),
    Modular(Arc<Algebraic<Fp>>),
    Series(Arc<SeriesValue>),
    Range(Arc<Range>),
    List(Arc<List>),
    Record(Arc<Record>),
    Function(Arc<Definition>),
    /// A builtin function, by its name.
    Builtin(&'static str),
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Bool(truth)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Value {
        Value::Text(text.into())
    }
}

impl Value {
    pub fn integer(n: impl Into<IBig>) -> Value {
        Value::Number(n.into().into())
    }

    /// Such as "polynomial" or "list".
    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Nothing => "none",
            Value::Bool(_) => "boolean",
            Value::Text(_) => "string",
            Value::Number(n) if !n.denominator().is_one() => "rational",
            Value::Number(_) | Value::Count(_) | Value::TrueInteger(_) => "integer",
            Value::Residue(..) => "residue",
            Value::Rational(a) => a.shape.type_name(),
            Value::Modular(a) => a.shape.type_name(),
            Value::Series(_) => "series",
            Value::Range(_) => "range",
            Value::List(_) => "list",
            Value::Record(_) => "record",
            Value::Function(_) | Value::Builtin(_) => "function",
        }
    }

    /// The type with its article, for messages.
    pub fn described(&self) -> String {
        let name = self.type_name();
        if matches!(self, Value::Nothing) {
            return format!("`{name}`");
        }
        format!(
            "{} {name}",
            if name.starts_with(['i', 'o']) {
                "an"
            } else {
                "a"
            }
        )
    }

    /// The prime field of a residue, function, series, operator or matrix.
    pub fn field(&self) -> Option<Fp> {
        match self {
            Value::Residue(field, _) => Some(*field),
            Value::Modular(a) => Some(*a.field()),
            Value::Series(series) => series.field(),
            _ => None,
        }
    }

    /// The variable of a function, series, operator or matrix, once it has met one.
    pub fn variable(&self) -> Option<&Name> {
        match self {
            Value::Rational(a) => a.variable.as_ref(),
            Value::Modular(a) => a.variable.as_ref(),
            Value::Series(series) => series.variable.as_ref(),
            _ => None,
        }
    }

    /// The `Number` or `Residue` that this equals, if it is a constant.
    pub fn as_scalar(&self) -> Option<Value> {
        match self {
            Value::Number(_) | Value::Residue(..) => Some(self.clone()),
            Value::Count(n) | Value::TrueInteger(n) => Some(Value::integer(n.clone())),
            Value::Rational(a) => a.as_scalar(),
            Value::Modular(a) => a.as_scalar(),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<IBig> {
        match self.as_scalar()? {
            Value::Number(n) if n.denominator().is_one() => Some(n.into_parts().0),
            _ => None,
        }
    }

    /// A number, or the least natural number in the class of a residue.
    pub(super) fn into_rational(self) -> Option<RBig> {
        match self {
            Value::Number(n) => Some(n),
            Value::Residue(_, c) => Some(c.into()),
            other => other.as_scalar()?.into_rational(),
        }
    }

    /// The rows of a sweep, or of any list of records with a sweep's `p` and `curvature`.
    pub fn as_sweep(&self) -> Option<&List> {
        let is_row = |row: &Value| {
            matches!(row, Value::Record(row)
                if matches!(row.get("curvature"), Some(Value::Text(_))) && row.get("p").and_then(Value::as_integer).is_some())
        };
        match self {
            Value::List(list) if list.items().iter().all(is_row) => Some(list),
            _ => None,
        }
    }

    pub(super) fn is_scalar(&self) -> bool {
        self.is_number() || matches!(self, Value::Residue(..))
    }

    /// Whether it is an integer or a rational.
    pub(super) fn is_number(&self) -> bool {
        matches!(
            self,
            Value::Number(_) | Value::Count(_) | Value::TrueInteger(_)
        )
    }

    /// Which algebraic type it has, unless it is a scalar or has none.
    pub(super) fn form(&self) -> Option<Form> {
        match self {
            Value::Rational(a) => Some(a.shape.form()),
            Value::Modular(a) => Some(a.shape.form()),
            _ => None,
        }
    }

    /// Whether it lives over Q or F_p.
    pub(super) fn is_algebraic(&self) -> bool {
        self.is_scalar()
            || matches!(
                self,
                Value::Rational(_) | Value::Modular(_) | Value::Series(_)
            )
    }

    pub(super) fn is_series(&self) -> bool {
        matches!(self, Value::Series(_))
    }

    pub(super) fn is_operator(&self) -> bool {
        self.form() == Some(Form::Operator)
    }

    pub(super) fn is_matrix(&self) -> bool {
        self.form() == Some(Form::Matrix)
    }

    /// Whether it is a number, a polynomial or a fraction.
    pub(super) fn is_function(&self) -> bool {
        self.is_scalar() || matches!(self.form(), Some(Form::Polynomial | Form::Fraction))
    }

    /// The order of an operator that is not zero.
    pub(super) fn order(&self) -> Option<usize> {
        match self {
            Value::Rational(a) => a.shape.order(),
            Value::Modular(a) => a.shape.order(),
            _ => None,
        }
    }

    /// Whether no coefficient depends on the variable.
    pub(super) fn has_constant_coefficients(&self) -> bool {
        match self {
            Value::Rational(a) => a.shape.has_constant_coefficients(),
            Value::Modular(a) => a.shape.has_constant_coefficients(),
            _ => true,
        }
    }

    /// The image modulo p, of everything inside too. Counts and true integers stay as they are.
    pub(super) fn reduce(&self, field: &Fp) -> Result<Value> {
        self.map_leaves(&mut |leaf| match leaf {
            Value::Number(n) => Ok(Value::Residue(*field, field.reduce_rational(n)?)),
            Value::Rational(_) => Ok(field.import(leaf)?.into()),
            Value::Series(whole) if let Expansion::Rational(series) = &whole.expansion => {
                Ok(whole.with(series.reduce(field)?))
            }
            _ => common_field([leaf, &Value::Residue(*field, 0)]).map(|_| leaf.clone()),
        })
    }

    /// The memory it takes, counting shared parts each time they occur.
    pub fn bytes(&self) -> f64 {
        let outside = match self {
            Value::Text(text) => text.len() as f64,
            Value::Number(n) => number_bits(n) / 8.0,
            Value::TrueInteger(n) => n.bit_len() as f64 / 8.0,
            Value::Rational(a) => a.shape.bytes(),
            Value::Modular(a) => a.shape.bytes(),
            Value::Series(whole) => with_series!(whole, |series| series.bytes()) as f64,
            Value::List(list) => list.extent.bytes,
            Value::Record(record) => record.extent.bytes,
            _ => 0.0,
        };
        size_of::<Value>() as f64 + outside
    }
}
