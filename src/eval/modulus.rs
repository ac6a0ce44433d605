//! `mod`: modulo a prime, and the remainder by an operator or a polynomial.
//!
//! Inside `e mod p`, functions, operators and matrices are reduced as they enter. Numbers stay
//! exact until they meet one of those, are compared, go into a builtin, grow large or leave `e`.
//! So a number can pass through lists and user functions and still serve as an exponent.

use dashu_base::{Signed, UnsignedAbs};
use dashu_int::IBig;

use super::Evaluator;
use super::terms::Term;
use crate::arith::{self, Fp};
use crate::syntax::error::{Error, Result};
use crate::syntax::tree::{Expr, Kind};
use crate::value::Value;
use crate::value::{number_bits, prime_field, shared_variable};

/// A number with more bits is reduced at once. Below it, exact arithmetic costs microseconds.
const LARGEST_UNREDUCED_BITS: f64 = 4096.0;

/// The most bits of a power inside an exponent, an index or a range. Larger ones take long to
/// compute, and what they are part of could not be held.
const LARGEST_EXACT_POWER_BITS: f64 = (1 << 22) as f64;

/// What may become of the numbers in the expression being evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Reducible,
    /// `mod` leaves them alone.
    Exact,
    /// As `Exact`, and they make an exponent, an index or the end of a range.
    Counting,
}

impl Evaluator<'_> {
    /// Runs `work` with numbers kept from the enclosing `mod`, or not.
    pub fn exactly<T>(&mut self, exact: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        self.with_numbers(
            if exact {
                Numbers::Exact
            } else {
                Numbers::Reducible
            },
            work,
        )
    }

    pub(super) fn with_numbers<T>(
        &mut self,
        numbers: Numbers,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = std::mem::replace(&mut self.numbers, numbers);
        let result = work(self);
        self.numbers = before;
        result
    }

    /// The prime by which numbers may be reduced here.
    pub(super) fn number_modulus(&self) -> Option<Fp> {
        self.modulus.filter(|_| self.numbers == Numbers::Reducible)
    }

    fn within<T>(&mut self, field: Option<Fp>, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.modulus, field);
        let in_filter = std::mem::take(&mut self.in_filter);
        let result = self.exactly(false, work);
        (self.modulus, self.in_filter) = (before, in_filter);
        result
    }

    /// A named value as it enters an expression. What is inside a list enters when taken out.
    pub fn enter(&self, value: Value) -> Result<Value> {
        if value.order() > Some(0) {
            self.reading.admit_derivation()?;
        }
        match value {
            Value::Rational(_) | Value::Modular(_) => self.reduced(value),
            _ => Ok(value),
        }
    }

    /// The value modulo the enclosing `mod`, with everything inside it.
    pub fn reduced(&self, value: Value) -> Result<Value> {
        match &self.modulus {
            Some(field) => value.reduce(field),
            None => Ok(value),
        }
    }

    /// An integer result that `mod` leaves alone.
    pub fn count(&self, n: impl Into<IBig>) -> Value {
        if self.modulus.is_some() {
            Value::Count(n.into())
        } else {
            Value::integer(n)
        }
    }

    /// Keeps numbers inside `mod` from growing.
    pub(super) fn bounded(&self, value: Value) -> Result<Value> {
        match &value {
            Value::Number(n)
                if self.number_modulus().is_some() && number_bits(n) > LARGEST_UNREDUCED_BITS =>
            {
                self.reduced(value)
            }
            _ => Ok(value),
        }
    }

    /// Reduces a number whose n-th power would be large.
    pub(super) fn base_of_power(&self, base: Value, n: &IBig) -> Result<Value> {
        let Some(Value::Number(c)) = base.as_scalar() else {
            return Ok(base);
        };
        let bits = number_bits(&c) * n.unsigned_abs().to_f64().value().min(f64::MAX);
        if self.numbers == Numbers::Counting && bits > LARGEST_EXACT_POWER_BITS {
            return Err(Error::new(format!(
                "this number alone needs {} of memory: it is too large for an exponent, an index or a range",
                arith::byte_size(bits / 8.0)
            ))
            .with_hint("a power with it as the exponent would need more memory than any machine has"));
        }
        if self.number_modulus().is_some() && (bits > LARGEST_UNREDUCED_BITS || n.is_negative()) {
            self.reduced(base)
        } else {
            Ok(base)
        }
    }

    pub(super) fn modulo(&mut self, left: &Expr, right: &Expr) -> Result<Value> {
        self.modulo_with(
            right,
            |this| this.eval(left),
            |this, divisor| this.remainder(left, divisor),
        )
    }

    /// Runs `modular` if `right` is a prime, and `by_divisor` if it is an operator or a function.
    pub(super) fn modulo_with(
        &mut self,
        right: &Expr,
        modular: impl FnOnce(&mut Self) -> Result<Value>,
        by_divisor: impl FnOnce(&mut Self, &Value) -> Result<Value>,
    ) -> Result<Value> {
        let modulus = self.exactly(true, |this| this.eval(right))?;
        if modulus.is_operator() || modulus.is_function() && !modulus.is_scalar() {
            return self.within(self.modulus.or(modulus.field()), |this| {
                by_divisor(this, &modulus)
            });
        }
        let field = self.placed(prime_field(&modulus), right.span)?;
        let result = self.within(Some(field), modular)?.reduce(&field)?;
        if self.modulus.is_some() {
            return Ok(result);
        }
        result.map_leaves(&mut |leaf| {
            Ok(if let Value::Count(n) = leaf {
                Value::integer(n.clone())
            } else {
                leaf.clone()
            })
        })
    }

    /// Powers of D and of polynomials are not written out before they are divided.
    fn remainder(&mut self, left: &Expr, divisor: &Value) -> Result<Value> {
        let term = match &left.ungrouped().kind {
            Kind::Power(pair)
                if divisor.is_function()
                    && !pair.iter().any(|part| matches!(part.kind, Kind::Call(..))) =>
            {
                let (base, n) = (self.eval(&pair[0])?, self.integer(&pair[1], "an exponent")?);
                match self.calculator().power_modulo(&base, &n, divisor)? {
                    Some(remainder) => return Ok(remainder),
                    None => self.raise(Term::Value(base), &n, left.span)?,
                }
            }
            _ => self.term(left)?,
        };
        let dividend = match term {
            Term::Monomial(mut m)
                if m.is_operator
                    && divisor.order() > Some(0)
                    && divisor.field().is_some_and(|f| {
                        m.order >= f.p() || divisor.has_constant_coefficients()
                    }) =>
            {
                let power = self
                    .calculator()
                    .derivation_modulo(std::mem::take(&mut m.order), divisor)?;
                if m.degree == 0 && m.coefficient.is_one() {
                    shared_variable(m.variable.as_ref(), divisor.variable())?;
                    return Ok(power);
                }
                return self
                    .calculator()
                    .multiply(&self.densify(Term::Monomial(m), None)?, &power);
            }
            term => self.densify(term, None)?,
        };
        dividend.map_leaves(&mut |leaf| self.calculator().remainder(leaf, divisor))
    }
}
