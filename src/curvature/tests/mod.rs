//! The definition itself, large primes, sweeps and refusals. The campaign has the random cases.

mod all_primes;
mod campaign;
mod points;
pub(super) mod routes;

use super::*;
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Error, Field, Fp, FunctionField, Matrix, Poly, Rationals, Result};
use crate::operator::Operator;

type Entries = Matrix<FunctionField<Fp>>;

fn whole(operator: &Operator<Fp>, method: Method) -> Result<Entries> {
    curvature(operator, method, &Context::default())?.into_matrix(&Context::default())
}

/// A named method may decline for lack of ordinary points, and for nothing else.
fn assert_agrees(result: Result<Entries>, expected: &Entries, method: Method) -> bool {
    match result {
        Err(Error::Domain(_)) if matches!(method, Method::Series | Method::Subquadratic) => false,
        result => {
            assert_eq!(&result.unwrap(), expected, "{method:?}");
            true
        }
    }
}

#[test]
fn division_gives_the_remainders_of_powers_of_d() {
    let mut random = Random::new(1);
    for case in 0..60 {
        let field = &fp([2, 3, 5, 13][case % 4]);
        let operator = random.edgy_operator(field, case % 3, case % 5);
        let matrix = whole(&operator, Method::Division).unwrap();
        for j in 0..matrix.cols() {
            let power = Operator::derivation(field, field.p() as usize + j);
            let (_, rest) = power.right_div(&operator, &Context::default()).unwrap();
            assert_eq!(
                Operator::new(field, matrix.transpose().row(j).to_vec()),
                rest
            );
        }
    }
}

#[test]
fn large_primes_give_a_horizontal_matrix_with_the_right_values() {
    let (mut random, context) = (Random::new(5), Context::default());
    for field in [3001, 14563, 14591, 32749, 65521, 65537].map(fp) {
        for _ in 0..4 {
            let operator = random.edgy_operator(&field, 2, 2);
            let (matrix, a) = (whole(&operator, Method::Series).unwrap(), 1234);
            let at = |matrix: &Entries| matrix.map(&field, |f| f.eval(&a).unwrap());
            let derivative = matrix.map(&field, |f| {
                let (top, bottom) = (f.numerator(), f.denominator());
                let gap = field.sub(
                    &top.derivative().eval(&a),
                    &field.mul(&f.eval(&a).unwrap(), &bottom.derivative().eval(&a)),
                );
                field.mul(&gap, &field.inv(&bottom.eval(&a)).unwrap())
            });
            let (value, companion) = (at(&matrix), at(&operator.companion().unwrap()));
            assert_eq!(value, curvature_at(&operator, a, &context).unwrap());
            assert_eq!(derivative, &value * &companion - &companion * &value);
        }
    }
}

#[test]
fn giant_steps_give_the_trace_of_the_first_order_formula() {
    let (mut random, context) = (Random::new(7), Context::default());
    for field in [99991, 100003, 4294967311].map(fp) {
        let operator = random.operator(&field, 1, 2);
        let trace = first_order::trace_root(&operator, &context).unwrap();
        assert_eq!(
            curvature_charpoly(&operator, &context).unwrap().coeff(1),
            -&trace
        );
        assert!(!trace.is_zero() && !is_nilpotent(&operator, &context).unwrap());
    }
}

fn over_q(coeffs: &[&[i64]]) -> Operator<Rationals> {
    Operator::from_polys(
        &Rationals,
        coeffs
            .iter()
            .map(|l| Poly::from_integers(&Rationals, l))
            .collect(),
    )
}

#[test]
fn exponents_give_the_rank_where_no_point_fits() {
    let (field, context) = (fp((1 << 61) - 1), Context::with_max_memory(1 << 30));
    let reduced = |coeffs: &[&[i64]]| over_q(coeffs).reduce(&field).unwrap();
    assert_eq!(
        has_zero_curvature(&reduced(&[&[-2], &[0, 1], &[0, 0, 1]]), &context),
        Ok(true)
    );
    assert_eq!(
        curvature_rank(&reduced(&[&[0, -1], &[], &[1]]), &context),
        Ok(2)
    );
}

/// The series method guesses and bounds the poles. Katz's recurrence assumes nothing of them.
#[test]
fn apparent_regular_and_rational_singularities_cancel_alike() {
    let (mut random, context) = (Random::new(9), Context::default());
    for case in 0..90 {
        let field = fp([41, 67, 101][case % 3]);
        let (degree, order) = (1 + random.below(2), 1 + random.below(2));
        let [a, b] = [order, 1].map(|order| random.edgy_operator(&field, degree, order));
        let operator = match case % 5 {
            // The zeros of a Wronskian are apparent singularities.
            0..3 => a.lclm(&b, &context).unwrap(),
            // Regular everywhere, with an exponent in F_p at the roots of q.
            _ => {
                let q = random.poly_of_degree(&field, degree);
                let middle = q.derivative().scale(&random.elem(&field));
                let l = Operator::from_polys(&field, vec![random.poly(&field, degree), middle, q]);
                if case % 5 == 3 {
                    l
                } else {
                    l.compose(&l, &context).unwrap()
                }
            }
        };
        assert_agrees(
            whole(&operator, Method::Series),
            &whole(&operator, Method::Katz).unwrap(),
            Method::Series,
        );
    }
}

#[test]
fn a_sweep_follows_quadratic_reciprocity() {
    // The solutions are x^±√2, and the factor 3 must not count.
    let operator = over_q(&[&[-6], &[0, 3], &[0, 0, 3]]);
    let primes = [97, 3, 5, 7, 11, 13, 17, 23, 1000003, 1000033];
    let rows = sweep(&operator, &primes, false, &Context::default()).unwrap();
    let expected = primes.map(|p| {
        if p % 8 == 1 || p % 8 == 7 {
            (p, Verdict::Zero, Some(2))
        } else {
            (p, Verdict::NotNilpotent, Some(0))
        }
    });
    assert_eq!(
        rows.iter()
            .map(|row| (row.p, row.verdict, row.solutions))
            .collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn a_sweep_agrees_with_single_primes_and_marks_bad_ones() {
    let (operator, context) = (
        over_q(&[&[1, 0, 2], &[5, 1], &[0, 6, 0, -6]]),
        Context::default(),
    );
    let rows = sweep(&operator, &[2, 3, 5, 7, 101], true, &context).unwrap();
    assert!(
        rows[..2]
            .iter()
            .all(|row| row.verdict == Verdict::BadPrime && row.solutions.is_none())
    );
    for row in &rows[2..] {
        let reduced = operator.reduce(&fp(row.p)).unwrap();
        assert_eq!(row.charpoly, curvature_charpoly(&reduced, &context).ok());
        assert_eq!(
            row.solutions,
            Some(2 - curvature_rank(&reduced, &context).unwrap())
        );
    }
    assert_eq!(
        sweep(&operator, &[5, 9], false, &context),
        Err(Error::NotPrime(9))
    );
}

#[test]
fn work_that_cannot_fit_or_is_cancelled_does_not_start() {
    let operator = |p| Random::new(8).operator(&fp(p), 2, 2);
    let small = Context::with_max_memory(4 << 30);
    let refusal = curvature(&operator(1000000000039), Method::Auto, &small).unwrap_err();
    assert!(
        matches!(refusal, Error::Memory { needed, instead: Some("curvature_charpoly"), .. } if needed > 1e13)
    );
    let refusal = curvature_charpoly(&operator(4611686018427387847), &small).unwrap_err();
    assert!(matches!(
        refusal,
        Error::Memory {
            instead: Some("curvature_trace"),
            ..
        }
    ));
    small.cancel();
    assert_eq!(
        curvature(&operator(10007), Method::Auto, &small).unwrap_err(),
        Error::Cancelled
    );
}
