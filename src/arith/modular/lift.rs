//! The driver that finds polynomials over Q from their images modulo primes. A candidate counts
//! only once the caller has proved it, so chance affects the time and never the answer.

use std::collections::BTreeMap;

use dashu_base::BitTest;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::images::Images;
use super::{LIFTING_BITS, lifting_fields};
use crate::arith::{Context, Fp, Poly, Rationals, Result, parallel};

const STAGE: &str = "images modulo primes";

/// Between two searches for fractions, the number of primes grows by one part in so many. A search
/// costs about as much as `TERMS_PER_SEARCH` coefficients do, so a large answer affords more of them.
const GROWTH_PARTS: [usize; 2] = [4, 16];
const TERMS_PER_SEARCH: usize = 16;

/// Computes something modulo one prime.
type Image<'a, T> = dyn Fn(&Fp, &Context) -> Result<T> + Sync + 'a;

/// Gives the rank of an image and the image, or `None` to skip the prime.
type RankedImage<'a, Rank> = Image<'a, Option<(Rank, Vec<Poly<Fp>>)>>;

/// Estimates from one image the bits that the modulus will need. It serves only to show progress.
type Estimate<'a> = dyn Fn(&[Poly<Fp>]) -> usize + 'a;

/// Takes a candidate, and the product of the primes modulo which it is a multiple of the image.
type Proof<'a> = dyn Fn(&[Poly<Rationals>], &IBig, &Context) -> Result<bool> + 'a;

/// The list of polynomials with these images, whose coefficients are integers below 2^`bits` in size.
pub(crate) fn lift_integers(
    bits: usize,
    context: &Context,
    image: &Image<Vec<Poly<Fp>>>,
) -> Result<Vec<Poly<Rationals>>> {
    let quiet = context.quiet();
    let fields: Vec<_> = lifting_fields().take(bits / LIFTING_BITS + 1).collect();
    let counted = |field| image(field, &quiet).and_then(|found| context.advance(1).map(|()| found));
    let found = context.stage(STAGE, fields.len() as u64, || {
        parallel::try_map(&fields, counted)
    })?;
    let mut images = Images::default();
    for (field, image) in fields.iter().zip(found) {
        images.push(*field, image);
    }
    images.integers(context)
}

/// Proves that some integers are zero, if they are below 2^`bits` in size and vanish modulo
/// `modulus`. It asks `holds` whether they vanish modulo enough other primes that are `usable`.
pub(crate) fn holds_modulo_further_primes(
    modulus: &IBig,
    bits: usize,
    context: &Context,
    usable: &dyn Fn(&Fp) -> bool,
    holds: &Image<bool>,
) -> Result<bool> {
    let missing = (bits + 1).saturating_sub(modulus.bit_len());
    let fields =
        lifting_fields().filter(|field| field.reduce_integer(modulus) != 0 && usable(field));
    let fields: Vec<_> = fields.take(missing.div_ceil(LIFTING_BITS)).collect();
    let quiet = context.quiet();
    let counted = |field| holds(field, &quiet).and_then(|found| context.advance(1).map(|()| found));
    context.stage("proof modulo further primes", fields.len() as u64, || {
        Ok(!parallel::try_map(&fields, counted)?.contains(&false))
    })
}

/// [`lift_over`] the largest primes, of which there are enough.
pub(crate) fn lift_until_proved<Rank: Ord + Send>(
    context: &Context,
    expected_bits: &Estimate,
    image: &RankedImage<Rank>,
    proves: &Proof,
) -> Result<Vec<Poly<Rationals>>> {
    let lifted = lift_over(lifting_fields(), context, expected_bits, image, proves)?;
    Ok(lifted.expect("the primes outlast the memory"))
}

/// The first candidate that `proves` accepts, or `None` if the primes run out. They must differ.
///
/// A candidate is the list of the images times one number that makes all coefficients integers. So
/// the images must be scaled alike, for instance with the last polynomial monic.
///
/// The rank is whatever tells an unlucky image from the reduction of the answer, such as an order
/// or a degree. Only images of equal rank are joined. As the unlucky primes are finitely many, the
/// rank with the most images is tried, and among those the greatest.
pub(crate) fn lift_over<Rank: Ord + Send>(
    mut primes: impl Iterator<Item = Fp>,
    context: &Context,
    expected_bits: &Estimate,
    image: &RankedImage<Rank>,
    proves: &Proof,
) -> Result<Option<Vec<Poly<Rationals>>>> {
    let threads = rayon::current_num_threads();
    lift_on_threads(threads, &mut primes, context, expected_bits, image, proves)
}

/// As [`lift_over`]. One thread suits images that take less time than waking another.
pub(in crate::arith) fn lift_on_threads<Rank: Ord + Send>(
    threads: usize,
    primes: &mut dyn Iterator<Item = Fp>,
    context: &Context,
    expected_bits: &Estimate,
    image: &RankedImage<Rank>,
    proves: &Proof,
) -> Result<Option<Vec<Poly<Rationals>>>> {
    let mut lift = Lift {
        threads,
        primes,
        expected_bits,
        image,
        by_rank: BTreeMap::new(),
        used: 0,
        expected: 0,
        terms: 0,
        is_exhausted: false,
    };
    let quiet = context.quiet();
    let inner = if context.explains() { &quiet } else { context };
    while !lift.is_exhausted {
        // The first image goes alone and reports its own stages, since it is often enough.
        let is_first = lift.used == 0;
        let planned = (lift.expected.max(lift.used + lift.used / 4) - lift.used).max(1);
        let end = lift.used + planned;
        let total = if is_first { 0 } else { planned as u64 };
        let candidate = context.stage(STAGE, total, || {
            while lift.used < end && !lift.is_exhausted {
                lift.take_images(context, if is_first { inner } else { &quiet })?;
                let best = lift.by_rank.values_mut().max_by_key(|group| group.count());
                if let Some(group) = best
                    && let Some(candidate) = group.candidate(context)?
                {
                    return Ok(Some(candidate));
                }
            }
            Ok(None)
        })?;
        if let Some((candidate, modulus)) = candidate
            && context.stage("proof over Q", 0, || proves(&candidate, &modulus, inner))?
        {
            context.note(|| match lift.used {
                1 => "rebuilt from its image modulo one prime, then proved over Q".into(),
                used => format!("rebuilt from its images modulo {used} primes, then proved over Q"),
            });
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// The images so far, and the means to get more.
struct Lift<'a, Rank> {
    threads: usize,
    primes: &'a mut dyn Iterator<Item = Fp>,
    expected_bits: &'a Estimate<'a>,
    image: &'a RankedImage<'a, Rank>,
    by_rank: BTreeMap<Rank, Images>,
    /// The number of primes that were tried, and an estimate of how many it will take.
    used: usize,
    expected: usize,
    /// The number of coefficients in the latest image.
    terms: usize,
    is_exhausted: bool,
}

impl<Rank: Ord + Send> Lift<'_, Rank> {
    /// Takes the images modulo the next few primes. They are computed in the context `inner`.
    fn take_images(&mut self, context: &Context, inner: &Context) -> Result<()> {
        let parts = (self.terms / TERMS_PER_SEARCH).clamp(GROWTH_PARTS[0], GROWTH_PARTS[1]);
        let threads = self.threads.min(self.used + 1);
        let wanted = (self.used / parts).max(1).next_multiple_of(threads);
        let batch: Vec<_> = (&mut *self.primes).take(wanted).collect();
        self.is_exhausted = batch.len() < wanted;
        self.used += batch.len();
        let image = self.image;
        let counted =
            |field| image(field, inner).and_then(|found| context.advance(1).map(|()| found));
        let found = match threads {
            1 => batch.iter().map(counted).collect::<Result<_>>()?,
            _ => parallel::try_map(&batch, counted)?,
        };
        for (field, found) in batch.iter().zip(found) {
            if let Some((rank, polys)) = found {
                self.expected = (self.expected_bits)(&polys) / field.p().bit_len();
                self.terms = polys.iter().map(Poly::len).sum();
                self.by_rank.entry(rank).or_default().push(*field, polys);
            }
        }
        let bytes = self.terms as f64 * (size_of::<RBig>() + 16 * self.used) as f64;
        context.reserve(bytes, "this result over Q", None)
    }
}
