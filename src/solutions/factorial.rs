//! The number of solutions by one matrix factorial, at an ordinary point.
//!
//! A polynomial U of degree below p for which L(U) has no terms from x^d to x^(p−r−1) is determined
//! by its first r + d coefficients, and the factorial gives its last r + d. What is left of L(U)
//! modulo x^p − X is a pencil in X, whose kernel is the space of solutions.

use super::{band, staircase};
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};
use crate::operator::Recurrence;

/// The first ordinary point, and the coefficients after a translation of that point to 0.
fn at_ordinary_point(coeffs: &[Poly<Fp>]) -> (u64, Vec<Poly<Fp>>) {
    let lead = &coeffs[coeffs.len() - 1];
    let origin = (0..lead.field().p()).find(|a| lead.eval(a) != 0);
    let origin = origin.expect("hypothesis H holds, since d < p");
    (
        origin,
        coeffs.iter().map(|l| l.translate(&origin)).collect(),
    )
}

/// An estimate of the processor cycles that [`dimension`] takes.
pub(super) fn cost(coeffs: &[Poly<Fp>]) -> f64 {
    let recurrence = Recurrence::of_derivatives(&at_ordinary_point(coeffs).1);
    let size = recurrence.order();
    recurrence.stepping(size, coeffs[0].field().p(), 1).cost
        + staircase::cost(size + band::degree(coeffs))
}

/// The dimension over F_p(x^p), for polynomials l_0, …, l_r with r > 0 and r + d ≤ p.
pub(super) fn dimension(coeffs: &[Poly<Fp>], context: &Context) -> Result<usize> {
    let field = coeffs[0].field();
    let order = coeffs.len() - 1;
    let degree = band::degree(coeffs);
    let size = order + degree;
    let bytes = staircase::bytes(degree + size, 0);
    context.reserve(bytes, "counting these solutions", None)?;
    let (origin, coeffs) = at_ordinary_point(coeffs);
    context.note(|| format!("the ordinary point {origin} is moved to 0"));

    // The derivatives n!·u_n have the cheaper recurrence, and 1/(p − 1 − j)! = (−1)^(j+1)·j!.
    let mut factorials = vec![1];
    for n in 1..size {
        factorials.push(field.mul(&factorials[n - 1], &(n as u64)));
    }
    let first = Matrix::from_fn(field, size, size, |i, j| factorials[i] * u64::from(i == j));
    let recurrence = Recurrence::of_derivatives(&coeffs);
    if size <= band::SHOWN_WIDTH {
        context.show(|| {
            (
                "the recurrence on the derivatives".into(),
                recurrence.clone(),
            )
        });
    }
    let last = recurrence.advance(&first, degree as u64, field.p() - size as u64, context)?;
    let last = Matrix::from_fn(field, size, size, |i, j| {
        let below = size - 1 - i;
        let c = field.mul(&last[(i, j)], &factorials[below]);
        if below.is_multiple_of(2) {
            field.neg(&c)
        } else {
            c
        }
    });

    // Exponents near p are taken modulo p.
    let r = order as i64;
    let d = degree as i64;
    let low = band::block(&coeffs, 0..d, (0..size).map(|n| n as i64));
    let high = band::block(&coeffs, -r..d, (0..size).map(|n| n as i64 - r - d)) * last;
    // The state is what spills over x^p. It must cancel the low terms of the next period.
    let period = Matrix::from_fn(field, degree + size, degree + size, |i, j| {
        match (i.checked_sub(degree), j.checked_sub(degree)) {
            (_, None) => u64::from(i == degree + j),
            (None, Some(j)) => high[(order + i, j)],
            (Some(i), Some(j)) if i < degree => low[(i, j)],
            (Some(i), Some(j)) => high[(i - degree, j)],
        }
    });
    staircase::nullity(&period, &Matrix::identity(field, degree), context)
}
