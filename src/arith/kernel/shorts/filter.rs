//! Sums of products of long polynomials by short ones, over a short divisor.

use std::arch::x86_64::*;

use super::taps::{TILE, Taps};
use super::{LANES, Modulus, Shorts, Vector, add_products, load, pair, store, vector};
use crate::arith::kernel::filter::responses;
use crate::arith::kernel::{Filter, ResiduesMut};

/// Terms between two moves of the windows, which stay in the first-level cache.
const CHUNK: usize = 2048;

/// Terms of a quotient that are found at once.
const BLOCK: usize = 2 * LANES;

/// What a pair of terms adds to a block: to the even and the odd terms of each of its vectors.
type Response = [Vector; 4];

impl Shorts {
    /// As [`Kernel::filter`](crate::arith::kernel::Kernel::filter).
    pub fn filter(self, filters: &[Filter], divisor: &[u64], out: ResiduesMut) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { self.filter_on_avx2(filters, divisor, out) }
    }

    /// For an even number of earlier terms, oldest first, and then those of the dividend.
    fn responses(self, divisor: &[u64]) -> Vec<Response> {
        let even_degree = [divisor, &[0][..(divisor.len() - 1) % 2]].concat();
        let rows = responses::<BLOCK>(&self.field, &even_degree);
        let two_rows = |[older, newer]: &[[u64; BLOCK]; 2]| {
            let terms = |first: usize| {
                let at = |row: &[u64; BLOCK], lane: usize| self.scaled(row[first + 2 * lane]);
                vector(std::array::from_fn(|lane| {
                    pair(at(older, lane), at(newer, lane))
                }))
            };
            [0, 1, LANES, LANES + 1].map(terms)
        };
        rows.as_chunks().0.iter().map(two_rows).collect()
    }

    #[target_feature(enable = "avx2")]
    fn filter_on_avx2(self, filters: &[Filter], divisor: &[u64], mut out: ResiduesMut) {
        let modulus = Modulus::new(self);
        let history = filters
            .iter()
            .map(|f| f.taps.len())
            .fold(0, usize::max)
            .next_multiple_of(LANES);
        let chunk = CHUNK.min(out.len()).max(1).next_multiple_of(TILE);
        let (window, behind, mut taps) = (history + chunk, divisor.len() / 2 * 2, Taps::new(self));
        for (f, filter) in filters.iter().enumerate() {
            let tap = |k: usize| filter.taps.get(k).map_or(0, |c| *c);
            for k in (0..=filter.taps.len()).step_by(2) {
                taps.push(
                    f * window + history - k,
                    [[tap(k), tap(k.wrapping_sub(1))], [tap(k + 1), tap(k)]],
                );
            }
        }
        let responses = (behind > 0).then(|| self.responses(divisor));
        let (mut windows, mut results) = (vec![0; filters.len() * window], vec![0; behind + chunk]);
        for done in (0..out.len()).step_by(chunk) {
            results.copy_within(chunk.., 0);
            let len = chunk.min(out.len() - done).next_multiple_of(TILE);
            let sums = &mut results[behind..][..len];
            for (filter, window) in filters.iter().zip(windows.chunks_mut(window)) {
                window.copy_within(chunk.., 0);
                let fresh = &mut window[history..][..len];
                filter.input.load_short(done, fresh);
                if let Some(derived) = filter.derived {
                    derived.load_short(done + 1, sums);
                    self.add_weighted(modulus, fresh, sums, done as u64 + 1);
                }
            }
            taps.sum(modulus, &windows, sums);
            if let Some(responses) = &responses {
                self.divide(modulus, responses, &mut results[..behind + len]);
            }
            out.store_short(done, &results[behind..][..len]);
        }
    }

    /// Adds (`first` + n)·`slopes`_n to `window`_n, which leaves signed numbers below p in size.
    #[target_feature(enable = "avx2")]
    fn add_weighted(self, modulus: Modulus, window: &mut [u16], slopes: &[u16], first: u64) {
        let ramp: [_; LANES] =
            std::array::from_fn(|n| self.scaled(self.field.reduce(first + n as u64)));
        let leap = _mm256_sub_epi16(
            modulus.lift(_mm256_set1_epi16(self.scaled(LANES as u64))),
            modulus.p,
        );
        let mut weights = modulus.lift(load(&ramp));
        for (terms, slopes) in window
            .chunks_exact_mut(LANES)
            .zip(slopes.chunks_exact(LANES))
        {
            let product = modulus.lift(modulus.mul(load(slopes), weights));
            store(
                terms,
                _mm256_add_epi16(_mm256_sub_epi16(load(terms), modulus.p), product),
            );
            weights = modulus.lift(_mm256_add_epi16(weights, leap));
        }
    }

    /// Divides in place. The terms that the first block reaches back to are the quotient so far.
    #[target_feature(enable = "avx2")]
    fn divide(self, modulus: Modulus, responses: &[Response], terms: &mut [u16]) {
        let (reach, burst) = (
            responses.len(),
            (self.room() / self.field.p().pow(2)) as usize,
        );
        for start in (0..=terms.len() - 2 * reach).step_by(BLOCK) {
            let terms = &mut terms[start..][..2 * reach];
            let pairs = terms.as_chunks::<2>().0;
            let (own, later) = (reach - LANES, reach - LANES / 2);
            // The second half of a block does not reach the first. The block before is needed last, so
            // that the two overlap in time.
            let mut sums = [_mm256_setzero_si256(); 4];
            sums = add_responses::<2>(modulus, sums, &pairs[later..], &responses[later..], burst);
            sums = add_responses::<0>(
                modulus,
                sums,
                &pairs[own..later],
                &responses[own..later],
                burst,
            );
            sums = add_responses::<0>(modulus, sums, &pairs[..own], &responses[..own], burst);
            for (out, [even, odd]) in terms[2 * reach - BLOCK..]
                .chunks_exact_mut(LANES)
                .zip(sums.as_chunks().0)
            {
                store(out, modulus.lift(modulus.narrow(*even, *odd)));
            }
        }
    }
}

/// Adds to the sums from `FIRST` on, and folds them after each `burst` pairs and at the end.
#[target_feature(enable = "avx2")]
#[inline]
fn add_responses<const FIRST: usize>(
    modulus: Modulus,
    mut sums: Response,
    pairs: &[[u16; 2]],
    responses: &[Response],
    burst: usize,
) -> Response {
    let mut done = 0;
    while done < pairs.len() {
        let end = pairs.len().min(done + burst);
        for (two, response) in pairs[done..end].iter().zip(&responses[done..end]) {
            // SAFETY: two halves are a word, which may be read at any address. One load broadcasts it.
            let two = _mm256_set1_epi32(unsafe { two.as_ptr().cast::<i32>().read_unaligned() });
            for k in FIRST..sums.len() {
                sums[k] = add_products(sums[k], two, response[k]);
            }
        }
        for sum in &mut sums[FIRST..] {
            *sum = modulus.fold(*sum);
        }
        done = end;
    }
    sums
}
