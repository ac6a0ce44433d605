//! Lets one search serve both fields. Over Q it runs modulo many primes and its result is lifted.
//! Over F_p it runs once.

use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use crate::arith::modular::{lift_over, primes_below};
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};

/// Below this bound, the kernels and the approximant bases add many products before they reduce.
/// That gains more than longer primes would save in number.
const PRIME_LIMIT: u64 = 1 << 24;

/// A lift is given up when this many more primes have given no image than have given one.
const EXCESS_MISSES: isize = 4;

/// A lift is given up when this many candidates have failed their proof.
const FAILED_PROOFS: usize = 2;

/// The fields that a search takes its images in. Each attempt starts at other primes.
pub(super) fn search_fields<F: Field>(field: &F, attempt: usize) -> Box<dyn Iterator<Item = Fp>> {
    match field.as_prime_field() {
        Some(same) => Box::new(std::iter::once(same.field)),
        None => Box::new(primes_below(PRIME_LIMIT - 4096 * attempt as u64)),
    }
}

/// The images of polynomials, or `None` if the prime divides a denominator.
pub(super) fn reduce_all<F: Field>(polys: &[Poly<F>], field: &Fp) -> Option<Vec<Poly<Fp>>> {
    let reduce = |f: &Poly<F>| match f.field().as_rationals() {
        Some(same) => same.view_one(f).reduce(field).ok(),
        None => Some(f.field().as_prime_field()?.view_one(f).clone()),
    };
    polys.iter().map(reduce).collect()
}

pub(super) fn reduce_scalars<F: Field>(
    ground: &F,
    scalars: &[F::Elem],
    field: &Fp,
) -> Option<Vec<u64>> {
    let image = reduce_all(&[Poly::new(ground, scalars.to_vec())], field)?.pop()?;
    Some((0..scalars.len()).map(|k| image.coeff(k)).collect())
}

pub(super) fn reduce_matrix<F: Field>(matrix: &Matrix<F>, field: &Fp) -> Option<Matrix<Fp>> {
    let entries = reduce_scalars(matrix.field(), matrix.entries(), field)?;
    let (rows, cols) = (matrix.rows(), matrix.cols());
    Some(Matrix::from_entries(field, rows, cols, entries))
}

/// Gives a list of polynomials whose last one is monic, or `None` at an unlucky prime.
type ImageAt<'a> = dyn Fn(&Fp, &Context) -> Result<Option<Vec<Poly<Fp>>>> + Sync + 'a;

/// The list that has these images, up to a scalar, if `proves` accepts it. The images are taken
/// from the prime of `first` downward. It is `None` if they turn out not to be those of one list.
pub(super) fn lift<F: Field>(
    ground: &F,
    first: &Fp,
    context: &Context,
    image: &ImageAt,
    proves: &dyn Fn(&[Poly<F>]) -> Result<bool>,
) -> Result<Option<Vec<Poly<F>>>> {
    let Some(same) = ground.as_rationals() else {
        let same = ground.as_prime_field().expect("the field is F_p");
        let Some(polys) = image(first, &context.quiet())?.map(same.back) else {
            return Ok(None);
        };
        return Ok(proves(&polys)?.then_some(polys));
    };
    let excess = AtomicIsize::new(0);
    let failures = Cell::new(0);
    let is_hopeful =
        |_: &Fp| excess.load(Relaxed) < EXCESS_MISSES && failures.get() < FAILED_PROOFS;
    let lifted = lift_over(
        primes_below(first.p() + 1).take_while(is_hopeful),
        context,
        &|_| 0,
        &|field, context| {
            let found = image(field, &context.quiet())?;
            excess.fetch_add(if found.is_some() { -1 } else { 1 }, Relaxed);
            Ok(found.map(|polys| ((polys.len(), polys.last().map(Poly::len)), polys)))
        },
        &|candidate, _, _| {
            let is_proved = proves(&(same.back)(candidate.to_vec()))?;
            failures.set(failures.get() + usize::from(!is_proved));
            Ok(is_proved)
        },
    )?;
    Ok(lifted.map(same.back))
}
