//! Each vector kernel against the portable one and against scalar arithmetic.

use super::modulus::Modulus;
use super::portable::Portable;
use super::*;
use crate::arith::testing::{EDGE_PRIMES, Random, fp};
use crate::arith::{Field, Fp, Matrix, Poly, is_prime};

/// The primes on each side of the boundaries between summations of this many terms.
fn boundary_fields(terms: usize) -> Vec<Fp> {
    let limits = [
        ((1u64 << 51) / terms as u64).isqrt(),
        (1 << 49) / terms as u64,
    ];
    let around = |limit: u64| {
        [
            (0..=limit).rev().find(|n| is_prime(*n)),
            (limit + 1..).find(|n| is_prime(*n)),
        ]
    };
    limits
        .into_iter()
        .flat_map(around)
        .flatten()
        .chain(EDGE_PRIMES)
        .map(fp)
        .collect()
}

/// Random residues, or only the largest.
fn residues(random: &mut Random, field: &Fp, len: usize, extreme: bool) -> Vec<u64> {
    (0..len)
        .map(|_| {
            if extreme {
                field.p() - 1
            } else {
                random.elem(field)
            }
        })
        .collect()
}

#[test]
fn both_portable_products_are_exact() {
    fn product<const FUSED: bool>(p: u64, a: i64, b: i64) -> u64 {
        let modulus = Modulus::new(Portable::<FUSED> {}, p);
        modulus.canonical(modulus.mul([a as f64; 4], [b as f64; 4]))[0] as u64
    }
    let mut random = Random::new(1);
    for field in boundary_fields(1)
        .into_iter()
        .filter(|field| field.p() < modulus::FLOAT_LIMIT)
    {
        for _ in 0..300 {
            let (a, b) = (-3 * random.elem(&field) as i64, random.elem(&field) as i64);
            let expected = field.mul(&field.integer(a), &field.integer(b));
            assert_eq!(
                [
                    product::<true>(field.p(), a, b),
                    product::<false>(field.p(), a, b)
                ],
                [expected; 2]
            );
        }
    }
}

#[test]
fn filters_agree_with_polynomial_arithmetic() {
    let mut random = Random::new(2);
    for (field, extreme) in boundary_fields(21)
        .into_iter()
        .flat_map(|field| [(field, false), (field, true)])
    {
        let [a, b, f, g, h] =
            [9, 12, 1300, 1100, 40].map(|len| residues(&mut random, &field, len, extreme));
        let filters = [
            Filter {
                taps: &a,
                input: f[..].into(),
                derived: Some(g[..].into()),
            },
            Filter {
                taps: &b,
                input: h[..].into(),
                derived: None,
            },
        ];
        let poly = |coeffs: &[u64]| Poly::new(&field, coeffs.to_vec());
        let product = |a: &[u64], b: Poly<Fp>| {
            poly(&crate::arith::poly::plain::convolve(&field, a, b.coeffs()))
        };
        let expected = product(&a, poly(&f) + poly(&g).derivative()) + product(&b, poly(&h));
        let divisors = [0, 1, 5, 40].map(|degree| {
            poly(&residues(&mut random, &field, degree, extreme)).shift_up(1) + Poly::one(&field)
        });
        for (kernel, divisor) in Kernel::available()
            .into_iter()
            .flat_map(|kernel| divisors.iter().map(move |g| (kernel, g)))
        {
            let mut out = vec![1; 1320];
            kernel.filter(&field, &filters, divisor.coeffs(), (&mut out[..]).into());
            assert_eq!(
                product(divisor.coeffs(), poly(&out)).truncate(1320),
                expected,
                "{field:?} {kernel:?}"
            );
        }
    }
}

#[test]
fn combinations_and_termwise_products_agree_with_scalars() {
    let mut random = Random::new(3);
    for (field, extreme) in boundary_fields(5)
        .into_iter()
        .flat_map(|field| [(field, false), (field, true)])
    {
        let weights = residues(&mut random, &field, 4 * 5, extreme);
        let rows = [600, 600, 333, 600, 599].map(|len| residues(&mut random, &field, len, extreme));
        let inputs = rows.each_ref().map(|row| Residues::from(&row[..]));
        let mut expected = vec![0; 4 * 600 - 7];
        combine::plain(
            &field,
            &weights,
            &inputs,
            &mut ResiduesMut::from(&mut expected[..]).chunks(600),
        );
        let termwise: Vec<_> = rows[0]
            .iter()
            .zip(&rows[1])
            .map(|(a, b)| field.mul(a, b))
            .collect();
        for kernel in Kernel::available() {
            let mut out = vec![1; expected.len()];
            kernel.combine(
                &field,
                &weights,
                &inputs,
                &mut ResiduesMut::from(&mut out[..]).chunks(600),
            );
            assert_eq!(out, expected, "{field:?} {kernel:?}");
            kernel.multiply_termwise(&field, inputs[0], inputs[1], (&mut out[..600]).into());
            assert_eq!(out[..600], termwise);
        }
    }
}

#[test]
fn unrolling_agrees_with_scalars() {
    let (mut random, order, steps) = (Random::new(4), 4, 110);
    for (field, cols) in boundary_fields(order).into_iter().zip((1..10).cycle()) {
        let Some(summation) = Summation::of(field.p(), order) else {
            continue;
        };
        let coeffs: Vec<_> = (0..order)
            .map(|j| residues(&mut random, &field, j + 1, cols % 2 == 0))
            .collect();
        let start = Matrix::from_fn(&field, order, cols, |_, _| random.elem(&field));
        let step = |state: Matrix<Fp>, n: i64| {
            let falling = |k: usize| {
                (0..k as i64).fold(1, |product, i| field.mul(&product, &field.integer(n - i)))
            };
            let values = coeffs
                .iter()
                .map(|c| field.dot(c.iter().copied().zip((0..).map(falling))));
            let last = &Matrix::from_entries(&field, 1, order, values.collect()) * &state;
            Matrix::from_entries(
                &field,
                order,
                cols,
                [&state.entries()[cols..], last.entries()].concat(),
            )
        };
        let positions = [0, 7, field.p() - 1];
        let expected = positions.map(|n| (n as i64..n as i64 + steps).fold(start.clone(), step));
        for kernel in Kernel::available() {
            let mut lanes = positions.map(|position| Lane {
                coeffs: &coeffs,
                position,
                state: start.clone(),
            });
            kernel.unroll(summation, &mut lanes, steps as u64);
            assert_eq!(
                lanes.map(|lane| lane.state),
                expected,
                "{field:?} {kernel:?}"
            );
        }
    }
}

#[test]
fn expansions_solve_their_equation() {
    let (mut random, len) = (Random::new(5), 70);
    let fields = boundary_fields(19)
        .into_iter()
        .filter(|field| (len as u64..1 << 32).contains(&field.p()));
    for (field, (size, dense)) in fields.flat_map(|field| {
        [(2, 1), (3, 1), (4, 1), (5, 1), (6, 1), (9, 1), (3, 3)].map(|shape| (field, shape))
    }) {
        let mut unit = |len| random.poly(&field, len).shift_up(1) + Poly::one(&field);
        let (lead, divisor) = (unit(2), unit(4));
        let columns: Vec<Vec<_>> = (0..dense)
            .map(|_| (0..size).map(|_| random.poly(&field, 3)).collect())
            .collect();
        let start = Matrix::from_fn(&field, size, size, |_, _| random.elem(&field));

        let inverse = lead.inverse_series(len).unwrap();
        let series: Vec<Vec<_>> = columns
            .iter()
            .map(|c| c.iter().map(|f| f.mul_trunc(&inverse, len)).collect())
            .collect();
        let entry = |k: usize, i: usize, j: usize| match (j + dense).checked_sub(size) {
            Some(j) => series[j][i].coeff(k),
            None => u64::from(k == 0 && i == j + 1),
        };
        let a: Vec<_> = (0..len)
            .map(|k| Matrix::from_fn(&field, size, size, |i, j| entry(k, i, j)))
            .collect();
        let steps: Vec<_> = (1..=len as u64)
            .map(|n| (field.inv(&n).unwrap(), 1))
            .collect();
        let mut b = vec![start.clone()];
        for n in 0..len - 1 {
            let slope = (0..=n).fold(start.scale(&0), |sum, k| {
                sum + &b[k] * &a[n - k] - &a[n - k] * &b[k]
            });
            b.push(slope.scale(&steps[n].0));
        }

        let systems = [LocalSystem {
            lead,
            columns,
            start,
            divisor,
        }];
        for kernel in Kernel::available() {
            let mut expansion = Expansion::new(kernel, &systems, dense < size, true).unwrap();
            let mut outputs = vec![Vec::new(); size * dense];
            for run in steps.chunks(expansion.run_len()) {
                expansion.advance(run);
                for (entry, terms) in outputs.iter_mut().enumerate() {
                    terms.extend(expansion.output(0, entry).take(run.len()).map(u64::from));
                }
            }
            for (entry, terms) in outputs.into_iter().enumerate() {
                let expected = Poly::new(
                    &field,
                    b.iter()
                        .map(|term| term[(entry % size, entry / size)])
                        .collect(),
                );
                assert_eq!(
                    Poly::new(&field, terms).mul_trunc(&systems[0].divisor, len),
                    expected,
                    "{field:?} {kernel:?}"
                );
            }
        }
    }
}
