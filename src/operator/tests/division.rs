use super::{any_operator, in_every_field, plain_product};
use crate::arith::testing::Random;
use crate::arith::{Context, Error, Field, Intermediate, Poly, Rationals, Shown, Step};
use crate::operator::Operator;

fn check_divisions<F: Field>(a: &Operator<F>, b: &Operator<F>) {
    let context = Context::default();
    let (quotient, rest) = a.right_div(b, &context).unwrap();
    assert!(rest.order() < b.order());
    assert_eq!(&(plain_product(&quotient, b) + &rest), a);
    assert_eq!(a.right_rem(b, &context), Ok(rest));
    let (quotient, rest) = a.left_div(b, &context).unwrap();
    assert!(rest.order() < b.order());
    assert_eq!(&(plain_product(b, &quotient) + rest), a);
}

#[test]
fn divisions_rebuild_the_dividend() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for _ in 0..40 {
            let (a, b) = (
                any_operator(random, field, 7),
                any_operator(random, field, 3),
            );
            check_divisions(&a, &b);
            check_divisions(&plain_product(&any_operator(random, field, 2), &b), &b);
        }
    }
    in_every_field!(check);
}

#[test]
fn long_divisions_by_constant_coefficients_rebuild_the_dividend() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for (degree, order) in [(0, 0), (0, 3), (1, 2)] {
            let b = random.operator(field, 0, order);
            check_divisions(&random.operator(field, degree, 40), &b);
            check_divisions(
                &Operator::monomial(random.poly_of_degree(field, 2).into(), 41),
                &b,
            );
        }
    }
    in_every_field!(check);
}

#[test]
fn zero_divides_nothing() {
    let (zero, context) = (Operator::zero(&Rationals), Context::default());
    assert_eq!(zero.right_div(&zero, &context), Err(Error::DivisionByZero));
    assert_eq!(zero.left_div(&zero, &context), Err(Error::DivisionByZero));
    assert_eq!(zero.right_rem(&zero, &context), Err(Error::DivisionByZero));
}

#[test]
fn the_steps_shown_are_those_of_the_division() {
    let (mut random, context) = (
        Random::new(1),
        Context::default().explaining(crate::arith::system_clock),
    );
    let pole = Operator::from(random.fraction(&Rationals, 3));
    let (a, b) = (
        Operator::derivation(&Rationals, 6) + &pole,
        random.operator(&Rationals, 1, 2) + pole,
    );
    let (_, rest) = a.right_div(&b, &context).unwrap();
    let value = |step| match step {
        Step::Detail {
            value: Some(Shown::Rational(Intermediate::Operator(symbol))),
            ..
        } => Some(Operator::from_symbol(symbol)),
        _ => None,
    };
    let shown: Vec<_> = context.steps().into_iter().filter_map(value).collect();
    let mut left = a;
    for pair in shown.chunks(2) {
        left = left - plain_product(&pair[0], &b);
        assert_eq!(left, pair[1]);
    }
    assert_eq!(left, rest);
}

#[test]
fn primitive_forms_are_coprime_left_multiples() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for _ in 0..30 {
            let a = any_operator(random, field, 4);
            let coeffs = a.primitive_coeffs();
            assert!(
                coeffs
                    .iter()
                    .fold(Poly::zero(field), |g, l| g.gcd(l))
                    .is_one()
            );
            assert_eq!(field.content(&coeffs), field.one());
            assert_eq!(a.primitive().monic(), a.monic());
            assert_eq!(
                a.scale(&random.poly_of_degree(field, 3).into()).primitive(),
                a.primitive()
            );
        }
    }
    in_every_field!(check);
}

#[test]
fn huge_powers_of_d_have_small_remainders_by_constant_coefficients() {
    let context = Context::with_max_memory(1 << 32);
    let n = dashu_int::UBig::from(10u8).pow(30);
    let of = |coeffs: &[&[i64]]| Operator::from_integers(&Rationals, coeffs);
    let rest = |divisor: Operator<_>| divisor.rem_of_derivation(&n, &context);
    assert_eq!(rest(of(&[&[1], &[], &[1]])), Ok(Some(of(&[&[1]]))));
    assert_eq!(
        rest(of(&[&[0, 1], &[0, 1], &[0, 1]])),
        Ok(Some(of(&[&[], &[1]])))
    );
    let repeated = rest(of(&[&[1], &[-2], &[1]])).unwrap().unwrap();
    assert_eq!(repeated.to_string(), format!("{n}*D - {}", &n - 1u8));
    assert_eq!(rest(of(&[&[0, 1], &[1]])), Ok(None));
    for growing in [of(&[&[-1], &[-1], &[1]]), of(&[&[-1], &[2]])] {
        assert!(matches!(rest(growing), Err(Error::Memory { .. })));
    }
}

#[test]
fn remainders_agree_with_division_where_poles_cancel() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        // A multiple has apparent singularities, and the factor x^2 makes a repeated one.
        let [a, b] = [1, 2].map(|order| random.operator(field, 1, order));
        let theta = Operator::from_integers(field, &[&[2], &[0, 1], &[0, 0, 1]]);
        for divisor in [&b, &theta].map(|l| a.lclm(l, &context).unwrap()) {
            let dividend = random.operator(field, 1, 9);
            let (_, expected) = dividend.right_div(&divisor, &context).unwrap();
            assert_eq!(dividend.right_rem(&divisor, &context), Ok(expected));
        }
    }
    in_every_field!(check);
}
