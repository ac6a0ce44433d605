//! The examples of the second release's documentation on polynomials, matrices and operators.

use dfq::{Context, Field, Fp, Fraction, Matrix, Operator, Poly, Rationals};

use super::Outcome;

#[test]
fn context_watched_by() -> Outcome {
    let field = Fp::new(101)?;
    let airy = [&[0, -1][..], &[], &[1]].map(|l| Poly::from_integers(&field, l));
    let context = Context::default().watched_by(Context::cancel);
    assert!(dfq::is_nilpotent(&Operator::from_polys(&field, airy.into()), &context).is_err());
    Ok(())
}

#[test]
fn fraction_series() -> Outcome {
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let f = Fraction::new(poly(&[1]), poly(&[1, -1, -1]))?;
    assert_eq!(f.series(5, &Context::default())?, poly(&[1, 1, 2, 3, 5]));
    Ok(())
}

#[test]
fn matrix_rank() -> Outcome {
    let field = Fp::new(7)?;
    let table = Matrix::from_fn(&field, 3, 3, |i, j| (i + j) as u64);
    assert_eq!(table.rank(&Context::default())?, 2);
    Ok(())
}

#[test]
fn matrix_det() -> Outcome {
    let matrix = Matrix::from_fn(&Fp::new(7)?, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    assert_eq!(matrix.det(&Context::default())?, 5);
    Ok(())
}

#[test]
fn matrix_kernel() -> Outcome {
    let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| [1, 2][j]);
    assert_eq!(matrix.kernel(&Context::default())?, [[5, 1]]);
    Ok(())
}

#[test]
fn matrix_solve() -> Outcome {
    let field = Fp::new(7)?;
    let matrix = Matrix::from_fn(&field, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    let right = Matrix::from_fn(&field, 2, 1, |_, _| 1);
    let solution = matrix.solve(&right, &Context::default())?.unwrap();
    assert_eq!(matrix * solution, right);
    Ok(())
}

#[test]
fn matrix_charpoly() -> Outcome {
    let matrix = Matrix::from_fn(&Fp::new(7)?, 2, 2, |i, j| [[1, 2], [3, 4]][i][j]);
    assert_eq!(matrix.charpoly(&Context::default())?.coeffs(), [5, 2, 1]);
    Ok(())
}

#[test]
fn matrix_identity() {
    assert_eq!(
        Matrix::identity(&Rationals, 2).to_string(),
        "matrix([[1, 0], [0, 1]])"
    );
}

#[test]
fn matrix_transpose() -> Outcome {
    let matrix = Matrix::from_fn(&Fp::new(7)?, 1, 2, |_, j| j as u64);
    assert_eq!(matrix.transpose().to_string(), "matrix([[0], [1]]) mod 7");
    Ok(())
}

#[test]
fn matrix_trace() -> Outcome {
    assert_eq!(Matrix::identity(&Fp::new(7)?, 9).trace(), 2);
    Ok(())
}

#[test]
fn poly_div_rem() {
    let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    let (quotient, rest) = f.div_rem(&Poly::from_integers(&Rationals, &[1, 1]));
    assert_eq!(quotient.to_string(), "2*x - 2");
    assert_eq!(rest.to_string(), "1");
}

#[test]
fn poly_gcd() {
    let f = Poly::from_integers(&Rationals, &[-1, 0, 1]);
    let g = Poly::from_integers(&Rationals, &[2, 2]);
    assert_eq!(f.gcd(&g).to_string(), "x + 1");
}

#[test]
fn poly_monic() {
    let f = Poly::from_integers(&Rationals, &[-1, 0, 2]);
    assert_eq!(f.monic().to_string(), "x^2 - 1/2");
}

#[test]
fn indicial() -> Outcome {
    let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    assert_eq!(
        line.indicial(&Rationals.zero(), &Context::default())?
            .to_string(),
        "x - 1"
    );
    Ok(())
}

#[test]
fn hypergeometric() -> Outcome {
    let tops = [Rationals.integer(2)];
    let found = Operator::hypergeometric(&Rationals, &tops, &[], &Context::default())?;
    assert_eq!(found.to_string(), "-(x^2 - x)*D - 2*x");
    Ok(())
}

#[test]
fn adjoint() -> Outcome {
    let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    assert_eq!(line.adjoint(&Context::default())?.to_string(), "-x*D - 2");
    Ok(())
}

#[test]
fn monic() {
    let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    assert_eq!(line.monic().to_string(), "D - 1/x");
}

#[test]
fn translate() -> Outcome {
    let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    let found = airy.translate(&Rationals.one(), &Context::default())?;
    assert_eq!(found.to_string(), "D^2 - x - 1");
    Ok(())
}

#[test]
fn pullback() -> Outcome {
    let exp = Operator::from_integers(&Rationals, &[&[-1], &[1]]);
    let square = Poly::from_integers(&Rationals, &[0, 0, 1]);
    let gauss = exp.pullback(&square.into(), &Context::default())?;
    assert_eq!(gauss.to_string(), "D - 2*x");
    Ok(())
}

#[test]
fn right_rem() -> Outcome {
    let square = Operator::from_integers(&Rationals, &[&[], &[], &[1]]);
    let divisor = Operator::from_integers(&Rationals, &[&[0, -1], &[1]]);
    assert_eq!(
        square.right_rem(&divisor, &Context::default())?.to_string(),
        "x^2 + 1"
    );
    Ok(())
}

#[test]
fn symmetric_product() -> Outcome {
    let exp = Operator::from_integers(&Rationals, &[&[-1], &[1]]);
    let line = Operator::from_integers(&Rationals, &[&[-1], &[0, 1]]);
    let found = exp.symmetric_product(&line, &Context::default())?;
    assert_eq!(found.to_string(), "D - (x + 1)/x");
    Ok(())
}

#[test]
fn symmetric_power() -> Outcome {
    let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    assert_eq!(
        airy.symmetric_power(2, &Context::default())?.to_string(),
        "D^3 - 4*x*D - 2"
    );
    Ok(())
}
