//! The curvature before lowest terms, and the step v ↦ v′ + A·v between its columns.

use rayon::prelude::*;

use super::Connection;
use crate::arith::kernel::{Filter, Kernel};
use crate::arith::{Fp, Packed, Poly};

/// Columns of the curvature times l^`power`: all of them, or the first for an operator.
pub(super) struct Numerators {
    pub columns: Vec<Vec<Packed>>,
    pub power: u64,
}

impl Numerators {
    /// From entries over l to the [`Connection::pole_order`], column after column.
    pub fn by_columns(connection: &Connection, entries: Vec<Packed>) -> Self {
        let mut entries = entries.into_iter();
        let columns = connection
            .columns
            .iter()
            .map(|_| entries.by_ref().take(connection.size()).collect());
        Self {
            columns: columns.collect(),
            power: connection.pole_order(),
        }
    }
}

/// Below this many products, a step is not worth other threads (`cargo bench --bench curvature`).
const PARALLEL_PRODUCTS: usize = 400_000;

impl Connection {
    /// A power of l that clears the first column of an operator's curvature, or all of a system's.
    /// The remainders of D^k have no denominator until k reaches the order.
    pub(super) fn pole_order(&self) -> u64 {
        let free_steps = if self.is_companion {
            self.size().saturating_sub(1)
        } else {
            0
        };
        self.field().p().saturating_sub(free_steps as u64)
    }

    /// The numerators of v′ + A·v over m·l, from those of v over m. `slope` is l·m′/m.
    pub(super) fn step(&self, column: &[Packed], slope: &Poly<Fp>) -> Vec<Packed> {
        let (field, first_dense) = (self.field(), self.size() - self.columns.len());
        let len = column.iter().map(Packed::len).max().unwrap_or(0) + self.degree();
        let entry = |i: usize| {
            let filter = |taps, k: usize| Filter {
                taps,
                input: column[k].residues(),
                derived: None,
            };
            let own = if i < first_dense {
                -slope
            } else {
                &self.columns[i - first_dense][i] - slope
            };
            let above = if self.is_companion && i > 0 {
                column[i - 1].residues()
            } else {
                <&[u64]>::default().into()
            };
            let mut filters = vec![
                Filter {
                    taps: self.lead.coeffs(),
                    input: above,
                    derived: Some(column[i].residues()),
                },
                filter(own.coeffs(), i),
            ];
            let others = (first_dense..).zip(&self.columns).filter(|(k, _)| *k != i);
            filters.extend(others.map(|(k, dense)| filter(dense[i].coeffs(), k)));
            let mut next = Packed::zeros(field, len);
            Kernel::current().filter(field, &filters, 0, next.residues_mut());
            next.trimmed()
        };
        if column.len() * len * (self.degree() + 4) * (self.columns.len() + 2) < PARALLEL_PRODUCTS {
            (0..column.len()).map(entry).collect()
        } else {
            (0..column.len()).into_par_iter().map(entry).collect()
        }
    }
}
