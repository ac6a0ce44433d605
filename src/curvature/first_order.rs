//! The curvature in first order, and its trace in any order, in time logarithmic in p.
//!
//! The curvature of D − u is u^(p−1) + u^p = f(x^p), with f = u − C(u), where Cartier's operator C
//! takes Σ u_n·x^n to Σ u_(ip+p−1)·x^i. Expanding u at infinity needs no ordinary point in F_p.

use crate::arith::{Context, Error, Fp, Fraction, Poly, Result};
use crate::operator::Operator;

/// Values on the way are shown up to this degree.
const SHOWN_DEGREE: usize = 12;

/// The f with curvature f(x^p), for an operator of order 1.
///
/// For degree d it takes log p + 3√d products modulo the leading coefficient, and d² products in F_p.
pub(crate) fn curvature_root(operator: &Operator<Fp>, context: &Context) -> Result<Fraction<Fp>> {
    let order = operator.nonzero_order()?;
    if order != 1 {
        return Err(Error::Domain(format!(
            "the first-order formula needs an operator of order 1, and this one has order {order}"
        )));
    }
    context.algorithm("first order", "Bostan and Schost (2009), Theorem 2", || {
        "the curvature of D - u is u^(p-1) + u^p, a function of x^p".into()
    });
    root_of(&companion_trace(operator, order), context)
}

/// The f such that the curvature has trace f(x^p), at the cost of [`curvature_root`].
pub(crate) fn trace_root(operator: &Operator<Fp>, context: &Context) -> Result<Fraction<Fp>> {
    let order = operator.nonzero_order()?;
    context.algorithm(
        "trace by the Wronskian",
        "Bostan and Schost (2009), Theorem 3",
        || "the trace is the curvature of D - u, the equation of the Wronskian".into(),
    );
    root_of(&companion_trace(operator, order), context)
}

/// Whether u = f'/f for some f in F_p(x), at the cost of [`curvature_root`].
pub(crate) fn is_log_derivative(u: &Fraction<Fp>, context: &Context) -> Result<bool> {
    context.algorithm("first order", "Bostan and Schost (2009), section 4", || {
        "u is a logarithmic derivative exactly when u^(p-1) + u^p = 0".into()
    });
    if u.numerator_len() > u.denominator_degree() {
        context.note(|| "u does not vanish at infinity, as every f'/f does".into());
        return Ok(false);
    }
    Ok(root_of(u, context)?.is_zero())
}

/// −l_(r−1)/l_r.
fn companion_trace(operator: &Operator<Fp>, order: usize) -> Fraction<Fp> {
    match (order.checked_sub(1), operator.leading().inverse()) {
        (Some(below), Some(inverse)) => -&(operator.coeff(below) * inverse),
        _ => Fraction::zero(operator.field()),
    }
}

/// u − C(u).
fn root_of(u: &Fraction<Fp>, context: &Context) -> Result<Fraction<Fp>> {
    let (field, degree) = (u.field(), u.denominator_degree());
    let words = degree as f64 * (degree.isqrt() + 32) as f64 + 8.0 * u.numerator_len() as f64;
    context.reserve(8.0 * words, "this first-order curvature", None)?;
    let small = degree.max(u.numerator_len()) <= SHOWN_DEGREE;
    if small {
        context.show(|| ("u".into(), u.clone()));
    }
    let (top, bottom, p) = (u.numerator(), u.denominator(), field.p() as usize);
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
    let (field, degree) = (a.field(), a.len() - 1);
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
        let (mut powers, mut giant) = (Vec::new(), Poly::one(field));
        for _ in 0..babies {
            let next = (&giant * &frobenius).rem(a);
            powers.push(std::mem::replace(&mut giant, next));
            context.advance(1)?;
        }
        let inverse = a.reverse(degree + 1).inverse_series(degree);
        let inverse = inverse.expect("the denominator is monic");
        let (mut picked, mut top) = (Vec::new(), b.clone());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{EDGE_PRIMES, Random, fp};
    use crate::curvature::division;

    #[test]
    fn trace_and_first_order_follow_the_definition() {
        let (mut random, context) = (Random::new(1), Context::default());
        for round in 0..300 {
            let p = random.pick(&[2, 3, 5, 7, 13]);
            let order = [1, 1, 1, 0, 2, 3][round % 6];
            let degree = random.below(if order == 1 { 16 } else { 3 });
            let operator = random.edgy_operator(&fp(p), degree, order);
            let trace = division::of_operator(&operator, &context).unwrap().trace();
            let root = trace_root(&operator, &context).unwrap();
            assert_eq!(root.inflate(p as usize), trace, "{operator:?}");
            let first = curvature_root(&operator, &context).ok();
            assert_eq!(first, (order == 1).then_some(root));
        }
    }

    /// The curvature of D − f'/f − g' is g'(x^p).
    #[test]
    fn logarithmic_derivatives_vanish_and_derivatives_stay() {
        let (mut random, context) = (Random::new(2), Context::default());
        for field in EDGE_PRIMES.map(fp) {
            for degree in [1, 4, 37] {
                let f = random.poly_of_degree(&field, degree);
                let log = Fraction::reduced(&f.derivative(), &f).scale(&random.elem(&field));
                let slope = random.fraction(&field, 4).derivative();
                let u = &log + &slope;
                assert!(is_log_derivative(&log, &context).unwrap());
                assert_eq!(is_log_derivative(&u, &context).unwrap(), slope.is_zero());
                assert_eq!(root_of(&u, &context).unwrap(), slope);
            }
        }
    }

    /// The residues of 1/(x² + 1) are ±i/2, which lie in F_p when p is 1 modulo 4.
    #[test]
    fn residues_outside_the_prime_field_are_seen() {
        for field in EDGE_PRIMES[1..].iter().map(|&p| fp(p)) {
            let bottom = Poly::from_integers(&field, &[1, 0, 1]);
            let u = Fraction::reduced(&Poly::one(&field), &bottom);
            let root = root_of(&u, &Context::default()).unwrap();
            assert_eq!(root, u.scale(&(field.p() % 4 - 1)));
        }
    }
}
