//! Terms modulo prime powers against the exact terms, reduced.

use super::*;
use crate::arith::testing::{Random, campaign, fp};
use crate::sequence::terms;

/// The plain twin of all the functions here.
fn reduced(term: &RBig, power: PrimePower) -> Option<IBig> {
    let modulus = power.times(0);
    let bottom = IBig::from(term.denominator().clone());
    let residue = power.residue(term);
    match &residue {
        Some(r) => {
            assert!((IBig::ZERO..modulus.clone()).contains(r));
            assert!(((r * bottom - term.numerator()) % modulus).is_zero());
        }
        None => assert!((bottom % power.field.p()) == 0),
    }
    residue
}

fn apery() -> Operator<Rationals> {
    let coeffs: [&[i64]; 4] = [
        &[-5, 1],
        &[1, -112, 7],
        &[0, 3, -153, 6],
        &[0, 0, 1, -34, 1],
    ];
    Operator::from_integers(&Rationals, &coeffs)
}

/// Integer terms, terms with a few primes in their denominators, a polynomial, or anything.
fn series(random: &mut Random) -> (Operator<Rationals>, Vec<RBig>) {
    let of = |coeffs: &[&[i64]]| Operator::from_integers(&Rationals, coeffs);
    match random.below(6) {
        0 => (apery(), vec![RBig::ONE]),
        1 => (of(&[&[-1], &[6, -6]]), vec![random.elem(&Rationals)]),
        2 => (of(&[&[-2], &[0, 1]]), [0, 0, 5].map(RBig::from).into()),
        _ => {
            let order = 1 + random.below(3);
            let mut coeffs: Vec<_> = (0..order).map(|_| random.poly(&Rationals, 3)).collect();
            coeffs.push(random.poly(&Rationals, 2).shift_up(1) + Poly::one(&Rationals));
            let start = (0..order).map(|_| random.elem(&Rationals)).collect();
            (Operator::from_polys(&Rationals, coeffs), start)
        }
    }
}

#[test]
fn the_campaign_compares_residues_with_exact_terms() {
    let context = Context::default();
    campaign("terms modulo prime powers", 24, |seed| {
        let mut random = Random::new(seed);
        let (operator, start) = series(&mut random);
        let exact = terms(&operator, &start, 160, &context).unwrap();
        let mut wanted = Vec::new();
        for p in [2, 3, 7, 101, 157, Fp::LIMIT - 57] {
            let power = PrimePower {
                field: fp(p),
                exponent: 1 + random.below(3),
            };
            let expected = |index: usize| {
                reduced(&exact[index], power).ok_or_else(|| power.in_denominator(index as u64))
            };
            let all = terms_modulo(&operator, &start, 160, power, &context);
            assert_eq!(all, (0..160).map(expected).collect());
            let index = random.below(160);
            let one = term_modulo(&operator, &start, index as u64, power, &context);
            assert_eq!(one, expected(index));
            wanted.extend([0, random.below(160) as u64].map(|index| Some((index, power))));
        }
        wanted.push(None);
        let expected = wanted.iter().map(|term| {
            let (index, power) = (*term)?;
            reduced(&exact[index as usize], power)
        });
        let swept = sweep_terms(&operator, &start, &wanted, &context);
        assert_eq!(swept, Ok(expected.collect()));
    });
}

#[test]
fn a_long_run_is_cut_into_parts() {
    let context = Context::default();
    let exact = terms(&apery(), &[RBig::ONE], 1500, &context).unwrap();
    for (p, exponent) in [(2, 5), (7, 3)] {
        let field = fp(p);
        let power = PrimePower { field, exponent };
        let expected = exact.iter().map(|term| reduced(term, power).unwrap());
        let found = terms_modulo(&apery(), &[RBig::ONE], 1500, power, &context);
        assert_eq!(found, Ok(expected.collect()));
    }
}

#[test]
fn prime_powers_are_recognised() {
    let of = |n: IBig| {
        let power = PrimePower::of(&n, &Context::default()).unwrap();
        power.map(|power| (power.field.p(), power.exponent))
    };
    for p in [2, 3, 4093, 4099, 1000003, Fp::LIMIT - 57] {
        for exponent in [1, 2, 6, 35] {
            let power = IBig::from(p).pow(exponent);
            assert_eq!(of(&power * 10007), None);
            assert_eq!(of(power), Some((p, exponent)));
        }
    }
    assert_eq!([-4, 0, 1].map(|n| of(n.into())), [None; 3]);
}
