//! Every route against the recurrence itself.

use super::*;
use crate::arith::testing::{EDGE_PRIMES, Random, fp};

fn by_definition(
    coeffs: &[Poly<Fp>],
    state: &Matrix<Fp>,
    from: u64,
    steps: u64,
) -> Option<Matrix<Fp>> {
    let (field, (lead, tail)) = (state.field(), coeffs.split_last().unwrap());
    (from..from + steps)
        .map(|n| field.reduce(n))
        .try_fold(state.clone(), |state, n| {
            let scale = field.neg(&field.inv(&lead.eval(&n))?);
            let last = Matrix::from_fn(field, 1, tail.len(), |_, j| {
                field.mul(&tail[j].eval(&n), &scale)
            }) * &state;
            let entries = [&state.entries()[state.cols()..], last.entries()].concat();
            Some(Matrix::from_entries(
                field,
                state.rows(),
                state.cols(),
                entries,
            ))
        })
}

#[test]
fn all_routes_agree_with_the_definition() {
    let (mut random, context, mut giant_runs) = (Random::new(1), Context::default(), 0);
    for field in EDGE_PRIMES.map(fp) {
        for (kind, steps) in [(0, 0), (0, 37), (0, 2500), (1, 1500), (2, 3001)] {
            let (order, degree) = (1 + random.below(3), random.below(4));
            let mut coeffs: Vec<_> = (0..order)
                .map(|_| random.poly(&field, degree + 1))
                .collect();
            coeffs.push(random.poly_of_degree(&field, if kind == 1 { 2 } else { 0 }));
            let recurrence = if kind == 2 {
                Recurrence::of_derivatives(&coeffs)
            } else {
                Recurrence::new(coeffs.clone())
            };
            let coeffs = if kind == 2 {
                recurrence.coeffs()
            } else {
                coeffs
            };
            let (state, from) = (
                Matrix::from_fn(&field, recurrence.order(), 2, |_, _| random.elem(&field)),
                random.elem(&field),
            );
            let Some(expected) = by_definition(&coeffs, &state, from, steps) else {
                continue;
            };

            assert_eq!(
                recurrence.advance(&state, from, steps, &context).unwrap(),
                expected
            );
            assert_eq!(
                linear::on_scalars(&recurrence, &state, from, steps, &context).unwrap(),
                expected
            );
            let many =
                linear::advance_all(&vec![recurrence.clone(); 11], &state, from, steps, &context)
                    .unwrap();
            assert_eq!(many, vec![expected.clone(); 11]);
            for plan in [64, 128, 512]
                .into_iter()
                .filter_map(|len| Plan::for_transforms(&recurrence, 2, steps, len))
            {
                assert_eq!(
                    plan.advance(&recurrence, &state, from, steps, &context)
                        .unwrap(),
                    expected,
                    "{field:?} {plan:?}"
                );
                giant_runs += 1;
            }
        }
    }
    assert!(giant_runs > 100);
}

#[test]
fn wilsons_theorem_holds_on_both_sides_of_the_crossover() {
    for (p, giant) in [(101, false), (1000000007, true)] {
        let field = fp(p);
        let factorial = Recurrence::new(vec![
            Poly::from_integers(&field, &[-1, -1]),
            Poly::one(&field),
        ]);
        assert_eq!(factorial.route(1, p - 1, 1).takes_giant_steps(), giant);
        let value = factorial
            .advance(&Matrix::identity(&field, 1), 0, p - 1, &Context::default())
            .unwrap();
        assert_eq!(value[(0, 0)], p - 1);
    }
}
