//! Terms of a series over Q modulo prime powers: the option `modulus`, and `sweep_terms`.

use dashu_base::BitTest;
use dashu_ratio::RBig;

use super::sequences::numbers;
use super::sweeps::primes;
use super::{Call, Request};
use crate::arith::{Fp, Poly, Rationals};
use crate::operator::Operator;
use crate::sequence::congruences::{self, PrimePower};
use crate::syntax::Name;
use crate::syntax::error::{Error, Result};
use crate::value::{Form, Value};

/// The operator and the first terms, which are the first two arguments.
fn series(call: &Call) -> Result<(Operator<Rationals>, Vec<RBig>)> {
    if let Some((index, field)) = (0..2).find_map(|index| Some((index, call.value(index).field()?)))
    {
        let error = Error::new(format!(
            "terms modulo prime powers come from a series over Q, and this is modulo {}",
            field.p()
        ));
        return Err(call.blame(index, error.with_hint("leave out the `mod`")));
    }
    let (_, [operator]) = call.operators(&Rationals)?;
    Ok((operator, numbers(call, &Rationals, 1)?))
}

fn modulus(call: &Call) -> Result<PrimePower> {
    PrimePower::of(&call.integer(3)?, call.context())?.ok_or_else(|| {
        let error = Error::new("`modulus` must be a power of a prime below 2^62")
            .with_hint("for another modulus, take each of its prime powers in turn");
        call.blame(3, error)
    })
}

/// `terms` with a `modulus`.
pub(super) fn terms(call: &mut Call) -> Result<Value> {
    let (operator, start) = series(call)?;
    let len = call.natural(2)?;
    let power = modulus(call)?;
    let bytes = 2 * (size_of::<Value>() + call.integer(3)?.bit_len() / 8);
    let context = call.context();
    context.reserve(
        len as f64 * bytes as f64,
        "a list of this length",
        Some("term"),
    )?;
    let terms = congruences::terms_modulo(&operator, &start, len, power, context)?;
    Value::list(terms.into_iter().map(Value::integer))
}

/// `term` with a `modulus`.
pub(super) fn term(call: &mut Call) -> Result<Value> {
    let (operator, start) = series(call)?;
    let index = call.natural(2)?;
    let term = congruences::term_modulo(&operator, &start, index, modulus(call)?, call.context())?;
    Ok(Value::integer(term))
}

/// The option `index`, as a polynomial in the prime.
fn index_polynomial(call: &Call) -> Result<Poly<Rationals>> {
    if !call.has(3) {
        return Ok(Poly::from_integers(&Rationals, &[-1, 1]));
    }
    let value = call.value(3);
    if value.form() == Some(Form::Polynomial) && value.field().is_none() {
        let index = call.import(&Rationals, 3)?.expanded(call.context())?;
        if let [index] = index.shape.parts()
            && index.numerator().degree() == Some(1)
        {
            return Ok(index.numerator().into_owned());
        }
    }
    let error = Error::new("`index` must be a polynomial of degree 1 over Q")
        .with_hint("x stands for the prime, as in `index = (x - 1)/2`");
    Err(call.blame(3, error))
}

pub(super) fn sweep_terms(call: &mut Call) -> Result<Value> {
    let (operator, start) = series(call)?;
    let primes = primes(call, 2)?;
    let index = index_polynomial(call)?;
    let exponent = if call.has(4) { call.size(4)? } else { 1 };
    if exponent == 0 {
        return Err(call.blame(4, Error::new("`power` must be at least 1")));
    }
    let wanted = |&p: &u64| {
        let index = index.eval(&p.into());
        if !index.denominator().is_one() || index < RBig::ZERO {
            return Ok(None);
        }
        let too_far = |_| {
            call.blame(
                3,
                Error::new(format!("at p = {p} the index is 2^64 or more")),
            )
        };
        let index = u64::try_from(index.numerator()).map_err(too_far)?;
        let field = Fp::of_prime(p);
        Ok(Some((index, PrimePower { field, exponent })))
    };
    let wanted = primes.iter().map(wanted).collect::<Result<Vec<_>>>()?;
    let terms = congruences::sweep_terms(&operator, &start, &wanted, call.context())?;
    let count = terms.len();
    let names = ["p", "term"].map(Name::from);
    let record = |(p, term): (&u64, Option<_>)| {
        let fields = [
            Value::integer(*p),
            term.map_or(Value::Nothing, Value::integer),
        ];
        Value::record(names.iter().cloned().zip(fields))
    };
    let rows = Value::try_list(primes.iter().zip(terms).map(record))?;
    if let Err(interruption) = call.context().check() {
        // An empty result is not worth the binding that it would replace.
        if count == 0 {
            return Err(interruption.into());
        }
        call.caller.host_mut().note(&format!(
            "this sweep is partial: it has the first {count} of its {} primes",
            primes.len()
        ));
        call.caller.carry_out(Request::KeepInterrupted {
            rows: rows.clone(),
            is_written: false,
        })?;
    }
    Ok(rows)
}
