//! From a system to an operator with a similar curvature, by a cyclic vector.

use super::Connection;
use crate::arith::{Context, Field, Fp, Fraction, FunctionField, Matrix, Poly, Result};
use crate::operator::Operator;

/// Vectors of the largest degree that are tried before giving up.
const LAST_TRIES: usize = 3;

/// A connection that is gauge equivalent to this one: that of an operator, unless no cyclic vector
/// turns up or the system is constant. Only a small prime can lack one.
pub(super) fn companion_form(connection: Connection, context: &Context) -> Result<Connection> {
    let field = *connection.field();
    let size = connection.size();
    if connection.is_companion || connection.degree() == 0 {
        return Ok(connection);
    }
    let words = (size as f64).powi(3) * (connection.degree() + 1) as f64;
    context.reserve(
        64.0 * words,
        "a cyclic vector of this system",
        Some("curvature_trace"),
    )?;
    let mut random = fastrand::Rng::with_seed(0);
    let first: Vec<_> = (0..size)
        .map(|i| Poly::constant(&field, u64::from(i == 0)))
        .collect();
    // A low degree keeps the operator small, but a scalar system needs degree r − 1.
    let lens = (0..size.ilog2() + 1)
        .map(|log| 1 << log)
        .chain([size + 1; LAST_TRIES]);
    let others = lens.map(|len| {
        let mut poly = |_| Poly::new(&field, (0..len).map(|_| random.u64(..field.p())).collect());
        (0..size).map(&mut poly).collect()
    });
    for vector in std::iter::once(first).chain(others) {
        let search = || annihilator(&connection, vector, &context.quiet());
        if let Some(operator) = context.stage("trying a cyclic vector", 0, search)? {
            context.algorithm("cyclic vector", "Cope (1936)", || {
                "the system is gauge equivalent to an operator, whose curvature is similar".into()
            });
            return Connection::of_operator(&operator);
        }
    }
    Ok(connection)
}

/// The operator of least order that kills the vector, if that is the size of the system.
fn annihilator(
    connection: &Connection,
    vector: Vec<Poly<Fp>>,
    context: &Context,
) -> Result<Option<Operator<Fp>>> {
    let field = connection.field();
    let size = connection.size();
    let lead = &connection.lead;
    // Column k is l^k·(D + A)^k·v.
    let mut columns = vec![vector];
    for k in 0..size {
        context.check()?;
        let last = &columns[k];
        let correction = lead.derivative().scale(&field.integer(k as i64));
        let entry = |i: usize| {
            let own = last[i].derivative() * lead - &last[i] * &correction;
            (0..size).fold(own, |sum, j| sum + connection.entry(i, j) * &last[j])
        };
        columns.push((0..size).map(entry).collect());
    }
    let matrix = Matrix::from_fn(&FunctionField(*field), size, size + 1, |i, k| {
        columns[k][i].clone().into()
    });
    // The first relation is the shortest.
    let relation = matrix.kernel(context)?.swap_remove(0);
    let coefficient = |(k, c): (u64, Fraction<Fp>)| c * Fraction::from(lead.pow(k));
    let operator = Operator::new(field, (0..).zip(relation).map(coefficient).collect());
    Ok((operator.order() == Some(size)).then_some(operator))
}
