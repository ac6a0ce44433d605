//! All the first terms of a series modulo a prime power, in quasi-linear time.

use std::ops::Range;

use dashu_base::DivRem;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Divisions, PrimePower, Series};
use crate::arith::modular::Divisor;
use crate::arith::{Context, Rationals, Result};
use crate::operator::Operator;
use crate::operator::forest::{Forest, Solutions, Stop};

/// Steps are taken one by one if the precision that they lose has at most this many bits.
const PLAIN_BITS: f64 = 1024.0;

/// Other steps are cut into this many parts, each of which loses that much less.
const PARTS: u64 = 16;

/// The first `len` coefficients of the series of [`terms`](crate::terms), modulo p^k.
pub(crate) fn terms_modulo(
    operator: &Operator<Rationals>,
    start: &[RBig],
    len: u64,
    power: PrimePower,
    context: &Context,
) -> Result<Vec<IBig>> {
    let series = Series::new(operator, start, len, context)?;
    let residue = |(term, index)| {
        power
            .residue(term)
            .ok_or_else(|| power.in_denominator(index))
    };
    let mut unroller = PadicUnroller {
        terms: series
            .first
            .iter()
            .zip(0..)
            .map(residue)
            .collect::<Result<_>>()?,
        divisions: series.divisions(&power.field, context)?,
        unit: series.bottom.clone(),
        series: &series,
        power,
        context,
    };
    let steps = len - series.first.len() as u64;
    context.algorithm(
        "unrolling on p-adic integers",
        "the recurrence itself",
        || "each part of the steps keeps only the digits that its own divisions by p need".into(),
    );
    context.stage("unrolling the recurrence", steps, || {
        unroller.extend(0..steps, &series.window)
    })?;
    Ok(unroller.terms)
}

/// Finds terms in order. Each division by p costs a digit of precision, so a long run of steps must
/// start with long numbers. It is cut into parts, each of which starts with only the digits that it
/// loses itself. The long window then moves over the part at once, by a product of matrices.
struct PadicUnroller<'a> {
    series: &'a Series,
    power: PrimePower,
    divisions: Divisions,
    terms: Vec<IBig>,
    /// The window is the true one times this number, which p does not divide.
    unit: IBig,
    context: &'a Context,
}

impl PadicUnroller<'_> {
    fn lost(&self, steps: Range<u64>) -> Result<usize> {
        self.series
            .lost(steps, &self.power, &self.divisions, self.context)
    }

    /// The window must be right modulo p^(k + v), where these steps lose v digits.
    fn extend(&mut self, steps: Range<u64>, window: &[IBig]) -> Result<()> {
        let mut lost = self.lost(steps.clone())?;
        let modulus = Divisor::new(self.power.times(lost));
        let mut window: Vec<_> = window.iter().map(|u| modulus.rem(u)).collect();
        let len = steps.end - steps.start;
        if len <= PARTS || lost as f64 * self.power.bits_of_prime() <= PLAIN_BITS {
            return self.one_by_one(steps, window, modulus.modulus());
        }
        let mut start = steps.start;
        loop {
            let end = steps.end.min(start + len.div_ceil(PARTS));
            self.extend(start..end, &window)?;
            if end == steps.end {
                return Ok(());
            }
            let solutions = [Solutions {
                recurrence: &self.series.recurrence,
                state: std::mem::take(&mut window),
            }];
            let stops = [Stop {
                index: end,
                modulus: self.power.times(lost),
            }];
            let spent = self.lost(start..end)?;
            let divisor = Divisor::new(self.power.prime_to(spent));
            let quiet = self.context.quiet();
            Forest::new(&solutions, start, &stops, &quiet)?.run(&quiet, &mut |_, states| {
                // The division is exact, since no term so far has p in its denominator.
                window = states[0][0].iter().map(|u| divisor.div_rem(u).0).collect();
                Ok(())
            })?;
            lost -= spent;
            start = end;
        }
    }

    fn one_by_one(
        &mut self,
        steps: Range<u64>,
        mut window: Vec<IBig>,
        modulus: &IBig,
    ) -> Result<()> {
        let recurrence = &self.series.recurrence;
        let final_modulus = self.power.times(0);
        for n in steps {
            self.context.advance(1)?;
            let (lost, unit) = self.power.split(&recurrence.lead(n));
            let (next, rest) = recurrence
                .next(n, window.iter())
                .div_rem(self.power.prime_to(lost));
            if !rest.is_zero() {
                return Err(self.power.in_denominator(self.terms.len() as u64));
            }
            self.unit = &self.unit * &unit % &final_modulus;
            let term = self
                .power
                .quotient(&(&next % &final_modulus), &self.unit, 0);
            self.terms.extend(term);
            window.remove(0);
            window.iter_mut().for_each(|u| *u = &*u * &unit % modulus);
            window.push(next % modulus);
        }
        Ok(())
    }
}
