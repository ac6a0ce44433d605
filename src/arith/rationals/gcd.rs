//! The gcd over Q from its images modulo primes, proved by division.

use std::cell::Cell;
use std::cmp::Reverse;

use dashu_int::IBig;

use super::Rationals;
use super::integers::{exact_quotient, primitive};
use super::kronecker::height;
use crate::arith::modular::{lift_on_threads, lifting_fields};
use crate::arith::{Context, Field, Fp, Poly, Result};

/// From this many bytes in the two polynomials on, an image takes longer than waking a thread.
const PARALLEL_BYTES: usize = 1 << 15;

impl<F: Field> Poly<F> {
    /// As [`Self::gcd`]. Over Q, where it can take long, it shows progress and can be cancelled.
    pub(crate) fn gcd_within(&self, other: &Self, context: &Context) -> Result<Self> {
        let rationals = self.field().as_rationals();
        let Some(same) = rationals.filter(|_| !self.is_zero() && !other.is_zero()) else {
            return Ok(self.gcd(other));
        };
        let common = gcd(same.view_one(self), same.view_one(other), context)?;
        Ok(same.back_one(common))
    }
}

/// For polynomials that are not zero.
pub(super) fn gcd(
    a: &Poly<Rationals>,
    b: &Poly<Rationals>,
    context: &Context,
) -> Result<Poly<Rationals>> {
    let [low_a, low_b] = [a, b].map(|f| f.valuation().unwrap_or(0));
    let mut pair = [a.shift_down(low_a), b.shift_down(low_b)];
    pair.sort_by_key(Poly::len);
    let [short, long] = pair;
    let common = if short.is_constant() || short == long {
        short
    } else {
        lifted_gcd(&short, &long, context)?
    };
    Ok(common.monic().shift_up(low_a.min(low_b)))
}

/// Where p keeps both degrees, the gcd modulo p has at least the degree of the true one. So a
/// common divisor of that degree is the answer.
fn lifted_gcd(
    short: &Poly<Rationals>,
    long: &Poly<Rationals>,
    context: &Context,
) -> Result<Poly<Rationals>> {
    let a = primitive(short).0;
    let b = primitive(long).0;
    // An image is the pair of the gcd and its cofactor in `short`, with the longer one left zero.
    // The shorter one tends to need fewer primes.
    let image = |field: &Fp, _: &Context| {
        let reduce = |f: &[IBig]| f.iter().map(|n| field.reduce_integer(n)).collect();
        let [image_a, image_b] = [&a, &b].map(|f| Poly::new(field, reduce(f)));
        if image_a.len() < a.len() || image_b.len() < b.len() {
            return Ok(None);
        }
        let common = image_a.gcd(&image_b);
        let rank = Reverse(common.len());
        let pair = if 2 * common.len() > a.len() {
            vec![Poly::zero(field), image_a.div_exact(&common).monic()]
        } else {
            vec![common, Poly::zero(field)]
        };
        Ok(Some((rank, pair)))
    };
    let proved = Cell::new(vec![IBig::ONE]);
    let proves = |pair: &[Poly<Rationals>], _: &IBig, context: &Context| {
        if pair[0].len() == 1 {
            return Ok(true);
        }
        let is_cofactor = pair[0].is_zero();
        let (part, _) = primitive(&pair[usize::from(is_cofactor)]);
        let Some(other) = exact_quotient(&a, &part) else {
            return Ok(false);
        };
        context.check()?;
        let common = if is_cofactor { other } else { part };
        let divides = exact_quotient(&b, &common).is_some();
        if divides {
            proved.set(common);
        }
        Ok(divides)
    };
    let threads = match short.bytes() + long.bytes() {
        ..PARALLEL_BYTES => 1,
        _ => rayon::current_num_threads(),
    };
    let bits = height(&a).min(height(&b));
    let primes = &mut lifting_fields();
    lift_on_threads(threads, primes, context, &|_| bits, &image, &proves)?;
    let coeffs = proved.take().into_iter().map(Into::into);
    Ok(Poly::new(&Rationals, coeffs.collect()))
}
