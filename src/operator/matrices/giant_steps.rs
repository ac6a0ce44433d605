//! Application by baby and giant steps. With x^r·L = Σ θ^(j·k)·L_j, the baby steps θ^i·E for i < k
//! give all the L_j·E by one product of polynomial matrices, and θ acts on x^n as n.

use super::forms::RightForm;
use super::{OperatorMatrix, in_parallel, series};
use crate::arith::{Context, Field, Fp, Matrix, Points, Poly, Result, parallel};

/// A matrix of operators, prepared for many applications.
pub(crate) struct GiantSteps {
    field: Fp,
    size: usize,
    order: usize,
    /// k.
    babies: usize,
    giants: usize,
    /// The matrix whose block (j, i) is the coefficient of θ^i in L_j.
    blocks: Blocks,
}

enum Blocks {
    /// Its value at each point, and the length of the slices whose products the points determine.
    Values(Box<Points>, Vec<Matrix<Fp>>, usize),
    /// Its entries, row after row, where F_p has too few points.
    Entries(Vec<Poly<Fp>>),
}

impl GiantSteps {
    /// The peak memory, for coefficients of `width` terms and images of `len` terms.
    pub fn bytes(size: usize, order: usize, width: usize, len: usize) -> f64 {
        let area = (size as f64).powi(2);
        let order = order as f64 + 1.0;
        8.0 * area
            * (16.0 * order * (width as f64 + order) + 4.0 * order.sqrt() * (len as f64 + order))
    }

    /// Quasi-linear in the size of the operator.
    pub fn new(operator: &OperatorMatrix, context: &Context) -> Result<Self> {
        let field = *operator.field();
        let n = operator.size;
        let order = operator.order();
        // Interpolation costs twice what evaluation does, so the baby steps are the more.
        let giants = (order / 2 + 1).isqrt();
        let babies = (order + 1).div_ceil(giants);
        let width = order + operator.degree() + 1;
        let mut slices = Vec::new();
        for entry in &operator.entries {
            let left = RightForm::euler(entry, width, context)?.to_left(context)?;
            slices.push(in_parallel(giants, context, |j| {
                left.slice(j, babies).to_right(context)
            })?);
        }
        let (rows, cols) = (giants * n, babies * n);
        let entry = |index: usize| {
            let i = index / cols;
            let j = index % cols;
            slices[i % n * n + j % n][i / n].coeff(&field, j / n)
        };
        // The points fill a transform, and leave room for slices at least half as long as a block.
        let least = width + width / 2;
        let count = (least.next_power_of_two() as u64).min(field.p() - 1) as usize;
        let blocks = match Points::new(&field, count.max(least)) {
            Some(points) => {
                let values = in_parallel(rows * cols, context, |i| {
                    Ok(points.evaluate(entry(i).coeffs()))
                })?;
                let matrices = transposed(&values, context)?.into_iter();
                let matrices = matrices
                    .map(|entries| Matrix::from_entries(&field, rows, cols, entries))
                    .collect();
                let slice = points.count() + 1 - width;
                Blocks::Values(Box::new(points), matrices, slice)
            }
            None => Blocks::Entries(in_parallel(rows * cols, context, |i| Ok(entry(i)))?),
        };
        Ok(Self {
            field,
            size: n,
            order,
            babies,
            giants,
            blocks,
        })
    }

    /// `multiplier`·L(`tops`/`bottom`), which must be a matrix of polynomials of at most `len` terms.
    /// Matrices go row after row, and `bottom` is not zero at 0.
    pub fn apply_to_fractions(
        &self,
        tops: &[Poly<Fp>],
        bottom: &Poly<Fp>,
        multiplier: &Poly<Fp>,
        len: usize,
        context: &Context,
    ) -> Result<Vec<Poly<Fp>>> {
        let expanded = series(tops.to_vec(), bottom, len + self.order, context)?;
        let images = self.apply_to_polynomials(&expanded, len, context)?;
        in_parallel(images.len(), context, |i| {
            Ok(images[i].mul_trunc(multiplier, len))
        })
    }

    /// L(E) modulo x^len, for a square matrix E given row after row.
    pub fn apply_to_polynomials(
        &self,
        matrix: &[Poly<Fp>],
        len: usize,
        context: &Context,
    ) -> Result<Vec<Poly<Fp>>> {
        let field = &self.field;
        let area = matrix.len();
        let precision = len + self.order;
        let mut babies: Vec<_> = matrix.iter().map(|f| f.truncate(precision)).collect();
        for i in 0..(self.babies - 1) * area {
            context.check()?;
            babies.push(babies[i].derivative().shift_up(1));
        }
        let images = self.blocks_times(&babies, precision, context)?;
        let stride: Vec<_> = (0..precision as u64)
            .map(|k| field.pow(&field.reduce(k), self.babies as u64))
            .collect();
        in_parallel(area, context, |entry| {
            let mut sum = vec![0; precision];
            for image in images[entry..].iter().step_by(area).rev() {
                for ((sum, weight), c) in sum.iter_mut().zip(&stride).zip(image) {
                    *sum = field.add(&field.mul(sum, weight), c);
                }
            }
            Ok(Poly::new(field, sum.split_off(self.order)))
        })
    }

    /// The first `precision` coefficients of each entry of the L_j·E, from the θ^i·E.
    fn blocks_times(
        &self,
        babies: &[Poly<Fp>],
        precision: usize,
        context: &Context,
    ) -> Result<Vec<Vec<u64>>> {
        let field = &self.field;
        let n = self.size;
        let rows = self.giants * n;
        let inner = self.babies * n;
        let (points, matrices, width) = match &self.blocks {
            Blocks::Values(points, matrices, width) => (points, matrices, *width),
            Blocks::Entries(entries) => {
                return in_parallel(rows * n, context, |i| {
                    let term = |k: usize| &entries[i / n * inner + k] * &babies[k * n + i % n];
                    let sum = (0..inner)
                        .map(term)
                        .fold(Poly::zero(field), |sum, term| sum + term);
                    Ok((0..precision).map(|k| sum.coeff(k)).collect())
                });
            }
        };
        let mut images = vec![vec![0; precision]; rows * n];
        // As many slices at a time as make the matrices square.
        let starts: Vec<_> = (0..precision).step_by(width).collect();
        for starts in starts.chunks(self.babies) {
            let cols = starts.len() * n;
            let values = in_parallel(inner * cols, context, |i| {
                let start = starts[i % cols / n];
                let entry = i / cols * n + i % n;
                Ok(points.evaluate(babies[entry].slice(start..start + width).coeffs()))
            })?;
            let operands = transposed(&values, context)?.into_iter().zip(matrices);
            drop(values);
            let products = parallel::try_map(operands, |(entries, blocks)| {
                let operand = Matrix::from_entries(field, inner, cols, entries);
                Ok(blocks.strassen(&operand, context)?.entries().to_vec())
            })?;
            let pieces = parallel::try_map(transposed(&products, context)?, |values| {
                context.check().map(|()| points.interpolate(values))
            })?;
            for (i, piece) in pieces.iter().enumerate() {
                let image = &mut images[i / cols * n + i % n][starts[i % cols / n]..];
                for (sum, c) in image.iter_mut().zip(piece) {
                    *sum = field.add(sum, c);
                }
            }
        }
        Ok(images)
    }
}

/// The columns of equally long rows, a few at a time so that each line of memory is read once.
fn transposed(rows: &[Vec<u64>], context: &Context) -> Result<Vec<Vec<u64>>> {
    const TILE: usize = 16;
    let len = rows[0].len();
    let tiles = in_parallel(len.div_ceil(TILE), context, |tile| {
        let range = tile * TILE..len.min((tile + 1) * TILE);
        let mut columns: Vec<_> = range
            .clone()
            .map(|_| Vec::with_capacity(rows.len()))
            .collect();
        for row in rows {
            for (column, value) in columns.iter_mut().zip(&row[range.clone()]) {
                column.push(*value);
            }
        }
        Ok(columns)
    })?;
    Ok(tiles.into_iter().flatten().collect())
}
