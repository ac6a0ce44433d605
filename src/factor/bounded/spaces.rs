//! Subspaces, held as the rows of a matrix, and polynomials in a matrix.

use crate::arith::{Context, Echelon, Field, Inserted, Matrix, Poly, Result};

pub(super) fn from_rows<F: Field>(field: &F, width: usize, rows: Vec<Vec<F::Elem>>) -> Matrix<F> {
    Matrix::from_entries(field, rows.len(), width, rows.concat())
}

pub(super) fn rows_of<F: Field>(matrix: &Matrix<F>) -> impl Iterator<Item = Vec<F::Elem>> + '_ {
    (0..matrix.rows()).map(|i| matrix.row(i).to_vec())
}

/// A basis of the span of the vectors, taken from among them.
pub(super) fn span<F: Field>(
    field: &F,
    width: usize,
    vectors: impl IntoIterator<Item = Vec<F::Elem>>,
) -> Matrix<F> {
    let mut echelon = Echelon::new(field, width);
    let is_new = |v: &Vec<F::Elem>| matches!(echelon.insert(v.clone()), Inserted::Row { .. });
    from_rows(field, width, vectors.into_iter().filter(is_new).collect())
}

/// The vectors that are orthogonal to every row.
pub(super) fn orthogonal<F: Field>(matrix: &Matrix<F>, context: &Context) -> Result<Matrix<F>> {
    let kernel = matrix.kernel(context)?;
    Ok(from_rows(matrix.field(), matrix.cols(), kernel))
}

/// The rows v with v·`matrix` = 0.
pub(super) fn left_kernel<F: Field>(matrix: &Matrix<F>, context: &Context) -> Result<Matrix<F>> {
    orthogonal(&matrix.transpose(), context)
}

/// f(`matrix`).
pub(super) fn evaluate<F: Field>(f: &Poly<F>, matrix: &Matrix<F>) -> Matrix<F> {
    let identity = Matrix::identity(matrix.field(), matrix.rows());
    let zero = identity.scale(&matrix.field().zero());
    let step = |sum: Matrix<F>, c: &F::Elem| sum * matrix + identity.scale(c);
    f.coeffs().iter().rev().fold(zero, step)
}

/// Σ `weights`[k]·`matrices`[k], for at least one matrix.
pub(super) fn combination<F: Field>(matrices: &[Matrix<F>], weights: &[F::Elem]) -> Matrix<F> {
    let terms = matrices.iter().zip(weights).map(|(m, c)| m.scale(c));
    terms.reduce(|a, b| a + b).expect("there is a matrix")
}

/// Combinations of the matrices with small seeded weights, which grow from one to the next.
pub(super) fn generic_elements<F: Field>(
    matrices: &[Matrix<F>],
    count: usize,
) -> impl Iterator<Item = Matrix<F>> + '_ {
    let mut random = fastrand::Rng::with_seed(0);
    (1..=count as i64).map(move |size| {
        let weight = |m: &Matrix<F>| m.field().integer(random.i64(-4 * size..=4 * size));
        let weights: Vec<_> = matrices.iter().map(weight).collect();
        combination(matrices, &weights)
    })
}

/// The rank of the pairing (a, b) ↦ trace(a·b) between two lists of matrices.
pub(super) fn trace_rank<F: Field>(
    field: &F,
    [left, right]: [&[Matrix<F>]; 2],
    context: &Context,
) -> Result<usize> {
    let transposes: Vec<_> = right.iter().map(Matrix::transpose).collect();
    let trace = |i: usize, j: usize| {
        field.dot_product(left[i].entries().iter().zip(transposes[j].entries()))
    };
    Matrix::from_fn(field, left.len(), right.len(), trace).rank(context)
}
