//! Matrices of rational functions. Their denominators are cleared, and the work is done on
//! polynomial matrices.

use super::Matrix;
use crate::arith::{Context, Field, Fraction, FunctionField, Poly, PolyMatrix, Result};

/// If an entry of a product sums at most this many products of fractions on average, the plain
/// product takes no more gcds than clearing the denominators would.
const PLAIN_PRODUCTS_PER_ENTRY: usize = 2;

/// A matrix with at most this many entries in a row on average, such as a companion matrix, is
/// eliminated on fractions. That takes few steps, whereas a common denominator would enlarge every
/// entry.
const SPARSE_ENTRIES_PER_ROW: usize = 3;

impl<F: Field> Matrix<FunctionField<F>> {
    /// The denominator of each row, and the numerators over them.
    fn cleared_rows(&self) -> (Vec<Poly<F>>, PolyMatrix<F>) {
        let field = &self.field.0;
        let cleared = (0..self.rows).map(|i| Fraction::common_denominator(field, self.row(i)));
        let (bottoms, tops): (Vec<_>, Vec<_>) = cleared.unzip();
        let entries = tops.into_iter().flatten().collect();
        let tops = PolyMatrix::from_entries(field, self.rows, self.cols, entries);
        (bottoms, tops)
    }

    /// The square matrix or its transpose, if it is sparse or has Hessenberg's shape, so that
    /// elimination on fractions is cheap. The transpose is returned if only that is zero below the
    /// subdiagonal.
    fn sparse_form(&self) -> Option<Self> {
        let n = self.rows;
        let places = || {
            let filled = (0..n * n).filter(|&k| !self.entries[k].is_zero());
            filled.map(|k| (k / n, k % n))
        };
        if n <= SPARSE_ENTRIES_PER_ROW {
            None
        } else if places().all(|(i, j)| j <= i + 1) && places().any(|(i, j)| i > j + 1) {
            Some(self.transpose())
        } else {
            let is_sparse = places().count() <= SPARSE_ENTRIES_PER_ROW * n;
            (is_sparse || places().all(|(i, j)| i <= j + 1)).then(|| self.clone())
        }
    }

    fn as_constants(&self) -> Option<Matrix<F>> {
        self.try_map(&self.field.0, |f| f.as_constant().ok_or(()))
            .ok()
    }

    pub(in crate::arith) fn cleared_product(&self, other: &Self) -> Self {
        let functions = &self.field;
        let field = &functions.0;
        let products = (0..self.cols).map(|k| {
            let left = (0..self.rows).filter(|&i| !self[(i, k)].is_zero()).count();
            left as u64 * other.row(k).iter().filter(|f| !f.is_zero()).count() as u64
        });
        let entries = self.rows as u64 * other.cols as u64;
        if products.sum::<u64>() <= PLAIN_PRODUCTS_PER_ENTRY as u64 * entries {
            return self.plain_product(other);
        }
        if let (Some(a), Some(b)) = (self.as_constants(), other.as_constants()) {
            return (a * b).map(functions, |c| Fraction::constant(field, c.clone()));
        }
        let (row_bottoms, left) = self.cleared_rows();
        let (column_bottoms, right) = other.transpose().cleared_rows();
        let tops = left
            .product(&right.transpose(), &Context::default())
            .expect("a context of its own is neither cancelled nor limited");
        Self::from_fn(functions, self.rows, other.cols, |i, j| {
            Fraction::reduced(&tops[(i, j)], &(&row_bottoms[i] * &column_bottoms[j]))
        })
    }

    pub(in crate::arith) fn cleared_rank(&self, context: &Context) -> Result<usize> {
        self.cleared_rows().1.rank(context)
    }

    pub(in crate::arith) fn cleared_kernel(
        &self,
        context: &Context,
    ) -> Result<Vec<Vec<Fraction<F>>>> {
        let ending_in_one = |vector: Vec<Poly<F>>| {
            let last = vector.iter().rfind(|f| !f.is_zero()).cloned();
            Fraction::all_over(vector, &last.expect("a basis has no zero"), context)
        };
        let kernel = self.cleared_rows().1.kernel(context)?;
        kernel.into_iter().map(ending_in_one).collect()
    }

    pub(in crate::arith) fn cleared_det(&self, context: &Context) -> Result<Fraction<F>> {
        if let Some(sparse) = self.sparse_form() {
            return sparse.plain_det(context);
        }
        let (bottoms, tops) = self.cleared_rows();
        let mut det = Fraction::from(tops.det(context)?);
        for bottom in bottoms.into_iter().filter(|bottom| !bottom.is_one()) {
            context.check()?;
            det = det * Fraction::from_coprime(Poly::one(&self.field.0), bottom);
        }
        Ok(det)
    }

    pub(in crate::arith) fn cleared_charpoly(
        &self,
        context: &Context,
    ) -> Result<Poly<FunctionField<F>>> {
        if let Some(sparse) = self.sparse_form() {
            return sparse.plain_charpoly(context);
        }
        let field = &self.field.0;
        let (bottom, tops) = Fraction::common_denominator(field, &self.entries);
        let tops = PolyMatrix::from_entries(field, self.rows, self.cols, tops);
        let mut power = Poly::one(field);
        let mut coeffs = Vec::new();
        for top in tops.charpoly(context)?.iter().rev() {
            context.check()?;
            coeffs.push(Fraction::reduced(top, &power));
            power = power * &bottom;
        }
        coeffs.reverse();
        Ok(Poly::new(&self.field, coeffs))
    }
}
