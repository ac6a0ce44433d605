//! The matrix of an operator on the powers of x. It is zero outside a band.

use std::ops::Range;

use crate::arith::{Field, Matrix, Poly};

/// `explain` shows the recurrence of a band up to this wide.
pub(super) const SHOWN_WIDTH: usize = 8;

/// The degree d of an operator: the largest among its polynomials l_0, …, l_r.
pub(super) fn degree<F: Field>(coeffs: &[Poly<F>]) -> usize {
    coeffs.iter().filter_map(Poly::degree).max().unwrap_or(0)
}

/// The coefficients of x^(n−r), …, x^(n+d) in L(x^n).
pub(super) fn column<F: Field>(coeffs: &[Poly<F>], n: i64) -> Vec<F::Elem> {
    let field = coeffs[0].field();
    let order = coeffs.len() - 1;
    let mut image = vec![field.zero(); order + degree(coeffs) + 1];
    let mut falling = field.one();
    for (i, l) in coeffs.iter().enumerate() {
        field.add_scaled(&mut image[order - i..], l.coeffs(), &falling);
        falling = field.mul(&falling, &field.integer(n - i as i64));
    }
    image
}

/// The coefficients of x^e in L(x^n), with a row for each e and a column for each n.
pub(super) fn block<F: Field>(
    coeffs: &[Poly<F>],
    rows: Range<i64>,
    cols: impl ExactSizeIterator<Item = i64>,
) -> Matrix<F> {
    let field = coeffs[0].field();
    let order = coeffs.len() as i64 - 1;
    let mut matrix = Matrix::zero(field, rows.clone().count(), cols.len());
    for (j, n) in cols.enumerate() {
        for (e, c) in (n - order..).zip(column(coeffs, n)) {
            if rows.contains(&e) {
                matrix[((e - rows.start) as usize, j)] = c;
            }
        }
    }
    matrix
}
