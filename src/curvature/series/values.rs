//! The values of the curvature from which the series start.

use crate::arith::kernel::{Expansion, Kernel};
use crate::arith::{Context, Fp, Matrix, Result, parallel};
use crate::curvature::Connection;
use crate::curvature::expansion::{self, FactorialTable};
use crate::curvature::point_values::PointValues;

/// The factorials with what `prepare` makes of them, and A_p(a) at ordinary points. Reports p units
/// of progress for each point.
pub(super) fn with_factorials<T: Send>(
    connection: &Connection,
    points: &[u64],
    prepare: impl FnOnce(&FactorialTable) -> T + Send,
    context: &Context,
) -> Result<(FactorialTable, T, Vec<Matrix<Fp>>)> {
    let factorials = || {
        let table = FactorialTable::new(connection.field());
        let prepared = prepare(&table);
        (table, prepared)
    };
    if connection.is_companion {
        let values = || PointValues::new(connection, points, context)?.at(points, context);
        let (values, (table, prepared)) = parallel::join(values, factorials);
        return Ok((table, prepared, values?));
    }
    let (table, prepared) = factorials();
    let values = of_system(connection, points, &table, context)?;
    Ok((table, prepared, values))
}

/// If Z′ = Z·A and Z(a) = 1, then A_p(a) is the p-th derivative of Z at a. By Wilson's theorem,
/// that is minus the term of degree p − 1 of Z′.
fn of_system(
    connection: &Connection,
    points: &[u64],
    factorials: &FactorialTable,
    context: &Context,
) -> Result<Vec<Matrix<Fp>>> {
    let identity = Matrix::identity(connection.field(), connection.size());
    let kernel = Kernel::current().for_problems(points.len());
    let groups = parallel::try_map(points.chunks(kernel.lanes()), |group| {
        let systems: Vec<_> = group
            .iter()
            .map(|&a| connection.local_system(a, identity.clone()))
            .collect();
        let mut expansion =
            Expansion::new(kernel, &systems, false, false).ok_or_else(expansion::too_large)?;
        expansion::expand(&mut expansion, &systems, factorials, &mut [], context)?;
        let values = (0..group.len()).map(|lane| -&expansion.derivative(lane));
        Ok(values.collect::<Vec<_>>())
    });
    Ok(groups?.concat())
}
