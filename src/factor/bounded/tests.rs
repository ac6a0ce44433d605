//! Planted products and sums over Q, hidden by gauges and pullbacks.

use dashu_ratio::RBig;

use super::bound::Bounds;
use super::*;
use crate::arith::Rationals;
use crate::arith::testing::{Random, campaign, fp};
use crate::sequence::terms;

type Q = Operator<Rationals>;

const QUICK_CASES: u64 = 12;

fn context() -> Context {
    Context::with_max_memory(1 << 31)
}

fn operator(coeffs: &[&[i64]]) -> Q {
    Operator::from_integers(&Rationals, coeffs)
}

fn hypergeometric(tops: &[(i64, i64)], bottoms: &[(i64, i64)]) -> Q {
    let numbers = |list: &[(i64, i64)]| {
        Vec::from_iter(list.iter().map(|(a, b)| RBig::from(*a) / RBig::from(*b)))
    };
    Operator::hypergeometric(&Rationals, &numbers(tops), &numbers(bottoms), &context()).unwrap()
}

fn legendre() -> Q {
    hypergeometric(&[(1, 2), (1, 2)], &[(1, 1)])
}

fn airy() -> Q {
    operator(&[&[0, -1], &[], &[1]])
}

fn product(a: &Q, b: &Q) -> Q {
    a.compose(b, &context()).unwrap()
}

fn sum(a: &Q, b: &Q) -> Q {
    a.lclm(b, &context()).unwrap().primitive()
}

/// An equivalent operator, with apparent singular points of its own.
fn gauged(whole: &Q, random: &mut Random) -> Q {
    loop {
        let mut small = || random.below(7) as i64 - 3;
        let map = operator(&[&[small(), small()], &[small(), 1]]);
        let image = sum(whole, &map).right_div(&map, &context()).unwrap().0;
        if image.order() == whole.order() {
            return image.primitive();
        }
    }
}

/// An operator that is known to be irreducible over Q.
fn irreducible(random: &mut Random) -> Q {
    let k = 1 + random.below(5) as i64;
    match random.below(9) {
        0 => operator(&[&[k, -1], &[2, 3 * k]]),
        1 => operator(&[&[-1, k], &[1, 0, 1]]),
        2 => legendre(),
        3 => airy(),
        // No top differs from a bottom, or from 1, by an integer.
        4 => hypergeometric(&[(k, 7), (1, 3)], &[(k, 11)]),
        5 => hypergeometric(&[(1, 5), (k, 7), (2, 3)], &[(1, 1), (1, 2)]),
        // Its Galois group is finite.
        6 => hypergeometric(&[(1, 4), (7, 12)], &[(1, 2)]),
        // The exponents ±√2 are conjugate.
        7 => operator(&[&[-2], &[0, 1], &[0, 0, 1]]),
        _ => hypergeometric(&[(k, 7)], &[(1, 3)]),
    }
}

/// The sorted orders of the factors, once their product and their proofs are checked.
fn orders(whole: &Q) -> Vec<usize> {
    let mut orders = Vec::new();
    let mut all = Operator::derivation(&Rationals, 0);
    for factor in irreducible_factors(whole, &context()).unwrap() {
        assert_eq!(factor.doubt, None, "{whole}");
        for _ in 0..factor.power {
            all = product(&all, &factor.operator);
            orders.push(factor.operator.order().unwrap());
        }
    }
    assert_eq!(all, whole.monic());
    orders.sort_unstable();
    orders
}

fn summand_orders(whole: &Q) -> Vec<usize> {
    let summands = decompose(whole, &context()).unwrap();
    let all = summands.iter().cloned().reduce(|a, b| sum(&a, &b));
    assert_eq!(all.unwrap().monic(), whole.monic());
    summands.iter().map(|part| part.order().unwrap()).collect()
}

#[test]
fn campaign_of_planted_products_and_sums_over_q() {
    campaign("factoring over Q", QUICK_CASES, |seed| {
        let mut random = Random::new(seed);
        let [mut a, mut b] = [(); 2].map(|()| irreducible(&mut random));
        if random.below(3) == 0 || a == b {
            b = gauged(&a, &mut random);
        }
        if random.below(3) == 0 {
            // A Möbius map keeps an operator irreducible.
            let polys = [[1, 2], [3, -1]].map(|c| Poly::from_integers(&Rationals, &c));
            let map = Fraction::reduced(&polys[0], &polys[1]);
            [a, b] = [a, b].map(|part| part.pullback(&map, &context()).unwrap());
        }
        let is_sum = seed % 2 == 0 && a.primitive() != b.primitive();
        let mut whole = if is_sum { sum(&a, &b) } else { product(&a, &b) };
        if random.below(2) == 0 {
            whole = gauged(&whole, &mut random);
        }
        let mut expected = [a, b].map(|part| part.order().unwrap());
        expected.sort_unstable();
        assert_eq!(orders(&whole), expected, "{whole}");
        if is_sum {
            assert_eq!(summand_orders(&whole), expected, "{whole}");
        }
    });
}

#[test]
fn hidden_copies_are_split() {
    let mut random = Random::new(1);
    for part in [legendre(), airy()] {
        let whole = sum(&part, &gauged(&part, &mut random));
        let whole = gauged(&whole, &mut random);
        assert_eq!(orders(&whole), [2, 2]);
        assert_eq!(summand_orders(&whole), [2, 2]);
        let piece = Piece::whole(&whole, &context()).unwrap();
        let factor = local_factor::local_factor(&piece, &context())
            .unwrap()
            .unwrap();
        assert_eq!(factor.order(), Some(2));
        assert!(piece.has_right_factor(&factor, &context()).unwrap());
    }
}

#[test]
fn conjugate_factors_are_proved_irreducible_over_q() {
    // The exponents ±√2 ± √3 split into pairs modulo every prime.
    let theta = operator(&[&[], &[0, 1]]);
    let square = product(&theta, &theta);
    let biquadratic =
        product(&square, &square) - product(&operator(&[&[10]]), &square) + operator(&[&[1]]);
    assert_eq!(orders(&biquadratic), [4]);
    assert_eq!(summand_orders(&biquadratic), [4]);
    // The solutions ((x − i)/(x + i))^(±1/3) are algebraic, so the curvature is zero.
    let cubic = operator(&[&[4], &[0, 18, 0, 18], &[9, 0, 18, 0, 9]]);
    assert_eq!(orders(&cubic), [2]);
    assert_eq!(orders(&product(&cubic, &cubic)), [2, 2]);
}

#[test]
fn the_bound_is_reached_by_a_polynomial_solution() {
    // Laguerre's polynomial of degree 30 is the one solution with a rational logarithmic derivative.
    let laguerre = operator(&[&[30], &[1, -1], &[0, 1]]);
    let bounds = Bounds::of(&Piece::whole(&laguerre, &context()).unwrap(), &context()).unwrap();
    assert_eq!(bounds.0, [None, Some(31), None]);
    let right = proper_right_factor(&laguerre, &context()).unwrap().unwrap();
    assert_eq!(right.coeff(0).denominator().degree(), Some(30));
}

#[test]
fn a_factor_out_of_reach_is_not_called_irreducible() {
    // The polynomial solution has the degree 10^12.
    let whole = hypergeometric(&[(-1_000_000_000_000, 1), (1, 3)], &[(1, 2)]);
    let factors = irreducible_factors(&whole, &context()).unwrap();
    let doubt = factors[0].doubt.as_ref().unwrap();
    assert!(doubt.contains("there is no factor of degree"), "{doubt}");
    assert!(matches!(
        proper_right_factor(&whole, &context()),
        Err(Error::Domain(_))
    ));
}

#[test]
fn unlucky_first_primes_do_no_harm() {
    // The operator is a product modulo the first primes of the search, and irreducible over Q.
    let primes = primes::search_fields(&Rationals, 0).take(3);
    let modulus = primes.fold(RBig::from(211 * 223), |n, field| n * RBig::from(field.p()));
    let planted = product(&operator(&[&[0, 1], &[1]]), &operator(&[&[0, -1], &[1]]));
    let error = Operator::from(Fraction::from(Poly::monomial(&Rationals, modulus, 3)));
    assert_eq!(orders(&(planted.clone() + error.clone())), [2]);
    // Here a factor changes its degree at those primes.
    let right = operator(&[&[1, 1], &[1]]) + error;
    assert_eq!(orders(&product(&airy(), &right)), [1, 2]);
}

#[test]
fn a_product_that_is_no_sum_stays_whole() {
    assert_eq!(summand_orders(&product(&legendre(), &legendre())), [4]);
    assert_eq!(summand_orders(&operator(&[&[], &[1], &[0, 1]])), [2]);
    assert_eq!(summand_orders(&operator(&[&[], &[], &[], &[1]])), [1, 1, 1]);
}

#[test]
fn homomorphisms_are_complete_and_decide_equivalence() {
    let mut random = Random::new(2);
    let count = |a: &Q, b: &Q| homomorphisms(a, b, &context()).unwrap().len();
    let equivalent = |a: &Q, b: &Q| are_gauge_equivalent(a, b, &context()).unwrap();
    for part in [legendre(), airy()] {
        let other = gauged(&part, &mut random);
        let both = sum(&part, &other);
        assert_eq!([count(&part, &other), count(&other, &part)], [1, 1]);
        assert_eq!([count(&both, &part), count(&both, &both)], [2, 4]);
        assert!(equivalent(&part, &other));
    }
    assert_eq!(count(&legendre(), &airy()), 0);
    // 1 and log x span no copy of 1 and x, although maps exist in both directions.
    let [logarithm, line] = [operator(&[&[], &[1], &[0, 1]]), operator(&[&[], &[], &[1]])];
    assert_eq!([count(&logarithm, &line), count(&line, &logarithm)], [2, 2]);
    assert!(!equivalent(&logarithm, &line));
}

#[test]
fn the_least_operator_of_a_series_is_the_planted_one() {
    let binomials = operator(&[&[-2], &[1, -4]]);
    let whole = sum(&sum(&legendre(), &binomials), &operator(&[&[-1], &[1]]));
    let series = |part: &Q| terms(part, &[RBig::ONE], 12, &context()).unwrap();
    let least = |start: &[RBig]| minimal_operator(&whole, start, &context()).unwrap();
    assert_eq!(least(&series(&legendre())), legendre().primitive());
    assert_eq!(least(&series(&binomials)), binomials.primitive());
    let added = series(&legendre()).into_iter().zip(series(&binomials));
    let added: Vec<_> = added.map(|(a, b)| a + b).collect();
    assert_eq!(least(&added), sum(&legendre(), &binomials));
    assert_eq!(least(&vec![RBig::ZERO; 12]), operator(&[&[1]]));
}

#[test]
fn images_modulo_primes_have_matching_small_factors() {
    let parts = [
        operator(&[&[-2], &[1, -4]]),
        operator(&[&[-3], &[1, -3]]),
        legendre(),
    ];
    let whole = sum(&sum(&parts[0], &parts[1]), &parts[2]);
    let right = proper_right_factor(&whole, &context()).unwrap().unwrap();
    for field in [10007, 32749, (1 << 61) - 1].map(fp) {
        let image = whole.reduce(&field).unwrap();
        let found = proper_right_factor(&image, &context()).unwrap();
        assert_eq!(found, Some(right.reduce(&field).unwrap()));
        let summands = decompose(&image, &context()).unwrap();
        assert_eq!(summands[2], legendre().monic().reduce(&field).unwrap());
    }
    // The plain factorization finds the factors of degree 1 too.
    let factors = crate::factor_operator(&whole.reduce(&fp(101)).unwrap(), &context()).unwrap();
    assert_eq!(factors.last().unwrap().0.max_degree(), 1);
}
