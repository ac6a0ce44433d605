//! A recurrence over Q, unrolled on integers. The last terms share one denominator, so a step takes
//! no gcd of long numbers, and each term takes one at the end.

use std::collections::VecDeque;

use dashu_base::{BitTest, DivRem, Gcd};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use crate::arith::{Context, Poly, Rationals, Result, parallel};
use crate::operator::Obstruction;

/// After this many steps the terms are reduced, and the denominator forgets those that have passed.
const BLOCK: usize = 256;

/// Terms grow at least linearly if they are this much longer at twice the index.
const LINEAR_GROWTH: f64 = 1.8;

/// The value of a polynomial with integer coefficients.
pub(crate) fn value(f: &Poly<Rationals>, n: i64) -> IBig {
    f.coeffs()
        .iter()
        .rfold(IBig::ZERO, |sum, c| sum * n + c.numerator())
}

/// Consecutive terms, as numerators over one denominator.
pub(crate) struct Window {
    pub tops: VecDeque<IBig>,
    pub bottom: UBig,
}

impl Window {
    pub fn of(terms: &[RBig]) -> Self {
        let mut bottom = UBig::ONE;
        for own in terms.iter().rev().map(RBig::denominator) {
            bottom *= own / (&bottom).gcd(own);
        }
        let top = |term: &RBig| term.numerator() * (&bottom / term.denominator());
        Self {
            tops: terms.iter().map(top).collect(),
            bottom,
        }
    }

    /// The numerator of the combination with these weights, each at its place.
    fn combination(&self, weights: &[(usize, IBig)]) -> IBig {
        weights
            .iter()
            .map(|(place, weight)| weight * &self.tops[*place])
            .sum()
    }

    /// Moves on to a term that is `top`/`divisor` over the denominator, and returns its two parts.
    fn push(&mut self, top: IBig, divisor: &IBig) -> (IBig, UBig) {
        let (quotient, rest) = top.div_rem(divisor);
        let (rest, factor) = RBig::from_parts_signed(rest, divisor.clone()).into_parts();
        let top = quotient * &factor + rest;
        if !factor.is_one() {
            self.tops.iter_mut().skip(1).for_each(|top| *top *= &factor);
            self.bottom *= factor;
        }
        self.tops.push_back(top.clone());
        self.tops.pop_front();
        (top, self.bottom.clone())
    }
}

/// As [`unroll`](crate::operator::unroll), for integer coefficients and lists of one length.
pub(super) fn unroll(
    coeffs: &[Poly<Rationals>],
    from: i64,
    lists: &mut [Vec<RBig>],
    context: &Context,
) -> Result<Vec<Obstruction<Rationals>>> {
    let span = coeffs.len() - 1;
    let steps = lists.first().map_or(0, |list| list.len() - span);
    let mut obstructions = Vec::new();
    let mut sizes = Vec::new();
    let mut bytes = lists.len() as f64 * steps as f64 * size_of::<RBig>() as f64;
    for first in (0..steps).step_by(BLOCK) {
        let block = first..steps.min(first + BLOCK);
        let equation = |step: usize| {
            context.check()?;
            let n = from + step as i64;
            let terms = coeffs[..span]
                .iter()
                .enumerate()
                .filter(|(_, c)| !c.is_zero());
            let weights: Vec<_> = terms.map(|(place, c)| (place, value(c, n))).collect();
            Ok((weights, -value(&coeffs[span], n)))
        };
        let equations = block.clone().map(equation).collect::<Result<Vec<_>>>()?;
        let residuals = parallel::try_map(lists.iter_mut(), |list| {
            fill(&equations, &mut list[first..block.end + span], context)
        })?;
        let idle = block
            .clone()
            .zip(&equations)
            .filter(|(_, (_, divisor))| divisor.is_zero());
        for (k, (step, _)) in idle.enumerate() {
            let residuals = residuals.iter().map(|own| own[k].clone()).collect();
            obstructions.push(Obstruction { step, residuals });
        }
        let new = lists
            .iter()
            .flat_map(|list| &list[first + span..block.end + span]);
        sizes.push(
            new.map(|term| term.numerator().bit_len() + term.denominator().bit_len() - 1)
                .sum::<usize>() as f64
                / 8.0,
        );
        bytes += sizes[sizes.len() - 1];
        context.reserve(
            bytes + forecast(&sizes, steps as f64 / BLOCK as f64),
            "a series of this length",
            None,
        )?;
        context.advance(block.len() as u64)?;
    }
    Ok(obstructions)
}

/// The bytes of the rest of `count` blocks, from those of the first few.
fn forecast(sizes: &[f64], count: f64) -> f64 {
    let done = sizes.len() as f64;
    let last = sizes[sizes.len() - 1];
    let halfway = sizes[sizes.len().div_ceil(2) - 1];
    let growth = if last > LINEAR_GROWTH * halfway && done >= 4.0 {
        (1.0 + count / done) / 2.0
    } else {
        1.0
    };
    (count - done).max(0.0) * last * growth
}

/// Fills the end of a list, a term for each equation: its weights, and the divisor of their sum.
/// Returns the sums whose divisor is zero.
fn fill(
    equations: &[(Vec<(usize, IBig)>, IBig)],
    list: &mut [RBig],
    context: &Context,
) -> Result<Vec<RBig>> {
    let (known, slots) = list.split_at_mut(list.len() - equations.len());
    let mut window = Window::of(known);
    let mut residuals = Vec::new();
    let mut parts = Vec::new();
    for ((weights, divisor), slot) in equations.iter().zip(&*slots) {
        context.check()?;
        let sum = window.combination(weights);
        parts.push(if divisor.is_zero() {
            residuals.push(RBig::from_parts(sum, window.bottom.clone()));
            window.push(
                slot.numerator() * &window.bottom,
                &slot.denominator().clone().into(),
            )
        } else {
            window.push(sum, divisor)
        });
    }
    parallel::try_map(slots.iter_mut().zip(parts), |(slot, (top, bottom))| {
        *slot = if bottom.is_one() {
            top.into()
        } else {
            RBig::from_parts(top, bottom)
        };
        context.check()
    })?;
    Ok(residuals)
}
