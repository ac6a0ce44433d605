//! Katz's recurrence A_(k+1) = A_k′ + A·A_k without fractions, on one column for an operator.
//! It costs O(r·d²·p²), and r² times more for a system.

use super::Connection;
use crate::arith::{Context, Fp, FunctionField, Matrix, Packed, Poly, Result};

pub(super) const SOURCE: &str = "Katz (1982); on one column after van der Put and Singer (2003)";

/// `explain` shows the steps if the last one has at most this many coefficients.
const SHOWN_TERMS: u64 = 100;

/// The numerators of the curvature over l to the [`Connection::pole_order`], by columns.
///
/// With a `modulus` μ they are right only modulo μ(x^p). That polynomial has derivative zero, so
/// the steps may reduce by it, and then the numerators stop growing.
pub(super) fn columns(
    connection: &Connection,
    modulus: Option<&Poly<Fp>>,
    context: &Context,
) -> Result<Vec<Vec<Packed>>> {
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
    // Reducing costs about as much as a step, so the numerators may outgrow the modulus a little.
    let longest = modulus.map_or(u64::MAX, |m| (m.len() + m.len() / 8) as u64 * field.p());
    let growing = power.min(longest.div_ceil(connection.degree().max(1) as u64));
    let total = growing * (growing + 1) / 2 + (power - growing) * growing;
    context.stage("Katz's recurrence", total, || {
        for k in 0..power {
            let correction = derivative.scale(&k);
            columns = columns
                .iter()
                .map(|column| connection.step(column, &correction, &Poly::one(field)))
                .collect();
            if let Some(modulus) = modulus.filter(|_| !shown) {
                let entries = columns.iter_mut().flatten();
                for entry in entries.filter(|entry| entry.len() as u64 > longest) {
                    *entry = Packed::from(&modulus.remainder_by_pth_power(entry.residues()));
                }
            }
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
            context.advance(growing.min(k + 1))?;
        }
        Ok(columns)
    })
}
