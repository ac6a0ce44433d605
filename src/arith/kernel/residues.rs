//! Slices of residues stored in 16, 32 or 64 bits, and their conversion to and from floats.

use std::ops::Range;

use super::modulus::Modulus;
use super::simd::{MAX_LANES, vectorized};
use super::{Buffer, Kernel, Summation};
use crate::arith::{Field, Fp};

#[derive(Clone, Copy)]
pub(crate) enum Residues<'a> {
    Short(&'a [u16]),
    Word(&'a [u32]),
    Long(&'a [u64]),
}

pub(crate) enum ResiduesMut<'a> {
    Short(&'a mut [u16]),
    Word(&'a mut [u32]),
    Long(&'a mut [u64]),
}

/// Runs the same code on a slice of any width.
macro_rules! each_width {
    ($enum:ident, $value:expr, $words:pat => $body:expr) => {
        match $value {
            $enum::Short($words) => $body,
            $enum::Word($words) => $body,
            $enum::Long($words) => $body,
        }
    };
}

/// An unsigned integer that holds a residue.
trait Word: Copy {
    fn widen(self) -> u64;
    fn narrow(residue: u64) -> Self;
}

macro_rules! impl_width {
    ($($variant:ident $type:ty),*) => {$(
        impl Word for $type {
            #[inline(always)]
            fn widen(self) -> u64 {
                self as u64
            }
            #[inline(always)]
            fn narrow(residue: u64) -> Self {
                residue as Self
            }
        }
        impl<'a> From<&'a [$type]> for Residues<'a> {
            fn from(words: &'a [$type]) -> Self {
                Self::$variant(words)
            }
        }
        impl<'a> From<&'a mut [$type]> for ResiduesMut<'a> {
            fn from(words: &'a mut [$type]) -> Self {
                Self::$variant(words)
            }
        }
    )*};
}
impl_width!(Short u16, Word u32, Long u64);

/// Between 2^52 and 2^53, the low bits of a float are its distance from 2^52. That converts between
/// integers and floats without the instructions of AVX-512.
const UNIT_SPACED: f64 = (1u64 << 52) as f64;

#[inline(always)]
pub(super) fn to_float(n: u64) -> f64 {
    f64::from_bits(n | UNIT_SPACED.to_bits()) - UNIT_SPACED
}

#[inline(always)]
pub(super) fn to_integer(x: f64) -> u64 {
    (x + UNIT_SPACED).to_bits() ^ UNIT_SPACED.to_bits()
}

impl<'a> Residues<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        each_width!(Self, self, words => words.len())
    }

    /// The residue at index i, or zero past the end.
    #[inline(always)]
    pub fn get(self, i: usize) -> u64 {
        each_width!(Self, self, words => words.get(i).map_or(0, |c| c.widen()))
    }

    /// The part of `range` that exists.
    #[inline(always)]
    pub fn slice(self, range: Range<usize>) -> Self {
        let end = range.end.min(self.len());
        each_width!(Self, self, words => words[range.start.min(end)..end].into())
    }

    /// Asks for these residues to be brought into the cache. The processor does so by itself only
    /// for a few rows at a time.
    #[inline(always)]
    pub(super) fn prefetch(self) {
        #[cfg(target_arch = "x86_64")]
        each_width!(Self, self, words => if let Some(first) = words.first() {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            for word in words.iter().step_by(super::buffer::CACHE_LINE / size_of_val(first)) {
                // SAFETY: every x86-64 has the instruction, and it changes no memory.
                unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(word).cast()) };
            }
        })
    }

    pub fn to_vec(self) -> Vec<u64> {
        each_width!(Self, self, words => words.iter().map(|c| c.widen()).collect())
    }

    /// Fills `floats` from index `start` on, with zeros past the end. Residues are below 2^52.
    #[inline(always)]
    pub(super) fn load(self, start: usize, floats: &mut [f64]) {
        let part = self.slice(start..start + floats.len());
        let (filled, rest) = floats.split_at_mut(part.len());
        each_width!(Self, part, words => for (x, c) in filled.iter_mut().zip(words) {
            *x = to_float(c.widen());
        });
        rest.fill(0.0);
    }

    /// As many residues as `room` holds, from `behind` places before `start` on. They are copied
    /// there only if they are not stored on 16 bits, or if zeros must pad them at either end.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn as_shorts<'b>(self, start: usize, behind: usize, room: &'b mut [u16]) -> &'b [u16]
    where
        'a: 'b,
    {
        match self {
            Self::Short(words) if behind <= start && start - behind + room.len() <= words.len() => {
                &words[start - behind..][..room.len()]
            }
            _ => {
                self.load_shorts(start, behind, room);
                room
            }
        }
    }

    /// Like [`Self::as_shorts`], but it always copies. The residues are below 2^16.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn load_shorts(self, start: usize, behind: usize, room: &mut [u16]) {
        let (padding, shorts) = room.split_at_mut(behind.saturating_sub(start));
        padding.fill(0);
        let start = start.saturating_sub(behind);
        let part = self.slice(start..start + shorts.len());
        shorts[part.len()..].fill(0);
        each_width!(Self, part, words => for (x, c) in shorts.iter_mut().zip(words) {
            *x = c.widen() as u16;
        });
    }
}

impl<'a> ResiduesMut<'a> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        each_width!(Self, self, words => words.len())
    }

    #[inline(always)]
    pub fn as_residues(&self) -> Residues<'_> {
        each_width!(Self, self, words => words[..].into())
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, residue: u64) {
        each_width!(Self, self, words => words[i] = Word::narrow(residue))
    }

    pub fn copy_from(&mut self, source: Residues) {
        each_width!(Self, self, words => each_width!(Residues, source, source => {
            words.iter_mut().zip(source).for_each(|(word, c)| *word = Word::narrow(c.widen()))
        }))
    }

    /// Pieces of `len` residues; the last may be shorter.
    pub fn chunks(self, len: usize) -> Vec<Self> {
        each_width!(Self, self, words => words.chunks_mut(len).map(Self::from).collect())
    }

    /// Writes canonical residues from index `start` on, as far as there is room.
    #[inline(always)]
    pub(super) fn store(&mut self, start: usize, floats: &[f64]) {
        each_width!(Self, self, words => for (c, x) in words[start..].iter_mut().zip(floats) {
            *c = Word::narrow(to_integer(*x));
        })
    }

    /// Lets `write` set the residues from `start` on. It may read `behind` residues before them, and
    /// the first `ahead` of them. It gets as many as `room` holds: in place if possible, else there.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn update_shorts(
        &mut self,
        start: usize,
        [behind, ahead]: [usize; 2],
        room: &mut [u16],
        write: impl FnOnce(&mut [u16]),
    ) {
        match self {
            Self::Short(words) if behind <= start && start - behind + room.len() <= words.len() => {
                write(&mut words[start - behind..][..room.len()])
            }
            _ => {
                self.as_residues()
                    .load_shorts(start, behind, &mut room[..behind + ahead]);
                write(room);
                self.store_short(start, &room[behind..]);
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn store_short(&mut self, start: usize, shorts: &[u16]) {
        each_width!(Self, self, words => for (c, x) in words[start..].iter_mut().zip(shorts) {
            *c = Word::narrow(x.widen());
        })
    }
}

/// This many floats are converted at a time, so that they stay in the first-level cache.
pub(super) const CHUNK: usize = 512;

/// The sequence of weights whose n-th term is c^n·`table[n]`.
#[derive(Clone, Copy)]
pub(crate) struct Weights<'a> {
    pub table: Residues<'a>,
    /// The ratio c.
    pub ratio: u64,
}

/// This many vectors of powers are computed together, which is enough to hide the latency of a
/// product.
pub(super) const POWERS: usize = 4;

vectorized! {
    fn weigh<'a, 'b>(simd, field: &'a Fp, terms: Residues<'a>, weights: Weights<'a>, out: &'a mut ResiduesMut<'b>) {
        let modulus = Modulus::new(simd, field.p());
        let mut scratch = Buffer::zeros(2 * CHUNK + POWERS * MAX_LANES);
        let (values, rest) = scratch.split_at_mut(CHUNK);
        let (factors, first_powers) = rest.split_at_mut(CHUNK);
        let mut power = 1;
        for slot in &mut first_powers[..POWERS * S::LANES] {
            *slot = power as f64;
            power = field.mul(&power, &weights.ratio);
        }
        let leap = simd.splat(power as f64);
        let mut powers = simd.vectors(first_powers).as_chunks::<POWERS>().0[0];
        for start in (0..out.len()).step_by(CHUNK) {
            terms.load(start, values);
            weights.table.load(start, factors);
            if weights.ratio != 1 {
                for factors in simd.vectors_mut(factors).as_chunks_mut::<POWERS>().0 {
                    for (factor, power) in factors.iter_mut().zip(&mut powers) {
                        *factor = modulus.mul(*factor, *power);
                        *power = modulus.mul(*power, leap);
                    }
                }
            }
            for (value, factor) in simd.vectors_mut(values).iter_mut().zip(simd.vectors(factors)) {
                *value = modulus.lift(modulus.mul(*value, *factor));
            }
            out.store(start, values);
        }
    }
}

impl Kernel {
    /// Multiplies each term by its weight.
    pub fn weigh(self, field: &Fp, terms: Residues, weights: Weights, mut out: ResiduesMut) {
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.shorts(field) {
            return shorts.weigh(terms, weights, out);
        }
        if Summation::of(field.p(), 1).is_some() {
            return weigh(self, field, terms, weights, &mut out);
        }
        let mut power = 1;
        for n in 0..out.len() {
            let product = field.mul(&terms.get(n), &weights.table.get(n));
            out.set(n, field.mul(&product, &power));
            power = field.mul(&power, &weights.ratio);
        }
    }

    /// Writes the product of the n-th terms of a and b to the n-th term of `out`.
    pub fn multiply_termwise(self, field: &Fp, a: Residues, b: Residues, out: ResiduesMut) {
        self.weigh(field, a, Weights { table: b, ratio: 1 }, out);
    }
}
