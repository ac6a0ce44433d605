//! The values of a shortcut, and their arithmetic. `None` leaves an operation to the general way.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::{BitTest, DivRemEuclid};
use dashu_int::{IBig, UBig};

use crate::arith::{Field, Fp};
use crate::syntax::tree::Sign;
use crate::value::Value;

#[derive(Clone)]
pub(super) enum Operand<'a> {
    Word(i64),
    /// An integer that no word holds.
    Long(Cow<'a, IBig>),
    /// A count or a true integer inside `mod`. Arithmetic makes a plain integer of it.
    Count(i64),
    Residue(Fp, u64),
    Truth(bool),
    /// A list or a record.
    Collection(&'a Value),
}

use Operand::{Collection, Count, Long, Residue, Truth, Word};

impl<'a> Operand<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        Some(match value {
            Value::Number(n) if n.is_int() => match n.numerator().try_into() {
                Ok(word) => Word(word),
                Err(_) => Long(Cow::Borrowed(n.numerator())),
            },
            Value::Count(n) | Value::TrueInteger(n) => Count(n.try_into().ok()?),
            Value::Residue(field, c) => Residue(*field, *c),
            Value::Bool(truth) => Truth(*truth),
            Value::List(_) | Value::Record(_) => Collection(value),
            _ => return None,
        })
    }

    #[inline]
    pub fn of_literal(n: &'a UBig) -> Option<Self> {
        Some(match n.try_into() {
            Ok(word) => Word(word),
            Err(_) => Long(Cow::Borrowed(n.as_ibig())),
        })
    }

    fn of_integer(n: IBig) -> Self {
        match (&n).try_into() {
            Ok(word) => Word(word),
            Err(_) => Long(Cow::Owned(n)),
        }
    }

    #[inline]
    pub fn into_value(self) -> Option<Value> {
        Some(match self {
            Word(n) => Value::integer(n),
            Long(n) => Value::integer(n.into_owned()),
            Count(_) => return None,
            Residue(field, c) => Value::Residue(field, c),
            Truth(truth) => Value::Bool(truth),
            Collection(value) => value.clone(),
        })
    }

    #[inline]
    pub fn word(&self) -> Option<i64> {
        match *self {
            Word(n) | Count(n) => Some(n),
            _ => None,
        }
    }

    /// An integer of fewer than `most_bits` bits.
    fn integer(&self, most_bits: usize) -> Option<Cow<'_, IBig>> {
        match self {
            Long(n) => (n.bit_len() < most_bits).then_some(Cow::Borrowed(n)),
            _ => Some(Cow::Owned(self.word()?.into())),
        }
    }

    #[inline]
    pub fn residue(&self, field: &Fp) -> Option<u64> {
        match self {
            Residue(own, c) => (own == field).then_some(*c),
            Long(n) => Some(field.reduce_integer(n)),
            _ => Some(field.integer(self.word()?)),
        }
    }

    /// A sum or a product that is not one of two words.
    fn combine(
        &self,
        other: &Self,
        most_bits: usize,
        in_field: fn(&Fp, &u64, &u64) -> u64,
        in_integers: fn(&IBig, &IBig) -> IBig,
    ) -> Option<Self> {
        if let (Residue(field, _), _) | (_, Residue(field, _)) = (self, other) {
            let c = in_field(field, &self.residue(field)?, &other.residue(field)?);
            return Some(Residue(*field, c));
        }
        let n = in_integers(&*self.integer(most_bits)?, &*other.integer(most_bits)?);
        (n.bit_len() < most_bits).then(|| Self::of_integer(n))
    }

    pub fn negated(self) -> Option<Self> {
        Word(0).plus(Sign::Minus, self, usize::MAX)
    }

    #[inline(always)]
    pub fn plus(self, sign: Sign, other: Self, most_bits: usize) -> Option<Self> {
        match (&self, sign, &other) {
            (Word(a), Sign::Plus, Word(b)) if let Some(sum) = a.checked_add(*b) => Some(Word(sum)),
            (Word(a), Sign::Minus, Word(b)) if let Some(gap) = a.checked_sub(*b) => Some(Word(gap)),
            (_, Sign::Plus, _) => self.combine(&other, most_bits, Fp::add, |a, b| a + b),
            (_, Sign::Minus, _) => self.combine(&other, most_bits, Fp::sub, |a, b| a - b),
        }
    }

    #[inline(always)]
    pub fn times(self, other: Self, most_bits: usize) -> Option<Self> {
        match (&self, &other) {
            (Word(a), Word(b)) if let Some(product) = a.checked_mul(*b) => Some(Word(product)),
            _ => self.combine(&other, most_bits, Fp::mul, |a, b| a * b),
        }
    }

    /// The quotient of two integers, if it is an integer.
    #[inline]
    pub fn over(self, divisor: Self, most_bits: usize) -> Option<Self> {
        match self.divided(divisor, most_bits)? {
            (quotient, Word(0)) => Some(quotient),
            _ => None,
        }
    }

    /// The quotient of two integers, and the remainder, which is not negative.
    #[inline]
    pub fn divided(self, divisor: Self, most_bits: usize) -> Option<(Self, Self)> {
        if let (Some(a), Some(b)) = (self.word(), divisor.word()) {
            let quotient = a.checked_div_euclid(b)?;
            let rest = a.wrapping_sub(quotient.wrapping_mul(b));
            return Some((Word(quotient), Word(rest)));
        }
        let divisor = divisor.integer(most_bits).filter(|n| !n.is_zero())?;
        let (quotient, rest) = (&*self.integer(most_bits)?).div_rem_euclid(&*divisor);
        Some((Self::of_integer(quotient), Self::of_integer(rest.into())))
    }

    pub fn power(self, n: usize, most_bits: usize) -> Option<Self> {
        match self {
            Count(_) if n == 1 => Some(self),
            Residue(field, c) => Some(Residue(field, field.pow(&c, n as u64))),
            Word(base) if let Some(power) = base.checked_pow(n.try_into().ok()?) => {
                Some(Word(power))
            }
            _ => {
                let base = self.integer(most_bits)?;
                let bits = (base.bit_len() + 1).checked_mul(n)?;
                (bits < most_bits).then(|| Self::of_integer(base.pow(n)))
            }
        }
    }

    /// The order of two integers.
    #[inline]
    pub fn ordering(&self, other: &Self) -> Option<Ordering> {
        match (self.word(), other.word()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => Some(self.integer(usize::MAX)?.cmp(&other.integer(usize::MAX)?)),
        }
    }

    /// `==` on two integers where a `mod n` is about. If they are congruent and not equal, only the
    /// comparison that plainly belongs to the `mod` is settled without a note.
    pub fn equals_modulo(&self, other: &Self, n: u64, is_own: bool) -> Option<bool> {
        if self.ordering(other)?.is_eq() {
            return Some(true);
        }
        let gap = self.clone().plus(Sign::Minus, other.clone(), usize::MAX)?;
        match gap.divided(Self::of_integer(n.into()), usize::MAX)? {
            (_, Word(0)) if matches!(self, Count(_)) || matches!(other, Count(_)) => None,
            (_, Word(0)) => is_own.then_some(true),
            _ => Some(false),
        }
    }
}
