//! The rings Z/p^k and F_p[x]/m^k, in which factors are lifted.

use std::sync::Arc;

use dashu_base::{BitTest, RemEuclid};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::arith::extension::convolve_polys;
use crate::arith::{Fp, Poly, Rationals, Ring};

/// A ring that has the elements of the rings of other precisions.
pub(super) trait Truncated: Ring {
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

impl Ring for PrimePower {
    type Elem = IBig;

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
}

/// F_p[x]/m^k, for a monic m. If m is x, these are the truncated series.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PlacePower {
    modulus: Arc<Poly<Fp>>,
}

impl PlacePower {
    pub fn new(place: &Poly<Fp>, k: usize) -> Self {
        Self {
            modulus: Arc::new(place.pow(k as u64)),
        }
    }

    /// The dimension over F_p.
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }
}

impl Truncated for PlacePower {
    fn reduce(&self, a: &Poly<Fp>) -> Poly<Fp> {
        match self.modulus.is_monomial() {
            true => a.truncate(self.degree()),
            false => a.rem(&self.modulus),
        }
    }
}

impl Ring for PlacePower {
    type Elem = Poly<Fp>;

    fn integer(&self, n: i64) -> Poly<Fp> {
        Poly::from_integers(self.modulus.field(), &[n])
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
        match self.modulus.is_monomial() {
            true => a.inverse_series(self.degree()),
            false => a.inverse_mod(&self.modulus),
        }
    }

    fn convolve(&self, a: &[Poly<Fp>], b: &[Poly<Fp>]) -> Vec<Poly<Fp>> {
        convolve_polys(a, b).map(|c| self.reduce(&c)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::axioms::check_ring;
    use crate::arith::testing::{Random, fp};

    #[test]
    fn both_kinds_are_rings_whose_units_are_prime_to_the_modulus() {
        let mut random = Random::new(1);
        for (p, k) in [(2, 1), (2, 70), (3, 5), (4611686018427387847, 3)] {
            let ring = PrimePower::new(p, k);
            let mut any = || ring.reduce(&IBig::from(random.below(1 << 30)).pow(7));
            check_ring(&ring, &mut any, |a| a % IBig::from(p) != IBig::ZERO);
            for place in [&[0, 1][..], &[1, 1, 1]] {
                let place = Poly::from_integers(&fp(p), place);
                let ring = PlacePower::new(&place, k.min(6));
                let any = || random.poly(&fp(p), ring.degree());
                check_ring(&ring, any, |a| a.gcd(&place).is_one());
            }
        }
    }
}
