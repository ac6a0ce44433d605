//! Weighted sums of many shifted copies of arrays of terms. This is the inner loop of the
//! filters and of the linear combinations.

use super::{ShortModulus, ShortSimd, Shorts, pair};

/// This many vectors of results are summed together.
const VECTORS: usize = 6;

/// The number of results that are summed together.
pub(super) const fn tile<S: ShortSimd>() -> usize {
    VECTORS * S::LANES
}

/// One shifted copy of the terms, which begins at `start`. Each pair of its terms enters an even
/// result with the pair of weights `even`, and the next result with the pair `odd`.
struct ShiftedCopy {
    start: usize,
    even: i32,
    odd: i32,
}

/// Copies of one source.
struct Group {
    source: usize,
    /// Whether the sums must be folded first, to make room for these copies.
    needs_fold: bool,
    copies: Vec<ShiftedCopy>,
    /// The last start of a copy.
    reach: usize,
}

pub(super) struct Taps {
    shorts: Shorts,
    groups: Vec<Group>,
    /// The most that the copies since the last fold add to a sum.
    used: u64,
}

impl Taps {
    pub fn new(shorts: Shorts) -> Self {
        Self {
            shorts,
            groups: Vec::new(),
            used: 0,
        }
    }

    pub fn push(&mut self, source: usize, start: usize, weights: [[u64; 2]; 2]) {
        let scaled = weights.map(|two| two.map(|c| self.shorts.scaled(c)));
        let [even, odd] = scaled.map(|[low, high]| (low.abs() + high.abs()) as u64);
        let size = even.max(odd) * self.shorts.field.p();
        if size == 0 {
            return;
        }
        let needs_fold = self.used + size > self.shorts.room();
        self.used = size + if needs_fold { 0 } else { self.used };
        let [even, odd] = scaled.map(|[low, high]| pair(low, high));
        let copy = ShiftedCopy { start, even, odd };
        match self.groups.last_mut() {
            Some(group) if group.source == source && !needs_fold => {
                group.reach = group.reach.max(start);
                group.copies.push(copy);
            }
            _ => self.groups.push(Group {
                source,
                needs_fold,
                copies: vec![copy],
                reach: start,
            }),
        }
    }

    /// Writes whole tiles of residues in `0..p`. The terms are signed, and below p in size.
    #[inline(always)]
    pub fn sum<S: ShortSimd>(
        &self,
        modulus: ShortModulus<S>,
        sources: &[&[u16]],
        results: &mut [u16],
    ) {
        let (simd, tile) = (modulus.simd, tile::<S>());
        for (first, results) in (0..).step_by(tile).zip(results.chunks_exact_mut(tile)) {
            let mut sums = [[simd.zero(); 2]; VECTORS];
            for group in &self.groups {
                if group.needs_fold {
                    sums = modulus.fold_tile(sums);
                }
                let terms = &sources[group.source][first..][..group.reach + tile];
                for copy in &group.copies {
                    let (even, odd) = (simd.splat_pair(copy.even), simd.splat_pair(copy.odd));
                    // SAFETY: no copy of the group starts after its reach.
                    let terms = unsafe { terms.get_unchecked(copy.start..copy.start + tile) };
                    for (sums, terms) in sums.iter_mut().zip(terms.chunks_exact(S::LANES)) {
                        let terms = simd.load(terms);
                        *sums = [
                            simd.add_products(sums[0], terms, even),
                            simd.add_products(sums[1], terms, odd),
                        ];
                    }
                }
            }
            let sums = modulus.fold_tile(sums);
            for ([even, odd], results) in sums.into_iter().zip(results.chunks_exact_mut(S::LANES)) {
                simd.store(results, modulus.lift(modulus.narrow(even, odd)));
            }
        }
    }
}
