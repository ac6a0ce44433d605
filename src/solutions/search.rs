//! Chooses how to find or count solutions: bounds first, and a whole period only if they leave a gap.

use super::cartier::{companion_trace, root_of};
use super::descent::{Descent, Seed};
use super::{band, factorial, staircase};
use crate::arith::fp::roots;
use crate::arith::{Context, Fp, Result};
use crate::operator::{Operator, Recurrence};

const DESCENT_SOURCE: &str =
    "undetermined coefficients, as in Abramov, Bronstein and Petkovšek (1995)";

/// Solutions of low degree are sought first, over at most this part of a period, …
const PROBED_PART: u64 = 16;
/// … and up to this degree, beyond which they could hardly be stored.
const PROBED_DEGREE: u64 = 1 << 30;

/// A recurrence that never divides fills vector lanes and has the cheaper giant steps, so it may be
/// this many times as long as the one from the top. Timing `solution_dim` both ways at p near 10^6
/// and 10^8 gave a tie on the fcc5 lattice operator, and a loss from three times the length on.
const FACTORIAL_WIDTH_RATIO: usize = 2;

/// What the exponents at infinity and a search in low degree tell of the solutions: the most there
/// can be, and the least degree that one can have.
pub(crate) fn solution_bounds(operator: &Operator<Fp>, context: &Context) -> Result<(usize, u128)> {
    let search = Search::new(operator, context)?;
    let descent = &search.descent;
    let probed = search.probed_degree();
    let p = operator.field().p();
    let found = descent.seeds_up_to(probed, context)?;
    let beyond = descent
        .degrees()
        .map(|n| if n > probed { n } else { n + p }.into());
    let least = found.iter().map(|seed| seed.degree(p)).chain(beyond).min();
    Ok((descent.free.len(), least.unwrap_or(0)))
}

pub(crate) struct Search<'a> {
    operator: &'a Operator<Fp>,
    order: usize,
    pub(super) descent: Descent,
}

impl<'a> Search<'a> {
    pub fn new(operator: &'a Operator<Fp>, context: &Context) -> Result<Self> {
        Ok(Self {
            operator,
            order: operator.nonzero_order()?,
            descent: Descent::new(operator.primitive_coeffs(), context)?,
        })
    }

    /// The seeds of a least basis over F_p[x^p], as far as their degrees are at most `bound`.
    pub(super) fn seeds(&self, bound: Option<u128>, context: &Context) -> Result<Vec<Seed>> {
        let p = self.descent.field.p();
        let bound = bound.unwrap_or(u128::MAX);
        if bound > self.probed_degree() as u128 {
            let most = self.most(context)?;
            if let Some(seeds) = self.probe(most, context)? {
                return Ok(seeds);
            }
        }
        if bound < p as u128 {
            context.algorithm("recurrence from the top degree", DESCENT_SOURCE, || {
                "the degree is below p, so a part of one period is enough".into()
            });
            self.descent.show(context);
            return self.descent.seeds_up_to(bound as u64, context);
        }
        let mut seeds = self.whole_period(context)?;
        seeds.retain(|seed| seed.degree(p) <= bound);
        Ok(seeds)
    }

    /// The dimension, or a lower bound for it that is at least `enough`, unless that takes a whole period.
    pub fn count_by_bounds(&self, enough: usize, context: &Context) -> Result<Option<usize>> {
        let most = self.most(context)?;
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

    /// The cycles of [`Self::count_by_period`], roughly.
    pub fn period_cost(&self) -> f64 {
        if self.factorial_is_cheaper() {
            return factorial::cost(&self.descent.coeffs);
        }
        let size = self.descent.width() + self.descent.free.len();
        let recurrence = Recurrence::new(self.descent.terms.clone());
        recurrence.stepping(size, self.descent.field.p(), 1).cost + staircase::cost(size)
    }

    /// The dimension.
    pub fn count_by_period(&self, context: &Context) -> Result<usize> {
        if self.factorial_is_cheaper() {
            context.algorithm("one matrix factorial", "Bostan and Schost (2009), Theorem 1", || {
                "at an ordinary point one period of the recurrence gives a pencil in x^p, whose rank decides".into()
            });
            return factorial::dimension(&self.descent.coeffs, context);
        }
        Ok(self.whole_period(context)?.len())
    }

    /// Whether the recurrence at an ordinary point applies, and beats the shorter one from the top.
    fn factorial_is_cheaper(&self) -> bool {
        let Descent { coeffs, field, .. } = &self.descent;
        let size = coeffs.len() - 1 + band::degree(coeffs);
        coeffs.len() > 1
            && size as u64 <= field.p()
            && size <= FACTORIAL_WIDTH_RATIO * self.descent.width()
    }

    /// An upper bound for the dimension, in time logarithmic in p. A basis can be chosen with
    /// distinct degrees modulo p, or with distinct valuations.
    fn most(&self, context: &Context) -> Result<usize> {
        let descent = &self.descent;
        let mut most = descent.free.len();
        context.note(|| {
            let degrees: Vec<_> = descent.degrees().collect();
            format!("the degree of a solution, modulo p, is in {degrees:?}")
        });
        if most > 0 && descent.width() > 0 {
            let valuations = roots(&descent.terms[0], context)?.len();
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
        PROBED_DEGREE.min(self.descent.field.p() / PROBED_PART)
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
        if self.descent.degrees().filter(|&n| n <= bound).count() < wanted {
            return Ok(None);
        }
        let seeds = self.descent.seeds_up_to(bound, &context.quiet())?;
        if seeds.len() < wanted {
            return Ok(None);
        }
        context.algorithm("recurrence from the top degree", DESCENT_SOURCE, || {
            "the solutions of low degree settle it, so a part of one period is enough".into()
        });
        self.descent.show(context);
        Ok(Some(seeds))
    }

    fn whole_period(&self, context: &Context) -> Result<Vec<Seed>> {
        context.algorithm("recurrence from the top degree", DESCENT_SOURCE, || {
            format!(
                "the recurrence has order {} and period p, so one period gives a pencil in x^p of size {}",
                self.descent.width(),
                self.descent.width() + self.descent.free.len()
            )
        });
        self.descent.show(context);
        self.descent.seeds(context)
    }
}
