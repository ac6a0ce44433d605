//! Power series solutions of B′ = B·A − A·B + (h/g)·B for a companion matrix, four systems at once.
//!
//! A lane holds two residues that are neighbours in a sum: two entries of a row, or two terms of a
//! series. The low half of a vector works on the upper rows of B, and the high half on the lower
//! rows. Thus four points fill a vector, and eight keep two threads busy. If the order is odd, a
//! row of zeros is added on top.

use std::arch::x86_64::*;

use super::{LANES, SYSTEMS, ShortModulus, Shorts, Vector, add_products, join, store, zeros};
use crate::arith::Field;
use crate::arith::kernel::lanes::{StridedRows, rewind};
use crate::arith::kernel::{Expand, LocalSystem, ResiduesMut, STEP_MULTIPLE};

/// The number of systems in one expansion.
pub(in crate::arith::kernel) const GROUP: usize = SYSTEMS / 2;

/// For primes without headroom (see `has_headroom`), sums are folded so often that floats are
/// faster while the order times the degree is below this. At p = 32749, floats win at 6 × 8, and
/// lose at 20 × 8 and 6 × 40.
const LEAST_SIZE_WITHOUT_HEADROOM: usize = 100;

/// Each buffer of earlier terms has room for this many steps. After them, the terms that are still
/// needed move back to its front.
const RUN: usize = STEP_MULTIPLE;

pub(in crate::arith::kernel) struct ShortExpansion {
    shorts: Shorts,
    size: usize,
    degree: usize,
    /// The coefficients of C, indexed by (degree, pair of rows).
    columns: Vec<Vector>,
    /// The coefficients of −C, indexed by (row, pair of falling degrees).
    negated_columns: Vec<Vector>,
    /// The coefficients of −l in pairs, by falling degree, without the constant term.
    lead: Vec<Vector>,
    /// The pairs of h_k and −g_(k+1). Empty without a twist.
    twist: Vec<Vector>,
    /// The last term of W = (h/g)·B, by (row, pair of columns).
    twisted: Vec<Vector>,
    /// For each of those pairs and k > 0, the terms of B from k steps back and of W from k + 1.
    older: Vec<[Vector; 2]>,
    /// The terms of B that are given, laid out like `term`, and how many vectors have been used.
    given: Vec<Vector>,
    used: usize,
    /// The current term of B by (row, pair of columns). The last column of B·A follows each row.
    term: Vec<Vector>,
    /// A copy of the last of the upper rows, placed in the half of the vector that works on the
    /// lower rows.
    boundary: Vec<Vector>,
    /// Sums for the same term of −C·B/l, in rows of even length.
    derivative: Vec<Vector>,
    /// Partial sums of the coming terms of B·C, by (row, degree).
    pending: Vec<Vector>,
    /// The series B·C/l and the last row of B/l. Each term is paired with the one before it, and
    /// they lie by (parity of the degree, series, degree).
    quotients: [Vec<Vector>; 2],
    /// The next term of each quotient: first as a sum, times R, and then in the high half.
    sums: Vec<Vector>,
    /// The output terms of the first column, indexed by (row, step).
    outputs: Vec<Vector>,
}

impl Shorts {
    /// Whether three residues of the size that products leave add up within 16 bits.
    fn has_headroom(self) -> bool {
        3 * self.largest() < 1 << 15
    }

    /// Whether [`Self::expansion`] beats the floats in this order and degree.
    pub fn suits(self, order: usize, degree: usize) -> bool {
        self.has_headroom() || order * degree >= LEAST_SIZE_WITHOUT_HEADROOM
    }

    /// Starts to expand up to [`GROUP`] systems of one shape.
    pub fn expansion(self, systems: &[LocalSystem]) -> ShortExpansion {
        assert!(systems.len() <= GROUP);
        let field = self.field;
        let size = systems[0].start.rows();
        let degree = LocalSystem::degree(systems);
        let half = size.div_ceil(2);
        let reach = degree / 2 + 1;
        let lead_len = degree.next_multiple_of(2);
        let twist_degree = systems[0].twist.1.len() - 1;
        // `table` packs `rows` × `width` values of each system. Its function receives the system,
        // the row and the column in the table, and the row of B that the lane holds there.
        type TableEntry<'a> = &'a dyn Fn(&LocalSystem, usize, usize, Option<usize>) -> u64;
        let table = |rows: usize, width: usize, entry: TableEntry| {
            let lanes: [usize; SYSTEMS] = std::array::from_fn(|lane| lane);
            self.gather(&lanes, rows * width, &|lane, i| {
                let row = row_of(size, *lane, i / width);
                let system = systems.get(lane % GROUP);
                system.map_or(0, |system| entry(system, i / width, i % width, row))
            })
        };
        let unscale = self.unscaled(1);
        let given_term = |n: usize| {
            table(half, 2 * (half + 1), &|s, _, col, row| match row {
                Some(row) if col < size => field.mul(&s.given(n)[(row, col)], &unscale),
                _ => 0,
            })
        };
        ShortExpansion {
            shorts: self,
            size,
            degree,
            columns: table(degree + 1, 2 * half, &|s, k, i, _| {
                s.columns[0].get(i).map_or(0, |c| c.coeff(k))
            }),
            negated_columns: table(half, 2 * reach, &|s, _, k, row| {
                row.map_or(0, |row| {
                    field.neg(&s.columns[0][row].coeff(2 * reach - 1 - k))
                })
            }),
            lead: table(1, lead_len, &|s, _, k, _| {
                field.neg(&s.lead.coeff(lead_len - k))
            }),
            twist: table(1, 2 * twist_degree, &|s, _, k, _| s.twist_tap(k)),
            twisted: zeros(half * half),
            older: vec![[zeros(1)[0]; 2]; half * half * twist_degree.saturating_sub(1)],
            given: (0..=systems[0].lead_in.len())
                .flat_map(given_term)
                .collect(),
            used: 0,
            term: zeros(half * (half + 1)),
            boundary: zeros(half),
            derivative: zeros(half * 2 * half),
            pending: zeros(half * ((degree + RUN) | 1)),
            quotients: [0; 2].map(|_| zeros((half + size) * ((reach + RUN / 2) | 1))),
            sums: zeros(half + size),
            outputs: zeros(half * RUN),
        }
    }
}

/// The row of B that a lane holds as its i-th, or `None` for the added row of zeros.
fn row_of(size: usize, lane: usize, i: usize) -> Option<usize> {
    (lane / GROUP * size.div_ceil(2) + i).checked_sub(size % 2)
}

impl Expand for ShortExpansion {
    fn advance(&mut self, start: usize, inverses: &[u32], outputs: &mut [ResiduesMut]) {
        for (start, inverses) in (start..).step_by(RUN).zip(inverses.chunks(RUN)) {
            // SAFETY: `self.shorts` proves that the processor has AVX2.
            unsafe {
                let longest = self.size.div_ceil(2).max(self.degree / 2 + 1);
                let is_long =
                    !self.shorts.has_headroom() || longest > ShortModulus::new(self.shorts).burst;
                match self.size {
                    _ if is_long => self.run::<0, true>(inverses),
                    2 => self.run::<2, false>(inverses),
                    3 => self.run::<3, false>(inverses),
                    4 => self.run::<4, false>(inverses),
                    5 => self.run::<5, false>(inverses),
                    6 => self.run::<6, false>(inverses),
                    _ => self.run::<0, false>(inverses),
                }
                self.write_run(start, inverses.len(), outputs);
            }
        }
    }
}

impl ShortExpansion {
    /// Takes one step for each inverse. `ORDER` is the size of the matrix, or 0 for any size: in a
    /// low order the loops cost more than the products, unless their lengths are constants. `LONG`
    /// is false if no sum can overflow before it is folded.
    #[target_feature(enable = "avx2")]
    #[inline(never)]
    fn run<const ORDER: usize, const LONG: bool>(&mut self, inverses: &[u32]) {
        let modulus = ShortModulus::new(self.shorts);
        let zero = _mm256_setzero_si256();
        let size = if ORDER == 0 { self.size } else { ORDER };
        let degree = self.degree;
        let half = size.div_ceil(2);
        let width = half + 1;
        let reach = degree / 2 + 1;
        let pending_stride = (degree + RUN) | 1;
        let stride = (reach + RUN / 2) | 1;
        let columns = StridedRows::new(&self.columns, half, degree + 1);
        let negated_columns = StridedRows::new(&self.negated_columns, reach, half);
        let lead = &self.lead[..];
        let term = &mut self.term[..half * width];
        let boundary = &mut self.boundary[..half];
        let derivative = &mut self.derivative[..half * 2 * half];
        let pending = &mut self.pending[..half * pending_stride];
        let sums = &mut self.sums[..half + size];
        let outputs = &mut self.outputs[..half * RUN];
        let [even, odd] = &mut self.quotients;
        let (mut own, mut before) = (&mut even[..], &mut odd[..]);
        let steps_between_folds = (modulus.burst / half).max(1);
        // A pending sum receives products during degree + 1 steps. In a low degree it needs no fold
        // in that time.
        let folds = steps_between_folds <= degree && half <= modulus.burst;
        let is_tight = LONG && !self.shorts.has_headroom();
        let mut unfolded = 0;
        let mut given = &self.given[self.used..];
        self.used += given.len().min(inverses.len() * term.len());
        for (t, &inverse) in inverses.iter().enumerate().take(RUN) {
            if let Some((next, later)) = given.split_at_checked(term.len()) {
                term.copy_from_slice(next);
                given = later;
            }
            let ahead = &mut pending[t..];
            let rows = StridedRows::new(term, width, half);
            modulus.sum_products::<LONG>((ahead, pending_stride), rows, columns, half);
            unfolded += 1;
            if folds && (unfolded == steps_between_folds || t + 1 == RUN) {
                modulus.fold_rows((ahead, pending_stride), half, degree + 1);
                unfolded = 0;
            }
            for i in 0..half {
                sums[i] = modulus.fold(ahead[i * pending_stride]);
                outputs[i * RUN + t] = term[i * width];
            }
            for j in 0..size {
                let last = term[(half - 1) * width + j / 2];
                let lowest = _mm256_permute2x128_si256::<0x11>(last, last);
                sums[half + j] = _mm256_madd_epi16(lowest, modulus.pick[j % 2]);
                boundary[j / 2] = _mm256_permute2x128_si256::<0x08>(last, last);
            }

            let end = reach + t.div_ceil(2);
            let place = reach + t / 2;
            let earlier = StridedRows::new(&before[end - lead.len()..], stride, half + size);
            modulus.sum_products::<LONG>(
                (sums, 1),
                earlier,
                StridedRows::new(lead, 0, 1),
                lead.len(),
            );
            for (i, sum) in sums.iter_mut().enumerate() {
                let folded = modulus.fold(*sum);
                *sum = modulus.divide(folded, _mm256_slli_epi32::<16>(folded));
                let previous = _mm256_srli_epi32::<16>(before[i * stride + end - 1]);
                own[i * stride + place] = join(previous, *sum);
            }
            for i in 0..half {
                let last = &mut term[i * width + size / 2];
                *last = match size % 2 {
                    0 => _mm256_srli_epi32::<16>(sums[i]),
                    _ => join(*last, sums[i]),
                };
            }

            let last_row =
                StridedRows::new(&own[half * stride + place + 1 - reach..], stride, size);
            modulus.sum_products::<LONG>((derivative, 2 * half), negated_columns, last_row, reach);
            if !self.twist.is_empty() {
                let history = (&mut self.twisted[..], &mut self.older[..]);
                add_twist(modulus, &self.twist, history, half, term, derivative);
            }

            // The ones of the companion matrix bring in the entry to the right and the entry above.
            // Going from the last row up, both still belong to the old term.
            let inverse = _mm256_set1_epi16(self.shorts.scaled(inverse.into()));
            for i in (0..half).rev() {
                let row = i * width;
                for m in 0..half {
                    let right = join(
                        _mm256_srli_epi32::<16>(term[row + m]),
                        _mm256_slli_epi32::<16>(term[row + m + 1]),
                    );
                    let above = if i > 0 {
                        term[row + m - width]
                    } else {
                        boundary[m]
                    };
                    let pair = &mut derivative.as_chunks_mut().0[i * half + m];
                    let [even, odd] = std::mem::replace(pair, [zero; 2]);
                    let dense = modulus.narrow(modulus.fold(even), modulus.fold(odd));
                    let sum = if is_tight {
                        let ones = _mm256_sub_epi16(modulus.lift(right), modulus.lift(above));
                        let negative = _mm256_sub_epi16(modulus.lift(dense), modulus.p);
                        _mm256_add_epi16(negative, modulus.lift(ones))
                    } else {
                        _mm256_add_epi16(dense, _mm256_sub_epi16(right, above))
                    };
                    term[row + m] = modulus.mul(sum, inverse);
                }
            }
            std::mem::swap(&mut own, &mut before);
        }
        rewind(own, stride, RUN / 2, reach);
        rewind(before, stride, RUN / 2, reach);
        rewind(pending, pending_stride, RUN, degree);
        for row in pending.chunks_exact_mut(pending_stride) {
            row[degree..].fill(zero);
        }
    }

    /// Writes the first `len` terms of the last run.
    #[target_feature(enable = "avx2")]
    fn write_run(&self, start: usize, len: usize, outputs: &mut [ResiduesMut]) {
        let modulus = ShortModulus::new(self.shorts);
        let systems = outputs.len() / self.size;
        let mut rows = [[0; RUN]; SYSTEMS];
        for (i, terms) in self.outputs.as_chunks::<RUN>().0.iter().enumerate() {
            for (k, terms) in terms.as_chunks::<LANES>().0.iter().enumerate() {
                let mut square = [terms[0]; SYSTEMS];
                for (pairs, [even, odd]) in square.iter_mut().zip(terms.as_chunks().0) {
                    *pairs = modulus.lift(join(*even, _mm256_slli_epi32::<16>(*odd)));
                }
                transpose(&mut square);
                for (row, terms) in rows.iter_mut().zip(square) {
                    store(&mut row[k * LANES..], terms);
                }
            }
            for (lane, terms) in rows.iter().enumerate() {
                if let Some(row) = row_of(self.size, lane, i).filter(|_| lane % GROUP < systems) {
                    outputs[row * systems + lane % GROUP].store_short(start, &terms[..len]);
                }
            }
        }
    }
}

/// Transposes a square of pairs.
#[target_feature(enable = "avx2")]
#[inline]
fn transpose(rows: &mut [Vector; SYSTEMS]) {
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

/// Adds the next term of W to the derivative. The arguments are the fields of [`ShortExpansion`].
#[target_feature(enable = "avx2")]
fn add_twist(
    modulus: ShortModulus,
    twist: &[Vector],
    (twisted, older): (&mut [Vector], &mut [[Vector; 2]]),
    half: usize,
    term: &[Vector],
    derivative: &mut [Vector],
) {
    let first = twist[0];
    let later = &twist[1..];
    let derivatives = derivative.as_chunks_mut::<2>().0.chunks_exact_mut(half);
    let rows = term
        .chunks_exact(half + 1)
        .zip(twisted.chunks_exact_mut(half));
    let mut older = older.iter_mut();
    for ((row, twisted), derivatives) in rows.zip(derivatives) {
        for ((&b, w), derivative) in row.iter().zip(twisted).zip(derivatives) {
            let mut pairs = [
                join(b, _mm256_slli_epi32::<16>(*w)),
                join(_mm256_srli_epi32::<16>(b), *w),
            ];
            let mut sums = [
                _mm256_madd_epi16(pairs[0], first),
                _mm256_madd_epi16(pairs[1], first),
            ];
            for (&taps, older) in later.iter().zip(&mut older) {
                if twist.len() > modulus.burst {
                    sums = modulus.fold_all(sums);
                }
                std::mem::swap(&mut pairs, older);
                sums = [
                    add_products(sums[0], pairs[0], taps),
                    add_products(sums[1], pairs[1], taps),
                ];
            }
            sums = modulus.fold_all(sums);
            *derivative = [
                _mm256_add_epi32(derivative[0], sums[0]),
                _mm256_add_epi32(derivative[1], sums[1]),
            ];
            *w = modulus.narrow(sums[0], sums[1]);
        }
    }
}
