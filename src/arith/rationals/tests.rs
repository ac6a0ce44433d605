use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Rationals, kronecker};
use crate::arith::poly::plain;
use crate::arith::testing::Random;
use crate::arith::{Context, Error, Field, Poly, lifting_fields};

type Q = Poly<Rationals>;

/// With coefficients of about `bits` bits, often next to a power of two, where slots overflow.
fn tall(random: &mut Random, degree: usize, bits: usize) -> Q {
    let integral = random.below(2) == 0;
    let mut coeff = |_| {
        let small = random.elem(&Rationals);
        let small = if integral {
            small.floor().into()
        } else {
            small
        };
        small * RBig::from((IBig::ONE << bits) - random.pick(&[0, 1, 12345]))
    };
    let lower = Poly::new(&Rationals, (0..degree).map(&mut coeff).collect());
    lower + random.poly_of_degree(&Rationals, 0).shift_up(degree)
}

fn pairs(seed: u64, degrees: &[usize], count: usize) -> Vec<(Q, Q)> {
    let mut random = Random::new(seed);
    let mut next = || {
        let (degree, bits) = (random.pick(degrees), random.pick(&[1, 28, 60, 64, 200]));
        tall(&mut random, degree, bits)
    };
    (0..count).map(|_| (next(), next())).collect()
}

#[test]
fn products_match_the_schoolbook() {
    for (a, b) in pairs(1, &[0, 1, 8, 9, 17, 70], 150) {
        let expected = plain::convolve(&Rationals, a.coeffs(), b.coeffs());
        assert_eq!((&a * &b).coeffs(), expected);
    }
}

#[test]
fn packed_products_hold_the_extreme_coefficients() {
    for (bits, len, sign) in (26..66).flat_map(|bits| [(bits, 7, 1), (bits, 8, -1), (bits, 1, -1)])
    {
        let top: IBig = (IBig::ONE << bits) - 1;
        let product = kronecker::multiply(&vec![top.clone(); len], &vec![&top * sign; len]);
        let expected = (1..2 * len).map(|k| &top * &top * sign * k.min(2 * len - k));
        assert_eq!(product, expected.collect::<Vec<_>>());
    }
}

#[test]
fn divisions_match_the_schoolbook() {
    for (a, b) in pairs(2, &[0, 1, 3, 12], 100) {
        let dividend = &a * &a.shift_up(b.len()) + &a;
        assert_eq!(dividend.div_rem(&b), plain::div_rem(&dividend, &b));
    }
    for (a, b) in pairs(3, &[2, 60], 20) {
        assert_eq!((&a * &b).div_rem(&b), (a.clone(), Poly::zero(&Rationals)));
        let one = Poly::one(&Rationals);
        assert_eq!((&a * &b + &one).div_rem(&b), (a, one));
    }
}

#[test]
fn a_quotient_may_be_far_taller_than_the_dividend() {
    let run = Poly::from_integers(&Rationals, &[1; 30]).pow(60);
    let divisor = Poly::from_integers(&Rationals, &[-1, 1]).pow(60);
    assert_eq!((&run * &divisor).div_exact(&divisor), run);
}

#[test]
fn gcds_match_euclid() {
    let commons = pairs(4, &[0, 1, 5], 60);
    for ((a, b), (common, _)) in pairs(5, &[0, 1, 2, 6], 60).into_iter().zip(commons) {
        let (a, b) = (a * &common, b * &common);
        assert_eq!(a.gcd(&b), plain::gcd(&a, &b));
    }
}

#[test]
fn gcds_survive_unlucky_primes() {
    let primes: Vec<_> = lifting_fields()
        .take(3)
        .map(|f| RBig::from(f.p()))
        .collect();
    let linear = |low: &RBig, high: &RBig| Poly::new(&Rationals, vec![low.clone(), high.clone()]);
    let (one, all) = (RBig::ONE, &primes[0] * &primes[1] * &primes[2]);
    for n in primes.iter().chain([&all]) {
        for common in [linear(&one, n), linear(n, &one), linear(&(n + &one), &one)] {
            let (a, b) = (linear(&-&one, &one), linear(&(n - &one), &one));
            assert!(a.gcd(&b).is_one());
            assert_eq!((a * &common).gcd(&(b * &common)), common.monic());
        }
    }
}

#[test]
fn a_gcd_stops_when_it_is_cancelled() {
    let random = &mut Random::new(1);
    let [a, b, common] = [3, 3, 2].map(|degree| tall(random, degree, 3000));
    let [a, b] = [a, b].map(|f| f * &common);
    assert_eq!(a.gcd_within(&b, &Context::default()), Ok(common.monic()));
    let context = Context::default().watched_by(|context| {
        if context.progress().is_some_and(|stage| stage.done > 3) {
            context.cancel();
        }
    });
    assert_eq!(a.gcd_within(&b, &context), Err(Error::Cancelled));
}

#[test]
fn powers_match_repeated_products() {
    for (a, _) in pairs(6, &[1, 2, 9], 30) {
        let mut expected = Poly::one(&Rationals);
        for n in 0..8 {
            assert_eq!(a.pow(n), expected);
            expected = expected * &a;
        }
    }
    let binomials = Poly::from_integers(&Rationals, &[1, 1]).pow(5000);
    assert_eq!(binomials.eval(&RBig::ONE), Rationals.pow(&2.into(), 5000));
}
