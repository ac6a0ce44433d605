//! Many products by one power series, modulo x^n.

use super::Fp;
use super::convolver::{Convolver, Spectrum};
use crate::arith::kernel::{Kernel, Multiplier, Residues, ResiduesMut};
use crate::arith::parallel;

/// The tables of a direct product take longer than a transform, which this many products repay.
const DIRECT_COUNT: usize = 6;

/// The product by a fixed series.
pub(crate) enum LowProduct {
    /// On 16-bit integers, with no transform.
    Direct(Multiplier),
    Transformed(Blocks),
}

/// A fixed series, cut into a few blocks that are transformed once. With blocks, the total length
/// of the transforms stays close to n, and most of the upper half of a product is never computed.
pub(crate) struct Blocks {
    convolver: Convolver,
    block: usize,
    /// Window k is the transform of block k of the series followed by block k − 1.
    windows: Vec<Spectrum>,
}

/// The time of a pointwise product, in butterflies for each term. It is an estimate, and only
/// affects the choice of the block length.
const POINTWISE_COST: usize = 3;

impl LowProduct {
    /// A bound on the memory that the series takes. Each product in progress takes as much again.
    pub fn bytes(field: &Fp, len: u64) -> f64 {
        // Blocks overshoot the length by at most a quarter, once it is long enough to matter.
        let primes = Convolver::primes(field, len.try_into().unwrap_or(usize::MAX));
        2.5 * len as f64 * (primes * size_of::<f64>()) as f64
    }

    /// Prepares about `count` products.
    pub fn new(field: &Fp, series: &[u32], count: usize) -> Self {
        let direct = (count >= DIRECT_COUNT).then(|| Kernel::current().low_product(field, series));
        match direct.flatten() {
            Some(multiplier) => Self::Direct(multiplier),
            None => Self::Transformed(Blocks::new(field, series)),
        }
    }

    /// How many threads one product keeps busy.
    pub fn threads(&self) -> usize {
        match self {
            Self::Direct(_) => 1,
            Self::Transformed(blocks) => blocks.convolver.threads(),
        }
    }

    /// Scratch memory for [`Self::multiply`].
    pub fn room(&self) -> Vec<Spectrum> {
        match self {
            Self::Direct(_) => Vec::new(),
            Self::Transformed(Blocks {
                windows, convolver, ..
            }) => windows.iter().map(|_| convolver.blank()).collect(),
        }
    }

    /// Multiplies `terms`, as many as the series has, in place. `room` is reused between calls.
    pub fn multiply(&self, terms: &mut [u32], room: &mut Vec<Spectrum>) {
        match self {
            Self::Direct(multiplier) => multiplier(terms),
            Self::Transformed(blocks) => blocks.multiply(terms, room),
        }
    }
}

impl Blocks {
    /// The length of a block, for series of `len` terms.
    fn block_len(len: usize) -> usize {
        let cost = |block: usize| {
            let count = len.div_ceil(block);
            let pointwise = (count * (count + 1) * POINTWISE_COST) as u64 * block as u64;
            2 * count as u64 * Convolver::cost(2 * block) as u64 + pointwise
        };
        let halves = (1..=8).map(|count| Convolver::len_for(2 * len.div_ceil(count)) / 2);
        halves
            .min_by_key(|&block| cost(block))
            .expect("there are candidates")
    }

    fn new(field: &Fp, series: &[u32]) -> Self {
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

    fn multiply(&self, terms: &mut [u32], room: &mut Vec<Spectrum>) {
        room.resize_with(self.windows.len(), || self.convolver.blank());
        for (block, spectrum) in terms.chunks(self.block).zip(room.iter_mut()) {
            self.convolver.forward_into(Residues::from(block), spectrum);
        }
        // Block k of the result needs the spectra 0 to k. Going from the top down, spectrum k can
        // therefore be overwritten.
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
