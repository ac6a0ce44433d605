//! The rings Z/p^k and F_p[x]/m^k, in which factors are lifted.
//!
//! They are no fields, but lifting divides only by monic polynomials, so [`Field`] serves.

use std::sync::Arc;

use dashu_base::{BitTest, RemEuclid};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::arith::{Extension, Field, Fp, Poly, Rationals};

/// A ring that has the elements of the rings of other precisions.
pub(super) trait Truncated: Field {
    /// The canonical form of an element of any precision.
    fn reduce(&self, a: &Self::Elem) -> Self::Elem;

    fn poly(&self, coeffs: &[Self::Elem]) -> Poly<Self> {
        Poly::new(self, coeffs.iter().map(|c| self.reduce(c)).collect())
    }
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
        a.div_rem_by_series(b)
    }
}

/// F_p[x]/m^k.
impl Truncated for Extension<Fp> {
    fn reduce(&self, a: &Poly<Fp>) -> Poly<Fp> {
        Extension::reduce(self, a)
    }
}
