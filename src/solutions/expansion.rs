//! From seeds to polynomials, in one pass over the period for all periods of all solutions.

use super::at_infinity::{RecurrenceAtInfinity, Seed};
use crate::arith::{Context, Fp, Poly, Result};
use crate::operator::unroll;

/// The solutions of these seeds, at m products a coefficient. The caller has reserved their memory.
pub(super) fn polynomials(
    at_infinity: &RecurrenceAtInfinity,
    seeds: &[Seed],
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let p = at_infinity.field.p();
    let width = at_infinity.width();
    // The first period of a solution starts at its leading coefficient.
    let start = |seed: &Seed, period: usize| if period == 0 { seed.start } else { 0 };
    let len = |seed: &Seed, period: usize| width + (p - start(seed, period)) as usize;
    // A list holds each period from the top down, after the state that enters it.
    let mut lists: Vec<_> = seeds
        .iter()
        .map(|seed| vec![0; (0..seed.periods.len()).map(|i| len(seed, i)).sum()])
        .collect();
    let mut periods = Vec::new();
    let mut first = p;
    for (seed, list) in seeds.iter().zip(&mut lists) {
        let mut rest = &mut list[..];
        for (i, input) in seed.periods.iter().enumerate() {
            let (state, parameters) = input.split_at(width);
            let period = rest.split_off_mut(..len(seed, i)).expect("there is room");
            period[..width].copy_from_slice(state);
            for (&k, &c) in at_infinity.free.iter().zip(parameters) {
                if let Some(step) = k.checked_sub(start(seed, i)) {
                    period[width + step as usize] = c;
                }
            }
            first = first.min(start(seed, i));
            periods.push(period);
        }
    }
    context.stage("unrolling the solutions", p - first, || {
        unroll(&at_infinity.terms, first as i64, &mut periods, context)
    })?;
    let polynomial = |(seed, mut list): (&Seed, Vec<u64>)| {
        let mut kept = 0;
        for i in 0..seed.periods.len() {
            let from = kept + (i + 1) * width;
            let count = len(seed, i) - width;
            list.copy_within(from..from + count, kept);
            kept += count;
        }
        list.truncate(kept);
        list.reverse();
        Poly::new(&at_infinity.field, list)
    };
    Ok(seeds.iter().zip(lists).map(polynomial).collect())
}
