//! A right factor from one formal solution at a singular point (van Hoeij 1997).
//!
//! Among equal copies of a factor, no choice is better than another, and over Q the endomorphisms
//! need not show one. A solution with rational coefficients and the highest exponent of its class
//! usually lies in a single copy, and its least operator is then a proper factor.

use super::minimal::minimal_operator;
use super::piece::Piece;
use crate::arith::{Context, Error, Factorable, Fraction, Poly, Result};
use crate::local::{self, Exponent, twisted};
use crate::operator::Operator;

pub(super) fn local_factor<F: Factorable>(
    piece: &Piece<F>,
    context: &Context,
) -> Result<Option<Operator<F>>> {
    let field = piece.field();
    let quiet = context.quiet();
    let x = Fraction::from(Poly::x(field));
    for place in piece.places.iter().filter(|place| place.degree() == 1) {
        // x as a function of the local parameter z, and z as a function of x.
        let [forth, back] = match place.polynomial().map(Poly::monic) {
            Some(point) => [
                &x - &Fraction::constant(field, point.coeff(0)),
                point.into(),
            ],
            None => [0; 2].map(|_| x.inverse().expect("x is not zero")),
        };
        let moved = piece.operator.pullback(&forth, &quiet)?;
        for exponent in local::exponents(&piece.operator, place, &quiet)? {
            let found = match factor_at_origin(&moved, &exponent, &quiet) {
                // The exponent is not the highest of its class, or its operator is out of reach.
                Err(Error::Domain(_)) => None,
                other => other?,
            };
            if let Some(factor) = found.filter(|factor| factor.order() < moved.order()) {
                return factor.pullback(&back, &quiet).map(Some);
            }
        }
    }
    Ok(None)
}

/// The least operator of the solution at 0 with this exponent, if its coefficients are rational.
fn factor_at_origin<F: Factorable>(
    operator: &Operator<F>,
    exponent: &Exponent<F>,
    context: &Context,
) -> Result<Option<Operator<F>>> {
    if exponent.field.degree() > 1 {
        return Ok(None);
    }
    let field = operator.field();
    let ramification = exponent.ramification;
    let scale = field.integer(ramification as i64);
    let power = |k: usize| Poly::monomial(field, field.one(), k);
    // With z = t^ramification, u is the logarithmic derivative in t of the leading factor.
    let polar = exponent.polar.coeffs().iter().skip(1);
    let coeffs = [&exponent.constant].into_iter().chain(polar);
    let coeffs: Vec<_> = coeffs
        .map(|c| field.mul(&c.coeff(0), &scale))
        .rev()
        .collect();
    let pole = power(coeffs.len());
    let u = Fraction::reduced(&Poly::new(field, coeffs), &pole);
    let unramified = operator.pullback(&power(ramification).into(), context)?;
    let least = minimal_operator(&twisted(&unramified, &u, context)?, &[field.one()], context)?;
    let in_theta = twisted(&least, &-&u, context)?.monic().euler(context)?;
    let theta = Operator::monomial(Poly::monomial(field, scale, 1).into(), 1);
    let mut factor = Operator::zero(field);
    for c in in_theta.iter().rev() {
        let Some(c) = c.deflate(ramification) else {
            return Ok(None);
        };
        factor = factor.compose(&theta, context)? + Operator::from(c);
    }
    Ok(Some(factor))
}
