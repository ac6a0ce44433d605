//! One suite of ring axioms, run on every ring, and the laws of substitution and derivation.

use std::fmt::Debug;

use super::poly::plain;
use super::testing::{Random, in_every_extension, in_every_field};
use super::{Field, Fraction, FunctionField, Matrix, Poly, Ring};

/// A ring with one, by its operations.
pub(crate) struct RingAxioms<'a, T> {
    pub one: T,
    pub add: &'a dyn Fn(&T, &T) -> T,
    pub sub: &'a dyn Fn(&T, &T) -> T,
    pub mul: &'a dyn Fn(&T, &T) -> T,
    pub commutative: bool,
}

impl<T: PartialEq + Debug> RingAxioms<'_, T> {
    pub fn check(&self, count: usize, mut any: impl FnMut() -> T) {
        let Self {
            one, add, sub, mul, ..
        } = self;
        let zero = &sub(one, one);
        assert_ne!(zero, one);
        for _ in 0..count {
            let (a, b, c) = (&any(), &any(), &any());
            assert_eq!(add(a, b), add(b, a));
            assert_eq!(add(&add(a, b), c), add(a, &add(b, c)));
            assert_eq!(
                (&add(a, zero), &add(&sub(a, b), b), &sub(a, a)),
                (a, a, zero)
            );
            assert_eq!((&mul(a, one), &mul(one, a), &mul(a, zero)), (a, a, zero));
            assert_eq!(mul(&mul(a, b), c), mul(a, &mul(b, c)));
            assert_eq!(mul(a, &add(b, c)), add(&mul(a, b), &mul(a, c)));
            assert_eq!(mul(&sub(a, b), c), sub(&mul(a, c), &mul(b, c)));
            if self.commutative {
                assert_eq!(mul(a, b), mul(b, a));
            }
        }
    }
}

/// Checks the axioms of a ring and of its polynomials, its units, and its fast product and division.
pub(crate) fn check_ring<R: Ring>(
    ring: &R,
    mut any: impl FnMut() -> R::Elem,
    is_unit: impl Fn(&R::Elem) -> bool,
) {
    let axioms = RingAxioms {
        one: ring.one(),
        add: &|a, b| ring.add(a, b),
        sub: &|a, b| ring.sub(a, b),
        mul: &|a, b| ring.mul(a, b),
        commutative: true,
    };
    axioms.check(15, &mut any);
    for a in (0..15).map(|_| any()) {
        let product = ring.inv(&a).map(|inverse| ring.mul(&a, &inverse));
        assert_eq!(product, is_unit(&a).then(|| ring.one()));
        assert_eq!(ring.add(&a, &ring.neg(&a)), ring.zero());
    }
    let mut monic = |degree| {
        Poly::new(
            ring,
            (0..degree).map(|_| any()).chain([ring.one()]).collect(),
        )
    };
    let [a, b, rest] = [3, 2, 1].map(&mut monic);
    let product = &a * &b;
    assert_eq!(
        product.coeffs(),
        plain::convolve(ring, a.coeffs(), b.coeffs())
    );
    assert_eq!((product + &rest).div_rem(&b), (a, rest));
}

fn check_field<K: Field>(field: &K, mut any: impl FnMut() -> K::Elem) {
    let a = any();
    assert_eq!(field.pow(&a, 3), field.mul(&a, &field.mul(&a, &a)));
    check_ring(field, any, |a| !field.is_zero(a));
}

#[test]
fn scalars_and_fractions_are_fields() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        check_field(field, || random.elem(field));
        check_field(&FunctionField(field.clone()), || random.fraction(field, 3));
    }
    in_every_field!(check);
    in_every_extension!(check);
}

#[test]
fn gcds_shifts_and_linear_algebra_hold_in_every_field() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let context = super::Context::default();
        let [a, common] = [3, 2].map(|degree| random.poly_of_degree(field, degree));
        let coprime = &a + &Poly::one(field);
        assert_eq!((&a * &common).gcd(&(coprime * &common)), common.monic());
        let [s, t] = [(); 2].map(|()| random.elem(field));
        assert_eq!(a.translate(&s).eval(&t), a.eval(&field.add(&s, &t)));
        let matrix = Matrix::from_fn(field, 3, 3, |_, _| random.elem(field));
        let shifted = Matrix::identity(field, 3).scale(&s) - &matrix;
        let det = shifted.det(&context).unwrap();
        assert_eq!(matrix.charpoly(&context).unwrap().eval(&s), det);
        assert_eq!(
            shifted.kernel(&context).unwrap().is_empty(),
            !field.is_zero(&det)
        );
    }
    in_every_field!(check);
    in_every_extension!(check);
}

#[test]
fn polynomials_and_matrices_are_rings() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        let polys = RingAxioms {
            one: Poly::one(field),
            add: &|a, b| a + b,
            sub: &|a, b| a - b,
            mul: &|a, b| a * b,
            commutative: true,
        };
        polys.check(10, || {
            let len = random.pick(&[0, 1, 2, 7, 40, 300]);
            random.poly(field, len)
        });
        for side in [1, 3, 17] {
            let matrices = RingAxioms {
                one: Matrix::identity(field, side),
                add: &|a, b| a + b,
                sub: &|a, b| a - b,
                mul: &|a, b| a * b,
                commutative: false,
            };
            matrices.check(2, || {
                Matrix::from_fn(field, side, side, |_, _| random.elem(field))
            });
        }
    }
    in_every_field!(check);
}

/// A product of powers of short factors, with exponents at and around multiples of a small p.
fn repeated_factors<F: Field>(field: &F, random: &mut Random) -> Poly<F> {
    let p = Some(field.characteristic())
        .filter(|p| (2..=5).contains(p))
        .unwrap_or(2);
    (0..random.below(4)).fold(random.poly_of_degree(field, 0), |product, _| {
        let (degree, exponent) = (
            1 + random.below(2),
            random.pick(&[1, 2, p, p + 1, 2 * p, p * p]),
        );
        product * random.poly_of_degree(field, degree).pow(exponent)
    })
}

#[test]
fn squarefree_factors_are_squarefree_coprime_and_complete() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for _ in 0..30 {
            let f = repeated_factors(field, random);
            let factors = f.squarefree_factors();
            assert_eq!(Poly::product_of_powers(field, &factors), f.monic());
            assert!(factors.is_sorted_by(|a, b| a.1 < b.1));
            assert!(
                factors
                    .iter()
                    .all(|(q, e)| !q.is_constant() && *q == q.monic() && *e > 0)
            );
            let radical = factors
                .iter()
                .fold(Poly::one(field), |product, (q, _)| product * q);
            assert!(radical.gcd(&radical.derivative()).is_one());
        }
    }
    in_every_field!(check);
    for (p, degree) in [(2, 3), (3, 2)] {
        let field =
            super::Extension::of_degree(&super::testing::fp(p), degree, &Default::default());
        check(&field.unwrap(), &mut Random::new(p));
    }
}

#[test]
fn derivatives_of_fractions_follow_the_quotient_rule() {
    fn check<F: Field>(field: &F, random: &mut Random) {
        for _ in 0..30 {
            let [top, bottom] = [(); 2].map(|()| repeated_factors(field, random));
            let derivative = top.derivative() * &bottom - &top * &bottom.derivative();
            let expected = Fraction::reduced(&derivative, &(&bottom * &bottom));
            assert_eq!(Fraction::reduced(&top, &bottom).derivative(), expected);
        }
    }
    in_every_field!(check);
}

#[test]
fn substitution_follows_horner() {
    fn horner<F: Field>(f: &Poly<F>, g: &Fraction<F>) -> Fraction<F> {
        let constants = f
            .coeffs()
            .iter()
            .rev()
            .map(|c| Fraction::constant(f.field(), c.clone()));
        constants.fold(Fraction::zero(f.field()), |sum, c| sum * g + c)
    }
    fn check<F: Field>(field: &F, random: &mut Random) {
        for len in [0, 1, 2, 5, 48, 49, 130] {
            let (f, g, a) = (
                random.poly(field, len),
                random.poly(field, 3),
                random.elem(field),
            );
            assert_eq!(horner(&f, &g.clone().into()), f.compose(&g).into());
            let shift = Poly::new(field, vec![a.clone(), field.one()]);
            assert_eq!(horner(&f, &shift.into()), f.translate(&a).into());
        }
        for len in [1, 2, 3].repeat(5) {
            let (f, g) = (random.fraction(field, 5), random.fraction(field, len));
            let inverse = horner(f.denominator(), &g).inverse();
            assert_eq!(
                f.compose(&g),
                inverse.map(|inverse| inverse * horner(&f.numerator(), &g))
            );
        }
    }
    in_every_field!(check);
}
