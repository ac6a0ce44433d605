//! How often short irreducible polynomials divide long ones, and the quotients.

use rayon::prelude::*;

use crate::arith::{Context, Fp, Packed, Poly, Result};

/// An irreducible polynomial that divides all the numerators.
pub(super) struct Suspect<'a> {
    pub factor: &'a Poly<Fp>,
    /// Its exponent in the denominator: no more is taken out.
    pub most: u64,
    /// A small exponent that the valuation is expected to stay below.
    pub likely: u64,
}

impl Suspect<'_> {
    fn is_x(&self) -> bool {
        self.factor.coeff(0) == 0
    }
}

/// Divides the numerators, not all zero, by the highest power of each suspect that they share.
/// Returns the quotients and those exponents.
pub(super) fn strip(
    numerators: &[Packed],
    suspects: &[Suspect],
    context: &Context,
) -> Result<(Vec<Packed>, Vec<u64>)> {
    let field = suspects[0].factor.field();
    let product = |exponents: &mut dyn Iterator<Item = u64>| {
        let powers = suspects
            .iter()
            .zip(exponents)
            .filter(|(suspect, _)| !suspect.is_x());
        powers.fold(Poly::one(field), |product, (suspect, e)| {
            product * suspect.factor.pow(e)
        })
    };
    let probe = product(&mut suspects.iter().map(|suspect| suspect.likely));
    let probed = if probe.is_constant() { &[] } else { numerators };
    let remainders: Vec<_> = probed
        .par_iter()
        .map(|numerator| probe.remainder_of(numerator.residues()))
        .collect();
    let shared = |suspect: &Suspect| {
        if suspect.is_x() {
            return Ok(numerators
                .iter()
                .filter_map(Packed::valuation)
                .fold(suspect.most, |least, v| least.min(v as u64)));
        }
        let found = remainders.iter().try_fold(suspect.likely, |least, f| {
            valuation(f, suspect.factor, least, context)
        })?;
        if found < suspect.likely || found == suspect.most {
            Ok(found)
        } else {
            deep_valuation(numerators, suspect, context)
        }
    };
    let valuations = suspects
        .par_iter()
        .map(shared)
        .collect::<Result<Vec<_>>>()?;

    let low = suspects
        .iter()
        .zip(&valuations)
        .find(|(suspect, _)| suspect.is_x())
        .map_or(0, |(_, v)| *v as usize);
    let divisor = product(&mut valuations.iter().copied());
    let longest = numerators.iter().map(Packed::len).max().unwrap_or(0);
    let divider = divisor.exact_divider(longest - low);
    let quotients = numerators.par_iter().map(|numerator| {
        context.check()?;
        Ok(divider.quotient(numerator.residues().slice(low..longest)))
    });
    Ok((quotients.collect::<Result<_>>()?, valuations))
}

/// The least valuation of the numerators, which may be as large as p or more.
fn deep_valuation(numerators: &[Packed], suspect: &Suspect, context: &Context) -> Result<u64> {
    let (factor, mut least) = (suspect.factor, suspect.most);
    let folded = |numerator: &Packed, least: u64| {
        factor
            .pow(least.div_ceil(factor.field().p()))
            .remainder_by_pth_power(numerator.residues())
    };
    // The last entry of a column tends to have the least valuation; the others then need one division.
    let mut rest = numerators
        .iter()
        .rev()
        .filter(|numerator| numerator.len() > 0);
    if let Some(first) = rest.next() {
        least = valuation(&folded(first, least), factor, least, context)?;
    }
    if least == 0 {
        return Ok(0);
    }
    let (power, rest) = (factor.pow(least), rest.collect::<Vec<_>>());
    let others = rest.into_par_iter().map(|numerator| {
        valuation(
            &folded(numerator, least).rem(&power),
            factor,
            least,
            context,
        )
    });
    others.try_reduce(|| least, |a, b| Ok(a.min(b)))
}

/// How often `factor` divides f, up to `most`: the bits of the answer from the top, on halving sizes.
fn valuation(f: &Poly<Fp>, factor: &Poly<Fp>, most: u64, context: &Context) -> Result<u64> {
    if f.is_zero() || most == 0 {
        return Ok(most);
    }
    let mut squares = vec![factor.clone()];
    while let Some(last) = squares
        .last()
        .filter(|last| 1 << squares.len() <= most && 2 * last.len() - 1 <= f.len())
    {
        squares.push(last * last);
    }
    let (mut f, mut found) = (f.clone(), 0);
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
