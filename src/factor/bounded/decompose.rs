//! An operator as the least common left multiple of operators that split no further.

use std::sync::Arc;

use super::endomorphisms::{Endomorphisms, TRIALS, factor_with_solutions};
use super::family::Family;
use super::homomorphisms::{actions, common_point};
use super::image::{Image, MARGIN, Side};
use super::piece::{Piece, sort_pieces};
use super::primes::search_fields;
use super::relations::{Choice, Relations};
use super::schedule::{budget, tracks};
use super::search::{Outcome, split};
use super::spaces::{
    combination, evaluate, from_rows, generic_elements, left_kernel, orthogonal, rows_of, span,
    trace_rank,
};
use crate::arith::{Context, Error, Factorable, Fp, Matrix, Result, factor_polynomial};
use crate::operator::Operator;
use crate::solutions::series_solutions;

/// This many primes are tried for the operator of an eigenspace.
const TRIED_PRIMES: usize = 8;

/// Monic operators by rising order, whose orders add up to that of the operator and whose least
/// common left multiple it is. None of them splits further in that way. Where that cannot be
/// proved, the call fails. Modulo p, only the degrees are sought that the exponents allow when they
/// are read as small fractions.
///
/// ```
/// use dfq::{Context, Operator, Rationals};
///
/// let operator = Operator::from_integers(&Rationals, &[&[-1], &[], &[1]]);
/// let summands = dfq::factor::decompose(&operator, &Context::default())?;
/// assert_eq!(summands.iter().map(ToString::to_string).collect::<Vec<_>>(), ["D - 1", "D + 1"]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn decompose<F: Factorable>(
    operator: &Operator<F>,
    context: &Context,
) -> Result<Vec<Operator<F>>> {
    if operator.nonzero_order()? == 0 {
        return Ok(Vec::new());
    }
    context.algorithm("relations, then endomorphisms", "Singer 1996", || {
        "summands of low degree show in the relations among the solutions, and the others as eigenspaces".into()
    });
    let mut pending = vec![Piece::unplaced(operator)];
    let mut summands = Vec::new();
    while let Some(piece) = pending.pop() {
        let Some(parts) = direct_summands(&piece, context)? else {
            summands.push(Piece::whole(&piece.operator, &context.quiet())?);
            continue;
        };
        context.note(|| {
            let orders: Vec<_> = parts.iter().map(|part| part.order().to_string()).collect();
            format!(
                "order {} is a sum of the orders {}",
                piece.order(),
                orders.join(", ")
            )
        });
        pending.extend(parts);
    }
    sort_pieces(&mut summands, &context.quiet())?;
    Ok(summands
        .iter()
        .map(|piece| piece.operator.monic())
        .collect())
}

/// Several right factors whose direct sum is the operator, or `None` if it is proved to be no sum.
fn direct_summands<F: Factorable>(
    piece: &Piece<F>,
    context: &Context,
) -> Result<Option<Vec<Piece<F>>>> {
    if piece.order() == 1 {
        return Ok(None);
    }
    // Factors that are independent modulo an unlucky prime may lift to dependent ones.
    if let Some(parts) = small_summands(piece, context)?
        && is_direct_sum(piece, &parts, &context.quiet())?
    {
        return Ok(Some(parts));
    }
    match eigensummands(piece, context)? {
        Some(parts) if !is_direct_sum(piece, &parts, &context.quiet())? => Err(undecided(
            "the summands that were found could not be proved independent",
        )),
        found => Ok(found),
    }
}

fn undecided(reason: &str) -> Error {
    Error::Domain(format!(
        "it is not known whether this operator is a sum: {reason}"
    ))
}

fn first_image<F: Factorable>(piece: &Piece<F>) -> Result<Image> {
    Image::of_attempt(piece, 0)
        .ok_or_else(|| undecided("the prime is too small for a search by series"))
}

/// Right factors of low degree that add up to the operator, if a search that costs less than the
/// endomorphisms finds them. Their lifts need far fewer primes than the endomorphisms do.
fn small_summands<F: Factorable>(
    piece: &Piece<F>,
    context: &Context,
) -> Result<Option<Vec<Piece<F>>>> {
    let order = piece.order();
    let quiet = context.quiet();
    let image = first_image(piece)?;
    let field = image.field();
    let limit = (MARGIN * (piece.degree() + MARGIN)) as f64 * (order as f64).powi(4);
    let mut tracks = tracks(order);
    tracks.retain(|track| track.side == Side::Direct);
    let mut parts = Vec::new();
    let mut found = from_rows(field, order, Vec::new());
    let joined = |a: &Matrix<Fp>, b: &Matrix<Fp>| span(field, order, rows_of(a).chain(rows_of(b)));
    for round in (0..).take_while(|round| *round == 0 || budget(*round) <= limit) {
        for track in &mut tracks {
            let Some(shape) = track.next_shape(&image, round, piece.degree() + MARGIN) else {
                continue;
            };
            let relations = context.stage("search for relations", 0, || {
                Relations::find(&image, shape, round, &quiet).map(Arc::new)
            })?;
            for lead in relations.leads() {
                if joined(&found, &relations.leading_space(lead)).rows() == found.rows() {
                    continue;
                }
                let family = Family::new(piece, &image, relations.clone(), lead.degree, round);
                let choice = Choice { lead, trial: 0 };
                for eigenvalue in family.eigenvalues(choice, context)? {
                    let Some(space) = family.eigenspace(&image, choice, &eigenvalue, &quiet)?
                    else {
                        continue;
                    };
                    let sum = joined(&found, &space);
                    if sum.rows() == found.rows() + space.rows()
                        && let Some(factor) = family.eigenfactor(choice, &eigenvalue, context)?
                    {
                        parts.push(piece.part(&factor));
                        found = sum;
                    }
                }
            }
            if found.rows() == order {
                return Ok(Some(parts));
            }
        }
    }
    Ok(None)
}

/// The generalised eigenspaces of an endomorphism that has several, or `None` if it is proved that
/// no endomorphism has.
fn eigensummands<F: Factorable>(
    piece: &Piece<F>,
    context: &Context,
) -> Result<Option<Vec<Piece<F>>>> {
    let quiet = context.quiet();
    let ring = Endomorphisms::of(piece, context)?;
    if ring.dimension() == 1 {
        return Ok(None);
    }
    let image = first_image(piece)?;
    let matrices = ring.matrices(piece, image.point, context)?;
    // The radical is the kernel of the trace form.
    let dimension = trace_rank(piece.field(), [&matrices, &matrices], &quiet)?;
    for element in matrices
        .iter()
        .cloned()
        .chain(generic_elements(&matrices, TRIALS))
    {
        match &factor_polynomial(&element.charpoly(&quiet)?, &quiet)?[..] {
            // Modulo the radical, the ring is the field that this element generates.
            [(polynomial, _)] if polynomial.len() - 1 == dimension => return Ok(None),
            [_] => {}
            _ => return eigenspaces(piece, &image, &element, context).map(Some),
        }
    }
    // The ring is probably a matrix algebra. The elements that keep one irreducible factor are then
    // triangular, and so have several eigenvalues.
    let mut factor = Piece::whole(&piece.operator, &quiet)?;
    loop {
        match split(&factor, context)? {
            Outcome::Split(split) => factor = split.right,
            Outcome::Irreducible if factor.order() == piece.order() => return Ok(None),
            Outcome::Undecided(reason) if factor.order() == piece.order() => {
                return Err(undecided(&reason));
            }
            _ => break,
        }
    }
    let point = common_point(&[&piece.operator, &factor.operator])?;
    let matrices = ring.matrices(piece, point, context)?;
    let maps = std::slice::from_ref(&factor.operator);
    let equations = actions(&piece.operator, maps, point, piece.order(), &quiet)?.swap_remove(0);
    let space = left_kernel(&equations, &quiet)?;
    let outside = orthogonal(&space, &quiet)?.transpose();
    let leak = |matrix: &Matrix<F>| (&space * matrix * &outside).entries().to_vec();
    let leaks = from_rows(
        piece.field(),
        space.rows() * outside.cols(),
        matrices.iter().map(leak).collect(),
    );
    let weights = left_kernel(&leaks, &quiet)?;
    let keeping: Vec<_> = rows_of(&weights)
        .map(|row| combination(&matrices, &row))
        .collect();
    let image =
        search_fields(piece.field(), 0).find_map(|field| Image::new(&piece.coeffs, point, &field));
    for element in generic_elements(&keeping, TRIALS) {
        if let Some(image) = &image
            && factor_polynomial(&element.charpoly(&quiet)?, &quiet)?.len() > 1
        {
            return eigenspaces(piece, image, &element, context).map(Some);
        }
    }
    Err(undecided(
        "its endomorphisms are no field, and none was found that has two eigenvalues",
    ))
}

fn eigenspaces<F: Factorable>(
    piece: &Piece<F>,
    image: &Image,
    element: &Matrix<F>,
    context: &Context,
) -> Result<Vec<Piece<F>>> {
    let quiet = context.quiet();
    let mut parts = Vec::new();
    for (polynomial, power) in factor_polynomial(&element.charpoly(&quiet)?, &quiet)? {
        let space = left_kernel(&evaluate(&polynomial, element).pow(power), &quiet)?;
        let factor = (0..TRIED_PRIMES).find_map(|attempt| {
            let mut fields = search_fields(piece.field(), attempt);
            let first = fields.find_map(|field| Image::new(&piece.coeffs, image.point, &field))?;
            factor_with_solutions(piece, &first, &space, context).transpose()
        });
        let factor =
            factor.ok_or_else(|| undecided("the operator of an eigenspace was not found"))?;
        parts.push(piece.part(&factor?));
    }
    Ok(parts)
}

/// Whether the solutions of right factors make a basis of all solutions. Their first terms at an
/// ordinary point decide that.
fn is_direct_sum<F: Factorable>(
    piece: &Piece<F>,
    parts: &[Piece<F>],
    context: &Context,
) -> Result<bool> {
    let order = piece.order();
    let operators = parts.iter().chain([piece]).map(|part| &part.operator);
    let point = common_point(&operators.collect::<Vec<_>>())?;
    let shift = piece.field().integer(point);
    let mut rows = Vec::new();
    for part in parts {
        let moved = part.operator.translate(&shift, context)?;
        for y in series_solutions(&moved, order as u64, context)? {
            rows.push((0..order).map(|k| y.coeff(k)).collect());
        }
    }
    Ok(rows.len() == order && from_rows(piece.field(), order, rows).rank(context)? == order)
}
