//! The fast operations against their definitions, and the precisions against longer series.

use dashu_ratio::RBig;

use super::composition::{self, HORNER_LEN};
use super::newton::{self, SHORT_EXPONENT_LEN};
use super::{LaurentSeries, length};
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Factorable, Field, Poly, Rationals, Result};

const PRIMES: [u64; 5] = [2, 3, 11, 998244353, 4611686018427387847];

macro_rules! in_some_fields {
    ($check:ident) => {
        for p in PRIMES {
            $check(&fp(p), &mut Random::new(p));
        }
        $check(&Rationals, &mut Random::new(0));
    };
}

/// x^valuation times `count` random terms, of which the first is 1.
fn series<F: Field>(
    field: &F,
    random: &mut Random,
    valuation: i64,
    count: i64,
) -> LaurentSeries<F> {
    let terms = random.poly(field, length(count)).shift_up(1) + Poly::one(field);
    LaurentSeries::new(terms, valuation, valuation + count).unwrap()
}

#[test]
fn composition_agrees_with_horners_rule() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        let longest = if field.characteristic() == 0 { 33 } else { 70 };
        for len in [1, 2, HORNER_LEN, HORNER_LEN + 1, 32, longest] {
            for (valuation, terms) in [(1, len), (2, len), (1, 2), (3, 1)] {
                let f = random.poly_of_degree(field, len - 1);
                let g = random.poly(field, terms).shift_up(valuation);
                assert_eq!(
                    composition::compose(&f, &g, len, &context),
                    composition::horner(&f, &g, len, &context),
                );
            }
        }
    }
    in_some_fields!(check);
}

#[test]
fn reversion_undoes_composition_past_p() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        for count in [1, 2, 3, 4, 9, 30] {
            let f = series(field, random, 1, count);
            let x = LaurentSeries::new(Poly::x(field), 0, count + 1).unwrap();
            let g = f.reversion(&context).unwrap();
            assert_eq!(g.compose(&f, &context).unwrap(), x);
        }
    }
    in_some_fields!(check);
}

#[test]
fn the_exponential_agrees_with_its_recurrence() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        let p = field.characteristic();
        for len in [1, 2, 3, 11, SHORT_EXPONENT_LEN, SHORT_EXPONENT_LEN + 1, 37] {
            let f = (random.poly(field, len) + Poly::one(field).shift_up(len)).shift_up(1);
            let f = f.truncate(len);
            let series = LaurentSeries::new(f.clone(), 0, len as i64).unwrap();
            if p > 0
                && f.valuation()
                    .is_some_and(|v| len as u128 > v as u128 * u128::from(p))
            {
                assert!(series.exp(&context).is_err());
                continue;
            }
            let exp = series.exp(&context).unwrap();
            assert_eq!(exp.log(&context).unwrap(), series);
            if p == 0 || len as u64 <= p {
                let one = Poly::one(field);
                let plain = newton::exp_by_recurrence(&f.derivative(), one, len, &context);
                assert_eq!(exp.unit, plain.unwrap());
            }
        }
    }
    in_some_fields!(check);
}

#[test]
fn functions_past_p_are_the_images_of_those_over_q() {
    let context = Context::default();
    let field = fp(5);
    let f = Poly::from_integers(&Rationals, &[0, 0, 0, 2, -1, 7]);
    let small = LaurentSeries::new(f.clone(), 0, 15).unwrap();
    let near_one = LaurentSeries::new(f + Poly::one(&Rationals), 0, 15).unwrap();
    let image = |f: &LaurentSeries<Rationals>| f.reduce(&field).unwrap();
    let exp = image(&small.exp(&context).unwrap());
    assert_eq!(image(&small).exp(&context).unwrap(), exp);
    let log = image(&near_one.log(&context).unwrap());
    assert_eq!(image(&near_one).log(&context).unwrap(), log);
}

#[test]
fn a_rational_power_has_the_right_integer_power() {
    fn check<F: Factorable>(field: &F, random: &mut Random) {
        let context = Context::default();
        for (a, b) in [(1, 2), (-7, 3), (2, 5)] {
            let f = series(field, random, -b, 14);
            let power = f.rational_pow(&(RBig::from(a) / RBig::from(b)), &context);
            match field.is_zero(&field.integer(b)) {
                true => assert!(power.is_err()),
                false => assert_eq!(power.unwrap().pow(b, &context), f.pow(a, &context)),
            }
        }
    }
    in_some_fields!(check);
}

/// Whatever the unknown terms of the arguments are, they change no term of a result.
#[test]
fn every_precision_is_certain() {
    type Operation<F> =
        fn(&LaurentSeries<F>, &LaurentSeries<F>, &Context) -> Result<LaurentSeries<F>>;
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = Context::default();
        let operations: [Operation<F>; 6] = [
            LaurentSeries::add,
            LaurentSeries::mul,
            LaurentSeries::compose,
            |f, _, context| f.pow(-3, context),
            |f, _, _| f.derivative(),
            |f, g, context| {
                let outer = &f.cut(-2).truncate(context)? + &Poly::x(f.field()).pow(2).into();
                g.substitute_into(&outer, context)
            },
        ];
        let mut compared = 0;
        for _ in 0..30 {
            let long = [(); 2].map(|()| {
                let valuation = random.below(7) as i64 - 3;
                series(field, random, valuation, 9)
            });
            let [f, g] = long
                .each_ref()
                .map(|f| f.cut(f.valuation + random.below(6) as i64));
            for (index, operation) in operations.iter().enumerate() {
                let first = if index == 5 { &long[0] } else { &f };
                if let Ok(short) = operation(first, &g, &context) {
                    let long = operation(&long[0], &long[1], &context).unwrap();
                    assert_eq!(long.cut(short.precision), short, "operation {index}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 120);
    }
    in_some_fields!(check);
}
