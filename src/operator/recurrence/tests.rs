//! Every route against the recurrence itself.

use super::*;
use crate::arith::kernel::{Kernel, Lane};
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
            let kernel = recurrence.lane_kernel(Kernel::current(), 11);
            let vectors = kernel
                .into_iter()
                .flat_map(|kernel| [LaneUse::Lanes(kernel), LaneUse::Stretches(kernel)]);
            for layout in vectors.chain([LaneUse::Scalars]) {
                let many = layout.advance_all(&[(&recurrence, &state); 11], from, steps, &context);
                assert_eq!(
                    many.unwrap(),
                    vec![expected.clone(); 11],
                    "{field:?} {layout:?}"
                );
            }
            for plan in [64, 128, 512]
                .into_iter()
                .filter_map(|len| GiantSteps::for_transforms(&recurrence, 2, steps, len))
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
        assert_eq!(factorial.stepping(1, p - 1, 1).giant_steps.is_some(), giant);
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

/// Extreme cases fill every sum with the largest products of one sign, whatever the scaling of the kernel.
#[test]
fn every_kernel_unrolls_as_scalars_do() {
    let mut random = Random::new(4);
    let near_limits = [14563, 16381, 23173, 23167, 4139, 3_874_543, 3_874_531];
    let fields = EDGE_PRIMES
        .into_iter()
        .chain(near_limits)
        .filter_map(|p| Fp::new(p).ok());
    for field in fields {
        let half = field.p() / 2;
        let radix = field.inv(&field.reduce(1 << 16)).unwrap_or(1);
        let largest = [
            half,
            field.mul(&half, &radix),
            field.mul(&field.mul(&half, &radix), &radix),
        ];
        for (case, (order, len)) in [
            (1, 3),
            (2, 1),
            (5, 9),
            (8, 2),
            (150, 1),
            (150, 1),
            (131, 23),
        ]
        .into_iter()
        .enumerate()
        {
            let extreme = (order == 150).then(|| largest[case % 2]);
            let mut residue = |extreme: Option<u64>| extreme.unwrap_or_else(|| random.elem(&field));
            let sum = |j: usize| FallingSum {
                low: if extreme.is_some() { 0 } else { j % 5 },
                coeffs: (0..len)
                    .map(|_| residue(extreme.or((j == 7).then_some(largest[2]))))
                    .collect(),
            };
            let tail = (0..order).map(sum).collect();
            let recurrence = Recurrence {
                field,
                tail,
                lead: None,
            };
            let state = Matrix::from_fn(&field, order, 1 + case % 4, |_, _| {
                residue(extreme.and(Some(half)))
            });
            let steps = random.pick(&[0, 1, 8, 63, 64, 65, 139]);
            let positions = [0, 7, field.p() - 1];
            let expected = positions.map(|n| recurrence.plain_steps(&state, n, steps).0);
            let kernels = Kernel::available().into_iter();
            for kernel in kernels.filter_map(|kernel| recurrence.lane_kernel(kernel, usize::MAX)) {
                let mut lanes = positions.map(|position| Lane {
                    coeffs: &recurrence.tail,
                    position,
                    state: state.clone(),
                });
                let mut reported = 0;
                let mut report = |done| {
                    reported += done;
                    Ok(())
                };
                kernel.unroll(&mut lanes, steps, &mut report).unwrap();
                assert_eq!(
                    lanes.map(|lane| lane.state),
                    expected,
                    "{field:?} {kernel:?} {order}"
                );
                assert_eq!(reported, steps);
            }
        }
    }
}
