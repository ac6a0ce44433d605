//! The number-theoretic transform, modulo up to four primes just below 2^49.
//!
//! A spectrum is the transform of a polynomial. The order of its values differs between kernels.
//! Throughout this folder q is the prime of the transform, and the values of a spectrum are below
//! 2q in absolute value.

mod butterflies;
mod integers;
mod roots;

use std::sync::Arc;

use super::modulus::{FLOAT_LIMIT, Modulus};
use super::residues::{CHUNK, to_float};
use super::simd::{Simd, vectorized};
use super::{Buffer, Kernel, Residues, ResiduesMut};
use crate::arith::{Field, Fp};
pub(crate) use roots::PRIMES;
use roots::Roots;

/// The shortest transform: one square of the widest vectors.
pub(crate) const MIN_LEN: usize = 64;

/// Transforms of one length, a power of two, modulo one of [`PRIMES`].
pub(crate) struct Transform {
    kernel: Kernel,
    len: usize,
    roots: Arc<Roots>,
}

impl Transform {
    pub fn new(kernel: Kernel, prime: usize, len: usize) -> Self {
        assert!(len.is_power_of_two() && len >= MIN_LEN);
        Self {
            kernel,
            len,
            roots: Roots::shared(kernel, prime, len / kernel.lanes()),
        }
    }

    /// The largest size of a residue that [`Self::forward`] has balanced.
    pub fn balanced_size(p: u64) -> u64 {
        if p < FLOAT_LIMIT { p / 2 + 1 } else { p }
    }

    /// Writes the spectrum of `input`, whose residues are below `p`. If `balances` is true, they
    /// are first moved to the range from −p/2 to p/2.
    pub fn forward(&self, p: u64, balances: bool, input: Residues, spectrum: &mut [f64]) {
        assert!(input.len() <= self.len && spectrum.len() == self.len);
        forward(self.kernel, &self.roots, p, balances, input, spectrum);
    }

    /// Replaces a product of spectra by `len` times the cyclic product, for [`recombine`].
    pub fn inverse(&self, spectrum: &mut [f64]) {
        assert_eq!(spectrum.len(), self.len);
        inverse(self.kernel, &self.roots, spectrum);
    }

    /// Multiplies `target` by `factor` and adds the products of the `pairs`, point by point.
    /// Without a factor, the old target is dropped.
    pub fn multiply(&self, target: &mut [f64], factor: Option<&[f64]>, pairs: &[(&[f64], &[f64])]) {
        multiply(self.kernel, self.roots.field.p(), target, factor, pairs);
    }
}

vectorized! {
    fn forward<'a>(simd, roots: &'a Roots, p: u64, balances: bool, input: Residues<'a>, spectrum: &'a mut [f64]) {
        let modulus = Modulus::new(simd, roots.field.p());
        match input {
            Residues::Long(words) if p >= FLOAT_LIMIT => load_wide(modulus, words, spectrum),
            _ if balances => for (c, chunk) in spectrum.chunks_mut(CHUNK).enumerate() {
                let own = Modulus::new(simd, p);
                input.load(c * CHUNK, chunk);
                for term in simd.vectors_mut(chunk) {
                    *term = own.reduce(*term);
                }
            },
            _ => input.load(0, spectrum),
        }
        butterflies::forward(modulus, &roots.forward, simd.vectors_mut(spectrum));
    }
}

/// Loads residues that are too large for floats, by reducing their high and low 32 bits separately.
#[inline(always)]
fn load_wide<S: Simd>(modulus: Modulus<S>, words: &[u64], spectrum: &mut [f64]) {
    let simd = modulus.simd;
    let mut highs = Buffer::zeros(CHUNK);
    spectrum[words.len()..].fill(0.0);
    for (words, lows) in words.chunks(CHUNK).zip(spectrum.chunks_mut(CHUNK)) {
        highs[words.len()..].fill(0.0);
        for ((word, low), high) in words.iter().zip(lows.iter_mut()).zip(highs.iter_mut()) {
            (*low, *high) = (to_float(word & 0xFFFF_FFFF), to_float(word >> 32));
        }
        for (low, high) in simd.vectors_mut(lows).iter_mut().zip(simd.vectors(&highs)) {
            *low = simd.add(*low, modulus.mul(*high, simd.splat((1u64 << 32) as f64)));
        }
    }
}

vectorized! {
    fn inverse<'a>(simd, roots: &'a Roots, spectrum: &'a mut [f64]) {
        butterflies::inverse(Modulus::new(simd, roots.field.p()), &roots.inverse, simd.vectors_mut(spectrum));
    }
}

vectorized! {
    fn multiply<'a>(simd, q: u64, target: &'a mut [f64], factor: Option<&'a [f64]>, pairs: &'a [(&'a [f64], &'a [f64])]) {
        let modulus = Modulus::new(simd, q);
        for (c, chunk) in target.chunks_mut(CHUNK).enumerate() {
            let sums = simd.vectors_mut(chunk);
            match factor {
                Some(factor) => for (sum, b) in sums.iter_mut().zip(simd.vectors(&factor[c * CHUNK..])) {
                    *sum = modulus.mul(*sum, *b);
                },
                None => sums.fill(simd.splat(0.0)),
            }
            for (k, (a, b)) in (1..).zip(pairs) {
                if k % UNREDUCED_PRODUCTS == 0 {
                    reduce_all(modulus, sums);
                }
                let factors = simd.vectors(&a[c * CHUNK..]).iter().zip(simd.vectors(&b[c * CHUNK..]));
                for (sum, (a, b)) in sums.iter_mut().zip(factors) {
                    *sum = simd.add(*sum, modulus.mul(*a, *b));
                }
            }
            reduce_all(modulus, sums);
        }
    }
}

/// The sums are reduced after this many products. A modular product of two values below 2q is below
/// 1.25q, so a reduced sum plus this many products stays below 7q < 2^52.
const UNREDUCED_PRODUCTS: usize = 5;

#[inline(always)]
fn reduce_all<S: Simd>(modulus: Modulus<S>, values: &mut [S::V]) {
    for value in values {
        *value = modulus.reduce(*value);
    }
}

/// The representative between −p/2 and p/2.
fn balanced(field: &Fp, a: u64) -> f64 {
    if a > field.p() / 2 {
        -((field.p() - a) as f64)
    } else {
        a as f64
    }
}

/// The constants of Garner's algorithm, which writes an integer as Σ digit_i·q_0·…·q_(i−1).
pub(crate) struct Recombination {
    kernel: Kernel,
    field: Fp,
    /// The digit for each prime is a linear combination of the earlier digits and of the inverse
    /// transform modulo that prime. These are its weights, in that order.
    weights: Vec<Vec<f64>>,
    /// The place value q_0·…·q_(i−1) of each digit, modulo p.
    places: Vec<u64>,
}

impl Recombination {
    /// The constants for transforms of length `len` modulo the first `count` primes.
    pub fn new(kernel: Kernel, field: &Fp, count: usize, len: usize) -> Self {
        let places = |field: &Fp, count: usize| -> Vec<u64> {
            let place = |i: usize| {
                PRIMES[..i]
                    .iter()
                    .fold(1, |place, q| field.mul(&place, &field.reduce(q.p())))
            };
            (0..count).map(place).collect()
        };
        let weights = |(i, q): (usize, &Fp)| {
            let mut weights: Vec<u64> = places(q, i + 1);
            let scale = q.inv(&weights[i]).expect("the primes differ");
            weights[i] = (q.p() - 1) / len as u64;
            weights
                .iter()
                .map(|w| balanced(q, q.neg(&q.mul(w, &scale))))
                .collect()
        };
        let weights = PRIMES[..count].iter().enumerate().map(weights).collect();
        Self {
            kernel,
            field: *field,
            weights,
            places: places(field, count),
        }
    }

    /// Writes terms `start..` of a product modulo p, from its inverse transforms modulo each prime.
    /// Its integer terms must be below 0.49 times the product of those primes.
    pub fn write(&self, images: &[Buffer], start: usize, mut out: ResiduesMut) {
        assert!(images.len() == self.places.len() && start + out.len() <= images[0].len());
        recombine(self.kernel, self, images, start, &mut out);
    }
}

vectorized! {
    fn recombine<'a, 'b>(simd, constants: &'a Recombination, images: &'a [Buffer], start: usize, out: &'a mut ResiduesMut<'b>) {
        let field = constants.field;
        let count = images.len();
        let chunk = CHUNK.min(out.len().max(1)).next_multiple_of(S::LANES);
        let mut scratch = Buffer::zeros((count + 1) * chunk);
        for done in (0..out.len()).step_by(chunk) {
            let len = chunk.min(out.len() - done);
            for (i, weights) in constants.weights.iter().enumerate() {
                let modulus = Modulus::new(simd, PRIMES[i].p());
                let (earlier, rest) = scratch.split_at_mut(i * chunk);
                rest[..len].copy_from_slice(&images[i][start + done..][..len]);
                let digits = simd.vectors_mut(&mut rest[..chunk]);
                for digit in digits.iter_mut() {
                    *digit = modulus.reduce(modulus.mul(*digit, simd.splat(weights[i])));
                }
                for (earlier, weight) in earlier.chunks(chunk).zip(weights) {
                    add_multiple(modulus, digits, simd.vectors(earlier), *weight);
                }
            }
            let (digits, sums) = scratch.split_at_mut(count * chunk);
            if field.p() < FLOAT_LIMIT {
                let modulus = Modulus::new(simd, field.p());
                let running = simd.vectors_mut(sums);
                running.copy_from_slice(simd.vectors(&digits[..chunk]));
                for (digits, place) in digits.chunks(chunk).zip(&constants.places).skip(1) {
                    add_multiple(modulus, running, simd.vectors(digits), *place as f64);
                }
                for sum in running {
                    *sum = modulus.canonical(*sum);
                }
                out.store(done, sums);
            } else {
                for n in 0..len {
                    let lifted = digits[n..].iter().step_by(chunk).map(|digit| (*digit as i64 + field.p() as i64) as u64);
                    out.set(done + n, field.dot(lifted.zip(constants.places.iter().copied())));
                }
            }
        }
    }
}

#[inline(always)]
fn add_multiple<S: Simd>(modulus: Modulus<S>, sums: &mut [S::V], terms: &[S::V], weight: f64) {
    let simd = modulus.simd;
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = modulus.reduce(simd.add(*sum, modulus.mul(*term, simd.splat(weight))));
    }
}
