//! Values where an integer or a prime is needed.

use dashu_base::Signed;

use super::Value;
use crate::arith::{self, Fp};
use crate::syntax::error::{Error, Result, excerpt};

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
