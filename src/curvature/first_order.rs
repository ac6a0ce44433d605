//! The curvature in first order, and its trace in any order, in time logarithmic in p.

use super::Connection;
use crate::arith::{Context, Error, Fp, Fraction, Poly, Result};
use crate::operator::Operator;
use crate::solutions::cartier::{companion_trace, root_of};

/// The function f such that the curvature is f(x^p), for an operator of order 1.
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

/// The trace of the p-curvature, with x in place of x^p. It takes no matrix, and p may be near 2^62.
///
/// ```
/// # use dfq::{Context, Fp, Operator};
/// let gauss = Operator::from_integers(&Fp::new(7)?, &[&[0, -1], &[1]]);
/// assert_eq!(dfq::curvature_trace(&gauss, &Context::default())?.to_string(), "x mod 7");
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn trace_root(operator: &Operator<Fp>, context: &Context) -> Result<Fraction<Fp>> {
    let order = operator.nonzero_order()?;
    by_wronskian(&companion_trace(operator, order), context)
}

/// [`trace_root`] for a system.
pub(crate) fn system_trace_root(
    connection: &Connection,
    context: &Context,
) -> Result<Fraction<Fp>> {
    let diagonal = (0..connection.size()).map(|i| connection.entry(i, i));
    let trace = diagonal.fold(Poly::zero(connection.field()), |sum, entry| sum + entry);
    by_wronskian(&Fraction::reduced(&trace, &connection.lead), context)
}

/// The trace of the curvature, from the trace u of A. The Wronskian solves an equation of order 1
/// with the coefficient u, and the curvature of that equation is the trace.
fn by_wronskian(u: &Fraction<Fp>, context: &Context) -> Result<Fraction<Fp>> {
    context.algorithm(
        "trace by the Wronskian",
        "Bostan and Schost (2009), Theorem 3",
        || "the trace is the curvature of D - u, the equation of the Wronskian".into(),
    );
    root_of(u, context)
}

/// Whether u = f'/f for some f in F_p(x). It takes time logarithmic in p.
///
/// ```
/// # use dfq::{Context, Fp, Fraction, Poly};
/// use dfq::first_order::is_log_derivative;
///
/// let field = Fp::new(101)?;
/// let u = Fraction::new(Poly::from_integers(&field, &[3]), Poly::x(&field))?; // f = x³
/// assert!(is_log_derivative(&u, &Context::default())?);
/// assert!(!is_log_derivative(&u.pow(2), &Context::default())?);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn is_log_derivative(u: &Fraction<Fp>, context: &Context) -> Result<bool> {
    context.algorithm("first order", "Bostan and Schost (2009), section 4", || {
        "u is a logarithmic derivative exactly when u^(p-1) + u^p = 0".into()
    });
    if u.numerator_len() > u.denominator_degree() {
        context.note(|| "u does not vanish at infinity, as every f'/f does".into());
        return Ok(false);
    }
    Ok(root_of(u, context)?.is_zero())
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
                let derivative = random.fraction(&field, 4).derivative();
                let u = &log + &derivative;
                assert!(is_log_derivative(&log, &context).unwrap());
                assert_eq!(
                    is_log_derivative(&u, &context).unwrap(),
                    derivative.is_zero()
                );
                assert_eq!(root_of(&u, &context).unwrap(), derivative);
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
