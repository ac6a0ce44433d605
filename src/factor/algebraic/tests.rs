//! The criteria against each other, and the proof of a polynomial against false ones.

use dashu_ratio::RBig;

use super::hypergeometric::Hypergeometric;
use super::polynomial::SeriesSolution;
use super::{is_algebraic, structure};
use crate::arith::testing::{Random, campaign};
use crate::arith::{Context, Poly, Rationals};
use crate::operator::Operator;

fn fraction(top: usize, bottom: usize) -> RBig {
    RBig::from(top) / RBig::from(bottom)
}

fn hypergeometric(tops: &[RBig], bottoms: &[RBig]) -> Operator<Rationals> {
    Operator::hypergeometric(&Rationals, tops, bottoms, &Context::default()).unwrap()
}

#[test]
fn imprimitive_families_agree_with_the_trial_of_every_multiplier() {
    let mut random = Random::new(1);
    let context = Context::default();
    let mut seen = [0; 2];
    for _ in 0..300 {
        let order = 2 + random.below(3);
        let sides = 1 + random.below(order - 1);
        let a = fraction(random.below(35), 35);
        let error = fraction(random.below(2) * random.below(6), 6);
        let b = (error - &a * RBig::from(sides)) / RBig::from(order - sides);
        let first = (0..sides).map(|i| &a + fraction(i, sides));
        let second = (sides..order).map(|i| &b + fraction(i, order - sides));
        let tops: Vec<_> = first.chain(second).collect();
        let bottoms: Vec<_> = (1..order).map(|i| fraction(i, order)).collect();
        let found = Hypergeometric::of(&hypergeometric(&tops, &bottoms), &context).unwrap();
        if let Some(parameters) = found {
            let interlaces = parameters.interlaces(&context).unwrap();
            assert_eq!(parameters.interlaces_by_trial(&context), Ok(interlaces));
            seen[usize::from(interlaces)] += 1;
        }
    }
    assert!(seen[0] > 30 && seen[1] > 30, "{seen:?}");
}

/// Gauss's operator with these differences of exponents at 0, 1 and infinity.
fn gauss([at_zero, at_one, at_infinity]: [RBig; 3]) -> Operator<Rationals> {
    let c = RBig::ONE - at_zero;
    let a = (&c - at_one + &at_infinity) / RBig::from(2);
    let b = &a - at_infinity;
    hypergeometric(&[a, b], &[c])
}

#[test]
fn invariants_name_the_groups_of_schwarz() {
    let context = Context::default();
    for (third, name) in [
        (3, "tetrahedral"),
        (4, "octahedral"),
        (5, "icosahedral"),
        (7, "SL_2"),
    ] {
        let operator = gauss([2, 3, third].map(|n| fraction(1, n)));
        let answer = structure::decide(&operator, None, &context).unwrap();
        assert!(answer.reason.contains(name), "{answer:?}");
        assert_eq!(answer.verdict, Some(third < 7));
    }
}

/// A translation hides that the operator is hypergeometric, so the two verdicts share no criterion.
#[test]
fn campaign_of_verdicts_by_interlacing_and_by_invariants() {
    let context = Context::default();
    campaign("verdicts of order 2", 20, |seed| {
        let mut random = Random::new(seed);
        let differences =
            [(); 3].map(|()| fraction(1 + random.below(4), random.pick(&[2, 3, 3, 4, 5, 5])));
        let operator = gauss(differences);
        let expected = is_algebraic(&operator, &context).unwrap();
        let moved = operator.translate(&RBig::from(3), &context).unwrap();
        let found = is_algebraic(&moved, &context).unwrap();
        assert!(expected.verdict.is_some());
        let is_dihedral = found.verdict.is_none() && found.reason.contains("dihedral");
        assert!(
            found.verdict == expected.verdict || is_dihedral,
            "{expected:?} {found:?}"
        );
    });
}

#[test]
fn a_polynomial_that_fits_many_terms_is_not_believed() {
    let context = Context::default();
    let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
    let square_root = [poly(&[-1]), poly(&[]), poly(&[1, -4])];
    for (perturbation, expected) in [(0, true), (1, false)] {
        let lowest = poly(&[-2]) + Poly::monomial(&Rationals, perturbation.into(), 150);
        let operator = Operator::from_polys(&Rationals, vec![lowest, poly(&[1, -4])]);
        let series = SeriesSolution::new(&operator, &[RBig::ONE], &context).unwrap();
        assert_eq!(series.is_root(&square_root, &context), Ok(expected));
    }
    // The series 1 + x^150 solves an operator of degree 1, and only its exponent tells it from 1.
    let operator = Operator::from_integers(&Rationals, &[&[], &[-149], &[0, 1]]);
    let start = Poly::monomial(&Rationals, RBig::ONE, 150) + poly(&[1]);
    let series = SeriesSolution::new(&operator, start.coeffs(), &context).unwrap();
    assert_eq!(
        series.is_root(&[poly(&[-1]), poly(&[1])], &context),
        Ok(false)
    );
}
