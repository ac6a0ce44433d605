//! Rank, kernel, determinant, inverse and characteristic polynomial, in cubic time.

use super::Matrix;
use crate::arith::{Context, Field, Poly, Result};

impl<K: Field> Matrix<K> {
    fn swap_rows(&mut self, a: usize, b: usize) {
        for j in 0..self.cols {
            self.entries.swap(a * self.cols + j, b * self.cols + j);
        }
    }

    /// Adds `scale` times another row to row `target`, from column `start` on.
    fn add_row(&mut self, target: usize, source: usize, start: usize, scale: &K::Elem) {
        let span = |i: usize| i * self.cols + start..(i + 1) * self.cols;
        let [target, source] = self
            .entries
            .get_disjoint_mut([span(target), span(source)])
            .expect("the rows differ");
        self.field.add_scaled(target, source, scale);
    }

    /// The row from `start` on whose entry in column `j` is the smallest that is not zero.
    fn pivot_row(&self, start: usize, j: usize) -> Option<usize> {
        (start..self.rows)
            .filter(|&i| !self.field.is_zero(&self[(i, j)]))
            .min_by_key(|&i| self.field.bytes(&self[(i, j)]))
    }

    /// Row echelon form in place, with ones as pivots and, if `reduced`, zeros above them.
    /// Returns the pivot columns and the factor that the determinant lost.
    fn eliminate(&mut self, reduced: bool, context: &Context) -> Result<(Vec<usize>, K::Elem)> {
        let field = self.field.clone();
        let (mut pivots, mut factor) = (Vec::new(), field.one());
        for j in 0..self.cols {
            let top = pivots.len();
            let Some(row) = self.pivot_row(top, j) else {
                continue;
            };
            if row != top {
                self.swap_rows(row, top);
                factor = field.neg(&factor);
            }
            factor = field.mul(&factor, &self[(top, j)]);
            let inverse = field.inv(&self[(top, j)]).expect("a pivot is not zero");
            for k in j..self.cols {
                self[(top, k)] = field.mul(&self[(top, k)], &inverse);
            }
            for i in (if reduced { 0 } else { top }..self.rows).filter(|&i| i != top) {
                context.check()?;
                if !field.is_zero(&self[(i, j)]) {
                    self.add_row(i, top, j, &field.neg(&self[(i, j)]));
                }
            }
            pivots.push(j);
        }
        Ok((pivots, factor))
    }

    /// The reduced row echelon form and its pivot columns.
    pub(crate) fn echelon(&self, context: &Context) -> Result<(Self, Vec<usize>)> {
        let mut form = self.clone();
        let (pivots, _) = form.eliminate(true, context)?;
        Ok((form, pivots))
    }

    pub(crate) fn rank(&self, context: &Context) -> Result<usize> {
        Ok(self.clone().eliminate(false, context)?.0.len())
    }

    pub(crate) fn det(&self, context: &Context) -> Result<K::Elem> {
        self.require_square()?;
        let (pivots, factor) = self.clone().eliminate(false, context)?;
        Ok(if pivots.len() == self.rows {
            factor
        } else {
            self.field.zero()
        })
    }

    /// A basis of the v with M·v = 0. Each ends in a one, further right than the one before.
    pub(crate) fn kernel(&self, context: &Context) -> Result<Vec<Vec<K::Elem>>> {
        let (form, pivots) = self.echelon(context)?;
        let vector = |free: usize| {
            let mut v = vec![self.field.zero(); self.cols];
            v[free] = self.field.one();
            for (i, &j) in pivots.iter().enumerate() {
                v[j] = self.field.neg(&form[(i, free)]);
            }
            v
        };
        Ok((0..self.cols)
            .filter(|j| pivots.binary_search(j).is_err())
            .map(vector)
            .collect())
    }

    /// `None` for a singular matrix.
    pub(crate) fn inverse(&self, context: &Context) -> Result<Option<Self>> {
        self.require_square()?;
        let (field, n) = (&self.field, self.rows);
        let joined = Self::from_fn(field, n, 2 * n, |i, j| {
            if j < n {
                self[(i, j)].clone()
            } else {
                field.integer((i + n == j).into())
            }
        });
        let (form, pivots) = joined.echelon(context)?;
        Ok(pivots
            .iter()
            .all(|&j| j < n)
            .then(|| Self::from_fn(field, n, n, |i, j| form[(i, n + j)].clone())))
    }

    /// A similar matrix that is zero below its subdiagonal.
    fn hessenberg(&self, context: &Context) -> Result<Self> {
        let (field, n, mut h) = (&self.field, self.rows, self.clone());
        for top in 1..n.saturating_sub(1) {
            let Some(row) = h.pivot_row(top, top - 1) else {
                continue;
            };
            h.swap_rows(row, top);
            for i in 0..n {
                h.entries.swap(i * n + row, i * n + top);
            }
            let inverse = field.inv(&h[(top, top - 1)]).expect("a pivot is not zero");
            for i in top + 1..n {
                context.check()?;
                let ratio = field.mul(&h[(i, top - 1)], &inverse);
                h.add_row(i, top, top - 1, &field.neg(&ratio));
                for k in 0..n {
                    h[(k, top)] = field.add(&h[(k, top)], &field.mul(&ratio, &h[(k, i)]));
                }
            }
        }
        Ok(h)
    }

    /// det(T − M), as a polynomial in T.
    pub(crate) fn charpoly(&self, context: &Context) -> Result<Poly<K>> {
        self.require_square()?;
        let (field, h) = (&self.field, self.hessenberg(context)?);
        let mut minors = vec![Poly::one(field)];
        for k in 0..self.rows {
            let (mut next, mut below) = (minors[k].shift_up(1).into_coeffs(), field.integer(-1));
            for i in (0..=k).rev() {
                context.check()?;
                field.add_scaled(
                    &mut next,
                    minors[i].coeffs(),
                    &field.mul(&below, &h[(i, k)]),
                );
                if i > 0 {
                    below = field.mul(&below, &h[(i, i - 1)]);
                }
            }
            minors.push(Poly::new(field, next));
        }
        Ok(minors.swap_remove(self.rows))
    }
}
