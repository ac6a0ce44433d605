//! The coefficients of the power series solution with given first terms.

use super::ansatz::gcd;
use super::splitting;
use crate::arith::{Context, Error, Field, Matrix, Poly, Result};
use crate::operator::{Operator, Recurrence};
use crate::solutions::Taylor;

/// The first `len` coefficients of the power series solution that begins with `start`, over F_p or Q.
///
/// The origin may be singular. It is an error, which names the index, if `start` contradicts the
/// operator or leaves a coefficient free, or if the recurrence would divide by p. It takes
/// O(r·(r + d)·`len`) operations on numbers.
///
/// ```
/// use dfq::{Context, Field, Operator, Poly, Rationals};
///
/// // (1 − 4x)·D − 2 kills the series of the central binomial coefficients.
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// let operator = Operator::from_polys(&Rationals, vec![poly(&[-2]), poly(&[1, -4])]);
/// let terms = dfq::terms(&operator, &[Rationals.one()], 5, &Context::default())?;
/// assert_eq!(terms, [1, 2, 6, 20, 70].map(|n| Rationals.integer(n)));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn terms<F: Field>(
    operator: &Operator<F>,
    start: &[F::Elem],
    len: u64,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let taylor = Taylor::of(operator, context)?;
    announce_unrolling(&taylor, context);
    first_terms(&taylor, start, len, len, context)
}

/// The coefficient of x^`index` in the series of [`terms`]. Modulo p it takes about √`index`
/// operations, and over Q a few products of numbers of `index`·log(`index`) bits.
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// // The coefficient of x^(p − 1) in exp(x) is 1/(p − 1)!, which is −1 by Wilson's theorem.
/// let field = Fp::new(1_000_003)?;
/// let poly = |coeffs: &[i64]| Poly::from_integers(&field, coeffs);
/// let operator = Operator::from_polys(&field, vec![poly(&[-1]), poly(&[1])]);
/// assert_eq!(dfq::term(&operator, &[1], 1_000_002, &Context::default())?, 1_000_002);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn term<F: Field>(
    operator: &Operator<F>,
    start: &[F::Elem],
    index: u64,
    context: &Context,
) -> Result<F::Elem> {
    let taylor = Taylor::of(operator, context)?;
    let (field, span) = (operator.field(), taylor.coeffs.len() - 1);
    let wanted = index.saturating_add(1);
    // Past these, every coefficient follows from those before it.
    let known = taylor.horizon(start.len() as u64).min(wanted);
    let first = first_terms(&taylor, start, known, wanted, context)?;
    if known > index {
        announce_unrolling(&taylor, context);
        return Ok(first[index as usize].clone());
    }
    if first.is_empty() {
        return Ok(field.zero());
    }
    // A recurrence in steps of k is a shorter one on the class of the index modulo k.
    let places = (0..=span).filter(|i| !taylor.coeffs[*i].is_zero());
    let stride = places.fold(0, gcd).max(1);
    let steps = (index - known) / stride as u64 + 1;
    let origin = (index - (steps - 1) * stride as u64) as i64 - span as i64;
    let at = |n: i64| usize::try_from(n).map_or_else(|_| field.zero(), |n| first[n].clone());
    let state: Vec<_> = (origin..origin + span as i64)
        .step_by(stride)
        .map(at)
        .collect();
    if state.iter().all(|term| field.is_zero(term)) {
        return Ok(field.zero());
    }
    let n = Poly::from_integers(field, &[origin, stride as i64]);
    let coeffs: Vec<_> = taylor
        .coeffs
        .iter()
        .step_by(stride)
        .map(|c| c.compose(&n))
        .collect();
    let mut last = if let Some(same) = field.as_prime_field() {
        let state = Matrix::from_entries(&same.field, state.len(), 1, (same.scalars)(state));
        let recurrence = Recurrence::new((same.view)(&coeffs).to_vec());
        let reached = recurrence.advance(&state, 0, steps, context)?;
        (same.scalars_back)(vec![reached[(state.rows() - 1, 0)]])
    } else {
        let same = field.as_rationals().expect("the field is Q");
        let state = (same.scalars)(state);
        let last = splitting::last_term((same.view)(&coeffs), &state, steps, context)?;
        (same.scalars_back)(vec![last])
    };
    Ok(last.swap_remove(0))
}

fn announce_unrolling<F: Field>(taylor: &Taylor<F>, context: &Context) {
    context.algorithm("undetermined coefficients", "Frobenius's method", || {
        format!(
            "each coefficient follows from the {} before it",
            taylor.coeffs.len() - 1
        )
    });
}

/// The first `len` terms, once it is sure that `start` determines the first `wanted`.
pub(super) fn first_terms<F: Field>(
    taylor: &Taylor<F>,
    start: &[F::Elem],
    len: u64,
    wanted: u64,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let (field, given) = (taylor.field(), start.len() as u64);
    let p = field.characteristic();
    let stop = taylor.next_free(given).filter(|k| *k < wanted);
    // Before it names a free coefficient, it looks for a fault in `start`.
    let is_hopeless = stop.is_some() && (p != 0 || taylor.exponents.len() == 1);
    let horizon = taylor.horizon(if is_hopeless { given } else { len.max(given) });
    let open: Vec<_> = taylor.free(given, horizon).collect();
    let mut seeds = vec![
        taylor
            .free(0, given)
            .map(|k| (k, start[k as usize].clone()))
            .collect(),
    ];
    seeds.extend(open.iter().map(|k| vec![(*k, field.one())]));
    let mut unrolled = taylor.unroll(&seeds, horizon, context)?;

    let differing = start
        .iter()
        .zip(&unrolled.lists[0])
        .position(|(a, b)| a != b);
    let mut basis = unrolled.solutions(field, 0, context)?;
    for (count, obstruction) in (1..).zip(&unrolled.obstructions) {
        let index = obstruction.step;
        if differing.is_some_and(|first| first < index) {
            break;
        }
        if obstruction
            .residuals
            .iter()
            .all(|residual| field.is_zero(residual))
        {
            continue;
        }
        basis = unrolled.solutions(field, count, context)?;
        if basis
            .first()
            .is_none_or(|weights| field.is_zero(&weights[0]))
        {
            return Err(Error::Domain(format!(
                "`start` contradicts the operator at index {index}: no power series that begins so meets the equation for the coefficient of x^{index}"
            )));
        }
    }
    if let Some(index) = differing {
        return Err(Error::Domain(format!(
            "`start` contradicts the operator at index {index}: the equation gives another coefficient of x^{index}; series_solutions(L, n) shows how solutions begin"
        )));
    }
    let leading = |weights: &Vec<F::Elem>| weights.iter().position(|weight| !field.is_zero(weight));
    let free = basis.get(1).and_then(leading).map(|place| open[place - 1]);
    match if is_hopeless {
        stop
    } else {
        free.filter(|k| *k < wanted)
    } {
        Some(index) => Err(undetermined(taylor, index)),
        None => unrolled.combine(field, &basis[0], len as usize, context),
    }
}

fn undetermined<F: Field>(taylor: &Taylor<F>, index: u64) -> Error {
    let (p, needed) = (taylor.field().characteristic(), u128::from(index) + 1);
    // The exponents 0, 1, 2, … with no gap are those of the operator, and no accident of p.
    let is_own = index < p
        && taylor.exponents.get(index as usize) == Some(&index)
        && index < taylor.exponents.len() as u64;
    Error::Domain(if p == 0 || is_own {
        format!(
            "`start` leaves the coefficient of index {index} free; give at least {needed} terms in it"
        )
    } else {
        format!(
            "at index {index} the recurrence would divide by {p}, so `start` leaves that coefficient free; \
             compute the terms over Q and then reduce them, or give at least {needed} in `start`"
        )
    })
}
