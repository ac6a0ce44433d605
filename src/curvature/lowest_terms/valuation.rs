//! The multiplicities of short irreducible polynomials in long ones, and the quotients by those
//! powers.

use crate::arith::kernel::Kernel;
use crate::arith::{Context, Fp, Packed, Poly, Result, parallel};

/// At an apparent singularity nearly the whole power of l cancels, and the pole that remains has at
/// most about this order.
const APPARENT_ORDER: u64 = 8;

/// A remainder by a power of the factor of about this degree is computed first. If the valuation is
/// small, that one pass finds it.
const PROBE_DEGREE: u64 = 16;

/// Divides the numerators, which are not all zero, by powers of irreducible polynomials that divide
/// them all.
///
/// It removes the highest common power of each, or only the first power if `once` is true. The
/// highest power of x is always removed, since that costs nothing. On entry each exponent in
/// `powers` is a limit, and on return it is the exponent that was removed.
pub(super) fn strip(
    mut numerators: Vec<Packed>,
    powers: &mut [(&Poly<Fp>, u64)],
    once: bool,
    context: &Context,
) -> Result<Vec<Packed>> {
    let field = powers[0].0.field();
    let mut others = Vec::new();
    for (factor, exponent) in powers {
        if factor.coeff(0) == 0 {
            *exponent = numerators
                .iter()
                .filter_map(Packed::valuation)
                .fold(*exponent, |least, v| least.min(v as u64));
            numerators
                .iter_mut()
                .for_each(|numerator| numerator.shift_down(*exponent as usize));
        } else {
            *exponent = if once { 1 } else { *exponent };
            others.push((*factor, exponent));
        }
    }
    if others.is_empty() {
        return Ok(numerators);
    }
    if once {
        let divisor = others
            .iter()
            .fold(Poly::one(field), |product, (factor, _)| product * *factor);
        let divide =
            |numerator: &mut Packed| context.check().map(|()| numerator.divide_exactly(&divisor));
        return parallel::try_map(&mut numerators, divide).map(|_| numerators);
    }
    let longest = numerators.iter().map(Packed::len).max().unwrap_or(0);
    // A random linear combination of the numerators nearly always has their least valuations. The
    // exact division checks that, and a numerator that fails it becomes the next witness.
    let mut witness = &random_combination(field, &numerators, longest);
    loop {
        let lower = |(factor, exponent): &mut (&Poly<Fp>, &mut u64)| {
            long_valuation(witness, factor, **exponent, context).map(|v| **exponent = v)
        };
        parallel::try_map(&mut others, lower)?;
        let groups = Poly::group_by_exponent(
            others
                .iter()
                .map(|(factor, exponent)| ((*factor).clone(), **exponent)),
        );
        let divisor = groups
            .iter()
            .fold(Poly::one(field), |product, (factor, exponent)| {
                product * power(factor, *exponent)
            });
        let divider = divisor.exact_divider(longest);
        let quotient = |numerator: &Packed| {
            context
                .check()
                .map(|()| divider.quotient(numerator.residues()))
        };
        let quotients = parallel::try_map(&numerators, quotient)?;
        match quotients.iter().position(Option::is_none) {
            Some(failed) => witness = &numerators[failed],
            None => return Ok(quotients.into_iter().flatten().collect()),
        }
    }
}

fn random_combination(field: &Fp, numerators: &[Packed], len: usize) -> Packed {
    let mut random = fastrand::Rng::with_seed(0);
    let weights: Vec<_> = numerators
        .iter()
        .map(|_| random.u64(1..field.p()))
        .collect();
    let rows: Vec<_> = numerators.iter().map(Packed::residues).collect();
    let mut sum = Packed::zeros(field, len);
    Kernel::current().combine(field, &weights, &rows, &mut [sum.residues_mut()]);
    sum
}

/// The power q^n. If n is just below a multiple of p, it is computed as the sparse q^(kp) divided
/// by a short power.
fn power(q: &Poly<Fp>, n: u64) -> Poly<Fp> {
    let above = n.next_multiple_of(q.field().p());
    if 64 * (above - n) < n {
        q.pow(above).div_exact(&q.pow(above - n))
    } else {
        q.pow(n)
    }
}

/// The multiplicity of `factor` in a long polynomial f, capped at `most`. The cap may be p or more.
fn long_valuation(f: &Packed, factor: &Poly<Fp>, most: u64, context: &Context) -> Result<u64> {
    if most == 0 {
        return Ok(0);
    }
    let few = most.min(PROBE_DEGREE / (factor.len() as u64 - 1) + 1);
    let rest = factor
        .pow(few)
        .remainders_of(&[f.residues()])
        .swap_remove(0);
    if !rest.is_zero() || few == most {
        return valuation(rest, factor, few, context);
    }
    let folded = factor
        .pow(most.div_ceil(factor.field().p()))
        .remainder_by_pth_power(f.residues());
    let nearly_all = most.saturating_sub(APPARENT_ORDER);
    match folded.div_rem(&power(factor, nearly_all)) {
        (quotient, rest) if rest.is_zero() => {
            Ok(nearly_all + valuation(quotient, factor, most - nearly_all, context)?)
        }
        (_, rest) => valuation(rest, factor, nearly_all, context),
    }
}

/// The multiplicity of `factor` in f, capped at `most`. The bits of the answer are found from the
/// highest down, and each bit halves the size of f.
fn valuation(mut f: Poly<Fp>, factor: &Poly<Fp>, most: u64, context: &Context) -> Result<u64> {
    if f.is_zero() {
        return Ok(most);
    }
    let mut squares = vec![factor.clone()];
    let mut found = 0;
    while let Some(last) = squares
        .last()
        .filter(|last| 1 << squares.len() <= most && 2 * last.len() - 1 <= f.len())
    {
        squares.push(last * last);
    }
    for (bit, square) in squares.iter().enumerate().rev() {
        context.check()?;
        if found + (1 << bit) <= most {
            let (quotient, rest) = f.div_rem(square);
            (f, found) = if rest.is_zero() {
                (quotient, found + (1 << bit))
            } else {
                (rest, found)
            };
        }
    }
    Ok(found)
}
