//! Lattice reduction guided by floats. The basis itself stays exact, and a vector is dropped only
//! on a proof, so rounding affects the time and never the answer.

use dashu_int::IBig;

use crate::arith::{Context, Result};

/// The entries of the basis stay below this, so that floats hold them and their sums exactly.
const LARGEST_ENTRY: f64 = (1u64 << 50) as f64;

/// The constant of Lovász's condition.
const LOVASZ: f64 = 0.85;

/// A vector is left alone while its Gram–Schmidt coefficients are at most this.
const SIZE_REDUCED: f64 = 0.52;

/// As [`keep_short`](super::lattice::keep_short), for a basis that is reduced but for a few dozen
/// bits. Returns false, and changes nothing, if the precision of floats does not suffice.
pub(super) fn try_keep_short(
    basis: &mut Vec<Vec<IBig>>,
    bound: &IBig,
    context: &Context,
) -> Result<bool> {
    let float = |n: &IBig| Some(i64::try_from(n).ok()? as f64).filter(|x| x.abs() < LARGEST_ENTRY);
    let floats = |row: &Vec<IBig>| row.iter().map(float).collect();
    let (Some(rows), Some(bound)) = (basis.iter().map(floats).collect(), float(bound)) else {
        return Ok(false);
    };
    let mut reduction = FloatReduction::new(rows);
    if !reduction.run(context)? {
        return Ok(false);
    }
    let mut rows = reduction.rows;
    let last = rows.len() - 1;
    if reduction.triangle[last][last].powi(2) > bound {
        let Some(lengths) = least_squared_lengths(&rows) else {
            return Ok(false);
        };
        rows.truncate(
            lengths
                .iter()
                .rposition(|length| *length <= bound)
                .map_or(0, |k| k + 1),
        );
    }
    let integers = |row: &Vec<f64>| row.iter().map(|x| IBig::from(*x as i64)).collect();
    *basis = rows.iter().map(integers).collect();
    Ok(true)
}

/// The sum runs in several lanes, which the compiler may not arrange by itself.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_blocks, a_rest) = a.as_chunks::<8>();
    let (b_blocks, b_rest) = b.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (a, b) in a_blocks.iter().zip(b_blocks) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

/// Takes `multiple`·`source` from `target`. Returns whether all results are below the largest entry.
/// For integers they are then exact: a product that floats round would leave a larger result.
fn subtract(target: &mut [f64], source: &[f64], multiple: f64) -> bool {
    let mut fits = true;
    for (target, source) in target.iter_mut().zip(source) {
        *target -= multiple * source;
        fits &= target.abs() < LARGEST_ENTRY;
    }
    fits
}

/// A basis B, and a lower triangular L with B ≈ L·Q for an orthogonal Q.
struct FloatReduction {
    rows: Vec<Vec<f64>>,
    triangle: Vec<Vec<f64>>,
}

impl FloatReduction {
    /// By the modified method of Gram and Schmidt.
    fn new(rows: Vec<Vec<f64>>) -> Self {
        let mut units: Vec<Vec<f64>> = Vec::new();
        let mut triangle = Vec::new();
        for row in &rows {
            let mut rest = row.clone();
            let mut coordinates = vec![0.0; rows.len()];
            for (coordinate, unit) in coordinates.iter_mut().zip(&units) {
                *coordinate = dot(&rest, unit);
                subtract(&mut rest, unit, *coordinate);
            }
            let length = dot(&rest, &rest).sqrt();
            coordinates[units.len()] = length;
            units.push(rest.iter().map(|x| x / length).collect());
            triangle.push(coordinates);
        }
        Self { rows, triangle }
    }

    /// The algorithm of Lenstra, Lenstra and Lovász. Returns false if the entries grow too large.
    fn run(&mut self, context: &Context) -> Result<bool> {
        let mut k = 1;
        while k < self.rows.len() {
            context.check()?;
            if !self.size_reduce(k, k - 1) {
                return Ok(false);
            }
            let [before, own] = [self.triangle[k][k - 1], self.triangle[k][k]];
            if before * before + own * own < LOVASZ * self.triangle[k - 1][k - 1].powi(2) {
                self.swap(k);
                k = (k - 1).max(1);
            } else if (0..k - 1).rev().all(|j| self.size_reduce(k, j)) {
                k += 1;
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes from vector k the nearest multiple of vector j. Returns whether that was exact.
    fn size_reduce(&mut self, k: usize, j: usize) -> bool {
        let [coordinate, length] = [self.triangle[k][j], self.triangle[j][j]];
        if coordinate.abs() <= SIZE_REDUCED * length {
            return true;
        }
        let multiple = (coordinate / length).round();
        let (before, after) = self.triangle.split_at_mut(k);
        subtract(&mut after[0], &before[j][..=j], multiple);
        let (before, after) = self.rows.split_at_mut(k);
        subtract(&mut after[0], &before[j], multiple)
    }

    /// Exchanges vectors k − 1 and k, and makes L triangular again by a reflection.
    fn swap(&mut self, k: usize) {
        self.rows.swap(k - 1, k);
        self.triangle.swap(k - 1, k);
        let [a, b] = [self.triangle[k - 1][k - 1], self.triangle[k - 1][k]];
        let length = (a * a + b * b).sqrt();
        let [cosine, sine] = [a / length, b / length];
        for row in &mut self.triangle[k - 1..] {
            let [x, y] = [row[k - 1], row[k]];
            row[k - 1] = cosine * x + sine * y;
            row[k] = sine * x - cosine * y;
        }
        self.triangle[k - 1][k] = 0.0;
    }
}

/// For each k, a proved lower bound on the squared length of the lattice vectors in which vector k
/// is the last to occur. `None` if the basis is too skew for floats.
///
/// Let G be the Gram matrix of n vectors with m entries, and u the unit of rounding. Computing G and
/// a Cholesky factor R of it changes entry (i, j) by little more than (m + n + 3)·u·√(G_ii·G_jj).
/// As a quadratic form, that error is at most n·(m + n + 3)·u times the diagonal of G. Twice as
/// much is taken off the diagonal first, so that cᵀ·G·c ≥ |R·c|² for every c (Rump 2006). If c_k is
/// the last entry of an integer vector c that is not zero, then |R·c| ≥ R_kk.
fn least_squared_lengths(rows: &[Vec<f64>]) -> Option<Vec<f64>> {
    let count = rows.len() as f64;
    let shrink = 1.0 - count * (rows[0].len() as f64 + count + 3.0) * f64::EPSILON;
    let mut factor: Vec<Vec<f64>> = Vec::new();
    let mut lengths = Vec::new();
    for row in rows {
        let mut own = Vec::new();
        for (j, (earlier, other)) in factor.iter().zip(rows).enumerate() {
            own.push((dot(row, other) - dot(&own, &earlier[..j])) / earlier[j]);
        }
        let squared = Some(shrink * dot(row, row) - dot(&own, &own)).filter(|x| *x > 0.0)?;
        own.push(squared.sqrt());
        factor.push(own);
        lengths.push(squared * shrink);
    }
    Some(lengths)
}

#[cfg(test)]
mod tests {
    use super::super::hensel::classes;
    use super::super::lattice::keep_short;
    use super::*;
    use crate::arith::testing::{Random, campaign};

    /// Knapsacks in which the weights of each residue class of the indices add up to zero.
    #[test]
    fn floats_keep_the_vectors_that_integers_keep() {
        campaign("lattices", 30, |seed| {
            let random = &mut Random::new(seed);
            let count = 3 + random.below(5);
            let parts = 1 + random.below(3);
            let mut weights: Vec<_> = (0..count).map(|_| random.below(1 << 30) as i64).collect();
            for part in 0..parts {
                weights[part] -= weights[part..].iter().step_by(parts).sum::<i64>();
            }
            let row = |i: usize| {
                let unit = (0..count).map(|j| IBig::from(i == j));
                unit.chain([weights[i].into()]).collect()
            };
            let mut exact: Vec<Vec<_>> = (0..count).map(row).collect();
            let mut quick = exact.clone();
            let (bound, context) = (IBig::from(count), Context::default());
            keep_short(&mut exact, &bound, &context).unwrap();
            assert_eq!(try_keep_short(&mut quick, &bound, &context), Ok(true));
            assert_eq!((quick.len(), exact.len()), (parts, parts));
            assert_eq!(classes(&quick, count), classes(&exact, count));
        });
    }
}
