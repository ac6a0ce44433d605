//! What one singular point can prove.
//!
//! By Puiseux's theorem, an algebraic function is at each point a convergent series in a root of
//! the local variable. If a basis of solutions is algebraic, then every formal solution is a
//! combination of such series. So no point is irregular, every exponent is rational, and no solution
//! has a logarithm.

use dashu_ratio::RBig;

use super::Algebraicity;
use crate::arith::{Context, Rationals, Result};
use crate::local::{Place, ground_exponents, has_logarithm, singular_places, slopes};
use crate::operator::Operator;

/// The verdict `false`, if a singular point of this primitive operator proves it. Otherwise all
/// points are regular, with rational exponents. A logarithm between exponents that lie very far
/// apart may go unseen, and no other proof assumes that there is none.
pub(super) fn obstruction(
    operator: &Operator<Rationals>,
    context: &Context,
) -> Result<Option<Algebraicity>> {
    let order = operator.nonzero_order()?;
    context.algorithm(
        "local obstructions",
        "Bostan, Salvy and Singer 2025",
        || "an algebraic function has a Puiseux series at every point".into(),
    );
    let quiet = context.quiet();
    let refuted = |what: &str, place: &Place<Rationals>| {
        let reason = format!("it has {what} at {}", named(place));
        Ok(Some(Algebraicity::new(false, reason)))
    };
    context.stage("singular points", 0, || {
        let places = singular_places(operator, &quiet)?.places;
        // The exponents cost far less than the series between them, so all of them go first.
        for place in &places {
            let exponents = ground_exponents(operator, place, &quiet)?;
            if exponents.len() < order {
                let edges = slopes(operator, place, &quiet)?;
                if edges.iter().any(|edge| edge.rise > 0) {
                    return refuted("an irregular singular point", place);
                }
                return refuted("an irrational exponent", place);
            }
            if exponents.windows(2).any(|pair| pair[0] == pair[1]) {
                return refuted("a solution with a logarithm", place);
            }
        }
        for place in &places {
            if has_logarithm(operator, place, &quiet)? == Some(true) {
                return refuted("a solution with a logarithm", place);
            }
        }
        Ok(None)
    })
}

/// The point of a place of degree 1, unless that is infinity.
pub(super) fn rational_point(place: &Place<Rationals>) -> Option<RBig> {
    let q = place.polynomial().filter(|q| q.len() == 2)?;
    Some(-q.coeff(0) / q.coeff(1))
}

fn named(place: &Place<Rationals>) -> String {
    match rational_point(place) {
        Some(point) => point.to_string(),
        None if place.polynomial().is_none() => "infinity".into(),
        None => format!("an algebraic point of degree {}", place.degree()),
    }
}
