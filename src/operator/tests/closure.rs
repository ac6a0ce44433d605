//! Closure against the operators of planted solutions, and against Euclid's algorithm.

use super::toolbox::with_solutions;
use super::{any_operator, plain_image, plain_product};
use crate::arith::testing::{EDGE_PRIMES, Random, campaign, fp};
use crate::arith::{Context, Field, Fraction, FunctionField, Matrix, Rationals};
use crate::operator::Operator;

fn wronskian<F: Field>(field: &F, functions: &[&Fraction<F>]) -> Fraction<F> {
    let entry = |i, j: usize| (0..i).fold(functions[j].clone(), |f, _| f.derivative());
    let size = functions.len();
    let matrix = Matrix::from_fn(&FunctionField(field.clone()), size, size, entry);
    matrix.plain_det(&Context::default()).unwrap()
}

fn case<F: Field>(field: &F, random: &mut Random) {
    let context = Context::default();
    let count = random.below(5);
    let solutions: Vec<_> = (0..count).map(|_| random.fraction(field, 3)).collect();
    let operator = with_solutions(field, solutions.clone());

    let k = 1 + random.pick(&[1, 1, 2, count]) as u32;
    let subsets = (0u32..1 << count).filter(|bits| bits.count_ones() == k);
    let wronskians = subsets.map(|bits| {
        let chosen = (0..count).filter(|i| bits >> i & 1 == 1);
        wronskian(field, &chosen.map(|i| &solutions[i]).collect::<Vec<_>>())
    });
    let found = operator.exterior_power(k.into(), &context);
    assert_eq!(found, Ok(with_solutions(field, wronskians)));

    // Half of the maps kill a solution, so that the order falls.
    let killed = solutions.iter().take(random.below(2)).cloned();
    let map = plain_product(
        &any_operator(random, field, 2),
        &with_solutions(field, killed),
    );
    let images = solutions.iter().map(|y| plain_image(&map, y));
    let found = operator.gauge(&map, &context);
    assert_eq!(found, Ok(with_solutions(field, images)));

    let single = |y: &Fraction<F>| with_solutions(field, [y.clone()]);
    let singles: Vec<_> = solutions.iter().map(single).collect();
    let found = Operator::lclm_of(field, &singles, &context);
    assert_eq!(found.as_ref(), Ok(&operator));

    let multiples = [(); 3].map(|()| plain_product(&any_operator(random, field, 1), &map));
    let plain = multiples
        .iter()
        .fold(Operator::zero(field), |a, b| a.gcrd(b, &context).unwrap());
    assert!(plain.right_rem(&map, &context).unwrap().is_zero());
    assert_eq!(Operator::gcrd_of(field, &multiples, &context), Ok(plain));
}

#[test]
fn the_campaign_of_closure_agrees_with_planted_solutions() {
    campaign("closure", 40, |seed| {
        let random = &mut Random::new(seed);
        match seed % 5 {
            0 => case(&Rationals, random),
            1 => case(&fp(random.pick(&[2, 3, 5])), random),
            _ => case(&fp(random.pick(&EDGE_PRIMES)), random),
        }
    });
}
