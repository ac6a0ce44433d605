//! Matrices of polynomials: product, determinant, rank, kernel and characteristic polynomial.
//!
//! Modulo a prime with enough points they are found from values, and over Q from images modulo
//! primes. Small matrices and small fields take the fraction-free algorithms.

mod approximant;
mod evaluation;
mod fraction_free;
mod images;
mod product;
#[cfg(test)]
mod tests;

pub(crate) use approximant::{Rows, approximants};

use std::ops::{Index, IndexMut};
use std::sync::atomic::AtomicUsize;

use super::poly::max_len;
use super::{Context, Field, Matrix, Poly, Result, Same};

/// Below this side, the few products of a fraction-free algorithm cost less than values or images.
const MIN_EVALUATED_SIDE: usize = 4;

/// A matrix over F[x], indexed by `(row, column)` from 0.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PolyMatrix<F: Field> {
    field: F,
    rows: usize,
    cols: usize,
    entries: Vec<Poly<F>>,
}

/// The number of points that a kernel took. The same problem modulo another prime starts there.
#[derive(Default)]
pub(crate) struct PointCount(AtomicUsize);

impl<F: Field> PolyMatrix<F> {
    /// From the entries, row after row.
    pub fn from_entries(field: &F, rows: usize, cols: usize, entries: Vec<Poly<F>>) -> Self {
        assert_eq!(entries.len(), rows * cols);
        Self {
            field: field.clone(),
            rows,
            cols,
            entries,
        }
    }

    pub fn from_fn(
        field: &F,
        rows: usize,
        cols: usize,
        mut entry: impl FnMut(usize, usize) -> Poly<F>,
    ) -> Self {
        let entries = (0..rows * cols).map(|k| entry(k / cols, k % cols));
        Self::from_entries(field, rows, cols, entries.collect())
    }

    /// Row after row.
    pub fn entries(&self) -> &[Poly<F>] {
        &self.entries
    }

    pub fn row(&self, i: usize) -> &[Poly<F>] {
        &self.entries[i * self.cols..][..self.cols]
    }

    fn column(&self, j: usize) -> impl Iterator<Item = &Poly<F>> {
        self.entries.iter().skip(j).step_by(self.cols)
    }

    pub fn transpose(&self) -> Self {
        Self::from_fn(&self.field, self.cols, self.rows, |i, j| {
            self[(j, i)].clone()
        })
    }

    pub fn eval(&self, a: &F::Elem) -> Matrix<F> {
        let values = self.entries.iter().map(|f| f.eval(a)).collect();
        Matrix::from_entries(&self.field, self.rows, self.cols, values)
    }

    fn view<G: Field>(&self, same: &Same<F, G>) -> PolyMatrix<G> {
        let entries = (same.view)(&self.entries).to_vec();
        PolyMatrix::from_entries(&same.field, self.rows, self.cols, entries)
    }

    /// A bound on the degree of every minor.
    fn minor_degree(&self) -> usize {
        let degree = |len: usize| len.saturating_sub(1);
        let by_rows = (0..self.rows).map(|i| degree(max_len(self.row(i))));
        let by_columns =
            (0..self.cols).map(|j| degree(self.column(j).map(Poly::len).max().unwrap_or(0)));
        let by_rows = by_rows.fold(0, usize::saturating_add);
        by_rows.min(by_columns.fold(0, usize::saturating_add))
    }

    fn is_small(&self) -> bool {
        self.rows.min(self.cols) < MIN_EVALUATED_SIDE
    }

    /// Whether the rows start in different columns, so that nothing is left to eliminate.
    fn is_echelon(&self) -> bool {
        let mut taken = vec![false; self.cols];
        (0..self.rows)
            .filter_map(|i| self.row(i).iter().position(|f| !f.is_zero()))
            .all(|j| !std::mem::replace(&mut taken[j], true))
    }

    /// The determinant of a square matrix.
    pub fn det(&self, context: &Context) -> Result<Poly<F>> {
        match self.invariant(Invariant::Determinant, context)? {
            Some(mut det) => Ok(det.swap_remove(0)),
            None => self.bareiss(context),
        }
    }

    /// The coefficients of det(T − M), lowest first, for a square matrix.
    pub fn charpoly(&self, context: &Context) -> Result<Vec<Poly<F>>> {
        match self.invariant(Invariant::Charpoly, context)? {
            Some(coeffs) => Ok(coeffs),
            None => self.berkowitz(context),
        }
    }

    /// `None` where neither values nor images apply.
    fn invariant(&self, which: Invariant, context: &Context) -> Result<Option<Vec<Poly<F>>>> {
        assert_eq!(self.rows, self.cols);
        let words = (which.len(self.rows) + 2) as f64 * (self.minor_degree() as f64 + 1.0);
        context.reserve(16.0 * words, which.name(), None)?;
        if self.is_small() {
            return Ok(None);
        }
        if let Some(same) = self.field.as_prime_field() {
            let found = self.view(&same).invariant_from_values(which, context)?;
            return Ok(found.map(same.back));
        }
        let Some(same) = self.field.as_rationals() else {
            return Ok(None);
        };
        let found = self.view(&same).invariant_from_images(which, context)?;
        Ok(Some((same.back)(found)))
    }

    /// The rank over F(x).
    pub fn rank(&self, context: &Context) -> Result<usize> {
        let full = self.rows.min(self.cols);
        if self.rank_at_a_point(context)? == full {
            return Ok(full);
        }
        let kernel = if self.cols == full {
            self.kernel(context)?
        } else {
            self.transpose().kernel(context)?
        };
        Ok(full - kernel.len())
    }

    /// A lower bound on the rank, which it mostly equals.
    pub fn rank_at_a_point(&self, context: &Context) -> Result<usize> {
        /// Any point will do: a poor one costs time only.
        const POINT: i64 = 1_000_003;
        match self.field.as_rationals() {
            Some(same) => self.view(&same).any_image().rank_at_a_point(context),
            None => self.eval(&self.field.integer(POINT)).rank(context),
        }
    }

    /// The vectors of [`Matrix::kernel`] over F(x), each made primitive.
    pub fn kernel(&self, context: &Context) -> Result<Vec<Vec<Poly<F>>>> {
        self.first_relations(usize::MAX, &PointCount::default(), context)
    }

    /// The first `limit` vectors of the kernel, for a positive limit.
    pub fn first_relations(
        &self,
        limit: usize,
        count: &PointCount,
        context: &Context,
    ) -> Result<Vec<Vec<Poly<F>>>> {
        let vectors = self.cols.saturating_sub(self.rows).min(limit) as f64;
        let slots = vectors * self.cols as f64 * size_of::<Poly<F>>() as f64;
        context.reserve(slots, "this kernel", None)?;
        if self.is_small() || self.is_echelon() {
            return self.fraction_free_kernel(limit, context);
        }
        if let Some(same) = self.field.as_prime_field()
            && let Some(found) = self.view(&same).kernel_from_values(limit, count, context)?
        {
            return Ok(found.into_iter().map(same.back).collect());
        }
        if let Some(same) = self.field.as_rationals() {
            let found = self.view(&same).kernel_from_images(limit, context)?;
            return Ok(found.into_iter().map(same.back).collect());
        }
        self.fraction_free_kernel(limit, context)
    }
}

/// A list of sums of minors, so that its degree and height have bounds.
#[derive(Clone, Copy)]
enum Invariant {
    Determinant,
    Charpoly,
}

impl Invariant {
    /// The number of its polynomials, for a matrix of this side.
    fn len(self, side: usize) -> usize {
        match self {
            Self::Determinant => 1,
            Self::Charpoly => side + 1,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Determinant => "this determinant",
            Self::Charpoly => "this characteristic polynomial",
        }
    }
}

impl<F: Field> Index<(usize, usize)> for PolyMatrix<F> {
    type Output = Poly<F>;
    fn index(&self, (i, j): (usize, usize)) -> &Poly<F> {
        &self.row(i)[j]
    }
}

impl<F: Field> IndexMut<(usize, usize)> for PolyMatrix<F> {
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut Poly<F> {
        &mut self.entries[i * self.cols..][..self.cols][j]
    }
}
