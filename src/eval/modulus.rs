//! `e mod p`, and what the enclosing `mod` does to the values inside it.
//!
//! Functions, operators and matrices are reduced as they enter. Numbers stay exact until they meet
//! one of those, go into a builtin, grow large or leave `e`. So a number can pass through lists and
//! user functions and still serve as an exponent. Where reducing early fails, as for `7*f mod 7`
//! with f = x/7, `e` is computed over Q and reduced at the end.

use std::cell::Cell;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::Evaluator;
use super::comparison::Comparisons;
use crate::arith::{self, Fp};
use crate::syntax::error::{Error, ErrorKind, Result};
use crate::syntax::tree::{Expr, Kind};
use crate::value::{Form, Modulus, Value, number_bits, prime_field};

/// A number with more bits is reduced at once. Below it, exact arithmetic costs microseconds.
pub(super) const LARGEST_UNREDUCED_BITS: f64 = 4096.0;

/// The most bits of a power inside an exponent, an index or a range. Larger ones take long to
/// compute, and what they are part of could not be held.
const LARGEST_EXACT_POWER_BITS: f64 = (1 << 22) as f64;

/// Nested `mod`s each try again over Q, which doubles the work at every level. After this many
/// failures in a row, the error stands.
const MAX_FAILED_RETRIES: usize = 4;

/// What may become of the numbers in the expression being evaluated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Numbers {
    Reducible,
    /// `mod` leaves them alone.
    Exact,
    /// As `Exact`, and they make an exponent, an index or the end of a range.
    Counting,
}

/// The innermost `mod` in progress.
#[derive(Default)]
pub(super) struct Enclosure {
    /// It stays while the expression is computed over Q.
    pub modulus: Option<Modulus>,
    pub comparisons: Comparisons,
    /// A number was reduced for its size, so a residue may stand for an integer.
    pub reduced_early: Cell<bool>,
    /// A builtin has given a residue for a large number.
    pub reduced_in_builtin: Cell<bool>,
    /// That has led to an error, so builtins now give their numbers in full.
    pub wants_exact_builtins: bool,
    /// The coefficient of a monomial may stand for a residue, so p cannot be cancelled from it.
    pub holds_residues: bool,
}

impl Evaluator<'_> {
    /// Runs `work` with numbers kept from the enclosing `mod`, or not.
    pub fn exactly<T>(&mut self, exact: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let numbers = if exact {
            Numbers::Exact
        } else {
            Numbers::Reducible
        };
        self.with_numbers(numbers, work)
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

    /// Runs `work` inside a `mod`, reducing into `field` on the way.
    fn within(
        &mut self,
        modulus: Option<Modulus>,
        field: Option<Fp>,
        work: &dyn Fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let inner = Enclosure {
            modulus,
            ..Enclosure::default()
        };
        let enclosure = std::mem::replace(&mut self.enclosure, inner);
        let field = std::mem::replace(&mut self.modulus, field);
        let result = self.exactly(false, |this| {
            this.or_over_q(&|this| this.in_own_scope(work))
        });
        self.enclosure = enclosure;
        self.modulus = field;
        result
    }

    /// Runs `work`, and if that fails modulo p, again with nothing reduced on the way. The second
    /// run repeats no `print` and draws the same random numbers.
    pub(super) fn or_over_q(&mut self, work: &dyn Fn(&mut Self) -> Result<Value>) -> Result<Value> {
        let prints_before = self.usage.prints;
        let random_before = self.session.random;
        let error = match work(self) {
            Err(error) if self.modulus.is_some() && !error.is_final => error,
            result => return result,
        };
        self.usage.prints = prints_before;
        self.session.random = random_before;
        self.enclosure.reduced_early.set(false);
        // In `binomial(2n, n)/(n + 1)` the numbers may divide exactly where their residues do not.
        if self.enclosure.reduced_in_builtin.take() {
            self.enclosure.wants_exact_builtins = true;
            return self.or_over_q(work);
        }
        let field = self.modulus.take();
        let result = work(self);
        self.modulus = field;
        self.usage.failed_retries = match result {
            Ok(_) => 0,
            Err(_) => self.usage.failed_retries + 1,
        };
        result.map_err(|second| match second.kind {
            ErrorKind::Failed if self.usage.failed_retries < MAX_FAILED_RETRIES => error,
            ErrorKind::Failed => error.finally(),
            _ => second,
        })
    }

    /// A named value as it enters an expression. What is inside a list enters when taken out.
    pub fn enter(&self, value: Value) -> Result<Value> {
        let value = self.reading.admit(value, &self.context)?;
        match value {
            Value::Rational(_) | Value::Modular(_) | Value::Series(_) => self.reduced(value),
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

    /// The prime of the enclosing `mod`, also while its expression is computed over Q.
    pub(super) fn enclosing_field(&self) -> Option<Fp> {
        self.enclosure.modulus.as_ref()?.field()
    }

    /// As [`Self::field_for_number`], for the result of a builtin.
    pub(super) fn field_for_builtin(&self, bits: f64) -> Option<Fp> {
        if self.enclosure.wants_exact_builtins {
            return None;
        }
        let field = self.field_for_number(bits)?;
        self.enclosure.reduced_in_builtin.set(true);
        Some(field)
    }

    /// The field into which a number of so many bits is to be reduced at once. The caller does so.
    fn field_for_number(&self, bits: f64) -> Option<Fp> {
        let is_reduced = self.numbers == Numbers::Reducible && bits > LARGEST_UNREDUCED_BITS;
        let field = self.modulus.filter(|_| is_reduced)?;
        self.enclosure.reduced_early.set(true);
        Some(field)
    }

    /// Keeps numbers inside `mod` from growing.
    pub(super) fn bounded(&self, value: Value) -> Result<Value> {
        match &value {
            Value::Number(n)
                if self.modulus.is_some()
                    && let Some(field) = self.field_for_number(number_bits(n)) =>
            {
                value.reduce(&field)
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
        let limit = match self.numbers {
            Numbers::Reducible => LARGEST_UNREDUCED_BITS,
            Numbers::Exact | Numbers::Counting => LARGEST_EXACT_POWER_BITS,
        };
        if bits <= limit {
            return Ok(base);
        }
        if self.numbers == Numbers::Counting {
            return Err(Error::new(format!(
                "this number alone needs {} of memory: it is too large for an exponent, an index or a range",
                arith::byte_size(bits / 8.0)
            ))
            .with_hint("a power with it as the exponent would need more memory than any machine has"));
        }
        if self.modulus.is_none() {
            return Ok(base);
        }
        self.enclosure.reduced_early.set(true);
        self.reduced(if base.is_scalar() {
            Value::Number(c)
        } else {
            base
        })
    }

    pub(super) fn modulo(&mut self, left: &Expr, right: &Expr) -> Result<Value> {
        self.modulo_with(
            right,
            |this| {
                this.claim_comparisons(left);
                this.up_to_multiples(left)
            },
            |this, divisor| {
                this.claim_comparisons(left);
                this.by_remainders(left, divisor)
            },
        )
    }

    /// Runs `modular` if `right` is a number, and `by_divisor` if it is an operator or a function.
    pub(super) fn modulo_with(
        &mut self,
        right: &Expr,
        modular: impl Fn(&mut Self) -> Result<Value>,
        by_divisor: impl Fn(&mut Self, &Value) -> Result<Value>,
    ) -> Result<Value> {
        let modulus = self.exactly(true, |this| this.eval(right))?;
        let is_in_t = modulus.form() == Some(Form::Charpoly);
        if is_in_t || modulus.is_operator() || modulus.is_function() && !modulus.is_scalar() {
            let field = self.modulus.or(modulus.field());
            let prime = field.or(self.enclosing_field()).map(Modulus::Prime);
            return self.within(prime, field, &|this| by_divisor(this, &modulus));
        }
        match self.placed(prime_field(&modulus), right.span) {
            Ok(field) => self.modulo_prime(field, &modular),
            Err(refusal) => match modulus.as_integer() {
                Some(n) if n > IBig::ONE => {
                    let n = Modulus::Integer(n.unsigned_abs());
                    let result = self.within(Some(n.clone()), None, &modular)?;
                    self.integer_left = Some(n.clone());
                    self.integer_remainders(&result, &n, &refusal)
                }
                _ => Err(refusal),
            },
        }
    }

    fn modulo_prime(
        &mut self,
        field: Fp,
        work: &dyn Fn(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let result = self.within(Some(Modulus::Prime(field)), Some(field), &|this| {
            work(this)?.reduce(&field)
        })?;
        self.integer_left = matches!(result, Value::Count(_)).then_some(Modulus::Prime(field));
        result.map_leaves(&mut |leaf| match leaf {
            Value::Count(n) => Ok(Value::count(n.clone(), self.enclosure.modulus.as_ref())),
            Value::TrueInteger(n) => Ok(Value::Residue(field, field.reduce_integer(n))),
            _ => Ok(leaf.clone()),
        })
    }
}

/// Where only an integer will do, as in `v[k mod 3]`, a `mod` written on the spot gives one.
pub(super) fn as_remainder(expr: &Expr, value: Value) -> Value {
    match (&expr.ungrouped().kind, value) {
        (Kind::Mod(_), Value::Residue(_, c)) => Value::integer(c),
        (_, value) => value,
    }
}
