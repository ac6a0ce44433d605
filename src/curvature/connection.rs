//! The ordinary points of a connection modulo p.

use super::Connection;
use crate::arith::{Context, Extension, Field, Fp, Matrix, Poly, Result};

impl Connection {
    /// The points of F_p where l is not zero, in rising order. Hypothesis H of Bostan and Schost
    /// says that there is at least one.
    pub fn ordinary_points(&self) -> impl Iterator<Item = u64> + '_ {
        (0..self.field().p()).filter(|a| self.lead.eval(a) != 0)
    }

    /// An extension of F_p of at least this degree, whose generator is an ordinary point. The degree
    /// is at least 3, so that the point differs from those of F_p and of F_(p²).
    pub(super) fn ordinary_extension(
        &self,
        degree: usize,
        context: &Context,
    ) -> Result<Extension<Fp>> {
        let mut extension = Extension::of_degree(self.field(), degree.max(3), context)?;
        while extension.reduce(&self.lead).is_zero() {
            extension = Extension::of_degree(self.field(), extension.degree() + 1, context)?;
        }
        Ok(extension)
    }

    /// The connection with the ordinary point `a` moved to 0, scaled so that l(0) = 1.
    pub fn centred_at(&self, a: u64) -> Self {
        let scale = self
            .field()
            .inv(&self.lead.eval(&a))
            .expect("the point is ordinary");
        let moved = |f: &Poly<Fp>| f.translate(&a).scale(&scale);
        Self {
            lead: moved(&self.lead),
            columns: self
                .columns
                .iter()
                .map(|column| column.iter().map(moved).collect())
                .collect(),
            is_companion: self.is_companion,
        }
    }

    /// A^p, which is the curvature when the degree is 0.
    pub fn constant_curvature(&self) -> Matrix<Fp> {
        let (field, centred) = (self.field(), self.centred_at(0));
        Matrix::from_fn(field, self.size(), self.size(), |i, j| {
            centred.entry(i, j).coeff(0)
        })
        .pow(field.p())
    }
}
