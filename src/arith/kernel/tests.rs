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

/// The residue that is largest once it is scaled for the 16-bit kernels.
fn largest_weight(field: &Fp) -> u64 {
    let unscale = field.inv(&field.reduce(1 << 16)).unwrap_or(1);
    field.mul(&(field.p() / 2), &unscale)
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
fn divisions_in_place_undo_products() {
    let mut random = Random::new(8);
    let fields = boundary_fields(21)
        .into_iter()
        .chain([10007, 32749].map(fp));
    for (field, degree) in
        fields.flat_map(|field| [0, 1, 2, 3, 6, 70].map(|degree| (field, degree)))
    {
        let constant = Poly::new(&field, vec![1 + random.elem(&field) % (field.p() - 1)]);
        let divisor = random.poly(&field, degree).shift_up(1) + constant;
        let len = [50, 4500][degree % 2] + random.below(300);
        let quotient = residues(&mut random, &field, len, degree == 3);
        let mut product = crate::arith::poly::plain::convolve(&field, &quotient, divisor.coeffs());
        product.truncate(len);
        for kernel in Kernel::available() {
            let mut long = product.clone();
            kernel.divide(&field, (&mut long[..]).into(), divisor.coeffs());
            assert!(long == quotient, "{field:?} {kernel:?} {degree}");
            if field.p() < 1 << 16 {
                let mut short: Vec<_> = product.iter().map(|&c| c as u16).collect();
                kernel.divide(&field, (&mut short[..]).into(), divisor.coeffs());
                assert!(
                    Residues::from(&short[..]).to_vec() == quotient,
                    "{field:?} {kernel:?}"
                );
            }
        }
    }
}

#[test]
fn the_largest_sums_of_a_division_do_not_overflow() {
    // Each two primes enclose a change in how often the sums are folded, at one width or both.
    for field in [
        7583, 7589, 10313, 10321, 10601, 10607, 14461, 14479, 21851, 32749,
    ]
    .map(fp)
    {
        // The inverse of this divisor repeats the largest weight.
        let c = field.inv(&largest_weight(&field)).unwrap();
        let quotient = |kernel: Kernel| {
            let mut terms = vec![field.p() - 1; 500];
            kernel.divide(&field, (&mut terms[..]).into(), &[c, field.neg(&c)]);
            terms
        };
        for kernel in Kernel::available().into_iter().skip(1) {
            assert!(
                quotient(kernel) == quotient(Kernel::Portable),
                "{field:?} {kernel:?}"
            );
        }
    }
}

#[test]
fn low_products_agree_with_the_schoolbook() {
    let mut random = Random::new(9);
    for (field, len) in [61, 67, 10007, 27997]
        .map(fp)
        .into_iter()
        .flat_map(|field| [128, 600, 4700].map(|len| (field, len)))
    {
        let [a, b] = [0; 2].map(|_| residues(&mut random, &field, len, len == 600));
        let expected = crate::arith::poly::plain::convolve(&field, &a, &b);
        for kernel in Kernel::available().into_iter().skip(1) {
            let [series, mut terms] =
                [&a, &b].map(|f| f.iter().map(|&c| c as u32).collect::<Vec<_>>());
            let Some(multiply) = kernel.low_product(&field, &series) else {
                assert!(field.p() < 100, "only too few points rule it out");
                continue;
            };
            multiply(&mut terms);
            assert!(
                Residues::from(&terms[..]).to_vec() == expected[..len],
                "{field:?} {kernel:?} {len}"
            );
        }
    }
}

#[test]
fn filters_on_short_words_agree_with_long_ones() {
    let mut random = Random::new(6);
    for case in 0..120 {
        let (field, extreme) = (
            fp([
                2, 3, 101, 10007, 10601, 10607, 14461, 14479, 32749, 32771, 257,
            ][case % 11]),
            case % 4 == 0,
        );
        let taps = [1 + random.below(12), random.below(300)].map(|len| match extreme {
            true => vec![largest_weight(&field); len],
            false => residues(&mut random, &field, len, false),
        });
        let long = [0; 3].map(|_| {
            let len = random.below(5000);
            residues(&mut random, &field, len, extreme)
        });
        let short = long
            .each_ref()
            .map(|terms| terms.iter().map(|&c| c as u16).collect::<Vec<_>>());
        let divisor = [
            vec![1],
            residues(&mut random, &field, [0, 0, 1, 2, 131][case % 5], false),
        ]
        .concat();
        let (divisor, len) = (&divisor[..], random.below(5400) >> (case % 7 / 6 * 4));
        let run = |kernel: Kernel, [f, g, h]: [Residues; 3], out: ResiduesMut| {
            let derived = Filter {
                taps: &taps[0],
                input: f,
                derived: Some(g),
            };
            kernel.filter(&field, &[derived, Filter::new(&taps[1], h)], divisor, out)
        };
        let mut expected = vec![0u64; len];
        run(
            Kernel::Portable,
            long.each_ref().map(|terms| terms[..].into()),
            (&mut expected[..]).into(),
        );
        for kernel in Kernel::available() {
            let mut out = vec![1u16; len];
            run(
                kernel,
                short.each_ref().map(|terms| terms[..].into()),
                (&mut out[..]).into(),
            );
            assert_eq!(
                Residues::from(&out[..]).to_vec(),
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
        .chain([fp(32749)])
        .flat_map(|field| [(field, false), (field, true)])
    {
        let weights = residues(&mut random, &field, 5 * 5, extreme);
        let rows = [600, 600, 333, 600, 599].map(|len| residues(&mut random, &field, len, extreme));
        let inputs = rows.each_ref().map(|row| Residues::from(&row[..]));
        let mut expected = vec![0; 5 * 600 - 7];
        combine::plain(
            &field,
            &weights,
            Some(&inputs),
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
            let padded = |row: &Residues| (0..600).map(|n| row.get(n)).collect::<Vec<_>>();
            let mut same: Vec<_> = inputs.iter().flat_map(padded).collect();
            let mut blocks = ResiduesMut::from(&mut same[..]).chunks(600);
            kernel.combine_in_place(&field, &weights, &mut blocks);
            assert_eq!(same[..expected.len()], expected, "{field:?} {kernel:?}");
            kernel.multiply_termwise(&field, inputs[0], inputs[1], (&mut out[..600]).into());
            assert_eq!(out[..600], termwise);
            let weights = Weights {
                table: inputs[1],
                ratio: rows[2][0],
            };
            kernel.weigh(&field, inputs[0], weights, (&mut out[..600]).into());
            for (n, (weighed, product)) in (0..).zip(out.iter().zip(&termwise)) {
                assert_eq!(*weighed, field.mul(product, &field.pow(&weights.ratio, n)));
            }
        }
    }
}

/// The series by entry and then by system, found in two calls.
fn expanded(
    kernel: Kernel,
    systems: &[LocalSystem],
    is_companion: bool,
    inverses: &[u32],
) -> Vec<Vec<u64>> {
    let count = systems.len() * systems[0].start.rows() * systems[0].columns.len();
    let mut series = vec![vec![1; inverses.len()]; count];
    let mut outputs: Vec<_> = series
        .iter_mut()
        .map(|terms| (&mut terms[..]).into())
        .collect();
    let mut expansion = kernel.horizontal(systems, is_companion).unwrap();
    expansion.advance(0, &inverses[..STEP_MULTIPLE], &mut outputs);
    expansion.advance(STEP_MULTIPLE, &inverses[STEP_MULTIPLE..], &mut outputs);
    series
}

#[test]
fn long_expansions_agree_with_the_portable_kernel() {
    let mut random = Random::new(7);
    let shapes = [
        (1, 3),
        (2, 0),
        (2, 5),
        (2, 60),
        (3, 80),
        (4, 11),
        (5, 7),
        (6, 41),
        (6, 44),
        (7, 4),
        (10, 3),
        (11, 2),
        (14, 5),
        (20, 8),
        (33, 2),
        (70, 1),
    ];
    for (case, (size, degree)) in (0..7).flat_map(|_| shapes).enumerate() {
        // 14563 is the last prime with headroom on 16 bits, and 32749 the last that fits.
        let field = fp([3, 257, 10007, 14563, 14591, 21851, 32749][case / shapes.len()]);
        let largest = largest_weight(&field);
        let twist_degree = [0, 1, 2, 3, 30, 6, 0, 7, 1][case % 9];
        let systems: Vec<_> = (0..3 + case % 2)
            .map(|k| k % 3 == 1)
            .map(|extreme| {
                let mut poly = |len: usize| match extreme {
                    true => Poly::new(&field, vec![largest; len]),
                    false => random.poly(&field, len),
                };
                let columns = vec![(0..size).map(|_| poly(degree + 1)).collect()];
                let lead = poly(degree).shift_up(1) + Poly::one(&field);
                let twist = (
                    poly(twist_degree),
                    Poly::from_integers(&field, &[1, -1]).pow(twist_degree as u64),
                );
                let start = Matrix::from_fn(&field, size, size, |_, _| random.elem(&field));
                LocalSystem {
                    lead,
                    columns,
                    lead_in: vec![start.transpose(); case % 2 * STEP_MULTIPLE],
                    start,
                    twist,
                }
            })
            .collect();
        let inverses: Vec<_> = (0..130)
            .map(|_| (1 + random.elem(&field) % (field.p() - 1)) as u32)
            .collect();
        let expand = |kernel| expanded(kernel, &systems, true, &inverses);
        let expected = expand(Kernel::Portable);
        for kernel in Kernel::available().into_iter().skip(1) {
            assert!(expand(kernel) == expected, "{field:?} {kernel:?} {size}");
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
        let [lead, bottom] = [2, size % 3].map(&mut unit);
        let top = random.poly(&field, bottom.len() - 1);
        let twist = top.mul_trunc(&bottom.inverse_series(len).unwrap(), len);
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
        let inverses: Vec<_> = (1..=len as u64)
            .map(|n| field.inv(&n).unwrap() as u32)
            .collect();
        let mut b = vec![start.clone()];
        for n in 0..len - 1 {
            let derivative = (0..=n).fold(start.scale(&0), |sum, k| {
                sum + &b[k] * &a[n - k] - &a[n - k] * &b[k] + b[k].scale(&twist.coeff(n - k))
            });
            b.push(derivative.scale(&inverses[n].into()));
        }

        let systems = [LocalSystem {
            lead,
            columns,
            lead_in: Vec::new(),
            start,
            twist: (top, bottom),
        }];
        for kernel in Kernel::available() {
            let outputs = expanded(kernel, &systems, dense < size, &inverses);
            for (entry, terms) in outputs.into_iter().enumerate() {
                let expected = Poly::new(
                    &field,
                    b.iter()
                        .map(|term| term[(entry % size, entry / size)])
                        .collect(),
                );
                assert_eq!(Poly::new(&field, terms), expected, "{field:?} {kernel:?}");
            }
        }
    }
}
