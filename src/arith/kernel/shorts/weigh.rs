//! Products term by term.

use std::arch::x86_64::*;

use super::{LANES, ShortModulus, Shorts, array, load, store};
use crate::arith::Field;
use crate::arith::kernel::residues::{CHUNK, POWERS};
use crate::arith::kernel::{Residues, ResiduesMut, Weights};

impl Shorts {
    /// The 16-bit version of [`Kernel::weigh`](crate::arith::kernel::Kernel::weigh).
    pub fn weigh(self, terms: Residues, weights: Weights, out: ResiduesMut) {
        // SAFETY: `self` proves that the processor has AVX2.
        unsafe { self.weigh_on_avx2(terms, weights, out) }
    }

    #[target_feature(enable = "avx2")]
    fn weigh_on_avx2(self, terms: Residues, weights: Weights, mut out: ResiduesMut) {
        let modulus = ShortModulus::new(self);
        // Two products follow, so the powers are scaled twice.
        let mut first = [0; POWERS * LANES];
        let mut power = self.field.reduce(1 << 16);
        for slot in &mut first {
            *slot = self.scaled(power);
            power = self.field.mul(&power, &weights.ratio);
        }
        let leap = _mm256_set1_epi16(self.scaled(self.unscaled(power)));
        let mut powers: [_; POWERS] = array(|k| load(&first[k * LANES..]));
        let [values, factors, products] = &mut [[0; CHUNK]; 3];
        for start in (0..out.len()).step_by(CHUNK) {
            let values = terms.as_shorts(start, 0, values);
            let factors = weights.table.as_shorts(start, 0, factors);
            out.update_shorts(start, [0, 0], products, |products| {
                for first in (0..CHUNK).step_by(POWERS * LANES) {
                    for (k, power) in powers.iter_mut().enumerate() {
                        let n = first + k * LANES;
                        let factor = modulus.mul(load(&factors[n..]), *power);
                        let product = modulus.mul(load(&values[n..]), factor);
                        store(&mut products[n..], modulus.lift(product));
                        *power = modulus.mul(*power, leap);
                    }
                }
            });
        }
    }
}
