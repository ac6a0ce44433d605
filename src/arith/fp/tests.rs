//! The fast algorithms over F_p against their plain twins.

use super::*;
use crate::arith::poly::plain;
use crate::arith::testing::{EDGE_PRIMES, Random, fp};
use crate::arith::{Context, Packed};

fn wide_product(p: u64, a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = vec![0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (sum, y) in product[i..].iter_mut().zip(b) {
            *sum = ((*sum as u128 + *x as u128 * *y as u128) % p as u128) as u64;
        }
    }
    product
}

#[test]
fn scalars_agree_with_wide_integers() {
    let mut random = Random::new(1);
    for field in EDGE_PRIMES.map(fp) {
        let p = field.p() as u128;
        for _ in 0..500 {
            let (a, b) = (random.elem(&field), random.elem(&field));
            assert_eq!(field.mul(&a, &b) as u128, a as u128 * b as u128 % p);
            assert_eq!(field.sub(&a, &b) as u128, (a as u128 + p - b as u128) % p);
            assert_eq!(
                field.inv(&a).map(|inverse| field.mul(&a, &inverse)),
                (a != 0).then_some(1)
            );
            let wide = u128::MAX - a as u128 * b as u128;
            assert_eq!(field.reduce_wide(wide) as u128, wide % p);
        }
        assert_eq!(
            field.dot(vec![(field.p() - 1, field.p() - 1); 100]),
            field.reduce(100)
        );
    }
}

#[test]
fn moduli_are_primes_below_the_limit() {
    for composite in [0, 1, 561, 3215031751, 3825123056546413051] {
        assert_eq!(Fp::new(composite), Err(Error::NotPrime(composite)));
    }
    assert_eq!(Fp::new(4611686018427388039), Err(Error::ModulusTooLarge));
}

#[test]
fn products_agree_with_the_schoolbook_on_every_kernel() {
    let mut random = Random::new(2);
    let shapes = [
        (1, 300),
        (16, 16),
        (16, 17),
        (30, 35),
        (64, 65),
        (70, 900),
        (256, 257),
        (257, 257),
        (420, 2500),
        (600, 610),
        (1100, 1200),
    ];
    for field in EDGE_PRIMES.map(fp) {
        let routes =
            shapes.map(|(short, long)| product::transform_len(&field, long, short).is_some());
        assert!(routes.contains(&true) && routes.contains(&false));
        for (short, long) in shapes {
            let [a, b] =
                [short, long].map(|len| random.poly_of_degree(&field, len - 1).into_coeffs());
            let expected = wide_product(field.p(), &a, &b);
            assert_eq!(plain::convolve(&field, &a, &b), expected);
            for kernel in Kernel::available() {
                assert_eq!(
                    product::convolve(kernel, &field, &a, &b),
                    expected,
                    "{field:?} {kernel:?} {short} {long}"
                );
            }
        }
    }
}

#[test]
fn products_of_the_largest_residues_do_not_overflow() {
    for len in [100, 4096, 40_000] {
        // The largest p that each count of transform primes takes at this length, and the next.
        let mut primes = vec![2, 4611686018427387847];
        for count in 1..=2 {
            let (mut low, mut high) = (2, Fp::LIMIT);
            while high - low > 1 {
                let middle = (low + high) / 2;
                *(if Convolver::primes(&Fp::of_prime(middle), len) <= count {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            primes.extend(
                (0..=low)
                    .rev()
                    .find(|n| is_prime(*n))
                    .into_iter()
                    .chain((high..).find(|n| is_prime(*n))),
            );
        }
        for field in primes.into_iter().map(fp) {
            // Balanced residues are largest at p/2, and others at p − 1.
            let half = field.p() / 2;
            for (a, b) in [
                (field.p() - 1, field.p() - 1),
                (half, half),
                (half, field.p() - half),
            ] {
                let count = |n: usize| field.reduce(n.min(2 * len - n) as u64);
                let expected: Vec<_> = (1..2 * len)
                    .map(|n| field.mul(&count(n), &field.mul(&a, &b)))
                    .collect();
                for kernel in Kernel::available() {
                    let product = product::convolve(kernel, &field, &vec![a; len], &vec![b; len]);
                    assert!(product == expected, "{field:?} {kernel:?} {len}");
                }
            }
        }
    }
}

#[test]
fn four_transform_primes_recombine() {
    let (field, mut random) = (fp(4611686018427387847), Random::new(3));
    let [a, b] = [0; 2].map(|_| random.poly_of_degree(&field, 60).into_coeffs());
    assert_eq!(Convolver::primes(&field, 1 << 30), 4);
    for kernel in Kernel::available() {
        let (convolver, mut product) = (Convolver::new(kernel, &field, 128, 1 << 30), vec![0; 121]);
        let (mut work, factor) = (
            convolver.forward(a[..].into()),
            convolver.forward(b[..].into()),
        );
        convolver.write_products(
            (&mut work, Some(&factor)),
            &[],
            0,
            (&mut product[..]).into(),
        );
        assert_eq!(product, wide_product(field.p(), &a, &b));
    }
}

#[test]
fn long_products_keep_their_values() {
    let mut random = Random::new(4);
    for field in [10007, 1000003, 4611686018427387847].map(fp) {
        for (short, long) in [(700, 150_000), (70_000, 60_000)] {
            let (a, b) = (random.poly(&field, short), random.poly(&field, long));
            let product = &a * &b;
            for point in [2, 3, 5000] {
                assert_eq!(
                    product.eval(&point),
                    field.mul(&a.eval(&point), &b.eval(&point))
                );
            }
        }
    }
}

#[test]
fn low_products_agree_with_full_ones() {
    let mut random = Random::new(5);
    for field in [2, 31, 37, 10007, 27997, 28001, 4294967291].map(fp) {
        for len in [1, 2, 33, 127, 128, 600, 2100, 5000] {
            let (a, b) = (
                random.poly_of_degree(&field, len - 1),
                random.poly_of_degree(&field, len - 1),
            );
            let expected = a.mul_trunc(&b, len);
            for count in [1, 100] {
                let [series, mut terms] =
                    [&a, &b].map(|f| f.coeffs().iter().map(|&c| c as u32).collect::<Vec<_>>());
                LowProduct::new(&field, &series, count).multiply(&mut terms, &mut Vec::new());
                let found = Poly::new(&field, Residues::from(&terms[..]).to_vec());
                assert!(found == expected, "{field:?} {len} {count}");
            }
        }
    }
}

#[test]
fn divisions_agree_with_the_schoolbook() {
    let mut random = Random::new(6);
    for field in EDGE_PRIMES.map(fp) {
        for (top, bottom) in [
            (5, 5),
            (117, 50),
            (118, 50),
            (903, 900),
            (3000, 2),
            (3000, 7),
            (1500, 200),
            (3000, 201),
            (1500, 1100),
        ] {
            let (a, b) = (
                random.poly_of_degree(&field, top),
                random.poly_of_degree(&field, bottom),
            );
            let expected = plain::div_rem(&a, &b);
            assert_eq!(
                b.remainders_of(&[a.coeffs().into(), b.coeffs().into()]),
                [expected.1.clone(), Poly::zero(&field)]
            );
            if field.p() < Packed::LIMIT && b.coeff(0) != 0 {
                let quotient = |f: &Poly<Fp>| b.exact_divider(f.len()).quotient(f.coeffs().into());
                assert_eq!(
                    quotient(&(&a - &expected.1)),
                    Some(Packed::from(&expected.0))
                );
                assert_eq!(quotient(&a).is_some(), expected.1.is_zero());
            }
            assert_eq!(a.div_rem(&b), expected);
            assert_eq!(
                a.shift_up(1).div_rem(&b.shift_up(1)),
                (expected.0, expected.1.shift_up(1))
            );
        }
    }
}

#[test]
fn remainders_by_pth_powers_agree_with_division() {
    let mut random = Random::new(7);
    for field in [2, 3, 101].map(fp) {
        for (len, degree) in [(1, 1), (700, 1), (707, 3), (303, 3)] {
            let (a, q) = (
                random.poly(&field, len),
                random.poly_of_degree(&field, degree),
            );
            assert_eq!(
                q.remainder_by_pth_power(a.coeffs().into()),
                a.rem(&q.pow(field.p()))
            );
        }
    }
}

#[test]
fn gcds_agree_with_euclid() {
    let mut random = Random::new(8);
    for field in [2, 3, 101, 10007, 4294967311, 4611686018427387847].map(fp) {
        for (left, right, shared) in [
            (300, 300, 83),
            (300, 300, 84),
            (300, 200, 0),
            (1, 400, 300),
            (900, 890, 150),
            (2000, 1700, 1),
        ] {
            let common = random.poly_of_degree(&field, shared);
            let [a, b] =
                [left, right].map(|degree| random.poly_of_degree(&field, degree) * &common);
            assert_eq!(a.gcd(&b), plain::gcd(&a, &b));
            let (a, b) = (a.truncate(300).inflate(3), b.truncate(290).inflate(3));
            assert_eq!(a.gcd(&b), plain::gcd(&a, &b));
        }
    }
}

#[test]
fn series_inverses_and_shifts_agree_with_their_definitions() {
    let mut random = Random::new(9);
    for field in EDGE_PRIMES.map(fp) {
        for len in [1, 2, 48, 49, 700] {
            let (f, a) = (
                random.poly(&field, len).shift_up(1) + Poly::one(&field),
                random.elem(&field),
            );
            assert!(f.inverse_series(len).unwrap().mul_trunc(&f, len).is_one());
            let f = f.shift_down(1);
            assert_eq!(f.translate(&a), plain::translate(&field, f.coeffs(), &a));
        }
    }
}

#[test]
fn factors_are_irreducible_and_multiply_back() {
    let (mut random, context) = (Random::new(10), Context::default());
    for field in [2, 3, 5, 10007, 4611686018427387847].map(fp) {
        for _ in 0..12 {
            let powers = [(1, 1), (1, 4), (2, 3), (2, 1), (3, 2), (6, 1)];
            let f = Poly::product_of_powers(
                &field,
                &powers.map(|(degree, e)| (random.poly_of_degree(&field, degree), e)),
            );
            let factors = f.irreducible_factors(&context).unwrap();
            assert_eq!(Poly::product_of_powers(&field, &factors), f.monic());
            for (q, _) in factors {
                let mut frobenius = Poly::x(&field);
                for k in 1..q.len() {
                    frobenius = frobenius.pow_mod(field.p(), &q);
                    let shared = q.gcd(&(&frobenius - &Poly::x(&field)));
                    assert_eq!(shared.len(), if k + 1 == q.len() { q.len() } else { 1 });
                }
            }
        }
    }
}

#[test]
fn extensions_invert_and_take_roots() {
    let (mut random, context) = (Random::new(11), Context::default());
    for (p, degree) in [(2, 1), (2, 9), (3, 4), (7, 12)] {
        let extension = crate::arith::Extension::of_degree(&fp(p), degree, &context).unwrap();
        for _ in 0..20 {
            let a = random.poly(&fp(p), degree);
            assert_eq!(extension.pth_root(&extension.pow(&a, p)), a);
            assert_eq!(
                extension
                    .inv(&a)
                    .is_some_and(|inverse| extension.mul(&a, &inverse).is_one()),
                !a.is_zero()
            );
        }
    }
}

#[test]
fn matrix_products_agree_with_the_plain_one() {
    let mut random = Random::new(12);
    for field in EDGE_PRIMES.map(fp) {
        for (rows, inner, cols) in [(0, 2, 9), (2, 0, 9), (3, 4, 7), (4, 3, 8), (17, 40, 100)] {
            let [a, b] = [(rows, inner), (inner, cols)]
                .map(|(m, n)| Matrix::from_fn(&field, m, n, |_, _| random.elem(&field)));
            assert_eq!(&a * &b, a.plain_product(&b));
        }
    }
}
