//! The series W = (h/g)·B of a twisted equation, term by term.

use std::arch::x86_64::*;

use super::{ShortModulus, Shorts, Vector, add_products, array, join, zeros};

/// The state of the recurrence W_n = Σ h_k·B_(n−k) − g_(k+1)·W_(n−k−1), for each entry.
pub(super) struct Twist {
    /// The pairs of h_k and −g_(k+1).
    taps: Vec<Vector>,
    /// Whether the sums are too large to narrow without a fold.
    must_fold: bool,
    /// The last term of W.
    latest: Vec<Vector>,
    /// For each vector of entries and k > 0, the terms of B from k steps back and of W from k + 1.
    older: Vec<[Vector; 2]>,
}

impl Twist {
    /// A twist for terms of `len` vectors. Without taps, it has no terms.
    pub fn new(shorts: Shorts, taps: Vec<Vector>, len: usize) -> Self {
        let len = if taps.is_empty() { 0 } else { len };
        // W is added to two entries of B within 16 bits, which bounds the size that it may have.
        let (p, entry) = (shorts.field.p(), shorts.largest());
        let allowed = (i16::MAX as u64).saturating_sub(2 * entry);
        let sum = taps.len() as u64 * (entry + allowed) * (p / 2);
        Self {
            must_fold: (sum >> 16) + p / 2 + 2 > allowed || !shorts.has_headroom(),
            latest: zeros(len),
            older: vec![[zeros(1)[0]; 2]; len * taps.len().saturating_sub(1)],
            taps,
        }
    }

    /// The next term of W, from that of B.
    #[target_feature(enable = "avx2")]
    #[inline]
    pub fn next(&mut self, modulus: ShortModulus, term: &[Vector]) -> &[Vector] {
        match self.taps.len() {
            0 => {}
            degree if degree > modulus.burst => self.step::<0>(modulus, term),
            1 => self.step::<1>(modulus, term),
            2 => self.step::<2>(modulus, term),
            3 => self.step::<3>(modulus, term),
            _ => self.step::<0>(modulus, term),
        }
        &self.latest
    }

    /// `DEGREE` is that of g if the sums take no more than a burst, or 0 for any degree.
    #[target_feature(enable = "avx2")]
    #[inline(never)]
    fn step<const DEGREE: usize>(&mut self, modulus: ShortModulus, term: &[Vector]) {
        let degree = if DEGREE == 0 { self.taps.len() } else { DEGREE };
        let (first, later) = (self.taps[0], &self.taps[1..degree]);
        let must_fold = self.must_fold;
        let mut rest = &mut self.older[..];
        for (b, w) in term.iter().zip(&mut self.latest) {
            let mut pairs = [
                join(*b, _mm256_slli_epi32::<16>(*w)),
                join(_mm256_srli_epi32::<16>(*b), *w),
            ];
            let mut sums = array(|half| _mm256_madd_epi16(pairs[half], first));
            let older;
            (older, rest) = rest.split_at_mut(later.len());
            for (&taps, older) in later.iter().zip(older) {
                if DEGREE == 0 && degree > modulus.burst {
                    sums = modulus.fold_all(sums);
                }
                (pairs, *older) = (*older, pairs);
                sums = array(|half| add_products(sums[half], pairs[half], taps));
            }
            let [low, high] = if must_fold {
                modulus.fold_all(sums)
            } else {
                sums
            };
            *w = modulus.narrow(low, high);
        }
    }
}
