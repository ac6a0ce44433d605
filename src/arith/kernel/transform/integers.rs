//! The terms of a product as integers, for the multiplication of long integers.

use super::{CHUNK, Modulus, PRIMES, Recombination, add_multiple};
use crate::arith::kernel::Buffer;
use crate::arith::kernel::simd::vectorized;

impl Recombination {
    /// Replaces the first `count` terms of the inverse transforms by their digits in Garner's mixed
    /// radix, each of either sign. The terms must be below 0.49 times the product of the primes.
    pub fn write_digits(&self, images: &mut [Buffer], count: usize) {
        assert!(images.len() == self.weights.len() && count <= images[0].len());
        mixed_radix(self.kernel, self, images, count);
    }
}

vectorized! {
    fn mixed_radix<'a>(simd, constants: &'a Recombination, images: &'a mut [Buffer], count: usize) {
        for start in (0..count).step_by(CHUNK) {
            let end = images[0].len().min(start + CHUNK);
            for (i, weights) in constants.weights.iter().enumerate() {
                let modulus = Modulus::new(simd, PRIMES[i].p());
                let (earlier, rest) = images.split_at_mut(i);
                let digits = simd.vectors_mut(&mut rest[0][start..end]);
                for digit in digits.iter_mut() {
                    *digit = modulus.reduce(modulus.mul(*digit, simd.splat(weights[i])));
                }
                for (earlier, weight) in earlier.iter().zip(weights) {
                    add_multiple(modulus, digits, simd.vectors(&earlier[start..end]), *weight);
                }
            }
        }
    }
}
