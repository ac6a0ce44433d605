use super::*;
use crate::arith::Fraction;
use crate::arith::testing::{EDGE_PRIMES, Random, fp};

fn factors<F: Factorable>(f: &Poly<F>) -> Factors<F> {
    let found = factor_polynomial(f, &Context::default()).unwrap();
    assert_eq!(
        Poly::product_of_powers(f.field(), &found).monic(),
        f.monic()
    );
    found
}

/// Checks that the product of irreducibles, which may repeat, has no other factors.
fn recovers<F: Factorable>(planted: &[(Poly<F>, u64)]) {
    let found = factors(&Poly::product_of_powers(planted[0].0.field(), planted));
    for (q, multiplicity) in found {
        let equal = planted
            .iter()
            .filter(|(other, _)| other.monic() == q.monic());
        assert_eq!(
            equal.map(|(_, e)| e).sum::<u64>(),
            multiplicity,
            "{planted:?}"
        );
    }
}

#[test]
fn planted_factors_modulo_p_come_back() {
    let mut random = Random::new(1);
    for field in EDGE_PRIMES.map(fp) {
        let context = Context::default();
        let planted = [1, 1, 2, 3, 3, 7, 7, 7, 12, 13, 13, 40].map(|degree| {
            let q = Poly::irreducible(&field, degree, &context).unwrap();
            (
                q.translate(&random.elem(&field)),
                random.pick(&[1, 1, 1, 1, 1, 2, 3]),
            )
        });
        recovers(&planted);
    }
}

#[test]
fn planted_eisenstein_factors_come_back() {
    let mut random = Random::new(2);
    for _ in 0..40 {
        let mut eisenstein = |_| {
            let size = random.pick(&[3, 1000, 1 << 30]);
            let mut coeffs: Vec<_> = (0..=random.below(8))
                .map(|_| 2 * random.below(size) as i64)
                .collect();
            coeffs[0] = 2 - 2 * coeffs[0];
            coeffs.push(2 * random.below(size) as i64 + 1);
            (
                Poly::from_integers(&Rationals, &coeffs),
                random.pick(&[1, 1, 2]),
            )
        };
        let planted: Vec<_> = (0..5).map(&mut eisenstein).collect();
        recovers(&planted);
        let linear = planted.iter().filter(|(q, _)| q.len() == 2);
        let mut expected: Vec<_> = linear.map(|(q, _)| -q.coeff(0) / q.coeff(1)).collect();
        expected.sort();
        expected.dedup();
        let f = Poly::product_of_powers(&Rationals, &planted);
        assert_eq!(roots(&f, &Context::default()), Ok(expected));
    }
}

/// Its roots are ±√2 ± √3 ± …, and modulo every prime its factors have degree at most 2.
fn swinnerton_dyer(primes: &[i64]) -> Poly<Rationals> {
    let x = Poly::x(&Rationals);
    primes.iter().fold(x.clone(), |f, &p| {
        let [mut even, mut odd] = [0, 0].map(|_| Poly::zero(&Rationals));
        for c in f.coeffs().iter().rev() {
            let next = &even * &x + odd.scale(&p.into()) + Poly::constant(&Rationals, c.clone());
            odd = odd * &x + std::mem::replace(&mut even, next);
        }
        &even * &even - (&odd * &odd).scale(&p.into())
    })
}

#[test]
fn many_modular_factors_are_recombined() {
    recovers(&[
        (swinnerton_dyer(&[2, 3, 5, 7, 11]), 1),
        (swinnerton_dyer(&[2, 3, 13]), 1),
    ]);
    let f = Poly::monomial(&Rationals, RBig::ONE, 120) - Poly::one(&Rationals);
    assert_eq!(factors(&f).len(), 16);
}

#[test]
fn planted_factors_over_the_functions_come_back() {
    let mut random = Random::new(3);
    for p in [2, 3, 5, 101, (1 << 61) - 1] {
        let field = fp(p);
        for _ in 0..25 {
            // Eisenstein's criterion at x − a makes each irreducible. Some are inseparable.
            let mut eisenstein = |_| {
                let place = Poly::new(&field, vec![random.elem(&field), 1]);
                let mut coeffs: Vec<_> = (0..=random.below(3))
                    .map(|_| random.poly(&field, 2) * &place)
                    .collect();
                coeffs[0] = &coeffs[0] * &place + &place;
                coeffs.push(random.poly(&field, 2) * &place + Poly::one(&field));
                let q = Poly::new(
                    &FunctionField(field),
                    coeffs.into_iter().map(Fraction::from).collect(),
                );
                let stride = if p <= 3 {
                    random.pick(&[1, 1, p as usize])
                } else {
                    1
                };
                (q.inflate(stride), random.pick(&[1, 1, 1, 2, 3]))
            };
            recovers(&(0..3).map(&mut eisenstein).collect::<Vec<_>>());
        }
    }
}
