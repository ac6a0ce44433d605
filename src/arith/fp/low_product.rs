//! Many products by one power series, modulo x^n.

use super::Fp;
use super::convolver::{Convolver, Spectrum};
use crate::arith::kernel::{Kernel, Residues, ResiduesMut};
use crate::arith::parallel;

/// A series cut into a few transformed blocks. Transforms then fit n closely, and the upper half
/// of the product is mostly not computed.
pub(crate) struct LowProduct {
    convolver: Convolver,
    block: usize,
    /// Window k holds blocks k − 1 and k of the series, the earlier wrapped to the upper half.
    windows: Vec<Spectrum>,
}

/// The time of a product of two spectra, in butterflies a term. An estimate, which only picks the block length.
const POINTWISE_COST: usize = 3;

impl LowProduct {
    /// The length of a block, for series of `len` terms.
    fn block_len(len: usize) -> usize {
        let cost = |block: usize| {
            let count = len.div_ceil(block);
            2 * count * Convolver::cost(2 * block) + count * (count + 1) * block * POINTWISE_COST
        };
        let halves = (1..=8).map(|count| Convolver::len_for(2 * len.div_ceil(count)) / 2);
        halves
            .min_by_key(|&block| cost(block))
            .expect("there are candidates")
    }

    /// The memory of the series, and as much again for each product under way.
    pub fn bytes(field: &Fp, len: usize) -> f64 {
        let block = Self::block_len(len);
        (2 * len.next_multiple_of(block) * Convolver::primes(field, len)) as f64
            * size_of::<f64>() as f64
    }

    pub fn new(field: &Fp, series: &[u32]) -> Self {
        let block = Self::block_len(series.len());
        let convolver = Convolver::new(Kernel::current(), field, 2 * block, series.len());
        let window = |k: usize| {
            let own = &series[k * block..series.len().min((k + 1) * block)];
            if k == 0 {
                return convolver.forward(own.into());
            }
            let mut terms = own.to_vec();
            terms.resize(block, 0);
            terms.extend(&series[(k - 1) * block..k * block]);
            convolver.forward(terms[..].into())
        };
        let windows = parallel::map(0..series.len().div_ceil(block), window);
        Self {
            convolver,
            block,
            windows,
        }
    }

    /// How many threads one product keeps busy.
    pub fn threads(&self) -> usize {
        self.convolver.threads()
    }

    /// Room for [`Self::multiply`], with its pages faulted in.
    pub fn room(&self) -> Vec<Spectrum> {
        self.windows
            .iter()
            .map(|_| self.convolver.blank().touched())
            .collect()
    }

    /// Multiplies `terms`, as many as the series has, in place. `room` is reused between calls.
    pub fn multiply(&self, terms: &mut [u32], room: &mut Vec<Spectrum>) {
        room.resize_with(self.windows.len(), || self.convolver.blank());
        for (block, spectrum) in terms.chunks(self.block).zip(room.iter_mut()) {
            self.convolver.forward_into(Residues::from(block), spectrum);
        }
        // From the top down, each spectrum is spoiled when no lower block needs it.
        for (k, out) in terms.chunks_mut(self.block).enumerate().rev() {
            let (lower, rest) = room.split_at_mut(k);
            let pairs: Vec<_> = lower.iter().rev().zip(&self.windows[1..]).collect();
            self.convolver.write_products(
                (&mut rest[0], Some(&self.windows[0])),
                &pairs,
                0,
                ResiduesMut::from(out),
            );
        }
    }
}
