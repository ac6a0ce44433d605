//! Further values of polynomials that are known at 0, 1, …, n − 1.
//!
//! By Lagrange, f(x) = x(x−1)…(x−n+1)·Σ_i w_i·f(i)/(x − i), and the sum is a product of series.

use super::{Convolver, Fp};
use crate::arith::kernel::Kernel;
use crate::arith::{Context, Field, Result, parallel};

pub(crate) struct Extrapolation {
    kernel: Kernel,
    field: Fp,
    known: usize,
    /// 1/x for 0 < x < the number of values wanted.
    inverses: Vec<u64>,
}

impl Extrapolation {
    /// Prepares to extend `known` values to `wanted` values, where 0 < known ≤ wanted ≤ p.
    pub fn new(kernel: Kernel, field: &Fp, known: usize, wanted: usize) -> Self {
        let mut inverses: Vec<u64> = (0..wanted as u64).collect();
        parallel::for_each(inverses.chunks_mut(1 << 12), |chunk| {
            field.invert_all(chunk)
        });
        Self {
            kernel,
            field: *field,
            known,
            inverses,
        }
    }

    /// The weights w_i = ±1/(i!·(n−1−i)!) of Lagrange's formula.
    fn weights(&self) -> Vec<u64> {
        let field = &self.field;
        let mut inverse_factorials = vec![1; self.known];
        for i in 1..self.known {
            inverse_factorials[i] = field.mul(&inverse_factorials[i - 1], &self.inverses[i]);
        }
        let pairs = inverse_factorials
            .iter()
            .zip(inverse_factorials.iter().enumerate().rev());
        pairs
            .map(|(a, (rest, b))| {
                if rest % 2 == 0 {
                    field.mul(a, b)
                } else {
                    field.neg(&field.mul(a, b))
                }
            })
            .collect()
    }

    /// Computes the further values of all the polynomials, and passes them to `take` in order, one
    /// range of arguments at a time.
    pub fn extend(
        &self,
        values: Vec<Vec<u64>>,
        context: &Context,
        mut take: impl FnMut(Vec<Vec<u64>>) -> Result<()>,
    ) -> Result<()> {
        let field = &self.field;
        let known = self.known;
        let wanted = self.inverses.len();
        if wanted == known {
            return Ok(());
        }
        let len = Convolver::len_for(2 * known);
        let convolver = Convolver::new(self.kernel, field, len, known);
        let weights = self.weights();
        let termwise = |a: &[u64], b: &[u64]| {
            let mut product = vec![0; a.len()];
            self.kernel
                .multiply_termwise(field, a.into(), b.into(), (&mut product[..]).into());
            product
        };
        let spectrum = |values: Vec<u64>| {
            context
                .check()
                .map(|()| convolver.forward(termwise(&values, &weights)[..].into()))
        };
        let spectra = parallel::try_map(values, spectrum)?;

        // This runs through the values of x(x−1)…(x−n+1), starting at x = n.
        let mut falling = (1..=known as u64).fold(1, |product, i| field.mul(&product, &i));
        for start in (known..wanted).step_by(len - known + 1) {
            let end = wanted.min(start + len - known + 1);
            let reciprocals = convolver.forward(self.inverses[start + 1 - known..end].into());
            let scale = |x: usize| {
                if x > known {
                    falling =
                        field.mul(&falling, &field.mul(&(x as u64), &self.inverses[x - known]));
                }
                falling
            };
            let scales: Vec<u64> = (start..end).map(scale).collect();
            let share = spectra.len().div_ceil(rayon::current_num_threads()).max(1);
            let stretches = parallel::try_map(spectra.chunks(share), |spectra| {
                let mut work = convolver.blank();
                let mut sums = vec![0; end - start];
                let stretch = |spectrum| {
                    let pairs = [(spectrum, &reciprocals)];
                    let out = (&mut sums[..]).into();
                    convolver.write_products((&mut work, None), &pairs, known - 1, out);
                    context.check().map(|()| termwise(&sums, &scales))
                };
                spectra.iter().map(stretch).collect::<Result<Vec<_>>>()
            })?;
            take(stretches.into_iter().flatten().collect())?;
        }
        Ok(())
    }
}
