//! The relations of one shape modulo as many primes as a lift asks for, and the factors they give.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::image::{Image, factor_of_space};
use super::piece::Piece;
use super::primes::{lift, reduce_all};
use super::relations::{Choice, Monomial, Relations, Shape};
use crate::arith::{Context, Factorable, Fp, Matrix, Poly, Result, factor_polynomial};
use crate::operator::Operator;

/// The proof that an operator is a right factor.
pub(super) type Divides<'a, F> = dyn Fn(&Operator<F>) -> Result<bool> + 'a;

pub(super) struct Family<'a, F: Factorable> {
    piece: &'a Piece<F>,
    first: &'a Image,
    attempt: usize,
    shape: Shape,
    profile: Vec<Monomial>,
    /// The relations modulo each prime that has been used. An unlucky prime has `None`.
    known: Mutex<HashMap<u64, Option<Arc<Relations>>>>,
}

impl<'a, F: Factorable> Family<'a, F> {
    /// From the relations of the image `first`. Further primes are searched only up to `degree`.
    pub fn new(
        piece: &'a Piece<F>,
        first: &'a Image,
        relations: Arc<Relations>,
        degree: usize,
        attempt: usize,
    ) -> Self {
        Self {
            piece,
            first,
            attempt,
            shape: Shape {
                degree,
                ..relations.shape()
            },
            profile: relations.profile(degree),
            known: Mutex::new([(first.field().p(), Some(relations))].into()),
        }
    }

    fn relations(&self, image: &Image, context: &Context) -> Result<Option<Arc<Relations>>> {
        let known = || self.known.lock().expect("no holder of the lock panics");
        let p = image.field().p();
        if let Some(found) = known().get(&p) {
            return Ok(found.clone());
        }
        let relations = Relations::find(image, self.shape, self.attempt, context)?;
        let is_lucky = relations.profile(self.shape.degree) == self.profile;
        let found = is_lucky.then(|| Arc::new(relations));
        known().insert(p, found.clone());
        Ok(found)
    }

    /// The factor that belongs to the leading coefficients of the relations that lead with `lead`.
    pub fn leading_factor(
        &self,
        lead: Monomial,
        divides: &Divides<F>,
        context: &Context,
    ) -> Result<Option<Operator<F>>> {
        let space = |image: &Image, context: &Context| {
            let direct = |r: Arc<Relations>| r.direct_space(r.leading_space(lead), context);
            self.relations(image, context)?.map(direct).transpose()
        };
        factor_of_space(
            self.piece,
            self.first,
            &space,
            lead.degree,
            divides,
            context,
        )
    }

    /// The irreducible factors of the polynomial of a block. They only guide the search, and so
    /// need no proof.
    pub fn eigenvalues(&self, choice: Choice, context: &Context) -> Result<Vec<Poly<F>>> {
        let polynomial = |field: &Fp, context: &Context| {
            let Some(image) = Image::new(&self.piece.coeffs, self.first.point, field) else {
                return Ok(None);
            };
            let Some(relations) = self.relations(&image, context)? else {
                return Ok(None);
            };
            let Some(block) = relations.block(choice, context)? else {
                return Ok(None);
            };
            Ok(Some(vec![block.polynomial(context)?]))
        };
        let quiet = context.quiet();
        let first = self.first.field();
        if polynomial(first, &quiet)?.is_none() {
            return Ok(Vec::new());
        }
        let lifted = lift(self.piece.field(), first, &quiet, &polynomial, &|_| {
            Ok(true)
        })?;
        let Some(lifted) = lifted else {
            return Ok(Vec::new());
        };
        let factors = factor_polynomial(&lifted[0], &quiet)?;
        Ok(factors.into_iter().map(|(factor, _)| factor).collect())
    }

    /// The solutions of an image that belong to one of the [`Self::eigenvalues`].
    pub fn eigenspace(
        &self,
        image: &Image,
        choice: Choice,
        eigenvalue: &Poly<F>,
        context: &Context,
    ) -> Result<Option<Matrix<Fp>>> {
        let reduced = reduce_all(std::slice::from_ref(eigenvalue), image.field());
        let (Some(reduced), Some(relations)) = (reduced, self.relations(image, context)?) else {
            return Ok(None);
        };
        let space = relations.eigenspace(image, choice, &reduced[0], context)?;
        let direct = |space| relations.direct_space(space, context);
        space.map(direct).transpose()
    }

    /// The factor that belongs to one of the [`Self::eigenvalues`].
    pub fn eigenfactor(
        &self,
        choice: Choice,
        eigenvalue: &Poly<F>,
        context: &Context,
    ) -> Result<Option<Operator<F>>> {
        let space =
            |image: &Image, context: &Context| self.eigenspace(image, choice, eigenvalue, context);
        let divides = |factor: &Operator<F>| self.piece.has_right_factor(factor, context);
        factor_of_space(
            self.piece,
            self.first,
            &space,
            choice.lead.degree,
            &divides,
            context,
        )
    }
}
