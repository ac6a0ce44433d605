//! Every kind of local solution, substituted back into its operator by plain differentiation.

use super::tests::wild_operator;
use super::*;
use crate::arith::testing::{Random, campaign, fp};
use crate::arith::{Context, Factorable, Field, Fraction, Poly, Rationals};
use crate::operator::Operator;

const LEN: usize = 7;

/// Σ t^(low + n)·`series`[k][n]·log(z)^k/k!, times the exponential and the power of z of a solution.
struct Formal<E: Field> {
    low: i64,
    series: Vec<Poly<E>>,
}

/// The derivative by x. Its first `LEN` terms are right if those of `y` are.
fn derivative<K: Field>(of: &LocalSolution<K>, y: &Formal<Extension<K>>) -> Formal<Extension<K>> {
    let field = &of.field;
    let e = of.ramification as i64;
    let unit = field.inv(&field.integer(e)).unwrap();
    let pole = of.exponential.degree().unwrap_or(0);
    let polar = of
        .exponential
        .derivative()
        .shift_up(1)
        .reverse(pole + 1)
        .scale(&-&unit);
    let power = field.add(&of.exponent, &field.mul(&field.integer(y.low), &unit));
    let theta = |k: usize| {
        let f = &y.series[k];
        let higher = y.series.get(k + 1).cloned().unwrap_or(Poly::zero(field));
        let regular = f.derivative().shift_up(1).scale(&unit) + f.scale(&power) + higher;
        regular.shift_up(pole) + f * &polar
    };
    let series = (0..y.series.len()).map(theta);
    // D is θ/z at a point, and −z·θ at infinity.
    match of.point {
        Some(_) => Formal {
            low: y.low - pole as i64 - e,
            series: series.collect(),
        },
        None => Formal {
            low: y.low - pole as i64 + e,
            series: series.map(|f| -&f).collect(),
        },
    }
}

/// Checks that L(y) vanishes as far as the terms of y tell.
fn substitute<K: Field>(operator: &Operator<K>, solution: &LocalSolution<K>) {
    let field = &solution.field;
    let e = solution.ramification;
    let mut y = Formal {
        low: 0,
        series: solution.series.clone(),
    };
    let mut terms = Vec::new();
    for l in operator.primitive_coeffs() {
        let l = field.embed_poly(&l);
        let (l, shift) = match &solution.point {
            Some(point) => (l.translate(point), 0),
            None => (l.reverse(l.len()), 1 - l.len() as i64),
        };
        if let Some(valuation) = l.valuation() {
            let l = l.shift_down(valuation).inflate(e);
            terms.push(Formal {
                low: y.low + (shift + valuation as i64) * e as i64,
                series: y.series.iter().map(|f| f.mul_trunc(&l, LEN)).collect(),
            });
        }
        y = derivative(solution, &y);
    }
    let low = terms.iter().map(|term| term.low).min().unwrap();
    for k in 0..solution.series.len() {
        let aligned = terms
            .iter()
            .map(|y| y.series[k].shift_up((y.low - low) as usize));
        let sum = aligned.fold(Poly::zero(field), |sum, f| sum + f);
        assert!(sum.truncate(LEN).is_zero(), "{operator:?}");
    }
}

/// An operator with repeated exponents at 0 that differ by integers, and perhaps irrational ones.
fn resonant_operator<K: Field>(field: &K, order: usize, random: &mut Random) -> Operator<K> {
    let context = Context::default();
    let mut bottom = || field.integer(1 - random.pick(&[0, 0, 1, 2, 2, 9]));
    let bottoms: Vec<_> = (1..order).map(|_| bottom()).collect();
    let tops: Vec<_> = (0..random.below(order + 1))
        .map(|_| random.elem(field))
        .collect();
    let operator = Operator::hypergeometric(field, &tops, &bottoms, &context).unwrap();
    let twisted = |operator: &Operator<K>, top: &[i64], bottom: &[i64]| {
        let [top, bottom] = [top, bottom].map(|f| Poly::from_integers(field, f));
        twisted(operator, &Fraction::reduced(&top, &bottom), &context).unwrap()
    };
    let times = |coeffs: &[&[i64]]| {
        let factor = Operator::from_integers(field, coeffs);
        operator.symmetric_product(&factor, &context).unwrap()
    };
    match random.below(6) {
        0 => twisted(&operator, &[1, 3], &[0, 0, 0, 2]),
        // These factors have the solutions x^(±√2), and exp(±2/√x).
        1 if order <= 2 => times(&[&[-2], &[0, 1], &[0, 0, 1]]),
        2 if order <= 2 => times(&[&[-2], &[0, 0, 3], &[0, 0, 0, 2]]),
        _ => operator,
    }
}

fn check<K: Factorable>(field: &K, seed: u64) {
    let context = Context::default();
    let random = &mut Random::new(seed);
    let order = 1 + random.below(3);
    let operator = match seed % 2 {
        0 => wild_operator(field, order, random),
        _ => resonant_operator(field, order + random.below(2), random),
    };
    let mut places = singular_places(&operator, &context).unwrap().places;
    places.retain(|place| place.degree() <= 2);
    places.push(Place::number(field, field.integer(5)));
    for place in places {
        let basis = local_solutions(&operator, &place, LEN, &context).unwrap();
        let degrees = basis.iter().map(|solution| solution.field.degree());
        assert_eq!(
            Some(degrees.sum::<usize>() / place.degree()),
            operator.order()
        );
        let short = local_solutions(&operator, &place, 1, &context).unwrap();
        let leading = |solution: &LocalSolution<K>| {
            let starts = |f: &Poly<_>| f.valuation() == Some(0);
            solution.series.iter().rposition(starts).unwrap()
        };
        for (i, (solution, short)) in basis.iter().zip(short).enumerate() {
            substitute(&operator, solution);
            let cut: Vec<_> = solution.series.iter().map(|f| f.truncate(1)).collect();
            assert_eq!(cut, short.series);
            // Of all the leading monomials with its exponential, a solution has only its own.
            let field = &solution.field;
            let step = field
                .inv(&field.integer(solution.ramification as i64))
                .unwrap();
            for (j, other) in basis.iter().enumerate() {
                let at = |n: &usize| {
                    &solution.exponent + &step.scale(&field.base().integer(*n as i64))
                        == other.exponent
                };
                let n = (0..LEN)
                    .find(at)
                    .filter(|_| other.exponential == solution.exponential);
                if let (Some(n), Some(f)) = (n, solution.series.get(leading(other))) {
                    assert_eq!(f.coeff(n), field.integer((i == j).into()));
                }
            }
        }
        if let Some(found) = has_logarithm(&operator, &place, &context).unwrap() {
            assert_eq!(
                found,
                basis.iter().any(|solution| solution.series.len() > 1)
            );
        }
    }
}

#[test]
fn campaign_of_local_solutions() {
    campaign("local solutions", 40, |seed| {
        check(&Rationals, seed);
        check(&fp(4611686018427387847), seed);
    });
}

/// Modulo this prime, √2 and √2 + 1 are exponents, and neither is a small fraction.
#[test]
fn irrational_exponents_that_differ_by_an_integer_may_have_a_logarithm() {
    check(&fp(4611686018427387847), 1203);
}

/// At a rational point modulo p, the count of power series solutions is a plain twin of the search.
#[test]
fn a_point_is_apparent_exactly_if_the_series_solutions_are_a_basis() {
    let context = Context::default();
    let mut random = Random::new(1);
    let mut seen = [0; 2];
    for p in [2, 3, 5, 7, 13, 101].repeat(20) {
        let field = fp(p);
        let [tops, bottoms] = [3, 2].map(|n| Vec::from_iter((0..n).map(|_| random.elem(&field))));
        let operator = Operator::hypergeometric(&field, &tops, &bottoms, &context).unwrap();
        let found = singularities(&operator, &context).unwrap();
        let Some(origin) = found.iter().find(|s| s.point == Some(Poly::x(&field))) else {
            continue;
        };
        let is_apparent = crate::series_solutions(&operator, p, &context)
            .unwrap()
            .len()
            == 3;
        assert_eq!(
            origin.kind == SingularityKind::Apparent,
            is_apparent,
            "{operator}"
        );
        seen[usize::from(is_apparent)] += 1;
    }
    assert!(seen[0] > 10 && seen[1] > 10);
}
