//! The operator of least order that kills one power series solution (Bostan, Rivoal and Salvy 2022).
//!
//! If a proper right factor kills the series, then the series and its first r − 1 derivatives have a
//! relation within the bound of that factor, and so do their images modulo a prime. Each relation
//! that is found leads to a smaller operator. When there is none, the operator is the least.

use super::bound::{Bounds, OUT_OF_REACH};
use super::image::{MARGIN, Side};
use super::piece::Piece;
use super::primes::{lift, reduce_all, reduce_scalars, search_fields};
use super::relations::terms_needed;
use super::schedule::{PROOF_BUDGET, SEARCH_BUDGET, work};
use crate::arith::{Context, Error, Factorable, Fp, Poly, Rationals, Result, approximants};
use crate::local::{self, Place};
use crate::operator::Operator;
use crate::sequence::terms;

/// This many primes are tried for one at which the recurrence of the series does not divide by zero.
const TRIED_PRIMES: usize = 32;

/// At the bound, the terms are doubled this many times to get rid of false relations.
const DOUBLINGS: usize = 6;

/// The primitive operator of least order that kills the power series solution that begins with
/// `start`. Over Q it is proved to be the least, or else the call fails. Modulo p, only the degrees
/// are sought that the exponents allow when they are read as small fractions.
///
/// ```
/// use dfq::{Context, Operator, Rationals};
///
/// // The solution 1 + x + x²/2 + … of D² − 1 is exp(x).
/// let operator = Operator::from_integers(&Rationals, &[&[-1], &[], &[1]]);
/// let least = dfq::factor::minimal_operator(&operator, &[1.into(), 1.into()], &Context::default())?;
/// assert_eq!(least, Operator::from_integers(&Rationals, &[&[-1], &[1]]));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn minimal_operator<F: Factorable>(
    operator: &Operator<F>,
    start: &[F::Elem],
    context: &Context,
) -> Result<Operator<F>> {
    let field = operator.field();
    let first = determining_terms(operator, start, &context.quiet())?;
    if first.iter().all(|term| field.is_zero(term)) {
        return Ok(Operator::derivation(field, 0));
    }
    context.algorithm("relations within a degree bound", "Bostan, Rivoal and Salvy 2022", || {
        "an operator is the least if the derivatives of the series have no relation up to Fuchs's bound".into()
    });
    let mut piece = Piece::whole(operator, context)?;
    while piece.order() > 1
        && let Some(bound) = Bounds::of(&piece, context)?.relation_degree(Side::Direct)
        && let Some(factor) = smaller_operator(&piece, &first, bound, context)?
    {
        piece = piece.part(&factor);
        context.note(|| format!("a right factor of order {} kills the series", piece.order()));
    }
    Ok(piece.operator)
}

/// The terms of the series up to the largest natural exponent at 0. They fix it among the
/// solutions of the operator, and of each right factor.
fn determining_terms<F: Factorable>(
    operator: &Operator<F>,
    start: &[F::Elem],
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let field = operator.field();
    operator.nonzero_order()?;
    let exponents =
        local::ground_exponents(operator, &Place::number(field, field.zero()), context)?;
    let fractions = exponents.iter().map(|e| local::small_fraction(field, e));
    let largest = fractions.filter_map(|e| Rationals::natural(&e)).max();
    let len = largest.map_or(0, |e| e.saturating_add(1));
    terms(operator, start, len.max(start.len() as u64), context)
}

/// A proper right factor that kills the series, or `None` if there is none.
fn smaller_operator<F: Factorable>(
    piece: &Piece<F>,
    first: &[F::Elem],
    bound: usize,
    context: &Context,
) -> Result<Option<Operator<F>>> {
    let (field, order) = (piece.field(), piece.order());
    let quiet = context.quiet();
    let limit = match work(order, bound) <= PROOF_BUDGET {
        true => PROOF_BUDGET,
        false => SEARCH_BUDGET,
    };
    let mut cleared = None;
    for attempt in 0..(bound / MARGIN + 1).ilog2() as usize + DOUBLINGS {
        let degree = bound.min(MARGIN << attempt);
        let len = terms_needed(order, degree, 0).max((MARGIN << attempt) / 2 * order) + first.len();
        if work(order, degree) > limit {
            break;
        }
        let divisor = |field: &Fp, context: &Context| {
            common_divisor(piece, first, degree, len, field, context)
        };
        let mut fields = search_fields(field, attempt).take(TRIED_PRIMES);
        let found = context.stage("search for relations", 0, || {
            let at = |field: Fp| divisor(&field, &quiet).map(|found| Some(field).zip(found));
            fields.find_map(|field| at(field).transpose()).transpose()
        })?;
        let Some((prime, coeffs)) = found else {
            break;
        };
        if coeffs.len() == order + 1 {
            cleared = Some(degree);
            if degree == bound {
                context.note(|| {
                    format!("the series has no relation of lower order up to the degree {bound}")
                });
                return Ok(None);
            }
        } else if coeffs.len() > 1 {
            let operator = |coeffs: &[Poly<F>]| Operator::from_polys(field, coeffs.to_vec());
            let proves = |coeffs: &[Poly<F>]| {
                let factor = operator(coeffs);
                Ok((2..=order).contains(&coeffs.len())
                    && piece.has_right_factor(&factor, context)?
                    && has_solution(&factor, first, &quiet)?)
            };
            if let Some(coeffs) = lift(field, &prime, context, &divisor, &proves)? {
                return Ok(Some(operator(&coeffs)));
            }
        }
    }
    let cleared = cleared.map_or("none of lower order was found".into(), |degree| {
        format!("none of lower order has a degree of {degree} or less")
    });
    let bound = match bound {
        OUT_OF_REACH => "above 10^9".into(),
        _ => format!("up to {bound}"),
    };
    Err(Error::Domain(format!(
        "an operator of order {order} kills the series, and {cleared}; but the exponents allow degrees {bound}, \
         which is out of reach, so it is not proved to be the least"
    )))
}

/// Whether a right factor has a series solution with these first terms. Such a series solves the
/// whole operator too, so it is the one that the terms fix.
fn has_solution<F: Factorable>(
    factor: &Operator<F>,
    first: &[F::Elem],
    context: &Context,
) -> Result<bool> {
    match terms(factor, first, first.len() as u64, context) {
        Err(Error::Domain(_)) => Ok(false),
        other => other.map(|_| true),
    }
}

/// The greatest common right divisor, modulo a prime, of the operator and the relations of at most
/// this degree that `len` terms of the series have. It is the operator itself exactly when there is
/// no relation, and `None` if the prime does not give the image of the series.
fn common_divisor<F: Factorable>(
    piece: &Piece<F>,
    first: &[F::Elem],
    degree: usize,
    len: usize,
    field: &Fp,
    context: &Context,
) -> Result<Option<Vec<Poly<Fp>>>> {
    let order = piece.order();
    let (Some(coeffs), Some(first)) = (
        reduce_all(&piece.coeffs, field),
        reduce_scalars(piece.field(), first, field),
    ) else {
        return Ok(None);
    };
    // With the same valuations, the recurrence modulo p is the image of the recurrence.
    if !coeffs
        .iter()
        .map(Poly::valuation)
        .eq(piece.coeffs.iter().map(Poly::valuation))
    {
        return Ok(None);
    }
    let mut divisor = Operator::from_polys(field, coeffs);
    let series = match terms(&divisor, &first, (len + order) as u64, context) {
        Err(Error::Domain(_)) => return Ok(None),
        other => Poly::new(field, other?),
    };
    let derivatives = std::iter::successors(Some(series), |f| Some(f.derivative()));
    let columns: Vec<_> = derivatives.take(order).map(|f| vec![f]).collect();
    for relation in approximants(&columns, len, degree, context)? {
        let relation = Operator::from_polys(field, relation);
        if !relation.right_rem(&divisor, context)?.is_zero() {
            divisor = divisor.gcrd(&relation, context)?;
        }
    }
    Ok(Some(divisor.primitive_coeffs()))
}
