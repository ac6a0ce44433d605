//! Linear recurrences with polynomial coefficients over F_p, and their far terms.

mod giant_steps;
mod linear;
#[cfg(test)]
mod tests;
mod unroll;

use giant_steps::Plan;
pub(crate) use unroll::{Unroller, unroll};

use crate::arith::kernel::Kernel;
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result, Show, Shown};

/// Σ_{j ≤ m} c_j(n)·u_{n+j} = 0.
///
/// A polynomial is held by its coefficients on 1, n, n(n−1), …: those that come from an operator are sparse so.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    field: Fp,
    /// −c_0, …, −c_(m−1), divided by c_m if that is constant.
    tail: Vec<Vec<u64>>,
    /// c_m, unless it is constant.
    lead: Option<Vec<u64>>,
}

/// How far terms are reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    giant_steps: Option<Plan>,
    /// How many times faster than single steps it is, roughly.
    pub saving: f64,
}

impl Route {
    pub fn takes_giant_steps(&self) -> bool {
        self.giant_steps.is_some()
    }

    pub fn bytes(&self) -> f64 {
        self.giant_steps.map_or(0.0, |plan| plan.bytes)
    }

    pub fn reserve(&self, context: &Context) -> Result<()> {
        context.reserve(
            self.bytes(),
            "the matrix factorial",
            Some("curvature_trace"),
        )
    }

    /// Records the choice for `explain`.
    pub fn announce(&self, steps: u64, context: &Context) {
        match self.giant_steps {
            Some(plan) => context.algorithm(
                "matrix factorial by baby steps and giant steps",
                "Bostan, Gaudry and Schost (2007)",
                || {
                    format!(
                        "{} giant steps of {} cost less than {steps} single steps",
                        steps / plan.block(),
                        plan.block()
                    )
                },
            ),
            None => context.algorithm(
                "linear unrolling",
                "Abramov, Bronstein and Petkovšek (1995)",
                || {
                    format!(
                        "{steps} single steps, on the {} kernel, cost less than giant steps",
                        Kernel::current().name()
                    )
                },
            ),
        }
    }
}

/// The coefficients of f on the falling factorials.
fn to_falling(f: &Poly<Fp>) -> Vec<u64> {
    let (field, mut coeffs) = (f.field(), f.coeffs().to_vec());
    for k in 1..coeffs.len() {
        for i in (k..coeffs.len() - 1).rev() {
            coeffs[i] = field.add(
                &coeffs[i],
                &field.mul(&coeffs[i + 1], &field.reduce(k as u64)),
            );
        }
    }
    coeffs
}

fn from_falling(field: &Fp, coeffs: &[u64]) -> Poly<Fp> {
    coeffs
        .iter()
        .enumerate()
        .rev()
        .fold(Poly::zero(field), |sum, (k, c)| {
            sum * Poly::from_integers(field, &[-(k as i64), 1]) + Poly::constant(field, *c)
        })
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
            let term = |k: usize| {
                (j + k)
                    .checked_sub(degree)
                    .map_or(0, |i| coeffs[i].coeff(k))
            };
            (0..=degree.min(degree + coeffs.len() - 1 - j))
                .map(term)
                .collect()
        };
        Self::from_falling_coeffs(
            coeffs[0].field(),
            (0..degree + coeffs.len()).map(falling).collect(),
        )
    }

    fn from_falling_coeffs(field: &Fp, mut tail: Vec<Vec<u64>>) -> Self {
        let lead = tail.pop().expect("there is a leading coefficient");
        let inverse = if lead.len() == 1 {
            field.inv(&lead[0])
        } else {
            None
        };
        let scale = field.neg(&inverse.unwrap_or(1));
        tail.iter_mut()
            .flatten()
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
        tail.chain([from_falling(
            &self.field,
            self.lead.as_deref().unwrap_or(&[1]),
        )])
        .collect()
    }

    /// The largest degree of a coefficient, and at least 1.
    fn degree(&self) -> usize {
        self.tail
            .iter()
            .chain(&self.lead)
            .map(Vec::len)
            .fold(2, usize::max)
            - 1
    }

    /// The cheaper way to take `count` states like this one, of `cols` columns, this many steps.
    pub fn route(&self, cols: usize, steps: u64, count: usize) -> Route {
        let cost = linear::cost(self, cols, steps, count);
        match Plan::best(self, cols, steps) {
            Some(plan) if plan.cost * (count as f64) < cost => Route {
                giant_steps: Some(plan),
                saving: cost / (plan.cost * count as f64),
            },
            _ => Route {
                giant_steps: None,
                saving: 1.0,
            },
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
        let route = self.route(state.cols(), steps, 1);
        route.announce(steps, context);
        let mut states = context.stage("running the recurrence", steps, || {
            Self::advance_all(
                std::slice::from_ref(self),
                state,
                from,
                steps,
                route,
                context,
            )
        })?;
        Ok(states.swap_remove(0))
    }

    /// [`Self::advance`] for recurrences of one shape. Each reports `steps` units of progress.
    pub fn advance_all(
        all: &[Self],
        state: &Matrix<Fp>,
        from: u64,
        steps: u64,
        route: Route,
        context: &Context,
    ) -> Result<Vec<Matrix<Fp>>> {
        route.reserve(context)?;
        match route.giant_steps {
            _ if state.entries().is_empty() => Ok(vec![state.clone(); all.len()]),
            Some(plan) => all
                .iter()
                .map(|one| plan.advance(one, state, from, steps, context))
                .collect(),
            None => linear::advance_all(all, state, from, steps, context),
        }
    }
}
