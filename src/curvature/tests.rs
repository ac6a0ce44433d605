//! Every method and invariant against the definition.

use super::*;
use crate::arith::testing::{Random, fp};
use crate::arith::{
    Context, Error, Field, Fp, Fraction, Functions, Matrix, Poly, Rationals, Result,
};
use crate::operator::Operator;

type Entries = Matrix<Functions<Fp>>;

fn whole(operator: &Operator<Fp>, method: Method) -> Result<Entries> {
    curvature(operator, method, &Context::default())?.into_matrix(&Context::default())
}

/// Small edge cases: p = 2 and 3, p at most the order, p near the degree, order 0.
fn small_operators(seed: u64, count: usize) -> impl Iterator<Item = Operator<Fp>> {
    let mut random = Random::new(seed);
    (0..count).map(move |_| {
        let (field, degree, order) = (
            fp(random.pick(&[2, 3, 5, 7, 11, 13])),
            random.below(4),
            random.below(5),
        );
        random.edgy_operator(&field, degree, order)
    })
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
    for operator in small_operators(1, 60) {
        let (field, matrix) = (
            operator.field(),
            whole(&operator, Method::Division).unwrap(),
        );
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
fn all_methods_agree_with_the_definition() {
    let mut answered = [0; Method::ALL.len()];
    for operator in small_operators(2, 400) {
        let expected = whole(&operator, Method::Division).unwrap();
        for (method, answered) in Method::ALL.into_iter().zip(&mut answered) {
            *answered += usize::from(assert_agrees(whole(&operator, method), &expected, method));
        }
    }
    assert!(answered.iter().all(|count| *count > 200), "{answered:?}");
}

#[test]
fn all_methods_agree_on_systems() {
    let (mut random, context) = (Random::new(3), Context::default());
    for _ in 0..100 {
        let (field, size) = (fp(random.pick(&[2, 3, 5, 13, 19])), random.below(4));
        let pole = Fraction::from(random.poly_of_degree(&field, 1))
            .inverse()
            .unwrap()
            .pow(random.below(3) as u64);
        let system = Matrix::from_fn(&Functions(field), size, size, |_, _| {
            Fraction::from(random.poly(&field, 2)) * &pole
        });
        let by = |method| system_curvature(&system, method, &context)?.into_matrix(&context);
        let expected = by(Method::Division).unwrap();
        for method in Method::ALL {
            assert_agrees(by(method), &expected, method);
        }
    }
}

#[test]
fn series_agree_with_katz_in_lowest_terms_past_the_cutoff() {
    let mut random = Random::new(4);
    for case in 0..90 {
        let (field, degree, order) = (
            fp(random.pick(&[59, 61, 67, 71, 73, 131, 257])),
            1 + random.below(10),
            2 + case % 5,
        );
        let operator = random.edgy_operator(&field, degree, order);
        let expected = whole(&operator, Method::Katz).unwrap();
        assert_agrees(whole(&operator, Method::Auto), &expected, Method::Auto);
        assert_agrees(whole(&operator, Method::Series), &expected, Method::Series);
        assert!(
            expected
                .entries()
                .iter()
                .all(|f| f.numerator().gcd(f.denominator()).is_one())
        );
    }
}

#[test]
fn large_primes_give_a_horizontal_matrix_with_the_right_values() {
    let (mut random, context) = (Random::new(5), Context::default());
    for field in [3001, 65521, 65537].map(fp) {
        for _ in 0..4 {
            let operator = random.edgy_operator(&field, 2, 2);
            let (matrix, a) = (whole(&operator, Method::Series).unwrap(), 1234);
            let at = |matrix: &Entries| matrix.map(&field, |f| f.eval(&a).unwrap());
            let slope = matrix.map(&field, |f| {
                let (top, bottom) = (f.numerator(), f.denominator());
                let gap = field.sub(
                    &top.derivative().eval(&a),
                    &field.mul(&f.eval(&a).unwrap(), &bottom.derivative().eval(&a)),
                );
                field.mul(&gap, &field.inv(&bottom.eval(&a)).unwrap())
            });
            let (value, companion) = (at(&matrix), at(&operator.companion().unwrap()));
            assert_eq!(value, curvature_at(&operator, a, &context).unwrap());
            assert_eq!(slope, &value * &companion - &companion * &value);
        }
    }
}

#[test]
fn invariants_agree_with_the_whole_matrix() {
    let context = Context::default();
    for operator in small_operators(6, 300) {
        let (field, matrix) = (operator.field(), whole(&operator, Method::Katz).unwrap());
        let charpoly = curvature_charpoly(&operator, &context).unwrap();
        let charpoly: Vec<_> = charpoly
            .coeffs()
            .iter()
            .map(|c| c.inflate(field.p() as usize))
            .collect();
        assert_eq!(charpoly, matrix.charpoly(&context).unwrap().coeffs());
        assert_eq!(curvature_rank(&operator, &context), matrix.rank(&context));
        assert_eq!(
            has_zero_curvature(&operator, &context),
            Ok(matrix.is_zero())
        );
        assert_eq!(
            is_nilpotent(&operator, &context),
            Ok(matrix.pow(matrix.rows() as u64).is_zero())
        );
        for a in 0..field.p() {
            let is_ordinary = operator.primitive().leading().eval(&a) != Some(0);
            let expected = is_ordinary.then(|| matrix.map(field, |f| f.eval(&a).unwrap()));
            assert_eq!(curvature_at(&operator, a, &context).ok(), expected);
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
