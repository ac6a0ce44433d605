//! Exact quotients of long polynomials by one divisor, from the low end.

use super::convolver::Spectrum;
use super::division::SHORT_DEGREE;
use super::{Convolver, Fp};
use crate::arith::kernel::{Kernel, Residues};
use crate::arith::{Field, Packed, Poly};

/// A divisor, with the transform of its inverse series if it is long.
pub(crate) struct ExactDivider<'a> {
    divisor: &'a Poly<Fp>,
    block: usize,
    inverse: Option<(Convolver, Spectrum)>,
}

impl Poly<Fp> {
    /// Prepares to divide polynomials of at most `len` terms by this one, whose constant term must
    /// not be zero.
    pub(crate) fn exact_divider(&self, len: usize) -> ExactDivider<'_> {
        let block = (len + 1)
            .saturating_sub(self.len())
            .clamp(1, (2 * self.len()).next_power_of_two());
        let inverse = (self.len() > SHORT_DEGREE + 1).then(|| {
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
    /// The quotient, or `None` if the division is not exact. The dividend has no leading zeros.
    pub fn quotient(&self, dividend: Residues) -> Option<Packed> {
        let field = self.divisor.field();
        let degree = self.divisor.len() - 1;
        let len = dividend.len().saturating_sub(degree);
        let mut quotient = Packed::zeros(field, len);
        match &self.inverse {
            _ if self.divisor.is_one() => quotient.residues_mut().copy_from(dividend),
            Some((convolver, inverse)) => {
                let mut work = convolver.blank();
                for start in (0..len).step_by(self.block) {
                    let mut terms = dividend.slice(start..len.min(start + self.block)).to_vec();
                    let carried = self.carried(quotient.residues().slice(0..start));
                    terms
                        .iter_mut()
                        .zip(&carried)
                        .for_each(|(term, carried)| *term = field.sub(term, carried));
                    convolver.forward_into(terms[..].into(), &mut work);
                    let out = quotient
                        .residues_mut()
                        .chunks(self.block)
                        .swap_remove(start / self.block);
                    convolver.write_products((&mut work, Some(inverse)), &[], 0, out);
                }
            }
            None => {
                quotient.residues_mut().copy_from(dividend);
                Kernel::current().divide(field, quotient.residues_mut(), self.divisor.coeffs());
            }
        }
        (self.carried(quotient.residues()) == dividend.slice(len..len + degree).to_vec())
            .then_some(quotient)
    }

    /// The coefficients of the product of the divisor and `quotient`, from the length of the
    /// quotient on.
    fn carried(&self, quotient: Residues) -> Vec<u64> {
        let reaching = quotient
            .slice(quotient.len().saturating_sub(self.divisor.len())..quotient.len())
            .to_vec();
        if reaching.is_empty() {
            return reaching;
        }
        self.divisor
            .field()
            .convolve(&reaching, self.divisor.coeffs())
            .split_off(reaching.len())
    }
}
