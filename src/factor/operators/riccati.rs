//! The p-Riccati equation u^p + u^(p−1) = T in F_p(x)[T]/N, where u^(p−1) is a derivative.
//!
//! It has a solution exactly when some operator of order deg N has the characteristic polynomial N
//! (van der Put 1995). It is linear over F_p: with y = x^p and Cartier's operator C, the term
//! f(x)·T^j contributes f(y)·T^(jp) − C(f)(y)·T^j.

use super::charpoly::PolyInT;
use crate::arith::{Context, Fp, Fraction, Matrix, Poly, Result};
use crate::solutions::cartier::root_of;

/// When deg N ≥ 2, the search gives up if its linear system has more unknowns than this.
const MOST_UNKNOWNS: usize = 1500;

/// A solution for N = T − c, or `None` if there is none.
///
/// Cartier's operator C acts on each pole of a fraction separately, and never raises its order. So
/// if u − C(u) = c has a solution, it has one whose poles are among those of c, with no higher
/// orders. That leaves a finite linear system.
pub(super) fn solve_linear(factor: &PolyInT, context: &Context) -> Result<Option<Fraction<Fp>>> {
    let c = factor.coeff(0);
    let len = c.numerator_len().max(c.denominator_degree());
    Ok(solve(factor, c.denominator(), len, context)?.map(|u| u.coeff(0)))
}

/// Searches for a solution for any N, at a small prime. It allows poles at the poles of N, at its
/// branch points and at a few more places. `None` does not prove that there is no solution.
pub(super) fn search(factor: &PolyInT, context: &Context) -> Result<Option<PolyInT>> {
    let field = &factor.field().0;
    let p = field.p() as usize;
    let (lead, coeffs) = Fraction::common_denominator(field, factor.coeffs());
    let derivative = match factor.derivative() {
        derivative if derivative.is_zero() => Poly::new(
            factor.field(),
            factor.coeffs().iter().map(Fraction::derivative).collect(),
        ),
        derivative => derivative,
    };
    let inverse = derivative
        .inverse_mod(factor)
        .expect("an irreducible is no p-th power");
    let (ramified, _) = Fraction::common_denominator(field, inverse.coeffs());
    let x = Poly::x(field);
    // A solution may need poles elsewhere when the curve N = 0 has divisors of degree 0 that are
    // not principal. So poles are also allowed at the points of F_p, or of F_(p²) for p ≤ 3.
    let places = x.pow(if p <= 3 { p * p } else { p } as u64) - &x;
    let bottom = (ramified * lead).inflate(p) * places;
    let longest = coeffs.iter().map(Poly::len).max().unwrap_or(0);
    let len = bottom.len() + p * longest;
    if len * (factor.len() - 1) > MOST_UNKNOWNS {
        return Ok(None);
    }
    solve(factor, &bottom, len, context)
}

/// A solution whose coefficients have numerators of at most `len` terms over `bottom`.
fn solve(
    factor: &PolyInT,
    bottom: &Poly<Fp>,
    len: usize,
    context: &Context,
) -> Result<Option<PolyInT>> {
    let functions = factor.field();
    let field = &functions.0;
    let degree = factor.len() - 1;
    let unknowns = degree * len;
    context.reserve(
        32.0 * (unknowns as f64).powi(2),
        "the p-Riccati equation",
        None,
    )?;
    let quiet = context.quiet();
    let t = Poly::x(functions);
    // To clear denominators, each equation is multiplied by `bottom`, and by the common denominator
    // of T and of the T^(jp) modulo N.
    let mut powers: Vec<_> = (0..degree as u64)
        .map(|j| t.pow_mod(j * field.p(), factor))
        .collect();
    powers.push(t.rem(factor));
    let parts: Vec<_> = powers
        .iter()
        .flat_map(|f| (0..degree).map(|i| f.coeff(i)))
        .collect();
    let (common, tops) = Fraction::common_denominator(field, &parts);
    let mut columns = vec![Vec::new(); unknowns];
    for k in 0..len {
        context.check()?;
        let f = Fraction::reduced(&Poly::monomial(field, 1, k), bottom);
        let cartier = &f - &root_of(&f, &quiet)?;
        let cartier = bottom.div_exact(cartier.denominator()) * &*cartier.numerator() * &common;
        for j in 0..degree {
            let mut column: Vec<_> = tops[j * degree..][..degree]
                .iter()
                .map(|top| top.shift_up(k))
                .collect();
            column[j] = &column[j] - &cartier;
            columns[j * len + k] = column;
        }
    }
    columns.push(
        tops[degree * degree..]
            .iter()
            .map(|top| -&(top * bottom))
            .collect(),
    );
    let height = columns.iter().flatten().map(Poly::len).max().unwrap_or(0);
    let equations = Matrix::from_fn(field, degree * height, unknowns + 1, |row, k| {
        columns[k][row / height].coeff(row % height)
    });
    let solution = equations
        .kernel(context)?
        .pop()
        .filter(|v| v[unknowns] == 1);
    Ok(solution.map(|v| {
        let coeff =
            |j: usize| Fraction::reduced(&Poly::new(field, v[j * len..][..len].to_vec()), bottom);
        Poly::new(functions, (0..degree).map(coeff).collect())
    }))
}
