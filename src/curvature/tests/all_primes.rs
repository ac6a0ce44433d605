//! Sweeps by the remainder forest against sweeps of single primes.

use std::ops::ControlFlow;

use crate::arith::testing::{Random, campaign, fp};
use crate::arith::{Context, Fp, Poly, Rationals};
use crate::curvature::all_primes::IntegerPoints;
use crate::curvature::findings::Question;
use crate::curvature::point_values::PointValues;
use crate::curvature::sweep::{Sweep, reduced};
use crate::operator::Operator;

fn primes_below(bound: u64) -> Vec<u64> {
    (2..bound).filter(|n| Fp::new(*n).is_ok()).collect()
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

/// Nilpotent, zero at some primes, with a rational solution, or anything.
fn operator(random: &mut Random) -> Operator<Rationals> {
    let of = |coeffs: &[&[i64]]| Operator::from_integers(&Rationals, coeffs);
    let order = 1 + random.below(3);
    let degree = random.below(4);
    let mut coeffs: Vec<_> = (0..order).map(|_| random.poly(&Rationals, 3)).collect();
    coeffs.push(random.poly_of_degree(&Rationals, degree));
    let any = Operator::from_polys(&Rationals, coeffs);
    match random.below(6) {
        0 => apery(),
        1 => of(&[&[3], &[-10, 45], &[0, -25, 25]]),
        2 => any
            .compose(&of(&[&[-1], &[2, 1]]), &Context::default())
            .unwrap(),
        _ => any,
    }
}

#[test]
fn the_campaign_compares_the_forest_with_single_primes() {
    let context = Context::default();
    campaign("sweeps", 16, |seed| {
        let mut random = Random::new(seed);
        let coeffs = operator(&mut random).primitive_coeffs();
        let mut primes = primes_below(random.pick(&[60, 330]));
        primes.retain(|_| random.below(8) > 0);
        let points = IntegerPoints::new(&coeffs, 1 + random.below(6));

        // A prime that the values do not decide is done singly, so the rows alone could hide a fault.
        let fields: Vec<_> = primes.iter().copied().map(fp).collect();
        let mut compared = 0;
        let outcome = points.run(&fields, "test", &context, &mut |block| {
            for position in block.positions.clone() {
                let field = &fields[position];
                for (a, value) in block.values(position, field) {
                    let connection = reduced(&coeffs, field)?.expect("the point is ordinary");
                    let single =
                        PointValues::new(&connection, &[a], &context)?.at(&[a], &context)?;
                    assert_eq!(single, [value], "at {a} modulo {}", field.p());
                    compared += 1;
                }
            }
            Ok(())
        });
        assert!(outcome.is_ok() && compared >= primes.len() / 2);

        let charpoly = random.below(2) == 0;
        let rows = |forest| {
            let mut rows = Vec::new();
            let sweep = Sweep::of_operator(coeffs.clone(), &primes, charpoly).unwrap();
            let outcome = sweep.run(forest, &context, &mut |found| {
                rows.extend(found);
                ControlFlow::Continue(())
            });
            assert_eq!((outcome, rows.len()), (Ok(()), primes.len()));
            rows
        };
        assert_eq!(
            rows(Some((points, primes.len() - random.below(3)))),
            rows(None)
        );
    });
}

#[test]
fn the_forest_is_chosen_for_many_rising_primes_only() {
    let served = |coeffs: &[Poly<Rationals>], primes: &[u64], budget| {
        let fields: Vec<_> = primes.iter().copied().map(fp).collect();
        let context = Context::with_max_memory(budget);
        let choice = IntegerPoints::for_sweep(coeffs, &fields, Question::Verdict, &context);
        choice.unwrap().map_or(0, |(_, count)| count)
    };
    let apery = apery().primitive_coeffs();
    let mut primes = primes_below(300_000);
    let count = primes.len();
    assert_eq!(served(&apery, &primes[..100], 1 << 30), 0);
    assert_eq!(served(&apery, &primes[count - 3..], 1 << 30), 0);
    assert_eq!(served(&apery, &primes, 1 << 17), 0);
    primes.push(1099511627689);
    assert_eq!(served(&apery, &primes, 1 << 30), count);
    primes.reverse();
    assert_eq!(served(&apery, &primes, 1 << 30), 0);
}
