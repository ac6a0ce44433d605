//! What the ring of endomorphisms tells of an operator whose solutions have relations.
//!
//! The kernel of an endomorphism is a right factor. If the ring is a field E, the operator is
//! irreducible provided that, modulo a prime p at which E is not ramified, every relation within
//! the bounds vanishes at the point on all matrices that commute with E.
//!
//! For let V be a proper factor, on the side where it is the smaller one, and v a vector of it. Over
//! the p-adic numbers the space is a sum of components, one for each place of E above p. The vector v
//! has a part in each, since E is a field, and an element e of E can scale each part to one that is
//! integral and not zero modulo p. The factor V·e has the order of V, so its operator R is within the
//! bounds, and (v·e) ⊗ R is a relation. The matrices that commute with E take v·e to every vector
//! modulo p, so the value of that relation cannot vanish on all of them.

use std::sync::Arc;

use super::homomorphisms::{actions, homomorphisms};
use super::image::{Image, Side, factor_of_space};
use super::piece::Piece;
use super::primes::{reduce_all, reduce_matrix};
use super::relations::Relations;
use super::spaces::{evaluate, generic_elements, left_kernel, orthogonal, rows_of, span};
use crate::arith::{Context, Error, Factorable, Field, Matrix, Poly, Result, factor_polynomial};
use crate::operator::Operator;

/// This many combinations of the basis are tried for one with a reducible minimal polynomial.
pub(super) const TRIALS: usize = 16;

pub(super) struct Endomorphisms<F: Factorable> {
    basis: Vec<Operator<F>>,
}

pub(super) enum Structure<F: Factorable> {
    /// A proper right factor.
    Factor(Operator<F>),
    Field(NumberField<F>),
    /// Nothing was found. The ring is probably a simple algebra that is not commutative.
    Unknown,
}

/// The endomorphisms are the polynomials in one matrix, whose minimal polynomial is irreducible.
pub(super) struct NumberField<F: Factorable> {
    generator: Matrix<F>,
    polynomial: Poly<F>,
}

impl<F: Factorable> Endomorphisms<F> {
    pub fn of(piece: &Piece<F>, context: &Context) -> Result<Self> {
        let basis = context.stage("endomorphisms", 0, || {
            homomorphisms(&piece.operator, &piece.operator, &context.quiet())
        })?;
        context.note(|| format!("the endomorphisms have the dimension {}", basis.len()));
        Ok(Self { basis })
    }

    /// It is `None` where the exponents put the endomorphisms out of reach.
    pub fn within_reach(piece: &Piece<F>, context: &Context) -> Result<Option<Self>> {
        match Self::of(piece, context) {
            Err(Error::Memory { .. } | Error::Domain(_)) => Ok(None),
            other => other.map(Some),
        }
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// The basis as matrices on the derivatives at an ordinary point.
    pub fn matrices(
        &self,
        piece: &Piece<F>,
        point: i64,
        context: &Context,
    ) -> Result<Vec<Matrix<F>>> {
        actions(
            &piece.operator,
            &self.basis,
            point,
            piece.order(),
            &context.quiet(),
        )
    }

    pub fn structure(
        &self,
        piece: &Piece<F>,
        image: &Image,
        context: &Context,
    ) -> Result<Structure<F>> {
        let quiet = context.quiet();
        let matrices = self.matrices(piece, image.point, context)?;
        for element in matrices
            .iter()
            .cloned()
            .chain(generic_elements(&matrices, TRIALS))
        {
            let (polynomial, _) =
                factor_polynomial(&element.charpoly(&quiet)?, &quiet)?.swap_remove(0);
            let singular = evaluate(&polynomial, &element);
            if !singular.is_zero() {
                let kernel = left_kernel(&singular, &quiet)?;
                let factor = factor_with_solutions(piece, image, &kernel, context)?;
                return Ok(factor.map_or(Structure::Unknown, Structure::Factor));
            }
            if polynomial.len() - 1 == self.dimension() {
                return Ok(Structure::Field(NumberField {
                    generator: element,
                    polynomial: polynomial.monic(),
                }));
            }
        }
        Ok(Structure::Unknown)
    }
}

/// The right factor whose solutions have the rows of `space` as their derivatives at the point.
pub(super) fn factor_with_solutions<F: Factorable>(
    piece: &Piece<F>,
    first: &Image,
    space: &Matrix<F>,
    context: &Context,
) -> Result<Option<Operator<F>>> {
    let reduced = |image: &Image, _: &Context| {
        let field = image.field();
        let reduced = reduce_matrix(space, field).map(|m| span(field, m.cols(), rows_of(&m)));
        Ok(reduced.filter(|reduced| reduced.rows() == space.rows()))
    };
    // Modulo an unlucky prime the space may be that of another factor.
    let proves = |factor: &Operator<F>| {
        let maps = std::slice::from_ref(factor);
        let quiet = context.quiet();
        let images = actions(&piece.operator, maps, first.point, piece.order(), &quiet)?;
        Ok((space * &images[0]).is_zero() && piece.has_right_factor(factor, context)?)
    };
    factor_of_space(piece, first, &reduced, piece.degree(), &proves, context)
}

impl<F: Factorable> NumberField<F> {
    /// Whether the value of each relation vanishes on the matrices that commute with the field.
    pub fn explains(
        &self,
        image: &Image,
        all: &[Arc<Relations>],
        context: &Context,
    ) -> Result<bool> {
        let field = image.field();
        let order = image.order();
        let polynomial = reduce_all(std::slice::from_ref(&self.polynomial), field);
        let (Some(polynomial), Some(generator)) =
            (polynomial, reduce_matrix(&self.generator, field))
        else {
            return Ok(false);
        };
        if !polynomial[0].gcd(&polynomial[0].derivative()).is_one() {
            return Ok(false);
        }
        context.reserve(16.0 * (order as f64).powi(4), "the commutant", None)?;
        for relations in all {
            // Modulo p the relation of a factor may be a multiple of a power of x. Without that
            // power it holds for fewer terms, and they must be enough.
            if relations.terms() + relations.shape().degree > image.max_len() {
                return Ok(false);
            }
            let action = match relations.shape().side {
                Side::Direct => generator.clone(),
                Side::Adjoint => generator.transpose(),
            };
            let commutators =
                Matrix::from_fn(field, order * order, order * order, |entry, unknown| {
                    let [i, j, k, l] = [
                        entry / order,
                        entry % order,
                        unknown / order,
                        unknown % order,
                    ];
                    let left = if j == l { action[(i, k)] } else { 0 };
                    let right = if i == k { action[(l, j)] } else { 0 };
                    field.sub(&left, &right)
                });
            let commutant = orthogonal(&commutators, &context.quiet())?;
            for value in relations.values() {
                let column =
                    Matrix::from_entries(field, order * order, 1, value.entries().to_vec());
                if !(&commutant * &column).is_zero() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
