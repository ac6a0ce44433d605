//! Products and substitutions modulo one polynomial, which is prepared once.

use super::{Convolver, Fp, Spectrum};
use crate::arith::kernel::Kernel;
use crate::arith::{Context, Matrix, Poly, Result};

/// From this degree on, a remainder comes from stored transforms (timed by `factor` at degrees 50 to 400).
pub(super) const TRANSFORM_DEGREE: usize = 96;

/// A substitution stores at most this many powers, which bounds its memory.
const MOST_POWERS: usize = 256;

/// A substitution looks for Ctrl-C after about this many products of residues.
const CHECKED_PRODUCTS: usize = 1 << 24;

/// The ring F_p[x]/(f), for a monic f of positive degree.
pub(super) struct Quotient {
    modulus: Poly<Fp>,
    barrett: Option<Barrett>,
}

/// The two fixed factors of Barrett's reduction by f of degree n.
struct Barrett {
    /// The quotient of x^(2n−2) by f.
    reciprocal: Multiplier,
    /// f modulo x^len − 1. The remainder is short, so wrapping loses nothing.
    wrapped: Multiplier,
}

/// Products by one polynomial modulo x^len − 1.
struct Multiplier {
    convolver: Convolver,
    spectrum: Spectrum,
    len: usize,
}

impl Multiplier {
    fn new(factor: &Poly<Fp>, terms: usize) -> Self {
        let len = Convolver::len_for(terms);
        let factor = wrap(factor, len);
        let convolver = Convolver::new(Kernel::current(), factor.field(), len, factor.len().max(1));
        Self {
            spectrum: convolver.forward(factor.coeffs().into()),
            convolver,
            len,
        }
    }

    /// `count` terms of the product, from the term `start` on.
    fn terms(&self, other: &[u64], start: usize, count: usize) -> Vec<u64> {
        let mut work = self.convolver.forward(other.into());
        let mut terms = vec![0; count];
        let factors = (&mut work, Some(&self.spectrum));
        self.convolver
            .write_products(factors, &[], start, (&mut terms[..]).into());
        terms
    }
}

/// f modulo x^len − 1, for f of at most 2·len terms.
fn wrap(f: &Poly<Fp>, len: usize) -> Poly<Fp> {
    f.truncate(len) + f.shift_down(len)
}

impl Quotient {
    pub fn new(modulus: &Poly<Fp>) -> Self {
        let n = modulus.len() - 1;
        let barrett = (n >= TRANSFORM_DEGREE).then(|| {
            let inverse = modulus.reverse(n + 1).inverse_series(n - 1);
            let reciprocal = inverse.expect("the modulus is monic").reverse(n - 1);
            Barrett {
                reciprocal: Multiplier::new(&reciprocal, 2 * n - 3),
                wrapped: Multiplier::new(modulus, n),
            }
        });
        Self {
            modulus: modulus.clone(),
            barrett,
        }
    }

    pub fn modulus(&self) -> &Poly<Fp> {
        &self.modulus
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The product of two remainders.
    pub fn mul(&self, a: &Poly<Fp>, b: &Poly<Fp>) -> Poly<Fp> {
        let n = self.degree();
        let product = a * b;
        let Some(barrett) = self.barrett.as_ref().filter(|_| product.len() > n) else {
            return product.rem(&self.modulus);
        };
        let quotient = barrett
            .reciprocal
            .terms(&product.coeffs()[n..], n - 2, n - 1);
        let multiple = Poly::new(product.field(), barrett.wrapped.terms(&quotient, 0, n));
        wrap(&product, barrett.wrapped.len).truncate(n) - multiple
    }

    /// The power of any polynomial.
    pub fn pow(&self, base: &Poly<Fp>, exponent: u64, context: &Context) -> Result<Poly<Fp>> {
        let base = base.rem(&self.modulus);
        let mut power = Poly::one(base.field());
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            context.check()?;
            power = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, &base);
            }
        }
        Ok(power)
    }
}

/// The map f ↦ f(g) in a [`Quotient`], by the baby and giant steps of Brent and Kung.
pub(super) struct Substitution<'a> {
    ring: &'a Quotient,
    /// Row i holds g^i.
    powers: Matrix<Fp>,
    /// The next power of g.
    giant: Poly<Fp>,
}

impl<'a> Substitution<'a> {
    /// For a remainder `image`, and about `uses` calls of [`Self::apply`].
    pub fn new(
        ring: &'a Quotient,
        image: &Poly<Fp>,
        uses: usize,
        context: &Context,
    ) -> Result<Self> {
        let n = ring.degree();
        let count = n.saturating_mul(uses).isqrt().clamp(1, n.min(MOST_POWERS));
        let mut entries = Vec::with_capacity(count * n);
        let mut giant = Poly::one(image.field());
        for row in 1..=count {
            context.check()?;
            entries.extend(giant.coeffs());
            entries.resize(row * n, 0);
            giant = ring.mul(&giant, image);
        }
        Ok(Self {
            ring,
            powers: Matrix::from_entries(image.field(), count, n, entries),
            giant,
        })
    }

    /// The memory of one, in a ring of this degree.
    pub fn bytes(degree: usize) -> f64 {
        degree as f64 * degree.min(MOST_POWERS) as f64 * size_of::<u64>() as f64
    }

    pub fn apply(&self, f: &Poly<Fp>, context: &Context) -> Result<Poly<Fp>> {
        let field = f.field();
        let width = self.powers.rows();
        let blocks = (CHECKED_PRODUCTS / width / self.powers.cols()).max(1);
        let mut sum = Poly::zero(field);
        for part in f.coeffs().chunks(blocks * width).rev() {
            let rows = part.len().div_ceil(width);
            let mut weights = part.to_vec();
            weights.resize(rows * width, 0);
            let images = &Matrix::from_entries(field, rows, width, weights) * &self.powers;
            for i in (0..rows).rev() {
                context.check()?;
                sum = self.ring.mul(&sum, &self.giant) + Poly::new(field, images.row(i).to_vec());
            }
        }
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{EDGE_PRIMES, Random, fp};

    #[test]
    fn products_and_substitutions_agree_with_division() {
        let mut random = Random::new(1);
        let context = Context::default();
        for field in EDGE_PRIMES.map(fp) {
            for n in [1, 2, TRANSFORM_DEGREE - 1, TRANSFORM_DEGREE, 128, 129, 130] {
                let modulus = random.poly_of_degree(&field, n).monic();
                let ring = Quotient::new(&modulus);
                let [a, b] = [n, n].map(|len| random.poly(&field, len));
                assert_eq!(ring.mul(&a, &b), (&a * &b).rem(&modulus));
                assert_eq!(ring.pow(&a, 11, &context), Ok(a.pow_mod(11, &modulus)));
                let short = a.truncate(30);
                let substitution = Substitution::new(&ring, &b, 1, &context).unwrap();
                let expected = short.compose(&b).rem(&modulus);
                assert_eq!(substitution.apply(&short, &context), Ok(expected));
            }
        }
    }
}
