//! Hensel's lifting of a factorization, and the grouping of the lifted factors into true ones.

use super::rings::Truncated;
use crate::arith::{Context, Field, Poly, Result, Ring};

/// The precisions from 1 to `last`, each at most twice the one before.
pub(super) fn precisions(last: usize) -> Vec<usize> {
    let halved = |k: &usize| (*k > 1).then(|| k.div_ceil(2));
    let mut steps: Vec<_> = std::iter::successors(Some(last), halved).collect();
    steps.reverse();
    steps
}

pub(super) fn product<R: Ring>(factors: &[Poly<R>]) -> Poly<R> {
    match factors {
        [only] => only.clone(),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            product(left) * product(right)
        }
    }
}

/// The monic factors of a monic `whole` that reduce to the coprime `images`.
///
/// `rings` have the [`precisions`] up to that of `whole`, and `embed` takes a residue into them.
pub(super) fn lift<K: Field, R: Truncated>(
    whole: Poly<R>,
    images: &[Poly<K>],
    rings: &[R],
    embed: &impl Fn(&K::Elem) -> R::Elem,
    context: &Context,
) -> Result<Vec<Poly<R>>> {
    if images.len() == 1 {
        return Ok(vec![whole]);
    }
    let (left, right) = images.split_at(images.len() / 2);
    let [g, h] = [left, right].map(product);
    let s = g.inverse_mod(&h).expect("the images are coprime");
    let t = (Poly::one(g.field()) - &s * &g).div_exact(&h);
    let embedded = |f: Poly<K>| Poly::new(&rings[0], f.coeffs().iter().map(embed).collect());
    // The step is Algorithm 15.10 of von zur Gathen and Gerhard. It keeps s·g + t·h = 1.
    let mut state = [g, h, s, t].map(embedded);
    let checked = |f: Poly<R>| context.check().map(|()| f);
    for (step, ring) in rings.iter().enumerate().skip(1) {
        let [g, h, s, t] = state.map(|f| Poly::new(ring, f.into_coeffs()));
        let error = checked(ring.poly(whole.coeffs()) - &g * &h)?;
        let (quotient, rest) = checked(&s * &error)?.div_rem(&h);
        let g = checked(&t * &error)? + checked(quotient * &g)? + g;
        let h = h + rest;
        if step + 1 == rings.len() {
            state = [g, h, s, t];
            break;
        }
        let error = checked(&s * &g)? + checked(&t * &h)? - Poly::one(ring);
        let (quotient, rest) = checked(&s * &error)?.div_rem(&h);
        let t = &t - &checked(&t * &error)? - checked(quotient * &g)?;
        state = [g, h, s - rest, t];
    }
    let [g, h, ..] = state;
    let mut factors = lift(g, left, rings, embed, context)?;
    factors.extend(lift(h, right, rings, embed, context)?);
    Ok(factors)
}

/// f·g′/g for each factor g. Over the factors of a true factor they add up to something small.
pub(super) fn log_derivatives<R: Ring>(
    f: &Poly<R>,
    factors: &[Poly<R>],
    context: &Context,
) -> Result<Vec<Poly<R>>> {
    let one = |g: &Poly<R>| context.check().map(|()| f.div_exact(g) * g.derivative());
    factors.iter().map(one).collect()
}

/// The sets of the first `count` places at which every vector of `basis` agrees.
///
/// If the basis spans the 0/1 vectors of all true factors, each of those is a union of classes.
/// So a class that gives a factor gives an irreducible one.
pub(super) fn classes<T: PartialEq>(basis: &[Vec<T>], count: usize) -> Vec<Vec<usize>> {
    let mut classes: Vec<Vec<usize>> = Vec::new();
    for i in 0..count {
        let agrees = |class: &&mut Vec<usize>| basis.iter().all(|v| v[i] == v[class[0]]);
        match classes.iter_mut().find(agrees) {
            Some(class) => class.push(i),
            None => classes.push(vec![i]),
        }
    }
    classes
}

/// `lead` times the factors of a class.
pub(super) fn class_product<R: Ring>(
    lifted: &[Poly<R>],
    class: &[usize],
    lead: &R::Elem,
) -> Poly<R> {
    let members: Vec<_> = class.iter().map(|&i| lifted[i].clone()).collect();
    product(&members).scale(lead)
}
