//! The rings Z/p^k and F_p[x]/m^k, in which factors are lifted.
//!
//! They are no fields, but lifting divides only by monic polynomials, so [`Field`] serves.

use std::sync::Arc;

use dashu_base::{BitTest, RemEuclid};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::arith::{Field, Fp, Poly, Rationals};

/// A ring that has the elements of the rings of other precisions.
pub(super) trait Truncated: Field {
    /// The canonical form of an element of any precision.
    fn reduce(&self, a: &Self::Elem) -> Self::Elem;

    fn poly(&self, coeffs: &[Self::Elem]) -> Poly<Self> {
        Poly::new(self, coeffs.iter().map(|c| self.reduce(c)).collect())
    }
}

/// Division by a monic polynomial, through the series inverse of its reverse.
fn div_rem<R: Field>(a: &Poly<R>, b: &Poly<R>) -> (Poly<R>, Poly<R>) {
    let len = a.len() + 1 - b.len();
    let inverse = b.reverse(b.len()).inverse_series(len);
    let inverse = inverse.expect("the divisor is monic");
    let quotient = a.reverse(a.len()).mul_trunc(&inverse, len).reverse(len);
    let rest = a.truncate(b.len() - 1) - quotient.mul_trunc(b, b.len() - 1);
    (quotient, rest)
}

/// Z/p^k, with elements from 0 up.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PrimePower {
    pub modulus: Arc<IBig>,
    divisor: Arc<ConstDivisor>,
}

impl PrimePower {
    pub fn new(p: u64, k: usize) -> Self {
        let modulus = UBig::from(p).pow(k);
        Self {
            divisor: Arc::new(ConstDivisor::new(modulus.clone())),
            modulus: Arc::new(modulus.into()),
        }
    }

    /// The modulus is at least 2 to this power.
    pub fn bits(&self) -> usize {
        self.modulus.bit_len() - 1
    }

    /// The representative of least size.
    pub fn balanced(&self, a: &IBig) -> IBig {
        if a << 1 > *self.modulus {
            a - &*self.modulus
        } else {
            a.clone()
        }
    }
}

impl Truncated for PrimePower {
    fn reduce(&self, a: &IBig) -> IBig {
        (a % &*self.divisor).rem_euclid(&*self.modulus).into()
    }
}

impl Field for PrimePower {
    type Elem = IBig;

    /// It may not fit a word, and lifting takes no powers.
    fn characteristic(&self) -> u64 {
        0
    }

    fn integer(&self, n: i64) -> IBig {
        self.reduce(&n.into())
    }

    fn is_zero(&self, a: &IBig) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &IBig, b: &IBig) -> IBig {
        self.reduce(&(a + b))
    }

    fn neg(&self, a: &IBig) -> IBig {
        self.reduce(&-a)
    }

    fn mul(&self, a: &IBig, b: &IBig) -> IBig {
        self.reduce(&(a * b))
    }

    fn inv(&self, a: &IBig) -> Option<IBig> {
        let inverse = self.divisor.reduce(a.clone()).inv()?;
        Some(inverse.residue().into())
    }

    fn convolve(&self, a: &[IBig], b: &[IBig]) -> Vec<IBig> {
        let [a, b] = [a, b].map(|f| f.iter().cloned().map(RBig::from).collect::<Vec<_>>());
        let product = Rationals.convolve(&a, &b);
        product.iter().map(|c| self.reduce(c.numerator())).collect()
    }

    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        div_rem(a, b)
    }
}

/// F_p[x]/m^k, with the remainders as elements.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PlacePower(Arc<Poly<Fp>>);

impl PlacePower {
    pub fn new(place: &Poly<Fp>, k: usize) -> Self {
        Self(Arc::new(place.pow(k as u64)))
    }

    /// The degree of m^k.
    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }
}

impl Truncated for PlacePower {
    fn reduce(&self, a: &Poly<Fp>) -> Poly<Fp> {
        if self.0.valuation() == Some(self.degree()) {
            return a.truncate(self.degree());
        }
        a.rem(&self.0)
    }
}

impl Field for PlacePower {
    type Elem = Poly<Fp>;

    fn characteristic(&self) -> u64 {
        self.0.field().p()
    }

    fn integer(&self, n: i64) -> Poly<Fp> {
        Poly::from_integers(self.0.field(), &[n])
    }

    fn is_zero(&self, a: &Poly<Fp>) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Poly<Fp>, b: &Poly<Fp>) -> Poly<Fp> {
        a + b
    }

    fn neg(&self, a: &Poly<Fp>) -> Poly<Fp> {
        -a
    }

    fn mul(&self, a: &Poly<Fp>, b: &Poly<Fp>) -> Poly<Fp> {
        self.reduce(&(a * b))
    }

    fn inv(&self, a: &Poly<Fp>) -> Option<Poly<Fp>> {
        if self.0.valuation() == Some(self.degree()) {
            return a.inverse_series(self.degree());
        }
        a.inverse_mod(&self.0)
    }

    /// By Kronecker's substitution.
    fn convolve(&self, a: &[Poly<Fp>], b: &[Poly<Fp>]) -> Vec<Poly<Fp>> {
        let slot = 2 * self.degree() - 1;
        let pack = |polys: &[Poly<Fp>]| {
            let mut packed = vec![0; polys.len() * slot];
            for (target, f) in packed.chunks_mut(slot).zip(polys) {
                target[..f.len()].copy_from_slice(f.coeffs());
            }
            Poly::new(self.0.field(), packed)
        };
        let product = pack(a) * pack(b);
        (0..a.len() + b.len() - 1)
            .map(|i| self.reduce(&product.slice(i * slot..(i + 1) * slot)))
            .collect()
    }

    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        div_rem(a, b)
    }
}
