use dashu_ratio::RBig;

use super::*;
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Factorable, Field, Fraction, Poly, Rationals};
use crate::operator::Operator;

/// An operator whose leading coefficient has repeated factors, so that most places are irregular.
pub(super) fn wild_operator<K: Field>(field: &K, order: usize, random: &mut Random) -> Operator<K> {
    let factors: [&[i64]; 3] = [&[0, 1], &[-1, 2], &[1, 1, 1]];
    let factor = Poly::from_integers(field, random.pick(&factors));
    let coeffs = (0..=order).map(|i| {
        let degree = random.below(3);
        let power = random.pick(&[i, i, 2 * i, i + 1, i / 2]);
        random.poly_of_degree(field, degree) * factor.pow(power as u64)
    });
    Operator::from_polys(field, coeffs.collect())
}

/// The generalised Fuchs relation: over all places, the exponents less those of an ordinary point
/// add up to −r(r − 1) plus half of the pole orders of the differences of all ordered pairs.
#[test]
fn exponents_are_complete_and_satisfy_fuchs_s_relation() {
    fn check<K: Factorable>(field: &K, random: &mut Random) {
        let context = Context::default();
        for order in [1, 2, 2, 3].repeat(4) {
            let operator = wild_operator(field, order, random);
            let found = singular_places(&operator, &context).unwrap();
            let pairs = (order * (order - 1) / 2) as i64;
            let mut sum = field.integer(found.apparent.len() as i64 - 1 + 2 * pairs);
            for place in &found.places {
                let exponents = exponents(&operator, place, &context).unwrap();
                let weight = |e: &Exponent<K>| e.multiplicity * e.conjugates;
                assert_eq!(exponents.iter().map(weight).sum::<usize>(), order);
                for e in &exponents {
                    let trace = field.mul(&e.trace(), &field.integer(e.multiplicity as i64));
                    sum = field.add(&sum, &trace);
                }
                // No two of these exponents share their first term, so a difference has the larger slope.
                let edges = slopes(&operator, place, &context).unwrap();
                let ratio = |(top, bottom): (usize, usize)| RBig::from(top) / RBig::from(bottom);
                let mut excess = RBig::from(pairs);
                for edge in &edges {
                    let slope = ratio((edge.rise, edge.length));
                    let on_edge = exponents.iter().filter(|e| ratio(e.slope()) == slope);
                    assert_eq!(on_edge.map(weight).sum::<usize>(), edge.length);
                    let count = edge.length * (2 * edge.start + edge.length - 1) / 2;
                    excess += slope * RBig::from(count);
                }
                let twice = i64::try_from((excess * RBig::from(2 * place.degree())).numerator());
                let half = field.inv(&field.integer(2)).unwrap();
                sum = field.sub(&sum, &field.mul(&field.integer(twice.unwrap()), &half));
            }
            assert!(field.is_zero(&sum), "{operator:?}");
        }
    }
    check(&Rationals, &mut Random::new(1));
    for p in [101, 4611686018427387847] {
        check(&fp(p), &mut Random::new(p));
    }
}

#[test]
fn planted_exponential_parts_that_share_their_first_terms_are_told_apart() {
    let context = Context::default();
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let tops = [[1, 2, 3, 4], [1, 2, 5, 7], [1, 2, 5, 7], [1, 6, 0, 0]];
    let mut operator = Operator::derivation(&Rationals, 0);
    for top in tops {
        let u = Fraction::reduced(&poly(&top), &poly(&[0, 0, 0, 0, 1]));
        let factor = Operator::new(&Rationals, vec![-&u, Fraction::one(&Rationals)]);
        operator = factor.compose(&operator, &context).unwrap();
    }
    let origin = Place::number(&Rationals, RBig::ZERO);
    let found = exponents(&operator, &origin, &context).unwrap();
    assert_eq!(
        found,
        unramified_exponents(&operator, &origin, &context).unwrap()
    );
    for top in tops {
        let polar = Poly::from_integers(&origin.field(), &[0, top[2], top[1], top[0]]);
        let sharing = found.iter().filter(|e| e.polar == polar);
        let count = tops.iter().filter(|other| **other == top).count();
        assert_eq!(sharing.map(|e| e.multiplicity).sum::<usize>(), count);
    }
    assert!(found.iter().any(|e| e.rational() == Some(4.into())));
}

#[test]
fn the_least_integer_exponent_is_the_same_over_q_and_modulo_a_large_prime() {
    let context = Context::default();
    // (θ + 3)·(2θ + 9) − x.
    let operator = Operator::from_integers(&Rationals, &[&[27, -1], &[0, 17], &[0, 0, 2]]);
    let least = least_integer_exponent(&operator, &Place::number(&Rationals, 0.into()), &context);
    assert_eq!(least, Ok(Some((-3).into())));
    let image = operator.reduce(&fp(10007)).unwrap();
    let origin = Place::number(&fp(10007), 0);
    assert_eq!(least_integer_exponent(&image, &origin, &context), least);
}

#[test]
fn small_fractions_have_the_least_height() {
    for p in [2, 3, 5, 7, 101, 211] {
        let field = fp(p);
        for a in 0..p {
            let found = small_fraction(&field, &a);
            assert_eq!(field.reduce_rational(&found), Ok(a));
            let size = |n: u64| n.min(p - n);
            let least = (1..p).map(|d| d.max(size(a * d % p))).min().unwrap();
            let top = i64::try_from(found.numerator()).unwrap().unsigned_abs();
            assert_eq!(top.max(found.denominator().try_into().unwrap()), least);
        }
    }
}
