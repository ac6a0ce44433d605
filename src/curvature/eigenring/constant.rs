//! The eigenring for constant coefficients, in time logarithmic in p.
//!
//! Let C be a constant matrix that commutes with A^p. Then B = exp(−A·x)·C·exp(A·x) solves B' = B·A
//! − A·B, and its term of degree n is φ^n(C)/n!, where φ(C) = C·A − A·C. In characteristic p,
//! φ^p(C) = C·A^p − A^p·C = 0. So the series ends before x^p, and B is a polynomial.

use super::commutant::commutator;
use crate::arith::{Context, Echelon, Field, Fp, FunctionField, Inserted, Matrix, Poly, Result};
use crate::curvature::Connection;

/// A basis of the eigenring over F_p(x^p). The matrices are a basis because their values at 0 are a
/// basis of the commutant of the curvature. For p above twice the order, it is the same basis as
/// [`Pencil`](super::Pencil) gives.
pub(super) fn basis(
    connection: &Connection,
    context: &Context,
) -> Result<Vec<Matrix<FunctionField<Fp>>>> {
    let field = connection.field();
    let order = connection.size();
    let words = (order as f64).powi(4) * (2 * order + 16) as f64;
    context.reserve(8.0 * words, "this eigenring", Some("eigenring_dim"))?;
    context.algorithm(
        "conjugation by exp(A*x)",
        "A commutes with D, so the curvature is A^p",
        || "the coefficients are constant".into(),
    );
    let centred = connection.centred_at(0);
    let companion = Matrix::from_fn(field, order, order, |i, j| centred.entry(i, j).coeff(0));
    let series = |start: Vec<u64>| {
        let mut terms = vec![Matrix::from_entries(field, order, order, start)];
        loop {
            context.check()?;
            let last = &terms[terms.len() - 1];
            let derivative = last * &companion - &companion * last;
            if derivative.is_zero() {
                break;
            }
            let inverse = field
                .inv(&(terms.len() as u64))
                .expect("the series ends before x^p");
            terms.push(derivative.scale(&inverse));
        }
        let entry = |i, j| Poly::new(field, terms.iter().map(|term| term[(i, j)]).collect()).into();
        Ok(Matrix::from_fn(&FunctionField(*field), order, order, entry))
    };
    let mut echelon = Echelon::new(field, order * order);
    let reduced = |start| match echelon.insert(start) {
        Inserted::Row { row, .. } => row.to_vec(),
        Inserted::Rest(_) => unreachable!("a basis is independent"),
    };
    let starts = commutator(&connection.constant_curvature()).kernel(context)?;
    starts.into_iter().map(reduced).map(series).collect()
}
