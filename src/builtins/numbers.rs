//! Integers and primes.

use dashu_base::{Abs, BitTest, DivEuclid, DivRem, Gcd, RemEuclid, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Builtin, Call, Subject, exact};
use crate::arith::{self, Context, Poly, is_prime};
use crate::sequence::factorials;
use crate::syntax::error::{Error, Result};
use crate::value::Value;
use crate::value::{Form, Range, not_an_integer, over_field};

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
            summary: "The integer from 0 to |n| - 1 that is congruent to a. It is a true integer inside any `mod`.",
            cost: "a division",
            example: "[p for p in primes(2..40) if irem(p, 4) == 1]",
            run: |call| call.true_integer(call.integer(0)?.rem_euclid(divisor(call)?)),
        },
        Builtin {
            name: "iquo",
            parameters: &[exact("a"), exact("n")],
            summary: "The integer quotient, with a == iquo(a, n)*n + irem(a, n). For a positive n it rounds down.",
            cost: "a division",
            example: "[iquo(7, 2), iquo(-7, 2)]",
            run: |call| call.true_integer(call.integer(0)?.div_euclid(divisor(call)?)),
        },
        Builtin {
            name: "gcd",
            parameters: &[exact("a"), exact("b").optional()],
            summary: "The greatest common divisor of two integers, or the monic one of two polynomials, or that of a list. \
                      For operators see `gcrd`.",
            cost: "quasi-linear modulo p",
            example: "gcd(x^2 - 1, x^3 - 1)",
            run: |call| common(call, Common::Divisor),
        },
        Builtin {
            name: "lcm",
            parameters: &[exact("a"), exact("b").optional()],
            summary: "The least common multiple of two integers, or the monic one of two polynomials, or that of a list. \
                      For operators see `lclm`.",
            cost: "a gcd and a product",
            example: "lcm(4, 6)",
            run: |call| common(call, Common::Multiple),
        },
        Builtin {
            name: "kronecker",
            parameters: &[exact("a"), exact("n")],
            summary: "The Kronecker symbol (a/n). For an odd prime n it is 1 for a square, -1 for a non-square and 0 for a multiple of n.",
            cost: "quadratic in the digits",
            example: "[kronecker(2, p) for p in primes(3..20)]",
            run: |call| {
                let n = call.integer(1)?;
                let a = match call.value(0).as_scalar() {
                    Some(Value::Residue(field, c)) if n == field.p().into() && n.bit(0) => c.into(),
                    _ => call.integer(0)?,
                };
                call.true_integer(kronecker(a, n, call.context())?)
            },
        },
        Builtin {
            name: "abs",
            parameters: &[exact("a")],
            summary: "The absolute value of a rational number, item by item on a list.",
            cost: "linear",
            example: "abs(-3/4)",
            run: |call| each_number(call, |a| Value::Number(a.abs())),
        },
        Builtin {
            name: "floor",
            parameters: &[exact("a")],
            summary: "The largest integer that is at most a, item by item on a list.",
            cost: "a division",
            example: "floor(-7/2)",
            run: |call| each_number(call, |a| Value::integer(a.floor())),
        },
        Builtin {
            name: "digits",
            parameters: &[exact("n"), exact("base").optional()],
            summary: "The digits of |n|, lowest first as in `coeffs`, in base 10 or the given one. Zero has none. \
                      PARI/GP and Mathematica list them highest first.",
            cost: "log n rounds of divisions",
            example: "digits(100, 7)",
            run: digits,
        },
        Builtin {
            name: "random",
            parameters: &[exact("choices"), exact("seed").named("0")],
            summary: "An item of a range or a list, each as likely. The draws repeat from run to run; `seed` starts another sequence.",
            cost: "linear in the digits",
            example: "[random(1..6, seed = 2024), random(1..6)]",
            run: random,
        },
        Builtin {
            name: "factorial",
            parameters: &[exact("n")],
            summary: "The product 1*2*…*n. Inside `mod p` a large one is computed modulo p.",
            cost: "log n rounds of products; modulo p, about √n steps",
            example: "factorial(20)",
            run: factorial,
        },
        Builtin {
            name: "binomial",
            parameters: &[exact("n"), exact("k")],
            summary: "The binomial coefficient n*(n - 1)*…*(n - k + 1)/k!, for a rational n. It is 0 for a negative k. \
                      Inside `mod p` a large one is computed modulo p, by Lucas's theorem.",
            cost: "log k rounds of products; modulo p, three factorials for each digit of k",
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

fn divisor(call: &Call) -> Result<IBig> {
    match call.integer(1)? {
        n if n.is_zero() => Err(arith::Error::DivisionByZero.into()),
        n => Ok(n),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Common {
    Divisor,
    Multiple,
}

fn common(call: &Call, wanted: Common) -> Result<Value> {
    let items = if call.has(1) {
        call.values().to_vec()
    } else {
        call.list(0)?.items().to_vec()
    };
    let culprit = |position: usize| if call.has(1) { position } else { 0 };
    if items.iter().all(Value::is_number) {
        let mut result = UBig::from(wanted == Common::Multiple);
        for (position, item) in items.iter().enumerate() {
            call.context().check()?;
            let refusal = || call.blame(culprit(position), not_an_integer("each number", item));
            let n = item.as_integer().ok_or_else(refusal)?.unsigned_abs();
            result = match wanted {
                Common::Divisor if n.is_zero() => result,
                Common::Divisor => result.gcd(n),
                Common::Multiple if n.is_zero() => n,
                Common::Multiple => &n / (&result).gcd(&n) * result,
            };
        }
        return call.true_integer(result);
    }
    let is_unfit = |item: &Value| !item.is_scalar() && item.form() != Some(Form::Polynomial);
    if let Some(position) = items.iter().position(is_unfit) {
        return Err(call
            .expected(culprit(position), "an integer or a polynomial")
            .with_hint("gcrd(A, B) and lclm(A, B) take operators"));
    }
    // Residues are what `mod` has made of integers that grew large.
    if call.caller.enclosing_field().is_some() && items.iter().all(Value::is_scalar) {
        let position = items.iter().position(|item| !item.is_number()).unwrap_or(0);
        return Err(call.blame(
            culprit(position),
            not_an_integer("each number", &items[position]),
        ));
    }
    let enclosing = call
        .caller
        .enclosing_field()
        .map(|field| Value::Residue(field, 0));
    over_field!(items.iter().chain(&enclosing), |field| {
        let (like, functions) = call.calculator().functions(field, &items)?;
        let mut result = functions[0].numerator().into_owned();
        for f in &functions {
            call.context().check()?;
            result = match wanted {
                Common::Divisor => result.gcd_within(&f.numerator(), call.context())?,
                Common::Multiple if f.is_zero() || result.is_zero() => Poly::zero(field),
                Common::Multiple => result.lcm(&f.numerator()).monic(),
            };
        }
        Ok(like.part(result.into()))
    })
}

/// By quadratic reciprocity.
fn kronecker(a: IBig, n: IBig, context: &Context) -> Result<i8> {
    if n.is_zero() {
        return Ok(a.unsigned_abs().is_one().into());
    }
    let modulo_8 = |n: &IBig| u8::try_from(n.rem_euclid(IBig::from(8))).unwrap_or(0);
    let symbol_of_2 = |n: &IBig| [0, 1, 0, -1, 0, -1, 0, 1][usize::from(modulo_8(n))];
    let mut symbol: i8 = if a.is_negative() && n.is_negative() {
        -1
    } else {
        1
    };
    let twos = n.trailing_zeros().unwrap_or(0);
    if twos > 0 {
        symbol *= i8::pow(symbol_of_2(&a), if twos % 2 == 1 { 1 } else { 2 });
    }
    let mut n = n.abs() >> twos;
    let mut a = IBig::from(a.rem_euclid(&n));
    while let Some(twos) = a.trailing_zeros() {
        context.check()?;
        a >>= twos;
        if twos % 2 == 1 {
            symbol *= symbol_of_2(&n);
        }
        if a.bit(1) && n.bit(1) {
            symbol = -symbol;
        }
        (a, n) = (n % &a, a);
    }
    Ok(if n.is_one() { symbol } else { 0 })
}

fn each_number(call: &Call, image: fn(RBig) -> Value) -> Result<Value> {
    let whole = match call.value(0).to_list(call.context())? {
        Some(list) => Value::List(list),
        None => call.value(0).clone(),
    };
    whole.map_leaves(&mut |leaf| match leaf.as_scalar() {
        Some(Value::Number(a)) => Ok(image(a)),
        _ => Err(call.expected(0, "a rational number")),
    })
}

fn digits(call: &mut Call) -> Result<Value> {
    let n = call.integer(0)?.unsigned_abs();
    let base = if call.has(1) {
        call.integer(1)?
    } else {
        10.into()
    };
    if base < 2.into() {
        return Err(call.blame(1, Error::new("the base must be at least 2")));
    }
    let base = base.unsigned_abs();
    let count = n.bit_len() / (base.bit_len() - 1);
    call.context().reserve(
        2.0 * count as f64 * size_of::<Value>() as f64,
        "this list of digits",
        None,
    )?;
    // The powers base^(2^i) that are at most n cut it in halves, from the largest down.
    let powers = std::iter::successors(Some(base), |power| Some(power.sqr()));
    let powers: Vec<_> = powers.take_while(|power| *power <= n).collect();
    let mut parts = vec![n];
    for power in powers.iter().rev() {
        let mut halves = Vec::with_capacity(2 * parts.len());
        for part in parts {
            call.context().check()?;
            let (high, low) = part.div_rem(power);
            halves.extend([low, high]);
        }
        halves.pop_if(|top| top.is_zero());
        parts = halves;
    }
    parts.pop_if(|top| top.is_zero());
    Value::list(parts.into_iter().map(Value::integer))
}

fn random(call: &mut Call) -> Result<Value> {
    let count = call
        .value(0)
        .item_count()
        .ok_or_else(|| call.expected(0, "a range or a list"))?;
    let count = count.unsigned_abs();
    if count.is_zero() {
        return Err(call.blame(0, Error::new("there is nothing to choose from")));
    }
    if call.has(1) {
        *call.caller.random_state() = call.natural(1)?;
    }
    let state = call.caller.random_state();
    let mut generator = fastrand::Rng::with_seed(*state);
    let bits = (&count - UBig::ONE).bit_len();
    let index = loop {
        let bytes: Vec<u8> = (0..bits.div_ceil(64))
            .flat_map(|_| generator.u64(..).to_le_bytes())
            .collect();
        let mut index = UBig::from_le_bytes(&bytes);
        index.clear_high_bits(bits);
        if index < count {
            break index;
        }
    };
    *state = generator.get_seed();
    match call.value(0) {
        Value::Range(range) => Ok(Value::integer(&range.first + index)),
        _ => Ok(call.list(0)?.items()[usize::try_from(index).unwrap_or(0)].clone()),
    }
}

fn factorial(call: &mut Call) -> Result<Value> {
    let n = call.natural(0)?;
    Ok(
        match call.caller.field_for_number(factorials::factorial_bits(n)) {
            Some(field) => Value::Residue(
                field,
                factorials::factorial_modulo(&field, n, call.context())?,
            ),
            None => Value::integer(factorials::factorial(n, call.context())?),
        },
    )
}

fn binomial(call: &mut Call) -> Result<Value> {
    let Some(Value::Number(top)) = call.value(0).as_scalar() else {
        return Err(call.expected(0, "a rational number"));
    };
    let k = call.integer(1)?;
    match call
        .caller
        .field_for_number(factorials::binomial_bits(&top, &k))
    {
        Some(field) if let Ok(k) = k.clone().try_into() => {
            let residue = factorials::binomial_modulo(&field, &top, &k, call.context())?;
            Ok(Value::Residue(field, residue))
        }
        _ => Ok(Value::Number(factorials::binomial(
            &top,
            &k,
            call.context(),
        )?)),
    }
}
