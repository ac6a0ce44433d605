//! The product by evaluation and interpolation: an operator of order r < p is known by its values
//! at 1, x, …, x^r, and the values of a product are a product of matrices.

use super::{OperatorMatrix, in_parallel, series};
use crate::arith::{Context, Field, Fp, Matrix, Poly, Result};
use crate::operator::euler::diagonal;

/// The left matrix is a band, and is cut into strips of at least this many powers of x.
const MIN_STRIP: usize = 16;

/// j! and 1/j!, which turn sums of falling factorials into products of series.
struct ExponentialSeries {
    direct: Vec<u64>,
    exponential: Poly<Fp>,
}

impl ExponentialSeries {
    /// For j below `len` and p.
    fn new(field: &Fp, len: usize) -> Self {
        let mut direct = vec![1];
        for j in 1..(len as u64).min(field.p()) {
            direct.push(field.mul(&direct[j as usize - 1], &j));
        }
        let mut inverses = direct.clone();
        field.invert_all(&mut inverses);
        Self {
            direct,
            exponential: Poly::new(field, inverses),
        }
    }

    /// Σ c_i·j(j − 1)…(j − i + 1) for each j below `count`. The values repeat with period p.
    fn evaluate(&self, falling: &Poly<Fp>, count: usize) -> Vec<u64> {
        let field = falling.field();
        let period = count.min(self.direct.len());
        let sums = falling.mul_trunc(&self.exponential, period);
        let mut values: Vec<_> = (0..period)
            .map(|j| field.mul(&sums.coeff(j), &self.direct[j]))
            .collect();
        (period..count).for_each(|j| values.push(values[j - period]));
        values
    }
}

/// The values of a matrix of operators at the powers of x.
struct Values {
    size: usize,
    order: usize,
    /// At index m·size² + e, for each j, the coefficient of x^(j + m − order) in entry e of L(x^j).
    diagonals: Vec<Vec<u64>>,
}

impl Values {
    fn new(
        operator: &OperatorMatrix,
        count: usize,
        factorials: &ExponentialSeries,
        context: &Context,
    ) -> Result<Self> {
        let size = operator.size;
        let order = operator.order();
        let area = operator.entries.len();
        let diagonals = in_parallel((order + operator.degree() + 1) * area, context, |i| {
            Ok(factorials.evaluate(&diagonal(&operator.entries[i % area], i / area), count))
        })?;
        Ok(Self {
            size,
            order,
            diagonals,
        })
    }

    /// The coefficient of x^k in an entry of L(x^j).
    fn get(&self, entry: usize, j: usize, k: usize) -> u64 {
        let index = (k + self.order)
            .checked_sub(j)
            .map(|m| m * self.size * self.size + entry);
        index
            .and_then(|index| self.diagonals.get(index))
            .map_or(0, |values| values[j])
    }
}

impl OperatorMatrix {
    /// `multiplier`·`self`·(1/`divisor`)·`right`, which must have polynomial coefficients of at most
    /// `len` terms and an order below p. The divisor is not zero at 0.
    ///
    /// For size n, orders h and degrees d·h, that takes O((n·h)^ω·d²) operations.
    pub fn product(
        &self,
        divisor: &Poly<Fp>,
        right: &Self,
        multiplier: &Poly<Fp>,
        len: usize,
        context: &Context,
    ) -> Result<Self> {
        let field = self.field();
        let n = self.size;
        let area = self.entries.len();
        let count = self.order() + right.order() + 1;
        let inner = len + self.order();
        debug_assert!(count as u64 <= field.p());
        let words = area as f64 * inner as f64 * (self.order() + self.degree() + 4 * count) as f64;
        context.reserve(8.0 * words, "this product of operators", None)?;
        let factorials = ExponentialSeries::new(field, inner.max(count));

        // Index j·area + e is entry e of the value at x^j.
        let values = Values::new(right, count, &factorials, context)?;
        let right_len = right.degree() + 1;
        let tops = in_parallel(count * area, context, |i| {
            let end = inner.min(i / area + right_len);
            Ok(Poly::new(
                field,
                (0..end)
                    .map(|k| values.get(i % area, i / area, k))
                    .collect(),
            ))
        })?;
        let images = series(tops, divisor, inner, context)?;

        let values = Values::new(self, inner, &factorials, context)?;
        let degree = self.degree();
        let height = ((self.order() + degree) / 2).max(MIN_STRIP);
        let strips = in_parallel(len.div_ceil(height), context, |strip| {
            let (first, end) = (strip * height, len.min((strip + 1) * height));
            let start = first.saturating_sub(degree);
            let width = end + self.order() - start;
            let band = Matrix::from_fn(field, (end - first) * n, width * n, |i, j| {
                values.get(i % n * n + j % n, start + j / n, first + i / n)
            });
            let operand = Matrix::from_fn(field, width * n, count * n, |i, j| {
                images[j / n * area + i % n * n + j % n].coeff(start + i / n)
            });
            band.strassen(&operand, context)
        })?;

        let images = in_parallel(count * area, context, |i| {
            let j = i / area;
            let row = i % area / n;
            let column = i % n;
            let coeffs = strips.iter().flat_map(|strip| {
                (row..strip.rows())
                    .step_by(n)
                    .map(move |k| strip[(k, j * n + column)])
            });
            Ok(Poly::new(field, coeffs.collect()).mul_trunc(multiplier, len))
        })?;
        Self::interpolate(n, &images, len, &factorials, context)
    }

    /// The operator with these values modulo x^len, whose coefficients have at most `len` terms.
    fn interpolate(
        size: usize,
        images: &[Poly<Fp>],
        len: usize,
        factorials: &ExponentialSeries,
        context: &Context,
    ) -> Result<Self> {
        let field = images[0].field();
        let area = size * size;
        let count = images.len() / area;
        let inverses = factorials.exponential.coeffs();
        let signed = (0..count).map(|j| {
            if j % 2 == 0 {
                inverses[j]
            } else {
                field.neg(&inverses[j])
            }
        });
        let decay = Poly::new(field, signed.collect());
        let order = count - 1;
        let diagonals = in_parallel((order + len) * area, context, |i| {
            let m = i / area;
            let entry = i % area;
            let (start, end) = (order.saturating_sub(m), count.min(order + len - m));
            let value =
                |j: usize| field.mul(&images[j * area + entry].coeff(j + m - order), &inverses[j]);
            let weighted = Poly::new(field, (start..end).map(value).collect());
            Ok(weighted.mul_trunc(&decay, end - start))
        })?;
        // The diagonal through the term x^k·D^i starts at the edge i = 0 or k = 0.
        let coeff = |entry: usize, i: usize| {
            let term = |k: usize| diagonals[(k + order - i) * area + entry].coeff(i.min(k));
            Poly::new(field, (0..len).map(term).collect())
        };
        let entries = in_parallel(area, context, |entry| {
            Ok((0..count).map(|i| coeff(entry, i)).collect())
        })?;
        Ok(Self { size, entries })
    }
}
