//! Between an operator and the recurrence of the coefficients of its series solutions.

use crate::arith::{Context, Error, Field, Poly, Result};
use crate::operator::{Operator, times_linear};
use crate::solutions::taylor_recurrence;

/// Polynomials c_0, …, c_s in n such that Σ c_i(n)·a(n + i) = 0 for every series solution
/// Σ a(n)·x^n and every integer n, with a(n) = 0 for n < 0. Neither c_0 nor c_s is zero.
///
/// Over Q they have coprime integer coefficients, and modulo p the last is monic. A common factor
/// in n stays, since the recurrence without it may fail at its roots.
///
/// ```
/// use dfq::{Context, Operator, Poly, Rationals};
///
/// // The coefficients of exp(x) satisfy (n + 1)·a(n + 1) − a(n) = 0.
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// let operator = Operator::from_polys(&Rationals, vec![poly(&[-1]), poly(&[1])]);
/// assert_eq!(dfq::recurrence(&operator, &Context::default())?, [poly(&[-1]), poly(&[1, 1])]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn recurrence<F: Field>(operator: &Operator<F>, context: &Context) -> Result<Vec<Poly<F>>> {
    taylor_recurrence(operator, context)
}

/// A primitive operator that kills Σ a(n)·x^n for every sequence with Σ c_i(n)·a(n + i) = 0 for all
/// n ≥ 0, from c_0, …, c_s.
///
/// ```
/// use dfq::{Context, Operator, Poly, Rationals};
///
/// // (n + 1)·a(n + 1) = 2·a(n) gives D − 2.
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// let operator = dfq::from_recurrence(&[poly(&[-2]), poly(&[1, 1])], &Context::default())?;
/// assert_eq!(operator, Operator::from_polys(&Rationals, vec![poly(&[-2]), poly(&[1])]));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn from_recurrence<F: Field>(coeffs: &[Poly<F>], context: &Context) -> Result<Operator<F>> {
    from_recurrence_since(0, coeffs, context)
}

/// Refuses a recurrence that leaves too many first terms free. Each raises the order by one.
pub(super) fn reserve_free_terms<F: Field>(count: i64, context: &Context) -> Result<()> {
    let bytes = (count.max(0) as f64).powi(2) * size_of::<F::Elem>() as f64;
    context.reserve(bytes, "the operator of this recurrence", None)
}

/// As [`from_recurrence`], for all n ≥ `start`. Terms of negative index are zero.
pub(super) fn from_recurrence_since<F: Field>(
    start: i64,
    coeffs: &[Poly<F>],
    context: &Context,
) -> Result<Operator<F>> {
    reserve_free_terms::<F>(start, context)?;
    let Some(span) = coeffs.iter().rposition(|c| !c.is_zero()) else {
        return Err(Error::Domain(
            "the recurrence is zero, so every sequence satisfies it".into(),
        ));
    };
    let (field, coeffs) = (coeffs[span].field(), &coeffs[..=span]);
    // The operator Σ x^(s−i)·c_i(θ − i) takes the series to a polynomial of degree below
    // s + start. Its power x^e comes from the recurrence at n = e − s, and θ − e removes that.
    let mut powers = Vec::new();
    for e in 0..(span as i64 + start).max(0) as usize {
        context.check()?;
        let n = field.integer(e as i64 - span as i64);
        let is_new = (e as u64) < field.characteristic()
            || field.characteristic() == 0
            || !powers.contains(&field.integer(e as i64));
        if is_new
            && coeffs[span.saturating_sub(e)..]
                .iter()
                .rev()
                .any(|c| !field.is_zero(&c.eval(&n)))
        {
            powers.push(field.integer(e as i64));
        }
    }
    operator_of_recurrence(coeffs, &powers, context)
}

/// The primitive form of ∏ (θ − e)·Σ x^(s−i)·c_i(θ − i), over the e in `powers`. Without them it
/// kills the series of the sequences that meet the recurrence at the negative n too.
pub(super) fn operator_of_recurrence<F: Field>(
    coeffs: &[Poly<F>],
    powers: &[F::Elem],
    context: &Context,
) -> Result<Operator<F>> {
    let span = coeffs.len() - 1;
    let field = coeffs[span].field();
    let order = powers.len() + coeffs.iter().map(Poly::len).fold(1, usize::max) - 1;
    let digits = if field.characteristic() == 0 {
        order as f64 * (order as f64 + 1.0).log2() / 4.0
    } else {
        0.0
    };
    let terms = coeffs.iter().filter(|c| !c.is_zero()).count() as f64;
    let slots = (order + span + 1) as f64 * size_of::<F::Elem>() as f64;
    context.reserve(
        3.0 * (order as f64 + 1.0) * (slots + terms * digits),
        "the operator of this recurrence",
        None,
    )?;
    let mut columns = vec![vec![field.zero(); order + span + 1]; order + 1];
    for (i, c) in coeffs.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        let lag = span - i;
        let mut falling = Vec::new();
        for coeff in c
            .translate(&field.integer(-(i as i64)))
            .coeffs()
            .iter()
            .rev()
        {
            context.check()?;
            falling = times_linear(field, falling, &field.zero());
            falling[0] = field.add(&falling[0], coeff);
        }
        for e in powers {
            context.check()?;
            falling = times_linear(field, falling, &field.sub(&field.integer(lag as i64), e));
        }
        for (k, coeff) in falling.into_iter().enumerate() {
            columns[k][k + lag] = coeff;
        }
    }
    let polys = columns.into_iter().map(|column| Poly::new(field, column));
    Ok(Operator::from_polys(field, polys.collect()).primitive())
}
