//! The curvature before lowest terms, and the step v ↦ v′ + A·v between its columns.

use super::Connection;
use crate::arith::kernel::{Arena, Filter, Kernel, Residues};
use crate::arith::{Context, Fp, Packed, Poly, Result, parallel};

/// Columns of the curvature over one denominator: all the columns for a system, and at least the
/// first for an operator.
pub(super) struct Numerators {
    pub columns: Vec<Vec<Packed>>,
    /// The irreducible factors of l, with their multiplicities.
    pub factors: Vec<(Poly<Fp>, u64)>,
    /// The exponent of each factor in the denominator.
    pub exponents: Vec<u64>,
    /// What is known of the numerators modulo each factor.
    pub leading: Vec<Leading>,
    /// Memory for the columns that are still to be derived.
    pub arena: Arena,
}

/// What is known of the leading coefficient of a pole, which is a column of numerators modulo a
/// factor of l. It saves computing their remainders.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leading {
    Unknown,
    /// In the first column it is the last column of Â times a unit.
    Exact,
    /// In every column whose pole has this order it is a multiple of the last column of Â, whose
    /// last entry is a unit.
    Parallel(u64),
}

impl Numerators {
    /// Numerators over the denominator l^`power`.
    pub fn over_power(
        connection: &Connection,
        columns: Vec<Vec<Packed>>,
        power: u64,
        context: &Context,
    ) -> Result<Self> {
        let factors = connection.lead.irreducible_factors(context)?;
        let exponents = factors
            .iter()
            .map(|(_, multiplicity)| multiplicity * power)
            .collect();
        Ok(Self {
            columns,
            leading: vec![Leading::Unknown; factors.len()],
            factors,
            exponents,
            arena: Arena::default(),
        })
    }
}

/// A step of fewer products than this runs on one thread. It takes some ten microseconds, which is
/// about the cost of waking the others.
const PARALLEL_PRODUCTS: usize = 400_000;

impl Connection {
    /// The exponent of a power of l that is a denominator of a system's curvature, or of the first
    /// column of an operator's. The latter is smaller, because the remainder of D^k has no
    /// denominator until k reaches the order.
    pub(super) fn pole_order(&self) -> u64 {
        let free_steps = if self.is_companion {
            self.size().saturating_sub(1)
        } else {
            0
        };
        self.field().p().saturating_sub(free_steps as u64)
    }

    /// One step v ↦ v′ + A·v on numerators. If v has the denominator m, the result has the
    /// denominator m·l/`divisor`, and `log_derivative` is l·m′/m. The divisor must divide the new
    /// numerators, and must not vanish at 0.
    pub(super) fn step(
        &self,
        column: &[Packed],
        log_derivative: &Poly<Fp>,
        divisor: &Poly<Fp>,
    ) -> Vec<Packed> {
        self.step_in(
            &Arena::default(),
            column,
            log_derivative,
            divisor,
            &Context::default(),
        )
        .expect("nobody else has the context to cancel it")
    }

    /// Like [`Self::step`], but it takes the memory for the results from an arena, and checks for
    /// cancellation at each entry.
    pub(super) fn step_in(
        &self,
        arena: &Arena,
        column: &[Packed],
        log_derivative: &Poly<Fp>,
        divisor: &Poly<Fp>,
        context: &Context,
    ) -> Result<Vec<Packed>> {
        let field = self.field();
        let first_dense = self.size() - self.columns.len();
        let len = column.iter().map(Packed::len).max().unwrap_or(0) + self.degree();
        let entry = |i: usize| {
            context.check()?;
            let own = if i < first_dense {
                -log_derivative
            } else {
                &self.columns[i - first_dense][i] - log_derivative
            };
            let others = (first_dense..).zip(&self.columns).filter(|(k, _)| *k != i);
            let terms = others.map(|(k, dense)| (k, &dense[i])).chain([(i, &own)]);
            let mut filters: Vec<_> = terms
                .map(|(k, taps)| Filter::new(taps.coeffs(), column[k].residues()))
                .collect();
            let above = if self.is_companion && i > 0 {
                column[i - 1].residues()
            } else {
                Residues::Long(&[])
            };
            filters.push(Filter {
                taps: self.lead.coeffs(),
                input: above,
                derived: Some(column[i].residues()),
            });
            let mut next = Packed::zeros_in(arena, field, len);
            Kernel::current().filter(field, &filters, divisor.coeffs(), next.residues_mut());
            Ok(next.trimmed())
        };
        let products_in_term = column.len() * (self.degree() + 4) * (self.columns.len() + 2);
        if len.saturating_mul(products_in_term) < PARALLEL_PRODUCTS {
            (0..column.len()).map(entry).collect()
        } else {
            parallel::try_map(0..column.len(), entry)
        }
    }
}
