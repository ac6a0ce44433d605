//! The first linear relation among vectors of fractions. Every closure property comes down to it.

use super::Connection;
use super::derivatives::{Derivative, system_bytes};
use crate::arith::poly::{make_primitive_within, max_len};
use crate::arith::{Context, Field, PointCount, Poly, PolyMatrix, Result};

/// Vectors of one length, each held as polynomials over a denominator of its own.
pub(crate) struct Vectors<F: Field> {
    pub tops: Vec<Vec<Poly<F>>>,
    pub bottoms: Vec<Poly<F>>,
}

impl<F: Field> Vectors<F> {
    /// The coefficients c_k of the shortest relation Σ c_k·v_k = 0 among the first vectors, which
    /// must be dependent. Each c_k is a multiple of the denominator of v_k, by coprime factors.
    pub fn first_relation(&self, count: &PointCount, context: &Context) -> Result<Vec<Poly<F>>> {
        let field = self.bottoms[0].field();
        let rows = self.tops[0].len();
        let matrix = |cols| PolyMatrix::from_fn(field, rows, cols, |i, k| self.tops[k][i].clone());
        let last = self.tops.len() - 1;
        let likely_rank = matrix(last).rank_at_a_point(context)?;
        let mut relations = matrix(likely_rank + 1).first_relations(1, count, context)?;
        if relations.is_empty() {
            relations = matrix(last + 1).first_relations(1, count, context)?;
        }
        let terms = relations[0].iter().zip(&self.bottoms);
        let mut coeffs: Vec<_> = terms.map(|(factor, bottom)| factor * bottom).collect();
        while coeffs.last().is_some_and(Poly::is_zero) {
            coeffs.pop();
        }
        Ok(coeffs)
    }
}

impl<F: Field> Connection<F> {
    /// The D^k·v for these rising orders k. Each denominator divides the next.
    pub(crate) fn derivatives(
        &self,
        v: &[Poly<F>],
        orders: impl IntoIterator<Item = usize>,
        context: &Context,
    ) -> Result<Vectors<F>> {
        let mut derivative = Derivative::new(self, v.to_vec());
        let mut bottom = Poly::one(self.field());
        let mut vectors = Vectors {
            tops: Vec::new(),
            bottoms: Vec::new(),
        };
        let mut reached = 0;
        for order in orders {
            for _ in reached..order {
                bottom = derivative.step(context)? * bottom;
            }
            reached = order;
            vectors.tops.push(derivative.tops.clone());
            vectors.bottoms.push(bottom.clone());
        }
        Ok(vectors)
    }

    /// The primitive coefficients of the operator of least order that annihilates v: the first
    /// relation among its derivatives.
    pub(super) fn first_relation(
        &self,
        v: &[Poly<F>],
        count: &PointCount,
        what: &str,
        context: &Context,
    ) -> Result<Vec<Poly<F>>> {
        let bytes = system_bytes(self.size() as f64, self.degree(), max_len(v));
        context.reserve(bytes, what, None)?;
        let mut vectors = self.derivatives(v, 0..=self.size(), context)?;
        let mut coeffs = vectors.first_relation(count, context)?;
        // A common factor of the coefficients divides the last denominator, as the others do.
        let common = vectors.bottoms.swap_remove(coeffs.len() - 1);
        make_primitive_within(&mut coeffs, common);
        Ok(coeffs)
    }
}
