//! Polynomials over Q from their images modulo many primes. A candidate counts only once the
//! caller has proved it, so chance affects the time and never the answer.

use std::cmp::Ordering;

use dashu_base::{BitTest, DivRem};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Rationals;
use crate::arith::{Field, Fp, Poly, is_prime};

/// A fraction is believed when it is this many bits shorter than the modulus.
const MARGIN_BITS: usize = 24;

/// The fields that images are taken in, in order.
pub(crate) fn lifting_fields() -> impl Iterator<Item = Fp> {
    (0..Fp::LIMIT)
        .rev()
        .filter(|&n| is_prime(n))
        .map(Fp::of_prime)
}

/// The images so far of a list of polynomials, the last of them monic. `Shape` ranks the primes:
/// it is greatest at those where the image is the reduction of the answer.
pub(crate) struct Lift<Shape> {
    shape: Option<Shape>,
    modulus: IBig,
    residues: Vec<Vec<IBig>>,
    /// The bits of the modulus at which to look for fractions again.
    next_attempt: usize,
}

impl<Shape: Ord> Lift<Shape> {
    pub(crate) fn new() -> Self {
        Self {
            shape: None,
            modulus: IBig::ONE,
            residues: Vec::new(),
            next_attempt: 0,
        }
    }

    /// Takes in the image in a new field. Returns a candidate, scaled to integers, if one shows.
    pub(crate) fn push(
        &mut self,
        field: &Fp,
        shape: Shape,
        image: &[Poly<Fp>],
    ) -> Option<Vec<Poly<Rationals>>> {
        match self.shape.as_ref().map(|best| shape.cmp(best)) {
            Some(Ordering::Less) => return None,
            Some(Ordering::Equal) => {}
            _ => {
                *self = Self::new();
                self.shape = Some(shape);
                self.residues.resize(image.len(), Vec::new());
            }
        }
        let inverse = field.inv(&field.reduce_integer(&self.modulus));
        let inverse = inverse.expect("the primes differ");
        for (residues, poly) in self.residues.iter_mut().zip(image) {
            residues.resize(residues.len().max(poly.len()), IBig::ZERO);
            for (k, residue) in residues.iter_mut().enumerate() {
                let gap = field.sub(&poly.coeff(k), &field.reduce_integer(residue));
                *residue += &self.modulus * field.mul(&gap, &inverse);
            }
        }
        self.modulus *= field.p();
        let bits = self.modulus.bit_len();
        if bits < self.next_attempt {
            return None;
        }
        self.next_attempt = bits + bits / 4;
        self.candidate()
    }

    fn candidate(&self) -> Option<Vec<Poly<Rationals>>> {
        // With the denominators found so far cleared, most coefficients are integers at once.
        let mut common = UBig::ONE;
        let mut found = Vec::new();
        for residue in self.residues.iter().flatten().rev() {
            let (top, bottom) = small_fraction(residue * &common % &self.modulus, &self.modulus)?;
            common *= &bottom;
            if common.bit_len() > self.modulus.bit_len() {
                return None;
            }
            found.push((top, bottom));
        }
        let mut later = UBig::ONE;
        let mut integers = found.into_iter().rev().map(|(top, bottom)| {
            let integer = RBig::from(top * &later);
            later *= bottom;
            integer
        });
        let poly =
            |old: &Vec<_>| Poly::new(&Rationals, integers.by_ref().take(old.len()).collect());
        Some(self.residues.iter().map(poly).collect())
    }
}

/// The first fraction on Euclid's way that equals the residue and is much shorter than the modulus.
fn small_fraction(residue: IBig, modulus: &IBig) -> Option<(IBig, UBig)> {
    if residue.is_zero() {
        return Some((residue, UBig::ONE));
    }
    let (mut r0, mut r1, mut t0, mut t1) = (modulus.clone(), residue, IBig::ZERO, IBig::ONE);
    while !r1.is_zero() {
        if r1.bit_len() + t1.bit_len() + MARGIN_BITS <= modulus.bit_len() {
            let (sign, bottom) = t1.into_parts();
            return Some((r1 * sign, bottom));
        }
        let (quotient, rest) = r0.div_rem(&r1);
        let next = t0 - quotient * &t1;
        (r0, r1, t0, t1) = (r1, rest, t1, next);
    }
    None
}
