//! The series of the numerators at ordinary points.

use super::poles::{Pole, Poles};
use crate::arith::kernel::{Filter, Kernel, LocalSystem, prefer_huge_pages};
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};
use crate::curvature::Connection;
use crate::curvature::expansion::{self, Factorials};

/// For each entry, its p terms at one point.
pub(super) type LocalEntries = Vec<Vec<u32>>;

/// The system for the curvature times its denominator, less the apparent factors.
fn system(connection: &Connection, poles: &Poles, a: u64, value: &Matrix<Fp>) -> LocalSystem {
    let field = connection.field();
    let mut system = connection.local_system(a, value.clone());
    for (q, pole) in poles
        .finite
        .iter()
        .filter(|(_, pole)| *pole != Pole::Apparent)
    {
        let (at_a, order) = (q.eval(&a), pole.order());
        let q = q
            .translate(&a)
            .scale(&field.inv(&at_a).expect("the point is ordinary"));
        system.start = system.start.scale(&field.pow(&at_a, order));
        if let Pole::Expected(..) = pole {
            let (top, bottom) = &system.twist;
            system.twist = (
                top * &q + bottom * &q.derivative().scale(&field.reduce(order)),
                bottom * &q,
            );
        } else {
            // q^p is constant modulo (x − a)^p.
            system.divisor = &system.divisor * &q.pow(order.next_multiple_of(field.p()) - order);
        }
    }
    system
}

/// At each point, term n times n!, from the top down. The apparent factors are yet to be multiplied in.
pub(super) fn series(
    kernel: Kernel,
    connection: &Connection,
    poles: &Poles,
    (points, values): (&[u64], &[Matrix<Fp>]),
    factorials: &Factorials,
    context: &Context,
) -> Result<Vec<LocalEntries>> {
    let p = connection.field().p() as usize;
    let systems: Vec<_> = points
        .iter()
        .zip(values)
        .map(|(&a, value)| system(connection, poles, a, value))
        .collect();
    let blank = |_| {
        let mut terms = vec![0; p];
        prefer_huge_pages(&mut terms);
        terms
    };
    let entries = connection.size() * connection.columns.len();
    let mut local: Vec<LocalEntries> = points
        .iter()
        .map(|_| (0..entries).map(blank).collect())
        .collect();
    let mut expansion = kernel
        .horizontal(&systems, connection.is_companion)
        .ok_or_else(expansion::too_large)?;
    expansion::expand(
        &mut *expansion,
        points.len(),
        factorials,
        context,
        |expansion, degrees| {
            for entry in 0..entries {
                for (lane, entries) in local.iter_mut().enumerate() {
                    expansion.write_reversed(
                        lane,
                        entry,
                        &mut entries[entry][p - degrees.end..p - degrees.start],
                    );
                }
            }
        },
    )?;
    Ok(local)
}

/// Multiplies a remainder modulo x^p − a by `factor`.
pub(super) fn multiply(remainder: &mut Vec<u32>, factor: &Poly<Fp>, a: u64) {
    let (field, p) = (factor.field(), remainder.len());
    let mut product = vec![0u32; p + factor.len() - 1];
    let filter = Filter::new(factor.coeffs(), remainder[..].into());
    Kernel::current().filter(field, &[filter], &[1], (&mut product[..]).into());
    for n in (p..product.len()).rev() {
        product[n - p] =
            field.add(&product[n - p].into(), &field.mul(&a, &product[n].into())) as u32;
    }
    product.truncate(p);
    *remainder = product;
}
