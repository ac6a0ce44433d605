//! Changes of an operator that bring a point to 0, or an exponent to 0.

use crate::arith::Factorable;
use crate::arith::{Context, Field, Fraction, Poly, Result};
use crate::operator::Operator;

/// Σ `coeffs`[i]·`image`^i.
fn substitute<F: Field>(
    coeffs: &[Fraction<F>],
    image: &Operator<F>,
    context: &Context,
) -> Result<Operator<F>> {
    let field = image.field();
    let quiet = context.quiet();
    let mut power = Operator::derivation(field, 0);
    let mut sum = Operator::zero(field);
    for (i, l) in coeffs.iter().enumerate() {
        context.check()?;
        if i > 0 {
            power = image.compose(&power, &quiet)?;
        }
        sum = sum + power.scale(l);
    }
    Ok(sum)
}

/// The primitive operator of the functions y(1/x).
pub(crate) fn inverted<F: Field>(operator: &Operator<F>, context: &Context) -> Result<Operator<F>> {
    let field = operator.field();
    let coeffs = operator.primitive_coeffs();
    let len = coeffs.iter().map(Poly::len).max().unwrap_or(0);
    let terms = coeffs.len() as f64 * (len + 2 * coeffs.len()) as f64;
    context.reserve(
        4.0 * terms * size_of::<F::Elem>() as f64,
        "the operator at infinity",
        None,
    )?;
    let reversed: Vec<_> = coeffs.iter().map(|l| l.reverse(len).into()).collect();
    let image = Operator::monomial(Poly::from_integers(field, &[0, 0, -1]).into(), 1);
    Ok(substitute(&reversed, &image, context)?.primitive())
}

/// L with D + u for D: the operator of the y/exp(∫u).
pub(crate) fn twisted<F: Field>(
    operator: &Operator<F>,
    u: &Fraction<F>,
    context: &Context,
) -> Result<Operator<F>> {
    let field = operator.field();
    let image = Operator::new(field, vec![u.clone(), Fraction::one(field)]);
    substitute(operator.primitive().coeffs(), &image, context)
}

/// Σ c_i·e(e − 1)…(e − i + 1) as a polynomial in e, from Σ c_i·e^i.
pub(super) fn falling_sum<F: Field>(weights: &Poly<F>, context: &Context) -> Result<Poly<F>> {
    let field = weights.field();
    let digits = if field.characteristic() == 0 {
        weights.len()
    } else {
        0
    };
    let bytes = weights.len() as f64 * (size_of::<F::Elem>() + digits) as f64;
    context.reserve(4.0 * bytes, "this indicial polynomial", None)?;
    let mut sum = Poly::zero(field);
    for (i, c) in weights.coeffs().iter().enumerate().rev() {
        context.check()?;
        sum =
            sum * Poly::from_integers(field, &[-(i as i64), 1]) + Poly::constant(field, c.clone());
    }
    Ok(sum)
}

/// The roots in the field, rising, each as often as it occurs.
pub(super) fn roots_with_repeats<F: Factorable>(
    f: &Poly<F>,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let field = f.field();
    let mut rest = f.clone();
    let mut found = Vec::new();
    for root in crate::arith::roots(f, context)? {
        let factor = Poly::new(field, vec![field.neg(&root), field.one()]);
        let count = crate::arith::factor::remove(&mut rest, &factor, context)?;
        found.extend((0..count).map(|_| root.clone()));
    }
    Ok(found)
}
