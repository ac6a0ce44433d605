//! Slices of residues of any width, and their way to and from floats.

use std::ops::Range;

use super::Kernel;
use super::modulus::Modulus;
use super::simd::vectorized;
use super::{Buffer, Summation};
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

/// Between 2^52 and 2^53 the bits of a float count in ones, which converts without AVX-512.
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

    /// Zero past the end.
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

    /// The same for residues below 2^16.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn load_short(self, start: usize, shorts: &mut [u16]) {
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

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn store_short(&mut self, start: usize, shorts: &[u16]) {
        each_width!(Self, self, words => for (c, x) in words[start..].iter_mut().zip(shorts) {
            *c = Word::narrow(x.widen());
        })
    }
}

/// Floats converted at a time: they stay in the first-level cache.
pub(super) const CHUNK: usize = 512;

vectorized! {
    fn multiply_floats<'a, 'b>(simd, p: u64, a: Residues<'a>, b: Residues<'a>, out: &'a mut ResiduesMut<'b>) {
        let modulus = Modulus::new(simd, p);
        let (mut left, mut right) = (Buffer::zeros(CHUNK), Buffer::zeros(CHUNK));
        for start in (0..out.len()).step_by(CHUNK) {
            a.load(start, &mut left);
            b.load(start, &mut right);
            for (x, y) in simd.vectors_mut(&mut left).iter_mut().zip(simd.vectors(&right)) {
                *x = modulus.canonical(modulus.mul(*x, *y));
            }
            out.store(start, &left);
        }
    }
}

impl Kernel {
    /// out_n = a_n·b_n.
    pub fn multiply_termwise(self, field: &Fp, a: Residues, b: Residues, mut out: ResiduesMut) {
        match Summation::of(field.p(), 1) {
            Some(_) => multiply_floats(self, field.p(), a, b, &mut out),
            None => (0..out.len()).for_each(|n| out.set(n, field.mul(&a.get(n), &b.get(n)))),
        }
    }
}
