//! FLINT's product of polynomials modulo a prime, on one thread.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use flint3_sys as flint;

use crate::common::least_time;

unsafe extern "C" {
    /// The vectorised FFT. FLINT leaves it out where it finds neither AVX2 nor NEON, and then
    /// multiplies several times slower. It is named here, and never called, so that the benchmark
    /// does not link against such a library.
    fn sd_fft_trunc();

    /// The first character of a C string.
    static flint_version: c_char;
}

/// The name and the version of the library.
pub fn library() -> String {
    std::hint::black_box(sd_fft_trunc as unsafe extern "C" fn());
    // SAFETY: FLINT defines the string, and never changes it.
    let version = unsafe { CStr::from_ptr(&raw const flint_version) };
    format!("FLINT {}, with sd_fft_trunc", version.to_string_lossy())
}

struct Poly(flint::nmod_poly_struct);

impl Poly {
    /// With `len` coefficients that are not zero, from the generator of Park and Miller.
    fn random(len: usize, p: u64, mut state: u64) -> Self {
        let mut poly = MaybeUninit::uninit();
        // SAFETY: `nmod_poly_init` fills the struct, and the setter makes room for each coefficient.
        unsafe {
            flint::nmod_poly_init(poly.as_mut_ptr(), p);
            for n in (0..len).rev() {
                state = state * 48271 % 2147483647;
                flint::nmod_poly_set_coeff_ui(poly.as_mut_ptr(), n as _, 1 + state % (p - 1));
            }
            Self(poly.assume_init())
        }
    }

    fn at(&self, a: u64) -> u64 {
        // SAFETY: the polynomial is initialised.
        unsafe { flint::nmod_poly_evaluate_nmod(&self.0, a) }
    }
}

impl Drop for Poly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised, and not used again.
        unsafe { flint::nmod_poly_clear(&mut self.0) }
    }
}

/// The least time of a product of two polynomials of `len` terms, for p below 2^32. The result
/// keeps its memory between runs, which favours FLINT.
pub fn seconds(len: usize, p: u64) -> f64 {
    let [a, b] = [1, 2].map(|seed| Poly::random(len, p, seed));
    let mut product = Poly::random(0, p, 1);
    // SAFETY: all three polynomials are initialised, with one modulus.
    let seconds = least_time(5, 1.0, || unsafe {
        flint::nmod_poly_mul(&mut product.0, &a.0, &b.0)
    });
    assert_eq!(product.at(2), a.at(2) * b.at(2) % p);
    seconds
}
