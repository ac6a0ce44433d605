//! Sums of products of long polynomials by short ones, over a short divisor.

use std::arch::x86_64::*;

use super::taps::{TILE, Taps};
use super::{LANES, ShortModulus, Shorts, Vector, add_products, broadcast, join, load, store};
use crate::arith::Field;
use crate::arith::kernel::filter::inverse_series;
use crate::arith::kernel::{Filter, ResiduesMut};

/// The inputs are processed in windows of this many terms, which stay in the first-level cache.
const CHUNK: usize = 2048;

/// This many terms of a quotient are computed together.
const BLOCK: usize = 2 * LANES;

/// The weights with which a pair of terms enters a block of the quotient: one vector for the even
/// terms and one for the odd terms of each half of the block.
type Response = [Vector; 4];

impl Shorts {
    /// The 16-bit version of [`Kernel::filter`](crate::arith::kernel::Kernel::filter).
    pub fn filter(self, filters: &[Filter], divisor: &[u64], out: ResiduesMut) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { self.filter_on_avx2(filters, divisor, out) }
    }

    /// A block of the quotient is linear in the earlier terms of the quotient and in the same block
    /// of the dividend. This returns the weights of the earlier terms, oldest first and padded to
    /// an even number, and then those of the dividend.
    #[target_feature(enable = "avx2")]
    fn responses(self, modulus: ShortModulus, divisor: &[u64]) -> Vec<Response> {
        // Zeros before the series let a load shift it.
        let mut inverse = [0; 2 * BLOCK];
        for (slot, c) in inverse[BLOCK..]
            .iter_mut()
            .zip(inverse_series::<BLOCK>(&self.field, divisor))
        {
            *slot = self.scaled(c);
        }
        let halves = |terms: &[i16]| [load(terms), load(&terms[LANES..])];
        let mut rows = vec![[_mm256_setzero_si256(); 2]; (divisor.len() - 1) % 2];
        let mut response = [0u16; BLOCK + 1];
        for c in divisor[1..].iter().rev() {
            let scale = _mm256_set1_epi16(self.scaled(self.field.neg(c)));
            let mut row = [load(&response), load(&response[LANES..])];
            for (k, (half, series)) in row.iter_mut().zip(halves(&inverse[BLOCK..])).enumerate() {
                let added = _mm256_sub_epi16(modulus.lift(modulus.mul(series, scale)), modulus.p);
                let sum = modulus.lift(_mm256_add_epi16(*half, added));
                store(&mut response[1 + k * LANES..], sum);
                *half = modulus.balance(sum);
            }
            rows.push(row);
        }
        rows.extend((0..BLOCK).map(|m| halves(&inverse[BLOCK - m..])));
        let two_rows = |[older, newer]: &[[Vector; 2]; 2]| {
            let even = |k: usize| join(older[k], _mm256_slli_epi32::<16>(newer[k]));
            let odd = |k: usize| join(_mm256_srli_epi32::<16>(older[k]), newer[k]);
            [even(0), odd(0), even(1), odd(1)]
        };
        rows.as_chunks().0.iter().map(two_rows).collect()
    }

    #[target_feature(enable = "avx2")]
    fn filter_on_avx2(self, filters: &[Filter], divisor: &[u64], mut out: ResiduesMut) {
        let modulus = ShortModulus::new(self);
        let history = filters
            .iter()
            .map(|f| f.taps.len())
            .fold(0, usize::max)
            .next_multiple_of(LANES);
        let chunk = CHUNK.min(out.len()).max(1).next_multiple_of(TILE);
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
        let responses = (divisor != [1]).then(|| self.responses(modulus, divisor));
        let mut windows = vec![0; filters.len() * window];
        let mut spare = Vec::new();
        let mut results = vec![0; behind + chunk];
        for done in (0..out.len()).step_by(chunk) {
            let len = chunk.min(out.len() - done).next_multiple_of(TILE);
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
                self.add_weighted(modulus, [terms, derived], weight, window);
                sources.push(window);
            }
            let read = if filters.is_empty() { len } else { 0 };
            out.update_shorts(
                done,
                [behind, read],
                &mut results[..behind + len],
                |terms| {
                    taps.sum(modulus, &sources, &mut terms[behind + read..]);
                    if let Some(responses) = &responses {
                        self.divide(modulus, responses, terms);
                    }
                },
            );
        }
    }

    /// Writes `terms`_n + (`first` + n)·`derived`_n, as signed numbers below p in size.
    #[target_feature(enable = "avx2")]
    fn add_weighted(
        self,
        modulus: ShortModulus,
        [terms, derived]: [&[u16]; 2],
        first: u64,
        out: &mut [u16],
    ) {
        let ramp: [_; LANES] = std::array::from_fn(|n| self.scaled(first + n as u64));
        let leap = _mm256_sub_epi16(
            modulus.lift(_mm256_set1_epi16(self.scaled(LANES as u64))),
            modulus.p,
        );
        let mut weights = modulus.lift(load(&ramp));
        let inputs = terms.chunks_exact(LANES).zip(derived.chunks_exact(LANES));
        for (out, (terms, derived)) in out.chunks_exact_mut(LANES).zip(inputs) {
            let product = modulus.mul(load(derived), weights);
            store(
                out,
                _mm256_add_epi16(
                    _mm256_sub_epi16(load(terms), modulus.p),
                    modulus.lift(product),
                ),
            );
            weights = modulus.lift(_mm256_add_epi16(weights, leap));
        }
    }

    /// Divides in place. The slice starts with the last terms of the quotient so far, on which the
    /// first block depends.
    #[target_feature(enable = "avx2")]
    fn divide(self, modulus: ShortModulus, responses: &[Response], terms: &mut [u16]) {
        // How many pairs of products a folded sum can take.
        let burst = (self.room() / self.field.p().pow(2)) as usize;
        match burst {
            LANES.. => divide::<LANES>(modulus, responses, terms, burst),
            4.. => divide::<4>(modulus, responses, terms, burst),
            _ => divide::<1>(modulus, responses, terms, burst),
        }
    }
}

/// The number of pairs in half a block.
const HALF: usize = LANES / 2;

/// The loop of [`Shorts::divide`]. `BURST` divides the number of pairs in a block, and is at most
/// `burst`.
#[target_feature(enable = "avx2")]
fn divide<const BURST: usize>(
    modulus: ShortModulus,
    responses: &[Response],
    terms: &mut [u16],
    burst: usize,
) {
    let (earlier, own) = responses
        .split_last_chunk::<LANES>()
        .expect("a block has its responses");
    let behind = 2 * earlier.len();
    for start in (behind..terms.len()).step_by(BLOCK) {
        let (known, block) = terms[start - behind..][..behind + BLOCK].split_at_mut(behind);
        let pairs = &block.as_chunks().0[..LANES];
        // The second half of the dividend does not affect the first half of the quotient.
        let mut sums = [_mm256_setzero_si256(); 4];
        sums = add_half::<0, BURST>(modulus, sums, &pairs[..HALF], &own[..HALF]);
        sums = add_half::<2, BURST>(modulus, sums, &pairs[HALF..], &own[HALF..]);
        if BURST > HALF && LANES + earlier.len() > burst {
            sums = modulus.fold_all(sums);
        }
        // The previous block of the quotient is used last, so that the processor can start this
        // block before that one is finished.
        let known = &known.as_chunks().0[..earlier.len()];
        let [sums] = modulus.add_products([sums], earlier, burst, |m, response, _, k| {
            (broadcast(&known[m]), response[k])
        });
        let sums = modulus.fold_all(sums);
        store(block, modulus.lift(modulus.narrow(sums[0], sums[1])));
        store(
            &mut block[LANES..],
            modulus.lift(modulus.narrow(sums[2], sums[3])),
        );
    }
}

/// Adds half a block to the sums from `FIRST` on, and folds them after each `BURST` pairs.
#[target_feature(enable = "avx2")]
#[inline]
fn add_half<const FIRST: usize, const BURST: usize>(
    modulus: ShortModulus,
    mut sums: Response,
    pairs: &[[u16; 2]],
    responses: &[Response],
) -> Response {
    for m in 0..HALF {
        for k in FIRST..4 {
            sums[k] = add_products(sums[k], broadcast(&pairs[m]), responses[m][k]);
            if (m + 1) % BURST == 0 {
                sums[k] = modulus.fold(sums[k]);
            }
        }
    }
    sums
}
