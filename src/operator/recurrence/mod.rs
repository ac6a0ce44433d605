//! Linear recurrences with polynomial coefficients over F_p, and their far terms.

mod giant_steps;
mod linear;
#[cfg(test)]
mod tests;
mod unroll;

use giant_steps::GiantSteps;
use linear::LaneUse;
pub(crate) use unroll::{Obstruction, Unroller, unroll};

use super::falling;
use crate::arith::kernel::FallingSum;
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result, Show, Shown};

/// Σ_{j ≤ m} c_j(n)·u_{n+j} = 0.
///
/// A polynomial is held by its coefficients on 1, n, n(n−1), …: those that come from an operator are sparse so.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    field: Fp,
    /// −c_0, …, −c_(m−1), divided by c_m if that is constant.
    tail: Vec<FallingSum>,
    /// c_m, unless it is constant.
    lead: Option<FallingSum>,
}

/// How far terms are reached: by single steps or by giant steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stepping {
    giant_steps: Option<GiantSteps>,
    layout: LaneUse,
    /// In cycles, roughly.
    pub cost: f64,
    /// How many times faster than single steps it is, roughly.
    pub saving: f64,
    pub bytes: f64,
}

impl Stepping {
    /// How many recurrences to pass at once, to keep this many threads busy.
    pub fn batch(&self, threads: usize) -> usize {
        self.giant_steps
            .map_or(self.layout.width() * threads, |_| 1)
    }

    /// `instead` names a function that takes less.
    pub fn reserve(&self, instead: Option<&'static str>, context: &Context) -> Result<()> {
        let what = self
            .giant_steps
            .map_or("this recurrence", |_| "the matrix factorial");
        context.reserve(self.bytes, what, instead)
    }

    /// Records the choice for `explain`.
    pub fn announce(&self, steps: u64, context: &Context) {
        match self.giant_steps.map(|plan| plan.block()) {
            Some(block) => context.algorithm(
                "matrix factorial by baby steps and giant steps",
                "Bostan, Gaudry and Schost (2007)",
                || {
                    format!(
                        "{} giant steps of {block} cost less than {steps} single steps",
                        steps / block
                    )
                },
            ),
            None => context.algorithm("linear unrolling", "the recurrence itself", || {
                format!(
                    "{steps} single steps cost less than giant steps; they run on {}",
                    self.layout.name()
                )
            }),
        }
    }
}

fn to_falling(f: &Poly<Fp>) -> FallingSum {
    FallingSum {
        low: 0,
        coeffs: falling::to_falling(f),
    }
}

fn from_falling(field: &Fp, c: &FallingSum) -> Poly<Fp> {
    let coeffs: Vec<_> = (0..c.end()).map(|k| c.coeff(k)).collect();
    falling::from_falling(field, &coeffs)
}

impl Show for Recurrence {
    fn shown(self) -> Option<Shown> {
        Some(Shown::Recurrence(self.coeffs()))
    }
}

impl Recurrence {
    /// From c_0, …, c_m, the last not zero.
    pub fn new(coeffs: Vec<Poly<Fp>>) -> Self {
        Self::from_falling_coeffs(coeffs[0].field(), coeffs.iter().map(to_falling).collect())
    }

    /// The recurrence on u_n = y^(n−d)(0) for the solutions y of Σ l_i·D^i, where d is the largest degree
    /// of the l_i and l_r(0) ≠ 0. Its order is r + d, and it never divides, so it runs past n = p.
    pub fn of_derivatives(coeffs: &[Poly<Fp>]) -> Self {
        let degree = coeffs.iter().map(Poly::len).fold(1, usize::max) - 1;
        let falling = |j: usize| {
            let low = degree.saturating_sub(j);
            let high = degree.min(degree + coeffs.len() - 1 - j);
            let coeffs = (low..=high)
                .map(|k| coeffs[j + k - degree].coeff(k))
                .collect();
            FallingSum { low, coeffs }
        };
        Self::from_falling_coeffs(
            coeffs[0].field(),
            (0..degree + coeffs.len()).map(falling).collect(),
        )
    }

    fn from_falling_coeffs(field: &Fp, mut tail: Vec<FallingSum>) -> Self {
        let lead = tail.pop().expect("there is a leading coefficient");
        let inverse = if lead.end() == 1 {
            field.inv(&lead.coeff(0))
        } else {
            None
        };
        let scale = field.neg(&inverse.unwrap_or(1));
        tail.iter_mut()
            .flat_map(|c| &mut c.coeffs)
            .for_each(|c| *c = field.mul(c, &scale));
        Self {
            field: *field,
            tail,
            lead: inverse.is_none().then_some(lead),
        }
    }

    /// m.
    pub fn order(&self) -> usize {
        self.tail.len()
    }

    /// c_0, …, c_m, up to a constant factor.
    pub fn coeffs(&self) -> Vec<Poly<Fp>> {
        let tail = self.tail.iter().map(|c| -&from_falling(&self.field, c));
        let lead = self.lead.as_ref().map(|c| from_falling(&self.field, c));
        tail.chain([lead.unwrap_or_else(|| Poly::one(&self.field))])
            .collect()
    }

    /// The largest degree of a coefficient, and at least 1.
    fn degree(&self) -> usize {
        self.tail
            .iter()
            .chain(&self.lead)
            .map(FallingSum::end)
            .fold(2, usize::max)
            - 1
    }

    /// The cheaper way to take `count` states like this one, of `cols` columns, this many steps.
    pub fn stepping(&self, cols: usize, steps: u64, count: usize) -> Stepping {
        let (layout, single_cost) = LaneUse::best(self, cols, steps, count);
        let cost_of = |plan: &GiantSteps| plan.cost * count as f64;
        let giant_steps =
            GiantSteps::best(self, cols, steps).filter(|plan| cost_of(plan) < single_cost);
        let cost = giant_steps.as_ref().map_or(single_cost, cost_of);
        Stepping {
            giant_steps,
            layout,
            cost,
            saving: giant_steps.map_or(1.0, |_| single_cost / cost),
            bytes: giant_steps.map_or_else(|| layout.bytes(self, cols, count), |plan| plan.bytes),
        }
    }

    /// Takes each column (u_from, …, u_(from+m−1)) of `state` to (u_(from+steps), …), in about
    /// √steps operations. c_m must not vanish on the way.
    pub fn advance(
        &self,
        state: &Matrix<Fp>,
        from: u64,
        steps: u64,
        context: &Context,
    ) -> Result<Matrix<Fp>> {
        let stepping = self.stepping(state.cols(), steps, 1);
        stepping.reserve(None, context)?;
        stepping.announce(steps, context);
        let run = || Self::advance_all(&[(self, state)], from, steps, stepping, context);
        Ok(context
            .stage("running the recurrence", steps, run)?
            .swap_remove(0))
    }

    /// [`Self::advance`] for recurrences and states of one shape. Each reports `steps` units of progress.
    pub fn advance_all(
        all: &[(&Self, &Matrix<Fp>)],
        from: u64,
        steps: u64,
        stepping: Stepping,
        context: &Context,
    ) -> Result<Vec<Matrix<Fp>>> {
        stepping.reserve(None, context)?;
        if all.iter().all(|(_, state)| state.entries().is_empty()) {
            return Ok(all.iter().map(|(_, state)| Matrix::clone(state)).collect());
        }
        match stepping.giant_steps {
            Some(plan) => all
                .iter()
                .map(|(one, state)| plan.advance(one, state, from, steps, context))
                .collect(),
            None => stepping.layout.advance_all(all, from, steps, context),
        }
    }
}
