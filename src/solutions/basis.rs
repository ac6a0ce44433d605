//! The bases of solutions, in reduced echelon form.

use super::band;
use super::expansion::polynomials;
use super::search::Search;
use crate::arith::{Context, Field, Fp, Fraction, Poly, Result};
use crate::operator::Operator;

/// A basis over F_p(x^p) of the solutions in F_p(x), made of monic polynomials by rising degree.
///
/// Each has the least degree in its class modulo p, and no term that another times a power of x^p
/// could cancel, which makes the basis unique. The degrees take about √p operations, and each
/// coefficient then at most r + d products, for order r and degree d.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(7)?;
/// let coeffs = [Poly::from_integers(&field, &[-3]), Poly::from_integers(&field, &[0, 1])];
/// let operator = Operator::from_polys(&field, coeffs.into()); // x·D − 3
/// let basis = dfq::solutions(&operator, &Context::default())?;
/// let degrees: Vec<_> = basis.iter().filter_map(Poly::degree).collect();
/// assert_eq!(degrees, [3]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn solutions(operator: &Operator<Fp>, context: &Context) -> Result<Vec<Poly<Fp>>> {
    generators(operator, None, context)
}

/// The reduced echelon basis over F_p of the polynomial solutions of degree at most `max_degree`,
/// by rising degree. The default bound is p·max(d, 1) − 1, for degree d once denominators are cleared.
///
/// It costs what [`solutions`] does, and for a bound n below p what it would at a prime near n.
///
/// ```
/// # use dfq::{Context, Fp, Operator, Poly};
/// # let field = Fp::new(7)?;
/// let coeffs = [Poly::from_integers(&field, &[-3]), Poly::from_integers(&field, &[0, 1])];
/// let operator = Operator::from_polys(&field, coeffs.into()); // x·D − 3
/// let basis = dfq::polynomial_solutions(&operator, Some(20), &Context::default())?;
/// let degrees: Vec<_> = basis.iter().filter_map(Poly::degree).collect();
/// assert_eq!(degrees, [3, 10, 17]);
/// # Ok::<(), dfq::Error>(())
/// ```
pub fn polynomial_solutions(
    operator: &Operator<Fp>,
    max_degree: Option<u64>,
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let field = operator.field();
    let p = u128::from(field.p());
    let default = || {
        let (_, coeffs) = Fraction::common_denominator(field, operator.coeffs());
        p * band::degree(&coeffs).max(1) as u128 - 1
    };
    let bound = max_degree.map_or_else(default, u128::from);
    let generators = generators(operator, Some(bound), context)?;
    let mut basis = Vec::new();
    for generator in &generators {
        basis.push(generator.clone());
        for _ in 0..(bound + 1 - generator.len() as u128) / p {
            context.check()?;
            // Of the terms that could be cancelled, only the lowest of each class are new.
            let mut next = basis[basis.len() - 1].shift_up(p as usize).into_coeffs();
            for other in &generators {
                cancel(&mut next, other, 0);
            }
            basis.push(Poly::new(field, next));
        }
    }
    basis.sort_by_key(Poly::len);
    Ok(basis)
}

/// The polynomials of [`solutions`] that have degree at most `bound`. With a bound, it also reserves the memory for
/// their multiples up to it.
fn generators(
    operator: &Operator<Fp>,
    bound: Option<u128>,
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let field = operator.field();
    let p = operator.field().p();
    let search = Search::new(operator, context)?;
    let seeds = search.seeds(bound, context)?;
    let words = seeds.iter().map(|seed| {
        let degree = seed.degree(p);
        let len = (degree + 1) as f64 + (seed.periods.len() * search.at_infinity.width()) as f64;
        bound.map_or(len, |bound| {
            let shifts = ((bound - degree) / p as u128) as f64;
            len + (shifts + 1.0) * (len + shifts * p as f64 / 2.0)
        })
    });
    let least: u128 = seeds.iter().map(|seed| 8 * seed.degree(p)).sum();
    let fewer_fit = bound.is_some() && least < context.max_memory() as u128;
    let instead = if fewer_fit {
        "solutions"
    } else {
        "solution_dim"
    };
    context.reserve(
        8.0 * words.sum::<f64>(),
        "this basis of solutions",
        Some(instead),
    )?;
    context.note(|| {
        let degrees: Vec<_> = seeds.iter().map(|seed| seed.degree(p)).collect();
        format!("the least solutions have degrees {degrees:?}")
    });
    if seeds.is_empty() {
        return Ok(Vec::new());
    }
    let mut basis: Vec<Poly<Fp>> = Vec::new();
    for solution in polynomials(&search.at_infinity, &seeds, context)? {
        let mut coeffs = solution.into_coeffs();
        let mut multiples = Vec::new();
        for lower in &basis {
            let shifts =
                (0..coeffs.len() - lower.len()).step_by(usize::try_from(p).unwrap_or(usize::MAX));
            multiples.extend(shifts.map(|shift| (lower, shift)));
        }
        multiples.sort_by_key(|(lower, shift)| lower.len() + shift);
        for (lower, shift) in multiples.into_iter().rev() {
            context.check()?;
            cancel(&mut coeffs, lower, shift);
        }
        basis.push(Poly::new(field, coeffs));
    }
    Ok(basis)
}

/// Cancels a term below the leading one by x^`shift`·`monic`, if its degree is that low.
fn cancel(coeffs: &mut [u64], monic: &Poly<Fp>, shift: usize) {
    let field = monic.field();
    let top = shift + monic.len() - 1;
    if top + 1 < coeffs.len() && coeffs[top] != 0 {
        let scale = field.neg(&coeffs[top]);
        field.add_scaled(&mut coeffs[shift..], monic.coeffs(), &scale);
    }
}
