//! Power series solutions of B′ = B·A − A·B + (h/g)·B for a companion matrix, eight systems at once.
//!
//! A lane holds two residues that are neighbours in a sum: entries of a row, or terms of a series.

use std::arch::x86_64::*;

use super::quotients::{Quotients, RUN};
use super::{Modulus, SYSTEMS, Shorts, Vector, add_products, join, zeros};
use crate::arith::Field;
use crate::arith::kernel::lanes::{Rows, rewind};
use crate::arith::kernel::{Expand, LocalSystem};

/// Outputs divided at a time, so that their histories stay in the first-level cache.
const TOGETHER: usize = 5;

pub(in crate::arith::kernel) struct Expansion {
    shorts: Shorts,
    size: usize,
    degree: usize,
    /// C by (degree, pair of rows).
    columns: Vec<Vector>,
    /// −C by (row, pair of falling degrees).
    negated_columns: Vec<Vector>,
    /// The pairs of h_k and −g_(k+1). Empty without a twist.
    twist: Vec<Vector>,
    /// The last term of W = (h/g)·B, by (row, pair of columns).
    twisted: Vec<Vector>,
    /// For each of those pairs and k > 0, the terms of B from k steps back and of W from k + 1.
    older: Vec<[Vector; 2]>,
    /// The current term of B by (row, pair of columns). The last column of B·A follows each row.
    term: Vec<Vector>,
    /// Sums for the same term of −C·B/l, in rows of even length.
    slope: Vec<Vector>,
    /// Partial sums of the coming terms of B·C, by (row, degree).
    pending: Vec<Vector>,
    /// B·C and the last row of B, over l.
    quotients: Quotients,
    outputs: Vec<Quotients>,
    /// The first column by (row, step): as it comes, then divided and weighted.
    scaled: Vec<Vector>,
}

impl Shorts {
    /// Whether three residues of the size that products leave add up within 16 bits.
    pub fn can_expand(self) -> bool {
        3 * self.largest() < 1 << 15
    }

    /// For up to [`SYSTEMS`] systems of one shape, if [`Self::can_expand`].
    pub fn expansion(self, systems: &[LocalSystem]) -> Expansion {
        let (field, size) = (self.field, systems[0].start.rows());
        let degree = LocalSystem::degree(systems);
        let (half, reach) = (size.div_ceil(2), degree / 2 + 1);
        let twist_degree = systems[0].twist.1.len() - 1;
        let in_row = |i: usize, width: usize| (i / width, i % width);
        Expansion {
            shorts: self,
            size,
            degree,
            columns: self.gather(systems, (degree + 1) * 2 * half, &|s, i| {
                let (k, row) = in_row(i, 2 * half);
                s.columns[0].get(row).map_or(0, |c| c.coeff(k))
            }),
            negated_columns: self.gather(systems, size * 2 * reach, &|s, i| {
                let (row, k) = in_row(i, 2 * reach);
                field.neg(&s.columns[0][row].coeff(2 * reach - 1 - k))
            }),
            twist: self.gather(systems, 2 * twist_degree, &|s, i| s.twist_tap(i)),
            twisted: zeros(size * half),
            older: vec![[zeros(1)[0]; 2]; size * half * twist_degree.saturating_sub(1)],
            term: self.gather(
                systems,
                size * 2 * (half + 1),
                &|s, i| match in_row(i, 2 * half + 2) {
                    (row, col) if col < size => self.unscaled(s.start[(row, col)]),
                    _ => 0,
                },
            ),
            slope: zeros(size * 2 * half),
            pending: zeros(size * ((degree + RUN) | 1)),
            quotients: Quotients::new(self, systems, |s| &s.lead, 2 * size, reach),
            outputs: (0..size)
                .step_by(TOGETHER)
                .map(|first| {
                    Quotients::new(self, systems, |s| &s.divisor, TOGETHER.min(size - first), 1)
                })
                .collect(),
            scaled: zeros(size * RUN),
        }
    }
}

impl Expand for Expansion {
    fn run_len(&self) -> usize {
        RUN
    }

    fn advance(&mut self, steps: &[(u64, u64)]) {
        // SAFETY: `self.shorts` proves that the processor has AVX2.
        unsafe { self.advance_on_avx2(steps) }
    }

    fn write_reversed(&self, lane: usize, entry: usize, out: &mut [u32]) {
        for (slot, vector) in out.iter_mut().rev().zip(&self.scaled[entry * RUN..]) {
            // SAFETY: a vector is eight integers.
            let lanes = unsafe { &*std::ptr::from_ref(vector).cast::<[u32; SYSTEMS]>() };
            *slot = lanes[lane] >> 16;
        }
    }
}

impl Expansion {
    #[target_feature(enable = "avx2")]
    fn advance_on_avx2(&mut self, steps: &[(u64, u64)]) {
        let (shorts, modulus) = (self.shorts, Modulus::new(self.shorts));
        let (size, degree, half) = (self.size, self.degree, self.size.div_ceil(2));
        let (width, stride, reach) = (half + 1, (degree + RUN) | 1, degree / 2 + 1);
        let steps_between_folds = (modulus.burst / half).max(1);
        for (t, &(inverse, _)) in steps.iter().enumerate() {
            let rows = (
                Rows::new(&self.term, width, size),
                Rows::new(&self.columns, half, degree + 1),
            );
            modulus.sum_products((&mut self.pending[t..], stride), rows.0, rows.1, half);
            if (t + 1) % steps_between_folds == 0 || t + 1 == RUN {
                modulus.fold_rows((&mut self.pending[t..], stride), size, degree + 1);
            }
            for i in 0..size {
                let in_last_row = self.term[(size - 1) * width + i / 2];
                self.quotients.sums[i] = modulus.fold(self.pending[i * stride + t]);
                self.quotients.sums[size + i] = _mm256_madd_epi16(in_last_row, modulus.pick[i % 2]);
                self.scaled[i * RUN + t] = self.term[i * width];
            }
            self.quotients.step(modulus, t);
            for (row, next) in self.term.chunks_exact_mut(width).zip(&self.quotients.sums) {
                row[size / 2] = match size % 2 {
                    0 => _mm256_srli_epi32::<16>(*next),
                    _ => join(row[size / 2], *next),
                };
            }
            let rows = (
                Rows::new(&self.negated_columns, reach, size),
                self.quotients.latest(t, size, reach),
            );
            modulus.sum_products((&mut self.slope, 2 * half), rows.0, rows.1, reach);
            if !self.twist.is_empty() {
                self.add_twist(modulus);
            }
            self.next_term(modulus, _mm256_set1_epi16(shorts.scaled(inverse)));
        }
        self.quotients.rewind();
        rewind(&mut self.pending, stride, RUN, degree);
        for row in self.pending.chunks_exact_mut(stride) {
            row[degree..].fill(_mm256_setzero_si256());
        }

        for (outputs, terms) in self
            .outputs
            .iter_mut()
            .zip(self.scaled.chunks_mut(TOGETHER * RUN))
        {
            for (t, &(_, weight)) in steps.iter().enumerate() {
                for (i, sum) in outputs.sums.iter_mut().enumerate() {
                    *sum = _mm256_madd_epi16(terms[i * RUN + t], modulus.pick[0]);
                }
                outputs.step(modulus, t);
                let weight = _mm256_set1_epi16(shorts.scaled(weight));
                for (i, next) in outputs.sums.iter().enumerate() {
                    terms[i * RUN + t] = modulus.lift(modulus.mul(*next, weight));
                }
            }
            outputs.rewind();
        }
    }

    /// Adds the next term of W to the slope.
    #[target_feature(enable = "avx2")]
    fn add_twist(&mut self, modulus: Modulus) {
        let (half, first, later) = (self.size.div_ceil(2), self.twist[0], &self.twist[1..]);
        let slopes = self.slope.as_chunks_mut::<2>().0.chunks_exact_mut(half);
        let rows = self
            .term
            .chunks_exact(half + 1)
            .zip(self.twisted.chunks_exact_mut(half));
        let mut older = self.older.iter_mut();
        for ((row, twisted), slopes) in rows.zip(slopes) {
            for ((&b, w), slope) in row.iter().zip(twisted).zip(slopes) {
                let mut pairs = [
                    join(b, _mm256_slli_epi32::<16>(*w)),
                    join(_mm256_srli_epi32::<16>(b), *w),
                ];
                let mut sums = modulus.fold_all([
                    _mm256_madd_epi16(pairs[0], first),
                    _mm256_madd_epi16(pairs[1], first),
                ]);
                for (&taps, older) in later.iter().zip(&mut older) {
                    std::mem::swap(&mut pairs, older);
                    sums = modulus.fold_all([
                        add_products(sums[0], pairs[0], taps),
                        add_products(sums[1], pairs[1], taps),
                    ]);
                }
                *slope = [
                    _mm256_add_epi32(slope[0], sums[0]),
                    _mm256_add_epi32(slope[1], sums[1]),
                ];
                *w = modulus.narrow(sums[0], sums[1]);
            }
        }
    }

    /// Adds the part of the ones of the companion matrix to the slope, integrates, and clears it.
    #[target_feature(enable = "avx2")]
    fn next_term(&mut self, modulus: Modulus, inverse: Vector) {
        let (half, zero) = (self.size.div_ceil(2), _mm256_setzero_si256());
        for (i, slopes) in self
            .slope
            .as_chunks_mut::<2>()
            .0
            .chunks_exact_mut(half)
            .enumerate()
            .rev()
        {
            let (before, rest) = self.term.split_at_mut(i * (half + 1));
            let (above, row) = (
                before.rchunks(half + 1).next().unwrap_or_default(),
                &mut rest[..=half],
            );
            for (m, slope) in slopes.iter_mut().enumerate() {
                let right = join(
                    _mm256_srli_epi32::<16>(row[m]),
                    _mm256_slli_epi32::<16>(row[m + 1]),
                );
                let ones = _mm256_sub_epi16(right, above.get(m).copied().unwrap_or(zero));
                let dense = modulus.narrow(modulus.fold(slope[0]), modulus.fold(slope[1]));
                row[m] = modulus.mul(_mm256_add_epi16(dense, ones), inverse);
                *slope = [zero; 2];
            }
        }
    }
}
