//! Linear unrolling of recurrences with polynomial coefficients, one to a lane.

use super::lanes::{Floats, Rows, add_products, interleave, rewind};
use super::modulus::Modulus;
use super::simd::{Simd, vectorized};
use super::{Buffer, Kernel, Summation};
use crate::arith::{Field, Fp, Matrix};

/// Sequences with u_{n+m} = Σ_{j<m} c_j(n)·u_{n+j}.
pub(crate) struct Lane<'a> {
    /// c_j(n) = Σ_k `coeffs[j][k]`·n(n−1)…(n−k+1).
    pub coeffs: &'a [Vec<u64>],
    /// The n of the first row of `state`.
    pub position: u64,
    /// m consecutive terms down each column.
    pub state: Matrix<Fp>,
}

/// Steps between two moves of the window of terms back to the front of its buffer.
const RUN: usize = 48;

impl Kernel {
    /// Advances up to [`Self::lanes`] states of one shape. `summation` must allow m terms, and as
    /// many as any coefficient has.
    pub fn unroll(self, summation: Summation, lanes: &mut [Lane], steps: u64) {
        unroll_floats(self, summation, lanes, steps);
    }
}

vectorized! {
    fn unroll_floats<'a, 'b>(simd, summation: Summation, lanes: &'a mut [Lane<'b>], steps: u64) {
        match summation {
            Summation::Delayed => unroll::<S, false>(simd, lanes, steps),
            Summation::Eager => unroll::<S, true>(simd, lanes, steps),
        }
    }
}

/// For each j, the first k and the number of k where some lane has a coefficient.
fn bands(lanes: &[Lane]) -> Vec<(usize, usize)> {
    let band = |j: usize| {
        let rows = || lanes.iter().map(move |lane| lane.coeffs[j].iter());
        let low = rows()
            .filter_map(|mut row| row.position(|c| *c != 0))
            .min()
            .unwrap_or(0);
        let high = rows()
            .filter_map(|mut row| row.rposition(|c| *c != 0))
            .max();
        (low, high.map_or(0, |high| high + 1 - low))
    };
    (0..lanes[0].coeffs.len()).map(band).collect()
}

#[inline(always)]
fn unroll<S: Simd, const EAGER: bool>(simd: S, lanes: &mut [Lane], steps: u64) {
    let (field, order, cols) = (
        *lanes[0].state.field(),
        lanes[0].state.rows(),
        lanes[0].state.cols(),
    );
    let (modulus, bands, stride) = (
        Modulus::new(simd, field.p()),
        bands(lanes),
        (order + RUN) | 1,
    );
    let places: Vec<_> = bands
        .iter()
        .enumerate()
        .flat_map(|(j, &(low, len))| (low..low + len).map(move |k| (j, k)))
        .collect();
    let falling_len = bands.iter().map(|(low, len)| low + len).fold(1, usize::max);

    let weights = interleave(lanes, S::LANES, places.len(), |lane, i| {
        lane.coeffs[places[i].0]
            .get(places[i].1)
            .copied()
            .unwrap_or(0)
    });
    let mut falling = interleave(lanes, S::LANES, falling_len, |lane, k| {
        (0..k as i64).fold(1, |product, i| {
            field.mul(&product, &field.integer(lane.position as i64 - i))
        })
    });
    let mut terms = interleave(lanes, S::LANES, cols * stride, |lane, i| {
        if i % stride < order {
            lane.state[(i % stride, i / stride)]
        } else {
            0
        }
    });
    let positions = interleave(lanes, S::LANES, 1, |lane, _| field.reduce(lane.position));
    let mut scratch = Buffer::zeros((order + cols) * S::LANES);

    let (weights, falling, window) = (
        simd.vectors(&weights),
        simd.vectors_mut(&mut falling),
        simd.vectors_mut(&mut terms),
    );
    let (values, sums) = simd.vectors_mut(&mut scratch).split_at_mut(order);
    let (zero, one, mut n) = (simd.splat(0.0), simd.splat(1.0), simd.load(&positions));
    for done in (0..steps).step_by(RUN) {
        let run = (steps - done).min(RUN as u64) as usize;
        for t in 0..run {
            let mut rest = weights;
            for (value, &(low, len)) in values.iter_mut().zip(&bands) {
                let (band, mut sum);
                ((band, rest), sum) = (rest.split_at(len), zero);
                for (weight, factor) in band.iter().zip(&falling[low..]) {
                    sum = modulus.add_product::<EAGER>(sum, *weight, *factor);
                }
                *value = modulus.reduce(sum);
            }
            add_products(
                Floats::<S, EAGER>(modulus),
                (sums, 1),
                Rows::new(&window[t..], stride, cols),
                Rows::new(values, 0, 1),
                order,
            );
            for (col, sum) in sums.iter_mut().enumerate() {
                window[col * stride + t + order] = modulus.reduce(*sum);
                *sum = zero;
            }
            n = modulus.reduce(simd.add(n, one));
            let mut lower = one;
            for factor in &mut falling[1..] {
                (lower, *factor) = (
                    *factor,
                    modulus.reduce(modulus.add_product::<EAGER>(zero, lower, n)),
                );
            }
        }
        rewind(window, stride, run, order);
    }
    for (l, lane) in lanes.iter_mut().enumerate() {
        lane.position += steps;
        lane.state = Matrix::from_fn(&field, order, cols, |j, col| {
            field.integer(terms[(col * stride + j) * S::LANES + l] as i64)
        });
    }
}
