//! The schoolbook algorithms: the base cases, and the twins of the fast ones.

use super::Poly;
use crate::arith::{Field, Ring};

pub(crate) fn convolve<F: Ring>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let mut product = vec![field.zero(); a.len() + b.len() - 1];
    for (i, c) in short.iter().enumerate().filter(|(_, c)| !field.is_zero(c)) {
        field.add_scaled(&mut product[i..], long, c);
    }
    product
}

/// For 0 ≤ deg b ≤ deg a.
pub(crate) fn div_rem<F: Ring>(a: &Poly<F>, b: &Poly<F>) -> (Poly<F>, Poly<F>) {
    let field = a.field();
    let degree = b.len() - 1;
    let inverse = field
        .inv(&b.leading())
        .expect("the leading coefficient is a unit");
    let mut rest = a.coeffs().to_vec();
    for i in (0..a.len() - degree).rev() {
        let c = field.mul(&rest[i + degree], &inverse);
        if !field.is_zero(&c) {
            field.add_scaled(&mut rest[i..], &b.coeffs()[..degree], &field.neg(&c));
        }
        rest[i + degree] = c;
    }
    let quotient = rest.split_off(degree);
    (Poly::new(field, quotient), Poly::new(field, rest))
}

/// Euclid's algorithm.
pub(crate) fn gcd<F: Field>(a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
    let (mut a, mut b) = (a.clone(), b.clone());
    while !b.is_zero() {
        let rest = a.rem(&b);
        // Over Q, monic remainders keep the coefficients small.
        (a, b) = (
            b,
            if a.field().characteristic() == 0 {
                rest.monic()
            } else {
                rest
            },
        );
    }
    a.monic()
}

/// f(x + a) by Horner's rule.
pub(crate) fn translate<F: Field>(field: &F, f: &[F::Elem], a: &F::Elem) -> Poly<F> {
    let mut c = f.to_vec();
    for start in (0..c.len().saturating_sub(1)).rev() {
        for i in start..c.len() - 1 {
            c[i] = field.add(&c[i], &field.mul(a, &c[i + 1]));
        }
    }
    Poly::new(field, c)
}
