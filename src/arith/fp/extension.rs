//! A finite extension of F_p, for the points that a small F_p lacks.

use std::sync::Arc;

use super::Fp;
use crate::arith::{Context, Field, Poly, Result};

/// F_p[x]/(m) for an irreducible m. Its elements are the remainders by m.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Extension(Arc<Poly<Fp>>);

impl Extension {
    pub fn of_degree(field: &Fp, degree: usize, context: &Context) -> Result<Self> {
        Ok(Self(Arc::new(Poly::irreducible(field, degree, context)?)))
    }

    /// For a monic irreducible `modulus`.
    pub fn new(modulus: Poly<Fp>) -> Self {
        Self(Arc::new(modulus))
    }

    pub fn modulus(&self) -> &Poly<Fp> {
        &self.0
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
        (a * b).rem(&self.0)
    }

    fn inv(&self, a: &Poly<Fp>) -> Option<Poly<Fp>> {
        a.inverse_mod(&self.0)
    }
}
