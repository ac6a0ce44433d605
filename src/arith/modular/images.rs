//! The images of one list of polynomials modulo several primes, and the integers that they show.

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::product::magnitude_bits;
use super::small_fraction;
use super::tree::Remaindering;
use crate::arith::{Context, Fp, Poly, Rationals, Result, parallel};

/// A fraction is believed when it is this many bits shorter than the modulus, and as many more as
/// it takes to count the fractions on Euclid's way.
const MARGIN_BITS: usize = 20;

/// From this many residues on, a run of coefficients is worth tasks.
const PARALLEL_RESIDUES: usize = 1 << 13;

/// The most coefficients that are joined before any of them is looked at.
const LONGEST_RUN: usize = 256;

#[derive(Default)]
pub(super) struct Images {
    fields: Vec<Fp>,
    images: Vec<Vec<Poly<Fp>>>,
    /// Where the last search for fractions stopped, and the common denominator up to there.
    stopped: Option<(usize, IBig)>,
}

impl Images {
    pub fn push(&mut self, field: Fp, image: Vec<Poly<Fp>>) {
        self.fields.push(field);
        self.images.push(image);
    }

    pub fn count(&self) -> usize {
        self.fields.len()
    }

    /// The length of each polynomial. Its leading coefficient may vanish modulo some of the primes.
    fn lens(&self) -> Vec<usize> {
        let mut lens = Vec::new();
        for image in &self.images {
            lens.resize(lens.len().max(image.len()), 0);
            for (len, poly) in lens.iter_mut().zip(image) {
                *len = poly.len().max(*len);
            }
        }
        lens
    }

    /// The polynomial and the exponent of each coefficient, from the last to the first.
    fn places(&self) -> Vec<(usize, usize)> {
        let lens = self.lens().into_iter().enumerate();
        let places = lens.flat_map(|(i, len)| (0..len).map(move |k| (i, k)));
        places.rev().collect()
    }

    /// The polynomials with these coefficients, which come in the order of [`Self::places`].
    fn polys(&self, coeffs: Vec<IBig>) -> Vec<Poly<Rationals>> {
        let mut coeffs = coeffs.into_iter().rev().map(RBig::from);
        let poly = |len| Poly::new(&Rationals, coeffs.by_ref().take(len).collect());
        self.lens().into_iter().map(poly).collect()
    }

    fn joined(&self, remaindering: &Remaindering, places: &[(usize, usize)]) -> Vec<IBig> {
        let integer = |&(i, k): &(usize, usize)| {
            remaindering.integer(|prime| self.images[prime].get(i).map_or(0, |f| f.coeff(k)))
        };
        if places.len() * self.count() < PARALLEL_RESIDUES {
            return places.iter().map(integer).collect();
        }
        parallel::map(places, integer)
    }

    /// The polynomials whose coefficients are the integers of least magnitude with these images.
    pub fn integers(&self, context: &Context) -> Result<Vec<Poly<Rationals>>> {
        let remaindering = Remaindering::new(&self.fields);
        let mut coeffs = Vec::new();
        for run in self.places().chunks(LONGEST_RUN) {
            context.check()?;
            coeffs.extend(self.joined(&remaindering, run));
        }
        Ok(self.polys(coeffs))
    }

    /// A multiple of the images whose coefficients are short integers, if one shows, and the modulus.
    ///
    /// Each coefficient is multiplied by the denominators found before it, so that most are
    /// integers at once. A search begins where the last one failed, so a second failure is quick.
    pub fn candidate(&mut self, context: &Context) -> Result<Option<(Vec<Poly<Rationals>>, IBig)>> {
        let mut remaindering = Remaindering::new(&self.fields);
        let modulus = remaindering.modulus().clone();
        let margin = MARGIN_BITS + modulus.bit_len().bit_len();
        let (start, mut common) = self.stopped.take().unwrap_or((0, IBig::ONE));
        if !common.is_one() {
            remaindering.scale(&common);
        }
        let mut places = self.places();
        places.rotate_left(start);
        let mut tops = Vec::new();
        // Each new denominator, with the number of the coefficients that were found before it.
        let mut bottoms = Vec::new();
        let mut run = 1;
        while tops.len() < places.len() {
            context.check()?;
            let end = places.len().min(tops.len() + run);
            let mut integers = self.joined(&remaindering, &places[tops.len()..end]);
            run = LONGEST_RUN.min(2 * run);
            let is_long = |n: &IBig| magnitude_bits(n) + margin > modulus.bit_len();
            let Some(long) = integers.iter().position(is_long) else {
                tops.append(&mut integers);
                continue;
            };
            tops.extend(integers.drain(..long));
            let Some((top, bottom)) = small_fraction(&integers[0], &modulus, margin) else {
                self.stopped = Some(((start + tops.len()) % places.len(), common));
                return Ok(None);
            };
            let bottom = IBig::from(bottom);
            common *= &bottom;
            if common.bit_len() >= modulus.bit_len() {
                return Ok(None);
            }
            remaindering.scale(&bottom);
            bottoms.push((tops.len(), bottom));
            tops.push(top);
            run = 1;
        }
        let mut later = IBig::ONE;
        for (index, top) in tops.iter_mut().enumerate().rev() {
            *top *= &later;
            if let Some((_, bottom)) = bottoms.pop_if(|(place, _)| *place == index) {
                later *= bottom;
            }
        }
        tops.rotate_right(start);
        Ok(Some((self.polys(tops), modulus)))
    }
}
