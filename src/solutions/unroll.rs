//! From seeds to polynomials, in one pass over the period for all periods of all solutions.

use super::descent::{Descent, Seed};
use crate::arith::{Context, Field, Fp, Poly, Result};

/// The values of the recurrence are tabled for this many words at a time, to stay in the cache.
const TABLE_WORDS: usize = 1 << 14;

/// The values of several polynomials at consecutive points, by finite differences.
struct Differences {
    field: Fp,
    count: usize,
    /// The values, then their first differences, and so on.
    levels: Vec<u64>,
}

impl Differences {
    fn new(field: &Fp, polys: &[Poly<Fp>], start: u64) -> Self {
        let (count, len) = (polys.len(), polys.iter().map(Poly::len).fold(1, usize::max));
        let points = (start..start + len as u64).map(|k| field.reduce(k));
        let values = points.flat_map(|k| polys.iter().map(move |q| q.eval(&k)));
        let mut levels: Vec<_> = values.collect();
        for level in 1..len {
            for i in (level * count..len * count).rev() {
                levels[i] = field.sub(&levels[i], &levels[i - count]);
            }
        }
        Self {
            field: *field,
            count,
            levels,
        }
    }

    /// Writes the values at the current point, and moves to the next.
    fn step(&mut self, values: &mut [u64]) {
        values.copy_from_slice(&self.levels[..self.count]);
        for i in self.count..self.levels.len() {
            self.levels[i - self.count] = self
                .field
                .add(&self.levels[i - self.count], &self.levels[i]);
        }
    }
}

/// The solutions of these seeds, at m products a coefficient. The caller has reserved their memory.
pub(super) fn unroll(
    descent: &Descent,
    seeds: &[Seed],
    context: &Context,
) -> Result<Vec<Poly<Fp>>> {
    let (field, p, width) = (&descent.field, descent.field.p(), descent.width());
    let first = |seed: &Seed| {
        if seed.periods.len() > 1 {
            0
        } else {
            seed.start
        }
    };
    let start = seeds.iter().map(first).min().unwrap_or(p);
    // A list holds m zeros, then the coefficients from the top. The state before step k of a
    // period begins at this place in it.
    let place = |seed: &Seed, period: usize, k: u64| (period as u64 * p + k - seed.start) as usize;
    let blank = |seed: &Seed| {
        let mut list = vec![0; width + seed.degree(p) as usize + 1];
        for (period, input) in seed.periods.iter().enumerate() {
            let (state, parameters) = input.split_at(width);
            if period > 0 {
                list[place(seed, period, 0)..][..width].copy_from_slice(state);
            }
            for (&k, &c) in descent
                .free
                .iter()
                .zip(parameters)
                .filter(|(_, c)| **c != 0)
            {
                list[place(seed, period, k) + width] = c;
            }
        }
        list
    };
    let mut lists: Vec<_> = seeds.iter().map(blank).collect();
    context.stage("unrolling the solutions", p - start, || {
        let mut differences = Differences::new(field, &descent.terms, start);
        let steps = TABLE_WORDS.div_ceil(width + 1);
        for from in (start..p).step_by(steps) {
            let to = p.min(from + steps as u64);
            let mut table = vec![0; (to - from) as usize * (width + 1)];
            table
                .chunks_mut(width + 1)
                .for_each(|row| differences.step(row));
            let mut scales: Vec<_> = table
                .chunks(width + 1)
                .map(|row| field.neg(&row[width]))
                .collect();
            field.invert_all(&mut scales);
            for (seed, list) in seeds.iter().zip(&mut lists) {
                context.check()?;
                for period in 0..seed.periods.len() {
                    let rows = (from..to).zip(table.chunks(width + 1)).zip(&scales);
                    for ((k, row), scale) in rows {
                        if *scale != 0 && (period > 0 || k > seed.start) {
                            let window = &mut list[place(seed, period, k)..][..=width];
                            let pairs = row[..width].iter().zip(&*window);
                            window[width] =
                                field.mul(&field.dot(pairs.map(|(&q, &v)| (q, v))), scale);
                        }
                    }
                }
            }
            context.advance(to - from)?;
        }
        Ok(())
    })?;
    let turn = |mut list: Vec<u64>| {
        list.reverse();
        Poly::new(field, list)
    };
    Ok(lists.into_iter().map(turn).collect())
}
