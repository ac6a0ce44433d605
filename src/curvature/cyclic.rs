//! From a system to an operator with a similar curvature, by a cyclic vector.

use super::Connection;
use crate::arith::{Context, Poly, Result};

/// This many random vectors of the largest degree are tried before giving up.
const LAST_TRIES: usize = 3;

/// The connection of an operator that is gauge equivalent to this system. The system itself is
/// returned if it is constant, or if no cyclic vector is found, which can happen modulo a small
/// prime.
pub(super) fn companion_form(connection: Connection, context: &Context) -> Result<Connection> {
    let field = *connection.field();
    let size = connection.size();
    if connection.is_companion || connection.degree() == 0 {
        return Ok(connection);
    }
    let mut random = fastrand::Rng::with_seed(0);
    // Vectors of low degree are tried first, since they give a small operator. But if A is a scalar
    // matrix, a cyclic vector needs degree r − 1.
    let lens = (0..=size.ilog2())
        .map(|log| 1 << log)
        .chain([size + 1; LAST_TRIES]);
    let others = lens.map(|len| {
        let poly = |_| Poly::new(&field, (0..len).map(|_| random.u64(..field.p())).collect());
        (0..size).map(poly).collect()
    });
    for vector in std::iter::once(connection.basis_vector(0)).chain(others) {
        let operator = connection.annihilator(&vector, "the operator of this system", context)?;
        if operator.order() == Some(size) {
            context.note(|| "the vector is cyclic, so its operator has a similar curvature".into());
            return Connection::of_operator(&operator);
        }
    }
    Ok(connection)
}
