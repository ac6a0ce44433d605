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

#[test]
fn unrolling_solves_each_equation_or_reports_its_residual() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for (order, steps) in [(0, 9), (1, 0), (2, 2), (3, 40), (300, 31)] {
            let mut coeffs: Vec<_> = (0..order).map(|_| random.poly(field, 4)).collect();
            coeffs.push(Poly::from_integers(field, &[-2, 1]) * random.poly(field, 2));
            let mut list = |len| (0..len).map(|_| random.elem(field)).collect::<Vec<_>>();
            let given = [list(order + steps), list(order + steps / 2)];
            let mut filled = given.clone();
            let mut slices = filled.each_mut().map(Vec::as_mut_slice);
            let found = unroll(&coeffs, -3, &mut slices, &Context::default()).unwrap();
            let at = |j: usize, step: usize| coeffs[j].eval(&field.integer(step as i64 - 3));
            let singular: Vec<_> = (0..steps)
                .filter(|&n| field.is_zero(&at(order, n)))
                .collect();
            assert_eq!(
                found.iter().map(|one| one.step).collect::<Vec<_>>(),
                singular
            );
            for (i, (list, given)) in filled.iter().zip(&given).enumerate() {
                assert_eq!(list[..order], given[..order]);
                for (step, terms) in (order + steps - list.len()..).zip(list.windows(order + 1)) {
                    let weights: Vec<_> = (0..=order).map(|j| at(j, step)).collect();
                    let sum = field.dot_product(weights.iter().zip(terms));
                    let Some(obstruction) = found.iter().find(|one| one.step == step) else {
                        assert!(field.is_zero(&sum));
                        continue;
                    };
                    assert_eq!(sum, obstruction.residuals[i]);
                    assert_eq!(terms[order], given[given.len() - (steps - step)]);
                }
            }
        }
    }
    crate::arith::testing::in_every_field!(check);
}
