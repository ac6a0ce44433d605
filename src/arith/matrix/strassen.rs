//! Strassen's product, in Winograd's form: seven products and fifteen sums of blocks.

use super::Matrix;
use crate::arith::kernel::Summation;
use crate::arith::{Context, Fp, Result};

/// The side from which one level of Strassen's recursion beats the plain product, for each kind of
/// arithmetic, as timed on square matrices with AVX-512. Cheaper products need a larger side before
/// the saving covers the sums of blocks. The first figure is extrapolated: at side 1024, one level
/// still took 1.45 times as long as the plain product.
const MIN_SIDE_DELAYED: usize = 4096;
const MIN_SIDE_EAGER: usize = 512;
const MIN_SIDE_SCALAR: usize = 64;

/// A plain product takes this many rows between two checks for cancellation.
const ROWS_PER_CHECK: usize = 256;

impl Matrix<Fp> {
    /// The product, in O(n^2.81) operations.
    pub(crate) fn strassen(&self, other: &Self, context: &Context) -> Result<Self> {
        let min_side = match Summation::of(self.field.p(), self.cols) {
            Some(Summation::Delayed) => MIN_SIDE_DELAYED,
            Some(Summation::Eager) => MIN_SIDE_EAGER,
            None => MIN_SIDE_SCALAR,
        };
        self.strassen_from(min_side, other, context)
    }

    fn strassen_from(&self, min_side: usize, other: &Self, context: &Context) -> Result<Self> {
        context.check()?;
        if self.rows.min(self.cols).min(other.cols) < min_side {
            return self.product_by_strips(other, context);
        }
        let times = |a: &Self, b: &Self| a.strassen_from(min_side, b, context);
        let ([a11, a12, a21, a22], [b11, b12, b21, b22]) = (self.quarters(), other.quarters());
        let (s1, t1) = (&a21 + &a22, &b12 - &b11);
        let (s2, t2) = (&s1 - &a11, &b22 - &t1);
        let (p1, p5) = (times(&a11, &b11)?, times(&s1, &t1)?);
        let u2 = times(&s2, &t2)? + &p1;
        let u3 = times(&(a11 - a21), &(&b22 - &b12))? + &u2;
        let quarters = [
            p1 + times(&a12, &b21)?,
            u2 + &p5 + times(&(a12 - s2), &b22)?,
            &u3 - &times(&a22, &(t2 - b21))?,
            u3 + p5,
        ];
        Ok(Self::joined(&quarters, self.rows, other.cols))
    }

    fn product_by_strips(&self, other: &Self, context: &Context) -> Result<Self> {
        if self.rows <= ROWS_PER_CHECK || self.cols == 0 {
            return Ok(self * other);
        }
        let mut entries = Vec::with_capacity(self.rows * other.cols);
        for rows in self.entries.chunks(ROWS_PER_CHECK * self.cols) {
            context.check()?;
            let rows = Self::from_entries(
                &self.field,
                rows.len() / self.cols,
                self.cols,
                rows.to_vec(),
            );
            entries.extend((rows * other).entries);
        }
        Ok(Self::from_entries(
            &self.field,
            self.rows,
            other.cols,
            entries,
        ))
    }

    /// The four blocks, row after row. An odd side is padded with zeros.
    fn quarters(&self) -> [Self; 4] {
        let (rows, cols) = (self.rows.div_ceil(2), self.cols.div_ceil(2));
        [(0, 0), (0, cols), (rows, 0), (rows, cols)].map(|(top, left)| {
            let mut block = Self::zero(&self.field, rows, cols);
            for (target, i) in block.entries.chunks_mut(cols).zip(top..self.rows) {
                let source = &self.row(i)[left..self.cols.min(left + cols)];
                target[..source.len()].copy_from_slice(source);
            }
            block
        })
    }

    fn joined(quarters: &[Self; 4], rows: usize, cols: usize) -> Self {
        let half = quarters[0].rows;
        let mut entries = Vec::with_capacity(rows * cols);
        for i in 0..rows {
            let [left, right] = [0, 1].map(|side| quarters[i / half * 2 + side].row(i % half));
            entries.extend_from_slice(left);
            entries.extend_from_slice(&right[..cols - left.len()]);
        }
        Self::from_entries(&quarters[0].field, rows, cols, entries)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{EDGE_PRIMES, Random, fp};

    #[test]
    fn strassen_matches_the_product_by_strips() {
        let (mut random, context) = (Random::new(1), Context::default());
        for field in EDGE_PRIMES.map(fp) {
            let [rows, inner, cols] = [(); 3].map(|()| random.below(20));
            let a = Matrix::from_fn(&field, rows, inner, |_, _| random.elem(&field));
            let b = Matrix::from_fn(&field, inner, cols, |_, _| random.elem(&field));
            for min_side in [2, 3, 8] {
                assert_eq!(a.strassen_from(min_side, &b, &context), Ok(&a * &b));
            }
        }
        let field = fp(4611686018427387847);
        for (rows, cols) in [
            (MIN_SIDE_SCALAR + 1, MIN_SIDE_SCALAR),
            (ROWS_PER_CHECK + 1, 9),
        ] {
            let a = Matrix::from_fn(&field, rows, cols, |_, _| random.elem(&field));
            assert_eq!(
                a.strassen(&a.transpose(), &context),
                Ok(&a * &a.transpose())
            );
        }
    }
}
