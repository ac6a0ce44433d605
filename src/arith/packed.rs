//! Residues stored in as few bytes as the prime allows.

use super::{Field, Poly};

/// The coefficients of a polynomial over F_p, lowest first. A whole curvature is mostly these,
/// and touching fresh memory costs more than computing them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Packed {
    Short(Vec<u16>),
    Word(Vec<u32>),
    Long(Vec<u64>),
}

/// Runs the same code on whichever vector a [`Packed`] holds.
macro_rules! with_words {
    ($packed:expr, $words:ident => $body:expr) => {
        match $packed {
            Packed::Short($words) => $body,
            Packed::Word($words) => $body,
            Packed::Long($words) => $body,
        }
    };
}
pub(crate) use with_words;

/// An unsigned integer that holds a residue.
pub(crate) trait Word: Copy + Default + PartialEq + Send + Sync {
    fn widen(self) -> u64;
    fn narrow(residue: u64) -> Self;
}

macro_rules! impl_word {
    ($($type:ty),*) => {$(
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
    )*};
}
impl_word!(u16, u32, u64);

impl Packed {
    pub(crate) fn bytes_per_residue(p: u64) -> usize {
        match p {
            ..0x1_0000 => 2,
            0x1_0000..0x1_0000_0000 => 4,
            _ => 8,
        }
    }

    pub(crate) fn zeros(p: u64, len: usize) -> Self {
        match Self::bytes_per_residue(p) {
            2 => Self::Short(vec![0; len]),
            4 => Self::Word(vec![0; len]),
            _ => Self::Long(vec![0; len]),
        }
    }

    pub(crate) fn from_residues(p: u64, residues: &[u64]) -> Self {
        let mut packed = Self::zeros(p, 0);
        with_words!(&mut packed, words => *words = residues.iter().map(|&c| Word::narrow(c)).collect());
        packed
    }

    pub(crate) fn len(&self) -> usize {
        with_words!(self, words => words.len())
    }

    /// Drops the zeros at the high end.
    pub(crate) fn trim(&mut self) {
        with_words!(self, words => words.truncate(words.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1)));
    }

    pub(crate) fn unpack<F: Field>(&self, field: &F) -> Poly<F> {
        Poly::new(
            field,
            with_words!(self, words => words.iter().map(|c| field.integer(c.widen() as i64)).collect()),
        )
    }
}
