//! The operations on 16-bit integers that the kernels need from AVX2 or from AVX-512.
//!
//! As with the floats, only what is inlined into an entry point is compiled with those
//! instructions. So every function and closure that works on vectors is `#[inline(always)]`.

use std::arch::x86_64::*;

use crate::arith::kernel::x86::{Avx2, Avx512, InstructionSet, intrinsics};

/// The number of pairs in the widest vector.
pub(super) const MAX_PAIRS: usize = 16;

/// A vector is read either as 16-bit residues, or as lanes of 32 bits. A lane holds a pair of
/// residues, or a sum of products.
///
/// # Safety
/// `V` has the layout of `[i16; LANES]`, but for a stricter alignment.
pub(in crate::arith::kernel) unsafe trait ShortSimd:
    InstructionSet
{
    type V: Copy + Send + Sync + 'static;
    /// The number of residues in a vector, and of their pairs.
    const LANES: usize = size_of::<Self::V>() / size_of::<i16>();
    const PAIRS: usize = Self::LANES / 2;
    /// The number of parts of 128 bits, which is 2 or 4.
    const PARTS: usize = size_of::<Self::V>() / size_of::<__m128i>();

    fn splat(self, a: i16) -> Self::V;
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    /// The low and the high 16 bits of signed products.
    fn mul_low(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_high(self, a: Self::V, b: Self::V) -> Self::V;
    fn unsigned_min(self, a: Self::V, b: Self::V) -> Self::V;
    /// Exchanges the two middle residues of every four.
    fn swap_middles(self, a: Self::V) -> Self::V;

    fn splat_pair(self, pair: i32) -> Self::V;
    /// a_0·b_0 + a_1·b_1 in each lane.
    fn products(self, a: Self::V, b: Self::V) -> Self::V;
    fn add_sums(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub_sums(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// In each lane, the low residue of `low` together with the high residue of `high`.
    fn join(self, low: Self::V, high: Self::V) -> Self::V;
    /// Moves one residue of each pair to the place of the other, and leaves zero behind.
    fn raise(self, a: Self::V) -> Self::V;
    fn lower(self, a: Self::V) -> Self::V;

    /// Moves each part up by one place, and puts zeros in the lowest.
    fn raise_parts(self, a: Self::V) -> Self::V;
    fn splat_part(self, part: __m128i) -> Self::V;

    /// One part of a vector, in every part. Reading it from memory does that at no cost.
    #[inline(always)]
    fn spread(self, a: &Self::V, part: usize) -> Self::V {
        let first = std::ptr::from_ref(a).cast();
        // SAFETY: a vector consists of its parts.
        self.splat_part(unsafe { std::slice::from_raw_parts(first, Self::PARTS) }[part])
    }

    /// A vector of the first values. Callers pass integers or their vectors, which have no padding.
    #[inline(always)]
    fn load<T>(self, from: &[T]) -> Self::V {
        assert!(size_of_val(from) >= size_of::<Self::V>());
        // SAFETY: the slice is long enough, and any bits are a vector.
        unsafe { from.as_ptr().cast::<Self::V>().read_unaligned() }
    }

    #[inline(always)]
    fn store(self, to: &mut [u16], a: Self::V) {
        let to = to[..Self::LANES].as_mut_ptr().cast::<Self::V>();
        // SAFETY: the slicing checks the length.
        unsafe { to.write_unaligned(a) }
    }

    #[inline(always)]
    fn zero(self) -> Self::V {
        self.load(&[0i32; MAX_PAIRS])
    }

    /// The vector with these pairs in its lanes.
    #[inline(always)]
    fn vector(self, pair: impl Fn(usize) -> i32) -> Self::V {
        let pair = |lane| if lane < Self::PAIRS { pair(lane) } else { 0 };
        self.load(&std::array::from_fn::<_, MAX_PAIRS, _>(pair))
    }

    /// A pair of residues, in every lane.
    #[inline(always)]
    fn broadcast(self, pair: &[u16; 2]) -> Self::V {
        // SAFETY: two halves are a word, which may be read at any address. One load broadcasts it.
        self.splat_pair(unsafe { pair.as_ptr().cast::<i32>().read_unaligned() })
    }

    /// sum + a_0·b_0 + a_1·b_1 in each lane.
    #[inline(always)]
    fn add_products(self, sum: Self::V, a: Self::V, b: Self::V) -> Self::V {
        self.add_sums(sum, self.products(a, b))
    }

    /// Pairs the low residues of a and b, and their high residues. This is its own inverse.
    #[inline(always)]
    fn interleave(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        [self.join(a, self.raise(b)), self.join(self.lower(a), b)]
    }
}

// SAFETY: `__m256i` is 256 bits of integers.
unsafe impl ShortSimd for Avx2 {
    type V = __m256i;

    intrinsics! {
        fn splat(a: i16) -> __m256i { _mm256_set1_epi16(a) }
        fn add(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi16(a, b) }
        fn sub(a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi16(a, b) }
        fn mul_low(a: __m256i, b: __m256i) -> __m256i { _mm256_mullo_epi16(a, b) }
        fn mul_high(a: __m256i, b: __m256i) -> __m256i { _mm256_mulhi_epi16(a, b) }
        fn unsigned_min(a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu16(a, b) }
        fn swap_middles(a: __m256i) -> __m256i { _mm256_shufflehi_epi16::<0xD8>(_mm256_shufflelo_epi16::<0xD8>(a)) }
        fn splat_pair(pair: i32) -> __m256i { _mm256_set1_epi32(pair) }
        fn products(a: __m256i, b: __m256i) -> __m256i { _mm256_madd_epi16(a, b) }
        fn add_sums(a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi32(a, b) }
        fn sub_sums(a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi32(a, b) }
        fn xor(a: __m256i, b: __m256i) -> __m256i { _mm256_xor_si256(a, b) }
        fn join(low: __m256i, high: __m256i) -> __m256i { _mm256_blend_epi16::<0xAA>(low, high) }
        fn raise(a: __m256i) -> __m256i { _mm256_slli_epi32::<16>(a) }
        fn lower(a: __m256i) -> __m256i { _mm256_srli_epi32::<16>(a) }
        fn raise_parts(a: __m256i) -> __m256i { _mm256_permute2x128_si256::<0x08>(a, a) }
        fn splat_part(part: __m128i) -> __m256i { _mm256_broadcastsi128_si256(part) }
    }
}

// SAFETY: `__m512i` is 512 bits of integers.
unsafe impl ShortSimd for Avx512 {
    type V = __m512i;

    intrinsics! {
        fn splat(a: i16) -> __m512i { _mm512_set1_epi16(a) }
        fn add(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi16(a, b) }
        fn sub(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi16(a, b) }
        fn mul_low(a: __m512i, b: __m512i) -> __m512i { _mm512_mullo_epi16(a, b) }
        fn mul_high(a: __m512i, b: __m512i) -> __m512i { _mm512_mulhi_epi16(a, b) }
        fn unsigned_min(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu16(a, b) }
        fn swap_middles(a: __m512i) -> __m512i { _mm512_shufflehi_epi16::<0xD8>(_mm512_shufflelo_epi16::<0xD8>(a)) }
        fn splat_pair(pair: i32) -> __m512i { _mm512_set1_epi32(pair) }
        fn products(a: __m512i, b: __m512i) -> __m512i { _mm512_madd_epi16(a, b) }
        fn add_sums(a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi32(a, b) }
        fn sub_sums(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi32(a, b) }
        fn xor(a: __m512i, b: __m512i) -> __m512i { _mm512_xor_si512(a, b) }
        fn join(low: __m512i, high: __m512i) -> __m512i { _mm512_mask_blend_epi16(0xAAAA_AAAA, low, high) }
        fn raise(a: __m512i) -> __m512i { _mm512_slli_epi32::<16>(a) }
        fn lower(a: __m512i) -> __m512i { _mm512_srli_epi32::<16>(a) }
        fn raise_parts(a: __m512i) -> __m512i { _mm512_alignr_epi64::<6>(a, _mm512_setzero_si512()) }
        fn splat_part(part: __m128i) -> __m512i { _mm512_broadcast_i32x4(part) }
    }
}

/// Transposes a square of pairs.
#[inline(always)]
pub(super) fn transpose(_: Avx2, rows: &mut [__m256i; 8]) {
    // SAFETY: the first argument proves that the processor has the instructions.
    unsafe {
        let mut pairs = *rows;
        for i in [0, 2, 4, 6] {
            pairs[i] = _mm256_unpacklo_epi32(rows[i], rows[i + 1]);
            pairs[i + 1] = _mm256_unpackhi_epi32(rows[i], rows[i + 1]);
        }
        let mut fours = pairs;
        for (to, i) in [(0, 0), (2, 1), (4, 4), (6, 5)] {
            fours[to] = _mm256_unpacklo_epi64(pairs[i], pairs[i + 2]);
            fours[to + 1] = _mm256_unpackhi_epi64(pairs[i], pairs[i + 2]);
        }
        for i in 0..4 {
            rows[i] = _mm256_permute2x128_si256::<0x20>(fours[i], fours[i + 4]);
            rows[i + 4] = _mm256_permute2x128_si256::<0x31>(fours[i], fours[i + 4]);
        }
    }
}
