//! Sums of products of long polynomials by short ones, over a short divisor.

use super::simd::MAX_PAIRS;
use super::taps::{Taps, tile};
use super::{ShortModulus, ShortSimd, Shorts, Tile, array, enter, with_simd};
use crate::arith::Field;
use crate::arith::kernel::filter::inverse_series;
use crate::arith::kernel::{Filter, ResiduesMut};

/// The inputs are processed in windows of this many terms, which stay in the first-level cache.
const CHUNK: usize = 2048;

/// A block of the quotient is two vectors, which are computed together. This is the longest.
const MAX_BLOCK: usize = 4 * MAX_PAIRS;

/// The weights with which a pair of terms enters a block of the quotient: one vector for the even
/// terms and one for the odd terms of each half of the block.
type Response<V> = Tile<V, 2, 2>;

impl Shorts {
    /// The 16-bit version of [`Kernel::filter`](crate::arith::kernel::Kernel::filter).
    pub fn filter(self, filters: &[Filter], divisor: &[u64], out: ResiduesMut) {
        with_simd!(self, |simd| self.filter_on(simd, filters, divisor, out))
    }

    /// A block of the quotient is linear in the earlier terms of the quotient and in the same block
    /// of the dividend. This returns the weights of the earlier terms, oldest first and padded to
    /// an even number, and then those of the first half of the dividend.
    #[inline(always)]
    fn responses<S: ShortSimd>(
        self,
        modulus: ShortModulus<S>,
        divisor: &[u64],
    ) -> Vec<Response<S::V>> {
        let (simd, block) = (modulus.simd, 2 * S::LANES);
        // Zeros before the series let a load shift it.
        let mut inverse = [0; 2 * MAX_BLOCK];
        let series = inverse_series(&self.field, divisor, block);
        for (slot, c) in inverse[block..].iter_mut().zip(series) {
            *slot = self.scaled(c);
        }
        let halves = |terms: &[i16]| [simd.load(terms), simd.load(&terms[S::LANES..])];
        let mut rows = vec![[simd.zero(); 2]; (divisor.len() - 1) % 2];
        let mut response = [0u16; MAX_BLOCK + 1];
        for c in divisor[1..].iter().rev() {
            let scale = simd.splat(self.scaled(self.field.neg(c)));
            let mut row = [simd.load(&response), simd.load(&response[S::LANES..])];
            for (k, (half, series)) in row.iter_mut().zip(halves(&inverse[block..])).enumerate() {
                let added = simd.sub(modulus.lift(modulus.mul(series, scale)), modulus.p);
                let sum = modulus.lift(simd.add(*half, added));
                simd.store(&mut response[1 + k * S::LANES..], sum);
                *half = modulus.balance(sum);
            }
            rows.push(row);
        }
        rows.extend((0..S::LANES).map(|m| halves(&inverse[block - m..])));
        let mut responses = Vec::with_capacity(rows.len() / 2);
        for [older, newer] in rows.as_chunks().0 {
            responses.push(array!(|k| simd.interleave(older[k], newer[k])));
        }
        responses
    }

    fn filter_on<S: ShortSimd>(
        self,
        simd: S,
        filters: &[Filter],
        divisor: &[u64],
        mut out: ResiduesMut,
    ) {
        let modulus = ShortModulus::new(simd, self);
        let history = filters
            .iter()
            .map(|f| f.taps.len())
            .fold(0, usize::max)
            .next_multiple_of(S::LANES);
        let chunk = CHUNK.min(out.len()).max(1).next_multiple_of(tile::<S>());
        let window = history + chunk;
        let behind = divisor.len() / 2 * 2;
        let mut taps = Taps::new(self);
        for (f, filter) in filters.iter().enumerate() {
            let tap = |k: usize| filter.taps.get(k).map_or(0, |c| *c);
            for k in (0..=filter.taps.len()).step_by(2) {
                taps.push(
                    f,
                    history - k,
                    [[tap(k), tap(k.wrapping_sub(1))], [tap(k + 1), tap(k)]],
                );
            }
        }
        let responses = (divisor != [1]).then(|| enter!(simd, || self.responses(modulus, divisor)));
        let mut windows = vec![0; filters.len() * window];
        let mut spare = Vec::new();
        let mut results = vec![0; behind + chunk];
        for done in (0..out.len()).step_by(chunk) {
            let len = chunk.min(out.len() - done).next_multiple_of(tile::<S>());
            let mut sources = Vec::with_capacity(filters.len());
            for (filter, window) in filters.iter().zip(windows.chunks_mut(window)) {
                let window = &mut window[..history + len];
                let Some(derived) = filter.derived else {
                    sources.push(filter.input.as_shorts(done, history, window));
                    continue;
                };
                spare.resize(2 * window.len(), 0);
                let (first, second) = spare.split_at_mut(window.len());
                let terms = filter.input.as_shorts(done, history, first);
                let derived = derived.as_shorts(done + 1, history, second);
                let weight = self.field.integer(done as i64 + 1 - history as i64);
                enter!(simd, || self.add_weighted(
                    modulus,
                    [terms, derived],
                    weight,
                    window
                ));
                sources.push(window);
            }
            let read = if filters.is_empty() { len } else { 0 };
            out.update_shorts(
                done,
                [behind, read],
                &mut results[..behind + len],
                |terms| {
                    let sums = &mut terms[behind + read..];
                    enter!(simd, || taps.sum(modulus, &sources, sums));
                    if let Some(responses) = &responses {
                        enter!(simd, || self.divide(modulus, responses, terms));
                    }
                },
            );
        }
    }

    /// Writes `terms`_n + (`first` + n)·`derived`_n, as signed numbers below p in size.
    #[inline(always)]
    fn add_weighted<S: ShortSimd>(
        self,
        modulus: ShortModulus<S>,
        [terms, derived]: [&[u16]; 2],
        first: u64,
        out: &mut [u16],
    ) {
        let simd = modulus.simd;
        let ramp: [_; 2 * MAX_PAIRS] = std::array::from_fn(|n| self.scaled(first + n as u64));
        let leap = simd.sub(
            modulus.lift(simd.splat(self.scaled(S::LANES as u64))),
            modulus.p,
        );
        let mut weights = modulus.lift(simd.load(&ramp));
        let inputs = terms
            .chunks_exact(S::LANES)
            .zip(derived.chunks_exact(S::LANES));
        for (out, (terms, derived)) in out.chunks_exact_mut(S::LANES).zip(inputs) {
            let product = modulus.mul(simd.load(derived), weights);
            simd.store(
                out,
                simd.add(simd.sub(simd.load(terms), modulus.p), modulus.lift(product)),
            );
            weights = modulus.lift(simd.add(weights, leap));
        }
    }

    /// Divides in place. The slice starts with the last terms of the quotient so far, on which the
    /// first block depends.
    #[inline(always)]
    fn divide<S: ShortSimd>(
        self,
        modulus: ShortModulus<S>,
        responses: &[Response<S::V>],
        terms: &mut [u16],
    ) {
        // How many pairs of products a folded sum can take.
        let burst = (self.room() / self.field.p().pow(2)) as usize;
        match burst >= S::PAIRS {
            true => divide::<S, true>(modulus, responses, terms, burst),
            false => divide::<S, false>(modulus, responses, terms, burst),
        }
    }
}

/// The loop of [`Shorts::divide`]. `IS_SHORT` says that half a block fits in a burst, which lets the
/// compiler unroll its sums.
#[inline(always)]
fn divide<S: ShortSimd, const IS_SHORT: bool>(
    modulus: ShortModulus<S>,
    responses: &[Response<S::V>],
    terms: &mut [u16],
    burst: usize,
) {
    let (simd, len) = (modulus.simd, 2 * S::LANES);
    let (earlier, own) = responses.split_at(responses.len() - S::PAIRS);
    let behind = 2 * earlier.len();
    for start in (behind..terms.len()).step_by(len) {
        let (known, block) = terms[start - behind..][..behind + len].split_at_mut(behind);
        let known = &known.as_chunks().0[..earlier.len()];
        let pairs = &block.as_chunks().0[..S::LANES];
        // The second half of the dividend acts on the second half of the quotient as the first does
        // on the first, so the two share their loads.
        let mut sums = modulus.add_products(
            [[simd.zero(); 2]; 3],
            &own[..S::PAIRS],
            if IS_SHORT { usize::MAX } else { burst },
            #[inline(always)]
            |m, response, i, k| {
                (
                    simd.broadcast(&pairs[m + i / 2 * S::PAIRS]),
                    response[i % 2][k],
                )
            },
        );
        if pairs.len() + known.len() > burst {
            sums = modulus.fold_tile(sums);
        }
        // The previous block of the quotient is used last, so that the processor can start this
        // block before that one is finished.
        let [low, across, high] = sums;
        let sums = modulus.fold_tile(modulus.add_products(
            [low, array!(|k| simd.add_sums(across[k], high[k]))],
            earlier,
            burst,
            #[inline(always)]
            |m, response, i, k| (simd.broadcast(&known[m]), response[i][k]),
        ));
        for (half, [even, odd]) in block.chunks_exact_mut(S::LANES).zip(sums) {
            simd.store(half, modulus.lift(modulus.narrow(even, odd)));
        }
    }
}
