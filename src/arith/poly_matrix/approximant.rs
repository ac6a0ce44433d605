//! Hermite–Padé approximants, from an approximant basis: term by term for a short precision
//! (Beckermann and Labahn, 1994), and by halves for a long one (Giorgi, Jeannerod and Villard, 2003).

use crate::arith::{Context, Convolver, Field, Fp, Poly, PolyMatrix, Result};

/// Up to this many equations for each row are met one by one.
const STEPS_PER_ROW: usize = 8;

/// With few rows, this many equations are met one by one all the same.
const MIN_STEPS: usize = 96;

/// A matrix of polynomials, row after row.
pub(crate) type Rows = Vec<Vec<Poly<Fp>>>;

/// The vectors P of degree at most `max_degree` with P·`series` = 0 modulo x^`len` are the
/// combinations of these, which are independent and come by rising degree.
///
/// With m rows and n columns of series, it takes about m²·n·`len` operations, up to logarithms, and
/// reports `len` units of progress.
pub(crate) fn approximants(
    series: &[Vec<Poly<Fp>>],
    len: usize,
    max_degree: usize,
    context: &Context,
) -> Result<Rows> {
    let (field, width) = (*series[0][0].field(), series[0].len());
    let terms = series.len() as f64 * (width as f64 * len as f64 + 8.0 * series.len() as f64);
    let copies = 6 + 8 * Convolver::primes(&field, len.saturating_mul(width));
    context.reserve(8.0 * copies as f64 * terms, "this guess", None)?;
    let solver = Solver {
        field,
        width,
        max_degree,
        context,
    };
    let matrix = PolyMatrix::from_fn(&field, series.len(), width, |i, j| {
        series[i][j].truncate(len)
    });
    let basis = solver.by_halves(&matrix, len, vec![0; series.len()])?;
    let mut places: Vec<_> = (0..basis.degrees.len()).collect();
    places.sort_by_key(|i| basis.degrees[*i]);
    Ok(places.iter().map(|i| basis.rows.row(*i).to_vec()).collect())
}

/// The rows of an approximant basis that are within the largest degree. A row past it can only
/// change rows that are past it too, so it is dropped at once.
struct Basis {
    rows: PolyMatrix<Fp>,
    /// The degree of each row, once it is multiplied by the bases before it.
    degrees: Vec<usize>,
}

struct Solver<'a> {
    field: Fp,
    /// The columns of the series.
    width: usize,
    max_degree: usize,
    context: &'a Context,
}

/// A row on its way. Both lists go by rising powers of x, with all columns of a power together.
struct Row {
    entries: Vec<u64>,
    /// The product of the row by the series.
    residual: Vec<u64>,
    degree: usize,
}

impl Solver<'_> {
    fn by_halves(&self, series: &PolyMatrix<Fp>, len: usize, degrees: Vec<usize>) -> Result<Basis> {
        if len <= 1 || len * self.width <= MIN_STEPS.max(STEPS_PER_ROW * degrees.len()) {
            self.context.advance(len as u64)?;
            return self.one_by_one(series, len, degrees);
        }
        let half = len / 2;
        let first = self.by_halves(series, half, degrees)?;
        if first.degrees.is_empty() {
            return Ok(first);
        }
        let residual = self.residual(&first, series, half, len)?;
        let second = self.by_halves(&residual, len - half, first.degrees)?;
        if second.degrees.is_empty() {
            return Ok(second);
        }
        Ok(Basis {
            rows: second.rows.product(&first.rows, self.context)?,
            degrees: second.degrees,
        })
    }

    /// The terms `from..to` of `basis`·`series`. Each series is cut into pieces about as long as the
    /// entries of the basis, which makes this a balanced product of matrices.
    fn residual(
        &self,
        basis: &Basis,
        series: &PolyMatrix<Fp>,
        from: usize,
        to: usize,
    ) -> Result<PolyMatrix<Fp>> {
        let field = &self.field;
        let degree = basis
            .rows
            .entries()
            .iter()
            .map(Poly::len)
            .fold(1, usize::max)
            - 1;
        let start = from.saturating_sub(degree);
        let piece = (Convolver::len_for(3 * degree + 1) - degree).min(to - start);
        let count = (to - start).div_ceil(piece);
        let size = series.entries().len() / self.width;
        let pieces = PolyMatrix::from_fn(field, size, self.width * count, |i, j| {
            let first = start + j % count * piece;
            series[(i, j / count)].slice(first..to.min(first + piece))
        });
        let products = basis.rows.product(&pieces, self.context)?;
        Ok(PolyMatrix::from_fn(
            field,
            basis.degrees.len(),
            self.width,
            |i, j| {
                let mut sum = vec![0; count * piece + degree];
                for (k, part) in products.row(i)[j * count..][..count].iter().enumerate() {
                    for (total, c) in sum[k * piece..].iter_mut().zip(part.coeffs()) {
                        *total = field.add(total, c);
                    }
                }
                Poly::new(field, sum[from - start..to - start].to_vec())
            },
        ))
    }

    /// Meets each equation with the row of least degree that fails it: that row clears the others,
    /// and is then multiplied by x.
    fn one_by_one(
        &self,
        series: &PolyMatrix<Fp>,
        len: usize,
        degrees: Vec<usize>,
    ) -> Result<Basis> {
        let (field, size, width) = (&self.field, degrees.len(), self.width);
        let steps = len * width;
        let start = |(i, degree): (usize, usize)| Row {
            entries: (0..size).map(|j| u64::from(i == j)).collect(),
            residual: (0..steps)
                .map(|k| series[(i, k % width)].coeff(k / width))
                .collect(),
            degree,
        };
        let mut rows: Vec<_> = degrees.into_iter().enumerate().map(start).collect();
        // Where a word holds a product for every step, a row is reduced only when it is the pivot.
        let delays = field.p() >> 32 == 0
            && (field.p() * field.p())
                .checked_mul(steps as u64 + 1)
                .is_some();
        let add_scaled = |target: &mut [u64], source: &[u64], scale: u64| match delays {
            true => add_unreduced(target, source, scale as u32),
            false => field.add_scaled(target, source, &scale),
        };
        let reduce = |list: &mut [u64]| list.iter_mut().for_each(|c| *c = field.reduce(*c));
        for step in 0..steps {
            self.context.check()?;
            rows.iter_mut()
                .for_each(|row| reduce(&mut row.residual[step..=step]));
            let failing = (0..rows.len()).filter(|&i| rows[i].residual[step] != 0);
            let Some(place) = failing.min_by_key(|&i| rows[i].degree) else {
                continue;
            };
            let mut pivot = rows.remove(place);
            if delays {
                reduce(&mut pivot.entries);
                reduce(&mut pivot.residual[step..]);
            }
            let inverse = field.inv(&field.neg(&pivot.residual[step]));
            let inverse = inverse.expect("the pivot fails the equation");
            for row in rows.iter_mut().filter(|row| row.residual[step] != 0) {
                let scale = field.mul(&row.residual[step], &inverse);
                if row.entries.len() < pivot.entries.len() {
                    row.entries.resize(pivot.entries.len(), 0);
                }
                add_scaled(&mut row.entries, &pivot.entries, scale);
                add_scaled(&mut row.residual[step..], &pivot.residual[step..], scale);
            }
            if pivot.degree < self.max_degree {
                pivot.degree += 1;
                pivot.entries.splice(..0, std::iter::repeat_n(0, size));
                pivot
                    .residual
                    .splice(step..step, std::iter::repeat_n(0, width));
                pivot.residual.truncate(steps);
                rows.insert(place, pivot);
            }
        }
        let entry = |row: &Row, j: usize| {
            let coeffs = row.entries[j..].iter().step_by(size);
            Poly::new(field, coeffs.map(|c| field.reduce(*c)).collect())
        };
        Ok(Basis {
            rows: PolyMatrix::from_fn(field, rows.len(), size, |i, j| entry(&rows[i], j)),
            degrees: rows.iter().map(|row| row.degree).collect(),
        })
    }
}

/// Products of half words, which every processor takes several at a time.
fn add_unreduced(target: &mut [u64], source: &[u64], scale: u32) {
    for (sum, c) in target.iter_mut().zip(source) {
        *sum += u64::from(*c as u32) * u64::from(scale);
    }
}
