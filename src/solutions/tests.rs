//! The solvers against plain linear algebra, and against solutions known in closed form.

use super::at_infinity::RecurrenceAtInfinity;
use super::{band, factorial, polynomial_solutions, solutions};
use crate::arith::testing::{EDGE_PRIMES, Random, fp};
use crate::arith::{Context, Error, Field, Fp, Fraction, Matrix, Poly};
use crate::operator::Operator;
use crate::{has_solutions, solution_dim};

fn operator(field: &Fp, coeffs: &[&[i64]]) -> Operator<Fp> {
    let polys = coeffs.iter().map(|l| Poly::from_integers(field, l));
    Operator::from_polys(field, polys.collect())
}

fn legendre(field: &Fp) -> Operator<Fp> {
    operator(field, &[&[-1], &[4, -8], &[0, 4, -4]])
}

/// With solutions f^e, of degrees up to 3p.
fn with_long_solutions(random: &mut Random, field: &Fp, order: usize) -> Operator<Fp> {
    (0..order).fold(Operator::derivation(field, 0), |operator, _| {
        let degree = 1 + random.below(3);
        let f = random.poly_of_degree(field, degree);
        let coeffs = vec![f.derivative().scale(&random.elem(field)), f];
        let first = Operator::from_polys(field, coeffs);
        operator.lclm(&first, &Context::default()).unwrap()
    })
}

/// The reduced kernel of the operator on the polynomials of degree at most `bound`.
pub(crate) fn plain_solutions(operator: &Operator<Fp>, bound: usize) -> Vec<Poly<Fp>> {
    let (field, context) = (operator.field(), Context::default());
    let primitive = operator.primitive();
    let image = |n| primitive.apply(&Poly::monomial(field, 1, n).into(), &context);
    let images: Vec<_> = (0..=bound).map(|n| image(n).unwrap()).collect();
    let rows = images.iter().map(Fraction::numerator_len).max().unwrap();
    let matrix = Matrix::from_fn(field, rows, bound + 1, |e, n| {
        images[n].numerator().coeff(e)
    });
    let kernel = matrix.kernel(&context).unwrap();
    kernel.into_iter().map(|v| Poly::new(field, v)).collect()
}

#[test]
fn every_solver_agrees_with_linear_algebra() {
    let (mut random, context) = (Random::new(1), Context::default());
    let mut long = 0;
    for round in 0..600 {
        let p = random.pick(&[2, 3, 5, 7, 11, 17, 37]) as usize;
        let (degree, order) = (random.below(4), random.below(5));
        let operator = match round % 4 {
            0 if p < 17 => with_long_solutions(&mut random, &fp(p as u64), 1 + order % 3),
            _ => random.edgy_operator(&fp(p as u64), degree, order),
        };
        let (_, coeffs) = Fraction::common_denominator(operator.field(), operator.coeffs());
        let all = plain_solutions(&operator, p * band::degree(&coeffs).max(1) - 1);
        let found = polynomial_solutions(&operator, None, &context);
        assert_eq!(found.as_ref(), Ok(&all), "{operator:?}");

        let mut least: Vec<Poly<Fp>> = Vec::new();
        for y in all {
            if least.iter().all(|lower| (y.len() - lower.len()) % p != 0) {
                least.push(y);
            }
        }
        long += least.iter().filter(|y| y.len() > p + 1).count();
        assert_eq!(solution_dim(&operator, &context), Ok(least.len()));
        assert_eq!(has_solutions(&operator, &context), Ok(!least.is_empty()));
        assert_eq!(solutions(&operator, &context), Ok(least), "{operator:?}");

        let bound = random.below(3 * p);
        let found = polynomial_solutions(&operator, Some(bound as u64), &context);
        assert_eq!(found, Ok(plain_solutions(&operator, bound)), "{operator:?}");
    }
    assert!(long > 20, "few solutions spanned several periods");
}

/// The small primes take single steps, and the large ones giant steps.
#[test]
fn both_counts_agree_with_the_solutions_planted() {
    let (mut random, context) = (Random::new(3), Context::default());
    for (p, rounds) in [(7, 40), (13, 40), (101, 40), (10007, 8), (16777213, 2)] {
        for round in 0..rounds {
            let (field, planted) = (fp(p), round % 2 + usize::from(p < 1000) * (round % 3));
            let right = with_long_solutions(&mut random, &field, planted);
            // D − x² has a curvature that is not zero, and so adds to the order alone.
            let left = operator(&field, &[&[0, 0, -1], &[1]]);
            let coeffs = left.compose(&right, &context).unwrap().primitive_coeffs();
            let expected = right.order().unwrap();
            if (coeffs.len() - 1 + band::degree(&coeffs)) as u64 <= p {
                assert_eq!(factorial::dimension(&coeffs, &context), Ok(expected));
            }
            let seeds = RecurrenceAtInfinity::new(coeffs, &context)
                .unwrap()
                .seeds(&context);
            assert_eq!(seeds.unwrap().len(), expected);
        }
    }
}

/// The solution of f·D − e·f' is f^e, which runs through many periods and many tables.
#[test]
fn powers_are_recovered() {
    let (mut random, context) = (Random::new(2), Context::default());
    for field in [1009, 10007].map(fp) {
        let f = (random.poly_of_degree(&field, 5) + Poly::one(&field)).monic();
        assert!(f.gcd(&f.derivative()).is_one());
        let e = field.p() - 7;
        let coeffs = vec![f.derivative().scale(&field.neg(&e)), f.clone()];
        let found = solutions(&Operator::from_polys(&field, coeffs), &context);
        assert_eq!(found, Ok(vec![f.pow(e)]));
    }
}

/// Hasse's polynomial is Σ binomial((p − 1)/2, n)²·x^n.
#[test]
fn legendre_has_the_hasse_polynomial() {
    for field in [3, 101, 104281].map(fp) {
        let half = field.p() / 2;
        let binomials = (0..=half).scan(1, |c, n| {
            let next = field.mul(&field.mul(c, &(half - n)), &field.inv(&(n + 1))?);
            Some(std::mem::replace(c, next))
        });
        let hasse = Poly::new(&field, binomials.map(|c| field.mul(&c, &c)).collect());
        assert_eq!(
            solutions(&legendre(&field), &Context::default()),
            Ok(vec![hasse])
        );
    }
}

#[test]
fn low_degrees_and_obstructions_cost_little_at_any_prime() {
    let context = Context::with_max_memory(1 << 20);
    for field in EDGE_PRIMES[3..].iter().map(|&p| fp(p)) {
        let poly = |coeffs: &[i64]| Poly::from_integers(&field, coeffs);
        let hermite = operator(&field, &[&[4], &[0, -1], &[1]]);
        assert_eq!(
            solutions(&hermite, &context),
            Ok(vec![poly(&[3, 0, -6, 0, 1])])
        );
        let airy = operator(&field, &[&[0, -1], &[], &[1]]);
        assert_eq!(polynomial_solutions(&airy, None, &context), Ok(vec![]));
        let found = polynomial_solutions(&legendre(&field), Some(40), &context);
        assert_eq!(found, Ok(vec![]));
        let euler = operator(&field, &[&[-1], &[0, 4], &[0, 0, 4]]);
        assert_eq!(solution_dim(&euler, &context), Ok(2));
    }
}

#[test]
fn refusals_say_why() {
    let (field, context) = (fp(1000003), Context::with_max_memory(1 << 20));
    let root = operator(&field, &[&[-1], &[0, 2]]);
    let instead = |result| match result {
        Err(Error::Memory { instead, .. }) => instead,
        _ => None,
    };
    assert_eq!(instead(solutions(&root, &context)), Some("solution_dim"));
    let constants =
        polynomial_solutions(&Operator::derivation(&field, 1), Some(u64::MAX), &context);
    assert_eq!(instead(constants), Some("solutions"));
    assert_eq!(
        solutions(&Operator::zero(&field), &context),
        Err(Error::ZeroOperator)
    );
    context.cancel();
    assert_eq!(solution_dim(&root, &context), Err(Error::Cancelled));
}
