//! Hermite–Padé approximants, from an approximant basis: term by term for a short precision
//! (Beckermann and Labahn, 1994), and by halves for a long one (Giorgi, Jeannerod and Villard, 2003).

use crate::arith::{Context, Convolver, Field, Fp, Poly, Result};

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
        max_degree,
        context,
    };
    let basis = solver.by_halves(series, len, vec![0; series.len()])?;
    let mut rows: Vec<_> = basis.degrees.into_iter().zip(basis.rows).collect();
    rows.sort_by_key(|(degree, _)| *degree);
    Ok(rows.into_iter().map(|(_, row)| row).collect())
}

/// The rows of an approximant basis that are within the largest degree. A row past it can only
/// change rows that are past it too, so it is dropped at once.
struct Basis {
    rows: Rows,
    /// The degree of each row, once it is multiplied by the bases before it.
    degrees: Vec<usize>,
}

struct Solver<'a> {
    field: Fp,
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
    fn by_halves(
        &self,
        series: &[Vec<Poly<Fp>>],
        len: usize,
        degrees: Vec<usize>,
    ) -> Result<Basis> {
        let steps = len * series[0].len();
        if len <= 1 || steps <= MIN_STEPS.max(STEPS_PER_ROW * series.len()) {
            self.context.advance(len as u64)?;
            return self.one_by_one(series, len, degrees);
        }
        let half = len / 2;
        let first = self.by_halves(series, half, degrees)?;
        if first.rows.is_empty() {
            return Ok(first);
        }
        let residual = self.residual(&first.rows, series, half, len)?;
        let second = self.by_halves(&residual, len - half, first.degrees)?;
        if second.rows.is_empty() {
            return Ok(second);
        }
        Ok(Basis {
            rows: product(&second.rows, &first.rows, self.context)?,
            degrees: second.degrees,
        })
    }

    /// The terms `from..to` of `rows`·`series`. Each series is cut into pieces about as long as the
    /// entries of the rows, which makes this a balanced product of matrices.
    fn residual(
        &self,
        rows: &Rows,
        series: &[Vec<Poly<Fp>>],
        from: usize,
        to: usize,
    ) -> Result<Rows> {
        let degree = rows.iter().flatten().map(Poly::len).fold(1, usize::max) - 1;
        let start = from.saturating_sub(degree);
        let piece = (3 * degree + 1).next_power_of_two() - degree;
        let count = (to - start).div_ceil(piece);
        let cut =
            |f: &Poly<Fp>, k: usize| f.slice(start + k * piece..to.min(start + (k + 1) * piece));
        let pieces = |row: &Vec<Poly<Fp>>| {
            (0..row.len() * count)
                .map(|j| cut(&row[j / count], j % count))
                .collect()
        };
        let products = product(rows, &series.iter().map(pieces).collect(), self.context)?;
        let join = |pieces: &[Poly<Fp>]| {
            let mut sum = vec![0; count * piece + degree];
            for (k, part) in pieces.iter().enumerate() {
                for (total, c) in sum[k * piece..].iter_mut().zip(part.coeffs()) {
                    *total = self.field.add(total, c);
                }
            }
            Poly::new(&self.field, sum[from - start..to - start].to_vec())
        };
        Ok(products
            .iter()
            .map(|row| row.chunks(count).map(join).collect())
            .collect())
    }

    /// Meets each equation with the row of least degree that fails it: that row clears the others,
    /// and is then multiplied by x.
    fn one_by_one(
        &self,
        series: &[Vec<Poly<Fp>>],
        len: usize,
        degrees: Vec<usize>,
    ) -> Result<Basis> {
        let (field, size, width) = (&self.field, series.len(), series[0].len());
        let steps = len * width;
        let start = |(i, degree): (usize, usize)| Row {
            entries: (0..size).map(|j| u64::from(i == j)).collect(),
            residual: (0..steps)
                .map(|k| series[i][k % width].coeff(k / width))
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
            rows: rows
                .iter()
                .map(|row| (0..size).map(|j| entry(row, j)).collect())
                .collect(),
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

fn product(a: &Rows, b: &Rows, context: &Context) -> Result<Rows> {
    let zero = Poly::zero(b[0][0].field());
    let entry = |row: &[Poly<Fp>], j: usize| {
        context.check()?;
        Ok(row
            .iter()
            .zip(b)
            .fold(zero.clone(), |sum, (f, g)| sum + f * &g[j]))
    };
    a.iter()
        .map(|row| (0..b[0].len()).map(|j| entry(row, j)).collect())
        .collect()
}
