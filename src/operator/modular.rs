//! Operators over Q from their images modulo primes, where coefficients cannot swell.

use super::{Operator, cast};
use crate::arith::{Context, Field, Fp, Lift, Poly, Rationals, Result, lifting_fields};

/// How the order of an image can differ from that of the answer, at an unlucky prime.
#[derive(Clone, Copy)]
pub(super) enum Unlucky {
    Higher,
    Lower,
}

pub(super) fn is_rational<F: Field>(field: &F) -> bool {
    cast::<F, Rationals>(field.clone()).is_some()
}

/// The monic operator over Q whose primitive coefficients modulo p are `image` of the inputs.
///
/// `proves` must accept exactly the operators with the defining property, whatever their order.
/// That the order is the best one follows from the image, which can only err on the `unlucky` side.
pub(super) fn from_images<F: Field>(
    inputs: &[&Operator<F>],
    unlucky: Unlucky,
    context: &Context,
    image: impl Fn(&[Operator<Fp>], &Context) -> Result<Vec<Poly<Fp>>>,
    proves: impl Fn(&[Poly<F>], &Context) -> Result<bool>,
) -> Result<Operator<F>> {
    let integral: Vec<_> = inputs.iter().map(|input| input.primitive()).collect();
    let integral: Vec<Operator<Rationals>> = cast(integral).expect("the field is Q");
    let (quiet, mut lift) = (context.quiet(), Lift::new());
    for (field, count) in lifting_fields().zip(1..) {
        context.check()?;
        let reduced = integral.iter().map(|input| input.reduce(&field));
        let reduced = reduced.collect::<Result<Vec<_>>>()?;
        if reduced
            .iter()
            .zip(inputs)
            .any(|(a, b)| a.order() != b.order())
        {
            continue;
        }
        let coeffs = image(&reduced, &quiet)?;
        let order = match unlucky {
            Unlucky::Higher => -(coeffs.len() as isize),
            Unlucky::Lower => coeffs.len() as isize,
        };
        let shape = (order, coeffs.last().map(Poly::len));
        let Some(candidate) = lift.push(&field, shape, &coeffs) else {
            continue;
        };
        let candidate: Vec<Poly<F>> = cast(candidate).expect("the field is Q");
        if proves(&candidate, &quiet)? {
            context.note(|| match count {
                1 => "rebuilt from its image modulo one prime, then proved over Q".into(),
                _ => format!("rebuilt from its images modulo {count} primes, then proved over Q"),
            });
            let lead = candidate.last().expect("the image is not zero").clone();
            return Operator::over(candidate, &lead, context);
        }
    }
    unreachable!("only finitely many primes are unlucky")
}
