//! The polynomials P of bounded degree for which P·exp(∫u) is a solution. Every solution in closed
//! form is found here, once the exponents have given u and the bound.
//!
//! Over Q the polynomials are found modulo primes, reconstructed, and substituted into the operator.
//! That also proves the basis complete. The solutions with integer coefficients form a saturated
//! lattice, so a basis of it stays independent modulo any prime p, where it solves the reduced
//! equation. Hence the dimension modulo p is at least that over Q, and as many independent solutions
//! over Q as there are modulo one prime are all of them.

use std::cmp::Reverse;

use dashu_int::IBig;

use super::polynomial_solutions;
use crate::arith::{
    Context, Error, Field, Fp, Fraction, Poly, Rationals, Result, lift_until_proved,
};
use crate::local::twisted;
use crate::operator::Operator;

/// The bytes that one coefficient of a polynomial takes while it is reconstructed, digits apart.
const COEFFICIENT_BYTES: f64 = 128.0;

/// A size for a message: in full, or as a power of ten if it is long.
pub(super) fn shown_size(n: &IBig) -> String {
    match n.to_string() {
        digits if digits.len() <= 20 => digits,
        digits => format!("about 10^{}", digits.len() - 1),
    }
}

/// The reduced echelon basis, by rising degree, of the P of degree at most `max_degree` such that
/// the primitive `operator` kills P·exp(∫u).
pub(super) fn polynomial_parts<F: Field>(
    operator: &Operator<F>,
    u: &Fraction<F>,
    max_degree: &IBig,
    context: &Context,
) -> Result<Vec<Poly<F>>> {
    if *max_degree < IBig::ZERO {
        return Ok(Vec::new());
    }
    let what = format!("a solution of degree {}", shown_size(max_degree));
    let len = max_degree.to_f64().value() + 1.0;
    context.reserve(len * COEFFICIENT_BYTES, &what, None)?;
    let bound = u64::try_from(max_degree).expect("a degree that fits in memory fits in a word");
    // The list holds l_0, …, l_r, then the numerator and the denominator of u.
    let coeffs = operator.coeffs().iter().chain([u]);
    let mut inputs: Vec<_> = coeffs.map(|l| l.numerator().into_owned()).collect();
    inputs.push(u.denominator().clone());
    let field = operator.field();
    if let Some(same) = field.as_prime_field() {
        return modulo_p((same.view)(&inputs), bound, context).map(same.back);
    }
    let Some(same) = field.as_rationals() else {
        let text = "solutions in closed form need coefficients in F_p or in Q";
        return Err(Error::Domain(text.into()));
    };
    over_q((same.view)(&inputs), bound, &what, context).map(same.back)
}

fn modulo_p(inputs: &[Poly<Fp>], bound: u64, context: &Context) -> Result<Vec<Poly<Fp>>> {
    let (coeffs, u) = inputs.split_at(inputs.len() - 2);
    let mut operator = Operator::from_polys(u[0].field(), coeffs.to_vec());
    if !u[0].is_zero() {
        operator = twisted(&operator, &Fraction::reduced(&u[0], &u[1]), context)?;
    }
    polynomial_solutions(&operator, Some(bound), context)
}

fn over_q(
    inputs: &[Poly<Rationals>],
    bound: u64,
    what: &str,
    context: &Context,
) -> Result<Vec<Poly<Rationals>>> {
    // Each step of the recurrence adds about a bit to the coefficients, as it does to binomials.
    let expected_bits = |basis: &[Poly<Fp>]| basis.iter().map(nonzero_terms).max().unwrap_or(0);
    let image = |field: &Fp, context: &Context| {
        let reduced = inputs.iter().map(|f| f.reduce(field));
        let Ok(reduced) = reduced.collect::<Result<Vec<_>>>() else {
            return Ok(None);
        };
        let mut basis = modulo_p(&reduced, bound, &context.quiet())?;
        let terms: usize = basis.iter().map(nonzero_terms).sum();
        context.reserve(terms as f64 * expected_bits(&basis) as f64, what, None)?;
        // An unlucky prime gives more solutions, or lower degrees.
        let lens: Vec<_> = basis.iter().map(Poly::len).collect();
        let rank = (Reverse(basis.len()), lens);
        // This constant keeps the list from being empty.
        basis.push(Poly::one(field));
        Ok(Some((rank, basis)))
    };
    let proves = |candidate: &[Poly<Rationals>], _: &IBig, context: &Context| {
        for part in &candidate[..candidate.len() - 1] {
            if !is_solution(inputs, part, context)? {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let mut basis = lift_until_proved(context, &expected_bits, &image, &proves)?;
    basis.pop();
    Ok(basis.iter().map(Poly::monic).collect())
}

fn nonzero_terms(f: &Poly<Fp>) -> usize {
    f.coeffs().iter().filter(|&&c| c != 0).count()
}

/// Whether Σ l_i·D^i kills P·exp(∫N/S). The derivative of order i of that function is
/// exp(∫N/S)·P_i/S^i, where P_(i+1) = S·P_i' + (N − i·S')·P_i.
fn is_solution<F: Field>(inputs: &[Poly<F>], part: &Poly<F>, context: &Context) -> Result<bool> {
    let (coeffs, u) = inputs.split_at(inputs.len() - 2);
    let bottom = &u[1];
    let mut weight = u[0].clone();
    let mut derivative = part.clone();
    let mut sum = &coeffs[0] * part;
    for l in &coeffs[1..] {
        context.check()?;
        derivative = derivative.derivative() * bottom + &weight * &derivative;
        weight = weight - bottom.derivative();
        sum = sum * bottom + l * &derivative;
    }
    Ok(sum.is_zero())
}
