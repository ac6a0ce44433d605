use super::{any_operator, in_every_field, plain_image, plain_product};
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Error, Field, Fraction, Poly, Rationals};
use crate::operator::Operator;
use crate::operator::apply::GIANT_STEPS_MIN_TERMS;
use crate::operator::product::{Algorithm, EVALUATION_MIN_DEPTH};

#[test]
fn every_algorithm_gives_the_plain_product() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        for _ in 0..40 {
            let (a, b) = (
                any_operator(random, field, 5),
                any_operator(random, field, 4),
            );
            let expected = Ok(plain_product(&a, &b));
            assert_eq!(a.compose(&b, &context), expected);
            let regular = b.coeffs().iter().all(|l| l.eval(&field.zero()).is_some());
            let order = (a.coeffs().len() + b.coeffs().len() - 2) as u64;
            let routes = [
                (Algorithm::Leibniz, true),
                (Algorithm::Iterated, true),
                (Algorithm::Packed, b.has_polynomial_coeffs()),
                (
                    Algorithm::Evaluation,
                    regular && field.characteristic() > order,
                ),
            ];
            for (algorithm, _) in routes.into_iter().filter(|(_, applies)| *applies) {
                assert_eq!(
                    a.compose_by(algorithm, &b, &context),
                    expected,
                    "{algorithm:?}"
                );
            }
        }
    }
    in_every_field!(check);
}

#[test]
fn products_agree_across_the_cutoff_for_evaluation() {
    let (mut random, context, depth) = (Random::new(1), Context::default(), EVALUATION_MIN_DEPTH);
    let cases = [
        (10007, depth - 1, Algorithm::Packed),
        (10007, depth, Algorithm::Evaluation),
        (4611686018427387847, depth + 9, Algorithm::Evaluation),
        (3, depth, Algorithm::Packed),
    ];
    for (p, size, algorithm) in cases {
        let [a, b] = [(); 2].map(|()| random.operator(&fp(p), size + 3, size));
        assert_eq!(a.algorithm(&b), algorithm);
        assert_eq!(a.compose(&b, &context), Ok(plain_product(&a, &b)));
    }
}

#[test]
fn high_powers_of_d_cost_what_their_terms_do() {
    let (field, context, n) = (fp(1000003), Context::default(), 1000003);
    let x = Fraction::from(Poly::x(&field));
    let power = Operator::derivation(&field, 1)
        .pow(n as u64 + 1, &context)
        .unwrap();
    let pole = (&x + &Fraction::one(&field)).inverse().unwrap();
    let expected =
        Operator::monomial(pole.clone(), n + 1) + Operator::monomial(pole.derivative(), n);
    assert!(power.compose(&pole.into(), &context) == Ok(expected));
}

#[test]
fn powers_are_repeated_products() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let theta = Operator::from_polys(field, vec![random.poly(field, 1), -&Poly::x(field)]);
        let others: Vec<_> = (0..8).map(|_| any_operator(random, field, 2)).collect();
        for base in others.into_iter().chain([theta, Operator::zero(field)]) {
            let mut expected = Operator::derivation(field, 0);
            for n in 0..6 {
                assert_eq!(base.pow(n, &Context::default()).as_ref(), Ok(&expected));
                expected = plain_product(&base, &expected);
            }
        }
    }
    in_every_field!(check);
}

#[test]
fn huge_results_are_refused_before_they_start() {
    let (context, x) = (Context::with_max_memory(1 << 32), Poly::x(&Rationals));
    let d = Operator::derivation(&Rationals, 1);
    let airy = Operator::from_polys(&Rationals, vec![x.clone(), Poly::one(&Rationals)]);
    let (high, pole) = (
        Operator::derivation(&Rationals, 100_000),
        Fraction::from(x).inverse().unwrap(),
    );
    let refusals = [
        d.pow(u64::MAX, &context),
        airy.pow(100_000, &context),
        high.compose(&pole.into(), &context),
        high.right_div(&airy, &context)
            .map(|(quotient, _)| quotient),
        (&high + &airy).symmetric_power(50, &context),
    ];
    assert!(
        refusals
            .iter()
            .all(|r| matches!(r, Err(Error::Memory { .. })))
    );
}

#[test]
fn images_are_sums_of_derivatives() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for i in 0..40 {
            let a = any_operator(random, field, 6);
            let f = if i % 3 == 0 {
                random.poly(field, i / 3).into()
            } else {
                random.fraction(field, 3).pow(1 + i as u64 % 2)
            };
            assert_eq!(a.apply(&f, &Context::default()), Ok(plain_image(&a, &f)));
        }
    }
    in_every_field!(check);
}

#[test]
fn the_adjoint_negates_d_and_reverses_products() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let adjoint = |l: &Operator<F>| l.adjoint(&Context::default()).unwrap();
        let (d, f) = (
            Operator::derivation(field, 1),
            Operator::from(random.fraction(field, 3)),
        );
        assert_eq!(adjoint(&(&d + &f)), f - d);
        for _ in 0..15 {
            let (a, b) = (
                any_operator(random, field, 3),
                any_operator(random, field, 3),
            );
            assert_eq!(
                adjoint(&plain_product(&a, &b)),
                plain_product(&adjoint(&b), &adjoint(&a))
            );
        }
    }
    in_every_field!(check);
}

#[test]
fn images_agree_across_the_cutoff_for_giant_steps() {
    let (field, mut random) = (fp(4611686018427387847), Random::new(2));
    let f = Fraction::reduced(
        &random.poly(&field, 4500),
        &Poly::from_integers(&field, &[1, 1]),
    );
    for (terms, in_steps) in [
        (GIANT_STEPS_MIN_TERMS - 1, false),
        (GIANT_STEPS_MIN_TERMS, true),
    ] {
        let coeffs = (0..terms).map(|_| random.poly_of_degree(&field, 1));
        let (a, context) = (
            Operator::from_polys(&field, coeffs.collect()),
            Context::default().explaining(crate::arith::system_clock),
        );
        assert!(a.apply(&f, &context) == Ok(plain_image(&a, &f)));
        assert_eq!(!context.steps().is_empty(), in_steps);
    }
}
