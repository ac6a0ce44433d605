//! The rational solutions of a system Y' + A·Y = 0, from those of operators.
//!
//! A linear form c·Y has the derivative (c' − Aᵀ·c)·Y. So each coordinate of Y solves an operator,
//! and some coordinates, with their first derivatives, are r independent forms that determine Y. One
//! coordinate is enough if it is a cyclic vector. The rational solutions of those operators span a
//! space that holds every rational Y, and the system cuts the solutions out of it.

use super::rational_solutions;
use crate::arith::{Context, Factorable, Field, Fraction, FunctionField, Matrix, Poly, Result};
use crate::operator::Connection;

type FunctionMatrix<F> = Matrix<FunctionField<F>>;

/// A basis of the vectors Y of fractions with Y' + A·Y = 0.
///
/// ```
/// # use dfq::{Context, Operator, Rationals};
/// let operator = Operator::from_integers(&Rationals, &[&[], &[], &[1]]); // D²
/// let matrix = -&operator.companion()?.transpose();
/// let basis = dfq::solutions::system_rational_solutions(&matrix, &Context::default())?;
/// assert_eq!(Vec::from_iter(basis[1].iter().map(|y| y.to_string())), ["x", "1"]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn system_rational_solutions<F: Factorable>(
    matrix: &FunctionMatrix<F>,
    context: &Context,
) -> Result<Vec<Vec<Fraction<F>>>> {
    matrix.require_square()?;
    context.algorithm("uncoupling", "Cope 1936", || {
        "some coordinates and their derivatives determine the vector".into()
    });
    let Some(candidates) = candidates(matrix, context)? else {
        return Ok(Vec::new());
    };
    let residuals = &derivative(&candidates) + &(matrix * &candidates);
    let relations = constant_relations(&residuals, context)?;
    let field = &matrix.field().0;
    let solution = |weights: &Vec<F::Elem>| {
        let entry = |i| {
            let terms = candidates.row(i).iter().zip(weights);
            terms.fold(Fraction::zero(field), |sum, (y, c)| sum + y.scale(c))
        };
        (0..matrix.rows()).map(entry).collect()
    };
    Ok(relations.iter().map(solution).collect())
}

fn derivative<F: Field>(matrix: &FunctionMatrix<F>) -> FunctionMatrix<F> {
    matrix.map(matrix.field(), Fraction::derivative)
}

/// Independent columns whose span over the constants holds every solution; `None` if that is zero.
fn candidates<F: Factorable>(
    matrix: &FunctionMatrix<F>,
    context: &Context,
) -> Result<Option<FunctionMatrix<F>>> {
    let functions = matrix.field();
    let size = matrix.rows();
    let quiet = context.quiet();
    let dual = Connection::of_system(&-&matrix.transpose())?;
    // The forms, row after row, and for each the values that it takes on the candidates so far.
    let mut forms: Vec<Fraction<F>> = Vec::new();
    let mut values: Vec<Vec<Fraction<F>>> = Vec::new();
    let is_new = |forms: &[Fraction<F>], form: &FunctionMatrix<F>| -> Result<bool> {
        let rows = forms.len() / size + 1;
        let joined = Matrix::from_entries(functions, rows, size, [forms, form.entries()].concat());
        Ok(rows <= size && joined.rank(&quiet)? == rows)
    };
    let mut count = 0;
    for i in 0..size {
        let mut form = Matrix::from_fn(functions, 1, size, |_, j| {
            functions.integer((i == j).into())
        });
        if !is_new(&forms, &form)? {
            continue;
        }
        let operator = dual.annihilator(&dual.basis_vector(i), "uncoupling this system", &quiet)?;
        let order = operator.nonzero_order()?;
        context.note(|| format!("the coordinate {i} solves an operator of order {order}"));
        let mut row = vec![functions.zero(); count];
        row.extend(rational_solutions(&operator, context)?);
        if order == size && row.len() == count {
            return Ok(None);
        }
        count = row.len();
        while is_new(&forms, &form)? {
            forms.extend_from_slice(form.entries());
            form = &derivative(&form) - &(&form * matrix);
            let next = row.iter().map(Fraction::derivative).collect();
            values.push(std::mem::replace(&mut row, next));
        }
    }
    if count == 0 {
        return Ok(None);
    }
    let value = |i: usize, j: usize| {
        values[i]
            .get(j)
            .cloned()
            .unwrap_or_else(|| functions.zero())
    };
    let values = Matrix::from_fn(functions, size, count, value);
    Matrix::from_entries(functions, size, size, forms).solve(&values, &quiet)
}

/// A basis of the constant vectors that the matrix takes to zero.
fn constant_relations<F: Field>(
    matrix: &FunctionMatrix<F>,
    context: &Context,
) -> Result<Vec<Vec<F::Elem>>> {
    let field = &matrix.field().0;
    let mut entries = Vec::new();
    for i in 0..matrix.rows() {
        let (_, tops) = Fraction::common_denominator(field, matrix.row(i));
        for k in 0..tops.iter().map(Poly::len).max().unwrap_or(0) {
            entries.extend(tops.iter().map(|top| top.coeff(k)));
        }
    }
    let cols = matrix.cols();
    Matrix::from_entries(field, entries.len() / cols, cols, entries).kernel(&context.quiet())
}
