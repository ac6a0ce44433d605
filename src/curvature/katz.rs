//! Katz's recurrence A_(k+1) = A_k′ + A·A_k without fractions, on one column for an operator.
//! It costs O(r·d²·p²), and r² times more for a system.

use super::Connection;
use crate::arith::{Context, Fp, FunctionField, Matrix, Packed, Poly, Result};

pub(super) const SOURCE: &str = "Katz (1982); on one column after van der Put and Singer (2003)";

/// `explain` shows the steps up to this many coefficients in the last.
const SHOWN_TERMS: u64 = 100;

/// The numerators over l to the [`Connection::pole_order`], by columns.
pub(super) fn columns(connection: &Connection, context: &Context) -> Result<Vec<Vec<Packed>>> {
    let field = connection.field();
    let size = connection.size();
    let power = connection.pole_order();
    let free_steps = field.p() - power;
    let unit = |j: usize| -> Vec<_> {
        (0..size)
            .map(|i| {
                Packed::from(&Poly::constant(
                    field,
                    u64::from(i == j + free_steps as usize),
                ))
            })
            .collect()
    };
    let mut columns: Vec<_> = (0..connection.columns.len()).map(unit).collect();
    let shown = context.explains()
        && (size * columns.len() * connection.degree().max(1)) as u64 * field.p() <= SHOWN_TERMS;
    let derivative = connection.lead.derivative();
    context.stage("Katz's recurrence", power * (power + 1) / 2, || {
        for k in 0..power {
            let correction = derivative.scale(&k);
            columns = columns
                .iter()
                .map(|column| connection.step(column, &correction, &Poly::one(field)))
                .collect();
            if shown {
                let part = if connection.is_companion {
                    "the first column of "
                } else {
                    ""
                };
                let matrix =
                    Matrix::from_fn(&FunctionField(*field), size, columns.len(), |i, j| {
                        columns[j][i].unpack::<Fp>(field).into()
                    });
                context.show(|| {
                    (
                        format!("l^{} times {part}A_{}", k + 1, free_steps + k + 1),
                        matrix,
                    )
                });
            }
            context.advance(k + 1)?;
        }
        Ok(columns)
    })
}
