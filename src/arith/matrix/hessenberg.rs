//! The characteristic polynomial in cubic time, from the Hessenberg form.

use super::Matrix;
use crate::arith::{Context, Field, Poly, Result};

impl<K: Field> Matrix<K> {
    /// det(T − M), as a polynomial in T. It is an error if the matrix is not square.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    /// assert_eq!(matrix.charpoly(&Context::default())?.coeffs(), [5, 2, 1]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn charpoly(&self, context: &Context) -> Result<Poly<K>> {
        self.require_square()?;
        K::matrix_charpoly(self, context)
    }

    /// A similar matrix that is zero below its subdiagonal.
    fn hessenberg(&self, context: &Context) -> Result<Self> {
        let field = &self.field;
        let n = self.rows;
        let mut h = self.clone();
        for top in 1..n.saturating_sub(1) {
            let Some(pivot) = (top..n).find(|&i| !field.is_zero(&h[(i, top - 1)])) else {
                continue;
            };
            (0..n).for_each(|j| h.entries.swap(pivot * n + j, top * n + j));
            (0..n).for_each(|i| h.entries.swap(i * n + pivot, i * n + top));
            let inverse = field.inv(&h[(top, top - 1)]).expect("a pivot is not zero");
            let (above, below) = h.entries.split_at_mut((top + 1) * n);
            let source = &above[top * n + top - 1..];
            let mut ratios = Vec::new();
            for (i, row) in (top + 1..).zip(below.chunks_mut(n)) {
                context.check()?;
                if !field.is_zero(&row[top - 1]) {
                    let ratio = field.mul(&row[top - 1], &inverse);
                    field.add_scaled(&mut row[top - 1..], source, &field.neg(&ratio));
                    ratios.push((i, ratio));
                }
            }
            for row in h.entries.chunks_mut(n) {
                context.check()?;
                let terms = ratios.iter().map(|(i, ratio)| field.mul(ratio, &row[*i]));
                row[top] = terms.fold(row[top].clone(), |sum, term| field.add(&sum, &term));
            }
        }
        Ok(h)
    }

    pub(crate) fn plain_charpoly(&self, context: &Context) -> Result<Poly<K>> {
        let field = &self.field;
        let h = self.hessenberg(context)?;
        let mut minors = vec![Poly::one(field)];
        for k in 0..self.rows {
            let mut next = minors[k].shift_up(1).into_coeffs();
            let mut subdiagonal = field.integer(-1);
            for i in (0..=k).rev() {
                context.check()?;
                let weight = field.mul(&subdiagonal, &h[(i, k)]);
                if !field.is_zero(&weight) {
                    field.add_scaled(&mut next, minors[i].coeffs(), &weight);
                }
                if i > 0 {
                    subdiagonal = field.mul(&subdiagonal, &h[(i, i - 1)]);
                }
            }
            minors.push(Poly::new(field, next));
        }
        Ok(minors.swap_remove(self.rows))
    }
}
