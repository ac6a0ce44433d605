//! Lattice reduction on integers alone (Lenstra, Lenstra and Lovász 1982, as arranged by de Weger).

use dashu_base::DivEuclid;
use dashu_int::IBig;

use crate::arith::{Context, Result};

/// A basis with its Gram–Schmidt data, whose denominators are cleared.
struct Reduction<'a> {
    basis: &'a mut [Vec<IBig>],
    /// Item i is the Gram determinant of the first i vectors.
    minors: Vec<IBig>,
    /// `weights[k][j]` is μ_kj times `minors[j + 1]`.
    weights: Vec<Vec<IBig>>,
}

/// Makes independent vectors shorter, and drops those that no lattice vector of squared length at
/// most `bound` needs. The arithmetic is exact, so no such vector is lost.
pub(super) fn keep_short(
    basis: &mut Vec<Vec<IBig>>,
    bound: &IBig,
    context: &Context,
) -> Result<()> {
    let mut len = basis.len();
    let mut state = Reduction {
        basis,
        minors: vec![IBig::ONE],
        weights: Vec::new(),
    };
    let mut k = 0;
    while k < len {
        context.check()?;
        if k == state.weights.len() {
            state.orthogonalize_next();
        }
        if k + 1 == len && state.minors[len] > bound * &state.minors[k] {
            len -= 1;
            state.weights.pop();
            state.minors.pop();
            k = k.saturating_sub(1);
        } else if k > 0 && state.swaps(k) {
            k -= 1;
        } else {
            (0..k).rev().for_each(|j| state.size_reduce(k, j));
            k += 1;
        }
    }
    basis.truncate(len);
    Ok(())
}

impl Reduction<'_> {
    fn orthogonalize_next(&mut self) {
        let k = self.weights.len();
        let mut row: Vec<IBig> = Vec::new();
        for j in 0..=k {
            let pairs = self.basis[k].iter().zip(&self.basis[j]);
            let mut value: IBig = pairs.map(|(a, b)| a * b).sum();
            let other = self.weights.get(j).unwrap_or(&row);
            for i in 0..j {
                value = (value * &self.minors[i + 1] - &row[i] * &other[i]) / &self.minors[i];
            }
            row.push(value);
        }
        self.minors.extend(row.pop());
        self.weights.push(row);
    }

    /// Takes from vector k the nearest multiple of vector j.
    fn size_reduce(&mut self, k: usize, j: usize) {
        let minor = &self.minors[j + 1];
        let multiple = ((&self.weights[k][j] << 1) + minor).div_euclid(minor << 1);
        if multiple.is_zero() {
            return;
        }
        self.weights[k][j] -= &multiple * minor;
        for rows in [&mut *self.basis, &mut self.weights[..]] {
            let (before, after) = rows.split_at_mut(k);
            for (target, source) in after[0].iter_mut().zip(&before[j]) {
                *target -= &multiple * source;
            }
        }
    }

    /// Exchanges vectors k − 1 and k if they fail Lovász's condition, with the constant 3/4.
    fn swaps(&mut self, k: usize) -> bool {
        self.size_reduce(k, k - 1);
        let weight = self.weights[k][k - 1].clone();
        let exchanged = &self.minors[k - 1] * &self.minors[k + 1] + &weight * &weight;
        if &exchanged * 4 >= &self.minors[k] * &self.minors[k] * 3 {
            return false;
        }
        self.basis.swap(k - 1, k);
        self.weights[k].pop();
        self.weights.swap(k - 1, k);
        self.weights[k].push(weight.clone());
        let minor = exchanged / &self.minors[k];
        for row in &mut self.weights[k + 1..] {
            let old = std::mem::take(&mut row[k]);
            row[k] = (&self.minors[k + 1] * &row[k - 1] - &weight * &old) / &self.minors[k];
            row[k - 1] = (&minor * old + &weight * &row[k]) / &self.minors[k + 1];
        }
        self.minors[k] = minor;
        true
    }
}
