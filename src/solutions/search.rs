//! Chooses how to find or count solutions: bounds first, and a whole period only if they leave a gap.

use super::at_infinity::{RecurrenceAtInfinity, Seed};
use super::cartier::{companion_trace, root_of};
use super::{band, factorial, staircase};
use crate::arith::fp::roots;
use crate::arith::{Context, Fp, Result};
use crate::operator::{Operator, Recurrence};

const SOURCE: &str = "undetermined coefficients, as in Abramov, Bronstein and Petkovšek (1995)";

/// Solutions of low degree are sought first, up to p divided by this number.
const PROBED_PART: u64 = 16;
/// That first search never passes this degree, beyond which a solution could hardly be stored.
const PROBED_DEGREE: u64 = 1 << 30;

/// A recurrence that never divides fills vector lanes and has the cheaper giant steps, so it may be
/// this many times as long as the one from the top. Timing `solution_dim` both ways at p near 10^6
/// and 10^8 gave a tie on the fcc5 lattice operator, and a loss from three times the length on.
const FACTORIAL_WIDTH_RATIO: usize = 2;

/// An upper bound for the number of solutions and a lower bound for their degrees, from the
/// exponents at infinity and a search in low degree.
pub(crate) fn solution_bounds(operator: &Operator<Fp>, context: &Context) -> Result<(usize, u128)> {
    let search = Search::new(operator, context)?;
    let at_infinity = &search.at_infinity;
    let probed = search.probed_degree();
    let p = operator.field().p();
    let found = at_infinity.seeds_up_to(probed, context)?;
    let beyond = at_infinity
        .degrees()
        .map(|n| if n > probed { n } else { n + p }.into());
    let least = found.iter().map(|seed| seed.degree(p)).chain(beyond).min();
    Ok((at_infinity.free.len(), least.unwrap_or(0)))
}

/// The search for the polynomial solutions of one operator modulo p.
pub(crate) struct Search<'a> {
    operator: &'a Operator<Fp>,
    order: usize,
    pub(super) at_infinity: RecurrenceAtInfinity,
}

impl<'a> Search<'a> {
    pub fn new(operator: &'a Operator<Fp>, context: &Context) -> Result<Self> {
        Ok(Self {
            operator,
            order: operator.nonzero_order()?,
            at_infinity: RecurrenceAtInfinity::new(operator.primitive_coeffs(), context)?,
        })
    }

    /// The seeds of a least basis over F_p[x^p], as far as their degrees are at most `bound`.
    pub(super) fn seeds(&self, bound: Option<u128>, context: &Context) -> Result<Vec<Seed>> {
        let p = self.at_infinity.field.p();
        let bound = bound.unwrap_or(u128::MAX);
        if bound > self.probed_degree() as u128 {
            let most = self.max_dimension(context)?;
            if let Some(seeds) = self.probe(most, context)? {
                return Ok(seeds);
            }
        }
        if bound < p as u128 {
            context.algorithm("recurrence from the top degree", SOURCE, || {
                "the degree is below p, so a part of one period is enough".into()
            });
            self.at_infinity.show(context);
            return self.at_infinity.seeds_up_to(bound as u64, context);
        }
        let mut seeds = self.whole_period(context)?;
        seeds.retain(|seed| seed.degree(p) <= bound);
        Ok(seeds)
    }

    /// The dimension, or a lower bound for it that is at least `enough`, unless that takes a whole period.
    pub fn count_by_bounds(&self, enough: usize, context: &Context) -> Result<Option<usize>> {
        let most = self.max_dimension(context)?;
        if self.order == 1 && most == 1 {
            context.algorithm("first order", "Bostan and Schost (2009), Theorem 2", || {
                "the curvature is zero".into()
            });
            return Ok(Some(1));
        }
        Ok(self
            .probe(most.min(enough), context)?
            .map(|seeds| seeds.len()))
    }

    /// An estimate of the processor cycles that [`Self::count_by_period`] takes.
    pub fn period_cost(&self) -> f64 {
        if self.factorial_is_cheaper() {
            return factorial::cost(&self.at_infinity.coeffs);
        }
        let size = self.at_infinity.width() + self.at_infinity.free.len();
        let recurrence = Recurrence::new(self.at_infinity.terms.clone());
        recurrence
            .stepping(size, self.at_infinity.field.p(), 1)
            .cost
            + staircase::cost(size)
    }

    /// The dimension of the solutions, from a whole period of a recurrence.
    pub fn count_by_period(&self, context: &Context) -> Result<usize> {
        if self.factorial_is_cheaper() {
            context.algorithm("one matrix factorial", "Bostan and Schost (2009), Theorem 1", || {
                "at an ordinary point one period of the recurrence gives a pencil in x^p, whose rank decides".into()
            });
            return factorial::dimension(&self.at_infinity.coeffs, context);
        }
        Ok(self.whole_period(context)?.len())
    }

    /// Whether the recurrence at an ordinary point applies, and beats the shorter one from the top.
    fn factorial_is_cheaper(&self) -> bool {
        let RecurrenceAtInfinity { coeffs, field, .. } = &self.at_infinity;
        let size = coeffs.len() - 1 + band::degree(coeffs);
        coeffs.len() > 1
            && size as u64 <= field.p()
            && size <= FACTORIAL_WIDTH_RATIO * self.at_infinity.width()
    }

    /// An upper bound for the dimension, in time logarithmic in p. A basis can be chosen with
    /// distinct degrees modulo p, or with distinct valuations.
    fn max_dimension(&self, context: &Context) -> Result<usize> {
        let at_infinity = &self.at_infinity;
        let mut most = at_infinity.free.len();
        context.note(|| {
            let degrees: Vec<_> = at_infinity.degrees().collect();
            format!("the degree of a solution, modulo p, is in {degrees:?}")
        });
        if most > 0 && at_infinity.width() > 0 {
            let valuations = roots(&at_infinity.terms[0], context)?.len();
            context
                .note(|| format!("the number of exponents at 0 that lie in F_p is {valuations}"));
            most = most.min(valuations);
        }
        if most == self.order && most > 0 {
            let u = companion_trace(self.operator, self.order);
            if !root_of(&u, &context.quiet())?.is_zero() {
                context.note(|| "the trace of the curvature is not zero".into());
                most -= 1;
            }
        }
        Ok(most)
    }

    fn probed_degree(&self) -> u64 {
        PROBED_DEGREE.min(self.at_infinity.field.p() / PROBED_PART)
    }

    /// The solutions of low degree, if there are at least `wanted`.
    fn probe(&self, wanted: usize, context: &Context) -> Result<Option<Vec<Seed>>> {
        if wanted == 0 {
            context.algorithm(
                "local obstruction",
                "the indicial equations, and the trace of the curvature",
                || "the exponents or the trace of the curvature rule out a solution".into(),
            );
            return Ok(Some(Vec::new()));
        }
        let bound = self.probed_degree();
        if self.at_infinity.degrees().filter(|&n| n <= bound).count() < wanted {
            return Ok(None);
        }
        let seeds = self.at_infinity.seeds_up_to(bound, &context.quiet())?;
        if seeds.len() < wanted {
            return Ok(None);
        }
        context.algorithm("recurrence from the top degree", SOURCE, || {
            "the solutions of low degree settle it, so a part of one period is enough".into()
        });
        self.at_infinity.show(context);
        Ok(Some(seeds))
    }

    fn whole_period(&self, context: &Context) -> Result<Vec<Seed>> {
        context.algorithm("recurrence from the top degree", SOURCE, || {
            format!(
                "the recurrence has order {} and period p, so one period gives a pencil in x^p of size {}",
                self.at_infinity.width(),
                self.at_infinity.width() + self.at_infinity.free.len()
            )
        });
        self.at_infinity.show(context);
        self.at_infinity.seeds(context)
    }
}
