//! From powers of x − a back to powers of x, for series of p terms.
//!
//! With x = a·t, every point becomes t = 1. So one product by exp(−t) serves all the points, with
//! weights a^n·n! before it and their inverses after it.

use std::sync::{Mutex, PoisonError};

use super::local::LocalEntries;
use crate::arith::kernel::{Kernel, Weights, prefer_huge_pages};
use crate::arith::{Context, Field, Fp, LowProduct, Packed, Result, Spectrum, parallel};
use crate::curvature::expansion::FactorialTable;

pub(super) struct Shift<'a> {
    field: &'a Fp,
    exponential: LowProduct,
    /// One for each product that will be under way.
    workspaces: Vec<Workspace>,
}

struct Workspace {
    terms: Vec<u32>,
    spectra: Vec<Spectrum>,
}

impl<'a> Shift<'a> {
    /// For `count` series in all.
    pub fn new(field: &'a Fp, factorials: &FactorialTable, count: usize) -> Self {
        let blank = || {
            let mut terms = vec![0; factorials.inverse.len()];
            prefer_huge_pages(&mut terms);
            terms
        };
        let mut terms = blank();
        for (n, (term, &inverse)) in terms.iter_mut().zip(&factorials.inverse).enumerate() {
            *term = if n % 2 == 0 {
                inverse
            } else {
                field.p() as u32 - inverse
            };
        }
        let exponential = LowProduct::new(field, &terms);
        // Each product under way takes fresh memory, so no more run at once than the threads need.
        let at_once = rayon::current_num_threads().div_ceil(exponential.threads());
        let workspaces = [terms].into_iter().chain(std::iter::repeat_with(blank));
        let workspaces = workspaces.take(count.min(at_once)).map(|terms| Workspace {
            terms,
            spectra: exponential.room(),
        });
        Self {
            field,
            workspaces: workspaces.collect(),
            exponential,
        }
    }

    /// Faults its memory in, until `stop` says so.
    pub fn fault_in(&mut self, stop: &dyn Fn() -> bool) {
        let spectra = self
            .workspaces
            .iter_mut()
            .flat_map(|workspace| &mut workspace.spectra);
        spectra.take_while(|_| !stop()).for_each(Spectrum::fault_in);
    }

    /// Shifts the series at every point but 0. Reports a unit of progress for each.
    pub fn apply(
        mut self,
        factorials: &FactorialTable,
        points: &[u64],
        local: &mut [LocalEntries],
        context: &Context,
    ) -> Result<()> {
        let shifted = points.iter().zip(local).filter(|(a, _)| **a != 0);
        let queue: Vec<_> = shifted
            .flat_map(|(&a, entries)| entries.iter_mut().map(move |entry| (a, entry)))
            .collect();
        let queue = Mutex::new(queue);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).pop();
        parallel::try_map(std::mem::take(&mut self.workspaces), |mut workspace| {
            while let Some((a, entry)) = next() {
                self.shift(factorials, a, entry, &mut workspace);
                context.advance(1)?;
            }
            Ok(())
        })?;
        Ok(())
    }

    fn shift(
        &self,
        factorials: &FactorialTable,
        a: u64,
        entry: &mut Packed,
        Workspace { terms, spectra }: &mut Workspace,
    ) {
        let before = Weights {
            table: factorials.direct[..].into(),
            ratio: a,
        };
        let after = Weights {
            table: factorials.inverse[..].into(),
            ratio: self.field.inv(&a).expect("the point is not 0"),
        };
        let kernel = Kernel::current();
        kernel.weigh(
            self.field,
            entry.residues(),
            before,
            (&mut terms[..]).into(),
        );
        terms.reverse();
        self.exponential.multiply(terms, spectra);
        terms.reverse();
        kernel.weigh(self.field, terms[..].into(), after, entry.residues_mut());
    }
}
