//! Linear unrolling of recurrences with polynomial coefficients, one to a lane.
//!
//! A block of steps is two small matrix products: the falling factorials of the steps against the
//! coefficients give weights, and the weights against the window of terms give the next terms.

use std::ops::Range;

use super::lanes::{Accumulator, Floats, StridedRows, add_block, rewind};
use super::modulus::Modulus;
use super::simd::{MAX_LANES, Simd, vectorized};
use super::{Kernel, Summation};
use crate::arith::{Field, Fp, Matrix, Result};

/// A polynomial in n on the basis of falling factorials: Σ_k `coeffs[k − low]`·n(n−1)…(n−k+1). The
/// coefficients of an operator's recurrence have few terms on this basis.
#[derive(Clone, Debug, Default)]
pub(crate) struct FallingSum {
    pub low: usize,
    pub coeffs: Vec<u64>,
}

impl FallingSum {
    /// An upper bound for the degree plus one.
    pub fn end(&self) -> usize {
        self.low + self.coeffs.len()
    }

    pub fn coeff(&self, k: usize) -> u64 {
        let held = k.checked_sub(self.low).and_then(|k| self.coeffs.get(k));
        held.copied().unwrap_or(0)
    }
}

/// The problem of one lane: some sequences that all obey u_{n+m} = Σ_{j<m} c_j(n)·u_{n+j}.
pub(crate) struct Lane<'a> {
    pub coeffs: &'a [FallingSum],
    /// The n of the first row of `state`.
    pub position: u64,
    /// Each column holds m consecutive terms of one sequence.
    pub state: Matrix<Fp>,
}

/// A callback that receives the number of steps since its last call. It stops the unrolling by
/// returning an error.
pub(super) type OnSteps<'a> = &'a mut dyn FnMut(u64) -> Result<()>;

/// A kernel, with the arithmetic that it takes at a prime.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LaneKernel {
    kernel: Kernel,
    /// How the floats are summed, or `None` if the kernel works on 16-bit integers.
    floats: Option<Summation>,
}

/// The number of steps in a block, and in the tile of sums that is kept in registers.
const BLOCK: usize = 8;
const TILE: usize = 4;

/// Every folded sum has room for this many products.
pub(super) const LEAST_BURST: usize = 3;

/// After this many steps, the window of terms moves back to the front of its buffer.
const RUN: usize = 8 * BLOCK;

/// The rows of weights are processed in strips of this many vectors, so that a block stays in the
/// first-level cache.
const STRIP: usize = 60;

/// Progress is reported after this many products of vectors, which take about a millisecond.
const REPORT_PRODUCTS: usize = 1 << 20;

impl Kernel {
    /// The kernel for `count` recurrences whose sums have up to this many terms, or `None` if the
    /// prime is too large.
    pub fn for_unrolling(self, field: &Fp, terms: usize, count: usize) -> Option<LaneKernel> {
        Some(match self.has_shorts(field) {
            true => LaneKernel {
                kernel: self,
                floats: None,
            },
            false => LaneKernel {
                kernel: self.for_problems(count),
                floats: Some(Summation::of(field.p(), terms)?),
            },
        })
    }
}

impl LaneKernel {
    /// How many recurrences go to one call of [`Self::unroll`].
    pub fn lanes(self) -> usize {
        self.floats.map_or(MAX_LANES, |_| self.kernel.lanes())
    }

    pub fn name(self) -> String {
        match self.floats {
            None => "the avx2 kernel, with 16-bit integers".into(),
            Some(_) => format!("the {} kernel, with floats", self.kernel.name()),
        }
    }

    /// The processor cycles that one product of vectors takes (`cargo bench --bench arithmetic`).
    pub fn product_cost(self) -> f64 {
        match self.floats {
            None => 0.6,
            Some(Summation::Delayed) => 0.8,
            Some(Summation::Eager) => 3.5,
        }
    }

    /// Advances up to [`Self::lanes`] states of one shape.
    pub fn unroll(self, lanes: &mut [Lane], steps: u64, report: OnSteps) -> Result<()> {
        assert!(lanes.len() <= self.lanes());
        #[cfg(target_arch = "x86_64")]
        if let Some(shorts) = self.kernel.shorts(lanes[0].state.field()) {
            return shorts.unroll(lanes, steps, report);
        }
        let summation = self.floats.expect("only x86 has kernels on 16 bits");
        unroll_floats(self.kernel, summation, lanes, steps, report)
    }
}

vectorized! {
    fn unroll_floats<'a, 'b, 'c>(
        simd, summation: Summation, lanes: &'a mut [Lane<'b>], steps: u64, report: OnSteps<'c>,
    ) -> Result<()> {
        let modulus = Modulus::new(simd, lanes[0].state.field().p());
        match summation {
            Summation::Delayed => unroll(Floats::<S, false>(modulus), lanes, steps, report),
            Summation::Eager => unroll(Floats::<S, true>(modulus), lanes, steps, report),
        }
    }
}

/// Arithmetic on vectors of residues of size about p/2 at most. A reduction may divide by a constant R.
pub(super) trait LaneArithmetic: Accumulator {
    /// The number of residues in a lane, which is 1 or 2. The product of two lanes is the sum of
    /// the products of their residues.
    const TERMS: usize;
    /// The vector of `value(lane, term)` times R^`scale`.
    fn encode(self, scale: usize, value: impl Fn(usize, usize) -> u64) -> Self::V;
    fn decode(self, vector: Self::V, lane: usize, term: usize) -> i64;
    /// Divides sums by R and reduces them to one vector of residues. With one residue in a lane,
    /// only `last` is used.
    fn reduce(self, before: Self::V, last: Self::V) -> Self::V;
    /// How many products a sum may hold, to be reduced without a fold.
    fn reducible(self) -> usize {
        usize::MAX
    }
    /// a + b, residue by residue.
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    /// a·b/R, residue by residue.
    fn mul(self, a: Self::V, b: Self::V) -> Self::V;
}

impl<S: Simd, const EAGER: bool> LaneArithmetic for Floats<S, EAGER> {
    const TERMS: usize = 1;

    #[inline(always)]
    fn encode(self, _: usize, value: impl Fn(usize, usize) -> u64) -> S::V {
        let values: [f64; MAX_LANES] = std::array::from_fn(|lane| value(lane, 0) as f64);
        self.0.simd.load(&values)
    }

    #[inline(always)]
    fn decode(self, vector: S::V, lane: usize, _: usize) -> i64 {
        assert!(lane < S::LANES);
        // SAFETY: a vector has the layout of `LANES` floats.
        unsafe { *(&raw const vector).cast::<f64>().add(lane) as i64 }
    }

    #[inline(always)]
    fn reduce(self, _: S::V, last: S::V) -> S::V {
        self.0.reduce(last)
    }

    #[inline(always)]
    fn add(self, a: S::V, b: S::V) -> S::V {
        self.0.reduce(self.0.simd.add(a, b))
    }

    #[inline(always)]
    fn mul(self, a: S::V, b: S::V) -> S::V {
        self.0
            .reduce(self.add_product(self.0.simd.splat(0.0), a, b))
    }
}

/// The falling factorials n(n−1)…(n−k+1) for all k below a bound, with one row for each n of a
/// block of steps.
struct FallingTable<V> {
    columns: Vec<[V; BLOCK]>,
    /// The first vector of the next row, and its finite difference in n.
    head: [V; 2],
    /// An entry is the one `TERMS` rows up and one vector to the left, times a polynomial in n.
    /// This holds the value of that polynomial for the next row, and its finite differences.
    ratio: [V; 3],
}

impl<V: Copy> FallingTable<V> {
    /// The table for the block that ends just before the position of each lane.
    #[inline(always)]
    fn new<A: LaneArithmetic<V = V>>(arithmetic: A, lanes: &[Lane], len: usize) -> Self {
        let field = lanes[0].state.field();
        let row = |offset: i64, len: usize| -> Vec<Vec<u64>> {
            let of_lane = |lane: &Lane| {
                let n = field.reduce(lane.position) as i64 + offset;
                let next = |product: &mut u64, k| {
                    let next = field.mul(product, &field.integer(n - k));
                    Some(std::mem::replace(product, next))
                };
                (0..len as i64).scan(1, next).collect()
            };
            lanes.iter().map(of_lane).collect()
        };
        let at = |row: &[Vec<u64>], lane: usize, k: usize| row.get(lane).map_or(0, |row| row[k]);
        let zero = arithmetic.encode(0, |_, _| 0);
        let mut columns = vec![[zero; BLOCK]; len];
        for back in 1..=A::TERMS {
            let values = row(-(back as i64), len * A::TERMS);
            for (i, column) in columns.iter_mut().enumerate() {
                column[BLOCK - back] =
                    arithmetic.encode(0, |lane, term| at(&values, lane, i * A::TERMS + term));
            }
        }
        // The difference of the falling factorial of degree k is k times that of degree k − 1.
        let now = row(0, A::TERMS + 1);
        let difference = |order: usize, lane: usize, k: usize| match k.checked_sub(order) {
            Some(lower) => {
                field.reduce(at(&now, lane, lower) * (lower + 1..=k).product::<usize>() as u64)
            }
            None => 0,
        };
        let mut head = [zero; 2];
        let mut ratio = [zero; 3];
        for (order, slot) in head.iter_mut().enumerate() {
            *slot = arithmetic.encode(0, |lane, term| difference(order, lane, term));
        }
        for (order, slot) in ratio.iter_mut().enumerate() {
            *slot = arithmetic.encode(1, |lane, _| difference(order, lane, A::TERMS));
        }
        Self {
            columns,
            head,
            ratio,
        }
    }

    #[inline(always)]
    fn next_block<A: LaneArithmetic<V = V>>(&mut self, arithmetic: A) {
        let mut column = [self.head[0]; BLOCK];
        let mut ratios = column;
        for t in 0..BLOCK {
            column[t] = self.head[0];
            ratios[t] = self.ratio[0];
            self.ratio[0] = arithmetic.add(self.ratio[0], self.ratio[1]);
            if A::TERMS == 2 {
                self.head[0] = arithmetic.add(self.head[0], self.head[1]);
                self.ratio[1] = arithmetic.add(self.ratio[1], self.ratio[2]);
            }
        }
        for stored in &mut self.columns {
            let mut next = column;
            for t in 0..BLOCK {
                // The last rows still hold the block before.
                let lower = match t.checked_sub(A::TERMS) {
                    Some(earlier) => column[earlier],
                    None => stored[t + BLOCK - A::TERMS],
                };
                next[t] = arithmetic.mul(lower, ratios[t]);
            }
            *stored = column;
            column = next;
        }
    }
}

/// The values of one c_j for a block of steps, as sums that can be reduced.
#[inline(always)]
fn evaluate<A: LaneArithmetic>(
    arithmetic: A,
    zero: A::V,
    coeffs: &[A::V],
    falling: &[[A::V; BLOCK]],
) -> [A::V; BLOCK] {
    let mut sums = [zero; BLOCK];
    let mut room = arithmetic.burst();
    for (c, column) in coeffs.iter().zip(falling) {
        if room == 0 {
            sums = fold_all(arithmetic, sums);
            room = arithmetic.burst();
        }
        room -= 1;
        for (sum, factor) in sums.iter_mut().zip(column) {
            *sum = arithmetic.add_product(*sum, *factor, *c);
        }
    }
    match coeffs.len() > arithmetic.reducible() {
        true => fold_all(arithmetic, sums),
        false => sums,
    }
}

#[inline(always)]
fn fold_all<A: LaneArithmetic>(arithmetic: A, mut sums: [A::V; BLOCK]) -> [A::V; BLOCK] {
    for sum in &mut sums {
        *sum = arithmetic.fold(*sum);
    }
    sums
}

/// Finishes step T of a block for one sequence, by adding the contribution of the earlier terms of
/// the same block to its sum.
#[inline(always)]
fn finish_step<A: LaneArithmetic, const T: usize>(
    arithmetic: A,
    weights: &[&[A::V; BLOCK]; BLOCK],
    sums: &mut [A::V; BLOCK],
    terms: &mut [A::V; BLOCK],
) {
    let len = T.div_ceil(A::TERMS);
    for i in 0..len {
        sums[T] = arithmetic.add_product(sums[T], weights[T][i], terms[i]);
        if i + 1 == len || (i + 1) % LEAST_BURST == 0 {
            sums[T] = arithmetic.fold(sums[T]);
        }
    }
    terms[T / A::TERMS] = arithmetic.reduce(sums[T - T % A::TERMS], sums[T]);
}

/// The range of vectors of falling factorials in which the c_j of some lane has a coefficient.
fn band(lanes: &[Lane], j: usize, terms: usize) -> Range<usize> {
    let sums = lanes
        .iter()
        .map(|lane| &lane.coeffs[j])
        .filter(|c| !c.coeffs.is_empty());
    let low = sums.clone().map(|c| c.low).min().unwrap_or(0);
    low / terms..sums.map(FallingSum::end).max().unwrap_or(0).div_ceil(terms)
}

/// Advances the lanes by `steps`. The inner loops use indices, because an iterator adaptor that is
/// not inlined costs more than a short step.
#[allow(clippy::needless_range_loop, clippy::manual_memcpy)]
#[inline(always)]
pub(super) fn unroll<A: LaneArithmetic>(
    arithmetic: A,
    lanes: &mut [Lane],
    steps: u64,
    report: OnSteps,
) -> Result<()> {
    let field = *lanes[0].state.field();
    let cols = lanes[0].state.cols();
    let zero = arithmetic.encode(0, |_, _| 0);
    // If the state does not fill whole vectors, a term of weight zero is put in front of it.
    let padding = lanes[0].state.rows() % A::TERMS;
    let order = lanes[0].state.rows() + padding;
    let known = order / A::TERMS;

    let mut bands = vec![0..0; order + A::TERMS - 1];
    let mut coeffs = Vec::new();
    for j in 0..order - padding {
        bands[padding + j] = band(lanes, j, A::TERMS);
        for i in bands[padding + j].clone() {
            coeffs.push(arithmetic.encode(2, |lane, term| {
                lanes
                    .get(lane)
                    .map_or(0, |lane| lane.coeffs[j].coeff(i * A::TERMS + term))
            }));
        }
    }
    let falling_len = bands.iter().map(|band| band.end).fold(1, usize::max);
    let mut falling = FallingTable::new(arithmetic, lanes, falling_len);

    let stride = (known + RUN / A::TERMS) | 1;
    let mut window = vec![zero; cols * stride];
    for col in 0..cols {
        for i in 0..known {
            window[col * stride + i] = arithmetic.encode(0, |lane, term| {
                let place = lanes
                    .get(lane)
                    .zip((i * A::TERMS + term).checked_sub(padding));
                place.map_or(0, |(lane, row)| lane.state[(row, col)])
            });
        }
    }

    // Row t holds the weights for step t of a block. They are counted from the first term of the
    // block's window, so they are zero before index t and from m + t on.
    let width = (known + BLOCK) | 1;
    let mut weights = vec![zero; BLOCK * width];
    let mut sums = vec![zero; BLOCK * cols];
    let report_steps = (REPORT_PRODUCTS / (coeffs.len() + window.len() + 1)).max(1) as u64;
    let mut reported = 0;
    for done in (0..steps).step_by(BLOCK) {
        let offset = (done % RUN as u64) as usize / A::TERMS;
        if offset == 0 && done > 0 {
            rewind(&mut window, stride, RUN / A::TERMS, known);
        }
        if done - reported >= report_steps {
            report(done - reported)?;
            reported = done;
        }

        falling.next_block(arithmetic);
        let mut rest = &coeffs[..];
        let mut before = [zero; BLOCK];
        for j in 0..bands.len() {
            let band = &bands[j];
            let own;
            (own, rest) = rest.split_at(band.end - band.start);
            let values = evaluate(arithmetic, zero, own, &falling.columns[band.start..]);
            for t in 0..BLOCK {
                if (t + j + 1) % A::TERMS == 0 {
                    weights[t * width + (t + j) / A::TERMS] =
                        arithmetic.reduce(before[t], values[t]);
                }
            }
            before = values;
        }

        let mut start = 0;
        while start < known {
            let len = STRIP.min(known - start);
            for pair in 0..cols.div_ceil(2) {
                let terms =
                    StridedRows::new(&window[2 * pair * stride + offset + start..], stride, 2);
                for tile in 0..BLOCK.min(order).div_ceil(TILE) {
                    let out = (&mut sums[2 * pair * BLOCK + tile * TILE..], BLOCK);
                    let weights =
                        StridedRows::new(&weights[tile * TILE * width + start..], width, TILE);
                    if 2 * pair + 1 < cols {
                        add_block::<A, 2, TILE>(arithmetic, out, terms, weights, len);
                    } else {
                        add_block::<A, 1, TILE>(arithmetic, out, terms, weights, len);
                    }
                }
            }
            start += len;
        }

        let mut near = [&before; BLOCK];
        for t in 0..BLOCK {
            near[t] = weights[t * width + known..]
                .first_chunk()
                .expect("a row has room");
        }
        for col in 0..cols {
            let slot = sums[col * BLOCK..]
                .first_chunk_mut()
                .expect("each sequence has sums");
            let mut sums = std::mem::replace(slot, [zero; BLOCK]);
            let mut terms = [zero; BLOCK];
            // The steps are written out, so that their terms stay in registers.
            macro_rules! steps {
                ($($t:literal)*) => { $(finish_step::<A, $t>(arithmetic, &near, &mut sums, &mut terms);)* };
            }
            steps!(0 1 2 3 4 5 6 7);
            let new = &mut window[col * stride + offset + known..][..BLOCK / A::TERMS];
            for i in 0..BLOCK / A::TERMS {
                new[i] = terms[i];
            }
        }
    }

    let first = padding
        + steps
            .checked_sub(1)
            .map_or(0, |last| (last % RUN as u64) as usize + 1);
    for (l, lane) in lanes.iter_mut().enumerate() {
        lane.position += steps;
        lane.state = Matrix::from_fn(&field, order - padding, cols, |row, col| {
            let vector = window[col * stride + (first + row) / A::TERMS];
            field.integer(arithmetic.decode(vector, l, (first + row) % A::TERMS))
        });
    }
    report(steps - reported)
}
