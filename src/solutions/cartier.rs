//! The obstruction to solving y' = u·y, in time logarithmic in p.
//!
//! It is u^(p−1) + u^p = f(x^p), with f = u − C(u), where Cartier's operator C takes Σ u_n·x^n to
//! Σ u_(ip+p−1)·x^i. Expanding u at infinity needs no ordinary point in F_p.

use crate::arith::{Context, Fp, Fraction, Poly, Result};
use crate::operator::Operator;

/// Values on the way are shown up to this degree.
const SHOWN_DEGREE: usize = 12;

/// The u = −l_(r−1)/l_r such that D − u annihilates the Wronskian.
pub(crate) fn companion_trace(operator: &Operator<Fp>, order: usize) -> Fraction<Fp> {
    match (order.checked_sub(1), operator.leading().inverse()) {
        (Some(below), Some(inverse)) => -&(operator.coeff(below) * inverse),
        _ => Fraction::zero(operator.field()),
    }
}

/// The fraction f = u − C(u). For degree d it takes log p + 3√d products modulo the denominator, and d² in F_p.
pub(crate) fn root_of(u: &Fraction<Fp>, context: &Context) -> Result<Fraction<Fp>> {
    let field = u.field();
    let degree = u.denominator_degree();
    let words = degree as f64 * (degree.isqrt() + 32) as f64 + 8.0 * u.numerator_len() as f64;
    context.reserve(8.0 * words, "this first-order curvature", None)?;
    let small = degree.max(u.numerator_len()) <= SHOWN_DEGREE;
    if small {
        context.show(|| ("u".into(), u.clone()));
    }
    let (top, bottom) = (u.numerator(), u.denominator());
    let p = usize::try_from(field.p()).unwrap_or(usize::MAX);
    let (whole, rest) = top.div_rem(bottom);
    let kept = whole.coeffs().iter().skip(p - 1).step_by(p).copied();
    let cartier = Poly::new(field, kept.collect()) * bottom + cartier(&rest, bottom, context)?;
    let root = Fraction::reduced(&(&*top - &cartier), bottom);
    if small {
        context.show(|| ("f, with u^(p-1) + u^p = f(x^p)".into(), root.clone()));
    }
    Ok(root)
}

/// a·C(b/a), for a monic a and a b of lower degree.
///
/// If b/a = Σ v_n/x^(n+1) then C(b/a) = Σ v_(jp)/x^(j+1), and v_(jp) is the top coefficient of
/// b·h^j modulo a, where h = x^p. Those are taken by baby and giant steps in j.
fn cartier(b: &Poly<Fp>, a: &Poly<Fp>, context: &Context) -> Result<Poly<Fp>> {
    if b.is_zero() {
        return Ok(b.clone());
    }
    let field = a.field();
    let degree = a.len() - 1;
    let frobenius = context.stage("raising x to the power p", 0, || {
        let bits = (0..=field.p().ilog2()).rev();
        bits.map(|bit| (field.p() >> bit & 1) as usize)
            .try_fold(Poly::one(field), |power, bit| {
                context.check()?;
                Ok((&power * &power).shift_up(bit).rem(a))
            })
    })?;
    let babies = degree.isqrt();
    let total = (babies + degree.div_ceil(babies)) as u64;
    context.stage("reading every p-th coefficient", total, || {
        let mut powers = Vec::new();
        let mut giant = Poly::one(field);
        for _ in 0..babies {
            let next = (&giant * &frobenius).rem(a);
            powers.push(std::mem::replace(&mut giant, next));
            context.advance(1)?;
        }
        let inverse = a.reverse(degree + 1).inverse_series(degree);
        let inverse = inverse.expect("the denominator is monic");
        let mut picked = Vec::new();
        let mut top = b.clone();
        while picked.len() < degree {
            let expansion = top.reverse(degree).mul_trunc(&inverse, degree);
            picked.extend(powers.iter().map(|power| {
                let pairs = power.coeffs().iter().zip(expansion.coeffs());
                field.dot(pairs.map(|(&c, &v)| (c, v)))
            }));
            top = (top * &giant).rem(a);
            context.advance(1)?;
        }
        Ok((Poly::new(field, picked).reverse(degree) * a).shift_down(degree))
    })
}
