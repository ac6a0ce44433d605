//! Vectors as plain arrays, which the compiler maps to NEON or SSE2.

use std::array::from_fn;

use super::simd::{MAX_LANES, Simd};

/// The instruction set that every processor has. If `FUSED` is true it uses fused multiply-adds,
/// which are slow where the processor lacks them.
#[derive(Clone, Copy)]
pub(super) struct Portable<const FUSED: bool> {}

pub(super) type Native = Portable<{ cfg!(any(target_arch = "aarch64", target_feature = "fma")) }>;

type V = [f64; 4];

// SAFETY: `V` is the array itself.
unsafe impl<const FUSED: bool> Simd for Portable<FUSED> {
    type V = V;
    const LANES: usize = 4;
    const IS_TUNED: bool = FUSED;

    #[inline(always)]
    fn splat(self, a: f64) -> V {
        [a; 4]
    }

    #[inline(always)]
    fn add(self, a: V, b: V) -> V {
        from_fn(|i| a[i] + b[i])
    }

    #[inline(always)]
    fn sub(self, a: V, b: V) -> V {
        from_fn(|i| a[i] - b[i])
    }

    #[inline(always)]
    fn mul(self, a: V, b: V) -> V {
        from_fn(|i| a[i] * b[i])
    }

    #[inline(always)]
    fn mul_add(self, a: V, b: V, c: V) -> V {
        from_fn(|i| {
            if FUSED {
                a[i].mul_add(b[i], c[i])
            } else {
                a[i] * b[i] + c[i]
            }
        })
    }

    #[inline(always)]
    fn residual(self, a: V, b: V, rounded: V, q: V, minus_p: V) -> V {
        from_fn(|i| {
            if FUSED {
                q[i].mul_add(minus_p[i], rounded[i]) + a[i].mul_add(b[i], -rounded[i])
            } else {
                // The result is small, so the low words of the products give it.
                let low = |x: f64, y: f64| (x as i64).wrapping_mul(y as i64);
                low(a[i], b[i]).wrapping_add(low(q[i], minus_p[i])) as f64
            }
        })
    }

    #[inline(always)]
    fn lift(self, a: V, p: V) -> V {
        from_fn(|i| a[i] + if a[i] < 0.0 { p[i] } else { 0.0 })
    }

    #[inline(always)]
    fn shift_in(self, before: V, a: V) -> V {
        [before[3], a[0], a[1], a[2]]
    }

    #[inline(always)]
    fn transpose(self, rows: &mut [V; MAX_LANES]) {
        let square: [V; 4] = from_fn(|i| from_fn(|j| rows[j][i]));
        rows[..4].copy_from_slice(&square);
    }
}
