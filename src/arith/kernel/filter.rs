//! Sums of products of a long polynomial by a short one, term by term.

use super::modulus::Modulus;
use super::residues::CHUNK;
use super::simd::{MAX_LANES, Simd, vectorized};
use super::{Buffer, Kernel, Residues, ResiduesMut, Summation};
use crate::arith::{Field, Fp};

/// The polynomial `taps`·(`input` + `derived`′).
#[derive(Clone, Copy)]
pub(crate) struct Filter<'a> {
    pub taps: &'a [u64],
    pub input: Residues<'a>,
    pub derived: Option<Residues<'a>>,
}

/// Sums in flight at once, enough to hide the latency of a multiply-add.
const TILE: usize = 8;

impl Kernel {
    /// Writes the sum of `filters`, from its term of degree `start` on.
    pub fn filter(self, field: &Fp, filters: &[Filter], start: usize, mut out: ResiduesMut) {
        let terms = filters.iter().map(|f| f.taps.len()).sum();
        match Summation::of(field.p(), terms) {
            Some(summation) => filter_floats(self, field.p(), summation, filters, start, &mut out),
            None => plain(field, filters, start, out),
        }
    }
}

pub(super) fn plain(field: &Fp, filters: &[Filter], start: usize, mut out: ResiduesMut) {
    for i in 0..out.len() {
        let n = start + i;
        let term = |f: &Filter| match (f.input, f.derived) {
            (Residues::Long(input), None) => {
                let reached = &input[..input.len().min(n + 1)];
                let taps = f.taps.iter().skip(n + 1 - reached.len());
                field.dot(taps.copied().zip(reached.iter().rev().copied()))
            }
            _ => field.dot(f.taps.iter().zip((0..=n).rev()).map(|(tap, k)| {
                let slope = f
                    .derived
                    .map_or(0, |g| field.mul(&g.get(k + 1), &field.reduce(k as u64 + 1)));
                (*tap, field.add(&f.input.get(k), &slope))
            })),
        };
        out.set(
            i,
            filters.iter().fold(0, |sum, f| field.add(&sum, &term(f))),
        );
    }
}

vectorized! {
    fn filter_floats<'a, 'b>(
        simd, p: u64, summation: Summation, filters: &'a [Filter<'a>], start: usize, out: &'a mut ResiduesMut<'b>,
    ) {
        let modulus = Modulus::new(simd, p);
        let longest = filters.iter().map(|f| f.taps.len()).max().unwrap_or(0);
        let (tile, history) = (TILE * S::LANES, longest.saturating_sub(1).next_multiple_of(S::LANES));
        let chunk = (2 * CHUNK).min(out.len().max(1)).next_multiple_of(tile);
        let mut scratch = Buffer::zeros(3 * chunk + 2 * history + longest);
        let (sums, rest) = scratch.split_at_mut(chunk);
        let (window, rest) = rest.split_at_mut(history + chunk);
        let (slopes, taps) = rest.split_at_mut(history + chunk);
        for done in (0..out.len()).step_by(chunk) {
            let len = chunk.min(out.len() - done).next_multiple_of(tile);
            let (sums, window) = (&mut sums[..len], &mut window[..history + len]);
            sums.fill(0.0);
            for filter in filters {
                let absent = history.saturating_sub(start + done);
                let first = start + done + absent - history;
                window[..absent].fill(0.0);
                filter.input.load(first, &mut window[absent..]);
                if let Some(derived) = filter.derived {
                    slopes[..absent].fill(0.0);
                    derived.load(first + 1, &mut slopes[absent..history + len]);
                    add_weighted(modulus, window, slopes, (first + 1) as f64 - absent as f64);
                }
                let taps = &mut taps[..filter.taps.len()];
                Residues::from(filter.taps).load(0, taps);
                match summation {
                    Summation::Delayed => add_filtered::<S, false>(modulus, sums, window, taps),
                    Summation::Eager => add_filtered::<S, true>(modulus, sums, window, taps),
                }
            }
            for sum in simd.vectors_mut(sums) {
                *sum = modulus.canonical(*sum);
            }
            out.store(done, sums);
        }
    }
}

/// Adds (`weight` + n)·`slopes`_n to `window`_n.
#[inline(always)]
fn add_weighted<S: Simd>(modulus: Modulus<S>, window: &mut [f64], slopes: &[f64], weight: f64) {
    const RAMP: [f64; MAX_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    let simd = modulus.simd;
    let mut weights = simd.add(simd.splat(weight), simd.load(&RAMP));
    for (x, slope) in simd
        .vectors_mut(window)
        .iter_mut()
        .zip(simd.vectors(slopes))
    {
        *x = modulus.reduce(simd.add(*x, modulus.mul(*slope, weights)));
        weights = simd.add(weights, simd.splat(S::LANES as f64));
    }
}

/// Adds the product of `taps` and `window` to `sums`, which ends where the window does.
#[inline(always)]
fn add_filtered<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    sums: &mut [f64],
    window: &[f64],
    taps: &[f64],
) {
    let (simd, history) = (modulus.simd, window.len() - sums.len());
    assert!(taps.len() <= history + 1 && sums.len() <= window.len());
    for (t, tile) in simd
        .vectors_mut(sums)
        .as_chunks_mut::<TILE>()
        .0
        .iter_mut()
        .enumerate()
    {
        let mut running = *tile;
        for (k, tap) in taps.iter().enumerate() {
            let (tap, first) = (simd.splat(*tap), history + t * TILE * S::LANES - k);
            for (i, sum) in running.iter_mut().enumerate() {
                // SAFETY: k ≤ history, and the tile ends within `sums`, so within the window.
                let values = unsafe { simd.read(window.as_ptr().add(first + i * S::LANES)) };
                *sum = modulus.add_product::<EAGER>(*sum, values, tap);
            }
        }
        *tile = running;
    }
}
