//! Factors of operators modulo p.
//!
//! The p-curvature A_p commutes with D, and it determines the differential module up to isomorphism
//! (van der Put 1995; Cluzeau 2003). Each irreducible factor N of its characteristic polynomial
//! belongs to one simple module, whose order is either deg N or p·deg N.

mod charpoly;
mod invariants;
mod isotypic;
mod piece;
mod riccati;
mod small;
mod splitting;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use charpoly::FactoredCharpoly;
pub use invariants::{curvature_invariants, is_equivalent};
use piece::{Piece, Split, degree};
use splitting::{Outcome, Splitter};

use super::constant::constant_factors;
use crate::arith::{Context, Error, Fp, Result};
use crate::operator::Operator;

const SOURCE: &str = "van der Put 1995, Cluzeau 2003";

/// `explain` shows factors up to this degree.
const SHOWN_DEGREE: usize = 24;

/// Monic irreducible operators with their powers. From left to right they multiply to the monic
/// operator. They are the same on every run; small right factors are sought first.
///
/// It takes about √p operations while the factors are small. Most factorizations have a degree
/// near p, and are refused if they do not fit the memory budget. The only other refusal is for p
/// copies of an irreducible factor of degree 2 or more of the characteristic polynomial.
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// // Legendre's operator has the right factor D − H′/H, for the Hasse polynomial H.
/// let field = Fp::new(101)?;
/// let coeffs: [&[i64]; 3] = [&[-1], &[4, -8], &[0, 4, -4]];
/// let legendre = Operator::from_polys(&field, coeffs.map(|l| Poly::from_integers(&field, l)).into());
/// let factors = dfq::factor_operator(&legendre, &Context::default())?;
/// assert_eq!(factors.len(), 2);
/// assert_eq!(factors[1].0.coeffs()[0].denominator().degree(), Some(50));
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn factor_operator(
    operator: &Operator<Fp>,
    context: &Context,
) -> Result<Vec<(Operator<Fp>, u64)>> {
    if let Some(factors) = constant_factors(operator, context)? {
        return Ok(factors);
    }
    let mut splitter = Splitter::default();
    // The pieces are listed from right to left. The flag is set once a piece is proved irreducible.
    let mut pieces = vec![(Rc::new(first_piece(operator, context)?), false)];
    let mut undecided = Vec::new();
    while let Some(place) =
        (0..pieces.len()).find(|i| !pieces[*i].1 && undecided.iter().all(|(j, _)| i != j))
    {
        let piece = pieces[place].0.clone();
        match splitter.split(&piece, context)? {
            Outcome::Split(split) => {
                let left = quotient(&piece, &split, context)?;
                let [left, right] = piece.parts(left, split, context)?;
                pieces.splice(
                    place..=place,
                    [right, left].map(|part| (Rc::new(part), false)),
                );
            }
            Outcome::Irreducible => {
                pieces[place].1 = true;
                splitter.simple.push(piece);
                // An irreducible piece may solve the p-Riccati equation that left another piece
                // undecided, so the undecided pieces are tried again.
                undecided.clear();
            }
            Outcome::Undecided(refusal) => undecided.push((place, refusal)),
        }
    }
    if let Some((_, refusal)) = undecided.pop() {
        return Err(refusal);
    }
    let runs = pieces.chunk_by(|a, b| a.0.operator == b.0.operator).rev();
    Ok(runs
        .map(|run| (run[0].0.operator.clone(), run.len() as u64))
        .collect())
}

/// A proper monic right factor, or `None` if there is none. It need not be irreducible. The costs
/// and refusals are those of [`factor_operator`].
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// let field = Fp::new(10007)?;
/// let context = Context::default();
/// let polys = |coeffs: &[&[i64]]| coeffs.iter().map(|l| Poly::from_integers(&field, l)).collect();
/// let airy = Operator::from_polys(&field, polys(&[&[0, -1], &[], &[1]]));
/// let product = Operator::from_polys(&field, polys(&[&[0, 1], &[1]])).compose(&airy, &context)?;
/// assert_eq!(dfq::right_factor(&product, &context)?, Some(airy.clone()));
/// assert_eq!(dfq::right_factor(&airy, &context)?, None);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn right_factor(operator: &Operator<Fp>, context: &Context) -> Result<Option<Operator<Fp>>> {
    if let Some(mut factors) = constant_factors(operator, context)? {
        let last = factors.pop().map(|(last, _)| last);
        return Ok(last.filter(|last| last.order() < operator.order()));
    }
    right_factor_of(&first_piece(operator, context)?, context)
}

/// Whether the order is positive and there is no proper factor. It takes about √p operations, and
/// builds no factor unless p divides the order.
///
/// ```
/// use dfq::{Context, Fp, Operator, Poly};
///
/// let field = Fp::new(1_000_003)?;
/// let coeffs: [&[i64]; 3] = [&[0, -1], &[], &[1]];
/// let airy = Operator::from_polys(&field, coeffs.map(|l| Poly::from_integers(&field, l)).into());
/// assert!(dfq::is_irreducible(&airy, &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_irreducible(operator: &Operator<Fp>, context: &Context) -> Result<bool> {
    if let Some(factors) = constant_factors(operator, context)? {
        return Ok(matches!(factors[..], [(_, 1)]));
    }
    let piece = first_piece(operator, context)?;
    match piece.charpoly.as_ref().map(FactoredCharpoly::primary) {
        Ok(None) => Ok(false),
        Ok(Some((_, copies))) if copies as u64 != piece.field().p() => Ok(copies == 1),
        // The simple module of an inseparable factor N has order deg N, so p copies of N split.
        Ok(Some((factor, _))) if factor.derivative().is_zero() => Ok(false),
        _ => Ok(right_factor_of(&piece, context)?.is_none()),
    }
}

/// Tells `explain` the algorithm, and returns the whole operator as the first piece.
fn first_piece(operator: &Operator<Fp>, context: &Context) -> Result<Piece> {
    context.algorithm("factoring by the curvature", SOURCE, || {
        "each irreducible factor of an operator belongs to one of the characteristic polynomial"
            .into()
    });
    Piece::whole(operator, context)
}

fn right_factor_of(piece: &Piece, context: &Context) -> Result<Option<Operator<Fp>>> {
    match Splitter::default().split(piece, context)? {
        Outcome::Split(split) => quotient(piece, &split, context).map(|_| Some(split.right)),
        Outcome::Irreducible => Ok(None),
        Outcome::Undecided(refusal) => Err(refusal),
    }
}

/// Divides the piece by the right factor of a split, and returns the left factor. The zero
/// remainder proves the split, however it was found.
fn quotient(piece: &Piece, split: &Split, context: &Context) -> Result<Operator<Fp>> {
    let right = &split.right;
    let (left, rest) = context.stage("proof by division", 0, || {
        piece.operator.right_div(right, &context.quiet())
    })?;
    let (Some(above @ 1..), Some(below @ 1..), true) =
        (left.order(), right.order(), rest.is_zero())
    else {
        return Err(Error::Domain(
            "a factor failed its proof by division, which is a fault of dfq".into(),
        ));
    };
    context.note(|| {
        format!(
            "order {} splits as {above} + {below}: {}",
            piece.order(),
            split.reason
        )
    });
    for (side, part) in [("left", &left), ("right", right)] {
        match degree(part) {
            ..=SHOWN_DEGREE => context.show(|| (format!("the {side} factor"), part.clone())),
            degree => context.note(|| format!("the {side} factor has degree {degree}")),
        }
    }
    Ok(left)
}

/// Whether the degree of a factor is too high for it to be the image of a small factor over Q.
pub(crate) fn grows_with_the_prime(factor: &Operator<Fp>, whole: &Operator<Fp>) -> bool {
    let p = whole.field().p();
    degree(factor) > 2 * degree(whole) && degree(factor) as u64 > p / 16
}
