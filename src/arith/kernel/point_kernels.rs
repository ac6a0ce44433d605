//! The kernel of a polynomial matrix at several points at once, with a point in each lane.

use super::modulus::Modulus;
use super::simd::{MAX_LANES, Simd, vectorized};
use super::{Buffer, Kernel, Summation};
use crate::arith::{Fp, Poly};

/// A polynomial matrix whose columns but the last are independent, ready for elimination without
/// any exchange of rows.
pub(crate) struct PivotedMatrix {
    field: Fp,
    summation: Summation,
    cols: usize,
    /// The largest degree plus one.
    len: usize,
    /// Row after row, the valuation of each entry and its coefficients from there on.
    entries: Vec<(usize, Vec<f64>)>,
}

impl PivotedMatrix {
    /// From rows in such an order that the leading minors are not zero. `None` if floats cannot hold
    /// the sums modulo this prime.
    pub fn new(field: &Fp, rows: &[&[Poly<Fp>]]) -> Option<Self> {
        let entries = || rows.iter().copied().flatten();
        let cols = rows[0].len();
        let len = entries().map(Poly::len).max()?;
        let floats = |f: &Poly<Fp>| {
            let valuation = f.valuation().unwrap_or(0);
            let coeffs = f.coeffs()[valuation..].iter();
            (valuation, coeffs.map(|c| *c as i64 as f64).collect())
        };
        Some(Self {
            field: *field,
            summation: Summation::of(field.p(), len + cols)?,
            cols,
            len,
            entries: entries().map(floats).collect(),
        })
    }

    /// At each point, the vector of the kernel that ends in 1. It is `None` where a leading minor
    /// vanishes, or where there is no such vector.
    pub fn kernels_at(&self, points: &[u64]) -> Vec<Option<Vec<u64>>> {
        kernels_at(Kernel::current(), self, points)
    }
}

vectorized! {
    fn kernels_at<'a>(simd, matrix: &'a PivotedMatrix, points: &'a [u64]) -> Vec<Option<Vec<u64>>> {
        let modulus = Modulus::new(simd, matrix.field.p());
        let mut powers = Buffer::zeros(matrix.len * S::LANES);
        let mut values = Buffer::zeros(matrix.entries.len() * S::LANES);
        let mut found = Vec::new();
        for points in points.chunks(S::LANES) {
            let powers = simd.vectors_mut(&mut powers);
            let values = simd.vectors_mut(&mut values);
            match matrix.summation {
                Summation::Delayed => solve::<S, false>(modulus, matrix, points, powers, values, &mut found),
                Summation::Eager => solve::<S, true>(modulus, matrix, points, powers, values, &mut found),
            }
        }
        found
    }
}

/// Moves residues between a vector and integers.
struct Lanes(Buffer);

impl Lanes {
    #[inline(always)]
    fn pack<S: Simd>(&mut self, simd: S, residues: &[u64]) -> S::V {
        for (lane, residue) in self.0.iter_mut().zip(residues) {
            *lane = *residue as i64 as f64;
        }
        simd.load(&self.0)
    }

    #[inline(always)]
    fn unpack<S: Simd>(&mut self, modulus: Modulus<S>, vector: S::V) -> [u64; MAX_LANES] {
        modulus.simd.vectors_mut(&mut self.0)[0] = modulus.canonical(vector);
        std::array::from_fn(|lane| self.0[lane] as i64 as u64)
    }
}

/// Appends the kernels at as many points as a vector holds, or fewer.
#[inline(always)]
fn solve<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    matrix: &PivotedMatrix,
    points: &[u64],
    powers: &mut [S::V],
    values: &mut [S::V],
    found: &mut Vec<Option<Vec<u64>>>,
) {
    let simd = modulus.simd;
    let cols = matrix.cols;
    let mut lanes = Lanes(Buffer::zeros(MAX_LANES));
    let point = lanes.pack(simd, points);
    let mut power = simd.splat(1.0);
    for slot in powers.iter_mut() {
        *slot = power;
        power = modulus.reduce(modulus.mul(power, point));
    }
    for (value, (valuation, coeffs)) in values.iter_mut().zip(&matrix.entries) {
        *value = evaluate::<S, EAGER>(modulus, coeffs, &powers[*valuation..]);
    }

    // Each pivot row is scaled to lead with −1, so that eliminating it is an addition.
    let mut is_solved = [true; MAX_LANES];
    for i in 0..values.len() / cols {
        let (pivot_rows, rest) = values.split_at_mut(i * cols);
        let row = &mut rest[..cols];
        let place = i.min(cols - 1);
        for (k, pivot_row) in pivot_rows.chunks(cols).enumerate().take(place) {
            let factor = modulus.reduce(row[k]);
            for (entry, term) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                *entry = modulus.add_product::<EAGER>(*entry, factor, *term);
            }
        }
        let mut pivots = lanes.unpack(modulus, row[place]);
        for (is_solved, pivot) in is_solved.iter_mut().zip(pivots) {
            *is_solved &= (pivot == 0) == (place == cols - 1);
        }
        matrix.field.invert_all(&mut pivots[..points.len()]);
        let scale = simd.sub(simd.splat(0.0), lanes.pack(simd, &pivots));
        for entry in &mut row[place + 1..] {
            *entry = modulus.reduce(modulus.mul(modulus.reduce(*entry), scale));
        }
    }

    // Back substitution leaves entry i of the kernel on the diagonal.
    let mut kernels = vec![vec![1; cols]; points.len()];
    for i in (0..cols - 1).rev() {
        let mut sum = values[i * cols + cols - 1];
        for j in i + 1..cols - 1 {
            sum = modulus.add_product::<EAGER>(sum, values[i * cols + j], values[j * cols + j]);
        }
        values[i * cols + i] = modulus.reduce(sum);
        for (kernel, entry) in kernels.iter_mut().zip(lanes.unpack(modulus, sum)) {
            kernel[i] = entry;
        }
    }
    for (kernel, is_solved) in kernels.into_iter().zip(is_solved) {
        found.push(is_solved.then_some(kernel));
    }
}

/// Σ coeffs·powers, not reduced. Four sums run side by side, which hides the latency of each.
#[inline(always)]
fn evaluate<S: Simd, const EAGER: bool>(
    modulus: Modulus<S>,
    coeffs: &[f64],
    powers: &[S::V],
) -> S::V {
    let simd = modulus.simd;
    let (blocks, rest) = coeffs.as_chunks::<4>();
    let mut sums = [simd.splat(0.0); 4];
    for (block, powers) in blocks.iter().zip(powers.as_chunks::<4>().0) {
        for k in 0..4 {
            sums[k] = modulus.add_product::<EAGER>(sums[k], simd.splat(block[k]), powers[k]);
        }
    }
    let mut sum = simd.add(simd.add(sums[0], sums[1]), simd.add(sums[2], sums[3]));
    for (coeff, power) in rest.iter().zip(&powers[4 * blocks.len()..]) {
        sum = modulus.add_product::<EAGER>(sum, simd.splat(*coeff), *power);
    }
    sum
}
