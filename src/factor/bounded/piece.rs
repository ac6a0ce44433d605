//! An operator that is being factored, with the places where its solutions may be singular.

use std::sync::Arc;

use dashu_ratio::RBig;

use super::bound::mean_exponents;
use crate::arith::factor::remove;
use crate::arith::poly::max_len;
use crate::arith::{Context, Factorable, Poly, Result};
use crate::local::{self, Place};
use crate::operator::Operator;

#[derive(Clone)]
pub(super) struct Piece<F: Factorable> {
    /// The operator is primitive.
    pub operator: Operator<F>,
    /// The coefficients of the operator.
    pub coeffs: Vec<Poly<F>>,
    /// At every other place all solutions are power series. Infinity is among them.
    pub places: Arc<[Place<F>]>,
}

impl<F: Factorable> Piece<F> {
    pub fn whole(operator: &Operator<F>, context: &Context) -> Result<Self> {
        operator.nonzero_order()?;
        let places = context.stage("singular points", 0, || {
            local::singular_places(operator, &context.quiet())
        })?;
        Ok(Self::with_places(operator, places.places.into()))
    }

    /// A piece for a search that needs no bound, and so no places.
    pub fn unplaced(operator: &Operator<F>) -> Self {
        Self::with_places(operator, Arc::new([]))
    }

    fn with_places(operator: &Operator<F>, places: Arc<[Place<F>]>) -> Self {
        let coeffs = operator.primitive_coeffs();
        Self {
            operator: Operator::from_polys(operator.field(), coeffs.clone()),
            coeffs,
            places,
        }
    }

    /// A right factor R, or the quotient by one with polynomial coefficients. The solutions of that
    /// quotient are the R(y), which are power series wherever the y are.
    pub fn part(&self, operator: &Operator<F>) -> Self {
        Self::with_places(operator, self.places.clone())
    }

    pub fn field(&self) -> &F {
        self.operator.field()
    }

    pub fn order(&self) -> usize {
        self.coeffs.len() - 1
    }

    pub fn degree(&self) -> usize {
        max_len(&self.coeffs) - 1
    }

    pub fn leading(&self) -> &Poly<F> {
        &self.coeffs[self.order()]
    }

    /// How often the leading coefficient vanishes at a place, or `None` at infinity.
    pub fn multiplicity(&self, place: &Place<F>, context: &Context) -> Result<Option<usize>> {
        let count = |point| remove(&mut self.leading().clone(), point, context);
        Ok(place
            .polynomial()
            .map(count)
            .transpose()?
            .map(|n| n as usize))
    }

    pub fn has_right_factor(&self, factor: &Operator<F>, context: &Context) -> Result<bool> {
        context.stage("proof by division", 0, || {
            Ok(self.operator.right_rem(factor, &context.quiet())?.is_zero())
        })
    }

    /// The exponents at all roots of all places, rising.
    fn exponents(&self, context: &Context) -> Result<Vec<RBig>> {
        let mut all = Vec::new();
        for place in self.places.iter() {
            for exponent in mean_exponents(&self.operator, place, context)? {
                all.extend(std::iter::repeat_n(exponent.mean, place.degree()));
            }
        }
        all.sort();
        Ok(all)
    }

    fn small_coefficients(&self) -> Vec<RBig> {
        let monic = |l: &Poly<F>| l.monic().into_coeffs();
        let scalars = self.coeffs.iter().rev().flat_map(monic);
        let fraction = |c: F::Elem| local::small_fraction(self.field(), &c);
        scalars.map(fraction).collect()
    }
}

/// Sorts by order and degree, then by exponents, then by coefficients as small fractions. None of
/// these depends on a large p, so the images of one operator modulo several primes are sorted alike.
pub(super) fn sort_pieces<F: Factorable>(pieces: &mut [Piece<F>], context: &Context) -> Result<()> {
    let size = |piece: &Piece<F>| (piece.order(), piece.degree());
    pieces.sort_by_key(size);
    let ties = pieces.chunk_by_mut(|a, b| size(a) == size(b));
    for tied in ties.filter(|tied| tied.len() > 1) {
        let mut keyed = Vec::new();
        for piece in tied.iter() {
            let key = (piece.exponents(context)?, piece.small_coefficients());
            keyed.push((key, piece.clone()));
        }
        keyed.sort_by(|a, b| a.0.cmp(&b.0));
        for (slot, (_, piece)) in tied.iter_mut().zip(keyed) {
            *slot = piece;
        }
    }
    Ok(())
}
