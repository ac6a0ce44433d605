//! Chooses how to split one piece. It tries the known solutions and the obvious factors first, then
//! a search for a small factor, and last the curvature.

use std::rc::Rc;

use super::charpoly::{FactoredCharpoly, PolyInT};
use super::isotypic::{
    by_adjoint, exponential_solutions, first_order_factor, mean_trace, without_one_copy,
};
use super::piece::{Piece, Split, degree};
use super::{riccati, small};
use crate::arith::{Context, Error, Poly, Result};
use crate::factor::constant::constant_factors;
use crate::operator::Operator;

/// Up to this prime the whole curvature is cheap. So the right factor for each irreducible factor
/// of the characteristic polynomial is computed, and the one of least degree is taken.
const CHEAP_PRIME: u64 = 100;

pub(super) enum Outcome {
    Split(Split),
    Irreducible,
    /// The piece is N(D^p), with deg N ≥ 2, and its p-Riccati equation was not solved.
    Undecided(Error),
}

/// Splits pieces, with a cache of the simple modules and p-Riccati solutions found so far.
#[derive(Default)]
pub(super) struct Splitter {
    /// The pieces that were found irreducible.
    pub simple: Vec<Rc<Piece>>,
    /// Factors N, each with a solution of its p-Riccati equation.
    riccati_solutions: Vec<(PolyInT, PolyInT)>,
}

impl Splitter {
    pub fn split(&mut self, piece: &Piece, context: &Context) -> Result<Outcome> {
        let primary = piece
            .charpoly
            .as_ref()
            .ok()
            .and_then(FactoredCharpoly::primary);
        if piece.order() == 1 || primary.is_some_and(|(_, copies)| copies == 1) {
            return Ok(Outcome::Irreducible);
        }
        if let (Some(known), Ok(charpoly)) = (&piece.solutions, &piece.charpoly) {
            let index = charpoly
                .0
                .iter()
                .position(|(factor, _)| *factor == known.factor);
            let index = index.expect("a solution has its factor");
            return first_order_factor(piece, index, known, context).map(Outcome::Split);
        }
        if let Some(mut factors) = constant_factors(&piece.operator, &context.quiet())? {
            return Ok(
                match factors.pop().filter(|(last, _)| *last != piece.operator) {
                    Some((last, _)) => {
                        Outcome::Split(Split::small(last, "constant coefficients commute with D"))
                    }
                    None => Outcome::Irreducible,
                },
            );
        }
        if piece.operator.coeff(0).is_zero() {
            let derivation = Operator::derivation(piece.field(), 1);
            return Ok(Outcome::Split(Split::small(
                derivation,
                "the constants are solutions",
            )));
        }
        if piece.is_small()
            && let Some(split) = small::small_factor(piece, context)?
        {
            return Ok(Outcome::Split(split));
        }
        let charpoly = piece.charpoly.as_ref().map_err(Error::clone)?;
        self.by_curvature(piece, charpoly, context)
            .map_err(|error| match error {
                Error::Memory { needed, budget, .. } => Error::Memory {
                    what: format!(
                        "no small factor was found, and one of degree near {}",
                        piece.field().p()
                    ),
                    needed,
                    budget,
                    instead: Some("is_irreducible"),
                },
                other => other,
            })
    }

    fn by_curvature(
        &mut self,
        piece: &Piece,
        charpoly: &FactoredCharpoly,
        context: &Context,
    ) -> Result<Outcome> {
        let p = piece.field().p();
        let is_cheap = p <= CHEAP_PRIME;
        let first = &charpoly.0[0].0;
        if piece.is_small()
            && first.len() == 2
            && (!is_cheap || charpoly.primary().is_some())
            && let Some(u) = riccati::solve_linear(first, context)?
        {
            let known = exponential_solutions(piece, first, u, context)?;
            return first_order_factor(piece, 0, &known, context).map(Outcome::Split);
        }
        if first.len() == 2
            && charpoly.primary().is_some()
            && let Some(u) = self.riccati_solution(piece, first, context)?
            && let Some(split) = by_adjoint(piece, &u.coeff(0), context)?
        {
            return Ok(Outcome::Split(split));
        }
        let mut splits = Vec::new();
        for (index, (factor, _)) in charpoly
            .0
            .iter()
            .enumerate()
            .filter(|(i, _)| is_cheap || *i == 0)
        {
            let right = piece.common_divisor(factor, context)?;
            if right.order() < piece.operator.order() {
                splits.push(Split::within(
                    index,
                    right,
                    "the common right divisor with N(D^p), for a factor N",
                ));
            }
        }
        if let Some(least) = splits.into_iter().min_by_key(|split| degree(&split.right)) {
            return Ok(Outcome::Split(least));
        }
        match self.riccati_solution(piece, first, context)? {
            Some(u) => without_one_copy(piece, &u, context).map(Outcome::Split),
            None if first.len() == 2 => {
                context
                    .note(|| "the factor is T - c, and no fraction u has u^p + u^(p-1) = c".into());
                Ok(Outcome::Irreducible)
            }
            None => Ok(Outcome::Undecided(Error::Domain(format!(
                "the curvature has {p} copies of an irreducible factor of degree {} in T; whether they split modulo {p} \
                 is a p-Riccati equation, which dfq could not solve",
                first.len() - 1
            )))),
        }
    }

    /// A solution of the p-Riccati equation of N = `factor`, for a piece with N(A_p) = 0.
    fn riccati_solution(
        &mut self,
        piece: &Piece,
        factor: &PolyInT,
        context: &Context,
    ) -> Result<Option<PolyInT>> {
        if let Some((_, u)) = self
            .riccati_solutions
            .iter()
            .find(|(known, _)| known == factor)
        {
            return Ok(Some(u.clone()));
        }
        let copies = piece.order() / (factor.len() - 1);
        let is_one_copy = |other: &&Rc<Piece>| {
            other
                .charpoly
                .as_ref()
                .is_ok_and(|s| s.primary() == Some((factor, 1)))
        };
        let found = if factor.len() == 2 {
            riccati::solve_linear(factor, context)?.map(|u| Poly::constant(factor.field(), u))
        } else if let Some(copy) = self.simple.iter().find(is_one_copy) {
            Some(mean_trace(copy, factor, context)?)
        } else if piece.field().reduce(copies as u64) != 0 {
            Some(mean_trace(piece, factor, context)?)
        } else {
            riccati::search(factor, context)?
        };
        self.riccati_solutions
            .extend(found.iter().map(|u| (factor.clone(), u.clone())));
        Ok(found)
    }
}
