//! From powers of x − a back to powers of x, for series of p terms.
//!
//! If f = Σ f_n·(x − a)^n, the coefficient of x^k in f is (1/k!)·Σ_n n!·f_n·(−a)^(n−k)/(n − k)!.
//! That sum is a product by the series exp(−a·t). Substituting x = a·t moves every point to 1, so
//! one transform of exp(−t) serves all the points. The terms are multiplied by a^n·n! before the
//! product, and divided by the same weights after it.

use std::sync::{Mutex, PoisonError};

use crate::arith::kernel::{Kernel, ResiduesMut, Weights, prefer_huge_pages};
use crate::arith::{Context, Field, Fp, LowProduct, Result, Spectrum, parallel};
use crate::curvature::expansion::FactorialTable;

pub(super) struct Shift<'a> {
    field: &'a Fp,
    exponential: LowProduct,
    /// Scratch memory for each of the products that will run at the same time.
    workspaces: Vec<Workspace>,
}

struct Workspace {
    terms: Vec<u32>,
    spectra: Vec<Spectrum>,
}

impl<'a> Shift<'a> {
    /// Prepares to shift `count` series.
    pub fn new(field: &'a Fp, factorials: &FactorialTable, count: usize) -> Self {
        let blank = || {
            let mut terms = vec![0; factorials.inverse.len()];
            prefer_huge_pages(&mut terms);
            terms
        };
        let mut terms = blank();
        for (n, (term, &inverse)) in terms.iter_mut().zip(&*factorials.inverse).enumerate() {
            *term = if n % 2 == 0 {
                inverse
            } else {
                field.p() as u32 - inverse
            };
        }
        let exponential = LowProduct::new(field, &terms, count);
        // Each running product needs its own memory, so no more of them run at once than it takes
        // to keep the threads busy.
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

    /// Touches the scratch memory in advance, until `stop` returns true.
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
        local: Vec<Vec<ResiduesMut>>,
        context: &Context,
    ) -> Result<()> {
        let shifted = points.iter().zip(local).filter(|(a, _)| **a != 0);
        let queue: Vec<_> = shifted
            .flat_map(|(&a, entries)| entries.into_iter().map(move |entry| (a, entry)))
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
        entry: ResiduesMut,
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
            entry.as_residues(),
            before,
            (&mut terms[..]).into(),
        );
        terms.reverse();
        self.exponential.multiply(terms, spectra);
        terms.reverse();
        kernel.weigh(self.field, terms[..].into(), after, entry);
    }
}
