//! Many products by one power series, modulo x^n, by evaluation at points of F_p itself.
//!
//! Cut a series into m blocks of w terms. The product is a triangular convolution over the blocks,
//! in which the fixed series t acts by Toeplitz matrices of side w. Given 2w points z, each of those
//! matrices has weights h_z with t_(kw+c−c′) = Σ h_z·z^c·z^(−c′). So we evaluate each block at the
//! 1/z, convolve with the weights at each point, and sum the powers of z.
//!
//! The points come in pairs ±z, which share the products for the even and for the odd terms. A term
//! then costs 2w + m products, or √(8n) for the best w. On 16 bits, that beats the transforms on
//! floats until the sums have to be folded after almost every product.

use super::{ShortModulus, ShortSimd, Shorts, Tile, array, enter, pair, with_simd};
use crate::arith::kernel::{Multiplier, Residues, ResiduesMut};
use crate::arith::{Field, Poly};

/// Up to here a folded sum takes at least two pairs of products. With one, transforms are faster.
const LARGEST_PRIME: u64 = 28_000;

/// A shorter series fills too little of its blocks.
const LEAST_LEN: usize = 128;

/// This many blocks are summed together.
const BLOCKS: usize = 4;

/// Four terms, as the pair of the even ones and the pair of the odd ones.
type Quad = [[u16; 2]; 2];

/// One vector for the even terms and one for the odd terms, or one for z and one for −z.
type Twin<V> = [V; 2];

struct Polyphase<S: ShortSimd> {
    simd: S,
    shorts: Shorts,
    /// The number w of terms in a block, and the number m of blocks.
    width: usize,
    count: usize,
    /// The powers of 1/z, by (vector of points, quad).
    evaluation: Vec<Twin<S::V>>,
    /// The weights of each block paired with those of the block before, by (vector of points,
    /// falling block). Each row ends with [`BLOCKS`] zeros.
    weights: Vec<Twin<S::V>>,
    /// The powers of z, by (vector of terms, two points).
    summation: Vec<Twin<S::V>>,
}

impl Shorts {
    /// The 16-bit version of [`Kernel::low_product`](crate::arith::kernel::Kernel::low_product).
    pub fn low_product(self, series: &[u32]) -> Option<Multiplier> {
        with_simd!(self, |simd| Polyphase::multiplier(simd, self, series))
    }
}

impl<S: ShortSimd> Polyphase<S> {
    /// `None` if the prime or the length does not suit.
    fn multiplier(simd: S, shorts: Shorts, series: &[u32]) -> Option<Multiplier> {
        let field = &shorts.field;
        let vectors = ((series.len() / 2).isqrt() + S::LANES / 2) / S::LANES;
        let width = vectors.max(1) * S::LANES;
        if series.len() < LEAST_LEN || !(2 * width as u64..=LARGEST_PRIME).contains(&field.p()) {
            return None;
        }
        let points: Vec<_> = (1..=width as u64).collect();
        let inverses: Vec<_> = points.iter().map(|z| field.inv(z)).collect::<Option<_>>()?;
        let powers = |z: &u64| {
            let powers = std::iter::successors(Some(1), |power| Some(field.mul(power, z)));
            powers.take(width + 1).collect::<Vec<_>>()
        };
        let rising: Vec<_> = points.iter().map(powers).collect();
        let falling: Vec<_> = inverses.iter().map(powers).collect();
        // The weights solve a transposed Vandermonde system in z², once for each parity. They are
        // factors of a later product, so they get one more scale.
        let squares: Vec<_> = points.iter().map(|z| field.mul(z, z)).collect();
        let lagrange = Poly::vanishing(field, &squares).lagrange_basis(&squares);
        let half = field.reduce(1 << 15);
        let solution = shorts.table(simd, width / S::PAIRS, width / 2, |group, lane, s| {
            let z = group * S::PAIRS + lane;
            field.reduce(lagrange[z].coeff(s / 2) * rising[z][width - s % 2] * half)
        });
        let mut product = Self {
            simd,
            shorts,
            width,
            count: series.len().div_ceil(width).next_multiple_of(BLOCKS),
            evaluation: shorts.table(simd, width / S::PAIRS, width / 4, |group, lane, c| {
                falling[group * S::PAIRS + lane][c]
            }),
            weights: Vec::new(),
            summation: shorts.table(simd, width / S::LANES, width / 2, |group, lane, s| {
                rising[s / 2][group * S::LANES + 2 * lane + s % 2]
            }),
        };
        product.weights = enter!(simd, || product.solve(series, &solution));
        Some(Box::new(move |terms| {
            enter!(simd, || product.multiply(terms))
        }))
    }

    /// The weights, from the series and the inverse of their system.
    #[inline(always)]
    fn solve(&self, series: &[u32], solution: &[Twin<S::V>]) -> Vec<Twin<S::V>> {
        let (simd, modulus) = (self.simd, ShortModulus::new(self.simd, self.shorts));
        let terms = self.quads(modulus, series, self.width);
        let zero = [simd.zero(); 2];
        let mut values = vec![zero; self.count / 2];
        let mut weights = Vec::with_capacity(self.width / S::PAIRS * (BLOCKS + self.count));
        for table in solution.chunks(self.width / 2) {
            self.evaluate(modulus, &terms, table, &mut values);
            weights.extend([zero; BLOCKS]);
            let mut before = zero;
            for value in &values {
                let own: Twin<_> = array!(|sign| modulus.balance(modulus.lift(value[sign])));
                weights.push(array!(|sign| simd.join(own[sign], before[sign])));
                weights.push(array!(|sign| {
                    simd.join(simd.lower(own[sign]), simd.raise(own[sign]))
                }));
                before = own;
            }
            let row = weights.len() - BLOCKS - self.count;
            weights[row..].reverse();
        }
        weights
    }

    /// Multiplies `terms`, as many as the series has, in place.
    #[inline(always)]
    fn multiply(&self, terms: &mut [u32]) {
        let (simd, modulus) = (self.simd, ShortModulus::new(self.simd, self.shorts));
        let Self { width, count, .. } = *self;
        let zero = simd.zero();
        let mut blocks = self.quads(modulus, terms, 0);
        let mut values = vec![[zero; 2]; count / 2];
        // For each block and each point, the sum and the difference of the products at ±z.
        let mut products = vec![0; 2 * count * width];
        let tables = self.evaluation.chunks(width / 4);
        for (group, (table, weights)) in tables.zip(self.weights.chunks(BLOCKS + count)).enumerate()
        {
            self.evaluate(modulus, &blocks, table, &mut values);
            for first in (0..count).step_by(BLOCKS) {
                let sums = convolve(modulus, &values[..(first + BLOCKS) / 2], weights);
                for (i, sums) in sums.into_iter().enumerate() {
                    let [sum, difference] = butterfly(modulus, sums);
                    let place = 2 * (first + i) * width + group * S::LANES;
                    simd.store(
                        &mut products[place..],
                        simd.swap_middles(modulus.narrow(sum, difference)),
                    );
                }
            }
        }
        for first in (0..count).step_by(BLOCKS) {
            let rows = (&products[2 * first * width..], 2 * width);
            for (group, table) in self.summation.chunks(width / 2).enumerate() {
                for (i, [even, odd]) in by_parity(modulus, rows, table).into_iter().enumerate() {
                    let place = (first + i) * width + group * S::LANES;
                    simd.store(
                        &mut blocks[place..],
                        modulus.lift(modulus.narrow(even, odd)),
                    );
                }
            }
        }
        ResiduesMut::from(terms).store_short(0, &blocks);
    }

    /// The blocks of a series that `padding` zeros precede, in balanced quads.
    #[inline(always)]
    fn quads(&self, modulus: ShortModulus<S>, series: &[u32], padding: usize) -> Vec<u16> {
        let simd = self.simd;
        let mut terms = vec![0; padding + self.count * self.width];
        Residues::from(series).load_shorts(0, padding, &mut terms);
        for terms in terms.chunks_exact_mut(S::LANES) {
            simd.store(terms, simd.swap_middles(modulus.balance(simd.load(terms))));
        }
        terms
    }

    /// The values at ±z for a vector of points, with two blocks in a lane.
    #[inline(always)]
    fn evaluate(
        &self,
        modulus: ShortModulus<S>,
        blocks: &[u16],
        table: &[Twin<S::V>],
        values: &mut [Twin<S::V>],
    ) {
        for (k, values) in values
            .as_chunks_mut::<{ BLOCKS / 2 }>()
            .0
            .iter_mut()
            .enumerate()
        {
            let sums = by_parity(
                modulus,
                (&blocks[k * BLOCKS * self.width..], self.width),
                table,
            );
            *values = array!(|i| {
                let [own, next] = array!(|j| butterfly(modulus, sums[2 * i + j]));
                array!(|sign| modulus.narrow(own[sign], next[sign]))
            });
        }
    }
}

impl Shorts {
    /// Rows of `len` quads of factors. `entry` receives the row, the lane and the index of a term.
    fn table<S: ShortSimd>(
        self,
        simd: S,
        rows: usize,
        len: usize,
        entry: impl Fn(usize, usize, usize) -> u64,
    ) -> Vec<Twin<S::V>> {
        let mut table = Vec::with_capacity(rows * len);
        for row in 0..rows {
            for first in (0..4 * len).step_by(4) {
                table.push([first, first + 1].map(|n| {
                    let factor = |lane, n| self.scaled(entry(row, lane, n));
                    simd.vector(|lane| pair(factor(lane, n), factor(lane, n + 2)))
                }));
            }
        }
        table
    }
}

/// Folded sums over the even and over the odd terms of a few rows, which lie `stride` terms apart.
#[inline(always)]
fn by_parity<S: ShortSimd>(
    modulus: ShortModulus<S>,
    (terms, stride): (&[u16], usize),
    table: &[Twin<S::V>],
) -> Tile<S::V, BLOCKS, 2> {
    let simd = modulus.simd;
    let rows: [&[Quad]; BLOCKS] =
        array!(|i| &terms[i * stride..].as_chunks().0.as_chunks().0[..table.len()]);
    let sums = [[simd.zero(); 2]; BLOCKS];
    modulus.fold_tile(modulus.add_products(
        sums,
        table,
        modulus.burst,
        #[inline(always)]
        |k, factors, i, parity| (simd.broadcast(&rows[i][k][parity]), factors[parity]),
    ))
}

/// Folded sums for the last few blocks of the convolution of these values with the weights.
#[inline(always)]
fn convolve<S: ShortSimd>(
    modulus: ShortModulus<S>,
    values: &[Twin<S::V>],
    weights: &[Twin<S::V>],
) -> Tile<S::V, BLOCKS, 2> {
    let simd = modulus.simd;
    let weights = weights[weights.len() - 2 * values.len() - BLOCKS..]
        .as_chunks::<2>()
        .0;
    let rows: [_; BLOCKS / 2] = array!(|i| &weights[i..][..values.len()]);
    let sums = [[simd.zero(); 2]; BLOCKS];
    modulus.fold_tile(
        modulus.add_products(sums, values, modulus.burst, |k, value, i, sign| {
            (value[sign], rows[(BLOCKS - 1 - i) / 2][k][1 - i % 2][sign])
        }),
    )
}

/// The folded sum and difference of two folded sums.
#[inline(always)]
fn butterfly<S: ShortSimd>(modulus: ShortModulus<S>, [a, b]: Twin<S::V>) -> Twin<S::V> {
    let simd = modulus.simd;
    modulus.fold_all([simd.add_sums(a, b), simd.sub_sums(a, b)])
}
