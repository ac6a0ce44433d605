//! The terms of a series over Q modulo prime powers, also where its recurrence divides by the prime.
//!
//! The recurrence is run on integers, with no division, so it yields a term times the product Q of
//! its leading coefficients. If p^v is the power of p in Q, then both of these modulo p^(k + v) give
//! the term modulo p^k. The valuation v is found first, from the roots of the leading coefficient.

mod prime_power;
#[cfg(test)]
mod tests;
mod unroll;

use std::ops::Range;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::terms::first_terms;
use crate::arith::fp::roots;
use crate::arith::{Context, Error, Field, Fp, Matrix, Poly, Rationals, Result};
use crate::curvature::SWEEP_STAGE;
use crate::operator::forest::{self, Forest, IntegerRecurrence, Solutions, Stop};
use crate::operator::{Operator, Recurrence};
use crate::solutions::Taylor;
use crate::solutions::common_denominator::Window;
pub(crate) use prime_power::PrimePower;
pub(crate) use unroll::terms_modulo;

/// A series by its first terms, and the recurrence whose step n gives the term n places after them.
struct Series {
    first: Vec<RBig>,
    coeffs: Vec<Poly<Rationals>>,
    recurrence: IntegerRecurrence,
    /// The leading coefficient without its repeated factors, whose roots are found faster.
    radical: Poly<Rationals>,
    /// The terms that step 0 needs, as numerators over `bottom`.
    window: Vec<IBig>,
    bottom: IBig,
}

/// The steps whose leading coefficient p divides: those in these classes modulo `period`.
struct Divisions {
    classes: Vec<u64>,
    period: u64,
}

impl Series {
    /// It is an error if `start` does not determine the first `wanted` terms.
    fn new(
        operator: &Operator<Rationals>,
        start: &[RBig],
        wanted: u64,
        context: &Context,
    ) -> Result<Self> {
        let taylor = Taylor::of(operator, context)?;
        let known = taylor.horizon(start.len() as u64).min(wanted);
        let first = first_terms(&taylor, start, known, wanted, context)?;
        let origin = RBig::from(first.len() as i64 + 1 - taylor.coeffs.len() as i64);
        let mut coeffs: Vec<_> = taylor.coeffs.iter().map(|c| c.translate(&origin)).collect();
        if coeffs.len() == 1 {
            // All further terms are zero.
            coeffs = vec![Poly::zero(&Rationals), Poly::one(&Rationals)];
        }
        let order = coeffs.len() - 1;
        let mut last = vec![RBig::ZERO; order.saturating_sub(first.len())];
        last.extend_from_slice(&first[first.len().saturating_sub(order)..]);
        let Window { tops, bottom } = Window::of(&last);
        let lead = &coeffs[order];
        let radical = lead.div_exact(&lead.gcd(&lead.derivative()));
        let content = Rationals.content(std::slice::from_ref(&radical));
        Ok(Self {
            first,
            recurrence: IntegerRecurrence::new(&coeffs),
            radical: radical.scale(&(RBig::ONE / content)),
            coeffs,
            window: tops.into(),
            bottom: bottom.into(),
        })
    }

    fn lead(&self) -> &Poly<Rationals> {
        &self.coeffs[self.window.len()]
    }

    fn divisions(&self, field: &Fp, context: &Context) -> Result<Divisions> {
        let (classes, period) = match self.lead().reduce(field)?.is_zero() {
            true => (vec![0], 1),
            false => (roots(&self.radical.reduce(field)?, context)?, field.p()),
        };
        Ok(Divisions { classes, period })
    }

    /// The valuation of the product of the leading coefficients of these steps. It refuses one
    /// that is too large to work with.
    fn lost(
        &self,
        steps: Range<u64>,
        power: &PrimePower,
        divisions: &Divisions,
        context: &Context,
    ) -> Result<usize> {
        let Divisions { classes, period } = divisions;
        let least = classes.len() as f64 * ((steps.end - steps.start) / period) as f64;
        let bits = (least + power.exponent as f64) * power.bits_of_prime();
        forest::reserve(self.window.len().pow(2) + 1, bits, context)?;
        let mut valuation = 0;
        for class in classes {
            let first = steps
                .start
                .checked_add((class + period - steps.start % period) % period);
            let all = std::iter::successors(first, |n| n.checked_add(*period));
            for n in all.take_while(|n| *n < steps.end) {
                context.check()?;
                valuation += power.split(&self.recurrence.lead(n)).0;
            }
        }
        Ok(valuation)
    }

    /// The recurrence and the window modulo a prime that divides no denominator.
    fn reduced(&self, field: &Fp) -> Result<(Recurrence, Matrix<Fp>)> {
        let coeffs = self.coeffs.iter().map(|c| c.reduce(field));
        let scale = field.inv(&field.reduce_integer(&self.bottom));
        let scale = scale.ok_or(Error::DenominatorVanishes(field.p()))?;
        let term = |i: usize, _| field.mul(&field.reduce_integer(&self.window[i]), &scale);
        let window = Matrix::from_fn(field, self.window.len(), 1, term);
        Ok((Recurrence::new(coeffs.collect::<Result<_>>()?), window))
    }

    /// Whether giant steps, for each of these terms alone, cost less than one forest.
    fn prefers_giant_steps(&self, far: &[FarTerm]) -> Result<bool> {
        let Some(last) = far.last().filter(|_| far.iter().all(FarTerm::is_in_field)) else {
            return Ok(false);
        };
        let (recurrence, _) = self.reduced(&last.power.field)?;
        let singly = far.len() as f64 * recurrence.stepping(1, last.steps, 1).cost;
        let bits = far.iter().map(|term| term.power.bits_of_prime()).sum();
        let growth = self.recurrence.bits_per_step(last.steps);
        Ok(singly < last.steps as f64 * forest::cost_of_step(self.window.len(), growth, bits))
    }

    /// Gives `found` the position and the residue of each term that is wanted, in some order.
    fn residues(
        &self,
        wanted: &[Option<(u64, PrimePower)>],
        stage: &'static str,
        context: &Context,
        found: &mut dyn FnMut(usize, Option<IBig>),
    ) -> Result<()> {
        let mut far = Vec::new();
        for (position, term) in wanted.iter().enumerate() {
            let Some((index, power)) = *term else {
                found(position, None);
                continue;
            };
            let steps = (index + 1).saturating_sub(self.first.len() as u64);
            let divisions = self.divisions(&power.field, context)?;
            let lost = self.lost(0..steps, &power, &divisions, context)?;
            match steps {
                0 => found(position, power.residue(&self.first[index as usize])),
                _ => far.push(FarTerm {
                    position,
                    steps,
                    power,
                    lost: lost + power.split(&self.bottom).0,
                }),
            }
        }
        far.sort_by_key(|term| term.steps);
        if !self.prefers_giant_steps(&far)? {
            return self.by_forest(&far, stage, context, found);
        }
        let by_giant_steps = |term: &FarTerm, context: &Context| {
            let (recurrence, window) = self.reduced(&term.power.field)?;
            let reached = recurrence.advance(&window, 0, term.steps, context)?;
            Ok(Some(reached[(window.rows() - 1, 0)].into()))
        };
        if let [term] = &far[..] {
            return by_giant_steps(term, context).map(|residue| found(term.position, residue));
        }
        context.algorithm("each prime by itself", "the recurrence itself", || {
            format!("{} primes are too few for a remainder forest", far.len())
        });
        context.stage(stage, far.len() as u64, || {
            far.iter().try_for_each(|term| {
                found(term.position, by_giant_steps(term, &context.quiet())?);
                context.advance(1)
            })
        })
    }

    fn by_forest(
        &self,
        far: &[FarTerm],
        stage: &'static str,
        context: &Context,
        found: &mut dyn FnMut(usize, Option<IBig>),
    ) -> Result<()> {
        let denominators = IntegerRecurrence::new(&[-self.lead(), Poly::one(&Rationals)]);
        let solutions = [
            Solutions {
                recurrence: &self.recurrence,
                state: self.window.clone(),
            },
            Solutions {
                recurrence: &denominators,
                state: vec![self.bottom.clone()],
            },
        ];
        let bits =
            |term: &FarTerm| (term.power.exponent + term.lost) as f64 * term.power.bits_of_prime();
        context.reserve(far.iter().map(bits).sum::<f64>() / 4.0, "the moduli", None)?;
        let stops = far.iter().map(|term| Stop {
            index: term.steps,
            modulus: term.power.times(term.lost),
        });
        let stops: Vec<_> = stops.collect();
        let forest = Forest::new(&solutions, 0, &stops, context)?;
        context.algorithm(forest::NAME, forest::SOURCE, || {
            let lost = far.iter().map(|term| term.lost).fold(0, usize::max);
            format!(
                "integer matrices of size {} are multiplied; the most divisions by the prime \
                 of a modulus, which raise its exponent, are {lost}",
                self.window.len()
            )
        });
        let visit = &mut |reached: Range<usize>, states: Vec<Vec<Vec<IBig>>>| {
            for ((term, window), bottom) in far[reached].iter().zip(&states[0]).zip(&states[1]) {
                let top = &window[window.len() - 1];
                found(
                    term.position,
                    term.power.quotient(top, &bottom[0], term.lost),
                );
            }
            Ok(())
        };
        context.stage(stage, forest.steps(), || forest.run(context, visit))
    }
}

/// A term that lies `steps` steps past the first ones.
struct FarTerm {
    position: usize,
    steps: u64,
    power: PrimePower,
    /// The valuation of the denominator that those steps build up.
    lost: usize,
}

impl FarTerm {
    /// Whether it can be computed in F_p.
    fn is_in_field(&self) -> bool {
        self.power.exponent == 1 && self.lost == 0
    }
}

/// The number of terms up to the largest of these indices.
fn terms_up_to(indices: impl Iterator<Item = u64>) -> Result<u64> {
    let beyond = || Error::Domain("the index of a term must be below 2^64 - 1".into());
    indices
        .max()
        .map_or(Ok(0), |last| last.checked_add(1).ok_or_else(beyond))
}

/// The coefficient of x^`index` in the series of [`terms`](crate::terms), modulo p^k.
pub(crate) fn term_modulo(
    operator: &Operator<Rationals>,
    start: &[RBig],
    index: u64,
    power: PrimePower,
    context: &Context,
) -> Result<IBig> {
    let series = Series::new(operator, start, terms_up_to([index].into_iter())?, context)?;
    let mut term = None;
    let found = &mut |_, residue| term = residue;
    series.residues(
        &[Some((index, power))],
        "running the recurrence",
        context,
        found,
    )?;
    term.ok_or_else(|| power.in_denominator(index))
}

/// For each index and prime power, that term modulo it. It is `None` where none is wanted, or where
/// p divides its denominator. A cancelled sweep returns the first results, with no gap.
pub(crate) fn sweep_terms(
    operator: &Operator<Rationals>,
    start: &[RBig],
    wanted: &[Option<(u64, PrimePower)>],
    context: &Context,
) -> Result<Vec<Option<IBig>>> {
    let count = terms_up_to(wanted.iter().flatten().map(|(index, _)| *index))?;
    let series = Series::new(operator, start, count, context)?;
    let mut results = vec![None; wanted.len()];
    let found = &mut |position: usize, residue| results[position] = Some(residue);
    match series.residues(wanted, SWEEP_STAGE, context, found) {
        Ok(()) | Err(Error::Cancelled) => Ok(results.into_iter().map_while(|r| r).collect()),
        Err(error) => Err(error),
    }
}
