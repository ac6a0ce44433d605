//! Sums of products of long polynomials by short ones, divided by a short polynomial, term by term.
//! As in signal processing, such a product is called a filter, and the coefficients of its short
//! factor are its taps.

use super::modulus::Modulus;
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

impl<'a> Filter<'a> {
    pub fn new(taps: &'a [u64], input: Residues<'a>) -> Self {
        Self {
            taps,
            input,
            derived: None,
        }
    }
}

/// This many vectors of sums are computed together, which is enough to hide the latency of a
/// multiply-add.
const TILE: usize = 12;

/// This many terms of a quotient are computed together.
const BLOCK: usize = 16;

/// The windows of the inputs hold this many floats in all, so that they stay in the first-level
/// cache.
const WINDOW_FLOATS: usize = 2560;

/// From this many terms on, a kernel on 16 bits pays for its set-up.
#[cfg(target_arch = "x86_64")]
pub(super) const SHORTS_LEN: usize = 256;

impl Kernel {
    /// Divides a series by a polynomial that is not zero at 0, in place.
    pub fn divide(self, field: &Fp, terms: ResiduesMut, divisor: &[u64]) {
        self.filter(field, &[], divisor, terms);
    }

    /// Writes the first terms of the series (Σ `filters`)/`divisor`. The divisor is not zero at 0.
    /// Without filters, the dividend is `out` itself.
    pub fn filter(self, field: &Fp, filters: &[Filter], divisor: &[u64], mut out: ResiduesMut) {
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.shorts(field).filter(|_| out.len() >= SHORTS_LEN) {
            return shorts.filter(filters, divisor, out);
        }
        let terms: usize = filters.iter().map(|f| f.taps.len()).sum();
        let dividing = if divisor != [1] {
            divisor.len() + BLOCK
        } else {
            0
        };
        match Summation::of(field.p(), terms.max(dividing)) {
            Some(summation) => filter_floats(self, field, summation, filters, divisor, &mut out),
            None => plain(field, filters, divisor, out),
        }
    }
}

fn plain(field: &Fp, filters: &[Filter], divisor: &[u64], mut out: ResiduesMut) {
    let mut terms = match filters {
        [] => out.as_residues().to_vec(),
        _ => vec![0; out.len()],
    };
    for filter in filters {
        let mut input = filter.input.slice(0..terms.len()).to_vec();
        if let Some(derived) = filter.derived {
            input.resize(terms.len(), 0);
            for (k, term) in (1..).zip(&mut input) {
                *term = field.add(term, &field.mul(&derived.get(k), &field.reduce(k as u64)));
            }
        }
        for (n, term) in terms.iter_mut().enumerate() {
            let reached = &input[..input.len().min(n + 1)];
            let taps = filter.taps.iter().skip(n + 1 - reached.len());
            *term = field.add(
                term,
                &field.dot(taps.copied().zip(reached.iter().rev().copied())),
            );
        }
    }
    divide_plainly(field, &mut terms, divisor);
    out.copy_from(terms[..].into());
}

fn divide_plainly(field: &Fp, terms: &mut [u64], divisor: &[u64]) {
    let scale = field
        .inv(&divisor[0])
        .expect("the divisor is not zero at 0");
    for n in 0..terms.len() {
        let known = field.dot(
            divisor[1..]
                .iter()
                .copied()
                .zip(terms[..n].iter().rev().copied()),
        );
        terms[n] = field.mul(&field.sub(&terms[n], &known), &scale);
    }
}

/// The first terms of 1/`divisor`.
pub(super) fn inverse_series(field: &Fp, divisor: &[u64], len: usize) -> Vec<u64> {
    let mut inverse = vec![0; len];
    inverse[0] = 1;
    divide_plainly(field, &mut inverse, divisor);
    inverse
}

/// A block of the quotient is linear in the earlier terms of the quotient and in the same block of
/// the dividend. This returns the rows of that linear map: those of the earlier terms, oldest
/// first, and then those of the dividend.
fn responses(field: &Fp, divisor: &[u64]) -> Vec<[u64; BLOCK]> {
    let inverse = inverse_series(field, divisor, BLOCK);
    let mut response = [0; BLOCK];
    let earlier = divisor[1..].iter().rev().map(|c| {
        response.copy_within(..BLOCK - 1, 1);
        response[0] = 0;
        field.add_scaled(&mut response, &inverse, &field.neg(c));
        response
    });
    let own =
        (0..BLOCK).map(|m| std::array::from_fn(|n| n.checked_sub(m).map_or(0, |k| inverse[k])));
    earlier.chain(own).collect()
}

/// The taps whose degrees are congruent modulo the number of lanes. Each is stored with the index
/// of the vector at which its window starts.
#[derive(Default)]
struct Phase {
    single: Vec<(usize, f64)>,
    /// Two taps whose windows are one vector apart, and so share their loads.
    double: Vec<(usize, [f64; 2])>,
}

fn phases(filters: &[Filter], lanes: usize, history: usize, window: usize) -> Vec<Phase> {
    let phase = |first: usize| {
        let mut phase = Phase::default();
        for (f, filter) in filters.iter().enumerate() {
            for k in (first..filter.taps.len()).step_by(2 * lanes) {
                let start = (f * window + history) / lanes - k / lanes;
                match (filter.taps[k], filter.taps.get(k + lanes)) {
                    (0, None | Some(0)) => {}
                    (tap, None | Some(0)) => phase.single.push((start, tap as f64)),
                    (tap, Some(&older)) => {
                        phase.double.push((start - 1, [older as f64, tap as f64]))
                    }
                }
            }
        }
        phase
    };
    (0..lanes).rev().map(phase).collect()
}

vectorized! {
    fn filter_floats<'a, 'b>(
        simd,
        field: &'a Fp,
        summation: Summation,
        filters: &'a [Filter<'a>],
        divisor: &'a [u64],
        out: &'a mut ResiduesMut<'b>,
    ) {
        let modulus = Modulus::new(simd, field.p());
        let longest = filters.iter().map(|f| f.taps.len()).fold(1, usize::max);
        let tile = TILE * S::LANES;
        let history = (longest - 1) / S::LANES * S::LANES;
        let chunk = (WINDOW_FLOATS / (filters.len() + 2)).max(history).min(out.len()).max(1).next_multiple_of(tile);
        let window = history + chunk;
        let behind = (divisor.len() - 1).next_multiple_of(S::LANES);
        let mut scratch = Buffer::zeros(filters.len() * window + 2 * chunk + behind);
        let (windows, rest) = scratch.split_at_mut(filters.len() * window);
        let (shifted, results) = rest.split_at_mut(chunk);
        let phases = phases(filters, S::LANES, history, window);
        let responses = (divisor != [1]).then(|| {
            let rows = responses(field, divisor);
            let mut table = Buffer::zeros(rows.len() * BLOCK);
            Residues::from(rows.as_flattened()).load(0, &mut table);
            table
        });
        let mut carried = [simd.splat(0.0); MAX_LANES];
        for done in (0..out.len()).step_by(chunk) {
            let len = chunk.min(out.len() - done).next_multiple_of(tile);
            for (filter, window) in filters.iter().zip(windows.chunks_mut(window)) {
                window.copy_within(chunk.., 0);
                let fresh = &mut window[history..][..len];
                filter.input.load(done, fresh);
                if let Some(derived) = filter.derived {
                    derived.load(done + 1, &mut shifted[..len]);
                    add_weighted(modulus, fresh, shifted, (done + 1) as f64);
                }
            }
            results.copy_within(chunk.., 0);
            let windows = simd.vectors(windows);
            let sums = &mut results[behind..][..len];
            match summation {
                _ if filters.is_empty() => out.as_residues().load(done, sums),
                Summation::Delayed => sum_taps::<S, false>(modulus, &phases, windows, &mut carried, simd.vectors_mut(sums)),
                Summation::Eager => sum_taps::<S, true>(modulus, &phases, windows, &mut carried, simd.vectors_mut(sums)),
            }
            match (&responses, summation) {
                (None, _) => {}
                (Some(table), Summation::Delayed) => divide::<S, false>(modulus, table, &mut results[..behind + len], behind),
                (Some(table), Summation::Eager) => divide::<S, true>(modulus, table, &mut results[..behind + len], behind),
            }
            for result in simd.vectors_mut(&mut results[behind..][..len]) {
                *result = modulus.lift(*result);
            }
            out.store(done, &results[behind..][..len]);
        }
    }
}

/// Adds (`weight` + n)·`shifted`_n to `window`_n.
#[inline(always)]
fn add_weighted<S: Simd>(modulus: Modulus<S>, window: &mut [f64], shifted: &[f64], weight: f64) {
    const RAMP: [f64; MAX_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
    let simd = modulus.simd;
    let mut weights = simd.add(simd.splat(weight), simd.load(&RAMP));
    for (x, term) in simd
        .vectors_mut(window)
        .iter_mut()
        .zip(simd.vectors(shifted))
    {
        *x = modulus.reduce(simd.add(*x, modulus.mul(*term, weights)));
        weights = simd.add(weights, simd.splat(S::LANES as f64));
    }
}

/// Sums the products by Horner's rule over the phases. Between two phases the sums move up by one
/// lane, so that every load is aligned. `carried` holds the lanes that move in from the previous
/// tile.
#[inline(always)]
fn sum_taps<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    phases: &[Phase],
    windows: &[S::V],
    carried: &mut [S::V; MAX_LANES],
    sums: &mut [S::V],
) {
    let simd = modulus.simd;
    for (t, tile) in sums.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
        let mut running = [simd.splat(0.0); TILE];
        for (phase, carried) in phases.iter().zip(carried.iter_mut()) {
            for sum in &mut running {
                (*sum, *carried) = (simd.shift_in(*carried, *sum), *sum);
            }
            for &(first, [older, tap]) in &phase.double {
                let values = &windows[first + t * TILE..][..=TILE];
                for (i, sum) in running.iter_mut().enumerate() {
                    *sum = modulus.add_product::<EAGER>(*sum, values[i], simd.splat(older));
                    *sum = modulus.add_product::<EAGER>(*sum, values[i + 1], simd.splat(tap));
                }
            }
            for &(first, tap) in &phase.single {
                for (sum, values) in running.iter_mut().zip(&windows[first + t * TILE..][..TILE]) {
                    *sum = modulus.add_product::<EAGER>(*sum, *values, simd.splat(tap));
                }
            }
        }
        for (out, sum) in tile.iter_mut().zip(running) {
            *out = modulus.reduce(sum);
        }
    }
}

/// Divides the terms from index `first` on, in place. The terms before that index are the quotient
/// so far.
#[inline(always)]
fn divide<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    responses: &[f64],
    terms: &mut [f64],
    first: usize,
) {
    let simd = modulus.simd;
    let width = BLOCK / S::LANES;
    let degree = responses.len() / BLOCK - BLOCK;
    let (earlier, own) = simd.vectors(responses).split_at(degree * width);
    let own = &own[..BLOCK * width];
    for start in (first..terms.len()).step_by(BLOCK) {
        let (known, block) = terms[start - degree..].split_at_mut(degree);
        let block = &mut block[..BLOCK];
        // The second half of the dividend does not affect the first half of the quotient. It also
        // gets separate sums, which shortens the chain of additions.
        let (mut sums, mut later) = ([simd.splat(0.0); BLOCK / 4], [simd.splat(0.0); BLOCK / 4]);
        for m in 0..BLOCK / 2 {
            let n = m + BLOCK / 2;
            for v in 0..width {
                sums[v] =
                    modulus.add_product::<EAGER>(sums[v], own[m * width + v], simd.splat(block[m]));
            }
            for v in width / 2..width {
                later[v] = modulus.add_product::<EAGER>(
                    later[v],
                    own[n * width + v],
                    simd.splat(block[n]),
                );
            }
        }
        // Two sets of sums take the earlier terms in turn, to hide the latency of a multiply-add.
        let (twos, rest) = known.as_chunks::<2>();
        for (terms, responses) in twos.iter().zip(earlier.chunks_exact(2 * width)) {
            for v in 0..width {
                sums[v] = modulus.add_product::<EAGER>(sums[v], responses[v], simd.splat(terms[0]));
                later[v] = modulus.add_product::<EAGER>(
                    later[v],
                    responses[width + v],
                    simd.splat(terms[1]),
                );
            }
        }
        if let [term] = rest {
            let response = &earlier[earlier.len() - width..];
            for v in 0..width {
                sums[v] = modulus.add_product::<EAGER>(sums[v], response[v], simd.splat(*term));
            }
        }
        for v in 0..width {
            sums[v] = simd.add(sums[v], later[v]);
        }
        for (out, sum) in simd.vectors_mut(block).iter_mut().zip(sums) {
            *out = modulus.reduce(sum);
        }
    }
}
