//! Remainders of long polynomials, by folding their blocks onto each other.

use super::Fp;
use crate::arith::Poly;
use crate::arith::kernel::{Kernel, Residues, ResiduesMut};

/// The rows of Σ_k (y^k mod m)·block_k, where `step` is y and the blocks have `block` terms.
fn fold(terms: Residues, block: usize, step: &Poly<Fp>, modulus: &Poly<Fp>) -> Vec<u64> {
    let (field, degree, count) = (
        modulus.field(),
        modulus.len() - 1,
        terms.len().div_ceil(block),
    );
    let (mut weights, mut power) = (vec![0; degree * count], Poly::one(field));
    for k in 0..count {
        weights[k..]
            .iter_mut()
            .step_by(count)
            .zip(power.coeffs())
            .for_each(|(weight, c)| *weight = *c);
        power = (power * step).rem(modulus);
    }
    let blocks: Vec<_> = (0..count)
        .map(|k| terms.slice(k * block..(k + 1) * block))
        .collect();
    let mut rows = vec![0; degree * block];
    Kernel::current().combine(
        field,
        &weights,
        &blocks,
        &mut ResiduesMut::from(&mut rows[..]).chunks(block),
    );
    rows
}

impl Poly<Fp> {
    /// The remainder of `terms` by this polynomial of positive degree, at deg products a term.
    pub(crate) fn remainder_of(&self, terms: Residues) -> Self {
        let (field, degree) = (self.field(), self.len() - 1);
        let block = (4 * terms.len().isqrt())
            .max(8 * degree)
            .next_multiple_of(64);
        if terms.len() < 2 * block || degree > FOLDED_DEGREE {
            return Self::new(field, terms.to_vec()).rem(self);
        }
        let rows = fold(
            terms,
            block,
            &Self::x(field).pow_mod(block as u64, self),
            self,
        );
        let mut sums = vec![0u128; block + degree];
        for (t, row) in rows.chunks(block).enumerate() {
            sums[t..]
                .iter_mut()
                .zip(row)
                .for_each(|(sum, c)| *sum += *c as u128);
        }
        Self::new(
            field,
            sums.into_iter().map(|sum| field.reduce_wide(sum)).collect(),
        )
        .rem(self)
    }

    /// The remainder of `terms` by the p-th power of this polynomial, which is sparse.
    pub(crate) fn remainder_by_pth_power(&self, terms: Residues) -> Self {
        let (field, p) = (self.field(), self.field().p() as usize);
        if terms.len() <= (self.len() - 1) * p {
            return Self::new(field, terms.to_vec());
        }
        Self::new(field, fold(terms, p, &Self::x(field), self))
    }
}

/// Past this degree, division by transforms beats folding (`cargo bench --bench arithmetic`).
const FOLDED_DEGREE: usize = 400;
