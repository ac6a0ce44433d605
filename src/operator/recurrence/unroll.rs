//! Every term of a recurrence, one after another, over any field.

use crate::arith::{Context, Field, Poly, Result};

/// The values of the coefficients are tabled for this many at a time, to stay in the cache.
const TABLED_VALUES: usize = 1 << 13;

/// c(n)·u_(n+m) + Σ c_j(n)·u_(n+j) = 0, where a term u_n is a block of one or more numbers and c is a scalar.
pub(crate) struct Unroller<F: Field> {
    /// The numbers in the m blocks that a step reads.
    state_len: usize,
    /// For each number of a new block, the places in the state that it depends on.
    places: Vec<Vec<usize>>,
    /// The coefficient at each of those places, and last c.
    coeffs: Vec<Poly<F>>,
}

/// An equation whose leading coefficient vanishes, so that it is a condition on the earlier terms.
#[derive(Debug, PartialEq)]
pub(crate) struct Obstruction<F: Field> {
    /// The steps before it.
    pub step: usize,
    /// The left side of the equation on each list. It is zero on a solution.
    pub residuals: Vec<F::Elem>,
}

/// [`Unroller::fill`] for Σ c_j(n)·u_(n+j) = 0, given by c_0, …, c_m.
pub(crate) fn unroll<F: Field>(
    coeffs: &[Poly<F>],
    from: i64,
    lists: &mut [&mut [F::Elem]],
    context: &Context,
) -> Result<Vec<Obstruction<F>>> {
    let (lead, rest) = coeffs.split_last().expect("there is a leading coefficient");
    let equation = rest.iter().cloned().enumerate().collect();
    Unroller::new(lead.clone(), vec![equation], rest.len()).fill(from, lists, context)
}

impl<F: Field> Unroller<F> {
    /// Each equation gives one number of a block, by its coefficients at places of the state.
    pub fn new(lead: Poly<F>, equations: Vec<Vec<(usize, Poly<F>)>>, state_len: usize) -> Self {
        let mut places = Vec::new();
        let mut coeffs = Vec::new();
        for equation in equations {
            let terms = equation.into_iter().filter(|(_, c)| !c.is_zero());
            let (own_places, own_coeffs): (Vec<_>, Vec<_>) = terms.unzip();
            places.push(own_places);
            coeffs.extend(own_coeffs);
        }
        coeffs.push(lead);
        Self {
            state_len,
            places,
            coeffs,
        }
    }

    /// Fills each list from the state at its front, and reports a unit of progress a step.
    ///
    /// The longest list starts at n = `from`, and all end at the same n. Where the leading
    /// coefficient vanishes, the block stays as the caller set it.
    pub fn fill(
        &self,
        from: i64,
        lists: &mut [&mut [F::Elem]],
        context: &Context,
    ) -> Result<Vec<Obstruction<F>>> {
        let field = self.coeffs[0].field();
        let block = self.places.len();
        let row_len = self.coeffs.len();
        let steps_of = |list: &[F::Elem]| list.len().saturating_sub(self.state_len) / block;
        let steps = lists.iter().map(|list| steps_of(list)).max().unwrap_or(0);
        let run = TABLED_VALUES.div_ceil(row_len);
        let mut differences = Differences::new(&self.coeffs, from, steps, context)?;
        let mut table = Vec::new();
        let mut obstructions = Vec::new();
        let mut bytes = 0.0;
        for first in (0..steps).step_by(run) {
            let len = run.min(steps - first);
            table.clear();
            (0..len).for_each(|_| differences.step(&mut table));
            let leads = table.chunks(row_len).map(|row| &row[row_len - 1]);
            let mut scales: Vec<_> = leads.map(|lead| field.neg(lead)).collect();
            field.invert_each(&mut scales);
            for ((step, row), scale) in (first..).zip(table.chunks(row_len)).zip(&scales) {
                let mut weights = row;
                for (entry, places) in self.places.iter().enumerate() {
                    let mut residuals = Vec::new();
                    for list in lists.iter_mut() {
                        let start = list
                            .len()
                            .checked_sub(self.state_len + (steps - step) * block);
                        let sum = start.map_or_else(
                            || field.zero(),
                            |start| {
                                let state = &list[start..];
                                field.dot_product(
                                    weights.iter().zip(places.iter().map(|&j| &state[j])),
                                )
                            },
                        );
                        if field.is_zero(scale) {
                            residuals.push(sum);
                        } else if let Some(start) = start {
                            let term = field.mul(&sum, scale);
                            bytes += field.bytes(&term) as f64;
                            list[start + self.state_len + entry] = term;
                        }
                    }
                    if field.is_zero(scale) {
                        obstructions.push(Obstruction { step, residuals });
                    }
                    weights = &weights[places.len()..];
                }
                // Over Q the growth of the terms shows only on the way.
                if field.characteristic() == 0 {
                    context.reserve(bytes, "a series of this length", None)?;
                } else {
                    context.check()?;
                }
            }
            context.advance(len as u64)?;
        }
        Ok(obstructions)
    }
}

/// The values of several polynomials at consecutive integers, by finite differences.
struct Differences<'a, F: Field> {
    field: &'a F,
    count: usize,
    /// The values, then their first differences, and so on.
    levels: Vec<F::Elem>,
}

impl<'a, F: Field> Differences<'a, F> {
    /// For up to `steps` integers, from `start` on.
    fn new(polys: &'a [Poly<F>], start: i64, steps: usize, context: &Context) -> Result<Self> {
        let field = polys[0].field();
        let count = polys.len();
        let len = polys.iter().map(Poly::len).fold(1, usize::max).min(steps);
        let mut levels = Vec::new();
        for k in 0..len {
            context.check()?;
            let n = field.add(&field.integer(start), &field.integer(k as i64));
            levels.extend(polys.iter().map(|c| c.eval(&n)));
        }
        for level in 1..len {
            context.check()?;
            for i in (level * count..len * count).rev() {
                levels[i] = field.sub(&levels[i], &levels[i - count]);
            }
        }
        Ok(Self {
            field,
            count,
            levels,
        })
    }

    /// Appends the values at the current integer, and moves to the next.
    fn step(&mut self, values: &mut Vec<F::Elem>) {
        values.extend_from_slice(&self.levels[..self.count]);
        for i in self.count..self.levels.len() {
            let below = i - self.count;
            self.levels[below] = self.field.add(&self.levels[below], &self.levels[i]);
        }
    }
}
