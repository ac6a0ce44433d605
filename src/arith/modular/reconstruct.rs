//! The values of least height that have given images. Nothing proves them, so each comes with the
//! number of bits by which it is shorter than chance would have it.

use dashu_base::{BitTest, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::product::magnitude_bits;
use super::small_fraction;
use super::tree::Remaindering;
use crate::arith::poly::{max_len, normalize};
use crate::arith::{Context, Error, Field, Fp, Fraction, Poly, Rationals, Result};

/// Each coefficient must be this many bits shorter than the product of the primes.
pub const SPARE_BITS: usize = 16;

/// A fraction with this many bits to spare is not there by chance, so no better one is sought.
const CONVINCING_BITS: usize = 64;

/// After this many coefficients in a row that show no fraction, the later ones are not tried.
const FAILURES_IN_A_ROW: usize = 64;

/// What the images of a value modulo several primes came to.
#[derive(Clone, Debug, PartialEq)]
pub enum Reconstruction<T> {
    /// A value that has all the images. It is a guess.
    Found {
        /// The value over Q.
        value: T,
        /// The fewest bits that any coefficient has to spare: at least [`SPARE_BITS`].
        spare_bits: usize,
    },
    /// Some coefficient has fewer bits to spare than that.
    TooFewPrimes,
    /// The images differ in an order or a degree.
    UnlikeShapes,
}

impl<T> Reconstruction<T> {
    pub(crate) fn map<U>(self, image: impl FnOnce(T) -> U) -> Reconstruction<U> {
        match self {
            Self::Found { value, spare_bits } => Reconstruction::Found {
                value: image(value),
                spare_bits,
            },
            Self::TooFewPrimes => Reconstruction::TooFewPrimes,
            Self::UnlikeShapes => Reconstruction::UnlikeShapes,
        }
    }
}

/// The polynomial of least height with these images, which are modulo different primes. With
/// `integers`, only integer coefficients are sought.
///
/// ```
/// use dfq::modular::{Reconstruction, reconstruct_polynomial};
/// use dfq::{Context, Fp, Poly, Rationals};
///
/// let f = Poly::from_integers(&Rationals, &[-22, 7]).monic();
/// let images = [f.reduce(&Fp::new(32749)?)?, f.reduce(&Fp::new(32719)?)?];
/// let found = reconstruct_polynomial(&images, false, &Context::default())?;
/// assert_eq!(found, Reconstruction::Found { value: f, spare_bits: 22 });
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn reconstruct_polynomial(
    images: &[Poly<Fp>],
    integers: bool,
    context: &Context,
) -> Result<Reconstruction<Poly<Rationals>>> {
    let fields = distinct_fields(images.iter())?;
    let len = max_len(images);
    let residue = |prime: usize, k: usize| images[prime].coeff(k);
    Ok(match numbers(&fields, len, &residue, integers, context)? {
        Some((coeffs, spare_bits)) => Reconstruction::Found {
            value: Poly::new(&Rationals, coeffs),
            spare_bits,
        },
        None if images.iter().any(|f| f.len() < len) => Reconstruction::UnlikeShapes,
        None => Reconstruction::TooFewPrimes,
    })
}

/// As [`reconstruct_polynomial`], for a fraction.
///
/// ```
/// use dfq::modular::{Reconstruction, reconstruct_fraction};
/// use dfq::{Context, Fp, Fraction, Poly, Rationals};
///
/// let poly = |coeffs: &[i64]| Poly::from_integers(&Rationals, coeffs);
/// let f = Fraction::new(poly(&[1]), poly(&[2, 3]))?;
/// let found = reconstruct_fraction(&[f.reduce(&Fp::new(10007)?)?], false, &Context::default())?;
/// assert_eq!(found, Reconstruction::TooFewPrimes);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn reconstruct_fraction(
    images: &[Fraction<Fp>],
    integers: bool,
    context: &Context,
) -> Result<Reconstruction<Fraction<Rationals>>> {
    let tops = images.iter().map(|f| f.numerator().into_owned());
    if images.iter().all(Fraction::is_polynomial) {
        let found = reconstruct_polynomial(&tops.collect::<Vec<_>>(), integers, context)?;
        return Ok(found.map(Fraction::from));
    }
    let pair = |(top, f): (_, &Fraction<Fp>)| vec![top, f.denominator().clone()];
    let pairs: Vec<_> = tops.zip(images).map(pair).collect();
    let found = reconstruct_multiple(&pairs, integers, context)?;
    Ok(found.map(|pair| Fraction::reduced(&pair[0], &pair[1])))
}

/// The list of polynomials with coprime integer coefficients of which each image is a multiple by a
/// number. The last polynomial of each image is not zero.
///
/// The images are scaled alike in three ways: not at all, and so that the highest or the lowest
/// term of the last polynomial is 1. The smaller that term is over Q, the fewer primes it takes.
pub(crate) fn reconstruct_multiple(
    images: &[Vec<Poly<Fp>>],
    integers: bool,
    context: &Context,
) -> Result<Reconstruction<Vec<Poly<Rationals>>>> {
    let lasts: Vec<_> = images.iter().map(|list| &list[list.len() - 1]).collect();
    let fields = distinct_fields(lasts.iter().copied())?;
    let count = images[0].len();
    let differs = |i: usize| images[i].len() != count || lasts[i].len() != lasts[0].len();
    if (0..images.len()).any(differs) {
        return Ok(Reconstruction::UnlikeShapes);
    }
    let len = |i: usize| images.iter().map(|list| list[i].len()).fold(0, usize::max);
    let places = (0..count).flat_map(|i| (0..len(i)).map(move |k| (i, k)));
    let places: Vec<_> = places.rev().collect();
    let highest = lasts[0].len() - 1;
    let lowest = (0..highest).find(|&k| lasts.iter().all(|f| f.coeff(k) != 0));
    let mut best: Option<(Vec<RBig>, usize)> = None;
    for pivot in [Some(highest), Some(lowest.unwrap_or(highest)), None] {
        let scale = |f: &&Poly<Fp>| pivot.and_then(|k| f.field().inv(&f.coeff(k))).unwrap_or(1);
        let scales: Vec<_> = lasts.iter().map(scale).collect();
        let residue = |prime: usize, place: usize| {
            let (i, k) = places[place];
            fields[prime].mul(&images[prime][i].coeff(k), &scales[prime])
        };
        let found = numbers(&fields, places.len(), &residue, integers, context)?;
        best = best.into_iter().chain(found).max_by_key(|(_, bits)| *bits);
    }
    let Some((coeffs, spare_bits)) = best else {
        return Ok(Reconstruction::TooFewPrimes);
    };
    let mut coeffs = coeffs.into_iter().rev();
    let poly = |i| Poly::new(&Rationals, coeffs.by_ref().take(len(i)).collect());
    let mut value: Vec<_> = (0..count).map(poly).collect();
    normalize(&mut value);
    Ok(Reconstruction::Found { value, spare_bits })
}

fn distinct_fields<'a>(images: impl Iterator<Item = &'a Poly<Fp>>) -> Result<Vec<Fp>> {
    let fields: Vec<_> = images.map(|f| *f.field()).collect();
    let mut primes: Vec<_> = fields.iter().map(Fp::p).collect();
    primes.sort_unstable();
    match primes.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::Domain(format!(
            "two images are modulo {}, and the primes must differ",
            pair[0]
        ))),
        None if fields.is_empty() => Err(Error::Domain("there is no image".into())),
        None => Ok(fields),
    }
}

/// The `count` numbers of which the k-th is `residue(i, k)` modulo the i-th prime, and the fewest
/// bits that any of them has to spare.
///
/// Neighbouring coefficients tend to share their denominators. So each is also tried times the
/// denominators that are known, and one that fails is tried again when there are more of those.
fn numbers(
    fields: &[Fp],
    count: usize,
    residue: &dyn Fn(usize, usize) -> u64,
    integers: bool,
    context: &Context,
) -> Result<Option<(Vec<RBig>, usize)>> {
    let remaindering = Remaindering::new(fields);
    let modulus = remaindering.modulus();
    let mut found = vec![RBig::ZERO; count];
    let mut fewest = modulus.bit_len();
    let mut common = UBig::ONE;
    let mut pending: Vec<_> = (0..count).collect();
    while !pending.is_empty() {
        let before = common.clone();
        let mut failed = Vec::new();
        let mut failures_in_a_row = 0;
        for k in pending {
            context.check()?;
            let integer = remaindering.integer(|prime| residue(prime, k));
            let Some((number, spare_bits)) = number(integer, &common, modulus, integers) else {
                failures_in_a_row += 1;
                if failures_in_a_row == FAILURES_IN_A_ROW {
                    return Ok(None);
                }
                failed.push(k);
                continue;
            };
            failures_in_a_row = 0;
            fewest = fewest.min(spare_bits);
            let bottom = number.denominator();
            common *= bottom / (&common).gcd(bottom);
            if common.bit_len() + SPARE_BITS > modulus.bit_len() {
                common = UBig::ONE;
            }
            found[k] = number;
        }
        if !failed.is_empty() && common == before {
            return Ok(None);
        }
        pending = failed;
    }
    Ok((fewest >= SPARE_BITS).then_some((found, fewest)))
}

/// The number with this residue that has the most bits to spare, alone or times `common`.
fn number(residue: IBig, common: &UBig, modulus: &IBig, integers: bool) -> Option<(RBig, usize)> {
    let spare = |top: &IBig, bottom_bits: usize| {
        modulus
            .bit_len()
            .saturating_sub(magnitude_bits(top) + bottom_bits)
    };
    if integers || residue.is_zero() {
        let bits = spare(&residue, 1);
        return (bits >= SPARE_BITS).then(|| (residue.into(), bits));
    }
    let mut best = None;
    let mut wanted = SPARE_BITS;
    let alone = (!common.is_one()).then_some(UBig::ONE);
    for scale in [common].into_iter().chain(&alone) {
        let scaled = &residue * scale;
        while wanted <= CONVINCING_BITS
            && let Some((top, bottom)) = small_fraction(&scaled, modulus, wanted)
        {
            let bits = spare(&top, bottom.bit_len());
            wanted = bits + 1;
            // A common factor is a prime modulo which the fraction does not have the residue.
            if (&top).gcd(&bottom).is_one() {
                best = Some((RBig::from_parts(top, bottom * scale), bits));
            }
        }
    }
    best
}
