//! Exact quotients of long polynomials by one divisor, from the low end.

use super::convolver::Spectrum;
use super::{Convolver, Fp};
use crate::arith::kernel::{Kernel, Residues};
use crate::arith::{Field, Packed, Poly};

/// Blocks are at least this long, where that many terms are wanted (`cargo bench --bench curvature`).
const MIN_BLOCK: usize = 1024;

/// A divisor with the transform of its inverse series. A quotient costs two transforms a block.
pub(crate) struct ExactDivider<'a> {
    divisor: &'a Poly<Fp>,
    block: usize,
    /// `None` for the divisor 1.
    inverse: Option<(Convolver, Spectrum)>,
}

impl Poly<Fp> {
    /// For dividends of at most `len` terms. The constant term of the divisor is not zero.
    pub(crate) fn exact_divider(&self, len: usize) -> ExactDivider<'_> {
        let wanted = (len + 1).saturating_sub(self.len()).max(1);
        let block = wanted.min((4 * self.len()).next_power_of_two().max(MIN_BLOCK));
        let inverse = (!self.is_one()).then(|| {
            let series = self
                .inverse_series(block)
                .expect("the constant term is not zero");
            let convolver = Convolver::new(
                Kernel::current(),
                self.field(),
                Convolver::len_for(2 * block),
                block,
            );
            let spectrum = convolver.forward(series.coeffs().into());
            (convolver, spectrum)
        });
        ExactDivider {
            divisor: self,
            block,
            inverse,
        }
    }
}

impl ExactDivider<'_> {
    /// For a multiple of the divisor whose last term is not zero.
    pub fn quotient(&self, dividend: Residues) -> Packed {
        let (field, degree) = (self.divisor.field(), self.divisor.len() - 1);
        let len = dividend.len().saturating_sub(degree);
        let mut quotient = Packed::zeros(field, len);
        let Some((convolver, inverse)) = &self.inverse else {
            quotient.residues_mut().copy_from(dividend);
            return quotient;
        };
        let (mut work, mut carried) = (convolver.blank(), Vec::new());
        for (i, mut out) in quotient
            .residues_mut()
            .chunks(self.block)
            .into_iter()
            .enumerate()
        {
            let mut terms = dividend
                .slice(i * self.block..i * self.block + out.len())
                .to_vec();
            terms
                .iter_mut()
                .zip(&carried)
                .for_each(|(term, carried)| *term = field.sub(term, carried));
            convolver.forward_into(terms[..].into(), &mut work);
            convolver.write_products((&mut work, Some(inverse)), &[], 0, (&mut terms[..]).into());
            out.copy_from(terms[..].into());
            if (i + 1) * self.block < len {
                // A block is longer than the divisor, so only its last terms reach the next.
                carried = field
                    .convolve(&terms[self.block - degree - 1..], self.divisor.coeffs())
                    .split_off(degree + 1);
            }
        }
        quotient
    }
}
