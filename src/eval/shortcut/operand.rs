//! The values of a shortcut, and their arithmetic. `None` leaves an operation to the general way.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::{BitTest, DivRemEuclid};
use dashu_int::{IBig, UBig};

use super::MOST_BITS;
use crate::arith::{Field, Fp};
use crate::syntax::tree::Sign;
use crate::value::Value;

/// The most long integers that one try may hold. It bounds the memory of a long sum.
const MOST_LONG_INTEGERS: usize = 256;

/// Each variant holds one word or nothing, so that an operand is returned in two registers. A
/// larger one goes through memory, which takes several times as long as the arithmetic.
#[derive(Clone, Copy)]
pub(super) enum Operand<'a> {
    Word(i64),
    /// An integer that no word holds, by its position in the [`Arithmetic`].
    Long(usize),
    /// A count or a true integer inside `mod`. Arithmetic makes a plain integer of it.
    Count(i64),
    /// An element of the field of the [`Arithmetic`].
    Residue(u64),
    True,
    False,
    /// A list or a record.
    Collection(&'a Value),
}

use Operand::{Collection, Count, False, Long, Residue, True, Word};

impl From<bool> for Operand<'_> {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { True } else { False }
    }
}

impl Operand<'_> {
    #[inline]
    pub fn word(self) -> Option<i64> {
        match self {
            Word(n) | Count(n) => Some(n),
            _ => None,
        }
    }

    #[inline]
    pub fn truth(self) -> Option<bool> {
        match self {
            True => Some(true),
            False => Some(false),
            _ => None,
        }
    }
}

/// The operations on operands, with the parts that an operand has no room for.
#[derive(Default)]
pub(super) struct Arithmetic<'a> {
    /// The field of all residues that are in use.
    pub field: Option<Fp>,
    long_integers: Vec<Cow<'a, IBig>>,
}

impl<'a> Arithmetic<'a> {
    /// Makes room, when no operand is in use any more.
    pub fn clear(&mut self) {
        self.field = None;
        self.long_integers.clear();
    }

    #[inline]
    pub fn operand(&mut self, value: &'a Value) -> Option<Operand<'a>> {
        match value {
            Value::Number(n) if n.is_int() => match n.numerator().try_into() {
                Ok(word) => Some(Word(word)),
                Err(_) => self.long(Cow::Borrowed(n.numerator())),
            },
            Value::Count(n) | Value::TrueInteger(n) => n.try_into().ok().map(Count),
            Value::Residue(field, c) => self.reduced(Word(*c as i64), *field),
            Value::Bool(truth) => Some((*truth).into()),
            Value::List(_) | Value::Record(_) => Some(Collection(value)),
            _ => None,
        }
    }

    #[inline]
    pub fn literal(&mut self, n: &'a UBig) -> Option<Operand<'a>> {
        match n.try_into() {
            Ok(word) => Some(Word(word)),
            Err(_) => self.long(Cow::Borrowed(n.as_ibig())),
        }
    }

    #[inline(never)]
    fn long(&mut self, n: Cow<'a, IBig>) -> Option<Operand<'a>> {
        let position = self.long_integers.len();
        if position == MOST_LONG_INTEGERS || n.bit_len() >= MOST_BITS {
            return None;
        }
        self.long_integers.push(n);
        Some(Long(position))
    }

    fn computed(&mut self, n: IBig) -> Option<Operand<'a>> {
        match (&n).try_into() {
            Ok(word) => Some(Word(word)),
            Err(_) => self.long(Cow::Owned(n)),
        }
    }

    #[inline(always)]
    pub fn value(&self, operand: Operand) -> Option<Value> {
        Some(match operand {
            Word(n) => Value::integer(n),
            Long(position) => Value::integer(IBig::clone(&self.long_integers[position])),
            Count(_) => return None,
            Residue(c) => Value::Residue(self.field?, c),
            True | False => Value::Bool(operand.truth()?),
            Collection(value) => value.clone(),
        })
    }

    /// An integer of fewer than `most_bits` bits.
    fn integer(&self, operand: Operand, most_bits: usize) -> Option<Cow<'_, IBig>> {
        match operand {
            Long(position) => {
                let n = &*self.long_integers[position];
                (n.bit_len() < most_bits).then_some(Cow::Borrowed(n))
            }
            _ => Some(Cow::Owned(operand.word()?.into())),
        }
    }

    /// The residue of a number in `field`, unless residues of another field are in use.
    #[inline]
    pub fn reduced(&mut self, number: Operand, field: Fp) -> Option<Operand<'a>> {
        if self.field.get_or_insert(field).p() != field.p() {
            return None;
        }
        self.residue(number).map(Residue)
    }

    #[inline]
    pub fn residue(&self, number: Operand) -> Option<u64> {
        let field = self.field.as_ref()?;
        match number {
            Residue(c) => Some(c),
            Long(position) => Some(field.reduce_integer(&self.long_integers[position])),
            _ => Some(field.integer(number.word()?)),
        }
    }

    /// A sum or a product that is not one of two words.
    #[inline(never)]
    fn combine(
        &mut self,
        [a, b]: [Operand; 2],
        most_bits: usize,
        in_field: fn(&Fp, &u64, &u64) -> u64,
        in_integers: fn(&IBig, &IBig) -> IBig,
    ) -> Option<Operand<'a>> {
        if let (Residue(_), _) | (_, Residue(_)) = (a, b) {
            let c = in_field(self.field.as_ref()?, &self.residue(a)?, &self.residue(b)?);
            return Some(Residue(c));
        }
        let n = in_integers(&*self.integer(a, most_bits)?, &*self.integer(b, most_bits)?);
        self.computed(Some(n).filter(|n| n.bit_len() < most_bits)?)
    }

    pub fn negated(&mut self, a: Operand) -> Option<Operand<'a>> {
        self.sum(Word(0), Sign::Minus, a, usize::MAX)
    }

    #[inline(always)]
    pub fn sum(
        &mut self,
        a: Operand,
        sign: Sign,
        b: Operand,
        most_bits: usize,
    ) -> Option<Operand<'a>> {
        match (a, sign, b) {
            (Word(a), Sign::Plus, Word(b)) if let Some(sum) = a.checked_add(b) => Some(Word(sum)),
            (Word(a), Sign::Minus, Word(b)) if let Some(gap) = a.checked_sub(b) => Some(Word(gap)),
            (_, Sign::Plus, _) => self.combine([a, b], most_bits, Fp::add, |a, b| a + b),
            (_, Sign::Minus, _) => self.combine([a, b], most_bits, Fp::sub, |a, b| a - b),
        }
    }

    #[inline(always)]
    pub fn product(&mut self, a: Operand, b: Operand, most_bits: usize) -> Option<Operand<'a>> {
        match (a, b) {
            (Word(a), Word(b)) if let Some(product) = a.checked_mul(b) => Some(Word(product)),
            _ => self.combine([a, b], most_bits, Fp::mul, |a, b| a * b),
        }
    }

    /// The quotient of two integers, if it is an integer.
    #[inline]
    pub fn quotient(&mut self, a: Operand, b: Operand, most_bits: usize) -> Option<Operand<'a>> {
        match self.divided(a, b, most_bits)? {
            (quotient, Word(0)) => Some(quotient),
            _ => None,
        }
    }

    /// The quotient of two integers, and the remainder, which is not negative.
    #[inline(always)]
    pub fn divided(
        &mut self,
        a: Operand,
        b: Operand,
        most_bits: usize,
    ) -> Option<(Operand<'a>, Operand<'a>)> {
        if let (Some(a), Some(b)) = (a.word(), b.word()) {
            let quotient = a.checked_div_euclid(b)?;
            let rest = a.wrapping_sub(quotient.wrapping_mul(b));
            return Some((Word(quotient), Word(rest)));
        }
        let divisor = self.integer(b, most_bits).filter(|n| !n.is_zero())?;
        let (quotient, rest) = (&*self.integer(a, most_bits)?).div_rem_euclid(&*divisor);
        Some((self.computed(quotient)?, self.computed(rest.into())?))
    }

    pub fn power(&mut self, base: Operand<'a>, n: usize, most_bits: usize) -> Option<Operand<'a>> {
        match base {
            Count(_) if n == 1 => Some(base),
            Residue(c) => Some(Residue(self.field?.pow(&c, n as u64))),
            Word(base) if let Some(power) = base.checked_pow(n.try_into().ok()?) => {
                Some(Word(power))
            }
            _ => {
                let base = self.integer(base, most_bits)?;
                let bits = (base.bit_len() + 1).checked_mul(n)?;
                let power = (bits < most_bits).then(|| base.pow(n))?;
                self.computed(power)
            }
        }
    }

    /// The order of two integers.
    #[inline(always)]
    pub fn ordering(&self, a: Operand, b: Operand) -> Option<Ordering> {
        match (a.word(), b.word()) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => Some(Ord::cmp(
                &self.integer(a, usize::MAX)?,
                &self.integer(b, usize::MAX)?,
            )),
        }
    }

    /// `==` on two integers where a `mod n` is about. If they are congruent and not equal, only the
    /// comparison that plainly belongs to the `mod` is settled without a note.
    pub fn equals_modulo(&mut self, a: Operand, b: Operand, n: u64, is_own: bool) -> Option<bool> {
        if self.ordering(a, b)?.is_eq() {
            return Some(true);
        }
        let gap = self.sum(a, Sign::Minus, b, usize::MAX)?;
        let n = self.computed(n.into())?;
        match self.divided(gap, n, usize::MAX)? {
            (_, Word(0)) if matches!(a, Count(_)) || matches!(b, Count(_)) => None,
            (_, Word(0)) => is_own.then_some(true),
            _ => Some(false),
        }
    }
}
