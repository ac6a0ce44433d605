//! Polynomials stored in as few bytes as the prime allows.

use super::kernel::{Arena, Array, Kernel, Residues, ResiduesMut};
use super::{Field, Fp, Poly};

/// The coefficients of a polynomial modulo a prime below 2^32, lowest first, in 2 or 4 bytes each.
/// A whole curvature consists mostly of such coefficients, and touching fresh memory for them costs
/// more than computing them.
pub(crate) enum Packed {
    Short(Array<u16>),
    Word(Array<u32>),
}

/// Runs the same code on whichever array a [`Packed`] holds.
macro_rules! with_words {
    ($packed:expr, $words:ident => $body:expr) => {
        match $packed {
            Packed::Short($words) => $body,
            Packed::Word($words) => $body,
        }
    };
}

impl Packed {
    /// The prime of a packed polynomial is below this limit.
    pub const LIMIT: u64 = 1 << 32;

    pub fn bytes_per_residue(p: u64) -> usize {
        if p >> 16 == 0 { 2 } else { 4 }
    }

    pub fn zeros(field: &Fp, len: usize) -> Self {
        Self::zeros_in(&Arena::default(), field, len)
    }

    /// An arena with room for `count` polynomials of at most `len` terms.
    pub fn arena(field: &Fp, count: usize, len: usize) -> Arena {
        Arena::new(count, len * Self::bytes_per_residue(field.p()))
    }

    pub fn zeros_in(arena: &Arena, field: &Fp, len: usize) -> Self {
        assert!(field.p() < Self::LIMIT);
        match Self::bytes_per_residue(field.p()) {
            2 => Self::Short(arena.zeros(len)),
            _ => Self::Word(arena.zeros(len)),
        }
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

    /// The same polynomial without its leading zeros.
    pub fn trimmed(mut self) -> Self {
        with_words!(&mut self, words => {
            let top = words.iter().rposition(|&c| c != 0);
            let len = top.map_or(0, |top| top + 1);
            if len < words.len() / 2 {
                // Most of the array is unused, so the terms are copied and the array is freed.
                let whole = std::mem::replace(words, Arena::default().zeros(len));
                words.copy_from_slice(&whole[..len]);
            }
            words.truncate(len);
        });
        self
    }

    /// Divides by x^`power`, and drops the remainder.
    pub fn shift_down(&mut self, power: usize) {
        let count = power.min(self.len());
        with_words!(self, words => words.remove_front(count));
    }

    /// Divides by a short polynomial that divides this one, and that is not zero at 0.
    pub fn divide_exactly(&mut self, divisor: &Poly<Fp>) {
        let len = (self.len() + 1).saturating_sub(divisor.len());
        with_words!(self, words => words.truncate(len));
        Kernel::current().divide(divisor.field(), self.residues_mut(), divisor.coeffs());
    }

    pub fn unpack<F: Field>(&self, field: &F) -> Poly<F> {
        Poly::new(
            field,
            with_words!(self, words => words.iter().map(|&c| field.integer(c.into())).collect()),
        )
    }
}

impl PartialEq for Packed {
    fn eq(&self, other: &Self) -> bool {
        self.residues().to_vec() == other.residues().to_vec()
    }
}

impl std::fmt::Debug for Packed {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        with_words!(self, words => words[..].fmt(f))
    }
}

impl From<&Poly<Fp>> for Packed {
    fn from(poly: &Poly<Fp>) -> Self {
        let mut packed = Self::zeros(poly.field(), poly.len());
        packed.residues_mut().copy_from(poly.coeffs().into());
        packed
    }
}
