//! Changes of an operator that bring a point to 0, or an exponent to 0.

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
