//! The forest against single steps on exact integers.

use super::*;
use crate::arith::testing::{Random, campaign};
use crate::arith::{Poly, Rationals};

/// Its coefficients have one word, two, or more.
fn recurrence(random: &mut Random) -> IntegerRecurrence {
    let shift: usize = random.pick(&[0, 0, 60, 125]);
    let coeffs = (0..2 + random.below(4)).map(|_| {
        let len = random.below(4);
        let coeff = |_| ((IBig::from(random.below(9)) - 4u8) << (shift * random.below(2))).into();
        Poly::new(&Rationals, (0..len).map(coeff).collect())
    });
    IntegerRecurrence::new(&coeffs.collect::<Vec<_>>())
}

#[test]
fn the_matrix_of_a_leaf_is_that_of_its_steps() {
    campaign("leaves", 200, |seed| {
        let mut random = Random::new(seed);
        let recurrence = recurrence(&mut random);
        let order = recurrence.order();
        let start = random.pick(&[0, 1 << 20, 1 << 41, 1 << 63]);
        let steps = start..start + random.below(12) as u64;
        let entry = |k| u8::from(k / order == k % order).into();
        let mut expected = (0..order * order).map(entry).collect();
        steps
            .clone()
            .for_each(|n| recurrence.step(n, &mut expected));
        assert_eq!(recurrence.matrix(steps), expected);
    });
}

#[test]
fn the_campaign_compares_the_forest_with_single_steps() {
    campaign("the remainder forest", 30, |seed| {
        let mut random = Random::new(seed);
        let recurrence = recurrence(&mut random);
        let entries = recurrence.order() * (1 + random.below(2));
        let mut state: Vec<_> = (0..entries)
            .map(|_| IBig::from(random.below(9)) - 4)
            .collect();
        let solutions = [Solutions {
            recurrence: &recurrence,
            state: state.clone(),
        }];
        let from = random.pick(&[0, 1000]);
        let bits: usize = random.pick(&[1, 20, 300, 3000]);
        let mut index = from;
        let stop = |_| {
            index += random.pick(&[0, 1, 5, 31, 32, 33, 150]);
            let modulus = (IBig::ONE << bits) + random.below(1000);
            Stop { index, modulus }
        };
        let stops: Vec<_> = (0..1 + seed % 20).map(stop).collect();
        // The small budget holds the moduli of only a few stops at a time.
        let for_stops = |count: f64| BYTES_PER_ENTRY + count * BYTES_PER_BIT * (bits + 10) as f64;
        let budget = for_stops(random.pick(&[3.0, 100.0])) * 2.0 * recurrence.order().pow(2) as f64;
        let context = Context::with_max_memory(budget as u64);
        let mut found = Vec::new();
        let forest = Forest::new(&solutions, from, &stops, &context).unwrap();
        let visit = &mut |reached: Range<usize>, mut states: Vec<Vec<Vec<IBig>>>| {
            assert_eq!(reached, found.len()..found.len() + states[0].len());
            found.append(&mut states[0]);
            Ok(())
        };
        forest.run(&context, visit).unwrap();
        assert_eq!(found.len(), stops.len());
        let mut index = from;
        for (stop, found) in stops.iter().zip(found) {
            (index..stop.index).for_each(|n| recurrence.step(n, &mut state));
            index = stop.index;
            assert_eq!(found.len(), state.len());
            let agrees = |(a, b): (&IBig, &IBig)| ((a - b) % &stop.modulus).is_zero();
            assert!(state.iter().zip(&found).all(agrees));
        }
    });
}
