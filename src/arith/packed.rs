//! Polynomials stored in as few bytes as the prime allows.

use super::kernel::{Residues, ResiduesMut, prefer_huge_pages};
use super::{Field, Fp, Poly};

/// The coefficients of a polynomial modulo a prime below 2^32, lowest first. A whole curvature
/// is mostly these, and touching fresh memory costs more than computing them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Packed {
    Short(Vec<u16>),
    Word(Vec<u32>),
}

/// Runs the same code on whichever vector a [`Packed`] holds.
macro_rules! with_words {
    ($packed:expr, $words:ident => $body:expr) => {
        match $packed {
            Packed::Short($words) => $body,
            Packed::Word($words) => $body,
        }
    };
}

impl Packed {
    /// Every prime is below this.
    pub const LIMIT: u64 = 1 << 32;

    pub fn bytes_per_residue(p: u64) -> usize {
        if p >> 16 == 0 { 2 } else { 4 }
    }

    pub fn zeros(field: &Fp, len: usize) -> Self {
        assert!(field.p() < Self::LIMIT);
        let mut packed = match Self::bytes_per_residue(field.p()) {
            2 => Self::Short(vec![0; len]),
            _ => Self::Word(vec![0; len]),
        };
        with_words!(&mut packed, words => prefer_huge_pages(words));
        packed
    }

    pub fn len(&self) -> usize {
        with_words!(self, words => words.len())
    }

    pub fn residues(&self) -> Residues<'_> {
        with_words!(self, words => words[..].into())
    }

    pub fn residues_mut(&mut self) -> ResiduesMut<'_> {
        with_words!(self, words => (&mut words[..]).into())
    }

    /// The degree of the lowest term; `None` for zero.
    pub fn valuation(&self) -> Option<usize> {
        with_words!(self, words => words.iter().position(|&c| c != 0))
    }

    /// Without the zeros at the high end.
    pub fn trimmed(mut self) -> Self {
        with_words!(&mut self, words => words.truncate(words.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1)));
        self
    }

    pub fn unpack<F: Field>(&self, field: &F) -> Poly<F> {
        Poly::new(
            field,
            with_words!(self, words => words.iter().map(|&c| field.integer(c.into())).collect()),
        )
    }
}

impl From<&Poly<Fp>> for Packed {
    fn from(poly: &Poly<Fp>) -> Self {
        let mut packed = Self::zeros(poly.field(), poly.len());
        packed.residues_mut().copy_from(poly.coeffs().into());
        packed
    }
}
