//! F_p[x]/(m): an extension, for the points that a small F_p lacks, or a ring to lift factors in.

use std::sync::Arc;

use super::Fp;
use crate::arith::{Context, Field, Poly, Result};

/// Its elements are the remainders by m. It is a field if m is irreducible.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Extension(Arc<Poly<Fp>>);

impl Extension {
    pub fn of_degree(field: &Fp, degree: usize, context: &Context) -> Result<Self> {
        Ok(Self(Arc::new(Poly::irreducible(field, degree, context)?)))
    }

    /// For a monic `modulus`.
    pub fn new(modulus: Poly<Fp>) -> Self {
        Self(Arc::new(modulus))
    }

    pub fn modulus(&self) -> &Poly<Fp> {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    /// Whether m is a power of x.
    fn truncates(&self) -> bool {
        self.0.valuation() == Some(self.degree())
    }

    pub fn remainder(&self, a: &Poly<Fp>) -> Poly<Fp> {
        if self.truncates() {
            return a.truncate(self.degree());
        }
        a.rem(&self.0)
    }

    /// The inverse of the Frobenius map.
    pub fn pth_root(&self, a: &Poly<Fp>) -> Poly<Fp> {
        (2..self.0.len()).fold(a.clone(), |power, _| {
            self.pow(&power, self.characteristic())
        })
    }
}

impl Field for Extension {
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
        self.remainder(&(a * b))
    }

    fn inv(&self, a: &Poly<Fp>) -> Option<Poly<Fp>> {
        if self.truncates() {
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
            .map(|i| self.remainder(&product.slice(i * slot..(i + 1) * slot)))
            .collect()
    }

    fn poly_div_rem(a: &Poly<Self>, b: &Poly<Self>) -> (Poly<Self>, Poly<Self>) {
        a.div_rem_by_series(b)
    }
}
