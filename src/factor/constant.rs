//! Factors of operators with constant coefficients.

use crate::arith::{Context, Factorable, Fraction, Poly, Result, factor_polynomial};
use crate::operator::Operator;

/// Monic factors from left to right, each with its power.
type Factorization<F> = Vec<(Operator<F>, u64)>;

/// The factors of an operator whose monic form has constant coefficients.
///
/// An irreducible polynomial g gives an irreducible operator g(D). Modulo p, g is the characteristic
/// polynomial of its curvature. Over Q, the solutions of a factor are the exp(α·x) for a set of roots
/// α of g that is closed under conjugation.
pub(super) fn constant_factors<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Option<Factorization<F>>> {
    operator.nonzero_order()?;
    let field = operator.field();
    // Either normal form shows constant coefficients. The monic one is taken only if it is at hand.
    let scaled = match operator.leading().is_one() {
        true => operator.clone(),
        false => operator.primitive(),
    };
    let constants = scaled.coeffs().iter().map(Fraction::as_constant);
    let Some(constants) = constants.collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    context.note(|| {
        "the coefficients are constant, so the factors are those of a polynomial in D".into()
    });
    let as_operator = |(factor, power): (Poly<F>, u64)| {
        let coeffs = factor.monic().into_coeffs().into_iter();
        let coeffs = coeffs.map(|c| Fraction::constant(field, c));
        (Operator::new(field, coeffs.collect()), power)
    };
    let factors = factor_polynomial(&Poly::new(field, constants), context)?;
    Ok(Some(factors.into_iter().map(as_operator).collect()))
}
