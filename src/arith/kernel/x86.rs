//! AVX2 and AVX-512.

use std::arch::x86_64::*;

use super::simd::{MAX_LANES, Simd, Task};

/// A proof that the processor has some instructions.
pub(super) trait InstructionSet: Copy + Send + Sync + 'static {
    /// Runs `work`, which is compiled with those instructions if it is `#[inline(always)]`.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;
    /// Every set includes AVX2.
    fn avx2(self) -> Avx2 {
        Avx2(())
    }
}

pub(super) fn run<T: Task>(simd: impl Simd + InstructionSet, task: T) -> T::Output {
    simd.enter(
        #[inline(always)]
        move || task.run(simd),
    )
}

/// Defines a type that exists only where the features do, with its entry point.
macro_rules! instruction_set {
    ($name:ident: $($feature:tt),*) => {
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        impl $name {
            pub(super) fn detect() -> Option<Self> {
                ($(is_x86_feature_detected!($feature))&&*).then_some(Self(()))
            }
        }

        impl InstructionSet for $name {
            #[inline(always)]
            fn enter<T>(self, work: impl FnOnce() -> T) -> T {
                $(#[target_feature(enable = $feature)])*
                fn enter<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `detect` found the features before it made `self`.
                unsafe { enter(work) }
            }
        }
    };
}

instruction_set!(Avx2: "avx2", "fma");
instruction_set!(Avx512: "avx2", "fma", "avx512f", "avx512dq", "avx512bw", "avx512vl");

/// Defines methods whose bodies are intrinsics that touch no memory.
macro_rules! intrinsics {
    ($(fn $name:ident($($arg:ident: $type:ty),*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: $type),*) $(-> $output)? {
            // SAFETY: `self` proves that the processor has the instructions.
            unsafe { $body }
        }
    )*};
}
pub(super) use intrinsics;

// SAFETY: `__m256d` is four floats, aligned to 32 bytes.
unsafe impl Simd for Avx2 {
    type V = __m256d;
    const LANES: usize = 4;

    intrinsics! {
        fn splat(a: f64) -> __m256d { _mm256_set1_pd(a) }
        fn add(a: __m256d, b: __m256d) -> __m256d { _mm256_add_pd(a, b) }
        fn sub(a: __m256d, b: __m256d) -> __m256d { _mm256_sub_pd(a, b) }
        fn mul(a: __m256d, b: __m256d) -> __m256d { _mm256_mul_pd(a, b) }
        fn mul_add(a: __m256d, b: __m256d, c: __m256d) -> __m256d { _mm256_fmadd_pd(a, b, c) }
        fn residual(a: __m256d, b: __m256d, rounded: __m256d, q: __m256d, minus_p: __m256d) -> __m256d {
            _mm256_add_pd(_mm256_fmadd_pd(q, minus_p, rounded), _mm256_fmsub_pd(a, b, rounded))
        }
        fn lift(a: __m256d, p: __m256d) -> __m256d {
            _mm256_add_pd(a, _mm256_and_pd(_mm256_cmp_pd::<_CMP_LT_OQ>(a, _mm256_setzero_pd()), p))
        }
        fn shift_in(before: __m256d, a: __m256d) -> __m256d {
            _mm256_shuffle_pd::<0b0101>(_mm256_permute2f128_pd::<0x21>(before, a), a)
        }
        fn transpose(rows: &mut [__m256d; MAX_LANES]) {
            let (even01, odd01) = (_mm256_unpacklo_pd(rows[0], rows[1]), _mm256_unpackhi_pd(rows[0], rows[1]));
            let (even23, odd23) = (_mm256_unpacklo_pd(rows[2], rows[3]), _mm256_unpackhi_pd(rows[2], rows[3]));
            rows[0] = _mm256_permute2f128_pd::<0x20>(even01, even23);
            rows[1] = _mm256_permute2f128_pd::<0x20>(odd01, odd23);
            rows[2] = _mm256_permute2f128_pd::<0x31>(even01, even23);
            rows[3] = _mm256_permute2f128_pd::<0x31>(odd01, odd23);
        }
    }
}

// SAFETY: `__m512d` is eight floats, aligned to 64 bytes.
unsafe impl Simd for Avx512 {
    type V = __m512d;
    const LANES: usize = 8;

    intrinsics! {
        fn splat(a: f64) -> __m512d { _mm512_set1_pd(a) }
        fn add(a: __m512d, b: __m512d) -> __m512d { _mm512_add_pd(a, b) }
        fn sub(a: __m512d, b: __m512d) -> __m512d { _mm512_sub_pd(a, b) }
        fn mul(a: __m512d, b: __m512d) -> __m512d { _mm512_mul_pd(a, b) }
        fn mul_add(a: __m512d, b: __m512d, c: __m512d) -> __m512d { _mm512_fmadd_pd(a, b, c) }
        fn residual(a: __m512d, b: __m512d, rounded: __m512d, q: __m512d, minus_p: __m512d) -> __m512d {
            _mm512_add_pd(_mm512_fmadd_pd(q, minus_p, rounded), _mm512_fmsub_pd(a, b, rounded))
        }
        fn lift(a: __m512d, p: __m512d) -> __m512d {
            _mm512_mask_add_pd(a, _mm512_cmp_pd_mask::<_CMP_LT_OQ>(a, _mm512_setzero_pd()), a, p)
        }
        fn shift_in(before: __m512d, a: __m512d) -> __m512d {
            _mm512_castsi512_pd(_mm512_alignr_epi64::<7>(_mm512_castpd_si512(a), _mm512_castpd_si512(before)))
        }
        fn transpose(rows: &mut [__m512d; MAX_LANES]) {
            for i in [0, 2, 4, 6] {
                let (a, b) = (rows[i], rows[i + 1]);
                (rows[i], rows[i + 1]) = (_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b));
            }
            for (i, j) in [(0, 2), (1, 3), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)] {
                let (a, b) = (rows[i], rows[j]);
                (rows[i], rows[j]) = (_mm512_shuffle_f64x2::<0x88>(a, b), _mm512_shuffle_f64x2::<0xDD>(a, b));
            }
        }
    }
}
