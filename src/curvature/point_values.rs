//! The matrix A_p(a) at ordinary points a, in about √p for an operator.
//!
//! If Z′ = Z·A and Z(a) = 1, then A_p(a) is the p-th derivative of Z at a. For an operator, row i
//! of Z holds a solution and its derivatives, so the entry (i, j) is y_i^(p+j)(a).

use super::Connection;
use crate::arith::{Context, Fp, Matrix, Result, parallel};
use crate::operator::{Recurrence, Stepping};

/// The recurrence on the derivatives of a solution at the point a.
fn recurrence_at(connection: &Connection, a: u64) -> Recurrence {
    Recurrence::of_derivatives(
        &connection
            .coeffs()
            .iter()
            .map(|l| l.translate(&a))
            .collect::<Vec<_>>(),
    )
}

/// A plan for computing the curvature of an operator at ordinary points.
pub(crate) struct PointValues<'a> {
    connection: &'a Connection,
    /// The point whose recurrence `explain` shows.
    first: u64,
    pub stepping: Stepping,
}

impl<'a> PointValues<'a> {
    /// Makes a plan for about as many points as are given, which is at least one. It checks the
    /// memory budget, and records the plan for `explain`.
    pub fn new(connection: &'a Connection, points: &[u64], context: &Context) -> Result<Self> {
        let values = Self::plan(connection, points);
        values.reserve(context)?;
        values.announce(context);
        Ok(values)
    }

    pub(super) fn plan(connection: &'a Connection, points: &[u64]) -> Self {
        let first = points[0];
        let recurrence = recurrence_at(connection, first);
        Self {
            connection,
            first,
            stepping: recurrence.stepping(connection.size(), connection.field().p(), points.len()),
        }
    }

    pub(super) fn reserve(&self, context: &Context) -> Result<()> {
        match self.connection.degree() {
            0 => Ok(()),
            _ => self.stepping.reserve(Some("curvature_trace"), context),
        }
    }

    pub(super) fn announce(&self, context: &Context) {
        let connection = self.connection;
        if connection.degree() == 0 {
            return context.algorithm(
                "binary powering",
                "A commutes with D, so the curvature is A^p",
                || "the coefficients are constant".into(),
            );
        }
        self.stepping.announce(connection.field().p(), context);
        if connection.size() + connection.degree() <= SHOWN_ORDER {
            let label = || format!("the recurrence on the derivatives at {}", self.first);
            context.show(|| (label(), recurrence_at(connection, self.first)));
        }
    }

    /// The curvature at each of these points. It reports p units of progress for each.
    pub fn at(&self, points: &[u64], context: &Context) -> Result<Vec<Matrix<Fp>>> {
        let connection = self.connection;
        let field = connection.field();
        let order = connection.size();
        let degree = connection.degree();
        if degree == 0 {
            return Ok(vec![connection.constant_curvature(); points.len()]);
        }
        let recurrence = |a: &u64| context.check().map(|()| recurrence_at(connection, *a));
        let recurrences = if order * degree < PARALLEL_TERMS {
            points.iter().map(recurrence).collect()
        } else {
            parallel::try_map(points, recurrence)
        }?;
        let start = Matrix::from_fn(field, degree + order, order, |n, i| {
            u64::from(n == degree + i)
        });
        let all: Vec<_> = recurrences.iter().map(|one| (one, &start)).collect();
        let ends = Recurrence::advance_all(&all, 0, field.p(), self.stepping, context)?;
        let values: Vec<_> = ends
            .iter()
            .map(|end| Matrix::from_fn(field, order, order, |i, j| end[(degree + j, i)]))
            .collect();
        if order + degree <= SHOWN_ORDER {
            for (a, value) in points.iter().zip(&values) {
                context.show(|| (format!("the curvature at {a}"), value.clone()));
            }
        }
        Ok(values)
    }
}

/// From this many coefficients on, moving an operator to a point is worth a thread.
const PARALLEL_TERMS: usize = 200;

/// `explain` shows recurrences up to this order, and their results.
const SHOWN_ORDER: usize = 6;
