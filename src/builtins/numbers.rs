//! Integers and primes.

use dashu_base::{Gcd, RemEuclid};
use dashu_int::IBig;

use super::lists::product;
use super::{Builtin, Call, Subject, exact, value};
use crate::arith::{self, Context, is_prime};
use crate::syntax::error::{Error, Result};
use crate::value::Value;
use crate::value::{Range, over_field};

pub const SUBJECT: Subject = Subject {
    name: "numbers",
    summary: "Integers and primes",
    builtins: &[
        Builtin {
            name: "primes",
            parameters: &[exact("range")],
            summary: "The primes in a range a..b, both ends included.",
            cost: "a primality test for each number",
            example: "primes(10..30)",
            run: |call| match call.value(0) {
                Value::Range(range) => Value::list(
                    primes_in(range, size_of::<(Value, u64)>() as f64, call.context())?
                        .into_iter()
                        .map(Value::integer),
                ),
                _ => Err(call
                    .expected(0, "a range")
                    .with_hint("write primes(2..100)")),
            },
        },
        Builtin {
            name: "next_prime",
            parameters: &[exact("n")],
            summary: "The least prime above n, if that is below 2^64.",
            cost: "about log n primality tests",
            example: "next_prime(10^6)",
            run: |call| {
                let first = word(&(call.integer(0)? + IBig::ONE))?;
                (first..=u64::MAX)
                    .find(|&n| is_prime(n))
                    .map(Value::integer)
                    .ok_or_else(too_large)
            },
        },
        Builtin {
            name: "is_prime",
            parameters: &[exact("n")],
            summary: "Whether n, below 2^64, is prime. The test is deterministic.",
            cost: "log n products",
            example: "is_prime(2^61 - 1)",
            run: |call| Ok(is_prime(word(&call.integer(0)?)?).into()),
        },
        Builtin {
            name: "irem",
            parameters: &[exact("a"), exact("n")],
            summary: "The integer from 0 to |n| - 1 that is congruent to a. Unlike `mod` it takes any n but zero.",
            cost: "a division",
            example: "[p for p in primes(2..40) if irem(p, 4) == 1]",
            run: |call| match (call.integer(0)?, call.integer(1)?) {
                (_, n) if n.is_zero() => Err(arith::Error::DivisionByZero.into()),
                (a, n) => Ok(Value::integer(a.rem_euclid(n))),
            },
        },
        Builtin {
            name: "lift",
            parameters: &[value("a")],
            summary: "The integer from 0 to p - 1 in the class of a residue, item by item on a list.",
            cost: "constant",
            example: "lift(1/2 mod 7) + 10",
            run: |call| {
                call.value(0)
                    .map_leaves(&mut |leaf| match (leaf.as_scalar(), leaf.as_integer()) {
                        (Some(Value::Residue(_, c)), _) => call.count(c),
                        (_, Some(n)) => call.count(n),
                        _ => Err(call.expected(0, "a residue")),
                    })
            },
        },
        Builtin {
            name: "gcd",
            parameters: &[exact("a"), exact("b")],
            summary: "The greatest common divisor of two integers, or the monic one of two polynomials. For operators see `gcrd`.",
            cost: "quasi-linear modulo p",
            example: "gcd(x^2 - 1, x^3 - 1)",
            run: gcd,
        },
        Builtin {
            name: "factorial",
            parameters: &[exact("n")],
            summary: "The product 1*2*…*n.",
            cost: "log n rounds of products",
            example: "factorial(20)",
            run: |call| {
                let n = call.natural(0)?;
                product(call, &falling(call, &Value::integer(n), n)?)
            },
        },
        Builtin {
            name: "binomial",
            parameters: &[exact("n"), exact("k")],
            summary: "The binomial coefficient n*(n - 1)*…*(n - k + 1)/k!, for a rational n. It is 0 for a negative k.",
            cost: "k products",
            example: "[binomial(2*n, n) for n in 0..5]",
            run: binomial,
        },
    ],
};

fn too_large() -> Error {
    Error::new("primes are tested only below 2^64")
}

/// Negative numbers count as 0.
fn word(n: &IBig) -> Result<u64> {
    u64::try_from(n.max(&IBig::ZERO)).map_err(|_| too_large())
}

/// The caller will keep `bytes_each` for each prime.
pub(super) fn primes_in(range: &Range, bytes_each: f64, context: &Context) -> Result<Vec<u64>> {
    let last = range.last.to_f64().value().clamp(3.0, f64::MAX);
    let count = range.count().to_f64().value().min(last) / (last.ln() - 1.0).max(1.0);
    context.reserve(count * bytes_each, "this list of primes", None)?;
    let mut primes = Vec::new();
    for n in word(&range.first)?..=word(&range.last)? {
        if is_prime(n) {
            context.check()?;
            primes.push(n);
        }
    }
    Ok(primes)
}

fn gcd(call: &mut Call) -> Result<Value> {
    if let [
        Value::Number(_) | Value::Count(_),
        Value::Number(_) | Value::Count(_),
    ] = call.values()
    {
        let (a, b) = (call.integer(0)?, call.integer(1)?);
        return Ok(if a.is_zero() && b.is_zero() {
            Value::integer(0)
        } else {
            Value::integer(a.gcd(b))
        });
    }
    if let Some(index) = call
        .values()
        .iter()
        .position(|v| !v.is_scalar() && v.type_name() != "polynomial")
    {
        return Err(call
            .expected(index, "an integer or a polynomial")
            .with_hint("gcrd(A, B) takes operators"));
    }
    over_field!(call.values(), |field| {
        let (like, pair) = call.calculator().functions(field, call.values())?;
        Ok(like.part(pair[0].numerator().gcd(&pair[1].numerator()).into()))
    })
}

/// top, top − 1, …: `count` numbers, if their product fits in memory.
fn falling(call: &Call, top: &Value, count: u64) -> Result<Vec<Value>> {
    let each = top.bytes() + (count.max(1) as f64).log2();
    call.context()
        .reserve(2.0 * count as f64 * each, "this product", None)?;
    (0..count)
        .map(|k| call.calculator().add(top, &Value::integer(-i128::from(k))))
        .collect()
}

/// Computed over Q even inside `mod`, where k! may vanish.
fn binomial(call: &mut Call) -> Result<Value> {
    let top = call
        .value(0)
        .as_scalar()
        .filter(|n| n.field().is_none())
        .ok_or_else(|| call.expected(0, "a rational number"))?;
    let mut k = call.integer(1)?;
    if let Some(n) = top.as_integer().filter(|n| *n >= IBig::ZERO) {
        k = (n - &k).min(k);
    }
    if k < IBig::ZERO {
        return Ok(Value::integer(0));
    }
    let k = u64::try_from(k).unwrap_or(u64::MAX);
    let exact_product = |top: &Value| product(call, &falling(call, top, k)?);
    call.calculator()
        .divide(&exact_product(&top)?, &exact_product(&Value::integer(k))?)
}
