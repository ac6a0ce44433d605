use super::Extension;
use crate::arith::testing::{Random, in_every_extension};
use crate::arith::{Context, Factorable, Field, Matrix, Poly, Rationals, factor_polynomial, roots};

fn monic<K: Field>(field: &Extension<K>, degree: usize, random: &mut Random) -> Poly<Extension<K>> {
    let lower = (0..degree).map(|_| random.poly(field.base(), field.degree()));
    Poly::new(field, lower.chain([field.one()]).collect())
}

#[test]
fn traces_and_norms_are_those_of_the_matrix_of_a_product() {
    fn check<K: Field>(field: &Extension<K>, random: &mut Random) {
        let context = Context::default();
        let degree = field.degree();
        for len in 0..=degree {
            let a = random.poly(field.base(), len);
            let entry = |i, j| field.reduce(&a.shift_up(j)).coeff(i);
            let matrix = Matrix::from_fn(field.base(), degree, degree, entry);
            assert_eq!(field.trace(&a), matrix.trace());
            assert_eq!(field.norm(&a, &context), matrix.det(&context));
        }
        let f = monic(field, 3, random);
        let norm = field.norm_of_poly(&f, &context).unwrap();
        assert_eq!(norm.degree(), Some(3 * degree));
        assert!(field.embed_poly(&norm).rem(&f).is_zero());
    }
    in_every_extension!(check);
}

#[test]
fn factors_multiply_back_and_each_makes_a_field() {
    fn check<K: Factorable>(field: &Extension<K>, random: &mut Random) {
        let context = Context::default();
        let p = field.characteristic();
        for _ in 0..3 {
            let power = if p == 2 || p == 3 { p } else { 2 };
            let f = monic(field, 1, random).pow(power)
                * monic(field, 2, random)
                * field.embed_poly(field.modulus());
            let factors = factor_polynomial(&f, &context).unwrap();
            assert_eq!(Poly::product_of_powers(field, &factors), f);
            assert!(factors.windows(2).all(|pair| pair[0].0 != pair[1].0));
            for (factor, _) in factors {
                let adjoined = field.adjoin(&factor, &context).unwrap();
                let modulus = adjoined.field.modulus();
                assert_eq!(modulus.len() - 1, (factor.len() - 1) * field.degree());
                let parts = factor_polynomial(modulus, &context).unwrap();
                assert!(matches!(parts[..], [(_, 1)]));
                assert!(adjoined.map_poly(&factor).eval(&adjoined.root).is_zero());
                let old = adjoined.field.embed_poly(field.modulus());
                assert!(old.eval(&adjoined.map(&field.generator())).is_zero());
            }
        }
    }
    in_every_extension!(check);
}

#[test]
fn every_element_of_a_small_field_is_a_root_of_x_to_the_q_minus_x() {
    let context = Context::default();
    for (p, degree) in [(2, 2), (2, 4), (3, 2)] {
        let base = crate::arith::testing::fp(p);
        let field = Extension::of_degree(&base, degree, &context).unwrap();
        let size = p.pow(degree as u32);
        let f = Poly::x(&field).pow(size) - Poly::x(&field);
        assert_eq!(roots(&f, &context).unwrap().len() as u64, size);
    }
}

#[test]
fn constants_sort_as_they_do_in_the_base() {
    let field = Extension::new(Poly::from_integers(&Rationals, &[1, 0, 1]));
    let f = Poly::from_integers(&field, &[0, -2, -1, 2, 1]);
    let expected = [-2, -1, 0, 1].map(|n| field.integer(n));
    assert_eq!(roots(&f, &Context::default()).unwrap(), expected);
}
