//! The matrix A_p(a) at ordinary points a, in about √p for an operator and p for a system.
//!
//! If Z′ = Z·A and Z(a) = 1, then A_p(a) is the p-th derivative of Z at a. For an operator, row i
//! of Z holds a solution and its derivatives, so the entry (i, j) is y_i^(p+j)(a).

use rayon::prelude::*;

use super::Connection;
use super::expansion::{self, Factorials};
use crate::arith::kernel::{Expansion, Kernel};
use crate::arith::{Context, Fp, Matrix, Result};
use crate::operator::{Recurrence, Route};

fn recurrence_at(connection: &Connection, a: u64) -> Recurrence {
    Recurrence::of_derivatives(
        &connection
            .coeffs()
            .iter()
            .map(|l| l.translate(&a))
            .collect::<Vec<_>>(),
    )
}

/// The values of the curvature of an operator.
pub(super) struct PointValues<'a> {
    connection: &'a Connection,
    pub route: Route,
}

impl<'a> PointValues<'a> {
    /// Plans for about as many points as are given, at least one.
    pub fn new(connection: &'a Connection, points: &[u64], context: &Context) -> Result<Self> {
        let (recurrence, p) = (
            recurrence_at(connection, points[points.len() - 1]),
            connection.field().p(),
        );
        let route = recurrence.route(connection.size(), p, points.len());
        if connection.degree() > 0 {
            route.reserve(context)?;
            route.announce(p, context);
        }
        if recurrence.order() <= SHOWN_ORDER {
            context.show(|| {
                (
                    format!(
                        "the recurrence on the derivatives at {}",
                        points[points.len() - 1]
                    ),
                    recurrence,
                )
            });
        }
        Ok(Self { connection, route })
    }

    /// Reports p units of progress for each point.
    pub fn at(&self, points: &[u64], context: &Context) -> Result<Vec<Matrix<Fp>>> {
        let connection = self.connection;
        let (field, order, degree) = (connection.field(), connection.size(), connection.degree());
        if degree == 0 {
            return Ok(vec![connection.constant_curvature(); points.len()]);
        }
        let recurrences: Vec<_> = points
            .iter()
            .map(|&a| context.check().map(|()| recurrence_at(connection, a)))
            .collect::<Result<_>>()?;
        let start = Matrix::from_fn(field, degree + order, order, |n, i| {
            u64::from(n == degree + i)
        });
        let ends =
            Recurrence::advance_all(&recurrences, &start, 0, field.p(), self.route, context)?;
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

/// `explain` shows recurrences up to this order, and their results.
const SHOWN_ORDER: usize = 6;

/// The same for a system, by Wilson's theorem: Z^(p)(a) is minus the term of degree p − 1 of Z′.
pub(super) fn of_system(
    connection: &Connection,
    points: &[u64],
    factorials: &Factorials,
    context: &Context,
) -> Result<Vec<Matrix<Fp>>> {
    let identity = Matrix::identity(connection.field(), connection.size());
    let kernel = Kernel::current().for_problems(points.len());
    let groups = points.par_chunks(kernel.lanes()).map(|group| {
        let systems: Vec<_> = group
            .iter()
            .map(|&a| connection.local_system(a, identity.clone()))
            .collect();
        let mut expansion =
            Expansion::new(kernel, &systems, false, false).ok_or_else(expansion::too_large)?;
        expansion::expand(&mut expansion, group.len(), factorials, context, |_, _| ())?;
        Ok((0..group.len())
            .map(|lane| -&expansion.slope(lane))
            .collect::<Vec<_>>())
    });
    Ok(groups.collect::<Result<Vec<_>>>()?.concat())
}
