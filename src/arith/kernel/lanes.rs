//! Small matrix products in which each lane of a vector belongs to a different problem.

use super::Buffer;
use super::modulus::Modulus;
use super::simd::Simd;

/// A way to sum products, lane by lane.
pub(super) trait Accumulator: Copy {
    type V: Copy;
    /// Whether tiles of several heights are worth compiling.
    const IS_TUNED: bool;
    fn add_product(self, sum: Self::V, a: Self::V, b: Self::V) -> Self::V;

    /// The length of a burst: how many products can be added to a folded sum before it must be
    /// folded again.
    #[inline(always)]
    fn burst(self) -> usize {
        usize::MAX
    }

    /// Folds a sum: returns a smaller one with the same residue, which has room for another burst.
    #[inline(always)]
    fn fold(self, sum: Self::V) -> Self::V {
        sum
    }
}

/// Sums of floats. If `EAGER` is true, each product is reduced before it is added.
#[derive(Clone, Copy)]
pub(super) struct Floats<S: Simd, const EAGER: bool>(pub Modulus<S>);

impl<S: Simd, const EAGER: bool> Accumulator for Floats<S, EAGER> {
    type V = S::V;
    const IS_TUNED: bool = S::IS_TUNED && !EAGER;

    #[inline(always)]
    fn add_product(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.0.add_product::<EAGER>(sum, a, b)
    }
}

/// A matrix of vectors, as `count` rows that start `stride` vectors apart.
#[derive(Clone, Copy)]
pub(super) struct StridedRows<'a, V> {
    pub data: &'a [V],
    pub stride: usize,
    pub count: usize,
}

impl<'a, V> StridedRows<'a, V> {
    #[inline(always)]
    pub fn new(data: &'a [V], stride: usize, count: usize) -> Self {
        Self {
            data,
            stride,
            count,
        }
    }
}

/// Builds `count` vectors. Vector i has `value(problem, i)` in the lane of each problem, and zeros
/// in the spare lanes.
pub(super) fn interleave<T>(
    problems: &[T],
    lanes: usize,
    count: usize,
    value: impl Fn(&T, usize) -> u64,
) -> Buffer {
    assert!(problems.len() <= lanes);
    let mut buffer = Buffer::zeros(count * lanes);
    for (i, vector) in buffer.chunks_mut(lanes).enumerate() {
        for (slot, problem) in vector.iter_mut().zip(problems) {
            *slot = value(problem, i) as f64;
        }
    }
    buffer
}

/// Adds Σ_{k < len} x_{i,k}·y_{j,k} to `out[i·stride + j]`.
#[inline(always)]
pub(super) fn add_products<A: Accumulator>(
    accumulator: A,
    (out, stride): (&mut [A::V], usize),
    x: StridedRows<A::V>,
    y: StridedRows<A::V>,
    len: usize,
) {
    if x.count == 0 || y.count == 0 {
        return;
    }
    assert!((x.count - 1) * x.stride + len <= x.data.len());
    assert!((y.count - 1) * y.stride + len <= y.data.len());
    assert!((x.count - 1) * stride + y.count <= out.len());
    let (out, mut i) = ((out.as_mut_ptr(), stride), 0);
    while i < x.count {
        // SAFETY: the assertions cover all rows, and no block goes past the last.
        i += unsafe {
            match x.count - i {
                1 => add_row_block::<A, 1>(accumulator, out, x, y, len, i),
                _ if const { !A::IS_TUNED } => {
                    add_row_block::<A, 2>(accumulator, out, x, y, len, i)
                }
                2 => add_row_block::<A, 2>(accumulator, out, x, y, len, i),
                3 => add_row_block::<A, 3>(accumulator, out, x, y, len, i),
                4 | 7 | 8 => add_row_block::<A, 4>(accumulator, out, x, y, len, i),
                6 => add_row_block::<A, 6>(accumulator, out, x, y, len, i),
                _ => add_row_block::<A, 5>(accumulator, out, x, y, len, i),
            }
        };
    }
}

/// Does [`add_products`] for the first I rows of x and the first J rows of y, with the sums in
/// registers.
#[inline(always)]
pub(super) fn add_block<A: Accumulator, const I: usize, const J: usize>(
    accumulator: A,
    (out, stride): (&mut [A::V], usize),
    x: StridedRows<A::V>,
    y: StridedRows<A::V>,
    len: usize,
) {
    assert!((I - 1) * x.stride + len <= x.data.len());
    assert!((J - 1) * y.stride + len <= y.data.len());
    assert!((I - 1) * stride + J <= out.len());
    let left = (x.data.as_ptr(), x.stride);
    let right = (y.data.as_ptr(), y.stride);
    // SAFETY: the assertions cover all rows.
    unsafe { add_tile::<A, I, J>(accumulator, (out.as_mut_ptr(), stride), left, right, len) }
}

/// Does rows `i..i + I` of [`add_products`], and returns I.
///
/// # Safety
/// Those rows of x and of the output, and all rows of y, are in bounds.
#[inline(always)]
unsafe fn add_row_block<A: Accumulator, const I: usize>(
    accumulator: A,
    (out, stride): (*mut A::V, usize),
    x: StridedRows<A::V>,
    y: StridedRows<A::V>,
    len: usize,
    i: usize,
) -> usize {
    // SAFETY: each tile lies in the rows that the caller vouches for.
    unsafe {
        let (out, left) = (
            out.add(i * stride),
            (x.data.as_ptr().add(i * x.stride), x.stride),
        );
        let mut j = 0;
        while j < y.count {
            let (out, right) = (
                (out.add(j), stride),
                (y.data.as_ptr().add(j * y.stride), y.stride),
            );
            if j + 2 <= y.count {
                add_tile::<A, I, 2>(accumulator, out, left, right, len);
            } else {
                add_tile::<A, I, 1>(accumulator, out, left, right, len);
            }
            j += 2;
        }
    }
    I
}

/// # Safety
/// The pointers, each with its stride, reach I × J sums, I rows and J rows of `len` vectors.
#[inline(always)]
unsafe fn add_tile<A: Accumulator, const I: usize, const J: usize>(
    accumulator: A,
    out: (*mut A::V, usize),
    x: (*const A::V, usize),
    y: (*const A::V, usize),
    len: usize,
) {
    // SAFETY: the indices stay below I, J and `len`.
    unsafe {
        let mut sums = [[*out.0; J]; I];
        for (i, row) in sums.iter_mut().enumerate() {
            for (j, sum) in row.iter_mut().enumerate() {
                *sum = *out.0.add(i * out.1 + j);
            }
        }
        let mut start = 0;
        while start < len {
            let end = start + accumulator.burst().min(len - start);
            for k in start..end {
                for (i, row) in sums.iter_mut().enumerate() {
                    let left = *x.0.add(i * x.1 + k);
                    for (j, sum) in row.iter_mut().enumerate() {
                        *sum = accumulator.add_product(*sum, left, *y.0.add(j * y.1 + k));
                    }
                }
            }
            for row in &mut sums {
                for sum in row {
                    *sum = accumulator.fold(*sum);
                }
            }
            start = end;
        }
        for (i, row) in sums.iter().enumerate() {
            for (j, sum) in row.iter().enumerate() {
                *out.0.add(i * out.1 + j) = *sum;
            }
        }
    }
}

/// In each row, moves the `kept` vectors from `start` on to the front.
#[inline(always)]
pub(super) fn rewind<V: Copy>(rows: &mut [V], stride: usize, start: usize, kept: usize) {
    for row in rows.chunks_exact_mut(stride) {
        row.copy_within(start..start + kept, 0);
    }
}
