//! Newton's iterations on polynomials modulo x^len, within the memory budget.

use dashu_base::BitTest;
use dashu_int::UBig;

use crate::arith::{Context, Field, Poly, Result};

/// The peak of a product, in copies of its result: the factors, their transforms and the result.
const WORKING_COPIES: f64 = 4.0;

/// Before this many terms, the size of the coefficients says little about their growth.
const TERMS_TO_JUDGE: usize = 64;

/// For an exponent of at most this many terms, the recurrence of the exponential takes fewer
/// products of numbers than the transforms of Newton's iteration do.
pub(super) const SHORT_EXPONENT_LEN: usize = 16;

/// The bytes that the digits of the largest coefficient take, beyond those of an empty element.
fn widest<F: Field>(f: &Poly<F>) -> f64 {
    let sizes = f.coeffs().iter().map(|c| f.field().bytes(c));
    sizes
        .max()
        .unwrap_or(0)
        .saturating_sub(size_of::<F::Elem>()) as f64
}

/// Refuses to compute `len` coefficients whose digits take `digits` bytes each.
pub(super) fn reserve<F: Field>(len: usize, digits: f64, context: &Context) -> Result<()> {
    let each = size_of::<F::Elem>() as f64 + digits;
    context.reserve(WORKING_COPIES * len as f64 * each, "this series", None)
}

/// a·b modulo x^len.
pub(super) fn product<F: Field>(
    a: &Poly<F>,
    b: &Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Poly<F>> {
    reserve::<F>(len.min(a.len() + b.len()), widest(a) + widest(b), context)?;
    Ok(a.mul_trunc(b, len))
}

/// Extends a series of which `first` terms are known to `len` terms. `step` takes the series, the
/// number of its known terms and the number wanted, which is at most twice as many, less `first` − 1.
///
/// Over Q the coefficients grow about linearly with the index. So each step shows how large the
/// last will be, and work that cannot end within the budget is refused early.
pub(super) fn iterate<F: Field>(
    name: &'static str,
    mut series: Poly<F>,
    [first, len]: [usize; 2],
    context: &Context,
    mut step: impl FnMut(Poly<F>, usize, usize) -> Result<Poly<F>>,
) -> Result<Poly<F>> {
    reserve::<F>(len, 0.0, context)?;
    let mut goals = vec![len];
    while let Some(&goal) = goals.last().filter(|&&goal| goal > first) {
        goals.push((goal + first - 1).div_ceil(2));
    }
    let total = goals.iter().rev().skip(1).map(|&goal| goal as u64).sum();
    context.stage(name, total, || {
        for pair in goals.windows(2).rev() {
            let [goal, known] = [pair[0], pair[1]];
            if known >= TERMS_TO_JUDGE {
                reserve::<F>(len, widest(&series) * len as f64 / known as f64, context)?;
            }
            series = step(series, known, goal)?;
            context.advance(goal as u64)?;
        }
        Ok(series.truncate(len))
    })
}

/// 1/f modulo x^goal, from `inverse`, which is 1/f modulo x^known.
fn refine_inverse<F: Field>(f: &Poly<F>, inverse: Poly<F>, known: usize, goal: usize) -> Poly<F> {
    let error = (f.truncate(goal) * &inverse).slice(known..goal);
    let correction = error.mul_trunc(&inverse, goal - known).shift_up(known);
    inverse - correction
}

/// 1/f modulo x^len, for f(0) ≠ 0.
pub(super) fn inverse<F: Field>(f: &Poly<F>, len: usize, context: &Context) -> Result<Poly<F>> {
    let start = f.inverse_series(1).expect("the constant term is not zero");
    if f.is_constant() {
        return Ok(start.truncate(len));
    }
    iterate(
        "inverse of a series",
        start,
        [1, len],
        context,
        |inverse, known, goal| Ok(refine_inverse(f, inverse, known, goal)),
    )
}

/// The coefficients of f divided by `first`, `first` + 1, …. A division by zero gives zero.
pub(super) fn divided_by_indices<F: Field>(f: &Poly<F>, first: i64) -> Poly<F> {
    let field = f.field();
    let mut inverses: Vec<_> = (first..).take(f.len()).map(|k| field.integer(k)).collect();
    field.invert_each(&mut inverses);
    let pairs = f.coeffs().iter().zip(&inverses);
    Poly::new(field, pairs.map(|(c, k)| field.mul(c, k)).collect())
}

/// log f modulo x^len, for f(0) = 1 and 1 ≤ len ≤ p. It is the integral of f'/f.
pub(super) fn log<F: Field>(f: &Poly<F>, len: usize, context: &Context) -> Result<Poly<F>> {
    let inverse = inverse(f, len - 1, context)?;
    let quotient = product(&f.derivative(), &inverse, len - 1, context)?;
    Ok(divided_by_indices(&quotient, 1).shift_up(1))
}

/// exp f modulo x^len, for f(0) = 0 and 1 ≤ len ≤ p.
///
/// If g is exp f modulo x^m, then g·(1 + f − log g) is exp f modulo x^2m. The derivative of
/// f − log g is (g·f' − g')/g. Its numerator is a multiple of x^(m − 1), and g' has no terms from
/// there on, so only m terms of 1/g are needed. They are carried from step to step.
pub(super) fn exp<F: Field>(f: &Poly<F>, len: usize, context: &Context) -> Result<Poly<F>> {
    let one = Poly::one(f.field());
    let slope = f.derivative();
    if f.is_zero() {
        return Ok(one);
    }
    if f.len() <= SHORT_EXPONENT_LEN {
        context.algorithm("the recurrence of g' = f'*g", "classical", || {
            "the exponent has few terms".into()
        });
        let step = |g, _, goal| exp_by_recurrence(&slope, g, goal, context);
        return iterate("exponential", one, [1, len], context, step);
    }
    context.algorithm("Newton's iteration", "Brent 1976", || {
        "each step doubles the number of known terms".into()
    });
    let mut inverse = one.clone();
    let mut inverse_len = 1;
    iterate("exponential", one, [1, len], context, |g, known, goal| {
        inverse = refine_inverse(&g, inverse.clone(), inverse_len, known);
        inverse_len = known;
        let count = goal - known;
        let numerator = (slope.truncate(goal - 1) * &g).slice(known - 1..goal - 1);
        context.check()?;
        let gap = divided_by_indices(&numerator.mul_trunc(&inverse, count), known as i64);
        Ok(gap.mul_trunc(&g, count).shift_up(known) + g)
    })
}

/// Continues the solution of g' = `slope`·g that starts with `start`, term by term.
pub(super) fn exp_by_recurrence<F: Field>(
    slope: &Poly<F>,
    start: Poly<F>,
    len: usize,
    context: &Context,
) -> Result<Poly<F>> {
    let field = slope.field();
    let mut terms = start.into_coeffs();
    let mut inverses: Vec<_> = (terms.len()..len)
        .map(|k| field.integer(k as i64))
        .collect();
    field.invert_each(&mut inverses);
    for inverse in &inverses {
        context.check()?;
        let sum = field.dot_product(slope.coeffs().iter().zip(terms.iter().rev()));
        terms.push(field.mul(&sum, inverse));
    }
    Ok(Poly::new(field, terms))
}

/// f^n modulo x^len, by repeated squaring.
pub(super) fn power<F: Field>(
    f: &Poly<F>,
    n: &UBig,
    len: usize,
    context: &Context,
) -> Result<Poly<F>> {
    let mut power = Poly::one(f.field());
    for bit in (0..n.bit_len()).rev() {
        // Each squaring that is left doubles the digits of the constant term.
        let digits = widest(&power.truncate(1));
        if digits > 0.0 {
            reserve::<F>(1, digits * (bit as f64).exp2(), context)?;
        }
        power = product(&power, &power, len, context)?;
        if n.bit(bit) {
            power = product(&power, f, len, context)?;
        }
    }
    Ok(power)
}

/// f^(−1/b) modulo x^len, for f(0) = 1 and b ≠ 0 in the field. The step from y to
/// y + y·(1 − f·y^b)/b divides by b alone, so the length may pass p.
pub(super) fn inverse_root<F: Field>(
    f: &Poly<F>,
    b: u32,
    len: usize,
    context: &Context,
) -> Result<Poly<F>> {
    let field = f.field();
    let one = Poly::one(field);
    if f.is_one() {
        return Ok(one);
    }
    let scale = field.inv(&field.integer(b.into())).expect("b is not zero");
    iterate("root", one, [1, len], context, |y, known, goal| {
        let raised = power(&y, &b.into(), goal, context)?;
        let error = product(&raised, f, goal, context)?.shift_down(known);
        let correction = error.mul_trunc(&y, goal - known).scale(&scale);
        Ok(y - correction.shift_up(known))
    })
}
