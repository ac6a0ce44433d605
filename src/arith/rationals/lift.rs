//! Polynomials over Q from their images modulo many primes. A candidate counts only once the
//! caller has proved it, so chance affects the time and never the answer.

use std::cmp::Ordering;

use dashu_base::{BitTest, DivRem};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::Rationals;
use crate::arith::{Context, Field, Fp, Poly, Result, is_prime, parallel};

const STAGE: &str = "images modulo primes";

/// Each lifting field adds at least this many bits to the modulus.
pub(crate) const LIFTING_BITS: usize = 61;

/// A fraction is believed when it is this many bits shorter than the modulus.
const MARGIN_BITS: usize = 24;

/// The fields that images are taken in, in order.
pub(crate) fn lifting_fields() -> impl Iterator<Item = Fp> {
    (0..Fp::LIMIT)
        .rev()
        .filter(|&n| is_prime(n))
        .map(Fp::of_prime)
}

type Image<'a, T> = dyn Fn(&Fp, &Context) -> Result<T> + Sync + 'a;

type RankedImage<'a, Rank> = Image<'a, Option<(Rank, Vec<Poly<Fp>>)>>;

/// The list of polynomials with these images, whose coefficients are integers below 2^`bits` in size.
pub(crate) fn lift_integers(
    bits: usize,
    context: &Context,
    image: &Image<Vec<Poly<Fp>>>,
) -> Result<Vec<Poly<Rationals>>> {
    let quiet = context.quiet();
    let fields: Vec<_> = lifting_fields().take(bits / LIFTING_BITS + 1).collect();
    let mut lift = Lift::<()>::new();
    context.stage(STAGE, fields.len() as u64, || {
        for batch in fields.chunks(rayon::current_num_threads()) {
            let images = parallel::try_map(batch, |field| image(field, &quiet))?;
            for (field, image) in batch.iter().zip(images) {
                lift.include(field, &image);
                context.advance(1)?;
            }
        }
        Ok(())
    })?;
    let half = &lift.modulus >> 1;
    let signed = |n: IBig| RBig::from(if n > half { n - &lift.modulus } else { n });
    let poly = |residues: Vec<_>| Poly::new(&Rationals, residues.into_iter().map(signed).collect());
    Ok(lift.residues.into_iter().map(poly).collect())
}

/// The first candidate of a [`Lift`] that `proves` accepts. `image` gives a rank and an image, or
/// `None` to skip the prime. `expected_bits` guesses the height from an image, for the time left.
pub(crate) fn lift_until_proved<Rank: Ord + Send>(
    context: &Context,
    expected_bits: &dyn Fn(&[Poly<Fp>]) -> usize,
    image: &RankedImage<Rank>,
    proves: &Proof,
) -> Result<Vec<Poly<Rationals>>> {
    let quiet = context.quiet();
    let mut fields = lifting_fields();
    let mut lift = Lift::new();
    let mut used = 0;
    let mut expected = 0;
    loop {
        // The first image goes alone and reports its own stages: it is often enough.
        let is_first = used == 0;
        let planned = (expected.max(used + used / 4) - used).max(1);
        let end = used + planned;
        let total = if is_first { 0 } else { planned as u64 };
        let candidate = context.stage(STAGE, total, || {
            while used < end {
                let threads = rayon::current_num_threads().min(used + 1);
                let batch: Vec<_> = fields.by_ref().take(threads).collect();
                let inner = if is_first && !context.explains() {
                    context
                } else {
                    &quiet
                };
                let images = parallel::try_map(&batch, |field| image(field, inner))?;
                used += batch.len();
                let mut candidate = None;
                for (field, image) in batch.iter().zip(images) {
                    context.advance(1)?;
                    let Some((rank, polys)) = image else {
                        continue;
                    };
                    expected = expected_bits(&polys) / LIFTING_BITS;
                    let terms: usize = polys.iter().map(Poly::len).sum();
                    let bytes = terms as f64 * (size_of::<RBig>() + 16 * used) as f64;
                    context.reserve(bytes, "this result over Q", None)?;
                    if let Some(found) = lift.push(field, rank, &polys) {
                        candidate = Some((found, lift.modulus.clone()));
                    }
                }
                if candidate.is_some() {
                    return Ok(candidate);
                }
            }
            Ok(None)
        })?;
        let inner = if context.explains() { &quiet } else { context };
        if let Some((candidate, modulus)) = candidate
            && context.stage("proof over Q", 0, || proves(&candidate, &modulus, inner))?
        {
            context.note(|| match used {
                1 => "rebuilt from its image modulo one prime, then proved over Q".into(),
                _ => format!("rebuilt from its images modulo {used} primes, then proved over Q"),
            });
            return Ok(candidate);
        }
    }
}

/// Takes a candidate, and the product of the primes modulo which it is a multiple of the image.
type Proof<'a> = dyn Fn(&[Poly<Rationals>], &IBig, &Context) -> Result<bool> + 'a;

/// The images so far of a list of polynomials, the last of them monic. `Rank` orders the primes:
/// it is greatest at those where the image is the reduction of the answer.
pub(crate) struct Lift<Rank> {
    rank: Option<Rank>,
    modulus: IBig,
    residues: Vec<Vec<IBig>>,
    /// The bits of the modulus at which to look for fractions again.
    next_attempt: usize,
}

impl<Rank: Ord> Lift<Rank> {
    pub(crate) fn new() -> Self {
        Self {
            rank: None,
            modulus: IBig::ONE,
            residues: Vec::new(),
            next_attempt: 0,
        }
    }

    /// Takes in the image in a new field. Returns a candidate, scaled to integers, if one shows.
    pub(crate) fn push(
        &mut self,
        field: &Fp,
        rank: Rank,
        image: &[Poly<Fp>],
    ) -> Option<Vec<Poly<Rationals>>> {
        match self.rank.as_ref().map(|best| rank.cmp(best)) {
            Some(Ordering::Less) => return None,
            Some(Ordering::Equal) => {}
            _ => {
                *self = Self::new();
                self.rank = Some(rank);
            }
        }
        self.include(field, image);
        let bits = self.modulus.bit_len();
        if bits < self.next_attempt {
            return None;
        }
        self.next_attempt = bits + bits / 8;
        self.candidate()
    }

    /// One step of the Chinese remainder theorem.
    fn include(&mut self, field: &Fp, image: &[Poly<Fp>]) {
        self.residues.resize(image.len(), Vec::new());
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
