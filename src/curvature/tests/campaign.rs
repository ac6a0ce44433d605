//! The differential campaign: every method, invariant and solver against the definition.
//!
//! `DFQ_CASES` and `DFQ_SEED` lengthen and vary it, and `tests/campaign` runs it on every kernel.
//! The definition serves up to p = 13. Above that, the methods are compared with each other.

use super::{Entries, assert_agrees, whole};
use crate::arith::testing::{EDGE_PRIMES, Random, campaign, fp};
use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Matrix, Poly};
use crate::curvature::eigenring::{eigenring, eigenring_dim};
use crate::curvature::second_order::{Status, second_order};
use crate::curvature::*;
use crate::operator::Operator;
use crate::solutions;
use crate::solutions::polynomial_solutions;
use crate::solutions::tests::plain_solutions;

const QUICK_CASES: u64 = 500;

#[test]
fn everything_agrees_with_the_definition() {
    let mut answered = [0; Method::ALL.len()];
    let cases = campaign("curvature", QUICK_CASES, |seed| {
        one_case(seed, &mut answered)
    });
    assert!(
        answered.iter().all(|count| *count >= cases / 3),
        "a method declined too often: {answered:?}"
    );
}

fn one_case(seed: u64, answered: &mut [u64]) {
    let mut random = Random::new(seed);
    match seed % 20 {
        0 | 1 => system(&mut random),
        2 => past_the_cutoff(&mut random),
        3 => large_prime(&mut random),
        4 | 5 => super::points::check_one(&mut random),
        _ => {
            let field = fp(random.pick(&[2, 2, 3, 3, 5, 5, 7, 11, 13]));
            let (degree, order) = (random.below(4), random.below(5));
            let operator = random.edgy_operator(&field, degree, order);
            let expected = whole(&operator, Method::Division).unwrap();
            for (method, answered) in Method::ALL.into_iter().zip(answered) {
                let agrees = method == Method::Division
                    || assert_agrees(whole(&operator, method), &expected, method);
                *answered += u64::from(agrees);
            }
            if operator.order() > Some(0) {
                let glued =
                    series::tests::glued(&operator, series::Gluing::Shifts, &Context::default());
                assert!(glued.is_none_or(|glued| glued == expected));
            }
            invariants(&operator, &expected, &mut random);
            solvers(&operator, &expected, &mut random);
            if (1..=3).contains(&order) && field.p() <= 7 {
                commuting_matrices(&operator, &expected);
            }
        }
    }
}

fn system(random: &mut Random) {
    let (field, size, context) = (
        fp(random.pick(&[2, 3, 5, 7, 13])),
        random.below(4),
        Context::default(),
    );
    let degree = 1 + random.below(2);
    let pole = Fraction::from(random.poly_of_degree(&field, degree))
        .inverse()
        .unwrap()
        .pow(random.below(3) as u64);
    let system = Matrix::from_fn(&FunctionField(field), size, size, |_, _| {
        Fraction::from(random.poly(&field, 2)) * &pole
    });
    let by = |method| system_curvature(&system, method, &context)?.into_matrix(&context);
    let expected = by(Method::Division).unwrap();
    for method in Method::ALL {
        assert_agrees(by(method), &expected, method);
    }
    let connection = Connection::of_system(&system).unwrap();
    let of = || Invariants {
        connection: connection.clone(),
        context: &context,
    };
    let in_x = |f: &Fraction<Fp>| f.inflate(field.p() as usize);
    let charpoly = expected.charpoly(&context).unwrap();
    let found = of().charpoly().unwrap();
    assert_eq!(
        found.coeffs().iter().map(in_x).collect::<Vec<_>>(),
        charpoly.coeffs()
    );
    assert_eq!(of().rank(), expected.rank(&context));
    assert_eq!(of().is_zero(), Ok(expected.is_zero()));
    assert_eq!(of().is_nilpotent(), Ok(charpoly.valuation() == Some(size)));
    let trace = first_order::system_trace_root(&connection, &context).unwrap();
    assert_eq!(in_x(&trace), expected.trace());
}

/// The definition is too slow here. Katz's recurrence stands in for it, and gcds check the lowest terms.
fn past_the_cutoff(random: &mut Random) {
    let (field, degree, order) = (
        fp(random.pick(&[17, 23, 31, 37, 43, 67, 131, 131])),
        1 + random.below(10),
        2 + random.below(6),
    );
    let operator = random.edgy_operator(&field, degree, order);
    let expected = whole(&operator, Method::Katz).unwrap();
    assert_agrees(whole(&operator, Method::Auto), &expected, Method::Auto);
    assert_agrees(whole(&operator, Method::Series), &expected, Method::Series);
    let linear = series::tests::glued(&operator, series::Gluing::SecondPass, &Context::default());
    assert!(linear.is_none_or(|linear| linear == expected));
    let entry = random.pick(expected.entries());
    assert!(entry.numerator().gcd(entry.denominator()).is_one());
    let a = random.elem(&field);
    if let Ok(value) = curvature_at(&operator, a, &Context::default()) {
        assert_eq!(value, expected.map(&field, |f| f.eval(&a).unwrap()));
    }
}

/// A product of first-order factors has their curvatures as eigenvalues, at any prime.
fn large_prime(random: &mut Random) {
    let (field, context) = (fp(random.pick(&EDGE_PRIMES[3..])), Context::default());
    let factors = [0; 2].map(|_| random.operator(&field, 1, 1));
    let product = factors[0].compose(&factors[1], &context).unwrap();
    let [a, b] = factors
        .each_ref()
        .map(|factor| first_order::curvature_root(factor, &context).unwrap());
    assert_eq!(first_order::trace_root(&product, &context), Ok(&a + &b));
    assert_eq!(
        product.right_div(&factors[1], &context),
        Ok((factors[0].clone(), Operator::zero(&field)))
    );
    if field.p() < 1 << 27 {
        let expected = [&a * &b, -&(&a + &b), Fraction::one(&field)];
        assert_eq!(
            curvature_charpoly(&product, &context).unwrap().coeffs(),
            expected
        );
        assert_eq!(
            has_solutions(&product, &context),
            Ok(a.is_zero() || b.is_zero())
        );
    }
}

fn invariants(operator: &Operator<Fp>, matrix: &Entries, random: &mut Random) {
    let (field, context) = (operator.field(), Context::default());
    let in_x = |f: &Fraction<Fp>| f.inflate(field.p() as usize);
    let expected = matrix.charpoly(&context).unwrap();
    let charpoly = curvature_charpoly(operator, &context).unwrap();
    assert_eq!(
        charpoly.coeffs().iter().map(in_x).collect::<Vec<_>>(),
        expected.coeffs()
    );
    assert_eq!(
        in_x(&first_order::trace_root(operator, &context).unwrap()),
        matrix.trace()
    );
    assert_eq!(has_zero_curvature(operator, &context), Ok(matrix.is_zero()));
    assert_eq!(
        is_nilpotent(operator, &context),
        Ok(expected.valuation() == Some(matrix.rows()))
    );
    let a = random.elem(field);
    let is_ordinary = operator.primitive().leading().eval(&a) != Some(0);
    let value = is_ordinary.then(|| matrix.map(field, |f| f.eval(&a).unwrap()));
    assert_eq!(curvature_at(operator, a, &context).ok(), value);
}

fn solvers(operator: &Operator<Fp>, matrix: &Entries, random: &mut Random) {
    let (p, context) = (operator.field().p() as usize, Context::default());
    let rank = matrix.rank(&context).unwrap();
    let dimension = matrix.rows() - rank;
    assert_eq!(curvature_rank(operator, &context), Ok(rank));
    assert_eq!(solution_dim(operator, &context), Ok(dimension));
    assert_eq!(has_solutions(operator, &context), Ok(dimension > 0));
    let basis = solutions(operator, &context).unwrap();
    assert_eq!(basis.len(), dimension);
    assert!(basis.iter().all(|y| {
        operator
            .apply(&y.clone().into(), &context)
            .unwrap()
            .is_zero()
    }));

    let bound = random.below(3 * p);
    let expected = plain_solutions(operator, bound);
    let multiples = |y: &Poly<Fp>| (y.len() - 1..=bound).step_by(p).count();
    assert_eq!(basis.iter().map(multiples).sum::<usize>(), expected.len());
    assert_eq!(
        polynomial_solutions(operator, Some(bound as u64), &context),
        Ok(expected)
    );
}

fn commuting_matrices(operator: &Operator<Fp>, matrix: &Entries) {
    let (functions, context, size) = (matrix.field(), Context::default(), matrix.rows());
    let commutator = Matrix::from_fn(functions, size * size, size * size, |row, col| {
        let ((i, j), (k, l)) = ((row / size, row % size), (col / size, col % size));
        let part = |present: bool, entry| {
            if present {
                Fraction::clone(&matrix[entry])
            } else {
                functions.zero()
            }
        };
        part(l == j, (i, k)) - part(i == k, (l, j))
    });
    let dimension = size * size - commutator.rank(&context).unwrap();
    let (basis, companion) = (
        eigenring(operator, &context).unwrap(),
        operator.companion().unwrap(),
    );
    assert_eq!(
        (basis.len(), eigenring_dim(operator, &context)),
        (dimension, Ok(dimension))
    );
    for b in &basis {
        assert_eq!(
            b.map(functions, Fraction::derivative),
            b * &companion - &companion * b
        );
    }
    if size == 2 && functions.characteristic() > 2 {
        let found = second_order(operator, &context).unwrap();
        let candidates: Vec<_> = found
            .candidates
            .into_iter()
            .map(|c| c.into_matrix(&context).unwrap())
            .collect();
        assert_eq!(
            (found.gamma, found.beta),
            (dimension, 2 - matrix.rank(&context).unwrap())
        );
        match found.status {
            Status::Exact | Status::TwoCandidates => assert!(candidates.contains(matrix)),
            Status::UpToConstant => {
                let ratio = &matrix[(1, 0)] * &candidates[0][(1, 0)].inverse().unwrap();
                assert!(ratio.derivative().is_zero() && candidates[0].scale(&ratio) == *matrix);
            }
            Status::Undetermined => assert!(found.beta == 0 && !matrix.trace().is_zero()),
        }
    }
}
