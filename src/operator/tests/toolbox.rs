use dashu_ratio::RBig;

use super::{any_operator, in_every_field, plain_image, plain_product};
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Error, Field, Fraction, Poly, Rationals, lifting_fields};
use crate::operator::FallingFactorials;
use crate::operator::Operator;

/// The monic gcrd and lclm, by the extended Euclidean algorithm on fractions.
fn plain_euclid<F: Field>(a: &Operator<F>, b: &Operator<F>) -> (Operator<F>, Operator<F>) {
    let (mut r0, mut r1) = (a.clone(), b.clone());
    let (mut u0, mut u1) = (
        Operator::derivation(a.field(), 0),
        Operator::zero(a.field()),
    );
    while !r1.is_zero() {
        let (quotient, rest) = r0.right_div(&r1, &Context::default()).unwrap();
        let next = u0 - plain_product(&quotient, &u1);
        (r0, r1, u0, u1) = (r1, rest, u1, next);
    }
    (r0.monic(), plain_product(&u1, a).monic())
}

fn check_euclid<F: Field>(a: &Operator<F>, b: &Operator<F>) {
    let context = Context::default();
    let found = (a.gcrd(b, &context).unwrap(), a.lclm(b, &context).unwrap());
    assert_eq!(found, plain_euclid(a, b));
    let [divisor, u, v] = a.xgcrd(b, &context).unwrap();
    assert_eq!(divisor, found.0);
    assert_eq!(divisor, plain_product(&u, a) + plain_product(&v, b));
    assert!(b.is_zero() || u.coeffs().len() + divisor.coeffs().len() <= b.coeffs().len());
}

#[test]
fn gcrd_and_lclm_match_the_extended_euclidean_algorithm() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let zero = Operator::zero(field);
        for _ in 0..20 {
            let [a, b, common] = [(); 3].map(|()| any_operator(random, field, 2));
            check_euclid(&plain_product(&a, &common), &plain_product(&b, &common));
            check_euclid(&a, &zero);
            check_euclid(&zero, &b);
        }
        check_euclid(&zero, &zero);
    }
    in_every_field!(check);
}

#[test]
fn lifting_survives_unlucky_primes() {
    let primes: Vec<_> = lifting_fields()
        .take(2)
        .map(|field| field.p() as i64)
        .collect();
    let of = |coeffs: &[&[i64]]| Operator::from_integers(&Rationals, coeffs);
    for p in primes {
        // Modulo p these gain a common factor, lose their order, or lose a singular point.
        let pairs = [
            (of(&[&[0, 1], &[1]]), of(&[&[p, 1], &[1]])),
            (of(&[&[0, 1], &[p]]), of(&[&[1], &[0, 1]])),
            (of(&[&[1], &[1, p]]), of(&[&[2, 1], &[1]])),
        ];
        for (a, b) in pairs {
            let common = of(&[&[1, 1], &[], &[], &[1, p]]);
            check_euclid(&a, &b);
            check_euclid(&plain_product(&a, &common), &plain_product(&b, &common));
        }
    }
}

/// The monic operator of least order with these solutions.
pub(super) fn with_solutions<F: Field>(
    field: &F,
    solutions: impl IntoIterator<Item = Fraction<F>>,
) -> Operator<F> {
    solutions
        .into_iter()
        .fold(Operator::derivation(field, 0), |known, f| {
            let image = plain_image(&known, &f);
            let Some(inverse) = image.inverse() else {
                return known;
            };
            let factor = Operator::new(
                field,
                vec![-&(image.derivative() * inverse), Fraction::one(field)],
            );
            plain_product(&factor, &known)
        })
}

#[test]
fn symmetric_products_have_the_products_as_solutions() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        let products = |a: &[Fraction<F>], b: &[Fraction<F>]| -> Vec<_> {
            a.iter()
                .flat_map(|y| b.iter().map(move |z| y * z))
                .collect()
        };
        for (m, n) in [(0, 2), (1, 1), (1, 3), (2, 2), (3, 2)] {
            let [ys, zs] = [m, n].map(|n| {
                (0..n)
                    .map(|_| random.fraction(field, 3))
                    .collect::<Vec<_>>()
            });
            let [a, b] = [&ys, &zs].map(|basis| with_solutions(field, basis.clone()));
            assert_eq!(
                a.symmetric_product(&b, &context),
                Ok(with_solutions(field, products(&ys, &zs)))
            );
            let mut powers = vec![Fraction::one(field)];
            for k in 0..6 - m as u64 {
                assert_eq!(
                    a.symmetric_power(k, &context),
                    Ok(with_solutions(field, powers.clone()))
                );
                powers = products(&powers, &ys);
            }
        }
        let zero = Operator::zero(field);
        assert_eq!(zero.symmetric_power(2, &context), Err(Error::ZeroOperator));
        assert_eq!(
            zero.symmetric_product(&zero, &context),
            Err(Error::ZeroOperator)
        );
    }
    in_every_field!(check);
}

#[test]
fn the_symmetric_square_of_airy_has_order_three() {
    let airy = Operator::from_integers(&Rationals, &[&[0, -1], &[], &[1]]);
    let expected = Operator::from_integers(&Rationals, &[&[-2], &[0, -4], &[], &[1]]);
    assert_eq!(airy.symmetric_power(2, &Context::default()), Ok(expected));
}

#[test]
fn euler_forms_rebuild_the_operator() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let theta = Operator::from_integers(field, &[&[], &[0, 1]]);
        for _ in 0..15 {
            let a = any_operator(random, field, 5);
            let (mut sum, mut power) = (Operator::zero(field), Operator::derivation(field, 0));
            for c in a.euler(&Context::default()).unwrap() {
                (sum, power) = (sum + power.scale(&c), plain_product(&theta, &power));
            }
            assert_eq!(
                sum,
                a.scale(&Poly::x(field).pow(a.order().unwrap() as u64).into())
            );
        }
        assert_eq!(
            Operator::zero(field).euler(&Context::default()),
            Ok(Vec::new())
        );
    }
    in_every_field!(check);
}

#[test]
fn falling_factorials_expand_by_halves() {
    let mut random = Random::new(1);
    for field in [3, 10007].map(fp) {
        let basis = FallingFactorials::new(&field, 330, &Context::default()).unwrap();
        for len in [0, 1, 32, 33, 64, 65, 129, 200, 330] {
            let (coeffs, mut expected) = (random.poly(&field, len), Poly::zero(&field));
            for (i, c) in coeffs.coeffs().iter().enumerate().rev() {
                expected = expected * Poly::from_integers(&field, &[-(i as i64), 1])
                    + Poly::constant(&field, *c);
            }
            assert_eq!(basis.expand(coeffs.coeffs()), expected);
        }
    }
}

#[test]
fn hypergeometric_operators_have_their_exponents() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let (context, one) = (Context::default(), Operator::derivation(field, 0));
        let times_theta = |product: Operator<F>, a: &F::Elem| {
            let factor = vec![Poly::constant(field, a.clone()), Poly::x(field)];
            plain_product(&Operator::from_polys(field, factor), &product)
        };
        for (m, n) in [(0, 0), (2, 1), (1, 3), (4, 1)] {
            let [tops, bottoms] =
                [m, n].map(|n| (0..n).map(|_| random.elem(field)).collect::<Vec<_>>());
            let lowered = bottoms.iter().map(|b| field.sub(b, &field.one()));
            let shifts: Vec<_> = lowered.chain([field.zero()]).collect();
            let [left, right] =
                [&shifts, &tops].map(|list| list.iter().fold(one.clone(), times_theta));
            let found = Operator::hypergeometric(field, &tops, &bottoms, &context).unwrap();
            assert_eq!(found, left - right.scale(&Poly::x(field).into()));

            let linear = |a: &F::Elem| Poly::new(field, vec![a.clone(), field.one()]);
            let exponents = shifts
                .iter()
                .fold(Poly::one(field), |product, a| product * linear(a));
            let a = random.elem(field);
            let moved = found.translate(&field.neg(&a), &context).unwrap();
            assert_eq!(moved.indicial(&a, &context), Ok(exponents));
        }
    }
    in_every_field!(check);
    let refusal = Operator::zero(&Rationals).indicial(&RBig::ZERO, &Context::default());
    assert_eq!(refusal, Err(Error::ZeroOperator));
}

#[test]
fn a_pullback_has_the_composed_solutions() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for order in 0..4 {
            let basis: Vec<_> = (0..order).map(|_| random.fraction(field, 2)).collect();
            let f = random.fraction(field, 3);
            let found = with_solutions(field, basis.clone()).pullback(&f, &Context::default());
            if f.derivative().is_zero() {
                assert!(matches!(found, Err(Error::Domain(_))));
                continue;
            }
            let composed = basis.iter().map(|y| y.compose(&f).unwrap());
            assert_eq!(found, Ok(with_solutions(field, composed).primitive()));
        }
    }
    in_every_field!(check);
}
