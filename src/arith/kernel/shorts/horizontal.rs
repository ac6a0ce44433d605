//! Power series solutions of B′ = B·A − A·B + (h/g)·B for a companion matrix, four systems at once.
//!
//! A lane holds two residues that are neighbours in a sum: two entries of a row, or two terms of a
//! series. Each part of 128 bits works on its own share of the rows of B, the lowest part on the
//! top rows. Thus four points fill a vector of either width, and eight keep two threads busy.
//!
//! The rows are cut into bands whose sums fit in registers, and rows of zeros on top make all the
//! bands whole. With w pairs in a row, pair m holds the columns m and m + w, so that the entries to
//! its right are the next pair.

use super::simd::{MAX_PAIRS, transpose};
use super::twist::Twist;
use super::{ShortModulus, ShortSimd, Shorts, Tile, array, enter, pair, with_simd};
use crate::arith::Field;
use crate::arith::kernel::lanes::rewind;
use crate::arith::kernel::x86::Avx2;
use crate::arith::kernel::{Expand, LocalSystem, ResiduesMut, STEP_MULTIPLE};

/// The number of systems in one expansion, which is the number of lanes in a part.
pub(in crate::arith::kernel) const GROUP: usize = 4;

/// For primes without headroom (see `has_headroom`), sums are folded so often that floats are as
/// fast in low orders. At p near 2^15, they win at order 3 and degree 3, and lose at order 4.
const LEAST_ORDER_WITHOUT_HEADROOM: usize = 4;

/// The buffer of earlier terms has room for this many steps. After them, the terms that are still
/// needed move back to its front.
const RUN: usize = STEP_MULTIPLE;

/// The most rows in a band. Each has two sums, and the operands need the other registers.
const TALLEST_BAND: usize = 5;

#[derive(Clone, Copy)]
struct Shape {
    /// The number of parts in a vector, which share the rows.
    parts: usize,
    size: usize,
    degree: usize,
    /// The number of bands in each part, and the number of rows in each.
    bands: usize,
    height: usize,
    /// The number of pairs in a row.
    pairs: usize,
    /// The number of pairs of coefficients in an entry of C.
    reach: usize,
}

impl Shape {
    fn of(systems: &[LocalSystem], parts: usize) -> Self {
        let (size, degree) = (systems[0].start.rows(), LocalSystem::degree(systems));
        let rows = size.div_ceil(parts);
        let bands = rows.div_ceil(TALLEST_BAND);
        Self {
            parts,
            size,
            degree,
            bands,
            height: rows.div_ceil(bands),
            pairs: size.div_ceil(2),
            reach: degree / 2 + 1,
        }
    }

    /// The number of rows that a lane holds.
    fn rows(self) -> usize {
        self.bands * self.height
    }

    /// The row of B that a lane holds as its i-th, or `None` for an added row of zeros.
    fn row_of(self, lane: usize, i: usize) -> Option<usize> {
        (lane / GROUP * self.rows() + i + self.size).checked_sub(self.parts * self.rows())
    }
}

struct ShortExpansion<S: ShortSimd> {
    simd: S,
    shorts: Shorts,
    shape: Shape,
    /// The coefficients of C, by (degree, pair of rows).
    columns: Vec<S::V>,
    /// The coefficients of −C, by (band, pair of falling degrees, row).
    negated_columns: Vec<S::V>,
    /// The coefficients of −l in pairs, by falling degree, without the constant term.
    lead: Vec<S::V>,
    twist: Twist<S>,
    /// The terms of B that are given, laid out like `term`, and how many vectors have been used.
    given: Vec<S::V>,
    used: usize,
    /// The current term of B, by (band, pair, row). Each band has one more pair, for the entries
    /// to the right of its last.
    term: Vec<S::V>,
    /// The row above the first band: in each part the last row of the part before, or zeros.
    boundary: Vec<S::V>,
    /// The last row of B as sums, laid out like a column. The entries of a pair lie in neighbouring
    /// parts: see [`place_in_column`].
    last_row: Vec<S::V>,
    /// Partial sums of the current and the coming terms of B·C, by (band, degree, row).
    pending: Vec<S::V>,
    /// The terms of B·C/l and of `last_row`/l side by side, by (band, degree, row). Each is paired
    /// with the term before it.
    quotients: Vec<S::V>,
    /// The output terms of the first column, by (row, step).
    outputs: Vec<S::V>,
}

impl Shorts {
    /// Whether three residues of the size that products leave add up within 16 bits.
    pub(super) fn has_headroom(self) -> bool {
        3 * self.largest() < 1 << 15
    }

    /// Whether [`Self::expansion`] beats the floats in this order.
    pub fn suits(self, order: usize) -> bool {
        self.has_headroom() || order >= LEAST_ORDER_WITHOUT_HEADROOM
    }

    /// Starts to expand up to [`GROUP`] systems of one shape.
    pub fn expansion(self, systems: &[LocalSystem]) -> Box<dyn Expand> {
        with_simd!(self, |simd| Box::new(self.expansion_on(simd, systems)))
    }

    fn expansion_on<S: ShortSimd>(self, simd: S, systems: &[LocalSystem]) -> ShortExpansion<S> {
        let field = self.field;
        let shape = Shape::of(systems, S::PARTS);
        assert!(systems.len() <= GROUP);
        let zeros = |count: usize| vec![simd.zero(); count];
        let Shape {
            size,
            degree,
            bands,
            height,
            pairs,
            reach,
            ..
        } = shape;
        // A table has `len` pairs for each row of each band. Its function receives the system, the
        // row of B, the index of the pair, and which of its two residues is meant.
        type Entry<'a> = &'a dyn Fn(&LocalSystem, Option<usize>, usize, usize) -> u64;
        let table = |[bands, len, height]: [usize; 3], entry: Entry| {
            let vector = |n: usize| {
                let (line, i) = (n / height, n % height);
                simd.vector(|lane| {
                    let row = shape.row_of(lane, line / len * height + i);
                    let half = |s, half| self.scaled(entry(s, row, line % len, half));
                    let system = systems.get(lane % GROUP);
                    system.map_or(0, |system| pair(half(system, 0), half(system, 1)))
                })
            };
            (0..bands * len * height).map(vector).collect::<Vec<_>>()
        };
        let unscale = self.unscaled(1);
        let given_term = |n: usize| {
            table([bands, pairs + 1, height], &|s, row, m, half| {
                let col = m + half * pairs;
                let row = row.filter(|_| m < pairs && col < size);
                row.map_or(0, |row| field.mul(&s.given(n)[(row, col)], &unscale))
            })
        };
        let lead_len = degree.div_ceil(2);
        let twist_degree = systems[0].twist.1.len() - 1;
        let twist = table([1, twist_degree, 1], &|s, _, k, half| {
            // With −h for h, the twist gives a term to subtract.
            let tap = s.twist_tap(2 * k + half);
            [field.neg(&tap), tap][half]
        });
        let term = zeros(shape.rows() * (pairs + 1));
        ShortExpansion {
            simd,
            shorts: self,
            shape,
            columns: table([1, (degree + 1) * pairs, 1], &|s, _, n, half| {
                let entry = s.columns[0].get(n % pairs + half * pairs);
                entry.map_or(0, |c| c.coeff(n / pairs))
            }),
            negated_columns: table([bands, reach, height], &|s, row, k, half| {
                let power = 2 * (reach - k) - 1 - half;
                row.map_or(0, |row| field.neg(&s.columns[0][row].coeff(power)))
            }),
            lead: table([1, lead_len, 1], &|s, _, k, half| {
                field.neg(&s.lead.coeff(2 * (lead_len - k) - half))
            }),
            twist: Twist::new(simd, self, twist, term.len()),
            given: (0..=systems[0].lead_in.len())
                .flat_map(given_term)
                .collect(),
            used: 0,
            term,
            boundary: zeros(pairs),
            last_row: zeros(shape.rows()),
            pending: zeros(shape.rows() * (degree + 2)),
            quotients: zeros(2 * shape.rows() * (2 * reach + RUN)),
            outputs: zeros(shape.rows() * RUN),
        }
    }
}

impl<S: ShortSimd> Expand for ShortExpansion<S> {
    fn advance(&mut self, start: usize, inverses: &[u32], outputs: &mut [ResiduesMut]) {
        let Shape {
            height,
            pairs,
            reach,
            ..
        } = self.shape;
        let is_short = self.shorts.has_headroom()
            && pairs <= TALLEST_BAND
            && pairs.max(reach) <= self.shorts.burst_before_narrowing();
        // The guards keep each width from compiling the shapes of the other.
        let run = match (height, is_short.then_some(pairs)) {
            (_, Some(1)) => Self::enter_run::<1, 1>,
            (_, Some(2)) if S::PARTS == 2 => Self::enter_run::<2, 2>,
            (_, Some(3)) if S::PARTS == 2 => Self::enter_run::<3, 3>,
            (_, Some(4)) if S::PARTS == 2 => Self::enter_run::<4, 4>,
            (_, Some(5)) if S::PARTS == 2 => Self::enter_run::<5, 5>,
            (_, Some(2)) if S::PARTS == 4 => Self::enter_run::<1, 2>,
            (_, Some(3)) if S::PARTS == 4 => Self::enter_run::<2, 3>,
            (_, Some(4)) if S::PARTS == 4 => Self::enter_run::<2, 4>,
            (_, Some(5)) if S::PARTS == 4 => Self::enter_run::<3, 5>,
            (1, _) => Self::enter_run::<1, 0>,
            (2, _) => Self::enter_run::<2, 0>,
            (3, _) => Self::enter_run::<3, 0>,
            (4, _) => Self::enter_run::<4, 0>,
            _ => Self::enter_run::<TALLEST_BAND, 0>,
        };
        for (start, inverses) in (start..).step_by(RUN).zip(inverses.chunks(RUN)) {
            run(self, inverses);
            enter!(self.simd, || self.write_run(start, inverses.len(), outputs));
        }
    }
}

impl<S: ShortSimd> ShortExpansion<S> {
    fn enter_run<const HEIGHT: usize, const PAIRS: usize>(&mut self, inverses: &[u32]) {
        enter!(self.simd, || self.run::<HEIGHT, PAIRS>(inverses))
    }

    /// Takes one step for each inverse. If `PAIRS` is not 0, a row has that many pairs, there is one
    /// band, and no sum can overflow. The loops then cost more than the products, unless their
    /// lengths are constants.
    #[inline(always)]
    fn run<const HEIGHT: usize, const PAIRS: usize>(&mut self, inverses: &[u32]) {
        let (simd, modulus) = (self.simd, ShortModulus::new(self.simd, self.shorts));
        let Shape {
            size,
            degree,
            reach,
            ..
        } = self.shape;
        let (bands, pairs) = match PAIRS > 0 {
            true => (1, PAIRS),
            false => (self.shape.bands, self.shape.pairs),
        };
        let (width, span) = (pairs + 1, 2 * reach + RUN);
        let is_tight = PAIRS == 0 && !self.shorts.has_headroom();
        let must_fold = PAIRS == 0 && reach > self.shorts.burst_before_narrowing();
        let steps_between_folds = (modulus.burst / pairs).max(1);
        let one = self.shorts.scaled(1);
        let pick = |first: usize| {
            simd.vector(|lane| match (lane / GROUP).checked_sub(first) {
                Some(0) => pair(one, 0),
                Some(1) => pair(0, one),
                _ => 0,
            })
        };
        let picks = [pick(0), pick(2)];

        let negated_columns = self.negated_columns.as_chunks::<HEIGHT>().0;
        let term = &mut self.term.as_chunks_mut::<HEIGHT>().0[..bands * width];
        let boundary = &mut self.boundary[..pairs];
        let last_row = &mut self.last_row[..bands * HEIGHT];
        let pending = self.pending.as_chunks_mut::<HEIGHT>().0;
        let quotients = self.quotients.as_chunks_mut::<2>().0;
        let quotients = &mut quotients.as_chunks_mut::<HEIGHT>().0[..bands * span];
        let outputs = &mut self.outputs.as_chunks_mut::<RUN>().0[..bands * HEIGHT];
        let mut given = &self.given.as_chunks().0[self.used..];
        self.used += given.len().min(inverses.len() * term.len());

        for (t, &inverse) in inverses.iter().enumerate().take(RUN) {
            if let Some((next, later)) = given.split_at_checked(term.len()) {
                term.copy_from_slice(next);
                given = later;
            }
            let now = 2 * reach + t;
            for (m, rows) in term[(bands - 1) * width..][..pairs].iter().enumerate() {
                let last = &rows[HEIGHT - 1];
                let (i, part) = place_in_column::<S>(m, bands * HEIGHT);
                let before = if part == 0 { simd.zero() } else { last_row[i] };
                last_row[i] =
                    simd.add_products(before, simd.spread(last, S::PARTS - 1), picks[part / 2]);
                boundary[m] = simd.raise_parts(*last);
            }
            let twisted = self.twist.next(modulus, term.as_flattened());
            let twisted = twisted.as_chunks::<HEIGHT>().0;

            for band in 0..bands {
                let term = &mut term[band * width..][..width];
                let pending = &mut pending[band * (degree + 2)..][..degree + 2];
                multiply::<S, HEIGHT, PAIRS>(
                    modulus,
                    &term[..pairs],
                    &self.columns,
                    steps_between_folds,
                    pending,
                );
                let dividends = array!(|i| [pending[0][i], last_row[band * HEIGHT + i]]);
                let series = &mut quotients[band * span..][..=now];
                divide::<S, HEIGHT, PAIRS>(modulus, dividends, &self.lead, series);
                for i in 0..HEIGHT {
                    outputs[band * HEIGHT + i][t] = term[0][i];
                    // B·C/l is the column to the right of B.
                    let next = series[now][i][0];
                    if size % 2 == 1 {
                        term[pairs - 1][i] = simd.join(term[pairs - 1][i], next);
                    }
                    term[pairs][i] = simd.join(simd.lower(term[0][i]), next);
                }
            }

            // The ones of the companion matrix bring in the entry to the right and the entry above.
            // In this order, both still belong to the old term.
            let inverse = simd.splat(self.shorts.scaled(inverse.into()));
            for band in (0..bands).rev() {
                let negated_columns = &negated_columns[band * reach..][..reach];
                for (m, boundary) in boundary.iter().enumerate() {
                    let place = band * width + m;
                    let top = match band {
                        0 => *boundary,
                        _ => term[place - width][HEIGHT - 1],
                    };
                    let mut ones: [_; HEIGHT] = array!(|i| {
                        let above = if i > 0 { term[place][i - 1] } else { top };
                        modulus.sub(term[place + 1][i], above, is_tight)
                    });
                    if let Some(twisted) = twisted.get(place) {
                        ones = array!(|i| modulus.sub(ones[i], twisted[i], is_tight));
                    }
                    let sums: Tile<S::V, HEIGHT, 2> =
                        array!(|i| array!(|half| simd.products(ones[i], modulus.pick[half])));
                    let (row, part) = place_in_column::<S>(m, bands * HEIGHT);
                    let latest = &quotients[row / HEIGHT * span + t + 1..][..2 * reach];
                    let latest = &latest.as_chunks::<2>().0[..reach];
                    let mut sums = modulus.add_products(
                        sums,
                        negated_columns,
                        modulus.burst_unless(PAIRS > 0),
                        #[inline(always)]
                        |k, c, i, half| {
                            (
                                c[i],
                                simd.spread(&latest[k][1][row % HEIGHT][1], part + half),
                            )
                        },
                    );
                    if must_fold {
                        sums = modulus.fold_tile(sums);
                    }
                    term[place] =
                        array!(|i| modulus.mul(modulus.narrow(sums[i][0], sums[i][1]), inverse));
                }
            }
        }
        rewind(quotients, span, RUN, 2 * reach);
    }

    /// Writes the first `len` terms of the last run.
    #[inline(always)]
    fn write_run(&self, start: usize, len: usize, outputs: &mut [ResiduesMut]) {
        const SIDE: usize = Avx2::PAIRS;
        let (simd, modulus) = (self.simd, ShortModulus::new(self.simd, self.shorts));
        let systems = outputs.len() / self.shape.size;
        let mut steps = [[0; 2 * MAX_PAIRS]; RUN / 2];
        let mut rows = [[0; RUN]; MAX_PAIRS];
        for (i, terms) in self.outputs.as_chunks::<RUN>().0.iter().enumerate() {
            for (pairs, [even, odd]) in steps.iter_mut().zip(terms.as_chunks().0) {
                simd.store(pairs, modulus.lift(simd.interleave(*even, *odd)[0]));
            }
            for first in (0..S::PAIRS).step_by(SIDE) {
                for (k, steps) in steps.as_chunks::<SIDE>().0.iter().enumerate() {
                    let mut square = array!(|t| simd.avx2().load(&steps[t][2 * first..]));
                    transpose(simd.avx2(), &mut square);
                    for (row, terms) in rows[first..].iter_mut().zip(square) {
                        simd.avx2().store(&mut row[2 * k * SIDE..], terms);
                    }
                }
            }
            for (lane, terms) in rows[..S::PAIRS].iter().enumerate() {
                let row = self.shape.row_of(lane, i);
                if let Some(row) = row.filter(|_| lane % GROUP < systems) {
                    outputs[row * systems + lane % GROUP].store_short(start, &terms[..len]);
                }
            }
        }
    }
}

/// Where pair m of a row goes in a column of which each part holds this many rows: the index of the
/// vector, and the first of two parts.
#[inline(always)]
fn place_in_column<S: ShortSimd>(m: usize, rows: usize) -> (usize, usize) {
    match S::PARTS == 2 || m < rows {
        true => (m, 0),
        false => (m - rows, 2),
    }
}

/// Moves the partial sums of B·C down by one degree, and adds the share of a band of the current
/// term. The sums of degree 0 are then complete, and folded.
#[inline(always)]
fn multiply<S: ShortSimd, const HEIGHT: usize, const PAIRS: usize>(
    modulus: ShortModulus<S>,
    term: &[[S::V; HEIGHT]],
    columns: &[S::V],
    steps_between_folds: usize,
    pending: &mut [[S::V; HEIGHT]],
) {
    // A copy cannot change when the sums are stored, so it stays in registers.
    let copy: [_; PAIRS] = array!(|m| term[m]);
    let term = if PAIRS > 0 { &copy } else { term };
    let (mut rest, mut until_fold) = (columns, 0);
    for k in 1..pending.len() {
        let column;
        (column, rest) = rest.split_at(term.len());
        let sums: Tile<S::V, HEIGHT, 1> = array!(|i| [pending[k][i]]);
        let mut sums =
            modulus.add_products(sums, term, modulus.burst_unless(PAIRS > 0), |m, b, i, _| {
                (b[i], column[m])
            });
        if until_fold == 0 {
            sums = modulus.fold_tile(sums);
            until_fold = steps_between_folds;
        }
        until_fold -= 1;
        pending[k - 1] = array!(|i| sums[i][0]);
    }
}

/// Writes the last terms of the `series`, which are quotients by l, from folded terms of the
/// dividends.
#[inline(always)]
fn divide<S: ShortSimd, const HEIGHT: usize, const PAIRS: usize>(
    modulus: ShortModulus<S>,
    dividends: [[S::V; 2]; HEIGHT],
    lead: &[S::V],
    series: &mut [[[S::V; 2]; HEIGHT]],
) {
    let simd = modulus.simd;
    let (next, known) = series.split_last_mut().expect("there is room for a term");
    let earlier = &known[known.len() - 2 * lead.len()..].as_chunks::<2>().0[..lead.len()];
    let sums = modulus.add_products(
        dividends,
        lead,
        modulus.burst_unless(PAIRS > 0),
        |k, l, i, j| (earlier[k][1][i][j], *l),
    );
    let sums = modulus.fold_tile(sums);
    for (i, next) in next.iter_mut().enumerate() {
        let terms = modulus.narrow(sums[i][0], sums[i][1]);
        let before: [_; 2] = array!(|j| simd.lower(known[known.len() - 1][i][j]));
        *next = [
            simd.join(before[0], simd.raise(terms)),
            simd.join(before[1], terms),
        ];
    }
}
