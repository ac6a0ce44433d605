//! Operators over Q from their images modulo primes, where coefficients cannot swell.

use dashu_base::BitTest;
use dashu_int::IBig;

use super::Operator;
use crate::arith::modular::{Reconstruction, reconstruct_multiple, reconstruct_polynomial};
use crate::arith::poly::{max_len, normalize};
use crate::arith::{Context, Field, Fp, Poly, Rationals, Result, Same, lift_until_proved};

impl Operator<Rationals> {
    /// The primitive operator of least height of which these operators, modulo different primes,
    /// are images up to a factor. With `integers`, they are taken for images of an operator with
    /// integer coefficients that is scaled as they are, or whose leading coefficient starts or ends with 1.
    ///
    /// ```
    /// use dfq::{Context, Fp, Operator, Rationals, modular::Reconstruction};
    ///
    /// let operator = Operator::from_integers(&Rationals, &[&[-1], &[4, -8], &[0, 4, -4]]);
    /// let images = [operator.reduce(&Fp::new(32749)?)?.monic(), operator.reduce(&Fp::new(32719)?)?];
    /// let found = Operator::reconstruct(&images, false, &Context::default())?;
    /// assert!(matches!(found, Reconstruction::Found { value, .. } if value == operator.primitive()));
    /// # Ok::<(), dfq::Error>(())
    /// ```
    pub fn reconstruct(
        images: &[Operator<Fp>],
        integers: bool,
        context: &Context,
    ) -> Result<Reconstruction<Self>> {
        if images.iter().all(Operator::is_zero) {
            let zeros: Vec<_> = images.iter().map(|zero| Poly::zero(zero.field())).collect();
            let found = reconstruct_polynomial(&zeros, integers, context)?;
            return Ok(found.map(|_| Self::zero(&Rationals)));
        }
        if images.iter().any(Operator::is_zero) {
            return Ok(Reconstruction::UnlikeShapes);
        }
        // The leading number of each image stays, since the images may be scaled alike already.
        let coprime = |image: &Operator<Fp>| {
            let lead = image.leading().numerator().leading();
            let coeffs = image.primitive_coeffs();
            coeffs.iter().map(|l| l.scale(&lead)).collect()
        };
        let lists: Vec<_> = images.iter().map(coprime).collect();
        let found = reconstruct_multiple(&lists, integers, context)?;
        Ok(found.map(|coeffs| Self::from_polys(&Rationals, coeffs)))
    }
}

/// How the order of an image can differ from that of the answer, at an unlucky prime.
#[derive(Clone, Copy)]
pub(super) enum Unlucky {
    Higher,
    Lower,
}

/// From the images of the inputs to the primitive coefficients of the answer's; `None` skips the prime.
type Image<'a> = dyn Fn(Vec<Vec<Poly<Fp>>>, &Context) -> Result<Option<Vec<Poly<Fp>>>> + Sync + 'a;

/// Takes a candidate, and the product of the primes modulo which it is a multiple of the image.
type Proof<'a, F> = dyn Fn(&[Poly<F>], &IBig, &Context) -> Result<bool> + 'a;

/// The primitive coefficients of the operator over Q that `image` gives modulo each prime.
///
/// `proves` must accept exactly the operators with the defining property, whatever their order.
/// That the order is the best one follows from the image, which can only err on the `unlucky` side.
pub(super) fn lift_operator<F: Field>(
    same: &Same<F, Rationals>,
    inputs: &[&[Poly<F>]],
    unlucky: Unlucky,
    context: &Context,
    image: &Image,
    proves: &Proof<F>,
) -> Result<Vec<Poly<F>>> {
    let inputs: Vec<_> = inputs.iter().map(|list| (same.view)(list)).collect();
    let proves = |coeffs: &[Poly<Rationals>], modulus: &IBig, context: &Context| {
        proves(&(same.back)(coeffs.to_vec()), modulus, context)
    };
    let mut coeffs = lift_coeffs(&inputs, unlucky, context, image, &proves)?;
    normalize(&mut coeffs);
    Ok((same.back)(coeffs))
}

fn lift_coeffs(
    inputs: &[&[Poly<Rationals>]],
    unlucky: Unlucky,
    context: &Context,
    image: &Image,
    proves: &Proof<Rationals>,
) -> Result<Vec<Poly<Rationals>>> {
    let ranked_image = |field: &Fp, context: &Context| {
        let reduce = |list: &&[Poly<Rationals>]| list.iter().map(|f| f.reduce(field)).collect();
        let Ok(reduced) = inputs.iter().map(reduce).collect::<Result<_>>() else {
            return Ok(None);
        };
        Ok(image(reduced, context)?.map(|coeffs| {
            let order = match unlucky {
                Unlucky::Higher => -(coeffs.len() as isize),
                Unlucky::Lower => coeffs.len() as isize,
            };
            ((order, coeffs.last().map(Poly::len)), coeffs)
        }))
    };
    // Each unit of degree brings the digits that it does in the inputs, and a factor like the order.
    // Reconstruction takes about half as much again.
    let scalars = inputs.iter().copied().flatten().flat_map(Poly::coeffs);
    let height = scalars.map(|c| c.numerator().bit_len()).max().unwrap_or(0);
    let len = inputs.iter().map(|list| max_len(list)).max().unwrap_or(0);
    let expected_bits = |coeffs: &[Poly<Fp>]| {
        max_len(coeffs) * (height.div_ceil(len.max(1)) + coeffs.len().bit_len()) * 3 / 2
    };
    lift_until_proved(context, &expected_bits, &ranked_image, proves)
}
