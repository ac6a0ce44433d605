//! Euclidean division over F_p, in quasi-linear time.

use super::Fp;
use super::quotient::Quotient;
use crate::arith::kernel::Kernel;
use crate::arith::poly::plain;
use crate::arith::{Context, Field, Poly, Result};

/// Schoolbook division is fastest up to this many products (`cargo bench --bench arithmetic`).
pub(super) const PLAIN_PRODUCTS: usize = 4000;

/// Up to this degree of the divisor, the term-by-term kernel beats transforms at most primes
/// (`cargo bench --bench arithmetic`).
pub(super) const SHORT_DEGREE: usize = 200;

/// Division on the term-by-term kernel. With the coefficients reversed, the quotient is the start
/// of a quotient of power series.
fn term_by_term(a: &Poly<Fp>, b: &Poly<Fp>) -> (Poly<Fp>, Poly<Fp>) {
    let field = a.field();
    let degree = b.len() - 1;
    let mut quotient: Vec<u64> = a.coeffs()[degree..].iter().rev().copied().collect();
    let divisor: Vec<u64> = b
        .coeffs()
        .iter()
        .rev()
        .take(quotient.len())
        .copied()
        .collect();
    Kernel::current().divide(field, (&mut quotient[..]).into(), &divisor);
    quotient.reverse();
    let quotient = Poly::new(field, quotient);
    let remainder = a.truncate(degree) - quotient.mul_trunc(b, degree);
    (quotient, remainder)
}

/// Finds the quotient a block at a time, from the top, by the series inverse of the reversed divisor.
pub(super) fn div_rem(a: &Poly<Fp>, b: &Poly<Fp>) -> (Poly<Fp>, Poly<Fp>) {
    let field = a.field();
    let degree = b.len() - 1;
    let quotient_len = a.len() - degree;
    if quotient_len <= 3 || quotient_len * (degree + 8) <= PLAIN_PRODUCTS {
        return plain::div_rem(a, b);
    }
    if let Some(low @ 1..) = b.valuation() {
        let (quotient, rest) = a.shift_down(low).div_rem(&b.shift_down(low));
        return (quotient, rest.shift_up(low) + a.truncate(low));
    }
    if degree.min(quotient_len) <= SHORT_DEGREE {
        return term_by_term(a, b);
    }
    let block = quotient_len.div_ceil(quotient_len.div_ceil(degree));
    let top = b.shift_down(b.len().saturating_sub(block));
    let inverse = top
        .reverse(top.len())
        .inverse_series(block)
        .expect("the divisor is not zero")
        .reverse(block);
    let mut rest = a.coeffs().to_vec();
    let mut end = quotient_len;
    while end > 0 {
        let start = end.saturating_sub(block);
        let len = end - start;
        let found = field.convolve(
            &rest[start + degree..end + degree],
            &inverse.coeffs()[block - len..],
        );
        let found = &found[len - 1..];
        let taken = field.convolve(&found[..len.min(degree)], &b.coeffs()[..degree]);
        for (term, taken) in rest[start..start + degree].iter_mut().zip(&taken) {
            *term = field.sub(term, taken);
        }
        rest[start + degree..end + degree].copy_from_slice(found);
        end = start;
    }
    let remainder = Poly::new(field, rest.drain(..degree).collect());
    (Poly::new(field, rest), remainder)
}

impl Poly<Fp> {
    /// The gcd of this polynomial, of positive degree, with the product of the `factors`.
    pub(crate) fn gcd_with_product(&self, factors: &[&Self], context: &Context) -> Result<Self> {
        let ring = Quotient::new(&self.monic());
        let mut product = Self::one(self.field());
        for factor in factors {
            context.check()?;
            product = ring.mul(&product, &factor.rem(self));
        }
        Ok(self.gcd(&product))
    }
}
