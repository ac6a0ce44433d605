//! Remainders of a long polynomial by a short one, m.
//!
//! Cut the dividend into blocks f_k of b terms, so that f = Σ x^(kb)·f_k. Replacing each x^(kb) by
//! its remainder modulo m folds the blocks onto each other. That is a matrix product, which runs on
//! vectors, and it leaves a polynomial of about b terms.

use super::Fp;
use crate::arith::kernel::{Kernel, Residues, ResiduesMut};
use crate::arith::{Poly, parallel};

/// Past this degree, division by transforms beats folding.
const FOLDED_DEGREE: usize = 400;

/// The most blocks for each degree of the divisor. The blocks are read side by side, so too many
/// defeat the prefetcher. Too few leave a long folded polynomial.
const BLOCKS_PER_DEGREE: usize = 64;

/// A folded polynomial of more terms than this is folded again.
const REFOLDED_LEN: usize = 1 << 13;

/// The coefficients of y^k modulo m for k < count, by degree.
fn powers(y: &Poly<Fp>, modulus: &Poly<Fp>, count: usize) -> Vec<u64> {
    let mut weights = vec![0; (modulus.len() - 1) * count];
    let mut power = Poly::one(y.field());
    for k in 0..count {
        weights[k..]
            .iter_mut()
            .step_by(count)
            .zip(power.coeffs())
            .for_each(|(weight, c)| *weight = *c);
        power = (power * y).rem(modulus);
    }
    weights
}

/// The rows Σ_k weight_(t,k)·block_k, over `count` blocks of `block` terms.
fn fold(field: &Fp, terms: Residues, block: usize, count: usize, weights: &[u64]) -> Vec<u64> {
    let blocks: Vec<_> = (0..count)
        .map(|k| terms.slice(k * block..(k + 1) * block))
        .collect();
    let mut rows = vec![0; weights.len() / count * block];
    Kernel::current().combine(
        field,
        weights,
        &blocks,
        &mut ResiduesMut::from(&mut rows[..]).chunks(block),
    );
    rows
}

impl Poly<Fp> {
    /// The remainders of the dividends by this polynomial, of degree n > 0. Each term of a dividend
    /// costs n products.
    pub(crate) fn remainders_of(&self, dividends: &[Residues]) -> Vec<Self> {
        let field = self.field();
        let degree = self.len() - 1;
        let longest = dividends.iter().map(|terms| terms.len()).max().unwrap_or(0);
        // The block length balances two costs. Each block needs one product modulo the divisor,
        // which all dividends share. Each term of a block needs a step of division, for every
        // dividend.
        let block = (longest.saturating_mul(degree + 20) / dividends.len().max(1) / 2)
            .isqrt()
            .max(8 * degree)
            .max(longest / (BLOCKS_PER_DEGREE * degree))
            .next_multiple_of(64);
        if longest < 2 * block || degree > FOLDED_DEGREE {
            return dividends
                .iter()
                .map(|terms| Self::new(field, terms.to_vec()).rem(self))
                .collect();
        }
        let count = longest.div_ceil(block);
        let weights = powers(&Self::x(field).pow_mod(block as u64, self), self, count);
        let remainder = |terms: &Residues| {
            let mut sums = vec![0u128; block + degree];
            for (t, row) in fold(field, *terms, block, count, &weights)
                .chunks(block)
                .enumerate()
            {
                sums[t..]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sum, c)| *sum += *c as u128);
            }
            let folded: Vec<_> = sums.into_iter().map(|sum| field.reduce_wide(sum)).collect();
            if folded.len() > REFOLDED_LEN {
                return self.remainders_of(&[folded[..].into()]).swap_remove(0);
            }
            Self::new(field, folded).rem(self)
        };
        parallel::map(dividends, remainder)
    }

    /// The remainder of `terms` by the p-th power of this polynomial, which is sparse.
    pub(crate) fn remainder_by_pth_power(&self, terms: Residues) -> Self {
        let field = self.field();
        let p = usize::try_from(field.p()).unwrap_or(usize::MAX);
        let count = terms.len().div_ceil(p);
        if count < self.len() {
            return Self::new(field, terms.to_vec());
        }
        Self::new(
            field,
            fold(
                field,
                terms,
                p,
                count,
                &powers(&Self::x(field), self, count),
            ),
        )
    }
}
