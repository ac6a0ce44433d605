use super::{GiantSteps, OperatorMatrix};
use crate::arith::Points;
use crate::arith::testing::{Random, fp};
use crate::arith::{Context, Fp, Fraction, Poly};
use crate::operator::Operator;
use crate::operator::tests::{plain_image, plain_product};

const PRIMES: [u64; 6] = [2, 3, 13, 10007, 4294967311, 4611686018427387847];

fn any_matrix(
    random: &mut Random,
    field: &Fp,
    size: usize,
    order: usize,
    len: usize,
) -> OperatorMatrix {
    let entry = |_| (0..=order).map(|_| random.poly(field, len)).collect();
    OperatorMatrix {
        size,
        entries: (0..size * size).map(entry).collect(),
    }
}

fn entry(matrix: &OperatorMatrix, i: usize, j: usize) -> Operator<Fp> {
    Operator::from_polys(matrix.field(), matrix.entries[i * matrix.size + j].clone())
}

/// Of degree 2, and not zero at 0.
fn any_denominator(random: &mut Random, field: &Fp) -> Poly<Fp> {
    random.poly_of_degree(field, 1).shift_up(1) + random.poly_of_degree(field, 0)
}

#[test]
fn points_evaluate_and_interpolate() {
    let mut random = Random::new(1);
    for (p, count) in [
        (2, 1),
        (3, 2),
        (13, 12),
        (10007, 300),
        (4611686018427387847, 70),
    ] {
        let (field, points) = (fp(p), Points::new(&fp(p), count).unwrap());
        let f = random.poly(&field, count);
        let values = points.evaluate(f.coeffs());
        if count > 1 {
            let abscissas = points.evaluate(&[0, 1]);
            assert_eq!(
                values,
                abscissas.iter().map(|a| f.eval(a)).collect::<Vec<_>>()
            );
        }
        assert_eq!(Poly::new(&field, points.interpolate(values)), f);
    }
    assert!(Points::new(&fp(13), 13).is_none());
}

#[test]
fn products_match_those_of_the_entries() {
    let (mut random, context) = (Random::new(2), Context::default());
    for field in PRIMES.map(fp) {
        for (n, h, k, len) in [(1, 1, 0, 3), (2, 1, 1, 2), (2, 6, 6, 20), (3, 0, 4, 1)] {
            if (h + k) as u64 >= field.p() {
                continue;
            }
            let [a, b] = [h, k].map(|order| any_matrix(&mut random, &field, n, order, len));
            let divisor = any_denominator(&mut random, &field);
            let multiplier = divisor.pow(h as u64 + 1);
            let found = a
                .product(&divisor, &b, &multiplier, 2 * (len + h) - 1, &context)
                .unwrap();
            let inverse = Fraction::from(divisor).inverse().unwrap();
            for (i, j) in (0..n * n).map(|e| (e / n, e % n)) {
                let term = |m| plain_product(&entry(&a, i, m), &entry(&b, m, j).scale(&inverse));
                let sum = (0..n).fold(Operator::zero(&field), |sum, m| sum + term(m));
                assert_eq!(entry(&found, i, j), sum.scale(&multiplier.clone().into()));
            }
        }
    }
}

#[test]
fn giant_steps_match_the_images_of_the_entries() {
    let (mut random, context) = (Random::new(3), Context::default());
    for field in PRIMES.map(fp) {
        for (n, order, width, len) in [(1, 0, 1, 9), (2, 3, 2, 60), (1, 70, 3, 20), (2, 9, 12, 4)] {
            let a = any_matrix(&mut random, &field, n, order, width);
            let tops: Vec<_> = (0..n * n).map(|_| random.poly(&field, len)).collect();
            let bottom = any_denominator(&mut random, &field);
            let (multiplier, len) = (bottom.pow(order as u64 + 1), len + width + 2 * order);
            let steps = GiantSteps::new(&a, &context).unwrap();
            let found = steps
                .apply_to_fractions(&tops, &bottom, &multiplier, len, &context)
                .unwrap();
            for (e, top) in found.iter().enumerate() {
                let f = |m: usize| Fraction::reduced(&tops[m * n + e % n], &bottom);
                let term = |m| plain_image(&entry(&a, e / n, m), &f(m));
                let sum = (0..n).fold(Fraction::zero(&field), |sum, m| sum + term(m));
                assert_eq!(Fraction::reduced(top, &multiplier), sum);
            }
        }
    }
}
