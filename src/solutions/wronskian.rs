//! The Wronskian determinant.

use crate::arith::{Context, Field, Fraction, Poly, PolyMatrix, Result};

/// det(f_j^(i)), which is 1 for no functions. It is zero exactly when they are dependent over
/// the constants: Q, or F_p(x^p).
///
/// ```
/// # use dfq::{Context, Poly, Rationals};
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs).into();
/// let functions = [poly(&[0, 1]), poly(&[0, 0, 1])];
/// let found = dfq::wronskian(&Rationals, &functions, &Context::default())?;
/// assert_eq!(found.to_string(), "x^2");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn wronskian<F: Field>(
    field: &F,
    functions: &[Fraction<F>],
    context: &Context,
) -> Result<Fraction<F>> {
    let n = functions.len();
    let (common, mut row) = Fraction::common_denominator(field, functions);
    let largest = row.iter().map(Poly::bytes).fold(common.bytes(), usize::max);
    let bytes = (largest + size_of::<Poly<F>>()) as f64 * (n as f64 + 4.0).powi(3) / 4.0;
    context.reserve(bytes, "this Wronskian", None)?;
    context.algorithm("determinant of polynomials", "Bareiss (1968)", || {
        "a common denominator g leaves the determinant as g^n, and polynomials remain".into()
    });
    let mut entries = Vec::new();
    for _ in 0..n {
        context.check()?;
        let next = row.iter().map(Poly::derivative).collect();
        entries.extend(std::mem::replace(&mut row, next));
    }
    let minor = PolyMatrix::from_entries(field, n, n, entries).det(context)?;
    Ok(Fraction::reduced(&minor, &common.pow(n as u64)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, fp};
    use crate::arith::{FunctionField, Matrix, Rationals};

    fn check<F: Field>(field: &F) {
        let (mut random, context) = (Random::new(1), Context::default());
        for n in [0, 1, 2, 2, 3, 3, 4] {
            let list: Vec<_> = (0..n).map(|_| random.fraction(field, 3)).collect();
            let matrix = Matrix::from_fn(&FunctionField(field.clone()), n, n, |i, j| {
                (0..i).fold(list[j].clone(), |f, _| f.derivative())
            });
            assert_eq!(
                wronskian(field, &list, &context),
                matrix.plain_det(&context)
            );
        }
    }

    #[test]
    fn it_is_the_determinant_of_the_derivatives() {
        [2, 3, 5, 101].iter().for_each(|&p| check(&fp(p)));
        check(&Rationals);
    }
}
