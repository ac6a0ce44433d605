//! The series W = (h/g)·B of a twisted equation, term by term.

use super::{ShortModulus, ShortSimd, Shorts, array, enter};

/// The state of the recurrence W_n = Σ h_k·B_(n−k) − g_(k+1)·W_(n−k−1), for each entry.
pub(super) struct Twist<S: ShortSimd> {
    /// The pairs of h_k and −g_(k+1).
    taps: Vec<S::V>,
    /// Whether the sums are too large to narrow without a fold.
    must_fold: bool,
    /// The last term of W.
    latest: Vec<S::V>,
    /// For each vector of entries and k > 0, the terms of B from k steps back and of W from k + 1.
    older: Vec<[S::V; 2]>,
}

impl<S: ShortSimd> Twist<S> {
    /// A twist for terms of `len` vectors. Without taps, it has no terms.
    pub fn new(simd: S, shorts: Shorts, taps: Vec<S::V>, len: usize) -> Self {
        let len = if taps.is_empty() { 0 } else { len };
        // W is added to two entries of B within 16 bits, which bounds the size that it may have.
        let (p, entry) = (shorts.field.p(), shorts.largest());
        let allowed = (i16::MAX as u64).saturating_sub(2 * entry);
        let sum = taps.len() as u64 * (entry + allowed) * (p / 2);
        Self {
            must_fold: (sum >> 16) + p / 2 + 2 > allowed || !shorts.has_headroom(),
            latest: vec![simd.zero(); len],
            older: vec![[simd.zero(); 2]; len * taps.len().saturating_sub(1)],
            taps,
        }
    }

    /// The next term of W, from that of B.
    #[inline(always)]
    pub fn next(&mut self, modulus: ShortModulus<S>, term: &[S::V]) -> &[S::V] {
        if self.taps.is_empty() {
            return &[];
        }
        enter!(modulus.simd, || match self.taps.len() {
            degree if degree > modulus.burst => self.step::<0>(modulus, term),
            1 => self.step::<1>(modulus, term),
            2 => self.step::<2>(modulus, term),
            3 => self.step::<3>(modulus, term),
            _ => self.step::<0>(modulus, term),
        });
        &self.latest
    }

    /// `DEGREE` is that of g if the sums take no more than a burst, or 0 for any degree.
    #[inline(always)]
    fn step<const DEGREE: usize>(&mut self, modulus: ShortModulus<S>, term: &[S::V]) {
        let simd = modulus.simd;
        let degree = if DEGREE == 0 { self.taps.len() } else { DEGREE };
        let (first, later) = (self.taps[0], &self.taps[1..degree]);
        let must_fold = self.must_fold;
        let mut rest = &mut self.older[..];
        for (b, w) in term.iter().zip(&mut self.latest) {
            let mut pairs = simd.interleave(*b, *w);
            let mut sums = array!(|half| simd.products(pairs[half], first));
            let older;
            (older, rest) = rest.split_at_mut(later.len());
            for (&taps, older) in later.iter().zip(older) {
                if DEGREE == 0 && degree > modulus.burst {
                    sums = modulus.fold_all(sums);
                }
                (pairs, *older) = (*older, pairs);
                sums = array!(|half| simd.add_products(sums[half], pairs[half], taps));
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
