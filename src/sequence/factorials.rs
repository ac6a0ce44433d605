//! Factorials and binomial coefficients, over Q and modulo p.

use std::cell::RefCell;
use std::sync::LazyLock;

use dashu_base::{BitTest, Signed};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::term;
use crate::arith::modular::multiply;
use crate::arith::{Context, Field, Fp, Result};
use crate::operator::Operator;

/// The peak of a product, in copies of its result.
const WORKING_COPIES: f64 = 8.0;

/// So many words are multiplied one by one. More are split in halves.
const WORDS_IN_LEAF: usize = 32;

/// binomial(n, k) is made from its prime factors if n is at most this multiple of k. Beyond it,
/// sieving up to n takes longer than dividing the product of k numbers by k!.
const MOST_SIEVED_PER_FACTOR: u64 = 64;

/// The primes below this are sieved once.
const KEPT_PRIMES_BOUND: usize = 1 << 16;

/// Modulo p, one factorial in so many is remembered,
const FACTORIAL_STEP: u64 = 32;

/// up to this one. A later one takes about √n steps, by the giant steps of [`term`].
const LAST_KEPT_FACTORIAL: u64 = 1 << 24;

/// The product of the integers at the positions from `start` to before `end`.
fn product(start: u64, end: u64, at: &dyn Fn(u64) -> IBig, context: &Context) -> Result<IBig> {
    if end - start <= WORDS_IN_LEAF as u64 {
        return Ok((start..end).fold(IBig::ONE, |product, i| product * at(i)));
    }
    context.check()?;
    let middle = start.midpoint(end);
    let low = product(start, middle, at, context)?;
    Ok(multiply(&low, &product(middle, end, at, context)?))
}

fn reserve(bits: f64, context: &Context) -> Result<()> {
    context.reserve(WORKING_COPIES * bits / 8.0, "this product", None)
}

/// A bound on the bits of n!.
pub(crate) fn factorial_bits(n: u64) -> f64 {
    n as f64 * (n.max(1) as f64).log2()
}

pub(crate) fn factorial(n: u64, context: &Context) -> Result<IBig> {
    reserve(factorial_bits(n), context)?;
    product(0, n, &|i| (i + 1).into(), context)
}

/// Eratosthenes's sieve.
fn primes_up_to(n: usize) -> Vec<u64> {
    let mut is_composite = vec![false; n + 1];
    let mut primes = Vec::new();
    for q in 2..=n {
        if !is_composite[q] {
            primes.push(q as u64);
            let multiples = is_composite.iter_mut().skip(q.saturating_mul(q));
            multiples.step_by(q).for_each(|mark| *mark = true);
        }
    }
    primes
}

/// binomial(n, k) for k ≤ n. By Kummer's theorem, the exponent of a prime q in it is the number of
/// powers of q modulo which k exceeds n, and that power of q is at most n.
fn from_prime_factors(n: u64, k: u64, context: &Context) -> Result<IBig> {
    static KEPT: LazyLock<Vec<u64>> = LazyLock::new(|| primes_up_to(KEPT_PRIMES_BOUND));
    context.reserve(4.0 * n as f64, "this product", None)?;
    let sieved = (n as usize > KEPT_PRIMES_BOUND).then(|| primes_up_to(n as usize));
    let primes = sieved.as_ref().unwrap_or_else(|| &KEPT);
    let mut words = Vec::new();
    let mut word = 1u64;
    for &q in primes.iter().take_while(|&&q| q <= n) {
        let powers = std::iter::successors(Some(q), |power| power.checked_mul(q));
        for power in powers.take_while(|&power| power <= n) {
            if k % power > n % power {
                word = word.checked_mul(q).unwrap_or_else(|| {
                    words.push(word);
                    q
                });
            }
        }
    }
    words.push(word);
    product(
        0,
        words.len() as u64,
        &|i| words[i as usize].into(),
        context,
    )
}

/// The lesser of k and n − k, if n is a natural number, and else k.
fn fewest_factors(top: &RBig, k: &IBig) -> IBig {
    match top.is_int() && !top.numerator().is_negative() {
        true => (top.numerator() - k).min(k.clone()),
        false => k.clone(),
    }
}

/// About the bits of a binomial coefficient, by the bound (e·n/k)^k.
pub(crate) fn binomial_bits(top: &RBig, k: &IBig) -> f64 {
    let k = fewest_factors(top, k).to_f64().value().clamp(0.0, f64::MAX);
    let size = top.numerator().bit_len() as f64;
    let below = top.denominator().bit_len() as f64 - 1.0;
    k * ((size - k.max(1.0).log2()).max(0.0) + 2.0 + 2.0 * below)
}

/// top·(top − 1)·…·(top − k + 1)/k!, which is 0 for a negative k.
pub(crate) fn binomial(top: &RBig, k: &IBig, context: &Context) -> Result<RBig> {
    let k = fewest_factors(top, k);
    if k.is_negative() {
        return Ok(RBig::ZERO);
    }
    let k = u64::try_from(k).unwrap_or(u64::MAX);
    if let (Ok(n), true) = (u64::try_from(top.numerator()), top.is_int())
        && n / MOST_SIEVED_PER_FACTOR <= k
    {
        return Ok(from_prime_factors(n, k, context)?.into());
    }
    from_falling_product(top, k, context)
}

fn from_falling_product(top: &RBig, k: u64, context: &Context) -> Result<RBig> {
    let (a, b) = (top.numerator(), top.denominator().as_ibig());
    let each = (a.bit_len() + b.bit_len()) as f64;
    reserve(k as f64 * each + factorial_bits(k), context)?;
    let falling = product(0, k, &|i| a - b * i, context)?;
    let divisor = factorial(k, context)?;
    Ok(match top.is_int() {
        true => (falling / divisor).into(),
        false => RBig::from_parts_signed(falling, divisor * b.pow(k as usize)),
    })
}

/// `start` times the residues of the integers from `first` to `last`.
fn times_range(field: &Fp, start: u64, first: u64, last: u64) -> u64 {
    (first..=last).fold(start, |product, i| field.mul(&product, &i))
}

/// n! modulo p. A sum over binomial coefficients asks for many with one prime, so each thread
/// remembers some for the last.
pub(crate) fn factorial_modulo(field: &Fp, n: u64, context: &Context) -> Result<u64> {
    thread_local! {
        static KEPT: RefCell<(u64, Vec<u64>)> = const { RefCell::new((0, Vec::new())) };
    }
    if n >= field.p() {
        return Ok(0);
    }
    if n > LAST_KEPT_FACTORIAL {
        let exponential = Operator::from_integers(field, &[&[-1], &[1]]);
        let inverse = term(&exponential, &[1], n, context)?;
        return Ok(field.inv(&inverse).expect("n is below p"));
    }
    let index = n / FACTORIAL_STEP;
    let earlier = KEPT.with_borrow_mut(|(p, kept)| {
        if *p != field.p() {
            (*p, *kept) = (field.p(), vec![1]);
        }
        for step in kept.len() as u64..=index {
            let last = step * FACTORIAL_STEP;
            let before = kept[kept.len() - 1];
            kept.push(times_range(field, before, last - FACTORIAL_STEP + 1, last));
        }
        kept[index as usize]
    });
    Ok(times_range(field, earlier, index * FACTORIAL_STEP + 1, n))
}

/// binomial(top, k) modulo p, for a `top` whose denominator p does not divide. By Lucas's theorem
/// it is the product of the binomial coefficients of their p-adic digits.
pub(crate) fn binomial_modulo(field: &Fp, top: &RBig, k: &UBig, context: &Context) -> Result<u64> {
    let p = field.p();
    let (mut top, mut k) = (top.clone(), k.clone());
    let mut result = 1;
    while !k.is_zero() {
        context.check()?;
        let digit = field.reduce_rational(&top)?;
        let Some(rest) = digit.checked_sub(&k % p) else {
            return Ok(0);
        };
        let least = rest.min(digit - rest);
        let factorial = |n| factorial_modulo(field, n, context);
        let (above, below) = if digit > LAST_KEPT_FACTORIAL && least <= LAST_KEPT_FACTORIAL {
            (times_range(field, 1, digit - least + 1, digit), 1)
        } else {
            (factorial(digit)?, factorial(digit - least)?)
        };
        let below = field.inv(&field.mul(&below, &factorial(least)?));
        result = field.mul(
            &field.mul(&result, &above),
            &below.expect("digits are below p"),
        );
        top = (top - RBig::from(digit)) / RBig::from(p);
        k /= p;
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::fp;

    #[test]
    fn prime_factors_agree_with_the_falling_product() {
        let context = Context::default();
        let beyond = KEPT_PRIMES_BOUND as u64 + 1;
        let small = (0..40).flat_map(|n| (0..=n).map(move |k| (n, k)));
        for (n, k) in small.chain([(3000, 1400), (beyond - 1, 300), (beyond, 300)]) {
            let plain = from_falling_product(&n.into(), k, &context).unwrap();
            assert_eq!(plain, from_prime_factors(n, k, &context).unwrap().into());
        }
    }

    #[test]
    fn residues_agree_with_the_numbers() {
        let context = Context::default();
        for p in [2, 3, 7, 101, 4611686018427387847] {
            let field = fp(p);
            for k in [0u64, 1, 2, 7, 31, 32, 33, 64, 100, 101] {
                let exact = field.reduce_integer(&factorial(k, &context).unwrap());
                assert_eq!(factorial_modulo(&field, k, &context).unwrap(), exact);
                for top in ["0", "50", "214", "-9", "-1/5", "100000000000000000000007"] {
                    let top = top.parse().unwrap();
                    let exact = binomial(&top, &k.into(), &context).unwrap();
                    let residue = binomial_modulo(&field, &top, &k.into(), &context);
                    assert_eq!(residue, field.reduce_rational(&exact), "{top} {k} {p}");
                }
            }
        }
    }

    #[test]
    fn giant_steps_agree_with_wilsons_theorem() {
        let p = 16777259;
        assert!(p > LAST_KEPT_FACTORIAL + 1);
        let residue = factorial_modulo(&fp(p), p - 1, &Context::default());
        assert_eq!(residue, Ok(p - 1));
    }
}
