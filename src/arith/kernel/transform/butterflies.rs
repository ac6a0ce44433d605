//! The passes of the transform: two levels at a time, depth first so that blocks fit the caches.
//!
//! The last levels combine values within one vector. To run them on whole vectors, each square of
//! vectors is transposed, and the spectrum keeps that order.

use super::roots::RootTable;
use crate::arith::kernel::modulus::Modulus;
use crate::arith::kernel::simd::{MAX_LANES, Simd};

/// A block of this many vectors is finished level by level. It is a power of 4 that fits the
/// first-level cache.
const LEAF: usize = 256;

/// Two levels of the forward transform on four vectors, with the roots w_j, w_2j and w_(2j+1). It
/// takes values below 2.8q to values below 2q.
#[inline(always)]
fn split<S: Simd>(modulus: Modulus<S>, [a, b, c, d]: [S::V; 4], roots: [S::V; 3]) -> [S::V; 4] {
    let simd = modulus.simd;
    let (a, c, d) = (
        modulus.reduce(a),
        modulus.mul(c, roots[0]),
        modulus.mul(d, roots[0]),
    );
    let (low, high) = (
        modulus.mul(simd.add(b, d), roots[1]),
        modulus.mul(simd.sub(b, d), roots[2]),
    );
    let (sum, difference) = (simd.add(a, c), simd.sub(a, c));
    [
        simd.add(sum, low),
        simd.sub(sum, low),
        simd.add(difference, high),
        simd.sub(difference, high),
    ]
}

/// Four times the inverse of [`split`], given the inverse roots. Keeps values below 1.6q.
#[inline(always)]
fn merge<S: Simd>(modulus: Modulus<S>, [a, b, c, d]: [S::V; 4], roots: [S::V; 3]) -> [S::V; 4] {
    let simd = modulus.simd;
    let (left, right) = (simd.add(a, b), simd.add(c, d));
    let (low, high) = (
        modulus.mul(simd.sub(a, b), roots[1]),
        modulus.mul(simd.sub(c, d), roots[2]),
    );
    [
        modulus.reduce(simd.add(left, right)),
        simd.add(low, high),
        modulus.mul(simd.sub(left, right), roots[0]),
        modulus.mul(simd.sub(low, high), roots[0]),
    ]
}

#[inline(always)]
fn butterfly<S: Simd, const FORWARD: bool>(
    modulus: Modulus<S>,
    values: [S::V; 4],
    roots: [S::V; 3],
) -> [S::V; 4] {
    if FORWARD {
        split(modulus, values, roots)
    } else {
        merge(modulus, values, roots)
    }
}

/// Two levels on each block of `size` vectors in `data`, the first of which has index `first`.
#[inline(always)]
fn pass<S: Simd, const FORWARD: bool>(
    modulus: Modulus<S>,
    table: &RootTable,
    data: &mut [S::V],
    size: usize,
    first: usize,
) {
    let simd = modulus.simd;
    let quarter = size / 4;
    let all = &table.levels[0];
    let roots = all[first..].iter().zip(all[2 * first..].as_chunks::<2>().0);
    for (block, (root, [low, high])) in data.chunks_exact_mut(size).zip(roots) {
        let roots = [simd.splat(*root), simd.splat(*low), simd.splat(*high)];
        let (left, right) = block.split_at_mut(2 * quarter);
        let ((a, b), (c, d)) = (left.split_at_mut(quarter), right.split_at_mut(quarter));
        let d = &mut d[..quarter];
        for i in 0..quarter {
            [a[i], b[i], c[i], d[i]] =
                butterfly::<S, FORWARD>(modulus, [a[i], b[i], c[i], d[i]], roots);
        }
    }
}

/// The levels within the vectors of `data`, the first of which has index `first`.
#[inline(always)]
fn tail<S: Simd, const FORWARD: bool>(
    modulus: Modulus<S>,
    table: &RootTable,
    data: &mut [S::V],
    first: usize,
) {
    let simd = modulus.simd;
    let [ones, twos, fours] = &table.levels;
    let small = [
        simd.splat(ones[1]),
        simd.splat(ones[2]),
        simd.splat(ones[3]),
    ];
    let roots = simd
        .vectors(&ones[first..])
        .iter()
        .zip(simd.vectors(&twos[first..]))
        .zip(simd.vectors(&fours[first..]));
    for (square, ((&one, &two), &four)) in data.chunks_exact_mut(S::LANES).zip(roots) {
        let mut v = [one; MAX_LANES];
        v[..S::LANES].copy_from_slice(square);
        if FORWARD {
            simd.transpose(&mut v);
        }
        let odd_two = modulus.mul(two, small[0]);
        if S::LANES == 4 {
            [v[0], v[1], v[2], v[3]] =
                butterfly::<S, FORWARD>(modulus, [v[0], v[1], v[2], v[3]], [one, two, odd_two]);
        } else {
            for i in 0..if FORWARD { 4 } else { 0 } {
                let turned = modulus.mul(v[i + 4], one);
                (v[i], v[i + 4]) = (simd.add(v[i], turned), simd.sub(v[i], turned));
            }
            let low = [two, four, modulus.mul(four, small[0])];
            let high = [
                odd_two,
                modulus.mul(four, small[1]),
                modulus.mul(four, small[2]),
            ];
            [v[0], v[1], v[2], v[3]] =
                butterfly::<S, FORWARD>(modulus, [v[0], v[1], v[2], v[3]], low);
            [v[4], v[5], v[6], v[7]] =
                butterfly::<S, FORWARD>(modulus, [v[4], v[5], v[6], v[7]], high);
            for i in 0..if FORWARD { 0 } else { 4 } {
                (v[i], v[i + 4]) = (
                    modulus.reduce(simd.add(v[i], v[i + 4])),
                    modulus.mul(simd.sub(v[i], v[i + 4]), one),
                );
            }
        }
        if !FORWARD {
            simd.transpose(&mut v);
        }
        square.copy_from_slice(&v[..S::LANES]);
    }
}

/// Does the top level alone, whose root is 1. This step is its own inverse, up to a factor 2.
#[inline(always)]
fn halve<S: Simd>(simd: S, data: &mut [S::V]) {
    let (left, right) = data.split_at_mut(data.len() / 2);
    for (a, b) in left.iter_mut().zip(right) {
        (*a, *b) = (simd.add(*a, *b), simd.sub(*a, *b));
    }
}

/// The largest power of 4 up to `len`, and the size of a leaf, which holds a whole square.
#[inline(always)]
fn block_sizes(len: usize) -> (usize, usize) {
    (1 << (len.ilog2() & !1), LEAF.min(len))
}

/// The forward transform, in place. The input values are below 1.4q.
#[inline(always)]
pub(super) fn forward<S: Simd>(modulus: Modulus<S>, table: &RootTable, data: &mut [S::V]) {
    let (top, leaf) = block_sizes(data.len());
    if top < data.len() {
        halve(modulus.simd, data);
    }
    for start in (0..data.len()).step_by(leaf) {
        let mut size = top;
        while size >= 4 {
            if start & (size - 1) == 0 {
                pass::<S, true>(
                    modulus,
                    table,
                    &mut data[start..][..size.max(leaf)],
                    size,
                    start >> size.ilog2(),
                );
            }
            size /= 4;
        }
        tail::<S, true>(modulus, table, &mut data[start..][..leaf], start);
    }
}

/// The inverse transform times the length, in place. It takes values below q to values below 3.2q.
#[inline(always)]
pub(super) fn inverse<S: Simd>(modulus: Modulus<S>, table: &RootTable, data: &mut [S::V]) {
    let (top, leaf) = block_sizes(data.len());
    for end in (leaf..=data.len()).step_by(leaf) {
        tail::<S, false>(modulus, table, &mut data[end - leaf..end], end - leaf);
        let mut size = 4;
        while size <= top && end & (size - 1) == 0 {
            let start = end - size.max(leaf);
            pass::<S, false>(
                modulus,
                table,
                &mut data[start..end],
                size,
                start >> size.ilog2(),
            );
            size *= 4;
        }
    }
    if top < data.len() {
        halve(modulus.simd, data);
    }
}
