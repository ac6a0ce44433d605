//! Products term by term.

use super::{ShortModulus, ShortSimd, Shorts, array, enter, with_simd};
use crate::arith::Field;
use crate::arith::kernel::residues::{CHUNK, POWERS};
use crate::arith::kernel::{Residues, ResiduesMut, Weights};

impl Shorts {
    /// The 16-bit version of [`Kernel::weigh`](crate::arith::kernel::Kernel::weigh).
    pub fn weigh(self, terms: Residues, weights: Weights, out: ResiduesMut) {
        with_simd!(self, |simd| {
            enter!(simd, || self.weigh_on(simd, terms, weights, out))
        })
    }

    #[inline(always)]
    fn weigh_on<S: ShortSimd>(
        self,
        simd: S,
        terms: Residues,
        weights: Weights,
        mut out: ResiduesMut,
    ) {
        let modulus = ShortModulus::new(simd, self);
        // Two products follow, so the powers are scaled twice.
        let mut first = vec![0; POWERS * S::LANES];
        let mut power = self.field.reduce(1 << 16);
        for slot in &mut first {
            *slot = self.scaled(power);
            power = self.field.mul(&power, &weights.ratio);
        }
        let leap = simd.splat(self.scaled(self.unscaled(power)));
        let mut powers: [_; POWERS] = array!(|k| simd.load(&first[k * S::LANES..]));
        let [values, factors, products] = &mut [[0; CHUNK]; 3];
        for start in (0..out.len()).step_by(CHUNK) {
            let values = terms.as_shorts(start, 0, values);
            let factors = weights.table.as_shorts(start, 0, factors);
            out.update_shorts(
                start,
                [0, 0],
                products,
                #[inline(always)]
                |products| {
                    for first in (0..CHUNK).step_by(POWERS * S::LANES) {
                        for (k, power) in powers.iter_mut().enumerate() {
                            let n = first + k * S::LANES;
                            let factor = modulus.mul(simd.load(&factors[n..]), *power);
                            let product = modulus.mul(simd.load(&values[n..]), factor);
                            simd.store(&mut products[n..], modulus.lift(product));
                            *power = modulus.mul(*power, leap);
                        }
                    }
                },
            );
        }
    }
}
