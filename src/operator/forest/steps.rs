//! A recurrence on integers that never divides, and the matrix of a few of its steps.

use std::ops::Range;

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig, Word};

use crate::arith::{Poly, Rationals};

const WORD_BITS: usize = Word::BITS as usize;

/// Σ_{j ≤ m} c_j(n)·u(n + j) = 0, with polynomials c_j over Z and m > 0.
///
/// Step n takes the window u(n), …, u(n + m − 1) to c_m(n) times the next window. So after some
/// steps the window is the true one, times the product of the c_m(n) on the way.
pub(crate) struct IntegerRecurrence {
    /// −c_0, …, −c_(m−1) and c_m. Their values are the weights of a step.
    weights: Vec<IntegerPoly>,
}

struct IntegerPoly {
    coeffs: Vec<IBig>,
    /// The coefficients again, if they fit.
    short: Option<Vec<i128>>,
    /// The bits of the sum of their magnitudes.
    bits: usize,
}

impl IntegerPoly {
    fn new(poly: &Poly<Rationals>) -> Self {
        debug_assert!(poly.coeffs().iter().all(|c| c.denominator().is_one()));
        let coeffs: Vec<_> = poly
            .coeffs()
            .iter()
            .map(|c| c.numerator().clone())
            .collect();
        let norm: IBig = coeffs.iter().map(|c| c * c.signum()).sum();
        Self {
            short: coeffs.iter().map(|c| c.try_into().ok()).collect(),
            bits: norm.bit_len(),
            coeffs,
        }
    }

    fn value(&self, n: u64) -> IBig {
        let degree = self.coeffs.len().saturating_sub(1);
        match &self.short {
            Some(short) if self.bits + degree * n.bit_len() < i128::BITS as usize => short
                .iter()
                .rfold(0, |sum, c| sum * i128::from(n) + c)
                .into(),
            _ => self.coeffs.iter().rfold(IBig::ZERO, |sum, c| sum * n + c),
        }
    }
}

impl IntegerRecurrence {
    /// From c_0, …, c_m, whose coefficients are integers.
    pub fn new(coeffs: &[Poly<Rationals>]) -> Self {
        let (lead, rest) = coeffs.split_last().expect("there is a leading coefficient");
        let negated = rest.iter().map(|c| IntegerPoly::new(&-c));
        Self {
            weights: negated.chain([IntegerPoly::new(lead)]).collect(),
        }
    }

    /// m.
    pub fn order(&self) -> usize {
        self.weights.len() - 1
    }

    /// c_m(n).
    pub fn lead(&self, n: u64) -> IBig {
        self.weights[self.order()].value(n)
    }

    /// c_m(n)·u(n + m), from the window at n.
    pub fn next<'a>(&self, n: u64, window: impl Iterator<Item = &'a IBig>) -> IBig {
        let pairs = self.weights.iter().zip(window);
        let pairs = pairs.filter(|(weight, _)| !weight.coeffs.is_empty());
        pairs.map(|(weight, u)| weight.value(n) * u).sum()
    }

    /// Applies step n to a matrix whose columns are windows. Matrices are held row after row.
    pub(super) fn step(&self, n: u64, windows: &mut Vec<IBig>) {
        let cols = windows.len() / self.order();
        let next = |col| self.next(n, windows.iter().skip(col).step_by(cols));
        let last_row: Vec<_> = (0..cols).map(next).collect();
        let lead = self.lead(n);
        windows.drain(..cols);
        windows.iter_mut().for_each(|u| *u *= &lead);
        windows.extend(last_row);
    }

    /// About how many bits each step near n adds to the window, for estimates of cost.
    pub fn bits_per_step(&self, n: u64) -> f64 {
        let order = self.order();
        let bits = |j: usize| self.weights[j].value(n).bit_len() as f64;
        // The roots of the characteristic polynomial are at most about the (c_j/c_m)^(1/(m − j)).
        let root_bits = |j: usize| (bits(j) - bits(order)) / (order - j) as f64;
        bits(order) + (0..order).map(root_bits).fold(1.0, f64::max)
    }

    /// The matrix of a few steps. Its entries are short, so that allocating them would cost more
    /// than their arithmetic. They are held in two's complement, with one width that suits them all.
    pub(super) fn matrix(&self, steps: Range<u64>) -> Vec<IBig> {
        let order = self.order();
        let weights_at = |n| self.weights.iter().map(move |weight| weight.value(n));
        let weights: Vec<_> = steps.flat_map(weights_at).collect();
        let width = self.bound(&weights) / WORD_BITS + 1;
        let mut rows = vec![vec![0; order * width]; order];
        for (i, row) in rows.iter_mut().enumerate() {
            row[i * width] = 1;
        }
        let mut spare = vec![0; order * width];
        for weights in weights.chunks(order + 1) {
            spare.fill(0);
            for (row, weight) in rows.iter().zip(weights) {
                add_multiple(&mut spare, row, weight, width);
            }
            std::mem::swap(&mut rows[0], &mut spare);
            rows.rotate_left(1);
            for row in &mut rows[..order - 1] {
                spare.fill(0);
                add_multiple(&mut spare, row, &weights[order], width);
                std::mem::swap(row, &mut spare);
            }
        }
        let entries = rows.iter_mut().flat_map(|row| row.chunks_mut(width));
        entries.map(from_twos_complement).collect()
    }

    /// A bound on the bits of the entries, after the steps that have these weights.
    fn bound(&self, weights: &[IBig]) -> usize {
        let order = self.order();
        // The magnitude of a weight is at most 2 to this power, whatever its sign.
        let bits = IBig::bit_len;
        let mut rows = vec![1; order];
        for weights in weights.chunks(order + 1) {
            let products = rows
                .iter()
                .zip(weights)
                .map(|(row, weight)| row + bits(weight));
            let next = products.fold(0, usize::max) + (order - 1).bit_len();
            rows.iter_mut()
                .for_each(|row| *row += bits(&weights[order]));
            rows[0] = next;
            rows.rotate_left(1);
        }
        rows.into_iter().fold(0, usize::max)
    }
}

/// Adds `factor` times each entry of `row` to that of `sum`, modulo 2 to the bits of `width` words.
fn add_multiple(sum: &mut [Word], row: &[Word], factor: &IBig, width: usize) {
    let (sign, factor) = factor.as_sign_words();
    // As −s = !s + 1, the difference s − t is !(!s + t).
    let flip = match sign {
        Sign::Positive => 0,
        Sign::Negative => Word::MAX,
    };
    for (shift, &digit) in factor.iter().take(width).enumerate() {
        for (sum, entry) in sum.chunks_exact_mut(width).zip(row.chunks_exact(width)) {
            let mut carry = 0;
            for (target, word) in sum[shift..].iter_mut().zip(entry) {
                let low;
                (low, carry) = word.carrying_mul_add(digit, *target ^ flip, carry);
                *target = low ^ flip;
            }
        }
    }
}

fn from_twos_complement(words: &mut [Word]) -> IBig {
    if words[words.len() - 1] >> (WORD_BITS - 1) == 0 {
        return UBig::from_words(words).into();
    }
    words.iter_mut().for_each(|word| *word = !*word);
    IBig::NEG_ONE - UBig::from_words(words)
}
