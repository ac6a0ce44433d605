//! Gaussian elimination, and the rank, kernel, determinant and solutions that it gives.

use super::Matrix;
use crate::arith::field::assert_same_field;
use crate::arith::{Context, Field, Result};

/// A row echelon form that grows by one vector at a time. Pivots are sought among the first `width`
/// entries. Any later entries are augmented columns, which take part in the row operations. A short
/// row counts as padded with zeros.
pub(crate) struct Echelon<K: Field> {
    field: K,
    /// Entry j is the row whose pivot, a one, is in column j, if there is such a row.
    rows: Vec<Option<Vec<K::Elem>>>,
}

/// The outcome of [`Echelon::insert`].
pub(crate) enum Inserted<'a, K: Field> {
    /// The vector was independent. After elimination its first entry was `pivot`, in column `lead`,
    /// and dividing by that gave the new `row`.
    Row {
        lead: usize,
        pivot: K::Elem,
        row: &'a [K::Elem],
    },
    /// The vector was dependent. These are its augmented columns after elimination.
    Rest(Vec<K::Elem>),
}

impl<K: Field> Echelon<K> {
    pub fn new(field: &K, width: usize) -> Self {
        Self {
            field: field.clone(),
            rows: vec![None; width],
        }
    }

    /// Reduces a vector by the rows, and adds it if it is independent. It has at least `width`
    /// entries.
    pub fn insert(&mut self, mut vector: Vec<K::Elem>) -> Inserted<'_, K> {
        let field = &self.field;
        for lead in 0..self.rows.len() {
            if field.is_zero(&vector[lead]) {
                continue;
            }
            let pivot = vector[lead].clone();
            if let Some(row) = &self.rows[lead] {
                vector.resize(vector.len().max(row.len()), field.zero());
                field.add_scaled(&mut vector[lead..], &row[lead..], &field.neg(&pivot));
                continue;
            }
            let inverse = field.inv(&pivot).expect("a pivot is not zero");
            for entry in &mut vector[lead..] {
                *entry = field.mul(entry, &inverse);
            }
            let row = self.rows[lead].insert(vector);
            return Inserted::Row { lead, pivot, row };
        }
        Inserted::Rest(vector.split_off(self.rows.len()))
    }

    fn of(matrix: &Matrix<K>, context: &Context) -> Result<Self> {
        let mut echelon = Self::new(&matrix.field, matrix.cols);
        for i in 0..matrix.rows {
            context.check()?;
            echelon.insert(matrix.row(i).to_vec());
        }
        Ok(echelon)
    }

    /// The vectors of [`Matrix::kernel`], by back substitution in all of them at once.
    fn kernel(&self, context: &Context) -> Result<Vec<Vec<K::Elem>>> {
        let field = &self.field;
        let width = self.rows.len();
        let free: Vec<_> = (0..width).filter(|&j| self.rows[j].is_none()).collect();
        let count = free.len();
        if count == 0 {
            return Ok(Vec::new());
        }
        // Row j holds entry j of each vector.
        let mut entries = vec![field.zero(); width * count];
        for (j, row) in self.rows.iter().enumerate().rev() {
            context.check()?;
            let (own, later) = entries[j * count..].split_at_mut(count);
            let Some(row) = row else {
                own[free.partition_point(|&k| k < j)] = field.one();
                continue;
            };
            for (entry, &k) in own.iter_mut().zip(&free) {
                *entry = field.neg(&row[k]);
            }
            for (k, known) in (j + 1..).zip(later.chunks(count)) {
                if self.rows[k].is_some() && !field.is_zero(&row[k]) {
                    field.add_scaled(own, known, &field.neg(&row[k]));
                }
            }
        }
        let vector = |k| entries.iter().skip(k).step_by(count).cloned().collect();
        Ok((0..count).map(vector).collect())
    }
}

impl<K: Field> Matrix<K> {
    pub(crate) fn plain_rank(&self, context: &Context) -> Result<usize> {
        Ok(Echelon::of(self, context)?.rows.iter().flatten().count())
    }

    pub(crate) fn plain_kernel(&self, context: &Context) -> Result<Vec<Vec<K::Elem>>> {
        Echelon::of(self, context)?.kernel(context)
    }

    pub(crate) fn plain_det(&self, context: &Context) -> Result<K::Elem> {
        let field = &self.field;
        let mut echelon = Echelon::new(field, self.cols);
        let mut det = field.one();
        for i in 0..self.rows {
            context.check()?;
            let Inserted::Row { lead, pivot, .. } = echelon.insert(self.row(i).to_vec()) else {
                return Ok(field.zero());
            };
            det = field.mul(&det, &pivot);
            let inversions = echelon.rows[lead + 1..].iter().flatten().count();
            if inversions % 2 == 1 {
                det = field.neg(&det);
            }
        }
        Ok(det)
    }

    /// The rank.
    ///
    /// ```
    /// # use dfq::{Context, Field, Fp, Matrix};
    /// let field = Fp::new(7)?;
    /// let table = Matrix::from_fn(&field, 3, 3, |i, j| (i + j) as u64);
    /// assert_eq!(table.rank(&Context::default())?, 2);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn rank(&self, context: &Context) -> Result<usize> {
        K::matrix_rank(self, context)
    }

    /// The determinant. It is an error if the matrix is not square.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    /// assert_eq!(matrix.det(&Context::default())?, 5);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn det(&self, context: &Context) -> Result<K::Elem> {
        self.require_square()?;
        K::matrix_det(self, context)
    }

    /// A basis of the v with M·v = 0. Each ends in a one, further right than the one before,
    /// and the others are zero at that place.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Matrix};
    /// let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| [1, 2][j]);
    /// assert_eq!(matrix.kernel(&Context::default())?, [[5, 1]]);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn kernel(&self, context: &Context) -> Result<Vec<Vec<K::Elem>>> {
        K::matrix_kernel(self, context)
    }

    /// An X with M·X = `right`, or `None` if there is none. It panics if the two differ in their
    /// field or their number of rows.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Matrix};
    /// let field = Fp::new(7)?;
    /// let matrix = Matrix::from_fn(&field, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    /// let right = Matrix::from_fn(&field, 2, 1, |_, _| 1);
    /// let solution = matrix.solve(&right, &Context::default())?.unwrap();
    /// assert_eq!(matrix * solution, right);
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn solve(&self, right: &Self, context: &Context) -> Result<Option<Self>> {
        let field = &self.field;
        assert_same_field(field, &right.field);
        assert_eq!(self.rows, right.rows, "the numbers of rows differ");
        let n = self.cols;
        let entries = (0..self.rows).flat_map(|i| {
            let negated = right.row(i).iter().map(|entry| field.neg(entry));
            self.row(i).iter().cloned().chain(negated)
        });
        let joined = Self::from_entries(field, self.rows, n + right.cols, entries.collect());
        let mut kernel = joined.kernel(context)?;
        kernel.retain(|vector| vector[n..].iter().any(|entry| !field.is_zero(entry)));
        Ok((kernel.len() == right.cols)
            .then(|| Self::from_fn(field, n, right.cols, |i, j| kernel[j][i].clone())))
    }

    /// The inverse, or `None` for a singular matrix. It is an error if the matrix is not square.
    ///
    /// ```
    /// # use dfq::{Context, Fp, Matrix};
    /// let field = Fp::new(7)?;
    /// let matrix = Matrix::from_fn(&field, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    /// let inverse = matrix.inverse(&Context::default())?.unwrap();
    /// assert_eq!(matrix * inverse, Matrix::identity(&field, 2));
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn inverse(&self, context: &Context) -> Result<Option<Self>> {
        self.require_square()?;
        self.solve(&Self::identity(&self.field, self.rows), context)
    }
}
