//! Dense matrices over a field.

mod elimination;
mod functions;
mod hessenberg;
mod strassen;
#[cfg(test)]
mod tests;

use std::ops::{Add, Index, IndexMut, Mul, Neg, Sub};

pub(crate) use elimination::{Echelon, Inserted};

use super::field::{assert_same_field, owned_operators, power};
use super::{Error, Field, Result};

/// A matrix over a field, indexed by `(row, column)` from 0. It has `+`, `-` and `*`,
/// which panic if the fields differ or the shapes do not fit.
/// An entry that is assigned must be an element of the field: modulo p, below p.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix<K: Field> {
    field: K,
    rows: usize,
    cols: usize,
    entries: Vec<K::Elem>,
}

impl<K: Field> Matrix<K> {
    /// The matrix with `entry(i, j)` in row i and column j. Modulo p the entries are reduced.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| j as u64);
    /// assert_eq!(matrix.to_string(), "matrix([[0, 1]]) mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn from_fn(
        field: &K,
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(usize, usize) -> K::Elem,
    ) -> Self {
        let mut entries: Vec<_> = (0..rows * cols)
            .map(|k| entry(k / cols, k % cols))
            .collect();
        field.adopt(&mut entries);
        Self::from_entries(field, rows, cols, entries)
    }

    /// From the entries, row after row.
    pub(crate) fn from_entries(field: &K, rows: usize, cols: usize, entries: Vec<K::Elem>) -> Self {
        assert_eq!(entries.len(), rows * cols);
        Self {
            field: field.clone(),
            rows,
            cols,
            entries,
        }
    }

    /// The zero matrix of this shape.
    ///
    /// ```
    /// # use dfq::{Matrix, Rationals};
    /// assert!(Matrix::zero(&Rationals, 2, 3).is_zero());
    /// ```
    pub fn zero(field: &K, rows: usize, cols: usize) -> Self {
        Self::from_entries(field, rows, cols, vec![field.zero(); rows * cols])
    }

    /// The identity matrix of size n.
    ///
    /// ```
    /// # use dfq::{Matrix, Rationals};
    /// assert_eq!(Matrix::identity(&Rationals, 2).to_string(), "matrix([[1, 0], [0, 1]])");
    /// ```
    pub fn identity(field: &K, n: usize) -> Self {
        let zero = field.zero();
        let one = field.one();
        Self::from_fn(field, n, n, |i, j| {
            if i == j { &one } else { &zero }.clone()
        })
    }

    /// The field of the entries.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// assert_eq!(Matrix::identity(&Fp::new(7)?, 2).field().p(), 7);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn field(&self) -> &K {
        &self.field
    }

    /// The number of rows.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| j as u64);
    /// assert_eq!(matrix.rows(), 1);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| j as u64);
    /// assert_eq!(matrix.cols(), 2);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The entries, row after row.
    pub(crate) fn entries(&self) -> &[K::Elem] {
        &self.entries
    }

    pub(crate) fn row(&self, i: usize) -> &[K::Elem] {
        &self.entries[i * self.cols..][..self.cols]
    }

    /// Whether every entry is zero.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| j as u64);
    /// assert!((&matrix - &matrix).is_zero());
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn is_zero(&self) -> bool {
        self.entries.iter().all(|e| self.field.is_zero(e))
    }

    pub(crate) fn require_square(&self) -> Result<()> {
        if self.rows == self.cols {
            return Ok(());
        }
        Err(Error::Domain(format!(
            "the matrix must be square, and this one is {} by {}",
            self.rows, self.cols
        )))
    }

    pub(crate) fn map<L: Field>(&self, field: &L, f: impl FnMut(&K::Elem) -> L::Elem) -> Matrix<L> {
        Matrix::from_entries(
            field,
            self.rows,
            self.cols,
            self.entries.iter().map(f).collect(),
        )
    }

    pub(crate) fn try_map<L: Field, E>(
        &self,
        field: &L,
        f: impl FnMut(&K::Elem) -> std::result::Result<L::Elem, E>,
    ) -> std::result::Result<Matrix<L>, E> {
        let entries = self
            .entries
            .iter()
            .map(f)
            .collect::<std::result::Result<_, E>>()?;
        Ok(Matrix::from_entries(field, self.rows, self.cols, entries))
    }

    pub(crate) fn scale(&self, c: &K::Elem) -> Self {
        self.map(&self.field, |e| self.field.mul(e, c))
    }

    /// The transpose.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| j as u64);
    /// assert_eq!(matrix.transpose().to_string(), "matrix([[0], [1]]) mod 7");
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn transpose(&self) -> Self {
        Self::from_fn(&self.field, self.cols, self.rows, |i, j| {
            self[(j, i)].clone()
        })
    }

    /// The sum of the diagonal. It panics if the matrix is not square.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// assert_eq!(Matrix::identity(&Fp::new(7)?, 9).trace(), 2);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn trace(&self) -> K::Elem {
        assert_eq!(self.rows, self.cols, "a trace needs a square matrix");
        (0..self.rows).fold(self.field.zero(), |sum, i| {
            self.field.add(&sum, &self[(i, i)])
        })
    }

    /// The n-th power. It panics if the matrix is not square.
    ///
    /// ```
    /// # use dfq::{Fp, Matrix};
    /// let fibonacci = Matrix::from_fn(&Fp::new(101)?, 2, 2, |i, j| [[1, 1], [1, 0]][i][j]);
    /// assert_eq!(fibonacci.pow(10)[(0, 1)], 55);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn pow(&self, n: u64) -> Self {
        assert_eq!(self.rows, self.cols, "a power needs a square matrix");
        power(self, n, Self::identity(&self.field, self.rows), |a, b| {
            a * b
        })
    }

    pub(crate) fn plain_product(&self, other: &Self) -> Self {
        let field = &self.field;
        let mut product = Matrix::zero(field, self.rows, other.cols);
        for (i, row) in product.entries.chunks_mut(other.cols.max(1)).enumerate() {
            for (k, c) in self
                .row(i)
                .iter()
                .enumerate()
                .filter(|(_, c)| !field.is_zero(c))
            {
                field.add_scaled(row, other.row(k), c);
            }
        }
        product
    }

    fn zip_with(&self, other: &Self, op: impl Fn(&K::Elem, &K::Elem) -> K::Elem) -> Self {
        assert_same_field(&self.field, &other.field);
        assert_eq!((self.rows, self.cols), (other.rows, other.cols));
        let entries = self
            .entries
            .iter()
            .zip(&other.entries)
            .map(|(a, b)| op(a, b))
            .collect();
        Self::from_entries(&self.field, self.rows, self.cols, entries)
    }
}

impl<K: Field> Index<(usize, usize)> for Matrix<K> {
    type Output = K::Elem;
    fn index(&self, (i, j): (usize, usize)) -> &K::Elem {
        &self.row(i)[j]
    }
}

impl<K: Field> IndexMut<(usize, usize)> for Matrix<K> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut K::Elem {
        &mut self.entries[i * self.cols..][..self.cols][j]
    }
}

impl<K: Field> Add for &Matrix<K> {
    type Output = Matrix<K>;
    fn add(self, other: Self) -> Matrix<K> {
        self.zip_with(other, |a, b| self.field.add(a, b))
    }
}

impl<K: Field> Sub for &Matrix<K> {
    type Output = Matrix<K>;
    fn sub(self, other: Self) -> Matrix<K> {
        self.zip_with(other, |a, b| self.field.sub(a, b))
    }
}

impl<K: Field> Neg for &Matrix<K> {
    type Output = Matrix<K>;
    fn neg(self) -> Matrix<K> {
        self.map(&self.field, |e| self.field.neg(e))
    }
}

impl<K: Field> Mul for &Matrix<K> {
    type Output = Matrix<K>;
    fn mul(self, other: Self) -> Matrix<K> {
        assert_same_field(&self.field, &other.field);
        assert_eq!(self.cols, other.rows);
        K::matrix_product(self, other)
    }
}

owned_operators!(Matrix: Add add, Sub sub, Mul mul);
