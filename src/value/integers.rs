//! Values where an integer or a prime is needed.

use dashu_base::{RemEuclid, Signed};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::Value;
use crate::arith::{self, Fp};
use crate::syntax::error::{Error, Result, excerpt};

/// The number on the right of a `mod`.
#[derive(Clone)]
pub enum Modulus {
    Prime(Fp),
    /// A composite, or a number too large for a field. Only numbers go modulo it.
    Integer(UBig),
}

impl Modulus {
    pub fn field(&self) -> Option<Fp> {
        match self {
            Modulus::Prime(field) => Some(*field),
            Modulus::Integer(_) => None,
        }
    }

    /// For work that needs a field.
    pub fn require_prime(&self) -> Result<()> {
        match self {
            Modulus::Prime(_) => Ok(()),
            Modulus::Integer(n) => prime_field(&Value::integer(n.clone())).map(drop),
        }
    }

    pub fn value(&self) -> IBig {
        match self {
            Modulus::Prime(field) => field.p().into(),
            Modulus::Integer(n) => n.clone().into(),
        }
    }

    pub fn congruent(&self, numbers: [&Value; 2]) -> Result<bool> {
        if let [Some(a), Some(b)] = numbers.map(Value::as_integer) {
            return Ok(((a - b) % self.value()).is_zero());
        }
        Ok(self.remainder(numbers[0])? == self.remainder(numbers[1])?)
    }

    /// The integer from 0 to n − 1 that a number stands for.
    pub fn remainder(&self, number: &Value) -> Result<UBig> {
        let number = number.clone().into_rational().unwrap_or_default();
        let n = match self {
            Modulus::Prime(field) => return Ok(field.reduce_rational(&number)?.into()),
            Modulus::Integer(n) => n,
        };
        let (top, bottom) = number.into_parts();
        if bottom.is_one() {
            return Ok(top.rem_euclid(IBig::from(n.clone())));
        }
        let ring = ConstDivisor::new(n.clone());
        let inverse = ring.reduce(bottom.clone()).inv().ok_or_else(|| {
            let [bottom, n] = [&bottom, n].map(|k| excerpt(&k.to_string()));
            Error::new(format!(
                "the denominator {bottom} has no inverse modulo {n}"
            ))
            .with_hint("a denominator must have no factor in common with the modulus")
        })?;
        Ok((ring.reduce(top) * inverse).residue())
    }
}

impl Value {
    /// An integer that the `enclosing` modulus leaves alone.
    pub fn count(n: IBig, enclosing: Option<&Modulus>) -> Value {
        match enclosing {
            Some(_) => Value::Count(n),
            None => Value::integer(n),
        }
    }

    /// An integer that is compared as such, and reduced when it leaves the `enclosing` modulus.
    pub fn true_integer(n: IBig, enclosing: Option<&Modulus>) -> Value {
        match enclosing {
            Some(_) => Value::TrueInteger(n),
            None => Value::integer(n),
        }
    }
}

pub fn not_an_integer(role: &str, found: &Value) -> Error {
    let error = Error::new(format!(
        "{role} must be an integer, and this is {}",
        found.described()
    ));
    match found.as_scalar() {
        Some(Value::Residue(..)) => error.with_hint("`lift(a)` gives the integer from 0 to p - 1"),
        Some(Value::Number(_)) if role == "an exponent" => {
            error.with_hint("a series takes a rational one, as in (1 + x + O(x^10))^(1/2)")
        }
        _ => error,
    }
}

pub fn prime_field(modulus: &Value) -> Result<Fp> {
    match (modulus, modulus.as_integer()) {
        (_, Some(n)) if n.is_negative() => Err(Error::new(format!(
            "the modulus {} is not prime",
            excerpt(&n.to_string())
        ))),
        (_, Some(n)) if n.is_zero() => Err(Error::new("the modulus is zero, which is not prime")),
        (_, Some(n)) => Ok(Fp::new(
            u64::try_from(n).map_err(|_| arith::Error::ModulusTooLarge)?,
        )?),
        (Value::Residue(..), _) => Err(Error::new(
            "the modulus must be a prime, and this is a residue",
        )
        .with_hint("`a mod p` is a residue; `irem(a, b)` is the remainder as an integer")),
        _ => Err(Error::new(format!(
            "the modulus must be a prime, and this is {}",
            modulus.described()
        ))),
    }
}
